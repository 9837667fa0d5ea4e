"""Saint-Venant's torsional stiffness of any section, open or closed, of one material or several.

GJ is the least value of the integral of G ((dw/dy - z)² + (dw/dz + y)²) over all warping functions w. Here w is
bilinear in each cell of a grid laid over the section, and the cells' fibres integrate that exactly.
"""

import functools
from collections.abc import Sequence

import numpy as np

from femcol.hooks.plugin import Array
from femcol.mechanics.sections.fibre_mesh import cell_fibres
from femcol.model.sections.geometry import Shape

_CELLS = 40
_FEW_CORNERS = 40

_Rings = tuple[bytes, ...]


def saint_venant(shapes: Sequence[Shape], shear_moduli: Sequence[float]) -> float:
    if len(shapes) == 1 and (box := shapes[0].box):
        short, long = sorted((box[2] - box[0], box[3] - box[1]))
        return (
            shear_moduli[0] * long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))
        )
    # Measured from its longest edge in units of that edge, a section is the same however it is drawn or scaled.
    outline = max(shapes, key=lambda shape: shape.perimeter).outline
    edges = np.roll(outline, -1, axis=0) - outline
    lengths = np.hypot(*edges.T)
    longest = (lengths > (1 - 1e-9) * lengths.max()).argmax()
    (along, across), size = edges[longest], lengths[longest]
    turn = np.array([[along, -across], [across, along]]) / size**2
    parts = tuple(
        tuple(
            (((ring - outline[longest]) @ turn).round(10) + 0.0).tobytes()
            for ring in (shape.outline, *shape.holes)
        )
        for shape in shapes
    )
    ratios = tuple(modulus / shear_moduli[0] for modulus in shear_moduli)
    return float(shear_moduli[0] * size**4 * _solve(parts, ratios))


def _lines(corners: Array) -> Array:
    """Grid lines: through the corners if they are few, so that thin walls are divided too."""
    stops = np.unique(corners.round(9))
    span = stops[-1] - stops[0]
    if len(stops) > _FEW_CORNERS / 2:
        return np.linspace(stops[0], stops[-1], _CELLS + 1)
    cells = np.maximum(np.ceil(np.diff(stops) / span * _CELLS), 3).astype(int)
    return np.unique(
        np.concatenate([np.linspace(*ends) for ends in zip(stops, stops[1:], cells + 1, strict=False)])
    )


@functools.lru_cache(maxsize=64)
def _solve(parts: tuple[_Rings, ...], moduli: tuple[float, ...]) -> float:
    from scipy import sparse
    from scipy.sparse.linalg import spsolve

    rings = [[np.frombuffer(ring).reshape(-1, 2) for ring in part] for part in parts]
    corners = np.vstack([ring for part in rings for ring in part])
    grid_y, grid_z = _lines(corners[:, 0]), _lines(corners[:, 1])
    fibres = [
        cell_fibres(Shape(outline, tuple(holes)), grid_y, grid_z, spatial=True) * [[1.0], [1.0], [modulus]]
        for (outline, *holes), modulus in zip(rings, moduli, strict=True)
    ]
    y, z, weight = np.concatenate(fibres, axis=2).transpose(1, 0, 2)
    row = np.clip(np.searchsorted(grid_y, y.mean(axis=0)) - 1, 0, len(grid_y) - 2)
    column = np.clip(np.searchsorted(grid_z, z.mean(axis=0)) - 1, 0, len(grid_z) - 2)
    depth, width = np.diff(grid_y)[row], np.diff(grid_z)[column]
    up, over = (y - grid_y[row]) / depth, (z - grid_z[column]) / width
    # Each is (node of the cell, direction, fibre of the cell, cell).
    slopes = np.stack(
        [np.array([over - 1, -over, 1 - over, over]) / depth, np.array([up - 1, 1 - up, -up, up]) / width],
        axis=1,
    ) * np.sqrt(weight)
    nodes = row * len(grid_z) + column + np.array([0, 1, len(grid_z), len(grid_z) + 1])[:, None]
    twist = (np.array([z - z.mean(), y.mean() - y]) * np.sqrt(weight)).ravel()
    unknowns = np.unique(np.broadcast_to(nodes[:, None, None], slopes.shape).ravel(), return_inverse=True)[1]
    shear = sparse.csc_array((slopes.ravel(), (np.tile(np.arange(twist.size), 4), unknowns)))
    stiffness = shear.T @ shear
    # A trace of stiffness holds the constant in w, which strains nothing.
    held = stiffness + sparse.diags_array(1e-11 * stiffness.diagonal() + 1e-30)
    return float(np.square(shear @ spsolve(held.tocsc(), shear.T @ twist) - twist).sum())
