"""The release's own models, scripts and example plugin, as they were."""

import runpy

import pytest

import femcol
from femcol.hooks import testing
from tests.commands import femcol_command
from tests.released.comparing import assert_same_answer

MODELS = [
    *("models/biaxial-column", "models/braced-frame", "models/column", "models/creep-models"),
    *("models/encased-column", "models/prestressed-column", "models/seasonal-column", "models/space-frame"),
    *("models/subassemblage", "example/column"),
]
# Where a default has since been corrected: the model, and the keys that ask for the release's value.
FORMER_DEFAULTS = {
    f"models/{name}": {"materials.concrete.creep.sustained_strength": False}
    for name in (
        *("braced-frame", "creep-models", "encased-column", "prestressed-column", "seasonal-column"),
        *("space-frame", "subassemblage"),
    )
}


@pytest.mark.parametrize("name", MODELS)
def test_a_model_gives_what_it_gave(name, files, answers):
    path = files / f"{name}.toml"
    model = femcol.load(path, FORMER_DEFAULTS.get(name), plugins=list(path.parent.glob("femcol_*.py")))
    assert_same_answer(femcol.run(model).summary(), answers["models"][f"{name}.toml"])


@pytest.mark.parametrize("name", ["corres-moran", "drysdale", "gu", "gu-direction", "oelhafen", "sturrock"])
def test_a_study_is_still_valid(name, files):
    checked = femcol_command("check", files / "models" / "studies" / f"{name}.toml", "--no-draw")
    assert checked.status == 0, checked.err


def test_the_script_runs_every_creep_model(files, capsys):
    script = runpy.run_path(str(files / "models" / "creep_models.py"))
    rows = [line.split() for line in capsys.readouterr().out.splitlines()[1:]]
    assert [row[0] for row in rows] == list(script["variants"])
    assert all(800 < float(critical) < float(capacity) for *_, capacity, _, critical, _ in rows)


def test_the_example_plugin_passes_the_checks(files):
    plugin = runpy.run_path(str(files / "example" / "femcol_example.py"))
    testing.check_law(plugin["ExponentialConcrete"](fc=30))
    testing.check_creep_model(plugin["HyperbolicCreep"](phi_u=2))
