"""Models that exercise the drawings."""

from tests.builders import CONCRETE, CREEP, STEEL, elastic, load, member, reinforced, sustain

AWKWARD = [
    "<script>alert(1)</script>",
    "$x_",
    "$a$ $b_$",
    "[bold]",
    "a/b",
    "=1+1",
    "_hidden",
    "柱 é",
    "a\x07&b",
]


def space_frame():
    """One bay each way and two storeys, with a hinged beam and a spring."""
    plan = {"A": (0, 0), "B": (5000, 0), "C": (5000, 4000), "D": (0, 4000)}
    nodes = {f"{name}{floor}": [x, 3500 * floor, z] for name, (x, z) in plan.items() for floor in range(3)}
    members = {}
    for floor in (1, 2):
        for name, following in zip("ABCD", "BCDA", strict=True):
            members[f"column-{name}{floor}"] = member(f"{name}{floor - 1}", f"{name}{floor}", "column")
            members[f"beam-{name}{floor}"] = member(f"{name}{floor}", f"{following}{floor}", "beam")
    members["beam-A2"]["release_to"] = "moment"
    return {
        "title": "Space frame under wind",
        "units": "SI",
        "materials": {"concrete": {**CONCRETE, "creep": CREEP}, "steel": STEEL},
        "sections": {"column": reinforced(300, 300, 0.03), "beam": reinforced(250, 450, 0.02)},
        "nodes": nodes,
        "supports": {"A0": "fixed", "B0": "fixed", "C0": "fixed", "D0": "pinned"},
        "springs": {"C2": {"ux": 50}},
        "members": members,
        "loads": {
            "dead": {
                "nodal": [{"node": f"{name}2", "fy": -500} for name in plan],
                "uniform": [{"member": f"beam-{name}1", "wy": -25} for name in "AC"],
            },
            "wind": {"nodal": [{"node": "A2", "fx": 10, "fz": 6}, {"node": "D2", "fx": 10, "my": 2}]},
        },
        "stages": [load(28, dead=1), sustain(1000), {"type": "failure", "loads": {"wind": 1}}],
        "analysis": {"elements": 8, "fibres": 6},
    }


def named(text, creep=CREEP):
    """A cantilever in which everything that can have a name has this one."""
    section = reinforced(300, 300, 0.02)
    section["material"] = text
    return {
        "title": text,
        "units": "SI",
        "materials": {text: {**CONCRETE, "creep": creep}, "steel": STEEL},
        "sections": {text: section},
        "nodes": {"foot": [0, 0], text: [0, 4000]},
        "supports": {"foot": "fixed"},
        "members": {text: member("foot", text, text)},
        "loads": {text: {"nodal": [{"node": text, "fx": 2, "fy": -300, "mz": -3}]}, "spare": {}},
        "stages": [
            {"type": "load", "age": 28, "loads": {text: 1}},
            sustain(400),
            {"type": "failure", "loads": {text: 1}},
        ],
        "analysis": {"elements": 6},
    }


def detailed_frame(spatial=False):
    """A braced portal and a rafter, with every kind of member end and of load."""
    nodes = {
        "A": [0, 0],
        "B": [0, 4000],
        "C": [7000, 4000],
        "D": [7000, 0],
        "E": [12000, 5500],
        "F": [12000, 0],
    }
    haunches = [{"end": 1500, "section": "deep"}, {"start": "80 %", "section": "deep"}]
    tables = elastic(
        nodes={name: [*point, 0][: 2 + spatial] for name, point in nodes.items()},
        supports={"A": "fixed", "D": "fixed", "F": "fixed"},
        members={
            "left": member("A", "B", rigid_to=300),
            "right": member("D", "C", spring_from=40000),
            "beam": member("B", "C", zones=haunches, rigid_from=250, rigid_to=250, spring_to=9e4),
            "rafter": member("C", "E", release_from="moment"),
            "post": member("F", "E"),
            "rod": member("A", "C", "rod", tension_only=True),
        },
        diaphragms={"floor": ["B", "C"]},
        loads={
            "dead": {
                "self_weight": 1.35,
                "point": [{"member": "beam", "at": 2000, "fy": -80}],
                "uniform": [{"member": "beam", "start": 3000, "end": 6000, "wy": -12}],
                "linear": [{"member": "rafter", "wy": [-9, 0]}],
            },
            "wind": {
                "nodal": [{"node": "B", "fx": 30}],
                "point": [{"member": "post", "at": "50 %", "fy": 7, "mz": 4, "axes": "local"}],
                "uniform": [{"member": "rafter", "wy": 3, "axes": "local"}],
                "linear": [{"member": "left", "wx": [2, 5]}],
            },
            "strain": {
                "settlement": [{"node": "D", "uy": -10}, {"node": "F", "rz": 0.002}],
                "temperature": [{"member": "rafter", "change": 20, "difference": -8}],
            },
        },
        stages=[load(dead=1, wind=1, strain=1)],
    )
    tables["sections"]["deep"] = {"material": "concrete", "b": 200, "h": 600}
    tables["sections"]["rod"] = {"material": "concrete", "b": 40, "h": 40}
    return tables
