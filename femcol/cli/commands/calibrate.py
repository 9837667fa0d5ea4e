"""`femcol calibrate`."""

import dataclasses
import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from femcol.cli.options import AsJson, PluginFiles, changes_from
from femcol.cli.terminal import say, say_json, table, warn
from femcol.units.formatting import figure

if TYPE_CHECKING:
    from femcol.study.calibration import Calibration


def command(
    test_file: Annotated[
        Path, typer.Argument(metavar="TEST", help="The readings (CSV or xlsx).", show_default=False)
    ],
    model: Annotated[str, typer.Option(metavar="NAME", help="The creep model.")] = "aci209",
    loaded_at: Annotated[str, typer.Option(metavar="AGE", help="The specimen's age at loading.")] = "28",
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="A key of the model, as in the test. Repeatable."),
    ] = None,
    fit: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY", help="A parameter to fit, instead of the usual ones. Repeatable."),
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The workbook's sheet.")] = None,
    us: Annotated[bool, typer.Option("--us", help="Keys are in US units instead of SI.")] = False,
    as_json: AsJson = False,
    plugins: PluginFiles = None,
) -> None:
    """Fit a creep model to a companion test, and print a table to paste into a model.

    The file has a column `duration` (days under load) or `age`; a column `phi`, or `strain` with the elastic
    strain first; and optionally `shrinkage`.

    \b
    Examples:
      femcol calibrate test.csv --loaded-at 14
      femcol calibrate test.csv --model mc2010 --set humidity=50 --set fcm=38
      femcol calibrate test.xlsx --model measured
    """
    from femcol.study.calibration import calibrate

    found = calibrate(
        test_file,
        model,
        changes_from(settings),
        loaded_at=loaded_at,
        fit=fit or (),
        units="US" if us else "SI",
        sheet=sheet,
        plugins=plugins or (),
    )
    warn(found.warnings)
    if as_json:
        say_json(dataclasses.asdict(found))
    else:
        _show(found)


def _show(found: "Calibration") -> None:
    """All but the table is comment, so that the whole output can be pasted."""
    say("[materials.concrete.creep]")
    for key, value in found.table.items():
        say(f"{key} = {json.dumps(value, ensure_ascii=False)}" + "  # fitted" * (key in found.varied))
    for name, fit in found.fits.items():
        scale, unit = (1e6, " microstrain") if name == "shrinkage" else (1.0, "")
        say(
            f"\n# {name}: root mean square error {figure(scale * fit.rms_error, 2)}{unit}"
            f" ({100 * fit.relative_error:.1f} % of the mean), largest {figure(scale * fit.largest_error, 2)}"
        )
        rows = list(zip(fit.ages, fit.measured, fit.fitted, strict=True))
        shown = [(age, scale * read, scale * fitted) for age, read, fitted in rows[:: -(1 + len(rows) // 16)]]
        for line in table(("age", "measured", "model"), shown[::-1]).splitlines():
            say(f"# {line}")
