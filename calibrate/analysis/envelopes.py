"""The posterior's strength envelope of each soil and interface, beside the classical one."""

from dataclasses import dataclass, replace

import numpy as np

from reinforced_soil import Array
from reinforced_soil.core.envelope import Envelope

from ..likelihood.forward import forward
from ..likelihood.posterior import Posterior
from ..likelihood.priors import with_prior_draws
from ..study.assumed import default_priors
from ..study.inputs import used_inputs
from ..study.model_error import Evidence
from ..study.model_error.new_cases import shaped_prediction
from ..study.peaks import Specimen, secant_angle, specimens_of, strength_readings
from ..study.types import Draws, Prediction, ReportedStrength, Study, Test
from .classical import Line, least_squares
from .forecast import Forecast
from .marginal import Marginal, describe
from .streams import stream

_DRAWS, _POINTS = 2000, 25
_MAX_ANGLE_GAP = 2.0
_EXPECTED_FALSE_ALARMS = 0.3
"""With many specimens, some peaks lie outside a 90 % interval by chance, so a miss must then be rarer to count."""


@dataclass(frozen=True)
class AngleGap:
    """A tested stress at which the posterior's envelope is far from the least-squares line, as secant angles."""

    stress: float
    posterior: float
    least_squares: float


@dataclass(frozen=True)
class StrengthEnvelope:
    """The tests of one material that measure one friction angle."""

    material: str
    form: str
    angle: str
    intercept: str
    """With `angle`, the names of the inputs."""
    specimens: list[Specimen]
    least_squares: Line | None
    through_origin: Line | None
    reported: list[ReportedStrength]
    posterior: dict[str, Marginal]
    """The angle and the intercept, followed by any angles that are linked to that one."""
    stresses: list[float]
    band: list[list[float]]
    """The 5, 50 and 95 % points of the model's peak at each of the `stresses`, from the parameters alone."""
    gap: AngleGap | None
    missed: list[int]
    """The places in `specimens` of those whose peak is significantly outside its prediction."""


def envelopes(study: Study, posterior: Draws, seed: int) -> list[StrengthEnvelope]:
    """Return an envelope for each material and kind of friction angle that fitted tests give peaks for."""
    groups: dict[tuple[str, str], list[Test]] = {}
    for test in study.fitted:
        envelope = test.model.envelope
        if envelope and _has_a_peak(test, envelope) and any(specimens_of(test, envelope)):
            groups.setdefault((_material(test, envelope), envelope.angle), []).append(test)
    if not groups:
        return []
    rng = stream(seed, "envelopes")
    draws = Posterior.of(study).with_weights(posterior.subset(_DRAWS), rng)
    return [_envelope(material, tests, study, draws, posterior, rng) for (material, _), tests in groups.items()]


def _declared(test: Test) -> Envelope:
    assert test.model.envelope
    return test.model.envelope


def _material(test: Test, envelope: Envelope) -> str:
    is_interface = test.model.inputs[envelope.angle].material == "interface"
    return ".".join(filter(None, [test.soil, test.reinforcement if is_interface else None])) or test.name


def _has_a_peak(test: Test, envelope: Envelope) -> bool:
    """Return whether the model has a strength, which an elastic soil may lack, and the same one in every row."""
    if envelope.stress not in test.inputs:
        return False
    sources = (envelope.angle, *test.model.inputs[envelope.angle].follows_from)
    if test.inputs.keys().isdisjoint(sources):
        return False
    return used_inputs(test.model, [envelope.peak], test.inputs) & test.varying.keys() <= {
        envelope.stress,
        envelope.along,
    }


def _peak_at(test: Test, stresses: Array) -> Prediction:
    """Return the question of what peak another specimen of this test would reach at each stress."""
    envelope = _declared(test)
    inputs = {name: each for name, each in test.inputs.items() if name not in test.varying and name != envelope.along}
    return Prediction(
        name=f"peak of {test.name}",
        model=test.model,
        inputs=inputs | {envelope.stress: stresses},
        size=len(stresses),
        soil=test.soil,
        reinforcement=test.reinforcement,
        scatter=test.scatter,
        model_error=test.model_error,
        output=test.model.outputs[envelope.peak],
    )


def _envelope(
    material: str, tests: list[Test], study: Study, draws: Draws, posterior: Draws, rng: np.random.Generator
) -> StrengthEnvelope:
    """Return the envelope of these tests. `draws` are some of the `posterior`, with their model errors' weights."""
    envelope, specimens, tails = _declared(tests[0]), [], []
    for test in tests:
        own = list(specimens_of(test, _declared(test)))
        for specimen, peaks in zip(own, _new_peaks(test, own, study, draws, rng).T, strict=True):
            low, high = np.nanquantile(peaks, [0.05, 0.95])
            specimens.append(replace(specimen, predicted=(float(low), float(high))))
            tails.append(_tail_probability(specimen, peaks[~np.isnan(peaks)]))
    level = min(0.1, _EXPECTED_FALSE_ALARMS / len(specimens))
    greatest = max(each.stress for each in specimens)
    stresses = 1.15 * greatest * np.linspace(0.02, 1, _POINTS) ** 2
    band = _band(tests[0], stresses, draws)
    has_answer = ~np.isnan(band).any(axis=0)
    line = least_squares(specimens, envelope.form)
    return StrengthEnvelope(
        material=material,
        form=envelope.form,
        angle=envelope.angle,
        intercept=envelope.intercept,
        specimens=specimens,
        least_squares=line,
        through_origin=least_squares(specimens, envelope.form, through_origin=True),
        reported=list(dict.fromkeys(each for test in tests for each in test.reported)),
        posterior=_strength_parameters(tests[0], study, posterior, rng),
        stresses=stresses[has_answer].tolist(),
        band=band[:, has_answer].tolist(),
        gap=_gap(tests[0], specimens, line or least_squares(specimens, envelope.form, through_origin=True), draws),
        missed=[place for place, tail in enumerate(tails) if tail < level],
    )


def _new_peaks(test: Test, specimens: list[Specimen], study: Study, draws: Draws, rng: np.random.Generator) -> Array:
    """Return the peaks that new specimens would show, with every error, as (draws, specimens)."""
    envelope, stresses = _declared(test), np.array([each.stress for each in specimens])
    distinct, places = np.unique(stresses, return_inverse=True)
    question = shaped_prediction(_peak_at(test, distinct), Evidence(study))
    peaks = Forecast.of(question, draws, rng).values[:, places]
    observed = strength_readings(test, envelope)
    assert observed
    size = observed.take(np.array([observed.middle.argmax()])).noise.size
    if observed.output.name == envelope.ratio:
        return peaks + stresses * size.at(1 + peaks / stresses, draws) * rng.standard_normal(peaks.shape)
    return peaks + size.at(peaks, draws) * rng.standard_normal(peaks.shape)


def _tail_probability(specimen: Specimen, peaks: Array) -> float:
    """Return the two-sided probability of a peak as far out. A curve that still rises gives only a lower bound."""
    as_high = np.mean(peaks >= specimen.sustained)
    as_low = 1.0 if specimen.still_rising else np.mean(peaks <= specimen.peak)
    return float(2 * min(as_high, as_low))


def _band(test: Test, stresses: Array, draws: Draws) -> Array:
    question = _peak_at(test, stresses)
    (peaks,) = forward(question, question.output_names, draws).values.values()
    return np.nanquantile(peaks, [0.05, 0.5, 0.95], axis=0)


def _gap(test: Test, specimens: list[Specimen], line: Line | None, draws: Draws) -> AngleGap | None:
    """Return the widest gap between the two envelopes, at the least, mean or greatest tested stress, if it matters."""
    if line is None or any(each.still_rising for each in specimens):
        return None
    form, tested = _declared(test).form, np.array([each.stress for each in specimens])
    stresses = np.array([tested.min(), tested.mean(), tested.max()])
    stresses = stresses[stresses > 0]
    low, median, high = secant_angle(stresses, _band(test, stresses, draws), form)
    by_hand = secant_angle(stresses, line.peak(stresses, form), form)
    gaps = np.where((by_hand < low) | (by_hand > high), np.abs(median - by_hand), 0)
    if not gaps.size or gaps.max() <= _MAX_ANGLE_GAP:
        return None
    return AngleGap(*(float(each[gaps.argmax()]) for each in (stresses, median, by_hand)))


def _strength_parameters(test: Test, study: Study, draws: Draws, rng: np.random.Generator) -> dict[str, Marginal]:
    envelope, question = _declared(test), _peak_at(test, np.ones(1))
    question = replace(question, inputs={**default_priors(question, study.materials), **question.inputs})
    inputs = question.resolved(with_prior_draws(draws, question.parameters, rng))
    names = [envelope.angle, envelope.intercept, *test.model.inputs[envelope.angle].follows_from]
    return {name: describe(np.ravel(test.model.inspect(name, inputs))) for name in names}
