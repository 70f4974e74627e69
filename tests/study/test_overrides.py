"""One key of a study is changed, and a study is written back to a file."""

import shutil

import pytest

import calibrate
from calibrate.study.overrides import parse_overrides
from support import FIXTURES

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize(
    "overrides",
    [{"soils.sand.cohesion": 7}, {"soils.sand.cohesion": "7 kPa"}, parse_overrides(["soils.sand.cohesion=7 kPa"])],
)
def test_a_value_replaces_a_prior_and_survives_saving(overrides, tmp_path):
    study = calibrate.load_study(calibrate.load_study("shear-boxes"), overrides=overrides)
    again = calibrate.load_study(study.save(tmp_path / "changed.toml"))
    assert again.materials.soils["sand"]["cohesion"] == 7 and again.tests[0].size == 9
    assert "soils.sand.cohesion was overridden." in again.notes


def test_a_key_of_a_prior_is_changed_and_a_test_is_removed():
    overrides = parse_overrides(['soils.sand.cohesion.high="20 kPa"']) | {"tests.next_borehole": None}
    study = calibrate.load_study("shear-boxes", overrides=overrides)
    assert study.materials.soils["sand"]["cohesion"].prior.high == 20 and len(study.tests) == 1


def test_a_stored_runs_study_is_changed(tmp_path):
    shutil.copytree(FIXTURES / "format-2" / "include", tmp_path / "run")
    stored = calibrate.open_run(tmp_path / "run").study
    study = calibrate.load_study(tmp_path / "run", overrides={"title": "Another"})
    assert study.title == "Another" and [each.name for each in study.tests] == [each.name for each in stored.tests]


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("soils.snad.cohesion=7 kPa", "'sand'"),
        ("soils.sand.cohesoin=7 kPa", "'cohesion'"),
        ("soils.sand.cohesion=7", "unit"),
        ("title.size=1", "single value"),
        ("soils.sand.cohesion={ prior = normal }", "not valid TOML"),
        ("soils.sand.cohesion", "KEY=VALUE"),
    ],
)
def test_a_bad_override_names_its_fault(word, message):
    with pytest.raises(calibrate.InputError, match=message):
        calibrate.load_study("shear-boxes", overrides=parse_overrides([word]))


def test_saving_replaces_no_other_file(tmp_path):
    (tmp_path / "borehole.csv").write_text("mine")
    with pytest.raises(calibrate.InputError, match="already there"):
        calibrate.load_study("shear-boxes").save(tmp_path)
    assert [each.name for each in tmp_path.iterdir()] == ["borehole.csv"]
