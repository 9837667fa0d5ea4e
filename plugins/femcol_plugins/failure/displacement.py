"""A limit on the movement of nodes."""

from typing import ClassVar, Literal

import numpy as np

from femcol.hooks import Array, Criterion, Field, Length, NodeName, StructureView

_AXES = {"any": [0, 1, 2], "horizontal": [0, 2], "x": [0], "y": [1], "z": [2]}


class Displacement(Criterion):
    """A node's displacement, from where it stood before any load, reaches a limit."""

    name = "displacement"
    mode = "displacement"
    _gives_way: ClassVar[bool] = True

    limit: Length = Field(gt=0, description="the largest displacement allowed, in either sense")
    node: NodeName | None = Field(None, description="every node if left out")
    direction: Literal["any", "horizontal", "x", "y", "z"] = Field("any", description="any is the resultant")

    def applies(self, view: StructureView) -> bool:
        return bool(view.nodes) and self.node in (None, *view.nodes)

    def utilisation(self, view: StructureView) -> Array:
        axes = [axis for axis in _AXES[self.direction] if axis < view.displacement.shape[1]]
        by_node = np.linalg.norm(view.displacement[:, axes], axis=1) / self.limit
        if self.node:
            by_node *= np.arange(by_node.size) == view.nodes.index(self.node)
        shares = np.zeros(view.force.shape[:2])
        shares[:, [0, -1]] = by_node[view.ends]
        return shares
