"""Laying fibres out by material, so that a law or a creep method works on one long array."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from femcol.errors import ModelError, Problem
from femcol.hooks.laws import CompiledLaw
from femcol.hooks.plugin import Array, guarded
from femcol.mechanics.kernels.layout import BATCH, GROUP
from femcol.mechanics.law_calls import LawCall
from femcol.mechanics.sections.fibre_mesh import Fibres, mesh_section
from femcol.model.materials import Material
from femcol.model.model import Model
from femcol.model.sections.prestress import strain_at
from femcol.model.sections.section import Section
from femcol.model.size_limits import MOST_FIBRES
from femcol.units.quantities import STRESS

# A compiled law takes batches that stay in the cache; a numpy law takes larger ones, to spread its overhead.
_COMPILED_BATCH, _NUMPY_BATCH = 2048, 16384


@dataclass(frozen=True, eq=False)
class Group:
    """One material in one cross-section, through all members that have it: (member, station, point)."""

    material: Material
    section: Section
    members: list[int]
    mesh: Fibres
    fibres: slice
    states: slice
    call: LawCall


class FibreLayout:
    """The groups of a model, and the tables that describe them to the kernels."""

    def __init__(self, model: Model, stations: int) -> None:
        users: dict[str, list[int]] = {}
        for index, member in enumerate(model.structure.members.values()):
            users.setdefault(member.section, []).append(index)
        self.groups: list[Group] = []
        self.materials: list[str] = []
        self.fibre_count = self.state_count = 0
        self.largest_batch = 0
        """In fibres or in numbers of state, whichever is more."""
        self._stations, self._points, self._blocks = stations, 0, 0
        self._rows: list[tuple[float, ...]] = []
        self._batches: list[tuple[int, ...]] = []
        self._members: list[int] = []
        self._constants: list[float] = []
        for name, members in users.items():
            section, first = model.sections[name], len(self.groups)
            meshes = mesh_section(section, model.structure.spatial, model.analysis.fibres)
            for material, mesh in meshes.items():
                self._add_group(model.materials[material], section, members, mesh, len(meshes) == 1)
            if self.fibre_count > MOST_FIBRES:
                message = (
                    f"gives at least {self.fibre_count:,} fibres, and the limit is {MOST_FIBRES:,};"
                    " use a coarser mesh"
                )
                raise ModelError([Problem(("analysis",), message)], model.origin)
            self._add_batches(members, first)
        self.group_table = np.array(self._rows, GROUP)
        self.batch_table = np.array(self._batches, BATCH)
        self.batch_members = np.array(self._members, dtype=np.int64)
        self.constants = np.array([*self._constants, 0.0])
        points = np.concatenate([group.mesh.points for group in self.groups], axis=1)
        self.geometry = np.ascontiguousarray(points)
        self.compiled = all(group.call.compiled for group in self.groups)

    def _add_group(
        self, material: Material, section: Section, members: list[int], mesh: Fibres, alone: bool
    ) -> None:
        law, call, points = material.law, LawCall(material.law), mesh.points.shape[1]
        if material.name not in self.materials:
            self.materials.append(material.name)
        count = len(members) * self._stations * points
        fibres = slice(self.fibre_count, self.fibre_count + count)
        states = slice(self.state_count, self.state_count + count * law.state_size)
        self.groups.append(Group(material, section, members, mesh, fibres, states, call))
        place = self.materials.index(material.name), self._points, points, call.address, len(self._constants)
        by_strain = material.creep is not None and material.creep.options.driver == "strain"
        self._rows.append(
            (*place, law.state_size, material.traits.modulus, 1.0, 1.0, False, by_strain, alone)
        )
        self.fibre_count, self.state_count, self._points = fibres.stop, states.stop, self._points + points
        if isinstance(law, CompiledLaw):
            self._constants += guarded(law, law.constants)

    def _add_batches(self, members: list[int], first_group: int) -> None:
        """Cut one section's members into blocks, and each block into a batch for each material."""
        groups = self.groups[first_group:]
        sizes = [self._stations * group.mesh.points.shape[1] for group in groups]
        room = _COMPILED_BATCH if all(group.call.compiled for group in groups) else _NUMPY_BATCH
        together = max(room // max(sizes), 1)
        for first in range(0, len(members), together):
            count = min(together, len(members) - first)
            for index, (group, size) in enumerate(zip(groups, sizes, strict=True)):
                states = group.material.law.state_size
                starts = group.fibres.start + first * size, group.states.start + first * size * states
                block = self._blocks, index == 0, len(self._members) + first, count
                self._batches.append((first_group + index, *block, *starts, count * size))
                self.largest_batch = max(self.largest_batch, count * size * max(states, 1))
            self._blocks += 1
        self._members += members


def prestrains(group: Group, model: Model) -> Array:
    """Each point's strain while the section is unstrained."""
    strains: Mapping[float, float | None] = {
        stress: strain_at(group.material.law, stress) if stress else 0.0
        for stress in set(group.mesh.prestress)
    }
    for stress, strain in strains.items():
        if strain is None:
            shown = f"{stress / STRESS.scale(model.units):g} {STRESS.label(model.units)}"
            message = f"a prestress of {shown} is more than {group.material.name!r} can carry; lower it"
            raise ModelError([Problem(("sections", group.section.name, "bars"), message)], model.origin)
    return np.array([strains[stress] for stress in group.mesh.prestress])
