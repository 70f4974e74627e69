"""Each row's probability of failure: counted in the plain draws, or else found by importance sampling."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammainc

from reinforced_soil import Array

from ...study.types import Study
from ..counting import Count
from ..forecast import Forecast
from . import importance
from .causes import Cause, Causes
from .chance import RAREST, Bound, Chance
from .design_points import Search, search
from .importance import Estimate, WeightedDraws
from .space import Margins, Space, fails

MAX_ROWS = 32
"""The rows that are searched for rare failures, and those that are given causes: the nearest to failing."""
_ENOUGH_EVENTS, _FEW_EVENTS = 100, 10
_CONTRADICTION = 1e-4
_CAUSE_DRAWS = 200
_NEARLY_ALWAYS = 0.9
_TOO_RARE = Chance(RAREST, None, "importance sampling", "too rare")


@dataclass(frozen=True)
class Reliability:
    """A prediction's probabilities of failure, for each row and for any row, with their causes."""

    rows: list[Chance]
    any_row: Chance
    governing_row: int
    causes: dict[int, list[Cause]]
    """The causes of failure, by row."""
    model_calls: int
    """The number of model evaluations in addition to the plain draws."""


@dataclass(frozen=True)
class _Plain:
    """What the plain draws say of one row, or of any."""

    count: Count
    margin: Array
    """The safety margin of each draw, set to zero where the model has no answer."""
    without_answer: float

    @classmethod
    def of(cls, margin: Array) -> "_Plain":
        failed, finite = fails(margin), np.nan_to_num(margin, posinf=0, neginf=0)
        return cls(Count.of(failed, finite), finite, float(np.isnan(margin).sum() / max(failed.sum(), 1)))

    @property
    def is_enough(self) -> bool:
        return self.count.share > 0.5 or self.count.events >= _ENOUGH_EVENTS

    @property
    def rough_index(self) -> float:
        return float(self.margin.mean() / max(self.margin.std(), 1e-12))

    def chance(self, reason: Bound) -> Chance:
        """Return the probability of failure, or a bound with this `reason` if there are too few failures."""
        if self.count.events >= _FEW_EVENTS:
            return Chance(self.count.share, self.count.error, "draws", None, self.without_answer)
        bound = min(self.count.bound(self.margin), 0.5)
        if self.count.share > 0.5:
            return Chance(1 - bound, None, "draws", "near certain", self.without_answer)
        return Chance(bound, None, "draws", reason, self.without_answer)

    def contradicts(self, probability: float) -> bool:
        """Return whether there are too many failures for `probability`, as when a failure region was missed."""
        events, expected = round(self.count.events), probability * self.count.effective
        return events > 0 and bool(gammainc(events, expected) < _CONTRADICTION)  # the Poisson upper tail


@dataclass(frozen=True)
class _Rare:
    """What was found of the rows that seldom fail."""

    space: Space
    searched: list[int]
    found: Search
    draws: WeightedDraws | None
    attempted: bool = True

    @classmethod
    def of(cls, space: Space, rows: list[int], rng: np.random.Generator) -> "_Rare":
        if not importance.can_follow(space):
            return cls(space, rows, Search([], set()), None, attempted=False)
        found = search(space, np.array(rows), rng) if space.dimension else Search([], set())
        return cls(space, rows, found, importance.sample(space, found.points, rng) if found.points else None)

    def estimate(self, rows: list[int]) -> Estimate:
        return self.draws.estimate(rows) if self.draws else Estimate(0.0, 0.0, 0.0, 0.0)

    def chance(self, rows: list[int], plain: _Plain) -> Chance:
        """Return the probability that any of the `rows` fails."""
        searched, estimate = set(rows) & set(self.searched), self.estimate(rows)
        if not searched:
            return plain.chance("not searched")
        if not self.attempted or plain.contradicts(max(estimate.probability + 2 * estimate.error, RAREST)):
            return plain.chance("uneven weights")
        if searched <= self.found.out_of_reach and estimate.probability < RAREST:
            return _TOO_RARE
        if estimate.is_too_rare and searched <= self.found.out_of_reach | {each.row for each in self.found.points}:
            return _TOO_RARE
        if estimate.is_even and estimate.probability >= RAREST:
            return Chance(estimate.probability, estimate.error, "importance sampling", None, estimate.without_answer)
        counted = plain.chance("uneven weights" if estimate.probability else "no failure found")
        if counted.bound and estimate.effective >= _FEW_EVENTS and estimate.upper_bound < counted.probability:
            return Chance(estimate.upper_bound, None, "importance sampling", "uneven weights")
        return counted


def assess(forecast: Forecast, study: Study, rng: np.random.Generator) -> Reliability:
    """Return the reliability of a prediction that has a limit. A draw with no answer counts as a failure."""
    margins = Margins.suited_to(forecast).of(forecast)
    plain, plain_any = [_Plain.of(column) for column in margins.T], _Plain.of(margins.min(axis=1))
    all_rows = list(range(len(plain)))
    nearest_first = sorted(all_rows, key=lambda row: (-plain[row].count.share, plain[row].rough_index))
    seldom = [row for row in nearest_first if not plain[row].is_enough]

    rows, any_row = [each.chance("not searched") for each in plain], plain_any.chance("not searched")
    likelihoods = [each.count.share for each in plain]
    rare = _Rare.of(Space(forecast, study), seldom[:MAX_ROWS], rng) if seldom else None
    if rare:
        for row in rare.searched:
            rows[row] = rare.chance([row], plain[row])
            if rows[row].method != "draws" or not likelihoods[row]:
                likelihoods[row] = rare.estimate([row]).probability
        if not plain_any.is_enough:
            any_row = rare.chance(all_rows, plain_any)
    any_row = rows[0] if len(rows) == 1 else _at_least_likeliest_row(any_row, rows)

    answered = [row for row in nearest_first if not np.isnan(margins[:, row]).all()]
    causes, found = Causes.of(forecast, study), {}
    for row in nearest_first[:MAX_ROWS]:
        if rows[row].bound or rows[row].probability > _NEARLY_ALWAYS:
            continue
        if rows[row].method == "draws":
            found[row] = causes.at(row, causes.scores(forecast, row)[margins[:, row] < 0])
        elif rare and rare.draws and len(points := rare.draws.failures(row, _CAUSE_DRAWS)):
            found[row] = causes.at(row, causes.scores(rare.space.forecast(points, np.array([row])), 0))
    return Reliability(
        rows=[_tighten_bound(each, any_row) for each in rows],
        any_row=any_row,
        governing_row=max(answered or nearest_first, key=lambda row: likelihoods[row]),
        causes=found,
        model_calls=rare.space.model_calls if rare else 0,
    )


def _at_least_likeliest_row(any_row: Chance, rows: list[Chance]) -> Chance:
    """Return `any_row`, or the likeliest row if sampling error in another method put that higher."""
    estimates = [each for each in rows if not each.bound]
    likeliest = max(estimates, key=lambda each: each.probability, default=any_row)
    return likeliest if likeliest.probability > any_row.probability else any_row


def _tighten_bound(row: Chance, any_row: Chance) -> Chance:
    """Return `row` with its bound capped by the probability that any row fails, which may be tighter."""
    if row.bound not in ("uneven weights", "not searched") or any_row.error is None:
        return row
    return replace(row, probability=min(row.probability, any_row.probability + 2 * any_row.error))
