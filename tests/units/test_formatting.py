import math

import pytest

from femcol.units.formatting import figure, number


@pytest.mark.parametrize(
    ("value", "digits", "plain", "typeset"),
    [
        (-0.0, 4, "0", "0"),
        (1326.14, 4, "1326", "1326"),
        (-0.012345, 3, "-0.0123", "−0.0123"),
        (-18278.25, 7, "-18278.25", "−18\u202f278.25"),
        (1200000.0, 4, "1200000", "1\u202f200\u202f000"),
        (2.123456e-7, 6, "2.12346e-07", "2.123e−7"),
        (3e12, 4, "3e+12", "3e12"),
        (math.nan, 4, "nan", "–"),
    ],
)
def test_a_number_in_the_terminal_and_on_a_page(value, digits, plain, typeset):
    assert (figure(value, digits), number(value, digits)) == (plain, typeset)
