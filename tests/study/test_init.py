"""`init` on files laid out as laboratories save them. All their numbers are made up."""

import tomllib

import numpy as np
import pytest

import calibrate
import calibrate.api
from calibrate.starter import draft as drafting
from reinforced_soil import Input, Model, TypicalTest, output
from reinforced_soil.core.typical import Header, Words
from reinforced_soil.materials import typical
from saved_files import workbook


@pytest.fixture
def init(tmp_path):
    """Drafts a study from a text, or from a workbook's rows by sheet."""

    def run(model, content, **options):
        file = tmp_path / ("data.csv" if isinstance(content, str) else "book.xlsx")
        if isinstance(content, str):
            file.write_text(content, encoding="utf-8")
        else:
            file.write_bytes(workbook(**content))
        return calibrate.init(model, file, tmp_path / f"{len(list(tmp_path.iterdir()))}.toml", **options)

    return run


def text(draft):
    return draft.path.read_text(encoding="utf-8")


def study(draft):
    return tomllib.loads(text(draft))


def lab(draft):
    return study(draft)["tests"]["lab"]


def checked(draft):
    (test,) = calibrate.check(draft.path).tests
    return test


def readings(test):
    (observed,) = test.observed
    return observed.low


def table(header, *columns):
    return "\n".join([header, *(",".join(f"{cell:g}" for cell in row) for row in zip(*columns, strict=True))])


def three_rows(header):
    return table(header, *[[1, 2, 3]] * (header.count(",") + 1))


@pytest.mark.parametrize(
    ("model", "header", "name"),
    [
        ("triaxial", "Cell pressure (kPa)", "sigma_3"),
        ("triaxial", "σ'3 [kPa]", "sigma_3"),
        ("triaxial", "σ3' [kPa]", "sigma_3"),
        ("triaxial", "Effective confining stress (psi)", "sigma_3"),
        ("triaxial", "sigma3_kPa", "sigma_3"),
        ("triaxial", "Major principal stress (kPa)", "sigma_1"),
        ("triaxial", "ε₁ (%)", "axial_strain"),
        ("triaxial", "AxialStrain (%)", "axial_strain"),
        ("plane_strain", "σ1/σ3", "stress_ratio"),
        ("tension", "Tensile strain (Extensometer) (%)", "strain"),
        ("tension", "Elongation (%)", "strain"),
        ("tension", "Kraft (N)", "pull_force"),
        ("tension", "Load per unit width (kN/m)", "pull_force_per_width"),
        ("tension", "Tensile stress (MPa)", "pull_stress"),
        ("interface_shear", "Peak shear strength (kPa)", "shear_stress"),
        ("interface_shear", "τ (kPa)", "shear_stress"),
        ("interface_shear", "Horz Load (kN)", "shear_stress"),
        ("interface_shear", "σn (kPa)", "normal_stress"),
        ("interface_shear", "Normal load (kPa)", "normal_stress"),
        ("pullout", "Max. pull-out resistance (kN/m)", "peak_force_per_width"),
        ("foundation", "Plate settlement (mm)", "settlement"),
    ],
)
def test_a_header_is_recognised(init, model, header, name):
    draft = init(model, three_rows(f"Temperature,{header}"))
    assert draft.left_alone == ("Temperature",)
    assert "CHANGE" not in str(lab(draft)["columns"][name])


@pytest.mark.parametrize(
    ("model", "header"),
    [
        ("pullout", "Clamp displacement (mm)"),
        ("pullout", "Displacement (mm)"),
        ("pullout", "Displacement at peak (mm)"),
        ("pullout", "Free length (mm)"),
        ("pullout", "Residual load (kN)"),
        ("pullout", "Peak shear stress (kPa)"),
        ("triaxial", "Volumetric strain (%)"),
        ("triaxial", "Radial strain (%)"),
        ("triaxial", "Strain (radial) (%)"),
        ("triaxial", "Shear strain (%)"),
        ("triaxial", "eps_v (%)"),
        ("triaxial", "Mean stress (kPa)"),
        ("triaxial", "p' (kPa)"),
        ("triaxial", "Pore pressure (kPa)"),
        ("triaxial", "Back pressure (kPa)"),
        ("triaxial", "Cell volume"),
        ("triaxial", "Height (mm)"),
        ("triaxial", "q/p"),
        ("tension", "Strain rate"),
        ("tension", "Transverse strain (%)"),
        ("tension", "Strain at break (%)"),
        ("tension", "Load (mV)"),
        ("tension", "Time"),
        ("interface_shear", "Residual shear stress (kPa)"),
        ("interface_shear", "Vertical displacement"),
        ("interface_shear", "Shear strain"),
        ("interface_shear", "delta (deg)"),
    ],
)
def test_a_column_that_means_something_else_is_left_alone_and_listed(init, model, header):
    draft = init(model, three_rows(f"Temperature,{header}"))
    assert draft.left_alone == ("Temperature", header)
    assert f'# unused column: "{header}"' in text(draft) and header in " ".join(draft.notes)


def test_the_study_does_not_take_by_its_name_a_column_that_was_left_alone(init):
    header = "q (kPa),Axial strain (%),Axial displacement (mm),Stress ratio,Height (mm)"
    test = checked(init("triaxial", table(header, [20, 40], [0.1, 0.2], [0.2, 0.4], [0.35, 0.63], [199.8, 199.6])))
    assert test.columns == ("sigma_1",) and readings(test) == pytest.approx([0.001, 0.002])


def test_a_deviator_stress_is_offset_by_the_cell_pressure_that_p_and_q_give(init):
    q = np.array([30, 60, 90])
    test = checked(init("triaxial", table("eps1 [%],q [kPa],p [kPa]", q / 300, q, 200 + q / 3)))
    assert test.inputs["sigma_3"] == 200 and test.inputs["sigma_1"] == pytest.approx([230, 260, 290])


def test_an_extension_needs_a_gauge_length_unless_the_file_states_it(init):
    rows = "Force (N),Stroke (mm)\n1000,1\n2000,2\n3000,3"
    assert 'per = "100 mm" }  # CHANGE' in text(init("tension", rows))
    test = checked(init("tension", f"Gauge length (mm),50\nWidth: 100 mm\n\n{rows}"))
    assert readings(test) == pytest.approx([0.02, 0.04, 0.06]) and test.inputs["width"] == pytest.approx(0.1)


def test_loads_are_divided_by_an_area_that_is_marked(init):
    draft = init("interface_shear", "Normal load (N),Shear load (N)\n180,108\n360,216")
    assert text(draft).count('per = "3600 mm^2" }  # CHANGE') == 2
    assert readings(checked(draft)) == pytest.approx([30, 60])


def test_a_missing_unit_is_not_guessed(init):
    draft = init("tension", "Load (kN),Strain\n1,0.1\n2,0.2")
    assert lab(draft)["columns"]["strain"] == {"column": "Strain", "unit": "CHANGE"}
    with pytest.raises(calibrate.InputError, match="CHANGE"):
        checked(draft)


def test_compression_written_as_negative_is_flipped(init):
    test = checked(init("triaxial", "Axial strain (%),Deviator stress (kPa)\n-0.1,-20\n-0.2,-40"))
    assert readings(test) == pytest.approx([0.001, 0.002]) and test.inputs["sigma_1"] == pytest.approx([70, 90])


def test_a_file_with_no_headers_has_its_columns_described(init):
    draft = init("tension", "0,0\n1,5\n2,9")
    assert {each["column"] for each in lab(draft)["columns"].values()} == {"CHANGE"}
    assert "column 2 (0 to 9)" in text(draft)


BOOK = {
    "Notes": [["Operator", "A"], ["Mass", 3]],
    "A": [["Load (kN)", "Strain (%)"], [1, 1.0], [2, 2.0]],
    "B": [["Strain (%)", "Force (kN)"], [1.1, 1], [2.2, 2]],
    "Mean": [["Load (kN)", "Strain (%)"], [1, 1.05], [2, 2.1]],
}


def test_each_specimens_sheet_is_a_curve(init):
    draft = init("tension", BOOK)
    test = checked(draft)
    assert test.specimens == ("A", "B") and readings(test) == pytest.approx([0.01, 0.02, 0.011, 0.022])
    assert '# unused sheet: "Mean"' in text(draft)


def test_one_sheet_may_be_named(init):
    assert readings(checked(init("tension", BOOK, sheet="B"))) == pytest.approx([0.011, 0.022])
    with pytest.raises(calibrate.InputError, match="sheet"):
        init("tension", BOOK, sheet="C")
    with pytest.raises(calibrate.InputError, match="not a workbook"):
        init("tension", three_rows("Load (kN),Strain (%)"), sheet="A")


def test_a_workbook_with_no_table_is_refused_with_each_sheets_fault(init):
    with pytest.raises(calibrate.InputError, match=r"sheet 'A': no numbers.*sheet 'B': no numbers"):
        init("tension", {"A": [["words"]], "B": []})


def test_a_group_of_an_ags4_file_may_be_named(init):
    rows = [
        "GROUP,TRET", "HEADING,LOCA_ID,TRET_CELL", "UNIT,,kPa", "TYPE,ID,0DP", "DATA,P1,300", "",
        "GROUP,SHBT", "HEADING,LOCA_ID,SHBT_NORM,SHBT_PEAK,SHBT_RES", "UNIT,,kPa,kPa,kPa", "TYPE,ID,0DP,0DP,0DP",
        "DATA,P1,50,29,20", "DATA,P1,100,58,41",
    ]  # fmt: skip
    content = "\n".join(row and '"' + row.replace(",", '","') + '"' for row in rows)
    assert readings(checked(init("interface_shear", content, group="SHBT"))) == pytest.approx([29, 58])
    assert readings(checked(init("interface_shear", content))) == pytest.approx([29, 58])


def test_a_sheets_name_may_give_its_cell_pressure(init):
    rows = [["q (kPa)", "Axial strain (%)"], [20, 0.1], [40, 0.2]]
    test = checked(init("triaxial", {"50 kPa": rows, "100 kPa": rows}))
    assert test.inputs["sigma_1"] == pytest.approx([70, 90, 120, 140])


@pytest.mark.parametrize(
    "header",
    [
        "Load A (kN),Strain A (%),Load B (kN),Strain B (%)",
        "Load 1 (kN),Strain 1 (%),Load 2 (kN),Strain 2 (%)",
        "Load (kN),Strain (%),Load (kN),Strain (%)",
        "S1,,S2,\nLoad (kN),Strain (%),Load (kN),Strain (%)",
    ],
)
def test_curves_side_by_side_are_specimens(init, header):
    test = checked(init("tension", f"{header}\n1,1.0,1,1.1\n2,2.0,2,2.2"))
    assert len(test.specimens) == 2 and readings(test) == pytest.approx([0.01, 0.02, 0.011, 0.022])


@pytest.mark.parametrize(
    ("model", "header"),
    [
        ("tension", "Load A (kN),Strain A (%),Load B (kN/m),Strain B (%)"),
        ("pullout", "Load A (kN),Normal stress A (kPa),Load B (mm),Normal stress B (kPa)"),
        ("pullout", "Load A (kN),Normal stress A (kPa),Load B (kN),Normal stress B (mm)"),
    ],
)
def test_curves_side_by_side_with_different_inputs_are_left_for_the_user(init, model, header):
    draft = init(model, three_rows(header))
    assert draft.left_alone == tuple(header.split(",")) and "No column was recognised" in " ".join(draft.notes)


def test_the_name_above_a_curve_may_give_its_normal_stress(init):
    test = checked(init("interface_shear", ',"G=1,NS=50","G=1,NS=100"\nSLIP,STRESS(KPA),STRESS(KPA)\n1,29,57\n2,30,58'))
    assert test.inputs["normal_stress"] == pytest.approx([50, 50, 100, 100])
    assert readings(test) == pytest.approx([29, 30, 57, 58])


def test_a_digitisers_curves_wait_for_the_user(init):
    draft = init("tension", "dry,,wet,\nX,Y,X,Y\n1,5,1,4\n2,9,2,8")
    curves = lab(draft)["curves"]
    assert [each["specimen"] for each in curves] == ["dry", "wet"]
    assert curves[1]["columns"]["strain"] == {"column": "wet X", "unit": "CHANGE"}


def test_a_curve_through_rupture_ends_at_its_peak(init):
    load = [*range(1, 11), 8.5, 5.5, 2.5]
    test = checked(init("tension", table("Load (kN),Strain (%)", load, range(1, 14))))
    assert readings(test).max() == pytest.approx(0.1)
    assert "rows" not in lab(init("tension", table("Load (kN),Strain (%)", range(1, 14), range(1, 14))))


def test_specimens_in_a_row_with_no_labels_are_not_cut_at_the_first_peak(init):
    twice = 1.013 * np.array([*range(1, 9), *range(1, 8)])
    draft = init("tension", table("Load (kN),Strain (%)", twice, twice))
    assert "rows" not in lab(draft) and "# rows.until_peak" in text(draft)


@pytest.mark.parametrize(("start", "kept"), [(100, 3), (300, 8)])
def test_a_linear_model_keeps_the_start_of_a_bending_curve_unless_that_leaves_nothing(init, start, kept):
    stress = start + np.array([0, 35, 68, 120, 160, 185, 195, 198])
    strain = [0.01, 0.1, 0.2, 0.4, 0.7, 1.1, 1.6, 2.2]
    draft = init("triaxial", table("sigma_1 (kPa),Axial strain (%)", stress, strain))
    assert "rows.until_peak" in text(draft) and checked(draft).size == kept


def test_a_shear_curve_is_read_on_its_plateau(init):
    slip = np.arange(0, 10.5, 0.5)
    test = checked(
        init("interface_shear", table("Displacement (mm),Shear stress (kPa)", slip, np.minimum(20 * slip, 58)))
    )
    assert set(readings(test)) == {58}


def test_a_gauges_header_may_give_its_place(init):
    draft = init("pullout", three_rows("Load (kN),Strain at 0.1 m (%),SG2 (%)"))
    assert [each["x"] for each in lab(draft)["curves"]] == ["0.1 m", "CHANGE"]


@pytest.mark.parametrize("rows", [3, 5])
def test_a_creep_test_is_drafted_with_its_time_and_a_creep_exponent(init, rows):
    times, strains = [1, 3, 10, 30, 100][:rows], [0.7, 0.76, 0.8, 0.88, 0.95][:rows]
    draft = init("tension", table("Load (kN/m),Time (h),Strain (%)", [10] * rows, times, strains))
    assert any("drafted as a creep test" in note for note in draft.notes)
    assert checked(draft).varying["time"].tolist() == times and "rows" not in lab(draft)
    assert list(study(draft)["reinforcements"]["sheet"]) == ["stiffness", "creep_exponent"]
    assert study(draft)["predictions"]["field"]["time"] == "75 years"


@pytest.mark.parametrize(
    ("header", "times", "options"),
    [
        ("Time (min)", ["0", "6", "60", "600"], {}),
        ("Time", ["0:00:00", "0:06:00", "1:00:00", "10:00:00"], {}),
        ("Elapsed time", ["0", "360", "3600", "36000"], {"units": {"time": "s"}}),
    ],
)
def test_a_creep_tests_time_is_read_in_its_unit_from_after_zero(init, header, times, options):
    rows = [f"{time},10,{strain}" for time, strain in zip(times, [0.5, 0.8, 0.9, 1], strict=True)]
    draft = init("tension", "\n".join([f"{header},Load (kN/m),Strain (%)", *rows]), **options)
    assert checked(draft).varying["time"] == pytest.approx([0.1, 1, 10])


@pytest.mark.parametrize(
    ("load", "material", "is_needed"),
    [("Load (kN/m)", "geosynthetic", False), ("Load (kN/m)", "steel", True), ("Stress (MPa)", "geosynthetic", True)],
)
def test_a_thickness_is_asked_for_only_where_it_is_needed(init, load, material, is_needed):
    draft = init("tension", three_rows(f"{load},Strain (%)"), material=material)
    assert any("thickness" in note for note in draft.notes) == is_needed
    assert ("thickness" in study(draft)["reinforcements"]["sheet"]) == is_needed
    assert calibrate.load_study(draft.path).tests[0].size == 3


def test_a_stated_thickness_turns_a_stress_into_a_load(init):
    draft = init("tension", "Thickness: 1.2 mm\n" + three_rows("Stress (MPa),Strain (%)"), material="geosynthetic")
    assert checked(draft).inputs["thickness"] == pytest.approx(0.0012)


def test_an_interface_softens_only_in_the_draft_of_a_whole_pullout_curve(init):
    peaks = init("anchorage", three_rows("Normal stress (kPa),Peak load (kN/m)"))
    assert [each.name for each in calibrate.check(peaks.path).parameters if each.physical] == ["sand.sheet.delta"]
    assert not any("thickness" in note for note in peaks.notes)
    curve = init("anchorage", three_rows("Clamp displacement (mm),Load (kN/m)"))
    softening = {"peak_slip", "residual_ratio", "softening_slip"}
    assert study(curve)["interfaces"]["sand"]["sheet"].keys() == {"delta", *softening}


@pytest.mark.parametrize("model", ["compression", "pullout", "anchorage"])
def test_the_drafted_prediction_is_of_a_field_length(tmp_path, model):
    drafted = calibrate.check(calibrate.init(model, None, tmp_path / "study.toml").path)
    test, field = drafted.tests[0].inputs, drafted.predictions[0].inputs
    assert "half_length" not in field and field["length"] >= 3
    assert test.get("half_length", test.get("length")) <= 1


def test_a_short_timed_pull_is_not_creep(init):
    draft = init("tension", table("Load (kN/m),Time (s),Strain (%)", [5, 10, 15], [3, 6, 9], [0.5, 1, 1.5]))
    assert "creep" not in text(draft) and "time" not in checked(draft).varying


def test_pullout_curves_against_the_clamp_give_their_peaks(init):
    rows = ["A,15,0,0", "A,15,5,3", "A,15,9,2.5", "B,30,0,0", "B,30,5,4", "B,30,9,5"]
    header = "Pullout of a geogrid 0.5 m wide; 1.0 m embedded\n\nSpecimen,Normal stress (kPa),Clamp (mm),Force (kN)"
    draft = init("pullout", "\n".join([header, *rows]))
    assert lab(draft)["observed"]["peak_force"] == ["3 kN", {"low": "5 kN"}]
    assert checked(draft).inputs["sigma_1"] == pytest.approx([15, 30])
    assert 'columns.specimen = "Specimen"' in text(draft)


@pytest.mark.parametrize(("strain", "key"), [(0.01, "E_f"), (4, "stiffness")])
def test_the_readings_choose_the_kind_of_material_and_do_not_narrow_its_prior(init, strain, key):
    drafts = [init("tension", table("Load (kN),Strain (%)", [4, 8], [each, 2 * each])) for each in (strain, strain / 2)]
    first, second = (study(each)["reinforcements"]["sheet"] for each in drafts)
    assert first[key] == second[key] and "prior" in first[key]


def test_the_kind_of_material_may_be_named(init):
    rows = three_rows("Load (kN),Strain (%)")
    draft = init("tension", rows, material="steel")
    assert study(draft)["reinforcements"]["sheet"]["E_f"] == {"prior": "uniform", "low": "180 GPa", "high": "220 GPa"}
    assert "#   stiffness = " in text(draft)
    with pytest.raises(calibrate.InputError, match="steel"):
        init("tension", rows, material="stele")


class Anchor(Model):
    name = "anchor"
    typical_test = TypicalTest(
        "force",
        {"clamp_displacement": [0.01, 0.02]},
        columns=(
            Header("clamp_displacement", Words("clamp displacement")),
            Header("force", Words("pullout force")),
            Header("displacement", Words("tt|telltale", r"\d+"), each_at="x"),
        ),
    )
    clamp_displacement = Input("m", "travel of the clamp")
    x = Input("m", "distance from the clamp", default=0.0)

    @output("kN", "force")
    def force(self):
        return self.clamp_displacement

    @output("m", "displacement")
    def displacement(self):
        return self.clamp_displacement - self.x


class Drained(Model):
    name = "drained"
    typical_test = TypicalTest(
        "deviator_stress",
        {"sigma_3": 100, "axial_strain": [0.01, 0.02]},
        columns=(
            typical.AXIAL_STRAIN,
            Header("deviator_stress", typical.DEVIATOR_STRESS.words),
            Header("volumetric_strain", Words("epsv"), sign=0),
        ),
        sums=(typical.CELL_PRESSURE,),
    )
    sigma_3 = Input("kPa", "cell pressure")
    axial_strain = Input("-", "axial strain", percent=True)

    @output("kPa", "deviator stress")
    def deviator_stress(self):
        return self.sigma_3 * self.axial_strain

    @output("-", "volumetric strain", percent=True)
    def volumetric_strain(self):
        return self.axial_strain


def test_declarations_alone_give_a_curve_for_each_telltale(init, monkeypatch):
    for module in (drafting, calibrate.api):
        monkeypatch.setattr(module, "get_model", lambda name: Anchor)
    test = lab(init("anchor", three_rows("Clamp displacement (mm),Pullout force (kN),TT1 (mm),TT2 (mm)")))
    assert test["columns"] == {"clamp_displacement": "Clamp displacement"}
    assert test["curves"] == [
        {"columns": {"force": "Pullout force"}},
        {"x": "CHANGE", "columns": {"displacement": "TT1"}},
        {"x": "CHANGE", "columns": {"displacement": "TT2"}},
    ]


def test_declarations_alone_give_two_outputs_against_a_strain(init, monkeypatch):
    for module in (drafting, calibrate.api):
        monkeypatch.setattr(module, "get_model", lambda name: Drained)
    test = lab(init("drained", "eps1 [%],epsv [%],q [kPa],p [kPa]\n1,0.2,30,60\n2,-0.1,60,70"))
    assert test["sigma_3"] == "50 kPa"
    assert test["columns"] == {"axial_strain": "eps1", "deviator_stress": "q", "volumetric_strain": "epsv"}


def test_the_command_lists_the_columns_left_alone(command, tmp_path):
    (tmp_path / "data.csv").write_text(three_rows("Clock,Load (kN),Strain (%)"))
    status, printed, _ = command("init", "tension", "data.csv", "--material", "steel")
    assert status == 0 and 'Unused columns: "Clock".' in printed and "for steel" in printed


def test_a_steel_wall_is_drafted_as_strips_at_a_spacing(init):
    gauges = "depth (m),strain (%)\n1,0.01\n3,0.03\n5,0.045\n"
    assert {"horizontal_spacing", "width"} <= checked(init("wall", gauges)).inputs.keys()
    assert "horizontal_spacing" not in lab(init("wall", gauges, material="geosynthetic"))


def test_full_width_brackets_hold_a_unit(init):
    draft = init("tension", three_rows("Load （N）,Strain （％）"), material="geosynthetic")
    assert checked(draft).varying["pull_force"] == pytest.approx([0.001, 0.002, 0.003])
    assert readings(checked(draft)) == pytest.approx([0.01, 0.02, 0.03])


def test_a_column_that_is_still_to_be_named_says_so(init):
    with pytest.raises(calibrate.InputError, match=r"replace the draft's CHANGE .* which are A \(kN\), B"):
        checked(init("tension", three_rows("A (kN),B (%)")))
