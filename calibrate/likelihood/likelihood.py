"""The likelihood of one test: reading = model value + specimen's scatter + model error + noise.

Scatter and model error are shared between readings. With normal noise and plain readings they are integrated out
exactly. With ranges or heavy tails they cannot be, and become extra standard normal parameters, the test's `effects`.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reinforced_soil import Array
from reinforced_soil.core.fields import Quantity

from ..study.types import Draws, Observed, Parameter, Prior, Test
from . import density
from .correlation import AlongCurve, remove_shared
from .forward import Forward, forward

_EFFECT = Quantity("-", "a shared error, in standard deviations")


@dataclass(frozen=True)
class Terms:
    """Each is (draws, any number). The log-likelihood is -sum(residuals^2) / 2 - sum(log_scales)."""

    residuals: Array
    log_scales: Array

    @property
    def log_likelihood(self) -> Array:
        with np.errstate(all="ignore"):
            total = -0.5 * np.sum(self.residuals**2, axis=1) - np.sum(self.log_scales, axis=1)
        return np.where(np.isfinite(total), total, -np.inf)


@dataclass(frozen=True)
class Likelihood:
    """Arrays are (draws, readings), with the readings of each output laid end to end."""

    test: Test

    @cached_property
    def rows(self) -> Array:
        return np.concatenate([each.rows for each in self.test.observed])

    @cached_property
    def blocks(self) -> list[tuple[Observed, slice]]:
        ends = np.cumsum([len(each.rows) for each in self.test.observed])
        return [(each, slice(end - len(each.rows), end)) for each, end in zip(self.test.observed, ends, strict=True)]

    @cached_property
    def gaussian(self) -> bool:
        return all(each.exact.all() and not each.noise.heavy_tails for each in self.test.observed)

    @cached_property
    def effects(self) -> list[Parameter]:
        count = 0 if self.gaussian else sum(self._effect_counts)
        prior = Prior("normal", 0, 1)
        return [Parameter(f"{self.test.name}.effect.{n + 1}", prior, _EFFECT, physical=False) for n in range(count)]

    def forward(self, draws: Draws) -> Forward:
        return forward(self.test, [each.output.name for each in self.test.observed], draws)

    def means(self, draws: Draws) -> Array:
        """The model's value for each reading; NaN where it has none."""
        values = self.forward(draws).values
        return np.hstack([values[each.output.name][:, each.rows] for each in self.test.observed])

    def noise_sd(self, means: Array, draws: Draws) -> Array:
        return np.hstack([each.noise.size.at(means[:, block], draws) for each, block in self.blocks])

    def total_sd(self, means: Array, draws: Draws) -> Array:
        """Of noise, scatter and model error together, reading by reading."""
        scatter, model_error = self._shared_sds(means, draws)
        return np.sqrt(self.noise_sd(means, draws) ** 2 + scatter**2 + model_error**2)

    def terms(self, means: Array, draws: Draws) -> Terms:
        with np.errstate(all="ignore"):
            low, high, log_scales = self._standardise(means, draws)
            residuals = np.empty(means.shape)
            for each, block in self.blocks:
                heavy = each.noise.heavy_tails
                residuals[:, block], constant = density.of_reading(low[:, block], heavy)
                log_scales[:, block] += constant
                if (ranges := block.start + np.flatnonzero(~each.exact)).size:
                    residuals[:, ranges], log_scales[:, ranges] = density.of_range(
                        low[:, ranges], high[:, ranges], heavy
                    )
        return Terms(residuals, log_scales)

    def normal_scores(self, means: Array, draws: Draws, rng: np.random.Generator) -> Array:
        """Residuals that are independent standard normals if the model and its errors are right."""
        with np.errstate(all="ignore"):
            low, high, _ = self._standardise(means, draws)
            return np.hstack(
                [density.normal_score(low[:, b], high[:, b], o.noise.heavy_tails, rng) for o, b in self.blocks]
            )

    def simulate(self, means: Array, draws: Draws, rng: np.random.Generator) -> Array:
        """New readings, of new specimens."""
        noise = []
        for each, block in self.blocks:
            shape = means[:, block].shape
            white = (
                rng.standard_t(density.HEAVY_TAIL_DEGREES, shape)
                if each.noise.heavy_tails
                else rng.standard_normal(shape)
            )
            curve = _along_curve(each, draws)
            noise.append(curve.colour(white) if curve else white)
        shared = self._shared_error(means, draws, rng.standard_normal((draws.count, sum(self._effect_counts))))
        return means + shared + self.noise_sd(means, draws) * np.hstack(noise)

    @cached_property
    def _effect_counts(self) -> tuple[int, int]:
        test = self.test
        return 0 if test.scatter is None else len(test.specimens), test.error_shapes.shape[1] if test.model_error else 0

    def _shared_sds(self, means: Array, draws: Draws) -> tuple[Array, Array]:
        test, none = self.test, np.zeros(())
        scatter = none if test.scatter is None else draws.of(test.scatter) * means
        return scatter, test.model_error.at(self._magnitudes(means), draws) if test.model_error else none

    def _magnitudes(self, means: Array) -> Array:
        """What a relative model error is relative to: the value, but no less than its series' root mean square.

        A model is not exact where it crosses zero, and taking it so would let that one point fix the parameters.
        """
        starts, counts = self._series
        typical = np.sqrt(np.add.reduceat(means**2, starts, axis=1) / counts)
        return np.maximum(np.abs(means), np.repeat(typical, counts, axis=1))

    @cached_property
    def _series(self) -> tuple[Array, Array]:
        """Where each series starts, and its length."""
        starts = np.flatnonzero(np.concatenate([np.diff(each.series, prepend=-1) for each in self.test.observed]))
        return starts, np.diff(starts, append=len(self.rows))

    def _shared_error(self, means: Array, draws: Draws, effects: Array) -> Array:
        (scatter, model_error), (specimens, shapes) = self._shared_sds(means, draws), self._effect_counts
        error = scatter * effects[:, self.test.specimen[self.rows]] if specimens else np.zeros(())
        return error + model_error * (effects[:, specimens:] @ self.test.error_shapes[self.rows].T) if shapes else error

    def _standardise(self, means: Array, draws: Draws) -> tuple[Array, Array, Array]:
        """The ends of each reading as independent standard residuals, and the logarithms of their scales."""
        sd, expected, shared = self.noise_sd(means, draws), means, []
        specimens, shapes = self._effect_counts
        if self.effects:
            expected = means + self._shared_error(means, draws, np.hstack([draws.of(each) for each in self.effects]))
        else:
            scatter, model_error = self._shared_sds(means, draws)
            shared = [model_error * shape for shape in self.test.error_shapes[self.rows].T[:shapes]]
            shared += [scatter] if specimens else []
        stack, log_scales = np.array([self._ends[0] - expected, *shared]) / sd, np.log(sd)
        for each, block in self.blocks:
            if curve := _along_curve(each, draws):
                # One draw's NaN would spread to the next through the shared solve. Its log scale still rules it out.
                part = stack[..., block]
                log_scales[:, block] += np.log(curve.diagonal) + 0 * part[0]
                stack[..., block] = curve.whiten(np.where(np.isfinite(part), part, 0))
        if shared:
            stack, log_determinants = self._integrate_shared(stack)
            log_scales = np.hstack([log_scales, *log_determinants])
        low, high = self._ends
        return (
            stack[0],
            stack[0] if self.gaussian else np.where(low == high, stack[0], (high - expected) / sd),
            log_scales,
        )

    def _integrate_shared(self, stack: Array) -> tuple[Array, list[Array]]:
        log_determinants = []
        if self.test.scatter is not None:
            specimen = self.test.specimen[self.rows]
            order = np.argsort(specimen, kind="stable")
            stack, added = remove_shared(stack[..., order], np.flatnonzero(np.diff(specimen[order], prepend=-1)))
            stack, log_determinants = stack[..., np.argsort(order)], [added]
        while len(stack) > 1:
            stack, added = remove_shared(stack, np.zeros(1, dtype=int))
            log_determinants.append(added)
        return stack, log_determinants

    @cached_property
    def _ends(self) -> tuple[Array, Array]:
        observed = self.test.observed
        return np.concatenate([each.low for each in observed]), np.concatenate([each.high for each in observed])


def _along_curve(observed: Observed, draws: Draws) -> AlongCurve | None:
    noise = observed.noise
    if noise.correlation is None:
        return None
    length, share = draws.of(noise.correlation), draws.of(noise.correlated_share)
    return AlongCurve.of(observed.series, observed.position, length, share, draws.count)
