"""`femcol new`."""

from pathlib import Path
from typing import Annotated

import typer

from femcol.cli.options import Force
from femcol.cli.terminal import quoted, say
from femcol.errors import InputError
from femcol.report.files import refuse_existing, write_text

TEMPLATES = ("column", "subassemblage", "frame", "study")


def command(
    template: Annotated[
        str, typer.Argument(metavar="TEMPLATE", help=", ".join(TEMPLATES), show_default=False)
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.toml", help="Where to write it. [default: TEMPLATE.toml]")
    ] = None,
    force: Force = False,
) -> None:
    """Write a commented model or study to start from.

    \b
    Examples:
      femcol new column
      femcol new frame --out office.toml
    """
    from importlib.resources import files

    name = template.strip().lower().removesuffix(".toml")
    if name not in TEMPLATES:
        raise InputError(f"there is no template {template!r:.60}; choose from {', '.join(TEMPLATES)}")
    path = out or Path(f"{name}.toml")
    refuse_existing(path, force)
    write_text(path, (files("femcol.model") / "templates" / f"{name}.toml").read_text(encoding="utf-8"))
    word = quoted(path)
    say(f"Wrote {path}. Edit it, then:\n  femcol check {word}")
    say(f"  femcol sweep {word}" if name == "study" else f"  femcol run {word} --report")
