"""Runs that the second release stored give that release's answers to new questions.

`expected.json` holds what the release itself predicted. Neither it nor the runs may be made again.
"""

import json
import runpy

import numpy as np
import pytest

import calibrate
from reinforced_soil.core import registry
from support import FIXTURES

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

STORED = FIXTURES / "format-2"
EXPECTED = json.loads((STORED / "expected.json").read_bytes())


@pytest.fixture(autouse=True)
def users_model(monkeypatch):
    monkeypatch.setattr(registry, "_MODELS", dict(registry._MODELS))
    runpy.run_path(str(STORED / "envelope.py"))


def assert_released_answers(run, name):
    answers = calibrate.predict(run, {"predictions": EXPECTED[name]["questions"]})
    assert "model_changed" not in {each.code for each in answers.warnings}
    for question, rows in EXPECTED[name]["answers"].items():
        for expected, row in zip(rows, answers.summary["predictions"][question]["rows"], strict=True):
            # Another LAPACK may flip a basis function's sign, which changes the Monte Carlo error.
            assert [row["q05"], row["q50"], row["q95"]] == pytest.approx(expected, abs=0.04 * np.ptp(expected))


@pytest.mark.parametrize("name", EXPECTED)
def test_a_new_question_gets_the_released_answer(name):
    assert_released_answers(STORED / name, name)


@pytest.mark.parametrize("name", ["include", "shear-lag", "stated-noise"])
def test_it_still_does_once_the_run_is_written_in_todays_format(name):
    assert_released_answers(calibrate.make_report(STORED / name), name)
