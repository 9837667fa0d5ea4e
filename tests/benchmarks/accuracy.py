"""How far the default settings are from finer ones, on the seeded random structures."""

import math

import numpy as np

import femcol
from femcol.cli.terminal import table
from tests.random_frames import CONVERGED, capacity, nudged, random_structure

SEEDS = range(500)


def _variants(model):
    yield "A converged mesh", model, CONVERGED
    yield "Newton's method", model, {"analysis.solver": "newton"}
    if "dead" in model.get("loads", ()) and "column" in model["sections"]:
        yield "1 N sideways", nudged(model), {}
    if "ft" in model["materials"]["concrete"]:
        yield "No tensile strength", model, {"materials.concrete.ft": None}
    if "creep" in model["materials"]["concrete"]:
        yield "time_tolerance 2e-5", model, {"analysis.time_tolerance": 2e-5}


def _answer(model, changes):
    try:
        return capacity(model, changes)
    except femcol.NoAnswerError:
        return math.nan, None


def compared(seed):
    """For each variant: the default's excess load in percent, and whether the mode differs."""
    model = random_structure(seed)
    load, mode = _answer(model, {})
    others = {title: _answer(varied, changes) for title, varied, changes in _variants(model)}
    return {title: (100 * (load / other - 1), mode != own) for title, (other, own) in others.items()}


def tabulate(found):
    rows = []
    for title in dict.fromkeys(title for each in found for title in each):
        excess, differs = np.array([each[title] for each in found if title in each]).T
        figures = [f"{value:+.2f} %" for value in np.nanpercentile(excess, [0, 1, 50, 99, 100])]
        rows.append(
            (
                title,
                str(len(excess)),
                str(np.isnan(excess).sum()),
                *figures,
                f"{differs[~np.isnan(excess)].sum():.0f}",
            )
        )
    heads = [
        "Against",
        "Structures",
        "No answer",
        "Least",
        "1 in 100",
        "Median",
        "99 in 100",
        "Most",
        "Other mode",
    ]
    return table(heads, rows)


def main():
    print(tabulate([compared(seed) for seed in SEEDS]))
