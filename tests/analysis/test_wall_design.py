"""A wall's code check, and the choice among designs. All inputs are invented."""

import math

import numpy as np
import pytest
from scipy import stats

import calibrate
from calibrate.analysis.forecast import Forecast, forecast_draws
from calibrate.analysis.reliability import assess
from reinforced_soil import Wall
from support import FIXTURES, lognormal, page_text, sampled

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

YEAR = 8766
EXAMPLE = {"height": 8, "length": 5.6, "spacing": 0.5, "unit_weight": 19, "surcharge": 20, "phi_triaxial": 42}
EXAMPLE |= {"delta": 29, "strength": 150, "rf_creep": 2.6, "rf_damage": 1.2, "rf_durability": 1.15}
EXAMPLE |= {"retained_phi": 30, "reinforcement_type": "geogrid", "depth": [0.25, 3.75, 7.75]}
LAYER = {"model": "wall", "soil": "fill", "reinforcement": "grid", "reinforcement_type": "geogrid"}
LAYER |= {"spacing": "0.5 m", "unit_weight": "19 kN/m3", "depth": ["1 m", "4 m", "7 m"]}
RUPTURE = LAYER | {"output": "force_per_width", "limit": {"output": "rupture_resistance"}}
CHECK = LAYER | {"height": "8 m", "length": "6 m", "output": "least_cdr", "values": "characteristic", "limit": 1}
STRENGTHS = [15, 25, 40, 70, 110]
OPTIONS = {"options": {"strength": [f"{each} kN/m" for each in STRENGTHS]}}


def normal(mean, sd):
    return {"prior": "normal", "mean": mean, "sd": sd}


def study(predictions, **fill):
    soil = {"G_m": "12 MPa", "nu_m": 0.3} | (fill or {"phi": "35 deg"})
    materials = {"soils": {"fill": soil}, "reinforcements": {"grid": {"stiffness": "300 kN/m"}}}
    return {"format": 1, **materials, "predictions": predictions}


def active_loads(angle, depths=(1, 4, 7)):
    return math.tan(math.radians(45 - angle / 2)) ** 2 * 19 * 0.5 * np.array(depths)


def test_the_worked_example():
    wall = Wall(**EXAMPLE)
    expected = {
        "aashto_force_per_width": [2.691, 9.921, 18.18],
        "rupture_cdr": [10.36, 2.809, 1.533],
        "anchored_length": [1.986, 3.618, 5.483],
        "pullout_resistance": [10.46, 285.8, 895.1],
        "pullout_cdr": [13.50, 24.60, 37.28],
        "long_term_strength": [41.81] * 3,
        "sliding_cdr": [1.187] * 3,
        "eccentricity": [1.391] * 3,
        "eccentricity_cdr": [1.006] * 3,
        "least_cdr": [1.006] * 3,
    }
    for name, values in expected.items():
        assert getattr(wall, name) == pytest.approx(values, rel=0.005), name


def test_a_steel_strip_wall_with_corrosion():
    """By hand: 86 µm of zinc lasts 16 years, so 75 years take 2 x 59 x 12 = 1,416 µm from a 4 mm strip."""
    wall = Wall(
        reinforcement_type="steel_strip", height=9, length=7, depth=4.5, spacing=0.75, horizontal_spacing=0.75,
        width=0.05, thickness=0.004, strength=1800, connection_strength=900, zinc_thickness=86e-6,
        design_life=75 * YEAR, unit_weight=20, surcharge=12, phi_direct_shear=34, uniformity_coefficient=10,
        retained_phi=30, foundation_phi=28,
    )  # fmt: skip
    strip_kN = 450e3 * 0.05 * 0.002584
    pressure = 1.325 * 0.28271 * 0.75 * 0.75  # K_r times the face that one strip holds
    assert wall.rupture_cdr == pytest.approx(0.75 * strip_kN / (1.35 * pressure * 102), rel=1e-3)
    assert wall.connection_cdr == pytest.approx(0.75 * 45 / (1.35 * pressure * 102), rel=1e-3)
    friction = 2 - (2 - 0.67451) * 4.5 / 6.096
    assert wall.pullout_cdr == pytest.approx(0.9 * 2 * friction * 90 * 4.3 * 0.05 / (1.35 * pressure * 90), rel=1e-3)
    assert wall.sliding_cdr == pytest.approx(1260 * 0.53171 / (1.5 * 270 + 1.75 * 36), rel=1e-3)


def test_the_limits_on_length_and_spacing_fail_a_wall():
    assert Wall(**EXAMPLE | {"spacing": 1, "strength": 1000}).least_cdr == pytest.approx([0.8] * 3)
    assert Wall(**EXAMPLE | {"min_length_ratio": 1}).least_cdr == pytest.approx([0.7] * 3)


def test_the_first_option_to_meet_the_code_is_chosen(tmp_path):
    run = calibrate.run(study({"check": CHECK | OPTIONS}, phi_triaxial=normal("36 deg", "2 deg")), tmp_path / "run")
    needed = 1.35 * active_loads(36 - 1.645 * 2) / 0.9
    schedule = [next(place for place, each in enumerate(STRENGTHS) if each >= need) for need in needed]
    found = run.summary["predictions"]["check"]
    assert found["decision"]["schedule"] == schedule and found["chosen"] == {"strength": STRENGTHS[max(schedule)]}
    rupture = found["calculation"]["columns"]["rupture_cdr"]
    assert rupture == pytest.approx(STRENGTHS[max(schedule)] / needed, rel=0.005)
    text = page_text(calibrate.make_report(tmp_path / "run"))
    places = [text.rindex(each) for each in ("Choose strength", "Every input of", "in section", "worked through")]
    assert places == sorted(places)


def test_the_first_option_to_reach_an_index_is_chosen_from_a_stored_run():
    """The load is lognormal with a log sd of 0.4, so each index has a closed form."""
    stored = calibrate.run(study({"load": LAYER | {"output": "force_per_width"}}))
    run = calibrate.predict(stored, {"predictions": {"p": RUPTURE | OPTIONS | {"target_index": 3.8}}})
    indices = np.log(np.array(STRENGTHS)[:, None] / active_loads(35)) / 0.4
    found = run.summary["predictions"]["p"]
    assert found["decision"]["schedule"] == (indices >= 3.8).argmax(axis=0).tolist()
    assert found["chosen"] == {"strength": STRENGTHS[(indices >= 3.8).all(axis=1).argmax()]}
    deepest = [each["margins"][2] for each in found["decision"]["verdicts"]]
    assert deepest == pytest.approx(indices[:, 2], abs=0.08)
    for other in (each for each in found["other_errors"] if not each["name"] and each["log_sd"] > 0.35):
        assert stats.norm.isf(other["failure"]["probability"]) == pytest.approx(indices[4, 2] * 0.4 / 0.6, abs=0.1)


def test_options_serve_any_model_and_may_all_fail():
    box = {"model": "direct_shear", "soil": "fill", "output": "shear_stress", "values": "characteristic"}
    box |= {"options": {"normal_stress": ["10 kPa", "30 kPa", "20 kPa"]}, "limit": "40 kPa"}
    run = calibrate.run(study({"p": box}, phi_direct_shear="45 deg"))
    found = run.summary["predictions"]["p"]
    assert found["chosen"] is None and found["rows"][0]["q50"] == pytest.approx(30)
    assert "design_fails" in [each["code"] for each in run.summary["warnings"]]


def test_a_load_takes_the_harmful_end_of_each_input():
    load = LAYER | {"output": "active_force_per_width", "values": "characteristic"}
    load |= {"unit_weight": lognormal("19 kN/m3", 1.1)}
    rows = calibrate.run(study({"p": load}, phi=normal("35 deg", "2 deg"))).summary["predictions"]["p"]["rows"]
    assert [each["q50"] for each in rows] == pytest.approx(active_loads(35 - 3.29) * 1.1**1.645, rel=0.005)


def test_published_statistics_are_a_factor_on_the_simplified_load():
    load = LAYER | {"output": "force_per_width", "model_error": "allen-bathurst-2001"}
    row = calibrate.run(study({"p": load}, phi_triaxial="44 deg")).summary["predictions"]["p"]["rows"][2]
    assert row["q50"] == pytest.approx(0.455 * active_loads(40)[2], rel=0.03)
    assert math.log(row["q95"] / row["q05"]) == pytest.approx(2 * 1.645 * 0.744, rel=0.03)


def test_a_passed_check_with_a_low_index_is_explained_first():
    strength = {"strength": "35 kN/m"}
    run = calibrate.run(study({"check": CHECK | strength, "rupture": RUPTURE | strength}))
    text = page_text(run)
    assert (
        text.index("below the usual target")
        < text.index("check, but its reliability index")
        < text.index("Not covered")
    )
    assert "active_limit_governs" not in text


def test_the_table_of_priors_has_those_of_a_prediction():
    load = LAYER | {"output": "force_per_width", "unit_weight": {"parameter": "weight"}}
    written = study({"p": load}) | {"parameters": {"weight": normal("19 kN/m3", "1.37 kN/m3")}}
    assert "sd 1.37" in page_text(calibrate.run(written))


@pytest.mark.parametrize(("stated", "side"), [({}, "below"), ({"fails": "above"}, "above")])
def test_a_resistance_fails_below_its_limit(stated, side):
    anchored = LAYER | {"height": "8 m", "length": "6 m", "delta": "30 deg", "output": "pullout_resistance"}
    (prediction,) = calibrate.load_study(study({"p": anchored | {"limit": "20 kN/m"} | stated})).predictions
    assert prediction.fails == side


def test_a_strain_limit_without_its_per_cent_sign_is_warned_of():
    loaded = calibrate.load_study(study({"p": LAYER | {"output": "strain", "limit": 2}}))
    assert "implausible_value" in [each.code for each in loaded.warnings]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (OPTIONS, "say what an option must meet"),
        (OPTIONS | {"target_index": 3, "values": "characteristic"}, "one or the other"),
        (OPTIONS | {"target_index": 3, "strength": "50 kN/m"}, "also given as an input"),
        ({"options": OPTIONS["options"] | {"length": ["5 m"]}, "target_index": 3}, "of one length"),
        ({"options": {"strenght": ["5 kN/m"]}, "target_index": 3}, "strength"),
        ({"strength": "50 kN/m", "values": "characteristic", "scatter": 0.1}, "deterministic"),
        (
            {"strength": "9 kN/m", "reinforcement_type": "steel_grid", "model_error": "allen-bathurst-2001"},
            "covers only",
        ),
    ],
)
def test_a_question_that_cannot_be_meant_is_refused(keys, message):
    with pytest.raises(calibrate.InputError, match=message):
        calibrate.load_study(study({"p": RUPTURE | keys}))


@pytest.mark.parametrize("kind", ["geogrid", "steel_strip", "steel_grid"])
def test_a_drafted_wall_runs_to_a_chosen_design(kind, tmp_path):
    draft = calibrate.init("wall", out=tmp_path / "wall.toml", values={"height": "5 m", "reinforcement_type": kind})
    run = calibrate.run(draft.path, ess=200)
    found = run.summary["predictions"]["code_check"]
    assert found["chosen"] and len(found["rows"]) == 10
    assert not {"input_unused", "parameter_unused", "implausible_value"} & {each.code for each in run.warnings}


def test_a_gauged_walls_rare_failure_is_estimated_whatever_the_seed():
    loaded, sample, _ = sampled(FIXTURES / "gauged-wall")
    draws = forecast_draws(loaded, sample, 0)
    for rng in map(np.random.default_rng, range(10)):
        found = assess(Forecast.of(loaded.predictions[0], draws, rng), loaded, rng)
        assert found.rows[found.governing_row].bound is None
