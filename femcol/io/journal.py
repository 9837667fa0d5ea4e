"""A file of records that is only appended to, so that a kill or a power cut spoils none that were on the disk.

It starts with a line that says whose it is. Each record is its CRC-32, its length and its bytes; the first two are
32-bit and little-endian. The checksum takes in the heading and the length, so neither zeros nor the remains of
another journal pass for a record. The journal ends before the first record that is not sound.
"""

import io
import struct
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from femcol.errors import FemcolError

_PREFIX = struct.Struct("<II")
PREFIX_BYTES = _PREFIX.size
_BUFFER_BYTES = 1 << 16

Bytes = bytes | memoryview


class RecordFile:
    """No file is held open between calls, as Windows would bar others from it."""

    def __init__(self, path: Path, heading: str) -> None:
        self.path, self._heading = path, f"{heading}\n".encode()
        self._seed = zlib.crc32(self._heading)
        self.start = len(self._heading)
        """Where the first record begins."""

    def _checksum(self, record: Bytes) -> int:
        return zlib.crc32(record, self._seed ^ len(record))

    def append(self, end: int, records: Iterable[Bytes]) -> int:
        """Write after the record that ends at `end`, in place of anything beyond it. Returns the new end."""
        with self.path.open("ab", _BUFFER_BYTES) as file:
            if end == self.start:
                file.truncate(0)
                file.write(self._heading)
            elif file.tell() != end:
                file.truncate(end)
            for record in records:
                end += file.write(_PREFIX.pack(self._checksum(record), len(record))) + file.write(record)
        return end

    def _next(self, file: io.BufferedReader, size: int) -> bytes | None:
        prefix = file.read(PREFIX_BYTES)
        checksum, length = _PREFIX.unpack(prefix) if len(prefix) == PREFIX_BYTES else (0, 0)
        if not 0 < length <= size:
            return None
        record = file.read(length)
        return record if len(record) == length and self._checksum(record) == checksum else None

    def sound(self) -> Iterator[bytes]:
        """The records in order, up to the first that is not."""
        if not self.path.exists():
            return
        size = self.path.stat().st_size
        with self.path.open("rb") as file:
            if file.read(self.start) == self._heading:
                while record := self._next(file, size):
                    yield record

    def at(self, starts: Iterable[int]) -> Iterator[bytes]:
        """The records that begin at these places, which were sound when they were last seen."""
        size = self.path.stat().st_size
        with self.path.open("rb") as file:
            for start in starts:
                file.seek(start)
                if not (record := self._next(file, size)):
                    raise FemcolError(
                        f"{self.path}: this journal has been damaged since it was written; check the disk, and"
                        " carry on the run or sweep to redo what is lost"
                    )
                yield record
