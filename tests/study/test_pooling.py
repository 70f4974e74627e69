"""Hierarchical priors, against the exact posterior of a normal model. Data are simulated, except the eight schools'."""

import numpy as np
import pytest
from scipy import stats

import calibrate
from calibrate.likelihood.priors import Priors
from support import normal, uniform

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

MEMBER = {"a": {"prior": "normal", "mean": {"parameter": "mu"}, "sd": {"parameter": "tau"}}, "b": 0}
# Rubin's (1981) eight schools are the usual funnel. Precise readings are the hard case for a non-centred form.
READINGS = {
    "eight schools": ([28, 8, -3, 7, -1, 1, 18, 12], [15, 10, 16, 11, 9, 11, 10, 18]),
    "precise": ([12, 3, -4, 7, 1, 9], [1] * 6),
    "many precise": (stats.norm(5, 4).ppf(np.linspace(0.02, 0.98, 24)).tolist(), [0.5] * 24),
    "a spread as large as the noise": (stats.norm(5, 1.6).ppf(np.linspace(0.05, 0.95, 10)).tolist(), [1] * 10),
}


def pooled_study(readings, sds):
    tests = {
        f"t{n}": {"model": "line", "soil": f"s{n}", "t": 0, "observed": {"y": y}, "noise": {"y": {"sd": sd}}}
        for n, (y, sd) in enumerate(zip(readings, sds, strict=True))
    }
    soils = {f"s{n}": MEMBER for n in range(len(readings))}
    parameters = {"mu": normal(0, 10), "tau": uniform(0, 20)}
    return {"format": 1, "model_error": "none", "parameters": parameters, "soils": soils, "tests": tests}


def exact(readings, sds):
    """The mean and sd of mu, tau, the first member and a new one, by quadrature over tau."""
    y, noise, tau = np.array(readings), np.array(sds) ** 2, np.linspace(0.005, 19.995, 2000)
    total = noise + tau[:, None] ** 2
    mu_variance = 1 / (1 / 100 + np.sum(1 / total, axis=1))
    mu = mu_variance * np.sum(y / total, axis=1)
    weights = np.sqrt(mu_variance) * np.exp(mu**2 / mu_variance / 2 - np.sum(y**2 / total + np.log(total), axis=1) / 2)
    shrinkage = noise[0] / total[:, 0]
    conditional = {
        "mu": (mu, mu_variance),
        "tau": (tau, 0),
        "s0.a": (y[0] + shrinkage * (mu - y[0]), shrinkage * tau**2 + shrinkage**2 * mu_variance),
        "new": (mu, mu_variance + tau**2),
    }
    means = {name: np.average(mean, weights=weights) for name, (mean, _) in conditional.items()}
    return {
        name: (means[name], np.sqrt(np.average(variance + (mean - means[name]) ** 2, weights=weights)))
        for name, (mean, variance) in conditional.items()
    }


@pytest.mark.parametrize("data", READINGS.values(), ids=READINGS)
def test_a_normal_hierarchy_has_its_exact_posterior_and_predicts_a_new_member(data, tmp_path):
    run = calibrate.run(pooled_study(*data), tmp_path / "run")
    question = {"model": "line", "soil": "new", "t": 0, "output": "y"}
    answers = calibrate.predict(tmp_path / "run", {"soils": {"new": MEMBER}, "predictions": {"new": question}})
    assert run.converged
    for name, (mean, sd) in exact(*data).items():
        found = (answers.predictions if name == "new" else run.parameters).loc[name]
        assert [found["mean"], found["sd"]] == pytest.approx([mean, sd], abs=0.1 * sd), name
    assert "No fitted test" not in run.parameters.loc["mu", "reason"]


def test_the_joint_prior_density_is_the_product_of_the_conditional_ones():
    priors = Priors(calibrate.load_study(pooled_study([1, 2], [1, 1])).parameters)
    point = {"mu": 3, "tau": 2, "s0.a": 4, "s1.a": -1}
    expected = stats.norm(0, 10).logpdf(3) - np.log(20) + stats.norm(3, 2).logpdf([4, -1]).sum()
    assert priors.log_density(np.array([[point[name] for name in priors.names]])) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"mu": {"prior": "normal", "mean": {"parameter": "mu"}, "sd": 1}}, "depends on itself"),
        ({"mu": {"prior": "uniform", "low": 0, "high": {"parameter": "tau"}}}, "only a known value"),
        ({"tau": uniform(-2, -1)}, "outside the possible range"),
    ],
)
def test_a_hierarchy_that_cannot_be_meant_is_refused(change, message):
    study = pooled_study([1, 2], [1, 1])
    with pytest.raises(calibrate.InputError, match=message):
        calibrate.load_study(study | {"parameters": study["parameters"] | change})
