"""Making and running a model from Python."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from femcol.errors import InputError
from femcol.hooks.registry import Registry, registry_for
from femcol.io.text import FilePath
from femcol.model.building import build_model
from femcol.model.changes import changed
from femcol.model.model import Model
from femcol.model.reading import read_model

if TYPE_CHECKING:
    from femcol.results.result import Result

Plugins = Registry | Iterable[Any]


def load(path: FilePath, changes: Mapping[str, Any] | None = None, *, plugins: Plugins = ()) -> Model:
    """Read and check a model file.

    `changes` sets keys by their dotted paths, as in `{"column.length": 7000}`. `plugins` adds to the
    installed ones: paths of Python files, modules, or any objects with hooks.
    """
    return read_model(path, registry_for(plugins), changes or {})


def build(
    tables: Mapping[str, Any] | Model, changes: Mapping[str, Any] | None = None, *, plugins: Plugins = ()
) -> Model:
    """Check a model given as a dict laid out like the file, or make a variant of another model."""
    if isinstance(tables, Model):
        registry = registry_for(plugins or tables.registry)
        return build_model(changed(tables.source, changes or {}), registry, tables.origin)
    return build_model(changed(tables, changes or {}), registry_for(plugins))


def run(model: Model, archive: FilePath | None = None, *, force: bool = False) -> "Result":
    """Run the model's stages. A structure that fails gives a result; a solver that gives up raises.

    With `archive`, results go to that HDF5 file as the run goes. An existing file is replaced only with `force`.
    """
    if not isinstance(model, Model):
        raise InputError(f"femcol.run takes a model from femcol.load or femcol.build, not {model!r:.60}")
    if archive is None:
        from femcol.results.forecast import forewarn
        from femcol.results.run import analyse

        forewarn(model, None)
        return analyse(model)
    from femcol.archive.running import run_into

    return run_into(model, archive, force).result()


def read(archive: FilePath) -> "Result":
    """The result in an archive. Histories are read from the file as they are asked for.

    The outcome in its summary is "unfinished" or "no answer" if the run has not come to an answer.
    """
    from femcol.archive.reading import Archive

    return Archive(archive).result()


def resume(archive: FilePath, *, plugins: Plugins = ()) -> "Result":
    """Carry on a run that was stopped, from its last checkpoint. A finished one is only read."""
    from femcol.archive.running import resume_in

    resumed = resume_in(archive, registry_for(plugins))
    resumed.require_answer()
    return resumed.result()


def branch(
    archive: FilePath,
    *,
    after: int,
    stages: Sequence[Mapping[str, Any]],
    out: FilePath,
    force: bool = False,
    plugins: Plugins = (),
) -> "Result":
    """Run new `stages` into the archive `out`, from the end of stage number `after`, counted from 1."""
    from femcol.archive.reading import Archive
    from femcol.archive.running import branch_into

    return branch_into(Archive(archive), after, stages, out, force, registry_for(plugins)).result()
