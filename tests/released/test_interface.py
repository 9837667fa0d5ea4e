"""The names, arguments, options and keys of the release are all still there."""

import json
from pathlib import Path

import pytest

from tests.released import interface

RELEASED = json.loads(Path(__file__).with_name("interface.json").read_text())


def accepts(now, then):
    """Whether every call that fitted the parameters `then` fits those of `now`, and means the same."""

    def parts(parameter):
        name, _, default = parameter.removeprefix(":").partition("=")
        return name, default

    def by_position(parameters):
        return [parts(one)[0] for one in parameters if not one.startswith((":", "**"))]

    defaults, former = dict(map(parts, now)), dict(map(parts, then))
    return (
        by_position(now)[: len(by_position(then))] == by_position(then)
        and all(name in defaults and default in ("", defaults[name]) for name, default in former.items())
        and all(default or name[0] == "*" for name, default in defaults.items() if name not in former)
    )


@pytest.mark.parametrize(
    ("now", "fits"),
    [
        (["a=0", "b=1", "c=2", ":d=3"], True),
        (["x", "b=1", ":c=2"], False),
        (["a", "b=5", ":c=2"], False),
        (["a", ":b=1", ":c=2"], False),
        (["a", "d=3", "b=1", ":c=2"], False),
        (["a", "b=1", ":c=2", ":d"], False),
        (["a", "b=1"], False),
    ],
)
def test_what_counts_as_a_break(now, fits):
    assert accepts(now, ["a", "b=1", ":c=2"]) == fits


def test_every_call_is_still_accepted():
    now, then = interface.signatures(), RELEASED["signatures"]
    assert not then.keys() - now.keys()
    assert not {
        name: now[name] for name, was in then.items() if was is not None and not accepts(now[name], was)
    }


def test_a_plugin_need_define_no_more_than_it_did():
    for name, methods in interface.duties().items():
        if name in RELEASED["signatures"]:
            assert set(methods) <= set(RELEASED["duties"].get(name, ())), name


@pytest.mark.parametrize("part", interface.LISTS, ids=lambda part: part.__name__)
def test_nothing_has_gone(part, copy_of, monkeypatch):
    monkeypatch.chdir(copy_of("models"))
    now = part()
    lost = {name: set(items) - set(now.get(name, ())) for name, items in RELEASED[part.__name__].items()}
    assert not {name: items for name, items in lost.items() if items}
