"""Holding a frame against its failure criteria, and naming the way in which it failed."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from femcol.hooks.criteria import Criterion, MaterialView, StructureView
from femcol.hooks.plugin import Array, checked, guarded
from femcol.mechanics.frame import Frame

# Shares of a section's uncracked stiffness.
_NEAR_ITS_PEAK, _SPENT = 0.02, 1e-5


class Limit(NamedTuple):
    """How and where the structure fails."""

    mode: str
    member: int
    station: int


def _frozen(array: Array) -> Array:
    view = array.view()
    view.flags.writeable = False
    return view


def view_of(frame: Frame) -> StructureView:
    work, materials = frame.work, frame.mesh.model.materials
    return StructureView(
        members=frame.mesh.member_names,
        lengths=_frozen(frame.mesh.lengths),
        materials={
            name: MaterialView(materials[name].traits, *extremes)
            for name, extremes in zip(frame.fibres.materials, _frozen(work.extremes), strict=True)
        },
        force=_frozen(work.force),
        deformation=_frozen(work.deformation),
        deflection=_frozen(work.deflection),
    )


class Limits:
    def __init__(self, frame: Frame, view: StructureView, criteria: Iterable[Criterion]) -> None:
        self._frame, self._view, self._shape = frame, view, frame.work.force.shape[:2]
        self._criteria = [criterion for criterion in criteria if guarded(criterion, criterion.applies, view)]

    def _shares(self, criterion: Criterion) -> Array:
        return checked(
            criterion, "utilisation", guarded(criterion, criterion.utilisation, self._view), self._shape
        )

    def utilisation(self) -> float:
        """The largest share of any limit that the trial state uses."""
        return max([float(self._shares(criterion).max()) for criterion in self._criteria], default=0.0)

    def nearest(self) -> Limit:
        """The criterion that is nearest its limit."""
        criterion = max(self._criteria, key=lambda criterion: self._shares(criterion).max())
        return Limit(criterion.mode, *self._place(self._shares(criterion)))

    def _place(self, values: Array) -> tuple[int, int]:
        """Where `values` peak; of equal places, the one nearest the middle of its member."""
        middling = 1 + 1e-6 * self._frame.mesh.stations["sine"]
        return divmod(int((values * middling).argmax()), self._shape[1])

    def peak(self, load_falls: bool) -> Limit:
        """Name a loss of stiffness, from the trial state just beyond it.

        It is instability unless a section has itself nothing more to give.
        """
        frame = self._frame
        # Near a peak of the load the path's own direction is the mode. A bifurcation does not show in it.
        rates = frame.deformation_rates() if load_falls else frame.softest_mode()
        member, station = self._place(np.square(rates * frame.work.members["lever"][:, None, :]).sum(axis=2))
        return Limit(self._section_mode(member, station), member, station)

    def _stiffness_left(self, member: int, station: int) -> float:
        """A section's tangent stiffness under its own forces, as a share of the uncracked one; 0 past its peak."""
        work = self._frame.work
        force, initial = work.force[member, station].tolist(), work.members["initial"][member].tolist()
        matrix = work.sections["stiffness"][member, station].tolist()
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

    def _section_mode(self, member: int, station: int) -> str:
        left = self._stiffness_left(member, station)
        if left > _NEAR_ITS_PEAK:
            return "instability"
        softening = past_peak = yielded = cracked = False
        for name, material in self._view.materials.items():
            cracked |= bool(
                material.traits.tensile_strength and material.greatest_strain[member, station] > 0
            )
            peak, strain = material.traits.peak_strain or np.inf, material.least_strain[member, station]
            if material.traits.family == "concrete" and -strain >= 0.99 * peak:
                law = self._frame.mesh.model.materials[name].law
                past_peak = True
                softening |= bool(law.first_loading(min(strain, -1.01 * peak))[1] < 0)
            elif material.traits.family == "steel":
                yielded |= max(-strain, material.greatest_strain[member, station]) >= peak
        if softening or (past_peak and left < _SPENT):
            return "crushing"
        if left >= _SPENT:
            return "instability"
        return "yielding" if yielded else "cracking" if cracked else "instability"
