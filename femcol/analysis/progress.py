"""Where a run has got to, as plain data, so that it can be carried on after any accepted step."""

from dataclasses import dataclass, field
from typing import Any

from femcol.analysis.bracket import Point


@dataclass
class LoadStep:
    """A change of load that is under way: the loads are `base` plus the load factor times `rates`."""

    base: list[float]
    rates: list[float]
    lower: Point
    """The last state that holds."""
    step: float
    """The next step to try, as a strain."""
    upper: Point | None = None
    """A state that has failed, `distance` further on."""
    distance: float = 0.0


@dataclass
class Clock:
    """Where a period of time stepping has got to."""

    origin: float
    """The age of the last sudden change of load, from which steps grow."""
    step: float
    """The next step to try, in days."""
    last_advance: float = 0.0
    """How far creep and shrinkage went in the step that the predictor holds; zero if there is none."""
    planned: int = 0
    """How many of the stage's own `steps` are done."""
    rescues: int = 0
    """How many steps needed more than cutting, as when concrete cracks."""


@dataclass
class Progress:
    """The part of the state that is not arrays."""

    age: float
    factors: list[float]
    step: int = 0
    stage: int = 0
    loaded_at: float | None = None
    """The age at which load first acted."""
    clock: Clock | None = None
    load_step: LoadStep | None = None
    stages: list[dict[str, Any]] = field(default_factory=list)
    """The summaries of the stages that have ended."""
    warnings: list[str] = field(default_factory=list)
