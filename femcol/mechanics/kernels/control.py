"""What a step prescribes, how it is predicted, and how far the answer lay from that.

Load control prescribes the load factor. Strain control prescribes the deformation of the most active section
and frees the load factor, so it can pass a peak. Both predict along the tangent solution. Time control keeps
the load, and predicts with the last time step.
"""

from typing import Any

from femcol.hooks.compiling import helper
from femcol.hooks.plugin import Array
from femcol.mechanics.kernels.layout import (
    CHANGE,
    NO_PREDICTOR,
    PREDICTOR,
    STRAIN_CONTROL,
    TIME_CONTROL,
    Records,
    Workspace,
)
from femcol.mechanics.kernels.tuning import LEAST_BENDING
from femcol.mechanics.kernels.vectors import add, assign, first_section, largest, largest_force, spread


@helper
def _controlled(iteration: Any, stations: Records, vector: Array) -> float:
    """The prescribed mix of the most active section's deformations."""
    mix, first = iteration["control"], first_section(stations, vector) + 3 * iteration["station"]
    return mix[0] * vector[first] + mix[1] * vector[first + 1] + mix[2] * vector[first + 2]


@helper
def predict(work: Workspace, control: int, size: float) -> bool:
    """Move the unknowns by `size` times the predictor. Returns whether the load factor is free."""
    iteration, predictor, stations = work.iteration[0], work.vectors[PREDICTOR], work.stations
    if control == NO_PREDICTOR:
        assign(predictor, 0.0, work.unknowns)
        predictor[-1] = 1.0
    elif control != TIME_CONTROL:
        assign(predictor, 1.0, work.tangent_solution)
    add(work.unknowns, size, predictor)
    compliance, station = largest(stations, predictor)
    iteration["station"] = station
    for row in range(3):
        rate = predictor[first_section(stations, predictor) + 3 * station + row]
        iteration["control"][row] = stations[station]["lever"][row] ** 2 * rate / max(compliance, 1e-300)
    return control == STRAIN_CONTROL and compliance > work.settings[0]["least_compliance"]


@helper
def predict_again(work: Workspace, size: float) -> None:
    assign(work.unknowns, 1.0, work.committed[: work.unknowns.size])
    add(work.unknowns, size, work.vectors[PREDICTOR])


@helper
def keep_strain(work: Workspace) -> None:
    """Add to the change so much load that it leaves the prescribed deformation alone."""
    iteration, change, rates = work.iteration[0], work.vectors[CHANGE], work.tangent_solution
    moved = _controlled(iteration, work.stations, change)
    add(change, -moved / _controlled(iteration, work.stations, rates), rates)


@helper
def path_slopes(work: Workspace) -> tuple[float, float]:
    """The tangent compliance from here on, and the load factor per unit of the deformation that led here."""
    compliance, least = largest(work.stations, work.tangent_solution)[0], work.settings[0]["least_compliance"]
    if compliance < least:
        return least, 1.0 / least
    return compliance, 1.0 / _controlled(work.iteration[0], work.stations, work.tangent_solution)


@helper
def miss(work: Workspace, control: int, size: float) -> tuple[float, float]:
    """How far the answer lies from its prediction, and the deformation to measure that by."""
    unknowns, change, stations, members = work.unknowns, work.vectors[CHANGE], work.stations, work.members
    assign(change, 1.0, unknowns)
    add(change, -1.0, work.committed[: unknowns.size])
    add(change, -size, work.vectors[PREDICTOR])
    if control != TIME_CONTROL:
        return largest(stations, change)[0], largest(stations, unknowns)[0]
    # A crack that opens at one station should not shorten the steps of a whole frame. And creep multiplies
    # a deflection however small, so a miss in bending is also measured against bending alone.
    deformation, bending = spread(members, stations, unknowns)
    missed, in_bending = spread(members, stations, change)
    # Under an imposed deformation only the forces change.
    missed = max(missed, largest_force(members, change[work.movement.size :]))
    return max(missed, 0.5 * in_bending / max(bending, LEAST_BENDING) * deformation), deformation
