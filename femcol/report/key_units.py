"""The unit of a model's key, from the type that its table declares."""

import typing
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic.fields import FieldInfo

from femcol.hooks.plugin import Plugin, Table
from femcol.hooks.registry import registry_for
from femcol.model.changes import key_parts
from femcol.report.runs import flattened
from femcol.units.formatting import unit
from femcol.units.quantities import FORCE, LENGTH, NUMBER, Dimension

if typing.TYPE_CHECKING:
    from femcol.study.results import Sweep


def field_dimension(field: FieldInfo) -> Dimension | None:
    """The first that the field's type declares, however it is nested."""
    parts = [*field.metadata, field.annotation]
    for part in parts:
        if isinstance(part, Dimension):
            return part
        parts += typing.get_args(part)
    return None


def _descendants(table: type[Table]) -> Iterator[type[Table]]:
    for child in table.__subclasses__():
        yield child
        yield from _descendants(child)


def _key_dimension(key: str, tables: Mapping[str, Any]) -> Dimension | None:
    """None unless every table that could own the key agrees."""
    parts = [part for part in key_parts(key) if not part.lstrip("-").isdigit()] or [""]
    if parts[0] == "nodes":
        return LENGTH
    if parts[:2] == ["stages", "loads"]:
        return FORCE if parts[2:] == ["axial"] and {"column", "subassemblage"} & set(tables) else NUMBER
    if parts[0] == "materials":
        registry_for()  # which imports the installed plugins
        named = [str(value).lower() for value in flattened(tables.get("materials", {})).values()]
        owners = [table for table in _descendants(Plugin) if getattr(table, "name", None) in named]
    else:
        owners = [table for table in _descendants(Table) if table.__module__.startswith("femcol.model.")]
    found = {
        field_dimension(table.model_fields[parts[-1]]) for table in owners if parts[-1] in table.model_fields
    }
    return found.pop() if len(found) == 1 else None


def column_unit(sweep: "Sweep", name: str) -> str:
    """Of a sweep's result or variable; empty if it has none, or if it is not known."""
    if name in sweep.units:
        return sweep.units[name].replace("2", "²").replace("3", "³")
    if name not in sweep.variables or sweep.columns[name].dtype.kind != "f":
        return ""
    tables, variable = sweep.study["model"], sweep.study.get("variables", {}).get(name)
    variable = variable if isinstance(variable, dict) else {}
    keys = variable.get("keys", name)
    factors = (
        flattened(keys)
        if isinstance(keys, dict)
        else dict.fromkeys(keys if isinstance(keys, list) else [keys], 1)
    )
    # A key with another factor, or a level's name, need not have the variable's own unit.
    found = {
        _key_dimension(key, tables)
        for key, factor in factors.items()
        if factor == 1 and "levels" not in variable
    }
    dimension = found.pop() if len(found) == 1 else None
    return unit(dimension, "US" if str(tables.get("units")).upper() == "US" else "SI") if dimension else ""
