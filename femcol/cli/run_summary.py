"""A run's summary for the terminal: the verdict, then the stages, then the members that govern."""

from collections.abc import Iterator, Mapping
from typing import Any

from femcol.archive.reading import NO_ANSWER, UNFINISHED
from femcol.cli.terminal import table
from femcol.model.assembling import has_axial_pattern
from femcol.units.formatting import figure
from femcol.units.quantities import FORCE, LENGTH, MOMENT

_MOST_MEMBERS, _MOST_PATTERNS, _MOST_STAGES = 8, 5, 20

Entry = Mapping[str, Any]


class RunSummary:
    def __init__(self, summary: Entry, tables: Entry) -> None:
        self._summary, self._stages, self._is_column = summary, summary["stages"], "column" in tables
        self._planned, self._has_axial = tables["stages"], has_axial_pattern(tables)
        self._length, self._force, self._moment = (
            dimension.label(summary["units"]) for dimension in (LENGTH, FORCE, MOMENT)
        )

    def __str__(self) -> str:
        summary = self._summary
        count = len(summary["warnings"])
        warned = [f"Read the {'warning' if count == 1 else f'{count} warnings'} before using this."] * bool(
            count
        )
        parts = ["\n".join(filter(None, [summary["title"], *self._verdict(), *warned]))]
        if self._stages:
            parts.append(self._stage_table())
        if summary["outcome"] not in (NO_ANSWER, UNFINISHED) and not self._is_column:
            parts.append(self._member_table())
        return "\n\n".join(parts)

    def _verdict(self) -> Iterator[str]:
        summary, stages, planned = self._summary, self._stages, len(self._planned)
        if summary["outcome"] == UNFINISHED:
            progress = summary["progress"]
            reached = f", at {figure(progress['age'], 6)} days" if progress["steps"] else ""
            yield (
                f"{'RUNNING' if progress['running'] else 'INTERRUPTED'}: no result yet. {len(stages)} of {planned}"
                f" stages and {progress['steps']} steps are saved{reached}."
            )
            if not progress["running"]:
                yield "Carry on with femcol resume."
        elif summary["outcome"] == NO_ANSWER:
            yield f"NO ANSWER: the run stopped in stage {len(stages) + 1} of {planned}, and gives no capacity."
        elif not stages[-1]["complete"]:
            last = stages[-1]
            yield f"FAILED in stage {len(stages)} of {planned} ({last['type']}), before the stage was complete."
            yield f"  {self._failure(last)}, under {self._loads(last)}."
            yield "  That stage's figures are the last state before failure, not what was asked for."
        elif summary["failure"]:
            found = [(number, stage) for number, stage in enumerate(stages, 1) if stage["failure"]]
            for number, stage in found:
                which = f" in stage {number}" if len(found) > 1 or number < len(stages) else ""
                yield f"Capacity{which}: {self._loads(stage)}"
                yield f"  {self._failure(stage)}."
        else:
            yield f"Survived: carries {self._loads(stages[-1])} at {figure(stages[-1]['age'], 6)} days."

    def _unit_of(self, pattern: str) -> str:
        return self._force if self._has_axial and pattern == "axial" else ""

    def _loads(self, stage: Entry) -> str:
        acting = (
            f"{name} = {figure(factor)} {unit}"
            if (unit := self._unit_of(name))
            else f"{figure(factor)} x {name}"
            for name, factor in stage["loads"].items()
            if factor
        )
        return ", ".join(acting) or "no load"

    def _failure(self, stage: Entry) -> str:
        failure = stage["failure"]
        along = f"{figure(failure['position'])} {self._length}"
        if self._is_column:
            place = f"{along} above the base" if failure["position"] else "at the base"
        else:
            place = f"in {failure['member']}, {along} from its start"
        return f"Fails by {failure['mode']} {place}, at {figure(failure['age'], 6)} days"

    def _stage_table(self) -> str:
        stages = self._stages
        patterns = [name for name in stages[0]["loads"] if any(stage["loads"][name] for stage in stages)]
        patterns = patterns if len(patterns) <= _MOST_PATTERNS else []
        header = [
            "Stage",
            "Type",
            "Age (days)",
            *(f"{name} ({self._unit_of(name) or 'x'})" for name in patterns),
        ]
        header += [f"Moment ({self._moment})", f"Deflection ({self._length})", f"Sway ({self._length})", ""]
        rows: list[list[Any]] = [
            [
                number,
                stage["type"],
                float(stage["age"]),
                *(float(stage["loads"][name]) for name in patterns),
                *(_largest(stage["members"], key) for key in ("moment", "deflection")),
                _largest(stage["displacements"], "ux", "uz"),
                "" if not stage["failure"] else stage["failure"]["mode"] if stage["complete"] else "FAILED",
            ]
            for number, stage in enumerate(stages, 1)
        ]
        if not any(row[-2] for row in rows):
            del header[-2]
            for row in rows:
                del row[-2]
        shown = f" (the last {_MOST_STAGES})" if len(rows) > _MOST_STAGES else ""
        return f"Largest values at the end of each stage{shown}\n{table(header, rows[-_MOST_STAGES:])}"

    def _member_table(self) -> str:
        last = self._stages[-1]
        members, failed = last["members"], last["failure"]["member"] if last["failure"] else None
        title = "Members at failure" if failed else "Members at the end"
        names = list(members)
        if len(names) > _MOST_MEMBERS:
            rankings = (
                sorted(names, key=lambda name: members[name]["axial"]),
                sorted(names, key=lambda name: -members[name]["moment"]),
                sorted(names, key=lambda name: -members[name]["deflection"]),
            )
            in_turn = [name for rank in zip(*rankings, strict=True) for name in rank]
            names = list(dict.fromkeys([failed, *in_turn] if failed else in_turn))[:_MOST_MEMBERS]
            title += (
                f": the {len(names)} of {len(members)} most compressed, bent or deflected (--json has all)"
            )
        header = [
            "Member",
            f"Axial ({self._force})",
            f"Moment ({self._moment})",
            f"Deflection ({self._length})",
            "",
        ]
        keys = ("axial", "moment", "deflection")
        rows = (
            [name, *(_tidy(members[name][key]) for key in keys), "fails" if name == failed else ""]
            for name in names
        )
        return f"{title}\n{table(header, rows)}"


def _tidy(value: float) -> float:
    """Round-off is shown as zero."""
    return value if abs(value) > 1e-7 else 0.0


def _largest(entries: Mapping[str, Entry], *keys: str) -> float:
    return _tidy(max(abs(entry.get(key, 0.0)) for entry in entries.values() for key in keys))
