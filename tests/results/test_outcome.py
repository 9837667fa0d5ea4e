"""The words and tables of an outcome."""

import pytest

import femcol
from femcol.results.outcome import Wording
from tests.builders import RIGIDITY, TO_FAILURE, elastic_column, load


def wording(result, summary=None, **options):
    return Wording(summary or result.summary(), result.tables, result.geometry, **options)


def test_an_earlier_capacity_is_named_beside_the_last():
    euler = 9.8696 * RIGIDITY / 1e11
    result = femcol.run(femcol.build(elastic_column(TO_FAILURE, load(axial=0), load(axial=5000))))
    outcome = wording(result, plain=True).outcome()
    assert outcome.headline == "Failed before the load was reached"
    assert outcome.facts["Capacity in stage 1"] == f"{euler:.0f} kN, by instability"


def test_shear_has_a_column_where_a_stage_has_it_and_a_hinged_node_is_no_obstacle():
    result = femcol.run(femcol.build(elastic_column(load(axial=10), load(axial=20))))
    summary = result.summary()
    first, last = summary["stages"]
    first["members"]["column"].pop("shear", None)
    last["members"]["column"]["shear"], last["displacements"]["top"]["rz"] = 12.5, None
    header, rows = wording(result, summary).stage_table()
    assert [row[header.index("Shear (kN)")] for row in rows] == [None, 12.5]
    header, (row,) = wording(result, summary).member_table(["column"])
    assert (header[1:3], row[1:3]) == (["Axial (kN)", "Shear (kN)"], [pytest.approx(-20), 12.5])
    del last["members"]["column"]["shear"]
    assert "Shear (kN)" not in wording(result, summary).stage_table()[0]


@pytest.mark.parametrize(("axial", "compression"), [(10, 24.4), (-10, 4.4), (-30, 0)])
def test_the_stage_table_has_the_compression_at_the_base_of_a_heavy_column(axial, compression):
    # 300 by 200 mm and 10 m tall, at 24 kN/m3, is 14.4 kN.
    changes = {"loads.own.self_weight": 1}
    result = femcol.run(femcol.build(elastic_column(load(axial=axial, own=1)), changes))
    summary = result.summary()
    member = summary["stages"][0]["members"]["column"]
    header, (row,) = wording(result).stage_table()
    assert (member["compression"], row[header.index("Compression (kN)")]) == pytest.approx((compression,) * 2)
    del member["compression"]
    assert wording(result, summary).stage_table()[1][0][3] == pytest.approx(max(axial + 7.2, 0))
