"""A sound archive or sweep is read, whoever else has it open."""

import subprocess
import sys

import h5py
import numpy as np
import pytest

import femcol
from tests.archive.runs import column
from tests.commands import femcol_command
from tests.study.studies import LENGTHS, study

HOLD = "import h5py, sys; file = h5py.File(sys.argv[1], 'r+'); file.flush(); print(flush=True); input()"


@pytest.mark.parametrize("mode", ["r", "r+"])
def test_while_h5py_has_it_open_in_this_process(mode, path):
    femcol.run(column(), path)
    with h5py.File(path, mode) as file:
        np.testing.assert_array_equal(femcol.read(path).history("age"), file["histories/age"])


@pytest.mark.parametrize("kind", ["run", "sweep"])
def test_while_another_program_has_it_open_for_writing(kind, path):
    femcol.run(column(), path) if kind == "run" else femcol.sweep(study(), path, jobs=1)
    expected = femcol_command("show", path)
    assert ("Capacity" if kind == "run" else f"{len(LENGTHS)} complete") in expected.out
    with subprocess.Popen(
        [sys.executable, "-c", HOLD, path], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as other:
        assert other.stdout.readline() == b"\n"
        assert femcol_command("show", path) == expected
        other.communicate(b"\n")
