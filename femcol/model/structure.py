"""Nodes, supports, members and loads."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import core_schema

from femcol.hooks.plugin import Table
from femcol.io.spelling import suggestion
from femcol.model.checks.plausibility import warn_of_lean, warn_of_length
from femcol.model.names import MemberName, NodeName, SectionName
from femcol.model.problems import Problems
from femcol.units.quantities import Angle, Force, Length, LineLoad, Moment, Number

FREEDOMS = ("ux", "uy", "uz", "rx", "ry", "rz")
ACTIONS = ("fx", "fy", "fz", "mx", "my", "mz")
PLANE = (0, 1, 5)
SPACE = (0, 1, 2, 3, 4, 5)

NAMED_SUPPORTS = {"pinned": FREEDOMS[:3], "fixed": FREEDOMS}


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


class _OneOrList:
    """Marks a list whose only entry may be written without brackets."""

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        return core_schema.no_info_before_validator_function(_as_list, handler(source))

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> Any:
        several = handler(schema)
        return {"anyOf": [several["items"], several]}


def _held_freedoms(value: Any) -> Any:
    name = value.strip().lower() if isinstance(value, str) else None
    if name is None or name in FREEDOMS:
        return _as_list(value)
    if name not in NAMED_SUPPORTS:
        hint = (
            'list what it holds, as in ["uy"]'
            if "roll" in name
            else suggestion(name, [*NAMED_SUPPORTS, *FREEDOMS])
        )
        raise ValueError(f"unknown support {value!r:.40}; {hint}")
    return NAMED_SUPPORTS[name]


ONE_OR_LIST = _OneOrList()
Freedom = Literal["ux", "uy", "uz", "rx", "ry", "rz"]
Support = Annotated[
    tuple[Freedom, ...],
    BeforeValidator(
        _held_freedoms, json_schema_input_type=Literal["pinned", "fixed"] | Freedom | list[Freedom]
    ),
]
Coordinates = Annotated[tuple[Length, ...], Field(min_length=2, max_length=3)]
# One number for the plane of the frame, or two for both directions.
Offset = Annotated[tuple[Length, ...], Field(min_length=1, max_length=2), ONE_OR_LIST]
Lean = Annotated[tuple[Angle, ...], Field(min_length=1, max_length=2), ONE_OR_LIST]
Releases = Annotated[tuple[Literal["moment", "my", "mz", "torsion"], ...], ONE_OR_LIST]


class SpringTable(Table):
    """Stiffnesses to the ground: force per length, and moment per radian."""

    ux: LineLoad = Field(0.0, ge=0)
    uy: LineLoad = Field(0.0, ge=0)
    uz: LineLoad = Field(0.0, ge=0)
    rx: Moment = Field(0.0, ge=0)
    ry: Moment = Field(0.0, ge=0)
    rz: Moment = Field(0.0, ge=0)


class MemberTable(Table):
    start: NodeName = Field(alias="from")
    end: NodeName = Field(alias="to")
    section: SectionName
    release_from: Releases = Field((), description="what the `from` end does not carry, about local axes")
    release_to: Releases = Field((), description="what the `to` end does not carry, about local axes")
    bow: Offset = Field((0.0,), description="a half sine wave's height at mid-length: along y, or [y, z]")
    y_axis: tuple[Number, Number, Number] | None = Field(None, description="where local y points, in space")
    roll: Angle = Field(0.0, description="a further turn of the section about the member, from y towards z")


def member_between(start: str, end: str, section: str, bow: tuple[float, ...] = (0.0,)) -> MemberTable:
    return MemberTable.model_validate({"from": start, "to": end, "section": section, "bow": bow})


class NodalLoad(Table):
    node: NodeName
    fx: Force = 0.0
    fy: Force = 0.0
    fz: Force = 0.0
    mx: Moment = 0.0
    my: Moment = 0.0
    mz: Moment = 0.0


class UniformLoad(Table):
    """Per length of member, along the global axes."""

    member: MemberName
    wx: LineLoad = 0.0
    wy: LineLoad = 0.0
    wz: LineLoad = 0.0


class PatternTable(Table):
    nodal: list[NodalLoad] = Field(default_factory=list)
    uniform: list[UniformLoad] = Field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Structure:
    """The ordinary model, to which every shorthand expands."""

    nodes: Mapping[str, tuple[float, ...]]
    supports: Mapping[str, tuple[str, ...]]
    members: Mapping[str, MemberTable]
    loads: Mapping[str, PatternTable]
    springs: Mapping[str, SpringTable] = field(default_factory=dict)
    lean: tuple[float, ...] = (0.0,)
    """Each node is moved along x (and z) by this times its height."""

    @property
    def spatial(self) -> bool:
        return len(next(iter(self.nodes.values()))) == 3

    @property
    def freedoms(self) -> tuple[int, ...]:
        """The places in `FREEDOMS` of those that a node has."""
        return SPACE if self.spatial else PLANE


def check_layout(structure: Structure, problems: Problems, is_whole: bool) -> None:
    """Note what cannot be built. Unless the structure `is_whole`, its faulty entries have been left out."""
    nodes = structure.nodes
    spatial = 2 * sum(len(point) == 3 for point in nodes.values()) > len(nodes)
    odd = [name for name, point in nodes.items() if len(point) != 2 + spatial]
    for name in odd:
        problems.add(("nodes", name), "give every node [x, y], or every node [x, y, z]")
    for name, member in structure.members.items():
        _check_member(name, member, structure, problems)
    joined = {node for member in structure.members.values() for node in (member.start, member.end)}
    for name in nodes if is_whole else ():
        if name not in joined:
            problems.add(("nodes", name), "no member joins this node; remove it, or add the member")
    warn_of_lean(("lean",), structure.lean, problems)
    if not (spatial or odd):
        check_in_plane(structure, ", or give the nodes [x, y, z]", problems)


def _check_member(name: str, member: MemberTable, structure: Structure, problems: Problems) -> None:
    key, nodes = ("members", name), structure.nodes
    if member.start not in nodes or len(nodes[member.start]) != len(nodes.get(member.end, ())):
        return
    length = math.dist(nodes[member.start], nodes[member.end])
    if length < 1e-3:
        problems.add(key, f"has zero length; move node {member.start!r} or {member.end!r}")
        return
    warn_of_length(key, length, problems)
    if member.y_axis and len(nodes[member.start]) == 3:
        chord = [end - start for start, end in zip(nodes[member.start], nodes[member.end], strict=True)]
        along = sum(a * b for a, b in zip(chord, member.y_axis, strict=True)) / length
        if abs(along) >= 0.9999 * math.hypot(*member.y_axis):
            problems.add((*key, "y_axis"), "lies along the member; give a direction across it")


def check_in_plane(structure: Structure, other_cure: str, problems: Problems) -> None:
    cure = f"acts out of the plane of the frame; remove it{other_cure}"
    if any(structure.lean[1:]):
        problems.add(("lean",), cure)
    for name, member in structure.members.items():
        for key, given in (("bow", any(member.bow[1:])), ("y_axis", member.y_axis), ("roll", member.roll)):
            if given:
                problems.add(("members", name, key), cure)
    for name, pattern in structure.loads.items():
        for index, load in enumerate(pattern.nodal):
            for action in ("fz", "mx", "my"):
                if getattr(load, action):
                    problems.add(("loads", name, "nodal", index, action), cure)
        for index, spread in enumerate(pattern.uniform):
            if spread.wz:
                problems.add(("loads", name, "uniform", index, "wz"), cure)
