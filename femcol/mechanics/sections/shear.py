"""The elastic shear stiffness of any section, from the strain energy of Jourawski's shear stress.

A shear V gives the flow q = V Q / EI across a cut, for the first moment Q of E A beyond that cut. So
1 / GA is the integral of (Q / EI)² / (G b) over the depth: 5/6 of a rectangle's area, and 9/10 of a circle's.
"""

from collections.abc import Sequence

import numpy as np

from femcol.model.sections.geometry import Shape

_STRIPS = 200  # the midpoint rule is then good to 0.01 %


def jourawski(
    shapes: Sequence[Shape], moduli: Sequence[float], shear_moduli: Sequence[float], plane: int
) -> float:
    """GA for shear along y (plane 0) or z."""
    if len(shapes) == 1 and shapes[0].box:
        return 5 / 6 * shear_moduli[0] * shapes[0].area
    corners = np.concatenate([ring[:, plane] for shape in shapes for ring in (shape.outline, *shape.holes)])
    # Between two corners every width is linear, so the one at the middle is the mean.
    even = np.linspace(corners.min(), corners.max(), _STRIPS + 1)
    lines = np.unique(np.concatenate([even, corners]).round(6))
    middles, depths = (lines[1:] + lines[:-1]) / 2, np.diff(lines)
    widths = np.array([_widths(shape, plane, middles) for shape in shapes])
    axial, sliding = np.asarray(moduli) @ widths * depths, np.asarray(shear_moduli) @ widths
    arms = middles - axial @ middles / axial.sum()
    beyond = np.cumsum(axial * arms) - axial * arms / 2
    solid = sliding > 0
    return float((axial @ arms**2) ** 2 / (beyond[solid] ** 2 * depths[solid] / sliding[solid]).sum())


def _widths(shape: Shape, plane: int, places: np.ndarray) -> np.ndarray:
    widths = np.zeros(places.size)
    for index, ring in enumerate((shape.outline, *shape.holes)):
        start, end = (
            ring[:, [plane, 1 - plane]].T[..., None],
            np.roll(ring, -1, axis=0)[:, [plane, 1 - plane]].T[..., None],
        )
        sense = (start[0] < places).astype(float) - (end[0] < places)
        across = start[1] + (end[1] - start[1]) * (places - start[0]) / np.where(
            sense, end[0] - start[0], 1.0
        )
        widths += np.abs((sense * across).sum(axis=0)) * (-1 if index else 1)
    return widths
