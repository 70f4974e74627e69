"""A study without some of its tests, to show what they add.

Reweighting the posterior's draws cannot give that, as they do not reach what those tests ruled out. So it comes from a
short run on the other tests, or from the priors.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

import numpy as np

from ..inference.sampling.chains import Budget
from ..inference.sampling.result import Sample, sample_posterior
from ..likelihood.posterior import Posterior
from ..study.model_error import Evidence, shaped_prediction, with_error_functions
from ..study.types import Draws, Prediction, Study
from .answers import Answer
from .forecast import MAX_DRAWS, Forecast
from .marginal import Marginal, describe
from .streams import stream

_SHORT_RUN = Budget(ess=400, max_steps=2000)
_DISTINCT_DRAWS = 4000


@dataclass(frozen=True)
class Refit:
    """The posterior of a study without some of its tests.

    Its draws omit the parameters that no remaining test informs, which a forecast then takes from the priors.
    """

    study: Study
    draws: Draws
    converged: bool

    @classmethod
    def without(cls, names: Collection[str], study: Study, seed: int) -> "Refit":
        """Return the posterior without the named tests, from a short run."""
        tests = tuple(test for test in study.fitted if test.name not in names)
        informed = {each for test in tests for each in test.parameters}
        parameters = tuple(each for each in study.parameters if each in informed)
        rest = with_error_functions(replace(study, tests=tests, parameters=parameters))
        posterior = Posterior.of(rest)
        sample, _ = sample_posterior(posterior, seed, _SHORT_RUN)
        rng = stream(seed, "model error before gauges")
        draws = posterior.with_weights(sample.draws.subset(_DISTINCT_DRAWS), rng)
        # A draw serves more than once, each time with other field inputs and other errors.
        return cls(rest, draws.take(np.linspace(0, draws.count - 1, MAX_DRAWS).astype(int)), sample.converged)

    def forecast(self, prediction: Prediction, rng: np.random.Generator) -> Forecast:
        """Return the prediction's draws, given only the remaining tests."""
        return Forecast.of(shaped_prediction(prediction, Evidence(self.study)), self.draws, rng)


@dataclass(frozen=True)
class WithoutDerived:
    """What the measured readings alone say, where a study also fits derived ones."""

    tests: list[str]
    """The names of the tests that are left out."""
    answers: dict[str, Marginal]
    """The distribution of each prediction at its headline row."""
    converged: bool


def without_derived(answers: Iterable[Answer], study: Study, sample: Sample, seed: int) -> WithoutDerived | None:
    """Return the predictions refitted without the derived tests.

    It is None if no fitted test is derived, or there are no predictions.
    """
    names, answers = [test.name for test in study.fitted if test.derived], list(answers)
    if not (names and answers):
        return None
    refit, found = Refit.without(names, study, sample.settings.seed), {}
    for answer in answers:
        row = answer.prediction.take(np.array([answer.headline_row]))
        forecast = refit.forecast(row, stream(seed, f"{row.name}: without derived readings"))
        found[row.name] = describe(forecast.values[:, 0])
    return WithoutDerived(names, found, refit.converged)
