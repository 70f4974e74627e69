"""East Asian encodings, comments, commas of two kinds, and blank first columns."""

import pytest

from calibrate import InputError
from calibrate.tables.options import ReadOptions
from calibrate.tables.table import read_table

STRESSES = [[25.31, 50.12, 100.4], [14.62, 28.9, 57.73]]
TABBED = "25.31\t14.62\n50.12\t28.9\n100.4\t57.73\n"
SPACED_COMMAS = "25,31, 14,62\n50,12, 28,9\n100,4, 57,73\n"


def read(content, wanted=(), **options):
    return read_table(content.encode() if isinstance(content, str) else content, ReadOptions(**options), wanted)


def values(table):
    return [table.numbers(column)[0].tolist() for column in table.columns]


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        ("gbk", "拉力（kN/m）,应变（％）"),
        ("gbk", "拉力/kN/m,应变/％"),
        ("gbk", "Load (kN/m),Strain ％"),
        ("shift_jis", "荷重［ｋＮ／ｍ］,ひずみ［％］"),
        ("shift_jis", "荷重kN/m,伸び％"),
        ("euc_jp", "荷重（kN/m）,ひずみ（％）"),
        ("iso2022_jp", "荷重（kN/m）,ひずみ（％）"),
        ("big5", "拉力（kN/m）,應變（％）"),
        ("euc_kr", "하중（kN/m）,변형률（％）"),
        ("utf-8", "拉力【kN/m】,应变〔﹪〕"),
        ("cp1252", "Zugkraft Größe (kN/m),Déformation à 20 °C (%)"),
    ],
)
def test_headers_keep_their_units(encoding, header):
    table = read(f"{header}\n4,0.05\n8,0.1\n".encode(encoding))
    assert [(column.label, column.unit) for column in table.columns] == list(
        zip(header.split(","), ["kN/m", "%"], strict=True)
    )
    assert table.warnings == []


@pytest.mark.parametrize(("encoding", "header"), [("cp1251", "Сила,Деформация (процент)"), ("gbk", "甲乙,丙丁")])
def test_a_garbled_header_draws_a_warning(encoding, header):
    content = f"{header}\n4,0.05\n8,0.1\n".encode(encoding)
    (warning,) = read(content).warnings
    assert "read.encoding" in warning.message
    assert read(content, encoding=encoding).warnings == []


def test_a_column_can_still_be_named_in_garbled_letters():
    name = "应变".encode("gbk").decode("cp1252")
    table = read("拉力,应变\n4,0.05\n8,0.1\n".encode("gbk"), [name])
    assert (table.column(name).index, len(table.warnings)) == (1, 1)


def test_full_width_numbers():
    table = read("Load,Strain\n4,０．５％\n8,－1.5％\n")
    numbers, is_percent = table.numbers(table.column("Strain"))
    assert (numbers.tolist(), is_percent) == ([0.5, -1.5], True)


@pytest.mark.parametrize("separator", ["\t", ",", ";", "  "])
@pytest.mark.parametrize(
    "above", ["#_Peaks___\n#_by_stress__\n", "#Peaks\n", "##########\n", "%Peaks\n", "//Peaks\n", "#a\n\n#b\n#c\n#d\n"]
)
def test_comments_over_numbers_are_no_header(above, separator):
    assert values(read(above + TABBED.replace("\t", separator))) == STRESSES


@pytest.mark.parametrize(
    "content",
    [
        "Shear box peaks\n" + TABBED,
        "a\tb\n#dry\n" + TABBED.replace("\n", "\n#reloaded\n", 1),
        "#a\tb\n" + TABBED,
        "#Rig 2\n#Date 12 May\n" + TABBED.replace("\t", " "),
        "#width\t60\n" + TABBED,
        SPACED_COMMAS,
        "a, b\n" + SPACED_COMMAS,
        "Width, 60\n\na,b\n" + SPACED_COMMAS,
        "Peaks\na, b\n" + SPACED_COMMAS.replace(", ", " ,  ").replace("\n", ",\n"),
    ],
)
def test_dialect(content):
    assert values(read(content, ["a", "b"])) == STRESSES


@pytest.mark.parametrize("comment", ["#_load(kN)__strain(%)__", "# load (kN)\tstrain (%)", "# load [kN], strain [%]"])
def test_a_comment_gives_its_units_to_columns_with_no_header(comment):
    table = read(f"#_Test_\n{comment}\n{TABBED}")
    assert (values(table), [column.unit for column in table.columns]) == (STRESSES, ["kN", "%"])


def test_a_spreadsheets_error_is_no_comment():
    with pytest.raises(InputError, match="row 3: '#DIV/0!' is not a number"):
        values(read("a,b\n1,2\n#DIV/0!,#DIV/0!\n3,4\n"))


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("25, 14,6\n50, 29\n100, 57,7\n", {}, [[25, 50, 100], [14.6, 29, 57.7]]),
        ("25, 14,6\n50, 28,9\n", {"decimal": ","}, [[25, 50], [14.6, 28.9]]),
        ("25, 14,6\n50, 28,9\n", {"decimal": "."}, [[25, 50], [14, 28], [6, 9]]),
        ("a,b,c\n25, 14,6\n50, 28,9\n", {}, [[25, 50], [14, 28], [6, 9]]),
        ("25,3 114,6\n50,1 128,9\n", {}, [[25.3, 50.1], [114.6, 128.9]]),
        ("x,y, u,v\n1,2, 3,4\n5,6, 7,8\n", {}, [[1, 5], [2, 6], [3, 7], [4, 8]]),
        ("  1, 500\n  2, 900\n  3,1000\n", {}, [[1, 2, 3], [500, 900, 1000]]),
        ("1, 5, 500\n2, 6, 900\n3, 7,1000\n", {}, [[1, 2, 3], [5, 6, 7], [500, 900, 1000]]),
        ('"25,3", "14,6"\n"50,1", "28,9"\n', {}, [[25.3, 50.1], [14.6, 28.9]]),
    ],
)
def test_commas_of_two_kinds(content, options, expected):
    assert values(read(content, **options)) == expected


def test_commas_that_nothing_settles_are_refused():
    with pytest.raises(InputError, match=r"row 1: '25, 14,6' .* read\.decimal"):
        read("25, 14,6\n50, 28,9\n")
    with pytest.raises(InputError, match=r"row 2: .* read\.decimal"):
        read("Load, kN, Strain, %\n" + SPACED_COMMAS)


def test_a_reading_behind_an_unspaced_sign_is_left_out_with_a_warning():
    table = read(TABBED.replace("\n", "\n#30.0\t99\n", 1))
    assert (values(table), [each.code for each in table.warnings]) == (STRESSES, ["rows_left_out"])


def test_the_first_readings_may_start_with_a_blank():
    assert values(read("    0.0   0.5\n    8.0   1.5\n1   10.0   2.5\n    12.0   3.5\n"))[1] == [0, 8, 10, 12]


def test_the_first_column_may_be_wholly_blank():
    table = read("Stage   Time   Load\n        0.0    0.5\n        8.0    1.5\n")
    assert table.numbers(table.column("Load"))[0].tolist() == [0.5, 1.5]


@pytest.mark.parametrize("header", ["Stage   Time   Load\n", ""])
@pytest.mark.parametrize(
    "body",
    [
        "1       0,0    0,5\n        8,0    -1,5\n        10,0    2,5\n2       12,0    3,25\n        14,0    4,5\n",
        "1   0,0   0,5\n   8,0   -1,5\n   10,0   2,5\n2   12,0   3,25\n   14,0   4,5\n",
    ],
)
def test_a_blank_first_column_with_drift(header, body):
    table = read(header + body)
    assert table.labels(table.column(1)) == ["1", "", "", "2", ""]
    assert values(table)[1:] == [[0, 8, 10, 12, 14], [0.5, -1.5, 2.5, 3.25, 4.5]]


def test_a_blank_among_drifting_columns_is_refused():
    with pytest.raises(InputError, match="row 4 has 2 of 3 values"):
        read("a  b  c\n10  0.5  1.5\n200  10.25  2.5\n 9  3.5\n300  1.5  4.5\n")
