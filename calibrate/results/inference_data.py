"""A run in ArviZ's conventions. Every group is computed on demand from the stored posterior, at the same draws."""

import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from reinforced_soil import Array

from ..analysis.forecast import Forecast
from ..analysis.marginal import Marginal
from ..analysis.streams import stream
from ..common.errors import InputError
from ..inference import arviz_adapter
from ..likelihood.pointwise import pointwise_log_likelihood, reading_labels
from ..likelihood.posterior import Posterior
from ..parallel import numerical_work
from ..study.types import Case, Draws, Observed, Study, Test
from .posterior_file import _variable as netcdf_name
from .result import Result

if TYPE_CHECKING:
    from xarray import Dataset

_MAX_VALUES = 4_000_000
_MIN_DRAWS_IN_A_CHAIN = 1000
_PRIOR_DRAWS = 4000
_STANDARD_ERRORS = 5
_UNIT_LEFT_OUT = "one reading, given all the others, including those of its own curve and specimen"


class _Group:
    """The variables of one group as they are gathered. `chains` is None for data, which have no draws."""

    def __init__(self, chains: int | None = None) -> None:
        self.chains = chains
        self.variables: dict[str, tuple[list[str], Array, dict[str, str]]] = {}
        self.coordinates: dict[str, Any] = {}

    def add(self, name: str, values: Array, unit: str | None = None, along: Mapping[str, Any] | None = None) -> None:
        """Add a variable. Any draws are on its first axis, and `along` gives the labels of its other dimensions."""
        labels = {netcdf_name(dimension): each for dimension, each in (along or {}).items()}
        if self.chains:
            values = values.reshape(self.chains, -1, *values.shape[1:])
            labels = {"chain": np.arange(self.chains), "draw": np.arange(values.shape[1])} | labels
        self.variables[netcdf_name(name)] = list(labels), np.array(values), {"units": unit} if unit else {}
        self.coordinates |= labels

    def dataset(self, attributes: Mapping[str, str]) -> "Dataset":
        """Return the group as an xarray `Dataset`."""
        from xarray import Dataset

        return Dataset(self.variables, self.coordinates, dict(attributes))


@numerical_work()
def to_arviz(result: Result) -> Any:
    """Return the run as the installed ArviZ's container: an `InferenceData` on 0.x, or a `DataTree` on 1.x.

    A group that would be empty is left out. So is `log_likelihood`, with a warning, where it cannot be computed.
    """
    for change in result.changes:
        _warn(change.message)
    if not result.sample.converged:
        _warn("the sampler did not converge, so do not use these draws")
    study, settings = result.study, result.sample.settings
    posterior, chains, seed = Posterior.of(study), settings.ensembles, settings.seed
    positions = _kept_positions(result, posterior.readings)
    draws = result.sample.draws.take(positions)
    with_weights = posterior.with_weights(draws, stream(seed, "model error"))
    units = {name: each.unit for name, each in result.summary.parameters.items()}
    groups = {
        "posterior": _parameters(draws, chains, units),
        "prior": _parameters(_prior_draws(study, posterior, seed), 1, units),
        "sample_stats": _sample_stats(posterior, draws, positions, chains),
        "log_likelihood": _log_likelihood(study, posterior, draws, chains),
        "observed_data": _observed_data(study),
        "constant_data": _constant_data(study),
        "posterior_predictive": _posterior_predictive(posterior, with_weights, chains, seed),
        **_predictions(result, with_weights, chains),
    }
    about = {"inference_library": "emcee", "title": study.title, "origin": study.origin or "not stated"}
    about["converged"] = str(result.sample.converged).lower()
    datasets = {name: group.dataset(about) for name, group in groups.items() if group.variables}
    if "log_likelihood" in datasets:
        datasets["log_likelihood"].attrs["unit_left_out"] = _UNIT_LEFT_OUT
    return arviz_adapter.container(datasets)


def _kept_positions(result: Result, readings: int) -> Array:
    """Return the places of the draws to keep: all of them, or an even share of each chain if the study is large."""
    chains = result.sample.settings.ensembles
    length = result.sample.draws.count // chains
    values_each = max(readings + sum(each.size for each in result.predictions), 1)
    kept = min(length, max(_MAX_VALUES // (chains * values_each), _MIN_DRAWS_IN_A_CHAIN))
    return (length * np.arange(chains)[:, None] + np.arange(kept) * length // kept).ravel()


def _prior_draws(study: Study, posterior: Posterior, seed: int) -> Draws:
    values = dict(posterior.priors.draw(_PRIOR_DRAWS, stream(seed, "prior")).values)
    values |= {alias: values[name] for alias, name in study.aliases.items() if name in values}
    return Draws(values, _PRIOR_DRAWS)


def _parameters(draws: Draws, chains: int, units: Mapping[str, str]) -> _Group:
    group = _Group(chains)
    for name, values in draws.values.items():
        group.add(name, values, units.get(name, "-"))
    return group


def _sample_stats(posterior: Posterior, draws: Draws, positions: Array, chains: int) -> _Group:
    group, priors = _Group(chains), posterior.priors
    if priors.names:
        points = np.column_stack([draws.values[name] for name in priors.names])
        group.add("lp", priors.log_density(points) + posterior.log_likelihood(draws))
    group.add("position", positions)
    return group


def _log_likelihood(study: Study, posterior: Posterior, draws: Draws, chains: int) -> _Group:
    """Return one variable for all the readings, so that `az.loo` scores the whole study."""
    group = _Group(chains)
    try:
        densities = pointwise_log_likelihood(posterior, draws)
    except InputError as error:
        _warn(f"there is no log_likelihood group, because {error}")
        return group
    if not np.isfinite(densities).all():
        _warn("there is no log_likelihood group, because the models now rule out some of the stored draws")
    elif densities.size:
        group.add("readings", densities, along={"reading": reading_labels(study.fitted)})
    return group


def _observed_data(study: Study) -> _Group:
    """Return the fitted readings. A range has no single value, so it is only in `constant_data`."""
    group = _Group()
    for test in study.fitted:
        for each in test.observed:
            if each.exact.any():
                group.add(_name(test, each), each.low[each.exact], each.output.unit, _rows(test, each))
    return group


def _constant_data(study: Study) -> _Group:
    """Return each test's varying inputs at its readings, and the ends of any ranges."""
    group = _Group()
    for test in study.fitted:
        for each in test.observed:
            name, unit, ranges = _name(test, each), each.output.unit, ~each.exact
            for key, values in test.varying.items() if each.exact.any() else ():
                group.add(f"{name}.{key}", values[each.rows[each.exact]], _unit(test, key), _rows(test, each))
            for end, values in (("low", each.low), ("high", each.high)) if ranges.any() else ():
                group.add(f"{name}.range_{end}", values[ranges], unit, {f"{name}.range_row": each.rows[ranges]})
    return group


def _posterior_predictive(posterior: Posterior, draws: Draws, chains: int, seed: int) -> _Group:
    """Return new readings of new specimens, with the model error that the tests have informed."""
    group = _Group(chains)
    for likelihood in posterior.likelihoods:
        test = likelihood.test
        replicas = likelihood.simulate(likelihood.means(draws), draws, stream(seed, test.name))
        for each, block in likelihood.blocks:
            if each.exact.any():
                group.add(_name(test, each), replicas[:, block][:, each.exact], each.output.unit, _rows(test, each))
    return group


def _predictions(result: Result, draws: Draws, chains: int) -> dict[str, _Group]:
    """Return the predictions and their swept inputs. One at characteristic values has no distribution to give."""
    values, inputs = _Group(chains), _Group()
    provenance = result.summary.provenance
    seed = provenance.seed if provenance.prediction_seed is None else provenance.prediction_seed
    for prediction in result.predictions:
        if prediction.characteristic:
            continue
        name, unit = prediction.name, prediction.output.unit
        rows = {f"{name}.row": np.arange(prediction.size)}
        forecast = Forecast.of(prediction, draws, stream(seed, name))
        stored = result.summary.predictions.get(name)
        if stored and not all(map(_agrees, forecast.values.T, stored.rows)):
            _warn(
                f"prediction {name} is left out, because this version does not reproduce the stored answer; "
                "ask for it again with predict"
            )
            continue
        values.add(f"{name}.value", forecast.values, unit, rows)
        if prediction.has_limit:
            values.add(f"{name}.limit", forecast.limits, unit, rows)
        if share := np.isnan(forecast.values).any(axis=1).mean():
            _warn(f"prediction {name} is NaN in {100 * share:.2g} % of the draws, where its model has no answer")
        for key, swept in prediction.varying.items():
            inputs.add(f"{name}.input.{key}", swept, _unit(prediction, key), rows)
    return {"predictions": values, "predictions_constant_data": inputs}


def _agrees(values: Array, stored: Marginal) -> bool:
    """Return whether the draws have the stored 5, 50 and 95 % quantiles, within their Monte Carlo error.

    They need not: the error that a prediction has by default, or its model, may have changed since the run.
    """
    values = values[~np.isnan(values)]
    for level, quantile in ((0.05, stored.q05), (0.5, stored.q50), (0.95, stored.q95)):
        if quantile is not None and values.size:
            error, rounding = np.sqrt(2 * level * (1 - level) / values.size), 1e-9 * abs(quantile)
            below, up_to = np.mean(values < quantile - rounding), np.mean(values <= quantile + rounding)
            if max(below - level, level - up_to) > _STANDARD_ERRORS * error:
                return False
    return True


def _name(test: Test, observed: Observed) -> str:
    return f"{test.name}.{observed.output.name}"


def _rows(test: Test, observed: Observed) -> dict[str, Array]:
    return {f"{_name(test, observed)}.row": observed.rows[observed.exact]}


def _unit(case: Case, key: str) -> str:
    return case.model.numeric(key).unit


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=5)
