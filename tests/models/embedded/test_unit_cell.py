"""Limits of the unit cell's strength."""

import pytest

from reinforced_soil import UnitCell


def test_a_slack_or_limp_sheet_leaves_the_bare_soils_strength():
    cell = {"G_m": 4e3, "nu_m": 0.5, "phi": 30, "nu_f": 0, "thickness": 5e-4, "length": 0.1, "sigma_h": 70}
    cell |= {"soil_height": 0.102, "soil_width": 0.152}
    assert UnitCell(**cell, E_f=1e5, angle=[-90, 50, 60, 90]).peak_stress_ratio == pytest.approx(3)
    assert UnitCell(**cell | {"thickness": 1e-12}, E_f=1e5, angle=[0, 20]).peak_stress_ratio == pytest.approx(
        3, rel=1e-3
    )
