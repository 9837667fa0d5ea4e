"""A result as Jupyter shows it."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

from femcol.results.histories import Geometry
from femcol.results.outcome import Wording
from femcol.units.formatting import number


def _text(value: Any) -> str:
    # Notebooks typeset whatever stands between two dollar signs in one run of text.
    return escape(number(value) if isinstance(value, float) else str(value)).replace("$", "<span>$</span>")


def _row(cells: Iterable[Any], kind: str = "td") -> str:
    sides = ((cell, "left" if isinstance(cell, str) and kind == "td" else "right") for cell in cells)
    return (
        "<tr>"
        + "".join(f'<{kind} style="text-align:{side}">{_text(c)}</{kind}>' for c, side in sides)
        + "</tr>"
    )


def summary_html(summary: Mapping[str, Any], tables: Mapping[str, Any], geometry: Geometry) -> str:
    wording = Wording(summary, tables, geometry)
    outcome, (header, rows) = wording.outcome(), wording.stage_table()
    lines = [_text(summary["title"]), f"<strong>{_text(outcome.headline)}</strong>"]
    lines += [_text(f"{name}: {fact}") for name, fact in outcome.facts.items()]
    lines += [f"<em>Warning:</em> {_text(warning)}" for warning in summary["warnings"]]
    return (
        f"<div><p>{'<br>'.join(filter(None, lines))}</p><table><thead>{_row(header, 'th')}</thead>"
        f"<tbody>{''.join(map(_row, rows))}</tbody></table></div>"
    )
