"""Whether a row's numbers are a statistic of other rows."""

from dataclasses import dataclass

import numpy as np

from reinforced_soil import Array

_SAMPLED = 200
_MAX_DECIMALS = 10


@dataclass(frozen=True)
class Match:
    """The evidence that a row is a statistic of other rows."""

    kinds: frozenset[str] = frozenset()
    """The statistics that the row equals in every column. There are none unless some column varies."""
    columns: int = 0
    """The number of non-constant columns that support the match."""
    rows: int = 0
    is_computed: bool = False
    """Whether the row has more decimals than any reading, in a column whose mean is not a round number."""


def match(row: Array, readings: Array, lenient: bool) -> Match:
    """Return the statistics of the `readings` that the row equals.

    `lenient` allows for coarser rounding, and for a column that goes on numbering the rows.
    """
    kinds: set[str] | None = None
    varying, is_computed = 0, False
    with np.errstate(all="ignore"):
        for value, column in zip(row, readings.T, strict=True):
            above = column[np.isfinite(column)]
            if not np.isfinite(value) or len(above) < 2 or (above == value).all():
                continue
            if lenient and (np.diff([*above[-_SAMPLED:], value]) == 1).all():
                continue
            decimals, usual_decimals = _decimals(value), max(map(_decimals, above[-_SAMPLED:]))
            if lenient:
                tolerance = min(10.0**-decimals, 0.2 * abs(value)) + 0.005 * abs(value)
            else:
                tolerance = min(0.51 * 10.0 ** -max(decimals, usual_decimals), 0.05 * abs(value)) + 1e-9 * abs(value)
            equal = {kind for kind, statistic in _statistics(above) if abs(statistic - value) <= tolerance}
            kinds = equal if kinds is None else kinds & equal
            if not kinds:
                return Match()
            varying += bool(np.ptp(above))
            is_computed |= decimals > usual_decimals and _decimals(above.mean()) > usual_decimals + 3
    return Match(frozenset(kinds), varying, len(readings), is_computed) if kinds and varying else Match()


def _statistics(values: Array) -> list[tuple[str, float]]:
    mean, count = values.mean(), len(values)
    found = [("mean", mean), ("median", np.median(values)), ("sum", values.sum()), ("count", count)]
    found += [("min", values.min()), ("max", values.max()), ("range", np.ptp(values))]
    for sd in (values.std(ddof=1), values.std()):
        found += [("spread", each) for each in (sd, sd**2, sd / count**0.5, sd / abs(mean), 100 * sd / abs(mean))]
    return found


def _decimals(value: float) -> int:
    return len(f"{value:.{_MAX_DECIMALS}f}".rstrip("0").partition(".")[2])
