"""Which runs the release stored, and how what was read from them is written down."""

import hashlib

import numpy as np

# Each model of inputs/, and the moments at which a run of it was killed.
KILLS = {
    "frame": ["start", "load", "sustain", "bracket"],
    "space": ["sustain", "bracket"],
    "plugin": ["sustain"],
    "ageing": ["start", "sustain"],
    "raked": ["sustain"],
    "ratios": ["sustain"],
}
SWEEPS = ["sample", "ageing-grid", "ratios-grid"]
# Branches start after the first stage and after the second.
BRANCH = [{"type": "sustain", "duration": 2000}, {"type": "failure", "loads": {"axial": 1}}]


def plugins_of(name, folder):
    return [folder / "example" / "femcol_example.py"] if name == "plugin" else []


def digest(values):
    array = np.ascontiguousarray(values, "<f8")
    return f"{array.shape} {hashlib.sha256(array.tobytes()).hexdigest()[:16]}"


def contents(result, names=None):
    """All that a result holds, to the last bit."""
    geometry = result.geometry
    return {
        "summary": result.summary(),
        "labels": {axis: list(labels) for axis, labels in geometry.labels.items()},
        "geometry": {
            key: digest(getattr(geometry, key)) for key in ("stations", "positions", "ends", "axes")
        },
        "histories": {name: digest(result.history(name)) for name in names or result.histories},
    }
