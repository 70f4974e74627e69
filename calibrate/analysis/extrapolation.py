"""How far a case's geometry and loading lie from those of the tests."""

from dataclasses import dataclass

import numpy as np

from reinforced_soil import Input

from ..study.types import Case, Draws, Study

_DRAWS = 400
_ROUNDING = 1e-6


@dataclass(frozen=True)
class ExtrapolationRange:
    """One field input against the range tested. An end is None where it is infinite."""

    input: str
    meaning: str
    symbol: str
    unit: str
    field: tuple[float | None, float | None]
    tested: tuple[float | None, float | None] | None
    beyond: bool


@dataclass(frozen=True)
class _Range:
    declared: Input
    low: float
    high: float


def extrapolation(case: Case, draws: Draws, study: Study, posterior: Draws) -> list[ExtrapolationRange]:
    """Return the range of each of the case's conditions, against the range that was tested.

    Only tests of the same materials count, or all tests if the case names no single soil.
    """
    tests = study.fitted
    if case.soil:
        tests = tuple(t for t in tests if t.soil in (None, case.soil) and t.reinforcement in (None, case.reinforcement))
    by_test = [_ranges(test, posterior) for test in tests]
    found = []
    for name, field in _ranges(case, draws).items():
        tested, beyond = None, True
        if ranges := [each[name] for each in by_test if name in each]:
            low, high = min(each.low for each in ranges), max(each.high for each in ranges)
            tested = _finite(low, high)
            beyond = field.low < low - _ROUNDING * abs(field.low) or field.high > high * (1 + _ROUNDING)
        declared, in_field = field.declared, _finite(field.low, field.high)
        found.append(
            ExtrapolationRange(name, declared.meaning, declared.symbol, declared.unit, in_field, tested, beyond)
        )
    return found


def _ranges(case: Case, draws: Draws) -> dict[str, _Range]:
    """Return the range of each condition, over the rows and the central 90 % of the draws."""
    some, found = draws.subset(_DRAWS), {}
    tail = some.count // 20
    for name, (declared, values) in case.model.conditions(case.resolved(some)).items():
        ordered = np.sort(np.broadcast_to(values, (some.count, case.size)), axis=0)
        found[name] = _Range(declared, float(ordered[tail].min()), float(ordered[-1 - tail].max()))
    return found


def _finite(low: float, high: float) -> tuple[float | None, float | None]:
    return low if np.isfinite(low) else None, high if np.isfinite(high) else None
