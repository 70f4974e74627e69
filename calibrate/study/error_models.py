"""Noise, scatter and model error as a study states them, and the cautious defaults where it does not."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from reinforced_soil import NON_NEGATIVE, POSITIVE, Array, Input, Model, models
from reinforced_soil.core.errors import unknown
from reinforced_soil.core.fields import FRACTION, Output
from reinforced_soil.core.model_error import PublishedError

from ..common.errors import InputError
from ..common.problems import Problems, at
from . import values
from .priors import LogNormal, LogUniform, Prior, Uniform
from .readings.curves import CURVE_POINTS
from .schema import ModelErrorEntry, NoiseEntry, SizeEntry, validate
from .types import EVERY_COORDINATE, ModelError, Noise, Number, Observed, Parameter, Size

NONE, INFERRED = "none", "inferred"

_COV = Input("-", "relative noise", valid=NON_NEGATIVE, percent=True, usual=(0, 1))
_CORRELATION = Input("-", "correlation length, as a share of the curve", valid=POSITIVE, percent=True)
_SHARE = Input("-", "correlated share of the noise's variance", valid=FRACTION, percent=True)
_SCATTER = replace(_COV, meaning="scatter between specimens")
_MODEL_ERROR = replace(_COV, meaning="relative model error")
_ROUGH_ERROR = replace(_COV, meaning="relative model error of a change of volume or a telltale")
_ROUGH_SCATTER = replace(_COV, meaning="scatter between specimens in a change of volume or a telltale")
_BIAS = Input("-", "mean of measured over predicted", valid=POSITIVE, usual=(0.1, 10))
_GROWTH = Input("-", "standard deviation for each unit of a coordinate", valid=NON_NEGATIVE, usual=(0, 3))
_CALIBRATION_ERROR = replace(_COV, meaning="log standard deviation of a calibration factor")
_CALIBRATION = Input("-", "calibration factor that the instruments share", valid=POSITIVE)

_DEFAULT_COV = LogNormal(Model.error_prior.noise, 2.5, low=1e-3, high=1)
_DEFAULT_SCATTER = LogNormal(Model.error_prior.scatter, 2, low=0, high=1)
DEFAULT_MODEL_ERROR = LogNormal(Model.error_prior.size, 2, low=0, high=1)
_GAUGE_CALIBRATION = 0.2
"""An assumption: the log sd of a factor that all the gauges in a structure share."""
_DEFAULT_ROUGH = LogNormal(0.2, 2, low=0, high=2)
_OWN_ERROR_GSD = 1.5
_DEFAULT_CORRELATION = LogUniform(low=0.005, high=1)
_DEFAULT_SHARE = Uniform(low=0, high=1)


def read_noise(
    entry: NoiseEntry, readings: Observed, row_sd: Array | None, name: str, usual: float, problems: Problems
) -> Noise:
    """Return the noise of `readings`, with parameters called `name`.sd and so on. Its default size is near `usual`."""
    if row_sd is not None and entry.sd is not None:
        raise InputError("sd is given both here and as a column; keep one")
    size = _size(entry, readings.output, name, "noise", problems)
    if row_sd is not None:
        size = replace(size, sd=row_sd)
    is_curve = int(np.bincount(readings.series).max()) >= CURVE_POINTS
    if size.sd is None and size.cov is None:
        size = _default_size(readings, name, is_curve, usual)

    stated = entry.correlation not in (None, NONE)
    if stated and not readings.exact.all():
        raise InputError("correlation applies to plain readings, not to ranges")
    written = entry.correlation
    if written is None:
        written = INFERRED if is_curve and readings.exact.all() else NONE
    with at("correlation"):
        correlation = _optional(written, _CORRELATION, f"{name}.correlation", _DEFAULT_CORRELATION, problems)
    share = None
    with at("correlated_share"):
        if correlation is not None:
            by_default = INFERRED if written == INFERRED else 1.0
            written_share = by_default if entry.correlated_share is None else entry.correlated_share
            share = _correlated_share(written_share, readings, name, problems)
        elif entry.correlated_share is not None:
            raise InputError("it has no effect without correlation")
    return Noise(size, correlation, share, entry.tails == "heavy")


def _correlated_share(written: Any, readings: Observed, name: str, problems: Problems) -> Number:
    share = _optional(written, _SHARE, f"{name}.correlated_share", _DEFAULT_SHARE, problems)
    if share is None:
        raise InputError('should be a share or "inferred"; for no correlation, set correlation = "none"')
    tied = (np.diff(readings.position) == 0) & (np.diff(readings.series) == 0)
    if tied.any() and not isinstance(share, Parameter) and share == 1:
        raise InputError("two readings lie at one point of a curve, so this must be a share below 1, or inferred")
    return share


def is_assumed(noise: Noise) -> bool:
    """Return whether the size of the noise has a default prior, because the study did not state it."""
    return any(isinstance(each, Parameter) and each.assumed for each in (noise.size.sd, noise.size.cov))


def read_scatter(written: Any, name: str, usual: float, problems: Problems) -> Number | None:
    """Return the scatter between specimens, or None. If it is inferred, its prior's median is `usual`."""
    with at("scatter"):
        return _optional(written, _SCATTER, f"{name}.scatter", replace(_DEFAULT_SCATTER, centre=usual), problems)


def read_calibration(written: Any, name: str, gauged: str | None, problems: Problems) -> Parameter | None:
    """Return the calibration factor on the readings of the test `name`, or None.

    By default, all tests of the `gauged` structure share one factor.
    """
    if written is None and gauged:
        return _assumed(f"calibration.{gauged}", LogNormal(1, math.exp(_GAUGE_CALIBRATION), low=0), _CALIBRATION)
    if written in (None, NONE):
        return None
    with at("calibration_error"):
        log_sd = values.constant(written, _CALIBRATION_ERROR, f"{name}.calibration_error", problems)
        if log_sd > 2:
            raise InputError(f"it is a log standard deviation, so {log_sd:g} is not credible; for 20 %, write 0.2")
    prior = LogNormal(1, math.exp(log_sd), low=0)
    return Parameter(f"{name}.calibration", prior, _CALIBRATION, physical=False) if prior.spread > 1 else None


def default_scatter(name: str) -> Parameter:
    """Return the scatter parameter of the case `name`, with the default prior."""
    return _assumed(f"{name}.scatter", _DEFAULT_SCATTER, _SCATTER)


def states_a_size(written: Any) -> bool:
    """Return whether a `model_error` is a table that gives more than its trend, drift or source."""
    return isinstance(written, dict) and bool(written.keys() - {"trend", "drift", "source"})


def read_model_error(
    written: Any, outputs: list[Output], name: str, coordinates: Collection[str], problems: Problems
) -> ModelError | None:
    """Return the model error of a case with these outputs. Its parameters are called `name`.sd and `name`.cov.

    A table of slopes or drifts may name the `coordinates`.
    """
    with at("model_error"):
        if written in (None, NONE):
            return None
        if written == INFERRED:
            return _inferred_error(outputs, name)
        if not isinstance(written, dict) or not written:
            names = "".join(f', or "{each}" for a prediction that it covers' for each in sorted(published_names()))
            raise InputError(
                f'should be "none", "inferred", or a table with cov, sd or both, such as {{ cov = 0.1 }}{names}'
            )
        entry = validate(ModelErrorEntry, written)
        error = (
            _stated_error(entry, outputs, name, problems) if states_a_size(written) else _inferred_error(outputs, name)
        )
        with at("trend"):
            trend = _by_coordinate(entry.trend, coordinates, f"{name}.trend", problems)
        with at("drift"):
            drift = _by_coordinate(entry.drift, coordinates, f"{name}.drift", problems)
        return replace(error, trend=trend, drift=drift, source=entry.source)


def _inferred_error(outputs: list[Output], name: str) -> ModelError:
    cov = _assumed(f"{name}.cov", DEFAULT_MODEL_ERROR, _MODEL_ERROR)
    if not any(each.error.separate_size for each in outputs):
        return ModelError(cov=cov)
    return ModelError(
        cov=cov,
        rough_cov=_assumed(f"{name}.rough_cov", _DEFAULT_ROUGH, _ROUGH_ERROR),
        rough_scatter=_assumed(f"{name}.rough_scatter", _DEFAULT_ROUGH, _ROUGH_SCATTER),
    )


def _stated_error(entry: ModelErrorEntry, outputs: list[Output], name: str, problems: Problems) -> ModelError:
    if entry.sd is None and entry.cov is None:
        raise InputError("a bias needs its spread too, as in { bias = 0.8, cov = 0.3 }")
    if entry.sd is not None and len({output.unit for output in outputs}) > 1:
        raise InputError("one sd cannot serve outputs in different units; use cov, or a test for each output")
    size = _size(entry, outputs[0], name, "model error", problems)
    if entry.bias is None:
        return ModelError(size.sd, size.cov)
    with at("bias"):
        bias = values.constant(entry.bias, _BIAS, f"{name}.bias", problems)
    return ModelError(size.sd, size.cov, np.asarray(bias))


def _by_coordinate(written: Any, known: Collection[str], place: str, problems: Problems) -> dict[str, float] | None:
    if written is None:
        return None
    if not isinstance(written, dict):
        return {EVERY_COORDINATE: values.constant(written, _GROWTH, place, problems)}
    found = {}
    for name, each in written.items():
        if name not in known:
            raise InputError(unknown("coordinate", name, known))
        with at(name):
            found[name] = values.constant(each, _GROWTH, f"{place}.{name}", problems)
    return found


def published_names() -> set[str]:
    """Return the names of the published statistics that any model offers."""
    return {name for model in models().values() for each in model.outputs.values() for name in each.error.published}


def covers(statistics: PublishedError, inputs: Mapping[str, Any]) -> bool:
    """Return whether published statistics are for the kind of structure that has these inputs."""
    choice, options = statistics.only_for
    return str(inputs.get(choice)) in options


def published_error(statistics: PublishedError) -> ModelError:
    """Return published statistics as a stated error. They already span many structures, so it has no drift."""
    variance = statistics.log_sd**2
    return ModelError(
        cov=np.sqrt(np.expm1(np.asarray(variance))),
        bias=np.asarray(statistics.median * math.exp(variance / 2)),
        drift={EVERY_COORDINATE: 0.0},
        source=statistics.source,
        of_output=statistics.of_output,
    )


def with_own_error(error: ModelError | None, model: type[Model], outputs: list[Output]) -> ModelError | None:
    """Return `error` with the structural error that the model declares for these outputs, if any."""
    median = max(model.outputs[each.kind].error.structural_size for each in outputs)
    if not median:
        return error
    quantity = Input("-", f"the {model.name} model's own error, in logarithms", valid=NON_NEGATIVE)
    own = _assumed(f"model_error.{model.name}", LogNormal(median, _OWN_ERROR_GSD, low=0, high=np.inf), quantity)
    return replace(error or ModelError(), own=own)


def _size(entry: SizeEntry, output: Output, name: str, what: str, problems: Problems) -> Size:
    sizes = {}
    for key, quantity in (("sd", _sd(output, what)), ("cov", replace(_COV, meaning=f"relative {what}"))):
        written = getattr(entry, key)
        if written is not None:
            with at(key):
                sizes[key] = values.number(written, quantity, f"{name}.{key}", problems, physical=False)
    return Size(**sizes)


def _sd(output: Output, what: str) -> Input:
    return Input(output.unit, f"standard deviation of the {what}", valid=NON_NEGATIVE, percent=output.percent)


def _default_size(readings: Observed, name: str, is_curve: bool, usual: float) -> Size:
    """Return a relative noise, plus an absolute one where readings come near zero."""
    cov, sizes = _assumed(f"{name}.cov", replace(_DEFAULT_COV, centre=usual), _COV), np.abs(readings.middle)
    largest = sizes.max()
    if largest == 0:
        raise InputError("every reading is 0, which gives no scale for a default noise; state its sd")
    one_sign = (readings.middle > 0).all() or (readings.middle < 0).all()
    if one_sign and not is_curve and sizes.min() > 0.1 * largest:
        return Size(cov=cov)
    prior = LogNormal(0.02 * largest, 3, low=1e-3 * largest, high=largest)
    return Size(_assumed(f"{name}.sd", prior, _sd(readings.output, "noise")), cov)


def _optional(written: Any, quantity: Input, name: str, default: Prior, problems: Problems) -> Number | None:
    if written in (None, NONE):
        return None
    if written == INFERRED:
        return _assumed(name, default, quantity)
    if isinstance(written, str) and written.isalpha():
        raise InputError(f'should be "none", "inferred", a number or a prior, not {written[:40]!r}')
    return values.number(written, quantity, name, problems, physical=False)


def _assumed(name: str, prior: Prior, quantity: Input) -> Parameter:
    return Parameter(name, prior, quantity, physical=False, assumed=True)
