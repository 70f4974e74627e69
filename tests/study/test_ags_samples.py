"""AGS4 results by sample, and rules that select rows by label. All files are simulated."""

import pytest

import calibrate
from calibrate import InputError
from calibrate.study.types import ReportedStrength
from laboratory import PHI, ags_group, angles, column, load, peak_deviator, warned

TEXT, KPA = ("", "X"), ("kPa", "0DP")
KEYS = {"LOCA_ID": ("", "ID"), "SAMP_TOP": ("m", "2DP"), "SAMP_REF": TEXT, "SAMP_TYPE": TEXT, "SAMP_ID": TEXT}
PROJECT = ags_group("PROJ", {"PROJ_ID": TEXT}, [["SIMULATED"]])
SOIL = '[soils.fill]\nphi_direct_shear = { prior = "uniform", low = "20 deg", high = "50 deg" }'
BOX = 'columns.normal_stress = "SHBT_NORM"\ncolumns.shear_stress = "SHBT_PEAK"\n'
REFERENCES = ["2.1", "2.10", "4", "4A", "", *map(str, range(10, 21))]


def shear_boxes():
    samples = [[f"TP{number}", "1.50", each, "B", ""] for number, each in enumerate(REFERENCES, start=1)]
    general = [[*keys, "0.002", 30 + number] for number, keys in enumerate(samples)]
    results = [
        [*keys, test, stress, (0.6 + number / 100) * stress]
        for number, keys in enumerate(samples)
        for test, stress in enumerate((50, 100, 200), start=1)
    ]
    return (
        PROJECT
        + ags_group("SAMP", KEYS | {"SAMP_DESC": TEXT}, [[*samples[1], "Brown gravelly SAND"]])
        + ags_group("SHBG", KEYS | {"SHBG_PCOH": ("MPa", "3DP"), "SHBG_PHI": ("deg", "1DP")}, general)
        + ags_group("SHBT", KEYS | {"SHBT_TESN": TEXT, "SHBT_NORM": KPA, "SHBT_PEAK": KPA}, results)
    )


def triaxial(kind, final_pore_pressure):
    """The back pressure is 300 kPa. An undrained specimen fails at 0.6 of its consolidation pressure."""
    keys, rows = ["BH1", "3.00", "7", "U", ""], []
    for test, stress in enumerate((100, 200, 400), start=1):
        at_failure = stress if kind == "CD" else 0.6 * stress
        final = 300 + stress - at_failure if final_pore_pressure else ""
        rows.append([*keys, test, stress, stress + 300, 300, final, peak_deviator(at_failure)])
    headings = {"TRET_TESN": TEXT} | {f"TRET_{name}": KPA for name in ("CONP", "CELL", "PWPI", "PWPF", "DEVF")}
    general = ags_group(
        "TREG", KEYS | {"TREG_TYPE": TEXT, "TREG_COH": KPA, "TREG_PHI": ("deg", "1DP")}, [[*keys, kind, "", 36]]
    )
    return PROJECT + general + ags_group("TRET", KEYS | headings, rows)


def draft(folder, model, text, **options):
    (folder / "site.ags").write_text(text)
    written = calibrate.init(model, folder / "site.ags", folder / "draft.toml", **options)
    return written, calibrate.load_study(written.path)


def test_pooled_samples_are_counted_and_never_thinned(tmp_path):
    study = load(tmp_path, "direct_shear", shear_boxes(), BOX + "rows.points = 2", SOIL)
    assert (study.tests[0].size, len(study.tests[0].specimens), len(study.tests[0].reported)) == (48, 16, 16)
    assert "16 samples" in warned(study, "samples_pooled")


@pytest.mark.parametrize(
    ("rule", "slopes"),
    [
        ('SAMP_REF = "2.1"', {0.6}),
        ('SAMP_REF = "4"', {0.62}),
        ("SAMP_REF = 4", {0.62}),
        ('SAMP_REF = "4A"', {0.63}),  # and not the next sample, whose reference is null
        ('LOCA_ID = ["TP1", "TP2"]', {0.6, 0.61}),
        ('sample = "TP5 1.50 m B"', {0.64}),
    ],
)
def test_labels_are_compared_as_text(tmp_path, rule, slopes):
    study = load(tmp_path, "direct_shear", shear_boxes(), f"{BOX}rows.where.{rule}", SOIL)
    assert set((column(study, "shear_stress") / column(study, "normal_stress")).round(3)) == slopes
    assert study.tests[0].size == 3 * len(slopes) and not warned(study, "samples_pooled")


def test_a_csv_files_labels_are_text_too_and_a_misspelt_one_is_named(tmp_path):
    table = {"Ref": ["2.1", "2.10", "4A"], "normal_stress [kPa]": [50, 100, 200], "shear_stress [kPa]": [30, 60, 120]}
    study = load(tmp_path, "direct_shear", table, 'rows.where.Ref = ["2.1", "4A", "B7"]', SOIL)
    assert list(column(study, "normal_stress")) == [50, 200] and "'B7'" in warned(study, "label_not_found")


def test_init_lists_the_samples_and_drafts_those_chosen(tmp_path):
    written, study = draft(tmp_path, "direct_shear", shear_boxes(), samples=[2])
    assert any("2: TP2 1.50 m 2.10 B: Brown gravelly SAND" in note for note in written.notes)
    assert study.tests[0].reported == (ReportedStrength("TP2 1.50 m 2.10 B", pytest.approx(2), 31),)


def test_init_asks_which_samples(tmp_path):
    replies = iter(["99", "1, TP3"])
    _, study = draft(tmp_path, "direct_shear", shear_boxes(), ask=lambda question: next(replies))
    assert [each.angle for each in study.tests[0].reported] == [30, 32]


@pytest.mark.parametrize(("kind", "final_pore_pressure"), [("CU", True), ("CD", True), ("CD", False)])
def test_a_triaxial_group_gives_effective_stresses(tmp_path, kind, final_pore_pressure):
    _, study = draft(tmp_path, "triaxial_strength", triaxial(kind, final_pore_pressure))
    assert angles(study) == pytest.approx([PHI] * 3)
    assert study.tests[0].reported == (ReportedStrength("BH1 3.00 m 7 U", None, 36),)


def test_the_total_cell_pressure_is_refused_as_an_effective_stress(tmp_path):
    lines = 'columns.sigma_3 = "TRET_CELL"\ncolumns.peak_deviator_stress = "TRET_DEVF"'
    with pytest.raises(InputError, match=r"total cell pressure.*effective cell pressure"):
        load(tmp_path, "triaxial_strength", triaxial("CU", True), lines)


def test_the_notes_name_a_selection_and_do_not_call_its_keys_unused(tmp_path):
    _, study = draft(tmp_path, "direct_shear", shear_boxes(), samples=["TP1"])
    notes = "\n".join(study.tests[0].notes)
    assert "left out 45 of 48 rows that rows.where.sample does not select" in notes and "not used" not in notes


@pytest.mark.parametrize(
    ("old", "new"), [(",", ";"), (",", "\t"), ('"\n', '",""\n'), ('"GROUP","PROJ"', 'sep=,\n"GROUP","PROJ"')]
)
def test_a_file_that_a_spreadsheet_saved_is_still_read_as_ags4(tmp_path, old, new):
    _, study = draft(tmp_path, "triaxial_strength", triaxial("CD", True).replace(old, new))
    assert column(study, "sigma_3").tolist() == [100, 200, 400]


def test_a_file_that_a_spreadsheet_gave_decimal_commas_is_refused(tmp_path):
    with pytest.raises(InputError, match="commas in its numbers"):
        draft(tmp_path, "triaxial_strength", triaxial("CD", True).replace(",", ";").replace(".", ","))
