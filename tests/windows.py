"""What Windows does with a file that is open, imitated on any system."""

import contextlib
import errno
import os
from pathlib import Path
from unittest import mock

from femcol.io import writing


@contextlib.contextmanager
def held(is_open):
    """A file for which `is_open(path)` can be neither renamed, replaced nor removed. No time passes in waiting."""

    def refusing(action):
        def guarded(*paths, **options):
            if any(os.path.exists(path) and is_open(Path(path)) for path in paths):
                error = PermissionError(errno.EACCES, "Access is denied")
                error.winerror = 5 if len(paths) > 1 else 32
                raise error
            return action(*paths, **options)

        return guarded

    with (
        mock.patch("os.replace", refusing(os.replace)),
        mock.patch("os.unlink", refusing(os.unlink)),
        mock.patch.object(writing, "_PAUSES", [0.0] * len(writing._PAUSES)),
    ):
        yield


def open_in_this_process(path):
    for descriptor in range(3, 256):
        with contextlib.suppress(OSError):
            if os.path.samestat(os.fstat(descriptor), path.stat()):
                return True
    return False
