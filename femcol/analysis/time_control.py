"""Letting time pass.

Steps grow with the logarithm of the time since the last sudden change of load. Each is predicted from the
one before, in proportion to the creep that it spans, and the miss of that prediction is held to the time
tolerance. A step that ends unstable or beyond a criterion, or that does not converge, is cut. When steps can
be cut no further, the load is raised with the clock stopped: only if that finds failure within a small margin
has the structure failed under its sustained load.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from femcol.analysis.cursors import Clock
from femcol.analysis.failure import Limit
from femcol.analysis.load_control import JUMPS, PUSHES, change_load, take_load_to
from femcol.analysis.state import State
from femcol.errors import NoAnswerError
from femcol.hooks.plugin import Array
from femcol.mechanics.kernels.layout import BY_DESCENT, BY_SECANT_ALONE, BY_TIME, PREDICTOR
from femcol.model.load_history import MOMENT, LoadHistory

_FIRST_STEP = 0.05  # days
_LOG_OFFSET = 0.1  # days: given steps are even in log(1 + time / this)
_MOST_GROWTH = 3.0  # a step, in times the time since the load changed
_LEAST_STEP = 1e-4  # the same, when closing in on failure
_FAILURE_MARGIN = 0.01
_MOST_RESCUES = 200
_PARTS = (0.5, 0.2, 0.05)
_LEAST_DEFORMATION = 1e-4
_COARSE = 0.03  # the error of a given step, below which capacities stay within about 0.5 %


@dataclass(frozen=True)
class Period:
    start: float
    end: float
    steps: int | None = None
    spacing: str | None = None
    vary: Mapping[str, LoadHistory] = field(default_factory=dict)


class _Stepper:
    def __init__(self, state: State, period: Period) -> None:
        self.state, self.frame, self.period, self.progress = state, state.frame, period, state.progress
        self.groups = list(state.creep.values())
        self.histories = {state.mesh.patterns[name]: history for name, history in period.vary.items()}
        self.no_rates = [0.0] * len(state.mesh.patterns)
        methods = [group.material.creep.method for group in self.groups if group.material.creep]
        self.spacing = period.spacing or (methods[0].spacing if methods else "log")
        # Creep after a change of load, tabulated against the log of the time since: the clock of the predictor.
        self._curve: tuple[float, Array, Array] | None = None

    def run(self) -> Limit | None:
        progress, period = self.progress, self.period
        self.frame.set_loads(progress.factors, self.no_rates)
        while progress.age < period.end:
            wanted, slopes, corner = list(progress.factors), list(self.no_rates), period.end
            jumps = False
            for index, history in self.histories.items():
                held = wanted[index]
                wanted[index], slopes[index], until = history.span(progress.age)
                jumps |= abs(wanted[index] - held) > 1e-7 * (abs(wanted[index]) + abs(held)) + 1e-12
                corner = min(corner, until)
            if (jumps or progress.clock is None) and (limit := self._start_clock(wanted)):
                return limit
            if limit := self._step(period.end if corner > period.end - MOMENT else corner, wanted, slopes):
                return limit
        return None

    def _start_clock(self, factors: list[float]) -> Limit | None:
        progress = self.progress
        planned, progress.clock = progress.clock.planned if progress.clock else 0, None
        self.state.stop_clock()
        if limit := take_load_to(self.state, factors):
            return limit
        if progress.loaded_at is None and any(factors):
            progress.loaded_at = progress.age
        for group in self.groups:
            group.start_clock(progress.age, progress.loaded_at or progress.age)
        progress.clock = Clock(progress.age, _FIRST_STEP, planned=planned)
        self.frame.set_loads(factors, self.no_rates)
        return None

    def _creep_curve(self, origin: float) -> tuple[Array, Array]:
        if self._curve is None or self._curve[0] != origin:
            logs = np.linspace(math.log(1e-6), math.log(max(self.period.end - origin, 1e-5)), 200)
            # A trace of log time keeps the curve rising where nothing creeps.
            creep = sum(
                (group.laws(origin + np.exp(logs), origin) for group in self.groups), 1e-4 * (logs - logs[0])
            )
            self._curve = origin, logs, np.maximum.accumulate(creep)
        return self._curve[1:]

    def _advance(self, origin: float, start: float, end: float) -> float:
        logs = math.log(start - origin + 1e-300), math.log(end - origin)
        before, after = np.interp(logs, *self._creep_curve(origin)).tolist()
        return after - before

    def _planned_age(self, number: int) -> float:
        """The end of the `number`th of the stage's own steps."""
        period = self.period
        duration, share = period.end - period.start, number / (period.steps or 1)
        if share >= 1:
            return period.end
        if self.spacing == "linear":
            return period.start + share * duration
        if self.spacing == "log":
            return period.start + _LOG_OFFSET * math.expm1(share * math.log1p(duration / _LOG_OFFSET))
        logs, creep = self._creep_curve(period.start)
        return period.start + math.exp(np.interp(share * creep[-1], creep, logs))

    def _step(self, corner: float, factors: list[float], slopes: list[float]) -> Limit | None:
        """Take one step, no further than `corner`, cutting it until it can be accepted."""
        progress, clock, fixed = self.progress, self.progress.clock, self.period.steps is not None
        assert clock
        start, tolerance = progress.age, self.state.model.analysis.time_tolerance
        if fixed:
            while self._planned_age(clock.planned + 1) <= start + MOMENT and clock.planned + 1 < (
                self.period.steps or 0
            ):
                clock.planned += 1
            corner = min(corner, self._planned_age(clock.planned + 1))
        least = _LEAST_STEP * (start - clock.origin + _FIRST_STEP)
        step = math.inf if fixed and not clock.last_advance else clock.step
        while True:
            # Two even steps are better than a full one and a sliver.
            rest = corner - start
            step = rest if step >= rest else min(step, rest / 2)
            end = corner if step == rest else start + step
            loads = [factor + slope * step for factor, slope in zip(factors, slopes, strict=True)]
            advance = self._advance(clock.origin, start, end)
            ratio = min(advance / clock.last_advance, 4.0) if clock.last_advance else 0.0
            error = self._attempt(start, end, loads, BY_TIME, ratio)
            if error is None and step <= least:
                if limit := self._failure_at_hand(slopes, step):
                    return limit
                error = self._rescue(start, end, loads)
                clock.rescues += 1
                if error is None or clock.rescues > _MOST_RESCUES:
                    raise NoAnswerError(
                        f"no answer in stage {progress.stage + 1}: time stepping does not converge at"
                        f" {start:g} days, and nothing shows failure"
                    )
                break
            if error is None:
                step /= 3
            elif error > 3 * tolerance and not fixed and step > 30 * least and clock.last_advance:
                step *= max(0.8 * math.sqrt(tolerance / error), 0.2)
            else:
                break
        self.frame.each(lambda group: group.accept(start, end, progress.loaded_at or end), self.groups)
        work = self.frame.work
        np.subtract(work.unknowns, work.committed[: work.unknowns.size], out=work.vectors[PREDICTOR])
        if fixed:
            clock.step = 1e9 if end == corner else 2 * step
            if error > _COARSE:
                self.state.warn(
                    f"stages.{progress.stage}.steps: these steps are too long to follow the creep, so a failure may"
                    " be missed; give more, or leave them to error control"
                )
        else:
            error = max([error, *(group.lag for group in self.groups)])
            growth = min(0.9 * math.sqrt(tolerance / (error + 1e-300)), 4.0) if clock.last_advance else 2.0
            wanted = max(step * growth, clock.step if end == corner and growth > 1 else 0.0)
            clock.step = min(max(wanted, 30 * least), _MOST_GROWTH * (end - clock.origin + _FIRST_STEP))
        clock.last_advance, progress.age = advance, end
        self.state.accept(loads)
        return None

    def _rescue(self, start: float, end: float, loads: list[float]) -> float | None:
        """A step that stays hard however short it is."""
        # Creep that is owed from the last step does not shrink with this one, so it is paid in parts.
        for paid in _PARTS:
            if (error := self._attempt(start, end, loads, BY_TIME, 0.0, paid)) is not None:
                return error
        # Or concrete cracks, and nothing predicts the step.
        error = self._attempt(start, end, loads, BY_SECANT_ALONE, 0.0)
        for push in PUSHES if error is None else ():
            if (error := self._attempt(start, end, loads, BY_DESCENT, push)) is not None:
                self.state.warn(JUMPS)
                break
        return error

    def _attempt(
        self, start: float, end: float, loads: list[float], mode: int, size: float, paid: float = 1.0
    ) -> float | None:
        """The step's error, or None if it ends in no stable state within the criteria."""
        self.frame.revert()
        held_for = end - (self.progress.loaded_at or end)
        self.frame.each(lambda group: group.prepare(start, end, held_for, paid), self.groups)
        if mode == BY_DESCENT:
            self.frame.set_loads(loads, loads)
            attempt = self.frame.come_to_rest(0.0, size)
            self.frame.set_loads(loads, self.no_rates)
        else:
            if self.histories:
                self.frame.set_loads(loads, self.no_rates)
            attempt = self.frame.attempt(mode, size)
        if attempt is None or attempt.unstable_modes or self.state.limits.utilisation() >= 1:
            return None
        # The prediction is first order and the step second order, so only a part of the miss is error.
        return attempt.correction / (6 * max(attempt.deformation, _LEAST_DEFORMATION))

    def _failure_at_hand(self, slopes: list[float], step: float) -> Limit | None:
        """The failure that a little more load would cause now. The state is left as it was."""
        progress = self.progress
        self.frame.revert()
        if self.state.limits.utilisation() > 1 - _FAILURE_MARGIN:
            return self.state.limits.nearest()
        strengths = self.frame.work.groups["strength_ratio"]
        after_step = strengths.copy()
        for group in self.groups:
            group.cancel()
            group.weaken(progress.age, progress.age - (progress.loaded_at or progress.age))
        # MC90's sustained strength sets in so steeply that the shortest step can lose more than the margin.
        margin = _FAILURE_MARGIN + max(float((strengths / after_step).max()) - 1, 0.0)
        rates = [
            margin * factor + slope * step for factor, slope in zip(progress.factors, slopes, strict=True)
        ]
        with self.frame.excursion():
            limit = change_load(self.state, rates, 1.0, trial_only=True)
        self.frame.revert()
        return limit


def pass_time(state: State, period: Period) -> Limit | None:
    """Carry on to the end of `period`, from wherever in it the state is. Returns the failure that came first."""
    limit = _Stepper(state, period).run()
    state.progress.clock = None
    state.stop_clock()
    return limit
