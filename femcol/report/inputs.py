"""The chapters that let a reader check a run: inputs, assumptions and versions."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import BaseModel

from femcol.model.model import Model
from femcol.report.document import Table
from femcol.report.key_units import field_dimension
from femcol.units.formatting import amount, number
from femcol.units.quantities import Units

_ALWAYS = [
    "Strengths and loads are taken as entered. The analysis applies no partial factors or margins of its own.",
    "Plane sections stay plane, and bond is perfect. Shear does not deform the members.",
    "Shear, anchorage, joints and bar buckling are not checked. Loads are static.",
    "Equilibrium is found in the deflected shape, so second-order effects are included.",
    "Ages are days since casting. In tables of forces, tension is positive.",
]


def assumptions(models: list[Model]) -> list[str]:
    """Those of every analysis, then those that follow from the models."""
    points = list(_ALWAYS)
    for found in (own := [list(_assumptions_of(model)) for model in models]):
        for point in found:
            points.append(point if all(point in other for other in own) else f"In some of the runs: {point}")
    return list(dict.fromkeys(points))


def _assumptions_of(model: Model) -> Iterator[str]:
    structure = model.structure
    if structure.spatial:
        yield "Torsion is elastic, and does not interact with bending."
    else:
        yield "The analysis is plane: the structure is taken to be restrained out of its plane."
    if not any(structure.lean) and not any(any(member.bow) for member in structure.members.values()):
        yield "The model has no initial bow or lean, and none is added."
    for name, material in model.materials.items():
        if material.traits.family == "concrete" and not material.traits.tensile_strength:
            yield f"The material {name} carries no tension."
        if material.traits.family == "concrete" and not material.creep:
            yield f"The material {name} neither creeps nor shrinks."


def _parameters(table: BaseModel, units: Units) -> list[str]:
    """Defaults included. Tables of points are left to the listing."""
    parameters = []
    for key, field in type(table).model_fields.items():
        value, dimension = getattr(table, key), field_dimension(field)
        if isinstance(value, float):
            text = amount(value, dimension, units, 6) if dimension else number(value, 6)
        elif isinstance(value, int | str):
            text = value if isinstance(value, str) else json.dumps(value)
        elif value is not None:
            text = "as listed"
        else:
            continue
        parameters.append(f"{field.alias or key} = {text}".replace(" ", "\xa0"))
    return parameters


def settings_table(model: Model, caption: str) -> Table:
    rows: list[tuple[str, str, list[BaseModel]]] = []
    for name, material in model.materials.items():
        rows.append((name, material.law.name, [material.law]))
        if creep := material.creep:
            rows.append((f"{name}, creep", creep.model.name, [creep.model, creep.options]))
            rows.append((f"{name}, method", creep.method.name, [creep.method]))
    rows += [("criterion", criterion.name, [criterion]) for criterion in model.criteria]
    rows.append(("analysis", "", [model.analysis]))
    return Table(
        ["Item", "Model", "Parameters, with defaults"],
        [
            [item, kind, ", ".join(text for table in tables for text in _parameters(table, model.units))]
            for item, kind, tables in rows
        ],
        caption,
    )


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else toml_value(name)


def toml_value(value: Any) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{_key(key)} = {toml_value(entry)}" for key, entry in value.items() if entry is not None)
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(toml_value, value))}]"
    return json.dumps(value, ensure_ascii=False, default=str).replace("\x7f", "\\u007f")


def _is_tables(value: Any) -> bool:
    return (
        isinstance(value, list | tuple) and bool(value) and all(isinstance(each, Mapping) for each in value)
    )


def toml_lines(tables: Mapping[str, Any], path: tuple[str, ...] = ()) -> list[str]:
    """A model as a file that runs again."""
    lines, nested = [], []
    for key, value in tables.items():
        name = ".".join(map(_key, (*path, key)))
        if isinstance(value, Mapping) and path not in (("members",), ("stages",)):
            inner = toml_lines(value, (*path, key))
            nested += inner if inner[:1] == [""] else ["", f"[{name}]", *inner]
        elif _is_tables(value) and not path:
            nested += [line for each in value for line in ("", f"[[{name}]]", *toml_lines(each, (key,)))]
        elif _is_tables(value):
            lines += [f"{_key(key)} = [", *(f"  {toml_value(each)}," for each in value), "]"]
        elif value is not None:
            lines.append(f"{_key(key)} = {toml_value(value)}")
    return lines + nested
