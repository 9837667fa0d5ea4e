"""Members with all that a member can have, and the same divided by hand."""

import itertools

import numpy as np

from tests.builders import CONCRETE, CREEP, STEEL, elastic, load, member, reinforced


def beam(length=6000, supports=("fixed", None), space=False, loads=None, **keys):
    """One elastic member along x, from A to B, under the pattern `p`."""
    return elastic(
        nodes={"A": [0, 0, 0][: 2 + space], "B": [length, 0, 0][: 2 + space]},
        supports={node: held for node, held in zip("AB", supports, strict=True) if held},
        members={"beam": member("A", "B", **keys)},
        loads={"p": loads or {}},
        stages=[load(p=1)],
    )


def on_beam(**keys):
    return [{"member": "beam", **keys}]


def concrete_tables():
    return {
        "units": "SI",
        "materials": {"concrete": {**CONCRETE, "creep": {**CREEP, "shrinkage_u": 4e-4}}, "steel": STEEL},
        "sections": {
            "column": reinforced(350, 350, 0.03),
            "light": reinforced(350, 350, 0.012),
            "span": reinforced(300, 500, 0.02, unequal=0.4),
            "support": reinforced(300, 560, 0.012, unequal=1.8),
        },
    }


def divided(model, name, cuts):
    """The model with a member cut at these distances. Its zones and loads must start and end at cuts."""
    whole, nodes = model["members"][name], dict(model["nodes"])
    start, end = np.array(nodes[whole["from"]], float), np.array(nodes[whole["to"]], float)
    length = float(np.linalg.norm(end - start))
    at = {0: whole["from"], **{cut: f"{name}@{cut}" for cut in cuts}, length: whole["to"]}
    nodes |= {at[cut]: (start + (end - start) * cut / length).tolist() for cut in cuts}
    parts = {f"{name}.{near}": (near, far) for near, far in itertools.pairwise(at)}

    def within(entry):
        first, last = entry.get("start", 0), entry.get("end", length)
        return {part: (near, far) for part, (near, far) in parts.items() if first <= near and far <= last}

    members = {key: value for key, value in model["members"].items() if key != name}
    for part, (near, far) in parts.items():
        sections = [zone["section"] for zone in whole.get("zones", ()) if part in within(zone)]
        members[part] = member(at[near], at[far], (*sections, whole["section"])[0])
    loads = {}
    for pattern, given in model["loads"].items():
        own = loads[pattern] = {"nodal": [], "uniform": [], "linear": [], "point": [], "temperature": []}
        for kind, entries in given.items():
            if not isinstance(entries, list):
                own[kind] = entries
            for entry in entries if isinstance(entries, list) else ():
                rest = {
                    key: value for key, value in entry.items() if key not in ("member", "at", "start", "end")
                }
                if entry.get("member") != name:
                    own.setdefault(kind, []).append(entry)
                elif kind == "point":
                    own["nodal"].append({"node": at[entry["at"]], **rest})
                else:
                    span = entry.get("start", 0), entry.get("end", length)
                    for part, ends in within(entry).items():
                        sized = {
                            key: np.interp(ends, span, pair).tolist()
                            for key, pair in rest.items()
                            if kind == "linear"
                        }
                        own[kind].append({"member": part, **rest, **sized})
    return {**model, "nodes": nodes, "members": members, "loads": loads}
