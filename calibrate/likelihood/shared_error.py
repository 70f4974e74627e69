"""Tests that share a model error, in one likelihood.

The error is linear in its standard normal weights. So tests with normal noise and plain readings leave the weights
normal, and integrate them out exactly. Any other test needs their values, which are then sampled as `effects`:
standard normal departures from their distribution given the Gaussian tests.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reinforced_soil import Array

from ..common.blocks import blocks, shared_blocks
from ..parallel import Work, parallel_map
from ..study.types import Draws, Parameter
from .likelihood import Likelihood, Terms, effect, weight_slices

_JITTER = 1e-13
_LARGEST = 1e100
_ARRAYS_AT_ONCE = 12  # blocks this much smaller stay in the processor's cache, and run twice as fast
_KEPT_ARRAYS = 8  # the basis functions of all the tests are kept until the solve, and may fill this many working arrays


@dataclass(frozen=True)
class _Weights:
    """The weights' normal distribution in each draw: a mean as (draws, weights) and the precision's Cholesky factor."""

    counts: dict[str, int]
    mean: Array
    root: Array

    def at(self, standard: dict[str, Array]) -> dict[str, Array]:
        """Return the weights, by name, that correspond to these `standard` normal variables."""
        own = np.hstack([self.mean[:, :0], *(standard[name] for name in self.counts)])
        values = self.mean + np.linalg.solve(np.swapaxes(self.root, 1, 2), own[..., None])[..., 0]
        return {name: values[:, place] for name, place in weight_slices(self.counts).items()}

    def take(self, draws: Array) -> "_Weights":
        """Return the distributions in the selected draws."""
        return _Weights(self.counts, self.mean[draws], self.root[draws])

    @property
    def prior_terms(self) -> Terms:
        """The terms that the weights' prior and their integration add to the likelihood."""
        return Terms(self.mean, np.log(np.diagonal(self.root, axis1=1, axis2=2)))


@dataclass(frozen=True)
class Solution:
    """Values of the weights, and the log-likelihood of the Gaussian tests, which the same solve gives."""

    weights: dict[str, Array]
    log_likelihood: Array


@dataclass(frozen=True)
class SharedError:
    """The joint likelihood of tests that share a model error. Weights that are in the draws are taken as given."""

    likelihoods: list[Likelihood]

    @cached_property
    def counts(self) -> dict[str, int]:
        """The number of weights under each name."""
        return {name: count for each in self.likelihoods for name, count in each.weight_counts.items()}

    @cached_property
    def effects(self) -> list[Parameter]:
        """A sampled effect for each weight, if any test is not Gaussian. Numbering continues from that test's own."""
        first = next((each for each in self.likelihoods if not each.gaussian), None)
        if first is None:
            return []
        return [effect(first.test, len(first.effects) + n + 1) for n in range(sum(self.counts.values()))]

    def terms(self, draws: Draws) -> list[Terms]:
        """Return the terms of each test, followed by those of the weights' prior."""
        means = {each.test.name: each.means(draws) for each in self.likelihoods}
        parts = [self._terms(_of(means, some), draws.take(some)) for some in self._blocks(draws)]
        if len(parts) == 1:
            return parts[0]
        return [
            Terms(np.vstack([each.residuals for each in own]), np.vstack([each.log_scales for each in own]))
            for own in zip(*parts, strict=True)
        ]

    def weights(self, draws: Draws, rng: np.random.Generator | None) -> dict[str, Array]:
        """Return a draw of the weights for each draw of the parameters, or their most probable values if no `rng`."""
        shape = (draws.count, sum(self._unknown(draws).values()))
        if self.effects:
            standard = self._effect_values(draws)
        else:
            standard = rng.standard_normal(shape) if rng else np.zeros(shape)
        return self.solved(draws, standard).weights

    def solved(self, draws: Draws, standard: Array) -> Solution:
        """Return the weights that the draws lack, at `standard` normal variables given as (draws, weights)."""
        readings = sum(len(each.rows) for each in self.likelihoods)
        groups = parallel_map(
            lambda some: self._solved_in_blocks(draws.take(some), standard[some]),
            shared_blocks(draws.count, readings),
            Work.ARRAYS,
            all(each.test.thread_safe for each in self.likelihoods),
        )
        parts = [each for group in groups for each in group]
        weights = {name: np.vstack([each.weights[name] for each in parts]) for name in parts[0].weights}
        return Solution(weights, np.concatenate([each.log_likelihood for each in parts]))

    def _solved_in_blocks(self, draws: Draws, standard: Array) -> list[Solution]:
        means = {each.test.name: each.means(draws) for each in self.likelihoods if each.gaussian}
        parameters = {parameter.name for each in self.likelihoods for parameter in each.test.parameters}
        parts = []
        for block in self._blocks(draws):
            some = draws.take(block)
            distinct, places = some.without_repeats(some.values.keys() & (parameters | self.counts.keys()))
            weights, terms = self._integrated(_of(means, block.start + distinct), some.take(distinct))
            joined = Terms.joined([*terms.values(), *(each.prior_terms for each in weights)], len(distinct))
            values = self._values([each.take(places) for each in weights], standard[block], some)
            parts.append(Solution(values, joined.log_likelihood[places]))
        return parts

    @cached_property
    def _linked_parts(self) -> list[list[Likelihood]]:
        """The parts of the Gaussian tests, in groups that can each be solved alone."""
        return _linked([part for each in self.likelihoods if each.gaussian for part, _ in each.parts])

    def _blocks(self, draws: Draws) -> list[slice]:
        return blocks(draws.count, self._values_for_each_draw)

    @cached_property
    def _values_for_each_draw(self) -> int:
        """The count that sets the block size. Each block loops over all tests, so more tests must barely shrink it."""
        working = [sum(self.counts.values()), *(len(each.rows) for each in self.likelihoods)]
        kept = 0
        for parts in self._linked_parts:
            names = _names(parts)
            weights = sum(count for name, count in self.counts.items() if name in names)
            working.append((max(len(each.rows) for each in parts) + weights) * (weights + 2))
            kept += sum(len(each.rows) for each in parts) * (weights + 2)
        return max(_ARRAYS_AT_ONCE * max(working), kept // _KEPT_ARRAYS)

    def _unknown(self, draws: Draws) -> dict[str, int]:
        return {name: count for name, count in self.counts.items() if name not in draws.values}

    def _effect_values(self, draws: Draws) -> Array:
        return np.hstack([draws.of(each) for each in self.effects])

    def _values(self, weights: list[_Weights], standard: Array, draws: Draws) -> dict[str, Array]:
        """Return the weights by name. Those that no Gaussian test informs equal the `standard` normal variables."""
        values = {name: standard[:, place] for name, place in weight_slices(self._unknown(draws)).items()}
        for each in weights:
            values |= each.at(values)
        return values

    def _terms(self, means: dict[str, Array], draws: Draws) -> list[Terms]:
        weights, found = self._integrated(means, draws)
        if self.effects and self._unknown(draws):
            draws = Draws({**draws.values, **self._values(weights, self._effect_values(draws), draws)}, draws.count)
        terms = []
        for each in self.likelihoods:
            if each.gaussian:
                terms.append(Terms.joined([found[part] for part, _ in each.parts], draws.count))
            else:
                terms.append(each.terms(means[each.test.name], draws))
        return [*terms, Terms.joined([each.prior_terms for each in weights], draws.count)]

    def _integrated(self, means: dict[str, Array], draws: Draws) -> tuple[list[_Weights], dict[Likelihood, Terms]]:
        """Return the unknown weights' distribution given the Gaussian tests, and each part's terms at its mean."""
        part_means = {
            part: means[each.test.name][:, columns]
            for each in self.likelihoods
            if each.gaussian
            for part, columns in each.parts
        }
        all_weights: list[_Weights] = []
        found: dict[Likelihood, Terms] = {}
        for parts in self._linked_parts:
            counts = {name: count for name, count in self._unknown(draws).items() if name in _names(parts)}
            weights, terms = _solve_for_weights(parts, [part_means[each] for each in parts], counts, draws)
            all_weights.append(weights)
            found |= dict(zip(parts, terms, strict=True))
        return all_weights, found


def shared_errors(likelihoods: list[Likelihood]) -> list[SharedError]:
    """Return the tests that have a model error, in groups that share no weights with each other."""
    return [SharedError(group) for group in _linked([each for each in likelihoods if each.weight_counts])]


def _solve_for_weights(
    parts: list[Likelihood], means: list[Array], counts: dict[str, int], draws: Draws
) -> tuple[_Weights, list[Terms]]:
    """Return the distribution of the weights that these parts share, and each part's terms at its mean."""
    places, size = weight_slices(counts), sum(counts.values())
    precision, pull = np.tile(np.eye(size), (draws.count, 1, 1)), np.zeros((draws.count, size))
    linear = []
    for part, own_means in zip(parts, means, strict=True):
        terms, shapes = part.terms_and_shapes(own_means, draws)
        own = np.r_[0:0, *(places[name] for name in part.weight_counts if name in places)]
        # A draw with no answer is ruled out by its terms, and must not stop the solve for the others.
        if shapes.size and not -_LARGEST < shapes.min() <= shapes.max() < _LARGEST:
            shapes = np.where(np.abs(shapes) < _LARGEST, shapes, 0)
        shapes = np.moveaxis(shapes, 0, 1)
        residuals = np.where(np.abs(terms.residuals) < _LARGEST, terms.residuals, 0)
        products = shapes @ np.swapaxes(shapes, 1, 2)
        if np.array_equal(own, np.arange(size)):
            precision += products  # the usual case, and ten times faster
        else:
            precision[:, own[:, None], own] += products
        pull[:, own] += (shapes @ residuals[..., None])[..., 0]
        linear.append((terms, shapes, own))
    precision *= 1 + _JITTER * size * np.eye(size)  # so that rounding cannot make it indefinite
    mean = np.linalg.solve(precision, pull[..., None])[..., 0]
    at_mean = [
        Terms(terms.residuals - (mean[:, None, own] @ shapes)[:, 0], terms.log_scales) for terms, shapes, own in linear
    ]
    return _Weights(counts, mean, np.linalg.cholesky(precision)), at_mean


def _linked(likelihoods: list[Likelihood]) -> list[list[Likelihood]]:
    """Return the likelihoods in groups that share no weights with each other."""
    groups: list[list[Likelihood]] = []
    for likelihood in likelihoods:
        group = [likelihood]
        for index in reversed(range(len(groups))):
            if _names(group) & _names(groups[index]):
                group = groups.pop(index) + group
        groups.append(group)
    return groups


def _names(likelihoods: list[Likelihood]) -> set[str]:
    return {name for each in likelihoods for name in each.weight_counts}


def _of(means: dict[str, Array], some: slice | Array) -> dict[str, Array]:
    return {name: values[some] for name, values in means.items()}
