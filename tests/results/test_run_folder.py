"""What a run writes, and that nothing is ever lost."""

import json
import shutil
import warnings

import pytest
import tomlkit

import calibrate
from calibrate import InputError
from support import line_study, line_test, normal


@pytest.mark.arviz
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
        ("manifest.json", b'"format": 3', b'"format": 4', "newer soil-calibrate"),
        ("summary.json", b'"format": 3', b'"format": 4', "newer soil-calibrate"),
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
