"""The shared model error, against densities whose covariances are written out in full."""

import numpy as np
import pytest
from scipy import integrate, stats

import calibrate
from calibrate.likelihood.posterior import Posterior
from calibrate.study.types import Draws
from support import box_study, box_test, line_study, line_test

STRESS, SHEAR = np.array([20.0, 60, 200]), np.array([14.0, 30, 70])
MODEL = STRESS * np.tan(np.radians(25))
PLACE = np.log(STRESS + 5)
SMOOTH = np.exp(-0.5 * (PLACE[:, None] - PLACE) ** 2)


def log_likelihood(study, **values):
    draws = Draws({name: np.array([value]) for name, value in {"sand.sheet.delta": 25.0, **values}.items()}, 1)
    return Posterior.of(calibrate.load_study(study)).log_likelihood(draws).item()


def lognormal_density(covariance, median=MODEL):
    return stats.multivariate_normal.logpdf(np.log(SHEAR), np.log(median), covariance) - np.log(SHEAR).sum()


def test_a_stated_error_is_a_lognormal_factor_that_separate_tests_share():
    apart = {f"t{n}": box_test(STRESS[[n]], SHEAR[[n]], 0.04) for n in range(3)}
    expected = lognormal_density(np.log(1 + 0.3**2) * SMOOTH + 0.04**2 * np.eye(3))
    for tests in (apart, {"t": box_test(STRESS, SHEAR, 0.04)}):
        assert log_likelihood(box_study(tests, model_error={"cov": 0.3})) == pytest.approx(expected, abs=1e-3)


def test_a_stated_trend_is_about_the_centre_that_the_model_declares():
    offset = PLACE - np.log(50 + 5)
    expected = lognormal_density(np.log(1.01) * SMOOTH + 0.5**2 * np.outer(offset, offset) + 0.04**2 * np.eye(3))
    study = box_study({"t": box_test(STRESS, SHEAR, 0.04)}, "25 deg", model_error={"trend": 0.5})
    assert log_likelihood(study, **{"model_error.cov": 0.1}) == pytest.approx(expected, abs=1e-3)


def test_a_bias_is_the_mean_of_measured_over_predicted():
    expected = lognormal_density(np.log(1.09) * SMOOTH + 0.04**2 * np.eye(3), 0.8 * MODEL / np.sqrt(1.09))
    study = box_study({"t": box_test(STRESS, SHEAR, 0.04)}, model_error={"bias": 0.8, "cov": 0.3})
    assert log_likelihood(study) == pytest.approx(expected, abs=1e-3)
    with pytest.raises(calibrate.InputError, match="model_error: a bias needs its spread"):
        calibrate.load_study(study | {"model_error": {"bias": 0.8}})


def test_other_materials_have_another_error():
    tests = {f"t{n}": box_test(STRESS[[n]], SHEAR[[n]], 0.04, soil=soil) for n, soil in enumerate(["sand", "b", "c"])}
    study = box_study(tests, model_error={"cov": 0.3})
    study["soils"] |= {"b": {}, "c": {}}
    study["interfaces"] |= {name: {"sheet": {"delta": "25 deg"}} for name in "bc"}
    assert log_likelihood(study) == pytest.approx(lognormal_density((np.log(1.09) + 0.04**2) * np.eye(3)), abs=1e-3)


def test_a_range_and_a_plain_reading_share_an_error_through_a_sampled_effect():
    tests = {"plain": line_test(0, 1.4, 0.1), "range": line_test(0, {"low": 1.0, "high": 1.2}, 0.2)}
    posterior = Posterior.of(calibrate.load_study(line_study(tests, b=0, model_error={"sd": 0.3})))

    def density(effect):
        draws = Draws({"s.a": np.array([1.0]), "range.effect.1": np.array([effect])}, 1)
        return np.exp(posterior.log_likelihood(draws)[0]) * stats.norm.pdf(effect)

    given_the_reading = stats.norm(1 + 0.9 * 0.4, np.sqrt(0.009 + 0.04))
    expected = stats.norm.pdf(1.4, 1, np.sqrt(0.1)) * (given_the_reading.cdf(1.2) - given_the_reading.cdf(1.0))
    assert integrate.quad(density, -8, 8)[0] == pytest.approx(expected)


def test_the_density_of_a_reading_near_zero_still_sums_to_one():
    def density(reading):
        test = box_test([4], [reading], 0.1) | {"noise": {"shear_stress": {"sd": "1 kPa", "cov": 0.1}}}
        return np.exp(log_likelihood(box_study({"t": test}, model_error={"cov": 0.5})))

    readings = np.linspace(-6, 16, 67)
    assert np.trapezoid([density(each) for each in readings], readings) == pytest.approx(1, abs=1e-3)
