"""Checks before sampling that values allowed by the priors can produce the data and give every prediction."""

import numpy as np

from reinforced_soil import Array

from ..common import limits
from ..common.blocks import blocks
from ..common.errors import InputError
from ..common.problems import Problems, at
from ..study.types import Case, Draws, Observed, Parameter, Study, Test
from ..study.values import with_unit
from .forward import Forward, forward
from .likelihood import Likelihood
from .posterior import Posterior
from .priors import Priors

_DRAWS = 512
_TOO_FAR_SDS = 6
_MIN_ERROR = 0.2


def check_feasible(study: Study) -> None:
    """Raise an `InputError` if no values that the priors allow can produce the readings, or give a prediction."""
    problems, rng = Problems(), np.random.default_rng(0)
    for test in study.tests:
        with problems.at(f"tests.{test.name}"):
            _check_test(test, rng)
    for prediction in study.predictions:
        with problems.at(f"predictions.{prediction.name}"):
            draws = _overdispersed_draws(prediction.parameters, rng)
            for side in prediction.sides:
                check_answerable(side, forward(side, [side.output.name], draws))
    with at(study.label):
        problems.stop_if_any()
        posterior = Posterior.of(study)
        what = "parameters, with one for each specimen and model error weight in a test with ranges or heavy tails"
        limits.within(posterior.dimension, limits.PARAMETERS, what)
        tries = (
            posterior.log_likelihood(_overdispersed_draws(list(posterior.priors.parameters), rng)) for _ in range(8)
        )
        if not any(np.isfinite(each).any() for each in tries):
            raise InputError(
                "each test is possible alone, but no values that the priors allow make all of them possible"
            )


def check_answerable(case: Case, result: Forward) -> None:
    """Refuse a case with a row that has no answer for any draw."""
    hopeless = np.isnan(next(iter(result.values.values()))).all(axis=0)
    if hopeless.any():
        row = int(hopeless.argmax())
        limit = max(result.refused, key=lambda each: result.refused[each][:, row].sum())
        place = f"{case.places[row]}: " if isinstance(case, Test) else f"row {row + 1}: "
        raise InputError(f"{place if case.size > 1 else ''}{limit.message} ({limit.code}, for every value tried)")


def _overdispersed_draws(parameters: list[Parameter], rng: np.random.Generator) -> Draws:
    """Return draws that reach well into the priors' tails, with generous sizes for the errors."""
    normal = rng.standard_normal((_DRAWS, len(parameters))) * np.linspace(0.5, 2, _DRAWS)[:, None]
    physical = np.array([each.physical for each in parameters], dtype=bool)
    draws = Priors(parameters).at_normal(np.where(physical, np.clip(normal, -5, 5), 1.0))
    # A narrow default prior on the model error should not cause a reading to be rejected. A warning is better.
    narrow = [each.name for each in parameters if each.assumed and each.name.startswith("model_error.")]
    return Draws({**draws.values, **{name: np.maximum(draws.values[name], _MIN_ERROR) for name in narrow}}, _DRAWS)


def _check_test(test: Test, rng: np.random.Generator) -> None:
    likelihood, draws = Likelihood(test), _overdispersed_draws(test.parameters, rng)
    reach = _reach(likelihood, draws)
    if np.isnan(reach).any():
        check_answerable(test, likelihood.forward(draws))
    ends = draws.take(slice(2))
    noise = likelihood.noise_sd(reach, ends)
    lowest, _ = likelihood.reach(reach, ends, -_TOO_FAR_SDS)
    _, highest = likelihood.reach(reach, ends, _TOO_FAR_SDS)
    farthest = np.array([lowest, highest])
    for observed, block in likelihood.blocks:
        _check_noise(test, observed, reach[:, block], noise[:, block])
        if test.role == "fit":
            _check_reach(test, observed, reach[:, block], farthest[:, block])


def _reach(likelihood: Likelihood, draws: Draws) -> Array:
    """Return the model's least and greatest value for each reading; NaN where no draw has an answer."""
    least = greatest = np.full(len(likelihood.rows), np.nan)
    for some in blocks(draws.count, len(likelihood.rows)):
        means = likelihood.means(draws.take(some))
        least = np.fmin(least, np.fmin.reduce(means))
        greatest = np.fmax(greatest, np.fmax.reduce(means))
    return np.array([least, greatest])


def _check_noise(test: Test, observed: Observed, reach: Array, noise: Array) -> None:
    """Reject zero noise. `reach` is the model's least and greatest value for each reading, and `noise` the sd there."""
    silent = (noise <= 1e-9 * noise.max()).all(axis=0)
    if silent.any():
        index, name = silent.argmax(), observed.output.name
        raise InputError(
            f"{test.places[observed.rows[index]]}: the noise of {name} is zero here, where the model gives "
            f"{reach[0, index]:.3g}; give noise.{name} an sd above 0"
        )


def _check_reach(test: Test, observed: Observed, reach: Array, farthest: Array) -> None:
    """Reject a reading beyond `farthest`, the model's `reach` widened by its errors. Heavy tails allow half to be."""
    least, greatest = reach
    low, high = farthest
    if observed.noise.size.sd is None:
        low = np.maximum(low, _least_in_proportion(least, observed.middle))
    far = (observed.low > high) | (observed.high < low)
    allowed_share = 0.5 if observed.noise.heavy_tails else 0
    if far.mean() > allowed_share:
        index, name, unit = far.argmax(), observed.output.name, observed.output.unit
        rounded_greatest = float(f"{greatest[index]:.3g}")
        raise InputError(
            f"{test.places[observed.rows[index]]}: no values that the priors allow can produce {name} = "
            f"{with_unit(observed.middle[index], unit)}: the model gives {least[index]:.3g} to "
            f"{with_unit(rounded_greatest, unit)}. Check its unit and sign, the test's inputs and the priors; "
            f'for stray readings, set noise.{name}.tails = "heavy"'
        )


def _least_in_proportion(least: Array, readings: Array) -> Array:
    """Return a lower bound on plausible readings.

    A large relative noise reaches down to zero, but does not make a reading a hundred times too small believable.
    """
    return np.where((least > 0) & (np.abs(readings).max() < least.max() / 10), least / 10, -np.inf)
