"""The likelihood of one test: reading = model value + specimen's scatter + model error + noise.

Scatter and model error are shared between readings. With normal noise and plain readings they are integrated out
exactly. With ranges or heavy tails they cannot be, and become extra standard normal parameters, the test's `effects`.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reinforced_soil import Array
from reinforced_soil.core.fields import Quantity

from ..study.blocks import blocks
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
                ranges = block.start + np.flatnonzero(~each.exact)
                if ranges.size:
                    residuals[:, ranges], log_scales[:, ranges] = density.of_range(
                        low[:, ranges], high[:, ranges], heavy
                    )
        return Terms(residuals, log_scales)

    def normal_scores(self, means: Array, draws: Draws, rng: np.random.Generator) -> Array:
        """Residuals that are independent standard normals if the model and its errors are right."""
        with np.errstate(all="ignore"):
            low, high, _ = self._standardise(means, draws)
            scores = [
                density.normal_score(low[:, block], high[:, block], each.noise.heavy_tails, rng)
                for each, block in self.blocks
            ]
        return np.hstack(scores)

    def simulate(self, means: Array, draws: Draws, rng: np.random.Generator) -> Array:
        """New readings, of new specimens."""
        noise = []
        for each, block in self.blocks:
            shape = means[:, block].shape
            if each.noise.heavy_tails:
                white = rng.standard_t(density.HEAVY_TAIL_DEGREES, shape)
            else:
                white = rng.standard_normal(shape)
            curve = _along_curve(each, draws)
            noise.append(curve.colour(white) if curve else white)
        shared = self._shared_error(means, draws, rng.standard_normal((draws.count, sum(self._effect_counts))))
        return means + shared + self.noise_sd(means, draws) * np.hstack(noise)

    @cached_property
    def _effect_counts(self) -> tuple[int, int]:
        """How many standard normal variables the scatter takes, and how many the model error."""
        specimens = 0 if self.test.scatter is None else len(self.test.specimens)
        shapes = self.test.error_shapes.shape[1] if self.test.model_error else 0
        return specimens, shapes

    def _shared_sds(self, means: Array, draws: Draws) -> tuple[Array, Array]:
        """Of the scatter and of the model error; zero for one that the test lacks."""
        scatter = model_error = np.zeros(())
        if self.test.scatter is not None:
            scatter = draws.of(self.test.scatter) * means
        if self.test.model_error:
            model_error = self.test.model_error.at(self._magnitudes(means), draws)
        return scatter, model_error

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
        """Scatter and model error together, where `effects` are their standard normal variables."""
        scatter, model_error = self._shared_sds(means, draws)
        specimens, shapes = self._effect_counts
        error = np.zeros(())
        if specimens:
            error = scatter * effects[:, self.test.specimen[self.rows]]
        if shapes:
            error = error + model_error * (effects[:, specimens:] @ self.test.error_shapes[self.rows].T)
        return error

    def _standardise(self, means: Array, draws: Draws) -> tuple[Array, Array, Array]:
        """The ends of each reading as independent standard residuals, and the logarithms of their scales."""
        # With many shapes of model error, the working arrays are many times the size of the result.
        _, shapes = self._effect_counts
        some_draws = blocks(draws.count, len(self.rows) * (2 + shapes))
        if len(some_draws) == 1:
            return self._standardise_block(means, draws)
        parts = [self._standardise_block(means[some], draws.take(some)) for some in some_draws]
        low, high, log_scales = map(np.concatenate, zip(*parts, strict=True))
        return low, high, log_scales

    def _standardise_block(self, means: Array, draws: Draws) -> tuple[Array, Array, Array]:
        low, high = self._ends
        sd = self.noise_sd(means, draws)
        if self.effects:
            effects = np.hstack([draws.of(each) for each in self.effects])
            expected, shared = means + self._shared_error(means, draws, effects), []
        else:
            expected, shared = means, self._shared_shapes(means, draws)

        # The residuals come first in the stack, and the shared errors are whitened along with them.
        stack = np.array([low - expected, *shared]) / sd
        log_scales = np.log(sd)
        for each, block in self.blocks:
            if curve := _along_curve(each, draws):
                # One draw's NaN would reach the next through the shared solve, so it moves to the draw's log scale.
                finite = np.isfinite(stack[..., block])
                log_scales[:, block] += np.where(finite[0], np.log(curve.diagonal), np.nan)
                stack[..., block] = curve.whiten(np.where(finite, stack[..., block], 0))
        if shared:
            stack, log_determinants = self._integrate_shared(stack)
            log_scales = np.hstack([log_scales, *log_determinants])

        residuals = stack[0]
        if self.gaussian:
            return residuals, residuals, log_scales
        return residuals, np.where(low == high, residuals, (high - expected) / sd), log_scales

    def _shared_shapes(self, means: Array, draws: Draws) -> list[Array]:
        """What one standard deviation of each shared error adds to the readings. The scatter comes last."""
        scatter, model_error = self._shared_sds(means, draws)
        specimens, shapes = self._effect_counts
        shared = [model_error * shape for shape in self.test.error_shapes[self.rows].T[:shapes]]
        if specimens:
            shared.append(scatter)
        return shared

    def _integrate_shared(self, stack: Array) -> tuple[Array, list[Array]]:
        """Take the shared errors off the stack from its end: scatter by specimen, then each shape of model error."""
        log_determinants = []
        if self.test.scatter is not None:
            specimen = self.test.specimen[self.rows]
            order = np.argsort(specimen, kind="stable")
            starts = np.flatnonzero(np.diff(specimen[order], prepend=-1))
            stack, added = remove_shared(stack[..., order], starts)
            stack = stack[..., np.argsort(order)]
            log_determinants.append(added)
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
