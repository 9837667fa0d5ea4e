"""The benchmark's models in OpenSeesPy, built from the same parsed models that femcol is given."""

import math
from typing import NamedTuple

import openseespy.opensees as ops

CONCRETE, STEEL, PLAIN = 1, 2, 3


class Settings(NamedTuple):
    elements: int
    strips: int
    time_steps: int = 0
    load_steps: int = 12
    element: str = "dispBeamColumn"
    algorithm: str = "Newton"
    offset: float = 1.0
    test: tuple = ("NormDispIncr", 1e-3)  # mm


def _start(model, settings):
    ops.wipe()
    ops.model("basic", "-ndm", 3 if model.structure.spatial else 2)
    concrete, steel = model.materials["concrete"], model.materials["steel"].law
    curve = -concrete.law.fc, -concrete.law.eps_c, -concrete.law.fc, -concrete.law.eps_cu
    if concrete.creep:
        # Concrete02 without tension unloads nearly along the initial modulus, as femcol's concrete does.
        ops.uniaxialMaterial("Concrete02", PLAIN, *curve, 0.99, 1e-6, 1e-3)
        creep = concrete.creep.model
        ops.uniaxialMaterial(
            "Creep",
            CONCRETE,
            PLAIN,
            creep.drying_from,
            -creep.shrinkage_u,
            35.0,
            creep.loaded_at,
            creep.phi_u,
            0.6,
            10.0,
            0.0,
        )
    else:
        ops.uniaxialMaterial("Concrete01", CONCRETE, *curve)
    ops.uniaxialMaterial("ElasticPP", STEEL, steel.E, steel.fy / steel.E)
    spatial = model.structure.spatial
    ops.geomTransf("Corotational", 1, *([0, 0, 1] if spatial else []))
    for tag, section in enumerate(model.sections.values(), 1):
        ops.section("Fiber", tag, *(["-GJ", 1e14] if spatial else []))
        ops.patch("rect", CONCRETE, settings.strips, settings.strips if spatial else 1, *section.shape.box)
        layers = {}
        for bar in section.bars:
            layers[bar.y, bar.z * spatial] = layers.get((bar.y, bar.z * spatial), 0.0) + bar.area
        for (y, z), area in layers.items():
            ops.fiber(y, z, area, STEEL)
            ops.fiber(y, z, -area, CONCRETE)
        if settings.element == "dispBeamColumn":
            ops.beamIntegration("Legendre", tag, tag, 2)
        else:
            ops.beamIntegration("Lobatto", tag, tag, 3)


def _solver(settings, system, *integrator):
    ops.system(system)
    ops.numberer("Plain" if system == "BandGeneral" else "RCM")
    ops.constraints("Plain")
    ops.test(*settings.test, 200)
    ops.algorithm(settings.algorithm)
    ops.integrator(*integrator)
    ops.analysis("Static")


def _solve():
    if ops.analyze(1):
        raise ArithmeticError("OpenSees did not converge")


def _column(model, settings):
    _start(model, settings)
    count, spatial = settings.elements, model.structure.spatial
    for node in range(count + 1):
        ops.node(node, 0.0, model.column.length * node / count, *[0.0] * spatial)
    ops.fix(0, *([1, 1, 1, 0, 1, 0] if spatial else [1, 1, 0]))
    ops.fix(count, *([1, 0, 1, 0, 0, 0] if spatial else [1, 0, 0]))
    for element in range(count):
        ops.element(settings.element, element + 1, element, element + 1, 1, 1)


def _axial(model, settings, tag, series, force):
    ops.timeSeries(series, tag)
    ops.pattern("Plain", tag, tag)
    for node, load in zip((settings.elements, 0), model.structure.loads["axial"].nodal, strict=True):
        actions = (0, load.fy, 0, load.mx, 0, load.mz) if model.structure.spatial else (0, load.fy, load.mz)
        ops.load(node, *(force * action for action in actions))


def _sustain(model, settings):
    """The first load in one step, then steps that are even in log(1 + time / offset)."""
    start, end = model.stages[1].start, model.stages[1].end
    ops.setTime(start)
    ops.setCreep(0)
    _solve()
    ops.setCreep(1)
    span = math.log1p((end - start) / settings.offset)
    for step in range(1, settings.time_steps + 1):
        ops.setTime(start + settings.offset * math.expm1(step / settings.time_steps * span))
        # Without this the first iteration sees no creep, and the step passes as converged.
        # In space it upsets the corotational transformation, so there the test is on the forces instead.
        if not model.structure.spatial:
            ops.updateElementDomain()
        _solve()
    ops.setCreep(0)


def _push(model, settings, dof, reach):
    """The load factor at the peak or at crushing, by steps of the deflection at mid-height."""
    middle, half_depth = settings.elements // 2, model.sections["column"].shape.box[2]
    limit, start = model.materials["concrete"].law.eps_cu, ops.getTime()
    ops.integrator("DisplacementControl", middle, dof, reach / settings.load_steps)
    loads, strains = [0.0], [0.0]
    while len(loads) < 3 or loads[-1] > loads[-2]:
        _solve()
        loads.append(ops.getTime() - start)
        if not settings.time_steps:
            axial, curvature = ops.eleResponse(middle, "section", 2, "deformation")[:2]
            strains.append(abs(curvature) * half_depth - axial)
            if strains[-1] > limit and loads[-1] > loads[-2]:
                return loads[-1] - (loads[-1] - loads[-2]) * (strains[-1] - limit) / (
                    strains[-1] - strains[-2]
                )
    before, top, after = loads[-3:]
    return top + (after - before) ** 2 / (8 * (2 * top - before - after))


def capacity(model, settings):
    _column(model, settings)
    _axial(model, settings, 1, "Linear", 1.0)
    _solver(settings, "BandGeneral", "LoadControl", 0.0)
    # The deflection of a sine curve with a curvature of 0.003 over the depth: about that at the peak.
    return _push(
        model, settings, 1, 0.003 / (2 * model.sections["column"].shape.box[2]) * model.column.length**2 / 10
    )


def sustained_deflection(model, settings):
    _column(model, settings)
    _axial(model, settings, 1, "Constant", model.stages[0].loads["axial"])
    _solver(settings, "BandGeneral", "LoadControl", 0.0)
    _sustain(model, settings)
    moved = ops.nodeDisp(settings.elements // 2)
    return math.hypot(moved[0], moved[2] if model.structure.spatial else 0.0)


def remaining_capacity(model, settings):
    """Of a biaxial column, after its sustained load."""
    sustained_deflection(model, settings)
    _axial(model, settings, 2, "Linear", 1.0)
    # The new pattern's factor is the time, so what it has at the start is taken off again.
    _axial(model, settings, 3, "Constant", -ops.getTime())
    return model.stages[0].loads["axial"] + _push(model, settings, 3, ops.nodeDisp(settings.elements // 2, 3))


def frame_settlement(model, settings, node):
    _start(model, settings)
    structure, sections = model.structure, list(model.sections)
    tags = {name: tag for tag, name in enumerate(structure.nodes)}
    for name, point in structure.nodes.items():
        ops.node(tags[name], *point)
    for name, held in structure.supports.items():
        ops.fix(tags[name], *(int(dof in held) for dof in ("ux", "uy", "rz")))
    elements, last, count = {}, len(tags), settings.elements
    for index, (name, member) in enumerate(structure.members.items()):
        (x0, y0), (x1, y1) = structure.nodes[member.start], structure.nodes[member.end]
        chain = [tags[member.start], *range(last, last + count - 1), tags[member.end]]
        last += count - 1
        for place in range(1, count):
            ops.node(chain[place], x0 + (x1 - x0) * place / count, y0 + (y1 - y0) * place / count)
        elements[name] = range(index * count + 1, (index + 1) * count + 1)
        for place, tag in enumerate(elements[name]):
            ops.element(
                settings.element, tag, *chain[place : place + 2], 1, sections.index(member.section) + 1
            )
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for load in structure.loads["dead"].nodal:
        ops.load(tags[load.node], load.fx, load.fy, load.mz)
    for load in structure.loads["dead"].uniform:
        ops.eleLoad("-ele", *elements[load.member], "-type", "-beamUniform", load.wy)
    _solver(settings, "ProfileSPD", "LoadControl", 0.0)
    _sustain(model, settings)
    return ops.nodeDisp(tags[node], 2)
