"""One member of a model as an isolated column, whose eccentricities follow the model's path of loading."""

import dataclasses
from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any

import numpy as np

from femcol.capacity.history import Loads, history_of
from femcol.design.bent_section import OVERSTRESSED
from femcol.design.first_order import LENGTH_FACTORS, ElasticFrame, column_actions, is_isolated
from femcol.design.profiles import centroid_of, is_mirrored, profiles_of
from femcol.errors import InputError, ModelError
from femcol.hooks.design import OutOfScope
from femcol.hooks.design_column import Bending, Laws, Remembered
from femcol.hooks.plugin import Array
from femcol.io.spelling import suggestion
from femcol.mechanics.mesh import Mesh
from femcol.mechanics.plane import plane_warnings
from femcol.model.design_table import DesignTable
from femcol.model.materials import Material
from femcol.model.model import Model
from femcol.model.problems import Problems
from femcol.model.sections.section import Section
from femcol.model.shorthands.column import ColumnTable, expand_column
from femcol.model.stages import FIRST_AGE, Stage
from femcol.results.run import summarise
from femcol.units.quantities import FORCE

_GREATEST_SWAY_INDEX = 0.05  # ACI 318-19, 6.6.4.3
_MOST_UNEVEN = 0.05  # the greatest compression along a member, above its mean


class Member:
    """Also implements the `Services` of a `femcol.hooks.Column`."""

    def __init__(self, model: Model, name: str | None) -> None:
        self.model, self.history, self.table = model, history_of(model), model.design or DesignTable()
        self._frame = None if is_isolated(model) else ElasticFrame(model)
        members = model.structure.members
        if name is not None and name not in members:
            raise InputError(f"{model.origin}: unknown member {name!r:.60}; {suggestion(name, members)}")
        self.name = name or self._most_stressed()
        self._sections = self._clear_sections()
        self.section = min(self._sections, key=self._squash_load)
        """Of several, the weakest."""
        self.length = model.column.length if model.column else self._elastic.clear_length(self.name)
        self.sways = bool(model.column and model.column.ends == "fixed-free" and not model.structure.springs)
        self.framed = self._frame is not None
        self.planes = range(1 + model.structure.spatial)
        seen = self.section
        if self.table.gross_concrete:
            seen = dataclasses.replace(seen, bars=tuple(bar._replace(host="") for bar in seen.bars))
        self._profiles = [profiles_of(seen, model.materials, plane) for plane in self.planes]
        self._centroid = np.array(centroid_of(self.section))
        self._bow = -np.array((*members[self.name].bow, 0.0)[:2])
        self._held, self._rate = self.actions(self.history.held), self.actions(self.history.rate)
        self._memory: dict[Hashable, Any] = {}

    @property
    def _elastic(self) -> ElasticFrame:
        assert self._frame
        return self._frame

    def _most_stressed(self) -> str:
        members = self.model.structure.members
        if len(members) == 1:
            return next(iter(members))
        areas = [
            min(self.model.sections[name].shape.area for name in each.sections) for each in members.values()
        ]
        return list(members)[int((self._elastic.compressions(self.history.rate) / areas).argmax())]

    def _clear_sections(self) -> list[Section]:
        structure = self.model.structure
        pieces = structure.members[self.name].pieces(structure.length(self.name))
        return [
            self.model.sections[name]
            for name in dict.fromkeys(each.section for each in pieces if not each.rigid)
        ]

    def actions(self, loads: Loads) -> Array:
        """(station, 3): the mean compression, and the first-order moments between the member's faces."""
        if self._frame is None:
            return loads.get("axial", 0.0) * column_actions(self.model)
        actions = self._frame.along(self.name, loads)[1]
        actions[:, 0] = self._frame.compressions(loads)[list(self.model.structure.members).index(self.name)]
        return actions

    def _squash_load(self, section: Section) -> float:
        strengths = {name: material.traits.strength or 0.0 for name, material in self.model.materials.items()}
        parts = sum(strengths[name] * shape.area for name, shape in section.parts)
        return parts + sum(strengths[bar.material] * bar.area for bar in section.bars)

    @cached_property
    def squash_load(self) -> float:
        """With every material at its strength."""
        return self._squash_load(self.section)

    def _path(self, load: float) -> tuple[float, float]:
        """The factors on the held and on the growing loads that give the member this compression."""
        held, rate = self._held[0, 0], self._rate[0, 0]
        return (load / held, 0.0) if load <= held else (1.0, (load - held) / rate)

    def require_scope(self) -> None:
        """Raise `OutOfScope` unless the member can stand as a column of one section under one compression."""
        depth, tie = self._profiles[0][0].depth, self.model.structure.members[self.name].tension_only
        if tie or not self._rate[0, 0] * depth > 0.02 * np.abs(self._rate[:, 1:]).max():
            raise OutOfScope(f"the load that grows to failure hardly compresses {self.name}")
        if len(self._sections) > 1 and not all(map(self._is_no_weaker, self._sections)):
            raise OutOfScope(
                f"no one section of {self.name} is the weakest in every way; use the full analysis"
            )
        if self._frame:
            held, rate = (
                self._frame.along(self.name, loads)[1][:, 0]
                for loads in (self.history.held, self.history.rate)
            )
            forces = np.dot(self._path(self.squash_load), [held, rate])
            if forces.max() > (1 + _MOST_UNEVEN) * self.squash_load:
                raise OutOfScope(f"the axial force changes much along {self.name}; use the full analysis")

    def _is_no_weaker(self, other: Section) -> bool:
        """Whether `other` is symmetrical, and at least as stiff as the weakest, whole and in its bars alone."""

        def measures(section: Section) -> Array:
            bars = sum((bar.moments() for bar in section.bars), np.zeros(6))
            return np.array([section.shape.moments, bars])[:, [0, 3, 5][: 1 + len(self.planes)]]

        symmetrical = all(is_mirrored(other, plane) for plane in self.planes)
        return symmetrical and bool((measures(other) >= (1 - 1e-9) * measures(self.section)).all())

    @cached_property
    def effective_lengths(self) -> list[float]:
        """In each plane."""
        given, column = self.table.effective_length, self.model.column
        if column and not self.model.structure.springs:
            return [given or LENGTH_FACTORS[column.ends] * self.length] * len(self.planes)
        held, rate = self._path(self.squash_load)
        forces = held * self._elastic.compressions(self.history.held)
        forces += rate * self._elastic.compressions(self.history.rate)
        for plane in self.planes:
            index = self._elastic.sway_index(self.name, plane, forces)
            if index > _GREATEST_SWAY_INDEX:
                raise OutOfScope(
                    f"{self.name} is not braced against sway (its stability index at the squash load is"
                    f" {index:.2g}, above {_GREATEST_SWAY_INDEX}); use the full analysis"
                )
        return [given or self._elastic.braced_length(self.name, plane) for plane in self.planes]

    def _eccentricities(self, load: float) -> Array:
        """(station, plane), from the centroid."""
        held, rate = self._path(load)
        return (held * self._held[:, 1:] + rate * self._rate[:, 1:]) / load - self._centroid

    @cached_property
    def _places(self) -> Array:
        return self._elastic.along(self.name, self.history.rate)[0]

    def _is_uniform(self, along: Array) -> bool:
        """Whether the greatest eccentricity must stand for all: in a cantilever, or under transverse load."""
        if self.sways or len(along) == 2:
            return self.sways
        line = along[0] + (along[-1] - along[0]) * self._places
        return bool(np.abs(along - line).max() > 0.02 * np.abs(along).max() + 1e-6 * self.length)

    def _effective_bow(self, plane: int) -> float:
        """Restrained ends take part of a bow's moment: it counts in the ratio of the effective length."""
        return float(self._bow[plane]) * min(self.effective_lengths[plane] / self.length, 1.0)

    def bendings(self, load: float) -> tuple[Bending, ...]:
        if not self.framed:
            return self.remember("bendings", lambda: self._bendings(load))
        return self._bendings(load)

    def _bendings(self, load: float) -> tuple[Bending, ...]:
        bendings: list[Bending] = []
        for plane, along in zip(self.planes, self._eccentricities(load).T, strict=False):
            both, uniform = [], self._is_uniform(along)
            for sense, profile in zip((1, -1), self._profiles[plane], strict=True):
                ends = [(sense * along).max()] * 2 if uniform else sense * along[[0, -1]]
                length, bow = self.effective_lengths[plane], sense * self._effective_bow(plane)
                both.append(Bending(profile, length, float(max(ends)), float(min(ends)), bow))
            first, second = sorted(both, key=lambda bending: -bending.e2 - bending.bow)
            lesser = first.profile.symmetrical and first.e2 >= second.e2 and first.bow >= second.bow
            bendings += [first] if lesser else [first, second]
        return tuple(bendings)

    def is_skew(self) -> bool:
        """In a plane model the section is restrained to its plane, so only a model in space can be skew."""
        if len(self.planes) == 1:
            return False
        loaded = {"yz".index(each.profile.side[1]) for each in self.bendings(self.squash_load) if each.loaded}
        return not all(is_mirrored(self.section, 1 - plane) for plane in loaded or self.planes)

    def warnings(self) -> list[str]:
        found = plane_warnings(Mesh(self.model))
        if self.model.imperfection:
            found.append(
                "imperfection: only the full analysis has it; the design methods take a member's bow"
            )
        if len(self._sections) > 1:
            found.append(
                f"{self.name} has zones, and the design methods take its weakest section, {self.section.name!r},"
                " for its whole length"
            )
        return found

    def remember(self, key: Hashable, make: Callable[[], Remembered]) -> Remembered:
        if key not in self._memory:
            self._memory[key] = make()
        return self._memory[key]

    def _isolated(self, load: float) -> dict[str, Any]:
        """The keys of the `[column]` that stands for the member."""
        if self.model.column and not self.framed and not self.table.effective_length:
            return dict(self.model.column)
        ends = self._eccentricities(load)[:, : len(self.planes)]
        for along in ends.T:
            if self._is_uniform(along):
                along[:] = along[np.abs(along).argmax()]
        bottom, top = (tuple((ends[end] + self._centroid[: len(self.planes)]).tolist()) for end in (0, -1))
        bow = tuple(map(self._effective_bow, self.planes))
        keys = {"length": max(self.effective_lengths), "e_top": top, "e_bottom": bottom, "bow": bow}
        return {"section": self.section.name, "ends": "pinned-pinned", "lean": (0.0,), **keys}

    def analyse(self, load: float, laws: Laws, side: str, imperfection: float) -> tuple[float, str]:
        keys = self._isolated(load)
        ends = keys["ends"]
        key, size = ("lean", keys["length"]) if ends == "fixed-free" else ("bow", LENGTH_FACTORS[ends])
        offsets = [*keys[key], 0.0][: len(self.planes)]
        offsets["yz".index(side[1])] += (1 if side[0] == "+" else -1) * imperfection / size
        keys[key] = tuple(offsets)
        return self.remember((laws, *keys.values()), lambda: self._run(ColumnTable(**keys), laws))

    def _run(self, column: ColumnTable, laws: Laws) -> tuple[float, str]:
        model = self.model
        variant = dataclasses.replace(
            model,
            materials={name: Material(name, law, law.traits()) for name, law in laws.materials.items()},
            column=column,
            structure=expand_column(column, Problems(model.origin, model.units, model.registry)),
            stages=(Stage("failure", FIRST_AGE, FIRST_AGE, {"axial": 1.0}),),
            criteria=tuple(criterion for criterion in model.criteria if criterion.always),
            imperfection=None,
        )
        try:
            summary = summarise(variant)
        except ModelError:
            raise OutOfScope(OVERSTRESSED) from None
        return summary["stages"][-1]["loads"]["axial"] * FORCE.scale(model.units), summary["failure"]["mode"]
