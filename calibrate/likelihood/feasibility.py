"""Before any sampling: can some values that the priors allow produce these data, and answer these questions?"""

import numpy as np

from reinforced_soil import Array

from ..errors import InputError
from ..problems import Problems, at
from ..study.types import Case, Draws, Parameter, Study, Test
from ..study.values import with_unit
from .forward import Forward, forward
from .likelihood import Likelihood
from .posterior import Posterior
from .priors import Priors

_DRAWS = 512
_TOO_FAR_SDS = 6


def check_feasible(study: Study) -> None:
    problems, rng = Problems(), np.random.default_rng(0)
    for test in study.tests:
        with problems.at(f"tests.{test.name}"):
            _check_test(test, rng)
    for prediction in study.predictions:
        with problems.at(f"predictions.{prediction.name}"):
            check_answerable(
                prediction, forward(prediction, [prediction.output.name], _wide(prediction.parameters, rng))
            )
    with at(study.label):
        problems.stop_if_any()
        posterior = Posterior.of(study)
        tries = (posterior.log_likelihood(_wide(list(posterior.priors.parameters), rng)) for _ in range(8))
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


def _wide(parameters: list[Parameter], rng: np.random.Generator) -> Draws:
    """Draws that reach well into the priors' tails. The sizes of errors are set generously."""
    normal = rng.standard_normal((_DRAWS, len(parameters))) * np.linspace(0.5, 2, _DRAWS)[:, None]
    physical = np.array([each.physical for each in parameters], dtype=bool)
    return Priors(parameters).at_normal(np.where(physical, np.clip(normal, -5, 5), 1.0))


def _check_test(test: Test, rng: np.random.Generator) -> None:
    likelihood, draws = Likelihood(test), _wide(test.parameters, rng)
    check_answerable(test, likelihood.forward(draws))
    means = likelihood.means(draws)
    reach = np.array([np.nanmin(means, axis=0), np.nanmax(means, axis=0)])
    ends = draws.take(slice(2))
    sds, noise = likelihood.total_sd(reach, ends), likelihood.noise_sd(reach, ends)
    for observed, block in likelihood.blocks:
        name, unit, places = observed.output.name, observed.output.unit, [test.places[row] for row in observed.rows]
        if (silent := (noise[:, block] <= 1e-9 * noise[:, block].max()).all(axis=0)).any():
            raise InputError(
                f"{places[silent.argmax()]}: the noise of {name} is zero here, where the model gives "
                f"{reach[0, block][silent.argmax()]:.3g}; give noise.{name} an sd above 0"
            )
        low, high = reach[:, block] + _TOO_FAR_SDS * sds[:, block] * [[-1], [1]]
        low = (
            np.maximum(low, _least_in_proportion(reach[0, block], observed.middle))
            if observed.noise.size.sd is None
            else low
        )
        far = (observed.low > high) | (observed.high < low)
        if test.role == "fit" and far.mean() > (0.5 if observed.noise.heavy_tails else 0):
            index = far.argmax()
            raise InputError(
                f"{places[index]}: no values that the priors allow can produce {name} = "
                f"{with_unit(observed.middle[index], unit)}: the model gives {reach[0, block][index]:.3g} to "
                f"{with_unit(float(f'{reach[1, block][index]:.3g}'), unit)}. Check its unit and sign, the "
                "test's inputs "
                f'and the priors; for stray readings, set noise.{name}.tails = "heavy"'
            )


def _least_in_proportion(least: Array, readings: Array) -> Array:
    """A large relative noise reaches down to zero, but does not make a reading a hundred times too small believable."""
    return np.where((least > 0) & (np.abs(readings).max() < least.max() / 10), least / 10, -np.inf)
