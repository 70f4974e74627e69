"""Equilibrium, friction, continuity and limits, on seeded random cases."""

import numpy as np
import pytest
from scipy.integrate import trapezoid

import reinforced_soil as rs
from reinforced_soil import Compression, Inclined, Pullout, UnitCell, Wall


def random_cases(count, seed, stiffness=(1e2, 1e5), length=(0.1, 3), ratio=(1, 8)):
    rng = np.random.default_rng(seed)
    spread = lambda low, high: np.exp(rng.uniform(np.log(low), np.log(high), (count, 1)))  # noqa: E731
    G_m, sigma_3 = spread(1e3, 3e4), spread(5, 100)
    return {
        "G_m": G_m, "E_f": G_m * spread(*stiffness), "nu_m": np.minimum(rng.uniform(0.05, 0.55, (count, 1)), 0.5),
        "nu_f": rng.uniform(0.1, 0.35, (count, 1)), "thickness": spread(2e-4, 3e-3), "soil_height": spread(0.2, 1),
        "length": spread(*length), "sigma_3": sigma_3, "sigma_1": sigma_3 * spread(*ratio), "delta": spread(3, 40),
    }  # fmt: skip


def unlocked(cases):
    keep = ~Pullout.attempt(["peak_stress"], cases).impossible.ravel()
    assert keep.mean() > 0.3
    return {name: value[keep] for name, value in cases.items()}


ALONG = np.linspace(0, 1, 4001)


def test_compression_is_in_equilibrium_and_within_friction():
    cases = random_cases(300, 1)
    x = cases["length"] * ALONG / 2
    sheet = Compression(**cases, x=x)
    assert 0.2 < (sheet.slip_length > 0).mean() < 0.8
    carried = trapezoid(2 * sheet.shear_traction, x)
    assert carried == pytest.approx(sheet.force_per_width[:, -1], rel=1e-3)
    assert (np.abs(sheet.shear_traction) <= sheet.mu * sheet.normal_traction * (1 + 1e-8)).all()


def test_compression_is_continuous_where_slip_begins():
    cases = random_cases(300, 2)
    del cases["delta"]
    bonded = Compression(**cases)
    above, below = (Compression(**cases, delta=bonded.critical_friction * factor) for factor in (1.0001, 0.9999))
    assert (above.slip_length == 0).all() and (below.slip_length > 0).all()
    assert below.stress == pytest.approx(bonded.stress, rel=1e-6)


def test_pickup_length_carries_95_per_cent():
    cases = random_cases(20, 3)
    del cases["delta"]
    long = Compression(**cases | {"length": np.inf})
    assert Compression(**cases | {"length": long.pickup_length}).stress == pytest.approx(0.95 * long.stress)


@pytest.mark.parametrize("variant", ["shear_lag", "load_transfer"])
@pytest.mark.parametrize("position", [0.05, 0.5, 0.95, 1, 1.5, 2])
def test_pullout_is_in_equilibrium_and_within_friction(variant, position):
    cases = unlocked(random_cases(200, 4)) | {"variant": variant, "path_position": np.asarray(position)}
    x = cases["length"] * ALONG
    sheet = Pullout(**cases, x=x)
    pull = sheet.applied_force_per_width[:, 0]
    assert sheet.force_per_width[:, 0] == pytest.approx(pull)
    assert (np.abs(sheet.stress[:, -1]) < 1e-7 * sheet.peak_stress[:, 0]).all()
    assert trapezoid(-2 * sheet.shear_traction, x) == pytest.approx(pull, rel=0.01)

    limit = sheet.mu * sheet.normal_traction * (1 + 1e-6)
    assert (-sheet.shear_traction <= limit).all()
    flagged = next(where for limit, where in Pullout.flags(cases).items() if limit.code == "reverse_slip").ravel()
    assert ((sheet.shear_traction <= limit).all(axis=1) | flagged).all()
    if variant == "shear_lag":
        consolidated = Compression(**{name: cases[name] for name in random_cases(1, 0)})
        assert (consolidated.slip_length.ravel() > 0)[flagged].all()


def test_pullout_peak_is_the_highest_point_of_the_path():
    cases = unlocked(random_cases(300, 5))
    sheet = Pullout(**cases, path_position=np.linspace(0, 2, 1001), x=0.4 * cases["length"])
    peak = sheet.peak_stress[:, :1]
    assert (sheet.applied_stress <= peak * (1 + 1e-9)).all()
    assert sheet.applied_stress[:, :501] == pytest.approx(peak * np.linspace(0, 1, 501), rel=1e-7, abs=1e-3)
    assert sheet.applied_stress[:, -1] == pytest.approx(sheet.residual_stress[:, 0])
    assert (np.diff(sheet.elongation[:, :501]) > 0).all()
    assert (np.diff(sheet.slip_length + sheet.free_slip_length) >= -1e-9).all()


def test_pullout_stress_has_no_jump_between_phases():
    """The stress changes steeply as the front passes, so zoom in on each largest step: a jump would not shrink."""
    cases = unlocked(random_cases(300, 5))
    start, width = np.zeros_like(cases["length"]), 2.0
    for _ in range(5):
        positions = np.minimum(start + width * np.linspace(0, 1, 201), 2)
        sheet = Pullout(**cases, path_position=positions, x=0.4 * cases["length"])
        steps = np.abs(np.diff(sheet.stress)) / sheet.peak_stress[:, :1]
        start, width = np.take_along_axis(positions, steps.argmax(axis=1)[:, None], axis=1), width / 200
    assert steps.max() < 1e-4


def test_load_transfer_peaks_at_limit_equilibrium():
    cases = random_cases(100, 6)
    limit = 2 * np.tan(np.radians(cases["delta"])) * cases["sigma_1"] * cases["length"]
    assert Pullout(**cases, variant="load_transfer").peak_force_per_width == pytest.approx(limit)


GEOTEXTILE = {"stiffness": 500, "thickness": 2e-3, "nu_f": 0.3, "nu_m": 0.3, "soil_height": 0.6, "length": 1}
GEOTEXTILE |= {"delta": 31, "sigma_1": 50, "sigma_3": 20}


def test_a_locked_interface_is_named_with_advice():
    with pytest.raises(rs.OutsideModel, match=r"locked_interface.*load_transfer"):
        rs.evaluate("pullout", "peak_stress", **GEOTEXTILE, G_m=6000)
    outcome = Pullout.attempt(["peak_stress"], GEOTEXTILE | {"G_m": np.array([1000, 6000])})
    assert {limit.code: list(where) for limit, where in outcome.refused.items()} == {"locked_interface": [False, True]}


def test_mobilised_friction_is_that_of_the_principal_stresses():
    case = GEOTEXTILE | {"stiffness": 1e9, "G_m": 1e3, "sigma_3": 50 * 0.3 / 0.7, "length": 3, "delta": 20}
    sheet = Pullout(**case, pull_fraction=0.3, x=0)
    lateral, normal, shear = sheet.soil_stress, sheet.normal_traction, sheet.shear_traction
    minor, major = np.linalg.eigvalsh([[lateral, shear], [shear, normal]])
    assert np.sin(np.radians(sheet.mobilised_friction)) == pytest.approx((major - minor) / (major + minor))
    assert lateral == pytest.approx(sheet.applied_force_per_width / 0.6 + case["sigma_3"], rel=0.01)


def tilted(cases, angle):
    shared = {name: cases[name] for name in ("G_m", "E_f", "nu_m", "nu_f", "thickness", "soil_height", "length")}
    return shared | {"soil_width": 1.5 * cases["length"], "angle": angle, "sigma_h": cases["sigma_3"]}


def test_a_level_inclined_sheet_is_the_compression_model():
    cases = random_cases(200, 7)
    del cases["delta"]
    x = cases["length"] * np.linspace(0, 1, 7)
    level = Inclined(**tilted(cases, 0), sigma_v=cases["sigma_1"], x=x)
    # Chapter 4 drops the factor 1 + f/m on sigma_3.
    aligned = Compression(
        **cases | {"sigma_3": cases["sigma_3"] / (1 + cases["thickness"] / cases["soil_height"])}, x=x
    )
    assert level.stress == pytest.approx(aligned.stress, rel=1e-8, abs=1e-6)
    assert level.shear_traction_above == pytest.approx(aligned.shear_traction, abs=1e-8)
    assert level.normal_traction_below == pytest.approx(aligned.normal_traction)


@pytest.mark.parametrize("angle", [-90, -70, -45, -10, 25, 45, 60, 90])
def test_inclined_equilibrium_and_symmetry(angle):
    cases = random_cases(30, 8, length=(0.1, 0.2))
    x = cases["length"] * ALONG
    sheet = Inclined(**tilted(cases, angle), sigma_v=cases["sigma_1"], tau=cases["sigma_3"], x=x)
    net = (sheet.shear_traction_above - sheet.shear_traction_below)[:, :2001]
    assert trapezoid(net, x[:, :2001]) == pytest.approx(sheet.force_per_width[:, 2000], rel=1e-5)
    assert sheet.shear_traction_above == pytest.approx(sheet.shear_traction_below[:, ::-1])


@pytest.mark.parametrize("angle", [5, 35, 50, 62, 75, 89])
def test_shear_layer_is_a_third_of_the_mean_chord(angle):
    sin, cos, u = np.sin(np.radians(angle)), np.cos(np.radians(angle)), np.linspace(-0.45, 0.45, 20001)
    reach = lambda u: np.minimum((0.5 - u * sin) / cos, (0.75 + u * cos) / sin)  # noqa: E731
    sheet = Inclined(soil_height=1, soil_width=1.5, length=0.9, angle=angle)
    assert sheet.shear_layer == pytest.approx(trapezoid(reach(u) + reach(-u), u) / 0.9 / 3)


def test_a_slack_or_limp_sheet_leaves_the_bare_soils_strength():
    cell = {"G_m": 4e3, "nu_m": 0.5, "phi": 30, "nu_f": 0, "thickness": 5e-4, "length": 0.1, "sigma_h": 70}
    cell |= {"soil_height": 0.102, "soil_width": 0.152}
    assert UnitCell(**cell, E_f=1e5, angle=[-90, 50, 60, 90]).peak_stress_ratio == pytest.approx(3)
    assert UnitCell(**cell | {"thickness": 1e-12}, E_f=1e5, angle=[0, 20]).peak_stress_ratio == pytest.approx(
        3, rel=1e-3
    )


def test_results_are_finite_over_the_whole_range():
    cases = random_cases(3000, 9, stiffness=(1, 1e7), length=(0.01, 1000))
    x = cases["length"] * [0, 0.01, 0.5, 1]
    sheet = Compression(**cases, x=x, width=0.1)
    assert all(np.isfinite(getattr(sheet, name)).all() for name in set(sheet.outputs) - {"onset_ratio"})
    fitting = cases | {"soil_height": cases["length"]}
    sheet = rs.ShearBox(**tilted(fitting, [-90, 0, 45, 70]), sigma_v=cases["sigma_1"], x=x, width=0.1)
    assert all(np.isfinite(getattr(sheet, name)).all() for name in sheet.outputs)
    for pullable, variant in ((unlocked(cases), "shear_lag"), (cases, "load_transfer")):
        x = pullable["length"] * [0, 0.01, 0.5, 1]
        sheet = Pullout(**pullable, x=x, width=0.1, path_position=[0.01, 0.7, 1, 1.8], variant=variant)
        assert all(np.isfinite(getattr(sheet, name)).all() for name in sheet.outputs)
        assert (sheet.peak_stress >= sheet.residual_stress * (1 - 1e-9)).all()
        assert sheet.applied_stress[:, 1] == pytest.approx(0.7 * sheet.peak_stress[:, 1], rel=1e-6)


WALL = {"G_m": 1e4, "nu_m": 0.3, "phi": 40, "nu_f": 0.2, "thickness": 1e-5, "spacing": 0.5, "unit_weight": 18}
WALL |= {"surcharge": 10, "depth": np.array([0, 3, 6, 9])}
VERTICAL, KA = 18 * WALL["depth"] + 10, np.tan(np.radians(25)) ** 2


def test_wall_loads_run_from_at_rest_to_active():
    assert Wall(**WALL, E_f=1e16).force_per_width == pytest.approx(0.3 / 0.7 * VERTICAL * 0.5)
    assert Wall(**WALL, E_f=1e16, facing_ratio=0.1).force_per_width == pytest.approx((3 / 7 - 0.1) * VERTICAL / 2, 1e-4)
    assert Wall(**WALL, E_f=1e5).force_per_width == pytest.approx(KA * VERTICAL * 0.5)
    strips = Wall(**WALL, reinforcement_type="steel_strip").aashto_force_per_width
    assert strips == pytest.approx(np.array([1.7, 1.45, 1.2, 1.2]) * KA * VERTICAL * 0.5)


SHEET = {"nu_m": 0.4, "E_f": 2e6, "nu_f": 0.2, "thickness": 1e-3, "soil_height": 0.5, "length": 0.4}


@pytest.mark.parametrize(
    ("model", "output", "inputs"),
    [
        ("plane_strain", "modulus", {"nu_m": 0.3, "sigma_3": 25}),
        ("compression", "stress", SHEET | {"sigma_1": 100, "sigma_3": 25}),
        ("pullout", "peak_stress", SHEET | {"sigma_1": 60, "sigma_3": 25, "delta": 20}),
        ("shear_box", "stress", SHEET | {"sigma_v": 60, "sigma_h": 25, "angle": 10, "soil_width": 1}),
        ("unit_cell", "peak_stress_ratio", SHEET | {"sigma_h": 25, "angle": 0, "soil_width": 1, "phi": 30, "E_f": 2e5}),
        ("triaxial", "axial_strain", {"nu_m": 0.3, "sigma_1": 90, "sigma_3": 25, "diameter": 0.1, "spacing": 0.1}),
        ("buckling", "buckling_force", SHEET | {"sigma_3": 25, "width": 0.05}),
        ("wall", "elastic_force_per_width", WALL | {"E_f": 1e8, "phi": 30, "depth": 65 / 18}),
    ],
)
def test_a_quarter_of_the_reference_stress_halves_the_modulus(model, output, inputs):
    growing = rs.evaluate(model, output, **inputs | {"G_m": 8000}, stress_exponent=0.5, reference_stress=100)[output]
    assert growing == pytest.approx(rs.evaluate(model, output, **inputs | {"G_m": 4000})[output])
    assert growing != pytest.approx(rs.evaluate(model, output, **inputs | {"G_m": 8000})[output])


@pytest.mark.parametrize(
    ("model", "output", "inputs", "message"),
    [
        ("plane_strain", "modulus", {"G_m": -1, "nu_m": 0.3}, "G_m must be finite and above 0"),
        ("plane_strain", "modulus", {"G_m": 1, "nu_m": [0.3, np.nan]}, "nu_m must be"),
        ("plane_strain", "modulus", {"G_m": 1}, "needs nu_m"),
        ("plane_strain", "modulos", {}, "did you mean 'modulus'"),
        ("compression", "stress", {"length": 1, "half_length": 1}, "give only one"),
        ("compression", "stress", SHEET | {"G_m": 1e3, "sigma_1": 3, "sigma_3": 1, "x": 0.5}, "x is greater"),
        ("inclined", "transfer_ratio", SHEET | {"G_m": 1e3, "angle": 0, "soil_width": 0.3}, "sticks out"),
        ("pullout", "stress", GEOTEXTILE | {"G_m": 1e3, "pull_stress": 1e6}, "above the peak"),
    ],
)
def test_impossible_input_is_named(model, output, inputs, message):
    with pytest.raises(rs.ModelInputError, match=message):
        rs.evaluate(model, output, **inputs)
