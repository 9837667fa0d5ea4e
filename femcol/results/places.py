"""From each member's own stations to the places that the histories have in common."""

import functools

import numpy as np

from femcol.hooks.plugin import Array
from femcol.mechanics.kernels.layout import Indices
from femcol.mechanics.mesh import Mesh
from femcol.mechanics.stations import quadrature

# How many stations a value is interpolated from. Forces and deflections are smooth within a segment; strains are
# not, and a curve through them would overshoot.
SMOOTH, ROUGH = 4, 2


class Places:
    def __init__(self, mesh: Mesh) -> None:
        self._mesh, elements = mesh, mesh.model.analysis.elements
        self.common = quadrature(elements)[0]
        self.divided = [
            index for index, own in enumerate(mesh.segments) if len(own) > 1 or own[0].elements != elements
        ]
        """The members whose own stations lie elsewhere."""
        self.own: Indices = (
            np.flatnonzero(np.isin(mesh.owners, self.divided)) if self.divided else np.zeros(0, int)
        )
        """Their stations."""
        self._stencils: dict[int, tuple[Indices, Array]] = {}

    def _stencil(self, points: int) -> tuple[Indices, Array]:
        if points not in self._stencils:
            self._stencils[points] = self._find_stencil(points)
        return self._stencils[points]

    def _find_stencil(self, points: int) -> tuple[Indices, Array]:
        """(member, place, point): the stations to interpolate from, and Lagrange's weights on them."""
        mesh, positions, common = self._mesh, self._mesh.stations["position"], self.common
        stations = np.empty((len(mesh.members), common.size, points), np.int64)
        weights = np.zeros(stations.shape)
        # Where a face falls on a place, the section there says more than the rigid end.
        for member, segment, own in sorted(mesh.segment_stations(), key=lambda entry: not entry[1].rigid):
            within = (segment.start <= common) & (common <= segment.end)
            count, places = min(points, segment.elements + 1), common[within]
            first = np.clip(positions[own].searchsorted(places) - count // 2, 0, segment.elements + 1 - count)
            chosen = own.start + first[:, None] + np.arange(count)
            spans = positions[chosen][:, :, None] - positions[chosen][:, None, :] + np.eye(count)
            ratios = (places[:, None, None] - positions[chosen][:, None, :]) / spans
            stations[member, within], stations[member, within, :count] = own.start, chosen
            weights[member, within] = 0.0
            weights[member, within, :count] = np.where(np.eye(count, dtype=bool), 1.0, ratios).prod(axis=2)
        return stations, weights

    def at_common(self, values: Array, axis: int, points: int) -> Array:
        """The stations along `axis` become (member, place)."""
        if not self.divided:
            return self._mesh.by_member(values, axis)
        stations, weights = self._stencil(points)
        weights = weights.reshape(*weights.shape[:2], *[1] * (values.ndim - axis - 1), points)
        terms = (values.take(stations[..., point], axis) * weights[..., point] for point in range(points))
        return functools.reduce(np.add, terms)
