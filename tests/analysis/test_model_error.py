"""What model error and scatter do to a prediction, within the tests and beyond them."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import calibrate
from support import (
    BOX,
    CELL,
    FIXTURES,
    analysed,
    apsr_study,
    box_study,
    box_test,
    codes,
    line_study,
    line_test,
    lognormal,
    normal,
    uniform,
)

Z = stats.norm.ppf(0.95)


def sliding(stress, **more):
    return BOX | {"normal_stress": f"{stress} kPa", "output": "shear_stress"} | more


def log_sd(run, name):
    return np.log(run.predictions.loc[name, "q95"] / run.predictions.loc[name, "q05"]) / (2 * Z)


def test_predictions_are_those_of_the_gaussian_process():
    """With delta known, the logarithms are jointly normal, so the conditional distribution is a closed form."""
    stress, shear, asked = np.array([50.0, 100, 150]), np.array([30.0, 50, 68]), [20, 75, 400]
    error = {"cov": normal(0.1, 1e-6), "trend": 0.5, "drift": 0.15}
    questions = {str(each): sliding(each) for each in asked}
    run = analysed(box_study({"t": box_test(stress, shear, 0.03)}, "25 deg", model_error=error, predictions=questions))

    place = np.log(np.append(stress, asked) + 5)
    offset, beyond = place - np.log(50 + 5), place - np.clip(place, place[0], place[2])
    prior = np.log(1.01) * np.exp(-0.5 * (place[:, None] - place) ** 2) + 0.25 * np.outer(offset, offset)
    gain = np.linalg.solve(prior[:3, :3] + 0.03**2 * np.eye(3), prior[:3, 3:]).T
    median = np.array(asked) * np.tan(np.radians(25)) * np.exp(gain @ np.log(shear / stress / np.tan(np.radians(25))))
    sd = np.sqrt(np.diag(prior[3:, 3:] - gain @ prior[:3, 3:]) + (0.15 * beyond[3:]) ** 2)
    assert run.predictions["q50"].to_numpy() == pytest.approx(median, rel=0.015)
    assert [log_sd(run, str(each)) for each in asked] == pytest.approx(sd, rel=0.05)

    inside, far = (run.summary["predictions"][name]["distance"] for name in ("75", "400"))
    assert inside["share_of_width"] == 0 and far["beyond"] == [
        {"coordinate": "normal stress", "learn_from": "", "distance": pytest.approx(beyond[5])}
    ]
    widths = [each["q95"] - each["q05"] for each in far["path"]]
    assert widths == sorted(widths) and far["share_of_width"] == pytest.approx(1 - widths[0] / widths[-1])
    assert {each.prediction for each in run.warnings if each.code == "extrapolation"} == {"20", "400"}


def test_a_stated_error_holds_within_the_tests_and_keeps_a_resistance_positive():
    questions = {
        "wide": sliding(75, model_error={"cov": 0.7}),
        "upper": sliding(75, model_error={"cov": 0.3, "bias": 1}, limit="66 kPa"),
        "beyond": sliding(300, model_error={"cov": 0.1}),
        "exact": sliding(300, model_error="none"),
    }
    run = analysed(box_study({"t": box_test([25, 50, 100], [10, 20, 40], 0.02)}, predictions=questions), ess=8000)
    wide, upper = run.predictions.loc["wide"], run.predictions.loc["upper"]
    assert [wide.q05, wide.q50, wide.q95] == pytest.approx(
        30 * np.exp(np.sqrt(np.log(1.49)) * Z * np.arange(-1, 2)), rel=0.03
    )
    assert upper.p_exceed == pytest.approx(2.3e-3, abs=3 * upper.p_exceed_mcse)
    assert upper.p_exceed_mcse < np.sqrt(upper.p_exceed / 12_000), "a larger ess should give it more draws"
    drift = np.hypot(0.5, 0.15) * np.log(305 / 155)  # the law is known to hold to 150 kPa
    assert log_sd(run, "beyond") == pytest.approx(np.hypot(0.1, drift), rel=0.03)
    assert log_sd(run, "exact") == pytest.approx(0.02 / np.sqrt(3), rel=0.05)


def specimens(count, scatter):
    """Simulated: three stresses on each specimen, with 2 % noise."""
    rng = np.random.default_rng(0)
    levels = 0.4 * (1 + scatter * stats.norm.ppf((np.arange(count) + 0.5) / count))
    stress = np.tile([25.0, 50, 100], count)
    shear = np.repeat(levels, 3) * stress * (1 + 0.02 * rng.standard_normal(3 * count))
    names = np.repeat([f"s{n}" for n in range(count)], 3)
    return pd.DataFrame({"specimen": names, "normal_stress [kPa]": stress, "shear_stress [kPa]": shear})


def test_replicates_in_separate_tests_give_the_answer_of_one_test():
    frame, asked = specimens(6, 0.03), {"p": sliding(75)}
    one = analysed(box_study({"box": BOX | {"data": frame}}, predictions=asked))
    tests = {name: BOX | {"data": rows} for name, rows in frame.groupby("specimen")}
    split = analysed(box_study(tests, predictions=asked, origin="simulated", truth={"s3": {"scatter": 0.03}}))
    assert log_sd(split, "p") == pytest.approx(log_sd(one, "p"), rel=0.15)
    assert split.parameters.loc["sand.sheet.delta", "sd"] == pytest.approx(
        one.parameters.loc["sand.sheet.delta", "sd"], rel=0.15
    )
    assert split.draws["s3.scatter"].equals(split.draws["s0.scatter"]) and split.study.truth == {"s0.scatter": 0.03}


def test_measured_scatter_reaches_a_prediction():
    pulled = BOX | {"model": "pullout", "length": "1 m", "sigma_1": "50 kPa", "thickness": "1 mm"}
    questions = {
        "default": sliding(75),
        "inferred": sliding(75, scatter="inferred"),
        "none": sliding(75, scatter="none"),
        "another model": pulled | {"output": "sliding_force_per_width"},
    }
    test = BOX | {"data": specimens(12, 0.15), "noise": {"shear_stress": {"cov": 0.02}}}
    run = analysed(box_study({"box": test}, predictions=questions, model_error="none"))
    of_the_mean = 0.15 / np.sqrt(12)
    for name in ("default", "inferred", "another model"):
        assert log_sd(run, name) == pytest.approx(np.hypot(0.15, of_the_mean), rel=0.1)
    assert log_sd(run, "none") == pytest.approx(of_the_mean, rel=0.1)


def test_a_miss_in_strength_says_nothing_of_the_error_in_stiffness():
    observed = {"modulus": "19.2 MPa", "peak_stress_ratio": 6.9}
    test = {"model": "plane_strain", "soil": "sand", "sigma_3": "31 kPa", "observed": observed}
    test["noise"] = {name: {"cov": 0.02} for name in observed}
    soil = {"G_m": lognormal("10 MPa", 2.5), "nu_m": 0.3, "phi": "45 deg"}
    row = analysed(apsr_study({"t": test}, soil, model_error={"cov": 0.15})).parameters.loc["sand.G_m"]
    precisions = 1 / np.array([np.log(2.5) ** 2, np.log(1 + 0.15**2) + 0.02**2])
    median = np.exp(precisions @ np.log([10_000, 19_200 * 0.7 / 2]) / precisions.sum())
    assert [row.q05, row.q95] == pytest.approx(
        median * np.exp(np.array([-Z, Z]) / np.sqrt(precisions.sum())), rel=0.015
    )


LAYER = {"model": "wall", "soil": "fill", "reinforcement": "grid", "spacing": "0.6 m", "unit_weight": "20 kN/m3"}
DEPTHS = np.array([0.9, 2.1, 3.3, 4.5, 5.7])
ACTIVE_LOADS = np.tan(np.radians(45 - 38 / 2)) ** 2 * 20 * DEPTHS * 0.6


def wall_study(tests, **keys):
    return {
        "format": 1,
        "soils": {"fill": {"G_m": lognormal("13 MPa", 1.3), "nu_m": 0.3, "phi": "38 deg"}},
        "reinforcements": {"grid": {"stiffness": "600 kN/m", "nu_f": 0, "thickness": "2 mm"}},
        "tests": tests,
        "predictions": {"deep": LAYER | {"depth": "5.7 m", "output": "force_per_width"} | keys},
    }


@pytest.mark.parametrize(
    ("setting", "median", "sd"),
    [(None, 1, 0.4), ("none", 1, 0), ({"bias": 0.5, "cov": 0.2}, 0.5 / 1.02, 0.198)],
)
def test_a_wall_has_its_own_error_unless_the_study_says_otherwise(setting, median, sd):
    run = analysed(wall_study({}, **({"model_error": setting} if setting else {})))
    assert run.predictions["q50"].item() == pytest.approx(median * ACTIVE_LOADS[-1], rel=0.02)
    assert log_sd(run, "deep") == pytest.approx(sd, rel=0.06)
    assert ("assumed_model_error" in codes(run)) == (setting is None)


@pytest.mark.parametrize("noise", [{}, {"noise": {"strain": {"cov": 0.1}}}], ids=["default noise", "stated noise"])
def test_gauges_correct_the_load_in_their_wall(noise):
    """Simulated strains at 40 % of the model's, which no value of the parameters can give."""
    strains = 0.4 * ACTIVE_LOADS / 600 * np.array([1.1, 0.9, 1.05, 0.95, 1])
    gauges = LAYER | {"depth": [f"{each} m" for each in DEPTHS], "observed": {"strain": strains}} | noise
    run = analysed(wall_study({"gauges": gauges | {"calibration_error": "none"}}))
    row, truth = run.predictions.loc["deep"], 0.4 * ACTIVE_LOADS[-1]
    assert 0.7 * truth < row.q05 < truth < row.q95 < 1.4 * truth and "assumed_model_error" not in codes(run)


@pytest.fixture(scope="module")
def cell_run():
    test = CELL | {"model": "compression", "half_length": "0.36 m", "sigma_3": "31 kPa"}
    test |= {"stress_ratio": [1.5, 2, 2.5, 3, 3.5, 4], "noise": {"force": {"sd": "20 N", "cov": 0.02}}}
    sheet = CELL | {"model": "compression", "sigma_3": "31 kPa", "output": "force_per_width", "scatter": "none"}
    questions = {
        "field": sheet | {"length": "6 m", "stress_ratio": 6},
        "longer": sheet | {"length": "60 m", "stress_ratio": 6},
    }
    study = apsr_study({"cell": test}, {"nu_m": uniform(0.1, 0.49)}, model_error="inferred", predictions=questions)
    return analysed(calibrate.simulate(study, {"sand.nu_m": 0.35, "model_error.cov": 0.05}))


def test_distance_levels_off_with_length(cell_run):
    assert log_sd(cell_run, "longer") == pytest.approx(log_sd(cell_run, "field"), rel=0.05)


def test_error_does_not_vanish_where_a_curve_crosses_zero():
    """The test is too noisy to tell anything, so the error keeps its size, relative to the curve's root mean square."""
    study = line_study({"t": line_test([0, 1, 2, 3, 4], [-2, -1, 0, 1, 2], 30)}, a=-2, b=1, model_error={"cov": 0.05})
    study["predictions"]["far"]["t"] = 2
    assert analysed(study).predictions["sd"].item() == pytest.approx(0.05 * np.sqrt(2), rel=0.03)


@pytest.mark.filterwarnings("ignore:The data are simulated")
def test_next_test_recommends_one_nearer_the_field(cell_run):
    table = calibrate.next_test(cell_run, "field")
    assert table.index[:2].tolist() == ["compression as in the field", "compression at the field's stresses"]
    # One reading to 5 % leaves about that much.
    assert table["sd_after"].iloc[0] == pytest.approx(0.05 * cell_run.predictions.loc["field", "mean"], rel=0.2)


def test_a_new_question_to_a_format_1_run_grows_with_distance():
    questions = {"near": sliding(75, scatter="none"), "far": sliding(400, scatter="none")}
    run = calibrate.predict(FIXTURES / "format-1" / "model-error", {"predictions": questions})
    drift = np.hypot(0.5, 0.15) * np.log(405 / 105)
    assert log_sd(run, "far") == pytest.approx(np.hypot(log_sd(run, "near"), drift), rel=0.05)
    assert "read_differently" in codes(run)


def test_a_held_out_test_is_scored_given_the_error_that_it_shares():
    tests = {"t": box_test([50], [30], 0.05), "check": box_test([50], [33], 0.05, role="check")}
    score = analysed(box_study(tests, "25 deg", model_error={"cov": 0.3})).summary["tests"]["check"]["score"]
    model, variance = 50 * np.tan(np.radians(25)), np.log(1.09)
    gain = variance / (variance + 0.05**2)
    expected = stats.lognorm(np.sqrt(0.05**2 * (1 + gain)), scale=model * (30 / model) ** gain)
    assert score["log_predictive_density"] == pytest.approx(expected.logpdf(33), abs=0.01)
    assert score["tail_probability"] == pytest.approx(2 * expected.sf(33), abs=0.04)
