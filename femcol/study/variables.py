"""`[variables.NAME]`: the values that a variable takes, and the keys of the model that it sets."""

import contextlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from femcol.errors import InputError
from femcol.hooks.plugin import Table
from femcol.io.spelling import suggestion
from femcol.study.distributions import Curve, quantile_function
from femcol.units.quantities import Number


def _with_factors(keys: Any) -> Any:
    if isinstance(keys, dict):
        return dict(dotted(keys))
    return dict.fromkeys(map(str, keys if isinstance(keys, list) else [keys]), 1)


def dotted(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Paths and values. TOML nests an unquoted a.b.c; a quoted "a.b" names a table to be replaced whole."""
    for key, value in table.items():
        if isinstance(value, dict) and value and "." not in key:
            yield from dotted(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


class VariableTable(Table):
    keys: Annotated[dict[str, Number], BeforeValidator(_with_factors)] | None = Field(
        None, description="what it sets: a key, a list of keys, or keys with factors; by default its own name"
    )
    unit: str = Field("", description="of its numbers, if not the model's")
    values: list[Any] | None = Field(None, min_length=1)
    levels: dict[str, Any] | None = Field(
        None, min_length=1, description="named values, or named sets of keys"
    )
    range: tuple[Number, Number] | None = None
    count: int | None = Field(None, ge=2, description="of equally spaced values in `range`")
    distribution: Literal["uniform", "normal", "lognormal", "gumbel"] | None = None
    mean: Number | None = None
    deviation: Number | None = Field(None, gt=0, description="standard deviation")
    cov: Number | None = Field(None, gt=0, description="coefficient of variation, as a fraction")

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        given = {name for name in self.model_fields_set - {"keys", "unit"} if getattr(self, name) is not None}
        if self.distribution == "uniform":
            if given != {"distribution", "range"}:
                raise ValueError("a uniform distribution takes range = [least, most] and no more")
        elif self.distribution:
            if given - {"distribution", "range"} not in ({"mean", "deviation"}, {"mean", "cov"}):
                raise ValueError("a distribution takes mean and either deviation or cov, and may take range")
            if self.cov and not self.mean:
                raise ValueError("cov means nothing about a mean of zero; give deviation")
        elif given not in (set(), {"values"}, {"levels"}, {"range"}, {"range", "count"}):
            raise ValueError("give one of values, levels, range (with or without count) and distribution")
        if self.range and self.range[0] >= self.range[1]:
            raise ValueError("write the range as [least, most]")
        if self.keys is None and not all(isinstance(level, dict) for level in (self.levels or {}).values()):
            raise ValueError("each level must be a table of the keys that it sets, unless keys is given")
        self.quantile()
        return self

    def quantile(self) -> Curve | None:
        """None unless the variable is continuous."""
        if self.distribution and self.mean is not None:
            deviation = self.deviation or abs(self.mean) * (self.cov or 0.0)
            return quantile_function(self.distribution, self.mean, deviation, self.range)
        if self.range and not self.count:
            least, most = self.range
            return lambda share: least + share * (most - least)
        return None


@dataclass(frozen=True)
class Variable:
    """Plain data, since it goes to the workers. With no keys and no levels it only labels its cases."""

    name: str
    keys: Mapping[str, float] = field(default_factory=dict)
    levels: Mapping[str, Any] = field(default_factory=dict)
    unit: str = ""

    @classmethod
    def from_table(cls, name: str, table: VariableTable) -> Self:
        keys = table.keys if table.keys is not None else {} if table.levels else {name: 1.0}
        return cls(name, keys, table.levels or {}, table.unit)

    def paths(self) -> set[str]:
        """Every key that it may set."""
        return set(self.keys) or {path for level in self.levels.values() for path, _ in dotted(level)}

    def changes(self, value: Any) -> list[tuple[str, Any]]:
        """An empty cell of a table, None, leaves the base model as it is."""
        if value is None:
            return []
        if self.levels:
            value = self._level(value)
            if not self.keys:
                return list(dotted(value))
        return [(key, self._scaled(value, factor)) for key, factor in self.keys.items()]

    def restored(self, cell: Any) -> Any:
        """The value that `as_cell` and the results' column made this cell of."""
        if not isinstance(cell, str) or cell in self.levels:
            return cell
        with contextlib.suppress(ValueError):
            value = json.loads(cell)
            if (
                isinstance(value, list | dict | bool)
                or self.levels
                or self.unit
                or set(self.keys.values()) != {1}
            ):
                return value
        return cell

    def _level(self, value: Any) -> Any:
        if isinstance(value, str) and value in self.levels:
            return self.levels[value]
        for name, level in self.levels.items():
            if as_number(name) == value:
                return level
        raise InputError(f"{self.name}: unknown level {value!r:.60}; {suggestion(value, self.levels)}")

    def _scaled(self, value: Any, factor: float) -> Any:
        if factor == 1 and not self.unit:
            return value
        if isinstance(value, list):
            return [self._scaled(entry, factor) for entry in value]
        if type(value) in (int, float):
            return f"{value * factor!r} {self.unit}" if self.unit else value * factor
        if factor != 1:
            raise InputError(f"{self.name}: a key with a factor needs a plain number, not {value!r:.60}")
        return value


def changes_for(variables: Sequence[Variable], values: Sequence[Any]) -> dict[str, Any]:
    """Whole tables are set first, so that a key inside one is not lost when the table is replaced."""
    changes = [
        pair for variable, value in zip(variables, values, strict=True) for pair in variable.changes(value)
    ]
    return dict(sorted(changes, key=lambda pair: len(pair[0])))


def as_number(name: str) -> float | str:
    """A level that is named by a number counts as that number in the results."""
    try:
        number = float(name)
    except ValueError:
        return name
    return number if abs(number) < 1e100 and "_" not in name else name


def as_cell(value: Any) -> float | str | None:
    """A value as the results hold it: a number, text, or nothing."""
    if value is None or type(value) in (float, int, str):
        return value
    return json.dumps(value, ensure_ascii=False)
