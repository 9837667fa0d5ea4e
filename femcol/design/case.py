"""A member with its strengths, factors and sustained load: all that goes into a method's `Column`."""

import dataclasses
import math
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from femcol.analysis.creep import TimeLaws
from femcol.design.member import Member
from femcol.errors import InputError
from femcol.hooks.design import CapacityMethod, Check, DeflectionMethod, DesignMethod, OutOfScope, Sheet
from femcol.hooks.design_column import Column, Factors, Laws, Steel
from femcol.hooks.plugin import blame, guarded
from femcol.io.spelling import suggestion
from femcol.model.model import Model
from femcol.model.problems import Problems

_TENDON_STRENGTH = 1000.0  # MPa


def chosen_methods(model: Model, names: Iterable[str] | str | None) -> dict[str, DesignMethod]:
    """The methods by name, all of them if `names` is None, with their settings from `[design.methods]`."""
    offered = model.registry.offered(DesignMethod)
    wanted = [names] if isinstance(names, str) else offered if names is None else names
    wanted = [str(name).strip().lower() for name in wanted]
    for name in wanted:
        if name not in offered:
            raise InputError(f"unknown design method {name!r:.60}; {suggestion(name, offered)}")
    settings = {name.lower(): keys for name, keys in (model.design.methods if model.design else {}).items()}
    problems = Problems(model.origin, model.units, model.registry)
    methods: dict[str, Any] = {
        name: problems.plugin(("design", "methods", name), DesignMethod, name, settings.get(name, {}))
        for name in dict.fromkeys([*wanted, *settings])
    }
    problems.stop_if_any()
    for name in wanted:
        if not isinstance(methods[name], CapacityMethod | DeflectionMethod):
            raise blame(methods[name], "must derive from CapacityMethod or DeflectionMethod")
    return {name: methods[name] for name in wanted}


class Case:
    def __init__(self, model: Model, member: str | None) -> None:
        self.model, self.member = model, Member(model, member)
        self.table = table = self.member.table
        self.code_check = table.fck is not None
        levels = [float(self.member.actions(loads)[0, 0]) for loads in self.member.history.sustained]
        self.follows_stages = not table.has_service_loads and table.sustained is None
        """Whether the sustained load is that of the model's stages."""
        if table.has_service_loads:
            self.sustained = (table.dead or 0.0) + table.live_sustained * (table.live or 0.0)
        else:
            self.sustained = max([0.0, *levels]) if table.sustained is None else table.sustained
        self.duration = self.member.history.duration or math.inf
        self._factors: dict[type[DesignMethod], Factors] = {}

    @cached_property
    def creep(self) -> float | None:
        history, material = self.member.history, self.model.materials[self.member.section.material]
        if self.table.creep is not None or not history.sustained:
            return self.table.creep
        if material.creep is None:
            return None if self.code_check else 0.0
        laws, age = TimeLaws(material, self.member.section, self.model), history.loaded_at
        return float(laws(age + history.duration, age))

    def warnings(self) -> list[str]:
        found = [*self.model.warnings, *self.member.warnings()]
        if self.code_check and not self.sustained:
            found.append(
                "design: no load is sustained, so creep is left out; give dead and live, or sustained"
            )
        elif self.table.creep and not self.sustained:
            found.append("design.creep: has no effect, as no load is sustained; give sustained too")
        return found

    def factors(self, method: DesignMethod) -> Factors:
        if type(method) not in self._factors:
            table = self.table
            keys = ("gamma_c", "gamma_s", "alpha_cc", "phi", "imperfections")
            given = {key: getattr(table, key) for key in keys if getattr(table, key) is not None}
            if table.dead_factor is not None:
                given["loads"] = ((table.dead_factor, table.live_factor),)
            base = method.factors if self.code_check else Factors()
            self._factors[type(method)] = dataclasses.replace(base, **given)
        return self._factors[type(method)]

    def _combination(self, factors: Factors) -> tuple[float, float]:
        """The design load of the combination that governs, and its sustained part."""
        dead, live = self.table.dead or 0.0, self.table.live or 0.0
        return max(
            (on_dead * dead + on_live * live, on_dead * dead + on_live * live * self.table.live_sustained)
            for on_dead, on_live in factors.loads
        )

    def design_load(self, factors: Factors) -> float | None:
        return self._combination(factors)[0] if self.table.has_service_loads else self.table.axial

    @cached_property
    def steel(self) -> tuple[Steel, ...]:
        areas: dict[str, float] = defaultdict(float)
        for bar in self.member.section.bars:
            areas[bar.material] += bar.area
        stressed = {bar.material for bar in self.member.section.bars if bar.prestress}
        steel = []
        for name, area in areas.items():
            traits = self.model.materials[name].traits
            tendon = name in stressed or (traits.strength or 0.0) > _TENDON_STRENGTH
            strength = traits.strength if tendon else self.table.fyk or traits.strength
            steel.append(Steel(name, area, strength or 0.0, traits.modulus, tendon))
        return tuple(steel)

    @cached_property
    def _fixed(self) -> dict[str, Any] | OutOfScope:
        """The fields of a `Column` that depend on neither the load nor the method, or why there are none."""
        member, section, materials = self.member, self.member.section, self.model.materials
        concrete, steel = materials[section.material].traits, self.steel
        try:
            if concrete.family != "concrete" or not concrete.strength or not concrete.crushing_strain:
                raise OutOfScope(
                    f"{section.material!r} is not concrete with a strength and a crushing strain"
                )
            member.require_scope()
            member.bendings(member.squash_load)
        except OutOfScope as reason:
            return reason
        unusual = any(
            materials[each.material].traits.family != "steel" or not each.strength for each in steel
        )
        round_ = self.model.source["sections"][section.name].get("shape") == "circle"
        return {
            "creep": self.creep,
            "duration": self.duration,
            "length": member.length,
            "sways": member.sways,
            "framed": member.framed,
            "shape": "circle" if round_ else "rectangle" if _is_rectangle(section.shape) else "other",
            "area": section.shape.area,
            "concrete": section.material,
            "fc": self.table.fck or concrete.strength,
            "steel": steel,
            "composite": unusual or any(part.material != section.material for part in section.parts),
            "skew": member.is_skew(),
            "laws": Laws({name: material.law for name, material in materials.items()}),
            "code_check": self.code_check,
            "units": self.model.units,
            "services": member,
        }

    def column(self, method: DesignMethod, load: float, short_term: bool = False) -> Column:
        """Service loads keep their proportions as the load changes; any other sustained load stays as it is."""
        if isinstance(self._fixed, OutOfScope):
            raise OutOfScope(*self._fixed.args)
        factors = self.factors(method)
        if short_term:
            sustained = share = 0.0
        elif self.table.has_service_loads:
            whole, lasting = self._combination(factors)
            sustained, share = self.sustained * load / whole, lasting / whole
        else:
            sustained = min(self.sustained, load)
            share = min(factors.loads[0][0] * sustained / load, 1.0)
        return Column(
            load, sustained, share, bendings=self.member.bendings(load), factors=factors, **self._fixed
        )

    def check(
        self, method: CapacityMethod, load: float, short_term: bool = False, sheet: Sheet | None = None
    ) -> Check:
        answer = guarded(method, method.check, self.column(method, load, short_term), sheet or Sheet())
        if (
            not isinstance(answer, Check)
            or not isinstance(answer.reserve, float | int)
            or math.isnan(answer.reserve)
        ):
            raise blame(method, "must return a Check whose reserve is a number")
        return answer


def _is_rectangle(shape: Any) -> bool:
    y0, z0, y1, z1 = shape.bounds
    return bool(shape.area > (1 - 1e-9) * (y1 - y0) * (z1 - z0))
