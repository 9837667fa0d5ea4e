"""A member's first-order actions and effective length: from its ends, or from an elastic analysis of its frame."""

import dataclasses
import math
from functools import cached_property

import numpy as np

from femcol.capacity.history import Loads
from femcol.hooks.plugin import Array
from femcol.mechanics.axes import local_axes, node_positions
from femcol.mechanics.elastic import elastic_model, linear_material
from femcol.model.loads import NodalLoad, PatternTable
from femcol.model.model import Model
from femcol.model.stages import FIRST_AGE, Stage
from femcol.results.result import Result
from femcol.results.run import analyse
from femcol.units.quantities import FORCE, LENGTH, MOMENT

LENGTH_FACTORS = {"pinned-pinned": 1.0, "fixed-free": 2.0, "fixed-pinned": 0.7, "fixed-fixed": 0.5}
_SMALL = 1e-5  # on the loads, so that the second-order analysis gives first-order forces
_LEAST_FLEXIBILITY = 0.1  # EN 1992-1-1, 5.8.3.2 (3)
_PARALLEL = math.cos(math.radians(20))


def is_isolated(model: Model) -> bool:
    """Whether the model is a `[column]` with no loads, springs or zones of the user's own."""
    structure = model.structure
    return (
        model.column is not None
        and len(structure.loads) == 1
        and not (structure.springs or model.column.zones)
    )


def column_actions(model: Model) -> Array:
    """(end, 3): the compression and the two moments at each end of a `[column]`, for a unit factor."""
    column = model.column
    assert column
    top, bottom, lean = (np.array((*key, 0.0)[:2]) for key in (column.e_top, column.e_bottom, column.lean))
    ends = {
        "pinned-pinned": (bottom, top),
        "fixed-free": (top + lean * column.length, top),
        "fixed-pinned": (-top / 2, top),
        "fixed-fixed": (0 * top, 0 * top),
    }[column.ends]
    return FORCE.scale(model.units) * np.array([(1.0, *end) for end in ends])


class ElasticFrame:
    """The model's structure with gross, uncracked sections."""

    def __init__(self, model: Model) -> None:
        elastic = elastic_model(model)
        materials, sections = dict(elastic.materials), {}
        # A bar keeps its weight, and is otherwise like what it displaces.
        weighed = any(pattern.self_weight for pattern in model.structure.loads.values())
        for name, section in elastic.sections.items():
            bars = []
            for bar in section.bars if weighed else ():
                like = f"{bar.material}\0{bar.host}"
                materials[like] = materials.get(like) or linear_material(model, like, bar.host, bar.material)
                bars.append(bar._replace(material=like))
            sections[name] = dataclasses.replace(section, bars=tuple(bars))
        structure = model.structure
        self._model = dataclasses.replace(elastic, materials=materials, sections=sections)
        self._structure, self._names = structure, list(structure.members)
        self._positions = node_positions(structure)
        self._known: dict[tuple[tuple[str, float], ...], Result] = {}

    def _run(self, model: Model, loads: Loads) -> Result:
        stage = Stage("load", FIRST_AGE, FIRST_AGE, {name: _SMALL * factor for name, factor in loads.items()})
        return analyse(dataclasses.replace(model, stages=(stage,)))

    def _under(self, loads: Loads) -> Result:
        key = tuple(loads.items())
        if key not in self._known:
            self._known[key] = self._run(self._model, loads)
        return self._known[key]

    def compressions(self, loads: Loads) -> Array:
        """The mean of each member."""
        members = self._under(loads).summary()["stages"][-1]["members"].values()
        return np.array([-member["axial"] for member in members]) * FORCE.scale(self._model.units) / _SMALL

    def along(self, name: str, loads: Loads) -> tuple[Array, Array]:
        """The stations between a member's faces, from 0 to 1, and (station, 3) the actions there.

        Those are the compression, and the moments that compress the +y and the +z side.
        """
        result, units = self._under(loads), self._model.units
        segments = result.geometry.segments.get(name, ())
        clear = [segment for segment in segments if segment.section]
        own = (
            slice(clear[0].first - segments[0].first, clear[-1].stop - segments[0].first)
            if clear
            else slice(None)
        )
        places, axial = result.along("axial_force", name, step=-1, station=own)
        moments = result.along("moment", name, step=-1, station=own).values
        actions = np.zeros((places.size, 3))
        actions[:, 0], actions[:, 1 : 1 + moments.shape[1]] = (
            -axial * FORCE.scale(units),
            moments * MOMENT.scale(units),
        )
        return (places - places[0]) / np.ptp(places), actions / _SMALL

    @cached_property
    def _axes(self) -> dict[str, Array]:
        members = self._structure.members.items()
        return {
            name: np.array(local_axes(member, self._structure, self._positions)) for name, member in members
        }

    def length(self, name: str) -> float:
        member = self._structure.members[name]
        return math.dist(self._positions[member.start], self._positions[member.end])

    def clear_length(self, name: str) -> float:
        near, far = self._structure.members[name].faces(self._structure.length(name))
        return (far - near) * self.length(name)

    def sway_index(self, name: str, plane: int, compressions: Array) -> float:
        """The share by which the members' `compressions` magnify a drift of this member: ACI's index Q."""
        member, across = self._structure.members[name], self._axes[name][1 + plane] * 1e6
        pair = [
            NodalLoad(node=node, fx=sense * across[0], fy=sense * across[1], fz=sense * across[2])
            for node, sense in ((member.start, -1), (member.end, 1))
        ]
        structure = dataclasses.replace(self._model.structure, loads={"pair": PatternTable(nodal=pair)})
        result = self._run(dataclasses.replace(self._model, structure=structure), {"pair": 1.0})
        moves = np.zeros((len(self._positions), 3))
        moves[:, : 2 + self._structure.spatial] = result.history("displacement")[-1]
        moves *= LENGTH.scale(self._model.units) / _SMALL
        ends = result.geometry.ends
        drifts = moves[ends[:, 1]] - moves[ends[:, 0]]
        lost = sum(
            max(compression, 0.0) * np.square(self._axes[other][1:] @ drift).sum() / self.length(other)
            for other, compression, drift in zip(self._names, compressions, drifts, strict=True)
        )
        work = across @ drifts[self._names.index(name)]
        return float(lost / work) if work > 0 else 0.0

    def _stiffnesses(self, name: str, node: str, about: Array) -> list[float]:
        """EI / l of a member for a turn of one of its ends, with each of its sections."""
        member = self._structure.members[name]
        released = member.release_from if node == member.start else member.release_to
        if "moment" in released or member.tension_only:
            return [0.0]
        _, along_y, along_z = np.square(self._axes[name] @ about)
        found = []
        for section in member.sections:
            parts = self._model.sections[section].parts
            moments = sum(self._model.materials[part].traits.modulus * shape.moments for part, shape in parts)
            total, y, z, yy, _, zz = np.asarray(moments).tolist()
            rigidity = (yy - y * y / total) * along_z * ("mz" not in released)
            rigidity += (zz - z * z / total) * along_y * ("my" not in released)
            found.append(float(rigidity) / self.length(name))
        return found

    def _connection(self, name: str, node: str) -> float:
        """The flexibility of a member's connection to a node."""
        member = self._structure.members[name]
        return 1 / min(member.spring_from if node == member.start else member.spring_to, default=math.inf)

    def _is_propped(self, name: str, node: str) -> bool:
        """False for a cantilever from `node`, which restrains nothing."""
        structure, member = self._structure, self._structure.members[name]
        far = member.end if node == member.start else member.start
        joined = sum(far in (other.start, other.end) for other in structure.members.values())
        return joined > 1 or bool(structure.supports.get(far))

    def _flexibility(self, name: str, node: str, plane: int) -> float:
        """EN 1992's k at one end: the columns' EI / l over the restraint, to which a beam gives 2 EI / l."""
        structure, about = self._structure, self._axes[name][2 - plane]
        own = max(self._stiffnesses(name, node, about))
        if not own:
            return math.inf
        connection = own * self._connection(name, node)
        turns = dict(zip(("rx", "ry", "rz"), np.square(about).tolist(), strict=True))
        if sum(turns.get(dof, 0.0) for dof in structure.supports.get(node, ())) > 0.99:
            return connection
        spring = structure.springs.get(node)
        restraint = sum(getattr(spring, turn) * share for turn, share in turns.items()) if spring else 0.0
        columns = 0.0
        for other, member in structure.members.items():
            if node not in (member.start, member.end):
                continue
            if abs(self._axes[other][0] @ self._axes[name][0]) > _PARALLEL:
                columns += max(self._stiffnesses(other, node, about))
            elif self._is_propped(other, node) and (least := min(self._stiffnesses(other, node, about))):
                restraint += 1 / (0.5 / least + self._connection(other, node))
        if restraint <= 1e-9 * columns:
            return math.inf
        return max(columns / restraint + connection, _LEAST_FLEXIBILITY)

    def braced_length(self, name: str, plane: int) -> float:
        """EN 1992-1-1:2004, equation 5.15."""
        member = self._structure.members[name]
        flexibilities = (self._flexibility(name, node, plane) for node in (member.start, member.end))
        return (
            0.5 * self.clear_length(name) * math.sqrt(math.prod(2 - 0.45 / (0.45 + k) for k in flexibilities))
        )
