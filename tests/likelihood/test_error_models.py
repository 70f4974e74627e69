"""The likelihood against SciPy's densities, with every covariance written out in full."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import calibrate
from calibrate.likelihood.likelihood import Likelihood
from calibrate.likelihood.model_error import with_prior_weights
from calibrate.likelihood.posterior import Posterior
from calibrate.study.types import Draws
from support import line_study, line_test, uniform

A, B = np.array([1.0, 2.0]), np.array([0.5, -0.1])
AT = Draws({"s.a": A, "s.b": B}, 2)


def log_likelihood(test, draws=AT):
    return Posterior.of(calibrate.load_study(line_study({"t": test}))).log_likelihood(draws)


def test_sd_and_cov_add_in_quadrature_on_the_model_value():
    test = line_test([1, 2], [1.4, 2.2], 0) | {"noise": {"y": {"sd": 0.1, "cov": 0.2}}}
    model = A[:, None] + B[:, None] * [1, 2]
    assert log_likelihood(test) == pytest.approx(
        stats.norm.logpdf([1.4, 2.2], model, np.hypot(0.1, 0.2 * model)).sum(axis=1)
    )


@pytest.mark.parametrize(("tails", "law"), [("normal", stats.norm), ("heavy", stats.t(4))])
def test_readings_ranges_and_bounds(tails, law):
    test = line_test([0] * 4, [1.2, {"low": 0.5, "high": 1.5}, {"low": 7}, {"high": 0.9}], 0.3)
    test["noise"]["y"]["tails"] = tails
    z = lambda value: (value - A) / 0.3  # noqa: E731
    expected = (
        law.logpdf(z(1.2))
        - np.log(0.3)
        + np.log(law.cdf(z(1.5)) - law.cdf(z(0.5)))
        + law.logsf(z(7))
        + law.logcdf(z(0.9))
    )
    assert log_likelihood(test) == pytest.approx(expected)


def test_a_standard_deviation_for_each_row():
    frame = pd.DataFrame({"t": [2, 1], "y": [2.2, 1.4], "y_sd": [0.3, 0.1]})
    expected = stats.norm.logpdf([2.2, 1.4], A[:, None] + B[:, None] * [2, 1], [0.3, 0.1]).sum(axis=1)
    assert log_likelihood({"model": "line", "soil": "s", "data": frame}) == pytest.approx(expected)


@pytest.fixture
def two_specimens():
    rng = np.random.default_rng(0)
    t = np.tile(np.array([0, 1, *rng.uniform(0, 1, 13)]), 2)
    frame = pd.DataFrame({"specimen": ["a"] * 15 + ["b"] * 15, "t": t, "y": rng.normal(1.5, 0.2, 30)}).sample(
        frac=1, random_state=0
    )
    noise = {"y": {"sd": 0.1, "cov": 0.05, "correlation": 0.3, "correlated_share": 0.8}}
    test = {"model": "line", "soil": "s", "data": frame, "noise": noise, "scatter": 0.07, "model_error": {"sd": 0.1}}
    return Likelihood(calibrate.load_study(line_study({"t": test})).tests[0])


def full_covariance(likelihood, model, shapes):
    t, specimen = likelihood.test.inputs["t"][likelihood.rows], likelihood.test.specimen[likelihood.rows]
    same, gap, sd = specimen[:, None] == specimen, np.abs(t[:, None] - t), np.hypot(0.1, 0.05 * model)
    noise = np.outer(sd, sd) * (0.8 * same * np.exp(-gap / 0.3) + 0.2 * np.eye(30))
    place = np.arcsinh(2 * t)
    smooth = np.exp(-0.5 * (place[:, None] - place) ** 2) if shapes is None else shapes @ shapes.T
    return noise + 0.07**2 * np.outer(model, model) * same + 0.1**2 * smooth


def test_correlation_scatter_and_model_error_together(two_specimens):
    means, (shapes,) = two_specimens.means(AT), two_specimens.shapes[0].smooth.values()
    readings = two_specimens.test.observed[0].low
    expected = [
        stats.multivariate_normal.logpdf(readings, each, full_covariance(two_specimens, each, shapes)) for each in means
    ]
    assert Posterior([], [two_specimens.test]).log_likelihood(AT) == pytest.approx(expected)


def test_simulated_readings_have_the_stated_covariance(two_specimens):
    draws = with_prior_weights(AT.take(np.zeros(40_000, dtype=int)), two_specimens.shapes, np.random.default_rng(2))
    means = two_specimens.means(draws)
    expected = full_covariance(two_specimens, means[0], None)
    found = np.cov(two_specimens.simulate(means, draws, np.random.default_rng(1)).T)
    assert found == pytest.approx(expected, abs=0.03 * expected.max())


def test_a_draw_with_no_answer_does_not_spoil_its_neighbours(two_specimens):
    posterior, spoilt = Posterior([], [two_specimens.test]), Draws({"s.a": np.array([np.nan, A[1]]), "s.b": B}, 2)
    assert posterior.log_likelihood(spoilt).tolist() == [-np.inf, pytest.approx(posterior.log_likelihood(AT)[1])]


def test_scatter_on_a_range_integrates_to_a_wider_normal():
    test = line_test(0, {"low": 1.2, "high": 1.5}, 0.1, scatter=0.2)

    def density(effect):
        draws = Draws({"s.a": A[:1], "s.b": B[:1], "t.effect.1": np.array([effect])}, 1)
        return np.exp(posterior.log_likelihood(draws)[0]) * stats.norm.pdf(effect)

    posterior = Posterior.of(calibrate.load_study(line_study({"t": test})))
    wider = stats.norm(1, np.hypot(0.1, 0.2))
    assert integrate.quad(density, -8, 8)[0] == pytest.approx(wider.cdf(1.5) - wider.cdf(1.2))


def test_a_check_stays_out_of_the_likelihood():
    tests = {"t": line_test(0, 1, 0.1), "c": line_test(0, 2, uniform(0.1, 1), role="check")}
    posterior = Posterior.of(calibrate.load_study(line_study(tests)))
    assert posterior.priors.names == ["s.a", "s.b"]
    assert posterior.log_likelihood(AT) == pytest.approx(stats.norm.logpdf(1, A, 0.1))
