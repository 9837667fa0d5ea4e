"""The readings of a creep test, from a CSV file or a workbook."""

import math
from dataclasses import dataclass

import numpy as np

from femcol.errors import InputError
from femcol.hooks.plugin import Array
from femcol.io.tabular import Sheet, plain_name, read_table
from femcol.io.text import FilePath
from femcol.units.quantities import DAYS

_HEADINGS = {
    "duration": ("duration", "time under load", "time", "days"),
    "age": ("age",),
    "phi": ("phi", "creep coefficient", "φ"),
    "strain": ("strain", "total strain"),
    "shrinkage": ("shrinkage", "shrinkage strain"),
}
_MICRO = ("microstrain", "microstrains", "με", "ue", "μm/m", "um/m", "1e-6", "10^-6", "10-6")
_STRAIN_UNITS = {"": 1.0, "mm/mm": 1.0, "in/in": 1.0, "%": 1e-2, "‰": 1e-3, "mm/m": 1e-3}
_STRAIN_UNITS |= dict.fromkeys(_MICRO, 1e-6)


@dataclass(frozen=True)
class Series:
    ages: Array
    values: Array


@dataclass(frozen=True)
class CompanionTest:
    loaded_at: float
    phi: Series
    """Creep over the elastic strain at loading."""
    shrinkage: Series
    zeroed_at: float | None
    """The age from which shrinkage is counted, if its first reading is zero."""


def _find(sheet: Sheet, quantity: str) -> int | None:
    names = {heading.partition("(")[0].partition("[")[0].strip() for heading in sheet.header}
    plain = {plain_name(name): name for name in names}
    return next((sheet.column(plain[name]) for name in _HEADINGS[quantity] if name in plain), None)


def _readings(sheet: Sheet, quantity: str) -> Array:
    """A column with shortening positive, and NaN where there is no reading."""
    column = _find(sheet, quantity)
    values = np.full(len(sheet.rows), np.nan)
    if column is None:
        return values
    scale = _STRAIN_UNITS.get(sheet.unit(column).casefold())
    if scale is None:
        raise sheet.fault(sheet.rows[0], column, "unknown unit; use (microstrain), (mm/m), (%) or none")
    for place, row in enumerate(sheet.rows):
        value = sheet.value(row, column)
        if value is None:
            continue
        if not isinstance(value, float) or not math.isfinite(value):
            raise sheet.fault(row, column, f"{value!r:.40} is not a number; correct it or empty the cell")
        if quantity == "shrinkage" and abs(value * scale) > 0.01:
            raise sheet.fault(
                row, column, "too large for a strain; add its unit to the heading: (microstrain)"
            )
        if quantity == "phi" and abs(value * scale) > 50:
            raise sheet.fault(
                row, column, "too large for a creep coefficient; head a column of strains `strain`"
            )
        values[place] = value * scale
    return -values if np.nansum(values) < 0 else values


def _ages(sheet: Sheet, loaded_at: float) -> Array:
    column, start = _find(sheet, "duration"), loaded_at
    if column is None:
        column, start = _find(sheet, "age"), 0.0
    if column is None:
        raise InputError(f"{sheet.origin}: no column of time; head one `duration` (days under load) or `age`")
    ages = start + np.array(sheet.numbers(column, DAYS))
    for place in np.flatnonzero(np.diff(ages, prepend=0.0) <= 0)[:1]:
        raise sheet.fault(sheet.rows[place], column, "time must increase from row to row, from casting on")
    return ages


def _phi_from_strains(sheet: Sheet, ages: Array, loaded_at: float, shrinkage: Array) -> Array:
    strain = _readings(sheet, "strain")
    read, dried = np.flatnonzero(~np.isnan(strain)), ~np.isnan(shrinkage)
    if not read.size:
        return strain
    first = read[0]
    if not math.isclose(ages[first], loaded_at) or strain[first] <= 0:
        raise InputError(
            f"{sheet.origin}: the first strain must be the elastic one, just after loading at {loaded_at:g} days;"
            " add that row, or give the right age at loading"
        )
    if dried.any():
        if strain[first] > 0.01:
            raise InputError(f"{sheet.origin}: the strains are too large; add their unit to the heading")
        free = np.interp(ages, ages[dried], shrinkage[dried])
        strain = strain - (free - free[first])
    return strain / strain[first] - 1


def read_companion_test(path: FilePath, loaded_at: float, sheet_name: str | None = None) -> CompanionTest:
    sheet = read_table(path, sheet_name)
    ages, shrinkage = _ages(sheet, loaded_at), _readings(sheet, "shrinkage")
    phi = _readings(sheet, "phi")
    if np.isnan(phi).all():
        phi = _phi_from_strains(sheet, ages, loaded_at, shrinkage)
    for place in np.flatnonzero((ages <= loaded_at) & (np.abs(phi) > 0))[:1]:
        raise InputError(
            f"{sheet.origin}: row {sheet.rows[place].number} has creep before or at loading, at {loaded_at:g} days;"
            " leave the elastic strain out of phi, or give the right age at loading"
        )
    crept, dried = ~np.isnan(phi) & (ages > loaded_at), ~np.isnan(shrinkage)
    if crept.sum() < 2 or not (phi[crept] > 0).any():
        raise InputError(
            f"{sheet.origin}: needs two or more readings of creep, in a column `phi` or `strain`"
        )
    zeroed_at = float(ages[dried][0]) if dried.any() and shrinkage[dried][0] == 0 else None
    dried &= (ages > (zeroed_at or 0.0)) & bool(np.nansum(shrinkage))
    return CompanionTest(
        loaded_at, Series(ages[crept], phi[crept]), Series(ages[dried], shrinkage[dried]), zeroed_at
    )
