"""The lmfit fit and its profiles, against least squares in closed form."""

import numpy as np
import pandas as pd
import pytest

import calibrate
from support import exact_line, findings_of, line_study, line_test, normal, uniform

T, Y = [1.0, 2.0, 3.0, 4.0], [1.4, 2.1, 2.4, 3.1]
STUDY = line_study({"t": line_test(T, Y, 0.3)})
DESIGN = np.column_stack([np.ones(4), T])
BEST, STDERR = np.linalg.lstsq(DESIGN, Y)[0], 0.3 * np.sqrt(np.diag(np.linalg.inv(DESIGN.T @ DESIGN)))


def test_without_priors_it_is_weighted_least_squares():
    table = calibrate.fit(STUDY)
    assert table["fit"].to_numpy() == pytest.approx(BEST, rel=1e-4)
    assert table["fit_stderr"].to_numpy() == pytest.approx(STDERR, rel=1e-4)
    assert "uses the readings alone" in table.attrs["method"]


def test_with_priors_it_is_the_posteriors_peak():
    mean, covariance = exact_line(T, Y, 0.09 * np.eye(4))
    table = calibrate.fit(STUDY, priors=True)
    assert table["fit"].to_numpy() == pytest.approx(mean, rel=1e-4)
    assert table["fit_stderr"].to_numpy() == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-4)


def test_an_inferred_noise_is_the_root_mean_square_residual():
    rng = np.random.default_rng(0)
    t = np.arange(30.0)
    y = 1 + 0.5 * t + rng.normal(0, 0.4, 30)
    test = {"model": "line", "soil": "s", "data": pd.DataFrame({"t": t, "y": y})}
    test["noise"] = {"y": {"sd": uniform(0.01, 10), "correlation": "none"}}
    residuals = y - np.polyval(np.polyfit(t, y, 1), t)
    assert calibrate.fit(line_study({"t": test})).loc["t.y.sd", "fit"] == pytest.approx(residuals.std(), rel=1e-3)


def test_a_bound_and_a_ridge_get_their_word_and_no_error():
    bounded = calibrate.fit(line_study({"t": line_test(T, Y, 0.3)}, b=uniform(0, 0.4)))
    assert bounded["fit_status"].tolist() == ["ok", "bound"] and np.isnan(bounded.loc["s.b", "fit_stderr"])
    for slope_prior in (normal(0, 2), normal(0, 0.02)):
        ridge = calibrate.fit(line_study({"t": line_test([2, 2], [1, 1.1], 0.05)}, b=slope_prior))
        assert ridge["fit_status"].tolist() == ["ridge", "ridge"] and ridge[["fit", "fit_stderr"]].isna().all(axis=None)


def test_profiles_of_a_linear_problem_are_its_confidence_intervals():
    found = findings_of(STUDY).summary["parameters"]
    for name, best, stderr in zip(("s.a", "s.b"), BEST, STDERR, strict=True):
        assert found[name]["profile"] == pytest.approx(
            (best - 1.645 * stderr, best + 1.645 * stderr), abs=0.01 * stderr
        )


def test_a_bound_on_a_reading_leaves_a_profile_open_on_one_side():
    found = findings_of(line_study({"t": line_test(0, {"low": 1}, 0.2)}, b=0)).summary["parameters"]["s.a"]
    # -2 ln Phi(z) = 2.706 at z = -0.648.
    assert found["profile"] == [pytest.approx(1 - 0.648 * 0.2, abs=0.005), None]
    assert "It is above 0.87; the data say no more" in found["reason"]
