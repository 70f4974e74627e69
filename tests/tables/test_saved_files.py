"""Units in headers, rows that are no readings, and instruments' and spreadsheets' formats."""

import pytest

import saved_files
from calibrate import InputError
from calibrate.common import limits, units
from calibrate.tables.options import ReadOptions
from calibrate.tables.table import Column, read_table
from mutation import try_damaged_table

HEADERS = {
    "%": ["Strain %", "Strain, %", "Strain / %", "Strain_%", "% strain", "strain_pct", "Strain (1) [%]",
          "Strain [%] (Ch 2)", "Strain in %", "Strain (in %)", "Strain % (corrected)", "Percent strain"],
    "kN": ["Load, kN", "Load / kN", "Load/kN", "Load_kN", "Load in kN", "Load (kN, net)", "Load at 2% strain (kN)"],
    "kN/m": ["Load kN/m", "Load, kN/m"],
    "mV": ["Strain (mV)"],
    None: ["Load (1)", "Strain (Ch 2)", "Load (corrected)", "G_m", "Load at 2%", "Strain 50 kPa", "stress_N_mm2"],
}  # fmt: skip
TABLE = "id,normal,shear\nA,50,29\nB,100,58\nC,200,115\n"
BARE = "normal,shear\n50,29\n100,58\n200,115\n"


def read(content, wanted=(), **options):
    return read_table(content.encode() if isinstance(content, str) else content, ReadOptions(**options), wanted)


def values(table, name):
    return table.numbers(table.column(name))[0].tolist()


def codes(table):
    return [each.code for each in table.warnings]


@pytest.mark.parametrize(("header", "unit"), [(each, unit) for unit, headers in HEADERS.items() for each in headers])
def test_unit_in_a_header(header, unit):
    assert Column(0, (header,)).unit == unit


def test_a_mass_over_an_area_is_its_weight():
    assert [units.factor(each, "kPa") for each in ("kg/cm2", "Kg/cm²", "t/m2")] == [98.0665, 98.0665, 9.80665]
    assert units.factor("t/m3", "kN/m^3") == 9.80665
    assert not units.is_unit("t/ft2")


@pytest.mark.parametrize("wanted", [(), ("Load", "Strain")])
@pytest.mark.parametrize("form", saved_files.TEXTS)
def test_layout(form, wanted):
    table = read(saved_files.TEXTS[form], wanted, group="SHBT" if "ags" in form and not wanted else None)
    assert (values(table, "Load"), values(table, "Strain"), codes(table)) == ([1, 2, 4], [1, 2.1, 3.9], [])
    assert (table.column("Load").unit, table.column("Strain").unit) == ("kN", "%")
    assert "Tension" not in table.columns[0].label


@pytest.mark.parametrize(
    ("content", "rows", "warned"),
    [
        (TABLE + "Average,116.7,67.3\nStandard deviation,76.4,43.8\n", 3, ["rows_left_out"]),
        (TABLE + "Keskmine,116.7,67.3\nHälve,76.4,43.8\n", 3, ["rows_left_out"]),
        (TABLE + "Min,50,29\nMax,200,115\nSum,350,202\n", 3, ["rows_left_out"]),
        (TABLE + "Mean,116.7,67.3\nD,50,31\nE,100,60\nMean,75,45.5\n", 5, ["rows_left_out"]),
        (BARE + "116.7,67.3\n76.4,43.8\n", 3, ["rows_left_out"]),
        (BARE + "116.7,67.3\n", 3, ["rows_left_out"]),
        (TABLE + "D,350,202\n", 4, []),
        ("id,normal,shear\nA,50,29\nB,150,87\nC,100,58\n", 3, []),
        ("normal,shear\n50,29\n100,58\n150,87\n100,58\n", 4, ["row_in_doubt"]),
        ("id,normal,shear\n#1,50,29\n# 2,100,58\n#3,200,115\n", 3, []),
        ("id,normal,shear\nMin density,50,25\nMin density,100,50\nMax density,100,50\nSource A,100,70\n", 4, []),
        ("normal,shear,slip\n50,29,2\n100,58,2\n200,11", 2, ["rows_left_out"]),
        ("normal,shear\n50,29.0\n100,58.0\n150,86.5\n200,11", 4, ["row_in_doubt"]),
        ("Specimen A\n" + BARE + "Specimen B\n" + BARE, 6, ["blocks_joined"]),
    ],
)
def test_which_rows_are_readings(content, rows, warned):
    table = read(content)
    assert (len(values(table, "shear")), codes(table)) == (rows, warned)


@pytest.mark.parametrize("make", [saved_files.xlsx, saved_files.xls, saved_files.ods])
def test_merged_hidden_and_per_cent_cells(make, monkeypatch):
    table = read(make())
    assert (values(table, "Load"), values(table, "Strain")) == ([1, 1, 4], [1, 2.1, 3.9])
    assert codes(table) == ["rows_left_out"]
    monkeypatch.setattr(limits, "ROWS", 4)
    with pytest.raises(InputError, match="too many rows"):
        read(make())


@pytest.mark.parametrize(
    ("number_format", "first"),
    [("0.0%_)", 1), (r"0.0%_);[Red]\(0.0%\)", 1), ('0%;-0%;"-"', 1), (r"0.0\%", 0.01), ('0" %"', 0.01), ("0_%", 0.01)],
)
def test_number_format(number_format, first):
    assert values(read(saved_files.xlsx(number_format)), "Strain")[0] == first


def test_long_ids_stay_distinct():
    table = read(saved_files.xlsx(C1="id", C2=2403010100000001, C3=2403010100000002, C5=24030103))
    assert table.labels(table.column("id")) == ["2403010100000001", "2403010100000002", "24030103"]


def test_a_formula_with_no_value_is_refused_only_where_it_is_read():
    table = read(saved_files.xlsx(B2="=A2*2", B3="=A2*3"))
    assert values(table, "Load")[0] == 1
    with pytest.raises(InputError, match="B2:B3 hold formulas with no saved value"):
        values(table, "Strain")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (saved_files.AGS, "TRET, SHBT; name one with read.group"),
        ('a,b,note\n1,2,"\n3,4,"\n5,6,x\n', "row 2: a quotation mark is not closed"),
        ("Load,Strain\nkN,%\n1,1\n2,2\nLoad,Strain\nN,%\n3,3\n", "row 6: the units change"),
    ],
)
def test_refusal(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_damaged_tables_are_read_or_refused_with_no_traceback():
    accepted = [try_damaged_table(seed) for seed in range(150)]
    assert 0 < sum(accepted) < len(accepted)


def test_a_second_loading_that_passes_the_mean_of_the_first_is_no_summary():
    loads = [*range(1, 9), *range(1, 8)]
    table = read("load,strain\n" + "".join(f"{load},{load}\n" for load in loads))
    assert values(table, "load") == loads
