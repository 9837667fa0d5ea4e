"""How far the default settings are from finer ones, on the seeded random structures."""

import numpy as np

import femcol
from femcol.cli.terminal import table
from femcol.results.run import summarise
from tests.random_models import random_column, random_frame

FINER = {
    "newton": {"solver": "newton"},
    "96 elements": {"elements": 96},
    "100 fibres": {"fibres": 100},
    "time_tolerance 2e-5": {"time_tolerance": 2e-5},
}


def _loads(models, settings):
    ends = (summarise(femcol.build(model, {"analysis": settings}))["stages"][-1] for model in models)
    return np.array([sum(stage["loads"].values()) for stage in ends])


def main():
    # Round-off decides when a perfectly straight column buckles by creep, so those are left out.
    columns = [random_column(seed) for seed in range(1000)]
    columns = [model for model in columns if model["column"]["bow"] or model["column"].get("e_top")]
    rows = []
    for kind, models in (("columns", columns), ("frames", [random_frame(seed) for seed in range(200)])):
        default = _loads(models, {})
        for title, settings in FINER.items():
            changes = 100 * np.abs(default / _loads(models, settings) - 1)
            figures = [f"{value:.2f} %" for value in np.percentile(changes, [50, 95, 99, 100])]
            rows.append((f"{len(models)} {kind}", title, *figures))
    print(table(["Structures", "Against", "median", "95 in 100", "99 in 100", "worst"], rows))
