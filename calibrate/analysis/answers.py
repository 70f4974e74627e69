"""Everything that is said about one prediction, as it stands in summary.json, with its warnings."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ..display import listing, share
from ..errors import InputError, Notice
from ..likelihood.forward import forward
from ..likelihood.priors import Priors
from ..study.inputs import used_inputs
from ..study.types import Draws, Prediction, Study
from .drivers import variance_shares
from .forecast import MOST_DRAWS, Forecast, describe, stream, used_parameters
from .sensitivity import log_prior, power_scaling
from .validity import extrapolation, validity

_WORTH_A_WARNING = 0.05
_LARGE_SHARE = 0.2


@dataclass(frozen=True)
class Answer:
    forecast: Forecast
    summary: dict[str, Any]
    warnings: list[Notice]


def answer(prediction: Prediction, study: Study, posterior: Draws, identified: Mapping[str, str], seed: int) -> Answer:
    """`identified` is the verdict on each of the posterior's parameters."""
    forecast = Forecast.of(prediction, posterior.subset(MOST_DRAWS), stream(seed, prediction.name))
    output, model = prediction.output, prediction.model
    beside, lacking = _beside(forecast)
    sensitivity = power_scaling(
        forecast.values[:, forecast.headline], log_prior(Priors(study.parameters), forecast.draws)
    )
    limit = None if prediction.limit is None else describe(np.ravel(forecast.draws.of(prediction.limit)))
    summary = {
        "title": prediction.title or prediction.name,
        "model": model.name,
        "output": output.name,
        "unit": output.unit,
        "meaning": output.meaning,
        "percent": output.percent,
        "input_units": {name: model.numeric(name).unit for name in prediction.varying},
        "rows": [_row(forecast, row, beside) for row in range(prediction.size)],
        "headline_row": forecast.headline,
        "limit": limit,
        "includes": [
            "parameters",
            *(["field inputs"] * any(each.physical for each in forecast.field)),
            *forecast.errors,
        ],
        "drivers": _drivers(forecast),
        "extrapolation": [asdict(each) for each in extrapolation(prediction, forecast.draws, study, posterior)],
        "validity": [asdict(each) for each in validity(prediction, forecast.draws, forecast.model)],
        "prior_sensitivity": sensitivity and asdict(sensitivity),
        "not_shown": lacking,
    }
    messages = _warnings(prediction, summary, identified)
    return Answer(forecast, summary, [Notice(code, message, prediction.name) for code, message in messages])


def _beside(forecast: Forecast) -> tuple[dict[str, Any], list[str]]:
    """The draws of the outputs that go with this one, and why any could not be computed."""
    prediction, names, lacking = forecast.prediction, [], []
    for name in dict.fromkeys([*prediction.output.beside, *prediction.output.governed_by]):
        try:
            used_inputs(prediction.model, [name], prediction.inputs)
            names.append(name)
        except InputError as error:
            lacking.append(str(error))
    return forward(prediction, names, forecast.draws).values if names else {}, lacking


def _row(forecast: Forecast, row: int, beside: Mapping[str, Any]) -> dict[str, Any]:
    prediction, output = forecast.prediction, forecast.prediction.output
    own = forecast.model.values[output.name][:, row]
    return {
        "inputs": {name: float(v[row]) if np.isfinite(v[row]) else "inf" for name, v in prediction.varying.items()},
        **describe(forecast.values[:, row]),
        **forecast.exceedance(row),
        "parameters_only": describe(forecast.parameters_only[:, row]),
        "share_without_answer": float(np.isnan(own).mean()),
        "beside": {name: describe(beside[name][:, row]) for name in output.beside if name in beside},
        "governed_by": {
            name: float(np.mean(beside[name][:, row] == own)) for name in output.governed_by if name in beside
        },
    }


def _drivers(forecast: Forecast) -> list[dict[str, Any]]:
    """For the headline row, the largest share first."""
    row, used = forecast.headline, used_parameters(forecast.prediction, [forecast.prediction.output.name])
    value = forecast.model.values[forecast.prediction.output.name][:, row]
    players = {
        (each.name, "field input" if each in forecast.field else "parameter"): forecast.draws.values[each.name]
        for each in used
    }
    # As a share of the value, an error no longer carries the parameters that set the value.
    relative = forecast.prediction.model_error is None or forecast.prediction.model_error.sd is None
    with np.errstate(all="ignore"):
        players |= {
            (name, name): np.nan_to_num(e[:, row] / value) if relative else e[:, row]
            for name, e in forecast.errors.items()
        }
    answered = ~np.isnan(value)
    players = {
        key: each[answered] for key, each in players.items() if answered.sum() >= 500 and np.ptp(each[answered]) > 0
    }
    if not players or np.ptp(forecast.values[answered, row]) == 0:
        return []
    shares = variance_shares(np.column_stack(list(players.values())), forecast.values[answered][:, [row]])[:, 0]
    ranked = sorted(zip(shares.tolist(), players, strict=True), reverse=True)
    rest = [(1 - float(shares.sum()), ("unexplained", "unexplained"))] if shares.sum() < 0.995 else []
    return [{"name": name, "kind": kind, "share": part} for part, (name, kind) in ranked + rest]


def _warnings(
    prediction: Prediction, summary: Mapping[str, Any], identified: Mapping[str, str]
) -> list[tuple[str, str]]:
    found = []
    for limit in summary["validity"]:
        part = limit["share"] or 0
        opening = f"{'At its worst row, in' if prediction.size > 1 else 'In'} {share(part)} of the draws"
        if not limit["has_answer"]:
            found.append(
                (
                    limit["code"],
                    f"{opening} there is no answer, and the figures describe only the rest: {limit['message']}.",
                )
            )
        elif part >= _WORTH_A_WARNING:
            found.append((limit["code"], f"{opening} {limit['message']}."))
    if prediction.model.caveat:
        found.append(("model_caveat", prediction.model.caveat))
    unknown = [
        f"{each['name']} ({share(each['share'])} of the variance)"
        for each in summary["drivers"]
        if each["share"] >= _LARGE_SHARE and identified.get(each["name"]) == "no"
    ]
    if unknown:
        found.append(
            ("rests_on_prior", f"It rests on the prior of {listing(unknown)}, which the tests do not identify.")
        )
    elif (summary["prior_sensitivity"] or {}).get("sensitive"):
        found.append(("prior_sensitive", "It would change noticeably with other priors."))
    if beyond := [each["meaning"].split(",")[0] for each in summary["extrapolation"] if each["beyond"]]:
        found.append(
            ("extrapolation", f"It goes beyond the tests in the {listing(beyond)}. The interval is no wider for that.")
        )
    if prediction.model_error is None:
        found.append(
            ("no_model_error", "The interval takes the model as exact. Set model_error to allow for its being wrong.")
        )
    return found
