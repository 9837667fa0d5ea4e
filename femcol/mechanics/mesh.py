"""A model cut into members, stations and freedoms: all that does not depend on the state."""

import math

import numpy as np

from femcol.errors import Problem
from femcol.hooks.plugin import Array
from femcol.mechanics.axes import active_basic_forces, local_axes, node_positions, transformations
from femcol.mechanics.joints import number_equations
from femcol.mechanics.kernels.layout import MEMBER
from femcol.mechanics.mechanisms import idle_rotations
from femcol.mechanics.sections import properties as section_properties
from femcol.mechanics.stations import stations_for
from femcol.model.model import Model
from femcol.model.structure import ACTIONS, DOFS


class Mesh:
    def __init__(self, model: Model) -> None:
        structure = model.structure
        self.model = model
        self.nodes = {name: index for index, name in enumerate(structure.nodes)}
        self.member_names = tuple(structure.members)
        self.patterns = {name: index for index, name in enumerate(structure.loads)}
        self.freedoms = structure.dofs
        self.planes = 2 if structure.spatial else 1
        self.stations = stations_for(model.analysis.elements)
        positions, tables = node_positions(structure), structure.members.values()
        self.positions = np.array(list(positions.values()))
        self.ends = np.array([(self.nodes[member.start], self.nodes[member.end]) for member in tables])
        self.lengths = np.array(
            [math.dist(positions[member.start], positions[member.end]) for member in tables]
        )
        self.axes = np.array([local_axes(member, structure, positions) for member in tables])
        """(member, local axis, global axis)"""
        self.rigidities = {
            name: section_properties.rigidities(model.sections[name], model.materials)
            for name in dict.fromkeys(member.section for member in tables)
        }
        self.members = self._member_table()
        self.nodal_loads, self.member_loads = self._loads()
        self.springs, self.free = self._restraints()
        self.equations, self.diagonal = number_equations(self.free, self.ends)

    def _member_table(self) -> np.ndarray:
        model, spatial, count = self.model, self.planes == 2, len(self.freedoms)
        properties = {}
        for name, rigidity in self.rigidities.items():
            section = model.sections[name]
            y0, z0, y1, z1 = section.shape.bounds
            torsion = section_properties.torsional_stiffness(section, model.materials) if spatial else 1.0
            properties[name] = (
                1.0,
                (y1 - y0) / 2,
                (z1 - z0) / 2,
                rigidity[0],
                rigidity[3],
                rigidity[5],
                torsion,
            )
        rows = np.array(
            [
                (*properties[member.section], *(*member.bow, 0.0)[:2], *active_basic_forces(member, spatial))
                for member in model.structure.members.values()
            ]
        )
        members = np.zeros(len(rows), MEMBER)
        members["length"], members["twist_flexibility"] = self.lengths, self.lengths / rows[:, 6]
        members["lever"], members["initial"] = rows[:, :3], rows[:, 3:6]
        members["bow"], members["active"] = rows[:, 7:9], rows[:, 9:]
        columns = [end + freedom for end in (0, 6) for freedom in self.freedoms]
        members["transformation"][..., : 2 * count] = transformations(self.axes, self.lengths)[..., columns]
        members["freedoms"][:, : 2 * count] = (self.ends[..., None] * count + np.arange(count)).reshape(
            -1, 2 * count
        )
        return members

    def _loads(self) -> tuple[Array, Array]:
        """Each pattern's joint loads (pattern, freedom) and local member loads (pattern, member * 3)."""
        nodal = np.zeros((len(self.patterns), len(self.nodes), len(self.freedoms)))
        spread = np.zeros((len(self.patterns), len(self.members), 3))
        places = {name: index for index, name in enumerate(self.member_names)}
        for index, pattern in enumerate(self.model.structure.loads.values()):
            for load in pattern.nodal:
                nodal[index, self.nodes[load.node]] += [
                    getattr(load, ACTIONS[each]) for each in self.freedoms
                ]
            for uniform in pattern.uniform:
                spread[index, places[uniform.member]] += uniform.wx, uniform.wy, uniform.wz
            if pattern.uniform:
                halves = (spread[index] * self.lengths[:, None] / 2)[:, None, : self.planes + 1]
                np.add.at(nodal[index, :, : self.planes + 1], self.ends, halves)
                spread[index] = (self.axes @ spread[index, ..., None])[..., 0]
        return nodal.reshape(len(nodal), len(self.nodes) * len(self.freedoms)), spread.reshape(
            -1, 3 * len(self.members)
        )

    def _restraints(self) -> tuple[Array, np.ndarray]:
        structure, names = self.model.structure, [DOFS[freedom] for freedom in self.freedoms]
        free = np.array(
            [[name not in structure.supports.get(node, ()) for name in names] for node in self.nodes]
        )
        springs = np.zeros(free.shape)
        for node, table in structure.springs.items():
            springs[self.nodes[node]] = [getattr(table, name) for name in names]
        if any(member.release_from or member.release_to for member in structure.members.values()):
            free &= ~idle_rotations(self, ~free | (springs > 0))
        return springs.ravel(), free

    def plane_warnings(self) -> list[str]:
        """Why a plane analysis of these sections may mislead."""
        if self.planes == 2:
            return []
        cure = "give the eccentricities as [y, z]" if self.model.column else "give the nodes [x, y, z]"
        # A beam under floor load is taken to be held sideways by its floor.
        floors = self.member_loads.any(axis=0).reshape(-1, 3)[:, 1] & (np.abs(self.axes[:, 0, 1]) < 0.5)
        members = zip(self.model.structure.members.values(), floors.tolist(), strict=True)
        struts = {member.section for member, is_floor in members if not is_floor}
        warnings = []
        for name, rigidity in self.rigidities.items():
            if section_properties.bends_out_of_plane(self.model.sections[name], rigidity):
                fault = "is unsymmetrical and would bend out of plane, which a plane analysis prevents"
                warnings.append(str(Problem(("sections", name), f"{fault}; {cure}")))
            if name in struts and section_properties.is_weaker_out_of_plane(rigidity):
                fault = "is weaker out of plane, where a plane analysis does not look for buckling"
                warnings.append(str(Problem(("sections", name), f"{fault}; unless it is held there, {cure}")))
        return warnings
