import math

import pytest

from femcol.io.spreadsheet import safe_cell


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "  =1", "\tx", "\r=1", "＝1"])
def test_formula_like_text_stays_text(text):
    assert safe_cell(text) == "'" + text


@pytest.mark.parametrize("value", [-1.5, 0, "C1", "a=b", ""])
def test_numbers_and_plain_text_are_kept(value):
    assert safe_cell(value) == value


def test_missing_values_are_empty():
    assert safe_cell(None) == safe_cell(math.nan) == ""
