"""Ten frames for the comparison of collapse loads. They were fixed before either program had run them."""

from tests.builders import CONCRETE, STEEL, member, reinforced

LIMIT = 300  # mm, at which a frame whose load has not fallen is stopped


def _frame(nodes, members, base, held, raised, hardening=0.0, column=0.02, beam=0.012):
    """Columns are 400 mm square and beams 300 by 500, with these ratios of steel and hinges of half the depth."""
    return {
        "units": "SI",
        "materials": {"concrete": CONCRETE, "steel": STEEL | {"hardening": hardening}},
        "sections": {
            "column": reinforced(400, 400, column, 50) | {"hinge_length": 200},
            "beam": reinforced(300, 500, beam, 50) | {"hinge_length": 250},
        },
        "nodes": nodes,
        "supports": {name: base for name, (_, height) in nodes.items() if not height},
        "members": {
            f"{start}-{end}": member(start, end, "column" if nodes[start][0] == nodes[end][0] else "beam")
            for start, end in members
        },
        "loads": {"held": held, "raised": raised},
        "stages": [{"type": "load", "loads": {"held": 1}}, {"type": "collapse", "loads": {"raised": 1}}],
        "criteria": {"displacement": {"limit": LIMIT}, "deflection": {"limit": LIMIT}},
    }


def _grid(bays, storeys):
    lines, levels = "ABC"[: bays + 1], range(storeys + 1)
    nodes = {f"{line}{level}": [6000 * x, 3500 * level] for x, line in enumerate(lines) for level in levels}
    columns = [(f"{line}{level - 1}", f"{line}{level}") for line in lines for level in levels[1:]]
    beams = [(f"{lines[x]}{level}", f"{lines[x + 1]}{level}") for x in range(bays) for level in levels[1:]]
    return nodes, columns + beams


def _down(**forces):
    return {"nodal": [{"node": node, "fy": -force} for node, force in forces.items()]}


def _across(**forces):
    return {"nodal": [{"node": node, "fx": force} for node, force in forces.items()]}


def _at_midspan(force, *beams):
    return {"point": [{"member": beam, "at": 3000, "fy": -force} for beam in beams]}


def _spread(load, *beams):
    return {"uniform": [{"member": beam, "wy": -load} for beam in beams]}


_PORTAL, _TALL, _WIDE = _grid(1, 1), _grid(1, 2), _grid(2, 1)
_GABLE = (
    {"A0": [0, 0], "A1": [0, 4000], "R": [5000, 5500], "B1": [10_000, 4000], "B0": [10_000, 0]},
    [("A0", "A1"), ("A1", "R"), ("R", "B1"), ("B0", "B1")],
)

# Each with the movement that OpenSees prescribes: of a node, or of a member's middle. A column's fc A is 4800 kN.
FRAMES = {
    "portal, fixed, light": (_frame(*_PORTAL, "fixed", _down(A1=200, B1=200), _across(A1=1)), ("A1", "x")),
    "portal, fixed, heavy": (_frame(*_PORTAL, "fixed", _down(A1=2400, B1=2400), _across(A1=1)), ("A1", "x")),
    "portal, pinned, hardening": (
        _frame(*_PORTAL, "pinned", _down(A1=500, B1=500), _across(A1=1), 0.01),
        ("A1", "x"),
    ),
    "portal, pinned, beam mechanism": (
        _frame(*_PORTAL, "pinned", _down(A1=100, B1=100), _spread(1, "A1-B1")),
        ("A1-B1", "y"),
    ),
    "portal, fixed, combined mechanism, hardening": (
        _frame(*_PORTAL, "fixed", _down(A1=300, B1=300), _across(A1=1) | _at_midspan(1, "A1-B1"), 0.01),
        ("A1", "x"),
    ),
    "two storeys, fixed, hardening": (
        _frame(*_TALL, "fixed", _down(A2=700, B2=700), _across(A1=0.5, A2=1), 0.01),
        ("A2", "x"),
    ),
    "two storeys, pinned, heavy, strong beams": (
        _frame(*_TALL, "pinned", _down(A2=1800, B2=1800), _across(A1=0.5, A2=1), beam=0.025),
        ("A2", "x"),
    ),
    "two bays, fixed, loaded beams": (
        _frame(
            *_WIDE, "fixed", _down(A1=400, B1=800, C1=400) | _at_midspan(150, "A1-B1", "B1-C1"), _across(A1=1)
        ),
        ("A1", "x"),
    ),
    "two bays, two storeys, heavy, hardening": (
        _frame(*_grid(2, 2), "fixed", _down(A2=1200, B2=2400, C2=1200), _across(A1=0.5, A2=1), 0.02, 0.03),
        ("A2", "x"),
    ),
    "gable, fixed": (
        _frame(
            *_GABLE,
            "fixed",
            _down(A1=100, B1=100),
            {"nodal": [{"node": "R", "fy": -1}, {"node": "A1", "fx": 0.25}]},
            column=0.012,
        ),
        ("R", "y"),
    ),
}
