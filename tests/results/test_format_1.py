"""Runs that the first release stored open whole, and stay with the readings that they were fitted to."""

import json
import shutil
import warnings

import numpy as np
import pandas as pd
import pytest

import calibrate
from calibrate.common import limits
from reinforced_soil import InterfaceShear
from support import FIXTURES, codes

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

STORED = FIXTURES / "format-1"
FINISHED = ["one-test", "footer-eats-rows", "summary-rows-fitted", "percent-unit-ignored", "model-error", "predicted"]
SLIDING = {"model": "interface_shear", "soil": "sand", "reinforcement": "sheet", "output": "shear_stress"}


def stored_summary(name):
    return json.loads((STORED / name / "summary.json").read_bytes())


def holds(new, old):
    """Whether every value in `old` is in `new`, which may have more keys."""
    if isinstance(old, dict):
        return all(holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


@pytest.mark.parametrize("name", [*FINISHED, "report-failed"])
def test_it_opens_with_the_files_draws_and_figures_that_it_was_stored_with(name):
    run, summary = calibrate.open_run(STORED / name), stored_summary(name)
    on_disk = {path.relative_to(STORED / name).as_posix(): path for path in (STORED / name).rglob("*.*")}
    assert run.files == {key: path.read_bytes() for key, path in on_disk.items() if key != "manifest.json"}
    assert run.summary == summary and run.converged
    assert run.draws.median().to_dict() == pytest.approx({k: each["q50"] for k, each in summary["parameters"].items()})
    assert [each.name for each in run.study.parameters] == list(summary["parameters"])


@pytest.mark.parametrize(
    ("name", "inputs", "readings"),
    [
        ("footer-eats-rows", 25, [9]),
        ("summary-rows-fitted", [50, 100, 200, 116.7, 76.4], [29, 58, 115, 67.3, 43.8]),
        ("percent-unit-ignored", range(4, 49, 4), np.arange(1, 13) / 100 + np.resize([-3e-4, 3e-4], 12)),
    ],
)
def test_it_keeps_the_readings_as_they_were_misread(name, inputs, readings):
    (test,) = calibrate.open_run(STORED / name).study.tests
    assert test.observed[0].low == pytest.approx(readings)
    assert test.inputs[test.columns[0]] == pytest.approx(np.array(inputs))


@pytest.mark.parametrize("name", FINISHED)
def test_its_report_is_made_again_with_the_stored_figures(name, tmp_path):
    copy = shutil.copytree(STORED / name, tmp_path / name)
    calibrate.make_report(copy, copy)
    run, old = calibrate.open_run(copy), stored_summary(name)
    assert run.summary["format"] == 3 and run.draws.equals(calibrate.open_run(STORED / name).draws)
    assert holds(run.summary, {key: value for key, value in old.items() if key not in ("format", "warnings")})
    assert run.summary["warnings"][: len(old["warnings"])] == old["warnings"] and "model_changed" not in codes(run)
    assert {path.name for path in copy.glob("figures/*")} >= {path.name for path in (STORED / name).glob("figures/*")}
    for table in (STORED / name).glob("*.csv"):
        before = pd.read_csv(table)
        pd.testing.assert_frame_equal(pd.read_csv(copy / table.name)[before.columns], before)


def test_one_whose_report_failed_is_finished_on_its_own_readings():
    run, whole = calibrate.make_report(STORED / "report-failed"), stored_summary("footer-eats-rows")
    assert run.summary["tests"]["box"]["readings"] == 1 and "report_failed" not in codes(run)
    assert run.parameters["fit"].item() == pytest.approx(np.degrees(np.arctan(9 / 25)), abs=0.1)
    assert run.predictions["q50"].item() == pytest.approx(whole["predictions"]["deep"]["rows"][0]["q50"], rel=0.02)


@pytest.mark.parametrize("name", ["one-test", "footer-eats-rows", "model-error", "predicted", "report-failed"])
def test_it_answers_new_questions_from_its_own_draws(name):
    run = calibrate.open_run(STORED / name)
    answers = calibrate.predict(run, {"predictions": {"q": SLIDING | {"normal_stress": "60 kPa"}}})
    (row,) = answers.summary["predictions"]["q"]["rows"]
    expected = 60 * np.tan(np.radians(run.draws["sand.sheet.delta"].median()))
    assert row["parameters_only"]["q50"] == pytest.approx(expected, rel=1e-3)
    assert [test.readings() for test in answers.study.tests] == [test.readings() for test in run.study.tests]


@pytest.mark.parametrize(("name", "prediction"), [("model-error", "shallow"), ("predicted", "deep")])
def test_next_test_ranks_for_its_stored_prediction(name, prediction):
    table = calibrate.next_test(STORED / name)
    assert set(table["prediction"]) == {prediction} and table["narrowing"].iloc[0] > 0


def test_it_is_compared_on_the_rows_that_it_was_fitted_to(tmp_path):
    copy = shutil.copytree(STORED / "summary-rows-fitted", tmp_path / "copy")
    result = calibrate.compare([copy, shutil.copytree(copy, tmp_path / "again")], by="specimen", jobs=1)
    assert set(result.units["left_out"]) == {"t: A", "t: B", "t: C", "t: Average", "t: Standard deviation"}
    assert result.table["elpd_diff"].tolist() == [0, 0]


def test_a_reader_that_takes_the_files_differently_is_warned_of_and_changes_nothing(monkeypatch):
    question = {"predictions": {"q": SLIDING | {"normal_stress": "100 kPa"}}}
    before = calibrate.predict(STORED / "one-test", question)
    assert "read_differently" not in codes(before)
    read_table = calibrate.study.readings.collect.read_table
    one_row_short = lambda content, *more: read_table(content.rstrip().rpartition(b"\n")[0] + b"\n", *more)  # noqa: E731
    monkeypatch.setattr(calibrate.study.readings.collect, "read_table", one_row_short)
    after = calibrate.predict(STORED / "one-test", question)
    (notice,) = [each for each in after.warnings if each.code == "read_differently"]
    assert "2 readings in place of 3" in notice.message and "Run inputs/study.toml again" in notice.message
    assert after.summary["predictions"] == before.summary["predictions"]
    with warnings.catch_warnings(record=True, action="always") as caught:
        calibrate.next_test(STORED / "one-test")
    assert notice.message in [str(each.message) for each in caught]


def test_a_changed_model_shows_in_the_stored_medians(monkeypatch):
    monkeypatch.setattr(
        InterfaceShear.outputs["shear_stress"], "compute", lambda box: 1.01 * box.mu * box.normal_stress
    )
    for name in ("summary-rows-fitted", "predicted"):
        assert "model_changed" in codes(calibrate.make_report(STORED / name))


def test_it_opens_though_a_limit_has_since_been_lowered(monkeypatch):
    monkeypatch.setattr(limits, "PREDICTED_ROWS", 0)
    assert len(calibrate.make_report(STORED / "predicted").predictions) == 2
