"""The summary of a stage and of a run, in the model's units."""

from typing import Any

import numpy as np

from femcol.analysis.failure import Limit
from femcol.analysis.state import State
from femcol.hooks.plugin import Array
from femcol.model.structure import ACTIONS, DOFS
from femcol.units.quantities import FORCE, LENGTH, MOMENT


def _largest(values: list[float], positions: list[float]) -> float:
    """The top of the parabola through the largest value and its neighbours."""
    top = max(values)
    index = values.index(top)
    if not 0 < index < len(values) - 1:
        return top
    before, after = positions[index] - positions[index - 1], positions[index + 1] - positions[index]
    rise, fall = (top - values[index - 1]) / before, (top - values[index + 1]) / after
    bend, slope = (rise + fall) / (before + after), (rise * after - fall * before) / (before + after)
    return top + slope * slope / (4 * bend) if bend > 0 else top


def _resultants(pairs: Array, scale: float) -> list[list[float]]:
    return (np.hypot(pairs[..., 0], pairs[..., 1]) / scale).tolist()


def summarise_stage(state: State, kind: str, limit: Limit | None) -> dict[str, Any]:
    """The committed state. A stage other than `failure` that ends in failure is not complete."""
    mesh, work, structure, units = state.mesh, state.frame.work, state.model.structure, state.model.units
    length, force, moment = LENGTH.scale(units), FORCE.scale(units), MOMENT.scale(units)
    positions = mesh.stations["position"].tolist()

    def by_node(values: Array, names: tuple[str, ...], linear: float, angular: float) -> dict[str, Any]:
        return {
            node: {
                names[freedom]: value / (linear if freedom < 3 else angular) + 0.0
                for freedom, value in zip(mesh.freedoms, row, strict=True)
            }
            for node, row in zip(mesh.nodes, values.reshape(len(mesh.nodes), -1).tolist(), strict=True)
        }

    reactions = by_node(work.reaction, ACTIONS, force, moment)
    members = zip(
        mesh.member_names,
        work.basic[:, 0].tolist(),
        _resultants(work.force[..., 1:], moment),
        _resultants(work.deflection, length),
        strict=True,
    )
    return {
        "type": kind,
        "complete": limit is None or kind == "failure",
        "step": state.progress.step - 1,
        "age": state.progress.age,
        "loads": dict(zip(mesh.patterns, state.progress.factors, strict=True)),
        "failure": limit
        and {
            "mode": limit.mode,
            "age": state.progress.age,
            "member": mesh.member_names[limit.member],
            "position": positions[limit.station] * float(mesh.lengths[limit.member]) / length,
            "stage": state.progress.stage,
        },
        "displacements": by_node(work.displacement, DOFS, length, 1.0),
        "reactions": {
            node: values
            for node, values in reactions.items()
            if structure.supports.get(node) or node in structure.springs
        },
        "members": {
            name: {
                "axial": axial / force,
                "moment": _largest(moments, positions),
                "deflection": _largest(deflections, positions),
            }
            for name, axial, moments, deflections in members
        },
    }


def summarise_run(
    title: str, units: str, stages: list[dict[str, Any]], warnings: list[str]
) -> dict[str, Any]:
    """The failure of a run is the last that any stage found."""
    failures = [stage["failure"] for stage in stages if stage["failure"]]
    return {
        "title": title,
        "units": units,
        "outcome": "failed" if failures else "survived",
        "failure": failures[-1] if failures else None,
        "stages": stages,
        "warnings": warnings,
    }
