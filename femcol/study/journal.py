"""The cases finished so far, in a file that is only appended to, so that a kill spoils one line at most.

The first line names the study. Each other is a checksum and a case's record in JSON.
"""

import contextlib
import json
import os
import time
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Self

import numpy as np

from femcol.io.writing import beside
from femcol.study.cases import ERROR, Record

_HEADING = b"femcol-sweep-journal 1 "
_SYNC_SECONDS = 5.0


def journal_path(out: Path) -> Path:
    return beside(out, "cases")


def journal_fingerprint(path: Path) -> str | None:
    """Of the study that a journal belongs to; None if there is none, or a kill cut its heading short."""
    if not path.exists():
        return None
    with path.open("rb") as file:
        line = file.readline(200)
    if _HEADING.startswith(line[: len(_HEADING)]) and not line.endswith(b"\n"):
        return None
    return line.removeprefix(_HEADING).strip().decode(errors="replace")


class Journal:
    """Holds 8 bytes a case in memory: where its line starts."""

    def __init__(self, path: Path, fingerprint: str, size: int, afresh: bool) -> None:
        self._starts = np.zeros(size, dtype=np.int64)
        self._synced = time.monotonic()
        self.count = self.errors = 0
        self.text_columns: set[str] = set()
        self.resumed = not afresh and journal_fingerprint(path) == fingerprint
        self._file = path.open("r+b" if self.resumed else "w+b")
        if self.resumed:
            self._end = len(self._file.readline())
            self._recover()
        else:
            self._end = self._file.write(_HEADING + fingerprint.encode() + b"\n")
            self._file.flush()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        # After a full disk the buffer holds what could not be written, and closing fails again.
        with contextlib.suppress(OSError):
            self._file.close()

    def __contains__(self, place: int) -> bool:
        return bool(self._starts[place])

    def _recover(self) -> None:
        for line in self._file:
            if not line.endswith(b"\n"):
                break
            if line[:9] == b"%08x " % zlib.crc32(line[9:-1]):
                self._note(*json.loads(line[9:]))
            self._end += len(line)
        self._file.seek(self._end)
        self._file.truncate()

    def _note(self, place: int, cells: dict[str, Any]) -> None:
        self._starts[place] = self._end
        self.count += 1
        self.errors += cells["status"] == ERROR
        self.text_columns.update([name for name, cell in cells.items() if type(cell) is str])

    def append(self, records: list[Record]) -> None:
        for record in records:
            text = json.dumps(record).encode()
            self._note(*record)
            self._end += self._file.write(b"%08x %s\n" % (zlib.crc32(text), text))
        self._file.flush()
        if time.monotonic() > self._synced + _SYNC_SECONDS:
            os.fsync(self._file.fileno())
            self._synced = time.monotonic()

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """The cells of each case, in the study's order."""
        for start in self._starts:
            self._file.seek(int(start))
            yield json.loads(self._file.readline()[9:])[1]
