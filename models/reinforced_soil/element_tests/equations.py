"""The equations of the tests on one material, and of the specimen with discs, as a report prints them."""

from collections.abc import Iterator

from ..core.equations import Equation, Used
from ..materials import equations as laws
from ..materials.strength import ANGLES

_MADHAV = "M. R. Madhav, Elastic Deformations of Reinforced Soil under Triaxial Stress Conditions."
_RESTRAINT = {
    "bonded": "for rough rigid discs, by this toolkit's Ritz solution",
    "balla": "from Balla's series",
    "published": "from Balla's series, times (1 + ν_m) / (1 − ν_m) as in the paper's plots",
}


def plane_strain(case: Used) -> Iterator[Equation]:
    """Yield the equations that a case of the `plane_strain` model uses."""
    yield from laws.shear_modulus(case)
    if case.reads("nu_m"):
        lines = ["α = 2 G / (1 − ν_m)"] if case.reads("G_m") else []
        lines.append("β = −ν_m / (1 − ν_m)")
        if case.asks("axial_strain", "lateral_strain"):
            lines += ["ε_1 = (σ_1 − σ_3) / α", "ε_3 = β ε_1"]
        yield laws.of_thesis("Elastic soil in plane strain", lines, "eqs. 3.3 and 3.4")
    if case.asks("peak_stress_ratio"):
        yield from laws.friction_angle(case)
        yield Equation("The soil's strength", ["R_max = (1 + sin φ) / (1 − sin φ)"], "Mohr and Coulomb")


def tension(case: Used) -> Iterator[Equation]:
    """Yield the equations that a case of the `tension` model uses."""
    if case.asks("modulus") and case.reads("E_f"):
        yield Equation("The modulus is read directly", ["modulus = E_f"], "By definition")
    elif case.asks("modulus"):
        yield from laws.sheet_modulus(case)
    if case.outputs == {"modulus"}:
        return
    yield from laws.stiffness_in_time(case)
    if case.reads("pull_stress", "pull_force", "pull_force_per_width", "pull_strain"):
        yield laws.load_strain(case)
    secant = "J_s = J_t (1 − T / T_lim)" if case.reads("limiting_load") else "J_s = J_t"
    yield from case.derived({"force": "F = T b", "secant_stiffness": secant})


def interface_shear(case: Used) -> Iterator[Equation]:
    """Yield the equations that a case of the `interface_shear` model uses."""
    yield laws.interface_peak(case)
    yield from laws.slip_curve(case, "s")
    yield from laws.friction_angle(case)
    lines = {"residual_shear_stress": "τ_r = R_r τ_p", "interaction_coefficient": "C_i = τ_p / (σ_n tan φ)"}
    yield from case.derived(lines if case.reads("slip") else {"shear_stress": "τ = τ_p"} | lines)


def direct_shear(case: Used) -> Iterator[Equation]:
    """Yield the equations that a case of the `direct_shear` model uses."""
    yield from laws.friction_angle(case, "phi_direct_shear", "σ_n")
    line = f"τ_f = {'c′ + ' if case.reads('cohesion') else ''}σ_n tan {laws.peak_angle(case, 'phi_direct_shear')}"
    yield Equation("The peak", [line], "Mohr and Coulomb")


def triaxial_strength(case: Used) -> Iterator[Equation]:
    """Yield the equations that a case of the `triaxial_strength` model uses."""
    yield from laws.friction_angle(case, "phi_triaxial")
    yield laws.peak_deviator(case, "phi_triaxial")


def drained_triaxial(case: Used) -> Iterator[Equation]:
    """Yield the equations that a case of the `drained_triaxial` model uses."""
    nu = laws.poisson(case)
    yield from laws.friction_angle(case, "phi_triaxial")
    yield from _drained(case, "phi_triaxial", [f"E = 2 G (1 + {nu})", f"β = 2 {nu}"])
    yield from case.derived({"G_secant": "G_m = q / (3 ε_1 − ε_v)", "nu_secant": "ν_m = (ε_1 − ε_v) / (2 ε_1)"})


def drained_plane_strain(case: Used) -> Iterator[Equation]:
    """Yield the equations that a case of the `drained_plane_strain` model uses."""
    nu = laws.poisson(case)
    yield from laws.friction_angle(case)
    yield from _drained(case, "phi", [f"E = 2 G / (1 − {nu})", f"β = {nu} / (1 − {nu})"])
    yield from case.derived({"G_secant": "G_m = q / (4 ε_1 − 2 ε_v)", "nu_secant": "ν_m = (ε_1 − ε_v) / (2 ε_1 − ε_v)"})


def _drained(case: Used, angle: str, elastic: list[str]) -> Iterator[Equation]:
    has_peak = case.reads(*ANGLES)
    if has_peak:
        yield laws.peak_deviator(case, angle)
    if not case.reads("axial_strain"):
        return
    yield from laws.shear_modulus(case)
    yield Equation("The soil's initial slope and spreading", elastic, "Linear elasticity")
    if laws.hardens(case):
        lines, source = ["q = min(E ε_1 / (1 + R_f E ε_1 / q_f), q_f)"], laws.HYPERBOLA
    else:
        lines = ["q = min(E ε_1, q_f)" if has_peak else "q = E ε_1", "ε_v = (1 − β) q / E"]
        source = "Linear elasticity"
    if case.reads("phi_cv"):
        lines += [
            "ξ = R_f q / q_f",
            "w = [−ln(1 − ξ) − ξ − ξ² / 2] / ξ²",
            "e_p = (1 + q / σ_3) (ε_1 − q / E) − q² w / (E σ_3)",
            "ε_v = ε_1 − β q / E − e_p / tan(45° + φ_cv / 2)²",
        ]
    note = "Readings that start under load count from that point on it."
    yield Equation("The soil's curve", lines, source, note, work=laws.HYPERBOLA_WORKS if laws.hardens(case) else "")
    yield from case.derived({"stress_ratio": "σ_1/σ_3 = 1 + q / σ_3"})


def triaxial(case: Used) -> Iterator[Equation]:
    """Yield the equations that a case of the `triaxial` model uses."""
    yield from laws.shear_modulus(case)
    is_total, stiffens = case.word("loading") == "total", case.word("stiffening") == "confinement"
    lines = [
        *(["σ = σ_1", "k = σ_3 / σ_1"] if is_total else ["σ = σ_1 − σ_3", "k = 0"]),
        "e = ν_m − (1 − ν_m) k",
        "I_w = 1 − 2 ν_m k − ψ χ e",
        "Δσ_3 = σ ψ χ e / (2 ν_m)",
        "C = (1 + Δσ_3 / σ_3)^n" if stiffens else "C = 1",
    ]
    if case.reads("G_m"):
        lines += ["E_s = 2 G (1 + ν_m) C", "ε_1 = I_w σ / E_s"]
    note = f"χ is a function of ν_m and S / d, {_RESTRAINT[str(case.word('variant'))]}."
    yield Equation("A specimen with discs", lines, "Madhav, eqs. 4, 9 and 12, repaired", note, work=_MADHAV)
    if case.reads("plain_height"):
        note = "C_0 and I_w0 are those of a rough-ended plain specimen of the plain_height, with ψ = 1."
        yield Equation("Its gain in modulus", ["E_R/E_s = (C / I_w) / (C_0 / I_w0)"], "After Madhav, eq. 11", note)
    elif case.asks("modulus_ratio"):
        yield Equation("Its gain in modulus", ["E_R/E_s = C (1 − 2 ν_m k) / I_w"], "Madhav, eq. 11")
    if case.asks("radial_displacement", "axial_displacement"):
        lines = [
            "u = (e σ / E_s) [r + d ψ Φ_u / (2 − 2 ν_m)]",
            "w = (σ / E_s) [(1 − 2 ν_m k) z − S ψ e Φ_w / (2 − 2 ν_m)]",
        ]
        source, note = "Madhav, eqs. 1 and 2, repaired", "Φ_u and Φ_w are Balla's series, of Madhav's Appendix I."
        yield Equation("Its displacements", lines, source, note, {"r": "radius"}, _MADHAV)
