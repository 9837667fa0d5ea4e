"""The look that all plots share. It is set on each axis, never in matplotlib's global settings."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import ScaledTranslation

from femcol.units.formatting import number, printable

INK, GREY, FAINT, ALARM = "#1d2530", "#66707c", "#dde1e6", "#b3261e"
# Told apart by most colour-blind readers; the dashes tell them apart on a grey printer.
_COLOURS = ("#1f5c99", "#d1731c", "#2a8a6e", "#8b4f9e", "#5aa5d6", "#8a6d3b", "#c4568c", "#56616d")
_DASHES = ("-", (0, (5, 1.5)), (0, (1.5, 1.2)), (0, (6, 1.5, 1.5, 1.5)), (0, (3, 3)))
SMALL, NORMAL = 7.5, 8.5
_LEGEND_LETTERS = 50  # in a row as wide as half a page
_LETTERS_AN_INCH = 18


def plain(text: str, longest: int = 60) -> str:
    """Text that matplotlib shows as it is: dollars start no formula, and an underscore hides no legend entry."""
    text = printable(text)
    if len(text) > longest:
        text = f"{text[: longest * 2 // 3]}…{text[-(longest // 3) :]}"
    return "\u200b" * text.startswith("_") + text.replace("$", r"\$")


def colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def pen(index: int) -> dict[str, Any]:
    """The line of one among several curves."""
    return {"color": colour(index), "linestyle": _DASHES[index % len(_DASHES)], "linewidth": 1.5}


def dress(axis: Axes, across: str, up: str, *, grid: bool = True) -> None:
    axis.set_xlabel(plain(across, 80), fontsize=NORMAL, color=INK)
    axis.set_ylabel(plain(up, 80), fontsize=NORMAL, color=INK)
    axis.spines[["top", "right"]].set_visible(False)
    axis.spines[["left", "bottom"]].set(color=GREY, linewidth=0.6)
    axis.tick_params(which="both", labelsize=SMALL, color=GREY, labelcolor=INK, width=0.6, length=2.5)
    for side in (axis.xaxis, axis.yaxis):
        if side.get_scale() == "linear":
            side.set_major_locator(MaxNLocator(6 if side is axis.yaxis else 5, steps=[1, 2, 5, 10]))
        side.set_major_formatter(FuncFormatter(lambda value, _: number(value, 7)))
    if grid:
        axis.grid(color=FAINT, linewidth=0.5)
        axis.set_axisbelow(True)


def heading(axis: Axes, text: str) -> None:
    axis.set_title(plain(text, 70), fontsize=NORMAL, color=INK, loc="left")


def legend(axis: Axes, *, below: bool = False, title: str = "") -> None:
    """A key to whatever has a label, inside the axis or under it."""
    labels = axis.get_legend_handles_labels()[1]
    if not labels:
        return
    look: dict[str, Any] = {"fontsize": SMALL, "labelcolor": INK, "edgecolor": "none", "borderpad": 0.3}
    if below:
        drop = ScaledTranslation(0, -0.4 * axis.axison, axis.figure.dpi_scale_trans)
        look |= {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": axis.transAxes + drop}
        widths = [len(label) + 6 for label in labels]
        inches = axis.get_position().width * axis.figure.bbox.width / axis.figure.dpi
        letters = max(_LEGEND_LETTERS, int(_LETTERS_AN_INCH * inches))
        columns = len(labels) if sum(widths) <= letters else max(letters // max(widths), 1)
        look |= {"ncols": columns, "columnspacing": 1.0}
    axis.legend(title=plain(title) or None, title_fontsize=SMALL, **look)


def tag(
    axis: Axes, point: Any, text: str, towards: Sequence[float] | Any, ink: str = INK, **look: Any
) -> None:
    """Small text beside a point, on the side that the unit vector `towards` gives."""
    across, up = (0 if abs(part) < 0.35 else 1 if part > 0 else -1 for part in towards)
    axis.annotate(
        plain(text, 40),
        tuple(point),
        (3 * across, 3 * up),
        textcoords="offset points",
        ha=("center", "left", "right")[across],
        va=("center", "bottom", "top")[up],
        bbox={"facecolor": "white", "alpha": 0.75, "edgecolor": "none", "pad": 0.2},
        **{"color": ink, "fontsize": SMALL, "zorder": 3.5, "annotation_clip": False, **look},
    )
