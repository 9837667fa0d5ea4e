"""Elastic properties of a section, and what they say of a plane analysis."""

from collections.abc import Mapping

import numpy as np

from femcol.hooks.plugin import Array
from femcol.mechanics.sections.torsion import saint_venant
from femcol.model.materials import Material
from femcol.model.sections.section import Section

POISSON_RATIOS = {"concrete": 0.2, "steel": 0.3, "other": 0.2}
_NOTABLY_WEAKER = 0.9
_NOTABLY_UNSYMMETRICAL = 2e-3


def rigidities(section: Section, materials: Mapping[str, Material]) -> Array:
    """The uncracked integrals of E times 1, y, z, y², yz and z², about the axis."""
    sums = [0.0] * 6
    for bar in section.bars:
        axial = (materials[bar.material].traits.modulus - materials[bar.host].traits.modulus) * bar.area
        terms = (1.0, bar.y, bar.z, bar.y * bar.y, bar.y * bar.z, bar.z * bar.z)
        sums = [total + axial * term for total, term in zip(sums, terms, strict=True)]
    return sum(
        (materials[name].traits.modulus * shape.moments for name, shape in section.parts), np.array(sums)
    )


def _about_centroid(moments: Array) -> tuple[float, float, float]:
    total, y, z, yy, yz, zz = moments.tolist()
    return yy - y * y / total, yz - y * z / total, zz - z * z / total


def torsional_stiffness(section: Section, materials: Mapping[str, Material]) -> float:
    """GJ as given, or else Saint-Venant's for the uncracked section without its bars."""
    if section.torsional_stiffness:
        return section.torsional_stiffness
    traits = [materials[part.material].traits for part in section.parts]
    moduli = [each.modulus / (2 + 2 * POISSON_RATIOS[each.family]) for each in traits]
    return saint_venant([part.shape for part in section.parts], moduli)


def is_weaker_out_of_plane(rigidity: Array) -> bool:
    yy, _, zz = _about_centroid(rigidity)
    return zz < _NOTABLY_WEAKER * yy


def bends_out_of_plane(section: Section, rigidity: Array) -> bool:
    """Whether strain that varies only with y, or the prestress, makes a moment in z."""
    total, _, z, yy, yz, zz = rigidity.tolist()
    force = sum(bar.prestress * bar.area for bar in section.bars)
    moment = sum(bar.prestress * bar.area * bar.z for bar in section.bars)
    shares = (z * z / (total * zz), yz * yz / (yy * zz), (moment / force) ** 2 * total / zz if force else 0.0)
    return max(shares) > _NOTABLY_UNSYMMETRICAL**2
