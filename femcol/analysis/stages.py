"""Running one stage."""

import math
from typing import NamedTuple

from femcol.analysis.failure import Limit, Limits
from femcol.analysis.load_control import change_load, take_load_to
from femcol.analysis.state import State
from femcol.analysis.time_control import pass_time
from femcol.analysis.time_steps import Period
from femcol.model.stages import Stage


class Ending(NamedTuple):
    limit: Limit | None
    complete: bool
    """False if the structure failed before the stage had done what it was asked."""


def run_stage(state: State, stage: Stage) -> Ending:
    """Carry on with `stage` from wherever in it the state is."""
    progress, patterns = state.progress, state.mesh.patterns
    state.limits = Limits(state.frame, state.viewer, (*state.model.criteria, *stage.criteria))
    # A run resumed at the last step of the wait has still to stop its clock.
    waiting = progress.age < stage.start or (progress.age == stage.start and progress.clock)
    if waiting and (limit := pass_time(state, Period(progress.age, stage.start))):
        return Ending(limit, False)
    if stage.type == "failure":
        return Ending(change_load(state, [stage.loads.get(name, 0.0) for name in patterns], math.inf), True)
    if stage.type == "sustain":
        limit = pass_time(state, Period(stage.start, stage.end, stage.steps, stage.spacing, stage.vary))
    else:
        held = zip(patterns, progress.factors, strict=True)
        limit = take_load_to(state, [stage.loads.get(name, factor) for name, factor in held])
    return Ending(limit, limit is None)
