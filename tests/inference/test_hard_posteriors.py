"""Posteriors that bend or have many peaks, against quadrature, and the checks that refuse a run which missed some."""

import numpy as np
import pytest
from scipy import stats

from calibrate.inference.convergence import unvisited_limit
from calibrate.inference.fitting import modes
from calibrate.inference.fitting.optimiser import Linearised
from calibrate.inference.sampling import chains as sampling
from calibrate.inference.sampling.chains import Budget, sample
from calibrate.inference.sampling.unvisited import Weighted, unvisited_mass
from calibrate.report.words.status import run_warnings
from reinforced_soil import Compression
from support import draws_of, lognormal, normal, sampled, uniform

GRID = np.linspace(-8, 8, 8001)
SAND = {"G_m": lognormal("10 MPa", 2.5), "nu_m": uniform(0.1, 0.49)}
STEEL = {"E_f": "207 GPa", "nu_f": 0.2, "thickness": "0.254 mm", "width": "133 mm"}
LOAD = {"model": "compression", "soil": "sand", "reinforcement": "steel", "half_length": "0.36 m"}
LOAD |= {"soil_height": "0.57 m", "sigma_3": "31 kPa", "stress_ratio": 6}
LOAD |= {"observed": {"force": "2.2 kN"}, "noise": {"force": {"cov": 0.02}}}
RIDGE = {"format": 1, "soils": {"sand": SAND}, "reinforcements": {"steel": STEEL}, "tests": {"cell": LOAD}}


def sheet(shear, poisson, half_length):
    steel = {"E_f": 207e6, "nu_f": 0.2, "thickness": 0.254e-3, "width": 0.133}
    return Compression(
        G_m=shear, nu_m=poisson, half_length=half_length, soil_height=0.57, sigma_3=31, stress_ratio=6, **steel
    )


def mass_held(draws, grid, masses):
    """The exact mass inside the draws' 90 % interval."""
    low, high = np.interp(np.quantile(draws, [0.05, 0.95]), grid, (np.cumsum(masses) - masses / 2) / masses.sum())
    return high - low


def not_converged(study, sample):
    (message,) = (each.message for each in run_warnings(study, sample) if each.code == "not_converged")
    return message


def test_both_ends_of_a_curved_ridge_are_filled():
    """One load for two elastic constants. A long sheet's load is under 23 kN/m only at one end of the ridge."""
    normal_shear, poisson = np.linspace(-5, 5, 2001)[:, None], 0.1 + 0.39 * (np.arange(400) + 0.5) / 400
    shear = 1e4 * 2.5**normal_shear
    force = sheet(shear, poisson, 0.36).force
    masses = stats.norm.pdf(normal_shear) * stats.norm.pdf(2.2, force, 0.02 * np.abs(force))
    exact = masses[sheet(shear, poisson, 3).force_per_width > 23].sum() / masses.sum()
    runs = [draws_of(RIDGE, seed=seed) for seed in range(4)]
    chances = [np.mean(sheet(run["sand.G_m"], run["sand.nu_m"], 3).force_per_width > 23) for run in runs]
    held = [mass_held(run["sand.nu_m"], poisson, masses.sum(axis=0)) for run in runs]
    # Three standard errors, for 1,000 effective draws in the tail of each run.
    assert np.mean(chances) == pytest.approx(exact, abs=3 * np.sqrt(exact * (1 - exact) / 4000))
    assert np.mean(held) == pytest.approx(0.9, abs=0.01)


@pytest.mark.parametrize("shape", ["banana", "funnel"])
def test_a_banana_and_a_funnel_hold_their_mass(shape):
    """x and y have standard normal priors. One reading is linear in y, so y integrates out exactly."""
    offset, slope, noise = {
        "banana": (lambda x: 1 - x**2, lambda x: 3 + 0 * x, 0.1),
        "funnel": (lambda x: -1 + 0 * x, lambda x: np.exp(np.minimum(2 * x, 50)), 0.05),
    }[shape]

    def log_density(points):
        x, y = points.T
        return -0.5 * (x**2 + y**2 + ((offset(x) + slope(x) * y) / noise) ** 2)

    point, gradient = {"banana": ([0, -1 / 3], [0, 3]), "funnel": ([0.3, np.exp(-0.6)], [2, np.exp(0.6)])}[shape]
    jacobian = np.vstack([np.eye(2), np.array(gradient) / noise])
    peak = Linearised(np.array(point), np.zeros(0), jacobian, 0.0, np.zeros((0, 2)))
    masses = stats.norm.pdf(GRID) * stats.norm.pdf(offset(GRID), 0, np.hypot(slope(GRID), noise))
    runs = [sample(log_density, [peak], seed, Budget()) for seed in range(4)]
    assert all(run.convergence.converged for run in runs)
    assert np.mean([mass_held(run.points[..., 0], GRID, masses) for run in runs]) == pytest.approx(0.9, abs=0.01)


def test_a_run_that_misses_the_tails_is_refused_though_its_ensembles_agree(monkeypatch):
    """With no exploration, and too few steps to start one later."""
    monkeypatch.setattr(sampling, "_WORTH_EXPLORING", np.inf)
    runs = [sampled(RIDGE, seed, max_steps=140)[:2] for seed in range(6)]
    agreeing = [run for run in runs if all(each.shortfall < 1 for each in run[1].diagnostics.values())]
    refused = [run for run in agreeing if not run[1].converged]
    assert len(refused) > len(agreeing) / 2
    for run in refused:
        assert "missed part of the posterior" in not_converged(*run) and "slowest" not in not_converged(*run)


@pytest.mark.parametrize("cut", [np.inf, 1.645])
def test_the_unvisited_mass_is_that_of_a_tail_which_the_walkers_never_reach(cut):
    """The posterior is a standard normal, and the proposal is too narrow."""
    rng = np.random.default_rng(0)

    def weighted(points):
        return Weighted(points[:, None], stats.norm.logpdf(points) - stats.t.logpdf(points, 4, scale=0.3))

    fresh, walkers = 0.3 * rng.standard_t(4, 400_000), rng.standard_normal(100_000)
    (found,) = unvisited_mass(weighted(fresh), weighted(walkers[walkers < cut]), steps=40)
    if np.isinf(cut):
        assert found < unvisited_limit(2000)
    else:
        # The walkers' 95 % quantile is the true 90.25 % one.
        assert found == pytest.approx(0.0475, abs=0.005)


def test_a_normal_posterior_is_not_explored():
    said = []
    peak = Linearised(np.zeros(6), np.zeros(0), np.eye(6), 0.0, np.zeros((0, 6)))
    chains = sample(lambda x: -0.5 * np.sum(x**2, axis=1), [peak], 0, Budget(), said.append)
    assert chains.convergence.converged and not any("exploring" in line for line in said)


def squares(size):
    """Each parameter is near -2 or 2, so there are 2^size peaks."""
    test = {"model": "line", "observed": {"square": 4}, "noise": {"square": {"sd": 0.1}}}
    names = [f"s{number}" for number in range(size)]
    soils = {name: {"a": normal(0.5, 1.5)} for name in names}
    return {"format": 1, "soils": soils, "tests": {f"on_{name}": test | {"soil": name} for name in names}}


@pytest.mark.parametrize("seed", range(2))
def test_sixteen_peaks_come_in_their_right_proportions(seed):
    masses = stats.norm.pdf(GRID, 0.5, 1.5) * stats.norm.pdf(4, GRID**2, 0.1)
    exact = masses[GRID < 0].sum() / masses.sum()
    found = [np.mean(values < 0) for values in draws_of(squares(4), seed=seed).values()]
    # The 0.1 % point, for 2,000 effective draws.
    assert found == pytest.approx([exact] * 4, abs=3.3 * np.sqrt(exact * (1 - exact) / 2000))


def test_a_search_for_peaks_that_did_not_end_fails_the_run_and_says_so(monkeypatch):
    monkeypatch.setattr(modes, "_MAX_STARTS", modes.STARTS)
    study, run, _ = sampled(squares(4), ess=200, max_steps=100)
    assert not run.converged and not run.settings.all_peaks_found
    assert "still finding new ones" in not_converged(study, run)
