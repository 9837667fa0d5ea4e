"""A collapse for the terminal: its curve in characters, its events and its hinges."""

import numpy as np

from femcol.cli.terminal import table
from femcol.results.collapse_wording import Collapse
from femcol.units.formatting import figure

_WIDTH, _HEIGHT, _MOST_ROWS = 64, 12, 12


def collapse_text(collapse: Collapse) -> str:
    tables = (f"{caption}\n{table(header, rows)}" for header, rows, caption in collapse.tables(_MOST_ROWS))
    return "\n\n".join([_curve(collapse), *tables])


def _cells(values: np.ndarray, count: int) -> np.ndarray:
    """Scaled so that zero and all of them lie from 0 to `count` - 1."""
    low, high = min(values.min(), 0.0), max(values.max(), 0.0)
    return (values - low) / (high - low or 1.0) * (count - 1)


def _curve(collapse: Collapse) -> str:
    loads, moves = collapse.loads, collapse.moves
    points = np.c_[_cells(loads, _HEIGHT), _cells(moves, _WIDTH)]
    cells = np.linspace(points[:-1], points[1:], _WIDTH).round().astype(int).reshape(-1, 2)
    grid = np.full((_HEIGHT, _WIDTH), " ")
    grid[cells[:, 0], cells[:, 1]] = "."
    grid[tuple(points[collapse.peak].round().astype(int))] = "X"
    labels = [figure(min(loads.min(), 0.0)), *[""] * (_HEIGHT - 2), figure(max(loads.max(), 0.0))]
    margin = 2 + max(map(len, labels))
    lines = [f"{label:>{margin}} |{''.join(row)}".rstrip() for label, row in zip(labels, grid, strict=True)]
    return "\n".join(
        [
            f"{collapse.up} in stage {collapse.index + 1}; X is the greatest load",
            *reversed(lines),
            f"{'':{margin}} +{'-' * _WIDTH}",
            f"{'':{margin}}  0{collapse.across:^{_WIDTH - 11}}{figure(round(moves.max(), 6)):>10}",
        ]
    )
