"""The equations of `foundation`, as a report prints them."""

from collections.abc import Iterator, Sequence

from ...core.equations import Equation, Used

_PAPER = (
    "V. A. Barvashov and V. G. Fedorovsky, Analysis of stress and strain state in multi-layered soil foundation "
    "reinforced with synthetic fabrics or films."
)
_PRESSURES = {
    "uniform": "q = p b J_1(a b) / a",
    "punch": "q = p b sin(a b) / (2 a)",
    "rigid": "q = (p b² / 2) Σ c_n j_2n(a b)",
}
_RIGID = " j is the spherical one. c_0 is 1, and c_1 to c_3 keep a smooth footing flat, by Galerkin's method."
_RESULTS = {
    "settlement": "w = ∫ W q a da",
    "force_per_width": "T_r = T_0 + J (ε_r + ν_f ε_θ)",
    "hoop_force_per_width": "T_θ = T_0 + J (ε_θ + ν_f ε_r)",
    "vertical_stress": "σ_z = −∫ S_z q J_0(a r) a da",
    "radial_stress": "σ_r = [ν_m σ_z − 2 G (ε_r + ν_m ε_θ)] / (1 − ν_m)",
    "hoop_stress": "σ_θ = [ν_m σ_z − 2 G (ε_θ + ν_m ε_r)] / (1 − ν_m)",
    "shear_stress": "τ_rz = −∫ S_t q J_1(a r) a da",
}


def foundation(case: Used) -> Iterator[Equation]:
    """Yield the equations that a case of the `foundation` model uses."""
    lines = [
        "2 G a U = [−A + (1 − s) B] exp(−s) + [C + (1 + t) D] exp(t)",
        "2 G a W = [−A − (2 − 4 ν_m + s) B] exp(−s) + [−C + (2 − 4 ν_m − t) D] exp(t)",
        "S_t = [A + (s − 2 ν_m) B] exp(−s) + [C + (2 ν_m + t) D] exp(t)",
        "S_z = [A + (1 − 2 ν_m + s) B] exp(−s) + [−C + (1 − 2 ν_m − t) D] exp(t)",
    ]
    note = (
        "U, W, S_t and S_z are Hankel transforms, at the wavenumber a, of the radial and downward displacements and "
        "the shear and vertical stresses. G and ν_m are the layer's. s and t are a times the depth below its top and "
        "its bottom. A, B, C and D keep the layers bonded, with S_t = 0 and S_z = −1 at the surface."
    )
    yield _of_paper("An elastic layer", lines, "eq. 12", note)
    if any(name.startswith("fabrics.") for name in case.inputs):
        lines = ["J = E_f f / (1 − ν_f²)", "ΔS_t = J a² U", "ΔS_z = T_0 a² W"]
        note = "These are the jumps on the way down. E_f, f, ν_f and the prestress T_0 are the fabric's."
        yield _of_paper("A fabric between two layers", lines, "eqs. 5, 6 and 15", note)
    loading = str(case.word("loading"))
    note = "J_0 and J_1 are Bessel functions." + (_RIGID if loading == "rigid" else "")
    yield Equation(f"The footing's pressure, {loading}", [_PRESSURES[loading]], "Its Hankel transform", note)
    lines = [line for name, line in _RESULTS.items() if case.asks(name)]
    if not case.outputs <= {"settlement", "vertical_stress", "shear_stress"}:
        lines = ["ε_θ = ∫ U q J_1(a r) (a / r) da", "ε_r = ∫ U q J_0(a r) a² da − ε_θ", *lines]
    yield _of_paper("Back from the transforms", lines, "eqs. 6 and 11", "Each integral runs from 0 to infinity.")


def _of_paper(meaning: str, lines: Sequence[str], where: str, note: str) -> Equation:
    return Equation(meaning, lines, f"Barvashov and Fedorovsky, {where}, repaired", note, work=_PAPER)
