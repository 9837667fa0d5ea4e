"""Files that survive a kill: one writer at a time, and replacement that is all or nothing."""

import contextlib
import errno
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from femcol.errors import FemcolError, InputError

_LOCK_ATTEMPTS, _LOCK_PAUSE = 10, 0.02  # seconds; `is_locked` holds the lock for a moment
_NO_ROOM = (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)


class DiskFullError(FemcolError):
    """There is no room to write. What was written before is intact."""


def beside(path: Path, suffix: str) -> Path:
    return path.with_name(f"{path.name}.{suffix}")


@contextlib.contextmanager
def writing_to(path: Path) -> Iterator[None]:
    """Turn the system's refusals into errors that name `path`."""
    try:
        yield
    except OSError as error:
        if error.errno in _NO_ROOM:
            raise DiskFullError(f"{path}: there is no room to write ({error.strerror}); make room") from None
        reason = error.strerror or error
        raise InputError(
            f"{path}: cannot write here ({reason}); check the folder or choose another"
        ) from None


def _take(descriptor: int) -> bool:
    """The system drops this lock when its process ends, however it ends."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


def _acquire(lock: Path) -> int | None:
    for _ in range(_LOCK_ATTEMPTS):
        descriptor = os.open(lock, os.O_RDWR | os.O_CREAT, 0o666)
        # The last holder may have removed the file since it was opened, and a lock on that one bars nobody.
        with contextlib.suppress(FileNotFoundError):
            if _take(descriptor) and os.path.samestat(os.fstat(descriptor), lock.stat()):
                return descriptor
        os.close(descriptor)
        time.sleep(_LOCK_PAUSE)
    return None


@contextlib.contextmanager
def exclusive(path: Path) -> Iterator[None]:
    """Be the only writer of `path`, or raise `InputError`."""
    lock = beside(Path(os.path.realpath(path)), "lock")
    with writing_to(path):
        descriptor = _acquire(lock)
    if descriptor is None:
        raise InputError(f"{path}: another run is writing to it; wait for that run, or choose another name")
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            lock.unlink()
        os.close(descriptor)


def is_locked(path: Path) -> bool:
    """Whether a living process is writing `path`."""
    try:
        descriptor = os.open(beside(Path(os.path.realpath(path)), "lock"), os.O_RDONLY)
    except OSError:
        return False
    try:
        return not _take(descriptor)
    finally:
        os.close(descriptor)


def sync(path: Path) -> None:
    """Wait until a file, or a folder's list of files, would survive a power cut."""
    if sys.platform == "win32" and path.is_dir():
        return
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


@contextlib.contextmanager
def replacing(path: Path, durable: bool = True) -> Iterator[Path]:
    """Give a name to write to, which becomes `path` if the block ends well. Hold `exclusive` meanwhile.

    Without `durable` the result survives a kill, but perhaps not a power cut.
    """
    draft = beside(path, "draft")
    try:
        yield draft
        if durable:
            sync(draft)
        os.replace(draft, path)
        if durable:
            sync(path.parent)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
