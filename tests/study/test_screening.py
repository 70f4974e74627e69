"""Rows that would distort a curve are left out with a warning, and clean records lose none. All are made up."""

import numpy as np
import pandas as pd
import pytest

import calibrate
from calibrate import InputError
from calibrate.report.figures.as_read import as_read
from calibrate.study.readings.rows import MAX_DRAWN
from calibrate.study.record import study_record
from support import codes, lognormal, uniform

STRIP = {"model": "tension", "stiffness": 500, "thickness": 0.002, "width": 0.2}  # 1 % of strain for each kN
LOAD = np.arange(1, 101) / 10
STRAIN = LOAD + np.random.default_rng(0).normal(0, 0.02, 100)


def loaded(frame, test):
    return calibrate.load_study({"format": 1, "tests": {"t": test | {"data": pd.DataFrame(frame)}}})


def pulled(load, strain, **keys):
    return loaded({"pull_force [kN]": load, "strain [%]": strain}, STRIP | keys)


def sheared(normal, shear, **keys):
    frame = {"normal_stress [kPa]": normal, "shear_stress [kPa]": shear}
    return loaded(frame, {"model": "interface_shear", "delta": 30} | keys)


def kept(study):
    return [reading[2:] for reading in study.tests[0].readings()]


def only_warning(study):
    (warning,) = study.warnings
    return warning.message


def changed(values, rows, value):
    values = np.array(values, dtype=float)
    values[rows] = value
    return values


TAILS = {
    "softening": (np.linspace(9.9, 0.1, 99), np.linspace(10.1, 12, 99)),
    "rupture": ([0.3, -0.2, 0.01, -0.01], [11, 12, 13, 14]),
    "one row": ([2.0], [10.4]),
    "plateau": (np.linspace(9.99, 9.9, 50), np.linspace(10.1, 15, 50)),
}


@pytest.mark.parametrize("tail", TAILS)
def test_the_branch_after_the_peak_changes_nothing(tail):
    load, strain = np.r_[LOAD, TAILS[tail][0]], np.r_[STRAIN, TAILS[tail][1]]
    study = pulled(load, strain)
    assert kept(study) == kept(pulled(LOAD, STRAIN))
    assert all(each in only_warning(study) for each in (" 102", str(len(load) + 1), "rows.until_peak"))
    assert not pulled(load, strain, rows={"until_peak": "pull_force"}).warnings


def test_a_sharp_peak_before_a_long_rest_is_no_spike():
    study = pulled(np.r_[1:16, np.zeros(60)], np.arange(1, 76) / 5)
    assert study.tests[0].inputs["pull_force"].tolist() == list(range(1, 16))
    assert "rows 17 to 76: left out on the falling branch" in only_warning(study)


def test_a_short_curve_loses_its_falling_branch_too():
    study = pulled([0, 2, 4, 6, 8, 6, 4], [0, 2, 4, 6, 8, 9, 10])
    assert study.tests[0].inputs["pull_force"].tolist() == [0, 2, 4, 6, 8]


@pytest.mark.parametrize("loop", [np.r_[49:10:-1, 10:50] / 10, np.arange(1, 50) / 10], ids=["slow", "sudden"])
def test_a_loop_of_unloading_changes_nothing(loop):
    study = pulled(np.insert(LOAD, 50, loop), np.insert(STRAIN, 50, 5 - (5 - loop) / 3))
    assert kept(study) == kept(pulled(LOAD, STRAIN))
    assert f"rows 52 to {51 + len(loop)}: left out in unloading" in only_warning(study)


@pytest.mark.parametrize("value", [9999, -9999, 999.9, -99.99, 32767, 9.9e37, 123456, 80])
@pytest.mark.parametrize("rows", [[0], [60], [99], [30, 31]], ids=str)
@pytest.mark.parametrize("in_the_load", [True, False])
def test_an_overflow_value_or_spike_changes_nothing(value, rows, in_the_load):
    columns = (changed(LOAD, rows, value), STRAIN) if in_the_load else (LOAD, changed(STRAIN, rows, value))
    study = pulled(*columns, rows={"until_peak": "pull_force"})
    assert kept(study) == kept(pulled(np.delete(LOAD, rows), np.delete(STRAIN, rows)))
    assert f" {rows[0] + 2}" in only_warning(study)


def test_a_code_is_told_from_a_reading_by_its_neighbours():
    newtons = np.arange(1, 201) * 101.0  # the 99th is 9999
    frame = {"pull_force [N]": newtons, "strain [%]": newtons / 1000}
    assert not loaded(frame, STRIP).warnings
    assert "row 12: " in only_warning(loaded(frame | {"pull_force [N]": changed(newtons, 10, 9999)}, STRIP))
    assert "rows 100 to 201: " in only_warning(loaded(frame | {"pull_force [N]": np.minimum(newtons, 9999)}, STRIP))


def test_an_overflow_in_a_short_table_and_the_setting_that_keeps_it():
    assert sheared([50, 100, 200], [29, -9999, 115]).tests[0].observed[0].low.tolist() == [29, 115]
    assert sheared([50, 100, 200], [29, -9999, 115], rows={"screen": False}).tests[0].size == 3


def test_an_overflow_is_not_the_zero_and_spares_the_other_outputs():
    frame = {"sigma_1 [kPa]": [50, 60, 70], "axial_strain [%]": [9999, 1, 2], "lateral_strain [%]": [0, -0.1, -0.2]}
    test = {"model": "plane_strain", "G_m": 6000, "nu_m": 0.3, "sigma_3": 50}
    test["columns"] = {"axial_strain": {"column": 2, "zero_first": True}}
    axial, lateral = loaded(frame, test).tests[0].observed
    assert axial.low == pytest.approx([0, 0.01]) and len(lateral.low) == 3


def test_one_far_row_does_not_collapse_the_thinning():
    assert pulled(np.r_[LOAD, 500], np.r_[STRAIN, 25], rows={"screen": False}).tests[0].size == 40


def test_a_load_just_below_zero_is_left_out_and_one_far_below_is_refused():
    study = pulled([-0.004, 1, 2], [0, 1, 2])
    assert study.tests[0].size == 2 and "row 2: left out with pull_force below zero" in only_warning(study)
    with pytest.raises(InputError, match="row 2: pull_force must be"):
        pulled([-1, 1, 2], [0, 1, 2])


@pytest.mark.parametrize("seed", range(10))
def test_clean_records_and_tables_lose_nothing(seed):
    rng = np.random.default_rng(seed)
    scattered = lambda values: values * rng.lognormal(0, 0.05, len(values))  # noqa: E731
    dense = np.linspace(0.5, 10, 2000)
    tables = [rng.lognormal(4, 0.8, 40), np.r_[25:201:25, 50, 100], np.tile(np.r_[25:201:25], 3), np.r_[20:100:5, 400]]
    studies = [
        *(sheared(normal, scattered(0.6 * normal)) for normal in tables),
        pulled(dense + rng.normal(0, 0.03, 2000), dense + rng.normal(0, 0.03, 2000)),
        pulled(np.tile(LOAD, 2), np.r_[STRAIN, 1.2 * STRAIN]),
        pulled(LOAD[::-1], STRAIN[::-1]),
        sheared(np.full(30, 100), 58 * rng.lognormal(0, 0.2, 30)),
    ]
    assert [each.warnings for each in studies] == [()] * len(studies)


def test_a_shear_displacement_curve_points_to_a_window():
    curve = 57.7 * np.tanh(np.arange(30) / 6)
    study = sheared(np.repeat([100, 200], 30), np.r_[curve, 2 * curve])
    assert codes(study) == {"readings_sweep"} and "rows.where" in only_warning(study)
    logged = np.repeat([100, 200], 30) + np.random.default_rng(0).normal(0, 0.3, 60)
    assert codes(sheared(logged, np.r_[curve, 2 * curve])) == {"readings_sweep"}
    assert not sheared(np.full(30, 100), curve, rows={"where": {"shear_stress": {"low": 55}}}).warnings


def test_plain_numbers_that_must_be_per_cent():
    frame = {"pull_force [kN]": LOAD, "strain": LOAD}
    assert 'unit = "%"' in only_warning(loaded(frame, STRIP))
    assert not loaded(frame | {"strain": LOAD / 100}, STRIP).warnings
    steel = STRIP | {"stiffness": lognormal(5e4, 1.2), "noise": {"strain": {"cov": 0.02}}}
    study = loaded(frame | {"strain": LOAD / 100}, steel)
    assert "per cent" in only_warning(study)
    with pytest.raises(InputError, match=r'(?s)no values that the priors allow.*unit = "%"'):
        calibrate.check(loaded(frame | {"strain": LOAD / 100}, steel | {"stiffness": uniform(4e4, 6e4)}))


def test_the_plot_has_every_row_and_a_stored_run_only_those_kept():
    load, strain = (np.r_[rise, tail] for rise, tail in zip((LOAD, STRAIN), TAILS["softening"], strict=True))
    study = pulled(changed(load, 20, 9999), strain)
    (axes,) = as_read(study).axes
    assert [len(line.get_xdata()) for line in axes.lines] == [40, 99, 59, 1]
    assert axes.lines[1].get_ydata() == pytest.approx(load[100:]) and axes.get_ylim()[1] < 11
    assert axes.get_legend_handles_labels()[1][0] == "40 readings kept"
    assert "left_out" not in study_record(study)["tests"][0]


def test_few_of_many_rows_are_held_for_the_plot():
    (rows,) = pulled(*[np.linspace(0, 10, 5000)] * 2).tests[0].left_out
    assert rows.count == 4960 and {len(each) for each in rows.columns.values()} == {MAX_DRAWN}


def test_the_command_writes_the_plot(command, tmp_path):
    assert command("run", "jewell", "--check", "--plot", "read.png")[0] == 0
    assert (tmp_path / "read.png").read_bytes().startswith(b"\x89PNG")
    assert "must end in .png" in command("run", "jewell", "--check", "--plot", "data.csv")[2]
    assert "goes with --check" in command("run", "jewell", "--plot", "read.png")[2]
