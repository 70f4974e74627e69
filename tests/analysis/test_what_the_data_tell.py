import numpy as np
import pandas as pd
import pytest
from scipy import stats

import calibrate
from support import CELL, apsr_study, codes, draws_of, findings_of, line_study, line_test, lognormal, normal, uniform

COMPRESSION = CELL | {
    "model": "compression",
    "half_length": "0.36 m",
    "sigma_3": "31 kPa",
    "stress_ratio": [3, 4, 5, 6],
}
COMPRESSION["noise"] = {"stress": {"cov": 0.05}}


def test_compression_alone_does_not_identify_delta():
    study = apsr_study({"cell": COMPRESSION}, {"nu_m": uniform(0.1, 0.49)}, delta=uniform("2 deg", "40 deg"))
    found = findings_of(calibrate.simulate(study, {"sand.nu_m": 0.35, "sand.steel.delta": "22 deg"}))
    delta, nu_m = (found.summary["parameters"][name] for name in ("sand.steel.delta", "sand.nu_m"))
    assert (delta["identified"], nu_m["identified"]) == ("no", "yes")
    assert "the data say no more" in delta["reason"] and "pullout" in delta["reason"]
    assert "not_identified" in codes(found)


VAGUE = {
    "lognormal": (lognormal("10 MPa", 10), lognormal("2 GPa", 10)),
    "loguniform": (
        {"prior": "loguniform", "low": "0.1 MPa", "high": "1 GPa"},
        {"prior": "loguniform", "low": "0.5 GPa", "high": "20 GPa"},
    ),
}


@pytest.mark.parametrize("priors", VAGUE)
def test_stress_readings_alone_fix_only_the_ratio_of_the_moduli(priors):
    study = apsr_study({"cell": COMPRESSION}, {"G_m": VAGUE[priors][0]}, {"E_f": VAGUE[priors][1]})
    found = findings_of(calibrate.simulate(study, {"sand.G_m": "6 MPa", "steel.E_f": "1.92 GPa"}))
    (ratio,) = found.summary["combinations"]
    assert ratio["name"] == "steel.E_f / sand.G_m" and ratio["q50"] == pytest.approx(320, rel=0.1)
    assert "not_separable" in codes(found)
    assert all(
        each["identified"] != "yes" and each["fit_status"] == "ridge" for each in found.summary["parameters"].values()
    )


def test_power_scaling_follows_the_conjugate_normal():
    """With prior N(0, 1/w) and one reading of 3 with sd 1, the posterior is N(3/(1+w), 1/(1+w))."""
    found = findings_of(line_study({"t": line_test(0, 3, 1)}, a=normal(0, 1), b=0)).summary["parameters"]["s.a"]
    assert found["prior_sensitivity"]["shift"] == pytest.approx(np.log(2) * -0.75 / np.sqrt(0.5), abs=0.05)
    assert found["prior_sensitivity"]["width"] == pytest.approx(np.log(2) * -0.25, abs=0.05)
    assert found["prior_sensitivity"]["sensitive"]


@pytest.mark.parametrize("second", [1.1, 1.5])
def test_two_tests_conflict_as_a_z_test_says(second):
    found = findings_of(
        line_study({"one": line_test(0, 1, 0.1), "two": line_test(0, second, 0.1)}, a=normal(0, 100), b=0)
    )
    conflict = found.summary["tests"]["two"]["conflict"]
    assert conflict["p"] == pytest.approx(2 * stats.norm.sf((second - 1) / 0.1 / np.sqrt(2)), rel=0.01)
    assert (conflict["parameter"], conflict["opposed_by"], conflict["pull"] > 0) == ("s.a", "one", True)
    assert ("conflict" in codes(found)) == (second == 1.5)


def test_a_check_is_scored_by_its_predictive_density():
    checks = {"near": line_test(0, 1.1, 0.2, role="check"), "far": line_test(0, 1.7, 0.2, role="check")}
    found = findings_of(line_study({"t": line_test(0, 1, 0.1)} | checks, a=normal(0, 100), b=0))
    near, far = (found.summary["tests"][name]["score"] for name in checks)
    assert near["log_predictive_density"] == pytest.approx(stats.norm.logpdf(1.1, 1, np.hypot(0.1, 0.2)), abs=0.03)
    assert near["tail_probability"] == pytest.approx(2 * stats.norm.sf(0.1 / np.hypot(0.1, 0.2)), abs=0.05)
    assert (near["agrees"], far["agrees"]) == (True, False)
    assert [each.code for each in found.warnings] == ["check_failed", "thin_data"]


def curve(y, noise, **more):
    frame = pd.DataFrame({"t": np.linspace(0, 1, len(y)), "y": y})
    return line_study({"t": {"model": "line", "soil": "s", "data": frame, "noise": {"y": noise}} | more})


T = np.linspace(0, 1, 30)
WHITE = np.random.default_rng(0).normal(0, 0.05, 30)


@pytest.mark.parametrize(
    ("y", "noise", "expected"),
    [
        (1 + T + WHITE, {"sd": 0.05}, set()),
        (1 + T + WHITE, {"sd": 0.015}, {"misfit"}),
        (1 + T + WHITE, {"sd": 0.5, "correlation": "none"}, {"noise_overstated"}),
        (1 + T + 2 * (T - 0.5) ** 2 + WHITE / 3, {"sd": lognormal(0.05, 5)}, {"misfit"}),
    ],
    ids=["right", "noise understated", "noise overstated", "curved, with the noise inferred"],
)
def test_misfit_is_noticed(y, noise, expected):
    assert codes(findings_of(curve(y, noise))) == expected


def test_heavy_tails_ignore_a_stray_reading():
    y = 1 + T + WHITE + 3 * (T == 1)
    slopes = [
        np.median(draws_of(curve(y, {"sd": 0.05, "correlation": "none", "tails": tails}))["s.b"])
        for tails in ("heavy", "normal")
    ]
    assert slopes[0] == pytest.approx(np.polyfit(T[:-1], y[:-1], 1)[0], abs=0.03)
    assert slopes[1] > 1.4


def test_a_faster_logger_does_not_narrow_the_interval():
    rng, fine = np.random.default_rng(1), np.linspace(0, 1, 3001)
    drift = np.linalg.cholesky(np.exp(-np.abs(fine[:, None] - fine) / 0.2)) @ rng.standard_normal(3001)
    widths = [np.std(draws_of(curve((1 + fine + 0.05 * drift)[::step], {"sd": 0.05}))["s.b"]) for step in (100, 10, 1)]
    assert max(widths) < 1.15 * min(widths)


def test_a_posterior_cut_off_by_a_hard_limit_says_so():
    test = CELL | {
        "model": "pullout",
        "length": "0.356 m",
        "sigma_1": "49 kPa",
        "sigma_3": "21 kPa",
        "pull_force": "1.9 kN",
    }
    test |= {"x": "0.01 m", "observed": {"force": "1.85 kN"}, "noise": {"force": {"cov": 0.1}}}
    found = findings_of(apsr_study({"t": test}, delta=normal("20 deg", "1 deg")))
    assert "presses_on_limit" in codes(found)
    assert found.summary["tests"]["t"]["pressing"][0]["code"] == "pull_above_peak"
