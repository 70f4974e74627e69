"""The materials' laws, as a report prints them. Each function gives only what the case uses."""

from collections.abc import Iterator, Mapping, Sequence

from ..core.equations import Equation, Used
from .strength import ANGLES

_THESIS = "M. Abramento (1993), Analysis and Measurement of Stresses in Planar Soil Reinforcements. Thesis, MIT."
OUR_OWN = "An empirical form, chosen for this toolkit"
NU_F_OF_STIFFNESS = "With a stiffness J, ν_f is 0 unless stated."
HYPERBOLA = "After Duncan and Chang (1970), with Rowe's (1962) dilatancy"
HYPERBOLA_WORKS = (
    "J. M. Duncan and C.-Y. Chang (1970), Nonlinear analysis of stress and strain in soils. Journal of the Soil "
    "Mechanics and Foundations Division, ASCE, 96.\n"
    "P. W. Rowe (1962), The stress-dilatancy relation for static equilibrium of an assembly of particles in contact. "
    "Proceedings of the Royal Society A, 269."
)
_BOLTON = "M. D. Bolton (1986), The strength and dilatancy of sands. Géotechnique, 36."
_ROWE = (
    "P. W. Rowe (1969), The relation between the shear strength of sands in triaxial compression, plane strain and "
    "direct shear. Géotechnique, 19."
)
_SYMBOLS = {"phi": "φ", "phi_triaxial": "φ_tx", "phi_direct_shear": "φ_ds"}
_GAINS = {"phi_triaxial": "plane_strain_gain", "phi_direct_shear": "shear_box_gain"}
_LINK_WORKS = {"plane_strain_gain": ("Bolton (1986)", _BOLTON), "shear_box_gain": ("Rowe (1969)", _ROWE)}
_TO_PLANE_STRAIN = {
    "phi_triaxial": "φ = φ_tx + (r − 1) max(φ_tx − φ_c, 0)",
    "phi_direct_shear": "φ = atan(r_ds tan φ_ds)",
}
_FROM_PLANE_STRAIN = {
    "phi_triaxial": "φ_tx = φ − (1 − 1 / r) max(φ − φ_c, 0)",
    "phi_direct_shear": "φ_ds = atan(tan(φ) / r_ds)",
}


def of_thesis(
    meaning: str, lines: Sequence[str], where: str, note: str = "", symbols: Mapping[str, str] | None = None
) -> Equation:
    """Return an equation that cites Abramento (1993) at `where`."""
    return Equation(meaning, lines, f"Abramento (1993), {where}", note, symbols or {}, _THESIS)


def hardens(case: Used) -> bool:
    """Return whether the case uses the hardening soil law."""
    return case.reads("G_0")


def poisson(case: Used) -> str:
    """Return the symbol of the soil's Poisson's ratio under the case's law."""
    return "ν_0" if hardens(case) else "ν_m"


def modulus_at(case: Used, confinement: str) -> str:
    """Return the formula for the soil's shear modulus: the initial one, if it hardens."""
    modulus = "G_0" if hardens(case) else "G_m"
    if not case.reads("stress_exponent"):
        return modulus
    reference = "σ_ref" if case.reads("reference_stress") else "100\u00a0kPa"
    return f"{modulus} ({confinement} / {reference})^n"


def shear_modulus(case: Used, confinement: str = "σ_3") -> Iterator[Equation]:
    """Yield the equation of the soil's shear modulus, if the case uses it."""
    if case.reads("G_m", "G_0"):
        source = OUR_OWN if case.reads("stress_exponent") else "Linear elasticity"
        meaning = f"The soil's {'initial ' if hardens(case) else ''}shear modulus"
        yield Equation(meaning, [f"G = {modulus_at(case, confinement)}"], source)


def friction_angle(case: Used, angle: str = "phi", stress: str = "σ_3") -> Iterator[Equation]:
    """Yield the links from the peak angle that the study gives to this `angle`, and its change with the `stress`."""
    if case.reads(*ANGLES) and not case.reads(angle):
        lines = [] if case.reads("phi") else [_TO_PLANE_STRAIN[next(each for each in ANGLES if case.reads(each))]]
        if angle != "phi":
            lines.append(_FROM_PLANE_STRAIN[angle])
        works = [work for gain, work in _LINK_WORKS.items() if gain in _gains(case, angle)]
        source = "After " + " and ".join(short for short, _ in works)
        symbols = {"r": "plane_strain_gain"} if "plane_strain_gain" in _gains(case, angle) else {}
        yield Equation("The link between peak angles", lines, source, "", symbols, "\n".join(full for _, full in works))
    if case.reads("phi_reduction"):
        symbol = _SYMBOLS[angle]
        reference = "σ_ref" if case.reads("reference_stress") else "100\u00a0kPa"
        line = f"φ_p = {symbol} − Δφ log10(max({stress}, 10\u00a0kPa) / {reference})"
        yield Equation("The peak angle at this stress", [line], OUR_OWN, f"It takes the place of {symbol} below.")


def _gains(case: Used, angle: str) -> list[str]:
    """Return the uncertain factors that lie between this angle and those that the study gives."""
    return [gain for name, gain in _GAINS.items() if name == angle or case.reads(name)]


def peak_angle(case: Used, angle: str) -> str:
    """Return the symbol of a peak angle at the case's stress."""
    return "φ_p" if case.reads("phi_reduction") else _SYMBOLS[angle]


def peak_deviator(case: Used, angle: str) -> Equation:
    """Return the equation of the deviator stress at failure."""
    a = peak_angle(case, angle)
    resistance = f"(σ_3 sin {a} + c′ cos {a})" if case.reads("cohesion") else f"σ_3 sin {a}"
    return Equation("The peak", [f"q_f = 2 {resistance} / (1 − sin {a})"], "Mohr and Coulomb")


def sheet_modulus(case: Used) -> Iterator[Equation]:
    """Yield E_f = J / f, for a model that is written in E_f and is given a stiffness."""
    if case.reads("stiffness"):
        note = "" if "thickness" in case.inputs else "No thickness is given, so the model takes the limit f → 0."
        yield Equation(
            "The reinforcement's modulus", ["E_f = J / f"], "By definition", f"{note} {NU_F_OF_STIFFNESS}".strip()
        )


def stiffness_in_time(case: Used, initial: str = "") -> Iterator[Equation]:
    """Yield the equation of J_t, the stiffness at time t, for a model that is written in it.

    `initial` is the stiffness at 1 hour, if that is not a sheet's.
    """
    if not case.reads("stiffness", "E_f"):
        return
    initial = initial or ("J" if case.reads("stiffness") else "E_f f")
    if case.reads("creep_exponent"):
        lines, note = [f"J_t = {initial} (t / 1\u00a0h)^(−c)"], "The load is taken as held since time zero."
        yield Equation("The reinforcement's stiffness, with creep", lines, OUR_OWN, note, {"t": "time"})
    else:
        yield Equation("The reinforcement's stiffness, with no creep", [f"J_t = {initial}"], "Linear elasticity")


def load_strain(case: Used) -> Equation:
    """Return the reinforcement's load-strain equation."""
    note = "T is the load for each unit of width, and ε_f the strain."
    if case.reads("limiting_load"):
        return Equation("The reinforcement's curve", ["T = ε_f / (1 / J_t + ε_f / T_lim)"], OUR_OWN, note)
    return Equation("The reinforcement's straight line", ["T = J_t ε_f"], "Linear elasticity", note)


def interface_peak(case: Used, normal_stress: str = "σ_n") -> Equation:
    """Return the equation of the interface's peak shear stress."""
    line = f"τ_p = {'c_a + ' if case.reads('adhesion') else ''}{normal_stress}"
    if not case.reads("friction_exponent"):
        return Equation("The interface's peak", [f"{line} tan δ"], "Coulomb friction")
    line += f" ({normal_stress} / 100\u00a0kPa)^(−m) tan δ"
    return Equation("The interface's peak", [line], OUR_OWN, symbols={"m": "friction_exponent"})


def slip_curve(case: Used, slip: str) -> Iterator[Equation]:
    """Yield the interface's shear-slip equation, if the case has a peak_slip."""
    if case.reads("peak_slip"):
        after = f"τ_p [R_r + (1 − R_r) exp(−({slip} − s_p) / s_s)]" if case.reads("residual_ratio") else "τ_p"
        lines = [f"τ = 4 τ_p {slip} / (s_p + 3 {slip}) if {slip} ≤ s_p", f"τ = {after} if {slip} > s_p"]
        yield Equation("The interface's stress against its slip", lines, OUR_OWN)


def hardening_beside_sheet(case: Used, spacing: str, strain: str, path: str) -> Equation:
    """Return the equations of a hardening soil beside a long sheet, whose solution is the load T_∞."""
    lines = [
        f"h = (1 + a) σ_3 + T_∞ / {spacing}",
        f"G_h = {modulus_at(case, 'h')}",
        "ξ = R_f (σ_1 / h − 1) / [tan(45° + φ / 2)² − 1]",
        "p = the largest so far of (1 − ν_0) (σ_1 − h) ξ / [2 G_h (1 − ξ)]",
        "e = [ν_0 σ_1 − (1 − ν_0) h] / (2 G_h) + ∫ σ_1 / [h tan(45° + φ_cv / 2)²] dp",
        f"e = {strain}",
    ]
    note = (
        "h is the soil's own minor stress, and p its plastic axial strain, which is free at the peak. The load T_∞ "
        f"makes the soil's extension e equal to the sheet's, step by step as {path}."
    )
    return Equation("A long sheet in a hardening soil", lines, HYPERBOLA, note, work=HYPERBOLA_WORKS)
