"""The classical envelope and the characteristic values, against formulas worked out here. Data are simulated."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import calibrate
import reinforced_soil as rs
from calibrate.analysis.classical import least_squares
from calibrate.study.peaks import specimens_of
from support import bundled_run, lognormal, page_text, uniform

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ANGLE = uniform("10 deg", "60 deg")
RESULTS = [33.0, 35.5, 34.0, 37.0, 36.0, 34.5]


def kpa(values):
    return [f"{each} kPa" for each in values]


def box_study(stresses, peaks, soil, **keys):
    test = {"model": "direct_shear", "soil": "s", "normal_stress": kpa(stresses)}
    return {
        "format": 1,
        "soils": {"s": soil},
        "tests": {"box": test | {"observed": {"shear_stress": kpa(peaks)}} | keys},
    }


def codes(run):
    return {each["code"] for each in run.summary["warnings"]}


@pytest.mark.parametrize("is_known", [False, True], ids=["V unknown", "V known"])
def test_characteristic_values_are_those_of_the_eurocode(is_known):
    tangents, n = np.tan(np.radians(RESULTS)), len(RESULTS)
    deviation = tangents.std(ddof=1)
    sd = f"{100 * deviation} kPa" if is_known else {"prior": "loguniform", "low": "0.1 kPa", "high": "100 kPa"}
    errors = {"noise": {"shear_stress": {"sd": sd}}, "model_error": "none", "scatter": "none"}
    run = calibrate.run(box_study([100] * n, 100 * tangents, {"phi_direct_shear": ANGLE}, **errors))
    found = run.summary["parameters"]["s.phi_direct_shear"]
    t = 1.645 if is_known else stats.t.ppf(0.95, n - 1)
    for key, factor in (("characteristic_mean", 1 / n), ("characteristic_local", 1 + 1 / n)):
        expected = np.degrees(np.arctan(tangents.mean() - t * np.sqrt(factor) * deviation))
        assert found[key] == pytest.approx(expected, abs=0.3)


def test_a_triaxial_scatter_is_carried_to_the_angle():
    """A stated scatter of 10 % in q is known V, so the local value is the angle of the 5 % point of q."""
    test = {"model": "triaxial_strength", "soil": "s", "sigma_3": "100 kPa", "model_error": "none", "scatter": 0.1}
    test |= {"observed": {"peak_deviator_stress": "300 kPa"}, "noise": {"peak_deviator_stress": {"cov": 0.001}}}
    run = calibrate.run({"format": 1, "soils": {"s": {"phi_triaxial": ANGLE}}, "tests": {"cell": test}})
    deviator = 300 * np.exp(-1.645 * 0.1 * np.sqrt(2))
    expected = np.degrees(np.arcsin(deviator / (deviator + 200)))
    assert run.summary["parameters"]["s.phi_triaxial"]["characteristic_local"] == pytest.approx(expected, abs=0.3)


def test_the_bundled_shear_boxes_show_the_least_squares_line():
    run = bundled_run("shear-boxes")
    (envelope,) = run.summary["envelopes"]
    line = stats.linregress(*zip(*((each["stress"], each["peak"]) for each in envelope["specimens"]), strict=True))
    assert len(envelope["specimens"]) == 9
    assert envelope["least_squares"] == pytest.approx(
        {"cohesion": line.intercept, "angle": np.degrees(np.arctan(line.slope))}
    )
    assert "Open Government Licence" in page_text(run) and "Characteristic values" in page_text(run)


def test_curves_give_their_peak_modulus_and_dilation():
    """Straight up to 2 % and then level, with c' = 10 kPa, 36 degrees, and a rate of dilation of 0.5."""
    sine, strain, tables = np.sin(np.radians(36)), np.arange(1, 21) * 0.004, []
    peaks = {each: 2 * (each * sine + 10 * np.cos(np.radians(36))) / (1 - sine) for each in (50, 100, 200)}
    for stress, peak in peaks.items():
        columns = {"specimen": f"at {stress}", "sigma_3 [kPa]": stress, "axial_strain [-]": strain}
        columns |= {
            "deviator_stress [kPa]": peak * np.minimum(strain / 0.02, 1),
            "volumetric_strain [-]": -0.5 * strain,
        }
        tables.append(pd.DataFrame(columns))
    soil = {"G_m": "5 MPa", "nu_m": 0.3, "phi_triaxial": ANGLE}
    test = {"model": "drained_triaxial", "soil": "s", "data": pd.concat(tables)}
    (test,) = calibrate.load_study({"format": 1, "soils": {"s": soil}, "tests": {"cell": test}}).tests
    specimens = list(specimens_of(test, test.model.envelope))
    assert [each.E50 for each in specimens] == pytest.approx([peak / 0.02 for peak in peaks.values()])
    assert [each.dilation_angle for each in specimens] == pytest.approx([np.degrees(np.arcsin(0.2))] * 3)
    assert vars(least_squares(specimens, "circles")) == pytest.approx({"cohesion": 10, "angle": 36})
    assert not any(each.still_rising for each in specimens)


@pytest.mark.parametrize(("low", "expected"), [("10 deg", set()), ("39 deg", {"envelope_disagrees", "peak_missed"})])
def test_a_posterior_that_leaves_the_peaks_is_warned_of(low, expected):
    noise = {"shear_stress": {"cov": 0.03}}
    study = box_study(
        [50, 100, 200], [35.5, 69, 141], {"phi_direct_shear": uniform(low, "60 deg")}, noise=noise, scatter="none"
    )
    assert codes(calibrate.run(study, ess=200)) & {"envelope_disagrees", "peak_missed"} == expected


def test_the_strength_laws_have_their_closed_forms():
    # At 30 degrees the passive coefficient is 3.
    triaxial = rs.TriaxialStrength(phi_triaxial=30, cohesion=10, sigma_3=100)
    assert triaxial.peak_deviator_stress == pytest.approx(200 + 20 * np.sqrt(3))
    box = rs.DirectShear(phi_direct_shear=40, phi_reduction=5, normal_stress=[1, 10, 100, 1000])
    assert box.shear_stress == pytest.approx([1, 10, 100, 1000] * np.tan(np.radians([45, 45, 40, 35])))
    # Rowe's relation, at the critical state: tan(phi_ds) = sin(phi_cv).
    linked = rs.DirectShear(phi=33, shear_box_gain=1 / np.cos(np.radians(33)), normal_stress=1)
    assert linked.shear_stress == pytest.approx(np.sin(np.radians(33)))


def test_a_walls_angle_rises_only_down_to_50_kpa():
    layer = {"phi_reduction": 4, "reference_stress": 500, "depth": 2, "unit_weight": 20, "spacing": 0.5}
    assert rs.Wall(phi=26, **layer).active_force_per_width == pytest.approx(40 * 0.5 / 3)


def test_a_model_that_ignores_cohesion_says_so():
    soil = {"phi": "35 deg", "cohesion": "5 kPa"}
    wall = {"model": "wall", "depth": "2 m", "unit_weight": "20 kN/m3", "spacing": "0.5 m"}
    box = {"model": "direct_shear", "normal_stress": "50 kPa", "output": "shear_stress"}
    questions = {"wall": wall | {"output": "active_force_per_width"}, "box": box}
    questions = {name: each | {"soil": "s"} for name, each in questions.items()}
    study = calibrate.load_study({"format": 1, "soils": {"s": soil}, "predictions": questions})
    (notice,) = [each for each in study.warnings if each.code == "strength_ignored"]
    assert "wall model ignores the soil's cohesion" in notice.message


def test_curves_that_peak_sooner_than_the_default_hyperbola_keep_their_angle():
    strain, sine, tables = np.arange(1, 16) * 0.002, np.sin(np.radians(41)), []
    for stress in (60, 120, 240):
        deviator = 2 * stress * sine / (1 - sine) * -np.expm1(-strain / 0.0055)
        columns = {"specimen": stress, "sigma_3 [kPa]": stress, "axial_strain [-]": strain}
        tables.append(pd.DataFrame(columns | {"deviator_stress [kPa]": deviator}))
    soil = {"behaviour": "hardening", "G_0": lognormal("30 MPa", 3), "nu_0": 0.3, "phi_triaxial": ANGLE}
    soil["stress_exponent"] = uniform(0.3, 0.95)
    test = {"model": "drained_triaxial", "soil": "s", "data": pd.concat(tables)}
    run = calibrate.run({"format": 1, "soils": {"s": soil}, "tests": {"cell": test}}, ess=200)
    assert run.parameters.loc["s.phi_triaxial", "q50"] == pytest.approx(41, abs=1)
    assert "failure_ratio is inferred" in page_text(run)


@pytest.mark.parametrize("errors", [{"noise": {"shear_stress": {"cov": 0.01}}}, {"scatter": 0.05}])
@pytest.mark.parametrize("count", [3, 20])
def test_each_peak_is_of_its_own_specimen_whatever_errors_are_stated(errors, count):
    stresses = np.linspace(50, 200, count)
    box = {"model": "direct_shear", "normal_stress": stresses, "observed": {"shear_stress": 0.7 * stresses}}
    angle = {"phi_direct_shear": {"prior": "uniform", "low": 20, "high": 50}}
    (test,) = calibrate.load_study({"format": 1, "tests": {"box": box | angle | errors}}).tests
    assert len(test.specimens) == count
