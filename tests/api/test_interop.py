"""lmfit's result and the posterior as a function, as a user of lmfit or emcee meets them."""

import json
import pickle

import emcee
import lmfit
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import calibrate
from calibrate.inference.fitting.lmfit_result import lmfit_names
from support import FIXTURES, REFERENCE, line_study, line_test, lognormal, page_text, uniform

T, Y = np.array([3.0, 4.0, 5.0, 6.0]), np.array([2.3, 3.2, 3.4, 4.2])
STUDY = line_study({"t": line_test(T.tolist(), Y.tolist(), 0.3)})


def lmfits_own():
    parameters = lmfit.create_params(s_a=0, s_b=1)
    return lmfit.minimize(lambda p: (Y - p["s_a"] - p["s_b"] * T) / 0.3, parameters, scale_covar=False)


def test_the_result_is_the_one_that_lmfit_gives_directly():
    found, expected = calibrate.point_fit(STUDY), lmfits_own()
    assert isinstance(found, lmfit.minimizer.MinimizerResult) and found.success and found.errorbars and found.nfev
    for key in ("covar", "residual", "chisqr", "redchi", "ndata", "nvarys", "nfree"):
        assert getattr(found, key) == pytest.approx(getattr(expected, key), rel=1e-4), key
    for name, each in expected.params.items():
        own = found.params[name]
        assert (own.value, own.stderr) == pytest.approx((each.value, each.stderr), rel=1e-4)
        assert own.correl == pytest.approx(each.correl, rel=1e-4)
    assert found.aic == pytest.approx(4 - 2 * stats.norm.logpdf(0.3 * expected.residual, scale=0.3).sum())
    assert "C(s_a, s_b) = -0.97" in lmfit.fit_report(found)


def test_it_is_in_physical_units_and_agrees_with_fit():
    test = {"model": "tension", "reinforcement": "a-1", "observed": {"modulus": "209 GPa"}}
    study = {"format": 1, "reinforcements": {"a-1": {"E_f": lognormal("150 GPa", 2), "nu_f": 0.2}}}
    study["tests"] = {"t": test | {"noise": {"modulus": {"sd": "5 GPa"}}}}
    result, table = calibrate.point_fit(study), calibrate.fit(study)
    found = result.params["a_1_E_f"]
    assert (found.value, found.stderr, result.covar[0, 0]) == pytest.approx((209e6, 5e6, 25e12), rel=1e-3)
    assert [found.value, found.stderr] == table.loc["a-1.E_f", ["fit", "fit_stderr"]].tolist()
    assert found.user_data == {"name": "a-1.E_f", "unit": "kPa", "status": "ok"}
    assert result.redchi is None and "a_1_E_f" in lmfit.fit_report(result)


def test_chi_squared_allows_for_a_shared_model_error():
    test = line_test([0, 0, 0], [1.0, 1.5, 1.1], 0.2, model_error={"sd": 0.5})
    with pytest.warns(UserWarning, match="s.a lies on a bound"):
        found = calibrate.point_fit(line_study({"t": test}, a=uniform(-1, 0.5), b=0))
    misses = np.array([1.0, 1.5, 1.1]) - 0.5
    assert found.chisqr == pytest.approx(misses @ np.linalg.solve(0.25 + 0.04 * np.eye(3), misses), rel=1e-3)
    assert found.ndata == 3


def test_a_ridge_is_warned_of_and_has_no_error_bars():
    with pytest.warns(UserWarning, match="on a ridge"):
        found = calibrate.point_fit(line_study({"t": line_test([2, 2], [1, 1.1], 0.05)}))
    assert not found.errorbars and np.isnan(found.covar).all() and found.params["s_a"].stderr is None
    assert "+/-" not in lmfit.fit_report(found)


def test_any_names_become_distinct_names_that_lmfit_accepts():
    names = lmfit_names(["a.b_c", "a_b.c", "1st.phi", "lambda", "sable fin.φ", "m².x", "砂.phi"])
    assert list(lmfit.create_params(**dict.fromkeys(names, 1.0))) == names


def test_the_report_gives_chi_squared_and_the_strong_correlations():
    run, expected = calibrate.run(STUDY, ess=400), lmfits_own()
    found = run.summary["fit"]["statistics"]
    assert found["chi_squared"] == pytest.approx(expected.chisqr, rel=1e-4) and found["degrees_of_freedom"] == 2
    assert found["correlations"][0]["fit"] == pytest.approx(expected.params["s_a"].correl["s_b"], rel=1e-4)
    assert f"χ² is {expected.chisqr:.1f}, for 4 readings" in page_text(run) and "s.a and s.b −0.97" in page_text(run)


def test_the_densities_are_normalised_and_in_physical_units():
    target = calibrate.posterior(line_study(STUDY["tests"], a=uniform(-1, 3), b=lognormal(0.5, 2)))
    target = pickle.loads(pickle.dumps(target))
    x = target.sample_prior(2000, 1)
    slope = stats.lognorm(np.log(2), scale=0.5)
    prior, likelihood = slope.logpdf(x[:, 1]) - np.log(4), stats.norm.logpdf(Y, x[:, :1] + x[:, 1:] * T, 0.3).sum(1)
    assert target.names == ["s.a", "s.b"] and stats.kstest(x[:, 1], slope.cdf).pvalue > 1e-3
    assert target.log_prior(x) == pytest.approx(prior, abs=1e-7)
    assert target.log_likelihood(x) == pytest.approx(likelihood)
    assert target.log_prob(x[0]) == pytest.approx(prior[0] + likelihood[0]) and isinstance(target.log_prob(x[0]), float)
    assert target.log_prob([[4, 1], [0, -1], [0, np.inf]]).tolist() == [-np.inf] * 3
    assert target.prior_transform([0.25, 0.9]) == pytest.approx([0, slope.ppf(0.9)])


@pytest.mark.parametrize("x", [[1, 2, 3], np.ones((2, 5)), [1, np.nan], pd.DataFrame({"s.b": [1], "s.a": [2]})])
def test_a_point_that_could_be_misread_is_refused(x):
    with pytest.raises(calibrate.InputError):
        calibrate.posterior(STUDY).log_prob(x)


def test_plain_emcee_reproduces_the_reference_posterior():
    target = calibrate.posterior(REFERENCE)
    candidates = target.sample_prior(20_000, 0)
    start = candidates[np.argsort(target.log_prob(candidates))[-200:]]
    sampler = emcee.EnsembleSampler(*start.shape, target.log_prob, vectorize=True)
    sampler.run_mcmc(emcee.State(start, random_state=np.random.RandomState(0).get_state()), 1500)
    draws = sampler.get_chain(discard=500, flat=True)
    reference = json.loads((FIXTURES / "reference-posterior.json").read_text())
    for name, column in zip(target.names, draws.T, strict=True):
        expected = [reference[name][key] for key in ("q05", "q50", "q95")]
        assert np.quantile(column, [0.05, 0.5, 0.95]) == pytest.approx(expected, abs=0.2 * reference[name]["sd"]), name


def test_evaluate_takes_its_table_by_keyword():
    cases = pd.DataFrame({"G_m [kPa]": [3000, 6000]})
    found = calibrate.evaluate("plane_strain", "modulus", table=cases, nu_m=0.35)
    assert found["modulus [kPa]"].tolist() == pytest.approx([6000 / 0.65, 12_000 / 0.65])
