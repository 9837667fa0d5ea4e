import pytest

import femcol
from tests.builders import REFERENCE
from tests.model.faults import faults, refusal

ROWS = [[0, 800], [100, 600.5], [365.25, 800]]
HISTORY = "stages.1.vary.axial"


@pytest.fixture
def loaded(tmp_path):
    def load(table, changes=None, **keys):
        (tmp_path / "data").mkdir(exist_ok=True)
        (tmp_path / "data" / "loads.csv").write_text(table)
        (tmp_path / "model.toml").write_text((REFERENCE / "column-sustained.toml").read_text())
        history = {"file": "data\\loads.csv", **keys}
        return femcol.load(
            tmp_path / "model.toml", {HISTORY: history, "stages.1.until": 700, **(changes or {})}
        )

    return load


@pytest.mark.parametrize(
    ("table", "keys"),
    [
        ("0,800\n100,600.5\n365.25,800", {}),
        ("Load (MN);Time\n0,8;0\n0,6005;100\n0,8;1 year", {}),
        ("note,day,axial\na,0,800\nb,100,600.5\nc,365.25,800", {}),
        ("a,b,c\n1,800,0\n1,600.5,100\n1,800,365.25", {"time": "C", "factor": "b"}),
    ],
)
def test_the_rows_end_up_in_the_source(loaded, table, keys):
    history = loaded(table, **keys, repeat="2 years").source["stages"][1]["vary"]["axial"]
    assert history == {"table": [pytest.approx(row) for row in ROWS], "repeat": "2 years"}


def test_the_model_stands_without_its_file(loaded, tmp_path):
    model = loaded("t,P\n0,800\n100,600.5\n365.25,800")
    (tmp_path / "data" / "loads.csv").unlink()
    inline = femcol.build(model, {HISTORY: {"table": ROWS}})
    assert femcol.run(femcol.build(model.source)).summary() == femcol.run(inline).summary()


def test_building_from_tables_reads_no_file(tmp_path):
    (tmp_path / "loads.csv").write_text("0,1\n")
    (fault,) = faults("column-sustained", {HISTORY: {"file": str(tmp_path / "loads.csv")}})
    assert "only a model file may name a file" in fault


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("time,factor\n0,1\n50,2\n40,1", "row 4, column 'time': time runs backwards"),
        ("time,a,b\n0,1,2", "has 3 column(s); name the two to use"),
        ("0,0,5\n30,1,5", "separate them with semicolons if they have decimal commas"),
        ("date,factor\n2026-01-01,1\n2026-02-01,2", "is not a number"),
    ],
)
def test_faults_of_the_file_come_with_the_others(loaded, table, expected):
    lines = refusal(loaded, table, {"column.length": -1}).splitlines()
    assert len(lines) == 2
    assert "stages[1].vary.axial.file" in lines[0]
    assert expected in lines[0]


def test_a_column_of_ages_warns(loaded):
    assert "since the stage began" in loaded("age,factor\n28,800").warnings[0]


@pytest.mark.parametrize("header", ["time,axial_kip", "Elapsed days,Load in kips", "t,P/kip"])
def test_a_unit_of_force_needs_no_brackets(loaded, header):
    model = loaded(f"{header}\n0,100\n10,200")
    assert model.stages[1].vary["axial"].factors == pytest.approx((444.822, 889.644), rel=1e-6)
    assert not model.warnings


def test_the_time_may_be_known_by_its_unit_alone(loaded):
    assert loaded("P,elapsed_weeks\n700,0\n800,2").stages[1].vary["axial"].times == (0, 14)


def test_calendar_years_are_refused(loaded):
    assert "2026 years, which is a calendar year" in refusal(loaded, "year,axial\n2026,700\n2027,800")


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("time,axial\n2026,700\n2027,800", "times of 2026 to 2027 are read as days"),
        ("time,axial\n46023,700\n46388,800", "after its stage of 672 days has ended"),
        ("time,axial_N\n0,700\n10,800", "'axial_N' is read in kN"),
    ],
)
def test_doubtful_times_and_units_warn(loaded, table, expected):
    (warning,) = loaded(table).warnings
    assert expected in warning
