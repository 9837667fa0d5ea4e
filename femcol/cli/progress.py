"""Progress, and the time left. A terminal gets a bar once the work has proved long, and a log one line at most."""

import sys
import time
from typing import Any, Self

from femcol.cli.terminal import note
from femcol.units.formatting import duration

# In seconds.
_PATIENCE, _BETWEEN_UPDATES = 0.5, 0.1
_TO_JUDGE_THE_PACE = 2.0
_TO_BE_SURE, _WORTH_A_LINE = 10.0, 600.0


class ProgressBar:
    def __init__(self) -> None:
        self._due, self._on_terminal = time.monotonic() + _PATIENCE, sys.stderr.isatty()
        self._display: Any = None
        # The pace is measured from here, as compiling or an earlier attempt may lie before.
        self._first: tuple[float, float] | None = None

    def begin_again(self) -> None:
        """The pace so far says nothing of the work to come."""
        self._first = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._display:
            self._display.stop()

    @property
    def due(self) -> bool:
        """Whether `update` would act now, for callers whose text is costly to make."""
        return time.monotonic() >= self._due

    def update(self, share: float, text: str) -> None:
        """`share` is that of the work which is done."""
        if not self.due:
            return
        now = time.monotonic()
        self._due, self._first = now + _BETWEEN_UPDATES, self._first or (now, share)
        spent, gained = now - self._first[0], share - self._first[1]
        left = spent * (1 - share) / gained if spent >= _TO_JUDGE_THE_PACE and gained > 0 else 0.0
        if left >= 1:
            text += f"; about {duration(left)} left"
        if self._on_terminal:
            self._draw(share, text)
        elif spent >= _TO_BE_SURE and left > _WORTH_A_LINE:
            note(text)
            self._due = float("inf")

    def _draw(self, share: float, text: str) -> None:
        if self._display is None:
            from rich import progress
            from rich.console import Console

            columns = progress.BarColumn(), progress.TimeElapsedColumn()
            text_column = progress.TextColumn("{task.description}", markup=False)
            self._display = progress.Progress(
                *columns, text_column, console=Console(stderr=True), transient=True, redirect_stdout=False
            )
            self._display.add_task(text, total=1.0)
            self._display.start()
        self._display.update(self._display.task_ids[0], completed=share, description=text)
