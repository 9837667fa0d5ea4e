"""`[frame]`: shorthand for a regular frame of bays and storeys, plane or in space."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, product
from typing import Annotated, Any, Literal, NamedTuple, TypeVar

from pydantic import BeforeValidator, Field

from femcol.errors import Key
from femcol.hooks.plugin import Table
from femcol.model.checks.plausibility import warn_of_length, warn_of_uplift
from femcol.model.keys import ONE_OR_LIST, Offset
from femcol.model.loads import NodalLoad, PatternTable, UniformLoad
from femcol.model.members import MemberTable, member_between
from femcol.model.names import SectionName
from femcol.model.problems import Problems
from femcol.model.size_limits import MOST_MEMBERS
from femcol.model.structure import NAMED_SUPPORTS, Structure
from femcol.units.quantities import Force, Length, LineLoad

Entry = TypeVar("Entry")
_MOST_SPANS = 1000


def _repeated(value: Any) -> Any:
    if not isinstance(value, dict):
        if not isinstance(value, list):
            raise ValueError("give a list of lengths, or { count = 3, length = 6000 }")
        return value
    count = value.get("count")
    if set(value) != {"count", "length"} or type(count) is not int or not 0 < count <= _MOST_SPANS:
        raise ValueError(
            f"give a length and a count from 1 to {_MOST_SPANS}, as in {{ count = 3, length = 6000 }}"
        )
    return [value["length"]] * count


class _EqualSpans(Table):
    count: int = Field(ge=1, le=_MOST_SPANS)
    length: Length


Spans = Annotated[
    tuple[Annotated[Length, Field(ge=1e-3)], ...],
    Field(min_length=1, max_length=_MOST_SPANS),
    BeforeValidator(_repeated, json_schema_input_type=list[Length] | _EqualSpans),
]
# By storey from the ground up, and within a storey by line or bay along x. One entry serves for all.
Sections = Annotated[tuple[Annotated[tuple[SectionName, ...], ONE_OR_LIST], ...], ONE_OR_LIST]
LineLoads = Annotated[tuple[LineLoad, ...], ONE_OR_LIST]
Forces = Annotated[tuple[Force, ...], ONE_OR_LIST]


class FloorLoads(Table):
    """Each is one value for every floor, or a list from the first floor to the roof."""

    beams: LineLoads = Field((0.0,), description="downwards, per length of each beam")
    beams_z: LineLoads | None = Field(None, description="on the beams along z, if not the same")
    arrangement: Literal["all", "chequerboard", "chequerboard-reversed", "odd-bays", "even-bays"] = Field(
        "all", description="which beams are loaded; a chequerboard includes the first bay of the first floor"
    )
    joints: Forces = Field((0.0,), description="downwards, on each joint")
    column_tops: Force = Field(0.0, description="downwards, on each joint of the roof only")
    lateral: Forces = Field((0.0,), description="along x, on each joint of line A")
    lateral_z: Forces | None = Field(None, description="along z, on each joint of line a")


class FrameTable(Table):
    bays: Spans = Field(description="spans along x")
    bays_z: Spans | None = Field(None, description="spans along z, which make it a space frame")
    storeys: Spans = Field(description="heights, from the ground up")
    column: Sections = Field(description="a section, or a list by storey, whose entries may be lists by line")
    beam: Sections = Field(description="a section, or a list by floor, whose entries may be lists by bay")
    beam_z: Sections | None = Field(None, description="of the beams along z, if not the same")
    braced: bool = Field(description="whether every floor is held against sway")
    base: Literal["pinned", "fixed"] = "pinned"
    bow: Offset = Field((0.0,), description="of every column, as in [column]")
    loads: dict[str, FloorLoads] = Field(default_factory=dict)


class _Joint(NamedTuple):
    level: int
    line: int
    row: int | None
    """The line along z; None in a plane frame."""

    def __str__(self) -> str:
        return f"{_letters(self.line)}{self.level}{'' if self.row is None else _letters(self.row).lower()}"


def _letters(index: int) -> str:
    """A to Z, then AA, as in a spreadsheet."""
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _pick(entries: Sequence[Entry], index: int) -> Entry:
    return entries[index if len(entries) > 1 else 0]


def expand_frame(frame: FrameTable, problems: Problems) -> Structure | None:
    if not _is_consistent(frame, problems):
        return None
    xs, ys, zs = ([0.0, *accumulate(spans or ())] for spans in (frame.bays, frame.storeys, frame.bays_z))
    rows: Sequence[int | None] = range(len(zs)) if frame.bays_z else [None]
    joints = [_Joint(level, line, row) for level, row, line in product(range(len(ys)), rows, range(len(xs)))]
    nodes, supports = {}, {}
    for joint in joints:
        level, line, row = joint
        nodes[str(joint)] = (xs[line], ys[level]) if row is None else (xs[line], ys[level], zs[row])
        # One line only is held, so that the beams can shrink freely.
        held = ("ux",) * (line == 0) + ("uz",) * (row == 0) if frame.braced else ()
        if level == 0 or held:
            supports[str(joint)] = held if level else NAMED_SUPPORTS[frame.base]
    upper = [joint for joint in joints if joint.level]
    kinds = ("column", "beam", "beam-z")
    members = sorted(_members(frame, upper), key=lambda entry: (entry[1].level, kinds.index(entry[0])))
    beams = [(kind, joint) for kind, joint, _ in members if kind != "column"]
    return Structure(
        nodes=nodes,
        supports=supports,
        members={f"{kind}-{joint}": member for kind, joint, member in members},
        loads={name: _pattern(loads, upper, beams) for name, loads in frame.loads.items()},
    )


def _members(frame: FrameTable, joints: list[_Joint]) -> Iterator[tuple[str, _Joint, MemberTable]]:
    """A column is named after its top, and a beam after its start."""
    bow = tuple(-height for height in frame.bow)
    for joint in joints:
        level, line, row = joint
        section = _pick(_pick(frame.column, level - 1), line)
        yield "column", joint, member_between(str(_Joint(level - 1, line, row)), str(joint), section, bow)
        if line < len(frame.bays):
            section = _pick(_pick(frame.beam, level - 1), line)
            yield "beam", joint, member_between(str(joint), str(_Joint(level, line + 1, row)), section)
        if row is not None and row < len(frame.bays_z or ()):
            section = _pick(_pick(frame.beam_z or frame.beam, level - 1), line)
            yield "beam-z", joint, member_between(str(joint), str(_Joint(level, line, row + 1)), section)


def _pattern(loads: FloorLoads, joints: list[_Joint], beams: list[tuple[str, _Joint]]) -> PatternTable:
    nodal, uniform = [], []
    for joint in joints:
        floor = joint.level - 1
        down = _pick(loads.joints, floor) + loads.column_tops * (joint.level == joints[-1].level)
        along_x = _pick(loads.lateral, floor) * (joint.line == 0)
        along_z = _pick(loads.lateral_z or (0.0,), floor) * (joint.row == 0)
        if down or along_x or along_z:
            nodal.append(NodalLoad(node=str(joint), fx=along_x, fy=-down, fz=along_z))
    for kind, joint in beams:
        floor, row = joint.level - 1, joint.row or 0
        bay, load = (joint.line, loads.beams) if kind == "beam" else (row, loads.beams_z or loads.beams)
        is_black, is_odd = (floor + joint.line + row) % 2 == 0, bay % 2 == 0
        loaded = {
            "all": True,
            "chequerboard": is_black,
            "chequerboard-reversed": not is_black,
            "odd-bays": is_odd,
            "even-bays": not is_odd,
        }
        if loaded[loads.arrangement] and _pick(load, floor):
            uniform.append(UniformLoad(member=f"{kind}-{joint}", wy=-_pick(load, floor)))
    return PatternTable(nodal=nodal, uniform=uniform)


def _is_consistent(frame: FrameTable, problems: Problems) -> bool:
    before = len(problems.found)
    floors, lines, rows = len(frame.storeys), len(frame.bays) + 1, len(frame.bays_z or ()) + 1
    count = floors * (3 * lines * rows - lines - rows)
    if count > MOST_MEMBERS:
        problems.add(
            ("frame",), f"has {count:,} members, over the limit of {MOST_MEMBERS:,}; model a part of it"
        )
    for name in ("bays", "bays_z", "storeys"):
        for length in dict.fromkeys(getattr(frame, name) or ()):
            warn_of_length(("frame", name), length, problems)
    for name, across, what in (
        ("column", lines, "line"),
        ("beam", lines - 1, "bay"),
        ("beam_z", lines, "line"),
    ):
        sections = getattr(frame, name)
        _check_count(("frame", name), sections, floors, "storey", problems)
        for index, entries in enumerate(sections or ()):
            _check_count(("frame", name, index), entries, across, what, problems)
    if frame.bays_z and not frame.beam_z and any(len(entries) > 1 for entries in frame.beam):
        problems.add(("frame", "beam_z"), "is needed when the beams differ from bay to bay; add it")
    spatial: dict[Key, Any] = {("frame", "beam_z"): frame.beam_z, ("frame", "bow"): any(frame.bow[1:])}
    for pattern, loads in frame.loads.items():
        key = ("frame", "loads", pattern)
        for name in ("beams", "beams_z", "joints", "lateral", "lateral_z"):
            _check_count((*key, name), getattr(loads, name), floors, "storey", problems)
        for name in ("beams", "beams_z", "joints"):
            warn_of_uplift((*key, name), min(getattr(loads, name) or (0.0,)), problems)
        warn_of_uplift((*key, "column_tops"), loads.column_tops, problems)
        spatial |= {(*key, "beams_z"): loads.beams_z, (*key, "lateral_z"): loads.lateral_z}
    for place, given in spatial.items():
        if given and not frame.bays_z:
            problems.add(place, "acts out of the plane of the frame; remove it, or add bays_z")
    return len(problems.found) == before


def _check_count(key: Key, entries: Sequence[Any] | None, count: int, what: str, problems: Problems) -> None:
    if entries is not None and len(entries) not in (1, count):
        problems.add(key, f"has {len(entries)} entries; give one for all, or {count}, one for each {what}")
