"""The equations of a sheet that lies along sigma_3: `compression` and `pullout`."""

from collections.abc import Iterator

from ...core.equations import Equation, Used
from ...materials import equations as laws
from .shear_lag import LOADS, constants, secants

_TRACTIONS = {"shear_traction": "τ_i = (f / 2) σ_f′", "normal_traction": "σ_i = σ_1 + (m f / 8) σ_f″"}
_OF_COMPRESSION = {
    **LOADS,
    **_TRACTIONS,
    "critical_friction": "δ_crit = atan(f k |K| tanh(k L / 2) / (2 σ_1 − m f k² K / 4))",
    "transfer_ratio": "σ_max/σ_∞ = σ_f / K if x = L / 2",
    "pickup_length": "L_I = 2 acosh(20) / k",
    "onset_ratio": "R_0 = the σ_1 / σ_3 at which K is 0",
    "soil_stress_ratio": "R_m = σ_1 / [a σ_f + (1 + a) σ_3]",
}
# Each of these comes as a stress, a force and a force per width.
_PULLS = {
    "yield": "σ_I = the pull at which the first end slips",
    "upper_yield": "σ_II = the pull at which the second end slips",
    "peak": "σ_pp = the greatest pull, as ℓ falls to 0",
    "residual": "σ_pr = the pull at which ℓ is 0",
    "sliding": "σ_L = 2 σ_1 L tan δ / f",
    "applied": "σ_p = the pull at this place on the path",
}
_OF_PULLOUT = {
    **LOADS,
    **_TRACTIONS,
    "elongation": "Δu = (1 − ν_f²) / E_f ∫ (σ_f − its value at no pull) dx",
    "soil_stress": "σ_xx = a σ_f + (1 + a) σ_3",
    "mobilised_friction": "φ_mob = asin(√((σ_xx − σ_i)² + 4 τ_i²) / (σ_xx + σ_i))",
    "max_mobilised_friction": "the greater φ_mob of the two edges of the bonded zone",
}


def _long_sheet(case: Used) -> Iterator[Equation]:
    yield from constants(case, "σ_3")
    nu = laws.poisson(case)
    lines = ["σ_f″ = k² (σ_f − K)", f"C = (1 − {nu}) a + 2 ρ (1 − ν_f²)", "k = √(6 C / (m f D))"]
    if case.reads("phi_cv"):
        path = "the soil is consolidated to σ_3 and loaded to σ_1"
        yield laws.hardening_beside_sheet(case, "m", "(1 + ν_f) [(1 − ν_f) T_∞ / f + ν_f σ_1] / E_f", path)
        lines.append("K = T_∞ / f")
    elif not laws.hardens(case):
        lines.append("K = {[ν_m − 2 ρ (1 + ν_f) ν_f] σ_1 − (1 − ν_m) (1 + a) σ_3} / C")
    note = "It holds where the sheet is bonded. K is the stress in a long sheet, and ′ a derivative along it."
    yield laws.of_thesis("Shear lag", lines, "eqs. 2.10, 2.11 and 2.13b", note)


def _friction(coupled: bool) -> Equation:
    lines = ["s = 2 σ_1 tan δ / f", "q = k m tan δ / 4" if coupled else "q = 0"]
    note = "" if coupled else "The load_transfer variant holds the normal traction at σ_1."
    return laws.of_thesis("Friction on the sheet", lines, "eqs. 2.16a and 5.27", note)


def compression(case: Used) -> Iterator[Equation]:
    """Yield the equations that a case of the `compression` model uses."""
    yield from _long_sheet(case)
    if case.reads("delta"):
        yield _friction(coupled=True)
        lines = [
            "P = s / {k [tanh(k L / 2 − k d) + q]} if d > 0",
            "P = K if d = 0",
            "K − P = s d − q² P [1 − exp(−k d / q)]",
            "σ_f = s x − q² P [exp(k (x − d) / q) − exp(−k d / q)] if x < d",
            "σ_f = K − P cosh(k L / 2 − k x) / cosh(k L / 2 − k d) if x ≥ d",
        ]
        note = "A length d slips at each tip, and x counts from the nearer. If K is negative, s and q change sign."
        where = "eqs. 2.18 to 2.21, repaired"
        yield laws.of_thesis("The stress along the sheet", lines, where, note, {"d": "slip_length"})
    else:
        line = "σ_f = K [1 − cosh(k L / 2 − k x) / cosh(k L / 2)]"
        yield laws.of_thesis(
            "The stress along the sheet", [line], "eq. 2.13", "The sheet is bonded, and x counts from a tip."
        )
        yield from case.derived({"slip_length": "d = 0"})
    yield from case.derived(_OF_COMPRESSION, "Abramento (1993), chapter 2 and eq. 5.26")
    yield from secants(case)


def pullout(case: Used) -> Iterator[Equation]:
    """Yield the equations that a case of the `pullout` model uses."""
    if case.reads("G_m"):
        yield from _long_sheet(case)
        yield _friction(coupled=case.word("variant") == "shear_lag")
        yield from _pullout_state(case)
    wanted = sorted(name for name in _PULLS for each in case.outputs if each.startswith(f"{name}_"))
    if wanted:
        lines, note = [_PULLS[name] for name in dict.fromkeys(wanted)], "A load is that stress times f, or f b."
        yield laws.of_thesis("The pull", lines, "sections 5.2.2 and 5.3.2", note)
    yield from case.derived(_OF_PULLOUT, "Abramento (1993), chapter 5")


def _pullout_state(case: Used) -> Iterator[Equation]:
    lines = [
        "L = x_1 + ℓ + d",
        "σ_p = K + A + s x_1 + q² A [1 − exp(−k x_1 / q)]",
        "K + B = s d + q² B [1 − exp(−k d / q)]",
        "A / tanh(k ℓ) − B / sinh(k ℓ) = s / k + q A if x_1 > 0",
        "A / sinh(k ℓ) − B / tanh(k ℓ) = s / k + q B if d > 0",
    ]
    note = (
        "A bonded length ℓ lies between the two that slip. A and B are the stress less K at its loaded and free edges."
    )
    symbols = {"x_1": "slip_length", "d": "free_slip_length", "σ_p": "applied_stress"}
    yield laws.of_thesis("A sheet that is pulled", lines, "section 5.2.2, repaired", note, symbols)
    if case.asks("stress", *_OF_PULLOUT):
        lines = [
            "σ_f = K + A + s (x_1 − x) + q² A [1 − exp(k (x − x_1) / q)] if x < x_1",
            "σ_f = K + [A sinh(k (x_1 + ℓ − x)) + B sinh(k (x − x_1))] / sinh(k ℓ) if x_1 ≤ x ≤ L − d",
            "σ_f = K + B − s (x − L + d) − q² B [1 − exp(k (L − d − x) / q)] if x > L − d",
        ]
        note = "x counts from the loaded end."
        if case.asks("normal_traction", "mobilised_friction", "max_mobilised_friction"):
            note += " The second term of σ_i changes its sign within x_1 (eq. 5.12), and load_transfer leaves it out."
        yield laws.of_thesis("The stress along it", lines, "eqs. 5.8, 5.13 and 5.21, repaired", note)
