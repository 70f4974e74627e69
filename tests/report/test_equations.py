"""The equations in a report give the model's own numbers, and are only those that the study uses."""

import math
import re
import shutil
import warnings
from contextlib import suppress

import numpy as np
import pytest

import calibrate
import reinforced_soil as rs
from calibrate.report.equations.cases import equations_of
from calibrate.report.equations.notation import glossary, left_side, typeset
from calibrate.study.types import Case, Draws
from printed import NotArithmetic, value_of
from reinforced_soil.core.equations import Equation
from reinforced_soil.element_tests.triaxial import bonded
from support import FIXTURES, box_study, box_test, bundled_run, member_study, page_text

SOIL = {"G_m": 6000, "nu_m": 0.35, "phi": 40}
GROWING = {"stress_exponent": 0.5, "reference_stress": 80}
HARDENING = {"behaviour": "hardening", "G_0": 20_000, "nu_0": 0.25, "phi_cv": 29, "stress_exponent": 0.6}
SHEET = {"E_f": 2e6, "nu_f": 0.2, "thickness": 0.001, "width": 0.15}
GRID = {"stiffness": 900, "limiting_load": 150, "creep_exponent": 0.05, "time": 1000, "width": 0.5}
INTERFACE = {"delta": 30, "adhesion": 2, "friction_exponent": 0.1}
SOFTENING = {"peak_slip": 0.004, "residual_ratio": 0.6, "softening_slip": 0.02}
CELL = SOIL | SHEET | {"length": 0.9, "soil_height": 0.57, "sigma_1": 150, "sigma_3": 30}
TILTED = SOIL | SHEET | {"length": 0.1, "soil_height": 0.15, "soil_width": 0.25, "angle": 20, "sigma_h": 30}
CURVE = {"sigma_3": 60, "axial_strain": 0.01}
LAYER = {"depth": 3, "spacing": 0.6, "unit_weight": 19, "height": 7, "length": 5, "surcharge": 12, "strength": 90}
WALL = SOIL | LAYER | INTERFACE | {"facing_ratio": 0.05, "compaction_stress": 80}
STRIP = WALL | SHEET | {"E_f": 2e8, "horizontal_spacing": 0.75, "uniformity_coefficient": 4}
MAT = STRIP | {"transverse_diameter": 0.01, "transverse_spacing": 0.3, "reinforcement_type": "steel_grid"}
OF_WALL = (
    "force_per_width strain face_displacement active_length anchored_length rupture_resistance pullout_resistance "
    "pullout_factor scale_factor active_force_per_width aashto_force_per_width fhwa_pullout_resistance"
)
CHECKED = {
    "retained_phi": 30,
    "foundation_phi": 33,
    "connection_strength": 40,
    "design_life": 657_450,
    "rf_damage": 1.2,
}
CHECKED |= {"zinc_thickness": 86e-6, "bar_diameter": 0.01}
OF_CHECK = "rupture_cdr pullout_cdr connection_cdr sliding_cdr eccentricity_cdr length_cdr spacing_cdr"
OF_CURVE = "deviator_stress stress_ratio volumetric_strain peak_deviator_stress"
OF_SHEET = "stress force force_per_width strain"
STRUT = SOIL | SHEET | {"E_f": 2e8, "thickness": 0.005, "length": 1, "soil_height": 0.1}
DISCS = SOIL | GROWING | {"diameter": 0.1, "spacing": 0.05, "sigma_1": 150, "sigma_3": 30, "restraint": 0.8}

# The model, its inputs, and the outputs that the printed lines must give.
CASES = [
    (rs.PlaneStrain, CELL | GROWING, "modulus strain_ratio axial_strain lateral_strain peak_stress_ratio"),
    (rs.PlaneStrain, {"phi_triaxial": 38}, "peak_stress_ratio"),
    (rs.DirectShear, {"phi_triaxial": 38, "cohesion": 5, "phi_reduction": 3, "normal_stress": 40}, "shear_stress"),
    (rs.TriaxialStrength, {"phi_direct_shear": 38, "cohesion": 5, "sigma_3": 40}, "peak_deviator_stress"),
    (rs.DrainedTriaxial, HARDENING | CURVE | {"phi_triaxial": 38, "cohesion": 5, "phi_reduction": 3}, OF_CURVE),
    (rs.Tension, GRID | {"pull_strain": 0.03}, "force_per_width force secant_stiffness"),
    (rs.Tension, SHEET | {"pull_strain": 0.01}, "force_per_width secant_stiffness"),
    (rs.InterfaceShear, INTERFACE | {"normal_stress": 40, "phi": 38}, "shear_stress interaction_coefficient"),
    *[
        (rs.InterfaceShear, INTERFACE | SOFTENING | {"normal_stress": 40, "slip": slip}, "shear_stress")
        for slip in (0.001, 0.01)
    ],
    (rs.DrainedTriaxial, HARDENING | CURVE | {"phi": 42}, f"{OF_CURVE} G_secant nu_secant"),
    (rs.DrainedPlaneStrain, HARDENING | CURVE | {"phi_triaxial": 38}, f"{OF_CURVE} G_secant nu_secant"),
    (rs.DrainedTriaxial, SOIL | CURVE, OF_CURVE),
    (rs.Compression, CELL | {"x": 0.2}, f"{OF_SHEET} critical_friction pickup_length soil_stress_ratio"),
    *[(rs.Compression, CELL | {"delta": 4, "x": x}, OF_SHEET) for x in (0.01, 0.4)],
    (rs.Pullout, CELL | {"delta": 20}, "sliding_stress"),
    (rs.Inclined, TILTED | {"sigma_v": 150, "tau": 10, "x": 0.03}, f"{OF_SHEET} transfer_ratio"),
    (rs.ShearBox, TILTED | {"sigma_v": 30, "tau": 20, "angle": 55}, "extra_shear_ratio"),
    *[(rs.Buckling, STRUT | {"variant": each}, "buckling_force") for each in rs.Buckling.choices["variant"].options],
    (rs.Triaxial, DISCS, "influence_factor axial_strain modulus_ratio extra_confinement"),
    (rs.Triaxial, DISCS | {"loading": "deviator", "stiffening": "confinement"}, "axial_strain modulus_ratio"),
    (
        rs.Anchorage,
        GRID | INTERFACE | {"length": 1, "normal_stress": 40, "phi": 38},
        "peak_force_per_width peak_force interaction_coefficient pullout_factor scale_factor",
    ),
    (rs.Wall, WALL | GRID | GROWING | {"reinforcement_type": "geogrid"}, OF_WALL),
    (rs.Wall, STRIP | {"reinforcement_type": "steel_strip"}, f"{OF_WALL} force_per_strip"),
    (rs.Wall, MAT | {"depth": 6.5}, OF_WALL),
    (rs.Wall, WALL | GRID | CHECKED | {"reinforcement_type": "geogrid", "phi_triaxial": 37}, OF_CHECK),
    (rs.Wall, MAT | CHECKED, OF_CHECK),
    (rs.Wall, LAYER | CHECKED | {"reinforcement_type": "geotextile"}, OF_CHECK),
    (rs.Wall, STRIP | CHECKED | {"reinforcement_type": "steel_strip", "thickness": 0.004}, OF_CHECK),
]


def listed(model, written, outputs):
    taken = {name: each for name, each in written.items() if name in model.inputs or name in model.choices}
    inputs = {name: each if isinstance(each, str) else np.asarray(each, float) for name, each in taken.items()}
    return equations_of(Case(name="case", model=model, inputs=inputs, size=1), outputs, Draws({}, 1)), inputs


def worked_out(model, written, outputs, **known):
    """Each symbol's value, and the lines that held as checks: those whose left side had a value already."""
    equations, inputs = listed(model, written, outputs)
    values, checked = {"π": math.pi, **known}, []
    for symbol, name in glossary(model, equations, []).items():
        with suppress(rs.MissingInput):
            values[symbol] = float(model.inspect(name, inputs))
    for line in (line for each in equations for line in each.lines):
        formula, _, condition = line.partition(" if ")
        with suppress(NotArithmetic):
            if condition and not value_of(condition, values):
                continue
            left, right = left_side(formula), value_of(formula.partition(" = ")[2], values)
            if left in values or " " in left:
                assert value_of(left, values) == pytest.approx(right, rel=1e-6), line
                checked.append(left)
            values.setdefault(left, right)
    return values, checked


@pytest.mark.parametrize(("model", "written", "outputs"), CASES, ids=[each[0].name for each in CASES])
def test_the_printed_equations_give_the_models_numbers(model, written, outputs):
    _, inputs = listed(model, written, outputs.split())
    # What the page defines in words.
    known = {}
    if model is rs.Triaxial:
        known = {"χ": float(bonded.chi(written["nu_m"], written["spacing"] / written["diameter"]))}
    if hasattr(model, "shear_layer"):
        known = {"ȳ": float(model.inspect("shear_layer", inputs))}
    values, _ = worked_out(model, written, outputs.split(), **known)
    for name in outputs.split():
        assert values[model.outputs[name].symbol] == pytest.approx(getattr(model(**inputs), name), rel=1e-6), name


def test_the_unit_cells_peak_meets_its_printed_criterion():
    written = TILTED | {"E_f": 1e5}
    cell = rs.UnitCell(**written)
    known = {"σ_v": 30 * float(cell.peak_stress_ratio), "ȳ": float(cell.shear_layer)}
    assert "(X − Y)² + 4 Z²" in worked_out(rs.UnitCell, written, ["peak_stress_ratio"], **known)[1]


@pytest.mark.parametrize("place", [0.001, 0.5, 0.9999])
def test_a_pulled_sheet_meets_its_printed_conditions(place):
    written = CELL | {"E_f": 2e8, "delta": 20, "pull_fraction": 0.999, "x": 0.9 * place}
    sheet = rs.Pullout(**written)
    assert sheet.slip_length > 0 and sheet.free_slip_length > 0
    unit, state = float(sheet.s / sheet.k), sheet._state
    known = {"A": unit * float(state.A), "B": unit * float(state.B), "ℓ": float(state.z / sheet.k), "L": 0.9}
    values, checked = worked_out(rs.Pullout, written, ["stress"], **known)
    assert len(checked) == 5 and values["σ_f"] == pytest.approx(sheet.stress, rel=1e-6)


@pytest.mark.parametrize("model", [each for each in rs.models().values() if each.__module__.startswith("reinforced")])
def test_every_output_of_a_built_in_model_has_equations_with_sources(model):
    ground = {"layers.1.G_m": 9e3, "layers.1.nu_m": 0.3, "layers.1.thickness": 0.5, "fabrics.1.stiffness": 900}
    ground |= {"layers.2.G_m": 3e3, "layers.2.nu_m": 0.4, "footing_radius": 0.3, "pressure": 100, "depth": 0.4}
    written = TILTED | DISCS | CURVE | MAT | CHECKED | {"sigma_v": 150, "normal_stress": 40, "clamp_displacement": 0.01}
    written |= {"pull_stress": 100, "length": 0.1, "spacing": 0.15}
    del written["soil_height" if model is rs.Wall else "height"]
    for name in model.outputs:
        if model is rs.Foundation:
            inputs = {key: np.asarray(each) for key, each in ground.items()}
            equations = equations_of(Case(name="case", model=model, inputs=inputs, size=1), [name], Draws({}, 1))
        else:
            equations, _ = listed(model, written, [name])
        assert equations and all(each.lines and each.source for each in equations), name


def equations_section(run):
    return re.search(r"Only what this study uses.*?Assumptions", page_text(run))[0]


def test_a_report_has_only_the_laws_and_errors_that_its_study_uses():
    plain = equations_section(calibrate.run(box_study({"box": box_test([50, 100], [29, 58], 0.05)}), ess=100))
    assert "Coulomb friction" in plain and "Bayes" in plain
    assert not re.search("adhesion|slip|Shear lag|Model error|Student|reliability", plain)
    rich = equations_section(bundled_run("apsr"))
    for words in ("Abramento (1993), eq. 2.13", "Simplified load", "Model error", "reliability index", "Thesis, MIT"):
        assert words in rich
    assert "facing holds (0 unless stated)" in rich
    assert rich.count("The ratios of shear lag") == 1 and "hardening" not in rich


def test_the_references_list_the_works_that_a_hardening_soil_cites():
    references = equations_section(bundled_run("sand")).partition("References")[2]
    assert "Duncan and C.-Y. Chang (1970)" in references and "Rowe (1962)" in references


def test_an_older_run_is_not_given_todays_model_error(tmp_path):
    shutil.copytree(FIXTURES / "format-1" / "model-error", tmp_path / "old")
    calibrate.make_report(tmp_path / "old", tmp_path / "again")
    with warnings.catch_warnings(action="ignore"):
        section = equations_section(calibrate.make_report(tmp_path / "again"))
    assert "Coulomb friction" in section and "another release" in section and "Gaussian process" not in section


def test_a_users_model_may_have_no_equations_and_inherits_none():
    class Changed(rs.InterfaceShear):
        pass

    assert listed(Changed, INTERFACE | {"normal_stress": 40}, ["shear_stress"])[0] == []
    assert "It gives no equations." in equations_section(calibrate.run(member_study(demand=4)))


@pytest.mark.parametrize(
    ("equations", "shown"),
    [
        (lambda case: [Equation("Mine", ["P = <b> W"], "My book")], "P = &lt;b&gt; W"),
        (lambda case: 1 / 0, "could not be listed: ZeroDivisionError"),
    ],
)
def test_a_users_equations_cannot_harm_the_page(monkeypatch, equations, shown):
    study = member_study(demand=4)
    model = calibrate.check(study).predictions[0].model
    monkeypatch.setattr(model, "equations", staticmethod(equations))
    assert shown in calibrate.run(study).files["report.html"].decode()


def test_subscripts_and_powers_are_set_and_names_are_left():
    assert typeset("ν_f² t^(−c) of plain_height") == "ν<sub>f</sub>² t<sup>−c</sup> of plain_height"
