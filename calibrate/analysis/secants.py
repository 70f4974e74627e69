"""A hardening soil's equivalent elastic constants: its secant G_m and nu_m, in the tests and in the field."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reinforced_soil import Array, MissingInput
from reinforced_soil.core.registry import built_in_models

from ..likelihood.forward import forward
from ..likelihood.priors import with_prior_draws
from ..study.assumed import with_assumed_priors
from ..study.types import Case, Draws, Materials, Prediction, Study
from .marginal import Marginal, describe
from .streams import stream

_DRAWS, _TEST_DRAWS = 1000, 50
_POINTS = 25
_MAX_CURVES = 3


@dataclass(frozen=True)
class FieldState:
    """The stress state and secant constants of the soil at a prediction's headline row."""

    stress_ratio: Marginal
    confinement: Marginal
    G_m: Marginal
    nu_m: Marginal


@dataclass(frozen=True)
class TestedStates:
    """The range of the soil's posterior median stress state over a test's rows."""

    stress_ratio: tuple[float, float]
    confinement: tuple[float, float]


@dataclass(frozen=True)
class SecantCurve:
    """The secant constants of the soil alone in plane strain.

    The bands are the 5, 50 and 95 % points at each stress ratio.
    """

    confinement: float
    stress_ratio: list[float]
    G_m: list[list[float]]
    nu_m: list[list[float]]
    prediction: str | None
    """The prediction that this confinement is taken from."""


@dataclass(frozen=True)
class Secants:
    """One hardening soil's friction angles, stress states and secant curves."""

    phi: Marginal
    phi_triaxial: Marginal
    linked: bool
    """Whether one of the two angles follows from the other."""
    tests: dict[str, TestedStates]
    predictions: dict[str, FieldState]
    curves: list[SecantCurve]


class _SoilStates(NamedTuple):
    """A model's `soil_state`."""

    stress_ratio: Array
    confinement: Array
    G_m: Array
    nu_m: Array


def secants(study: Study, questions: Study, rows: dict[str, int], posterior: Draws, seed: int) -> dict[str, Secants]:
    """Return the secant constants of each hardening soil.

    `rows` has the headline row of each prediction in `questions`.
    """
    found = {}
    for name, properties in questions.materials.soils.items():
        if not (isinstance(behaviour := properties.get("behaviour"), str) and behaviour == "hardening"):
            continue
        tests = [each for each in study.fitted if _has_state(each, name)]
        predictions = [each for each in questions.predictions if _has_state(each, name)]
        alone = _soil_alone(name, questions.materials)
        if alone is None or not (tests or predictions):
            continue
        unknown = [each for case in (alone, *predictions) for each in case.parameters]
        draws = with_prior_draws(posterior.subset(_DRAWS), list(dict.fromkeys(unknown)), stream(seed, "secants"))
        in_tests = {each.name: states for each in tests if (states := _tested(each, draws.subset(_TEST_DRAWS)))}
        in_field = {each.name: state for each in predictions if (state := _field(each, rows[each.name], draws))}
        phi, triaxial = (describe(_inspect(alone, angle, draws)[:, 0]) for angle in ("phi", "phi_triaxial"))
        linked = not {"phi", "phi_triaxial"} <= properties.keys()
        found[name] = Secants(phi, triaxial, linked, in_tests, in_field, _curves(alone, in_tests, in_field, draws))
    return found


def _has_state(case: Case, soil: str) -> bool:
    return case.soil == soil and hasattr(case.model, "soil_state")


def _soil_alone(name: str, materials: Materials) -> Prediction | None:
    """Return a case of the unreinforced soil, or None if it lacks a property that its strength needs."""
    model = next(each for each in built_in_models().values() if each.is_soil_alone)
    inputs = materials.supply(model, name, None) | {"sigma_3": np.ones(())}
    if inputs.keys().isdisjoint(("phi", *model.inputs["phi"].follows_from)):
        return None
    case = Prediction(
        name=name, model=model, inputs=inputs, size=1, soil=name, output=model.outputs["peak_deviator_stress"]
    )
    return with_assumed_priors(case, Materials({name: dict(materials.soils[name])}))


def _inspect(case: Case, name: str, draws: Draws) -> Array:
    return np.broadcast_to(case.model.inspect(name, case.resolved(draws)), (draws.count, case.size))


def _states(case: Case, draws: Draws) -> _SoilStates | None:
    """Return the soil's states as (draws, rows), with NaN where the model has no answer.

    It is None if an input is missing, as when only a peak was measured.
    """
    try:
        answered = ~np.isnan(forward(case, ["G_secant"], draws).values["G_secant"])
    except MissingInput:
        return None
    if not answered.any(axis=0).all():
        return None
    state = case.model.inspect("soil_state", case.resolved(draws))
    return _SoilStates(*(np.where(answered, each, np.nan) for each in state))


def _tested(test: Case, draws: Draws) -> TestedStates | None:
    states = _states(test, draws)
    if states is None:
        return None
    ratio, confinement = np.nanmedian(states.stress_ratio, axis=0), np.nanmedian(states.confinement, axis=0)
    return TestedStates((float(ratio.min()), float(ratio.max())), (float(confinement.min()), float(confinement.max())))


def _field(prediction: Prediction, row: int, draws: Draws) -> FieldState | None:
    states = _states(prediction.at_rows(np.array([row])), draws)
    return None if states is None else FieldState(*(describe(each[:, 0]) for each in states))


def _curves(
    alone: Case, tests: dict[str, TestedStates], field: dict[str, FieldState], draws: Draws
) -> list[SecantCurve]:
    """Return a curve at the confinement of each prediction, or else at the middle of the tested range."""
    confinements: dict[str | None, float] = {name: each.confinement.q50 or 0 for name, each in field.items()}
    if not confinements and tests:
        ends = [end for each in tests.values() for end in each.confinement]
        confinements[None] = float(np.sqrt(min(ends) * max(ends)))
    try:
        return [_curve(alone, stress, name, draws) for name, stress in list(confinements.items())[:_MAX_CURVES]]
    except MissingInput:
        return []


def _curve(alone: Case, confinement: float, prediction: str | None, draws: Draws) -> SecantCurve:
    """Return the curve at one confinement. It ends where 5 % of the draws have reached their peak."""
    inputs = alone.resolved(draws) | {"sigma_3": np.asarray(confinement)}
    curve = alone.model.inspect("curve", inputs)
    deviators = np.linspace(0, np.quantile(curve.peak, 0.05), _POINTS)
    inputs["axial_strain"] = curve.axial_strain(np.minimum(deviators, curve.peak))
    outcome = alone.model.attempt(["G_secant", "nu_secant"], inputs)
    bands = []
    for name in outcome.values:
        values = np.broadcast_to(outcome.answers(name), (draws.count, _POINTS))
        bands.append(np.nanquantile(values, [0.05, 0.5, 0.95], axis=0).tolist())
    return SecantCurve(confinement, (1 + deviators / confinement).tolist(), bands[0], bands[1], prediction)
