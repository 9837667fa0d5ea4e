"""An archive of the release whose every value has a closed form."""

from pathlib import Path

import h5py
import numpy as np
import pytest

from femcol.api import branch, read
from tests.builders import TO_FAILURE, sustain

FIXTURE = Path(__file__).with_name("posts.h5")


def shortening(age):
    """Of the plain post under 400 kN from 28 days, by ACI 209."""
    growth = (age - 28) ** 0.6
    return 400e3 * 100 / (30_000 * 200**2) * (1 + 2.0 * growth / (10 + growth))


def test_it_reads_whole():
    result = read(FIXTURE)
    summary = result.summary()
    assert (summary["outcome"], summary["title"]) == ("survived", result.tables["title"])
    assert result.geometry.labels["member"] == ("plain", "reinforced")
    assert {len(result.history(name)) for name in result.histories} == {summary["stages"][-1]["step"] + 1}
    held = slice(summary["stages"][0]["step"], None)
    moved = result.history("displacement", step=held, node="A1", direction="y")
    np.testing.assert_allclose(-moved, shortening(result.history("age", step=held)), rtol=2e-3)
    np.testing.assert_allclose(result.history("axial_force", step=held), -400, rtol=1e-5)
    with h5py.File(FIXTURE) as file:
        assert file.attrs["format_version"] == 1
        np.testing.assert_allclose(file["fibres/0/stress"][-1], -10, rtol=1e-5)
        np.testing.assert_allclose(file["states/1/groups/0/stress"], -10, rtol=1e-5)


@pytest.mark.parametrize("after", [1, 2])
def test_it_branches(after, tmp_path):
    path = tmp_path / "run.h5"
    *_, held, crushed = branch(FIXTURE, after=after, stages=[sustain(5000), TO_FAILURE], out=path).summary()[
        "stages"
    ]
    assert -held["displacements"]["A1"]["uy"] == pytest.approx(shortening(5000), rel=2e-3)
    assert crushed["loads"]["axial"] == pytest.approx((30 * (200**2 - 800) + 300 * 800) / 1e3, rel=2e-3)
