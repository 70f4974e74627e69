"""`init` with several files, and with answers to what a file leaves open. All files are simulated."""

import sys

import numpy as np
import pytest

import calibrate
from calibrate import InputError
from laboratory import PHI, angles, column, hyperbola, raw_triaxial, write

STRAIN = np.linspace(0, 0.06, 21)
SIZE = {"diameter": "50 mm", "height": "100 mm"}


def drafted(folder, model, files, **options):
    return calibrate.check(calibrate.init(model, files, folder / "study.toml", **options).path)


def unknown_strain(folder):
    table = {"Time (s)": 1000 * STRAIN, "Temp (°C)": 20, "Def_ax": 100 * STRAIN, "q (kPa)": hyperbola(STRAIN)}
    return write(folder / "cell.csv", table)


def test_several_raw_files_are_the_specimens_of_one_test(tmp_path):
    files = [write(tmp_path / f"T{each}.csv", raw_triaxial(each, consolidation=20)) for each in (50, 100, 200)]
    study = drafted(tmp_path, "triaxial_strength", files, values=SIZE)
    assert study.tests[0].specimens == ("T50", "T100", "T200")
    assert angles(study) == pytest.approx([PHI] * 3, abs=0.2)


@pytest.mark.parametrize(
    ("above", "dropped"),
    [
        ("Cell pressure (kPa),400\n", ["Cell pressure (kPa)"]),
        ("Back pressure (kPa),300\n", ["Pore pressure (kPa)"]),
        ("Cell pressure (kPa),400\nBack pressure (kPa),300\n", ["Cell pressure (kPa)", "Pore pressure (kPa)"]),
    ],
)
def test_sizes_and_pressures_may_stand_above_the_table(tmp_path, above, dropped):
    table = raw_triaxial(100, toe=0).drop(columns=dropped).to_csv(index=False)
    (tmp_path / "rig.csv").write_text(f"SIMULATED\nInitial diameter (mm),50\nInitial height (mm),100\n{above}\n{table}")
    assert angles(drafted(tmp_path, "triaxial_strength", tmp_path / "rig.csv")) == pytest.approx([PHI], abs=0.01)


@pytest.mark.parametrize(
    ("names", "values"), [(["CD_50kPa", "CD_200kPa"], {}), ("ab", {"sigma_3": ["50 kPa", "200 kPa"]})]
)
def test_each_file_has_its_own_confinement(tmp_path, names, values):
    files = [
        write(tmp_path / f"{name}.csv", {"Axial strain (%)": 100 * STRAIN, "q (kPa)": hyperbola(STRAIN, stress)})
        for name, stress in zip(names, (50, 200), strict=True)
    ]
    assert set(column(drafted(tmp_path, "drained_triaxial", files, values=values), "sigma_3")) == {50, 200}
    if values:
        with pytest.raises(InputError, match="sigma_3: 'CHANGE'"):
            calibrate.load_study(calibrate.init("drained_triaxial", files, tmp_path / "other.toml").path)


def test_a_missing_column_is_named_with_candidates_of_its_dimension(tmp_path):
    draft = calibrate.init("drained_triaxial", unknown_strain(tmp_path), tmp_path / "study.toml")
    assert 'axial_strain could be "Def_ax".' in draft.notes
    assert any(note.startswith("No column or value was found for sigma_3") for note in draft.notes)


def test_the_replies_make_a_draft_that_runs_and_a_bad_one_is_asked_for_again(tmp_path):
    replies, asked = iter(["Time", "Def_ax", "kPa", "%", "100", "100 kPa"]), []

    def ask(question):
        asked.append(question)
        return next(replies)

    study = drafted(tmp_path, "drained_triaxial", unknown_strain(tmp_path), ask=ask)
    assert column(study, "axial_strain") == pytest.approx(STRAIN) and len(asked) == 6
    assert "--column axial_strain=" in asked[0] and "Time" not in asked[0]


def test_a_column_in_a_length_becomes_a_raw_displacement(tmp_path):
    answers = {"columns": {"axial_strain": 3}, "units": {"axial_strain": "mm"}}
    values = {"height": "200 mm", "sigma_3": "100 kPa"}
    study = drafted(tmp_path, "drained_triaxial", unknown_strain(tmp_path), **answers, values=values)
    assert column(study, "axial_strain") == pytest.approx(STRAIN / 2)


def test_each_question_has_a_flag_and_none_is_asked_without_a_terminal(command, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stdin", None)
    flags = ["--column", "axial_strain=Def_ax", "--unit", "axial_strain=%", "--value", "sigma_3=100 kPa"]
    assert command("init", "drained_triaxial", unknown_strain(tmp_path), *flags)[0] == 0
    assert command("run", "study.toml", "--check")[0] == 0
    assert command("init", "drained_triaxial", "cell.csv", "--out", "bare.toml")[0] == 0
    status, _, error = command("init", "drained_triaxial", "cell.csv", "--out", "other.toml", "--value", "sigma3=1 kPa")
    assert status == 2 and "sigma_3" in error
