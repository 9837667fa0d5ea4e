"""A collapse stage's events, hinges and curve, as the terminal, the report and a notebook show them."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from femcol.results.outcome import Rows, Wording
from femcol.units.quantities import FORCE, LENGTH


class Listed(NamedTuple):
    header: list[str]
    rows: Rows
    caption: str


class Collapse:
    def __init__(self, wording: Wording, summary: Mapping[str, Any], index: int) -> None:
        self.index, self._wording, stage = index, wording, summary["stages"][index]
        self.events, self.hinges, curve = stage["events"], stage["hinges"], stage["curve"]
        self._patterns, self._length = list(curve["loads"]), LENGTH.label(summary["units"])
        self.peak: int = len(curve["sway"]) - 1 + stage["step"] - stage["last_step"]
        """Its point on the curve."""
        # The first pattern, against whichever movement grows more on the way to the peak.
        self._pattern = self._patterns[0]
        movement = max(("sway", "deflection"), key=lambda key: np.ptp(curve[key][: max(self.peak, 1) + 1]))
        self.loads, self.moves = np.array(curve["loads"][self._pattern]), np.array(curve[movement])
        self.across = f"Greatest {movement} ({self._length})"
        is_force = wording.is_force(self._pattern)
        self.up = (
            f"Axial load ({FORCE.label(summary['units'])})" if is_force else f"Factor on {self._pattern}"
        )

    def point_of(self, event: Mapping[str, Any]) -> tuple[float, float]:
        """The movement and the load, within the step in which it happened."""
        load, ends = event["loads"][self._pattern], [max(event["point"] - 1, 0), event["point"]]
        (low, high), (start, end) = self.loads[ends], self.moves[ends]
        return float(start + (end - start) * ((load - low) / (high - low) if high != low else 1)), load

    def listed_events(self, most: int) -> list[int]:
        """Of too many, the first few of each kind."""
        seen, ranks = Counter[str](), []
        for event in self.events:
            seen[event["type"]] += 1
            ranks.append(seen[event["type"]])
        return sorted(sorted(range(len(ranks)), key=ranks.__getitem__)[:most])

    def event_table(self, most: int) -> Listed:
        listed, rows = self.listed_events(most), Rows()
        for index in listed:
            event = self.events[index]
            load = (
                self._wording.loads(event["loads"], self._patterns) if event["point"] else "before this stage"
            )
            load += ", past the peak" * event["after_peak"]
            rows.append(
                [index + 1, event["type"], self._place(event), load, round(self.point_of(event)[0], 6)]
            )
        caption = f"Events of stage {self.index + 1}, in order"
        if rest := Counter(event["type"] for index, event in enumerate(self.events) if index not in listed):
            counts = ", ".join(f"{count} {kind}" for kind, count in rest.items())
            caption += f": the first of each kind (the summary also has {counts})"
        movement = self.across.removeprefix("Greatest ").capitalize()
        return Listed(["", "Event", "Where", "Load", movement], rows, caption)

    def hinge_table(self, most: int) -> Listed:
        hinges = sorted(self.hinges, key=lambda hinge: -hinge["rotation"])[:most]
        caption = f"Hinges at the greatest load of stage {self.index + 1}"
        caption += f": the {most} of {len(self.hinges)} that turn most" * (len(self.hinges) > most)
        rows = [[self._place(hinge), round(hinge["rotation"], 5), hinge["length"]] for hinge in hinges]
        return Listed(
            ["Where", "Rotation since yield (rad)", f"Hinge length ({self._length})"], rows, caption
        )

    def tables(self, most: int) -> list[Listed]:
        """Those that have rows, of which each has `most` or fewer."""
        return [table for table in (self.event_table(most), self.hinge_table(most)) if table.rows]

    def _place(self, entry: Mapping[str, Any]) -> str:
        return self._wording.place(entry["member"], entry["position"])


def collapses(wording: Wording, summary: Mapping[str, Any]) -> list[Collapse]:
    """A stage that failed while it waited for its age has nothing to show."""
    return [
        Collapse(wording, summary, index) for index, stage in enumerate(summary["stages"]) if "curve" in stage
    ]
