import json
import tomllib

import pytest

from femcol.model.changes import changed
from femcol.model.reading import is_study
from tests.builders import REFERENCE, ROOT
from tests.commands import femcol_command
from tests.model.faults import MODELS, tables
from tests.report.models import detailed_frame

jsonschema = pytest.importorskip("jsonschema")

PLUGIN = """
from femcol.hooks import Criterion, Length, hookimpl

class Gap(Criterion):
    name = mode = "gap"
    width: Length

    def utilisation(self, view):
        raise NotImplementedError

@hookimpl
def femcol_criteria():
    return [Gap]
"""


def validator(*arguments):
    schema = femcol_command("schema", *arguments).json()
    jsonschema.Draft7Validator.check_schema(schema)
    return jsonschema.Draft7Validator(schema)


@pytest.fixture(scope="module")
def installed():
    return validator()


def test_every_reference_and_example_model_fits(installed):
    paths = [*REFERENCE.glob("*-*.toml"), *MODELS.glob("*.toml")]
    models = {path.relative_to(ROOT): tomllib.loads(path.read_text(encoding="utf-8")) for path in paths}
    errors = [
        (name, error.json_path, error.message[:100])
        for name, model in models.items()
        if not is_study(model)
        for error in installed.iter_errors(model)
    ]
    assert len(models) > 20
    assert errors == []


@pytest.mark.parametrize(
    "changes",
    [
        {"materials.steel.fc": 30},
        {"materials.steel.fy": None},
        {"materials.steel.law": "steal"},
        {"materials.concrete.creep.phi": 2},
        {"materials.concrete.creep.method": "guess"},
        {"sections.column.depth": 300},
        {"sections.column.bars.0.at": [[1, 2, 3]]},
        {"column.e_top": [1, 2, 3]},
        {"stages.0.until": 100},
        {"stages.1.vary.axial": {"path": "a.csv"}},
        {"criteria.deflection.limt": 1},
    ],
)
def test_faulty_models_do_not_fit(installed, changes):
    assert not installed.is_valid(changed(tables("column-sustained"), changes))


def test_the_details_of_members_loads_and_shorthands_fit(installed):
    ends = {"section": "beam", "length": "25 %"}
    frame = {"frame.beam_ends": ends, "frame.rigid_joints": True, "frame.loads.dead.self_weight": 1}
    assert installed.is_valid(changed(detailed_frame(), {"stages.0.age": 28}))
    assert installed.is_valid(changed(tables("braced-frame"), {**frame, "frame.bow": "1/300"}))
    assert not installed.is_valid(changed(tables("braced-frame"), {"frame.beam_ends.section": "beam"}))
    assert not installed.is_valid(changed(detailed_frame(), {"members.beam.zones.0.end": True}))


def test_a_history_may_name_a_file(installed):
    assert installed.is_valid(changed(tables("column-sustained"), {"stages.1.vary.axial.file": "a.csv"}))


def test_a_plugin_brings_its_parameters(installed, tmp_path):
    (tmp_path / "gap.py").write_text(PLUGIN)
    extended = validator("--plugin", tmp_path / "gap.py")
    model = changed(tables("column-sustained"), {"criteria.gap.width": "2 cm"})
    assert (installed.is_valid(model), extended.is_valid(model)) == (False, True)
    assert not extended.is_valid(changed(model, {"criteria.gap.width": None}))


def test_out_writes_the_same(installed, tmp_path):
    assert femcol_command("schema", "--out", tmp_path / "schema.json").status == 0
    assert json.loads((tmp_path / "schema.json").read_text()) == installed.schema
