"""Changing the load with no time passing: up to a target, or until failure.

Steps are controlled by the deformation of the most active section, so they can pass a peak. A state is
beyond failure if a criterion is exceeded or its tangent stiffness is unstable, which finds limit points and
bifurcations alike. Such a state is never committed. It brackets the failure, and the bracket is closed until
the load is known to the tolerance. A step that does not converge proves nothing, and is cut.
"""

import math

import numpy as np

from femcol.analysis.bracket import LEAST_STEP, Point, is_tight, next_share
from femcol.analysis.cursors import Walk
from femcol.analysis.failure import Limit
from femcol.analysis.state import State
from femcol.errors import NoAnswerError
from femcol.mechanics.frame import Attempt
from femcol.mechanics.kernels.layout import BY_DEFORMATION, BY_LOAD, BY_SECANT_ALONE

# Steps are strains of the most active section.
_FIRST_STEP = 2e-4
_STEP_PER_DEFORMATION = 0.35
# How far a step's answer may lie from its prediction, as a share of the deformation. A longer step would miss
# fibres that load and unload within it, or jump to another branch. That matters more where members share load.
_CORRECTION_ALONE, _CORRECTION_IN_FRAME = 0.02, 0.01
_LEAST_DEFORMATION, _MOST_DEFORMATION = 3e-4, 0.1
# The path counts as flat when its slope is this share of the slope from its start.
_FLAT = 1e-4
_MOST_ATTEMPTS = 5000
_LARGEST_SLOPE = 0.3
# Shares of the load. A jump is sought so far above a peak, and with each of these to push it off.
_SNAP, PUSHES = 1e-3, (2e-3, 0.0, 0.02)
JUMPS = "the structure jumps as it cracks; the jump is taken as static"


class _Path:
    def __init__(self, state: State, rates: list[float], target: float, trial_only: bool) -> None:
        self.state, self.frame, self.target, self.trial_only = state, state.frame, target, trial_only
        self.tolerance = state.model.analysis.failure_tolerance
        self.correction = _CORRECTION_ALONE if len(state.mesh.lengths) == 1 else _CORRECTION_IN_FRAME
        walk = state.progress.walk
        self.base, self.rates = (walk.base, walk.rates) if walk else (state.progress.factors, rates)
        # The load factor that the acting load amounts to: the tolerance is on the whole load.
        overlap = abs(sum(base * rate for base, rate in zip(self.base, self.rates, strict=True)))
        self.carried = overlap / max(sum(rate * rate for rate in self.rates), 1e-300)

    def follow(self) -> Limit | None:
        progress = self.state.progress
        self.frame.set_loads(self.base, self.rates, progress.walk.here.factor if progress.walk else 0.0)
        limit = None if progress.walk else self._start()
        if progress.walk:
            limit = self._walk(progress.walk)
            self.frame.revert()
        progress.walk = None
        return limit

    def _start(self) -> Limit | None:
        """Find equilibrium under the acting load, and the direction in which the new one leads."""
        start = self._try(BY_LOAD, 0.0) or self._try(BY_SECANT_ALONE, 0.0)
        if start is None:
            raise self._give_up("the iteration found no equilibrium before any load was added")
        limit = self._limit(start) if start.failed else None
        if limit or not self.state.progress.step:
            self._accept(start)
        else:
            self.frame.commit()
        if limit is None and any(self.rates):
            if start.pace == 0 and self.target == math.inf:
                raise self._give_up("the load goes straight into the supports and strains no member")
            self.state.progress.walk = Walk(self.base, self.rates, start, _FIRST_STEP)
        return limit

    def _walk(self, walk: Walk) -> Limit | None:
        for _ in range(_MOST_ATTEMPTS):
            if walk.here.factor >= self.target:
                return None
            if walk.here.utilisation >= 1 - self.tolerance and walk.here.factor > 0 and walk.beyond:
                return self.state.limits.nearest()
            point = self._step(walk)
            if point is None:
                walk.step /= 3
                if walk.step < LEAST_STEP and not self._snap(walk):
                    raise self._give_up("the iteration does not converge, and nothing shows failure")
            elif point.failed:
                walk.beyond, walk.distance = point, walk.step
                if not self._is_tight(walk, point):
                    walk.step *= next_share(walk.here, point, walk.distance, self.tolerance)
                    continue
                limit = self._limit(point)
                if point.utilisation >= 1 or not self._snap(walk):
                    return limit
            else:
                self._refuse_large_movement(point)
                self._move_on(walk, point)
                self._accept(point)
        raise self._give_up(f"{_MOST_ATTEMPTS} steps did not reach the end")

    def _move_on(self, walk: Walk, point: Point) -> None:
        walk.here, walk.distance = point, walk.distance - walk.step
        if walk.beyond is None or walk.distance <= 0:
            walk.step, walk.beyond = self._next_step(point, walk.step), None
        elif self._is_tight(walk, walk.beyond):
            # Only a state reached from the last one by a short step is proof.
            walk.step = walk.distance
        else:
            estimate = walk.distance * next_share(point, walk.beyond, walk.distance, self.tolerance)
            # Estimates that keep falling far short must not creep up on the failure.
            walk.step = max(estimate, 3 * walk.step if walk.step < walk.distance / 20 else 0.0)

    def _allowed_correction(self, deformation: float) -> float:
        return self.correction * max(deformation, _LEAST_DEFORMATION)

    def _next_step(self, here: Point, step: float) -> float:
        growth = math.sqrt(self._allowed_correction(here.deformation) / (here.correction + 1e-300))
        step = max(step * min(max(growth, 0.7), 3.0), LEAST_STEP)
        return min(step, max(_FIRST_STEP, _STEP_PER_DEFORMATION * here.deformation))

    def _is_tight(self, walk: Walk, beyond: Point) -> bool:
        return is_tight(walk.here, beyond, walk.distance, self.tolerance, self._margin(walk.here))

    def _margin(self, here: Point) -> float:
        return self.tolerance * (self.carried + here.factor)

    def _step(self, walk: Walk) -> Point | None:
        """A trustworthy state `walk.step` further on; the step is shortened if it would pass the target."""
        here = walk.here
        rest = self.target - here.factor
        if walk.step < rest * here.pace:
            point = self._try(BY_DEFORMATION, walk.step / here.pace)
            if point and point.factor > self.target:
                walk.step *= rest / (point.factor - here.factor)
                point = self._try(BY_LOAD, rest)
        else:
            walk.step = rest * here.pace
            point = self._try(BY_LOAD, rest)
        if point is None:
            return None
        if abs(point.factor - self.target) < 1e-12:
            point = point._replace(factor=self.target)
        # Cracks that open or close need a large correction however short the step.
        allowed = self._allowed_correction(here.deformation + walk.step)
        wild = point.correction > 2 * allowed and walk.step > allowed / 10 and here.deformation > 0
        fell = not point.unstable and point.factor < here.factor - self._margin(here) / 10
        return None if wild or fell else point

    def _try(self, mode: int, size: float) -> Point | None:
        return self._point(self.frame.attempt(mode, size))

    def _point(self, attempt: Attempt | None) -> Point | None:
        if attempt is None:
            return None
        # Far along a plateau, the solver's trace of stiffness would pass for a slope.
        deformation = min(max(attempt.deformation, _LEAST_DEFORMATION), _MOST_DEFORMATION)
        flat = 0 <= attempt.slope * deformation < _FLAT * attempt.factor
        return Point(*attempt[1:], self.state.limits.utilisation(), attempt.unstable_modes > 0 or flat)

    def _accept(self, point: Point) -> None:
        if self.trial_only:
            self.frame.commit()
        else:
            self.state.accept(
                [base + point.factor * rate for base, rate in zip(self.base, self.rates, strict=True)]
            )

    def _limit(self, point: Point) -> Limit:
        """How the frame's trial state, `point`, has failed."""
        return (
            self.state.limits.nearest() if point.utilisation >= 1 else self.state.limits.peak(point.slope < 0)
        )

    def _snap(self, walk: Walk) -> bool:
        """Cracking can drop the load for a while. Look for a stable, cracked state at a slightly higher one."""
        if not any(material.traits.tensile_strength for material in self.state.view.materials.values()):
            return False
        whole, rest = self.carried + walk.here.factor, self.target - walk.here.factor
        for push in PUSHES:
            point = self._point(self.frame.come_to_rest(min(_SNAP * whole, rest), push * whole))
            if point and not point.failed:
                break
        else:
            return False
        if rest <= _SNAP * whole:
            point = point._replace(factor=self.target)
        walk.here, walk.step, walk.beyond = point, _FIRST_STEP, None
        self.state.warn(JUMPS)
        self._accept(point)
        return True

    def _refuse_large_movement(self, point: Point) -> None:
        # Only now and then while strains are small, as a column takes few steps and each should be cheap.
        if self.state.progress.step % 16 < 15 and point.deformation < 0.01:
            return
        work, mesh = self.frame.work, self.state.mesh
        moved = work.displacement.reshape(mesh.free.shape)[:, : mesh.planes + 1][mesh.ends]
        sway, bow = np.abs(moved[:, 1] - moved[:, 0]).max(axis=1), np.abs(work.deflection).max(axis=(1, 2))
        if (np.maximum(sway, 2 * bow) / mesh.lengths).max() > _LARGEST_SLOPE:
            raise self._give_up(
                "the structure has moved too far for second-order theory without failing; give its materials"
                " a limit strain, or add a deflection limit under [criteria.deflection]"
            )

    def _give_up(self, why: str) -> NoAnswerError:
        self.frame.revert()
        loads = zip(self.state.mesh.patterns, self.state.progress.factors, strict=True)
        return NoAnswerError(
            f"no answer in stage {self.state.progress.stage + 1}: {why}. The last equilibrium, which is not a"
            f" capacity, was at {self.state.progress.age:g} days with "
            + (", ".join(f"{name} = {factor:.5g}" for name, factor in loads) or "no load")
        )


def change_load(state: State, rates: list[float], target: float, trial_only: bool = False) -> Limit | None:
    """Add `target` times `rates` to the load, or finish doing so. Returns the failure that came first.

    The frame is left at the last state before failure. With `trial_only` no step enters the histories.
    """
    return _Path(state, rates, target, trial_only).follow()


def take_load_to(state: State, factors: list[float]) -> Limit | None:
    rates = [new - old for new, old in zip(factors, state.progress.factors, strict=True)]
    limit = change_load(state, rates, 1.0)
    if limit is None:
        state.progress.factors = factors
    return limit
