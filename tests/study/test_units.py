import pytest

from calibrate import InputError
from calibrate.common import units

# Conversion factors are those of NIST Special Publication 811.
SPELLINGS = [
    ("6 MPa", "kPa", 6000), ("6MPa", "kPa", 6000), ("2 KPA", "kPa", 2), ("2 kN/m2", "kPa", 2), ("2 kN/m²", "kPa", 2),
    ("2 kN/m^2", "kPa", 2), ("1 N/mm2", "kPa", 1000), ("1 psf", "kPa", 0.04788026), ("1 psi", "kPa", 6.894757),
    ("1 ksi", "kPa", 6894.757), ("1 tsf", "kPa", 95.76052), ("1 kgf/cm2", "kPa", 98.0665), ("1 bar", "kPa", 100),
    ("1 pcf", "kN/m^3", 0.1570875), ("18 kN/m³", "kN/m^3", 18), ("1 kgf", "kN", 0.00980665),
    ("1 lb", "kN", 0.004448222),
    ("1 lb/ft", "kN/m", 0.01459390), ("3 KN", "kN", 3), ("0.01 in", "m", 0.000254), ("25 µm", "m", 25e-6),
    ("2 MM", "m", 0.002), ("22°", "deg", 22), ("1 rad", "deg", 57.29578), ("500 µε", "-", 5e-4), ("2 %", "-", 0.02),
    ("−0.5", "-", -0.5), (0.3, "-", 0.3), ("1e3 Pa", "kPa", 1), ("inf", "m", float("inf")), ("2 kN m-1", "kN/m", 2),
]  # fmt: skip


@pytest.mark.parametrize(("written", "unit", "value"), SPELLINGS)
def test_spelling(written, unit, value):
    assert units.parse(written, unit) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize(
    ("written", "unit", "message"),
    [
        (6000, "kPa", "has no unit"), ("22", "deg", "has no unit"), ("6 mm", "kPa", "wrong kind"),
        ("22 %", "deg", "wrong kind"), ("6 mPa", "kPa", "means milli"), ("5 kg", "kN", "unknown unit"),
        ("9**9**9 mm", "m", "unknown unit"), ("1 m**9**9**9", "m", "unknown unit"), ("0,57 m", "m", "decimal point"),
        ("__import__('os')", "m", "not a number"), ("nan", "-", "not a number"), (True, "-", "expected a number"),
    ],
)  # fmt: skip
def test_refusal(written, unit, message):
    with pytest.raises(InputError, match=message):
        units.parse(written, unit)


def test_mega_in_another_letter_case_is_not_taken_silently():
    assert units.parse("6 MPA", "kPa") == 6000
    assert "mega, not milli" in units.doubt("6 mpa")
    assert units.doubt("6 MPa") is None
