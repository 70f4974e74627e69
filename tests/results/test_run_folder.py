"""What a run writes, and that nothing is ever lost."""

import errno
import json
import os
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
import tomlkit

import calibrate
from calibrate import InputError
from calibrate.results.folder import write_folder
from support import line_study, line_test, normal

OLD, NEW = {"a.txt": b"old", "figures/old.png": b"old"}, {"a.txt": b"new", "figures/new.png": b"new"}


def contents(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes()
        for p in folder.rglob("*")
        if p.is_file() and p.name != "manifest.json"
    }


def test_the_folder_holds_what_the_manual_promises(reference_run):
    summary = json.loads((reference_run / "summary.json").read_text(), parse_constant=pytest.fail)
    assert summary.keys() >= {"format", "converged", "parameters", "predictions", "warnings", "provenance"}
    expected = {
        "unit",
        "mean",
        "sd",
        "q05",
        "q50",
        "q95",
        "fit",
        "fit_stderr",
        "rhat",
        "ess_bulk",
        "ess_tail",
        "identified",
    }
    assert summary["parameters"]["dense.G_m"].keys() >= expected
    assert summary["predictions"]["long_sheet"]["rows"][0].keys() >= {
        "inputs",
        "mean",
        "sd",
        "q05",
        "q50",
        "q95",
        "p_exceed",
    }
    with warnings.catch_warnings(action="ignore"):
        import arviz
    stored = arviz.from_netcdf(reference_run / "posterior.nc").posterior["dense.G_m"]
    assert stored.sizes["chain"] == 4 and float(stored.mean()) == pytest.approx(
        summary["parameters"]["dense.G_m"]["mean"]
    )


def test_the_copy_of_the_inputs_repeats_the_run(reference_run):
    again = calibrate.run(reference_run / "inputs" / "study.toml")
    assert again.draws.equals(calibrate.open_run(reference_run).draws)
    assert again.files["report.html"] == (reference_run / "report.html").read_bytes()


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("manifest.json", b'"format": 2', b'"format": 3', "newer soil-calibrate"),
        ("summary.json", b'"format": 2', b'"format": 3', "newer soil-calibrate"),
        ("summary.json", b"{", b"", "damaged"),
        ("record.json", b"0.000254", b"0.5", "has been changed"),
        ("inputs/study.toml", b"0.254", b"0.5", "has been changed"),
    ],
)
def test_a_newer_or_altered_run_is_refused(reference_run, tmp_path, name, old, new, message):
    copy = shutil.copytree(reference_run, tmp_path / "copy")
    (copy / name).write_bytes((copy / name).read_bytes().replace(old, new, 1))
    with pytest.raises(InputError, match=message):
        calibrate.open_run(copy)


def test_a_folder_that_is_not_ours_is_refused(tmp_path):
    (tmp_path / "thesis.tex").write_text("mine")
    with pytest.raises(InputError, match="already holds something"):
        write_folder(NEW, tmp_path)
    assert contents(tmp_path) == {"thesis.tex": b"mine"}


def test_the_users_own_files_and_edits_outlive_a_new_run(tmp_path):
    write_folder(OLD, out := tmp_path / "out")
    mine = {"notes/day1.txt": b"mine", "figures/photo.png": b"mine"}
    for name, content in (mine | {"a.txt": b"edited"}).items():
        (out / name).parent.mkdir(exist_ok=True)
        (out / name).write_bytes(content)
    write_folder(NEW, out)
    assert contents(out) == NEW | mine | {"kept-a.txt": b"edited"}
    assert os.listdir(tmp_path) == ["out"]


@pytest.mark.parametrize(
    ("step", "failure"),
    [("fsync", OSError(errno.ENOSPC, "full")), ("fsync", KeyboardInterrupt()), ("rename", KeyboardInterrupt())],
)
def test_a_full_disk_or_ctrl_c_leaves_the_previous_result(tmp_path, monkeypatch, step, failure):
    write_folder(OLD, tmp_path / "out")
    owner, calls = os if step == "fsync" else Path, []
    real = getattr(owner, step)

    def fails_the_second_time(*arguments):
        calls.append(arguments)
        if len(calls) == 2:
            raise failure
        return real(*arguments)

    monkeypatch.setattr(owner, step, fails_the_second_time)
    with pytest.raises(type(failure)):
        write_folder(NEW, tmp_path / "out")
    assert contents(tmp_path / "out") == OLD and os.listdir(tmp_path) == ["out"]


def test_a_kill_between_the_two_renames_is_undone_by_the_next_reader(reference_run, tmp_path):
    out = shutil.copytree(reference_run, tmp_path / "out")
    script = (
        "import os, pathlib, sys; from calibrate.results.folder import write_folder; rename = pathlib.Path.rename\n"
        "pathlib.Path.rename = lambda *a: (rename(*a), os._exit(9))\n"
        "write_folder({'x': b''}, pathlib.Path(sys.argv[1]))"
    )
    assert subprocess.run([sys.executable, "-c", script, out], check=False).returncode == 9
    assert calibrate.open_run(out).converged and contents(out) == contents(reference_run)


def test_a_users_text_stays_text(command, tmp_path):
    name, title = "=cmd|../../$\\frac{$<b>", "<script>alert(1)</script> \x1b[31m {{ 7*7 }}"
    study = line_study({name: line_test([1, 2, 3], [1, 2, 3], 0.2, soil=name, source=title)}, title=title)
    study |= {"soils": {name: {"a": normal(0, 1), "b": normal(1, 1)}}, "notes": [title]}
    study["predictions"] = {name: {"model": "line", "soil": name, "t": [1, 2], "output": "y"}}
    (tmp_path / "s.toml").write_text(tomlkit.dumps(study).replace("\\e", "\\u001b"))
    status, printed, _ = command("run", "s.toml", "--out", "deep/out", "--ess", 200)
    page = (tmp_path / "deep/out/report.html").read_text()
    assert status == 0 and "\x1b" not in printed
    assert "<script>" not in page and "<b>" not in page and "&lt;script&gt;" in page and "{{ 7*7 }}" in page
    assert all(path.is_relative_to(tmp_path / "deep/out") for path in tmp_path.rglob("*.png"))
    for table in ("parameters.csv", "predictions.csv", "readings.csv"):
        assert (tmp_path / "deep/out" / table).read_text().splitlines()[1].startswith("'=cmd")
    assert list(calibrate.open_run(tmp_path / "deep/out").draws) == [f"{name}.a", f"{name}.b"]


def test_a_run_shows_its_report_in_a_notebook(reference_run):
    assert "Steel and nylon sheets" in calibrate.open_run(reference_run)._repr_html_()
