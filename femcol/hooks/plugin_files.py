"""A plugin given as a Python file, with the modules beside it that it imports."""

import ast
import functools
import importlib
import importlib.machinery
import sys
import types
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from femcol.errors import InputError, PluginError
from femcol.hooks.plugin import FAULTS, described

FILE_MODULE = "femcol_plugin_file_"
"""How the name of a module that was loaded from a file begins."""


def sources(path: Path) -> dict[str, bytes]:
    """The file, and then what it imports from its folder, directly or not, by their paths from that folder."""
    found: dict[str, bytes] = {}
    waiting = [path]
    while waiting:
        file = waiting.pop(0)
        if (name := file.relative_to(path.parent).as_posix()) in found:
            continue
        try:
            found[name] = file.read_bytes()
        except OSError as error:
            raise InputError(
                f"{file}: cannot read this plugin file ({error.strerror}); check the path"
            ) from None
        for module in _imported(found[name]):
            if (path.parent / module / "__init__.py").is_file():
                waiting += sorted((path.parent / module).rglob("*.py"))
            elif (path.parent / f"{module}.py").is_file():
                waiting.append(path.parent / f"{module}.py")
    return found


@functools.lru_cache(maxsize=64)
def _imported(text: bytes) -> list[str]:
    def names() -> Iterator[str]:
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                yield node.module

    try:
        packages = {name.partition(".")[0] for name in names()}
    except (SyntaxError, ValueError):
        return []  # running the file says what is wrong with it
    return sorted(packages - sys.stdlib_module_names - {"femcol", "femcol_plugins"})


class _Neighbours:
    """Finds the modules that plugin files import. On `sys.path`, their folders could shadow any other."""

    def __init__(self) -> None:
        self._folders: dict[str, str] = {}

    def offer(self, names: set[str], folder: Path) -> None:
        # An earlier plugin may have had a module of the same name, or this one before it was edited.
        stale = names & self._folders.keys()
        for loaded in [name for name in sys.modules if name.partition(".")[0] in stale]:
            del sys.modules[loaded]
        self._folders |= dict.fromkeys(names - sys.modules.keys(), str(folder))
        if names and self not in sys.meta_path:
            sys.meta_path.insert(0, self)
        importlib.invalidate_caches()

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> Any:
        folder = self._folders.get(name)
        return importlib.machinery.PathFinder.find_spec(name, [folder]) if folder else None


_NEIGHBOURS = _Neighbours()


def load_file(path: Path) -> types.ModuleType:
    """The file as a module. It is run again only if it, or a module beside it, has changed."""
    found = sources(path)
    return _module(path.parent.resolve() / path.name, tuple(found.items()))


@functools.cache
def _module(path: Path, files: tuple[tuple[str, bytes], ...]) -> types.ModuleType:
    module = types.ModuleType(f"{FILE_MODULE}{zlib.crc32(b''.join(text for _, text in files)):08x}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    if beside := {name.partition("/")[0].removesuffix(".py") for name, _ in files[1:]}:
        _NEIGHBOURS.offer(beside, path.parent)
    try:
        exec(compile(files[0][1], path, "exec"), module.__dict__)
    except FAULTS as error:
        raise PluginError(f"the plugin {path.name} {described(error, path)}") from error
    return module
