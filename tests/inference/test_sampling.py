"""The sampler against posteriors that are known without it."""

import json

import numpy as np
import pytest
from scipy import stats

import calibrate
from calibrate.inference.convergence import Convergence
from calibrate.inference.fitting.optimiser import Linearised
from calibrate.inference.sampling.chains import Budget, sample
from support import (
    CELL,
    FIXTURES,
    REFERENCE,
    apsr_study,
    draws_of,
    exact_line,
    line_study,
    line_test,
    lognormal,
    normal,
    sampled,
    uniform,
)


def test_the_reference_posterior(reference_run):
    summary = calibrate.open_run(reference_run).summary
    found = summary["parameters"] | {"long_sheet": summary["predictions"]["long_sheet"]["rows"][0]}
    assert summary["converged"]
    for name, expected in json.loads((FIXTURES / "reference-posterior.json").read_text()).items():
        for key in ("q05", "q50", "q95"):
            assert found[name][key] == pytest.approx(expected[key], abs=0.2 * expected["sd"]), name


def test_with_no_data_each_kind_of_prior_comes_back():
    soil = {"G_m": lognormal("10 MPa", 2.5), "nu_m": normal(0.4, 0.1), "phi": uniform("30 deg", "50 deg")}
    soil |= {
        "reference_stress": {"prior": "loguniform", "low": "1 kPa", "high": "1 MPa"},
        "stress_exponent": lognormal(0.6, 2),
    }
    cut = stats.lognorm(np.log(2), scale=0.6)
    laws = {
        "G_m": stats.lognorm(np.log(2.5), scale=1e4).cdf,
        "nu_m": stats.truncnorm(-4, 1, 0.4, 0.1).cdf,
        "phi": stats.uniform(30, 20).cdf,
        "reference_stress": stats.loguniform(1, 1000).cdf,
        "stress_exponent": lambda value: cut.cdf(value) / cut.cdf(1),
    }
    draws = draws_of({"format": 1, "soils": {"s": soil}})
    for name, law in laws.items():
        # The 0.1 % point of the Kolmogorov distance, for 2,000 effective draws.
        assert stats.kstest(draws[f"s.{name}"], law).statistic < 1.95 / np.sqrt(2000), name


@pytest.mark.parametrize("sd", [1e-4, 0.3, 30])
def test_a_linear_gaussian_problem_gives_its_exact_posterior(sd):
    t, y = [1.0, 2.0, 3.0, 4.0], [1.5, 2.0, 2.5, 3.0]
    mean, covariance = exact_line(t, y, sd**2 * np.eye(4))
    draws = draws_of(line_study({"t": line_test(t, y, sd)}))
    white = np.linalg.solve(np.linalg.cholesky(covariance), np.array([draws["s.a"], draws["s.b"]]) - mean[:, None])
    assert white.mean(axis=1) == pytest.approx([0, 0], abs=0.07)
    assert np.cov(white) == pytest.approx(np.eye(2), abs=0.1)


def peak_at(point, sd):
    """A start that knows only a place and a width."""
    return Linearised(
        np.asarray(point, dtype=float), np.zeros(0), np.eye(len(point)) / sd, 0.0, np.zeros((0, len(point)))
    )


@pytest.mark.parametrize("size", [1, 5, 20])
def test_the_moves_keep_a_skewed_target_from_a_poor_start(size):
    """Each coordinate is the logarithm of a gamma variable, on its own scale."""
    scales, law = np.geomspace(0.2, 1, size), stats.loggamma(3)
    chains = sample(
        lambda x: np.sum(3 * x / scales - np.exp(x / scales), axis=1), [peak_at(np.zeros(size), 0.3)], 1, Budget()
    )
    points = chains.points.reshape(-1, size) / scales
    assert chains.convergence.converged
    assert points.mean(axis=0) == pytest.approx([law.mean()] * size, abs=0.08 * law.std())
    assert points.var(axis=0) == pytest.approx([law.var()] * size, rel=0.12)


@pytest.mark.parametrize("seed", range(6))
def test_two_modes_come_in_their_right_proportions(seed):
    """a^2 = 4 closely, so a is near -2 or 2, in the ratio of the prior there."""
    test = {"model": "line", "soil": "s", "observed": {"square": 4}, "noise": {"square": {"sd": 0.02}}}
    draws = draws_of(line_study({"t": test}, a=normal(1, 1.5)), seed=seed)
    below, above = stats.norm.pdf([-2, 2], 1, 1.5)
    assert np.mean(draws["s.a"] < 0) == pytest.approx(below / (below + above), abs=0.025)


def test_a_mode_that_the_fits_missed_is_found_or_fails_the_check():
    def two_modes(x):
        return np.logaddexp(*(-0.5 * np.sum((x - centre) ** 2, axis=1) / 0.1**2 for centre in (-1, 1)))

    chains = sample(two_modes, [peak_at([1, 1], 0.1)], 0, Budget(max_steps=1500))
    assert not chains.convergence.converged or np.mean(chains.points[..., 0] < 0) == pytest.approx(0.5, abs=0.04)


@pytest.mark.parametrize("fault", ["none", "one ensemble apart", "drift", "constant", "stuck walkers"])
def test_what_the_convergence_check_catches(fault):
    positions = np.random.default_rng(0).standard_normal((4, 60, 64, 2))
    if fault == "one ensemble apart":
        positions[0, ..., 1] += 1
    elif fault == "drift":
        positions += np.linspace(0, 1, 60)[:, None, None]
    elif fault == "constant":
        positions[..., 0] = 1
    elif fault == "stuck walkers":
        positions[:, :, 0] = positions[:, :1, 0] / 10
    assert Convergence.of(positions, 2000).converged == (fault == "none")


def test_one_seed_repeats_exactly():
    study = line_study({"t": line_test([1, 2], [1, 2], 0.2)})
    first, again, other = (sampled(study, seed, ess=200)[1].draws.values["s.a"] for seed in (3, 3, 4))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


def test_a_spent_budget_keeps_the_draws_marks_the_report_and_exits_3(command, tmp_path):
    status, printed, _ = command("run", REFERENCE, "--out", "short", "--max-steps", 10)
    run = calibrate.open_run(tmp_path / "short")
    assert (status, run.converged) == (3, False) and len(run.draws) > 0
    page = (tmp_path / "short" / "report.html").read_text()
    assert "did not converge" in printed and "--max-steps" in printed
    assert "NOT CONVERGED" in page and any(f"slowest parameter is {name}" in page for name in run.parameters.index)


def test_a_peak_against_a_hard_limit_is_sampled():
    """The pull held is a wall under delta, and the prior's centre lies beyond it: the posterior is a cut normal."""
    sheet = {
        "model": "pullout",
        "variant": "load_transfer",
        "length": "0.5 m",
        "sigma_1": "50 kPa",
        "sigma_3": "20 kPa",
    }
    pull = f"{50 * np.tan(np.radians(21))} kN/m"
    test = CELL | sheet | {"pull_force_per_width": pull, "observed": {"applied_force_per_width": pull}}
    test["noise"] = {"applied_force_per_width": {"cov": 0.1}}
    draws = draws_of(apsr_study({"t": test}, delta=normal("20 deg", "1 deg")))["sand.steel.delta"]
    assert stats.kstest(draws, stats.truncnorm(1, np.inf, 20, 1).cdf).statistic < 1.95 / np.sqrt(2000)


def test_only_a_run_that_passes_every_other_check_lacks_only_settling():
    positions = np.random.default_rng(0).standard_normal((4, 40, 124, 1))
    late = positions + 0.12 * (np.arange(40) < 10)[:, None, None]
    apart = late + np.arange(4)[:, None, None, None]
    checks = [Convergence.of(each, 2000) for each in (positions, late, apart)]
    assert [each.converged for each in checks] == [True, False, False]
    assert [each.lacks_only_settling for each in checks] == [False, True, False]
