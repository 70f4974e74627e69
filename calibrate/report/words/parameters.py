"""What the data tell of each parameter, and the warnings about that."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from reinforced_soil import Input

from ...analysis.findings import Findings, ParameterFindings
from ...analysis.marginal import Marginal
from ...common.display import Scale, listing, share
from ...common.errors import Notice
from ...likelihood.posterior import Posterior
from ...results.summary import ParameterSummary

IDENTIFICATION_RULE = (
    'A parameter is identified ("yes") if the data bound its profile interval on both sides, and its 90 % interval is '
    "at most half as wide as the prior's. It is weakly identified if it is bounded and at most 85 % as wide, or "
    "unbounded and at most a quarter as wide. One that the data fix only in combination with others is at best weakly "
    "identified, and only if at most half as wide. It is also at best weakly identified if the model misfits a test "
    "that depends on it, or misses that test by over 20 %."
)
_NO_NARROWER = 0.995


def fit_method(posterior: Posterior, with_priors: bool) -> str:
    """Return a sentence that says how the priors were used in the point fit."""
    if with_priors:
        return "The fit weighs the priors (the assumed ranges) with the readings, so it gives the most probable values."
    opening = "The fit uses the readings alone, and the priors (the assumed ranges) only bound its search"
    if all(each.physical for each in posterior.priors.parameters):
        return f"{opening}."
    return f"{opening}. The sizes of the errors do use their priors, since a few readings cannot fix them."


def identification_reason(found: ParameterFindings, marginal: Marginal, findings: Findings) -> str:
    """Return the explanation of why a parameter is or is not identified."""
    reason, misfitting = _what_the_data_say(found, marginal, findings), found.identifiability.misfitting_tests
    if misfitting:
        reason += f" The model fits {listing(list(misfitting))} poorly, so this value may only make up for that."
    return reason


def _what_the_data_say(found: ParameterFindings, marginal: Marginal, findings: Findings) -> str:
    identifiability, quantity = found.identifiability, found.parameter.quantity
    partners = [each for each in findings.combinations if found.parameter.name in each.parts]
    if identifiability.unused:
        reason = "No fitted test depends on it, so this is its prior."
    elif identifiability.open_sides == 2 and partners:
        reason = f"The data fix only {partners[0].name}, not its parts."
    elif identifiability.open_sides == 2:
        reason = "The data allow any value that its prior does."
    elif identifiability.profile and identifiability.open_sides == 1:
        scale = Scale.of(quantity.unit, marginal.q50, marginal.sd, quantity.percent)
        reason = f"It is {scale.span(*identifiability.profile)}; the data say no more."
    elif identifiability.on_ridge:
        return (
            "The data fix it only together with other parameters, so it rests on their priors until they are measured."
        )
    elif identifiability.width_ratio < _NO_NARROWER:
        reason = f"The data narrow it to {share(identifiability.width_ratio)} of its prior's width."
    else:
        reason = "The data do not narrow its prior."
    lacks_data = replace(identifiability, misfitting_tests=()).verdict != "yes"
    peaked = [each for each in findings.envelopes if not all(one.still_rising for one in each.specimens)]
    has_peaks = found.parameter.name in [f"{each.material}.{each.angle}" for each in peaked] + [
        f"{each.material}.{each.intercept}" for each in peaked if len(each.specimens) > 2
    ]
    if lacks_data and not has_peaks and isinstance(quantity, Input) and quantity.learn_from:
        reason += f" It is best measured by {quantity.learn_from}."
    return reason


def parameter_warnings(findings: Findings, summaries: Mapping[str, ParameterSummary]) -> Iterator[Notice]:
    """Yield warnings for parameters that are unidentified, inseparable or in conflict with their priors."""
    for name, found in findings.parameters.items():
        if found.parameter.physical and found.identifiability.verdict == "no":
            yield Notice("not_identified", f"{name} is not fixed by the tests. {summaries[name].reason}")
        if found.against_prior:
            side = "upper" if found.against_prior.upper else "lower"
            yield Notice(
                "against_prior",
                f"The tests push {name} to the {side} end of its assumed range. That range or the model is wrong.",
            )
    for combination in findings.combinations:
        parts = [findings.parameters[name].identifiability for name in combination.parts]
        if all(each.open_sides or each.on_ridge for each in parts):
            names = listing(list(combination.parts))
            yield Notice("not_separable", f"The tests fix only {combination.name}, and not {names} separately.")
