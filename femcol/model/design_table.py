"""The keys of `[design]`."""

from typing import Any, Self

from pydantic import Field, model_validator

from femcol.hooks.plugin import Table
from femcol.units.quantities import Force, Length, Number, Stress

_FACTORS = ("gamma_c", "gamma_s", "alpha_cc", "phi", "dead_factor", "live_factor")


class DesignTable(Table):
    """Characteristic strengths, factors and actions for a code check."""

    fck: Stress | None = Field(
        None, ge=5, le=250, description="cylinder strength; it makes this a code check"
    )
    fyk: Stress | None = Field(None, ge=100, le=1000, description="yield strength of the bars, tendons apart")
    gamma_c: Number | None = Field(None, ge=1, le=3, description="each factor is the code's own if left out")
    gamma_s: Number | None = Field(None, ge=1, le=3)
    alpha_cc: Number | None = Field(None, ge=0.5, le=1)
    phi: Number | None = Field(
        None, ge=0.3, le=1, description="ACI's strength reduction factor in compression"
    )
    dead_factor: Number | None = Field(None, ge=0.5, le=5)
    live_factor: Number | None = Field(None, ge=0, le=5)
    imperfections: bool | None = Field(None, description="the codes' own; on in a code check, otherwise off")
    axial: Force | None = Field(None, gt=0, description="the design load, with its factors")
    sustained: Force | None = Field(None, ge=0, description="the sustained load, without factors")
    dead: Force | None = Field(None, ge=0, description="characteristic; in place of axial and sustained")
    live: Force | None = Field(None, ge=0, description="characteristic")
    live_sustained: Number = Field(0.0, ge=0, le=1, description="the share of `live` that is sustained")
    creep: Number | None = Field(None, ge=0, le=20, description="the creep model's coefficient if left out")
    effective_length: Length | None = Field(None, gt=0, description="from the ends or the frame if left out")
    gross_concrete: bool = Field(False, description="whether to count the concrete that the bars displace")
    methods: dict[str, dict[str, Any]] = Field(default_factory=dict, description="each method's own settings")

    @property
    def has_service_loads(self) -> bool:
        return self.dead is not None or self.live is not None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        given = [key for key in ("fyk", *_FACTORS) if getattr(self, key) is not None]
        if self.fck is None and given:
            raise ValueError(f"{given[0]} belongs to a code check; give fck too, or remove it")
        if self.fck is not None and self.fyk is None:
            raise ValueError("a code check needs fyk as well as fck")
        if (self.dead_factor is None) != (self.live_factor is None):
            raise ValueError("give both dead_factor and live_factor, or neither")
        if self.has_service_loads and (self.axial is not None or self.sustained is not None):
            raise ValueError("give either dead and live, or axial and sustained")
        if self.has_service_loads and not (self.dead or (self.live and self.live_factor != 0)):
            raise ValueError("dead and live come to no load; give one above zero")
        if self.live_sustained and self.live is None:
            raise ValueError("live_sustained is a share of live; give live too, or remove it")
        if self.axial and (self.sustained or 0.0) > self.axial:
            raise ValueError("sustained is a part of axial and cannot exceed it")
        return self
