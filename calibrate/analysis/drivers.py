"""What drives a prediction: the share of its variance that each uncertain quantity accounts for."""

from dataclasses import dataclass

import numpy as np

from reinforced_soil import Array

from ..study.inputs import used_parameters
from .forecast import Forecast
from .shapley import variance_shares

_MIN_DRAWS = 500
_NEARLY_ALL = 0.995


@dataclass(frozen=True)
class Driver:
    """One uncertain quantity's share of a prediction's variance."""

    name: str
    kind: str
    """One of "parameter", "field input", "model error", "scatter" and "unexplained"."""
    share: float


def drivers(forecast: Forecast) -> list[Driver]:
    """Return the Shapley shares of the variance at the headline row, the largest first."""
    values = forecast.values[:, forecast.headline]
    answered = ~np.isnan(values)
    if answered.sum() < _MIN_DRAWS or np.ptp(values[answered]) == 0:
        return []
    sources = {key: draws[answered] for key, draws in _sources(forecast).items() if np.ptp(draws[answered]) > 0}
    if not sources:
        return []
    shares = variance_shares(np.column_stack(list(sources.values())), values[answered])
    found = [Driver(name, kind, share) for (name, kind), share in zip(sources, shares.tolist(), strict=True)]
    found.sort(key=lambda each: each.share, reverse=True)
    if shares.sum() < _NEARLY_ALL:
        found.append(Driver("unexplained", "unexplained", 1 - float(shares.sum())))
    return found


def _sources(forecast: Forecast) -> dict[tuple[str, str], Array]:
    """Return the draws of each uncertain quantity, by its name and kind."""
    prediction, row = forecast.prediction, forecast.headline
    sources = {}
    for parameter in used_parameters(prediction, [prediction.output.name]):
        kind = "field input" if parameter in forecast.field else "parameter"
        sources[parameter.name, kind] = forecast.draws.values[parameter.name]
    for name, errors in forecast.errors.items():
        sources[name, name] = errors[:, row]
    return sources
