"""Holding a frame against its failure criteria, and naming the way in which it failed."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from femcol.analysis.tuning import NEAR_ITS_PEAK, SPENT
from femcol.analysis.view import Viewer
from femcol.hooks.criteria import Criterion, StructureView
from femcol.hooks.plugin import Array, checked, guarded
from femcol.mechanics.frame import Frame


class Limit(NamedTuple):
    """How and where the structure fails."""

    mode: str
    member: int
    station: int
    """Among those of all members."""


class Limits:
    def __init__(self, frame: Frame, viewer: Viewer, criteria: Iterable[Criterion]) -> None:
        self._frame, self._viewer, view = frame, viewer, viewer()
        self._shape = view.force.shape[:2]
        self._criteria = [criterion for criterion in criteria if guarded(criterion, criterion.applies, view)]

    def _shares(self, criterion: Criterion, view: StructureView) -> Array:
        return checked(criterion, "utilisation", guarded(criterion, criterion.utilisation, view), self._shape)

    def utilisation(self) -> float:
        """The largest share of any limit that the trial state uses."""
        view = self._viewer()
        return max([float(self._shares(criterion, view).max()) for criterion in self._criteria], default=0.0)

    def nearest(self) -> Limit:
        """The criterion that is nearest its limit."""
        view = self._viewer()
        criterion = max(self._criteria, key=lambda criterion: self._shares(criterion, view).max())
        return Limit(criterion.mode, *self._place(self._shares(criterion, view)))

    def _place(self, values: Array) -> tuple[int, int]:
        """Where `values` (member, place) peak; of equal places, the one nearest the middle of its member."""
        mesh = self._frame.mesh
        middling = 1 + 1e-6 * mesh.by_member(mesh.stations["sine"])
        member, place = divmod(int((values * middling).argmax()), self._shape[1])
        return member, mesh.station_of(member, place)

    def peak(self, load_falls: bool) -> Limit:
        """Name a loss of stiffness, from the trial state just beyond it.

        It is instability unless a section has itself nothing more to give.
        """
        frame = self._frame
        # Near a peak of the load the path's own direction is the mode. A bifurcation does not show in it.
        rates = frame.deformation_rates() if load_falls else frame.softest_mode()
        strains = np.square(rates * frame.mesh.stations["lever"]).sum(axis=1)
        member, station = self._place(frame.mesh.by_member(strains))
        return Limit(self._section_mode(station), member, station)

    def _stiffness_left(self, station: int) -> float:
        """A section's tangent stiffness under its own forces, as a share of the uncracked one; 0 past its peak."""
        frame = self._frame
        force, initial = (
            frame.response.force[station].tolist(),
            frame.mesh.stations["initial"][station].tolist(),
        )
        matrix = frame.section_tangent(station).tolist()
        # The work that the forces do, by elimination on the lower triangle.
        uncracked = sum(value * value / rigidity for value, rigidity in zip(force, initial, strict=True))
        tangent = 1e-300
        for pivot in range(3):
            if matrix[pivot][pivot] <= 0:
                return 0.0
            tangent += force[pivot] ** 2 / matrix[pivot][pivot]
            for row in range(pivot + 1, 3):
                share = matrix[row][pivot] / matrix[pivot][pivot]
                force[row] -= share * force[pivot]
                for column in range(pivot + 1, row + 1):
                    matrix[row][column] -= share * matrix[column][pivot]
        return float(uncracked / tangent)

    def _section_mode(self, station: int) -> str:
        left = self._stiffness_left(station)
        if left > NEAR_ITS_PEAK:
            return "instability"
        softening = past_peak = yielded = cracked = False
        extremes = self._frame.response.extremes[:, :2, station].tolist()
        for name, (least, greatest) in zip(self._frame.fibres.materials, extremes, strict=True):
            material = self._frame.mesh.model.materials[name]
            cracked |= bool(material.traits.tensile_strength and greatest > 0)
            peak = material.traits.peak_strain or np.inf
            if material.traits.family == "concrete" and -least >= 0.99 * peak:
                past_peak = True
                softening |= bool(material.law.first_loading(min(least, -1.01 * peak))[1] < 0)
            elif material.traits.family == "steel":
                yielded |= max(-least, greatest) >= peak
        if softening or (past_peak and left < SPENT):
            return "crushing"
        if left >= SPENT:
            return "instability"
        return "yielding" if yielded else "cracking" if cracked else "instability"
