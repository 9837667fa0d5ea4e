"""Sending a job and its plugins to a process that shares neither this one's memory nor its files."""

import importlib
import os
import pickle
import types
from pathlib import Path
from typing import Any

from femcol.errors import InputError
from femcol.hooks.plugin_files import sources
from femcol.hooks.registry import Registry, registry_for
from femcol.study.cases import Job
from femcol.study.fingerprints import plugin_versions
from femcol.version import __version__


def pack(job: Job, registry: Registry) -> bytes:
    """Plugin files go by their content, modules by their name, and other objects pickled."""
    try:
        from cloudpickle import dumps
    except ImportError:
        dumps = pickle.dumps
    try:
        contents = dumps((job, [_described(extra) for extra in registry.extras], plugin_versions(registry)))
    except (pickle.PickleError, TypeError, AttributeError) as error:
        raise InputError(f"a plugin cannot be sent to the workers ({error}); give it as a file") from None
    return pickle.dumps((__version__, contents))


def _described(extra: Any) -> tuple[str, Any]:
    if isinstance(extra, str | os.PathLike):
        return "file", sources(Path(extra))
    return ("module", extra.__name__) if isinstance(extra, types.ModuleType) else ("object", extra)


def unpack(payload: bytes, folder: Path) -> tuple[Job, Registry]:
    """Plugin files are written under `folder`. A worker that might give other numbers is refused."""
    version, contents = pickle.loads(payload)
    if version != __version__:
        raise InputError(f"a worker has femcol {__version__}, not {version}; install the same one everywhere")
    job, described, versions = pickle.loads(contents)
    extras = []
    for number, (kind, extra) in enumerate(described):
        if kind == "file":
            for name, text in extra.items():
                (folder / str(number) / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / str(number) / name).write_bytes(text)
            extras.append(folder / str(number) / next(iter(extra)))
        else:
            extras.append(importlib.import_module(extra) if kind == "module" else extra)
    registry = registry_for(extras)
    for name, wanted in sorted(versions.items() - plugin_versions(registry).items()):
        raise InputError(
            f"a worker lacks version {wanted} of the {name}; install the same plugins everywhere"
        )
    return job, registry
