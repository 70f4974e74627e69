"""How far a case lies from the tests, and how much of the posterior is outside its model or presses on a limit."""

from dataclasses import dataclass

import numpy as np

from reinforced_soil import Input, MissingInput

from ..display import share
from ..errors import Notice
from ..likelihood.forward import Forward, cautions
from ..likelihood.posterior import Posterior
from ..study.types import Case, Draws, Study

_NUDGE = 0.3
_PRESSING = 0.02


@dataclass(frozen=True)
class Reach:
    """One field input against the range tested. An end is None where it is infinite."""

    input: str
    meaning: str
    symbol: str
    unit: str
    field: tuple[float | None, float | None]
    tested: tuple[float | None, float | None] | None
    beyond: bool


@dataclass(frozen=True)
class Validity:
    """The largest share of draws, over the rows, in one of the model's limits. None if it `needs` an input to tell."""

    code: str
    message: str
    share: float | None
    has_answer: bool = True
    needs: str | None = None


def extrapolation(case: Case, draws: Draws, study: Study, posterior: Draws) -> list[Reach]:
    """Held against the tests of the same materials; against all tests if the case names no one soil."""
    alike = [
        test
        for test in study.fitted
        if test.soil in (None, case.soil) and test.reinforcement in (None, case.reinforcement)
    ]
    tested = [_ranges(test, posterior) for test in (alike if case.soil else study.fitted)]
    reaches = []
    for name, (declared, low, high) in _ranges(case, draws).items():
        ends = [end for ranges in tested if name in ranges for end in ranges[name][1:]]
        beyond = not ends or low < min(ends) - 1e-6 * abs(low) or high > max(ends) * (1 + 1e-6)
        span = _finite(min(ends), max(ends)) if ends else None
        reaches.append(Reach(name, declared.meaning, declared.symbol, declared.unit, _finite(low, high), span, beyond))
    return reaches


def validity(case: Case, draws: Draws, result: Forward) -> list[Validity]:
    found = [
        Validity(limit.code, limit.message, float(where.mean(axis=0).max()), False)
        for limit, where in result.refused.items()
    ]
    for limit, where in cautions(case, draws.subset(2000)).items():
        if isinstance(where, MissingInput):
            found.append(Validity(limit.code, limit.message, None, needs=" or ".join(where.names)))
        else:
            found.append(Validity(limit.code, limit.message, float(where.mean(axis=0).max())))
    return found


def pressing(posterior: Posterior, draws: Draws, rng: np.random.Generator) -> dict[str, list[Validity]]:
    """For each test, the share of draws that a nudge of 0.3 posterior standard deviations takes past a hard limit."""
    if posterior.dimension:
        normal = posterior.priors.scaled_to_normal(posterior.priors.scaled(draws))
        draws = posterior.priors.at_normal(normal + _NUDGE * (rng.permutation(normal) - normal.mean(axis=0)))
    return {
        each.test.name: [
            Validity(limit.code, limit.message, float(where.any(axis=1).mean()), False)
            for limit, where in each.forward(draws).refused.items()
        ]
        for each in posterior.likelihoods
    }


def pressing_warnings(test: str, limits: list[Validity]) -> list[Notice]:
    return [
        Notice(
            "presses_on_limit",
            f"Test {test}: {share(each.share)} of the posterior lies against a limit of the model, which cuts it off "
            f"and may make the intervals too narrow. Past the limit, {each.message}.",
        )
        for each in limits
        if (each.share or 0) >= _PRESSING
    ]


def _ranges(case: Case, draws: Draws) -> dict[str, tuple[Input, float, float]]:
    """Over the rows, and the central 90 % of the draws."""
    some, found = draws.subset(400), {}
    for name, (declared, values) in case.model.conditions(case.resolved(some)).items():
        ordered = np.sort(np.broadcast_to(values, (some.count, case.size)), axis=0)
        found[name] = (declared, float(ordered[some.count // 20].min()), float(ordered[-1 - some.count // 20].max()))
    return found


def _finite(low: float, high: float) -> tuple[float | None, float | None]:
    return low if np.isfinite(low) else None, high if np.isfinite(high) else None
