"""Keeping the user told while a run goes on."""

import contextlib
import gc
from collections.abc import Iterator
from pathlib import Path

from numba.core import event

from femcol.analysis.state import State
from femcol.cli.progress import ProgressBar
from femcol.cli.terminal import note, quoted
from femcol.io.writing import beside
from femcol.results.forecast import expected_steps, load_changes
from femcol.results.run import Observer
from femcol.units.formatting import figure


class _CompileNotice(event.Listener):
    """Numba runs no compiler pass for code that it finds in its cache."""

    given = False

    def on_start(self, _: event.Event) -> None:
        if not self.given:
            self.given = True
            note("Compiling the solver. This can take half a minute, and is kept for later runs.")

    def on_end(self, _: event.Event) -> None:
        return


class _ShowProgress(Observer):
    def __init__(self, bar: ProgressBar) -> None:
        self._bar = bar
        self._work: list[int] = []

    def step_accepted(self, state: State) -> None:
        if not self._bar.due:
            return
        progress, stages = state.progress, state.model.stages
        stage = stages[progress.stage]
        self._work = self._work or list(map(expected_steps, stages))
        if load_changes(stage) == self._work[progress.stage]:
            within = max(progress.age - stage.start, 0.0) / (stage.end - stage.start)
        else:
            before = (progress.stages[-1]["step"] + 1) * state.model.output.every if progress.stages else 0
            within = min(max(progress.step - before, 0) / self._work[progress.stage], 1.0)
        self._bar.update(
            (sum(self._work[: progress.stage]) + within * self._work[progress.stage]) / sum(self._work),
            f"stage {progress.stage + 1} of {len(stages)} ({stage.type}), step {progress.step},"
            f" {figure(progress.age)} days",
        )


@contextlib.contextmanager
def watching(archive: Path) -> Iterator[list[Observer]]:
    """The observers for a run into `archive`."""
    # The libraries are loaded by now and stay to the end; sweeping their objects would slow the exit.
    gc.freeze()
    with event.install_listener("numba:run_pass", _CompileNotice()):
        try:
            with ProgressBar() as bar:
                yield [_ShowProgress(bar)]
        except KeyboardInterrupt:
            if beside(archive.resolve(), "journal").exists():
                note(f"Interrupted. Carry on with: femcol resume {quoted(archive)}")
            raise
