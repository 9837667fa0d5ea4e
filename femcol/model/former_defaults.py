"""`[analysis] defaults = "0.1.0"`: the defaults since corrected, with which a stored run or sweep began.

Most are ordinary keys, which are filled in here. Three are not, and look at `Creep.former` instead: drying
through the whole outline, high stress over the law's strength, and a ramp from no load that is never sustained.
"""

from collections.abc import Mapping
from typing import Any

from femcol.io.spelling import usual_spelling
from femcol.units.quantities import STRESS, Units

RELEASE = "0.1.0"

_FULL_STRENGTH = ("aci209", "b3", "en1992", "gl2000", "mc2010", "measured")
# The strength, in MPa, above which a law's defaults have changed, and what they were.
_LAWS: dict[str, tuple[float, dict[str, float]]] = {
    "parabola-rectangle": (50.0, {"eps_c": 0.002, "eps_cu": 0.0035, "n": 2.0}),
    "kent-park": (50.0, {"eps_c": 0.002}),
    "popovics": (50.0, {"eps_c": 0.002, "eps_cu": 0.0035}),
    "sargin": (98.0, {"eps_c": 0.0028, "eps_cu": 0.0028}),
}


def with_former_defaults(tables: Mapping[str, Any]) -> dict[str, Any]:
    analysis = tables.get("analysis") or {}
    return {
        **tables,
        "analysis": {**analysis, "defaults": RELEASE} if isinstance(analysis, Mapping) else analysis,
    }


def has_former_defaults(tables: Mapping[str, Any]) -> bool:
    analysis = tables.get("analysis")
    return isinstance(analysis, Mapping) and analysis.get("defaults") == RELEASE


def former_material(table: Mapping[str, Any], units: Units) -> dict[str, Any]:
    """A material's table, with the keys that ask for what were its defaults."""
    table = {**_former_law(table, units), **table}
    creep = table.get("creep")
    if isinstance(creep, Mapping) and usual_spelling(str(creep.get("model"))) in _FULL_STRENGTH:
        table["creep"] = {"sustained_strength": False, **creep}
    return table


def _former_law(table: Mapping[str, Any], units: Units) -> dict[str, float]:
    above, keys = _LAWS.get(usual_spelling(str(table.get("law"))), (0.0, {}))
    try:
        if STRESS.convert(table.get("fc"), units) <= above:
            return {}
    except ValueError:
        return {}  # the law names this fault
    # Hoops set the crushing strain, now as then.
    return {key: value for key, value in keys.items() if not (key == "eps_cu" and table.get("fyh"))}
