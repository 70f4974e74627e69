"""Tests that share a model error, in one likelihood.

The error is linear in its standard normal weights. So tests with normal noise and plain readings leave the weights
normal, and integrate them out exactly. Any other test needs their values, which are then sampled as `effects`:
standard normal departures from what the first kind of test says of them.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reinforced_soil import Array

from ..study.blocks import blocks
from ..study.types import Draws, Parameter
from .likelihood import Likelihood, Terms, effect, weight_slices

_JITTER = 1e-13
_LARGEST = 1e100
_ARRAYS_AT_ONCE = 4  # blocks this much smaller stay in the processor's cache, and run twice as fast


@dataclass(frozen=True)
class _Weights:
    """Normal, for each draw: a mean as (draws, weights), and the Cholesky factor of the precision."""

    places: dict[str, slice]
    mean: Array
    root: Array

    def at(self, standard: Array) -> dict[str, Array]:
        """By name, where `standard` normal variables put them."""
        values = self.mean + np.linalg.solve(np.swapaxes(self.root, 1, 2), standard[..., None])[..., 0]
        return {name: values[:, place] for name, place in self.places.items()}


@dataclass(frozen=True)
class SharedError:
    """Weights that the draws hold are taken as given."""

    likelihoods: list[Likelihood]

    @cached_property
    def counts(self) -> dict[str, int]:
        return {name: count for each in self.likelihoods for name, count in each.weight_counts.items()}

    @cached_property
    def effects(self) -> list[Parameter]:
        """Numbered on from those of the first test that needs them."""
        first = next((each for each in self.likelihoods if not each.gaussian), None)
        if first is None:
            return []
        return [effect(first.test, len(first.effects) + n + 1) for n in range(sum(self.counts.values()))]

    def terms(self, draws: Draws) -> list[Terms]:
        """For each test, and last for the weights' prior."""
        parts = [self._terms(draws.take(some)) for some in self._blocks(draws)]
        if len(parts) == 1:
            return parts[0]
        return [
            Terms(np.vstack([each.residuals for each in own]), np.vstack([each.log_scales for each in own]))
            for own in zip(*parts, strict=True)
        ]

    def weights(self, draws: Draws, rng: np.random.Generator | None) -> dict[str, Array]:
        """A draw of the weights for each draw of the parameters. With no `rng`, their most probable values."""
        parts = []
        for block in self._blocks(draws):
            some = draws.take(block)
            weights, _ = self._integrated(some)
            if self.effects:
                standard = self._effect_values(some)
            else:
                standard = rng.standard_normal(weights.mean.shape) if rng else np.zeros(weights.mean.shape)
            parts.append(weights.at(standard))
        return {name: np.vstack([each[name] for each in parts]) for name in parts[0]}

    def _blocks(self, draws: Draws) -> list[slice]:
        readings, weights = sum(len(each.rows) for each in self.likelihoods), sum(self.counts.values())
        return blocks(draws.count, _ARRAYS_AT_ONCE * (readings + weights) * (weights + 2))

    def _effect_values(self, draws: Draws) -> Array:
        return np.hstack([draws.of(each) for each in self.effects])

    def _terms(self, draws: Draws) -> list[Terms]:
        weights, found = self._integrated(draws)
        if self.effects and weights.places:
            draws = Draws({**draws.values, **weights.at(self._effect_values(draws))}, draws.count)
        terms = [
            found[each.test.name] if each.gaussian else each.terms(each.means(draws), draws)
            for each in self.likelihoods
        ]
        return [*terms, Terms(weights.mean, np.log(np.diagonal(weights.root, axis1=1, axis2=2)))]

    def _integrated(self, draws: Draws) -> tuple[_Weights, dict[str, Terms]]:
        """What the Gaussian tests say of the unknown weights, and each such test's terms at the weights' mean."""
        counts = {name: count for name, count in self.counts.items() if name not in draws.values}
        places, size = weight_slices(counts), sum(counts.values())
        precision, pull = np.tile(np.eye(size), (draws.count, 1, 1)), np.zeros((draws.count, size))
        linear = {}
        for likelihood in (each for each in self.likelihoods if each.gaussian):
            terms, shapes = likelihood.terms_and_shapes(likelihood.means(draws), draws)
            own = np.r_[0:0, *(places[name] for name in likelihood.weight_counts if name in places)]
            # A draw with no answer is ruled out by its terms, and must not stop the solve for the others.
            if shapes.size and not -_LARGEST < shapes.min() <= shapes.max() < _LARGEST:
                shapes = np.where(np.abs(shapes) < _LARGEST, shapes, 0)
            shapes = np.moveaxis(shapes, 0, 1)
            residuals = np.where(np.abs(terms.residuals) < _LARGEST, terms.residuals, 0)
            precision[:, own[:, None], own] += shapes @ np.swapaxes(shapes, 1, 2)
            pull[:, own] += (shapes @ residuals[..., None])[..., 0]
            linear[likelihood.test.name] = terms, shapes, own
        precision *= 1 + _JITTER * size * np.eye(size)  # so that rounding cannot make it indefinite
        mean = np.linalg.solve(precision, pull[..., None])[..., 0]
        found = {
            name: Terms(terms.residuals - (mean[:, None, own] @ shapes)[:, 0], terms.log_scales)
            for name, (terms, shapes, own) in linear.items()
        }
        return _Weights(places, mean, np.linalg.cholesky(precision)), found


def shared_errors(likelihoods: list[Likelihood]) -> list[SharedError]:
    """The tests that have a model error, in groups that share no weights with each other."""
    groups: list[list[Likelihood]] = []
    names_in: list[set[str]] = []
    for likelihood in (each for each in likelihoods if each.weight_counts):
        group, names = [likelihood], set(likelihood.weight_counts)
        for index in reversed(range(len(groups))):
            if names & names_in[index]:
                group, names = groups.pop(index) + group, names_in.pop(index) | names
        groups.append(group)
        names_in.append(names)
    return [SharedError(group) for group in groups]
