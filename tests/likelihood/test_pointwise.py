"""Each reading's density given the others, against dense covariance matrices and ratios of joint likelihoods."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import calibrate
from calibrate.likelihood.conditional import conditional_log_likelihood
from calibrate.likelihood.pointwise import pointwise_log_likelihood
from calibrate.likelihood.posterior import Posterior
from calibrate.study.types import Draws
from support import line_study, line_test, lognormal, normal

T = np.tile([0, 0.5, 2, 2.5, 4, 5], 2)
SPECIMEN = np.repeat(["a", "b"], 6)
Y = 2 + 0.5 * T + 0.3 * np.sin(np.arange(12))
CURVES = {"model": "line", "soil": "s", "data": pd.DataFrame({"specimen": SPECIMEN, "t": T, "y": Y})}
NOISE = {"sd": 0.2, "correlation": 0.4, "correlated_share": 0.7}


def posterior_and_draws(tests, **more):
    study = calibrate.load_study(line_study(tests, a=normal(2, 0.2), b=normal(0.5, 0.05), **more))
    posterior = Posterior.of(study)
    return study, posterior, posterior.priors.draw(5, np.random.default_rng(0))


def without_each_reading(tests):
    for test in tests:
        for observed in test.observed:
            for index in range(len(observed.rows)):
                rest = observed.take(np.arange(len(observed.rows)) != index)
                fewer = replace(test, observed=tuple(rest if each is observed else each for each in test.observed))
                yield [fewer if each is test else each for each in tests]


def test_correlated_noise_and_scatter_match_a_dense_covariance():
    _, posterior, draws = posterior_and_draws({"c": CURVES | {"noise": {"y": NOISE}, "scatter": 0.1}})
    same = SPECIMEN[:, None] == SPECIMEN
    noise = 0.04 * (0.7 * same * np.exp(-np.abs(T[:, None] - T) / 5 / 0.4) + 0.3 * np.eye(12))
    for found, a, b in zip(pointwise_log_likelihood(posterior, draws), *draws.values.values(), strict=True):
        mean = a + b * T
        covariance = noise + 0.01 * same * np.outer(mean, mean)
        whole = stats.multivariate_normal.logpdf(Y, mean, covariance)
        rests = [stats.multivariate_normal.logpdf(Y[k], mean[k], covariance[k][:, k]) for k in ~np.eye(12, dtype=bool)]
        assert found == pytest.approx(whole - np.array(rests), abs=1e-9)


@pytest.mark.parametrize("error", [{"sd": 0.3}, {"cov": lognormal(0.1, 1.5)}], ids=["absolute", "relative"])
def test_a_model_error_that_tests_share_matches_the_ratio_of_joint_likelihoods(error):
    frame = CURVES["data"].assign(square=Y[::-1] ** 2)
    curves = CURVES | {"data": frame, "noise": {"y": NOISE, "square": {"cov": 0.1}}}
    points = line_test([1, 3, 6], [2.4, 3.9, 5.2], 0.1)
    tests = {"c": curves, "alone": points | {"model_error": "none"}, "p": line_test([1, 3, 7], [2.5, 3.3, 5.6], 0.1)}
    study, posterior, draws = posterior_and_draws(tests, model_error=error if "cov" in error else "none")
    if "sd" in error:
        tests = {"c": CURVES | {"noise": {"y": NOISE}}, "p": points}
        study, posterior, draws = posterior_and_draws(tests, model_error=error | {"trend": 0, "drift": 0})
    assert [each.test.name for each in posterior.shared_errors[0].likelihoods] == ["c", "p"]
    rests = [Posterior([], each).log_likelihood(draws) for each in without_each_reading(study.fitted)]
    expected = posterior.log_likelihood(draws)[:, None] - np.column_stack(rests)
    assert pointwise_log_likelihood(posterior, draws) == pytest.approx(expected, abs=1e-7)


def test_ranges_and_heavy_tails_are_conditional_on_their_sampled_errors():
    heavy = line_test([1, 3], [2.4, 3.9], 0.1) | {"noise": {"y": {"sd": 0.1, "tails": "heavy"}}}
    ranges = line_test([1, 3], [{"low": 2, "high": 2.6}, {"low": 3.4}], 0.2, scatter=0.1)
    _, posterior, draws = posterior_and_draws({"h": heavy, "r": ranges})
    mean = draws.values["s.a"][:, None] + draws.values["s.b"][:, None] * [1, 3]
    effects = np.column_stack([draws.values[each.name] for each in posterior.effects])
    reading = stats.norm(mean * (1 + 0.1 * effects), 0.2)
    expected = [stats.t.logpdf([2.4, 3.9], 4, mean, 0.1), np.log(reading.sf([2, 3.4]) - reading.sf([2.6, np.inf]))]
    assert pointwise_log_likelihood(posterior, draws) == pytest.approx(np.hstack(expected), abs=1e-7)


def test_a_curve_that_shares_its_model_error_with_a_range_is_conditional_on_that_error():
    tests = {"c": CURVES | {"noise": {"y": NOISE}}, "r": line_test([1, 3], [{"low": 2}, 3.4], 0.2)}
    study, posterior, draws = posterior_and_draws(tests, model_error={"cov": 0.1})
    given, curve = posterior.with_weights(draws, None), study.fitted[:1]
    rests = [Posterior([], each).log_likelihood(given) for each in without_each_reading(curve)]
    expected = Posterior([], curve).log_likelihood(given)[:, None] - np.column_stack(rests)
    assert pointwise_log_likelihood(posterior, draws)[:, :12] == pytest.approx(expected, abs=1e-7)


def test_correlated_heavy_tails_are_refused():
    _, posterior, draws = posterior_and_draws({"c": CURVES | {"noise": {"y": NOISE | {"tails": "heavy"}}}})
    with pytest.raises(calibrate.InputError, match="compare by specimen"):
        pointwise_log_likelihood(posterior, draws)


def test_a_specimen_that_a_refit_left_out_has_a_scatter_of_its_own():
    frame = pd.DataFrame({"specimen": ["a", "b"], "y": [2.0, 2.6]})
    test = {"model": "line", "soil": "s", "data": frame, "noise": {"y": {"sd": 0.2, "tails": "heavy"}}}
    study, _, _ = posterior_and_draws({"t": test | {"scatter": 0.1, "model_error": {"sd": 0.2}}})
    kept = list(without_each_reading(study.fitted))[-1]
    refit, rng, count = Posterior(study.parameters, kept), np.random.default_rng(0), 40_000
    draws = refit.priors.draw(count, rng)
    draws = Draws({**draws.values, "s.a": np.full(count, 2.0)}, count)
    found = conditional_log_likelihood(study.fitted[0], kept, refit, draws, rng)
    # The model error and the scatter are independent, each with an sd of 0.2.
    shared = stats.norm(2, 0.2 * np.sqrt(2))
    assert np.exp(found).mean() == pytest.approx(shared.expect(lambda m: stats.t.pdf(2.6, 4, m, 0.2)), rel=0.03)
