"""Several arrays in one buffer, so that one copy commits or records them all."""

import math

import numpy as np

from femcol.hooks.plugin import Array

Shapes = dict[str, tuple[int, ...]]


def size_of(shapes: Shapes) -> int:
    return sum(map(math.prod, shapes.values()))


def frozen(array: Array) -> Array:
    """A view that cannot be written to."""
    view = array.view()
    view.flags.writeable = False
    return view


def split(flat: Array, shapes: Shapes) -> dict[str, Array]:
    """Views of consecutive stretches of the last axis of `flat`."""
    views, first, rows = {}, 0, flat.shape[:-1]
    for name, shape in shapes.items():
        last = first + math.prod(shape)
        part = flat[..., first:last] if rows else flat[first:last]
        views[name] = part if len(shape) == 1 else part.reshape(rows + shape)
        first = last
    return views


def symmetric(lower: Array) -> Array:
    """Whole matrices, from the lower triangles that the kernels keep."""
    return lower + np.tril(lower, -1).swapaxes(-1, -2)
