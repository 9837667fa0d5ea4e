"""One step to equilibrium, by Drysdale's stiffness iteration or another linearisation. Each iteration:

1. From each section's deformation e, find the fibre stresses, the section forces S and the stiffness D.
2. Stop if the forces balance.
3. Analyse the elastic frame with second-order effects; a secant element has the mean D of its two ends.
4. Update each e with its own section's D.

What is prescribed is in `control`, how to iterate in `algorithms`, and when to stop in `convergence`. A step
that stalls is for the caller to cut.
"""

from femcol.hooks.compiling import helper, kernel
from femcol.mechanics.kernels import algorithms
from femcol.mechanics.kernels.assembly import analyse_frame, balance_frame
from femcol.mechanics.kernels.control import keep_strain, miss, path_slopes, predict, predict_again
from femcol.mechanics.kernels.convergence import relative_residual
from femcol.mechanics.kernels.fibres import determine_state
from femcol.mechanics.kernels.layout import DONE, EXTREMES, FORCES, HALTED, STALLED, TANGENTS, Workspace


@helper
def _iterate(work: Workspace, algorithm: int, size: float, free_load: bool) -> tuple[int, int]:
    """Returns a status, and the number of unstable modes of the true tangent at the answer."""
    iteration = work.iteration[0]
    algorithms.begin(iteration, algorithm, work.settings[0]["newton"])
    while True:
        found = algorithms.stiffness_task(iteration, algorithm)
        status = determine_state(work, FORCES | found)
        if status != DONE:
            return status, 0
        balance_frame(work)
        residual = relative_residual(work)
        converged = residual < work.settings[0]["tolerance"]
        action = algorithms.GO_ON if converged else algorithms.review(iteration, algorithm, residual)
        if action == algorithms.GIVE_UP:
            return STALLED, 0
        if action == algorithms.START_AGAIN:
            predict_again(work, size)
            continue
        if action == algorithms.STEP_BACK:
            algorithms.step_back(work)
            continue
        needed = TANGENTS if converged else algorithms.stiffness_task(iteration, algorithm)
        tasks = (needed if needed != found else 0) | (EXTREMES if converged else 0)
        status = determine_state(work, tasks) if tasks else DONE
        if status != DONE:
            return status, 0
        negatives = analyse_frame(
            work, iteration["secant"] and not converged, (converged or free_load, not converged)
        )
        if negatives < 0:
            return HALTED, 0
        if converged:
            return DONE, negatives
        if free_load:
            keep_strain(work)
        if not algorithms.update(work, algorithm, negatives > 0):
            return STALLED, 0


@kernel
def solve_step(
    work: Workspace, control: int, algorithm: int, size: float
) -> tuple[int, int, float, float, float, float, float]:
    """Predict a step of `size` from the trial state, and iterate. Returns a status, and the fields of `Attempt`."""
    status, negatives = _iterate(work, algorithm, size, predict(work, control, size))
    if status != DONE:
        return status, 0, 0.0, 0.0, 0.0, 0.0, 0.0
    compliance, slope = path_slopes(work)
    correction, deformation = miss(work, control, size)
    return DONE, negatives, work.unknowns[-1], compliance, slope, correction, deformation
