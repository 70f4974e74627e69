"""What a study assumes: its priors, its errors and its inputs."""

from collections.abc import Iterator

import numpy as np

from reinforced_soil.core.fields import Quantity

from ...common.display import Scale, listing
from ...likelihood.density import HEAVY_TAIL_DEGREES
from ...study.model_error.trends import has_trend
from ...study.types import EVERY_COORDINATE, Case, ModelError, Number, Observed, Parameter, Size, Study, Test
from .quantities import plain

_SHARE = Quantity("-", "a share", percent=True)


def describe_prior(parameter: Parameter) -> str:
    """Return the parameter's prior in words, with units."""
    quantity = parameter.quantity
    scale = Scale.of(quantity.unit, parameter.prior.middle, percent=quantity.percent)
    if parameter.pooling is None:
        return parameter.prior.describe(scale)
    arguments = listing([f"{each.name} as its {key}" for key, each in parameter.pooling.arguments])
    return f"pooled, with {arguments}; at their prior medians, {parameter.pooling.typical.describe(scale)}"


def error_sentences(test: Test, study: Study) -> Iterator[str]:
    """Yield sentences on what was assumed about a test's errors, and whether the study stated it."""
    for observed in test.observed:
        yield _noise_sentence(observed, study)
    if test.scatter is not None:
        yield f"Scatter between specimens ({len(test.specimens)} here): {_amount(test.scatter, study)}."
    model_error = _model_error(test.model_error, test.observed[0].output, study) if test.model_error else "none"
    yield f"Model error: {model_error}."
    if test.calibration:
        origin = "assumed" if test.calibration.assumed else "stated"
        log_sd = np.log(test.calibration.prior.from_scaled(np.ones(())))
        yield f"Calibration factor that its instruments share: log standard deviation {log_sd:.2g} ({origin})."


def error_source_sentence(case: Case) -> str:
    """Return the source of the sizes of a case's model error, or "" if neither study nor model gives one."""
    error = case.model_error
    assert error
    sources = [f"The study's source for its model error: {error.source.rstrip('.')}."] if error.source else []
    if error.prior and has_trend(case):
        sources.append(f"Basis of the assumed model error: {error.prior.source}")
    return " ".join(sources)


def stated_inputs(case: Case) -> list[tuple[str, str]]:
    """Return the case's materials, and each input that is not one of their parameters."""
    stated = [(kind, name) for kind, name in (("soil", case.soil), ("reinforcement", case.reinforcement)) if name]
    for name, value in case.inputs.items():
        if isinstance(value, Parameter):
            if value.name == f"{case.name}.{name}":
                stated.append((name, describe_prior(value)))
            elif "." in name or "." not in value.name:  # of a part's material, or one of the [parameters]
                stated.append((name, value.name if "." in value.name else f"the shared parameter {value.name}"))
        elif isinstance(value, str):
            stated.append((name, value))
        else:
            quantity = case.model.numeric(name)
            scale = Scale.of(quantity.unit, np.abs(value).max(), percent=quantity.percent)
            stated.append((name, scale.span(value.min(), value.max())))
    return stated


def _noise_sentence(observed: Observed, study: Study) -> str:
    noise = observed.noise
    text = f"Noise of {observed.output.name}: {_size(noise.size, observed.output, study)}"
    if noise.heavy_tails:
        text += f", with heavy tails (Student's t, {HEAVY_TAIL_DEGREES} degrees of freedom)"
    if noise.correlation is not None:
        text += f"; correlated along each curve, over a share of it that is {_amount(noise.correlation, study)}"
    elif len(observed.rows) > 1:
        text += "; independent from reading to reading"
    return text + "."


def _model_error(error: ModelError, output: Quantity, study: Study) -> str:
    parts = [_size(error, output, study)]
    if error.own:
        parts.append("the structure's own, inferred (assumed prior)")
    if error.bias is not None:
        parts.append(f"a bias of {float(error.bias):g} (stated)")
    for name, stated in (("trend", error.trend), ("drift", error.drift)):
        for coordinate, sd in (stated or {}).items():
            along = "" if coordinate == EVERY_COORDINATE else f" along {coordinate}"
            parts.append(f"a {name} of {sd:g}{along} (stated)")
    if error.source:
        parts.append(f"source: {error.source.rstrip('.')}")
    return "; ".join(filter(None, parts))


def _size(size: Size, output: Quantity, study: Study) -> str:
    parts = []
    if size.sd is not None:
        parts.append(f"standard deviation {_amount(size.sd, study, output)}")
    if size.cov is not None:
        parts.append(f"relative size {_amount(size.cov, study)}")
    return " and ".join(parts)


def _amount(value: Number, study: Study, quantity: Quantity = _SHARE) -> str:
    if isinstance(value, Parameter):
        if all(each.name != value.name for each in study.parameters):  # a check's own, which no fit sees
            return "drawn from its default prior" if value.assumed else "drawn from its prior"
        return "inferred (default prior)" if value.assumed else "inferred"
    return "stated for each row" if value.ndim else f"{plain(float(value), quantity)} (stated)"
