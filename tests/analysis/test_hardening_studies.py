"""Studies of a hardening soil: how their curves are read, and what they infer."""

import numpy as np
import pandas as pd
import pytest

import calibrate
from calibrate.analysis.forecast import Forecast
from calibrate.inference.fitting.modes import find_modes
from calibrate.likelihood.posterior import Posterior
from calibrate.study.types import Draws
from support import ROOT, apsr_study, bundled_run, codes, lognormal, sampled, uniform

SOIL = {
    "behaviour": "hardening",
    "G_0": lognormal("15 MPa", 2.5),
    "nu_0": uniform(0.1, 0.45),
    "stress_exponent": uniform(0.2, 0.9),
    "phi_triaxial": uniform("28 deg", "48 deg"),
    "phi_cv": uniform("22 deg", "36 deg"),
}
CELL = {"model": "drained_triaxial", "soil": "sand"}
SIMULATED = ROOT / "benchmarks" / "known_answers" / "triaxial_simulated.csv"


def study_of(test, soil=SOIL, **more):
    return {"format": 1, "origin": "simulated", "soils": {"sand": soil}, "tests": {"t": CELL | test}} | more


def test_the_peak_fixes_phi_though_the_curves_come_from_another_law():
    """The file is of a Duncan-Chang soil with a phi of 38 degrees, which does not dilate by Rowe's rule."""
    test = {"data": SIMULATED, "columns": {"sigma_3": "Cell pressure"}}
    posterior = Posterior.of(calibrate.check(study_of(test, SOIL | {"failure_ratio": uniform(0.6, 0.99)})))
    best = posterior.priors.at_normal(find_modes(posterior, np.random.default_rng(0))[0].point[None])
    assert best.values["sand.phi_triaxial"][0] == pytest.approx(38, abs=1)


def test_each_curve_ends_at_its_own_peak_and_starts_from_its_first_reading():
    strains = [0.01, 0.51, 1.01, 2.01, 4.01, 6.01, 8.01]
    data = pd.DataFrame(
        {
            "sigma_3 [kPa]": np.repeat([200, 100], 7),
            "axial_strain [%]": 2 * strains,
            "deviator_stress [kPa]": [8, 250, 380, 500, 600, 590, 560, 4, 130, 200, 260, 300, 310, 290],
        }
    )
    study = calibrate.check(study_of({"data": data}))
    (test,) = study.tests
    assert sorted(test.observed[0].low) == [130, 200, 250, 260, 300, 310, 380, 500, 600]
    assert test.inputs["axial_strain"] == pytest.approx(np.array([0.5, 1, 2, 4, 0.5, 1, 2, 4, 6]) / 100)
    assert test.inputs["initial_deviator"].tolist() == 4 * [8] + 5 * [4]
    assert any("off the origin" in note for note in test.notes)
    assert "readings_left_out" in {each.code for each in study.warnings}


def test_the_link_between_the_angles_is_a_parameter_only_where_it_is_used():
    peak = {"sigma_3": "100 kPa", "observed": {"peak_deviator_stress": "300 kPa"}}

    def names(soil):
        return {each.name for each in calibrate.load_study(study_of(peak, soil)).parameters}

    link = {"sand.phi_critical", "sand.plane_strain_gain"}
    assert link <= names({"phi": uniform("30 deg", "50 deg")})
    assert not link & names({"phi_triaxial": uniform("30 deg", "50 deg")})


def test_phi_cv_above_phi_is_refused_if_stated_and_left_out_if_uncertain():
    known = {"behaviour": "hardening", "G_0": "15 MPa", "nu_0": 0.3, "phi_triaxial": "32 deg"}
    test = {"sigma_3": "100 kPa", "axial_strain": 0.01, "observed": {"deviator_stress": "150 kPa"}}
    test["noise"] = {"deviator_stress": {"cov": 0.2}}
    with pytest.raises(calibrate.InputError, match="phi_cv is above"):
        calibrate.check(study_of(test, known | {"phi_cv": "33 deg"}))
    _, sample, _ = sampled(study_of(test, known | {"phi_cv": uniform("28 deg", "36 deg")}), ess=400)
    assert np.quantile(sample.draws.values["sand.phi_cv"], [0.5, 1]) == pytest.approx([30, 32], abs=0.2)


@pytest.mark.parametrize(("length", "finite_elements"), [(0.3, 3.04), (0.5, 1.91)])
def test_a_short_sheet_is_flagged_and_its_interval_holds_the_finite_elements(length, finite_elements):
    """The greatest ratios of bonded finite elements to shear lag, at these lengths over the soil's height."""
    cell = {"model": "compression", "soil": "sand", "reinforcement": "steel", "soil_height": "0.57 m"}
    cell |= {"sigma_3": "31 kPa", "stress_ratio": 4}
    long = cell | {"length": "6 m", "observed": {"force_per_width": "30 kN/m"}}
    short = cell | {"length": f"{0.57 * length} m", "output": "force_per_width"}
    written = apsr_study({"t": long}, soil={"G_m": "1 MPa", "nu_m": 0.45}, delta="89 deg", predictions={"p": short})
    (prediction,) = calibrate.load_study(written).predictions
    forecast = Forecast.of(prediction, Draws({}, 4000), np.random.default_rng(0))
    assert np.quantile(forecast.values / forecast.model_values, 0.95) > finite_elements
    assert any(
        limit.code == "short_sheet" and where for limit, where in prediction.model.flags(prediction.inputs).items()
    )


def test_the_sand_study_passes_its_checks_and_leaves_the_steel_open():
    run = bundled_run("sand")
    assert all(run.summary["tests"][name]["score"]["agrees"] for name in ("at_100_kPa", "at_300_kPa"))
    left_open = [each["prediction"] for each in run.summary["warnings"] if "APSR cell" in each["message"]]
    assert left_open == ["steel"] and "misfit" not in codes(run)
    # The three fitted specimens' peaks give 39.5, 36.8 and 37.3 degrees.
    assert run.parameters.loc["sand.phi_triaxial", "q50"] == pytest.approx(37.9, abs=1)
    field = run.summary["secants"]["sand"]["predictions"]
    assert field["geogrid"]["G_m"]["q95"] < field["steel"]["G_m"]["q05"] < run.parameters.loc["sand.G_0", "q05"]
    assert "figures/secant-sand-nu_m.png" in run.files


def test_init_drafts_a_hardening_study_from_a_laboratorys_export(tmp_path):
    study = calibrate.check(calibrate.init("drained_triaxial", SIMULATED, out=tmp_path / "draft.toml").path)
    assert study.tests[0].output_names == ["deviator_stress", "volumetric_strain"]
    assert {"sand.G_0", "sand.stress_exponent", "sand.phi_triaxial"} <= {each.name for each in study.parameters}
