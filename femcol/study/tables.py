"""The top level of a study file."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from femcol.hooks.plugin import Table
from femcol.study.sampling import SamplingTable
from femcol.study.variables import VariableTable, dotted
from femcol.units.quantities import Number

Names = Annotated[list[str], BeforeValidator(lambda names: [names] if isinstance(names, str) else names)]


def _by_name(variables: Any, prefix: str = "") -> Any:
    """A bare list stands for `values`, and `column.length` may be written without its quotes."""
    if not isinstance(variables, dict):
        return variables
    found: dict[str, Any] = {}
    for name, table in variables.items():
        known = isinstance(table, dict) and (not table or table.keys() & VariableTable.model_fields.keys())
        if (
            isinstance(table, dict)
            and not known
            and all(isinstance(entry, dict | list) for entry in table.values())
        ):
            found |= _by_name(table, f"{prefix}{name}.")
        else:
            found[prefix + name] = {"values": table} if isinstance(table, list) else table
    return found


class FailureTable(Table):
    """What counts as a failure beside a collapse before the last stage is complete."""

    of: str = "capacity"
    below: Number | None = None
    above: Number | None = None

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if self.below is None and self.above is None:
            raise ValueError("give the limit, as below = ... or above = ...")
        return self


class SummaryTable(Table):
    variance: Names = Field(default_factory=list, description="results whose variance is to be analysed")
    regression: Names = Field(default_factory=list, description="results to be fitted to the variables")
    products: bool = Field(False, description="whether a regression may use squares and products")
    failure: FailureTable | None = None
    confidence: Number = Field(0.95, gt=0, lt=1, description="of the failure probability's interval")


class StudyTable(Table):
    title: str = ""
    model: dict[str, Any] = Field(description="the base model: its file, or its tables")
    analysis: bool = Field(True, description="whether each case runs the model's stages")
    critical: bool = Field(False, description="whether each case finds its critical sustained load")
    methods: Names = Field(default_factory=list, description='design methods, or "all"')
    sampling: SamplingTable = Field(default_factory=SamplingTable)
    variables: Annotated[dict[str, VariableTable], BeforeValidator(_by_name)] = Field(default_factory=dict)
    outputs: Annotated[
        dict[str, str],
        BeforeValidator(lambda paths: dict(dotted(paths)) if isinstance(paths, dict) else paths),
    ] = Field(default_factory=dict, description="more results: paths in the summary of a run")
    summary: SummaryTable = Field(default_factory=SummaryTable)
