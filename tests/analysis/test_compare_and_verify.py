import copy

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import calibrate
from support import line_study, line_test, normal

POINTS = {
    "one": (1.0, 1.4),
    "two": (2.0, 2.1),
    "three": (3.0, 2.4),
    "four": (2.5, 2.2),
    "five": (1.5, 1.8),
    "far": (9.0, 6.1),
}
TESTS = {name: line_test(t, y, 0.3) for name, (t, y) in POINTS.items()}
T, Y = np.array(list(POINTS.values())).T


def exact_left_out(y, covariance, groups):
    """The density of each group of normal readings with mean zero, given the others."""
    whole = stats.multivariate_normal.logpdf(y, cov=covariance)
    rests = [np.flatnonzero(np.asarray(groups) != each) for each in dict.fromkeys(groups)]
    return [whole - stats.multivariate_normal.logpdf(y[rest], cov=covariance[np.ix_(rest, rest)]) for rest in rests]


@pytest.fixture(scope="module")
def runs():
    return {"sloping": calibrate.run(line_study(TESTS)), "gentle": calibrate.run(line_study(TESTS, b=normal(0, 0.05)))}


@pytest.mark.arviz
def test_leave_one_test_out_is_exact_and_refits_where_k_is_high(runs):
    result = calibrate.compare(runs, jobs=1)
    own = result.units[result.units["run"] == "sloping"].set_index("left_out")
    expected = exact_left_out(Y, 9 + 4 * np.outer(T, T) + 0.09 * np.eye(6), list(POINTS))
    assert own["elpd"].to_numpy() == pytest.approx(expected, abs=0.1)
    assert own["refitted"].tolist() == (own["pareto_k"] > 0.7).tolist() and own.loc["far", "refitted"]
    assert result.table.index.tolist() == ["sloping", "gentle"]
    assert result.table.loc["sloping", "se"] == pytest.approx(np.sqrt(6) * np.std(expected, ddof=1), rel=0.1)


@pytest.mark.arviz
def test_leave_one_specimen_out_conditions_on_the_model_error_that_they_share():
    frame = pd.DataFrame({"specimen": list("aabbcc"), "y": [1.0, 1.2, 1.1, 0.9, 1.3, 1.2]})
    test = {"model": "line", "soil": "s", "data": frame, "noise": {"y": {"sd": 0.2}}, "scatter": "none"}
    runs = {str(sd): calibrate.run(line_study({"t": test | {"model_error": {"sd": sd}}}, b=0)) for sd in (0.1, 0.5)}
    units = calibrate.compare(runs, by="specimen", jobs=1).units
    expected = exact_left_out(frame["y"].to_numpy(), 9 + 0.25 + 0.04 * np.eye(6), list("aabbcc"))
    assert units.loc[units["run"] == "0.5", "elpd"].to_numpy() == pytest.approx(expected, abs=0.05)


def test_runs_on_different_data_are_refused(runs):
    other = calibrate.run(line_study(TESTS | {"far": line_test(9.0, 6.2, 0.3)}), ess=200)
    with pytest.raises(calibrate.InputError, match=r"different data \(test far\)"):
        calibrate.compare({"a": runs["sloping"], "b": other})


STUDY = line_study(
    {"t": line_test([1, 2, 3], [1, 2, 3], 0.3), "r": line_test([0, 4], [{"low": 0, "high": 1}, {"low": 3}], 0.3)}
)


def test_verify_passes_a_right_likelihood(tmp_path):
    result = calibrate.verify(STUDY, tmp_path / "v", simulations=40, jobs=1)
    assert result.passed and result.table.index.tolist() == ["s.a", "s.b", "far", "log-likelihood"]
    assert "Passed" in (tmp_path / "v" / "report.html").read_text()
    assert len(list((tmp_path / "v" / "figures").iterdir())) == 4


def test_verify_fails_a_likelihood_whose_noise_is_too_small():
    world = copy.deepcopy(STUDY)
    world["tests"]["t"]["noise"]["y"]["sd"] = 1.2
    result = calibrate.verify(STUDY, simulations=30, simulate_from=world, jobs=1)
    assert not result.passed and result.table.loc["s.a", "coverage_90"] < 0.7
