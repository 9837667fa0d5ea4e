"""Keeping the user told while a run goes on."""

import contextlib
import gc
import shlex
from collections.abc import Iterator
from pathlib import Path

from numba.core import event

from femcol.analysis.state import State
from femcol.cli.progress import ProgressBar
from femcol.cli.terminal import note
from femcol.io.writing import beside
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

    def step_accepted(self, state: State) -> None:
        if not self._bar.due:
            return
        progress, stages = state.progress, state.model.stages
        stage = stages[progress.stage]
        within = (progress.age - stage.start) / (stage.end - stage.start) if stage.end > stage.start else 0.0
        self._bar.update(
            (progress.stage + max(within, 0.0)) / len(stages),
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
                note(f"Interrupted. Carry on with: femcol resume {shlex.quote(str(archive))}")
            raise
