"""The cases of a sweep that are finished so far: a record in JSON for each, under the study's fingerprint."""

import json
import time
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from femcol.io.journal import PREFIX_BYTES, RecordFile
from femcol.io.locks import is_locked
from femcol.io.writing import replacing, sync
from femcol.study.cases import ERROR, Record

_KIND = "femcol-sweep-journal"
_FORMAT = 2
_SYNC_SECONDS = 5.0


def journal_path(out: Path) -> Path:
    return out.parent / f"{out.name}.cases"


def _first_line(path: Path) -> str:
    with path.open("rb") as file:
        return file.readline(200).decode(errors="replace")


def journal_fingerprint(path: Path) -> str | None:
    """Of the study that a journal belongs to; None if there is none, or a kill or a power cut took its heading."""
    line = _first_line(path).partition("\0")[0] if path.exists() else ""
    if _KIND.startswith(line[: len(_KIND)]) and not line.endswith("\n"):
        return None
    return line.split()[2] if line.startswith(_KIND) and len(line.split()) > 2 else line


def _sound_lines(path: Path) -> Iterator[bytes]:
    """Format 1 had a line for each case: a checksum in hexadecimal, and the record."""
    with path.open("rb") as file:
        yield from (line[9:-1] for line in file if line[:9] == b"%08x " % zlib.crc32(line[9:-1]))


def _is_format_1(path: Path) -> bool:
    return _first_line(path).startswith(f"{_KIND} 1 ")


def _heading(fingerprint: str, size: int) -> str:
    return f"{_KIND} {_FORMAT} {fingerprint} {size}"


def sweep_progress(out: Path) -> dict[str, Any] | None:
    """How far the sweep into `out` has got, if one is unfinished. Format 1 does not say how many cases it has."""
    path = journal_path(out)
    try:
        words = _first_line(path).split()
        if words[:1] != [_KIND]:
            return None
        records = _sound_lines(path) if _is_format_1(path) else RecordFile(path, " ".join(words)).sound()
        errors = [json.loads(record)[1]["status"] == ERROR for record in records]
    except OSError:
        return None
    cases = int(words[3]) if len(words) > 3 and words[3].isdecimal() else None
    return {"running": is_locked(out), "finished": len(errors), "cases": cases, "errors": sum(errors)}


class Journal:
    """Holds 8 bytes a case in memory: where its record starts."""

    def __init__(self, path: Path, fingerprint: str, size: int, afresh: bool) -> None:
        self._file = RecordFile(path, _heading(fingerprint, size))
        self._starts, self._end = np.zeros(size, dtype=np.int64), self._file.start
        self._synced = time.monotonic()
        self.count = self.errors = 0
        self.text_columns: set[str] = set()
        self.resumed = not afresh and journal_fingerprint(path) == fingerprint
        if self.resumed and _is_format_1(path):
            with replacing(path, durable=True, precious=False) as draft:
                RecordFile(draft, _heading(fingerprint, size)).append(self._end, _sound_lines(path))
        for text in self._file.sound() if self.resumed else ():
            self._note(json.loads(text), text)
        self._file.append(self._end, ())

    def __contains__(self, place: int) -> bool:
        return bool(self._starts[place])

    def _note(self, record: Record, text: bytes) -> None:
        place, cells = record
        self._starts[place] = self._end
        self._end += PREFIX_BYTES + len(text)
        self.count += 1
        self.errors += cells["status"] == ERROR
        self.text_columns.update([name for name, cell in cells.items() if type(cell) is str])

    def append(self, records: list[Record]) -> None:
        texts = [json.dumps(record).encode() for record in records]
        self._file.append(self._end, texts)
        for record, text in zip(records, texts, strict=True):
            self._note(record, text)
        if time.monotonic() > self._synced + _SYNC_SECONDS:
            sync(self._file.path)
            self._synced = time.monotonic()

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """The cells of each case, in the study's order."""
        return (json.loads(text)[1] for text in self._file.at(map(int, self._starts)))
