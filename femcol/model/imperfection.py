"""`imperfection`: a buckling mode as the structure's stress-free shape."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from pydantic import Field

from femcol.hooks.plugin import Table
from femcol.model.checks.plausibility import warn_of_bow
from femcol.model.problems import Problems
from femcol.model.stage_loads import load_cases
from femcol.model.stages import Stage, resolve_loads
from femcol.model.structure import Structure
from femcol.units.quantities import Length

MOST_MODES = 50


class ImperfectionTable(Table):
    """An elastic buckling mode as the stress-free shape."""

    mode: int = Field(1, ge=1, le=MOST_MODES, description="its number in `femcol buckling`")
    amplitude: Length = Field(description="the mode's greatest movement; a minus turns it round")
    loads: dict[str, Any] = Field(
        default_factory=dict, description="under which it buckles; those that the stages lead to if left out"
    )


class Imperfection(NamedTuple):
    mode: int
    amplitude: float
    loads: Mapping[str, float]


def resolve_imperfection(
    table: ImperfectionTable,
    structure: Structure,
    stages: Sequence[Stage],
    has_axial: bool,
    problems: Problems,
) -> Imperfection:
    key = ("imperfection", "loads")
    for name in table.loads:
        problems.known((*key, name), "load pattern", name, structure.loads)
    loads = resolve_loads(key, table.loads, has_axial, problems) or load_cases(stages, structure.loads)[-1]
    places = zip(*structure.nodes.values(), strict=True)
    size = max(max(along) - min(along) for along in places)
    warn_of_bow(("imperfection", "amplitude"), (table.amplitude,), size, problems)
    return Imperfection(table.mode, table.amplitude, loads)
