"""Rows of cells before anything is made of them, and those of a CSV file."""

import csv
import io
import itertools
import math
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, Self

from femcol.errors import InputError
from femcol.io.limits import MOST_CELLS, MOST_ROWS
from femcol.units.numerals import read_numeral

Cell = str | float | bool | None


class Formatted(float):
    """A workbook's number whose format says more than its value: 007, 1.10 or 50%."""

    text: str

    def __new__(cls, value: float, text: str) -> Self:
        number = super().__new__(cls, value)
        number.text = text
        return number


UNSAVED = Formatted(math.nan, "=")
"""A formula that was saved without its value."""


class Row(NamedTuple):
    number: int
    """As the spreadsheet or the editor shows it."""
    cells: tuple[Cell, ...]
    """Up to the last one that is filled."""

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell is not None]


def text_rows(text: str, origin: str) -> tuple[list[Row], str]:
    """The rows that are not blank, and the separator."""
    declared = re.match(r'\s*"?sep=(.)"?[,;\t ]*$', text[:200], re.IGNORECASE | re.MULTILINE)
    if declared:
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    separator = declared[1] if declared else _separator(text)
    return kept_rows(_split(text, separator, origin), origin), separator


def _split(text: str, separator: str, origin: str) -> Iterator[tuple[int, list[str]]]:
    number = 1
    try:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        for cells in reader:
            yield number, cells
            number = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise InputError(
            f"{origin}: row {number}: cannot be read as CSV ({error}); check its quotes"
        ) from None


def _separator(text: str) -> str:
    """The first that cuts most rows into several cells. Commas come late, as they may be decimal marks."""
    lines = (line for line in io.StringIO(text) if line.strip(' \t\n,;"') and not line.startswith("#"))
    sample = [line[:10_000] for line in itertools.islice(lines, 200)]
    for needed in (len(sample) / 2, 0):
        for separator in "\t;|, ":
            rows = [_cut(line, separator) for line in sample]
            if separator == " ":
                rows = [row for row in rows if all(_is_bare_number(cell) for cell in row)]
            if sum(len(row) > 1 for row in rows) > needed:
                return separator
    return ","


def _cut(line: str, separator: str) -> list[str]:
    return next(csv.reader([line.strip(" \n")], delimiter=separator, skipinitialspace=True), [])


def _is_bare_number(text: str) -> bool:
    numeral = read_numeral(text)
    return numeral is not None and not numeral.unit


def kept_rows(rows: Iterable[tuple[int, Iterable[Any]]], origin: str) -> list[Row]:
    """Numbered rows of values, without those that are blank or comments."""
    kept, count = [], 0
    for number, values in rows:
        cells = [_cell(value) for value in values]
        count += len(cells) or 1
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            kept.append(Row(number, tuple(cells)))
        if len(kept) > MOST_ROWS or count > MOST_CELLS:
            raise InputError(
                f"{origin}: the table is over the limit of {MOST_ROWS:,} rows or {MOST_CELLS:,} cells; thin it out"
            )
    return _without_comments(kept)


def _without_comments(rows: list[Row]) -> list[Row]:
    kept = [row for row in rows if not _is_comment(row.cells[0])]
    # Scripts often write the headings as a comment, and these may give the units.
    if kept and all(isinstance(cell, str) and _is_bare_number(cell) for cell in kept[0].cells):
        above = [row for row in rows[: rows.index(kept[0])] if len(row.cells) == len(kept[0].cells) > 1]
        for number, (first, *rest) in above[-1:]:
            kept.insert(0, Row(number, (str(first).lstrip("# "), *rest)))
    return kept


def _is_comment(cell: Cell) -> bool:
    # Not "#N/A" or "####", which are a spreadsheet's errors, nor a label such as "#3".
    return isinstance(cell, str) and (cell == "#" or cell.startswith(("# ", "## ", "```")))


def _cell(value: Any) -> Cell:
    if value is None or isinstance(value, bool | float):
        return value
    if isinstance(value, int) and abs(value) < 1e100:
        return float(value)
    return str(value).replace("\u200b", "").replace("\ufeff", "").strip() or None
