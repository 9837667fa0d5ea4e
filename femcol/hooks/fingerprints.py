"""A digest of all that numba builds into a compiled function, so that stale machine code is never loaded.

Numba watches only the function's own file. But it also freezes every constant, record type and function that
the code names, wherever that is defined. So those are followed here, by value.
"""

import hashlib
import types
from collections.abc import Iterator
from typing import Any

import numpy as np

# Numba's own index holds its version, and these are not the user's to edit.
_LIBRARIES = ("numba", "numpy", "llvmlite", "math", "builtins", "typing")


def fingerprint(*roots: Any) -> str:
    digest, seen = hashlib.sha256(), dict[int, Any]()
    for root in roots:
        for part in _parts(root, (), seen):
            digest.update(part if isinstance(part, bytes) else part.encode())
            digest.update(b"\0")
    return digest.hexdigest()


def _parts(value: Any, names: tuple[str, ...], seen: dict[int, Any]) -> Iterator[str | bytes]:
    """`names` are the attributes that the code in hand may look up on a module or class."""
    # A compiled function and an intrinsic each wrap a plain one.
    for wrapped in ("py_func", "_defn"):
        if isinstance(inner := getattr(value, "__dict__", {}).get(wrapped), types.FunctionType):
            yield from _parts(getattr(value, "targetoptions", None), (), seen)
            value = inner
    if value is None or isinstance(value, int | float | complex | str | bytes | np.generic | np.dtype):
        yield repr(value)
    elif isinstance(value, np.ndarray):
        yield from (repr((value.dtype, value.shape)), value.tobytes())
    elif isinstance(value, tuple | list):
        yield repr((len(value), getattr(value, "_fields", None)))
        for entry in value:
            yield from _parts(entry, names, seen)
    elif isinstance(value, set | frozenset):
        yield repr(sorted(map(repr, value)))
    elif isinstance(value, dict):
        yield from _parts(list(value.items()), names, seen)
    elif isinstance(value, types.CodeType):
        yield from (value.co_code, repr(value.co_names))
        yield from _parts(value.co_consts, (), seen)
    elif isinstance(value, types.FunctionType | types.ModuleType | type):
        yield value.__name__
        home = value.__name__ if isinstance(value, types.ModuleType) else value.__module__
        if str(home).partition(".")[0] not in _LIBRARIES:
            yield from _parts_within(value, names, seen)
    else:
        yield type(value).__name__


def _parts_within(value: Any, names: tuple[str, ...], seen: dict[int, Any]) -> Iterator[str | bytes]:
    is_function = isinstance(value, types.FunctionType)
    key = id(value) if is_function else hash((id(value), names))
    if key in seen:
        return
    seen[key] = value
    if not is_function:
        yield repr(getattr(value, "_fields", None))
        yield from _parts([vars(value)[name] for name in names if name in vars(value)], names, seen)
        return
    names = tuple(dict.fromkeys(_names(value.__code__)))
    cells = [cell.cell_contents for cell in value.__closure__ or ()]
    named = [value.__globals__[name] for name in names if name in value.__globals__]
    yield from _parts([value.__code__, value.__defaults__, cells, named], names, seen)


def _names(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names(constant)
