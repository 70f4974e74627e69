"""Units of time, units per strip width, and elapsed times that are written as a clock shows them."""

import io
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt

import calibrate
from calibrate import InputError
from calibrate.common import units
from calibrate.tables.options import ReadOptions
from calibrate.tables.table import Column, read_table
from saved_files import saved

HOURS_IN = {
    24: ["Time (days)", "Time [Days]", "Time (day)", "Time (D)", "Time, days", "Time_days", "Time in days", "Time / d",
         "Time (in days)", "Time (days since loading)", "Time (elapsed days)", "Days", "Elapsed days", "TimeDays",
         "Zeit [Tage]", "Zeit in Tagen", "Temps (jours)", "Tiempo (días)", "时间（天）", "时间/d",
         "Time|days", "Time|d", "Time|(days)", "Time (days) corrected", "Creep (days)", "Время, сут",
         "Time (days)|-"],
    168: ["Time (weeks)", "Time (wk)", "Time_wks", "Zeit (Wochen)"],
    730.5: ["Time (months)", "Time (mo)", "Time, months"],
    8766: ["Time [years]", "Time (yrs)", "Time (y)", "t [a]", "Time|years"],
    1: ["Time (hrs.)", "Time_h", "Zeit [Std.]", "Time|h", "経過時間（時間）"],
    1 / 60: ["Time (mins)", "time_min", "Time (min.)"],
    1 / 3600: ["Time (secs)", "Time, s"],
}  # fmt: skip
POUND_PER_INCH = 4.4482216152605 / 25.4
KN_PER_M_IN = {
    0.02: ["Force (N/50mm)", "Force [N/5 cm]", "Force, N/50 mm", "Force N/50 mm", "Force (N per 50 mm)",
           "Force (N/50mm width)", "Force_N/50mm", "Force|N/50 mm", "Force [N/(50 mm)]", "強力（Ｎ／５０ｍｍ）"],
    0.04: ["Force (N/25mm)", "Force (N/2,5 cm)", "Force (N/2.5cm)", "Strength N/25mm MD"],
    0.08: ["Force (N/12,5 mm)"],
    5: ["Force (kN/200 mm)", "Force (kN/0.2m)"],
    1: ["Force (kN/m width)", "Force (kN per m)", "Force (kN/m run)"],
    9.80665 / 50: ["Force (kgf/5cm)", "Force (kg/5cm)"],
    POUND_PER_INCH: ["Force (lbf/in)", "Force (lb/in.)", "Force (lbs/inch)"],
    POUND_PER_INCH / 2: ["Force (lbf/2 in)", 'Force (lb/2")'],
}  # fmt: skip
HOURS = [1, 2.5, 6, 24, 100, 1000, 2000]


def pairs(sizes):
    return [(header, size) for size, headers in sizes.items() for header in headers]


def hours(content, column=1):
    table = read_table(content.encode() if isinstance(content, str) else content, ReadOptions())
    chosen = table.column(column)
    return (table.numbers(chosen)[0] * units.factor(chosen.unit, "h")).tolist()


def csv(header, times):
    return f"{header};Strain (%)\n" + "".join(f"{time};{2 + row / 10}\n" for row, time in enumerate(times))


def creep(data, **columns):
    test = {"model": "tension", "stiffness": "1000 kN/m", "creep_exponent": 0.05, "pull_force_per_width": "20 kN/m"}
    return calibrate.load_study({"format": 1, "tests": {"t": test | {"data": data, "columns": columns}}}).tests[0]


@pytest.mark.parametrize(("header", "size"), pairs(HOURS_IN))
def test_unit_of_time(header, size):
    unit = Column(0, tuple(header.split("|"))).unit
    assert units.is_time(unit)
    assert units.factor(unit, "h") == pytest.approx(size)


@pytest.mark.parametrize("header", ["gamma_d", "e_min", "sigma_h", "Strain at 28 days", "Strain (7 days)", "Time (A)"])
def test_a_symbol_or_an_age_is_no_unit(header):
    assert Column(0, (header,)).unit is None


def test_a_units_row_may_have_only_a_time():
    assert hours("Time,Strain\ndays,\n1,0.02\n2,0.03\n") == [24, 48]


def test_a_study_may_not_say_hours_of_days(tmp_path):
    (path := tmp_path / "d.csv").write_text(csv("Time (days)", [1, 2, 10]))
    assert creep(path).inputs["time"].tolist() == [24, 48, 240]
    with pytest.raises(InputError, match="the file says 'days' and the study 'h'"):
        creep(path, time={"column": "Time", "unit": "h"})


@pytest.mark.parametrize(("header", "size"), pairs(KN_PER_M_IN))
def test_unit_per_strip_width(header, size):
    unit = Column(0, tuple(header.split("|"))).unit
    assert units.is_unit(unit)
    assert units.factor(unit, "kN/m") == pytest.approx(size)


@pytest.mark.parametrize("unit", ["N/0mm", "N/0.0mm", "N/1,000 mm", "N/50", "N/50mm2"])
def test_a_doubtful_strip_width_is_refused(unit):
    with pytest.raises(InputError):
        units.factor(unit, "kN/m")


def test_a_unit_over_a_width_is_a_quotient():
    assert units.is_quotient("N/50mm", "N", "5 cm")
    assert not units.is_quotient("N/50mm", "N", "200 mm")
    assert not units.is_quotient("N/50mm", "kN", "50 mm")


@pytest.mark.parametrize("number_format", ["[hh]:mm:ss", "[h]:mm", "[mm]:ss", "[h]", "h:mm:ss", "d hh:mm"])
def test_duration_cells_of_excel(number_format):
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    sheet, style = old.add_sheet("Creep"), xlwt.easyxf(num_format_str=number_format)
    for row, cells in enumerate([("Time", "Strain (%)"), *((time / 24, 2 + time / 1000) for time in HOURS)]):
        new.active.append(cells)
        new.active.cell(row + 1, 1).number_format = number_format
        sheet.write(row, 0, cells[0], style)
        sheet.write(row, 1, cells[1])
    assert hours(saved(old)) == pytest.approx(HOURS)
    assert hours(saved(new)) == pytest.approx(HOURS)


def test_duration_cells_of_ods_are_read_by_value():
    rows = "".join(
        f'<t:table-row><t:table-cell o:value-type="time" o:time-value="{value}"><x:p>{shown}</x:p></t:table-cell>'
        '<t:table-cell o:value-type="float" o:value="2"/></t:table-row>'
        for value, shown in [("PT01H30M00S", "01:30"), ("PT100H00M00S", "04:00"), ("P5DT0H0M36S", "00:00")]
    )
    prefixes = {"o": "office", "t": "table", "x": "text"}
    spaces = " ".join(f'xmlns:{k}="urn:oasis:names:tc:opendocument:xmlns:{v}:1.0"' for k, v in prefixes.items())
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f'<o:document {spaces}><t:table t:name="S">{rows}</t:table></o:document>')
    assert hours(buffer.getvalue()) == pytest.approx([1.5, 100, 120.01])


@pytest.mark.parametrize(
    ("header", "times", "expected"),
    [
        ("Time", ["1:00:00", "24:30:00", "1000:00:36"], [1, 24.5, 1000.01]),
        ("Time (min)", ["0", "0:00:01,8", "00:30:00"], [0, 0.0005, 0.5]),
        ("Time (hh:mm:ss)", ["0:06:00", "2:00:00", "0:06:00", "3:00:00"], [0.1, 2, 0.1, 3]),
        ("Time hh:mm:ss", ["0:06:00", "2:00:00"], [0.1, 2]),
        ("Elapsed time", ["2:00:00", "6:00:00"], [2, 6]),
        ("Time (h:mm)", ["0:30", "100:15"], [0.5, 100.25]),
        ("Time [mm:ss]", ["0:36", "90:00"], [0.01, 1.5]),
        ("Time (d:hh:mm)", ["0:01:30", "2:00:00"], [1.5, 48]),
        ("Time", ["6:00:00", "1 day, 0:00:00", "2.01:00:00", "3:00:30:00", "PT100H"], [6, 24, 49, 72.5, 100]),
    ],
)
def test_durations_as_text(header, times, expected):
    assert hours(csv(header, times)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("header", "times", "message"),
    [
        ("Time", ["09:15:00", "10:15:00"], "row 2: '09:15:00' may be a time of day"),
        ("Elapsed", ["1:00:00", "6:00:00", "0:00:00"], "row 4: .* lost their whole days"),
        ("Time", ["0:00:00", "23:30:00", "0:30:00"], "row 4: .* times of day"),
        ("Time", ["0:30", "1:30"], r"row 2: .* \(h:mm\) or \(mm:ss\)"),
        ("Time (h)", ["0:30:00", "1:00:00", "24"], "row 4: '24' is not a duration"),
        ("Load (kN)", ["0:30:00", "1:00:00"], "row 2: '0:30:00' is not a number"),
    ],
)
def test_doubtful_durations_are_refused(header, times, message):
    with pytest.raises(InputError, match=message):
        hours(csv(header, times))


def test_durations_in_a_data_frame():
    frame = pd.DataFrame({"time": pd.to_timedelta([2, 6, 100], unit="h"), "strain [%]": [2.0, 2.1, 2.3]})
    assert creep(frame).inputs["time"].tolist() == [2, 6, 100]
