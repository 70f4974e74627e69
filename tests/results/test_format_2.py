"""A run holds what it meant, and needs no raw file, reader or default to be used again."""

import runpy
from dataclasses import fields, is_dataclass

import numpy as np
import pandas as pd
import pytest

import calibrate
from calibrate.study.source import bundled_studies
from reinforced_soil.core import registry
from support import bundled_run, codes, line_study, uniform

MODEL = """
import numpy as np
from reinforced_soil import Input, Interface, output, register

REFERENCE = 100

@register
class Envelope(Interface):
    name = "envelope"
    normal_stress = Input("kPa", "normal stress")

    @output("kPa", "sliding resistance")
    def shear_stress(self):
        angle = self.delta - 2 * np.log10(self.normal_stress / REFERENCE)
        return self.normal_stress * np.tan(np.radians(np.where(self.normal_stress > 1e5, 0, angle)))
"""
CASE = {"model": "envelope", "soil": "s", "reinforcement": "r", "normal_stress": "100 kPa"}
QUESTION = {"predictions": {"q": CASE | {"output": "shear_stress"}}}
TEST = CASE | {"observed": {"shear_stress": "40 kPa"}, "noise": {"shear_stress": {"cov": 0.05}}}
STUDY = QUESTION | {
    "format": 1,
    "soils": {"s": {}},
    "reinforcements": {"r": {}},
    "interfaces": {"s": {"r": {"delta": uniform("10 deg", "40 deg")}}},
    "tests": {"one": TEST, "two": TEST},
}


def same(one, other):
    if is_dataclass(one) and not isinstance(one, type):
        names = [each.name for each in fields(one) if each.compare and each.name != "label"]
        return one is other or all(same(getattr(one, name), getattr(other, name)) for name in names)
    if isinstance(one, dict):
        return one.keys() == other.keys() and all(same(one[key], other[key]) for key in one)
    if isinstance(one, tuple | list):
        return len(one) == len(other) and all(map(same, one, other))
    return np.array_equal(one, other) if isinstance(one, np.ndarray) else one == other


@pytest.mark.parametrize("name", bundled_studies())
def test_the_stored_study_is_the_one_that_was_read(name):
    assert same(calibrate.Run(bundled_run(name).files).study, calibrate.load_study(name))


def test_the_report_is_made_again_from_the_stored_result_alone():
    run = bundled_run("apsr")
    again = calibrate.make_report(calibrate.Run(run.files))
    assert [name for name in run.files if again.files[name] != run.files[name]] == []


def test_using_a_run_parses_none_of_its_files():
    frame = pd.DataFrame({"t": [1, 2, 3], "y": [1.1, 1.9, 3.0], "specimen": list("abc")})
    run = calibrate.run(line_study({"t": {"model": "line", "soil": "s", "data": frame}}), ess=200)
    question = {"predictions": {"far": {"model": "line", "soil": "s", "t": 5, "output": "y"}}}
    garbled = calibrate.Run({name: b"\0" if name.startswith("inputs/") else each for name, each in run.files.items()})
    assert calibrate.predict(garbled, question).summary["predictions"] == run.summary["predictions"]
    assert calibrate.make_report(garbled).files["report.html"] == run.files["report.html"]
    assert calibrate.compare({"a": garbled, "b": run}, by="specimen", jobs=1).table["elpd_diff"].tolist() == [0, 0]


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Load the model, with some of its text replaced."""
    monkeypatch.setattr(registry, "_MODELS", dict(registry._MODELS))

    def load(old="", new=""):
        assert old in MODEL
        (tmp_path / "envelope.py").write_text(MODEL.replace(old, new))
        runpy.run_path(str(tmp_path / "envelope.py"))

    return load


@pytest.mark.parametrize(
    ("old", "new", "changed"),
    [
        ("REFERENCE = 100", "REFERENCE = 10", True),
        ("- 2 *", "- 3 *", True),
        ("> 1e5", "> 1e6", True),
        ("        angle =", "        # A remark.\n        angle  =", False),
    ],
    ids=["a constant outside the class", "a term that is 0 at the tests", "a branch far from them", "a comment"],
)
def test_a_changed_model_is_warned_of(load, old, new, changed):
    load()
    run = calibrate.run(STUDY, ess=100)
    load(old, new)
    assert ("model_changed" in codes(calibrate.predict(run, QUESTION))) == changed


def test_every_use_of_a_run_warns_of_a_changed_model(load):
    load()
    run = calibrate.run(STUDY, ess=100)
    load("= 100", "= 90")
    for use in (
        calibrate.next_test,
        calibrate.make_report,
        lambda run: calibrate.compare({"a": run, "b": run}, jobs=1),
    ):
        with pytest.warns(UserWarning, match="The model envelope has changed"):
            use(run)


def test_a_model_that_is_missing_or_no_longer_fits_is_named(load, tmp_path):
    load()
    calibrate.run(STUDY, tmp_path / "run", ess=100)
    for old, new, cause in [("normal_stress", "sigma_n", "unknown input"), ("shear_stress", "tau", "no output")]:
        load(old, new)
        with pytest.raises(calibrate.InputError, match=f"the model envelope has changed.*{cause}"):
            calibrate.predict(tmp_path / "run", QUESTION)
    del registry._MODELS["envelope"]
    assert list(calibrate.open_run(tmp_path / "run").draws) == ["s.r.delta"]
    with pytest.raises(calibrate.InputError, match=r"'envelope', which is not loaded.*--models FILE\.py"):
        calibrate.predict(tmp_path / "run", QUESTION)


def test_a_batch_runs_a_study_again_only_if_its_own_model_changed(load, tmp_path):
    messages = []
    for change in [(), (), ("REFERENCE = 100", "REFERENCE = 10")]:
        load(*change)
        messages.append(calibrate.run_many([STUDY], tmp_path / "out", ess=100, jobs=1)["message"].item())
    assert messages == ["", "already there", ""]
    delta = calibrate.open_run(tmp_path / "out" / "study").parameters["q50"].item()
    assert delta == pytest.approx(np.degrees(np.arctan(0.4)) + 2, abs=0.2)
