"""A prediction before and after the gauges, held against a direct simulation of what "before" means."""

from functools import cache

import numpy as np
import pytest
from scipy.special import ndtr

import calibrate
from calibrate import steps
from calibrate.report.page import report_files
from calibrate.results.summary import Summary
from reinforced_soil import Input, Model, output, register
from support import line_test, normal, sampled

DEPTHS, LIMIT = [1, 2, 4], 60


@register
class Prop(Model):
    """A structure whose load grows with depth, and is 50 times its strain."""

    name = "prop"
    a = Input("-", "load for each metre of depth", material="soil")
    depth = Input("m", "depth", downward=True)
    factor = Input("-", "factor on the load", default=1.0)

    @output("-", "load", own_error=0.3)
    def load(self):
        return self.a * self.depth * self.factor

    @output("-", "strain", multiple_of="load")
    def strain(self):
        return self.load / 50


def study(with_laboratory, **of_prediction):
    gauges = {"model": "prop", "soil": "s", "depth": ["1 m", "3 m"], "observed": {"strain": [0.08, 0.24]}}
    tests = {"gauges": gauges | {"noise": {"strain": {"cov": 0.05}}}}
    if with_laboratory:
        tests["laboratory"] = line_test([0, 0], [13, 13], 2)
    load = {"model": "prop", "soil": "s", "depth": [f"{each} m" for each in DEPTHS], "output": "load", "limit": LIMIT}
    soils = {"s": {"a": normal(10, 2)}}
    return {"format": 1, "soils": soils, "tests": tests, "predictions": {"load": load | of_prediction}}


@cache
def result(with_laboratory):
    loaded, sample, modes = sampled(study(with_laboratory), ess=400)
    return steps.analyse(steps.start_result(loaded, sample), modes)


# The laboratory's two readings of 13 +- 2 and the prior of 10 +- 2 give a conjugate posterior of 12 +- 2 / sqrt(3).
@pytest.mark.parametrize(("with_laboratory", "mean", "sd"), [(False, 10, 2), (True, 12, 2 / np.sqrt(3))])
def test_before_owes_nothing_to_the_gauges(with_laboratory, mean, sd):
    a, size, error = np.random.default_rng(0).standard_normal((3, 400_000))
    per_metre = (mean + sd * a) * np.exp(0.3 * 1.5**size * error)
    update = result(with_laboratory).summary.gauges["load"]
    assert update.before_converged
    assert update.other_tests == (["laboratory"] if with_laboratory else [])
    for depth, row in zip(DEPTHS, update.before, strict=True):
        expected = np.quantile(depth * per_metre, [0.05, 0.5, 0.95])
        assert [row.q05, row.q50, row.q95] == pytest.approx(expected, rel=0.03)
    deepest = update.before[-1].failure
    assert deepest.probability == pytest.approx(np.mean(4 * per_metre > LIMIT), abs=3 * deepest.error)
    # The top row seldom fails, so its chance comes from the tail. Given a and the size, that is a normal's.
    rare = np.mean(ndtr(-np.log(LIMIT / np.maximum(mean + sd * a, 1e-9)) / (0.3 * 1.5**size)))
    assert update.before[0].failure.probability == pytest.approx(rare, abs=3 * update.before[0].failure.error)


def test_after_is_the_prediction_itself_and_the_readings_become_loads():
    summary = result(False).summary
    update = summary.gauges["load"]
    assert [row.q95 for row in update.after] == [row.q95 for row in summary.predictions["load"].rows]
    assert update.any_row_after.probability < update.any_row_before.probability
    readings = np.array([(each.along, each.low, each.high) for each in update.readings])
    assert readings == pytest.approx(np.array([(1, 4, 4), (3, 12, 12)]))
    assert (update.along, update.converted_from, update.differing_inputs) == ("depth", ["strain"], [])


def test_it_is_stored_and_drawn():
    stored = result(False)
    assert Summary.from_json(stored.summary.to_json()).gauges == stored.summary.gauges
    files = report_files(stored)
    assert "figures/gauges-load.png" in files
    assert "the priors alone" in files["report.html"].decode()


def test_a_new_question_of_one_row_has_figures_and_says_how_its_case_differs():
    stored = result(False)
    questions = {"predictions": study(False, depth="2 m", factor=2, fails="below")["predictions"]}
    asked = steps.answer_questions(stored, calibrate.study.loading.extend(stored.study, questions, "predictions"), 0)
    update = asked.summary.gauges["load"]
    assert (update.along, update.readings) == (None, [])
    assert update.differing_inputs == ["depth", "factor"]
    # Twice the load at half the depth is the deepest row's, which now fails on the other side.
    above = stored.summary.gauges["load"].before[-1].failure.probability
    assert update.before[0].failure.probability == pytest.approx(1 - above, abs=0.02)


def test_a_laboratory_test_is_no_gauge():
    written = study(True)
    del written["tests"]["gauges"]
    loaded, sample, modes = sampled(written, ess=100)
    assert steps.analyse(steps.start_result(loaded, sample), modes).summary.gauges == {}


def test_two_gauges_leave_the_size_of_the_error_and_so_its_tail_assumed():
    summary = result(False).summary
    causes = {each.name: each for each in summary.predictions["load"].headline.failure_drivers}
    assert causes["model error"].assumed
    assert "assumed_tail" in {each.code for each in summary.warnings}
