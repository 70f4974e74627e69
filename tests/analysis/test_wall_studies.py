"""Which tests correct which of a wall's outputs, and how a gap from the design code is explained. All is simulated."""

from functools import cache

import numpy as np
import pytest

import calibrate
from support import analysed, codes, lognormal

MATERIALS = {"soil": "fill", "reinforcement": "grid"}
LAYER = MATERIALS | {"model": "wall", "spacing": "0.6 m", "unit_weight": "20 kN/m3"}
DEEP = LAYER | {"depth": "5 m", "height": "6 m", "length": "4 m", "reinforcement_type": "geogrid"}
ACTIVE_LOAD, ANCHORED = 20 * 5 * 0.6 / 3, 4 - 1 / np.sqrt(3)
FRICTION = 2 * 100 * ANCHORED * np.tan(np.radians(25))

GAUGES = LAYER | {"depth": ["1 m", "3 m", "5 m"], "observed": {"strain": 0.3 * np.array([4, 12, 20]) / 600}}
GAUGES |= {"noise": {"strain": {"cov": 0.05}}, "scatter": 0.2, "calibration_error": "none"}
BOX = MATERIALS | {"model": "anchorage", "length": "1 m", "normal_stress": ["20 kPa", "40 kPa"], "scatter": 0.03}
BOX |= {"observed": {"peak_force_per_width": ["15 kN/m", "30 kN/m"]}, "noise": {"peak_force_per_width": {"cov": 0.02}}}


def study(tests, predictions, **more):
    return {
        "format": 1,
        "soils": {"fill": {"G_m": "13 MPa", "nu_m": 0.4, "phi": "30 deg"}},
        "reinforcements": {"grid": {"stiffness": "600 kN/m", "strength": lognormal("40 kN/m", 1.1)}},
        "interfaces": {"fill": {"grid": {"delta": "25 deg"}}},
        "tests": tests,
        "predictions": predictions,
    } | more


def asking(*outputs):
    return {name: DEEP | {"output": name} for name in outputs}


@cache
def gauged_run():
    outputs = asking("force_per_width", "face_displacement", "pullout_resistance", "rupture_resistance")
    return analysed(study({"gauges": GAUGES}, outputs, model_error="inferred"))


def messages(run, prediction, code="far_from_yardstick"):
    found = [each.message for each in run.warnings if (each.code, each.prediction) == (code, prediction)]
    return [each.replace("\u00a0", " ") for each in found]


def test_gauges_correct_the_load_and_the_face_alike():
    load, face = (gauged_run().predictions.loc[name] for name in ("force_per_width", "face_displacement"))
    assert load.q05 < 0.3 * ACTIVE_LOAD < load.q95 < 0.7 * ACTIVE_LOAD
    assert face.q50 == pytest.approx(load.q50 / 600 / np.sqrt(3), rel=0.03)


def test_gauges_leave_the_resistances_alone():
    run = gauged_run()
    rupture, pullout = run.predictions.loc["rupture_resistance"], run.predictions.loc["pullout_resistance"]
    assert [rupture.q05, rupture.q95] == pytest.approx(40 * 1.1 ** np.array([-1.645, 1.645]), rel=0.015)
    assert run.summary["predictions"]["rupture_resistance"]["includes"] == ["parameters"]
    assert not messages(run, "rupture_resistance", "no_model_error")
    assert pullout.q50 == pytest.approx(FRICTION, rel=0.01)
    assert run.summary["predictions"]["pullout_resistance"]["includes"] == ["parameters", "model error", "scatter"]


def test_a_pullout_resistance_has_the_error_and_scatter_of_the_pullout_tests():
    alone = MATERIALS | {"model": "anchorage", "length": f"{ANCHORED} m", "normal_stress": "100 kPa"}
    questions = asking("pullout_resistance") | {"alone": alone | {"output": "peak_force_per_width"}}
    run = analysed(study({"box": BOX, "gauges": GAUGES}, questions, model_error="inferred"))
    wall, anchorage = (run.summary["predictions"][name] for name in questions)
    for level in ("q05", "q50", "q95"):
        assert wall["rows"][0][level] == pytest.approx(anchorage["rows"][0][level], rel=0.03)
    assert wall["rows"][0]["q05"] < 0.8 * FRICTION < wall["rows"][0]["q50"] < FRICTION  # the box gave 0.8 of it
    assert wall["distance"]["tested"] and wall["distance"]["beyond"] == anchorage["distance"]["beyond"]


def test_the_errors_that_each_kind_has_by_default():
    questions = asking("pullout_resistance", "rupture_resistance", "anchored_length")
    questions["stated"] = questions["rupture_resistance"] | {"model_error": {"cov": 0.05}}
    for setting in ({}, {"model_error": {"bias": 0.5, "cov": 0.3}}):
        loaded = calibrate.load_study(study({}, questions, **setting))
        assert [each.model_error is not None for each in loaded.predictions] == [True, False, False, True]


def test_a_gap_that_gauges_make_is_laid_to_them():
    (message,) = messages(gauged_run(), "force_per_width")
    assert "times the AASHTO Simplified load of 20 kN/m" in message and "The model alone gives 20 kN/m" in message
    assert "soft relative to the fill" not in message


def test_a_gap_that_the_model_makes_has_the_models_reason():
    """A rigid layer carries K_0 = 2/3 where the code has Ka = 1/3, and 2.5 Ka at the top for steel grids."""
    load = DEEP | {"output": "force_per_width"}
    questions = {
        "rigid": load | {"stiffness": "9000000 kN/m"},
        "near": load,
        "top": load | {"reinforcement_type": "steel_grid", "depth": ["0 m", "1 m", "3 m", "6 m"]},
        "rough": DEEP | {"output": "pullout_resistance", "delta": "30 deg"},
        "no_class": LAYER | {"depth": "5 m", "stiffness": "9000000 kN/m", "output": "force_per_width"},
    }
    run = analysed(study({}, questions, model_error="none"))
    (rigid,), (top,), (rough,) = (messages(run, name) for name in ("rigid", "top", "rough"))
    assert "which is 2 times the AASHTO Simplified load of 20 kN/m" in rigid and "at-rest" in rigid
    assert "4 kN/m at depth = 1 m, which is 0.44 times" in top and "2 of 4 rows" in top
    assert "soft relative to the fill" in top
    assert "1.9 times the FHWA default" in rough and "model alone" not in rigid + top + rough
    assert not messages(run, "near") and not messages(run, "no_class")
    assert "strips_as_sheet" in codes(run)


def test_a_limit_that_is_far_from_the_codes_is_explained_too():
    check = DEEP | {"output": "force_per_width", "delta": "30 deg", "limit": {"output": "pullout_resistance"}}
    run = analysed(study({}, {"check": check, "rupture": check | {"limit": {"output": "rupture_resistance"}}}))
    (message,) = messages(run, "check")
    assert "1.9 times the FHWA default pullout resistance" in message and "no_model_error" not in codes(run)


def test_the_gauged_wall_is_the_predicted_one_and_has_no_scatter_beside_its_own_error():
    gauges = {key: value for key, value in GAUGES.items() if key not in ("noise", "scatter")}

    def scatters(test, **more):
        loaded = calibrate.load_study(study({"gauges": test}, asking("force_per_width"), **more))
        return [each.scatter is not None for each in loaded.cases]

    assert scatters(gauges) == [False, False]
    assert scatters(gauges, origin="simulated", truth={"gauges.scatter": 0.05}) == [False, False]
    assert scatters(gauges | {"scatter": "inferred"}) == [True, True]
    assert scatters(gauges, model_error="none") == [True, True]
