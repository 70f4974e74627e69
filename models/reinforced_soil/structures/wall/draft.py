"""An ordinary design of a wall, for `calibrate init` to start from. Every value is a placeholder."""

import math
from collections.abc import Collection, Mapping
from typing import Any

from ...core.design_check import DraftedDesign
from ...materials.strength import ANGLES
from .code_check import HOURS_IN_A_YEAR
from .geometry import STEEL

_WIDEST_SPACING = 0.5
_GRADES = [40, 60, 80, 110, 150, 200, 300, 400, 600]
_STEEL_SPACINGS = [1.5, 1.0, 0.75, 0.5, 0.375, 0.25]
_GEOSYNTHETIC = {"stiffness": 1000, "rf_creep": 2.6, "rf_damage": 1.2, "rf_durability": 1.15}
_STRIP = {"E_f": 2e8, "nu_f": 0.3, "thickness": 0.004, "width": 0.05, "strength": 1800, "zinc_thickness": 86e-6}
# A mat 0.25 m wide with two 10 mm bars, spread over its width.
_MAT = _STRIP | {"thickness": 0.00063, "width": 0.25, "strength": 283, "bar_diameter": 0.01}
_MAT |= {"transverse_diameter": 0.01, "transverse_spacing": 0.3}
_REINFORCEMENTS = {"steel_strip": _STRIP | {"uniformity_coefficient": 4}, "steel_grid": _MAT}


def design(answers: Mapping[str, Any], known: Collection[str]) -> DraftedDesign:
    """Return a wall of this height and reinforcement_type. `known` are the properties that a laboratory's run has."""
    height, kind = answers["height"], answers["reinforcement_type"]
    count = math.ceil(height / _WIDEST_SPACING)
    spacing = height / count
    inputs = {
        **answers,
        "length": math.ceil(10 * max(0.8 * height, 2.5)) / 10,
        "spacing": spacing,
        "depth": [(layer + 0.5) * spacing for layer in range(count)],
        "unit_weight": 19,
        "surcharge": 12,
    }
    if kind in STEEL:
        inputs["design_life"] = 75 * HOURS_IN_A_YEAR
    options = {"horizontal_spacing": _STEEL_SPACINGS} if kind in STEEL else {"strength": _GRADES}
    # The load depends on neither the wall's size nor the soil behind it.
    of_load = [name for name in inputs if name not in ("height", "length")]
    inputs["retained_phi"] = 30
    code_check = {"output": "least_cdr", "values": "characteristic", "limit": 1}
    index = {
        "inputs": of_load,
        "output": "force_per_width",
        "limit": {"output": "rupture_resistance"},
        "target_index": 3.8,
    }
    return DraftedDesign(_properties(kind, known), inputs, options, {"code_check": code_check, "rupture": index})


def _properties(kind: str, known: Collection[str]) -> dict[str, Any]:
    properties: dict[str, Any] = dict(_REINFORCEMENTS.get(kind, _GEOSYNTHETIC))
    if "stiffness" in known or "E_f" in known:
        properties = {name: each for name, each in properties.items() if name not in ("stiffness", "E_f", "nu_f")}
    if not any(name in known for name in ANGLES):
        properties["phi_triaxial"] = 34
    if "G_0" not in known:
        properties |= {"G_m": (5e3, 3e4), "nu_m": (0.25, 0.35)}
    elif "phi_cv" not in known:
        properties["phi_cv"] = (26, 33)
    return {name: each for name, each in properties.items() if name not in known}
