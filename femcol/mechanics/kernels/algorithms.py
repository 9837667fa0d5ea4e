"""How one step is iterated.

Drysdale's secant iteration is mixed by Anderson's method, and hands over to Newton's method if it stalls.
Newton's method has a line search. It is drawn to the nearest equilibrium, stable or not.

Descent is a damped modified Newton iteration that leaves the fibres' softening out of the tangent. Being too
stiff it goes downhill in energy, and so finds where a structure that has lost its stability comes to rest.
"""

import math
from typing import Any

from femcol.hooks.compiling import helper
from femcol.mechanics.kernels import tuning
from femcol.mechanics.kernels.layout import (
    CHANGE,
    CHOSEN_SOLVER,
    DESCENT,
    LAST_CHANGE,
    NO_SOFTENING,
    SECANT_ALONE,
    SECANTS,
    TANGENTS,
    Workspace,
)
from femcol.mechanics.kernels.vectors import accelerate, add, assign, largest, product

GO_ON, START_AGAIN, STEP_BACK, GIVE_UP = range(4)


@helper
def begin(iteration: Any, algorithm: int, newton: bool) -> None:
    iteration["secant"] = algorithm == SECANT_ALONE or (algorithm == CHOSEN_SOLVER and not newton)
    iteration["count"] = iteration["halvings"] = iteration["collapsing"] = 0
    iteration["damping"] = 1.0
    iteration["first"] = iteration["before"] = iteration["last"] = math.inf


@helper
def stiffness_task(iteration: Any, algorithm: int) -> int:
    """Which moduli the iteration matrix takes."""
    return SECANTS if iteration["secant"] else TANGENTS | (NO_SOFTENING if algorithm == DESCENT else 0)


@helper
def review(iteration: Any, algorithm: int, residual: float) -> int:
    """What to do about a residual that is still too large."""
    count = iteration["count"]
    if count == 0:
        iteration["first"] = residual
    most = (tuning.NEWTON_ITERATIONS, tuning.SECANT_ALONE_ITERATIONS, tuning.DESCENT_ITERATIONS)[algorithm]
    if count >= most or iteration["collapsing"] > tuning.COLLAPSING_ITERATIONS:
        return GIVE_UP
    if algorithm == CHOSEN_SOLVER and iteration["secant"]:
        if count >= tuning.SECANT_ITERATIONS or (
            count > 2 and not residual < tuning.STALL * iteration["before"]
        ):
            iteration["secant"], iteration["count"] = False, 0
            if not residual < iteration["first"]:
                return START_AGAIN
    elif algorithm == CHOSEN_SOLVER:
        rose = count > tuning.FREE_NEWTON_ITERATIONS and not residual < iteration["last"]
        if rose and iteration["halvings"] < tuning.HALVINGS:
            iteration["halvings"] += 1
            return STEP_BACK
    iteration["before"], iteration["last"], iteration["halvings"] = iteration["last"], residual, 0
    return GO_ON


@helper
def step_back(work: Workspace) -> None:
    add(work.unknowns, -(0.5 ** work.iteration[0]["halvings"]), work.vectors[LAST_CHANGE])


@helper
def update(work: Workspace, algorithm: int, unstable: bool) -> bool:
    """Apply the change that the frame analysis found: mixed, limited or damped. False if it is no number."""
    iteration, stations = work.iteration[0], work.stations
    change, last_change = work.vectors[CHANGE], work.vectors[LAST_CHANGE]
    unmixed = tuning.SECANT_ALONE_ITERATIONS // 2 + 1 if algorithm == SECANT_ALONE else 0
    if iteration["secant"] and iteration["count"] >= unmixed:
        accelerate(stations, work.vectors, work.small, iteration["count"] - unmixed)
    move, deformation = largest(stations, change)[0], largest(stations, work.unknowns)[0]
    if not move < 1e100:
        return False
    limit = max(tuning.LEAST_STRAIN_LIMIT, deformation)
    if algorithm == DESCENT:
        # An iteration that turns back has overshot a kink of some law.
        if iteration["count"] > 0 and product(stations, change, last_change) < 0.0:
            iteration["damping"] /= 2
        else:
            iteration["damping"] = min(tuning.RELAXATION * iteration["damping"], 1.0)
        limit = iteration["damping"] * min(move, tuning.LONGEST_DESCENT)
        iteration["collapsing"] += int(unstable and move > tuning.LONGEST_DESCENT)
        iteration["collapsing"] += int(deformation > tuning.COLLAPSED)
    assign(last_change, limit / move if move > limit else 1.0, change)
    add(work.unknowns, 1.0, last_change)
    iteration["count"] += 1
    return True
