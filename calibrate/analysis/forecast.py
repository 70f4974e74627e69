"""A prediction's draws."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import gammaincinv

from reinforced_soil import Array

from ..inference import arviz_adapter
from ..inference.sampling import ENSEMBLES
from ..likelihood.forward import Forward, forward
from ..likelihood.priors import Priors, with_prior_draws
from ..study.types import Draws, Parameter, Prediction
from .marginal import describe

MOST_DRAWS = 12_000
_FEW_EVENTS = 3
_LEAST_DRAWS = 100


@dataclass(frozen=True)
class Exceedance:
    """The probability of being above a limit."""

    probability: float
    monte_carlo_error: float
    rarer_than_one_in: int | None
    """A 95 % bound on the rarer outcome, where the draws hold too few of it for an estimate."""


@dataclass(frozen=True)
class Forecast:
    """Arrays are (draws, rows), NaN where the model has no answer."""

    prediction: Prediction
    draws: Draws
    """The posterior's, with the prediction's own uncertain inputs."""
    field: list[Parameter]
    """Those that the posterior does not hold."""
    model: Forward
    errors: dict[str, Array]

    @classmethod
    def of(cls, prediction: Prediction, posterior: Draws, rng: np.random.Generator) -> "Forecast":
        field = [each for each in prediction.parameters if each.name not in posterior.values]
        draws = with_prior_draws(posterior, field, rng)
        model = forward(prediction, [prediction.output.name], draws)
        value, errors = model.values[prediction.output.name], {}
        if prediction.model_error:
            errors["model error"] = prediction.model_error.at(value, draws) * rng.standard_normal((draws.count, 1))
        if prediction.scatter is not None:
            errors["scatter"] = draws.of(prediction.scatter) * value * rng.standard_normal((draws.count, 1))
        return cls(prediction, draws, field, model, errors)

    @property
    def model_values(self) -> Array:
        return self.model.values[self.prediction.output.name]

    @cached_property
    def values(self) -> Array:
        return self.model_values + sum(self.errors.values())

    @property
    def has_field_inputs(self) -> bool:
        return any(each.physical for each in self.field)

    @cached_property
    def parameters_only(self) -> Array:
        """With no model error or scatter, and each field input at its median."""
        if not self.has_field_inputs:
            return self.model_values
        medians = Priors(self.field).at_normal(np.zeros((self.draws.count, len(self.field))))
        draws = Draws({**self.draws.values, **medians.values}, medians.count)
        name = self.prediction.output.name
        return forward(self.prediction, [name], draws).values[name]

    @cached_property
    def headline(self) -> int:
        """The row with the largest value, which stands for a sweep."""
        return int(np.argmax([abs(describe(column).q50 or 0) for column in self.values.T]))

    def exceedance(self, row: int) -> Exceedance | None:
        """None with no limit, or with too few draws that have an answer."""
        column = self.values[:, [row]]
        answered = ~np.isnan(column[:, 0])
        if self.prediction.limit is None or answered.sum() < _LEAST_DRAWS:
            return None
        margin = (column - self.draws.of(self.prediction.limit))[answered, 0]
        p = float(np.mean(margin > 0))
        effective = _effective_draws(margin > 0 if 0 < p < 1 else margin)
        error = max(math.sqrt(p * (1 - p) / effective), 1 / effective)
        events = min(p, 1 - p) * effective
        if events >= _FEW_EVENTS:
            return Exceedance(p, error, None)
        # Poisson's upper 95 % limit, which for no event in n independent draws is 3/n.
        return Exceedance(p, error, int(min(effective, _effective_draws(margin)) / gammaincinv(events + 1, 0.95)))


def _effective_draws(values: Array) -> float:
    chains = values[: len(values) // ENSEMBLES * ENSEMBLES].reshape(ENSEMBLES, -1).astype(float)
    return float(np.fmin(arviz_adapter.ess(chains, "mean"), len(values)))
