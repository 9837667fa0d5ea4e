"""What lies beside an unfinished archive, in the folder ARCHIVE.journal.

`steps` is only ever appended to. `checkpoint.h5` is replaced whole, after all that it counts on is on the
disk, and says how many records of `steps` belong to it. So a kill at any moment leaves the last checkpoint
good, and whatever was written after it is dropped.
"""

import contextlib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import h5py
import numpy as np

from femcol.archive.hdf5 import DAMAGE, creating, get_json, put_json
from femcol.archive.states import read_state, write_state
from femcol.io.writing import beside, sync

if TYPE_CHECKING:
    from femcol.analysis.snapshots import Snapshot

_OWN_FILE = re.compile(r"(steps|checkpoint\.h5|stage-\d+\.h5)(\.draft)?")


class Journal:
    def __init__(self, archive: Path, run: str, record: np.dtype) -> None:
        self._archive, self._run, self.record = archive, run, record
        self.folder = beside(archive, "journal")
        self._steps, self._checkpoint = self.folder / "steps", self.folder / "checkpoint.h5"
        self.count = 0
        """Records in `steps`."""

    def _stage(self, index: int) -> Path:
        return self.folder / f"stage-{index}.h5"

    def append(self, records: np.ndarray) -> None:
        self.folder.mkdir(exist_ok=True)
        with self._steps.open("ab") as file:
            file.truncate(self.count * self.record.itemsize)
            file.write(records.view(np.uint8).data)
        self.count += len(records)

    def records(self, first: int, count: int) -> np.ndarray:
        return np.fromfile(self._steps, self.record, count, offset=first * self.record.itemsize)

    def mapped(self) -> Any:
        """All records, read only as they are touched."""
        return np.memmap(self._steps, self.record, "r", shape=self.count)

    @contextlib.contextmanager
    def _writing(self, path: Path, snapshot: "Snapshot") -> Iterator[h5py.File]:
        self.folder.mkdir(exist_ok=True)
        with creating(path, durable=True) as (file, _):
            write_state(file, snapshot)
            yield file

    def keep_stage(self, index: int, snapshot: "Snapshot") -> None:
        with self._writing(self._stage(index), snapshot):
            pass

    def stage(self, index: int) -> "Snapshot":
        with h5py.File(self._stage(index), "r", locking=False) as file:
            return read_state(file)

    def copy_stage(self, index: int, into: h5py.File, name: str) -> None:
        """File to file, as a large state would double the memory if it were read whole."""
        with h5py.File(self._stage(index), "r", locking=False) as file:
            file.copy(file, into, name)

    def keep_checkpoint(self, snapshot: "Snapshot") -> None:
        for path in (self._archive, self._steps):
            if path.exists():
                sync(path)
        with self._writing(self._checkpoint, snapshot) as file:
            put_json(file, "journal", {"run": self._run, "records": self.count})

    @contextlib.contextmanager
    def _last_checkpoint(self) -> Iterator[h5py.File]:
        with h5py.File(self._checkpoint, "r", locking=False) as file:
            mark = get_json(file, "journal")
            if (
                mark["run"] != self._run
                or self._steps.stat().st_size < mark["records"] * self.record.itemsize
            ):
                raise ValueError("the checkpoint does not belong to these files")
            yield file
            self.count = mark["records"]

    def progress(self) -> dict[str, Any] | None:
        """Go to the last checkpoint, if there is one, and say how far the run had got."""
        try:
            with self._last_checkpoint() as file:
                return dict(get_json(file, "progress"))
        except DAMAGE:
            return None

    def recover(self) -> "Snapshot | None":
        """Go to the last checkpoint. Without a sound one the run starts again, and comes to the same answer."""
        try:
            with self._last_checkpoint() as file:
                snapshot = read_state(file)
                for index in range(len(snapshot.progress["stages"])):
                    self.stage(index)
                return snapshot
        except DAMAGE:
            return None


def remove_journal(archive: Path) -> None:
    """Anything else that has been put in the folder is left alone."""
    folder = beside(archive, "journal")
    with contextlib.suppress(OSError):
        for path in sorted(folder.iterdir()):
            if _OWN_FILE.fullmatch(path.name):
                path.unlink()
        folder.rmdir()
