"""Symbols for loads, each pattern at a factor of one."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from femcol.hooks.plugin import Array
from femcol.model.loads import UniformLoad
from femcol.model.model import Model
from femcol.model.structure import ACTIONS
from femcol.report.plots.sheet import Sheet, across, direction
from femcol.report.plots.style import tag
from femcol.units.formatting import amount
from femcol.units.quantities import FORCE, LENGTH, LINE_LOAD, MOMENT

_MOST_LABELS = 12


class LoadPen:
    """Loads that meet at one place are stacked outwards."""

    def __init__(self, sheet: Sheet, model: Model, nodes: Mapping[str, Array]) -> None:
        self._sheet, self._model = sheet, model
        self._nodes = {name: sheet.flat(point) for name, point in nodes.items()}
        self._stacked: Counter[tuple] = Counter()
        self._strokes: list[Array] = []
        self._labels: list[tuple[Array, str, Array]] = []

    def draw(self, pattern: str, ink: str) -> None:
        self._strokes, self._labels = [], []
        loads = self._model.structure.loads[pattern]
        if self._model.column and pattern == "axial":
            self._eccentric_load()
        else:
            for load in loads.nodal:
                for index, action in enumerate(ACTIONS):
                    if value := getattr(load, action):
                        (self._force if index < 3 else self._moment)(load.node, index % 3, value)
        for spread in loads.uniform:
            self._uniform(spread)
        self._sheet.lines(self._strokes, ink, 0.8, zorder=4)
        crowded = len(self._labels) > _MOST_LABELS // (2 if self._sheet.spatial and loads.uniform else 1)
        for point, text, towards in self._few_labels() if crowded else self._labels:
            tag(self._sheet.axis, point, text, towards, ink)
            self._sheet.axis.update_datalim([point + towards * self._sheet.size * (1.6, 0.4)])

    def _few_labels(self) -> list[tuple[Array, str, Array]]:
        """For a crowded drawing: each size of load once, at the highest place that has room."""
        room = (self._sheet.high - self._sheet.low).max() * np.array([0.3, 0.08])
        kept: dict[str, tuple[Array, str, Array]] = {}
        for label in sorted(self._labels, key=lambda label: -label[0][1]):
            if all((np.abs(label[0] - other[0]) > room).any() for other in kept.values()):
                kept.setdefault(label[1], label)
        return list(kept.values())

    def _level(self, *place: object) -> int:
        self._stacked[place] += 1
        return self._stacked[place] - 1

    def _way(self, index: int, value: float) -> Array:
        return direction(self._sheet.flat(np.eye(3)[index])) * np.sign(value)

    def _force(self, node: str, index: int, value: float) -> None:
        size, along = self._sheet.size, self._way(index, value)
        tip = self._nodes[node] - along * size * (0.1 + 1.6 * self._level(node, index, value > 0))
        self._strokes += self._sheet.arrow(tip, along, size)
        self._labels.append((tip - along * size, amount(abs(value), FORCE, self._model.units), -along))

    def _moment(self, node: str, index: int, value: float) -> None:
        sheet, text = self._sheet, amount(abs(value), MOMENT, self._model.units)
        if sheet.spatial:
            along = self._way(index, value)
            tip = self._nodes[node] + along * sheet.size * (1.1 + 1.6 * self._level(node, index, value < 0))
            self._strokes += sheet.arrow(tip, along, sheet.size, heads=2)
            self._labels.append((tip, text, along))
            return
        level = self._level(node, "moment")
        turns = np.linspace(-1.2, 2.6, 20)[:: int(np.sign(value))]
        arc = self._nodes[node] + (0.5 + 0.4 * level) * sheet.size * np.c_[np.cos(turns), np.sin(turns)]
        self._strokes += [arc, *sheet.arrow(arc[-1], direction(arc[-1] - arc[-3]), sheet.size)[1:]]
        self._labels.append((arc[10], text, np.array([0.7, 0.7])))

    def _uniform(self, load: UniformLoad) -> None:
        sheet, member = self._sheet, self._model.structure.members[load.member]
        start, end = self._nodes[member.start], self._nodes[member.end]
        height, side = 0.45 * sheet.size, across(direction(end - start))
        for index, value in enumerate((load.wx, load.wy, load.wz)):
            if not value:
                continue
            along, level = self._way(index, value), self._level("member", load.member, index, value > 0)
            lengthwise = abs(along @ side) < 0.2
            back = -side if lengthwise else -along
            count = int(np.clip(np.linalg.norm(end - start) / (0.6 * sheet.size), 3, 12))
            tips = start + np.linspace(0.08, 0.92, count)[:, None] * (end - start)
            tips += back * height * (0.2 + 0.3 * lengthwise + 2.2 * level)
            for tip in tips:
                self._strokes += sheet.arrow(tip, along, height)
            if not lengthwise:
                tips += back * height
                self._strokes.append(tips[[0, -1]])
            self._labels.append((tips.mean(axis=0), amount(abs(value), LINE_LOAD, self._model.units), back))

    def _eccentric_load(self) -> None:
        """The column's load on a lever, which is not to scale."""
        sheet, column = self._sheet, self._model.column
        assert column
        fixed = [end == "fixed" for end in column.ends.split("-")]
        for node, offset, sense in (("base", column.e_bottom, 1), ("top", column.e_top, -1)):
            y, z = (0.0, 0.0) if fixed[node == "top"] else (*offset, 0.0)[:2]
            if node == "base" and not (y or z):
                continue
            along = np.array([0.0, sense])
            tip = self._nodes[node] + 0.7 * sheet.size * sheet.flat(direction(np.array([-y, 0.0, z])))
            self._strokes += [np.array([self._nodes[node], tip]), *sheet.arrow(tip, along, sheet.size)]
            sizes = ", ".join(amount(part, LENGTH, self._model.units) for part in offset)
            self._labels.append((tip - along * sheet.size, f"P at e = {sizes}" if y or z else "P", -along))
