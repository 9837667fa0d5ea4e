"""The layout of an archive, which docs/archive.md describes, and writing one whole."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from femcol.analysis.snapshots import discretisation, fibre_views
from femcol.analysis.state import State
from femcol.archive.chunks import HistoryWriter
from femcol.archive.hdf5 import creating, put_array, put_attributes, put_json
from femcol.archive.provenance import plugin_records
from femcol.archive.reading import FORMAT, FORMAT_VERSION
from femcol.results.histories import HISTORIES, RowFormat
from femcol.units.quantities import LENGTH, NUMBER, STRESS
from femcol.version import __version__

_BLOCK_BYTES = 2 << 20
_FIBRE_HISTORIES = {"strain": (NUMBER, "instantaneous strain"), "stress": (STRESS, "stress")}


class Layout:
    """What one run's archive holds, and how a step becomes a record of its histories."""

    def __init__(self, state: State, run: str) -> None:
        self.run, self._state, self._format = run, state, RowFormat(state)
        model = state.model
        self._plugins = plugin_records(model)
        # The fibres that are kept: each history's path, the live array, and its unit.
        self._fibres: list[tuple[str, np.ndarray, float]] = []
        self._attributes = {"histories/step": _described("", (), "number of the step, from 0")}
        for name, kept in HISTORIES.items():
            unit = kept.dimension.label(model.units)
            self._attributes[f"histories/{name}"] = _described(unit, kept.axes, kept.description)
        for index in range(len(state.frame.fibres.groups) if model.output.fibres else 0):
            for name, (dimension, description) in _FIBRE_HISTORIES.items():
                path, unit = f"fibres/{index}/{name}", dimension.label(model.units)
                self._fibres.append((path, fibre_views(state, index)[name], dimension.scale(model.units)))
                self._attributes[path] = _described(unit, ("member", "station", "point"), description)
        self.row_size = RowFormat.take(state).size + sum(view.size for _, view, _ in self._fibres) + 1
        sample = dict(self._histories(np.zeros((1, self.row_size))))
        # Values along members are nearly all of the bulk, and single precision is finer than they converge to.
        self.record = np.dtype(
            [
                (path, "<f4" if "station" in attributes["axes"] else "<f8", sample[path].shape[1:])
                for path, attributes in self._attributes.items()
            ]
        )
        """One step of every history, by the history's path in the archive."""
        self.block_steps = max(_BLOCK_BYTES // self.record.itemsize, 1)

    def take_row(self, stage: int, row: np.ndarray) -> None:
        """Copy the last accepted step into `row`, raw: converting many rows at once is much cheaper."""
        state = self._state
        fibres = (view.ravel() for _, view, _ in self._fibres)
        np.concatenate((RowFormat.take(state), *fibres, [state.progress.step - 1]), out=row)
        row[1] = stage

    def fill(self, records: np.ndarray, rows: np.ndarray) -> None:
        for path, values in self._histories(rows):
            records[path] = values

    def _histories(self, rows: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
        first = rows.shape[1] - 1 - sum(view.size for _, view, _ in self._fibres)
        for name, values in self._format.histories(rows[:, :first]).items():
            yield f"histories/{name}", values
        for path, view, scale in self._fibres:
            yield path, rows[:, first : first + view.size].reshape(-1, *view.shape) / scale
            first += view.size
        yield "histories/step", rows[:, -1]

    def write_opening(self, path: Path) -> None:
        """The archive of a run that has begun: all that is needed to run it, and no results."""
        with creating(path, durable=False) as (file, _):
            self._describe(file)
            fields = {name: self.record[name] for name in self._attributes}
            put_json(
                file, "record", [[name, field.base.itemsize, field.shape] for name, field in fields.items()]
            )

    def write_whole(
        self,
        path: Path,
        summary: Mapping[str, Any],
        steps: int,
        records_at: Callable[[int, int], np.ndarray],
        put_state: Callable[[int, h5py.File, str], None],
        durable: bool,
    ) -> None:
        """`records_at(first, count)` supplies the steps, a few at a time."""
        with creating(path, durable) as (file, check):
            self._describe(file)
            put_json(file, "summary", summary)
            # Even chunks, as the last is padded.
            chunk = -(-steps // max(-(-steps // self.block_steps), 1)) or 1
            writers = {
                name: HistoryWriter(file, name, self.record[name], steps, chunk) for name in self._attributes
            }
            for name, writer in writers.items():
                put_attributes(writer.dataset, self._attributes[name])
            for first in range(0, steps, chunk):
                records = records_at(first, min(chunk, steps - first))
                for name, writer in writers.items():
                    writer.write(first, records[name])
                check()
            for index in range(len(summary["stages"])):
                put_state(index, file, f"states/{index}")
                put_attributes(file[f"states/{index}"].id, {"units": "N, mm, MPa, days"})
                check()

    def _describe(self, file: h5py.File) -> None:
        state, model, geometry = self._state, self._state.model, self._format.geometry()
        file.attrs.update(
            format=FORMAT,
            format_version=FORMAT_VERSION,
            femcol_version=__version__,
            run=self.run,
            units=model.units,
        )
        put_json(file, "model", model.source)
        put_json(file, "settings", model.analysis.model_dump(exclude_none=True))
        put_json(file, "plugins", self._plugins)
        put_json(file, "geometry/labels", dict(geometry.labels))
        for name in ("stations", "positions", "ends", "axes"):
            put_array(file, f"geometry/{name}", getattr(geometry, name))
        file["geometry/positions"].attrs["units"] = LENGTH.label(model.units)
        groups = state.frame.fibres.groups
        put_json(
            file, "mesh/labels", [{"material": g.material.name, "section": g.section.name} for g in groups]
        )
        for name, array in discretisation(state).items():
            put_array(file, f"mesh/{name}", array)
        file["mesh"].attrs["units"] = "mm, mm2"


def _described(unit: str, axes: tuple[str, ...], description: str) -> dict[str, str]:
    return {"units": unit, "axes": " ".join(("step", *axes)), "description": description}
