"""What a summary comes to, in words and in one table."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from femcol.results.histories import Geometry
from femcol.units.formatting import number, unit
from femcol.units.quantities import DAYS, FORCE, LENGTH, MOMENT

_YEAR = 365.25


class Verdict(NamedTuple):
    kind: str
    """One of capacity, failed, survived and unfinished."""
    headline: str
    facts: dict[str, str]


def age_text(age: float) -> str:
    years = f" ({number(age / _YEAR, 3)} years)" if age >= 2 * _YEAR else ""
    return f"{number(age)} days{years}"


class Wording:
    """Words for the summary of one run."""

    def __init__(self, summary: Mapping[str, Any], tables: Mapping[str, Any], geometry: Geometry) -> None:
        self._geometry = geometry
        self._summary, self._tables, self._units = summary, tables, summary["units"]

    def is_force(self, pattern: str) -> bool:
        """Whether the pattern is one unit of compression, so that its factor is a force."""
        return pattern == "axial" and ("column" in self._tables or "subassemblage" in self._tables)

    def place(self, member: str, distance: float) -> str:
        labels = self._geometry.labels
        ends = self._geometry.ends[labels["member"].index(member)]
        first, last = (
            f"{'the' if 'column' in self._tables else 'node'} {labels['node'][end]}" for end in ends
        )
        share = distance / math.dist(*self._geometry.positions[ends])
        if not 1e-9 < share < 1 - 1e-9:
            return f"{member}, at {last if share > 0.5 else first}"
        return f"{member}, {number(round(distance, 6))} {unit(LENGTH, self._units)} from {first}"

    def loads(self, factors: Mapping[str, float], names: Iterable[str] = ()) -> str:
        """The named patterns, or else all that act."""
        parts = [
            f"{number(factors[name])} {unit(FORCE, self._units)}"
            if self.is_force(name)
            else f"{number(factors[name])}\xa0×\xa0{name}"
            for name in list(names) or [name for name, factor in factors.items() if factor]
        ]
        return " + ".join(parts) or "no load"

    def verdict(self) -> Verdict:
        summary, stages = self._summary, self._summary["stages"]
        if summary["outcome"] not in ("failed", "survived"):
            return self._without_answer()
        failure = summary["failure"]
        if not failure:
            facts = {"Final load": self.loads(stages[-1]["loads"]), "Final age": age_text(stages[-1]["age"])}
            return Verdict("survived", "Survived every stage", {**facts, "Capacity": "not sought"})
        index, stage = failure["stage"], stages[failure["stage"]]
        facts = {
            "Failure mode": failure["mode"],
            "Where": self.place(failure["member"], failure["position"]),
            "When": f"stage {index + 1}, at age {age_text(failure['age'])}",
        }
        carried = self.loads(stage["loads"])
        if not stage["complete"]:
            timed = stage["type"] != "load" or failure["age"] < self._start_age(index)
            how = "under sustained load" if timed else "before the load was reached"
            return Verdict("failed", f"Failed {how}", {**facts, "Load at failure": carried})
        before = stages[index - 1]["loads"] if index else {}
        raised = [name for name, factor in stage["loads"].items() if factor != before.get(name, 0.0)]
        capacity = self.loads(stage["loads"], raised)
        if capacity != carried:
            facts["All loads at failure"] = carried
        return Verdict("capacity", f"Capacity {capacity}", facts)

    def _without_answer(self) -> Verdict:
        summary = self._summary
        facts = {"Stages completed": f"{len(summary['stages'])} of {len(self._tables['stages'])}"}
        if "error" in summary:
            return Verdict("unfinished", "No answer", {**facts, "Reason": str(summary["error"])})
        progress = summary.get("progress", {})
        if progress.get("age") is not None:
            facts["Age reached"] = age_text(progress["age"])
        if progress.get("running"):
            return Verdict("unfinished", "No verdict yet: the run is going on", facts)
        return Verdict(
            "unfinished", "No verdict: the run is unfinished", {**facts, "To carry on": "femcol resume"}
        )

    def _start_age(self, index: int) -> float:
        """A load stage with a later age holds the loads until then."""
        age = self._tables["stages"][index].get("age")
        return DAYS.convert(age, self._units) if age else 0.0

    def stage_table(self) -> tuple[list[str], list[list[Any]]]:
        """A header, and a row for the end of each stage with the extremes over the whole structure."""
        length, force, moment = (unit(dimension, self._units) for dimension in (LENGTH, FORCE, MOMENT))
        header = ["Stage", "Age (days)", "Load", f"Compression ({force})", f"Moment ({moment})"]
        rows = []
        for index, stage in enumerate(self._summary["stages"]):
            members, moves = stage["members"].values(), stage["displacements"].values()
            ending = f", {stage['failure']['mode']}" if stage["failure"] else ""
            rows.append(
                [
                    f"{index + 1}. {stage['type']}{ending}",
                    float(stage["age"]),
                    self.loads(stage["loads"]),
                    round(max(0.0, *(-member["axial"] for member in members)), 6),
                    round(max(member["moment"] for member in members), 6),
                    round(max(member["deflection"] for member in members), 6),
                    round(max(math.hypot(move["ux"], move.get("uz", 0.0)) for move in moves), 6),
                ]
            )
        return [*header, f"Deflection ({length})", f"Sway ({length})"], rows
