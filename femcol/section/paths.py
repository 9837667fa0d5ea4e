"""Pushing a section along many paths at once: one mix of its deformations grows while some forces are held."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from femcol.errors import NoAnswerError
from femcol.hooks.plugin import Array
from femcol.section.boundary import BoundarySection
from femcol.section.limits import SectionLimits

_TYPICAL_STRAIN = 1e-3
_TOLERANCE = 1e-9  # on a force, over that which the typical strain gives
_MOST_ITERATIONS = 200
_FIRST_PUSH, _GROWTH = 2e-5, 1.3
_LIMIT_HALVINGS, _PEAK_HALVINGS = 20, 8


class States(NamedTuple):
    """One state on each path."""

    push: Array
    """How far along the path, as a strain at the farthest corner."""
    planes: Array
    forces: Array
    work: Array
    """The force that goes with the push; minus infinity where there is no equilibrium within the limits."""

    def where(self, keep: NDArray[np.bool_], other: "States") -> "States":
        return States(*(np.where(keep, mine.T, theirs.T).T for mine, theirs in zip(self, other, strict=True)))


class Ends(NamedTuple):
    strongest: States
    last: States
    modes: NDArray[np.str_]
    """What ends each path: a criterion's mode, or "peak" if the held forces can no longer be carried."""
    trail: list[States]


class Paths:
    """Planes `push * control + amounts @ free`, with the amounts such that `free @ forces == held`.

    The shapes are (path, 3) for `control`, (path, n, 3) for `free` and (path, n) for `held`.
    """

    def __init__(
        self, section: BoundarySection, limits: SectionLimits, control: Array, free: Array, held: Array
    ) -> None:
        self._section, self._limits = section, limits
        y0, z0, y1, z1 = section.section.shape.bounds
        self._corners = np.array([[1.0] * 4, [-y0, -y0, -y1, -y1], [-z0, -z1, -z0, -z1]])
        sizes = np.maximum(self._strain(free), 1e-300)
        self._control, self._free = control / self._strain(control)[:, None], free / sizes[..., None]
        self._rigidity = sum(section.traits[name].modulus * part.area for name, part in section.section.parts)
        self._held = held / sizes

    def _strain(self, planes: Array) -> Array:
        return np.abs(planes @ self._corners).max(axis=-1)

    def _newton_step(self, free: Array, stiffness: Array, residual: Array) -> tuple[Array, Array]:
        """A step that is downhill even where the section softens or has no stiffness, and the least stiffness."""
        values, vectors = np.linalg.eigh(free @ stiffness @ free.transpose(0, 2, 1))
        amounts = np.einsum("pij,pi->pj", vectors, residual) / np.maximum(
            np.abs(values), 1e-12 * self._rigidity
        )
        return -np.einsum("pij,pj->pi", vectors, amounts), values[:, 0]

    def _balance(self, planes: Array, rows: Any) -> tuple[Array, Array, NDArray[np.bool_], NDArray[np.bool_]]:
        """Newton's method within a trust radius: planes, forces, which are in balance, and which are in doubt."""
        free, held = self._free[rows], self._held[rows]
        forces, stiffness = self._section.response(planes)
        residual = np.einsum("pij,pj->pi", free, forces) - held
        radius, softened = np.full(len(planes), np.inf), np.zeros(len(planes), bool)
        for _ in range(_MOST_ITERATIONS):
            size = self._strain(planes)
            balanced = np.abs(residual).max(axis=1) <= _TOLERANCE * _TYPICAL_STRAIN * self._rigidity
            going = ~balanced & (size < 3 * self._limits.cap)
            if not going.any():
                break
            (live,) = going.nonzero()
            step, weakest = self._newton_step(free[live], stiffness[live], residual[live])
            softened[live] |= weakest < -1e-9 * self._rigidity
            change = np.einsum("pi,pij->pj", step, free[live])
            wanted = self._strain(change)
            length = np.minimum(wanted, np.minimum(radius[live], np.maximum(size[live], _TYPICAL_STRAIN) / 2))
            trial = planes[live] + change * (length / wanted)[:, None]
            trial_forces, trial_stiffness = self._section.response(trial)
            trial_residual = np.einsum("pij,pj->pi", free[live], trial_forces) - held[live]
            overshoot = -(trial_residual * step).sum(axis=1) / (residual[live] * step).sum(axis=1)
            good = overshoot < 0.5
            radius[live] = np.where(good, 2 * np.maximum(length, radius[live] / 2), length / 3)
            taken = live[good]
            planes[taken], forces[taken] = trial[good], trial_forces[good]
            stiffness[taken], residual[taken] = trial_stiffness[good], trial_residual[good]
        return planes, forces, balanced, going & ~softened

    def at(self, push: Array, near: States, wanted: NDArray[np.bool_] | None = None) -> States:
        """The states at `push`, found from others that are `near`. Paths that are not `wanted` are skipped."""
        rows = slice(None) if wanted is None else wanted
        planes = near.planes + (push - near.push)[:, None] * self._control
        forces, work = near.forces.copy(), np.full(len(push), -np.inf)
        planes[rows], forces[rows], balanced, doubtful = self._balance(planes[rows].copy(), rows)
        within = self._limits.shares(planes[rows], forces[rows]).max(axis=1) <= 1 + 1e-6 * (push[rows] == 0)
        if (doubtful & within).any():
            raise NoAnswerError(
                f"sections.{self._section.section.name}: could not balance the section's forces"
            )
        work[rows] = np.where(balanced & within, (forces * self._control).sum(axis=1)[rows], -np.inf)
        return States(push, planes, forces, work)

    def start(self, guess: Array | None = None) -> States:
        zeros = np.zeros_like(self._control)
        return self.at(
            zeros[:, 0], States(zeros[:, 0], zeros if guess is None else guess, zeros, zeros[:, 0])
        )

    def follow(self, start: States) -> Ends:
        """From `start`, which must be within the limits, to the end of each path."""
        last, trail, push = start, [start], _FIRST_PUSH
        beyond, going = np.zeros_like(start.push), np.ones(len(start.push), bool)
        while going.any():
            beyond[going] = push
            trial = self.at(beyond.copy(), last, going)
            going = trial.work > -np.inf
            last = trial.where(going, last)
            trail.append(last)
            push = max(push * _GROWTH, push + _FIRST_PUSH)
        for _ in range(_LIMIT_HALVINGS):
            trial = self.at((last.push + beyond) / 2, last)
            within = trial.work > -np.inf
            last, beyond = trial.where(within, last), np.where(within, beyond, trial.push)
        shares = self._limits.shares(last.planes, last.forces)
        modes = np.where(shares.max(axis=1) > 0.99, self._limits.modes[shares.argmax(axis=1)], "peak")
        return Ends(self._strongest([*trail, last]), last, modes, trail)

    def _strongest(self, trail: list[States]) -> States:
        """The peak of each path, or its last state if that is as strong."""
        best = last = trail[-1]
        for states in trail:
            best = states.where(states.work > best.work, best)
        reach = np.maximum(best.push * (_GROWTH - 1), _FIRST_PUSH)
        for _ in range(_PEAK_HALVINGS):
            reach, middle = reach / 2, best
            for side in (-1, 1):
                trial = self.at(np.clip(middle.push + side * reach, 0.0, last.push), middle)
                best = trial.where(trial.work > best.work, best)
        return best.where(best.work > last.work + 10 * _TOLERANCE * _TYPICAL_STRAIN * self._rigidity, last)
