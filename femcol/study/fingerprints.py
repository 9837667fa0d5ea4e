"""Telling whether stored cases belong to a study: a digest of all that can change a result."""

import hashlib
import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from femcol.hooks.plugin import is_built_in
from femcol.hooks.plugin_files import sources
from femcol.hooks.registry import HOOKS, Registry
from femcol.version import __version__

if TYPE_CHECKING:
    from femcol.study.definition import Study

# Sweeps of format 1 took in every default and every built-in plugin, used or not. These are those of its day.
_STUDY_1: dict[str, Any] = {
    **{"model": None, "analysis": True, "critical": False, "methods": []},
    **{"sampling": {}, "variables": {}, "outputs": {}},
}
_SAMPLING_1: dict[str, Any] = {
    "type": "grid",
    "cases": None,
    "seed": 0,
    "table": None,
    "sheet": None,
    "labels": [],
}
_VARIABLE_1 = {
    **{"keys": None, "unit": ""},
    **dict.fromkeys(("values", "levels", "range", "count", "distribution", "mean", "deviation", "cov")),
}
_BUILT_IN_1 = {
    "law": (
        "cp110-concrete cp110-tendon elastic-plastic kent-park linear oelhafen parabola-rectangle popovics"
        " power-strand sargin table"
    ),
    "creep model": "aci209 b3 en1992 en1992-relaxation gl2000 mc2010 mc90 measured oelhafen",
    "creep method": (
        "age-adjusted effective-modulus kelvin-chain modified-superposition rate-of-creep superposition tsacm"
    ),
    "criterion": "ceb-domains crushing deflection first-cracking first-yield rupture",
    "design method": (
        "aci318-19-a aci318-19-b aci318-19-c aci318-71-10-7 aci318-71-10-8 aci318-99 bresler cp110"
        " en1992-curvature en1992-general en1992-stiffness gu-deflection mc90-creep-eccentricity model-column"
        " oelhafen-magnifier-20 oelhafen-magnifier-4 oelhafen-magnifier-5 oelhafen-rigorous oelhafen-steps"
        " oelhafen-steps-11 oelhafen-steps-12 reference-curvatures reference-fitted reference-formulae"
        " sinusoidal-deflection sturrock"
    ),
}


def plugin_versions(registry: Registry) -> dict[str, str]:
    return {
        f"{kind.role} {name}": offer.version
        for kind in HOOKS
        for name, offer in registry.offered(kind).items()
    }


def fingerprint(study: "Study") -> str:
    """It does not change with the title or the summaries."""
    code = [text for file in _plugin_files(study) for text in sources(file).values()]
    return _digest(study, __version__, _given(study), plugin_versions(study.registry), code)


def format_1_fingerprint(study: "Study") -> str:
    """What femcol 0.1.0 made of this study."""
    tables: dict[str, Any] = _STUDY_1 | _given(study)
    tables["sampling"] = _SAMPLING_1 | tables["sampling"]
    tables["variables"] = {name: _VARIABLE_1 | given for name, given in tables["variables"].items()}
    plugins: dict[str, str] = {}
    for kind in HOOKS:
        versions = dict.fromkeys(_BUILT_IN_1.get(kind.role, "").split(), "1")
        for name, offer in study.registry.offered(kind).items():
            if not is_built_in(offer):
                versions[name] = offer.version
        plugins |= {f"{kind.role} {name}": versions[name] for name in sorted(versions)}
    return _digest(study, "0.1.0", tables, plugins, [file.read_bytes() for file in _plugin_files(study)])


def _given(study: "Study") -> dict[str, Any]:
    return study.table.model_dump(exclude={"title", "summary"}, exclude_defaults=True)


def _plugin_files(study: "Study") -> list[Path]:
    return [Path(extra) for extra in study.registry.extras if isinstance(extra, str | os.PathLike)]


def _digest(
    study: "Study", version: str, tables: dict[str, Any], plugins: dict[str, str], code: list[bytes]
) -> str:
    parts = [
        version,
        tables,
        study.rows,
        [(variable.name, variable.unit) for variable in study.job.variables],
        plugins,
        [hashlib.sha256(text).hexdigest() for text in code],
    ]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()
