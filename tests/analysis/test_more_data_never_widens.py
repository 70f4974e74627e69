"""For every built-in model: a reading that agrees with it widens nothing, and order changes nothing.

The readings are the model's own values. Two quantiles of one prediction are compared by importance weights on the same
prior draws, so that sampling error cannot pass for a change.
"""

import numpy as np
import pytest

import calibrate
from calibrate.analysis.forecast import Forecast
from calibrate.likelihood.posterior import Posterior
from reinforced_soil import evaluate, get_model, models
from reinforced_soil.core.registry import is_built_in
from support import lognormal, uniform

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SOIL = {"G_m": 6000, "nu_m": 0.35, "phi": 45}
STEEL = {"E_f": 2e8, "nu_f": 0.2, "thickness": 2.54e-4}
BLOCK = SOIL | STEEL | {"length": 0.1, "soil_height": 0.15, "soil_width": 0.25, "sigma_h": 30}
HARDENING = {"behaviour": "hardening", "G_0": 15000, "nu_0": 0.3, "stress_exponent": 0.5, "phi": 42, "phi_cv": 31}
HARDENING |= {"phi_critical": 31, "plane_strain_gain": 1.5, "axial_strain": 0.01}

# The inputs, the uncertain one, the output, and the input that varies: at two tests, and last at the prediction.
CASES = {
    "plane_strain": (SOIL | {"stress_ratio": 3}, "G_m", "axial_strain", "sigma_3", [30, 60, 200]),
    "tension": ({"stiffness": 1000}, "stiffness", "strain", "pull_force_per_width", [5, 10, 30]),
    "interface_shear": ({"delta": 25}, "delta", "shear_stress", "normal_stress", [100, 25, 200]),
    "compression": (
        SOIL | STEEL | {"soil_height": 0.57, "sigma_3": 31, "stress_ratio": 5},
        "nu_m", "force_per_width", "length", [0.36, 0.72, 6],
    ),
    "pullout": (
        SOIL | STEEL | {"delta": 22, "soil_height": 0.57, "sigma_1": 50, "sigma_3": 21},
        "delta", "peak_force_per_width", "length", [0.3, 0.5, 2],
    ),
    "inclined": (BLOCK | {"sigma_v": 120}, "G_m", "stress", "angle", [0, 20, 10]),
    "unit_cell": (BLOCK | {"E_f": 1e5}, "phi", "peak_stress_ratio", "angle", [0, 20, 90]),
    "shear_box": (BLOCK | {"nu_m": 0.49, "sigma_v": 30, "tau": 20}, "G_m", "extra_shear_ratio", "angle", [30, 60, 45]),
    "wall": (SOIL | STEEL | {"spacing": 0.6, "unit_weight": 19}, "nu_m", "force_per_width", "depth", [1, 3, 6]),
    "triaxial": (
        SOIL | {"diameter": 0.1, "restraint": 0.5, "sigma_3": 50, "sigma_1": 150},
        "G_m", "axial_strain", "spacing", [0.1, 0.05, 0.03],
    ),
    "buckling": (
        SOIL | STEEL | {"thickness": 0.005, "width": 0.075, "length": 3},
        "G_m", "buckling_force", "soil_height", [0.3, 0.6, 1],
    ),
    "foundation": (
        {"footing_radius": 0.5, "layers.1.G_m": 6000, "layers.1.nu_m": 0.3},
        "layers.1.G_m", "settlement", "pressure", [50, 100, 300],
    ),
    "drained_triaxial": (HARDENING, "G_0", "deviator_stress", "sigma_3", [50, 100, 300]),
    "drained_plane_strain": (HARDENING, "G_0", "deviator_stress", "sigma_3", [50, 100, 300]),
    "anchorage": ({"delta": 25, "normal_stress": 30}, "delta", "peak_force_per_width", "length", [0.5, 1, 4]),
    "direct_shear": ({"phi_direct_shear": 35}, "phi_direct_shear", "shear_stress", "normal_stress", [100, 25, 200]),
    "triaxial_strength": ({"phi_triaxial": 35}, "phi_triaxial", "peak_deviator_stress", "sigma_3", [100, 25, 200]),
}  # fmt: skip
MATERIALS = {"soil": "soil", "reinforcement": "sheet"}


def written(model, name, value):
    unit = "-" if isinstance(value, str) else get_model(model).numeric(name).unit
    return value if unit == "-" else f"{value} {unit}"


def study_of(model, tested, errors):
    """`tested` has the places of the varying input for each test, by the test's name."""
    inputs, uncertain, output, varying, places = CASES[model]
    declared = get_model(model)
    tables = {"soil": {}, "reinforcement": {}, "interface": {}, None: {"model": model} | MATERIALS}
    if declared.parts:
        tables[None] = {"model": model, "layers": [{"soil": "soil"}]}
    for name, value in inputs.items():
        tables[declared.declaration(name).material][name.rpartition(".")[2]] = written(model, name, value)
    middle = inputs[uncertain]
    prior = lognormal(written(model, uncertain, middle), 1.5)
    if uncertain.startswith(("delta", "phi", "nu_m")):
        prior = uniform(*(written(model, uncertain, share * middle) for share in (0.8, 1.2)))
    tables[declared.numeric(uncertain).material][uncertain.rpartition(".")[2]] = prior

    tests, unit = {}, declared.outputs[output].unit
    for name, rows in tested.items():
        at = [places[row] for row in rows]
        values = evaluate(model, output, **inputs, **{varying: np.array(at, dtype=float)})[output]
        readings = [each if unit == "-" else f"{each} {unit}" for each in values.tolist()]
        tests[name] = tables[None] | {varying: [written(model, varying, each) for each in at]}
        tests[name] |= {"observed": {output: readings}} | (
            {} if errors == "default" else {"noise": {output: {"cov": 0.05}}}
        )
    return {
        "format": 1,
        "soils": {"soil": tables["soil"]},
        "reinforcements": {"sheet": tables["reinforcement"]},
        "interfaces": {"soil": {"sheet": tables["interface"]}},
        "tests": tests,
        "predictions": {"p": tables[None] | {varying: written(model, varying, places[-1]), "output": output}},
    } | ({"model_error": "inferred"} if errors == "inferred" else {})


def interval(written_study):
    study, rng = calibrate.load_study(written_study), np.random.default_rng(0)
    posterior = Posterior.of(study)
    draws = posterior.priors.draw(40_000, rng)
    log_weights = posterior.log_likelihood(draws)
    weights = np.exp(log_weights - log_weights.max())
    values = Forecast.of(study.predictions[0], posterior.with_weights(draws, rng), rng).values[:, 0]
    answered = ~np.isnan(values)
    return np.quantile(values[answered], [0.05, 0.95], weights=weights[answered], method="inverted_cdf")


def test_every_built_in_model_has_a_case_and_declares_all_of_its_prior():
    built_in = {name: model for name, model in models().items() if is_built_in(model)}
    assert built_in.keys() == CASES.keys()
    for name, model in built_in.items():
        assert "assumption" in model.error_prior.source, name
        own = [each.error for each in model.outputs.values() if not (each.exact or each.multiple_of)]
        along = {key for each in own if not each.shared_with for key in each.along or model.coordinates}
        assert all(model.error_prior.trends[key].checked for key in along & model.coordinates.keys()), name


@pytest.mark.parametrize("errors", ["default", "inferred", "stated noise"])
@pytest.mark.parametrize("model", CASES)
def test_a_reading_that_agrees_never_widens_a_prediction(model, errors):
    widths = [np.ptp(interval(study_of(model, tested, errors))) for tested in ({}, {"a": [0]}, {"a": [0], "b": [1]})]
    assert widths[1] < 1.05 * widths[0] and widths[2] < 1.05 * widths[1]


@pytest.mark.parametrize("model", CASES)
def test_the_order_of_tests_and_rows_changes_nothing(model):
    """The likelihoods agree at every draw, and so do the prediction's mean and variance before any weight is drawn."""
    found = []
    for tested in ({"a": [0, 1], "b": [1]}, {"b": [1], "a": [1, 0]}):
        study = calibrate.load_study(study_of(model, tested, "inferred"))
        posterior = Posterior(sorted(study.parameters, key=lambda each: each.name), study.fitted)
        draws = posterior.priors.draw(20, np.random.default_rng(0))
        most_probable = posterior.with_weights(draws, None).values
        shapes = study.predictions[0].shapes
        matrices = {**shapes.smooth, **shapes.sloping}
        corrections = sum(most_probable[name] @ matrices[name][0] for name in matrices if name in most_probable)
        variance = sum(np.sum(each**2) for each in matrices.values())
        found.append([*posterior.log_likelihood(draws), *corrections, variance])
    assert found[0] == pytest.approx(found[1], rel=1e-4, abs=1e-5)
