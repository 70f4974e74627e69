"""Where each row of a case lies, in the coordinates along which a model's error may change."""

import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from reinforced_soil import Array, MissingInput, Model
from reinforced_soil.core.model_error import OfModel

from ..types import Case, Draws, Parameter, Study, Test

Place = dict[str, Array]
"""By coordinate, a value for each row."""

PRIOR_DRAWS = 32
_MAX_INPUT = 1e12


@dataclass(frozen=True)
class Locator:
    """Computes the coordinates of a case's rows once, so that they stay fixed while the parameters are sampled.

    Parameters are set to the `best_fit`. Those not in it are averaged over their priors, as are all of them where the
    model has no answer at the best fit.
    """

    best_fit: Mapping[str, float] = field(default_factory=dict)
    scales: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def of(cls, study: Study) -> "Locator":
        """Return the locator for the study's best fit and fitted tests."""
        return cls(study.best_fit, _input_scales(study.fitted))

    def place(self, case: Case) -> Place:
        """Return the coordinates of each row, omitting any coordinate that is undefined at some row."""
        found = self._averaged_place(case, self.best_fit)
        if self.best_fit and not all(np.isfinite(each).all() for each in found.values()):
            of_priors = self._averaged_place(case, {})
            found = {name: np.where(np.isfinite(each), each, of_priors[name]) for name, each in found.items()}
        return {name: values for name, values in found.items() if np.isfinite(values).all()}

    def evaluate(self, case: Case, attribute: str | OfModel, otherwise: float) -> Array:
        """Return an attribute or a function of the model at each row, or `otherwise` where it is undefined."""
        try:
            values = _averaged(case.model.inspect(attribute, over_the_priors(case, self.best_fit)), case.size)
            if not np.isfinite(values).all():
                of_priors = _averaged(case.model.inspect(attribute, over_the_priors(case)), case.size)
                values = np.where(np.isfinite(values), values, of_priors)
        except MissingInput:
            return np.full(case.size, otherwise)
        return np.where(np.isfinite(values), values, otherwise)

    def _averaged_place(self, case: Case, fixed: Mapping[str, float]) -> Place:
        model, inputs = case.model, over_the_priors(case, fixed)
        located = model.locate(inputs) if model.coordinates else _from_inputs(model, inputs, self.scales)
        return {name: _averaged(values, case.size) for name, values in located.items() if errs_along(case, name)}


def errs_along(case: Case, coordinate: str) -> bool:
    """Return whether the error of any of the case's outputs may change along this coordinate."""
    outputs = case.model.outputs
    alongs = [outputs[outputs[name].kind].error.along for name in case.output_names]
    return any(each is None or coordinate in each or key_of(coordinate) in each for each in alongs)


def meaning(model: type[Model], coordinate: str) -> str:
    """Return a description of the coordinate, for messages."""
    return model.coordinates[coordinate].meaning if model.coordinates else key_of(coordinate)


def key_of(coordinate: str) -> str:
    """Return the coordinate's name in a study file. A model that declares no coordinates has one for each input."""
    return coordinate.rpartition(": ")[2]


def over_the_priors(case: Case, fixed: Mapping[str, float] | None = None) -> dict[str, Any]:
    """Return the case's inputs at evenly spaced prior quantiles, except for parameters in `fixed`.

    `fixed` holds normal coordinates.
    """
    values = {}
    for each in case.inputs.values():
        if isinstance(each, Parameter):
            scores = np.array([fixed[each.name]]) if fixed and each.name in fixed else prior_scores(each.name)
            values[each.name] = each.prior.quantile(ndtr(scores))
    return case.resolved(Draws(values, PRIOR_DRAWS))


def prior_scores(name: str) -> Array:
    """Return evenly spaced quantiles of a standard normal, in an order that depends only on the parameter's name."""
    order = np.random.default_rng(zlib.crc32(name.encode())).permutation(PRIOR_DRAWS)
    return ndtri((order + 0.5) / PRIOR_DRAWS)


def _averaged(values: Array, size: int) -> Array:
    """Return the mean of the finite draws for each row."""
    values = np.broadcast_to(values, (PRIOR_DRAWS, size))
    finite = np.isfinite(values)
    with np.errstate(invalid="ignore"):
        return np.where(finite, values, 0).sum(axis=0) / finite.sum(axis=0)


def _input_scales(fitted: Iterable[Test]) -> dict[str, float]:
    """Return a scale for each tested input of the models that declare no coordinates, by coordinate name."""
    tested: dict[str, list[Array]] = {}
    for test in fitted:
        if not test.model.coordinates:
            for name, values in _inputs_as_coordinates(test.model, over_the_priors(test)).items():
                tested.setdefault(name, []).append(np.ravel(values))
    return {name: _linear_below(np.concatenate(values)) for name, values in tested.items()}


def _from_inputs(model: type[Model], inputs: dict[str, Any], scales: Mapping[str, float]) -> dict[str, Array]:
    """Return a log-like coordinate for each input. The inverse hyperbolic sine allows zero and negative values."""
    found = _inputs_as_coordinates(model, inputs)
    return {name: np.arcsinh(values / scales[name]) for name, values in found.items() if name in scales}


def _inputs_as_coordinates(model: type[Model], inputs: dict[str, Any]) -> dict[str, Array]:
    """Return all the inputs except material properties, by coordinate name."""
    return {
        f"{model.name}: {name}": np.clip(values, -_MAX_INPUT, _MAX_INPUT)
        for name, (_, values) in model.conditions(inputs).items()
    }


def _linear_below(tested: Array) -> float:
    """Return the size below which an input's coordinate is linear and not logarithmic."""
    if tested.min() > 0:
        return float(tested.min() / 20)
    return float(np.abs(tested).max() / 2) or 1.0
