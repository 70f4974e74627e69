"""The sentences of a report and of the terminal's summary."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from reinforced_soil.core.fields import Quantity

from ..display import Scale, listing, share
from ..errors import Notice
from ..likelihood.density import HEAVY_TAIL_DEGREES
from ..study.types import Case, Number, Parameter, Size, Test

Json = Mapping[str, Any]
_SHARE = Quantity("-", "a share", percent=True)


def scale_for(spread: Json, unit: str, percent: bool = False) -> Scale:
    """For values whose uncertainty is that of `spread`, which has q05, q50 and q95."""
    width = None if spread["q50"] is None else (spread["q95"] - spread["q05"]) / 3.29
    return Scale.of(unit, spread["q50"], width, percent)


def row_scale(prediction: Json, row: Json) -> Scale:
    """One unit for the whole prediction, and digits for this row."""
    headline = scale_for(prediction["rows"][prediction["headline_row"]], prediction["unit"], prediction["percent"])
    return replace(headline, spread=scale_for(row, prediction["unit"]).spread)


def plain(value: float | str, quantity: Quantity) -> str:
    return Scale.of(quantity.unit, float(value), percent=quantity.percent)(float(value))


def answer_sentence(prediction: Json) -> str:
    """For a sweep: its largest row, its smallest, and the row that is likeliest to pass the limit."""
    row, answered = (
        prediction["rows"][prediction["headline_row"]],
        [r for r in prediction["rows"] if r["q50"] is not None],
    )
    if row["q50"] is None:
        return "The model has no answer for any draw of the posterior."

    def where(own: Json) -> str:
        units = prediction["input_units"]
        return listing([f"{name} = {Scale.of(units[name], float(v))(float(v))}" for name, v in own["inputs"].items()])

    scale, least = row_scale(prediction, row), min(answered, key=lambda each: abs(each["q50"]))
    text = scale(row["q50"])
    text += f", with a 90\u00a0% interval of {scale.span(row['q05'], row['q95'])}" * (
        scale(row["q05"]) != scale(row["q95"])
    )
    if least is not row:
        text += (
            f", at {where(row)}. That is its largest; at {where(least)} it is "
            f"{row_scale(prediction, least)(least['q50'])}"
        )
    worst = max([row, *answered], key=lambda each: each["p_exceed"] or 0)
    if worst["p_exceed_text"]:
        limit = prediction["limit"]
        level = replace(scale, spread=scale_for(limit, "-").spread).span(limit["q05"], limit["q95"])
        text += f". The chance of exceeding the limit of {level} is {worst['p_exceed_text']}"
        text += f", at {where(worst)}" * (len(answered) > 1)
    return text + "."


def grouped(warnings: list[Notice], predictions: Json) -> list[str]:
    """Each warning once, with the predictions that it is about."""
    about: dict[str, list[str]] = {}
    for each in warnings:
        about.setdefault(each.message, []).extend([each.prediction] if each.prediction else [])
    return [
        message
        if not names
        else f"{'Every prediction' if len(names) == len(predictions) > 1 else listing(names)}: {message}"
        for message, names in about.items()
    ]


def describe_prior(parameter: Parameter) -> str:
    prior = parameter.prior
    scale = Scale.of(parameter.quantity.unit, prior.middle, percent=parameter.quantity.percent)
    if prior.flat:
        return f"{prior.kind.replace('logu', 'log-u')}, {scale.span(prior.low, prior.high)}"
    if prior.logarithmic:
        text = f"lognormal, median {scale(prior.centre)}, gsd {prior.spread:g}"
    else:
        text = f"normal, mean {scale(prior.centre)}, sd {scale(prior.spread)}"
    low, high = (end if np.isfinite(end) and end != 0 else None for end in (prior.low, prior.high))
    return (
        text
        if low is None and high is None
        else f"{text}, kept {'within ' * (None not in (low, high))}{scale.span(low, high)}"
    )


def error_sentences(test: Test) -> Iterator[str]:
    """What was assumed about a test's errors, and whether the study said so."""
    for observed in test.observed:
        noise = observed.noise
        text = f"Noise of {observed.output.name}: {_size(noise.size, observed.output)}"
        text += f", with heavy tails (Student's t, {HEAVY_TAIL_DEGREES} degrees of freedom)" * noise.heavy_tails
        if noise.correlation is not None:
            text += (
                f"; correlated along each curve, with a length, as a share of the curve, {_amount(noise.correlation)}"
            )
        elif len(observed.rows) > 1:
            text += "; independent from reading to reading"
        yield text + "."
    if test.scatter is not None:
        count = len(test.specimens)
        yield f"Scatter between specimens ({count} here): {_amount(test.scatter)}."
    yield f"Model error: {_size(test.model_error, test.observed[0].output) if test.model_error else 'none'}."


def _size(size: Size, output: Quantity) -> str:
    parts = [f"standard deviation {_amount(size.sd, output)}"] if size.sd is not None else []
    return " and ".join(parts + ([f"relative size {_amount(size.cov)}"] if size.cov is not None else []))


def _amount(value: Number, quantity: Quantity = _SHARE) -> str:
    if isinstance(value, Parameter):
        return "inferred (default prior)" if value.assumed else "inferred"
    return "stated for each row" if value.ndim else f"{plain(float(value), quantity)} (stated)"


def driver_sentence(prediction: Json) -> str:
    leading = [f"{each['name']} ({share(each['share'])})" for each in prediction["drivers"][:3] if each["share"] >= 0.1]
    return f"Its variance comes mostly from {listing(leading)}." if leading else ""


def stated_inputs(case: Case) -> list[tuple[str, str]]:
    """The case's materials, and each input that is not one of their parameters."""
    stated = [(kind, name) for kind, name in (("soil", case.soil), ("reinforcement", case.reinforcement)) if name]
    for name, value in case.inputs.items():
        if isinstance(value, Parameter):
            if value.name == f"{case.name}.{name}":
                stated.append((name, describe_prior(value)))
            elif "." in name:
                stated.append((name, value.name))
        elif isinstance(value, str):
            stated.append((name, value))
        else:
            quantity = case.model.numeric(name)
            stated.append(
                (
                    name,
                    Scale.of(quantity.unit, np.abs(value).max(), percent=quantity.percent).span(
                        value.min(), value.max()
                    ),
                )
            )
    return stated
