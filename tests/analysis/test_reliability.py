"""Probabilities of failure against closed forms, and bounds where none can be given."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

import calibrate
from calibrate import steps
from calibrate.analysis.counting import Count
from calibrate.analysis.reliability import importance
from calibrate.report.terminal import run_text
from calibrate.results.run import load_result
from calibrate.study.loading import extend
from reinforced_soil import Input, Limit, Model, output, register
from support import analysed, codes, exact_line, line_study, line_test, lognormal, member_study, normal, uniform

INDICES = [2, 3.5, 4.75]
T, Y, NOISE = [1, 2, 3], [1.2, 1.9, 3.1], 0.3
STANDARD = normal(0, 1)


@register
class TwoWays(Model):
    """Outputs of two inputs, with regions of failure whose chances are known."""

    name = "two_ways"
    u = Input("-", "one input", default=0.0)
    v = Input("-", "another", default=0.0)
    angle = Input("deg", "direction", default=0.0)
    edge = Input("-", "v beyond which there is no answer", default=1e9)

    @output("-", "projection")
    def along(self):
        self.refuse(Limit("off_the_edge", "v is past the edge"), self.v > self.edge)
        return self.u * np.cos(np.radians(self.angle)) + self.v * np.sin(np.radians(self.angle))

    @output("-", "the larger of u and a v that counts only far out")
    def larger(self):
        return np.maximum(self.u, 3 * self.v - 8)


def answered(study):
    return analysed(study).summary["predictions"]["q"]


def two_ways(output, **keys):
    return member_study(model="two_ways", output=output, **({"u": STANDARD, "v": STANDARD} | keys))


def asked(run, **keys):
    """From the stored run, with no report."""
    stored = load_result(run)
    question = {"predictions": {"q": {"model": "line", "soil": "s", "output": "y"} | keys}}
    return steps.without_report(steps.answer_questions(stored, extend(stored.study, question, "predictions"), seed=0))


def assert_agrees(found, exact, suffix=""):
    assert found[f"reliability_index{suffix}"] == pytest.approx(stats.norm.isf(exact), abs=0.1)
    assert found[f"p_fail{suffix}"] == pytest.approx(exact, abs=2 * found[f"p_fail{suffix}_error"])


@pytest.fixture(scope="module")
def line_run():
    return analysed(line_study({"t": line_test(T, Y, NOISE)}, model_error="none"))


@pytest.mark.parametrize("index", INDICES)
def test_lognormal_load_and_resistance(index):
    capacity = lognormal(np.exp(index * 0.5), np.exp(0.3))
    keys = {"demand": lognormal(1, np.exp(0.4)), "capacity": capacity, "factor": lognormal(1, 2)}
    (row,) = answered(member_study(**keys, limit={"output": "resistance"}))["rows"]
    assert_agrees(row, stats.norm.sf(index))
    assert row["p_fail_method"] == ("draws" if index == 2 else "importance sampling")
    shares = {each["name"]: each["share"] for each in row["failure_drivers"] if each["share"] > 0.03}
    assert shares == pytest.approx({"q.demand": 0.64, "q.capacity": 0.36}, abs=0.1)


@pytest.mark.parametrize("index", INDICES)
def test_the_tail_of_a_conjugate_posterior_from_a_stored_run(line_run, index):
    (mean, covariance), at = exact_line(T, Y, NOISE**2 * np.eye(3)), np.array([1, 5])
    run = asked(line_run, t=5, limit=at @ mean - index * np.sqrt(at @ covariance @ at), fails="below")
    assert_agrees(run.summary["predictions"]["q"]["rows"][0], stats.norm.sf(index))
    assert "assumed_tail" not in codes(run)


def test_a_posterior_whose_tail_is_far_heavier_than_its_draws_suggest():
    """With flat priors on a mean and the logarithm of its noise, the mean is Student's t."""
    readings = np.array([9.2, 10.4, 9.9, 10.9, 9.5, 10.1])
    test = line_test([0] * 6, readings.tolist(), {"prior": "loguniform", "low": 0.01, "high": 1000})
    limits = stats.t.isf(stats.norm.sf(INDICES[1:]), 5, readings.mean(), stats.sem(readings))
    run = analysed(line_study({"t": test}, a=uniform(-1000, 1000), b=0, model_error="none"))
    rows = asked(run, t=[0, 0], limit=limits.tolist()).summary["predictions"]["q"]["rows"]
    for row, index in zip(rows, INDICES[1:], strict=True):
        assert_agrees(row, stats.norm.sf(index))


def test_a_tail_that_a_curves_uncertain_noise_governs():
    """Given the noise the posterior is normal, so the exact tail is an integral over the noise's two parameters."""
    t = np.linspace(0.1, 2, 20)
    y = 1 + 0.5 * t + 0.15 * np.sin(4 * t) + np.random.default_rng(0).normal(0, 0.05, 20)
    gap, design, at = np.abs(np.subtract.outer(t, t)) / np.ptp(t), np.column_stack([np.ones(20), t]), np.array([1, 5])
    weights, tails = [], []
    for sd_score, length_score in itertools.product(np.linspace(-5, 6, 45), repeat=2):
        correlation = 0.8 * np.exp(-gap / (0.1 * 1.5**length_score)) + 0.2 * np.eye(20)
        noise = (0.1 * 2**sd_score) ** 2 * correlation
        evidence = stats.multivariate_normal.pdf(y, cov=noise + design @ np.diag([9, 4]) @ design.T)
        mean, covariance = exact_line(t, y, noise)
        weights.append(evidence * stats.norm.pdf(sd_score) * stats.norm.pdf(length_score))
        tails.append(stats.norm.sf(6, at @ mean, np.sqrt(at @ covariance @ at)))

    noise = {"sd": lognormal(0.1, 2), "correlation": lognormal(0.1, 1.5), "correlated_share": 0.8}
    test = line_test(t.tolist(), y.tolist(), 0) | {"noise": {"y": noise}}
    (row,) = asked(analysed(line_study({"t": test}, model_error="none")), t=5, limit=6).summary["predictions"]["q"][
        "rows"
    ]
    assert row["p_fail_method"] == "importance sampling"
    assert_agrees(row, np.average(tails, weights=weights))


@pytest.mark.parametrize(
    "readings", [Y, [{"low": y - 0.001, "high": y + 0.001} for y in Y]], ids=["integrated out", "sampled"]
)
def test_a_model_error_that_the_readings_correct(readings):
    """A Gaussian process: the error's correlation is squared-exponential in the logarithm of t, softened near zero."""
    t = np.array([*T, 2.5])
    place = np.arcsinh(t / (min(T) / 20))
    prior = 9 + 4 * np.outer(t, t) + 0.25 * np.exp(-0.5 * np.subtract.outer(place, place) ** 2)
    gain = np.linalg.solve(prior[:3, :3] + NOISE**2 * np.eye(3), prior[:3, 3])
    limit = gain @ Y + 4.75 * np.sqrt(prior[3, 3] - gain @ prior[:3, 3])
    run = analysed(line_study({"t": line_test(T, readings, NOISE)}, model_error={"sd": 0.5}))
    assert_agrees(asked(run, t=2.5, limit=limit).summary["predictions"]["q"]["rows"][0], stats.norm.sf(4.75))


@pytest.mark.parametrize("index", INDICES)
def test_two_limit_states_in_series(index):
    found = answered(two_ways("along", angle=[0, 60], limit=[index + 0.1, index]))
    second = stats.norm(scale=np.sqrt(0.75))
    only_second, _ = integrate.quad(lambda u: stats.norm.pdf(u) * second.sf(index - u / 2), -9, index + 0.1, epsabs=0)
    assert_agrees(found, stats.norm.sf(index + 0.1) + only_second, "_any")


def test_a_second_region_of_failure_that_no_slope_at_the_centre_leads_to():
    (row,) = answered(two_ways("larger", limit=4.75))["rows"]
    assert_agrees(row, 1 - stats.norm.cdf(4.75) * stats.norm.cdf(4.25))


def test_errors_of_uncertain_size_on_both_sides_each_with_a_region_of_failure():
    """Given the two sizes the margin is normal, so its chance is a double integral."""
    z = np.linspace(-8, 8, 401)
    weights = stats.norm.pdf(z) / stats.norm.pdf(z).sum()
    variances = np.log1p((0.1 * 1.5 ** z[:, None]) ** 2) + np.log1p((0.04 * 2.2**z) ** 2)
    exact = weights @ stats.norm.sf(np.log(6) / np.sqrt(variances)) @ weights
    limit = {"output": "resistance", "model_error": {"cov": lognormal(0.04, 2.2)}}
    (row,) = answered(member_study(demand=1, capacity=6, scatter=lognormal(0.1, 1.5), limit=limit))["rows"]
    assert_agrees(row, exact)


@pytest.mark.parametrize("edge", [1.0, 4.25])
def test_draws_with_no_answer_count_as_failures_and_are_warned_of(edge):
    run = analysed(two_ways("along", edge=edge, limit=4.75))
    assert_agrees(run.summary["predictions"]["q"]["rows"][0], 1 - stats.norm.cdf(4.75) * stats.norm.cdf(edge))
    assert "no_answer_fails" in codes(run)


def test_the_headline_is_the_row_likeliest_to_fail_though_no_plain_draw_does():
    found = answered(member_study(demand=[1, 10, 5], factor=lognormal(1, np.e), limit=[200, 2000, 600]))
    assert found["headline_row"] == 2 and found["limit"]["q50"] == 600


@pytest.mark.parametrize(
    ("keys", "bound", "text"),
    [
        ({"limit": 6.5}, "too rare", "below 1 in 1,000,000,000"),
        ({"limit": 40}, "too rare", "below 1 in 1,000,000,000"),
        ({"u": 1, "limit": 2}, "no failure found", "below 1 in 2,600"),
        ({"limit": -9}, "near certain", "near certain"),
    ],
)
def test_a_bound_is_given_as_a_bound(keys, bound, text):
    run = analysed(two_ways("along", **keys))
    (row,) = run.summary["predictions"]["q"]["rows"]
    assert (row["p_fail_bound"], row["p_fail_error"]) == (bound, None) and row["p_fail_text"].startswith(text)
    assert ("failure_bounded" in codes(run)) == (bound == "no failure found")


def test_uneven_weights_give_the_bound_of_the_plain_draws(monkeypatch):
    sample = importance.sample

    def with_one_heavy_failure(*arguments):
        draws = sample(*arguments)
        weights = draws.weights.copy()
        weights[draws.failed[:, 0].argmax()] = 1e-6
        return replace(draws, weights=weights)

    monkeypatch.setattr(importance, "sample", with_one_heavy_failure)
    run = analysed(two_ways("along", limit=4.75))
    (row,) = run.summary["predictions"]["q"]["rows"]
    assert row["p_fail_bound"] == "uneven weights" and "failure_bounded" in codes(run)
    assert row["p_fail"] >= 1 - 0.05 ** (1 / 8000)  # the 95 % bound for no failure in 8,000 independent draws


def test_rows_of_a_long_sweep_that_are_not_searched_get_a_true_bound():
    limits = np.linspace(5, 4, 40)
    found = answered(two_ways("along", angle=[0] * 40, limit=limits.tolist()))
    assert [row["p_fail_bound"] for row in found["rows"]] == ["not searched"] * 8 + [None] * 32
    assert all(stats.norm.sf(limits[7]) < row["p_fail"] < 1e-4 for row in found["rows"][:8])
    assert_agrees(found, stats.norm.sf(4), "_any")


def test_a_run_shows_its_reliability_and_its_assumed_tail_and_gives_the_same_again(tmp_path):
    limit = {"output": "resistance", "model_error": {"cov": 0.1}}
    study = member_study(demand=[1, 2], capacity=9, model_error={"cov": 0.4}, limit=limit)
    run = calibrate.run(study, tmp_path / "run")
    (warning,) = [each.message for each in run.warnings if each.code == "assumed_tail"]
    assert "the model's own error" in warning
    for text in (run_text(run), calibrate.make_report(tmp_path / "run").files["report.html"].decode()):
        assert all(each in text for each in run.summary["predictions"]["q"]["p_fail_any_text"].split())
        assert "any row fails" in text and f"{run.predictions.reliability_index.min():.2f}" in text
    assert calibrate.predict(tmp_path / "run", study).summary["predictions"] == run.summary["predictions"]


@pytest.mark.parametrize("repeats", [1, 4, 20])
def test_a_count_is_worth_only_its_distinct_draws(repeats):
    rng = np.random.default_rng(0)
    margins = [np.repeat(rng.standard_normal(12_000 // repeats), repeats) for _ in range(20)]
    worth = np.mean([Count.of(each > 1, each).effective for each in margins])
    assert worth == pytest.approx(12_000 / repeats, rel=0.1)
