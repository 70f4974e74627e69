"""Importance sampling around the design points, from a mixture that also covers the whole posterior.

The posterior's density is known only up to a constant. So a probability is the failures' share of all the weight,
and its error counts the uncertainty of both.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import softmax

from reinforced_soil import Array

from ...common.blocks import blocks
from ...inference.proposals.factored import Factored
from ...inference.proposals.mixture import Mixture
from ...inference.proposals.mixture_fit import refitted
from .chance import RAREST
from .design_points import DesignPoint
from .noise import NoiseProposal
from .space import Space, fails

_DRAWS_A_ROW, _MIN_DRAWS, _MAX_DRAWS = 500, 3000, 12_000
_PILOT_SHARE = 0.4
_MAX_ROUNDS = 3
_WANTED_EFFECTIVE, _MIN_EFFECTIVE = 100, 50
_NEGLIGIBLE = 1e-3  # of the governing row's probability
_MANY_PARAMETERS, _TRIAL_DRAWS = 10, 400
_MIN_EFFICIENCY = 0.08  # below which even the last round would leave a row too few effective failures
_ADAPTED, _DEFENSIVE, _BODY, _WIDE = 0.5, 0.25, 0.22, 0.03
_DEFENSIVE_VARIANCE, _WIDE_VARIANCE = 8.0, 6.0
_MEMORY = 5
"""The draws, for each axis, that a component's old covariance counts as."""


@dataclass(frozen=True)
class Estimate:
    """A probability of failure from weighted draws, with its standard error."""

    probability: float
    error: float
    effective: float
    """The number of equal weights that those of the failures are worth, or those of all the draws if that is less."""
    without_answer: float

    @property
    def is_even(self) -> bool:
        return self.effective >= _MIN_EFFECTIVE

    @property
    def upper_bound(self) -> float:
        """An estimate from uneven weights is usually too low, so it is trusted only to a factor of 100."""
        return self.probability * (1 if self.is_even else 100)

    @property
    def is_too_rare(self) -> bool:
        return 0 < self.upper_bound < RAREST


@dataclass(frozen=True)
class WeightedDraws:
    """Draws from the proposal, with their importance weights and the rows that fail at each."""

    points: Array
    weights: Array
    """They add up to 1."""
    failed: Array
    unanswered: Array
    """Both as (points, all the prediction's rows)."""

    def estimate(self, rows: list[int] | slice) -> Estimate:
        """Return the estimate of the probability that any of these rows fails."""
        failed = self.failed[:, rows].any(axis=1)
        p = float(self.weights[failed].sum())
        if p == 0:
            return Estimate(0.0, 0.0, 0.0, 0.0)
        error = float(np.linalg.norm(self.weights * (failed - p)))
        effective = min(_effective(self.weights[failed]), _effective(self.weights))
        return Estimate(p, error, effective, float(self.weights[self.unanswered[:, rows].any(axis=1)].sum() / p))

    def joined(self, later: "WeightedDraws") -> "WeightedDraws":
        """Return the draws of both rounds. Each round counts in proportion to its number of draws."""
        weights = np.append(self.weights * len(self.weights), later.weights * len(later.weights))
        return WeightedDraws(
            np.vstack([self.points, later.points]),
            weights / weights.sum(),
            np.vstack([self.failed, later.failed]),
            np.vstack([self.unanswered, later.unanswered]),
        )

    def failures(self, row: int, count: int) -> Array:
        """Return equally likely points at which the model has an answer and the row fails. There may be none."""
        total = np.cumsum(self.weights * (self.failed[:, row] & ~self.unanswered[:, row]))
        if total[-1] == 0:
            return self.points[:0]
        return self.points[np.searchsorted(total / total[-1], (np.arange(count) + 0.5) / count)]


@dataclass(frozen=True)
class _Component:
    """The part of the mixture that follows one region of failure."""

    design: DesignPoint
    axes: Array
    """Unit vectors, as rows. It changes along these alone, since to fit every weight would only add noise."""
    mean: Array
    scale: Array
    """Its covariance along the axes."""

    @classmethod
    def around(cls, design: DesignPoint, space: Space, fixed: Array) -> "_Component":
        """Each parameter that is not `fixed` has an axis. Each set of weights has the one that leads to failure."""
        axes = np.zeros((space.groups.max() + 1, space.dimension))
        axes[space.groups, np.arange(space.dimension)] = design.direction
        axes[: space.sampled, : space.sampled] = np.eye(space.sampled)
        axes[fixed] = 0
        lengths = np.linalg.norm(axes, axis=1)
        axes = axes[lengths > 1e-6] / lengths[lengths > 1e-6, None]
        towards = axes @ design.direction
        return cls(design, axes, design.point, np.eye(len(axes)) + (design.spread**2 - 1) * np.outer(towards, towards))

    def widened(self) -> "_Component":
        """Return a defensive copy, wider along the axes that matter most, for a curved limit or a heavy tail."""
        variances, turns = np.linalg.eigh(self.scale)
        root = turns * np.sqrt(np.maximum(variances, 1)) @ turns.T
        squares = np.linalg.solve(root, self.axes @ self.mean) ** 2
        widening = 1 + _DEFENSIVE_VARIANCE * squares / max(squares.sum(), 1e-12)
        return replace(self, scale=root * widening @ root)

    def fitted_to(self, points: Array, weights: Array) -> "_Component":
        """Return a copy moved towards the points' mean and covariance, as far as their number allows."""
        if not weights.any():
            return self
        weights, size = weights / weights.sum(), len(self.axes)
        effective, offsets = _effective(weights), (points - self.mean) @ self.axes.T
        shift = weights @ offsets * effective / (effective + size / 2)
        spread = (offsets - shift).T * weights @ (offsets - shift)
        trust = effective / (effective + _MEMORY * size)
        return replace(self, mean=self.mean + shift @ self.axes, scale=self.scale + trust * (spread - self.scale))


def can_follow(space: Space) -> bool:
    """Whether a mixture is near enough to the posterior for its draws to be of use."""
    if space.sampled <= _MANY_PARAMETERS:
        return True
    random = np.random.RandomState(0)
    body = NoiseProposal.of(space, []).joined_to(_body(space, random))
    points = body.draw(_TRIAL_DRAWS, random)
    weights = softmax(space.log_density(points) - body.log_density(points))
    return _effective(weights) >= _MIN_EFFICIENCY * _TRIAL_DRAWS


def sample(space: Space, found: list[DesignPoint], rng: np.random.Generator) -> WeightedDraws:
    """Return the draws of all rounds but the pilot. Each moves the mixture to where the failures' weight lies."""
    random = np.random.RandomState(rng.integers(2**32))
    row_shares = dict.fromkeys((each.row for each in found), 1.0)
    count = int(np.clip(_DRAWS_A_ROW * len(row_shares), _MIN_DRAWS, _MAX_DRAWS))
    noise, body = NoiseProposal.of(space, found), _body(space, random)
    components = [_Component.around(each, space, noise.coordinates) for each in found]
    pilot = noise.joined_to(_proposal(components, row_shares, body))
    latest = draws = _drawn(space, pilot, int(_PILOT_SHARE * count), random)
    for round_number in range(1, _MAX_ROUNDS + 1):
        components = _refitted(components, draws)
        row_shares = _reallocate(row_shares, latest)
        latest = _drawn(space, noise.joined_to(_proposal(components, row_shares, body)), count * round_number, random)
        draws = latest if round_number == 1 else draws.joined(latest)
        if not _lacks_draws([draws.estimate([row]) for row in row_shares]):
            break
    return draws


def _lacks_draws(estimates: list[Estimate]) -> bool:
    """Return whether any row that adds to the probability of failure of the whole has too few effective failures."""
    least = _NEGLIGIBLE * max(each.probability for each in estimates)
    return any(
        each.upper_bound > least and not each.is_too_rare and each.effective < _WANTED_EFFECTIVE for each in estimates
    )


def _reallocate(row_shares: dict[int, float], draws: WeightedDraws) -> dict[int, float]:
    """Return the rows' shares of the next round. The governing row has at least half until it has enough failures."""
    estimates = {row: draws.estimate([row]) for row in row_shares}
    shares = {row: share * _need(estimates[row]) for row, share in row_shares.items()}
    governing = max(estimates, key=lambda row: estimates[row].probability)
    if estimates[governing].effective < _WANTED_EFFECTIVE and not estimates[governing].is_too_rare:
        shares[governing] = max(shares[governing], sum(shares.values()) - shares[governing])
    return shares


def _need(estimate: Estimate) -> float:
    """Return the factor on a row's share: draws go from the rows that have plenty to those that lack them."""
    return (
        0.5 if estimate.is_too_rare else float(np.clip(np.sqrt(_WANTED_EFFECTIVE / (estimate.effective + 1)), 0.5, 3))
    )


def _proposal(components: list[_Component], row_shares: dict[int, float], body: Mixture) -> Mixture:
    """A row's likelier regions have more of its share."""
    rows = np.array([each.design.row for each in components])
    indices, weights = np.array([each.design.index for each in components]), np.empty(len(components))
    for row, share in row_shares.items():
        own = rows == row
        weights[own] = share * (0.7 * softmax(-0.5 * indices[own] ** 2) + 0.3 / own.sum())
    size = body.means.shape[1]
    return Mixture.blend(
        (_ADAPTED, _mixture(components, weights)),
        (_DEFENSIVE, _mixture([each.widened() for each in components], weights)),
        (_BODY, body),
        (_WIDE, Mixture(np.ones(1), np.zeros((1, size)), _WIDE_VARIANCE * np.eye(size)[None])),
    )


def _mixture(components: list[_Component], weights: Array) -> Mixture:
    size = len(components[0].mean)
    scales = [np.eye(size) + each.axes.T @ (each.scale - np.eye(len(each.axes))) @ each.axes for each in components]
    return Mixture(weights / weights.sum(), np.array([each.mean for each in components]), np.array(scales))


def _refitted(components: list[_Component], draws: WeightedDraws) -> list[_Component]:
    """Return each component refitted to its own share of its row's failures."""
    shares = _mixture(components, np.ones(len(components))).shares(draws.points) + 1e-300
    rows, refitted = np.array([each.design.row for each in components]), []
    for component, row, own in zip(components, rows, shares, strict=True):
        weights = draws.weights * draws.failed[:, row] * (own / shares[rows == row].sum(axis=0))
        refitted.append(component.fitted_to(draws.points, weights))
    return refitted


def _drawn(space: Space, proposal: Factored, count: int, random: np.random.RandomState) -> WeightedDraws:
    points, rows = proposal.draw(count, random), np.arange(space.prediction.size)
    log_densities = np.empty(count)
    failed, unanswered = np.empty((2, count, len(rows)), dtype=bool)
    for some in blocks(count, len(rows)):
        log_densities[some], margins = space.log_density_and_margins(points[some], rows)
        failed[some], unanswered[some] = fails(margins), np.isnan(margins)
    return WeightedDraws(points, softmax(log_densities - proposal.log_density(points)), failed, unanswered)


def _body(space: Space, random: np.random.RandomState) -> Mixture:
    """Return a mixture that resembles the posterior, which measures its normalising constant."""
    sampled = space.sampled
    fitted = Mixture(np.ones(1), np.zeros((1, sampled)), np.eye(sampled)[None])
    if sampled:
        fitted = refitted(fitted, space.stored, random)
    means = np.pad(fitted.means, ((0, 0), (0, space.dimension - sampled)))
    scales = np.tile(np.eye(space.dimension), (len(means), 1, 1))
    scales[:, :sampled, :sampled] = fitted.scales
    return Mixture(fitted.weights, means, scales)


def _effective(weights: Array) -> float:
    return float(1 / np.sum((weights / weights.sum()) ** 2))
