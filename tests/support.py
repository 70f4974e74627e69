"""Small studies and models with known answers, and short cuts to their posteriors."""

import html
import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import calibrate
from calibrate import steps
from calibrate.inference.sampling.chains import Budget
from calibrate.inference.sampling.result import sample_posterior
from calibrate.likelihood.posterior import Posterior
from reinforced_soil import Input, Model, output, register

ROOT = Path(__file__).parents[1]
FIXTURES = ROOT / "tests" / "fixtures"
REFERENCE = FIXTURES / "reference.toml"

bundled_run = cache(calibrate.run)


@register
class Line(Model):
    """A straight line, so that normal priors and noise give a posterior in closed form."""

    name = "line"
    a = Input("-", "intercept", material="soil")
    b = Input("-", "slope", material="soil", default=0.0)
    t = Input("-", "abscissa", default=0.0)

    @output("-", "ordinate")
    def y(self):
        return self.a + self.b * self.t

    @output("-", "square of the ordinate")
    def square(self):
        return self.y**2


@register
class Member(Model):
    """A load and a resistance, so that lognormal inputs give a reliability index in closed form."""

    name = "member"
    demand = Input("kN", "nominal load")
    capacity = Input("kN", "nominal resistance")
    factor = Input("-", "factor on both", default=1.0)

    @output("kN", "load")
    def load(self):
        return self.factor * self.demand

    @output("kN", "twice the load", multiple_of="load")
    def twice_the_load(self):
        return 2 * self.load

    @output("kN", "resistance")
    def resistance(self):
        return self.factor * self.capacity

    @output("-", "load over resistance")
    def utilisation(self):
        return self.load / self.resistance


def member_study(**keys):
    return {"format": 1, "predictions": {"q": {"model": "member", "output": "load"} | keys}}


def normal(mean, sd):
    return {"prior": "normal", "mean": mean, "sd": sd}


def uniform(low, high):
    return {"prior": "uniform", "low": low, "high": high}


def lognormal(median, gsd):
    return {"prior": "lognormal", "median": median, "gsd": gsd}


def line_test(t, y, sd, **more):
    return {"model": "line", "soil": "s", "t": t, "observed": {"y": y}, "noise": {"y": {"sd": sd}}} | more


def line_study(tests, a=None, b=None, **more):
    soil = {"a": a or normal(0, 3), "b": normal(0, 2) if b is None else b}
    question = {"model": "line", "soil": "s", "t": 5, "output": "y"}
    return {"format": 1, "soils": {"s": soil}, "tests": tests, "predictions": {"far": question}} | more


def exact_line(t, y, covariance):
    """The mean and covariance of (a, b) under `line_study`'s priors."""
    design = np.column_stack([np.ones(len(t)), t])
    weighted = design.T @ np.linalg.inv(covariance)
    posterior = np.linalg.inv(weighted @ design + np.diag([1 / 9, 1 / 4]))
    return posterior @ weighted @ np.asarray(y), posterior


def sampled(study, seed=0, **budget):
    study = calibrate.check(study)
    return study, *sample_posterior(Posterior.of(study), seed, Budget(**budget))


def draws_of(study, **options):
    _, sample, _ = sampled(study, **options)
    assert sample.converged
    return sample.draws.values


def analysed(study, **budget):
    """A run with no report."""
    study, sample, modes = sampled(study, **budget)
    return steps.without_report(steps.analyse(steps.start_result(study, sample), modes))


def findings_of(study):
    return analysed(replace(calibrate.load_study(study), predictions=()))


def codes(result):
    return {each.code for each in result.warnings}


def page_text(run):
    """What a reader sees of the report, with single spaces."""
    body = run.files["report.html"].decode().partition("<body>")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", re.sub(r"</?(sub|tspan|wbr)\b[^>]*>", "", body))).split())


STEEL = {"E_f": "207 GPa", "nu_f": 0.2, "thickness": "0.254 mm", "width": "133 mm"}
CELL = {"soil": "sand", "reinforcement": "steel", "soil_height": "0.57 m"}


def apsr_study(tests, soil=None, steel=None, delta="22 deg", **more):
    return {
        "format": 1,
        "soils": {"sand": {"G_m": "6 MPa", "nu_m": 0.35} | (soil or {})},
        "reinforcements": {"steel": STEEL | (steel or {})},
        "interfaces": {"sand": {"steel": {"delta": delta}}},
        "tests": tests,
    } | more


BOX = {"model": "interface_shear", "soil": "sand", "reinforcement": "sheet"}


def box_test(normal_stresses, shear_stresses, cov, **more):
    test = BOX | {"normal_stress": [f"{each} kPa" for each in normal_stresses], "noise": {"shear_stress": {"cov": cov}}}
    return test | {"observed": {"shear_stress": [f"{each} kPa" for each in shear_stresses]}} | more


def box_study(tests, delta=None, **more):
    interface = {"sand": {"sheet": {"delta": delta or uniform("10 deg", "40 deg")}}}
    materials = {"soils": {"sand": {}}, "reinforcements": {"sheet": {}}, "interfaces": interface}
    return {"format": 1, **materials, "tests": tests} | more


def refusal(study):
    with pytest.raises(calibrate.InputError) as caught:
        calibrate.load_study(study)
    return str(caught.value)
