"""The first page and the terminal give the answer, and the few cautions that bear most on it."""

import re
from dataclasses import replace
from functools import cache

import pytest
from scipy.stats import norm

import calibrate
from calibrate import Notice
from calibrate.report.front.cautions import cautions, the_rest
from calibrate.report.terminal import run_text
from calibrate.results.run import summary_of
from support import apsr_study, box_study, box_test, bundled_run, member_study, page_text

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
    return cautions(summary), the_rest(summary, cautions(summary))


def test_the_title_block_shows_what_was_stated_as_text():
    assert all(each in first_page(member_run()) for each in TITLE_BLOCK.values())
    assert member_run().files["report.html"].count(b"</style>") == 1


@pytest.mark.parametrize("shown", [first_page, run_text])
def test_the_answer_is_that_of_the_governing_row(shown):
    text = " ".join(shown(member_run()).split())
    row = re.search(r"demand = 8 kN (\S+) kN (\S+) to (\S+) kN at most 10 kN (\S+) ±", text)
    expected = [8, norm.ppf(0.05, 8), norm.ppf(0.95, 8), 100 * norm.sf(2)]
    assert [float(each) for each in row.groups()] == pytest.approx(expected, abs=0.25)


def test_cautions_are_ranked_and_those_of_one_kind_merged():
    shown, rest = ranked(
        Notice("rows_left_out", "A footer."),
        Notice("check_failed", "A check."),
        Notice("misfit", "One test."),
        Notice("misfit", "Another test."),
        Notice("not_converged", "Too slow."),
    )
    assert [each.text for each in shown] == ["Too slow.", "One test. The appendix has 1 more like it.", "A footer."]
    assert all(each.remedy for each in shown)
    assert rest == "2 more warnings (misfit, check_failed)"


def test_no_number_of_other_warnings_displaces_those_that_must_be_seen():
    crowd = [Notice(code, code, "q") for code in ("not_anchored", "above_strength", "layer_overloaded", "a_users_own")]
    crowd += [Notice("misfit", "misfit"), Notice("implausible_value", "implausible")]
    needed = [
        Notice("model_caveat", "One caveat.", "q"),
        Notice("model_caveat", "Another caveat.", "q"),
        Notice("far_from_yardstick", "One gap. The reason.", "q"),
        Notice("far_from_yardstick", "Another gap. The reason.", "q"),
        Notice("not_converged", "Too slow."),
    ]
    shown, rest = ranked(*crowd, *needed)
    text = " ".join(each.text for each in shown)
    assert len(shown) == 5 and rest.startswith("4 more")
    assert all(each.message.split(".")[0] in text for each in needed) and text.count("The reason") == 1
    assert "q: One gap. The reason.\nq: Another gap." in text


@pytest.mark.parametrize("shown", [first_page, run_text])
def test_a_wall_keeps_its_gap_to_the_code_and_its_limits(shown):
    layer = {"model": "wall", "soil": "sand", "reinforcement": "steel", "reinforcement_type": "steel_strip"}
    layer |= {"depth": "5 m", "spacing": "0.6 m", "unit_weight": "17 kN/m3", "output": "force_per_width"}
    text = shown(calibrate.run(apsr_study({}, {"phi": "52 deg"}, predictions={"wall": layer})))
    for words in ("times the AASHTO Simplified load", "at-rest stress", "no instrumented wall", "global stability"):
        assert words in text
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
    summary = summary_of(bundled_run("mcgown"))
    leading = next(each.name for each in summary.predictions["long_sheet"].drivers if each.kind == "parameter")
    notices = [Notice("not_identified", f"{name} is not identified.") for name in ("idle.phi", leading)]
    (caution,) = cautions(replace(summary, warnings=notices))
    assert caution.text.startswith(leading)
