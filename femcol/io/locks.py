"""One writer at a time, by a lock file beside what is written."""

import contextlib
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from femcol.errors import InputError
from femcol.io.writing import beside, remove, writing_to

_LOCK_ATTEMPTS, _LOCK_PAUSE = 10, 0.02  # seconds; `is_locked` holds the lock for a moment
_held: set[int] = set()


def _disown() -> None:
    """A forked worker would share its parent's locks, and keep them after the parent was killed."""
    while _held:
        os.close(_held.pop())


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown)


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


def _release(lock: Path, descriptor: int) -> None:
    """The file goes while it is still locked, or it might be the next writer's by then."""
    try:
        lock.unlink()
    except OSError:
        # Windows removes no file that is open, which protects the next writer just as well.
        os.close(descriptor)
        remove(lock)
    else:
        os.close(descriptor)


@contextlib.contextmanager
def exclusive(path: Path) -> Iterator[None]:
    """Be the only writer of `path`, or raise `InputError`."""
    lock = beside(Path(os.path.realpath(path)), "lock")
    with writing_to(path):
        descriptor = _acquire(lock)
    if descriptor is None:
        raise InputError(f"{path}: another run is writing to it; wait for that run, or choose another name")
    _held.add(descriptor)
    try:
        yield
    finally:
        if descriptor in _held:
            _held.remove(descriptor)
            _release(lock, descriptor)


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
