"""The equations of a sheet at an angle: `inclined`, `shear_box` and `unit_cell`."""

from collections.abc import Iterator

from ...core.equations import Equation, Used
from ...materials import equations as laws
from .shear_lag import LOADS, constants

_TRACTIONS = ("shear_traction_above", "shear_traction_below", "normal_traction_above", "normal_traction_below")


def _tilted(case: Used) -> Iterator[Equation]:
    yield from constants(case, "σ_h")
    stresses = {
        "σ_xx = σ_h (cos θ)² + σ_v (sin θ)²": " − 2 τ sin θ cos θ",
        "σ_yy = σ_h (sin θ)² + σ_v (cos θ)²": " + 2 τ sin θ cos θ",
        "σ_xy = (σ_h − σ_v) sin θ cos θ": " + τ cos(2 θ)",
    }
    lines = [line + of_shear if case.reads("tau") else line for line, of_shear in stresses.items()]
    yield laws.of_thesis("The unreinforced stresses, in the sheet's axes", lines, "eq. 4.2")
    lines = [
        "g = max(|cos θ|, |sin θ|)",
        "K_1 = 2 {a (g − ν_m / g) + 2 ρ (1 + ν_f) [1 − ν_f + a ν_f (1 / g − g)]} / (ȳ f D)",
        "K_2 = 2 {[ν_m − 2 ρ (1 + ν_f) ν_f] σ_yy − (1 − ν_m) σ_xx} / (ȳ f D)",
        "k = √(K_1)",
        "K = K_2 / K_1",
    ]
    note = "ȳ is a third of the mean chord across the specimen, normal to the sheet."
    yield laws.of_thesis("Shear lag at an angle", lines, "eq. 4.13 and Table 4.2, repaired", note)


def inclined(case: Used) -> Iterator[Equation]:
    """Yield the equations that a case of the `inclined` model uses."""
    yield from _tilted(case)
    yield laws.of_thesis(
        "A bonded sheet at an angle", ["σ_f = K [1 − cosh(k L / 2 − k x) / cosh(k L / 2)]"], "eq. 4.15"
    )
    if case.asks(*_TRACTIONS):
        lines = [
            "τ_a = σ_xy + f [(y_c − u c) σ_f′ − c σ_f] / (2 y_c)",
            "τ_b = σ_xy − f [(y_c + u c) σ_f′ + c σ_f] / (2 y_c)",
            "σ_a = σ_b = σ_yy + f [(y_c² − u² c²) σ_f]″ / (4 y_c)",
        ]
        note = "u is x − L / 2, y_c the depth of soil at the centre, c its slope, and ′ a derivative along the sheet."
        yield laws.of_thesis("The tractions on its faces", lines, "eqs. 4.8 and A.2a", note)
    yield from case.derived(LOADS | {"transfer_ratio": "σ_max/σ_∞ = 1 − 1 / cosh(k L / 2)"})


def shear_box(case: Used) -> Iterator[Equation]:
    """Yield the equations that a case of the `shear_box` model uses."""
    yield from inclined(case)
    if case.asks("extra_shear_ratio"):
        line = "τ_ext/σ_v = f K [1 − 1 / cosh(k L / 2)] cos θ / (w σ_v)"
        yield laws.of_thesis("The extra resistance to shear", [line], "eq. 4.21")


def unit_cell(case: Used) -> Iterator[Equation]:
    """Yield the equations that a case of the `unit_cell` model uses."""
    yield from _tilted(case)
    lines = [
        "h = m / cos θ",
        "U = tanh(k L / 2) / (k L / 2)",
        "e = f K (1 − U) / h",
        "X = σ_xx + e",
        "Y = σ_yy + e (tan θ)² − h f K_2 U / 24",
        "Z = σ_xy + e tan θ / 2",
        "(X − Y)² + 4 Z² = (X + Y)² (sin φ)²",
        "R_max = σ_v / σ_h",
    ]
    note = "σ_v rises until the soil's mean stresses X, Y and Z mobilise φ. A sheet in compression carries nothing."
    yield laws.of_thesis("The strength of the cell", lines, "eqs. 4.18 and 4.19, repaired", note)
