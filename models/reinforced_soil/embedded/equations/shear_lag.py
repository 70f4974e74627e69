"""What the equations of every shear-lag model share."""

from collections.abc import Iterator

from ...core.equations import Equation, Used
from ...materials import equations as laws

LOADS = {"force": "F = σ_f f b", "force_per_width": "T = σ_f f", "strain": "ε_f = (1 − ν_f²) σ_f / E_f"}


def constants(case: Used, confinement: str) -> Iterator[Equation]:
    """Yield the equations of the material constants and of the shear-lag ratios."""
    yield from laws.friction_angle(case)
    yield from laws.shear_modulus(case, confinement)
    yield from laws.sheet_modulus(case)
    lines = ["a = f / m", "ρ = G / E_f", f"D = 1 + {laws.poisson(case)} / 4 − 1.5 ρ (1 + ν_f) ν_f"]
    yield laws.of_thesis("The ratios of shear lag", lines, "eq. 2.11", symbols={"m": "soil_height"})


def secants(case: Used) -> Iterator[Equation]:
    """Yield the equations of the soil's secant constants, if either is requested."""
    if case.asks("G_secant", "nu_secant"):
        lines = ["G_m = (σ_1 − h) / [2 (e_1 + e)]", "ν_m = 1 / 2 − G_m (e_1 − e) / (σ_1 + h)"]
        note = "h, e_1 and e are the minor stress, the axial strain and the extension of the soil beside a long sheet."
        yield Equation("The soil's secant constants", lines, "By definition", note)
