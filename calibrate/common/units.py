"""Converts units, as engineers write them, to kPa, m, kN and degrees.

Pint does the arithmetic, but sees only names from the list below, joined by a grammar that cannot compute anything.
"""

import math
import re
import unicodedata
from functools import cache
from typing import Any

from .errors import InputError

_DEFINITIONS = """
m = [length] = metre = metres = meter = meters
kN = [force]
deg = [angle] = degree = degrees = degs
one = []
h = [time] = hr = hrs = hour = hours
cm = m / 100
mm = m / 1000
um = mm / 1000 = micron = microns
km = 1000 * m
inch = 25.4 * mm = inches
mil = inch / 1000 = mils
ft = 12 * inch = foot = feet
N = kN / 1000 = newton = newtons
daN = 10 * N
MN = 1000 * kN
kgf = 9.80665 * N = kp
tf = 1000 * kgf
lbf = 0.45359237 * kgf = lb = lbs
kip = 1000 * lbf = kips
Pa = N / m ** 2
kPa = 1000 * Pa
MPa = 1000 * kPa
GPa = 1000 * MPa
bar = 100 * kPa
psi = lbf / inch ** 2
ksi = 1000 * psi
psf = lbf / ft ** 2
ksf = 1000 * psf
tsf = 2000 * psf
pcf = lbf / ft ** 3
rad = 57.29577951308232 * deg = radian = radians
min = h / 60 = mins = minute = minutes
s = min / 60 = sec = secs = second = seconds
ms = s / 1000 = msec = millisecond = milliseconds
d = 24 * h = day = days
week = 7 * d = weeks = wk = wks
yr = 365.25 * d = yrs = year = years
month = yr / 12 = months = mo = mos = mth = mths
percent = one / 100 = pct = percentage = prozent
permille = one / 1000 = promille
microstrain = one / 1e6 = microstrains = ue = ustrain
strain = one = fraction = ratio
"""
_TIMES = ("h", "min", "s", "ms", "d", "week", "month", "yr")
_SIGNS = {"in": "inch", "°": "deg", "%": "percent", "‰": "permille", "-": "one", "1": "one"}


def _pint_names() -> dict[str, str]:
    """Return Pint's name for each lower-case spelling. A line above is: name = definition = aliases."""
    names = {}
    for line in _DEFINITIONS.strip().splitlines():
        name, _, *aliases = (part.strip() for part in line.split("="))
        for spelling in (name, *aliases):
            names[spelling.lower()] = name
    return names | _SIGNS


_NAMES = _pint_names()
_FACTOR = re.compile(r"([a-z]+|[°%‰1-])(?:\^?(-?[1-4]))?", re.IGNORECASE)
_VALUE = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|inf(?:inite|inity)?)\s*(.*)", re.ASCII | re.DOTALL)
SMALLEST, LARGEST = 1e-30, 1e30
# A mass over a metric length, area or volume stands for its weight. Over feet, a ton may be short or long.
_OVER_METRIC = r"(?=\s*/[\s\d.,]*[cm]?m(?![a-z])|\s+[cm]?m\^?-)"
_RESPELLINGS = [
    (re.compile(pattern, re.IGNORECASE), spelling)
    for pattern, spelling in [
        (r"per[ -]cent", "percent"),
        (r"[\s_]per[\s_]", "/"),
        (r"(?<=\w)\s+(of\s+)?(width|wide|run|strip)$", ""),
        (r"/\s*\((\d[^()/]*)\)$", r"/\1"),
        (r"(?<=[\d/ ])(in|ft)\.$", r"\1"),
        (r'(?<=\d)"$', "in"),
        (r"^pli$", "lbf/in"),
        (r"micro[ -]strain", "microstrain"),
        (r"sq\.? ?([cm]?m|in|ft)$", r"\g<1>2"),
        (r"^g\s*/\s*(cm\^?3|cc)$", "tf/m3"),
        (rf"^kg{_OVER_METRIC}", "kgf"),
        (rf"^(t|ton(ne)?s?|(?-i:Mg)){_OVER_METRIC}", "tf"),
    ]
]
# The width in "N/50 mm". With three decimal places, its mark might separate thousands.
_STRIP_WIDTH = re.compile(
    r"(?<=/)\s*(0[.,]\d{1,4}|[1-9]\d{0,3}(?:[.,]\d\d?)?)[\s_]*(?=([cm]?m|in|inch|inches|ft)$)", re.IGNORECASE
)
_WEIGHTS = {"kg": "kgf", "t": "tf", "tonne": "tf", "tonnes": "tf"}
_MEGA = {"mpa": "MPa", "mn": "MN"}


def factor(written: str, unit: str) -> float:
    """Return the factor that converts a number from the `written` unit to `unit`."""
    source, target = _quantity(written), _quantity(unit)
    if source.dimensionality != target.dimensionality:
        wanted = "a plain number or a percentage" if unit == "-" else f"a unit like {unit}"
        raise InputError(f"the unit {written!r} is of the wrong kind: this takes {wanted}")
    return float(f"{(source / target).to_root_units().magnitude:.15g}")


def is_like(written: str, unit: str) -> bool:
    """Return whether the two units have the same dimensions."""
    try:
        factor(written, unit)
    except InputError:
        return False
    return True


def is_quotient(written: str, unit: str, per: str) -> bool:
    """Return whether the `written` unit is `unit` over the length `per`, as N/50mm is N over "5 cm"."""
    try:
        return math.isclose(factor(written, f"{unit}/m") * parse(per, "m"), 1)
    except InputError:
        return False


def is_unit(written: str) -> bool:
    """Return whether the text is a known unit other than one of time.

    In a header, "h", "d", "s" and "min" are more often symbols or words.
    """
    try:
        return not any(_NAMES[name.lower()] in _TIMES for name, _ in _factors(written))
    except InputError:
        return False


def is_time(written: str) -> bool:
    """Return whether the text is a unit of time."""
    return _NAMES.get(written.strip().lower()) in _TIMES


def is_percent(written: str) -> bool:
    """Return whether the text is a spelling of per cent."""
    return is_unit(written) and [(_NAMES[name.lower()], power) for name, power in _factors(written)] == [("percent", 1)]


def doubt(written: str) -> str | None:
    """Return a warning if a unit's letter case leaves open whether it is mega or milli, and otherwise None."""
    for word in re.findall(r"[A-Za-z]+", written):
        mega = _MEGA.get(word.lower())
        if mega and word != mega:
            return f"{word!r} was read as {mega} (mega, not milli)"
    return None


def parse(value: Any, unit: str) -> float:
    """Return a value from a study file or a command line, such as "6 MPa", as a number in `unit`."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError(f"expected a number{'' if unit == '-' else ' with its unit'}, not {str(value)[:40]}")
    text = str(value).strip().replace("−", "-")
    match = _VALUE.fullmatch(text)
    if not match:
        raise InputError(f"{text[:40]!r} is not a number")
    digits, written = match.groups()
    infinite = digits.startswith("inf")
    number = math.inf if infinite else float(digits)
    if re.match(r",?\d", written):
        raise InputError(f"write {text[:40]!r} with a decimal point and no thousands separator")
    if not written and unit != "-" and math.isfinite(number):
        raise InputError(f'{text[:40]} has no unit; write it like "{text[:40]} {unit}"')
    if not infinite and number and not SMALLEST < abs(number) < LARGEST:
        raise InputError(f"{text[:40]} is too {'large' if abs(number) > 1 else 'small'} a number to be meant")
    return number * factor(written, unit) if written else number


def _respelt(written: str) -> str:
    text = unicodedata.normalize("NFKC", written[:40].replace("º", "°")).strip().replace("**", "^")
    text = text.translate(str.maketrans({"μ": "u", "Μ": "u", "ε": "e", "Ε": "e", "−": "-", "–": "-", "·": "*"}))
    for pattern, spelling in _RESPELLINGS:
        text = pattern.sub(spelling, text)
    return text


def _strip_width(written: str) -> float:
    """Return the 50 in "N/50 mm", or 1 if the unit has no such number."""
    match = _STRIP_WIDTH.search(_respelt(written))
    width = float(match[1].replace(",", ".")) if match else 1.0
    if width == 0:
        raise InputError(f"the unit {written[:40]!r} divides by zero")
    return width


def _factors(written: str) -> list[tuple[str, int]]:
    """Return each name in the unit with its power, without any strip width."""
    text = _STRIP_WIDTH.sub("", _respelt(written))
    if weight := _WEIGHTS.get(text.lower()):
        raise InputError(f"unknown unit {written[:40]!r}: it is a mass, and its weight is written {weight}")
    factors = []
    for position, group in enumerate(text.split("/")):
        for word in re.split(r"[\s*]+", group.strip()):
            match = _FACTOR.fullmatch(word)
            if not match or match[1].lower() not in _NAMES or len(written) > 40:
                raise InputError(f"unknown unit {written[:40]!r}; write one such as kPa, MPa, psi, mm, in, kN/m or deg")
            factors.append((match[1], int(match[2] or 1) * (-1 if position else 1)))
    return factors


@cache
def _quantity(written: str) -> Any:
    quantity = _registry().Quantity(1 / _strip_width(written))
    for name, power in _factors(written):
        if name in ("mPa", "mN"):
            raise InputError(f"{name!r} means milli, which is not used for soil; for mega write {_MEGA[name.lower()]}")
        quantity = quantity * _registry().Unit(_NAMES[name.lower()]) ** power
    return quantity


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(_DEFINITIONS.splitlines())
