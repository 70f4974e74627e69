"""The code check of a wall, line by line, as a checker would work it by hand."""

from collections.abc import Iterator

import numpy as np

from ...core.design_check import Step
from ...core.equations import Used
from .code_check import OF_EACH_LAYER, OF_LAYOUT, OF_STABILITY, UNTESTED_PHI
from .design_code import ALPHA, KR_OVER_KA
from .geometry import STEEL

_RATIOS = (*OF_EACH_LAYER, *OF_STABILITY, *OF_LAYOUT)
OF_THE_CHECK = (*_RATIOS, "least_cdr", "design_phi", "long_term_strength", "eccentricity")
SYMBOLS = {"m": "friction_exponent", "S_v": "soil_height", "α": "scale_factor"}
_REDUCTIONS = ("rf_creep", "rf_damage", "rf_durability")


def steps(case: Used) -> Iterator[Step]:
    """Yield the steps to each of the case's ratios, every one after those that it uses."""
    ratios = _ratios(case)
    if ratios - set(OF_LAYOUT) - {"eccentricity_cdr"} or case.asks("design_phi"):
        yield design_angle(case)
    if not ratios.isdisjoint(OF_EACH_LAYER):
        yield from _load(case)
    if "rupture_cdr" in ratios or case.asks("long_term_strength"):
        yield from long_term_strength(case)
    if "rupture_cdr" in ratios:
        yield Step("Rupture", "CDR_r", "φ_t × R_c × T_al / (γ_EV × T_AASHTO)", "rupture_cdr")
    if "pullout_cdr" in ratios:
        yield from _pullout(case)
    if "connection_cdr" in ratios:
        yield Step("The connection", "CDR_c", "φ_t × R_c × T_c / (γ_EV × T_AASHTO)", "connection_cdr")
    if not ratios.isdisjoint(OF_STABILITY) or case.asks("eccentricity"):
        yield from _stability(case, ratios)
    if "length_cdr" in ratios:
        yield Step("The length", "CDR_L", "L / max(r_L × H, L_min)", "length_cdr")
    if "spacing_cdr" in ratios:
        yield Step("The spacing", "CDR_v", "S_max / S_v", "spacing_cdr")


def notes(case: Used) -> Iterator[str]:
    """Yield a sentence on each assumption or omission of the check."""
    ratios, is_steel = _ratios(case), case.word("reinforcement_type") in STEEL
    if not case.reads("phi", "phi_triaxial", "phi_direct_shear"):
        yield f"The fill has no friction angle, so the code's {UNTESTED_PHI:g}° is taken."
    elif not case.reads("phi_triaxial", "phi_direct_shear"):
        yield "The fill's phi is taken as its measured angle. If it is a plane-strain angle, give phi_triaxial instead."
    left_out = [name for name in _REDUCTIONS if name not in case.inputs]
    if "rupture_cdr" in ratios and left_out and not is_steel:
        yield f"No {' or '.join(left_out)} is given, so the strength is not reduced for that."
    if "rupture_cdr" in ratios and is_steel and "zinc_thickness" not in case.inputs:
        yield "No zinc_thickness is given, so the steel corrodes from the start, at the rate for galvanised steel."
    if "pullout_cdr" in ratios and not case.reads("delta"):
        yield "There is no interface, so pullout takes the code's default F* and α."
    if "connection_cdr" not in ratios:
        yield "The connection is not checked: that needs a connection_strength."
    if "sliding_cdr" not in ratios:
        yield "Sliding and eccentricity are not checked: that needs a retained_phi, with the height and the length."
    elif not case.reads("foundation_phi"):
        yield "No foundation_phi is given, so the foundation is taken to be no weaker than the fill."
    spacings, height = case.values("soil_height"), case.largest("height", 0)
    if spacings is not None and height and not np.isclose(spacings.sum(), height, rtol=0.02):
        share = 100 * spacings.sum() / height
        yield f"The spacings of these layers add up to {share:.0f} % of the height, so they are not one whole wall."


def design_angle(case: Used) -> Step:
    """Return the step to the fill's design angle."""
    measured = [symbol for name, symbol in (("phi_triaxial", "φ_tx"), ("phi_direct_shear", "φ_ds")) if case.reads(name)]
    stated = ", ".join(measured) or ("φ" if case.reads("phi") else f"{UNTESTED_PHI:g}°")
    return Step("The fill's design angle", "φ_d", f"min({stated}, φ_max)", "design_phi", "deg")


def long_term_strength(case: Used) -> Iterator[Step]:
    """Yield the steps to the strength that is left at the end of the design life."""
    strength = "T_ult"
    if case.reads("design_life"):
        zinc_life = "min(f_z, 0.00003) / 0.000015 + max(f_z − 0.00003, 0) / 0.000004"
        yield Step("The zinc's life, in years", "t_z", zinc_life, "_zinc_life")
        yield Step("The steel lost from each face", "Δf", "0.000012 × max(t_d / 8766 − t_z, 0)", "_steel_loss", "m")
        strength += " × max(1 − 2 × Δf / d_b, 0)²" if case.reads("bar_diameter") else " × max(1 − 2 × Δf / f, 0)"
    yield Step("The long-term strength", "T_al", f"{strength} / (RF_cr × RF_id × RF_d)", "long_term_strength", "kN/m")


def earth_pressure(case: Used) -> Step:
    """Return the step to the Simplified method's coefficient of earth pressure."""
    top, deep = KR_OVER_KA.get(str(case.word("reinforcement_type")), (1, 1))
    factor = "" if top == deep else f"({top:g} − {top - deep:g} × min(z / 6\u00a0m, 1)) × "
    return Step("The earth pressure coefficient", "K_r", f"{factor}tan(45° − φ_d / 2)²", "_earth_pressure_coefficient")


def active_length(case: Used) -> Step:
    """Return the step to the width of the active zone."""
    is_steel = case.word("reinforcement_type") in STEEL
    formula = "min(0.3 × H, 0.6 × (H − z))" if is_steel else "(H − z) × tan(45° − φ_d / 2)"
    return Step("The active zone", "L_a", formula, "active_length", "m")


def default_pullout_factor(case: Used) -> Step:
    """Return the step to the code's default F*."""
    downward = "min(z / 6.096\u00a0m, 1)"
    formulas = {
        "steel_strip": f"min(1.2 + log10(C_u), 2) × (1 − {downward}) + tan(φ_d) × {downward}",
        "steel_grid": f"(20 − 10 × {downward}) × d_t / S_t",
    }
    formula = formulas.get(str(case.word("reinforcement_type")), "0.67 × tan(φ_d)")
    return Step("The default pullout factor", "F*_FHWA", formula, "fhwa_pullout_factor")


def _ratios(case: Used) -> set[str]:
    if case.asks("least_cdr"):
        return {name for name in _RATIOS if case.values(name) is not None}
    return {name for name in _RATIOS if case.asks(name)}


def _load(case: Used) -> Iterator[Step]:
    yield Step("The coverage ratio", "R_c", "b / S_h" if case.reads("horizontal_spacing") else "1", "_coverage")
    yield Step("The overburden", "σ_v", "γ × z", "_overburden", "kPa")
    yield earth_pressure(case)
    yield Step("The layer's load", "T_AASHTO", "K_r × (σ_v + q) × S_v", "aashto_force_per_width", "kN/m")


def _pullout(case: Used) -> Iterator[Step]:
    yield Step("The load without the surcharge", "T_0", "K_r × σ_v × S_v", "_dead_load", "kN/m")
    yield active_length(case)
    yield Step("The anchored length", "L_e", "max(L − L_a, 0)", "anchored_length", "m")
    if case.reads("delta"):
        curve = " × (σ_v / 100)^(−m)" if case.reads("friction_exponent") else ""
        adhesion = "c_a / σ_v + " if case.reads("adhesion") else ""
        yield Step("The pullout factor", "F*", f"{adhesion}tan(δ){curve}", "pullout_factor")
        friction = "F*"
        if case.reads("peak_slip", "limiting_load"):
            yield Step("The scale factor, from the anchorage model", "α", "", "scale_factor")
            friction = "F* × α"
    else:
        yield default_pullout_factor(case)
        friction = f"F*_FHWA × {ALPHA[str(case.word('reinforcement_type'))]:g}"
    yield Step("The pullout resistance", "P", f"2 × {friction} × σ_v × L_e × R_c", "_design_pullout", "kN/m")
    yield Step("Pullout", "CDR_p", "φ_po × P / (γ_EV × T_0)", "pullout_cdr")


def _stability(case: Used, ratios: set[str]) -> Iterator[Step]:
    yield Step("The retained soil's coefficient", "K_ab", "tan(45° − φ_b / 2)²", "_retained_coefficient")
    yield Step("Its thrust", "F_1", "K_ab × γ_b × H² / 2", "_soil_thrust", "kN/m")
    yield Step("The surcharge's thrust", "F_2", "K_ab × q × H", "_surcharge_thrust", "kN/m")
    yield Step("The wall's weight", "W", "γ × H × L", "_weight", "kN/m")
    if "sliding_cdr" in ratios:
        yield Step("The friction on the base", "μ", _base_friction(case), "_base_friction")
        yield Step("Sliding", "CDR_s", "φ_s × W × μ / (γ_EH × F_1 + γ_LS × F_2)", "sliding_cdr")
    if "eccentricity_cdr" in ratios or case.asks("eccentricity"):
        yield Step("The eccentricity", "e", "(γ_EH × F_1 × H / 3 + γ_LS × F_2 × H / 2) / W", "eccentricity", "m")
    if "eccentricity_cdr" in ratios:
        yield Step("Eccentricity", "CDR_e", "r_e × L / e", "eccentricity_cdr")


def _base_friction(case: Used) -> str:
    terms = ["tan(φ_d)", *(["tan(φ_f)"] if case.reads("foundation_phi") else [])]
    if case.word("reinforcement_type") not in STEEL and np.isclose(case.largest("_coverage", 1), 1):
        curve = " × (γ × H / 100)^(−m)" if case.reads("friction_exponent") else ""
        terms.append(f"tan(δ){curve}" if case.reads("delta") else "0.67 × tan(φ_d)")
    return f"min({', '.join(terms)})" if len(terms) > 1 else terms[0]
