"""Predictions, what drives them, and the next test."""

import numpy as np
import pytest
from scipy import stats

import calibrate
from calibrate.analysis.shapley import variance_shares
from support import CELL, apsr_study, codes, exact_line, line_study, line_test, lognormal, normal, uniform

T, Y = [1.0, 2.0, 3.0], [1.4, 2.1, 2.4]
MEAN, COVARIANCE = exact_line(T, Y, 0.09 * np.eye(3))
FAR = np.array([1, 5])
CENTRE, SD = FAR @ MEAN, np.sqrt(FAR @ COVARIANCE @ FAR)


@pytest.fixture(scope="module")
def line_run():
    return calibrate.run(line_study({"t": line_test(T, Y, 0.3)}, model_error="none"))


def ask(run, **keys):
    question = {"model": "line", "soil": "s", "t": 5, "output": "y"} | keys
    return calibrate.predict(run, {"predictions": {"q": question}}).summary["predictions"]["q"]


def test_quantiles_hold_model_error_and_the_parameters_band_does_not(line_run):
    answer, within = ask(line_run, t=3, model_error={"sd": 0.4}), np.array([1, 3])
    centre, sd = within @ MEAN, np.sqrt(within @ COVARIANCE @ within)
    (row,), total = answer["rows"], np.hypot(sd, 0.4)
    assert (row["q05"], row["q95"]) == pytest.approx(stats.norm.interval(0.9, centre, total), abs=0.1 * total)
    assert row["parameters_only"]["sd"] == pytest.approx(sd, rel=0.04)
    shares = {each["name"]: each["share"] for each in answer["drivers"]}
    assert shares["model error"] == pytest.approx(0.16 / total**2, abs=0.03)


def test_the_chance_of_passing_an_uncertain_limit(line_run):
    (row,) = ask(line_run, limit=normal(4.5, 0.5))["rows"]
    assert 0.001 < row["p_exceed_mcse"] < 0.01
    assert row["p_exceed"] == pytest.approx(
        stats.norm.sf(4.5, CENTRE, np.hypot(SD, 0.5)), abs=3.5 * row["p_exceed_mcse"]
    )
    assert ask(line_run, limit=50)["rows"][0]["p_exceed_text"].startswith("below 1 in ")


def test_a_field_input_has_its_own_prior_and_is_held_against_the_tests(line_run):
    answer = ask(line_run, t=uniform(4, 6))
    assert answer["rows"][0]["sd"] ** 2 == pytest.approx(SD**2 + (MEAN[1] ** 2 + COVARIANCE[1, 1]) / 3, rel=0.08)
    assert ("q.t", "field input") in [(each["name"], each["kind"]) for each in answer["drivers"]]
    assert [(each["tested"], each["beyond"]) for each in answer["extrapolation"]] == [([1, 3], True)]
    assert not ask(line_run, t=[1, 2.5])["extrapolation"][0]["beyond"]


def test_predict_repeats_the_runs_own_answer_and_refuses_a_changed_material(line_run):
    study = line_study({})
    assert calibrate.predict(line_run, study).summary["predictions"] == line_run.summary["predictions"]
    with pytest.raises(calibrate.InputError, match=r"soils\.s\.a differs from the run's"):
        calibrate.predict(line_run, line_study({}, a=normal(0, 1)))


@pytest.mark.parametrize("extra", [0, 8])
def test_variance_shares_of_correlated_normal_inputs(extra):
    """Iooss and Prieur (2019): for y = x1 + x2 + x3, with x2 and x3 correlated and x1 apart."""
    rho, sds = 0.7, np.array([1, 1, 2])
    covariance = np.outer(sds, sds) * np.array([[1, 0, 0], [0, 1, rho], [0, rho, 1]])
    rng = np.random.default_rng(0)
    x = rng.multivariate_normal(np.zeros(3), covariance, 20_000)
    moved = rho**2 * (sds[2] ** 2 - sds[1] ** 2) / 2
    expected = np.array([1, 1 + 2 * rho + moved, 4 + 2 * rho - moved]) / covariance.sum()
    inputs = np.hstack([x, rng.standard_normal((len(x), extra))])
    assert variance_shares(inputs, x.sum(axis=1))[:3] == pytest.approx(expected, abs=0.04 if extra else 0.01)


def test_variance_shares_of_the_ishigami_function():
    """Ishigami and Homma (1990). The variance that a and c explain together is split equally."""
    a, b, c = inputs = np.random.default_rng(0).uniform(-np.pi, np.pi, (3, 12_000))
    of_a, of_b, together = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * np.pi**8 * (1 / 18 - 1 / 50)
    expected = np.array([of_a + together / 2, of_b, together / 2]) / (of_a + of_b + together)
    output = np.sin(a) + 7 * np.sin(b) ** 2 + 0.1 * c**4 * np.sin(a)
    assert variance_shares(inputs.T, output) == pytest.approx(expected, abs=0.015)


def test_an_input_that_acts_only_with_another_gets_half():
    a, b, _ = inputs = np.random.default_rng(0).uniform(-np.pi, np.pi, (3, 12_000))
    assert variance_shares(inputs.T, np.sin(2 * a) * np.cos(b)) == pytest.approx([0.5, 0.5, 0], abs=0.015)


def test_noise_is_not_credited_to_any_input():
    rng = np.random.default_rng(0)
    assert variance_shares(rng.standard_normal((2000, 6)), rng.standard_normal(2000)).sum() < 0.02


def test_draws_with_no_answer_are_counted_not_dropped():
    sheet = {
        "model": "pullout",
        "soil": "sand",
        "nu_f": 0.3,
        "stiffness": "500 kN/m",
        "thickness": "2 mm",
        "delta": "31 deg",
    }
    sheet |= {
        "length": "1 m",
        "soil_height": "0.6 m",
        "sigma_1": "50 kPa",
        "sigma_3": "20 kPa",
        "output": "peak_force_per_width",
    }
    run = calibrate.run(
        apsr_study({}, {"G_m": uniform("1 MPa", "5 MPa"), "nu_m": 0.3}, predictions={"p": sheet}), ess=400
    )
    # Eq. 5.27 locks it above 3.3 MPa.
    assert run.predictions["share_without_answer"].item() == pytest.approx((5 - 3.3) / 4, abs=0.05)
    assert "locked_interface" in codes(run)


def test_next_test_forecasts_the_exact_narrowing(line_run):
    plans = {"beside": (2, 0.3), "beyond": (6, 0.3), "precise": (5, 0.03)}
    candidates = {
        name: {"model": "line", "soil": "s", "t": t, "noise": {"y": {"sd": sd}}} for name, (t, sd) in plans.items()
    }
    table = calibrate.next_test(line_run, candidates={"tests": candidates})
    assert table.index.tolist() == ["precise", "beyond", "beside"]
    for name, (t, sd) in plans.items():
        _, after = exact_line([*T, t], [*Y, 0], np.diag([0.09] * 3 + [sd**2]))
        assert table.loc[name, "sd_after"] == pytest.approx(np.sqrt(FAR @ after @ FAR), rel=0.05)


def test_no_test_is_expected_to_widen_a_heavy_tailed_prediction():
    """By the law of total variance."""
    table = calibrate.next_test(calibrate.run("jewell"))
    assert (table["sd_after"] <= table["sd_now"]).all()


def test_with_only_compression_data_a_pullout_prediction_wants_a_test_of_friction():
    test = CELL | {"model": "compression", "half_length": "0.36 m", "sigma_3": "31 kPa", "stress_ratio": [3, 4, 5]}
    question = CELL | {
        "model": "pullout",
        "length": "3 m",
        "sigma_1": "70 kPa",
        "sigma_3": "30 kPa",
        "output": "peak_force",
    }
    soil = {"nu_m": uniform(0.1, 0.49), "G_m": lognormal("6 MPa", 2)}
    study = apsr_study(
        {"cell": test | {"noise": {"stress": {"cov": 0.05}}}},
        soil,
        delta=uniform("10 deg", "40 deg"),
        predictions={"p": question},
        model_error="none",
    )
    truth = {"sand.nu_m": 0.35, "sand.G_m": "6 MPa", "sand.steel.delta": "22 deg"}
    run = calibrate.run(calibrate.simulate(study, truth))
    with pytest.warns(UserWarning, match="simulated"):
        table = calibrate.next_test(run)
    assert set(table["model"][:2]) == {"pullout", "interface_shear"}
    assert "rests_on_prior" in codes(run)


def test_a_resistance_fails_below_its_limit(line_run):
    question = {"model": "line", "soil": "s", "t": 5, "output": "y", "limit": CENTRE - SD, "fails": "below"}
    asked = calibrate.predict(line_run, {"predictions": {"p": question}})
    (row,) = asked.summary["predictions"]["p"]["rows"]
    assert row["p_fail"] == pytest.approx(stats.norm.cdf(-1), abs=4 * row["p_fail_error"])
    assert "probability of falling below" in asked.files["report.html"].decode()
