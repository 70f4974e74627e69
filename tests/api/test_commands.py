import io
import shutil
import subprocess
import sys
from importlib.metadata import version

import numpy as np
import pandas as pd
import pytest

import calibrate
import reinforced_soil
from reinforced_soil import get_model
from support import FIXTURES, REFERENCE

BUILT_IN = [name for name, model in reinforced_soil.models().items() if model.__module__.startswith("reinforced_soil")]


@pytest.mark.parametrize(
    ("flag", "opening"),
    [("--help", "Usage: calibrate"), ("--version", f"soil-calibrate {version('soil-calibrate')}\n")],
)
def test_help_and_version_import_nothing_heavy(flag, opening):
    words = [sys.executable, "-X", "importtime", "-m", "calibrate", flag]
    done = subprocess.run(words, check=True, capture_output=True, text=True)
    assert done.stdout.startswith(opening) and "typer" in done.stderr and "numpy" not in done.stderr


def test_list(command):
    status, printed, _ = command("list")
    assert status == 0 and all(name in printed for name in (*BUILT_IN, "apsr", "mcgown", "jewell"))
    assert "layers.N.G_m" in command("list", "foundation")[1]


@pytest.mark.parametrize("model", ["compression", "tension"])
def test_list_shows_the_names_that_a_trend_takes(command, model):
    listed = [line.split()[0] for line in command("list", model)[1].partition("trend and drift):\n")[2].splitlines()]
    assert listed == list(get_model(model).coordinates) and listed


def test_no_commands_summary_is_cut_short_in_the_help(command):
    assert "..." not in command("--help")[1].partition("Commands:")[2]


def test_eval_sweeps_and_converts(command):
    status, printed, _ = command(
        "eval", "plane_strain", "G_m=3 MPa;6 MPa", "nu_m=0.25", "--output", "modulus", "strain_ratio"
    )
    table = pd.read_csv(io.StringIO(printed))
    assert status == 0 and list(table) == ["G_m [kPa]", "modulus [kPa]", "strain_ratio [-]"]
    assert table.to_numpy() == pytest.approx(np.array([[3000, 8000, -1 / 3], [6000, 16000, -1 / 3]]))


def test_eval_reads_a_table(command, tmp_path):
    (tmp_path / "cases.csv").write_text("normal_stress [psi]\n1\n2\n")
    _, printed, _ = command(
        "eval", "interface_shear", "delta=45deg", "--input", "cases.csv", "--output", "shear_stress"
    )
    assert pd.read_csv(io.StringIO(printed))["shear_stress [kPa]"].tolist() == pytest.approx([6.894757, 13.789515])


def test_evaluate_takes_and_returns_a_dataframe_and_warns_of_cautions():
    cases = pd.DataFrame({"stress_ratio": [1, 4]})
    with pytest.warns(UserWarning, match="case 1: the sheet is in compression"):
        table = calibrate.evaluate(
            "compression", "force_per_width", cases, G_m="6 MPa", nu_m=0.25, E_f=1e15, nu_f=0.2, thickness=1e-5,
            length="inf", soil_height=0.5, sigma_3=30,
        )  # fmt: skip
    assert table["force_per_width [kN/m]"].tolist() == pytest.approx([(10 - 30) * 0.5, (40 - 30) * 0.5], rel=1e-4)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["run", "apsrr"], "did you mean 'apsr'"),
        (["run", "absent.toml"], "absent.toml: no such file"),
        (["run", "apsr", "--seed", "-1"], "seed"),
        (["eval", "tension", "E_f=200", "--output", "modulus"], "E_f: 200 has no unit"),
        (["eval", "tension", "E_f=2GPa", "--output", "strain"], "needs pull_stress or pull_force"),
        (["eval", "tension", "Ef=2GPa", "--output", "modulus"], "did you mean 'E_f'"),
        (["predict", ".", "q.toml"], "not a run's folder"),
        (["simulate", "apsr"], "give a true value for dense.G_m"),
        (["init", "pulout"], "did you mean 'pullout'"),
    ],
)
def test_bad_input_exits_2_with_one_message(command, words, message):
    status, printed, errors = command(*words)
    assert (status, printed) == (2, "") and message in errors and len(errors.splitlines()) == 1


def test_fit_prints_a_table(command):
    status, printed, _ = command("fit", REFERENCE)
    assert status == 0 and printed.split()[:4] == ["parameter", "fit", "standard", "error"]
    assert "uses the readings alone" in printed


def test_check_shows_what_was_read(command):
    status, printed, _ = command("run", REFERENCE, "--check")
    assert status == 0 and "observed peak_force = 1.93 to 3.78 kN" in printed and "rows 2 to 4" in printed


@pytest.mark.parametrize("model", BUILT_IN)
def test_init_writes_a_study_that_fits_and_is_marked_a_draft(command, tmp_path, model):
    assert command("init", model)[0] == 0
    with pytest.warns(UserWarning, match="draft"):
        assert len(calibrate.fit(tmp_path / "study.toml")) > 0
    assert command("init", model)[0] == 2


@pytest.mark.parametrize(
    ("model", "content", "read"),
    [
        ("pullout", "Normal stress (kPa);Peak load (kN)\n49;1,93\n98;3,78", {"sigma_1", "peak_force"}),
        ("pullout", "Time [s],Force [N],Elongation [mm]\n1,200,0.02\n2,500,0.06", {"pull_force", "elongation"}),
        ("pullout", "pull_force [kN],x [cm],force [kN]\n1,10,0.7\n1,20,0.4", {"pull_force", "x", "force"}),
        ("compression", "Test no,Stress ratio,Load (N)\n1,3,500\n2,4,900", {"stress_ratio", "force"}),
    ],
)
def test_init_matches_a_files_columns(command, tmp_path, model, content, read):
    (tmp_path / "lab data.csv").write_text(content)
    assert command("init", model, "lab data.csv", "--out", "studies/s.toml")[0] == 0
    (test,) = calibrate.check(tmp_path / "studies/s.toml").tests
    assert len(test.specimens) == (2 if content.startswith("Test") else 1)
    assert {*test.columns, *(each.output.name for each in test.observed)} == read


def test_simulate_labels_everything_and_has_the_true_mean(command, tmp_path):
    (tmp_path / "plan.toml").write_text(
        'format = 1\n[tests.t]\nmodel = "interface_shear"\n'
        'delta = { prior = "uniform", low = "10 deg", high = "50 deg" }\n'
        f'normal_stress = {["100 kPa"] * 400}\nnoise.shear_stress = {{ sd = "2 kPa", correlation = "none" }}'
    )
    assert command("simulate", "plan.toml", "t.delta=45 deg", "--out", "made")[::2] == (0, "")
    readings = pd.read_csv(tmp_path / "made/t_simulated.csv", comment="#")["shear_stress [kPa]"]
    assert (readings.mean(), readings.std()) == pytest.approx((100, 2), abs=0.3)
    study = calibrate.load_study(tmp_path / "made")
    assert (study.origin, study.truth) == ("simulated", {"t.delta": 45})


def test_report_finishes_a_run_in_place_or_elsewhere(command, tmp_path):
    shutil.copytree(FIXTURES / "format-1" / "report-failed", tmp_path / "run")
    assert command("report", "run", "--out", "copy")[0] == 0
    assert (tmp_path / "copy/report.html").exists() and not (tmp_path / "run/report.html").exists()
    status, printed, _ = command("report", "run")
    assert status == 0 and "Report: run" in printed and (tmp_path / "run/report.html").exists()


def test_predict_imports_no_sampler_or_optimiser(reference_run):
    script = "import sys, calibrate; calibrate.predict(*sys.argv[1:]); print(*sys.modules)"
    imported = subprocess.check_output([sys.executable, "-c", script, reference_run, REFERENCE], text=True).split()
    assert "calibrate.report.page" in imported
    assert not {"emcee", "lmfit", "arviz_stats", "scipy.stats"} & set(imported)
