"""Why a plane analysis of a model's sections may mislead."""

import numpy as np

from femcol.errors import Problem
from femcol.mechanics.mesh import Mesh
from femcol.mechanics.sections.properties import bends_out_of_plane, is_weaker_out_of_plane


def _struts(mesh: Mesh) -> set[str]:
    """The sections that may buckle sideways. A floor is taken to hold its beams, and a tie cannot buckle."""
    structure, patterns = mesh.model.structure, mesh.model.structure.loads.values()
    loaded = {load.member for pattern in patterns for load in (*pattern.point, *pattern.distributed)}
    weighed, level = any(pattern.self_weight for pattern in patterns), np.abs(mesh.axes[:, 0, 1]) < 0.5
    return {
        section
        for (name, member), is_level in zip(structure.members.items(), level.tolist(), strict=True)
        if not (member.tension_only or (is_level and (weighed or name in loaded)))
        for section in member.sections
    }


def plane_warnings(mesh: Mesh) -> list[str]:
    if mesh.planes == 2:
        return []
    cure = "give the eccentricities as [y, z]" if mesh.model.column else "give the nodes [x, y, z]"
    weaker = [name for name, section in mesh.sections.items() if is_weaker_out_of_plane(section.rigidities)]
    struts, warnings = _struts(mesh) if weaker else set(), []
    for name, section in mesh.sections.items():
        if bends_out_of_plane(mesh.model.sections[name], section.rigidities):
            fault = "is unsymmetrical and would bend out of plane, which a plane analysis prevents"
            warnings.append(str(Problem(("sections", name), f"{fault}; {cure}")))
        if name in weaker and name in struts:
            fault = "is weaker out of plane, where a plane analysis does not look for buckling"
            warnings.append(str(Problem(("sections", name), f"{fault}; unless it is held there, {cure}")))
    return warnings
