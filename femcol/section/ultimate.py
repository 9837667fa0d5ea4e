"""A section's short-term strength, in N and mm with tension positive.

The strength is the most that the section carries before a criterion is reached: at the limit, or at an earlier
peak if a law softens. An angle, in radians from +y towards +z, names the side that the moment compresses. The
moment keeps that direction, and the neutral axis turns as it must.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from femcol.errors import InputError, NoAnswerError
from femcol.hooks.criteria import Criterion
from femcol.hooks.plugin import Array
from femcol.section.boundary import BoundarySection
from femcol.section.limits import SectionLimits
from femcol.section.paths import Ends, Paths, States

_AXIAL = np.array([1.0, 0.0, 0.0])
_AROUND_NOSE = np.linspace(-0.95, 0.95, 20)  # in steps of the axial force


class Points(NamedTuple):
    """Strain planes (n, 3), their forces (n, 3), and what limits each."""

    planes: Array
    forces: Array
    modes: NDArray[np.str_]

    def picked(self, rows: Any) -> "Points":
        return Points(self.planes[rows], self.forces[rows], self.modes[rows])

    def joined(self, other: "Points") -> "Points":
        columns: Any = zip(self, other, strict=True)
        return Points._make(map(np.concatenate, columns))


class BeyondLimits(NoAnswerError):
    """A criterion is met before the section bends."""


def direction(angle: Any) -> Array:
    """Unit vectors (..., 3) that pick the moment, or the curvature, at an angle."""
    return np.stack([np.zeros_like(angle), np.cos(angle), np.sin(angle)], axis=-1).round(15)


def _strongest(ends: Ends) -> Points:
    best = ends.strongest
    return Points(best.planes, best.forces, np.where(best.push < ends.last.push, "peak", ends.modes))


class SectionStrength:
    def __init__(self, section: BoundarySection, criteria: Iterable[Criterion]) -> None:
        self.section, self._limits = section, SectionLimits(section, criteria)
        self._key = f"sections.{section.section.name}"
        if not any(traits.strength for traits in section.traits.values()):
            raise InputError(
                f"{self._key}: none of its materials has a strength; choose laws other than linear"
            )

    def _paths(self, control: Array, free: Array, held: Array) -> tuple[Paths, States]:
        paths = Paths(self.section, self._limits, control, free, held)
        start = paths.start()
        lost = start.work == -np.inf
        if lost.any() and held.any():
            # On the way up, a step may leap over a narrow peak. Coming down from the peak cannot miss it.
            start = paths.start(self.tips().planes[(held[:, 0] > 0).astype(int)]).where(lost, start)
        if (start.work == -np.inf).any():
            raise BeyondLimits(
                f"{self._key}: is beyond its limits before it bends; check its prestress and criteria"
            )
        return paths, start

    def tips(self, angle: float | None = None) -> Points:
        """The greatest compression and tension: with no moment across `angle`, or else under a uniform strain."""
        # With no angle nothing is free, and a direction that is always in balance stands in.
        free = np.zeros((2, 1, 3)) if angle is None else direction(np.full((2, 1), angle + np.pi / 2))
        paths, start = self._paths(np.array([-_AXIAL, _AXIAL]), free, np.zeros((2, 1)))
        return _strongest(paths.follow(start))

    def _bending(self, axial: Any, angle: Any) -> tuple[Paths, States]:
        axial, angle = np.broadcast_arrays(np.atleast_1d(axial).astype(float), angle)
        across = direction(angle + np.pi / 2)
        free = np.stack([np.broadcast_to(_AXIAL, across.shape), across], axis=1)
        return self._paths(direction(angle), free, np.stack([axial, 0 * axial], axis=1))

    def moments(self, axial: Any, angle: Any) -> Points:
        """The greatest moments at axial forces that lie between the `tips`. The arguments broadcast."""
        paths, start = self._bending(axial, angle)
        return _strongest(paths.follow(start))

    def loop(self, angle: float, count: int) -> Points:
        """From the greatest tension by positive moments to the greatest compression, and back."""
        tips, angles = self.tips(angle), np.array([angle, angle + np.pi])
        least, greatest = tips.forces[:, 0]
        levels, gap = np.linspace(greatest, least, count + 1)[1:-1], (greatest - least) / count
        if greatest > 1e-6 * -least:
            levels[np.abs(levels).argmin()] = 0.0  # pure bending is worth a point of its own
        found = self.moments(np.tile(levels, 2), angles.repeat(len(levels)))
        # So is the nose, which is often a corner.
        moments = (found.forces @ direction(angle)).reshape(2, -1)
        noses = levels[[moments[0].argmax(), moments[1].argmin()], None] + gap * _AROUND_NOSE
        noses = noses.clip(least + gap / 10, greatest - gap / 10)
        near = self.moments(noses.ravel(), angles.repeat(len(_AROUND_NOSE)))
        moments = (near.forces @ direction(angle)).reshape(2, -1)
        best = [moments[0].argmax(), len(_AROUND_NOSE) + moments[1].argmin()]
        every = tips.joined(found).joined(near.picked(best))
        sides = np.r_[0, 0, np.repeat([1, -1], len(levels)), 1, -1]
        out, back = (np.flatnonzero(sides == side) for side in (1, -1))
        axial = every.forces[:, 0]
        order = np.r_[1, out[np.argsort(-axial[out])], 0, back[np.argsort(axial[back])], 1]
        return every.picked(order)

    def curve(self, axial: float, angle: float, count: int) -> Points:
        """States from no curvature to the end, with the strongest among them. Every mode is that of the end."""
        paths, start = self._bending(axial, angle)
        ends = paths.follow(start)
        # Closer together at first, where the section cracks and yields.
        pushes = ends.last.push * np.linspace(0.0, 1.0, count) ** 2
        known = States(*map(np.concatenate, zip(*ends.trail, ends.last, strict=True)))
        below = np.searchsorted(known.push, pushes, side="right") - 1
        paths, _ = self._bending(np.full(count, axial), angle)
        states = paths.at(pushes, States(*(values[below] for values in known)))
        states = States(*map(np.concatenate, zip(ends.last, ends.strongest, states, strict=True)))
        order = np.unique(states.push, return_index=True)[1]
        order = order[states.work[order] > -np.inf]
        return Points(states.planes[order], states.forces[order], ends.modes.repeat(len(order)))

    def contour(self, axial: float, count: int) -> Points:
        """The greatest moments as the neutral axis turns once round, at a force between the uniform `tips`."""
        y0, z0, y1, z1 = self.section.section.shape.bounds
        control = direction(np.arange(count) * 2 * np.pi / count) / (1.0, y1 - y0, z1 - z0)
        paths, start = self._paths(control, np.tile(_AXIAL, (count, 1, 1)), np.full((count, 1), axial))
        return _strongest(paths.follow(start))
