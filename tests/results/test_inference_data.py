"""A run in ArviZ's hands, on either major version, against a linear model whose every refit has a closed form."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import calibrate
from calibrate.results.inference_data import to_arviz
from calibrate.results.run import load_result
from support import FIXTURES, analysed, exact_line, line_study, line_test

pytestmark = pytest.mark.arviz

T = np.linspace(0, 4, 12)
COVARIANCE = 0.09 * (0.9 * np.exp(-np.abs(T[:, None] - T) / 4 / 0.5) + 0.1 * np.eye(12))
Y = np.random.default_rng(0).multivariate_normal(1 + 0.5 * T, COVARIANCE, method="cholesky")
NOISE = {"sd": 0.3, "correlation": 0.5, "correlated_share": 0.9}


def curve_study(noise, order=slice(None)):
    test = {"model": "line", "soil": "s", "data": pd.DataFrame({"t": T[order], "y": Y[order]}), "noise": {"y": noise}}
    return line_study({"c": test | {"scatter": "none"}}, model_error="none")


def exact_refits(covariance):
    """Each reading's density under the posterior of all the others, with the noise that it shares with them."""
    found = []
    for index, rest in enumerate(~np.eye(12, dtype=bool)):
        mean, spread = exact_line(T[rest], Y[rest], covariance[rest][:, rest])
        weights = np.linalg.solve(covariance[rest][:, rest], covariance[index, rest])
        design = np.array([1 - weights.sum(), T[index] - weights @ T[rest]])
        variance = covariance[index, index] - weights @ covariance[index, rest] + design @ spread @ design
        found.append(stats.norm.logpdf(Y[index], design @ mean + weights @ Y[rest], np.sqrt(variance)))
    return np.array(found)


def pointwise_loo(az, data):
    result = az.loo(data, pointwise=True)
    return (result.loo_i if az.__version__.startswith("0.") else result.elpd_i).to_numpy()


@pytest.fixture(scope="module")
def az():
    import arviz

    return arviz


@pytest.fixture(scope="module")
def run():
    return analysed(curve_study(NOISE))


@pytest.fixture(scope="module")
def data(run):
    return to_arviz(load_result(run))


def test_loo_agrees_with_exact_refits_of_correlated_readings(az, data, tmp_path):
    data.to_netcdf(tmp_path / "arviz.nc")
    for each in (data, az.from_netcdf(tmp_path / "arviz.nc")):
        assert pointwise_loo(az, each) == pytest.approx(exact_refits(COVARIANCE), abs=0.03)


def test_summaries_of_the_posterior_and_the_predictions(az, data):
    mean, covariance = exact_line(T, Y, COVARIANCE)
    assert az.summary(data).loc[["s.a", "s.b"], "mean"].astype(float).tolist() == pytest.approx(mean, abs=0.03)
    far = az.summary(data, group="predictions").astype(float).iloc[0]
    expected = [mean @ [1, 5], np.sqrt([1, 5] @ covariance @ [1, 5])]
    assert [far["mean"], far["sd"]] == pytest.approx(expected, abs=0.03)
    assert data.prior["s.a"].std() == pytest.approx(3, rel=0.05)


def test_the_groups_line_up_draw_by_draw(run, data):
    a, b = (data.posterior[name].to_numpy() for name in ("s.a", "s.b"))
    assert a.shape[0] == 4 and (run.draws["s.a"].to_numpy()[data.sample_stats["position"]] == a).all()
    assert data.predictions["far.value"].to_numpy()[..., 0] == pytest.approx(a + 5 * b)
    means = a[..., None] + b[..., None] * data.constant_data["c.y.t"].to_numpy()
    noise = (data.posterior_predictive["c.y"].to_numpy() - means).reshape(-1, 12)
    assert np.cov(noise.T) == pytest.approx(COVARIANCE, abs=0.006)
    assert data.observed_data["c.y"].to_numpy() == pytest.approx(Y)
    lp = stats.multivariate_normal.logpdf(Y - means, cov=COVARIANCE) + stats.norm.logpdf(a, 0, 3)
    assert data.sample_stats["lp"].to_numpy() == pytest.approx(lp + stats.norm.logpdf(b, 0, 2), abs=1e-6)


def test_the_posterior_predictive_plot(az, data):
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    if az.__version__.startswith("0."):
        az.plot_ppc(data, num_pp_samples=10)
    else:
        az.plot_ppc_dist(data, num_samples=10, backend="matplotlib")
    assert len(pyplot.gcf().axes[0].lines) > 10
    pyplot.close("all")


def test_compare_by_reading_agrees_with_exact_refits_whatever_the_order_of_the_rows(run):
    independent = analysed(curve_study({"sd": 0.3, "correlation": "none"}, slice(None, None, -1)))
    result = calibrate.compare({"correlated": run, "independent": independent}, by="reading", jobs=1)
    for name, covariance in (("correlated", COVARIANCE), ("independent", 0.09 * np.eye(12))):
        own = result.units[result.units["run"] == name]
        assert own["elpd"].to_numpy() == pytest.approx(exact_refits(covariance), abs=0.03)
        assert own["left_out"].tolist() == [f"c.y[{row}]" for row in range(12)]


def test_compare_refits_without_a_reading_that_has_great_leverage():
    t, y = np.array([1, 1.5, 2, 9]), np.array([1.4, 1.8, 2.1, 6.1])
    run = analysed(line_study({"t": line_test(t.tolist(), y.tolist(), 0.3)}))
    far = calibrate.compare({"one": run, "same": run}, by="reading", jobs=1).units.iloc[3]
    mean, covariance = exact_line(t[:3], y[:3], 0.09 * np.eye(3))
    expected = stats.norm.logpdf(6.1, mean @ [1, 9], np.sqrt(0.09 + [1, 9] @ covariance @ [1, 9]))
    assert far["refitted"] and far["elpd"] == pytest.approx(expected, abs=0.1)


def test_a_range_is_scored_but_is_not_passed_off_as_a_reading():
    data = to_arviz(load_result(analysed(line_study({"t": line_test([1, 2], [1.4, {"low": 2}], 0.3)}), ess=200)))
    assert data.observed_data["t.y"].to_numpy().tolist() == [1.4] and data.log_likelihood.sizes["reading"] == 2
    assert data.constant_data["t.y.range_low"].to_numpy().tolist() == [2]


def test_correlated_heavy_tails_give_a_warning_and_no_log_likelihood():
    with pytest.warns(UserWarning, match="no log_likelihood group"):
        data = to_arviz(load_result(analysed(curve_study(NOISE | {"tails": "heavy"}), ess=200)))
    assert not hasattr(data, "log_likelihood") and "c.y" in data.posterior_predictive


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("folder", ["format-1/one-test", "format-1/model-error", "format-2/wall-gauges"])
def test_older_runs_can_be_cross_validated(az, folder):
    assert np.isfinite(pointwise_loo(az, to_arviz(load_result(FIXTURES / folder)))).all()


def test_an_older_runs_prediction_is_given_only_if_it_is_the_stored_one():
    result = load_result(FIXTURES / "format-1/one-test")
    stored = result.summary.predictions["sliding"]
    found = to_arviz(result).predictions["sliding.value"].to_numpy()[..., stored.headline_row]
    assert np.median(found) == pytest.approx(stored.headline.q50, abs=0.1 * stored.headline.sd)
    with pytest.warns(UserWarning) as caught:
        assert not hasattr(to_arviz(load_result(FIXTURES / "format-1/predicted")), "predictions")
    assert any("prediction deep is left out" in str(each.message) for each in caught)
