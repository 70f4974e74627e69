"""Each bundled study runs, and its report shows what its sources found."""

import re
import tomllib

import pytest

import calibrate
from calibrate.report.terminal import run_text, study_text
from calibrate.study.source import bundled_studies
from support import bundled_run, codes, page_text


@pytest.mark.parametrize("name", bundled_studies())
def test_it_converges_with_a_report_that_needs_no_network(name):
    run = bundled_run(name)
    page = run.files["report.html"].decode()
    assert run.converged and run.predictions["q50"].notna().all()
    assert not re.search(r"""(src|href)="(?!data:|#)|url\(|<script""", page)
    assert not re.search(r"\b(nan|None)\b", re.sub(r'"data:[^"]*"', "", page))
    assert ("SIMULATED DATA" in page) == name.endswith("-simulated")
    assert all(test.source for test in run.study.tests)


def test_apsr_shows_the_thesiss_findings():
    run = bundled_run("apsr")
    spans = run.parameters[["q05", "q95"]]
    assert run.predictions.loc["cell_share", "q50"] == pytest.approx(0.5, abs=0.05)
    assert spans.loc["dense.nu_m", "q05"] < 0.35 and spans.loc["dense.nu_m", "q95"] > 0.32
    assert spans.loc["dense.steel.delta", "q05"] < 22 < spans.loc["dense.steel.delta", "q95"]
    assert 20 < run.parameters.loc["dense.nylon.delta", "q50"] < 23 and spans.loc["dense.nylon.delta", "q95"] < 26
    tests = run.summary["tests"]
    assert tests["nylon_sliding"]["score"]["agrees"] and tests["steel_friction"]["score"]["agrees"]
    assert "no instrumented wall" in run.files["report.html"].decode()
    assert not {"strips_as_sheet", "far_from_yardstick"} & codes(run)


def test_apsr_leads_with_its_four_parameters_and_a_long_sheet_that_is_narrow_enough_to_use():
    run = bundled_run("apsr")
    row = run.predictions.loc["long_sheet"]
    # Shear lag with the thesis's G_m = 6 MPa and nu_m = 0.35 gives 36 kN/m.
    assert row.q05 < 36 < row.q95 < 2.5 * row.q05
    text = run_text(run)
    assert re.findall(r"^(\w+\.\S+) ", text, re.MULTILINE) == [
        "dense.G_m",
        "dense.nu_m",
        "steel.E_f",
        "dense.steel.delta",
    ]
    assert "long_sheet: The parameters alone give" in text and "Without the derived readings it would be" in text


def test_derived_readings_are_marked_wherever_they_appear():
    run = bundled_run("apsr")
    assert run.summary["without_derived"]["tests"] == ["base_case", "at_rest"]
    assert {name for name, each in run.summary["tests"].items() if each["derived"]} >= {"base_case", "at_rest"}
    assert page_text(run).count("base_case (derived)") >= 3 and "base_case compression, derived" in page_text(run)
    assert all(",derived" in line for line in run.files["readings.csv"].decode().splitlines() if "base_case" in line)
    assert "base_case (derived)" in study_text(run.study)


def test_mcgown_at_a_right_angle_is_about_the_bare_soil_or_a_little_less():
    row = bundled_run("mcgown").predictions.loc["by_angle"].iloc[-1]
    assert 5 < row.q05 < row.q50 < 8.1 < row.q95 < 10


def test_jewells_horizontal_grid_carries_nothing_and_the_model_fails_its_check():
    run = bundled_run("jewell")
    flat = run.summary["predictions"]["shear_zone"]["rows"][0]["parameters_only"]
    assert [flat["q05"], flat["q95"]] == pytest.approx([0, 0], abs=2e-3)
    assert "check_failed" in codes(run) and "soil_past_peak" not in codes(run)
    assert len(run.study.tests[0].specimens) == 7


def test_jewell_identifies_nothing_and_shows_its_model_error():
    run = bundled_run("jewell")
    assert set(run.parameters["identified"].drop("model_error.sd")) == {"no"}
    assert "misfit" in codes(run) and run.summary["predictions"]["shear_zone"]["drivers"][0]["name"] == "model error"


def test_mcgowns_field_load_rests_on_an_assumed_error():
    assert {"untested_model_error", "thin_data"} <= codes(bundled_run("mcgown"))


def test_restraint_alone_does_not_explain_the_triaxial_tests():
    assert "wide_miss" in codes(bundled_run("triaxial"))


@pytest.mark.parametrize("name", ["apsr-simulated", "foundation-simulated"])
def test_a_simulated_study_recovers_its_truth_and_can_be_made_again(name):
    run = bundled_run(name)
    for parameter, truth in run.study.truth.items():
        assert run.parameters.loc[parameter, "mean"] == pytest.approx(
            truth, abs=3 * run.parameters.loc[parameter, "sd"]
        )
    for ours, again in zip(run.study.tests, calibrate.simulate(name).tests, strict=True):
        assert again.observed[0].low == pytest.approx(ours.observed[0].low, rel=1e-4)
    assert all(b"simulated" in content[:200].lower() for content in run.study.files.values())


def test_the_geogrids_four_tests_recover_their_truth():
    run = bundled_run("geogrid-simulated")
    assert len(run.study.truth) == 7
    for name, truth in run.study.truth.items():
        assert run.parameters.loc[name, "q05"] < truth < run.parameters.loc[name, "q95"], name


@pytest.mark.parametrize(("name", "tests"), [("geogrid-simulated", slice(None)), ("wall-simulated", slice(-1, None))])
def test_readings_that_were_simulated_with_no_model_error_can_be_made_again(name, tests, monkeypatch):
    path = bundled_studies()[name]
    monkeypatch.chdir(path.parent)
    exact = tomllib.loads(path.read_text(encoding="utf-8")) | {"model_error": "none"}
    stored, simulated = calibrate.load_study(name), calibrate.simulate(exact)
    for ours, again in zip(stored.tests[tests], simulated.tests[tests], strict=True):
        assert again.observed[0].low == pytest.approx(ours.observed[0].low, rel=1e-4)
