"""Which steps and columns of the histories are exported, and what the columns are called."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from femcol.errors import InputError
from femcol.hooks.plugin import Array
from femcol.report.runs import Run, known
from femcol.results.histories import HISTORIES
from femcol.units.formatting import printable
from femcol.units.quantities import FORCE, LENGTH

Names = str | Iterable[str] | None

USUAL = ("displacement", "reaction", "axial_force", "moment", "deflection")
_CLOCK = ("age", "stage", "load")
_BLOCK_VALUES = 1 << 21


@dataclass(frozen=True)
class Columns:
    """Some entries of one history, by their places in a flattened step."""

    history: str
    headers: list[str]
    places: list[int]
    width: int
    """How many entries a whole step has."""

    def parts(self, most: int) -> list["Columns"]:
        cuts = (slice(first, first + most) for first in range(0, len(self.places), most))
        return [Columns(self.history, self.headers[cut], self.places[cut], self.width) for cut in cuts]


def listed(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(dict.fromkeys(names or ()))


def chosen_rows(run: Run, every: int) -> np.ndarray:
    """One row in so many, and the end of every stage."""
    if not isinstance(every, int | np.integer) or every < 1:
        raise InputError(f"every is {every!r}; give a whole number of steps, 1 or more")
    if not run.stage_rows:
        raise InputError("the run stopped before its first step, so there is nothing to export")
    return np.union1d(np.arange(0, len(run.ages), min(every, len(run.ages))), run.stage_rows)


def clock_columns(run: Run) -> list[Columns]:
    """Age, stage and loads, with which every table begins."""
    loads = [load_header(run, name) for name in run.labels["pattern"]]
    return [
        Columns(name, headers, list(range(len(headers))), len(headers))
        for name, headers in zip(_CLOCK, (["age (days)"], ["stage"], loads), strict=True)
    ]


def load_header(run: Run, pattern: str) -> str:
    return printable(f"load {pattern} ({run.unit(FORCE) if run.wording.is_force(pattern) else '-'})")


def chosen_columns(
    run: Run, histories: Names, members: Names, nodes: Names, at: Iterable[float]
) -> list[Columns]:
    wanted = {"member": listed(members), "node": listed(nodes)}
    picks = {axis: list(range(len(labels))) for axis, labels in run.labels.items()}
    for axis, names in wanted.items():
        picks[axis] = [
            run.labels[axis].index(known(axis, name, run.labels[axis])) for name in names
        ] or picks[axis]
    stations, shares = run.geometry.stations, list(at)
    if not all(0 <= share <= 1 for share in shares):
        raise InputError("give each place along a member as a share of its length, from 0 to 1")
    picks["station"] = sorted({int(np.abs(stations - share).argmin()) for share in shares or stations})
    names = [known("history", name, ("all", *HISTORIES)) for name in listed(histories)]
    if not names:
        # Whoever names only members, or only nodes, wants nothing of the other kind.
        kinds = [axis for axis in wanted if wanted[axis]] or list(wanted)
        names = [name for name in USUAL if HISTORIES[name].axes[0] in kinds]
    return [
        _columns(run, name, picks) for name in (HISTORIES if "all" in names else names) if name not in _CLOCK
    ]


def _columns(run: Run, name: str, picks: dict[str, list[int]]) -> Columns:
    axes, unit = HISTORIES[name].axes, run.unit(HISTORIES[name].dimension) or "-"
    shape = [len(run.geometry.stations if axis == "station" else run.labels[axis]) for axis in axes]
    numbers = np.arange(np.prod(shape)).reshape(shape)
    headers, places = [], []
    for indices in itertools.product(*(picks[axis] for axis in axes)):
        words = [
            f"at {run.geometry.stations[index] * run.lengths[indices[axes.index('member')]]:.8g} {run.unit(LENGTH)}"
            if axis == "station"
            else run.labels[axis][index]
            for axis, index in zip(axes, indices, strict=True)
        ]
        headers.append(printable(f"{name} {' '.join(words)} ({unit})"))
        places.append(int(numbers[indices]))
    return Columns(name, headers, places, numbers.size)


def blocks(run: Run, columns: list[Columns], rows: np.ndarray) -> Iterator[Array]:
    """The table, a few rows at a time: a long history need not fit in memory."""
    span = max(_BLOCK_VALUES // sum(each.width for each in columns), 1)
    for block in np.split(rows, np.flatnonzero(np.diff(rows // span)) + 1):
        steps, parts = slice(int(block[0]), int(block[-1]) + 1), []
        for each in columns:
            values = run.result.history(each.history, step=steps)[block - block[0]]
            # Readers count stages from 1, and have no use for a negative zero.
            parts.append(values.reshape(len(block), each.width)[:, each.places] + (each.history == "stage"))
        yield np.hstack(parts)
