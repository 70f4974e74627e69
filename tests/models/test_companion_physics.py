"""Classical limits of the triaxial, foundation and buckling models, and their broadcasting."""

import numpy as np
import pytest

import reinforced_soil as rs
from reinforced_soil import Buckling, Foundation, Triaxial
from reinforced_soil.triaxial import bonded, ritz

CELL = {"G_m": 8000, "nu_m": 0.3, "diameter": 0.1, "sigma_1": 100, "sigma_3": 0}
OEDOMETER = 0.7 / (1.3 * 0.4)


def test_close_discs_make_an_oedometer():
    assert Triaxial(**CELL, spacing=1e-5, variant="balla").modulus_ratio == pytest.approx(OEDOMETER, rel=2e-3)
    assert 0.97 * OEDOMETER < Triaxial(**CELL, spacing=0.005).modulus_ratio < OEDOMETER
    assert Triaxial(**CELL, spacing=0.02, variant="published").modulus_ratio > OEDOMETER


def test_discs_do_nothing_at_rest():
    assert Triaxial(**CELL | {"sigma_3": 100 * 0.3 / 0.7}, spacing=0.05).modulus_ratio == pytest.approx(1)


def test_the_bonded_fit_follows_the_ritz_solution():
    rng = np.random.default_rng(0)
    nu, h = [*rng.uniform(0.02, 0.499, 8), 0.499, 0.49], [*np.exp(rng.uniform(*np.log(bonded.H_RANGE), 8)), 0.05, 4]
    exact = [ritz.ritz_chi(*point) for point in zip(nu, h, strict=True)]
    assert bonded.chi(np.array(nu), np.array(h)) == pytest.approx(exact, rel=1e-3)


def test_ballas_fields_meet_the_end_conditions():
    cell = CELL | {"spacing": 0.08, "variant": "balla", "sigma_3": 10}
    end = Triaxial(**cell, height=0.04, radius=np.linspace(0, 0.05, 6))
    assert end.axial_displacement == pytest.approx(0.04 * end.axial_strain, rel=1e-4)
    smooth = Triaxial(**cell, restraint=0).radial_displacement
    assert smooth == pytest.approx(0.05 * (0.3 * 100 - 0.7 * 10) / (2 * 8000 * 1.3))
    assert abs(end.radial_displacement[-1]) < 5e-3 * smooth


def test_extra_confinement_stiffens_by_eq_12():
    cell = CELL | {"spacing": 0.05, "sigma_3": 20, "stress_exponent": 0.5, "reference_stress": 20}
    plain, stiffened = Triaxial(**cell), Triaxial(**cell, stiffening="confinement")
    assert stiffened.modulus_ratio / plain.modulus_ratio == pytest.approx(np.sqrt(1 + plain.extra_confinement / 20))


def ground(*layers):
    names = ("G_m", "nu_m", "thickness")
    return {f"layers.{n}.{k}": v for n, layer in enumerate(layers, 1) for k, v in zip(names, layer, strict=False)}


FOOTING = {"footing_radius": 1, "pressure": 20}
UNIFORM_SOIL = ground((5e3, 0.3, 0.4), (5e3, 0.3, 0.7), (5e3, 0.3))


@pytest.mark.parametrize("soil", [UNIFORM_SOIL, ground((5e3, 0.3))])
def test_boussinesq(soil):
    for loading, factor in {"uniform": 1, "punch": np.pi / 4, "rigid": np.pi / 4}.items():
        assert Foundation(**soil, **FOOTING, loading=loading).settlement == pytest.approx(factor * 20 * 0.7 / 5e3)
    z = np.array([0.2, 0.8, 3])
    axis, cosine = Foundation(**soil, **FOOTING, loading="uniform", depth=z), z / np.hypot(z, 1)
    assert axis.vertical_stress == pytest.approx(20 * (1 - cosine**3))
    assert axis.radial_stress == pytest.approx(10 * (1.6 - 2.6 * cosine + cosine**3), abs=1e-6)
    far = Foundation(**soil, footing_radius=0.02, pressure=1 / (np.pi * 0.02**2), depth=2, radius=1.5)
    assert (far.vertical_stress, far.shear_stress) == pytest.approx(np.array([8, 6]) * 1.5 / np.pi / 2.5**5, rel=1e-3)


def test_burmister():
    footing = Foundation(**ground((1e4, 0.5, 1), (1e3, 0.5)), **FOOTING, loading="uniform")
    assert footing.settlement == pytest.approx(0.486473 * 1.5 * 20 / 3e3, rel=1e-5)


def fabric(number, below_layer, E_f=3.6e6):
    values = {"E_f": E_f, "nu_f": 0.2, "thickness": 0.002, "below_layer": below_layer}
    return {f"fabrics.{number}.{name}": value for name, value in values.items()}


def test_the_stiff_fabric_turns_compressive_and_is_flagged():
    """Barvashov and Fedorovsky's example: beyond 1.25 m, down to -1.09 kN/m."""
    radius = np.linspace(0, 4, 161)
    inputs = ground((5e3, 0.3, 0.5), (1e3, 0.4)) | fabric(1, 1) | FOOTING | {"loading": "punch", "radius": radius}
    force = Foundation(**inputs).force_per_width
    assert (radius[force < 0][0], force.min()) == pytest.approx((1.25, -1.09), abs=0.03)
    (flagged,) = Foundation.flags(inputs).values()
    assert flagged[force < 0].all() and not flagged[0]


def test_an_interface_within_one_soil_changes_nothing():
    whole = Foundation(**ground((5e3, 0.3, 0.5), (1e3, 0.4)), **fabric(1, 1), **FOOTING, radius=0.5)
    layers = ground((5e3, 0.3, 0.2), (5e3, 0.3, 0.3), (1e3, 0.4, 1), (1e3, 0.4))
    split = Foundation(**layers, **fabric(1, 3, 1e-6), **fabric(2, 2), **FOOTING, radius=0.5, fabric=2)
    assert (split.settlement, split.force_per_width) == pytest.approx((whole.settlement, whole.force_per_width))


STRIP = {"E_f": 207e6, "width": 0.075, "thickness": 0.005, "nu_m": 0.3}
EI = 207e6 * 0.075 * 0.005**3 / 12


@pytest.mark.parametrize("variant", Buckling.choices["variant"].options)
def test_euler(variant):
    strip = Buckling(**STRIP, G_m=1e-9, length=2, soil_height=0.5, variant=variant)
    assert (strip.buckling_force, strip.mode) == pytest.approx((np.pi**2 * EI / 4, 1))


def test_a_long_strip_at_wide_spacing_reaches_the_envelope():
    strip = Buckling(**STRIP, G_m=6e3, length=200, soil_height=500, variant="antiphase")
    assert strip.buckling_force == pytest.approx(3 * EI ** (1 / 3) * (0.075 * 6e3 * 2.8 / 1.8) ** (2 / 3), rel=1e-5)


@pytest.mark.parametrize(
    ("model", "output", "inputs", "drawn", "row"),
    [
        ("triaxial", "axial_strain", CELL, "nu_m", "spacing"),
        ("buckling", "buckling_force", STRIP | {"G_m": 6e3, "length": 1}, "nu_m", "soil_height"),
        ("foundation", "settlement", UNIFORM_SOIL | fabric(1, 2) | FOOTING, "layers.2.nu_m", "footing_radius"),
        ("foundation", "strain", UNIFORM_SOIL | fabric(1, 2) | FOOTING, "layers.1.thickness", "radius"),
    ],
)
def test_draws_broadcast_against_rows(model, output, inputs, drawn, row):
    draws, rows = np.array([[0.2], [0.4]]), np.array([0.05, 0.1, 0.3])
    together = rs.evaluate(model, output, **inputs | {drawn: draws, row: rows})[output]
    alone = [[rs.evaluate(model, output, **inputs | {drawn: d, row: r})[output] for r in rows] for d in draws[:, 0]]
    assert together == pytest.approx(np.array(alone), rel=1e-7)
