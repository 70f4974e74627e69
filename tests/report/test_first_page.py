"""The first page and the terminal give the answer, and the few cautions that bear most on it."""

import re
from dataclasses import replace
from functools import cache

import pytest
from scipy.stats import norm

import calibrate
from calibrate import Notice
from calibrate.common.catalogue import WARNINGS
from calibrate.report.front.basis import data_sentence
from calibrate.report.front.cautions import cautions, problem_sentence, the_rest
from calibrate.report.front.first_answer import _parameters_alone
from calibrate.report.front.ranking import relevance_to_first_answer
from calibrate.report.terminal import run_text, study_text
from calibrate.results.run import summary_of
from laboratory import load
from support import apsr_study, box_study, box_test, bundled_run, member_study, page_text, uniform

JARGON = re.compile(r"posterior|prior|variance|\bESS\b|R.hat|identif|log units|\bdraws?\b|residuals|sampler", re.I)
TITLE_BLOCK = {"project": 'Ramp "B" </style>', "author": "the author", "checked_by": "the checker"}


@cache
def member_run():
    """A load with a normal error, whose worst row is the middle one."""
    study = member_study(demand=[1, 8, 4], limit=10, model_error={"sd": 1})
    return calibrate.run(study | {"report": TITLE_BLOCK})


def first_page(run):
    return page_text(run).partition("Contents")[0]


def ranked(*notices):
    summary = replace(summary_of(member_run()), warnings=list(notices))
    return cautions(summary, {}), the_rest(summary, cautions(summary, {}))


def test_the_title_block_shows_what_was_stated_as_text():
    assert all(each in first_page(member_run()) for each in TITLE_BLOCK.values())
    assert member_run().files["report.html"].count(b"</style>") == 1


@pytest.mark.parametrize("shown", [first_page, run_text])
def test_the_answer_is_that_of_the_governing_row(shown):
    text = " ".join(shown(member_run()).split())
    row = re.search(r"demand = 8 kN (\S+) kN (\S+) to (\S+) kN at most 10 kN (\S+) ±", text)
    expected = [8, norm.ppf(0.05, 8), norm.ppf(0.95, 8), 100 * norm.sf(2)]
    assert [float(each) for each in row.groups()] == pytest.approx(expected, abs=0.25)


def test_cautions_are_ranked_and_only_the_first_of_each_kind_is_shown():
    shown, rest = ranked(
        Notice("rows_left_out", "A footer."),
        Notice("conflict", "A conflict."),
        Notice("misfit", "One test. More about it."),
        Notice("misfit", "Another test."),
        Notice("not_converged", "Too slow."),
    )
    assert [each.problem for each in shown] == ["Too slow.", "One test.", "A footer."]
    assert rest == "2 more warnings"


def test_verdicts_come_first_and_then_what_affects_the_first_answer():
    summary = summary_of(bundled_run("apsr"))
    study = bundled_run("apsr").study
    notices = [
        Notice("above_strength", "Grave, in another answer.", "wall"),
        Notice("misfit", "Test nylon_tension is missed."),
        Notice("thin_data", "Few readings."),
        Notice("no_model_error", "In the first answer.", "long_sheet"),
        Notice("low_index", "A verdict on another answer.", "wall"),
    ]
    relevance = relevance_to_first_answer(study, study.predictions[:1])
    shown = cautions(replace(summary, warnings=notices), relevance)
    assert [each.notices for each in shown] == [[notices[place]] for place in (4, 3, 2, 0, 1)]
    of_steel = Notice("misfit", "Test steel_tension is missed.")
    assert cautions(replace(summary, warnings=[*notices, of_steel]), relevance)[1].notices == [of_steel]


def test_no_number_of_other_warnings_displaces_those_that_must_be_seen():
    crowd = [Notice(code, code, "q") for code in ("not_anchored", "above_strength", "layer_overloaded", "a_users_own")]
    crowd += [Notice("misfit", "misfit"), Notice("implausible_value", "implausible")]
    needed = [
        Notice("far_from_yardstick", "One gap. The reason.", "q"),
        Notice("far_from_yardstick", "Another gap. The reason.", "q"),
        Notice("not_converged", "Too slow."),
    ]
    shown, rest = ranked(*crowd, *needed)
    assert len(shown) == 5 and rest.startswith("4 more")
    assert {"One gap.", "Another gap.", "Too slow."} <= {each.problem for each in shown}


def test_a_long_message_gives_way_to_its_meaning_and_a_full_stop_in_quotes_ends_nothing():
    shown, _ = ranked(
        Notice("column_ignored", "box.csv: column 'Vert. Disp' was not read. More."),
        Notice("misfit", f"tests.box: {'word ' * 40}end."),
    )
    assert [each.problem for each in shown] == [
        "tests.box: The model does not describe a fitted test.",
        "box.csv: column 'Vert. Disp' was not read.",
    ]


def assert_one_short_plain_sentence(text):
    assert text.endswith(".") and not re.search(r"[.?!] ", text), text
    assert len(text.split()) <= 32 and not JARGON.search(text), text


def test_each_meaning_and_remedy_is_one_short_plain_sentence():
    for entry in WARNINGS.values():
        assert_one_short_plain_sentence(entry.meaning)
        assert_one_short_plain_sentence(entry.remedy)


@pytest.mark.parametrize("name", ["apsr", "interfaces", "jewell", "mcgown", "shear-boxes", "triaxial"])
def test_a_real_runs_cautions_are_two_short_sentences_and_its_first_page_has_no_jargon(name):
    run = bundled_run(name)
    printed = re.findall(r"^warning: (.*)\n  remedy: (.*)$", run_text(run), re.MULTILINE)
    assert 0 < len(printed) == run_text(run).count("warning: ")
    for problem, remedy in printed:
        assert " ".join(f"{problem} {remedy}".split()) in first_page(run)
        assert_one_short_plain_sentence(problem)
    for notice in run.warnings:
        assert_one_short_plain_sentence(problem_sentence(notice))
    assert not JARGON.findall(run_text(run) + first_page(run))


@pytest.mark.parametrize("shown", [first_page, run_text])
def test_a_wall_keeps_its_gap_to_the_code_and_its_limits(shown):
    layer = {"model": "wall", "soil": "sand", "reinforcement": "steel", "reinforcement_type": "steel_strip"}
    layer |= {"depth": "5 m", "spacing": "0.6 m", "unit_weight": "17 kN/m3", "output": "force_per_width"}
    run = calibrate.run(apsr_study({}, {"phi": "52 deg"}, predictions={"wall": layer}))
    for words in ("times the AASHTO Simplified load", "no instrumented wall", "global stability", "Gauges on a"):
        assert words in shown(run)
    assert "at-rest stress" in page_text(run).rpartition("Every warning")[2]
    assert "Assumed in every test" in shown(bundled_run("apsr"))


def test_the_appendix_has_every_warning():
    run = bundled_run("apsr")
    appendix = page_text(run).rpartition("Every warning")[2]
    assert all(" ".join(each.message.split()) in appendix for each in run.warnings)


def test_a_study_with_no_prediction_gives_its_parameters_and_says_that_it_is_simulated_and_unconverged():
    study = box_study({"box": box_test([50, 100], [29, 58], 0.05)}, origin="simulated")
    run = calibrate.run(study, ess=100_000, max_steps=100)
    for text in (first_page(run), run_text(run)):
        assert "SIMULATED DATA" in text and "NOT CONVERGED" in text and "did not converge" in text
        assert float(re.search(r"sand.sheet.delta +(\S+)°", text)[1]) == pytest.approx(30.1, abs=0.5)  # atan 0.58


def test_of_unidentified_parameters_the_one_that_drives_the_answer_is_quoted():
    summary = summary_of(bundled_run("interfaces"))
    leading = next(each.name for each in summary.predictions["strength"].drivers if each.kind == "parameter")
    notices = [Notice("not_identified", f"{name} is not identified.") for name in ("idle.phi", leading)]
    (caution,) = cautions(replace(summary, warnings=notices), {})
    assert caution.problem.startswith(leading)


def test_parameters_that_no_test_uses_come_last_and_do_not_make_the_data_thin():
    soil = {"G_m": uniform("4 MPa", "8 MPa"), "nu_m": uniform(0.2, 0.4)}
    modulus = {"model": "plane_strain", "soil": "sand", "sigma_3": "31 kPa", "output": "modulus"}
    study = box_study({"box": box_test([25, 50, 100], [12, 25, 49], 0.05)}, predictions={"modulus": modulus})
    run = calibrate.run(study | {"soils": {"sand": soil}}, ess=400)
    assert "With only 3 readings for 1 parameter," in page_text(run)
    table = "".join(first_page(run).partition("Fixed by tests")[2].split())
    assert table.index("sand.sheet.delta") < table.index("sand.G_m")


@pytest.mark.parametrize(
    ("low", "high", "sentence"), [(6.32, 9.68, "about the same interval"), (5.0, 11.0, "wider than the answer")]
)
def test_the_parameters_interval_is_called_wider_only_if_that_shows(low, high, sentence):
    (prediction,) = summary_of(member_run()).predictions.values()
    alone = replace(prediction.headline.parameters_only, q05=low - 0.001, q50=8.0, q95=high + 0.001)
    row = replace(prediction.headline, q05=6.32, q50=8.0, q95=9.68, parameters_only=alone)
    changed = replace(prediction, rows=[row], headline_row=0, includes=["parameters", "model error"])
    assert sentence in _parameters_alone(changed)


def test_specimens_rows_and_readings_are_counted_alike_in_the_check_and_the_report(tmp_path):
    rows = [
        f"{name},{stress},{strain},{stress * strain},0.{strain}"
        for name, stress in (("A", 50), ("B", 100))
        for strain in (0, 1, 2)
    ]
    table = "\n".join(["specimen,sigma_3 (kPa),axial_strain (%),deviator_stress (kPa),volumetric_strain (%)", *rows])
    study = load(tmp_path, "drained_triaxial", table)
    assert "test of 2 specimens, with 12 readings in 6 rows" in data_sentence(study)
    assert "6 rows from 2 specimens, with 12 readings" in study_text(study)
