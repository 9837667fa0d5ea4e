"""Bažant and Baweja's model B3. Compliances are in 1e-6/MPa, and shrinkage constants in 1e-6.

B3 gives one compliance J, whose constant q1 belongs to infinitely fast loading and is only 0.6/E. A law
describes a test that lasts minutes. So J is split where B3 defines the static modulus, 0.01 days after
loading: what comes before is the law's, and sets how its modulus ages; the rest is creep.
"""

import functools
import math
from typing import ClassVar, NamedTuple

import numpy as np

from femcol.hooks import Array
from femcol_plugins.creep.aci209 import hardening
from femcol_plugins.creep.concrete import ConcreteCreep, Ranges

_STATIC = 0.01  # days
_CEMENT = {"slow": 0.85, "normal": 1.0, "rapid": 1.1}
_CURING = {"steam": 0.75, "moist": 1.0, "sealed": 1.2}
_WATER, _DENSITY = 205.0, 2345.0  # kg/m3, of the ordinary mix that stands in for one not given
_MIX = ("cement_content", "water_cement", "aggregate_cement")


class Constants(NamedTuple):
    q1: float
    q2: float
    q3: float
    q4: float
    q5: float
    half_time: float
    final_shrinkage: float

    def basic(self, duration: Array | float, loaded_at: Array | float) -> Array:
        """The compliance of sealed concrete."""
        young = np.log1p(duration**0.1)
        final = 1 / (0.086 * loaded_at ** (2 / 9) + 1.21 * loaded_at ** (4 / 9))
        early, power = young / np.sqrt(loaded_at), 1.7 * loaded_at**0.12 + 8
        ageing = early * (1 + (early / final) ** power) ** (-1 / power)
        return self.q1 + self.q2 * ageing + self.q3 * young + self.q4 * np.log1p(duration / loaded_at)


def _stiffening(age: float) -> float:
    return 1 / math.sqrt(4 / age + 0.85)


class B3(ConcreteCreep):
    """Model B3, from the mix; its creep has no final value."""

    name = "b3"
    ranges: ClassVar[Ranges] = {
        "humidity": (40, 100),
        "fcm": (17, 69),
        "water_cement": (0.3, 0.85),
        "aggregate_cement": (2.5, 13.5),
        "cement_content": (160, 720),
    }

    def warnings(self) -> list[str]:
        missing = ", ".join(key for key in _MIX if getattr(self, key) is None)
        guessed = f"b3 depends on the mix, and assumes an ordinary one of this strength; give {missing}"
        return super().warnings() + [guessed] * bool(missing)

    def used_keys(self, ageing: bool) -> set[str]:
        drying = ("humidity", "volume_to_surface", "shape_factor", "drying_from", "shrinkage_factor")
        return {"fcm", "cement", "curing", *drying, *_MIX}

    def curing_doubts(self) -> list[str]:
        return []

    def creep_after(self, duration: Array, loaded_at: Array) -> Array:
        constants, static = _constants(self)
        # The hypotenuse starts from the static duration without a kink, and is within 3 % of `duration` in an hour.
        basic = constants.basic(np.hypot(duration, _STATIC), loaded_at) - constants.basic(_STATIC, loaded_at)
        dryness = 8 * (1 - self.circumstances()[0])
        before, after = (
            np.exp(dryness * self._dried(age - self.drying_from) - 8)
            for age in (loaded_at, loaded_at + duration)
        )
        return (duration > 0) * (basic + constants.q5 * np.sqrt(np.maximum(after - before, 0.0))) / static

    def _dried(self, days: Array) -> Array:
        return np.tanh(np.sqrt(np.maximum(days, 0.0) / _constants(self)[0].half_time))

    def shrinkage_after(self, drying: Array, age: Array) -> Array:
        humidity = self.circumstances()[0]
        climate = 1 - humidity**3 if humidity <= 0.98 else np.interp(humidity, (0.98, 1), (1 - 0.98**3, -0.2))
        return 1e-6 * _constants(self)[0].final_shrinkage * climate * self._dried(drying)

    def strength_ratio(self, age: Array) -> Array:
        # B3 says nothing of strength, so this is ACI 209's.
        return hardening(age, self)

    def modulus_ratio(self, age: Array) -> Array:
        constants, static = _constants(self)
        return static / constants.basic(_STATIC, age)


@functools.lru_cache(maxsize=32)
def _constants(model: B3) -> tuple[Constants, float]:
    """The model's constants, and its static compliance at 28 days."""
    _, size, strength = model.circumstances()
    water_cement = model.water_cement or 1 / (strength / 22.8 + 0.535)
    cement = model.cement_content or _WATER / water_cement
    water = water_cement * cement
    aggregate_cement = model.aggregate_cement or max((_DENSITY - water - cement) / cement, 1.0)
    half_time = 0.085 * model.drying_from**-0.08 * strength**-0.25 * (2 * model.shape_factor * size) ** 2
    shrinkage = _CEMENT[model.cement] * _CURING[model.curing] * (0.019 * water**2.1 * strength**-0.28 + 270)
    shrinkage *= _stiffening(607.0) / _stiffening(model.drying_from + half_time)
    q2 = 185.4 * math.sqrt(cement) * strength**-0.9
    constants = Constants(
        q1=0.6e6 / (4734 * math.sqrt(strength)),
        q2=q2,
        q3=0.29 * water_cement**4 * q2,
        q4=20.3 * aggregate_cement**-0.7,
        q5=7.57e5 / strength * shrinkage**-0.6,
        half_time=half_time,
        final_shrinkage=shrinkage,
    )
    return constants, float(constants.basic(_STATIC, 28.0))
