"""Warnings about nodes and members that look joined in a drawing, and are not."""

from collections.abc import Collection, Iterator

import numpy as np

from femcol.hooks.plugin import Array
from femcol.model.problems import Problems
from femcol.model.structure import Structure

_TOUCHING = 1e-3  # of a member's length: coordinates are typed rounded
_PAIRS_AT_ONCE = 1_000_000
_MOST_WARNINGS = 20


def warn_of_connectivity(structure: Structure, members: Collection[str], problems: Problems) -> None:
    """Among the `members` that have both their nodes, and a length."""
    ends = {name: (structure.members[name].start, structure.members[name].end) for name in members}
    joined: dict[frozenset[str], str] = {}
    for name, pair in ends.items():
        if (first := joined.setdefault(frozenset(pair), name)) != name:
            problems.warn(("members", name), f"joins the same nodes as {first!r}; both count")
    # No node is wrongly placed for having a neighbour on a very short member.
    told = set(joined)
    for node, member, share in _nodes_on_members(structure, ends) if len(ends) > 1 else ():
        start, end = ends[member]
        other = start if share < _TOUCHING else end if share > 1 - _TOUCHING else None
        if other is None:
            problems.warn(
                ("nodes", node),
                f"lies on member {member!r} and is not joined to it; to join them, divide the member at {node!r}",
            )
            told.add(frozenset((node,)))
        elif frozenset((node, other)) not in told:
            problems.warn(
                ("nodes", node),
                f"stands where {other!r} does, and is not joined to it; to join them, use one name",
            )
            told.add(frozenset((node, other)))
        if len(told) - len(joined) >= _MOST_WARNINGS:
            break


def _nodes_on_members(
    structure: Structure, ends: dict[str, tuple[str, str]]
) -> Iterator[tuple[str, str, float]]:
    """Each node that touches a member that is not its own, with the member and the share of its length."""
    nodes, members = list(dict.fromkeys(node for pair in ends.values() for node in pair)), list(ends)
    points: Array = np.array([(*structure.nodes[node], 0.0)[:3] for node in nodes])
    points -= points.mean(axis=0)
    squares, numbers = (points**2).sum(axis=1), {node: number for number, node in enumerate(nodes)}
    pairs = np.array([(numbers[start], numbers[end]) for start, end in ends.values()])
    count = max(_PAIRS_AT_ONCE // len(nodes), 1)
    for first in range(0, len(pairs), count):
        block = pairs[first : first + count]
        start, chord = points[block[:, 0]], points[block[:, 1]] - points[block[:, 0]]
        # All in shares of the member's length: (node, member).
        scale = np.maximum((chord**2).sum(axis=1), 1e-6)
        along = (points @ chord.T - (start * chord).sum(axis=1)) / scale
        away = (squares[:, None] - 2 * points @ start.T + squares[block[:, 0]]) / scale - along**2
        touching = (away < _TOUCHING**2) & (np.abs(along - 0.5) < 0.5 + _TOUCHING)
        touching[block.T, np.arange(len(block))] = False
        for member, node in np.argwhere(touching.T):
            yield nodes[node], members[first + member], float(along[node, member])
