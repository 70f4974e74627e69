"""A prediction's draws."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reinforced_soil import Array

from ..inference.sampling.result import Sample
from ..likelihood.forward import Forward, forward
from ..likelihood.model_error import ScaledBasis, log_sd, with_error, with_heavy_tails, with_prior_weights
from ..likelihood.posterior import Posterior
from ..likelihood.priors import Priors, with_prior_draws
from ..study.model_error.source import own_description
from ..study.types import Draws, Parameter, Prediction, Study
from .counting import Count
from .marginal import describe
from .streams import stream

MAX_DRAWS = 12_000
"""The number of draws in a forecast, unless a larger effective sample size than usual was requested."""
POSITION = "position of the draw"
"""The name under which `forecast_draws` keeps each draw's place in the sample."""
_DRAWS_FOR_EACH_EFFECTIVE = 6
_FEW_EVENTS = 3
_MIN_DRAWS = 100


@dataclass(frozen=True)
class Exceedance:
    """The share of the draws with an answer that lie above a limit."""

    probability: float
    monte_carlo_error: float
    rarer_than_one_in: int | None
    """A 95 % bound on the rarer outcome, where the draws hold too few of it for an estimate."""


@dataclass(frozen=True)
class Forecast:
    """A prediction evaluated at each draw. Arrays are (draws, rows), with NaN where the model has no answer."""

    prediction: Prediction
    draws: Draws
    """The posterior's draws, with those of the prediction's own uncertain inputs."""
    field: list[Parameter]
    """The prediction's parameters that are not in the posterior."""
    model: Forward
    errors: dict[str, Array]
    """The model error and the scatter, each relative to the model's value where it is a relative error."""
    values: Array
    """The output, including model error and scatter."""
    of_limit: "Forecast | None"
    """The forecast of the output that is the limit, at the same draws."""
    governing_row: int | None = None
    """The row that is likeliest to fail, once that is known."""

    @classmethod
    def of(cls, prediction: Prediction, posterior: Draws, rng: np.random.Generator) -> "Forecast":
        """Return the forecast, drawing whatever `posterior` lacks from the priors.

        `posterior` must hold the weights of its model errors, as `forecast_draws` gives them.
        """
        field = [each for each in prediction.parameters if each.name not in posterior.values]
        draws = with_prior_draws(posterior, field, rng)
        draws = with_prior_weights(draws, [side.shapes for side in prediction.sides], rng)
        specimens = {name: rng.standard_normal((draws.count, 1)) for name in specimen_names(prediction)}
        return cls.at(prediction, Draws({**draws.values, **specimens}, draws.count), field)

    @classmethod
    def at(cls, prediction: Prediction, draws: Draws, field: list[Parameter]) -> "Forecast":
        """Return the forecast at draws that hold the parameters, the weights, and a normal score for each specimen."""
        model = forward(prediction, [prediction.output.name], draws)
        values, errors = model.values[prediction.output.name], {}
        if prediction.model_error:
            values, errors["model error"] = _with_model_error(prediction, values, draws)
        if prediction.scatter is not None:
            cov = prediction.scatter_of(prediction.output, draws)
            logarithm = log_sd(cov) * draws.values[_specimen_name(prediction)]
            values, errors["scatter"] = values * np.exp(logarithm), np.broadcast_to(logarithm, values.shape)
        if prediction.model_error:
            values = _within_bound(prediction, values, model.values[prediction.output.name], draws)
        of_limit = cls.at(prediction.limit_output, draws, field) if prediction.limit_output else None
        return cls(prediction, draws, field, model, errors, values, of_limit)

    @property
    def limits(self) -> Array:
        """The limit at each draw and row. The prediction must have a limit."""
        if self.of_limit:
            return self.of_limit.values
        return np.broadcast_to(self.draws.of(self.prediction.limit), self.values.shape)

    @property
    def model_values(self) -> Array:
        """The output without model error or scatter."""
        return self.model.values[self.prediction.output.name]

    @property
    def has_field_inputs(self) -> bool:
        """Whether the prediction has uncertain physical inputs that are not in the posterior."""
        return any(each.physical for each in self.field)

    @cached_property
    def parameters_only(self) -> Array:
        """The output without model error or scatter, and with each field input at its median."""
        if not self.has_field_inputs:
            return self.model_values
        medians = Priors(self.field).at_normal(np.zeros((self.draws.count, len(self.field))), self.draws.values)
        draws = Draws({**self.draws.values, **medians.values}, medians.count)
        name = self.prediction.output.name
        return forward(self.prediction, [name], draws).values[name]

    @cached_property
    def headline(self) -> int:
        """The row that stands for a sweep: the `governing_row`, or else the largest load or the least resistance."""
        if self.governing_row is not None:
            return self.governing_row
        medians = np.array([describe(column).q50 for column in self.values.T], dtype=float)
        severity = -medians if self.prediction.fails == "below" else np.abs(medians)
        return int(np.argmax(np.nan_to_num(severity, nan=-np.inf)))

    def exceedance(self, row: int) -> Exceedance | None:
        """Return the probability that a row exceeds its limit.

        It is None if there is no limit, or too few draws have an answer.
        """
        if not self.prediction.has_limit:
            return None
        margin = self.values[:, row] - self.limits[:, row]
        margin = margin[~np.isnan(margin)]
        if len(margin) < _MIN_DRAWS:
            return None
        count = Count.of(margin > 0, margin)
        return Exceedance(
            count.share, count.error, int(1 / count.bound(margin)) if count.events < _FEW_EVENTS else None
        )


def forecast_draws(study: Study, sample: Sample, seed: int) -> Draws:
    """Return enough posterior draws for the requested effective sample size, with their model errors' weights."""
    numbered = Draws({**sample.draws.values, POSITION: np.arange(sample.draws.count)}, sample.draws.count)
    draws = numbered.subset(max(MAX_DRAWS, _DRAWS_FOR_EACH_EFFECTIVE * sample.settings.ess))
    return Posterior.of(study).with_weights(draws, stream(seed, "model error"))


def specimen_names(prediction: Prediction) -> list[str]:
    """Return the names under which draws hold the scatter of the output and of its limit.

    All rows are of one specimen.
    """
    return list(dict.fromkeys(_specimen_name(side) for side in prediction.sides if side.scatter is not None))


def _specimen_name(prediction: Prediction) -> str:
    return f"specimen of prediction {prediction.name}"


def _within_bound(prediction: Prediction, values: Array, model_values: Array, draws: Draws) -> Array:
    """Clip the values to what statics allows, such as the load that friction can put in a sheet."""
    bound = own_description(prediction, prediction.output).bound
    if bound is None:
        return values
    greatest = np.maximum(prediction.model.inspect(bound, prediction.resolved(draws)), np.abs(model_values))
    return np.clip(values, -greatest, greatest)


def _with_model_error(prediction: Prediction, values: Array, draws: Draws) -> tuple[Array, Array]:
    """Return the values with their error, and that error."""
    shapes = prediction.shapes
    assert shapes
    draws = with_heavy_tails(draws, shapes)
    if prediction.model_error and (reference := prediction.model_error.of_output):
        both = forward(prediction, [reference, prediction.output.kind], draws).values
        own = both[prediction.output.kind]
        values = values * np.divide(both[reference], own, out=np.ones(own.shape), where=own != 0)
    with np.errstate(all="ignore"):
        if shapes.floor is None:
            # Its smooth part has a size in the output's unit. The rest is still a factor.
            scaled = ScaledBasis.of(prediction, replace(shapes, sloping={}), values, np.zeros(()), draws)
            slopes = sum(draws.values[name] @ matrix.T for name, matrix in shapes.sloping.items())
            total = scaled.centre * np.exp(np.sign(values) * slopes) + scaled.known_part(draws)
            return total, total - values
        floor = shapes.floor
        if prediction.floor_output not in (None, prediction.output.name):
            (tested,) = forward(prediction, [str(prediction.floor_output)], draws).values.values()
            floor = floor * np.nan_to_num(np.abs(values / tested), nan=0, posinf=0)
        scaled = ScaledBasis.of(prediction, shapes, values, floor, draws)
        added = scaled.known_part(draws)
        return with_error(scaled.centre, added, floor), np.nan_to_num(added / scaled.sloping)
