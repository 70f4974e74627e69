"""Each study gets a folder of its own, and no command replaces another's result."""

import os
import shutil
import unicodedata

import pytest
import tomlkit

import calibrate
from calibrate.common.names import folder_name
from support import FIXTURES, line_study, line_test

STUDY = tomlkit.dumps(
    line_study({"t": line_test([1, 2], [1, 2], 0.2)}, origin="simulated", truth={"s": {"a": 0, "b": 1}})
)


@pytest.mark.parametrize("name", ["apsr", "Dense_sand-2", "x" * 60, "con_", "песок", "砂質土", "मिट्टी", "argile_é"])
def test_a_plain_name_in_any_script_is_kept(name):
    assert folder_name(name) == folder_name(unicodedata.normalize("NFD", name)) == name


def test_spaces_and_dots_give_the_folder_of_the_first_release():
    assert folder_name("dense sand v1.2") == "dense_sand_v1_2"


def test_other_names_stay_distinct_and_safe():
    names = ["a+b", "a&b", "a_b", "_a_b", "a/b", "", "..", "?", "unnamed", "con", "con_", "\udcff", "\udcfe"]
    names += [letter * 70 + end for letter in "x砂𠀀" for end in "12"]
    folders = [folder_name(name) for name in names]
    assert len(set(folders)) == len(names) and folders[0].startswith("a_b-") and "con" not in folders
    assert all(len(each.encode()) < 200 and not set(each) & set(' ./\\:*?"<>|') for each in folders)


def test_two_studies_with_russian_names_get_a_folder_each(command, tmp_path):
    for name in ("песок", "глина"):
        (tmp_path / f"{name}.toml").write_text(STUDY)
        assert command("simulate", f"{name}.toml")[0] == 0
        assert calibrate.load_study(f"{name}.toml").name == name
    assert sorted(os.listdir("reports")) == ["глина-simulated-data", "песок-simulated-data"]


@pytest.mark.parametrize("words", [["verify", "s.toml"], ["simulate", "s.toml"], ["predict", "other", "s.toml"]])
def test_no_other_command_replaces_a_run(command, tmp_path, words):
    (tmp_path / "s.toml").write_text(STUDY)
    for name in ("run", "other"):
        shutil.copytree(FIXTURES / "format-1" / "one-test", tmp_path / name)
    status, _, errors = command(*words, "--out", "run")
    assert status == 2 and "this holds a run" in errors and len(errors.splitlines()) == 1
    assert calibrate.open_run("run").files == calibrate.open_run("other").files


def test_a_run_does_not_replace_the_simulated_study_that_it_is_of(command, tmp_path):
    (tmp_path / "s.toml").write_text(STUDY)
    command("simulate", "s.toml", "--out", "made")
    status, _, errors = command("run", "made/study.toml", "--out", "made")
    assert status == 2 and "holds a simulated study" in errors and len(errors.splitlines()) == 1
    assert (tmp_path / "made/study.toml").exists()
