"""A model as one picture: its structure beside its sections."""

import math
from pathlib import Path

from matplotlib.figure import Figure

from femcol.io.text import FilePath
from femcol.model.model import Model
from femcol.report.files import save_figure
from femcol.report.plots.model import section, structure
from femcol.report.plots.style import INK, heading, plain

MOST_SECTIONS = 12


def used_sections(model: Model) -> list[str]:
    return list(dict.fromkeys(member.section for member in model.structure.members.values()))


def draw_model(model: Model, path: FilePath) -> Path:
    """Write the picture as PNG, SVG or PDF, by the ending of `path`. A file already there is replaced."""
    used = used_sections(model)
    names = used[:MOST_SECTIONS]
    rows = len(names) if len(names) < 3 else 2 if len(names) < 5 else 3
    columns, width = math.ceil(len(names) / rows), 3.5 if model.column else 6.5
    figure = Figure(figsize=(width + 3.2 * columns, max(4.5, 3.2 * rows)), layout="constrained")
    grid = figure.add_gridspec(rows, 1 + columns, width_ratios=[width, *[3.2] * columns])
    structure(figure.add_subplot(grid[:, 0]), model)
    for index, name in enumerate(names):
        axis = figure.add_subplot(grid[index % rows, 1 + index // rows])
        section(axis, model, name)
        heading(axis, f"Section {name}")
    more = f" ({len(names)} of {len(used)} sections)" if used != names else ""
    figure.suptitle(plain(model.title or model.origin, 90) + more, fontsize=11, color=INK)
    return save_figure(figure, Path(path))
