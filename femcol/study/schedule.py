"""A table of cases: one a row, with a variable, a key of the model or a label over each column."""

import dataclasses
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from femcol.errors import InputError
from femcol.io.spelling import suggestion
from femcol.io.tabular import plain_name, read_table
from femcol.io.text import NOT_UNICODE
from femcol.model.tables import ModelTable
from femcol.study.sampling import SamplingTable
from femcol.study.variables import Variable

Rows = list[list[Any]]

_TOTALS = ("total", "totals", "grand total", "sum")


def read_schedule(
    sampling: SamplingTable,
    declared: Mapping[str, Variable],
    base: Mapping[str, Any],
    folder: Path,
    origin: str,
) -> tuple[list[Variable], Rows, list[str]]:
    """The variable of each column, the rows, and warnings. An empty cell is None."""
    warnings = []
    if isinstance(sampling.table, str):
        sheet = read_table(folder / sampling.table, sampling.sheet)
        origin, records = sheet.origin, [record for _, record in sheet.records()]
        headings = {
            text: (sheet.name(place), sheet.unit(place)) for place, text in enumerate(sheet.header) if text
        }
        if sheet.guessed and not repr(records).isascii():
            warnings.append(f"{origin}: {NOT_UNICODE}")
    else:
        records = sampling.table or []
        headings = {heading: (heading, "") for record in records for heading in record}
    if not records:
        raise InputError(f"{origin}: sampling.table has no rows; add one for each case")
    known = {**{label: Variable(label) for label in sampling.labels}, **declared}
    variables = [_variable(text, *parts, known, base, origin) for text, parts in headings.items()]
    if len({variable.name for variable in variables}) < len(variables):
        raise InputError(f"{origin}: two columns stand for one variable; remove or rename one")
    if any(plain_name(str(cell)).rstrip(":") in _TOTALS for cell in records[-1].values()):
        raise InputError(f"{origin}: the last row looks like a total, not a case; remove it, or rename it")
    rows = [[_whole(record.get(heading)) for heading in headings] for record in records]
    setting = [place for place, variable in enumerate(variables) if variable.name not in sampling.labels]
    # A sub-heading or a footnote would otherwise pass for a column, with the base model's capacity.
    idle = [number for number, row in enumerate(rows, 1) if all(row[place] is None for place in setting)]
    if setting and idle:
        warnings.append(
            f"{origin}: {len(idle):,} of its cases give no value and so run the base model; the first is"
            f" case {idle[0]:,} of the table"
        )
    return variables, rows, warnings


def _whole(cell: Any) -> Any:
    """A spreadsheet has no integers, but a mark or a count is one."""
    return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15 else cell


def _as_in_base(path: str, base: Any) -> str:
    """A path in the letter case of the base model's keys, as far as it has them."""
    parts = []
    for part in path.split("."):
        keys = base if isinstance(base, Mapping) else {}
        part = part if part in keys else next((key for key in keys if key.lower() == part.lower()), part)
        parts.append(part)
        base = keys.get(part)
    return ".".join(parts)


def _variable(
    heading: str, name: str, unit: str, known: Mapping[str, Variable], base: Mapping[str, Any], origin: str
) -> Variable:
    by_plain_name = {plain_name(key): variable for key, variable in known.items()}
    if whole := known.get(heading) or by_plain_name.get(plain_name(heading)):
        return whole
    variable, path = known.get(name) or by_plain_name.get(plain_name(name)), _as_in_base(name, base)
    if variable is None and path.split(".")[0] in ModelTable.model_fields:
        variable = Variable(path, {path: 1.0})
    if variable is None:
        # Taken for a label, a misspelt heading would leave the base model's value in every case.
        nearest = f" ({suggestion(name, known)})" if known else ""
        raise InputError(
            f"{origin}: the column {heading!r:.60} is neither a variable{nearest} nor a key such as"
            " column.length; if it only describes the cases, list it in labels under [sampling]"
        )
    return dataclasses.replace(variable, unit=unit or variable.unit)
