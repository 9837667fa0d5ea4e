"""A measured creep curve, and optionally a measured shrinkage curve.

Between readings the curve is a monotone cubic in the logarithm of time. Before the first it falls to zero as
a power of time. After the last it keeps its final slope against that logarithm, since creep does not stop when
a test does. Other ages at loading take ACI 209's factor, and strength and modulus age as in ACI 209.
"""

import functools
import math
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import ClassVar

import numpy as np
from pydantic import ValidationInfo, field_validator

from femcol.hooks import Array, Days, Field, Number
from femcol_plugins.creep.aci209 import hardening
from femcol_plugins.creep.concrete import ConcreteCreep, check_shrinkage, shrinkage_doubts

Curve = tuple[tuple[Days, Number], ...]


@functools.lru_cache(maxsize=32)
def _through(curve: Curve) -> Callable[[Array], Array]:
    from scipy.interpolate import PchipInterpolator

    times, values = np.array([row for row in curve if row[0] > 0]).T
    logs, values = np.log(times), np.maximum.accumulate(values)
    between = PchipInterpolator(logs, values)
    # Over the last doubling of the time at least, so that the scatter of two close readings does not set it.
    back = max(min(logs[-2], logs[-1] - math.log(2)), logs[0])
    slope = (values[-1] - between(back)) / (logs[-1] - back)
    power = np.clip(between(logs[0], 1) / values[0], 0.3, 1.0) if values[0] else 1.0

    def value_at(time: Array) -> Array:
        log = np.log(np.maximum(time, 1e-300))
        start = np.minimum(time / times[0], 1.0) ** power
        return start * between(np.clip(log, logs[0], logs[-1])) + slope * np.maximum(log - logs[-1], 0.0)

    return value_at


class Measured(ConcreteCreep):
    """A measured creep curve, carried on in the logarithm of time."""

    name = "measured"
    refers_to = "loading"
    fitted: ClassVar[Mapping[str, float]] = {}

    curve: Curve = Field(description="[days under load, creep over the elastic strain at loading]")
    loaded_at: Days = Field(28.0, gt=0, description="the age at which the specimen was loaded")
    shrinkage_curve: Curve | None = Field(None, description="[days since `drying_from`, shrinkage]")

    @field_validator("curve", "shrinkage_curve")
    @classmethod
    def _is_a_curve(cls, curve: Curve, info: ValidationInfo) -> Curve:
        if sum(time > 0 for time, _ in curve) < 2:
            raise ValueError("needs at least two readings after time 0")
        if curve[0][0] < 0 or any(later[0] <= earlier[0] for earlier, later in pairwise(curve)):
            raise ValueError("time runs backwards or stands still; list the readings in order, from 0 on")
        if curve[0][0] == 0 and curve[0][1] != 0:
            raise ValueError("must be 0 at time 0; leave the elastic strain out")
        values = [value for _, value in curve]
        if info.field_name == "shrinkage_curve":
            check_shrinkage(max(values))
        if min(values) < 0 or max(values) > 50:
            raise ValueError("takes plain numbers from 0 to 50, neither microstrain nor negative ones")
        return curve

    def predicts(self) -> bool:
        return False

    def used_keys(self, ageing: bool) -> set[str]:
        shrinks = ("drying_from", "shrinkage_factor") if self.shrinkage_curve else ()
        return {"loaded_at", *shrinks, *(("cement", "curing") if ageing else ())}

    def warnings(self) -> list[str]:
        most = max((value for _, value in self.shrinkage_curve or ()), default=0.0)
        doubts = super().warnings() + shrinkage_doubts("shrinkage_curve", most)
        return doubts + [
            f"{key} falls between some readings; the highest value so far is used"
            for key in ("curve", "shrinkage_curve")
            if any(later[1] < earlier[1] for earlier, later in pairwise(getattr(self, key) or ()))
        ]

    def creep_after(self, duration: Array, loaded_at: Array) -> Array:
        return _through(self.curve)(duration) * (loaded_at / self.loaded_at) ** -0.118

    def shrinkage_after(self, drying: Array, age: Array) -> Array:
        return _through(self.shrinkage_curve)(drying) if self.shrinkage_curve else np.zeros_like(drying)

    def shrinkage_start(self) -> float | None:
        return super().shrinkage_start() if self.shrinkage_curve else None

    def strength_ratio(self, age: Array) -> Array:
        return hardening(age, self)

    def modulus_ratio(self, age: Array) -> Array:
        return np.sqrt(hardening(age, self))
