"""The soil's law, in every model that uses it."""

import pytest

import reinforced_soil as rs
from models.cases import SHEET, WALL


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
