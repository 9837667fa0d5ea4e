"""Finding what a frame's members and supports leave free to move.

This is a matter of geometry alone. The pivots of the stiffness matrix cannot settle it: in space, round-off
can leave that of a mechanism larger than that of a sound but slender frame. They show only whether a sound
frame is held too weakly to be computed.
"""

from typing import TYPE_CHECKING

import numpy as np

from femcol.errors import ModelError, Problem
from femcol.hooks.plugin import Array
from femcol.mechanics.kernels.layout import BASIC, BY_LOAD, OFFSET, Indices
from femcol.model.structure import DOFS

if TYPE_CHECKING:
    from femcol.mechanics.frame import Frame
    from femcol.mechanics.mesh import Mesh

_LOOSE = 1e-7  # how little a movement of unit size may strain the frame
_IDLE = 1e-12  # the sum of the squared cosines between an axis and those that a joint's members resist
_MOST_DENSE = 300  # freedoms of rigid bodies
# A pivot this far below the stiffest member has lost all but three of its digits.
_LOST = 1e-13


def idle_rotations(mesh: "Mesh", resisted: np.ndarray) -> np.ndarray:
    """(node, freedom): what to hold so that no joint at which every member is released can spin.

    Where the idle axis is skew, holding the global axis nearest to it restrains nothing else.
    """
    count, first = len(mesh.freedoms), mesh.planes + 1
    rows = mesh.members["transformation"][:, :BASIC, : 2 * count] * mesh.members["active"][..., None]
    turns = rows.reshape(-1, BASIC, 2, count)[..., first:]
    used = resisted[:, first:, None] * np.eye(count - first)
    np.add.at(used, mesh.ends, np.einsum("mrei,mrej->meij", turns, turns))
    moments = mesh.nodal_loads.reshape(-1, *resisted.shape)[..., first:]
    idle = np.zeros_like(resisted)
    sizes, axes = np.linalg.eigh(used)
    for node in np.flatnonzero(sizes[:, 0] < _IDLE):
        loose = axes[node][:, sizes[node] < _IDLE]
        if np.abs(moments[:, node] @ loose).sum() > _LOOSE * np.abs(moments[:, node]).sum():
            continue
        projector = loose @ loose.T
        for _ in range(loose.shape[1]):
            axis = projector.diagonal().argmax()
            idle[node, first + axis] = True
            projector = projector - np.outer(projector[axis], projector[axis]) / projector[axis, axis]
    return idle


def _bodies(nodes: int, joined: Indices) -> Indices:
    """For each node, the number of the rigid body that the pairs in `joined` make it part of."""
    parents = list(range(nodes))

    def root(node: int) -> int:
        while parents[node] != node:
            parents[node] = parents[parents[node]]
            node = parents[node]
        return node

    for start, end in joined.tolist():
        parents[root(start)] = root(end)
    numbers: dict[int, int] = {}
    return np.array([numbers.setdefault(root(node), len(numbers)) for node in range(nodes)])


def _least_strained(values: Array, columns: Indices, size: int) -> Array:
    """The unit vector that a matrix shortens most. Each of its rows is given by values and their columns."""
    rows = np.arange(len(values)).repeat(values.shape[1])
    if size <= _MOST_DENSE:
        matrix = np.zeros((max(len(values), size), size))
        np.add.at(matrix, (rows, columns.ravel()), values.ravel())
        return np.linalg.svd(matrix, full_matrices=False)[2][-1]
    from scipy import sparse
    from scipy.sparse.linalg import splu

    tall = sparse.csc_array((values.ravel(), (rows, columns.ravel())), shape=(len(values), size))
    factors = splu(sparse.csc_array(tall.T @ tall + 1e-13 * sparse.identity(size)))
    vector = np.sin(np.arange(1, size + 1) ** 2)
    for _ in range(8):
        vector = factors.solve(vector)
        vector /= np.linalg.norm(vector)
    return vector


def _loose_freedom(mesh: "Mesh") -> int | None:
    """The freedom that moves most in a mechanism, if there is one."""
    count, members = len(mesh.freedoms), mesh.members
    rigid = members["active"].sum(axis=1) == count
    bodies = _bodies(len(mesh.nodes), mesh.ends[rigid])
    # How each node follows its body. Movements are in units of the frame's size, so that they weigh as turns do.
    reach = np.ptp(mesh.positions, axis=0).max()
    x, y, z = ((mesh.positions - mesh.positions[0]) / reach).T
    follows = np.tile(np.eye(6), (len(bodies), 1, 1))
    follows[:, [0, 0, 1, 1, 2, 2], [4, 5, 3, 5, 3, 4]] = np.array([z, -y, -z, x, y, -x]).T
    follows = follows[:, mesh.freedoms][..., mesh.freedoms]
    places = bodies[:, None] * count + np.arange(count)

    nodes, held = np.nonzero(~mesh.free | (mesh.springs.reshape(mesh.free.shape) > 0))
    values, columns = follows[nodes, held], places[nodes]
    if not rigid.all():
        hinged, basic = np.nonzero(members["active"] * ~rigid[:, None])
        ends = mesh.ends[hinged]
        rows = members["transformation"][hinged, basic, : 2 * count].reshape(-1, 2, count)
        rows[..., : mesh.planes + 1] *= reach
        rows /= np.linalg.norm(rows, axis=(1, 2), keepdims=True)
        strains = np.einsum("rei,reij->rej", rows, follows[ends]).reshape(-1, 2 * count)
        values = np.concatenate([np.hstack([values, 0 * values]), strains])
        columns = np.concatenate([np.hstack([columns, columns]), places[ends].reshape(-1, 2 * count)])
    movement = _least_strained(values, columns, int(places.max()) + 1)
    if np.linalg.norm((values * movement[columns]).sum(axis=1)) > _LOOSE:
        return None
    moved = np.abs(np.einsum("nij,nj->ni", follows, movement[places]))
    # A node that moves says more than one that turns.
    moved[:, : mesh.planes + 1] *= 1e3
    return int(moved.argmax())


def refuse_mechanism(frame: "Frame") -> None:
    """Raise if the frame can move freely, or so nearly that round-off would decide its stability."""
    mesh = frame.mesh
    if (place := _loose_freedom(mesh)) is not None:
        fault = "the structure is a mechanism: node {node!r} is free in {freedom}"
        cure = "add a support or a member, or remove a release"
        if mesh.planes == 2 and place % 6 > 2:
            cure += '; a pin-ended member spins unless one end is held or releases "torsion" too'
    elif (place := _lost_freedom(frame)) is not None:
        fault = "node {node!r} is held in {freedom} too weakly, beside the stiffest member, to be computed"
        cure = "stiffen what holds it, or lengthen or soften that member"
    else:
        return
    node, freedom = divmod(place, len(mesh.freedoms))
    fault = fault.format(node=list(mesh.nodes)[node], freedom=DOFS[mesh.freedoms[freedom]])
    raise ModelError([Problem(("supports",), f"{fault}; {cure}")], mesh.model.origin)


def _lost_freedom(frame: "Frame") -> int | None:
    """The first freedom whose stiffness, in the unloaded and unstressed frame, is lost in round-off."""
    mesh, work = frame.mesh, frame.work
    offsets = work.creep[OFFSET].copy()
    work.creep[OFFSET] = 0.0
    frame.attempt(BY_LOAD, 0.0)
    work.creep[OFFSET] = offsets
    stiffness = mesh.members["initial"] / mesh.lengths[:, None]
    bending = stiffness[:, 1 : mesh.planes + 1].max(axis=1)
    moving = max(stiffness[:, 0].max(), (12 * bending / mesh.lengths**2).max())
    scales = np.where(np.array(mesh.freedoms) < 3, moving, 4 * bending.max())
    pivots = np.append(work.skyline[mesh.diagonal], np.inf)[mesh.equations].reshape(mesh.free.shape)
    frame.revert()
    lost = np.flatnonzero(~(pivots > _LOST * scales))
    return int(lost[mesh.equations[lost].argmin()]) if lost.size else None
