"""What drives a failure: how far each uncertain quantity lies from its usual value in the draws that fail."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reinforced_soil import Array

from ...likelihood.priors import Priors
from ...study.inputs import used_parameters
from ...study.types import Parameter, Prediction, Study
from ..forecast import Forecast
from .space import symmetric_root

_NARROWED = 0.85
_MIN_SHARE = 0.01
_VARIANCE_THRESHOLD = 1.5


@dataclass(frozen=True)
class Cause:
    """One uncertain quantity's contribution to a failure."""

    name: str
    kind: str
    """One of "parameter", "field input", "limit", "model error" and "scatter"."""
    share: float
    """Its importance factor. Those of a row add up to 1, less any that are too small to list."""
    assumed: bool
    """No test informs it, so its tail is only what was assumed."""


@dataclass(frozen=True)
class Causes:
    """Finds importance factors by comparing a row's failures with the plain Monte Carlo draws of the `forecast`."""

    forecast: Forecast
    study: Study
    parameters: list[Parameter]

    @classmethod
    def of(cls, forecast: Forecast, study: Study) -> "Causes":
        """Return the analysis for the parameters that the forecast and its limit depend on."""
        prediction = forecast.prediction
        used = used_parameters(prediction, [side.output.name for side in prediction.sides])
        limit = [prediction.limit] if isinstance(prediction.limit, Parameter) else []
        return cls(forecast, study, list(dict.fromkeys([*used, *limit])))

    def scores(self, forecast: Forecast, row: int) -> Array:
        """Return (draws, causes): each parameter in its prior's standard normal coordinate, and then each error."""
        of_parameters = (
            self._usual_scores if forecast is self.forecast else Priors(self.parameters).normal(forecast.draws)
        )
        errors = [errors[:, row] for _, side in _sides(forecast) for errors in side.errors.values()]
        return np.column_stack([of_parameters, *errors])

    @cached_property
    def _usual_scores(self) -> Array:
        return Priors(self.parameters).normal(self.forecast.draws)

    def at(self, row: int, failures: Array) -> list[Cause]:
        """Return a row's causes, the largest share first, from the `scores` of equally weighted failures."""
        usual = self.scores(self.forecast, row)
        usual, failures = (each[np.isfinite(each).all(axis=1)] for each in (usual, failures))
        if len(usual) < 2 or not len(failures):
            return []
        varies = np.ptp(usual, axis=0) > 0
        offsets = (failures - usual.mean(axis=0))[:, varies]
        white = np.linalg.solve(symmetric_root(usual[:, varies]).T, offsets.T)
        squares = np.zeros(len(varies))
        # A cause that fails on both sides shows in the spread, not in the mean.
        squares[varies] = white.mean(axis=1) ** 2 + np.maximum(white.var(axis=1) - _VARIANCE_THRESHOLD, 0)
        shares = (squares / max(squares.sum(), 1e-300)).tolist()
        labels = zip(self._labels(row), shares, strict=True)
        found = [Cause(name, kind, share, assumed) for (name, kind, assumed), share in labels if share >= _MIN_SHARE]
        return sorted(found, key=lambda each: each.share, reverse=True)

    def _labels(self, row: int) -> list[tuple[str, str, bool]]:
        """Return the name and kind of each cause, and whether it is assumed."""
        labels = []
        for each, spread in zip(self.parameters, self._usual_scores.std(axis=0), strict=True):
            kind = "field input" if each in self.forecast.field else "parameter"
            labels.append((each.name, kind if each.physical else "limit", not spread < _NARROWED))
        for suffix, side in _sides(self.forecast):
            scatter = side.prediction.scatter
            informed = {
                "model error": self._error_is_tested(side.prediction, row) and self._has_a_known_size(side.prediction),
                "scatter": isinstance(scatter, Parameter) and self._is_narrowed(scatter),
            }
            labels += [(kind + suffix, kind, not informed[kind]) for kind in side.errors]
        return labels

    def _is_narrowed(self, parameter: Parameter) -> bool:
        return bool(Priors([parameter]).normal(self.forecast.draws).std() < _NARROWED)

    def _has_a_known_size(self, prediction: Prediction) -> bool:
        """Return whether the data have narrowed the size of the prediction's model error.

        A few readings correct an error, and may still leave its size, and so its far tail, to the prior.
        """
        error = prediction.model_error
        if error is None:
            return True
        sizes = [error.own] if error.own else [error.cov, error.sd]
        return all(self._is_narrowed(each) for each in sizes if isinstance(each, Parameter))

    def _error_is_tested(self, prediction: Prediction, row: int) -> bool:
        """Return whether most of this row's error variance is in basis functions that fitted readings share."""
        if prediction.shapes is None:
            return False
        readings = [each for test in self.study.fitted for each in test.observed]
        tested = {name for each in readings if each.shapes for name in each.shapes.counts}
        shapes = {**prediction.shapes.smooth, **prediction.shapes.sloping}
        variances = {name: float(matrix[row] @ matrix[row]) for name, matrix in shapes.items()}
        return sum(variances[name] for name in variances if name in tested) > sum(variances.values()) / 2


def _sides(forecast: Forecast) -> list[tuple[str, Forecast]]:
    """The output, and its limit if that has other errors, each with the words that tell its errors apart."""
    limit = forecast.of_limit
    if limit is None or limit.prediction.name == forecast.prediction.name:
        return [("", forecast)]
    return [("", forecast), (" of the limit", limit)]
