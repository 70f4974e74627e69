"""`[parameters]` names one unknown for many places, and `[report]` is kept with the study."""

import numpy as np
import pytest

import calibrate
from calibrate.study.record import recorded_study, study_record
from calibrate.study.types import ReportSettings
from support import BOX, analysed, box_study, box_test, codes, lognormal, normal, refusal, uniform


def named(name):
    return {"parameter": name}


def reading(y, **more):
    return {"model": "line", "a": named("level"), "observed": {"y": y}, "noise": {"y": {"sd": 1}}} | more


QUESTION = {"model": "line", "a": named("level"), "output": "y"}
LEVEL = {
    "format": 1,
    "model_error": "none",
    "parameters": {"level": normal(0, 2), "load": normal(1, 0.5)},
    "tests": {"one": reading(1.0), "two": reading(3.5)},
    "predictions": {"again": QUESTION, "loaded": QUESTION | {"a": named("load")}},
}
# The conjugate posterior of two readings with sd 1 under a prior with sd 2.
MEAN, SD = 4.5 / 2.25, 2.25**-0.5


@pytest.fixture(scope="module")
def level_run():
    return analysed(LEVEL)


def test_two_tests_inform_one_unknown_and_a_prediction_has_it(level_run):
    assert list(level_run.parameters.index) == ["level"]
    for row in (level_run.parameters.loc["level"], level_run.predictions.loc["again"]):
        assert (row["mean"], row["sd"]) == pytest.approx((MEAN, SD), abs=0.06)
    assert level_run.predictions.loc["loaded", ["mean", "sd"]].tolist() == pytest.approx([1, 0.5], abs=0.03)


def test_a_question_to_a_stored_run_means_the_posteriors_parameter(level_run):
    doubled = QUESTION | {"b": named("level"), "t": named("span")}
    answers = calibrate.predict(level_run, {"parameters": {"span": 1}, "predictions": {"doubled": doubled}})
    assert answers.predictions.loc["doubled", ["mean", "sd"]].tolist() == pytest.approx([2 * MEAN, 2 * SD], abs=0.12)
    with pytest.raises(calibrate.InputError, match=r"parameters\.level differs from the run's"):
        calibrate.predict(level_run, {"parameters": {"level": normal(0, 1)}, "predictions": {"again": QUESTION}})


@pytest.mark.parametrize(
    ("key", "message"),
    [("residual_ratio", "and its prior reaches further"), ("delta", "cannot be a value in deg here")],
)
def test_a_stored_parameter_is_refused_where_its_draws_do_not_suit(level_run, key, message):
    question = {"model": "interface_shear", "normal_stress": 50, "delta": 30, "output": "shear_stress"}
    with pytest.raises(calibrate.InputError, match=message):
        calibrate.predict(level_run, {"predictions": {"box": question | {key: named("level")}}})


def test_a_candidate_test_narrows_a_shared_field_input(level_run):
    candidate = {"model": "line", "a": named("load"), "noise": {"y": {"sd": 0.5}}}
    ranking = calibrate.next_test(level_run, "loaded", candidates={"tests": {"weighing": candidate}})
    assert ranking["sd_after"].item() == pytest.approx(0.5 / np.sqrt(2), rel=0.05)


def test_it_is_simulated_from_its_true_value():
    planned = box_test([100], [50], 1e-6, normal_stress=named("load"), observed={})
    study = box_study({"box": planned}, delta=named("angle"))
    study["parameters"] = {"angle": uniform(10, 50), "load": normal(100, 5)}
    simulated = calibrate.simulate(study | {"truth": {"load": 90}}, {"angle": 45})
    assert simulated.truth == {"angle": 45, "load": 90}
    assert simulated.tests[0].observed[0].low == pytest.approx([90], rel=1e-4)


def test_tests_may_share_the_size_of_their_noise():
    tests = {name: reading(y, noise={"y": {"sd": named("gauge")}}) for name, y in (("one", 1), ("two", 2))}
    study = calibrate.check(LEVEL | {"tests": tests, "parameters": LEVEL["parameters"] | {"gauge": lognormal(1, 2)}})
    assert [(each.name, each.physical) for each in study.parameters] == [("level", True), ("gauge", False)]


@pytest.mark.parametrize("order", [1, -1])
def test_the_prior_is_cut_to_suit_every_use_in_any_order(order):
    question = BOX | {"normal_stress": "50 kPa", "output": "shear_stress"}
    uses = [("limit", question | {"limit": named("p")}), ("input", question | {"normal_stress": named("p")})]
    study = box_study({}, parameters={"p": normal("10 kPa", "20 kPa")}, predictions=dict(uses[::order]))
    first, second = ([p for p in each.parameters if p.name == "p"] for each in calibrate.check(study).predictions)
    assert first == second and first[0].physical and first[0].prior.low == 0


def test_a_constant_may_stand_anywhere_that_its_value_could():
    test = box_test([], [29, 58], 0.05, normal_stress=["50 kPa", named("top")])
    study = calibrate.load_study(box_study({"box": test}, parameters={"top": "0.1 MPa"}))
    assert study.tests[0].inputs["normal_stress"].tolist() == [50, 100] and not study.warnings


def test_a_column_called_parameter_is_still_a_column(tmp_path):
    (tmp_path / "d.csv").write_text("parameter,t,y\nfirst,1,2\nsecond,1,7\n")
    test = reading(0, observed={}, data=tmp_path / "d.csv", rows={"where": {"parameter": "second"}})
    assert calibrate.load_study(LEVEL | {"tests": {"one": test}}).tests[0].observed[0].low.tolist() == [7]


def test_an_unused_one_is_noted():
    study = calibrate.load_study(LEVEL | {"predictions": {}})
    assert codes(study) == {"parameter_unused"} and "parameters.load" in study.warnings[0].message


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"a": named("levle")}, "tests.two.a: unknown parameter 'levle'; did you mean 'level'?"),
        ({"a": named("level") | {"sd": 1}}, "with its prior under [parameters]"),
        ({"t": [named("level")]}, "t: parameters.level has a prior, and only a known value may stand here"),
        ({"scatter": named("level")}, "it is a model's input in one.a, and cannot also be a part of an error"),
    ],
)
def test_a_faulty_use_is_refused(keys, message):
    assert message in refusal(LEVEL | {"tests": {"one": reading(1), "two": reading(2, **keys)}})


def test_one_parameter_cannot_have_two_units():
    study = box_study({"box": box_test([], [50], 0.05, normal_stress=named("p"))}, delta=named("p"))
    text = refusal(study | {"parameters": {"p": uniform("10 deg", "40 deg")}})
    assert "parameters.p: it is a value in deg in sand.sheet.delta, and cannot be a value in kPa here" in text


@pytest.mark.parametrize(
    "table", [{"s.a": 1}, {"draw": 1}, {"p": named("level")}, {"p": float("nan")}, {"p": True}, {"p": {"mean": 1}}]
)
def test_a_faulty_definition_is_refused(table):
    assert f"parameters.{next(iter(table))}: " in refusal(LEVEL | {"parameters": LEVEL["parameters"] | table})


def test_the_reports_settings_are_stored_and_an_older_record_has_the_defaults():
    record = study_record(calibrate.load_study(LEVEL | {"report": {"project": "Quay", "units": "US"}}))
    assert recorded_study(record, {}).report == ReportSettings(project="Quay", units="US")
    del record["report"], record["shared"]
    assert recorded_study(record, {}).report.units == "SI"
    assert "report.units: should be 'SI' or 'US'" in refusal(LEVEL | {"report": {"units": "imperial"}})
    assert "did you mean 'checked_by'" in refusal(LEVEL | {"report": {"checked": "A"}})
