"""--set changes a key of the study from the command line."""

import json

import numpy as np
import pytest
import tomlkit

from support import box_study, box_test

NARROW = 'interfaces.sand.sheet.delta={ prior = "uniform", low = "22 deg", high = "22.5 deg" }'


@pytest.fixture(autouse=True)
def study_file(tmp_path):
    (tmp_path / "box.toml").write_text(tomlkit.dumps(box_study({"box": box_test([100], [40], 0.05)})))


def test_a_changed_study_has_a_default_folder_of_its_own(command, tmp_path):
    assert command("run", "box.toml", "--ess", 400, "--set", NARROW, "--set", "title=Narrow")[0] == 0
    (folder,) = (tmp_path / "reports").iterdir()
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    assert folder.name.startswith("box-set-") and summary["title"] == "Narrow"
    assert 22 < summary["parameters"]["sand.sheet.delta"]["q50"] < 22.5


def test_fit_uses_the_change(command):
    status, printed, _ = command("fit", "box.toml", "--set", 'tests.box.observed.shear_stress=["50 kPa"]')
    assert status == 0 and f"{np.degrees(np.arctan(0.5)):.4f}" in printed


@pytest.mark.parametrize("words", [["run"], ["run", "--check"], ["run", "box.toml"], ["verify"]])
def test_a_wrong_key_is_refused(words, command):
    status, _, errors = command(*words, "box.toml", "--set", "soils.sand.Gm=6 MPa")
    assert status == 2 and "G_m" in errors
