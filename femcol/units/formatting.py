"""Numbers and units as a reader sees them."""

import math
import re

from femcol.units.quantities import Dimension, Units

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """With spaces for control codes, which XML forbids, and for those that turn the direction of writing."""
    return _UNPRINTABLE.sub(" ", text)


def number(value: float, digits: int = 4) -> str:
    """So many significant digits, with thousands set apart and a true minus sign."""
    if not math.isfinite(value):
        return "–"
    if value and 1e-4 <= abs(value) < 1e9:
        places = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
        text = f"{value:{',' if abs(value) >= 1e4 else ''}.{places}f}".replace(",", "\u202f")
        text = text.rstrip("0").rstrip(".") if "." in text else text
    else:
        text = f"{value + 0.0:.{min(digits, 4)}g}"
    return re.sub(r"e\+?(−?)0?", r"e\1", text.replace("-", "−"))


def unit(dimension: Dimension, units: Units) -> str:
    return dimension.label(units).replace("2", "²").replace("3", "³")


def amount(value: float, dimension: Dimension, units: Units, digits: int = 4) -> str:
    """An internal value in the user's unit, with that unit."""
    return f"{number(value / dimension.scale(units), digits)}\xa0{unit(dimension, units)}".strip()
