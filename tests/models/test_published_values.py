"""Values that the sources print, or that were computed independently of this code."""

import csv
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

from reinforced_soil import Buckling, Compression, Foundation, Inclined, Pullout, Triaxial, UnitCell, evaluate

FIXTURES = Path(__file__).parents[1] / "fixtures"


def rows(name):
    with (FIXTURES / name).open() as file:
        return [row for row in csv.DictReader(file) if row["origin"] != "printed-not-reproduced"]


def numbers(row):
    pairs = (each.split("=") for each in row["inputs"].split(";"))
    return {name: float(re.sub(r"(kPa|m|deg)$", "", value)) for name, value in pairs}


@pytest.mark.parametrize("row", rows("thesis-values.csv"), ids=lambda row: f"{row['model']}-{row['output']}")
def test_thesis_value(row):
    computed = evaluate(row["model"], row["output"], **numbers(row))[row["output"]]
    assert computed == pytest.approx(float(row["value"]), rel=float(row["rel_tol"]))


def triaxial(variant, v, quantity):
    inputs = {"diameter": v["d"], "spacing": v["S"], "nu_m": v["nu"], "restraint": v["psi"], "variant": variant}
    inputs |= {"sigma_1": v["sigma1"] / 1e3, "sigma_3": v["sigma3"] / 1e3}
    cell = Triaxial(**inputs)
    return {
        "I_w": cell.influence_factor,
        "one_minus_I_w": 1 - cell.influence_factor,
        "E_R_over_E_s": cell.modulus_ratio,
        "E_R_over_E_R_at_S_2d": Triaxial(**inputs, plain_height=2 * v["d"]).modulus_ratio,
        "dsigma3_over_sigma1": cell.extra_confinement / inputs["sigma_1"],
    }[quantity]


def layered(loading, v, quantity):
    inputs = {"layers.1.G_m": v["G1"] / 1e3, "layers.1.nu_m": v["nu1"], "layers.1.thickness": v["t1"]}
    inputs |= {"layers.2.G_m": v["G2"] / 1e3, "layers.2.nu_m": v["nu2"]}
    if "z_f" in v:
        nu_f = v.get("nu_f", 0)
        inputs |= {"fabrics.1.E_f": 2 * v.get("G_f", 1e-6) * (1 + nu_f) / 1e3, "fabrics.1.nu_f": nu_f}
        inputs |= {"fabrics.1.thickness": v.get("delta", 1e-3), "fabrics.1.prestress": v.get("T", 0) / 1e3}
    footing = Foundation(**inputs, footing_radius=v["b"], pressure=v["p_m"] / 1e3, loading=loading)
    return 1e3 * footing.force_per_width if quantity == "T_r_centre" else footing.settlement


def buckling(variant, v, quantity):
    # The 75 by 5 mm steel strip, on its face or on its edge; a soil of no stiffness is one of next to none.
    thickness = 0.075 * 0.005 / v["b"]
    assert v["EI"] == pytest.approx(207e9 * 0.075 * 0.005**3 / 12)
    strip = Buckling(
        E_f=207e6, width=v["b"], thickness=thickness, length=v["L"], soil_height=2 * v["h_m"],
        G_m=max(v["mu"] / 1e3, 1e-12), nu_m=v.get("nu", 0.3), variant=variant,
    )  # fmt: skip
    if mode := re.search(r"\(m (\d)\)", quantity):
        assert strip.mode == int(mode[1])
    return 1e3 * strip.buckling_force


@pytest.mark.parametrize("row", rows("companion-values.csv"), ids=lambda row: f"{row['model']}-{row['case']}")
def test_companion_value(row):
    family, variant = row["model"].split("_", 1)
    model = {"triaxial": triaxial, "layered": layered, "buckling": buckling}[family]
    computed = model(variant, numbers(row), row["case"] if family == "buckling" else row["quantity"])
    assert computed == pytest.approx(float(row["value"]), rel=float(row["rel_tol"]))


REFERENCE = {"G_m": 1e3, "nu_m": 0.3, "E_f": 1e6, "nu_f": 0.2, "thickness": 1e-3, "length": 1}
SPECIMEN = REFERENCE | {"soil_height": 0.8, "soil_width": 1.6}


@pytest.mark.parametrize(
    ("stiffness_ratio", "nu_m", "a", "printed"),
    # The thesis prints 4.0 for the last case, but its own eq. 2.15 gives 4.2.
    [
        (1e2, 0.3, 0.002, 5.4),
        (1e4, 0.3, 0.002, 2.5),
        (1e4, 0.5, 0.002, 1.1),
        (1e4, 0.3, 0.02, 2.3),
        (1e4, 0.3, 1e-4, 4.2),
    ],
)
def test_table_2_2(stiffness_ratio, nu_m, a, printed):
    inputs = REFERENCE | {"E_f": 1e3 * stiffness_ratio, "nu_m": nu_m, "length": np.inf, "soil_height": 1e-3 / a}
    assert Compression(**inputs, stress_ratio=6, sigma_3=1).soil_stress_ratio == pytest.approx(printed, abs=0.06)


def test_no_load_at_28_degrees():
    angle = brentq(lambda angle: Inclined(**SPECIMEN, angle=angle, sigma_v=6, sigma_h=1).stress, 0, 45)
    assert angle == pytest.approx(28, abs=0.5)


def test_tension_begins_at_a_shear_ratio_of_0_17():
    tau = brentq(lambda tau: Inclined(**SPECIMEN, angle=30, sigma_v=1, sigma_h=0.3 / 0.7, tau=tau).stress, 0, 1)
    assert tau == pytest.approx(0.17, abs=0.005)


def test_transfer_ratios_of_section_4_3_4():
    sheet = Inclined(**REFERENCE | {"E_f": 1e8}, soil_height=1, soil_width=2, angle=[0, 45])
    assert sheet.transfer_ratio == pytest.approx([0.35, 0.13], abs=0.01)


def test_sliding_front_at_upper_yield():
    inputs = REFERENCE | {"soil_height": 0.5, "sigma_1": 1, "sigma_3": 0.3 / 0.7, "delta": np.degrees(np.arctan(0.35))}
    positions = np.linspace(1, 2, 4001)
    path = Pullout(**inputs, path_position=positions)
    assert path.slip_length[path.free_slip_length > 0][0] == pytest.approx(0.91, abs=0.005)


def test_unit_cell_with_t140_in_dense_sand():
    cell = UnitCell(
        G_m=4000, nu_m=0.5, phi=np.degrees(np.arcsin(7.1 / 9.1)), E_f=130e3, nu_f=0.3, thickness=0.55e-3, length=0.1,
        soil_height=0.102, soil_width=0.152, angle=0, sigma_h=70,
    )  # fmt: skip
    assert cell.peak_stress_ratio == pytest.approx(11.0, abs=0.05)
