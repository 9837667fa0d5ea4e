"""Holding strain planes against the failure criteria, as if each were a member with one station."""

from collections.abc import Iterable

import numpy as np

from femcol.hooks.criteria import Criterion, MaterialView, StructureView
from femcol.hooks.plugin import Array, checked, guarded
from femcol.section.boundary import BoundarySection

# Steel with no rupture strain would otherwise stretch for ever.
STRAIN_CAP = 0.1


class SectionLimits:
    def __init__(self, section: BoundarySection, criteria: Iterable[Criterion]) -> None:
        self._section = section
        view = self._view(np.zeros((1, 3)), np.zeros((1, 3)))
        self._criteria = [criterion for criterion in criteria if guarded(criterion, criterion.applies, view)]
        self.modes = np.array([*(criterion.mode for criterion in self._criteria), "strain-cap"])
        self.cap = max(
            STRAIN_CAP, *(2 * (traits.rupture_strain or 0.0) for traits in section.traits.values())
        )

    def _view(self, planes: Array, forces: Array) -> StructureView:
        materials = {}
        for name, (least, greatest) in self._section.strain_ranges(planes[:, None]).items():
            traits = self._section.traits[name]
            # A stress is extreme at an extreme strain, or where the curve turns.
            strains = np.clip([-np.inf, *traits.kinks, np.inf], least, greatest)
            stress = self._section.laws[name].first_loading(strains)[0]
            extremes = stress.min(axis=1, keepdims=True), stress.max(axis=1, keepdims=True)
            materials[name] = MaterialView(traits, least, greatest, *extremes)
        count = len(planes)
        names, straight = (self._section.section.name,) * count, np.zeros((count, 1, 2))
        return StructureView(names, np.ones(count), materials, forces[:, None], planes[:, None], straight)

    def shares(self, planes: Array, forces: Array) -> Array:
        """The share of each limit that each plane uses: a row for each plane, a column for each of `modes`."""
        view = self._view(planes, forces)
        shares = [
            checked(
                criterion, "utilisation", guarded(criterion, criterion.utilisation, view), (len(planes), 1)
            )
            for criterion in self._criteria
        ]
        reach = np.max(
            [np.maximum(-m.least_strain, m.greatest_strain) for m in view.materials.values()], axis=0
        )
        return np.hstack([*shares, reach / self.cap])
