import math

import pytest

from femcol.units import quantities as q
from femcol.units.names import COMMON, unit_ratio

POUND, GRAVITY = 4.4482216152605, 9.80665


@pytest.mark.parametrize(
    ("dimension", "spellings", "expected"),
    [
        (q.LENGTH, ["7.35 m", "7,35 m", "7.35M", "735 CM", "7350 MM", "7350", "7.35 Metres"], 7350),
        (q.LENGTH, ["1 ft", "12 IN", "12 in.", "12 Inches"], 304.8),
        (q.LENGTH, ["12'-6\"", "12' 6\"", "12'6", "12' - 6''", "12′-6″", "12’-6”", '150"', "12.5'"], 3810),
        (
            q.LENGTH,
            ["12 ft 6 in", "12FT-6IN", "12 ft. 6 in.", "12 feet, 6 inches", "12 1/2 ft", "12½'"],
            3810,
        ),
        (q.LENGTH, ["20'", "20'-0\"", "20 '"], 6096),
        (q.LENGTH, ["1 1/8 in", "1-1/8 in", '1 1/8"', "1⅛ in", '9/8"', "0'-1 1/8\""], 28.575),
        (q.LENGTH, ["-1'-6 1/2\"", "−1 ft 6½ in", "-18 1/2 in", "-1'-6.5\""], -469.9),
        (q.LENGTH, ["1'-0 1/2\"", "1' 1/2\"", "1'-½\""], 317.5),
        (q.LENGTH, ["8000/320", "25"], 25),
        (q.PERCENT, ["60%", "60 %", "60", "60 percent", "600 ‰"], 60),
        (q.AREA, ["1 cm2", "100 mm²", "100 MM^2", "1e-4 m**2"], 100),
        (q.FORCE, ["2 KN", "2 kn", "2 Kn", "0.002 MN", "0.002 mn", "200 daN"], 2000),
        (q.FORCE, ["1 Mp", "1 MP", "1000 kp", "1000 kgf"], 1000 * GRAVITY),
        (q.FORCE, ["1 kip", "1 KIPS", "1 k", "1000 lb", "1000 lbf"], 1000 * POUND),
        (
            q.STRESS,
            ["30 Mpa", "30 mpa", "30 MPA", "30 N/mm2", "30 n/MM²", "30 MN/m2", "0.03 GPA", "3 kN/cm2"],
            30,
        ),
        (q.STRESS, ["4 KSI", "4000 Psi", "4000 lb/in2", "576 ksf"], 4000 * POUND / 25.4**2),
        (q.STRESS, ["300 kp/cm2"], 3 * GRAVITY),
        (q.MOMENT, ["5 kNm", "5 KNM", "5 kN·m", "5 kN m", "5 kN.m", "5 kN-m", "5000 Nm", "5e6 Nmm"], 5e6),
        (q.MOMENT, ["1 kip-ft", "1 k-ft", "12 in-kips"], 1000 * POUND * 304.8),
        (q.LINE_LOAD, ["1 klf", "1000 plf", "1000 lb/ft"], 1000 * POUND / 304.8),
        (q.DENSITY, ["1 pcf", "1 lb/ft3"], 16.018463),
        (q.DAYS, ["2 Years", "2 yr", "2 y", "2 a", "24 months", "730.5 D"], 730.5),
        (q.NUMBER, ["0.06 %", "0.6 ‰", "600 microstrain", "6e-4"], 6e-4),
        (q.ANGLE, ["1/200", "0.5 %", "5 mrad"], 0.005),
        (q.ANGLE, ["90°", "90 DEG"], math.pi / 2),
        (q.CURVATURE, ["0.01 1/m", "10 1/km"], 1e-5),
    ],
)
def test_spellings(dimension, spellings, expected):
    assert {text: dimension.convert(text, "SI") for text in spellings} == dict.fromkeys(
        spellings, pytest.approx(expected)
    )


@pytest.mark.parametrize(
    ("dimension", "text", "expected"),
    [
        (q.STRESS, "30 mPa", "means millipascals; if you mean MPa"),
        (q.LENGTH, "300 Mm", "means megametres; if you mean mm"),
        (q.FORCE, "2 mN", "means millinewtons"),
        (q.STRESS, "30 Mp", "not a unit of stress"),
        (q.FORCE, "5 t", "not a unit of force"),
        (q.LENGTH, "7,350 mm", "ambiguous"),
        (q.LENGTH, "7 350 mm", "ambiguous"),
        (q.LENGTH, "1.200,5 mm", "ambiguous"),
        (q.LENGTH, "1'200", "not a unit that femcol knows"),
        (q.LENGTH, "1'005", "not a unit that femcol knows"),
        (q.LENGTH, "1'200 mm", "not a unit that femcol knows"),
        (q.LENGTH, "10 ft 16 in", "not a unit that femcol knows"),
        (q.LENGTH, "1 9/8 in", "not a unit that femcol knows"),
        (q.FORCE, "12'-6\"", "not a unit of force"),
        (q.LENGTH, "1 m^9^9^9", "not a unit that femcol knows"),
        (q.LENGTH, "1e400 m", "finite"),
        (q.ANGLE, "1/0", "not a unit that femcol knows"),
    ],
)
def test_refusals(dimension, text, expected):
    with pytest.raises(ValueError, match=expected):
        dimension.convert(text, "SI")


@pytest.mark.parametrize(("text", "inches"), [("1 1/2", 1.5), ("3/8", 0.375), ("1/32", 1 / 32)])
def test_a_bare_fraction_is_of_an_inch_in_us_units(text, inches):
    assert q.LENGTH.convert(text, "US") == pytest.approx(25.4 * inches)


def test_the_common_units_agree_with_pint():
    for internal, sizes in COMMON.items():
        # To pint a degree is a point on a scale.
        for unit, size in sizes.items() if "degC" not in internal else ():
            assert unit_ratio(unit, f"({internal})") == pytest.approx(size, rel=1e-14)


@pytest.mark.parametrize("text", ["20 K", "20 °C", "36 °F", "36 degF", 20])
def test_a_temperature_is_a_difference_in_kelvin(text):
    assert q.TEMPERATURE.convert(text, "US") == pytest.approx(20)


def test_weights_and_expansions_in_us_units():
    assert q.UNIT_WEIGHT.convert("150 pcf", "SI") == pytest.approx(23.563e-6, rel=1e-4)
    assert q.UNIT_WEIGHT.convert(150, "US") == pytest.approx(23.563e-6, rel=1e-4)
    assert q.EXPANSION.convert("5.5e-6 /°F", "US") == pytest.approx(9.9e-6)
