"""A wall's loads and resistances, against classical limits, other models, separate solutions and FHWA's example."""

import numpy as np
import pytest
from scipy import optimize

from models.cases import HARDENING, LAYER, WALL
from reinforced_soil import Anchorage, Compression, ModelInputError, Tension, Wall

VERTICAL, KA = 18 * WALL["depth"] + 10, np.tan(np.radians(25)) ** 2
ELASTIC = {"G_m": 5e3, "nu_m": 0.35, "phi": 45}
EITHER_SOIL = pytest.mark.parametrize("soil", [ELASTIC, HARDENING], ids=["elastic", "hardening"])
GRID = {"height": 6, "length": 4.2, "unit_weight": 20, "phi": 30, "reinforcement_type": "geogrid"}
SOFTENING = {"stiffness": 900, "peak_slip": 0.004, "residual_ratio": 0.6, "softening_slip": 0.02}
TAN_40 = 0.8390996  # the code caps the angle at 40 degrees
FOOT, INCH, POUND = 0.3048, 0.0254, 4.448222e-3


def test_wall_loads_run_from_at_rest_to_active():
    assert Wall(**WALL, E_f=1e16).force_per_width == pytest.approx(0.3 / 0.7 * VERTICAL * 0.5)
    assert Wall(**WALL, E_f=1e16, facing_ratio=0.1).force_per_width == pytest.approx((3 / 7 - 0.1) * VERTICAL / 2, 1e-4)
    assert Wall(**WALL, E_f=1e5).force_per_width == pytest.approx(KA * VERTICAL * 0.5)
    strips = Wall(**WALL, reinforcement_type="steel_strip").aashto_force_per_width
    assert strips == pytest.approx(np.array([1.7, 1.45, 1.2, 1.2]) * KA * VERTICAL * 0.5)


def test_fhwa_example_e4():
    """The bars are inferred from F*: the last row has t / S_t = 0.0208, and the others 3, 3 and 1.5 times that."""
    F = np.array([1.188, 0.955, 0.360, 0.208])
    example = {"height": 25.64 * FOOT, "length": 18 * FOOT, "unit_weight": 125 * POUND / FOOT**3}
    example |= {"depth": np.array([1.87, 9.37, 16.87, 24.37]) * FOOT, "reinforcement_type": "steel_grid"}
    example |= {"width": 1.5 * FOOT, "horizontal_spacing": 5 * FOOT, "surcharge": 12, "compaction_stress": 50}
    bars = {"transverse_diameter": 0.374 * INCH, "transverse_spacing": np.array([6, 6, 12, 18]) * INCH}
    wall = Wall(**example, **bars, delta=np.degrees(np.arctan(F)))
    resistance = np.array([1718, 6919, 5803, 6554]) * POUND / FOOT
    assert wall.anchored_length / FOOT == pytest.approx([10.31, 10.31, 12.74, 17.24], rel=0.01)
    assert wall.fhwa_pullout_factor == pytest.approx(F, rel=0.01)
    assert wall.fhwa_pullout_resistance == pytest.approx(resistance, rel=0.01)
    assert wall.pullout_resistance == pytest.approx(resistance, rel=0.01)


@pytest.mark.parametrize(
    ("kind", "C_u", "F", "alpha"),
    [
        ("steel_strip", 10**0.4, [1.6, (1.6 + TAN_40) / 2, TAN_40], 1),
        ("steel_strip", 100, [2, (2 + TAN_40) / 2, TAN_40], 1),
        ("geogrid", 4, [0.67 * TAN_40] * 3, 0.8),
        ("geotextile", 4, [0.67 * TAN_40] * 3, 0.6),
        ("geosynthetic", 4, [0.67 * TAN_40] * 3, 0.6),
    ],
)
def test_the_default_pullout_factors(kind, C_u, F, alpha):
    wall = Wall(reinforcement_type=kind, phi=45, uniformity_coefficient=C_u, depth=[0, 10 * FOOT, 9])
    assert wall.fhwa_pullout_factor == pytest.approx(F) and wall.fhwa_scale_factor == pytest.approx(alpha)


@EITHER_SOIL
@pytest.mark.parametrize(
    "idle",
    [
        {"limiting_load": 1e12},
        {"creep_exponent": 0, "time": 1e6},
        {"creep_exponent": 0.1},
        {"width": 0.5, "horizontal_spacing": 0.5},
        {"compaction_stress": 99},
        {"height": 6, "length": 4, "delta": 30, "strength": 1},
    ],
    ids=" ".join,
)
def test_each_law_has_the_plain_one_as_its_limit(soil, idle):
    plain = soil | LAYER | {"stiffness": 8000, "thickness": 0.002, "nu_f": 0.3, "facing_ratio": 0.02}
    for name in ("force_per_width", "strain", "G_secant"):
        assert getattr(Wall(**plain, **idle), name) == pytest.approx(getattr(Wall(**plain), name), rel=1e-8)


def test_a_curved_line_stretches_as_much_as_an_elastic_soil():
    """Hooke's law for the soil in plane strain, against the law at 75 years of strips that cover half of it."""
    G, nu, sigma_1, sigma_3, J = 5e3, 0.35, 100, 2, 60_000 * 657_450**-0.05

    def mismatch(load):
        lateral = sigma_3 * (1 + 0.5 * 0.002 / 0.6) + load / 0.6
        of_strip = 1 / (J / 0.91 * (0.5 / load - 1 / 70)) + 0.3 * 1.3 * sigma_1 * 0.002 / J
        return of_strip - (nu * sigma_1 - (1 - nu) * lateral) / (2 * G)

    strips = {"stiffness": 60_000, "thickness": 0.002, "nu_f": 0.3, "limiting_load": 70, "creep_exponent": 0.05}
    wall = Wall(**ELASTIC, **LAYER, **strips, time=657_450, width=0.1, horizontal_spacing=0.2, facing_ratio=0.02)
    assert wall.force_per_width == pytest.approx(optimize.brentq(mismatch, 1, 34.99), rel=1e-9)


def load_by_small_steps(stiffness, limit, steps=200):
    """The hardening soil's law, integrated as the overburden grows to 100 kPa, with the load as the unknown."""
    peak, rowe = np.tan(np.radians(45 + np.array([49, 27]) / 2)) ** 2
    axial = lateral = 0.0

    def state(load, sigma_1):
        h = load / 0.6
        R, G = sigma_1 / h, 26_000 * (h / 100) ** 0.54
        x = 0.9 * (R - 1) / (peak - 1)
        plastic = max((sigma_1 - h) * x * 0.71 / (2 * G * (1 - x)), axial)
        flow = lateral + R / rowe * (plastic - axial)
        return plastic, flow, (0.29 * sigma_1 - 0.71 * h) / (2 * G) + flow - 1 / (stiffness * (1 / load - 1 / limit))

    for sigma_1 in 100 * np.linspace(0, 1, steps + 1)[1:] ** 2:
        ends = 0.6 * sigma_1 / peak, min(0.6 * sigma_1, limit * (1 - 1e-9))
        load = optimize.brentq(lambda load, sigma_1: state(load, sigma_1)[2], *ends, args=(sigma_1,))
        axial, lateral, _ = state(load, sigma_1)
    return load


@pytest.mark.parametrize(("stiffness", "limit"), [(2000, 40), (8000, 20), (50_000, 18)])
def test_a_curved_line_in_a_hardening_soil(stiffness, limit):
    curved, straight = (Wall(**HARDENING, **LAYER, stiffness=stiffness, limiting_load=each) for each in (limit, 1e9))
    assert curved.force_per_width == pytest.approx(load_by_small_steps(stiffness, limit), rel=0.01)
    assert curved.force_per_width < 0.97 * straight.force_per_width


def test_a_layer_is_a_long_compression_element_at_its_secant_stiffness():
    law = {"stiffness": 30_000, "limiting_load": 60, "creep_exponent": 0.08, "time": 1000}
    wall = Wall(**ELASTIC, **LAYER, **law, facing_ratio=0.05)
    pulled = Tension(**law, pull_force_per_width=wall.force_per_width)
    element = {"soil_height": 0.6, "sigma_1": 100, "sigma_3": 5, "length": np.inf}
    assert wall.strain == pytest.approx(pulled.strain)
    sheet = Compression(**ELASTIC, **element, stiffness=pulled.secant_stiffness)
    assert wall.force_per_width == pytest.approx(sheet.force_per_width)


@EITHER_SOIL
def test_the_layers_never_hold_less_than_rankines_thrust(soil):
    """Even where they cannot carry it: a draw that fails must keep its load, to be counted as a failure."""
    depths = np.arange(0.3, 6, 0.6)
    layers = soil | LAYER | {"depth": depths, "stiffness": 20, "limiting_load": 5}
    thrust = np.tan(np.radians(45 - soil["phi"] / 2)) ** 2 * 20 * 6**2 / 2
    loads = Wall(**layers).force_per_width
    assert loads.sum() == pytest.approx(thrust)
    flagged = {limit.code: where for limit, where in Wall.flags(layers).items()}
    assert flagged["layer_overloaded"].tolist() == (loads >= 5).tolist()
    assert Wall.attempt(["strain"], layers).impossible.tolist() == (loads >= 5).tolist()


@EITHER_SOIL
def test_strips_act_as_the_sheet_that_they_would_make_if_spread_out(soil):
    place = GRID | soil | LAYER | {"E_f": 2e8, "nu_f": 0.3, "delta": 40, "reinforcement_type": "steel_grid"}
    strips = Wall(**place, thickness=0.004, strength=1800, limiting_load=3000, width=0.05, horizontal_spacing=0.8)
    sheet = Wall(**place, thickness=0.004 / 16, strength=1800 / 16, limiting_load=3000 / 16)
    for name in ("force_per_width", "strain", "rupture_resistance", "face_displacement"):
        assert getattr(strips, name) == pytest.approx(getattr(sheet, name))
    assert strips.force_per_strip == pytest.approx(0.8 * sheet.force_per_width)
    assert strips.rupture_resistance * 0.8 == pytest.approx(1800 * 0.05)
    assert strips.pullout_resistance * 0.8 == pytest.approx(2 * 0.05 * 3.6 * 100 * np.tan(np.radians(40)))


@EITHER_SOIL
def test_compaction_loads_a_shallow_layer_as_a_deeper_one_and_anchors_it_no_better(soil):
    layers = GRID | soil | {"spacing": 0.6, "stiffness": 5000, "delta": 30}
    compacted, loose = Wall(**layers, depth=[0, 1, 5], compaction_stress=60), Wall(**layers, depth=[0, 1, 5])
    assert compacted.force_per_width == pytest.approx(Wall(**layers, depth=[3, 3, 5]).force_per_width)
    assert compacted.pullout_resistance == pytest.approx(loose.pullout_resistance)
    assert compacted.aashto_force_per_width == pytest.approx(loose.aashto_force_per_width)


def test_the_face_moves_by_the_stretch_within_the_active_zone():
    wall = Wall(**ELASTIC | GRID | {"length": [4.2, 1]}, spacing=0.6, depth=3, stiffness=100)
    assert wall.face_displacement == pytest.approx(60 / 3 * 0.6 / 100 * np.array([3 / np.sqrt(3), 1]))


def test_pullout_is_that_of_the_anchored_length():
    laws = SOFTENING | {"limiting_load": 400, "creep_exponent": 0.06, "time": 1e4}
    laws |= {"delta": 33, "adhesion": 2, "friction_exponent": 0.2}
    depth = np.array([0.5, 2, 4])
    wall = Wall(**GRID, **laws, depth=depth, surcharge=20)
    alone = Anchorage(**laws, length=4.2 - (6 - depth) / np.sqrt(3), normal_stress=20 * depth)
    assert wall.pullout_resistance == pytest.approx(alone.peak_force_per_width)
    assert wall.scale_factor == pytest.approx(alone.scale_factor) and wall.scale_factor[-1] < 0.8
    assert wall.pullout_factor == pytest.approx(alone.pullout_factor)
    assert Anchorage.coordinates.keys() <= Wall.coordinates.keys()


@pytest.mark.parametrize("law", [{}, SOFTENING], ids=["friction", "softening"])
def test_a_layer_with_no_anchored_length_or_no_overburden_holds_nothing(law):
    lengths = np.array([1, np.sqrt(3) + 1e-6, 5])
    layers = GRID | law | {"delta": 45, "length": lengths, "depth": np.array([3, 3, 0])}
    assert Wall(**layers).pullout_resistance == pytest.approx([0, 2 * 60 * 1e-6, 0], rel=1e-3)
    flagged = {limit.code: where for limit, where in Wall.flags(layers).items()}
    assert flagged["not_anchored"].tolist() == [True, False, False]


def test_an_output_uses_only_what_it_needs():
    everything = ELASTIC | GRID | LAYER | {"stiffness": 600, "strength": 20, "delta": 30}
    used = {name: Wall.attempt([name], everything).used for name in ("rupture_resistance", "pullout_resistance")}
    assert used["pullout_resistance"] == {*GRID, "depth", "delta"}
    assert used["rupture_resistance"] == {"strength", "reinforcement_type"}
    assert Wall(strength=20, creep_exponent=0.1, time=1e6).rupture_resistance == 20


@pytest.mark.parametrize(
    ("output", "inputs", "message"),
    [
        ("force_per_width", {"depth": 6.1}, "greater than the wall's height"),
        ("anchored_length", {"depth": 6.1}, "greater than the wall's height"),
        ("force_per_width", {"width": 1, "horizontal_spacing": 0.5}, "greater than horizontal_spacing"),
        ("force_per_width", {"horizontal_spacing": 0.5}, "needs width"),
        ("force_per_strip", {"width": 0.05}, "needs horizontal_spacing"),
        ("pullout_resistance", {"reinforcement_type": "steel_strip"}, "strips cover only part"),
        ("rupture_resistance", {"reinforcement_type": "steel_strip"}, "strips cover only part"),
        ("pullout_resistance", {"residual_ratio": 0.5, "peak_slip": 0.01}, "needs softening_slip"),
        ("pullout_factor", {"depth": 0}, "depth above 0"),
        ("face_displacement", {"limiting_load": 5}, "above limiting_load"),
    ],
)
def test_an_impossible_wall_is_named(output, inputs, message):
    wall = Wall(**ELASTIC | GRID | LAYER | {"stiffness": 600, "strength": 20, "delta": 30} | inputs)
    with pytest.raises(ModelInputError, match=message):
        getattr(wall, output)
