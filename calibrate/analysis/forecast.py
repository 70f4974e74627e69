"""A prediction's draws, and their summary."""

import math
import zlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import gammaincinv

from reinforced_soil import Array

from ..inference import arviz_adapter
from ..inference.sampling import ENSEMBLES
from ..likelihood.forward import Forward, forward
from ..likelihood.priors import Priors, completed
from ..study.inputs import used_inputs
from ..study.types import Case, Draws, Parameter, Prediction

MOST_DRAWS = 12_000
_FEW_EVENTS = 3
_QUANTILES = {"q025": 0.025, "q05": 0.05, "q25": 0.25, "q50": 0.5, "q75": 0.75, "q95": 0.95, "q975": 0.975}


def stream(seed: int, name: str) -> np.random.Generator:
    """Random numbers of its own for each named thing, so that adding one changes no other."""
    return np.random.default_rng([seed, zlib.crc32(name.encode())])


def describe(values: Array) -> dict[str, float | None]:
    """Mean, sd and quantiles of the values that exist. The caller reports the share that do not."""
    values = values[~np.isnan(values)]
    if not values.size:
        return dict.fromkeys(["mean", "sd", *_QUANTILES])
    quantiles = dict(zip(_QUANTILES, np.quantile(values, list(_QUANTILES.values())).tolist(), strict=True))
    return {"mean": float(values.mean()), "sd": float(values.std()), **quantiles}


def used_parameters(case: Case, outputs: list[str]) -> list[Parameter]:
    """The uncertain inputs that the outputs depend on."""
    used = used_inputs(case.model, outputs, case.inputs)
    return [value for name, value in case.inputs.items() if name in used and isinstance(value, Parameter)]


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
        draws = completed(posterior, field, rng)
        model = forward(prediction, [prediction.output.name], draws)
        value, errors = model.values[prediction.output.name], {}
        if prediction.model_error:
            errors["model error"] = prediction.model_error.at(value, draws) * rng.standard_normal((draws.count, 1))
        if prediction.scatter is not None:
            errors["scatter"] = draws.of(prediction.scatter) * value * rng.standard_normal((draws.count, 1))
        return cls(prediction, draws, field, model, errors)

    @cached_property
    def values(self) -> Array:
        return self.model.values[self.prediction.output.name] + sum(self.errors.values())

    @cached_property
    def parameters_only(self) -> Array:
        """With no model error or scatter, and each field input at its median."""
        name = self.prediction.output.name
        if not any(each.physical for each in self.field):
            return self.model.values[name]
        medians = Priors(self.field).at_normal(np.zeros((self.draws.count, len(self.field))))
        return forward(self.prediction, [name], Draws({**self.draws.values, **medians.values}, medians.count)).values[
            name
        ]

    @cached_property
    def headline(self) -> int:
        """The row with the largest value, which stands for a sweep."""
        return int(np.argmax([abs(describe(column)["q50"] or 0) for column in self.values.T]))

    def exceedance(self, row: int) -> dict[str, Any]:
        """The probability of being above the limit, with its Monte Carlo error."""
        column = self.values[:, [row]]
        answered = ~np.isnan(column[:, 0])
        if self.prediction.limit is None or answered.sum() < 100:
            return {"p_exceed": None, "p_exceed_mcse": None, "p_exceed_text": None}
        margin = (column - self.draws.of(self.prediction.limit))[answered, 0]
        p = float(np.mean(margin > 0))
        effective = _effective(margin > 0 if 0 < p < 1 else margin)
        error, events = max(math.sqrt(p * (1 - p) / effective), 1 / effective), min(p, 1 - p) * effective
        if events >= _FEW_EVENTS:
            places = max(0, -math.floor(math.log10(100 * error)))
            text = f"{100 * p:.{places}f} ± {100 * error:.{places}f}\u00a0%"
        else:
            # Poisson's upper 95 % limit, which for no event in n independent draws is 3/n.
            one_in = int(min(effective, _effective(margin)) / gammaincinv(events + 1, 0.95))
            step = 10 ** max(len(str(one_in)) - 2, 0)
            rare = f"below 1 in {max(one_in // step * step, 1):,}"
            text = rare if p < 0.5 else f"near certain (the chance of not is {rare})"
        return {"p_exceed": p, "p_exceed_mcse": error, "p_exceed_text": text}


def _effective(values: Array) -> float:
    chains = values[: len(values) // ENSEMBLES * ENSEMBLES].reshape(ENSEMBLES, -1).astype(float)
    return float(np.fmin(arviz_adapter.ess(chains, "mean"), len(values)))
