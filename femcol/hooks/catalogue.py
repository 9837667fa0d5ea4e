"""The plugins on offer and their parameters, as plain data."""

import inspect
import typing
from collections.abc import Iterator
from typing import Any, Literal

from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from femcol.hooks.plugin import Plugin
from femcol.hooks.registry import HOOKS, Registry
from femcol.units.quantities import NUMBER, Dimension, Units


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    if typing.get_origin(annotation) not in (list, tuple, dict):
        for argument in typing.get_args(annotation):
            yield from _parts(argument)


def dimension_of(field: FieldInfo) -> Dimension:
    """What kind of quantity a parameter is; a pure number if it is no single quantity."""
    parts = (*field.metadata, *_parts(field.annotation))
    return next((part for part in parts if isinstance(part, Dimension)), NUMBER)


def _parameter(field: FieldInfo, units: Units) -> dict[str, Any]:
    dimension = dimension_of(field)
    default = None if field.is_required() else field.get_default(call_default_factory=True)
    if dimension is not NUMBER and isinstance(default, int | float):
        default /= dimension.scale(units)
    literals = (part for part in _parts(field.annotation) if typing.get_origin(part) is Literal)
    return {
        "unit": dimension.label(units),
        "required": field.is_required(),
        "default": to_jsonable_python(default, serialize_unknown=True, inf_nan_mode="strings"),
        "choices": [choice for literal in literals for choice in typing.get_args(literal)],
        "description": field.description or "",
    }


def _entry(offer: type[Plugin], registry: Registry, units: Units) -> dict[str, Any]:
    return {
        "summary": " ".join(inspect.cleandoc(offer.__doc__ or "").split("\n\n")[0].split()),
        "provider": registry.provider(offer),
        "version": offer.version,
        "parameters": {
            field.alias or name: _parameter(field, units) for name, field in offer.model_fields.items()
        },
    }


def catalogue(registry: Registry, units: Units = "SI") -> dict[str, dict[str, dict[str, Any]]]:
    """Each kind, named after its hook (`laws`, `creep_models` and so on), with its plugins by name."""
    return {
        hook.removeprefix("femcol_"): {
            name: _entry(offer, registry, units) for name, offer in registry.offered(kind).items()
        }
        for kind, hook in HOOKS.items()
    }
