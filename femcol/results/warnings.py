"""Warnings that depend on how the structure came to be loaded. They are looked for at each stage's end."""

import numpy as np

from femcol.analysis.failure import Limit
from femcol.analysis.state import State
from femcol.hooks.plugin import Array

_SLENDER = 0.05  # axial force over the uncracked Euler load of the pin-ended member
_UNEVEN = 0.2  # change of the axial force along a member, over its mean
_STRAIGHT = 1e-7  # deflection over length
_COARSE = {"elements": 6, "fibres": 6}
_SHARP_HINGE = 0.3  # the curvature beside a hinge, over that at the hinge


def add_cautions(state: State, limit: Limit | None) -> None:
    if not state.progress.stage:
        _warn_of_coarse_mesh(state)
    if state.mesh.member_loads[:, ::3].any():
        _warn_of_uneven_force(state)
    if state.creep and any(stage.type == "sustain" for stage in state.model.stages[state.progress.stage :]):
        _warn_of_straightness(state)
    # In a column the forces follow from statics, whatever a hinge's length.
    if limit and state.model.column is None:
        _warn_of_sharp_hinge(state, limit)


def _warn_of_coarse_mesh(state: State) -> None:
    for key, least in _COARSE.items():
        if (getattr(state.model.analysis, key) or least) < least:
            state.warn(f"analysis.{key}: with fewer than {least}, a capacity can be several percent too high")


def _slenderness(state: State) -> Array:
    """(member, plane): the compression over the Euler load."""
    mesh, work = state.mesh, state.frame.work
    euler = np.pi**2 * work.members["initial"][:, 1 : mesh.planes + 1] / mesh.lengths[:, None] ** 2
    return -work.basic[:, :1] / euler


def _warn_of_uneven_force(state: State) -> None:
    work = state.frame.work
    uneven = np.abs(work.force[:, 0, 0] - work.force[:, -1, 0]) > -_UNEVEN * work.basic[:, 0]
    uneven &= _slenderness(state).max(axis=1) > _SLENDER
    if uneven.any():
        state.warn(
            f"members.{state.mesh.member_names[uneven.argmax()]}: its axial force changes much along it, and"
            " second-order effects use the mean; divide it into several members"
        )


def _warn_of_straightness(state: State) -> None:
    mesh = state.mesh
    bent = np.abs(state.frame.work.deflection[..., : mesh.planes]).max(axis=1) / mesh.lengths[:, None]
    # In a frame, a straight column of ordinary proportions is common, and is restrained by its neighbours.
    least = _SLENDER if len(mesh.lengths) == 1 else 5 * _SLENDER
    straight = ((bent < _STRAIGHT) & (_slenderness(state) > least)).any(axis=1)
    if straight.any():
        state.warn(
            f"{mesh.member_names[straight.argmax()]} is perfectly straight, so it has no deflection for creep to"
            " magnify and creep buckling is missed; give it a bow or an eccentricity in each plane"
        )


def _warn_of_sharp_hinge(state: State, limit: Limit) -> None:
    curvature = np.hypot(*state.frame.work.deformation[limit.member, :, 1:].T)
    station = limit.station
    # Elements at a member's ends are short enough for any hinge.
    within = 0 < station < len(curvature) - 1 and limit.mode != "yielding"
    if within and min(curvature[station - 1], curvature[station + 1]) < _SHARP_HINGE * curvature[station]:
        state.warn(
            f"members.{state.mesh.member_names[limit.member]}: the hinge that fails is no longer than one"
            " element, so the capacity may depend on the mesh; compare with twice the analysis.elements"
        )
