"""A run's summary for the terminal: the outcome, the stages, any collapse, and the members that govern."""

import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

from femcol.archive.reading import Archive
from femcol.cli.collapse_text import collapse_text
from femcol.cli.terminal import table
from femcol.results.collapse_wording import collapses
from femcol.results.outcome import Outcome, Wording, compression_of

_MOST_MEMBERS, _MOST_STAGES, _WIDEST_LOAD = 8, 20, 50

Entry = Mapping[str, Any]


def run_text(archive: Archive) -> str:
    summary = archive.summary
    wording = Wording(summary, archive.tables, archive.geometry, plain=True)
    outcome = wording.outcome()
    parts = ["\n".join(filter(None, _opening(summary, outcome)))]
    if summary["stages"]:
        parts.append(_stages(wording))
    parts += map(collapse_text, collapses(wording, summary))
    if outcome.kind != "unfinished" and "column" not in archive.tables:
        parts.append(_members(wording, summary["stages"][-1]))
    return "\n\n".join(parts)


def _opening(summary: Entry, outcome: Outcome) -> Iterator[str]:
    yield summary["title"]
    # A terminal has no red frame for a run that did not give what was asked.
    yield outcome.headline.upper() if outcome.kind in ("failed", "unfinished") else outcome.headline
    yield from (f"  {name}: {fact}" for name, fact in outcome.facts.items())
    if outcome.kind == "failed":
        yield "  That stage's figures are the last state before failure, not what was asked for."
    if count := len(summary["warnings"]):
        yield f"Read the {'warning' if count == 1 else f'{count} warnings'} before using this."


def _stages(wording: Wording) -> str:
    header, rows = wording.stage_table()
    load = header.index("Load")
    for row in rows:
        row[load] = textwrap.shorten(row[load], _WIDEST_LOAD, placeholder=" ...")
    header = [heading.replace(" (", "\n(") for heading in header]
    shown = f" (the last {_MOST_STAGES})" if len(rows) > _MOST_STAGES else ""
    return f"Largest values at the end of each stage{shown}\n{table(header, rows[-_MOST_STAGES:])}"


def _members(wording: Wording, last: Entry) -> str:
    members, failed = last["members"], last["failure"]["member"] if last["failure"] else None
    title = "Members at failure" if failed else "Members at the end"
    names = list(members)
    if len(names) > _MOST_MEMBERS:
        rankings = (
            sorted(names, key=lambda name: -compression_of(members[name])),
            sorted(names, key=lambda name: -members[name]["moment"]),
            sorted(names, key=lambda name: -members[name]["deflection"]),
        )
        in_turn = [name for rank in zip(*rankings, strict=True) for name in rank]
        names = list(dict.fromkeys([failed, *in_turn] if failed else in_turn))[:_MOST_MEMBERS]
        title += f": the {len(names)} of {len(members)} most compressed, bent or deflected (--json has all)"
    header, rows = wording.member_table(names)
    marked = ([*row, "fails" if row[0] == failed else ""] for row in rows)
    return f"{title}\n{table([*header, ''], marked)}"
