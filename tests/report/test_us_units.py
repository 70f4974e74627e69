"""US customary units. The expected values are from 1 ft = 0.3048 m and 1 lbf = 4.44822 N."""

import re
from dataclasses import replace
from functools import cache

import pytest
from matplotlib.text import Text

import calibrate
from calibrate import steps
from calibrate.common.display import Scale, shown_in
from calibrate.report.terminal import fit_text, ranking_text, run_text, study_text
from calibrate.report.words.us_units import in_us_units
from calibrate.results.run import load_result
from support import box_study, box_test, bundled_run, page_text

US = {"report": {"units": "US"}}
SI_UNIT = re.compile(r"\b([kMG]Pa|kN|mm|metres?)\b|[\d\[] ?[mN]\b(?!\.\w)|\bin [mN]\b")
LAYER = {
    "model": "wall", "soil": "fill", "reinforcement": "strip", "reinforcement_type": "steel_strip", "height": "20 ft",
    "length": "14 ft", "spacing": "2.5 ft", "horizontal_spacing": "30 in", "unit_weight": "125 pcf",
    "depth": ["0.75 ft", "10 ft", "18.75 ft"], "output": "force_per_width", "limit": "5000 lb/ft",
}  # fmt: skip
WALL = {
    "format": 1,
    "soils": {"fill": {"G_m": "2000 psi", "nu_m": 0.4, "phi": "45 deg"}},
    "reinforcements": {"strip": {"E_f": "29000 ksi", "nu_f": 0, "thickness": "0.16 in", "width": "2 in"}},
    "predictions": {"load": LAYER},
}


@cache
def wall_run(system):
    return calibrate.run(WALL | {"report": {"units": system}})


@pytest.mark.parametrize(
    ("value", "unit", "expected"),
    [
        (100, "kPa", "2,089 psf"),
        (6000, "kPa", "870.2 psi"),
        (207e6, "kPa", "30,020 ksi"),
        (20, "kN/m^3", "127.3 pcf"),
        (10, "kN/m", "685.2 lb/ft"),
        (1, "kN", "224.8 lbf"),
        (100, "kN", "22.48 kip"),
        (6, "m", "19.69 ft"),
        (0.3048, "m", "1 ft"),
        (0.05, "m", "1.969 in"),
        (30, "deg", "30°"),
        (1, "kN*m", "737.6 lbf*ft"),
        (1, "kPa / kN/m", "0.3048 psf / lb/ft"),
        (1, "kPa × m", "68.52 psf × ft"),
    ],
)
def test_an_amount(value, unit, expected):
    with shown_in("US"):
        assert Scale.of(unit, value)(value).replace("\u00a0", " ") == expected


def test_a_stored_sentence_is_converted_but_for_a_users_own_text():
    sentence = """Test at 50 kPa: the soil's 2.07e+08 kPa (usually 100 to 1,000 kPa), from '3 m', needs "100 mm"."""
    converted = in_us_units(sentence, ["at 50 kPa"]).replace("\u00a0", " ")
    expected = """Test at 50 kPa: the soil's 30,020 ksi (usually 2,089 to 20,890 psf), from '3 m', needs "100 mm"."""
    assert converted == expected


def test_a_wall_in_feet_reads_as_it_was_written():
    page = page_text(wall_run("US"))
    for words in ("depth = 18.75 ft", "0.75 ft", "at most 5,000 lb/ft", "H = 20 ft", "125 pcf", "29,000 ksi"):
        assert words in page
    # 1.2 to 1.7 by depth, at 5.715 of 6 m, times Ka = 0.2174 at 40 degrees, 125 pcf, 18.75 ft and 2.5 ft: 1,560 lb/ft.
    assert "AASHTO Simplified load of 1,600 lb/ft" in page
    for text in (page, run_text(wall_run("US")), study_text(wall_run("US").study)):
        assert not SI_UNIT.search(text)


def test_stored_numbers_and_messages_keep_their_units():
    for key in ("predictions", "warnings"):
        assert wall_run("US").summary[key] == wall_run("SI").summary[key]
    assert wall_run("US").files["predictions.csv"] == wall_run("SI").files["predictions.csv"]
    assert "depth = 5.715 m" in page_text(wall_run("SI"))


def test_a_warning_has_the_same_digits_as_the_table():
    text = " ".join(run_text(wall_run("US")).split())
    in_table = re.search(r"depth = 18.75 ft (\S+) lb/ft", text)[1]
    assert f"is {in_table} lb/ft at depth = 18.75 ft" in text
    median = wall_run("SI").predictions["q50"].iloc[-1] * 68.522
    assert float(in_table.replace(",", "")) == pytest.approx(median, abs=50)


def test_a_question_may_ask_for_other_units_than_its_run():
    answers = calibrate.predict(wall_run("SI"), {"predictions": {"load": LAYER}} | US)
    assert "lb/ft" in run_text(answers) and not SI_UNIT.search(page_text(answers))


@pytest.mark.parametrize("name", ["apsr", "sand"])
def test_no_si_unit_is_left_in_a_report_or_its_figures(name, monkeypatch):
    result, drawn, set_text = load_result(bundled_run(name)), [], Text.set_text
    study = replace(result.study, report=replace(result.study.report, units="US"))
    monkeypatch.setattr(Text, "set_text", lambda text, words: drawn.append(str(words)) or set_text(text, words))
    text = page_text(steps.finish(replace(result, study=study)))
    written = [*study.notes, *(each.source for each in study.tests), *(each.title for each in study.predictions)]
    for own in written:
        text = text.replace(" ".join(own.split()), "")
    text = re.sub(r"from '[^']*'", "", text)  # the headers of the files' columns
    assert not SI_UNIT.findall(text)
    assert "[lb/ft]" in " ".join(drawn) and not SI_UNIT.findall(" | ".join(drawn))


def test_the_other_commands_follow_the_study():
    study = box_study({"box": box_test([50, 100], [97.88, 147.88], 0.001)}) | US
    study["interfaces"]["sand"]["sheet"] = {"delta": "45 deg", "adhesion": {"prior": "uniform", "low": 0, "high": 99}}
    field = {"model": "interface_shear", "soil": "sand", "reinforcement": "sheet", "normal_stress": 70}
    study["predictions"] = {"grip": field | {"output": "shear_stress"}}
    fitted = re.search(r"adhesion +(\S+) +\S+ +psf", fit_text(calibrate.fit(study)))
    assert float(fitted[1]) == pytest.approx(1000, rel=1e-3)
    ranking = ranking_text(calibrate.next_test(calibrate.run(study, ess=200)))
    assert "psf" in ranking and not SI_UNIT.search(ranking)
