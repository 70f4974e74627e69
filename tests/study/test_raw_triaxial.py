"""Raw channels of a triaxial cell, stages, toes, and what kind of test a file holds. All files are simulated."""

import numpy as np
import pandas as pd
import pytest

import calibrate
from calibrate import InputError
from calibrate.report.figures.as_read import as_read
from calibrate.study.readings.toes import find_toe
from laboratory import (
    CHANNELS,
    PHI,
    SIZE,
    SOIL,
    angles,
    column,
    hyperbola,
    load,
    raw_triaxial,
    warned,
    with_toe,
    write,
)

DRAINED, STRENGTH = "drained_triaxial", "triaxial_strength"
AT_100 = 'sigma_3 = "100 kPa"\n'
STRAIN = np.linspace(0, 0.06, 31)


def three_specimens(**options):
    return pd.concat([raw_triaxial(each, seed=each, **options).assign(specimen=each) for each in (50, 100, 200)])


def curve(strain=STRAIN, **others):
    return pd.DataFrame({"axial_strain [-]": strain, "deviator_stress [kPa]": hyperbola(strain), **others})


def undrained():
    """The stress ratio peaks at 3.25, at 6 % strain, long after the deviator stress does."""
    strain = np.linspace(0, 0.08, 41)
    sigma_3 = 60 + 90 * np.exp(-strain / 0.01)
    ratio = 1 + 2.25 * (1 - np.exp(-strain / 0.003)) * (1 - 10 * (strain - 0.06) ** 2)
    return pd.DataFrame(
        {"sigma_3 [kPa]": sigma_3, "axial_strain [-]": strain, "deviator_stress [kPa]": sigma_3 * (ratio - 1)}
    )


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("consolidation", [0, 30])
def test_raw_files_with_a_toe_a_back_pressure_and_a_growing_area_give_the_angle(tmp_path, consolidation):
    table = three_specimens(consolidation=consolidation, noise=0.003)
    study = load(tmp_path, DRAINED, table, SIZE + CHANNELS, SOIL.replace("nu_0", "stress_exponent = 0.5\nnu_0"))
    assert sum("a toe" in note for note in study.tests[0].notes) == 3
    assert calibrate.fit(study).loc["fill.phi_triaxial", "fit"] == pytest.approx(PHI, abs=1)
    assert angles(load(tmp_path, STRENGTH, table, SIZE + CHANNELS)) == pytest.approx([PHI] * 3, abs=1)


@pytest.mark.parametrize("rows", ["", "rows.where.Stage = 2"])
def test_the_reduction_recovers_the_true_curve_after_consolidation(tmp_path, rows):
    study = load(tmp_path, DRAINED, raw_triaxial(100, toe=0, consolidation=30), SIZE + CHANNELS + rows)
    strain = column(study, "axial_strain")
    assert column(study, "sigma_3") == pytest.approx(100)
    assert column(study, "deviator_stress") == pytest.approx(hyperbola(strain), rel=1e-3, abs=0.05)
    assert column(study, "volumetric_strain")[0] == 0
    assert ("in consolidation" in warned(study, "readings_left_out")) == (not rows)


def test_unlabelled_specimens_in_one_file_are_zeroed_each_on_its_own(tmp_path):
    table = three_specimens(consolidation=20, toe=0).drop(columns="specimen")
    for rows in ("", "rows.where.Stage = 2"):
        assert angles(load(tmp_path, STRENGTH, table, SIZE + CHANNELS + rows)) == pytest.approx([PHI] * 3, abs=0.05)


def test_a_volume_change_with_dilation_positive_is_reversed_unless_its_sign_is_stated(tmp_path):
    table = raw_triaxial(100, toe=0)
    assert not warned(load(tmp_path, STRENGTH, table, SIZE + CHANNELS), "volume_sign")
    table["Volume change (cm3)"] *= -1
    study = load(tmp_path, STRENGTH, table, SIZE + CHANNELS)
    assert angles(study) == pytest.approx([PHI], abs=0.01) and "was reversed" in warned(study, "volume_sign")
    stated = CHANNELS.replace('"Volume change"', '{ column = "Volume change", flip_sign = false }')
    assert "unlike a soil" in warned(load(tmp_path, STRENGTH, table, SIZE + stated), "volume_sign")


@pytest.mark.parametrize(
    "size",
    [
        'dimensions = { diameter = { column = "D" }, height = "100 mm" }',
        'columns.diameter = "D"\ndimensions.height = "100 mm"',
    ],
)
def test_a_column_may_give_the_size_on_a_specimens_first_row(tmp_path, size):
    table = raw_triaxial(100, toe=0).assign(**{"D (mm)": [50, *[None] * 150]})
    assert angles(load(tmp_path, STRENGTH, table, size + CHANNELS)) == pytest.approx([PHI], abs=0.01)


def test_an_overflow_and_a_spike_in_the_load_are_not_the_peak(tmp_path):
    table = raw_triaxial(100, toe=0)
    table.loc[[40, 90], "Load (N)"] = 9999, 1100
    assert angles(load(tmp_path, STRENGTH, table, SIZE + CHANNELS)) == pytest.approx([PHI], abs=0.01)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (CHANNELS, "needs the specimen's diameter"),
        (SIZE + AT_100 + CHANNELS, "say the same thing"),
        (SIZE.replace("100 mm", "10 mm") + CHANNELS, "check its unit and dimensions"),
        (SIZE + CHANNELS.replace('"Displacement"', '{ column = "Displacement", flip_sign = true }'), "flip_sign"),
    ],
)
def test_channels_that_cannot_be_reduced_are_refused(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, DRAINED, raw_triaxial(100), lines)


def test_a_fixed_area_and_a_total_cell_pressure_draw_warnings(tmp_path):
    lines = """
    columns.sigma_3 = "Cell pressure"
    columns.axial_strain = { column = "Displacement", per = "100 mm", zero_first = true }
    columns.deviator_stress = { column = "Load", per = "1963.5 mm2" }"""
    study = load(tmp_path, DRAINED, raw_triaxial(100), lines)
    assert "1963.5 mm2" in warned(study, "area_not_corrected")
    assert "Pore pressure" in warned(study, "total_stress")


@pytest.mark.parametrize("zero", ["", 'columns.axial_strain = { column = "axial_strain", zero_first = true }'])
def test_strain_counts_from_the_start_of_the_stage_that_is_kept(tmp_path, zero):
    before = pd.DataFrame({"axial_strain [-]": np.linspace(0, 0.0028, 15), "deviator_stress [kPa]": 0, "Stage": 1})
    shear = curve(Stage=2).assign(**{"axial_strain [-]": STRAIN + 0.003})
    study = load(tmp_path, DRAINED, pd.concat([before, shear]), f"{AT_100}rows.where.Stage = 2\n{zero}")
    assert column(study, "axial_strain") == pytest.approx(STRAIN)


@pytest.mark.parametrize("own", [with_toe(STRAIN, 0.002), with_toe(STRAIN, 0.004), np.maximum(STRAIN - 0.004, 0)])
def test_a_toe_is_corrected_and_drawn_unless_it_is_to_be_kept(tmp_path, own):
    table = curve().assign(**{"deviator_stress [kPa]": hyperbola(own)})
    study = load(tmp_path, DRAINED, table, AT_100)
    assert column(study, "deviator_stress") == pytest.approx(hyperbola(column(study, "axial_strain")), rel=0.01)
    assert "as read, before the toe was corrected" in as_read(study).axes[0].get_legend_handles_labels()[1]
    assert column(load(tmp_path, DRAINED, table, AT_100 + 'rows.toe = "keep"'), "axial_strain") == pytest.approx(STRAIN)


def test_slack_in_a_tension_test_is_corrected(tmp_path):
    table = {"pull_force_per_width [kN/m]": 600 * with_toe(STRAIN, 0.003), "strain [-]": STRAIN}
    study = load(tmp_path, "tension", table)
    assert column(study, "pull_force_per_width") == pytest.approx(600 * column(study, "strain"), rel=1e-3)


@pytest.mark.parametrize(
    "shape",
    [lambda x: x**2, lambda x: x**1.3, lambda x: 3 * x**2 - 2 * x**3, lambda x: np.interp(x, [0, 0.4, 1], [0, 0.1, 1])],
)
def test_a_truly_s_shaped_curve_is_left_alone(tmp_path, shape):
    table = {"pull_force_per_width [kN/m]": 40 * shape(STRAIN / 0.06), "strain [-]": STRAIN}
    assert column(load(tmp_path, "tension", table), "strain") == pytest.approx(STRAIN)


@pytest.mark.parametrize("rows", [15, 40, 400])
def test_noise_is_seldom_taken_for_a_toe(rows):
    rng, strain = np.random.default_rng(0), np.linspace(0, 0.06, rows)
    found = 0
    for _ in range(50):
        found += find_toe(strain, hyperbola(strain) + rng.normal(0, 5, rows)) is not None
        found += find_toe(strain + rng.normal(0, 0.0006, rows), 600 * strain) is not None
    assert found <= 2


@pytest.mark.parametrize("order", [np.arange(31)[::-1], np.arange(31) * 12 % 31])
def test_the_order_of_a_curves_rows_does_not_matter(tmp_path, order):
    study = load(tmp_path, DRAINED, curve().iloc[order], AT_100)
    assert column(study, "axial_strain") == pytest.approx(STRAIN) and not warned(study, "readings_left_out")


def test_an_undrained_test_is_named_and_read_at_its_greatest_stress_ratio(tmp_path):
    assert STRENGTH in warned(load(tmp_path, DRAINED, undrained()), "confinement_changes")
    assert angles(load(tmp_path, STRENGTH, undrained())) == pytest.approx(
        [np.degrees(np.arcsin(2.25 / 4.25))], abs=0.01
    )
    held = curve(**{"sigma_3 [kPa]": 100 + np.random.default_rng(0).normal(0, 1, 31)})
    assert not warned(load(tmp_path, DRAINED, held), "confinement_changes")


def test_p_and_q_give_the_effective_confinement(tmp_path):
    table = undrained()
    table["p [kPa]"] = table.pop("sigma_3 [kPa]") + table["deviator_stress [kPa]"] / 3
    study = load(tmp_path, STRENGTH, table, 'columns.mean_stress = "p"')
    assert angles(study) == pytest.approx([np.degrees(np.arcsin(2.25 / 4.25))], abs=0.01)


def test_a_shear_box_is_read_at_each_peak_and_separate_results_all_stay(tmp_path):
    soil = '[soils.fill]\nphi_direct_shear = { prior = "uniform", low = "20 deg", high = "50 deg" }'
    slip = np.linspace(0, 8, 33)
    share = slip / 2 * np.exp(1 - slip / 2)
    curves = pd.concat(
        pd.DataFrame({"normal_stress [kPa]": each, "slip [mm]": slip, "shear_stress [kPa]": 0.7 * each * share})
        for each in (50, 100, 100, 200)
    )
    for table in (curves, curves.drop(columns="slip [mm]").query("`normal_stress [kPa]` != 100")):
        study = load(tmp_path, "direct_shear", table, soil=soil)
        assert column(study, "shear_stress") == pytest.approx(0.7 * column(study, "normal_stress"))
        assert study.tests[0].size == len(table) / 33
    stress = np.linspace(20, 400, 60)
    results = {"normal_stress [kPa]": stress, "shear_stress [kPa]": 0.7 * stress}
    assert load(tmp_path, "direct_shear", results, soil=soil).tests[0].size == 60


def test_a_column_that_follows_from_another_is_one_reading(tmp_path):
    ratio = (1 + hyperbola(STRAIN) / 100).round(2)
    study = load(tmp_path, DRAINED, curve(stress_ratio=ratio), AT_100)
    assert study.tests[0].output_names == ["deviator_stress"] and warned(study, "derived_reading")


@pytest.mark.parametrize("header", ["Elapsed time (h)", "t [h]", "Duration (days)", "t_min"])
def test_an_unread_time_in_a_creep_test_draws_a_warning(tmp_path, header):
    table = {header: [1, 10, 100], "strain [%]": [1, 1.2, 1.4]}
    study = load(tmp_path, "tension", table, 'creep_exponent = 0.08\npull_force_per_width = "5 kN/m"')
    assert "columns.time" in warned(study, "column_ignored")


def test_a_creep_curve_is_thinned_in_log_time(tmp_path):
    time = np.geomspace(0.01, 1000, 201)
    lines = 'creep_exponent = 0.08\npull_force_per_width = "5 kN/m"\nrows.points = 6'
    study = load(tmp_path, "tension", {"time [h]": time, "strain [%]": time**0.08}, lines)
    assert column(study, "time") == pytest.approx([0.01, 0.1, 1, 10, 100, 1000])


def test_a_record_that_starts_after_its_zero_counts_from_its_start(tmp_path):
    late = curve(STRAIN + 0.0004).assign(**{"axial_strain [-]": STRAIN + 0.003})
    assert column(load(tmp_path, DRAINED, late, AT_100), "axial_strain") == pytest.approx(STRAIN[1:])
    study = load(tmp_path, "tension", {"pull_force_per_width [kN/m]": 600 * STRAIN, "strain [-]": STRAIN + 0.003})
    assert column(study, "pull_force_per_width") == pytest.approx(600 * column(study, "strain"))


def test_raw_results_at_failure_are_not_zeroed_as_a_curve(tmp_path):
    rows = pd.concat([raw_triaxial(each, toe=0).iloc[[100 + each // 10]] for each in (20, 30, 50, 80, 120, 180)])
    rows["Displacement (mm)"] -= 12.5
    rows["Volume change (cm3)"] -= 40
    assert angles(load(tmp_path, STRENGTH, rows, SIZE + CHANNELS)) == pytest.approx([PHI] * 6, abs=0.01)


def test_a_toe_in_a_shear_curve_is_corrected(tmp_path):
    def stress(slip):
        return 60 * np.minimum(4 * slip / (4 + 3 * slip), 1)  # the peak is at 4 mm

    slip = np.linspace(0, 10, 101)
    table = {"slip [mm]": slip, "shear_stress [kPa]": stress(with_toe(slip, 0.2))}
    lines = (
        'normal_stress = "100 kPa"\npeak_slip = "4 mm"\ndelta = { prior = "uniform", low = "20 deg", high = "40 deg" }'
    )
    study = load(tmp_path, "interface_shear", table, lines)
    assert column(study, "shear_stress") == pytest.approx(stress(1000 * column(study, "slip")), rel=0.01)


def test_a_column_that_selects_the_rows_is_not_listed_as_unused(tmp_path):
    table = raw_triaxial(100, consolidation=10).assign(Temperature=20)
    notes = load(tmp_path, "triaxial_strength", table, SIZE + CHANNELS + "rows.where.Stage = 2").tests[0].notes
    assert notes[0].endswith("not used: 'Temperature'")
    assert "left out 150 of 151 rows before or after failure" in notes


@pytest.mark.parametrize(("in_header", "is_noted"), [("kN/ml", True), ("mN", True), ("kN/m", False)])
def test_a_unit_that_replaces_an_unknown_one_in_the_header_is_noted(tmp_path, in_header, is_noted):
    table = pd.DataFrame({f"Load ({in_header})": [1, 2, 3], "Strain (%)": [1, 2, 3]})
    study = load(tmp_path, "tension", table, 'columns.pull_force_per_width = { column = 1, unit = "kN/m" }')
    assert (f"the header's {in_header!r} is not a recognised unit" in study.tests[0].notes[0]) == is_noted


def test_a_curve_that_lacks_the_pore_pressure_of_the_others_is_warned_of(tmp_path):
    write(tmp_path / "dry.csv", raw_triaxial(50).drop(columns="Pore pressure (kPa)"))
    channels = CHANNELS.replace('columns.pore_pressure = "Pore pressure"', "")
    curves = '[{ specimen = "a", columns.pore_pressure = "Pore pressure" }, { specimen = "b", data = "dry.csv" }]'
    study = load(tmp_path, DRAINED, raw_triaxial(100), f"{SIZE}{channels}curves = {curves}")
    assert "some curves have no pore_pressure" in warned(study, "total_stress")
