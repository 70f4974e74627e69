"""Numbers for people: a unit that suits each, and no more digits than its uncertainty supports."""

import math
from dataclasses import dataclass, replace

_UNITS = {
    "kPa": ((1e6, "GPa"), (1e3, "MPa"), (1, "kPa")),
    "kN": ((1, "kN"), (1e-3, "N")),
    "m": ((1, "m"), (1e-3, "mm")),
    "kN/m^3": ((1, "kN/m³"),),
    "h": ((8766, "yr"), (1, "h")),
    "deg": ((1, "°"),),
    "-": ((1, ""),),
}
NOTHING = "–"


@dataclass(frozen=True)
class Scale:
    """A unit to show values in, and the uncertainty that sets their digits."""

    name: str
    size: float
    spread: float | None = None

    @classmethod
    def of(cls, unit: str, typical: float | None, spread: float | None = None, percent: bool = False) -> "Scale":
        options = ((0.01, "%"),) if percent else _UNITS.get(unit, ((1, unit),))
        floor = 1 if unit in ("kPa", "h") else 0.08
        size, name = next((each for each in options if abs(typical or 1) >= floor * each[0]), options[-1])
        return cls(name, size, spread)

    def number(self, value: float | None) -> str:
        if value is None or math.isnan(value):
            return NOTHING
        if math.isinf(value):
            return "∞" if value > 0 else "−∞"
        value /= self.size
        if self.spread and self.spread / self.size > 1e-9 * abs(value):
            spread = self.spread / self.size
            # A skewed quantity's low end keeps two figures, however large the spread.
            places = -math.floor(math.log10(min(spread / 3, max(abs(value), spread / 100) / 10)))
            text = f"{round(value, places):z,.{max(places, 0)}f}"  # z: no minus sign on a zero
        else:
            text = f"{float(f'{value:.4g}'):,.10g}"
        return text.replace("-", "−")

    def __call__(self, value: float | None) -> str:
        return self.after(self.number(value)) if value is not None else NOTHING

    def plus_minus(self, value: float, error: float) -> str:
        """Both to the same decimal place."""
        text = replace(self, spread=error).number(value)
        return self.after(f"{text} ± {error / self.size:,.{len(text.partition('.')[2])}f}")

    def span(self, low: float | None, high: float | None) -> str:
        """A range, a bound where one end is None, or a single value."""
        if low is None and high is None:
            return "any value"
        if low is None:
            return f"below {self(high)}"
        if high is None:
            return f"above {self(low)}"
        if self.number(low) == self.number(high):
            return self(low)
        return f"{self.number(low)} to {self(high)}"

    def after(self, text: str) -> str:
        return f"{text}{self.name}" if self.name in ("", "°") else f"{text}\u00a0{self.name}"


def share(value: float | None) -> str:
    """A fraction in per cent, which rounds to none or all only if it is."""
    if value is None:
        return NOTHING
    if 0 < value < 0.005 or 0.995 <= value < 1:
        return "under 1\u00a0%" if value < 0.5 else "over 99\u00a0%"
    return f"{100 * value:.0f}\u00a0%"


def listing(items: list[str]) -> str:
    """As in "a, b and c"."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"
