"""The base of the methods that read all creep from one curve: that of the age at first loading."""

import numpy as np

from femcol.hooks import Array, Coefficient, CreepMethod, CreepState

_NOTICEABLE = 1e-7  # a change of strain below this is round-off, not load
_UNLOADED, _RESTRAINED, _LOADED = 0.0, 1.0, 2.0


class OneCurve(CreepMethod):
    """First loading is the first sudden change, or the foot of a ramp. Until then, slow stress has its own curve.

    Otherwise the slight stress of restrained shrinkage would make the concrete seem loaded from the day on
    which it began to dry, and take away much of the creep under the real load.
    """

    def start(self, fibres: int) -> CreepState:
        return {"origin": np.array([0.0, _UNLOADED]), "driver": np.zeros(fibres)}

    @staticmethod
    def origin(state: CreepState, start: float) -> float:
        """The age at first loading, for a step from `start`."""
        age, phase = state["origin"].tolist()
        return start if phase == _UNLOADED else age

    def curve(self, state: CreepState, phi: Coefficient, start: float, *ages: float) -> list[float]:
        return phi(np.array(ages), self.origin(state, start)).tolist()

    @staticmethod
    def take_in(state: CreepState, start: float, end: float, change: Array) -> bool:
        """Add `change` to the driver, and say whether the curve starts afresh with it."""
        state["driver"] += change
        phase = _LOADED if end == start else _RESTRAINED
        afresh = bool(phase > state["origin"][1] and np.abs(change).max() > _NOTICEABLE)
        if afresh:
            state["origin"][:] = start, phase
        return afresh

    def ramp_begins(self, state: CreepState, age: float) -> CreepState:
        if state["origin"][1] < _LOADED:
            state["origin"][:] = age, _LOADED
        return state

    def advance(
        self, state: CreepState, phi: Coefficient, start: float, end: float, change: Array
    ) -> CreepState:
        self.take_in(state, start, end, change)
        return state
