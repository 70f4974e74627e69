"""Whether the data, or only the prior, hold each parameter up."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from reinforced_soil import Array, Input

from ..display import Scale, listing, share
from ..errors import Notice
from ..inference.fit import RIDGE, PointFit
from ..inference.profile import profile_interval
from ..likelihood.priors import Priors
from ..study.types import Draws, Parameter, Study
from .forecast import describe, used_parameters

RULE = (
    "A parameter is identified if its profile-likelihood interval is closed on both sides and its 90 % interval is "
    "at most half as wide as the prior's; weakly, if closed and at most 85 % as wide, or open and at most a quarter "
    "as wide; otherwise not. On a ridge it is at best weakly identified, and only if at most half as wide."
)
_IDENTIFIED, _WEAK, _WEAK_IF_OPEN = 0.5, 0.85, 0.25
_PRIOR_DRAWS = 4000


@dataclass(frozen=True)
class Verdict:
    identified: str
    reason: str
    width_ratio: float
    profile: tuple[float | None, float | None] | None


@dataclass(frozen=True)
class Combination:
    """A ratio or product that the data fix when they do not fix its parts."""

    name: str
    parts: tuple[str, str]
    unit: str
    q05: float
    q50: float
    q95: float


def identify(study: Study, fit: PointFit, draws: Draws) -> tuple[dict[str, Verdict], list[Combination], list[Notice]]:
    priors = fit.objective.posterior.priors
    low, high = priors.normal_to_scaled(np.outer([-1.6449, 1.6449], np.ones(len(priors.names))))
    ratios = _width(priors.scaled(draws)) / (high - low)
    used = {
        each.name for test in study.fitted for each in used_parameters(test, [o.output.name for o in test.observed])
    }
    physical = [each for each in study.parameters if each.physical]
    profiles = {
        each.name: profile_interval(fit, priors.names.index(each.name)) if each.name in used else (None, None)
        for each in physical
    }
    loose = [
        each
        for each in physical
        if each.name in used and (None in profiles[each.name] or ratios[priors.names.index(each.name)] > _IDENTIFIED)
    ]
    on_ridge = [each for each in physical if each.name in used and fit.on_ridge[priors.names.index(each.name)]]
    fixed = _combinations(list(dict.fromkeys([*loose, *on_ridge])), draws)

    verdicts, warnings = {}, []
    for parameter, ratio in zip(study.parameters, ratios.tolist(), strict=False):
        profile = profiles.get(parameter.name)
        if profile and None in profile:
            word = "weakly" if ratio <= _WEAK_IF_OPEN else "no"
        elif parameter in on_ridge:
            word = "weakly" if ratio <= _IDENTIFIED else "no"
        else:
            word = "yes" if ratio <= _IDENTIFIED else "weakly" if ratio <= _WEAK else "no"
        reason = _reason(parameter, word, ratio, profile, parameter.name in used, parameter in on_ridge, fixed, draws)
        verdicts[parameter.name] = Verdict(word, reason, ratio, profile)
        if parameter.physical and word == "no":
            warnings.append(Notice("not_identified", f"{parameter.name} is not identified. {reason}"))
        warnings += _against_prior(parameter, draws)
    for each in fixed:
        if all(None in profiles[name] or fit.table.loc[name, "fit_status"] == RIDGE for name in each.parts):
            warnings.append(
                Notice(
                    "not_separable", f"{listing(list(each.parts))} are not separable: the data fix only {each.name}."
                )
            )
    return verdicts, fixed, warnings


def _width(values: Array) -> Array:
    return np.subtract(*np.quantile(values, [0.95, 0.05], axis=0))


def _combinations(parameters: list[Parameter], draws: Draws) -> list[Combination]:
    """Pairs whose ratio or product is under half as uncertain as either part, and as it was before the data."""
    positive = [each for each in parameters if each.prior.low >= 0]
    before = Priors(positive).draw(_PRIOR_DRAWS, np.random.default_rng(0)).values
    found = []
    for pair in combinations(positive, 2):
        lower, upper = sorted(pair, key=lambda each: each.prior.middle)
        for sign, mark in ((-1, "/"), (1, "×")):
            now, prior = (np.log(each[upper.name]) + sign * np.log(each[lower.name]) for each in (draws.values, before))
            if _width(now) < 0.5 * min(_width(prior), *(_width(np.log(draws.values[each.name])) for each in pair)):
                units = upper.quantity.unit, lower.quantity.unit
                unit = "-" if sign < 0 and units[0] == units[1] else f" {mark} ".join(units)
                ends = np.exp(np.quantile(now, [0.05, 0.5, 0.95])).tolist()
                found.append(Combination(f"{upper.name} {mark} {lower.name}", (lower.name, upper.name), unit, *ends))
    return found


def _reason(
    parameter: Parameter, word: str, ratio: float, profile: tuple[float | None, float | None] | None, used: bool,
    on_ridge: bool, fixed: list[Combination], draws: Draws,
) -> str:  # fmt: skip
    quantity, summary = parameter.quantity, describe(draws.values[parameter.name])
    partners = [each for each in fixed if parameter.name in each.parts]
    if profile and not used:
        reason = "No fitted test depends on it, so this is its prior."
    elif profile and profile.count(None) == 2:
        reason = (
            f"The data fix only {partners[0].name}, not its parts."
            if partners
            else "The data allow any value that its prior does."
        )
    elif profile and None in profile:
        scale = Scale.of(quantity.unit, summary["q50"], summary["sd"], quantity.percent)
        reason = f"It is {scale.span(*profile)}; the data say no more."
    elif on_ridge:
        return (
            "The data fix it only together with other parameters, so it rests on their priors until they are measured."
        )
    elif ratio < 0.995:
        reason = f"The data narrow it to {share(ratio)} of its prior's width."
    else:
        reason = "The data do not narrow its prior."
    if word != "yes" and isinstance(quantity, Input) and quantity.learn_from:
        reason += f" To mend this, add {quantity.learn_from}."
    return reason


def _against_prior(parameter: Parameter, draws: Draws) -> list[Notice]:
    priors = Priors([parameter])
    middle = float(np.median(priors.scaled_to_normal(priors.scaled(draws))))
    if not parameter.physical or abs(middle) < (1.75 if parameter.prior.flat else 2.5):
        return []
    side, where = "upper" if middle > 0 else "lower", "end" if parameter.prior.flat else "tail"
    message = (
        f"The data push {parameter.name} to the {side} {where} of its prior. Either the prior or the model is wrong."
    )
    return [Notice("against_prior", message)]
