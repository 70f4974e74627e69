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
    """Evaluates a case once and for all, so that a row stays where it is while the parameters are sampled.

    Parameters are at the `best_fit`. Any other, and all where the model has no answer there, are averaged over.
    """

    best_fit: Mapping[str, float] = field(default_factory=dict)
    scales: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def of(cls, study: Study) -> "Locator":
        return cls(study.best_fit, _input_scales(study.fitted))

    def place(self, case: Case) -> Place:
        """Less the coordinates that some row has no value of."""
        found = self._averaged_place(case, self.best_fit)
        if self.best_fit and not all(np.isfinite(each).all() for each in found.values()):
            of_priors = self._averaged_place(case, {})
            found = {name: np.where(np.isfinite(each), each, of_priors[name]) for name, each in found.items()}
        return {name: values for name, values in found.items() if np.isfinite(values).all()}

    def evaluate(self, case: Case, attribute: str | OfModel, otherwise: float) -> Array:
        """An attribute or a function of the model at each row. It is `otherwise` where that has no value."""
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
    """Whether the error of any of the case's outputs may change along this coordinate."""
    outputs = case.model.outputs
    alongs = [outputs[outputs[name].kind].error.along for name in case.output_names]
    return any(each is None or coordinate in each or key_of(coordinate) in each for each in alongs)


def meaning(model: type[Model], coordinate: str) -> str:
    return model.coordinates[coordinate].meaning if model.coordinates else key_of(coordinate)


def key_of(coordinate: str) -> str:
    """As a study names it. A model that declares no coordinates has one for each input."""
    return coordinate.rpartition(": ")[2]


def over_the_priors(case: Case, fixed: Mapping[str, float] | None = None) -> dict[str, Any]:
    """The case's inputs at evenly spread quantiles, but for the parameters whose normal coordinates are `fixed`."""
    values = {}
    for each in case.inputs.values():
        if isinstance(each, Parameter):
            scores = np.array([fixed[each.name]]) if fixed and each.name in fixed else prior_scores(each.name)
            values[each.name] = each.prior.quantile(ndtr(scores))
    return case.resolved(Draws(values, PRIOR_DRAWS))


def prior_scores(name: str) -> Array:
    """Evenly spread quantiles of a standard normal. A parameter takes them in the same order in every case."""
    order = np.random.default_rng(zlib.crc32(name.encode())).permutation(PRIOR_DRAWS)
    return ndtri((order + 0.5) / PRIOR_DRAWS)


def _averaged(values: Array, size: int) -> Array:
    """For each row, over the draws that are finite."""
    values = np.broadcast_to(values, (PRIOR_DRAWS, size))
    finite = np.isfinite(values)
    with np.errstate(invalid="ignore"):
        return np.where(finite, values, 0).sum(axis=0) / finite.sum(axis=0)


def _input_scales(fitted: Iterable[Test]) -> dict[str, float]:
    """For each tested input of the models that declare no coordinates, by the name of the coordinate that it gives."""
    tested: dict[str, list[Array]] = {}
    for test in fitted:
        if not test.model.coordinates:
            for name, values in _inputs_as_coordinates(test.model, over_the_priors(test)).items():
                tested.setdefault(name, []).append(np.ravel(values))
    return {name: _linear_below(np.concatenate(values)) for name, values in tested.items()}


def _from_inputs(model: type[Model], inputs: dict[str, Any], scales: Mapping[str, float]) -> dict[str, Array]:
    """The logarithm of each input. The inverse hyperbolic sine stands for it, so that one may be zero or negative."""
    found = _inputs_as_coordinates(model, inputs)
    return {name: np.arcsinh(values / scales[name]) for name, values in found.items() if name in scales}


def _inputs_as_coordinates(model: type[Model], inputs: dict[str, Any]) -> dict[str, Array]:
    """All but the materials'."""
    return {
        f"{model.name}: {name}": np.clip(values, -_MAX_INPUT, _MAX_INPUT)
        for name, (_, values) in model.conditions(inputs).items()
    }


def _linear_below(tested: Array) -> float:
    """The size under which an input counts by its differences, not by its ratios."""
    if tested.min() > 0:
        return float(tested.min() / 20)
    return float(np.abs(tested).max() / 2) or 1.0
