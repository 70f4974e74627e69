"""Noise, scatter and model error, with the defaults of format 1."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from reinforced_soil import NON_NEGATIVE, Array, Input
from reinforced_soil.core.fields import FRACTION, Output

from ...common.problems import Problems
from ...study import values
from ...study.priors import LogNormal, LogUniform, Prior, Uniform
from ...study.schema import NoiseEntry
from ...study.types import ModelError, Noise, Number, Observed, Parameter, Size
from .rows import CURVE_POINTS

NONE, INFERRED = "none", "inferred"


def read_noise(entry: NoiseEntry, readings: Observed, row_sd: Array | None, name: str) -> Noise:
    is_curve = int(np.bincount(readings.series).max()) >= CURVE_POINTS
    size = _size({"sd": entry.sd, "cov": entry.cov}, readings.output, name, "noise")
    if row_sd is not None:
        size = Size(row_sd, size.cov)
    if size.sd is None and size.cov is None:
        size = _default_noise(readings, name, is_curve)

    length, share = entry.correlation, entry.correlated_share
    if length is None and is_curve and readings.exact.all():
        length = INFERRED
    if length in (None, NONE):
        return Noise(size, heavy_tails=entry.tails == "heavy")
    if share is None:
        share = INFERRED if length == INFERRED else 1.0
    of_length = _relative("correlation length, as a share of the curve")
    of_share = Input("-", "correlated share of the noise's variance", valid=FRACTION, percent=True)
    return Noise(
        size,
        _optional(length, f"{name}.correlation", of_length, LogUniform(low=0.005, high=1)),
        _optional(share, f"{name}.correlated_share", of_share, Uniform(low=0, high=1)),
        entry.tails == "heavy",
    )


def read_scatter(written: Any, test: str) -> Number | None:
    quantity = _relative("scatter between specimens")
    return _optional(written, f"{test}.scatter", quantity, LogNormal(0.05, 2, low=0, high=1))


def read_model_error(own: Any, study_wide: Any, test: str, output: Output, noise_assumed: bool) -> ModelError | None:
    written, name = own, f"{test}.model_error"
    if own is None:
        written, name = INFERRED if study_wide is None and noise_assumed else study_wide, "model_error"
    elif own == INFERRED and study_wide in (None, INFERRED):
        name = "model_error"
    if written in (None, NONE):
        return None
    if written == INFERRED:
        prior = LogNormal(0.1, 2, low=0, high=1)
        return ModelError(cov=_assumed(f"{name}.cov", _relative("relative model error"), prior))
    size = _size(written, output, name, "model error")
    return ModelError(size.sd, size.cov)


def _default_noise(readings: Observed, name: str, is_curve: bool) -> Size:
    cov = _assumed(f"{name}.cov", _relative("relative noise"), LogNormal(0.05, 2.5, low=1e-3, high=1))
    sizes = np.abs(readings.middle)
    one_sign = abs(np.sign(readings.middle).sum()) == len(sizes)
    if one_sign and not is_curve and sizes.min() > 0.1 * sizes.max():
        return Size(cov=cov)
    prior = LogNormal(0.02 * sizes.max(), 3, low=1e-3 * sizes.max(), high=sizes.max())
    return Size(_assumed(f"{name}.sd", _absolute(readings.output, "noise"), prior), cov)


def _size(written: Mapping[str, Any], output: Output, name: str, what: str) -> Size:
    kinds = {"sd": _absolute(output, what), "cov": _relative(f"relative {what}")}
    stated = {key: value for key, value in written.items() if value is not None}
    return Size(**{key: _stated(value, f"{name}.{key}", kinds[key]) for key, value in stated.items()})


def _optional(written: Any, name: str, quantity: Input, default: Prior) -> Number | None:
    if written == INFERRED:
        return _assumed(name, quantity, default)
    return None if written in (None, NONE) else _stated(written, name, quantity)


def _stated(written: Any, name: str, quantity: Input) -> Number:
    return values.number(written, quantity, name, Problems(), physical=False)


def _assumed(name: str, quantity: Input, prior: Prior) -> Parameter:
    return Parameter(name, prior, quantity, physical=False, assumed=True)


def _relative(meaning: str) -> Input:
    return Input("-", meaning, valid=NON_NEGATIVE, percent=True)


def _absolute(output: Output, what: str) -> Input:
    return Input(output.unit, f"standard deviation of the {what}", valid=NON_NEGATIVE, percent=output.percent)
