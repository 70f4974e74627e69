"""The equations of `wall`, as a report prints them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ...core.design_check import Step
from ...core.equations import Equation, Used
from ...embedded.equations.anchorage import anchored
from ...embedded.equations.shear_lag import secants
from ...materials import equations as laws
from . import workings
from .design_code import ALPHA

_RULES = "FHWA-NHI-10-024 and -025, from restatements of them and not from the manuals."
_OF_LOAD = ("force_per_width", "force_per_strip", "strain", "face_displacement")
_OF_ELASTIC_LOAD = (*_OF_LOAD, "elastic_force_per_width", "G_secant", "nu_secant")
_OF_ACTIVE_LOAD = (*_OF_ELASTIC_LOAD, "active_force_per_width")
_OF_ANCHORAGE = ("pullout_resistance", "scale_factor")
_OF_ANCHORED_LENGTH = (*_OF_ANCHORAGE, "anchored_length", "fhwa_pullout_resistance")
_OF_CODE_PULLOUT = ("fhwa_pullout_resistance", "fhwa_pullout_factor", "fhwa_scale_factor")
_DERIVED = {
    "force_per_strip": "F = T S_h",
    "rupture_resistance": "T_r = R_c T_al",
    "pullout_resistance": "P = R_c T_peak",
    "pullout_factor": "F* = τ_p / σ_v",
    "scale_factor": "α = T_peak / (2 τ_p L_e)",
}


def wall(case: Used) -> Iterator[Equation]:
    """Yield the equations that a case of the `wall` model uses."""
    if case.asks(*_OF_ACTIVE_LOAD):
        yield from laws.friction_angle(case, stress="σ_1 tan(45° − φ / 2)², 50\u00a0kPa")
    lines = ["R_c = b / S_h" if case.reads("horizontal_spacing") else "R_c = 1"]
    if case.reads("unit_weight"):
        lines.append("σ_v = γ z")
    if case.asks(*_OF_ACTIVE_LOAD):
        lines.append("K_a = (1 − sin φ) / (1 + sin φ)")
    yield Equation("A layer in its wall", lines, "By definition", "R_c is the share of the wall that the layer covers.")
    if case.asks(*_OF_ACTIVE_LOAD):
        yield from _loads(case)
    if case.asks(
        *_OF_ANCHORED_LENGTH, "active_length", "face_displacement", "aashto_force_per_width", *_OF_CODE_PULLOUT
    ):
        yield _rule("The fill's design angle", _lines([workings.design_angle(case)]))
    if case.asks(*_OF_ANCHORED_LENGTH, "active_length", "face_displacement"):
        yield _lengths(case)
    if case.asks("face_displacement"):
        line = "δ_h = ε_f min(L_a, L)" if case.reads("length") else "δ_h = ε_f L_a"
        yield Equation("A lower bound on the face's movement", [line], "This toolkit's own assumption")
    if case.asks(*_OF_ANCHORAGE):
        yield from anchored(case, "σ_v", "L_e")
    elif case.asks("pullout_factor"):
        yield laws.interface_peak(case, "σ_v")
    if case.asks("rupture_resistance"):
        yield _rule("The long-term strength", _lines(workings.long_term_strength(case)))
    yield from case.derived(_DERIVED)
    if case.asks("aashto_force_per_width"):
        yield _code_load(case)
    if case.asks(*_OF_CODE_PULLOUT):
        yield _code_pullout(case)
    if case.asks(*workings.OF_THE_CHECK):
        check = _rule("The code's check, in kPa, m, kN and hours", _lines(workings.steps(case)))
        yield replace(check, symbols=workings.SYMBOLS)


def _loads(case: Used) -> Iterator[Equation]:
    lines = [
        "σ_1 = max(σ_v + q, σ_c)" if case.reads("compaction_stress") else "σ_1 = σ_v + q",
        "σ_3 = K_f σ_1",
        "T_a = (K_a σ_1 − σ_3) S_v",
    ]
    source = "Rankine" + (". Compaction is this toolkit's own assumption" if case.reads("compaction_stress") else "")
    yield Equation("The active load", lines, source, symbols={"K_f": "facing_ratio"})
    if not case.asks(*_OF_ELASTIC_LOAD):
        return
    yield from laws.stiffness_in_time(case)
    lines = ["J_w = R_c J_t / (1 − ν_f²)", "a = R_c f / S_v" if case.reads("thickness") else "a = 0"]
    where, symbols = "section 7.4.3.1, extended", {"T_e": "elastic_force_per_width"}
    if laws.hardens(case):
        strain = _strain_at(case, "T_∞")
        if case.reads("thickness"):
            strain += " + ν_f (1 + ν_f) σ_1 f / J_t"
        yield laws.hardening_beside_sheet(case, "S_v", strain, "σ_1 and σ_3 grow in proportion")
        lines.append("T_e = T_∞")
    else:
        yield from laws.shear_modulus(case, "max(K_a, K_f) σ_1")
        spreading = "[ν_m − 2 G f (1 + ν_f) ν_f / J_t]" if case.reads("thickness") else "ν_m"
        lines.append(f"N = {spreading} σ_1 − (1 − ν_m) (1 + a) σ_3")
        stiffness = "J_w"
        if case.reads("limiting_load"):
            stiffness = "J_e"
            lines.append(f"J_e = {_secant_stiffness('T_e')}")
        lines.append(f"T_e = N S_v / (1 − ν_m + 2 G S_v / {stiffness})")
    lines.append("T = max(T_e, T_a)")
    if case.asks("strain", "face_displacement"):
        lines.append(f"ε_f = {_strain_at(case, 'T')}")
    note = "At T_e the layer stretches as much as the soil."
    if case.reads("stiffness"):
        note += f" {laws.NU_F_OF_STIFFNESS}"
    yield laws.of_thesis("The load in a layer", lines, where, note, symbols)
    yield from secants(case)


def _secant_stiffness(load: str) -> str:
    """Return the formula of the secant stiffness. Like J_w, it is in plane strain and per metre of wall."""
    return f"J_w [1 − {load} / (R_c T_lim)]"


def _strain_at(case: Used, load: str) -> str:
    stiffness = "{" + _secant_stiffness(load) + "}" if case.reads("limiting_load") else "J_w"
    return f"{load} / {stiffness}"


def _rule(meaning: str, lines: Sequence[str]) -> Equation:
    return Equation(meaning, lines, "FHWA, as restated", work=_RULES)


def _lines(steps: Iterable[Step]) -> list[str]:
    return [f"{each.symbol} = {each.formula}" for each in steps if each.formula]


def _lengths(case: Used) -> Equation:
    lines = _lines([workings.active_length(case)])
    if case.asks(*_OF_ANCHORED_LENGTH):
        lines.append("L_e = max(L − L_a, 0)")
    return _rule("The active zone, and the length behind it", lines)


def _code_load(case: Used) -> Equation:
    lines = [*_lines([workings.earth_pressure(case)]), "T_AASHTO = K_r (σ_v + q) S_v"]
    return _rule("The code's Simplified load", lines)


def _code_pullout(case: Used) -> Equation:
    lines = [f"α_FHWA = {ALPHA[str(case.word('reinforcement_type'))]:g}"]
    if case.asks("fhwa_pullout_resistance", "fhwa_pullout_factor"):
        lines += _lines([workings.default_pullout_factor(case)])
    if case.asks("fhwa_pullout_resistance"):
        lines.append("P_FHWA = 2 F*_FHWA α_FHWA σ_v L_e R_c")
    return _rule("The code's default resistance to pullout", lines)
