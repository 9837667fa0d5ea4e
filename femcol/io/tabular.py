"""Tables from CSV and xlsx files, as spreadsheets save them."""

import functools
import re
from collections.abc import Iterator
from dataclasses import dataclass

from femcol.errors import InputError
from femcol.io.grids import Cell, Row, text_rows, workbook_rows
from femcol.io.spelling import suggestion
from femcol.io.text import FilePath, decode, read_bytes
from femcol.units.numerals import Numeral, read_numeral
from femcol.units.quantities import NUMBER, Dimension, Units

_HEADING = re.compile(r"(.*?)\s*(?:[(（](.*)[)）]|\[(\D.*)\])", re.DOTALL)
_TIME_HEADING = re.compile(r"(?:(.*?)(?:[ _]in)?[ _/,]+)?((?:hour|day|week|month|year|yr)s?)", re.IGNORECASE)
_UNIT_CELL = re.compile(
    r"[(\[（].*[)\]）]|[-–%‰]|d|h|(?:hour|day|week|month|year)s?|microstrain|rad"
    r"|(?:[cm]?m|in|ft|[kM]?N|kips?|[kMG]?Pa|[kp]si|kg)(?:[·/-]?(?:[cm]?m|in|ft))?[23²³]?"
)
# With no other sign of which mark is decimal, the separator tells: semicolons are used where commas are.
_USUAL_MARK = {",": ".", ";": ","}


@dataclass(frozen=True, eq=False)
class Sheet:
    origin: str
    header: tuple[str, ...]
    """Empty if the table has no row of headings."""
    rows: list[Row]
    separator: str | None = None
    guessed: bool = False
    """Whether the file is not Unicode, so that its text may have been misread."""

    @property
    def width(self) -> int:
        return len(self.header) or max(len(row.cells) for row in self.rows)

    def fault(self, row: Row, column: int, message: str) -> InputError:
        heading = self.header[column] if column < len(self.header) else ""
        where = f"{heading!r:.40}" if heading else column + 1
        return InputError(f"{self.origin}: row {row.number}, column {where}: {message}")

    def column(self, name: str) -> int:
        """The place of the column with this heading, whatever its letter case and unit."""
        names = [_name_and_unit(heading)[0] for heading in self.header]
        for headings in (self.header, names):
            found = [place for place, text in enumerate(headings) if plain_name(text) == plain_name(name)]
            if len(found) > 1:
                raise InputError(
                    f"{self.origin}: {len(found)} columns are headed {name!r}; rename all but one"
                )
            if found:
                return found[0]
        cure = suggestion(name, names) if names else "add a row of headings"
        raise InputError(f"{self.origin}: no column is headed {name!r:.60}; {cure}")

    def name(self, column: int) -> str:
        """The heading without its unit."""
        return _name_and_unit(self.header[column])[0] if self.header else ""

    def unit(self, column: int) -> str:
        """What stands in brackets in the heading, as in `time (years)`, or a unit of time that ends it."""
        unit = _name_and_unit(self.header[column])[1] if self.header else ""
        return "" if unit in ("-", "–", "1") else unit

    def value(self, row: Row, column: int) -> Cell:
        """A number as a float, a quantity as text with a decimal point, and other text as it is."""
        cell = row.cells[column] if column < len(row.cells) else None
        numeral = _numeral(cell)
        if numeral is None:
            return cell
        number = self._settled(numeral, row, column) if numeral.ambiguous else min(numeral.readings.values())
        return f"{number:.15g} {numeral.unit}" if numeral.unit else number

    def records(self) -> Iterator[tuple[int, dict[str, Cell]]]:
        """Each row's number and its filled cells by heading."""
        if not self.header:
            raise InputError(f"{self.origin}: the table has no headings; name its columns in a row above it")
        for heading in filter(None, self.header):
            self.column(heading)
        for row in self.rows:
            places = [place for place, cell in enumerate(row.cells) if cell is not None]
            for place in places:
                if not self.header[place]:
                    raise self.fault(row, place, "this column has no heading; add one")
            yield row.number, {self.header[place]: self.value(row, place) for place in places}

    def numbers(self, column: int, dimension: Dimension = NUMBER, units: Units | None = None) -> list[float]:
        """A whole column in internal units. A cell's unit is its own, the heading's, or that of `units`."""
        unit, numbers = self.unit(column), []
        try:
            size = dimension.convert(f"1 {unit}", units)
        except ValueError as error:
            raise InputError(f"{self.origin}: heading {self.header[column]!r:.60}: {error}") from None
        for row in self.rows:
            value = self.value(row, column)
            if value is None:
                raise self.fault(row, column, "the cell is empty; fill it in, or remove the row")
            try:
                is_bare = isinstance(value, float)
                numbers.append(
                    dimension.convert(value, None) * size if is_bare else dimension.convert(value, units)
                )
            except ValueError as error:
                reason = str(error) if _is_number(row.cells[column]) else f"{value!r:.40} is not a number"
                raise self.fault(row, column, reason) from None
        return numbers

    @functools.cached_property
    def _marks(self) -> set[str]:
        """The decimal marks of the cells that can be read in one way only."""
        numerals = (_numeral(cell) for row in self.rows for cell in row.cells)
        return {mark for one in numerals if one and len(one.readings) == 1 for mark in one.readings}

    def _settled(self, numeral: Numeral, row: Row, column: int) -> float:
        text = str(row.cells[column])
        if len(self._marks) == 1:
            return numeral.readings[next(iter(self._marks))]
        usual = _USUAL_MARK.get(self.separator or "", ".")
        if not self._marks and usual in text:
            return numeral.readings[usual]
        small, large = sorted(numeral.readings.values(), key=abs)
        cure = f"write {large:.0f} with no thousands separator, or {small:.4f} with a fourth decimal"
        raise self.fault(row, column, f"{text!r} may be {small:g} or {large:g}; {cure}")


def read_table(path: FilePath, sheet: str | None = None) -> Sheet:
    """The table in a CSV file or on a workbook's sheet. Title rows, blank rows and `# ` comments are left out."""
    origin, data, separator, guessed = str(path), read_bytes(path), None, False
    if data.startswith(b"PK\x03\x04"):
        rows = _chosen(workbook_rows(data, origin), sheet, origin)
    else:
        text, guessed = decode(data, origin)
        rows, separator = text_rows(text, origin)
    header, rows = _header_and_body(rows)
    if not rows:
        raise InputError(f"{origin}: the table has no rows of values; is it the right file?")
    margin = min(len(row.cells) - len(_from_first_filled(row.cells)) for row in [*header, *rows])
    header, rows = ([Row(row.number, row.cells[margin:]) for row in part] for part in (header, rows))
    table = Sheet(origin, _headings(header), rows, separator, guessed)
    for row in rows if header else ():
        if len(row.cells) > len(table.header):
            cure = "; if its numbers have decimal commas, separate the cells with semicolons" * (
                separator == ","
            )
            raise InputError(f"{origin}: row {row.number} has more cells than there are headings{cure}")
    return table


def _chosen(sheets: dict[str, list[Row]], name: str | None, origin: str) -> list[Row]:
    if name is not None:
        for title, rows in sheets.items():
            if plain_name(title) == plain_name(name):
                return rows
        raise InputError(f"{origin}: there is no sheet {name!r:.60}; {suggestion(name, sheets)}")
    used = [title for title, rows in sheets.items() if rows]
    used = [title for title in used if any(map(_is_values, sheets[title]))] or used
    if len(used) > 1:
        raise InputError(
            f'{origin}: the sheets {", ".join(used)} all hold tables; name one with sheet = "..."'
        )
    return sheets[used[0]] if used else []


def _header_and_body(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """The headings, with their row of units if there is one, and all below. What stands above is a title."""
    several = any(len(row.filled) > 1 for row in rows)
    wide = (place for place, row in enumerate(rows) if len(row.filled) > several and _is_values(row))
    first = next(wide, len(rows))
    worded = [place for place in range(first) if not any(map(_is_number, rows[place].cells))]
    worded = [place for place in worded if not (place - 1 in worded and _is_units(rows[place]))]
    widest = max((len(rows[place].filled) for place in worded), default=0)
    if widest <= several:
        # No headings. A lone number above the table is a row with a cell missing, not a title.
        return [], rows[next((place for place in range(first) if _is_values(rows[place])), first) :]
    candidates = [place for place in worded if len(rows[place].filled) == widest]
    # In a table of numbers, the headings are the last words above them. Otherwise words may be values.
    only_numbers = first < len(rows) and all(map(_is_number, rows[first].filled))
    start = candidates[-1 if only_numbers else 0]
    end = start + 1 + (start + 1 < len(rows) and _is_units(rows[start + 1]))
    return rows[start:end], rows[end:]


def _headings(rows: list[Row]) -> tuple[str, ...]:
    headings = [str(cell or "") for cell in rows[0].cells] if rows else []
    for row in rows[1:]:
        for place, unit in enumerate(row.cells[: len(headings)]):
            unit = str(unit or "").strip("()[]（）")
            if unit and unit != _name_and_unit(headings[place])[1]:
                headings[place] += f" ({unit})"
    return tuple(headings)


def _from_first_filled(cells: tuple[Cell, ...]) -> tuple[Cell, ...]:
    return cells[next(place for place, cell in enumerate(cells) if cell is not None) :]


def _numeral(cell: Cell) -> Numeral | None:
    return read_numeral(cell) if isinstance(cell, str) else None


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or _numeral(cell) is not None


def _is_values(row: Row) -> bool:
    """Whether numbers lead or outnumber words, unlike in a note such as `Job, 1204`."""
    filled = row.filled
    return _is_number(filled[0]) or 2 * sum(map(_is_number, filled)) > len(filled)


def _is_units(row: Row) -> bool:
    return all(_UNIT_CELL.fullmatch(str(cell)) for cell in row.filled)


def _name_and_unit(heading: str) -> tuple[str, str]:
    match = _HEADING.fullmatch(heading[:200])
    if match:
        return match[1], re.sub(r"^in +(?=\w)", "", (match[2] or match[3] or "").strip())
    # Times in years taken for days would give a wrong answer without a word.
    match = _TIME_HEADING.fullmatch(heading[:200])
    return (match[1] or heading, match[2]) if match else (heading, "")


def plain_name(text: str) -> str:
    """The form in which headings are compared."""
    return " ".join(text.casefold().replace("_", " ").split())
