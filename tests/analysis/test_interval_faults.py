"""Intervals that were once too wide, too narrow or impossible. All readings here are made up."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import calibrate
from calibrate.likelihood.model_error import with_heavy_tails
from calibrate.study.loading import extend
from calibrate.study.record import recorded_study, study_record
from calibrate.study.types import Draws, ErrorBasis
from reinforced_soil import Compression, InterfaceShear
from support import (
    BOX,
    CELL,
    FIXTURES,
    analysed,
    apsr_study,
    box_study,
    box_test,
    line_study,
    line_test,
    lognormal,
    page_text,
    refusal,
    uniform,
)

Z = stats.norm.ppf(0.95)
SLIDING = BOX | {"normal_stress": "75 kPa", "output": "shear_stress"}
SHEET = CELL | {"model": "compression", "sigma_3": "31 kPa"}
LAYER = {"model": "wall", "soil": "sand", "reinforcement": "sheet", "spacing": "0.6 m", "unit_weight": "20 kN/m3"}


def log_sd(row):
    return np.log(row.q95 / row.q05) / (2 * Z)


def wall_study(tests, **more):
    question = LAYER | {"depth": "3 m", "output": "force_per_width"}
    study = box_study(tests, predictions={"load": question}, **more)
    study["soils"]["sand"] = {"G_m": "13 MPa", "nu_m": 0.3, "phi": "30 deg"}
    study["reinforcements"]["sheet"] = {"stiffness": "600 kN/m"}
    return study


def gauge(**more):
    """It reads the active load of 20 * 3 * 0.6 / 3 = 12 kN/m, almost exactly."""
    reading = {"observed": {"force_per_width": "12 kN/m"}, "noise": {"force_per_width": {"cov": 0.001}}}
    return LAYER | {"depth": "3 m"} | reading | more


@pytest.mark.parametrize("scatters", [(0.02, 0.2), (0.2, 0.02)])
def test_a_prediction_takes_the_larger_of_two_scatters_in_either_order(scatters):
    tests = {f"lot_{n}": box_test([75], [35], 0.01, scatter=each) for n, each in enumerate(scatters)}
    run = analysed(box_study(tests, "25 deg", model_error="none", predictions={"p": SLIDING}))
    assert log_sd(run.predictions.loc["p"]) == pytest.approx(np.sqrt(np.log(1.04)), rel=0.04)


def test_two_inferred_scatters_give_one_answer_in_either_order():
    def lot(spread):
        peaks = 35 * (1 + spread * stats.norm.ppf((np.arange(8) + 0.5) / 8))
        data = pd.DataFrame({"specimen": list("abcdefgh"), "normal_stress [kPa]": 75, "shear_stress [kPa]": peaks})
        return BOX | {"data": data, "noise": {"shear_stress": {"cov": 0.005}}}

    lots = [("tight", lot(0.02)), ("loose", lot(0.2))]
    runs = [
        analysed(box_study(dict(each), model_error="none", predictions={"p": SLIDING})) for each in (lots, lots[::-1])
    ]
    one, other = (log_sd(each.predictions.loc["p"]) for each in runs)
    assert one == pytest.approx(other, rel=0.05) and one > 0.15  # the loose lot's peaks have a cov of 0.18


def test_a_prediction_takes_no_scatter_from_a_test_of_what_it_does_not_read():
    data = pd.DataFrame({"specimen": ["a", "b"], "normal_stress [kPa]": [50, 100], "shear_stress [kPa]": [25, 50]})
    (load,) = calibrate.load_study(wall_study({"box": BOX | {"data": data, "scatter": 0.2}})).predictions
    assert load.scatter is None


def test_a_short_sheets_load_is_a_tension_that_friction_can_carry():
    ratios = np.linspace(1, 6, 11)
    steel = {"E_f": 207e6, "nu_f": 0.2, "thickness": 0.254e-3, "soil_height": 0.57, "sigma_3": 31}
    loads = Compression(**steel, G_m=6000, nu_m=0.35, half_length=0.36, stress_ratio=ratios).force_per_width
    assert loads[0] < 0
    test = SHEET | {"half_length": "0.36 m", "stress_ratio": ratios}
    test["observed"] = {"force_per_width": [f"{each} kN/m" for each in loads]}
    halves = np.array([0.05, 0.09, 0.18, 0.36])
    question = SHEET | {"half_length": [f"{each} m" for each in halves], "stress_ratio": 6, "output": "force_per_width"}
    rows = analysed(apsr_study({"t": test}, {"nu_m": uniform(0.1, 0.49)}, predictions={"p": question})).predictions
    friction = 2 * halves * 186 * np.tan(np.radians(22))
    assert (rows.q05 > 0).all() and (rows.q95 <= friction * (1 + 1e-9)).all()
    assert rows.q95.is_monotonic_increasing


def test_a_share_of_the_long_sheets_load_is_never_above_one():
    question = SHEET | {"length": "3 m", "stress_ratio": 6, "output": "transfer_ratio"}
    draws = analysed(apsr_study({}, predictions={"p": question})).prediction_draws("p")
    assert draws.min(axis=None) < 0.9 and draws.max(axis=None) == 1


@pytest.mark.filterwarnings("ignore:The data are simulated")
@pytest.mark.parametrize("seed", range(8))
def test_simulated_readings_have_no_trend_that_nobody_asked_for(seed):
    stresses = np.array([25, 50, 100, 200])
    study = box_study({"t": box_test(stresses, stresses, 0.02)}, model_error="inferred")
    (test,) = calibrate.simulate(study, {"sand.sheet.delta": "30 deg", "model_error.cov": 0.01}, seed=seed).tests
    assert test.observed[0].low == pytest.approx(stresses * np.tan(np.radians(30)), rel=4 * np.hypot(0.02, 0.01))


def test_the_fit_to_an_exact_line_is_its_slope():
    loads = np.linspace(0.5, 30, 60)
    test = {"model": "tension", "reinforcement": "grid", "pull_force_per_width": [f"{each} kN/m" for each in loads]}
    test |= {"observed": {"strain": loads / 500}, "noise": {"strain": {"cov": 0.02}}, "scatter": "none"}
    grid = {"stiffness": lognormal("300 kN/m", 20)}
    table = calibrate.fit({"format": 1, "reinforcements": {"grid": grid}, "tests": {"t": test}})
    assert table.loc["grid.stiffness", "fit"] == pytest.approx(500, rel=1e-5)


def test_four_peaks_on_one_line_are_four_specimens_and_give_its_angle_beside_the_least_squares_one():
    stresses = np.array([25, 50, 100, 200])
    test = box_test(stresses, stresses * np.tan(np.radians(35)), 0)
    del test["noise"]
    run = calibrate.run(box_study({"t": test}, uniform("10 deg", "60 deg")))
    row = run.parameters.loc["sand.sheet.delta"]
    assert run.summary["tests"]["t"]["specimens"] == 4 and 33.5 < row.q05 < 35 < row.q95 < 36.5
    assert "least squares: 35.0" in page_text(run) and "Characteristic values" in page_text(run)


def test_stated_noise_keeps_its_posterior_and_its_predictions_get_a_model_error():
    stresses, peaks = np.array([100, 150]), np.array([60, 80])
    study = box_study({"t": box_test(stresses, peaks, 0.03)}, predictions={"p": SLIDING | {"normal_stress": "50 kPa"}})
    default, exact = analysed(study), analysed(study | {"model_error": "none"})
    assert default.draws.equals(exact.draws)
    through_both = 60 - 50 * (80 - 60) / 50
    assert exact.predictions.q95.item() < default.predictions.q05.item() < through_both < default.predictions.q95.item()


@pytest.mark.parametrize(("setting", "sd"), [({}, 0.2), ({"calibration_error": 0.1}, 0.1)])
def test_a_gauges_calibration_limits_what_it_can_say_of_the_load(setting, sd):
    """With a wall's error of known size 0.4, one exact reading leaves the two in parallel."""
    study = wall_study({"g": gauge(**setting)}, model_error={"cov": float(np.sqrt(np.expm1(0.4**2)))})
    study["tests"]["g"].setdefault("calibration_error", sd)
    assert log_sd(analysed(study).predictions.loc["load"]) == pytest.approx(0.4 * sd / np.hypot(0.4, sd), rel=0.06)
    (factor,) = [
        each for each in calibrate.load_study(wall_study({"g": gauge(**setting)})).parameters if "calib" in each.name
    ]
    assert np.log(factor.prior.spread) == pytest.approx(sd)


def test_gauges_in_separate_tests_share_one_calibration():
    names = [each.name for each in calibrate.load_study(wall_study({"a": gauge(), "b": gauge(depth="2 m")})).parameters]
    assert [each for each in names if "calibration" in each] == ["calibration.wall"]


def test_a_stated_trend_and_drift_set_the_growth_and_the_source_is_reported():
    error = {"cov": 0.01, "trend": {"normal_level": 0.2}, "drift": 0.1, "source": "Our own series of 2020"}
    run = calibrate.run(box_study({}, "25 deg", model_error=error, predictions={"p": SLIDING | {"normal_stress": 400}}))
    expected = np.linalg.norm([0.01, 0.2 * np.log(405 / 55), 0.1 * np.log(405 / 155)])
    assert log_sd(run.predictions.loc["p"]) == pytest.approx(expected, rel=0.04)
    assert "Our own series of 2020" in page_text(run)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"model_error": {"trend": {"normal_levl": 0.1}}}, "tests.t: model_error: trend: unknown coordinate"),
        ({"model_error": {"drift": -0.1}}, "tests.t: model_error: drift:"),
        ({"calibration_error": 20}, "for 20 %, write 0.2"),
        ({"origin": "guessed"}, "tests.t.origin: should be 'derived'"),
    ],
)
def test_a_faulty_key_is_refused_by_name(keys, message):
    assert message in refusal(box_study({"t": box_test([50], [25], 0.05, **keys)}))


def test_a_heavy_tailed_weight_is_students_t():
    normal = np.linspace(-6, 6, 25)[:, None]
    found = with_heavy_tails(Draws({"w": normal}, 25), ErrorBasis({}, {}, None, heavy_tailed=("w",))).values["w"]
    assert found == pytest.approx(np.sign(normal) * stats.t(4).isf(stats.norm.sf(np.abs(normal))), rel=1e-6, abs=1e-7)


def test_a_model_that_declares_nothing_has_a_trend_about_the_middle_of_its_tests():
    study = calibrate.load_study(line_study({"t": line_test([1, 4], [1, 4], 0.1)}, model_error="inferred"))
    (trend,) = study.tests[0].observed[0].shapes.sloping.values()
    assert np.abs(trend.ravel()) == pytest.approx(0.5 * np.log(4) / 2, rel=1e-3)


def test_a_stored_function_is_found_by_its_key_and_a_missing_one_is_an_error():
    record = study_record(calibrate.load_study(box_study({"t": box_test([50], [30], 0.03)}, model_error="inferred")))
    (key,) = record["error_functions"]
    question = {"predictions": {"p": SLIDING}}
    renamed = recorded_study(json.loads(json.dumps(record).replace(key, "any other key")), {})
    assert "any other key: smooth" in extend(renamed, question, "predictions").predictions[0].shapes.smooth
    with pytest.raises(calibrate.InputError, match=r"lost the model error of tests\.t"):
        extend(recorded_study(record | {"error_functions": {}}, {}), question, "predictions")


def test_a_stored_run_keeps_its_prior_when_the_models_changes(monkeypatch):
    record = study_record(calibrate.load_study(box_study({"t": box_test([50], [30], 0.03)})))
    question = {"predictions": {"p": SLIDING}}

    def asked():
        return study_record(extend(recorded_study(record, {}), question, "predictions"))["predictions"]

    before = asked()
    monkeypatch.setattr(InterfaceShear, "error_prior", Compression.error_prior)
    assert asked() == before


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_study_that_includes_an_older_run_corrects_its_predictions_by_that_runs_tests(tmp_path):
    run = shutil.copytree(FIXTURES / "format-2" / "hardening", tmp_path / "run")
    questions = json.loads((FIXTURES / "format-2" / "expected.json").read_bytes())["hardening"]["questions"]
    question = next(each for each in questions.values() if each["output"] == "deviator_stress")
    study = calibrate.load_study({"format": 1, "include": [str(run)], "predictions": {"p": question}})
    assert study.predictions[0].shapes.function in study.error_functions
