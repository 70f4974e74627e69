"""Each family of priors, against SciPy's distribution, and a new family as one class."""

from dataclasses import dataclass

import numpy as np
import pytest
from scipy import stats

import calibrate
from calibrate.likelihood.priors import Priors
from calibrate.study import priors
from calibrate.study.record import recorded_study, study_record
from support import analysed, line_study, lognormal, normal, uniform

SHARES = np.array([0.01, 0.3, 0.5, 0.9])
FAMILIES = {
    "normal": (normal(2, 3) | {"low": 0}, stats.truncnorm(-2 / 3, np.inf, 2, 3)),
    "lognormal": (lognormal(2, 3), stats.lognorm(np.log(3), scale=2)),
    "uniform": (uniform(2, 5), stats.uniform(2, 3)),
    "loguniform": ({"prior": "loguniform", "low": 2, "high": 50}, stats.loguniform(2, 50)),
    "student_t": ({"prior": "student_t", "mean": 2, "scale": 3, "df": 4}, stats.t(4, 2, 3)),
    "gamma": ({"prior": "gamma", "mean": 6, "sd": 3}, stats.gamma(4, scale=1.5)),
    "beta": ({"prior": "beta", "mean": 5, "sd": 2, "low": 1, "high": 11}, stats.beta(2, 3, 1, 10)),
}


def test_every_family_is_tested():
    assert FAMILIES.keys() == priors.FAMILIES.keys()


@pytest.mark.parametrize(("written", "distribution"), FAMILIES.values(), ids=FAMILIES)
def test_a_family_has_its_distributions_quantiles_before_and_after_it_is_stored(written, distribution):
    study = calibrate.load_study(line_study({}, a=written, b=0))
    for each in (study, recorded_study(study_record(study), {})):
        (parameter,) = each.parameters
        assert parameter.prior.quantile(SHARES) == pytest.approx(distribution.ppf(SHARES))
        points = np.array([-1, *distribution.ppf(SHARES), 100])
        assert Priors([parameter]).log_density(points[:, None]) == pytest.approx(distribution.logpdf(points), abs=1e-5)


def test_an_unknown_family_in_a_stored_run_is_an_error():
    record = study_record(calibrate.load_study(line_study({})))
    record["parameters"]["s.a"]["prior"]["kind"] = "cauchy"
    with pytest.raises(calibrate.InputError, match="unknown prior 'cauchy'"):
        recorded_study(record, {})


def test_a_new_family_is_one_class(monkeypatch):
    monkeypatch.setattr(priors, "FAMILIES", dict(priors.FAMILIES))

    @dataclass(frozen=True)
    class Gumbel(priors.Prior):
        name = "gumbel"
        keys = ("mode", "scale")
        mode: float
        scale: float

        @classmethod
        def from_keys(cls, given, low, high):
            return cls(given["mode"], given["scale"], low=low, high=high)

        def from_scaled(self, scaled):
            return self.mode - self.scale * np.log(-stats.norm.logcdf(scaled))

        def to_scaled(self, physical):
            return stats.norm.isf(stats.gumbel_r.sf(physical, self.mode, self.scale))

        def _description(self, scale):
            return f"Gumbel, mode {scale(self.mode)}"

    run = analysed(line_study({}, a={"prior": "gumbel", "mode": 1, "scale": 2}, b=0))
    row = run.parameters.loc["s.a"]
    assert [row.q05, row.q50, row.q95] == pytest.approx(stats.gumbel_r.ppf([0.05, 0.5, 0.95], 1, 2), abs=0.3)
    assert run.study.parameters[0].prior == Gumbel(1, 2)
