"""The equations of `buckling`."""

from collections.abc import Iterator

from ...core.equations import Equation, Used
from ...materials import equations as laws

_PAPER = "H. H. Abdelmohsen, Micro-Buckling of Reinforced Elements Embedded in Soils."
_SUPPORT = {
    "inphase_thick": [
        "y = η f / 2",
        "g = {4 (1 − ν_m) (t² + y²) + 4 y [(1 − 2 ν_m) t + θ (1 − t²)]} / [(3 − 4 ν_m) t + θ (1 − t²)]",
    ],
    "inphase": ["g = 4 (1 − ν_m) t² / [(3 − 4 ν_m) t + θ (1 − t²)]"],
    "antiphase": ["g = 4 (1 − ν_m) / [(3 − 4 ν_m) t − θ (1 − t²)]"],
    "eq17": ["g = 2 / t"],
}


def buckling(case: Used) -> Iterator[Equation]:
    """Yield the equations that a case of the `buckling` model uses."""
    yield from laws.shear_modulus(case)
    yield from laws.sheet_modulus(case)
    variant = str(case.word("variant"))
    source = "Abdelmohsen, eq. 17" if variant == "eq17" else "This toolkit's solution for bonded elastic soil"
    lines = ["η = m_cr π / L", "θ = η S / 2", "t = tanh θ", *_SUPPORT[variant]]
    yield Equation(f"The soil's support, {variant}", lines, source, symbols={"m_cr": "mode", "S": "soil_height"})
    lines = ["I = b f min(b, f)² / 12", "P_cr = E_f I η² + 2 b G g / η"]
    note = "m_cr is the whole number that makes P_cr least."
    yield Equation("The buckling load", lines, "After Abdelmohsen, eq. 17", note, work=_PAPER)
