"""Formats numbers for people: each in a suitable unit, with no more digits than its uncertainty supports."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

from . import units
from .errors import InputError

UnitSystem = Literal["SI", "US"]
NOTHING = "–"
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
SUBSCRIPT = re.compile(r"_([^\W_]+|∞)")

_SYSTEM: ContextVar[UnitSystem] = ContextVar("system of units", default="SI")
_YEAR = 8766  # hours
_ANY_SYSTEM = {"h": ((_YEAR, "yr"), (1, "h")), "deg": ((1, "°"),), "-": ((1, ""),)}
_SI = {
    "kPa": ((1e6, "GPa"), (1e3, "MPa"), (1, "kPa")),
    "kN": ((1, "kN"), (1e-3, "N")),
    "m": ((1, "m"), (1e-3, "mm")),
    "kN/m^3": ((1, "kN/m³"),),
}
# Each unit has the smallest value that is shown in it. Soil stresses are then in psf, soil moduli in psi, and steel
# moduli in ksi.
_US = {
    "kPa": (("ksi", 10), ("psi", 150), ("psf", 0)),
    "kN": (("kip", 10), ("lbf", 0)),
    "m": (("ft", 1), ("in", 0)),
    "m^2": (("ft²", 1), ("in²", 0)),
    "kN/m": (("lb/ft", 0),),
    "kN/m^3": (("pcf", 0),),
}
_US_PARTS = {"kPa": "psf", "kN": "lbf", "m": "ft"}
_size = cache(units.factor)


@contextmanager
def shown_in(system: UnitSystem) -> Iterator[None]:
    """Make every `Scale` chosen inside the block use this system of units. The default is SI."""
    token = _SYSTEM.set(system)
    try:
        yield
    finally:
        _SYSTEM.reset(token)


@dataclass(frozen=True)
class Scale:
    """A unit to show values in, and the uncertainty that sets their digits."""

    name: str
    size: float
    spread: float | None = None

    @classmethod
    def of(cls, unit: str, typical: float | None, spread: float | None = None, percent: bool = False) -> "Scale":
        """Return a scale that suits values near `typical`, which are stored in `unit`."""
        if percent:
            return cls("%", 0.01, spread)
        if _SYSTEM.get() == "US" and unit not in _ANY_SYSTEM:
            return cls(*_us_unit(unit, abs(typical or 1)), spread)
        options = (_SI | _ANY_SYSTEM).get(unit, ((1, unit),))
        floor = 1 if unit in ("kPa", "h") else 0.08
        size, name = next((each for each in options if abs(typical or 1) >= floor * each[0]), options[-1])
        return cls(name, size, spread)

    def number(self, value: float | None) -> str:
        """Return the value as text without its unit, rounded to suit the spread."""
        if value is None or math.isnan(value):
            return NOTHING
        if math.isinf(value):
            return "∞" if value > 0 else "−∞"
        value /= self.size
        if self.spread and self.spread / self.size > 1e-9 * abs(value):
            spread = self.spread / self.size
            # A skewed quantity's low end keeps two figures, however large the spread.
            places = -math.floor(math.log10(min(spread / 3, max(abs(value), spread / 100) / 10)))
            if round(value, places) == 0:
                places = -math.floor(math.log10(spread / 3))
            text = f"{round(value, places):z,.{max(places, 0)}f}"  # z: no minus sign on a zero
        else:
            text = f"{float(f'{value:.4g}'):,.10g}"
        return text.replace("-", "−")

    def __call__(self, value: float | None) -> str:
        if value is None:
            return NOTHING
        own = self._for(value)
        return own.after(own.number(value))

    def plus_minus(self, value: float, error: float) -> str:
        """Return "value ± error" with the unit, both to the same decimal place."""
        scale = replace(self, spread=error)
        text = scale.number(value)
        if abs(value) < error:  # a value near zero has no more places than its error
            places = len(scale.number(error).partition(".")[2])
            text = f"{value / self.size:z,.{places}f}".replace("-", "−")
        return self.after(f"{text} ± {error / self.size:,.{len(text.partition('.')[2])}f}")

    def span(self, low: float | None, high: float | None) -> str:
        """Return the text of a range, of a bound where one end is None, or of a single value."""
        if low is None and high is None:
            return "any value"
        if low is None:
            return f"below {self(high)}"
        if high is None:
            return f"above {self(low)}"
        if self._for(low) != self._for(high):
            return f"{self(low)} to {self(high)}"
        if self.number(low) == self.number(high):
            return self(low)
        return f"{self._for(low).number(low)} to {self(high)}"

    def _for(self, value: float) -> "Scale":
        """Return the scale for one value.

        Times in one list may run from minutes to decades, so each has its own unit.
        """
        if self.spread or (self.name, self.size) not in (("yr", _YEAR), ("h", 1)) or not 0 < value < math.inf:
            return self
        if value >= 3 * _YEAR or round(value / _YEAR, 6) in (1, 2):
            return Scale("yr", _YEAR)
        return Scale("h", 1) if value >= 1 else Scale("min", 1 / 60)

    def after(self, text: str) -> str:
        """Return `text` followed by the unit."""
        return f"{text}{self.name}" if self.name in ("", "°") else f"{text}\u00a0{self.name}"


def _us_unit(unit: str, typical: float) -> tuple[str, float]:
    """Return the name of a suitable US unit, and its size in the stored `unit`."""
    if unit not in _US:
        return _us_compound(unit)
    for name, fewest in _US[unit]:
        if typical >= fewest * _size(name, unit) * (1 - 1e-9):  # 12 in is a foot, however it was rounded
            break
    return name, _size(name, unit)


def _us_compound(unit: str) -> tuple[str, float]:
    """Return the US name and size for a product or ratio of two units, or for a unit that only a user's model has."""
    for sign, power in ((" × ", 1), (" / ", -1)):
        first, found, second = unit.partition(sign)
        if found:
            (left, left_size), (right, right_size) = _us_unit(first, 1), _us_unit(second, 1)
            return f"{left}{sign}{right}", left_size * right_size**power
    name = re.sub(r"[A-Za-z]+", lambda part: _US_PARTS.get(part[0], part[0]), unit)
    try:
        return name, _size(name, unit)
    except InputError:  # it is not made of known units, so it stays as its model declares it
        return unit, 1


def share(value: float | None) -> str:
    """Return a fraction as a percentage, which is shown as 0 % or 100 % only if it is exactly that."""
    if value is None:
        return NOTHING
    if 0 < value < 0.005 or 0.995 <= value < 1:
        return "under 1\u00a0%" if value < 0.5 else "over 99\u00a0%"
    return f"{100 * value:.0f}\u00a0%"


def listing(items: list[str]) -> str:
    """Return the items joined as in "a, b and c"."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"
