"""The likelihood of one test: a reading is the model's value, with model error, its specimen's scatter and noise.

With normal noise and plain readings, scatter is integrated out exactly. With ranges or heavy tails it cannot be, and
becomes extra standard normal parameters, the test's `effects`. Model error is shared with other tests, so its weights
are either given in the draws, or left for `SharedError` to integrate out.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reinforced_soil import Array
from reinforced_soil.core.fields import Quantity

from ..study.priors import Normal
from ..study.types import Draws, ErrorBasis, Observed, Parameter, Test
from . import density
from .correlation import AlongCurve, remove_shared
from .forward import Forward, forward
from .model_error import ScaledBasis, error_of, with_error

_EFFECT = Quantity("-", "a shared error, in standard deviations")
# Errors act as factors only on values well above the noise, which must still be able to take a reading through zero.
_FLOOR_IN_NOISE_SDS = 4
_MIN_FLOOR = 1e-3


@dataclass(frozen=True)
class Terms:
    """The residuals and log scales that make up a log-likelihood.

    Each is (draws, any number). The log-likelihood is -sum(residuals^2) / 2 - sum(log_scales).
    """

    residuals: Array
    log_scales: Array

    @classmethod
    def joined(cls, parts: list["Terms"], count: int) -> "Terms":
        """Return the terms of all the `parts`, concatenated for each of `count` draws."""
        none = np.empty((count, 0))
        residuals = np.hstack([none, *(each.residuals for each in parts)])
        return cls(residuals, np.hstack([none, *(each.log_scales for each in parts)]))

    def take(self, draws: slice) -> "Terms":
        """Return the terms of the selected draws."""
        return Terms(self.residuals[draws], self.log_scales[draws])

    @property
    def log_likelihood(self) -> Array:
        """The log-likelihood of each draw, or minus infinity where it is not finite."""
        with np.errstate(all="ignore"):
            # np.sum is several times slower along short rows.
            total = -0.5 * np.einsum("dr,dr->d", self.residuals, self.residuals) - np.einsum("dr->d", self.log_scales)
        return np.where(np.isfinite(total), total, -np.inf)


@dataclass(frozen=True)
class _Expected:
    """What the readings of one output are expected to be, before scatter and noise."""

    centre: Array
    model_error: ScaledBasis | None = None
    floor: Array | None = None
    """None where errors simply add."""

    def errors_of(self, readings: Array) -> tuple[Array, Array]:
        """Return the total error that would give these readings, and the logarithm of d(reading)/d(error)."""
        if self.floor is None:
            return readings - self.centre, np.zeros(self.centre.shape)
        return error_of(self.centre, readings, self.floor)

    def readings_with(self, errors: Array) -> Array:
        """Return the readings that these total errors would give."""
        return self.centre + errors if self.floor is None else with_error(self.centre, errors, self.floor)


@dataclass(frozen=True)
class Errors:
    """The parts of a test's errors that depend on the draws but not on the readings."""

    expected: list[_Expected]
    sd: Array
    scatter: Array
    known: Array
    """The sum of the errors whose values are in the draws."""


@dataclass(frozen=True)
class _Standardised:
    """The ends of each reading as independent standard residuals, with the logarithms of their scales."""

    low: Array
    high: Array
    log_scales: Array
    shapes: Array
    """The decrease in the residuals per unit of each weight that the draws lack, as (weights, draws, readings)."""


@dataclass(frozen=True, eq=False)
class Likelihood:
    """The likelihood of one test. Arrays are (draws, readings), with the outputs' readings concatenated."""

    test: Test

    @cached_property
    def rows(self) -> Array:
        """The test's row for each reading."""
        return np.concatenate([each.rows for each in self.test.observed])

    @cached_property
    def blocks(self) -> list[tuple[Observed, slice]]:
        """Each observed output, with the slice that holds its readings."""
        ends = np.cumsum([len(each.rows) for each in self.test.observed])
        return [(each, slice(end - len(each.rows), end)) for each, end in zip(self.test.observed, ends, strict=True)]

    @cached_property
    def specimen_of_reading(self) -> Array:
        """The specimen index of each reading. An output with its own scatter gets a separate set of indices."""
        numbers, others = [], 0
        for each in self.test.observed:
            others += each.output.error.separate_size
            first = others * len(self.test.specimens) if each.output.error.separate_size else 0
            numbers.append(first + self.test.specimen[each.rows])
        return np.concatenate(numbers)

    @property
    def _specimen_count(self) -> int:
        return int(self.specimen_of_reading.max()) + 1

    @cached_property
    def gaussian(self) -> bool:
        """Whether all readings are single values with normal noise, so that shared errors can be integrated out."""
        return all(each.exact.all() and not each.noise.heavy_tails for each in self.test.observed)

    @property
    def integrates_scatter(self) -> bool:
        """Whether the test has a scatter that is integrated out, and not sampled."""
        return self.gaussian and self.test.scatter is not None

    @cached_property
    def effects(self) -> list[Parameter]:
        """A standard normal random effect for each specimen, where scatter cannot be integrated out."""
        count = 0 if self.gaussian or self.test.scatter is None else self._specimen_count
        return [effect(self.test, number) for number in range(1, count + 1)]

    @cached_property
    def parts(self) -> list[tuple["Likelihood", Array]]:
        """A Gaussian test split into parts that share no scatter, each with the indices of its readings."""
        groups: dict[str, list[tuple[Observed, slice]]] = {}
        for each, block in self.blocks:
            scatters_with_others = self.test.scatter is not None and not each.output.error.separate_size
            groups.setdefault("" if scatters_with_others else each.output.name, []).append((each, block))
        parts = []
        for group in groups.values():
            observed, own_blocks = zip(*group, strict=True)
            parts.append((Likelihood(replace(self.test, observed=observed)), np.r_[own_blocks]))
        return parts

    @property
    def shapes(self) -> list[ErrorBasis]:
        """The error basis of each observed output that has one."""
        return [each.shapes for each in self.test.observed if each.shapes]

    @cached_property
    def weight_counts(self) -> dict[str, int]:
        """The number of model error weights under each name."""
        return {name: count for each in self.shapes for name, count in each.counts.items()}

    def forward(self, draws: Draws) -> Forward:
        """Return the model's observed outputs for these draws."""
        return forward(self.test, self.test.output_names, draws)

    def means(self, draws: Draws) -> Array:
        """Return the model's value for each reading, times any calibration factor; NaN where it has none."""
        values = self.forward(draws).values
        means = np.hstack([values[each.output.name][:, each.rows] for each in self.test.observed])
        return means * draws.of(self.test.calibration) if self.test.calibration else means

    def noise_sd(self, means: Array, draws: Draws) -> Array:
        """Return the standard deviation of each reading's noise, at the model's values `means`."""
        return np.hstack([each.noise.size.at(means[:, block], draws) for each, block in self.blocks])

    def reach(self, means: Array, draws: Draws, sds: float) -> Array:
        """Return the readings that lie `sds` standard deviations of the total error from the model's values."""
        expected = self._expected(means, draws)
        centre = np.hstack([each.centre for each in expected])
        variance = self.noise_sd(centre, draws) ** 2 + self._scatter(centre, draws) ** 2
        parts = []
        for own, (_, block) in zip(expected, self.blocks, strict=True):
            model_error = own.model_error.sd if own.model_error else 0
            parts.append(own.readings_with(sds * np.sqrt(variance[:, block] + model_error**2)))
        return np.hstack(parts)

    def errors(self, means: Array, draws: Draws) -> Errors:
        """Return the expected readings, noise, scatter and known errors for these draws."""
        with np.errstate(all="ignore"):
            expected = self._expected(means, draws)
            centre = np.hstack([each.centre for each in expected])
            sd, scatter = self.noise_sd(centre, draws), self._scatter(centre, draws)
            known = self._model_error(expected, draws)
            if self.effects:
                known += scatter * np.hstack([draws.of(each) for each in self.effects])[:, self.specimen_of_reading]
        return Errors(expected, sd, scatter, known)

    def terms(self, means: Array, draws: Draws, errors: Errors | None = None) -> Terms:
        """Return the terms given the model error, whose weights must be in the draws. `errors` may be precomputed."""
        assert self.weight_counts.keys() <= draws.values.keys()
        return self.terms_and_shapes(means, draws, errors)[0]

    def terms_and_shapes(self, means: Array, draws: Draws, errors: Errors | None = None) -> tuple[Terms, Array]:
        """Return the terms with any missing weights at zero, and the residuals' decrease per unit of each weight."""
        with np.errstate(all="ignore"):
            standard = self._standardise(errors or self.errors(means, draws), draws)
            low, high, log_scales = standard.low, standard.high, standard.log_scales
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
        return Terms(residuals, log_scales), standard.shapes

    def normal_scores(self, means: Array, draws: Draws, rng: np.random.Generator) -> Array:
        """Return residuals that are independent standard normals if the model and its errors are right."""
        with np.errstate(all="ignore"):
            standard = self._standardise(self.errors(means, draws), draws)
            scores = [
                density.normal_score(standard.low[:, block], standard.high[:, block], each.noise.heavy_tails, rng)
                for each, block in self.blocks
            ]
        return np.hstack(scores)

    def simulate(self, means: Array, draws: Draws, rng: np.random.Generator) -> Array:
        """Return new readings, of new specimens, with the model error that the draws hold."""
        assert self.weight_counts.keys() <= draws.values.keys()
        noise = []
        for each, block in self.blocks:
            shape = means[:, block].shape
            if each.noise.heavy_tails:
                white = rng.standard_t(density.HEAVY_TAIL_DEGREES, shape)
            else:
                white = rng.standard_normal(shape)
            curve = along_curve(each, draws)
            noise.append(curve.colour(white) if curve else white)
        expected = self._expected(means, draws)
        centre = np.hstack([each.centre for each in expected])
        errors = self._model_error(expected, draws) + self.noise_sd(centre, draws) * np.hstack(noise)
        if self.test.scatter is not None:
            specimens = rng.standard_normal((draws.count, self._specimen_count))
            errors += self._scatter(centre, draws) * specimens[:, self.specimen_of_reading]
        return np.hstack(
            [own.readings_with(errors[:, block]) for own, (_, block) in zip(expected, self.blocks, strict=True)]
        )

    def _expected(self, means: Array, draws: Draws) -> list[_Expected]:
        """Return the expected readings of each output."""
        found = []
        for observed, block in self.blocks:
            values, shapes = means[:, block], observed.shapes
            if shapes is None or self.test.model_error is None:
                found.append(_Expected(values))
            elif shapes.floor is None:
                scaled = ScaledBasis.of(self.test, shapes, values, _curve_rms(observed, values), draws)
                found.append(_Expected(scaled.centre, scaled))
            else:
                scaled = ScaledBasis.of(self.test, shapes, values, shapes.floor, draws)
                noise = observed.noise.size.at(np.zeros(()), draws)
                floor = np.sqrt(shapes.floor**2 + (_FLOOR_IN_NOISE_SDS * noise) ** 2 + (_MIN_FLOOR * values) ** 2)
                found.append(_Expected(scaled.centre, scaled, floor))
        return found

    def _scatter(self, centre: Array, draws: Draws) -> Array:
        if self.test.scatter is None:
            return np.zeros(())
        return np.hstack([self.test.scatter_of(each.output, draws) * centre[:, block] for each, block in self.blocks])

    def _model_error(self, expected: list[_Expected], draws: Draws) -> Array:
        """Return the model error from the weights that are in the draws."""
        errors = np.zeros((draws.count, len(self.rows)))
        for own, (_, block) in zip(expected, self.blocks, strict=True):
            if own.model_error:
                errors[:, block] = own.model_error.known_part(draws)
        return errors

    def _unknown_counts(self, draws: Draws) -> dict[str, int]:
        """Return the number of weights that the draws lack, by name."""
        return {name: count for name, count in self.weight_counts.items() if name not in draws.values}

    def _fill_unknown_basis(self, layers: Array, expected: list[_Expected], sd: Array, draws: Draws) -> None:
        """Fill a layer for each weight that the draws lack with its effect on the readings, divided by their noise."""
        places = weight_slices(self._unknown_counts(draws))
        for own, (_, block) in zip(expected, self.blocks, strict=True):
            for name, matrix, amplitude in own.model_error.amplitudes() if own.model_error else ():
                if name in places:
                    np.multiply(matrix.T[:, None], amplitude / sd[:, block], out=layers[places[name], :, block])

    def error_stack(self, errors: Errors, draws: Draws) -> tuple[Array, Array]:
        """Return a stack of (layers, draws, readings) in units of the noise, and the readings' log scales.

        The residuals come first, then the basis function of each weight that the draws lack. Scatter is last, if it is
        integrated out. Nothing is whitened yet.
        """
        expected, sd = errors.expected, errors.sd
        lows = [own.errors_of(each.low) for own, each in zip(expected, self.test.observed, strict=True)]
        low, log_slopes = (np.hstack(each) for each in zip(*lows, strict=True))
        stack = np.zeros((1 + sum(self._unknown_counts(draws).values()) + self.integrates_scatter, *errors.known.shape))
        stack[0] = (low - errors.known) / sd
        self._fill_unknown_basis(stack[1:], expected, sd, draws)
        if self.integrates_scatter:
            stack[-1] = errors.scatter / sd
        return stack, np.log(sd) + log_slopes

    def _standardise(self, errors: Errors, draws: Draws) -> _Standardised:
        # The shared errors are whitened along with the residuals.
        stack, log_scales = self.error_stack(errors, draws)
        for each, block in self.blocks:
            if curve := along_curve(each, draws):
                # One draw's NaN would reach the next through the shared solve, so it moves to the draw's log scale.
                own = stack[..., block]
                log_scales[:, block] += np.where(np.isfinite(own[0]), np.log(curve.sd), np.nan)
                stack[..., block] = curve.whiten(own if np.isfinite(own).all() else np.where(np.isfinite(own), own, 0))
        if self.integrates_scatter:
            stack, log_determinants = self._without_scatter(stack)
            log_scales = np.hstack([log_scales, log_determinants])
        if self.gaussian:
            return _Standardised(stack[0], stack[0], log_scales, stack[1:])
        pairs = list(zip(errors.expected, self.test.observed, strict=True))
        exact = np.concatenate([each.exact for _, each in pairs])
        high = (np.hstack([own.errors_of(each.high)[0] for own, each in pairs]) - errors.known) / errors.sd
        return _Standardised(stack[0], np.where(exact, stack[0], high), log_scales, stack[1:])

    def _without_scatter(self, stack: Array) -> tuple[Array, Array]:
        specimen = self.specimen_of_reading
        if (np.diff(specimen) >= 0).all():
            return remove_shared(stack, np.flatnonzero(np.diff(specimen, prepend=-1)))
        order = np.argsort(specimen, kind="stable")
        stack, log_determinants = remove_shared(stack[..., order], np.flatnonzero(np.diff(specimen[order], prepend=-1)))
        return stack[..., np.argsort(order)], log_determinants


def effect(test: Test, number: int) -> Parameter:
    """Return the test's standard normal random effect with this number."""
    return Parameter(f"{test.name}.effect.{number}", Normal(0, 1), _EFFECT, physical=False)


def weight_slices(counts: dict[str, int]) -> dict[str, slice]:
    """Return the slice of each name's weights in the concatenation of all of them."""
    ends = np.cumsum(list(counts.values()), dtype=int)
    return {name: slice(end - count, end) for (name, count), end in zip(counts.items(), ends, strict=True)}


def _curve_rms(observed: Observed, values: Array) -> Array:
    """Return for each reading, the root mean square of the model's values along its curve."""
    starts = np.flatnonzero(np.diff(observed.series, prepend=-1))
    counts = np.diff(starts, append=len(observed.rows))
    return np.repeat(np.sqrt(np.add.reduceat(values**2, starts, axis=1) / counts), counts, axis=1)


def along_curve(observed: Observed, draws: Draws) -> AlongCurve | None:
    """Return the factored correlation of an output's noise, or None if its readings' noise is independent."""
    noise = observed.noise
    if noise.correlation is None:
        return None
    length, share = draws.of(noise.correlation), draws.of(noise.correlated_share)
    return AlongCurve.of(observed.series, observed.position, length, share, draws.count)
