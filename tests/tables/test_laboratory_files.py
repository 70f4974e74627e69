"""One small table, saved in the ways that laboratories save it."""

import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import calibrate
from calibrate import InputError
from calibrate.common import limits
from calibrate.tables.rows import Rows
from saved_files import workbook

NORMAL, SHEAR = [50, 100.5, 1250], [-0.5, 41.25, 1500.5]
CLEAN = "normal_stress [kPa],shear_stress [kPa]\n50,-0.5\n100.5,41.25\n1250,1500.5\n"
HEADER, BODY = CLEAN.split("\n", 1)
CONTINENTAL = CLEAN.replace(",", ";").replace(".", ",")


def read(tmp_path, content, **keys):
    (tmp_path / "data").write_bytes(content.encode() if isinstance(content, str) else content)
    test = {"model": "interface_shear", "delta": "22 deg", "data": tmp_path / "data"} | keys
    return calibrate.load_study({"format": 1, "tests": {"t": test}}).tests[0]


def numbers(test):
    (observed,) = test.observed
    order = np.argsort(observed.rows)
    return np.broadcast_to(test.inputs["normal_stress"], test.size).tolist(), observed.low[order].tolist()


ROWS = [HEADER.split(","), *zip(NORMAL, SHEAR, strict=True)]
FORMS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "single spaces": CLEAN.replace(",", " "),
    "spaces and decimal commas": CONTINENTAL.replace(";", "  "),
    "spaced header over tabs": HEADER.replace(",", " ") + "\n" + BODY.replace(",", "\t"),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "code page": CLEAN.replace("kPa", "kN/m²").encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CONTINENTAL,
    "excel's separator line": "sep=;\n" + CONTINENTAL,
    "thousands by point": CONTINENTAL.replace("1250;1500", "1.250;1.500"),
    "thousands by comma": CLEAN.replace("1250,1500.5", '"1,250","1,500.5"'),
    "thousands by space": CONTINENTAL.replace("1250;1500", "1\u00a0250;1 500"),
    "unicode minus": CLEAN.replace("-", "−"),
    "title": "Shear box 3, 12 May\n\n" + CLEAN,
    "preamble": "Operator,AB\nHeight (mm),100\nWidth (mm),60\nRate,0.5\nArea,36\n" + CLEAN,
    "comments": "# rig 2\n# " + CLEAN.replace("100.5", "# reloaded\n100.5"),
    "units row": "normal_stress,shear_stress\nkPa,(kPa)\n\n" + BODY,
    "blank rows": CLEAN.replace("\n", "\n,\n\n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "footer": CLEAN + "\nEnd of test\n",
    "summary row": CLEAN + "Mean,466.8,513.8\n",
    "quoted": "\n".join(",".join(f'"{cell}"' for cell in line.split(",")) for line in CLEAN.splitlines()),
    "header spellings": "NORMAL STRESS (KPA), Shear_Stress_(kPa)\n" + BODY,
    "note in the first row": CLEAN.replace("-0.5", "-0.5,seated"),
    "text column with numbers": "Test," + CLEAN.replace("\n", "\nRun 2024 no 1234567 of 7654321,", 3),
    "workbook": workbook(Data=ROWS),
    "workbook with other sheets": workbook(
        About=[["Height", 100], ["Width", 60]], Data=[["Rig 2"], [], *ROWS], Empty=[]
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_form_reads_as_the_clean_table(tmp_path, form):
    assert numbers(read(tmp_path, FORMS[form])) == (NORMAL, SHEAR)


@pytest.mark.parametrize("seed", range(40))
def test_random_numbers_survive_a_random_dialect(tmp_path, seed):
    rng = np.random.default_rng(seed)
    values = np.round(10 ** rng.uniform(-1, 4, (rng.integers(2, 9), 2)), 2)
    separator, decimal = [(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), ("  ", ",")][seed % 6]
    grouping = "" if separator in (",", "  ") else rng.choice(["", " ", ".,"[decimal == "."]])
    cells = [[f"{each:_.2f}".replace(".", decimal).replace("_", grouping) for each in row] for row in values]
    lines = [
        *["A title"] * rng.integers(2),
        *map(separator.join, [HEADER.split(","), *cells]),
        *["Done"] * rng.integers(2),
    ]
    content = str(rng.choice(["\n", "\r\n", "\r"])).join(lines).encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))
    assert numbers(read(tmp_path, content)) == tuple(values.T.tolist())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER + '\n"1,234",5\n', r"row 2: '1,234' could hold a decimal mark.*read.decimal"),
        (HEADER.replace(",", ";") + "\n1.234;5\n", "could hold a decimal mark"),
        (CLEAN.replace("41.25", "overload"), r"'shear_stress \[kPa\]': row 3: 'overload' is not a number"),
        (CLEAN.replace("1250", "ERR"), "row 4: 'ERR' is not a number"),
        (CLEAN.replace("50,-0.5", "ERR,ERR"), "row 2: 'ERR' is not a number"),
        (CLEAN.replace("100.5,41.25", "paused"), "row 3: 'paused' is not a number"),
        (CLEAN.replace("41.25", "inf"), "row 3: 'inf' is not a number"),
        (CLEAN.replace(".", ","), "row 2 has more numbers than"),
        (CLEAN.replace(",", " ").replace(" 41.25", ""), "row 3"),
        (CLEAN.replace("100.5", '"100.5'), "row 3: a quotation mark"),
        (CONTINENTAL.replace("1500,5", "1500.5"), "row 4: '1500.5' does not fit"),
        (CLEAN.replace(" [kPa]", ""), "has no unit"),
        (CLEAN.replace("shear_stress [kPa]", "shear_stress [kN]"), "wrong kind"),
        (CLEAN.replace("kPa", "mPa"), "means milli"),
        (CLEAN.replace("\n50", "\n-50"), "row 2: normal_stress must be"),
        (CLEAN.replace("normal_stress", "shear_stress"), "could be column 1"),
        (HEADER, "no numbers"),
        (b"", "no numbers"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 200)), "not a text file"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
        (b"\xd0\xcf\x11\xe0", "not a readable .xls workbook, or it has a password"),
        (workbook(One=ROWS, Two=ROWS), "name one with read.sheet"),
    ],
)
def test_an_ambiguous_or_broken_file_is_refused_with_its_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def test_the_study_settles_what_the_file_leaves_open(tmp_path):
    ambiguous = HEADER + '\n"1,234",5\n'
    assert numbers(read(tmp_path, ambiguous, read={"decimal": ","}))[0] == [1.234]
    assert numbers(read(tmp_path, ambiguous, read={"decimal": "."}))[0] == [1234]
    assert numbers(read(tmp_path, workbook(One=ROWS[:2], Two=ROWS), read={"sheet": "Two"})) == (NORMAL, SHEAR)
    cyrillic = CLEAN.replace("shear_stress", "сдвиг").encode("cp1251")
    assert numbers(read(tmp_path, cyrillic, read={"encoding": "cp1251"}, columns={"shear_stress": "сдвиг"}))[1] == SHEAR


def test_missing_readings_are_counted(tmp_path):
    test = read(tmp_path, CLEAN.replace("50,-0.5", "1,NaN\n2,\n,3\n50,-0.5"))
    assert numbers(test) == (NORMAL, SHEAR)
    assert "left out 3 of 6 rows with an empty or NaN reading" in test.notes


def test_columns_by_position_with_units_sign_and_zero(tmp_path):
    columns = {
        "normal_stress": {"column": 3, "unit": "MPa"},
        "shear_stress": {"column": 1, "unit": "kPa", "flip_sign": True, "zero_first": True},
    }
    test = read(tmp_path, "\ufeff-2,9,0.05\n-12,9,0.1\n-32,9,0.2\n", columns=columns)
    assert numbers(test) == ([50, 100, 200], [0, 10, 30])


def test_a_unit_in_the_study_may_not_contradict_the_file(tmp_path):
    with pytest.raises(InputError, match="the file says 'kPa' and the study 'MPa'"):
        read(tmp_path, CLEAN, columns={"shear_stress": {"column": 2, "unit": "MPa"}})


def test_windows_and_specimens(tmp_path):
    rows = [
        (1, "A", 10, 1),
        (2, "A", 20, 9),
        (2, "", 30, 12),
        (2, "", 40, 11),
        (2, "B", 20, 7),
        (2, "", 30, 13),
        (2, "", 90, 50),
    ]
    content = f"Stage,Sample,{HEADER}\n" + "\n".join(",".join(map(str, row)) for row in rows)
    window = {"where": {"Stage": 2, "normal_stress": {"high": "0.05 MPa"}}, "until_peak": "shear_stress"}
    test = read(tmp_path, content, columns={"specimen": "sample"}, rows=window)
    assert numbers(test) == ([20, 30, 20, 30], [9, 12, 7, 13])
    assert [test.specimens[each] for each in test.specimen] == ["A", "A", "B", "B"]
    assert test.scatter.assumed


@pytest.mark.parametrize(("wanted", "other"), [("A", "B"), ("1A", "1B"), ("50 kPa", "100 kPa"), ("2", "1")])
def test_a_text_selects_equal_rows(tmp_path, wanted, other):
    content = f"Run,{HEADER}\n{wanted},50,29\n{other},100,58\n{wanted},200,115\n"
    assert numbers(read(tmp_path, content, rows={"where": {"Run": wanted}})) == ([50, 200], [29, 115])


def test_a_window_on_stress_ratio_when_the_file_has_sigma_1():
    frame = pd.DataFrame({"sigma_1 [kPa]": [31, 62, 124, 186, 217], "axial_strain [%]": [0, 1, 2, 3, 4]})
    test = {"model": "plane_strain", "G_m": "6 MPa", "nu_m": 0.3, "sigma_3": "31 kPa"}
    test["rows"] = {"where": {"stress_ratio": {"low": 2, "high": 6}}}
    study = calibrate.load_study({"format": 1, "tests": {"t": test}}, data={"t": frame})
    assert study.tests[0].observed[0].low == pytest.approx([0.01, 0.02, 0.03])


@pytest.mark.parametrize("names", ["low,,high,", "low,low,high,high"])
def test_webplotdigitizer_with_several_curves(tmp_path, names):
    curves = [
        {
            "specimen": n,
            "columns": {
                "normal_stress": {"column": f"{n} X", "unit": "kPa"},
                "shear_stress": {"column": f"{n} Y", "unit": "kPa"},
            },
        }
        for n in ("low", "high")
    ]
    test = read(tmp_path, f"{names}\nX,Y,X,Y\n10,4,15,9\n20,8,25,14\n,,35,20\n", curves=curves)
    assert numbers(test) == ([10, 20, 15, 25, 35], [4, 8, 9, 14, 20])


def test_webplotdigitizer_with_one_curve(tmp_path):
    columns = {"normal_stress": {"column": 1, "unit": "kPa"}, "shear_stress": {"column": 2, "unit": "kPa"}}
    assert numbers(read(tmp_path, BODY.replace(",", ", "), columns=columns)) == (NORMAL, SHEAR)
    assert numbers(read(tmp_path, BODY.replace(",", "; ").replace(".", ","), columns=columns)) == (NORMAL, SHEAR)


def test_two_header_rows_with_a_column_for_each_normal_stress(tmp_path):
    content = ',"S=1,NS=50","S=1,NS=100"\nSTRAIN,STRESS(KPA),STRESS(KPA)\n1,20,41\n2,25,52\n3,24,50\n'
    curves = [{"normal_stress": f"{n} kPa", "columns": {"shear_stress": f"S=1,NS={n}"}} for n in (50, 100)]
    test = read(tmp_path, content, curves=curves, rows={"where": {"STRAIN": {"low": 2}}})
    assert numbers(test) == ([50, 50, 100, 100], [25, 24, 52, 50])


def test_a_workbook_cell_shown_in_per_cent_is_not_scaled_twice(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["pull_stress [MPa]", "strain [%]"])
    book.active.append([10, 0.025])
    book.active["B2"].number_format = "0.0%"
    book.save(tmp_path / "t.xlsx")
    study = calibrate.load_study(
        {"format": 1, "tests": {"t": {"model": "tension", "E_f": "1 GPa", "data": tmp_path / "t.xlsx"}}}
    )
    assert study.tests[0].observed[0].low == pytest.approx([0.025])


def test_a_long_curve_is_reduced_and_says_so(tmp_path):
    test = read(tmp_path, HEADER + "\n" + "\n".join(f"{n},{0.4 * n}" for n in range(1, 902)), rows={"points": 10})
    assert numbers(test)[0] == list(range(1, 902, 100))
    assert any("reduced from 901 readings to 10" in note for note in test.notes)


def test_a_pullout_curve_stops_short_of_its_peak():
    pull = [-0.01, *np.linspace(0.1, 2, 20), 1.9, 1.8, 1.75]
    test = {"model": "pullout", "G_m": "6 MPa", "nu_m": 0.3, "stiffness": "5e4 kN/m", "nu_f": 0.2, "delta": "25 deg"}
    test |= {"thickness": "1 mm", "width": "0.1 m", "length": "0.4 m", "soil_height": "0.5 m"}
    test |= {
        "sigma_1": "70 kPa",
        "sigma_3": "30 kPa",
        "data": pd.DataFrame({"pull_force [kN]": pull, "elongation [mm]": range(24)}),
    }
    (read_test,) = calibrate.load_study({"format": 1, "tests": {"t": test}}).tests
    assert read_test.inputs["pull_force"] == pytest.approx(pull[1:20])
    assert "left out 4 of 23 rows beyond 95 % of the peak of pull_force" in read_test.notes


@pytest.mark.parametrize(
    ("limit", "what"),
    [
        ("DATA_BYTES", "bytes"),
        ("LINE_CHARACTERS", "characters in one line"),
        ("ROWS", "rows"),
        ("COLUMNS", "columns"),
        ("CELLS", "cells"),
        ("TEST_ROWS", "rows in one test"),
        ("TEST_VALUES", "values"),
        ("FITTED_READINGS", "rows to fit"),
    ],
)
def test_limits(tmp_path, monkeypatch, limit, what):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match=f"too many {what}"):
        read(tmp_path, CLEAN)


def test_a_workbook_is_measured_before_it_is_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10**6)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 2 * 10**6)
    with pytest.raises(InputError, match="too many unpacked bytes"):
        read(tmp_path, buffer.getvalue())


@pytest.mark.parametrize(("limit", "most", "what"), [("ROWS", 7, "rows"), ("CELLS", 15, "cells")])
def test_a_workbook_is_measured_over_all_its_sheets(tmp_path, monkeypatch, limit, most, what):
    monkeypatch.setattr(limits, limit, most)
    assert numbers(read(tmp_path, workbook(one=ROWS))) == (NORMAL, SHEAR)
    with pytest.raises(InputError, match=f"too many {what}: the limit is {most}"):
        read(tmp_path, workbook(one=ROWS, two=ROWS))


def test_the_parts_of_a_workbook_that_are_held_whole_have_a_limit_of_their_own(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_PART_BYTES", 100)
    with pytest.raises(InputError, match="too many bytes of text and styles"):
        read(tmp_path, workbook(one=ROWS))


def test_packed_rows_give_back_their_cells():
    plain = [["a", "", "σ₁ −1"], [], [0.1, "0.1"], ["last"]]
    rows = Rows(plain)
    rows[1] = plain[1] = ["changed"]
    assert list(rows) == plain
    assert list(rows[1:3]) == plain[1:3]
    assert list(rows.take([3, 0])) == [rows[-1], plain[0]]
