"""Numbers and sentences that a reader could take wrongly."""

import re

import pytest

import calibrate
import reinforced_soil as rs
from calibrate.common.display import Scale
from calibrate.report.terminal import ranking_text, study_text
from calibrate.report.words.predictions import answer_sentence
from calibrate.results.run import summary_of
from support import analysed, box_study, box_test, lognormal, member_study


@pytest.mark.parametrize(
    ("low", "high", "text"),
    [(1, 75 * 8766, "1 h to 75 yr"), (1 / 60, 10_000, "1 min to 10,000 h"), (8766, 10 * 8766, "1 to 10 yr")],
)
def test_each_stated_time_has_a_unit_that_suits_it(low, high, text):
    assert Scale.of("h", high).span(low, high).replace("\u00a0", " ") == text


def test_a_value_near_zero_has_no_more_places_than_its_uncertainty():
    assert Scale("", 1).plus_minus(0.0096, 0.5054) == "0.01 ± 0.51"
    assert Scale("", 1, spread=0.1).number(1e-18) == "0.00"


def test_a_membranes_pull_is_held_against_the_tests_as_a_load():
    conditions = rs.Tension.conditions({"stiffness": 900.0, "pull_force_per_width": 10.0})
    assert "pull_stress" not in conditions and conditions["pull_force_per_width"][1] == pytest.approx(10)


def test_a_sweep_is_not_called_near_the_tests_because_its_governing_row_is():
    asked = {"model": "interface_shear", "soil": "sand", "reinforcement": "sheet", "output": "shear_stress"}
    study = box_study({"box": box_test([50, 100], [29, 58], 0.05)}, model_error="inferred")
    study["predictions"] = {"strength": asked | {"normal_stress": [2, 100]}}
    (message,) = [each.message for each in calibrate.run(study, ess=100).warnings if each.code == "extrapolation"]
    assert "at normal_stress = 100" in message and "may add much at other rows" in message


@pytest.mark.parametrize(("fails", "is_aside"), [("above", True), ("below", False)])
def test_a_gap_to_the_code_says_if_it_is_not_at_the_governing_row(fails, is_aside):
    """A soft layer carries Ka, where the code takes 2.3 Ka for a steel grid at 1 m, and 1.2 Ka at 6 m."""
    layers = {"model": "wall", "G_m": 20_000, "nu_m": 0.3, "phi": 30, "stiffness": 100, "unit_weight": 20}
    layers |= {"spacing": 0.5, "depth": [1, 6], "reinforcement_type": "steel_grid", "output": "force_per_width"}
    run = analysed({"format": 1, "model_error": "none", "predictions": {"load": layers | {"fails": fails}}})
    (message,) = [each.message.replace("\u00a0", " ") for each in run.warnings if each.code == "far_from_yardstick"]
    assert "at depth = 1 m, which is 0.44 times" in message
    assert ("1 of 2 rows, but not in the governing row at depth = 6 m." in message) == is_aside


@pytest.mark.parametrize(
    ("fails", "words"),
    [("above", "its largest; at demand = −3 kN it is −3"), ("below", "its smallest; at demand = 8 kN it is 8")],
)
def test_the_other_end_of_a_sweep_may_be_of_the_other_sign(fails, words):
    summary = summary_of(analysed(member_study(demand=[1, 8, -3], fails=fails, model_error="none")))
    assert words in answer_sentence(summary.predictions["q"]).replace("\u00a0", " ")


def test_the_noise_of_a_check_is_not_called_inferred():
    fitted = {key: each for key, each in box_test([50, 100], [29, 58], 0.05).items() if key != "noise"}
    study = calibrate.load_study(box_study({"box": fitted, "later": fitted | {"role": "check"}}))
    of_box, of_check = (line for line in study_text(study).splitlines() if "Noise of" in line)
    assert "inferred" in of_box and "inferred" not in of_check and "drawn from its default prior" in of_check


def test_next_test_gives_a_strain_in_per_cent_as_the_report_does():
    """The strain is 10 kN/m over the stiffness: 1 %, and uncertain by a tenth of that."""
    pulled = {"model": "tension", "reinforcement": "grid", "pull_force_per_width": 10, "output": "strain"}
    study = {"format": 1, "model_error": "none", "reinforcements": {"grid": {"stiffness": lognormal(1000, 1.1)}}}
    text = ranking_text(calibrate.next_test(analysed(study | {"predictions": {"strain": pulled}})))
    assert float(re.search(r"is now (\S+)\s%", text)[1]) == pytest.approx(0.096, abs=0.01)
