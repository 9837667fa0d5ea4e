"""Warnings about magnitudes for which a slip of units is likelier than an unusual structure."""

import math
from collections.abc import Mapping

from femcol.errors import Key
from femcol.model.problems import Problems
from femcol.model.sections.section import Section
from femcol.units.quantities import LENGTH

_LENGTH = (20.0, 300_000.0)  # mm
_SLENDERNESS = 250  # length over depth
_STEEL_RATIO = (0.0008, 0.16)
_SMALLEST_OFFSET = 0.5  # mm; an offset typed in metres is less
_LARGEST_LEAN = 0.1


def shown_length(length: float, problems: Problems) -> str:
    return f"{length / LENGTH.scale(problems.units):g} {LENGTH.label(problems.units)}"


def warn_of_length(key: Key, length: float, problems: Problems) -> None:
    if not _LENGTH[0] <= length <= _LENGTH[1]:
        problems.warn(key, f"a length of {shown_length(length, problems)} is implausible; check its unit")


def warn_of_uplift(key: Key, load: float, problems: Problems) -> None:
    if load < 0:
        problems.warn(key, "is negative and so acts upwards; here a positive load acts downwards")


def warn_of_lean(key: Key, lean: tuple[float, ...], problems: Problems) -> None:
    if (size := math.hypot(*lean)) > _LARGEST_LEAN:
        problems.warn(key, f'a lean of {size:g} is implausible; it is a slope, such as 0.005 or "1/200"')


def warn_of_proportions(
    key: Key, length: float, offsets: Mapping[str, float], section: Section | None, problems: Problems
) -> None:
    """A column's length, eccentricities and bow, measured against each other and its section."""
    if section is None or not _LENGTH[0] <= length <= _LENGTH[1]:
        return
    y0, z0, y1, z1 = section.shape.bounds
    depth = max(y1 - y0, z1 - z0)
    if not depth <= length <= _SLENDERNESS * depth:
        problems.warn(
            (*key, "length"), f"{length / depth:.3g} times the section's size is implausible; check units"
        )
    largest = max(offsets.values())
    for name, size in offsets.items():
        # A tiny offset beside a real one is no slip.
        tiny = 0 < size == largest < min(_SMALLEST_OFFSET, depth / 500)
        if tiny or size > (length / 20 if name == "bow" else max(length, 20 * depth)):
            how = "small" if tiny else "large"
            problems.warn(
                (*key, name), f"{shown_length(size, problems)} is implausibly {how}; check its unit"
            )


def warn_of_bars(section: Section, problems: Problems) -> None:
    if not section.bars:
        return
    key, ratio = (
        ("sections", section.name, "bars"),
        sum(bar.area for bar in section.bars) / section.shape.area,
    )
    if not _STEEL_RATIO[0] <= ratio <= _STEEL_RATIO[1]:
        problems.warn(
            key, f"{100 * ratio:.2g} % of the section is implausible; check the unit of each bar's size"
        )
    ys, zs = [bar.y for bar in section.bars], [bar.z for bar in section.bars]
    if 0 < max(max(ys) - min(ys), max(zs) - min(zs)) < 0.02 * math.sqrt(section.shape.area):
        problems.warn(key, "the bars lie implausibly close together; check the unit of their positions")
