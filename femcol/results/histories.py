"""Histories: from the raw row that each step leaves to named arrays in the model's units."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from femcol.hooks.plugin import Array
from femcol.mechanics.packing import split
from femcol.units import quantities
from femcol.units.quantities import Dimension, Units

if TYPE_CHECKING:  # reading an archive does without numba
    from femcol.analysis.state import State

Raw = dict[str, Array]


@dataclass(frozen=True)
class Quantity:
    """One history. Its first axis is the step; `axes` are the others."""

    axes: tuple[str, ...]
    dimension: Dimension
    description: str
    extract: Callable[[Raw], Array]


def _ratio(force: Array, deformation: Array, least: float) -> Array:
    return np.divide(force, deformation, out=np.full(force.shape, np.nan), where=np.abs(deformation) > least)


_ALONG = ("member", "station")
_BENDING = (*_ALONG, "plane")
_MATERIAL = ("material", *_ALONG)

HISTORIES = {
    "age": Quantity((), quantities.DAYS, "age of the structure", lambda raw: raw["age"]),
    "stage": Quantity((), quantities.NUMBER, "index of the stage, from 0", lambda raw: raw["stage"]),
    "load": Quantity(("pattern",), quantities.NUMBER, "factor on each load pattern", lambda raw: raw["load"]),
    "displacement": Quantity(
        ("node", "direction"), quantities.LENGTH, "along the global axes", lambda raw: raw["moves"]
    ),
    "rotation": Quantity(
        ("node", "about"), quantities.ANGLE, "about the global axes", lambda raw: raw["turns"]
    ),
    "reaction": Quantity(
        ("node", "direction"), quantities.FORCE, "force from supports and springs", lambda raw: raw["pushes"]
    ),
    "reaction_moment": Quantity(
        ("node", "about"), quantities.MOMENT, "moment from supports and springs", lambda raw: raw["holds"]
    ),
    "axial_force": Quantity(
        _ALONG, quantities.FORCE, "tension is positive", lambda raw: raw["force"][..., 0]
    ),
    "moment": Quantity(
        _BENDING,
        quantities.MOMENT,
        "positive if it compresses the +y (or +z) side",
        lambda raw: raw["moment"],
    ),
    "torque": Quantity(("member",), quantities.MOMENT, "about local x", lambda raw: raw["basic"][..., 5]),
    "strain": Quantity(
        _ALONG, quantities.NUMBER, "total strain on the axis", lambda raw: raw["deformation"][..., 0]
    ),
    "curvature": Quantity(
        _BENDING,
        quantities.CURVATURE,
        "total curvature, signed like the moment",
        lambda raw: raw["curvature"],
    ),
    "deflection": Quantity(
        _BENDING, quantities.LENGTH, "from the chord, along local y (or z)", lambda raw: raw["deflection"]
    ),
    "secant_EI": Quantity(
        _BENDING,
        quantities.RIGIDITY,
        "Drysdale's moment over curvature; NaN where there is no curvature",
        lambda raw: _ratio(raw["moment"], raw["curvature"], 1e-14),
    ),
    "secant_EA": Quantity(
        _ALONG,
        quantities.FORCE,
        "Drysdale's force over strain; NaN where there is no strain",
        lambda raw: _ratio(raw["force"][..., 0], raw["deformation"][..., 0], 1e-11),
    ),
    "least_strain": Quantity(
        _MATERIAL,
        quantities.NUMBER,
        "most compressive instantaneous strain",
        lambda raw: raw["extremes"][:, :, 0],
    ),
    "greatest_strain": Quantity(
        _MATERIAL,
        quantities.NUMBER,
        "most tensile instantaneous strain",
        lambda raw: raw["extremes"][:, :, 1],
    ),
    "least_stress": Quantity(
        _MATERIAL, quantities.STRESS, "most compressive stress", lambda raw: raw["extremes"][:, :, 2]
    ),
    "greatest_stress": Quantity(
        _MATERIAL, quantities.STRESS, "most tensile stress", lambda raw: raw["extremes"][:, :, 3]
    ),
}


@dataclass(frozen=True)
class Geometry:
    """What the axes of the histories run over. Lengths are in the model's units."""

    labels: Mapping[str, tuple[str, ...]]
    """The names along each axis but `station`."""
    stations: Array
    """Places along a member, from 0 to 1."""
    positions: Array
    """(node, 3), with the initial lean."""
    ends: np.ndarray
    """(member, 2): indices of nodes."""
    axes: Array
    """(member, local axis, global axis)"""


class RowFormat:
    """Takes a step's row, and turns rows into histories. It keeps no hold on the state."""

    def __init__(self, state: "State") -> None:
        self._mesh = state.mesh
        self._shapes = {
            "age": (),
            "stage": (),
            "load": (len(state.mesh.patterns),),
            **state.frame.record_shapes,
        }
        self._materials = tuple(state.frame.fibres.materials)
        self._groups = [(group.material.name, group.members) for group in state.frame.fibres.groups]
        self.units: Units = state.model.units

    @staticmethod
    def take(state: "State") -> Array:
        progress = state.progress
        return np.concatenate(([progress.age, progress.stage, *progress.factors], state.frame.record))

    def geometry(self) -> Geometry:
        mesh, spatial = self._mesh, self._mesh.planes == 2
        labels = {
            "pattern": tuple(mesh.patterns),
            "node": tuple(mesh.nodes),
            "member": mesh.member_names,
            "material": self._materials,
            "direction": ("x", "y", "z") if spatial else ("x", "y"),
            "about": ("x", "y", "z") if spatial else ("z",),
            "plane": ("y", "z") if spatial else ("y",),
        }
        positions = mesh.positions / quantities.LENGTH.scale(self.units)
        return Geometry(labels, mesh.stations["position"].copy(), positions, mesh.ends, mesh.axes)

    def histories(self, rows: Array) -> Mapping[str, Array]:
        """Each history of a (step, value) array, worked out when it is asked for."""
        raw, planes = split(rows, self._shapes), self._mesh.planes
        for name, linear, angular in (("displacement", "moves", "turns"), ("reaction", "pushes", "holds")):
            by_node = raw[name].reshape(len(rows), *self._mesh.free.shape)
            raw[linear], raw[angular] = by_node[..., : planes + 1], by_node[..., planes + 1 :]
        raw["moment"], raw["curvature"] = (
            raw["force"][..., 1 : planes + 1],
            raw["deformation"][..., 1 : planes + 1],
        )
        raw["deflection"] = raw["deflection"][..., :planes]
        present = np.full((len(self._materials), 1, len(self._mesh.members), 1), np.nan)
        for material, members in self._groups:
            present[self._materials.index(material), 0, members] = 1.0
        raw["extremes"] = raw["extremes"] * present
        return _Histories(raw, self.units)


class _Histories(Mapping[str, Array]):
    def __init__(self, raw: Raw, units: Units) -> None:
        self._raw, self._units = raw, units

    def __getitem__(self, name: str) -> Array:
        return HISTORIES[name].extract(self._raw) / HISTORIES[name].dimension.scale(self._units)

    def __iter__(self) -> Iterator[str]:
        return iter(HISTORIES)

    def __len__(self) -> int:
        return len(HISTORIES)
