"""Calls from compiled code back into Python. An exception cannot cross compiled code, so it waits here."""

import ctypes
from collections.abc import Callable
from typing import Any

TASK = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64, ctypes.c_void_p)


class Callback:
    """`function` at an address. If it raises, the caller gets `failed`, and `errors` the exception."""

    def __init__(self, kind: Any, function: Callable[..., int], failed: int) -> None:
        errors = self.errors = list[BaseException]()

        def guarded(*arguments: Any) -> int:
            try:
                return function(*arguments)
            except BaseException as error:
                errors.append(error)
                return failed

        self._function = kind(guarded)
        self.address = ctypes.cast(self._function, ctypes.c_void_p).value or 0
