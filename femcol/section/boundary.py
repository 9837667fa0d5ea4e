"""Gu's boundary integration: a section's forces and tangent stiffness on first loading, with no mesh.

A strain plane is (strain at the axis, curvature in y, curvature in z), so that the strain at a point is
e0 - y e1 - z e2. The forces that go with it are the axial force, tension positive, and the moments that compress
the +y and the +z side. Each edge is split where the law changes its formula, and each piece takes Gauss points.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from femcol.errors import InputError
from femcol.hooks.laws import Law
from femcol.hooks.plugin import Array, guarded
from femcol.model.sections.geometry import Shape
from femcol.model.sections.prestress import strain_at
from femcol.model.sections.section import Section
from femcol.section.boundary_kernels import STRAIN, add_up, sample

# Gauss points on each piece of an edge, and of an edge that is short beside its shape, such as a circle's.
_POINTS, _FEW_POINTS, _SHORT = 8, 3, 0.06
_RULES = np.vstack(
    [
        np.transpose(np.polynomial.legendre.leggauss(count)) / 2 + (0.5, 0.0)
        for count in (_POINTS, _FEW_POINTS)
    ]
)
_MOST_SAMPLES = 200_000  # at a time


def _edges(shape: Shape) -> Array:
    rings = (shape.outline, *(hole[::-1] for hole in shape.holes))
    edges = np.vstack([np.hstack([ring, np.vstack([ring[1:], ring[:1]])]) for ring in rings])
    y0, z0, y1, z1 = shape.bounds
    short = np.hypot(*(edges[:, 2:] - edges[:, :2]).T) < _SHORT * min(y1 - y0, z1 - z0)
    return np.hstack([edges, np.where(short[:, None], (_POINTS, _POINTS + _FEW_POINTS), (0, _POINTS))])


class _Share:
    """One material's share of a section."""

    def __init__(self, section: Section, name: str, law: Law) -> None:
        self.law, self.traits = law, guarded(law, law.traits)
        shapes = [shape for material, shape in section.parts if material == name]
        self.edges = np.vstack([np.empty((0, 6)), *map(_edges, shapes)])
        own = [bar for bar in section.bars if bar.material == name]
        prestrains = {
            stress: strain_at(law, stress) if stress else 0.0 for stress in {b.prestress for b in own}
        }
        if None in prestrains.values():
            raise InputError(f"sections.{section.name}.bars: {name!r} cannot carry its prestress; lower it")
        bars = [(bar.y, bar.z, bar.area, prestrains[bar.prestress]) for bar in own]
        displaced = [(bar.y, bar.z, -bar.area, 0.0) for bar in section.bars if bar.host == name]
        self.spots = np.array(bars + displaced, dtype=float).reshape(-1, 4)
        corners = [(y, z, 0.0, 0.0) for shape in shapes for y, z in shape.outline.tolist()]
        y, z, _, self.prestrain = np.array(bars + corners, dtype=float).T
        self.levers = np.array([np.ones_like(y), -y, -z])
        self.kinks = np.array([*sorted({0.0, *self.traits.kinks}), np.inf])
        self.samples = len(self.edges) * len(self.kinks) * _POINTS + len(self.spots)

    def add(self, planes: Array, force: Array, stiffness: Array) -> None:
        points, ends = np.empty((4, len(planes) * self.samples)), np.empty((len(planes), 2), np.int64)
        count = sample(planes, self.edges, self.kinks, _RULES, self.spots, points, ends)
        stress, tangent = map(np.ascontiguousarray, self.law.first_loading(points[STRAIN, :count]))
        add_up(planes, points, ends, stress, tangent, force, stiffness)


class BoundarySection:
    """A section with a law for each of its materials, in N and mm. Planes have the shape (..., 3)."""

    def __init__(self, section: Section, laws: Mapping[str, Law]) -> None:
        self.section = section
        names = dict.fromkeys(
            [part.material for part in section.parts] + [bar.material for bar in section.bars]
        )
        self._shares = {name: _Share(section, name, laws[name]) for name in names}
        self.laws = {name: share.law for name, share in self._shares.items()}
        self.traits = {name: share.traits for name, share in self._shares.items()}
        self._together = max(_MOST_SAMPLES // max(share.samples for share in self._shares.values()), 1)

    def response(self, planes: Any) -> tuple[Array, Array]:
        """The forces (..., 3) and the tangent stiffness (..., 3, 3)."""
        shape = np.shape(planes)
        planes = np.array(planes, dtype=float, order="C").reshape(-1, 3)
        force, stiffness = np.zeros((len(planes), 3)), np.zeros((len(planes), 3, 3))
        for first in range(0, len(planes), self._together):
            batch = slice(first, first + self._together)
            for share in self._shares.values():
                share.add(planes[batch], force[batch], stiffness[batch])
        return force.reshape(shape), stiffness.reshape(*shape, 3)

    def forces(self, planes: Any) -> Array:
        return self.response(planes)[0]

    def extreme_points(self, material: str) -> tuple[Array, Array]:
        """Levers (3, n) and prestrains (n,): `planes @ levers + prestrains` are the strains at corners and bars."""
        return self._shares[material].levers, self._shares[material].prestrain

    def strain_ranges(self, planes: Any) -> dict[str, tuple[Array, Array]]:
        """Each material's least and greatest strain, with any prestrain."""
        strains = {name: planes @ share.levers + share.prestrain for name, share in self._shares.items()}
        return {name: (strain.min(axis=-1), strain.max(axis=-1)) for name, strain in strains.items()}
