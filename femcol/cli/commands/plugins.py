"""`femcol plugins`."""

import json
import textwrap
from typing import Annotated, Any

import typer

from femcol.cli.options import AsJson, PluginFiles
from femcol.cli.terminal import say, say_json, table
from femcol.errors import InputError
from femcol.units.formatting import figure

_MANY = 5  # parameters: so many that an earlier plugin shares are named and not described again


def command(
    name: Annotated[
        str | None, typer.Argument(help="One plugin, or one kind such as laws.", show_default=False)
    ] = None,
    us: Annotated[bool, typer.Option("--us", help="Show US units instead of SI.")] = False,
    as_json: AsJson = False,
    plugins: PluginFiles = None,
) -> None:
    """List the laws, creep models and other plugins, with their parameters, units and defaults.

    \b
    Examples:
      femcol plugins
      femcol plugins creep-models
      femcol plugins sargin --us
      femcol plugins --plugin my_law.py --json
    """
    from femcol.hooks.catalogue import catalogue
    from femcol.hooks.registry import registry_for

    kinds = catalogue(registry_for(plugins or ()), "US" if us else "SI")
    if name is not None:
        kinds = _chosen(kinds, name.strip().lower())
    if as_json:
        say_json(kinds)
        return
    for kind, entries in kinds.items():
        say(f"{kind.replace('_', ' ').upper()}\n")
        for title in entries:
            say(_describe(title, entries) + "\n")


def _chosen(kinds: dict[str, Any], name: str) -> dict[str, Any]:
    from femcol.io.spelling import suggestion

    if (kind := name.replace("-", "_").replace(" ", "_")) in kinds:
        return {kind: kinds[kind]}
    found = {kind: {name: entries[name]} for kind, entries in kinds.items() if name in entries}
    if not found:
        known = [known for kind, entries in kinds.items() for known in (kind.replace("_", "-"), *entries)]
        raise InputError(f"there is no plugin or kind {name!r:.60}; {suggestion(name, known)}")
    return found


def _default(parameter: dict[str, Any]) -> str | None:
    default = parameter["default"]
    if parameter["required"]:
        return "required"
    return None if default is None else figure(default) if isinstance(default, float) else json.dumps(default)


def _meaning(parameter: dict[str, Any]) -> str:
    return ": ".join(filter(None, [parameter["description"], ", ".join(map(str, parameter["choices"]))]))


def _describe(name: str, entries: dict[str, Any]) -> str:
    entry, (first, model) = entries[name], next(iter(entries.items()))
    parameters = entry["parameters"]
    shared = [key for key, value in parameters.items() if model["parameters"].get(key) == value]
    shared = shared if name != first and len(shared) >= _MANY else []
    rows = [
        (key, value["unit"] or None, _default(value), _meaning(value))
        for key, value in parameters.items()
        if key not in shared
    ]
    lines = [f"  {name}  ({entry['provider']})", f"    {entry['summary']}"]
    if rows:
        lines.append(table(("key", "unit", "default", "meaning"), rows, indent=6))
    if shared:
        lines.append(textwrap.indent(textwrap.fill(f"As for {first}: {', '.join(shared)}", 100), " " * 6))
    return "\n".join(lines)
