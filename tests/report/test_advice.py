"""Beside a wide interval stands the test that would narrow it most, and never one that the study has."""

import re

import pytest

import calibrate
from calibrate.report.terminal import run_text
from support import (
    BOX,
    CELL,
    analysed,
    apsr_study,
    box_study,
    box_test,
    bundled_run,
    line_study,
    line_test,
    lognormal,
    member_study,
    uniform,
)

PULL = CELL | {"model": "pullout", "length": "3 m", "sigma_1": "70 kPa", "sigma_3": "30 kPa", "output": "peak_force"}
LOOSE_BOX = {
    "normal_stress": [50, 100],
    "observed": {"shear_stress": [20, 40]},
    "noise": {"shear_stress": {"cov": 0.4}},
}


def advice(run):
    (line,) = [each for each in run_text(run).splitlines() if "narrow it" in each or "narrowing it" in each]
    return line


def pullout_run(tests):
    delta = uniform("10 deg", "30 deg")
    return analysed(apsr_study(tests, delta=delta, predictions={"p": PULL}, model_error="none"), ess=300)


def strength_run(normal_stress, **more_tests):
    tests = {"box": box_test([50, 100], [29, 58], 0.2)} | more_tests
    asked = BOX | {"output": "shear_stress", "normal_stress": normal_stress}
    return analysed(box_study(tests, model_error="inferred", predictions={"strength": asked}), ess=300)


def test_an_unknown_friction_angle_calls_for_a_test_of_friction_until_the_study_has_it():
    """The pull depends on delta alone. Three shear stresses measure it better than one peak does."""
    assert "an interface shear test of sand and steel" in advice(pullout_run({}))
    box = {"model": "interface_shear", "soil": "sand", "reinforcement": "steel"} | LOOSE_BOX
    for role in ("fit", "check"):
        text = advice(pullout_run({"box": box | {"role": role}}))
        assert "interface shear" not in text and re.search("a pullout test|an anchorage test", text)


def test_a_pullout_test_is_not_advised_under_the_name_of_another_model():
    box = {"model": "interface_shear", "soil": "sand", "reinforcement": "steel"} | LOOSE_BOX
    short = {key: each for key, each in PULL.items() if key != "output"} | {"length": "0.4 m"}
    short |= {"observed": {"peak_force": "3 kN"}, "noise": {"peak_force": {"cov": 0.4}}}
    assert 'one like "short", but with a greater length' in advice(pullout_run({"box": box, "short": short}))


@pytest.mark.parametrize(("normal_stress", "words"), [(5, "a smaller normal stress"), (900, "a greater normal stress")])
def test_a_test_that_the_study_has_is_advised_only_at_other_conditions(normal_stress, words):
    assert f'one like "box", but with {words}.' in advice(strength_run(normal_stress))


def test_no_new_test_is_advised_at_conditions_that_a_test_or_a_check_covers():
    text = advice(strength_run(75))
    assert "interface shear" not in text and "one like" not in text
    line = line_study({"t": line_test([4, 6], [1, 2], 1)}, model_error="none")
    assert '"t" already covers these conditions' in advice(analysed(line, ess=300))
    low = box_test([4, 6], [2.3, 3.5], 0.2, role="check")
    assert 'fit the test "low"' in advice(strength_run(5, low=low))


def test_next_test_marks_the_tests_that_the_study_has():
    notes = calibrate.next_test(strength_run(5))["note"]
    assert "like the test box, but at other conditions" in notes["interface_shear as in the field"]
    notes = calibrate.next_test(strength_run(75))["note"]
    assert "the study already has such a test (box)" in notes["interface_shear as in the field"]


def test_no_test_is_advised_against_scatter_or_for_a_narrow_interval():
    assert "No laboratory test would narrow it" in advice(
        analysed(member_study(demand=5, scatter=0.3, model_error="none"))
    )
    assert "narrow it" not in run_text(analysed(member_study(demand=lognormal(5, 1.02), model_error={"cov": 0.02})))


def test_the_advice_agrees_with_the_full_ranking():
    run = bundled_run("apsr")
    assert calibrate.next_test(run).index[0] == "compression as in the field"
    like = re.search(r'one like "(\w+)", but with .*a greater length of the sheet', advice(run))[1]
    assert run.summary["tests"][like]["model"] == "compression" and not run.summary["tests"][like]["derived"]


def test_a_question_about_a_new_material_gets_advice_too():
    question = {"reinforcements": {"grid": {"stiffness": lognormal(1000, 2)}}, "model_error": "none"}
    pulled = {"model": "tension", "reinforcement": "grid", "pull_force_per_width": 10, "output": "strain"}
    answered = calibrate.predict(pullout_run({}), question | {"predictions": {"strain": pulled}})
    assert "a tension test of grid" in advice(answered)


def test_a_walls_resistance_to_pullout_calls_for_a_longer_pullout_test():
    materials = {"soil": "sand", "reinforcement": "steel"}
    box = materials | {"model": "anchorage", "length": "0.5 m", "normal_stress": [50, 150]}
    box |= {"observed": {"peak_force_per_width": [20, 60]}, "noise": {"peak_force_per_width": {"cov": 0.05}}}
    layer = materials | {"model": "wall", "reinforcement_type": "geogrid", "height": "6 m", "length": "6 m"}
    layer |= {"depth": "5 m", "spacing": "0.6 m", "unit_weight": "20 kN/m3", "output": "pullout_resistance"}
    study = apsr_study({"box": box}, {"phi": "36 deg"}, delta=uniform("10 deg", "30 deg"), model_error="inferred")
    run = analysed(study | {"predictions": {"layer": layer}}, ess=300)
    assert 'one like "box", but with a greater anchored length.' in advice(run)
