"""How far the stations' weights may miss the deformation between them, and what that does to one section.

The fourth difference of a segment's deformations is nil where they are smooth. At a kink in them, as at the edge
of a yielded zone, the weights miss on average about a fortieth of it. By Müller-Breslau's principle, the forces
that a load on one section causes everywhere are the influence of each such error on that section.
"""

from femcol.hooks.compiling import kernel
from femcol.hooks.plugin import Array
from femcol.mechanics.kernels.layout import Indices, Records

_MISSED = 1 / 40


@kernel
def add_errors(
    stations: Records, sections: Records, bounds: Indices, own: Array, influence: Array, errors: Array
) -> None:
    """To each segment's entry, the errors of the deformations `own` times their influence.

    Segment k runs from `bounds[k]` to `bounds[k + 1]`. `influence` holds the deformations under the load on one
    section, and the sections' residuals hold that load.
    """
    for segment in range(bounds.size - 1):
        first, last = bounds[segment], bounds[segment + 1] - 1
        for station in range(first, last + 1):
            section, total = sections[station], 0.0
            for row in range(3):
                force, difference = -section["residual"][row], 0.0
                for column in range(3):
                    force += (
                        section["stiffness"][max(row, column), min(row, column)] * influence[station, column]
                    )
                for step in range(-2, 3):
                    # Gauss-Lobatto points are evenly spaced in an angle, in which each end is a mirror.
                    beside = last - abs(last - first - abs(station + step - first))
                    difference += (1.0, -4.0, 6.0, -4.0, 1.0)[step + 2] * own[beside, row]
                total += force * difference
            errors[segment] += _MISSED * stations[station]["weight"] * abs(total)
