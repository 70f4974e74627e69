"""Sketches show what was stated and no more, and cannot harm the page."""

from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pytest

import reinforced_soil as rs
from calibrate.report.sketches.cases import drawing, drawings
from calibrate.study.priors import Normal, Uniform
from calibrate.study.types import Case, Draws, Parameter
from reinforced_soil.core.sketch import Line, Region, Sketch, Text
from reinforced_soil.core.stated import Stated
from support import Line as NoSketch

BUILT_IN = [model for model in rs.models().values() if model.__module__.startswith("reinforced_soil")]
NO_DRAWS = Draws({}, 1)
WALL = {"depth": [1, 3, 5], "spacing": 0.5, "height": 6, "length": 4.2, "phi": 30}


def case_of(model, name="case", **written):
    inputs = {
        key: each if isinstance(each, str | Parameter) else np.asarray(each, float) for key, each in written.items()
    }
    size = max((len(each) for each in written.values() if isinstance(each, list)), default=1)
    return Case(name=name, model=model, inputs=inputs, size=size)


def texts(drawn):
    return ["".join(each.itertext()).replace("\u00a0", " ") for each in ElementTree.fromstring(drawn.svg).iter("text")]


def sketching(sketch):
    return case_of(type("Sketched", (NoSketch,), {"sketch": staticmethod(sketch)}))


@pytest.mark.parametrize("model", BUILT_IN, ids=lambda model: model.name)
def test_every_built_in_model_has_a_sketch_that_fits_a_telephone(model):
    typical = {name: each for name, each in model.typical_test.inputs.items() if not isinstance(each, tuple)}
    drawn = drawing(case_of(model, **typical), NO_DRAWS, None)
    assert drawn.svg, drawn.caption
    svg = ElementTree.fromstring(drawn.svg)
    assert float(svg.get("viewBox").split()[2]) <= 345
    assert svg.get("aria-label").startswith(drawn.caption)


@pytest.mark.parametrize("model", BUILT_IN, ids=lambda model: model.name)
def test_an_input_that_was_not_given_is_not_shown(model):
    drawn = drawing(case_of(model), NO_DRAWS, None)
    if drawn:
        assert drawn.svg, drawn.caption
        assert not drawn.notes
        assert [each for each in texts(drawn) if "=" in each and each != "ε2 = 0"] == []


def test_a_varying_input_shows_its_range_and_an_uncertain_one_its_median():
    sampled, field = (
        Parameter("m", Normal(9, 1), None),
        Parameter("s", Uniform(low=20, high=40), None),
    )
    case = case_of(rs.Compression, length=np.inf, soil_height=sampled, sigma_3=field, sigma_1=[50, 250, 100])
    drawn = drawing(case, Draws({"m": np.array([0.4, 0.5, 0.9])}, 3), None)
    assert set(texts(drawn)) == {"L = ∞", "m ≈ 0.5 m*", "σ3 ≈ 30 kPa*", "σ1 = 50 to 250 kPa"}
    assert "Uncertain" in drawn.key
    assert "Not to scale" in drawn.key


@pytest.mark.parametrize(("kind", "at_the_top"), [("geogrid", 6 * np.tan(np.radians(30))), ("steel_grid", 0.3 * 6)])
def test_the_wall_is_to_scale_with_the_active_zone_of_its_reinforcement(kind, at_the_top):
    case = case_of(rs.Wall, **WALL, reinforcement_type=kind)
    sketch = rs.Wall.sketch(Stated(rs.Wall, case.inputs, case.size))
    (zone,) = (each for each in sketch.shapes if isinstance(each, Region) and each.kind == "zone")
    width, height = np.max(zone.corners, axis=0)
    layers = [each.points[1] for each in sketch.shapes if isinstance(each, Line) and each.kind == "sheet"]
    assert sketch.to_scale
    assert 6 * width / height == pytest.approx(at_the_top)
    assert 6 * np.array(layers) / height == pytest.approx(np.array([(4.2, 1), (4.2, 3), (4.2, 5)]))


def test_of_rows_at_one_layer_the_worst_is_labelled():
    chances = [(0.159, 1.0, None), (0.5, 0.0, None), (1e-9, 6.0, "too rare")]
    rows = [SimpleNamespace(p_fail=p, reliability_index=index, p_fail_bound=bound) for p, index, bound in chances]
    answers = SimpleNamespace(rows=rows, headline=rows[1])
    drawn = drawing(case_of(rs.Wall, **WALL | {"depth": [1, 1, 5]}), NO_DRAWS, answers)
    assert [each for each in texts(drawn) if each.startswith("β")] == ["β = 0.0", "β above 6.0"]
    assert "Where rows crowd" in drawn.key


def test_identical_sketches_are_shown_once_and_a_model_may_have_none():
    cases = [case_of(rs.InterfaceShear, name, normal_stress=stress) for name, stress in (("a", 9), ("b", 5), ("c", 9))]
    result = SimpleNamespace(sample=SimpleNamespace(draws=NO_DRAWS))
    assert list(drawings([*cases, case_of(NoSketch)], result).values()) == [["a", "c"], ["b"]]


def test_text_is_escaped():
    words = '<b a="1">&</b>'
    drawn = drawing(sketching(lambda case: Sketch(words, [Text((0, 0), words)])), NO_DRAWS, None)
    assert texts(drawn) == [words]
    assert ElementTree.fromstring(drawn.svg).get("aria-label") == words


@pytest.mark.parametrize(
    ("sketch", "reason"),
    [
        (lambda case: 1 / 0, "ZeroDivisionError"),
        (lambda case: Sketch("", [Line([(0, 0), (np.nan, 1)])]), "is not finite"),
        (lambda case: Sketch("", ["a line"]), "str is not a shape"),
    ],
)
def test_a_failing_sketch_leaves_its_reason(sketch, reason):
    drawn = drawing(sketching(sketch), NO_DRAWS, None)
    assert not drawn.svg
    assert reason in drawn.caption
