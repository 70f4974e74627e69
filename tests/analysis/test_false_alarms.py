"""A warning has one chance of a false alarm for a whole study, and still finds its fault."""

import numpy as np
import pytest
from scipy import stats

from calibrate.analysis.error_sizes import AgainstPrior, surprising
from calibrate.analysis.findings import examine
from calibrate.analysis.misfit import Symptom
from support import (
    CELL,
    analysed,
    apsr_study,
    box_study,
    box_test,
    codes,
    line_study,
    line_test,
    lognormal,
    normal,
    sampled,
    uniform,
)


def run_of(study):
    return analysed(study | {"predictions": {}}, ess=400)


def examined(study):
    study, sample, modes = sampled(study, ess=400)
    return examine(study, sample.draws, modes, seed=0)


def symptoms(study):
    return {misfit.symptom for test in examined(study).tests.values() for misfit in test.fit.misfits}


@pytest.mark.parametrize(
    ("others", "sds", "expected"),
    [(0, 2.7, {"misfit", "conflict"}), (19, 2.7, set()), (19, 4.5, {"misfit", "conflict"})],
)
def test_one_stray_test_is_judged_by_how_many_there_are(others, sds, expected):
    """A miss of 2.7 sd has a chance of 0.7 % in one test, and of 13 % in twenty."""
    tests = {f"t{n}": line_test(0, 0.05 * (-1) ** n, 0.1) for n in range(others)}
    found = run_of(line_study(tests | {"stray": line_test(0, 0.1 * sds, 0.1)}, a=normal(0, 0.001), b=0))
    assert codes(found) & {"misfit"} == expected - {"conflict"}
    anchored = tests | {"anchor": line_test(0, 0, 0.001), "stray": line_test(0, 0.1 * sds, 0.1)}
    assert codes(run_of(line_study(anchored, b=0))) & {"conflict"} == expected - {"misfit"}


@pytest.mark.parametrize(("shared", "limit"), [(True, stats.norm.ppf(0.95)), (False, stats.norm.ppf(0.95**0.1))])
def test_ten_errors_count_as_one_if_they_are_shared(shared, limit):
    expected = np.random.default_rng(0).standard_normal((10, 20_000))
    found = [limit + 0.1, limit - 0.1, *np.zeros(8)]
    measures = [AgainstPrior(each, expected[0 if shared else n]) for n, each in enumerate(found)]
    assert surprising([*measures, None], 0.05) == [True] + 10 * [False]


@pytest.mark.parametrize(("reading", "warns"), [(0.97, False), (1.02, True), (-0.02, True)])
def test_a_truth_near_the_end_of_a_flat_prior_is_told_from_one_beyond_it(reading, warns):
    assert (
        "against_prior" in codes(run_of(line_study({"t": line_test(0, reading, 0.01)}, a=uniform(0, 1), b=0)))
    ) == warns


def test_the_chance_of_a_reading_past_a_flat_prior_follows_the_normal_loss_function():
    found = examined(line_study({"t": line_test(0, 1.2, 0.1)}, a=uniform(0, 1), b=0)).parameters["s.a"].against_prior
    assert found.upper and found.p == pytest.approx(2 * 0.1 * (stats.norm.pdf(2) - 2 * stats.norm.sf(2)), rel=0.02)


@pytest.mark.parametrize(("reading", "warns"), [(2.2, False), (3.2, True)])
def test_the_tail_of_a_normal_prior(reading, warns):
    found = run_of(line_study({"t": line_test(0, reading, 0.05)}, a=normal(0, 1), b=0))
    assert ("against_prior" in codes(found)) == warns


@pytest.mark.parametrize(
    ("factor", "expected"), [(1.06, set()), (3, {Symptom.GROWN_ERRORS}), (0.33, {Symptom.GROWN_ERRORS})]
)
def test_a_misfit_cannot_hide_in_an_inferred_model_error(factor, expected):
    """The default error has a median size of 2 % and a gsd of 2: a factor of 1.06 is usual, and one of 3 is not."""
    test = box_test([50], [factor * 50 * np.tan(np.radians(30))], 0.02)
    assert symptoms(box_study({"t": test}, delta=normal("30 deg", "0.1 deg"), model_error="inferred")) == expected


def test_a_misfit_cannot_hide_in_the_weights_of_a_stated_model_error():
    """The miss is only as large as the error's 10 %, but it turns too sharply for a smooth function."""
    stresses = np.array([50, 70, 100])
    test = box_test(stresses, stresses * np.tan(np.radians(30)) * [0.95, 1.05, 0.95], 0.002)
    study = box_study({"t": test}, delta=normal("30 deg", "0.1 deg"), model_error={"cov": 0.1})
    assert symptoms(study) & {Symptom.STRAINED_ERROR, Symptom.TOO_LARGE}


def test_a_misfit_cannot_hide_in_an_inferred_noise():
    """A zigzag of 10 % is well within a model error's size, but 5.7 sd up this prior for the noise."""
    stresses = np.linspace(50, 100, 10)
    test = box_test(stresses, stresses * np.tan(np.radians(30)) * np.tile([0.9, 1.1], 5), lognormal(0.01, 1.5))
    assert symptoms(box_study({"t": test}, model_error="inferred")) & {Symptom.GROWN_ERRORS, Symptom.TOO_LARGE}


def test_a_wide_prior_for_the_noise_does_not_excuse_a_model_that_explains_nothing():
    test = line_test([0, 1, 2], [1, -1, 1], lognormal(1, 3))
    assert symptoms(line_study({"t": test}, b=0)) == {Symptom.UNEXPLAINED}


def test_only_the_parameters_of_a_test_that_misfits_lose_their_verdict():
    t = np.linspace(0, 1, 10)
    bent = line_test(t, 1 + t + 2 * (t - 0.5) ** 2, 0.02)
    study = line_study({"bent": bent, "good": line_test(0, 1, 0.02) | {"soil": "other"}})
    study["soils"]["other"] = {"a": normal(0, 3)}
    found = run_of(study).summary["parameters"]
    assert [found[name]["identified"] for name in ("s.a", "s.b", "other.a")] == ["weakly", "weakly", "yes"]
    assert "fits bent poorly" in found["s.b"]["reason"] and "poorly" not in found["other.a"]["reason"]


def test_a_wide_miss_that_the_errors_allow_is_no_alarm_but_lowers_the_verdict():
    """Both readings lie 25 % from their mean, and the scatter between specimens is stated as 25 %."""
    tests = {"low": line_test(0, 0.75, 0.01, scatter=0.25), "high": line_test(0, 1.25, 0.01, scatter=0.25)}
    found = run_of(line_study(tests, b=0))
    parameter = found.summary["parameters"]["s.a"]
    assert "misfit" not in codes(found) and parameter["width_ratio"] < 0.5 and parameter["identified"] == "weakly"
    assert found.summary["tests"]["low"]["relative_miss"] == pytest.approx(parameter["q50"] / 0.75 - 1, abs=0.03)


def test_a_long_test_with_relative_noise_does_not_conflict_with_its_own_truth():
    """Readings of 1 ± 0.5 with a cov of 0.5 have their greatest likelihood at exactly 1."""
    noisy = line_test(np.linspace(0, 1, 40), np.tile([0.5, 1.5], 20), None)
    noisy["noise"] = {"y": {"cov": 0.5, "correlation": "none"}}
    found = run_of(line_study({"noisy": noisy, "exact": line_test(0, 1, 0.001)}, b=0))
    assert found.summary["tests"]["noisy"]["conflict"]["p"] > 0.95


def test_a_wide_miss_is_reported_even_where_the_default_errors_allow_it():
    ratios = np.linspace(2.5, 6, 15)
    forces = 0.5 * (ratios - 1.8) * np.where(ratios > 4.25, 1 / 3, 1)
    curve = CELL | {"model": "compression", "half_length": "0.36 m", "sigma_3": "31 kPa", "stress_ratio": ratios}
    curve["observed"] = {"force": [f"{each} kN" for each in forces]}
    study = apsr_study({"t": curve}, soil={"G_m": lognormal("10 MPa", 2.5)})
    assert codes(run_of(study)) & {"wide_miss", "misfit"}
