"""The equations of `anchorage`."""

from collections.abc import Iterator

from ...core.equations import Equation, Used
from ...materials import equations as laws


def anchorage(case: Used) -> Iterator[Equation]:
    """Yield the equations that a case of the `anchorage` model uses."""
    yield from anchored(case, "σ_n", "L")
    if case.reads("clamp_displacement"):
        lines, note = ["u_0 = u + ε_f L_f if x = 0"], "x counts from the loaded end."
        yield Equation("The clamp", lines, "Compatibility", note)
    if _is_solid_bar(case):
        note = "A bar is a strip with its perimeter and its axial stiffness. T and J_t are for each unit of this width."
        yield Equation("A bar or nail", ["b = π d / 2"], "By definition", note)
    yield from laws.friction_angle(case)
    derived = {
        "force": "F = T b",
        "peak_force": "F_peak = T_peak b",
        "interaction_coefficient": f"C_i = T_peak / ({_faces(case)} σ_n L tan φ)",
        "pullout_factor": "F* = τ_p / σ_n",
        "scale_factor": f"α = T_peak / ({_faces(case)} τ_p L)",
    }
    yield from case.derived(derived)


def anchored(case: Used, normal_stress: str, length: str) -> Iterator[Equation]:
    """Yield the equations of an anchored length, up to the peak pull T_peak."""
    faces = _faces(case)
    yield laws.interface_peak(case, normal_stress)
    if case.reads("clamp_displacement", "residual_ratio"):
        yield from laws.slip_curve(case, "u")
        if _is_solid_bar(case):
            yield from laws.sheet_modulus(case)
            yield from laws.stiffness_in_time(case, "(E_f d / 2)")
        else:
            yield from laws.stiffness_in_time(case)
        yield laws.load_strain(case)
        lines = [f"dT/dx = −{faces} τ", "du/dx = −ε_f", f"T = 0 if x = {length}", "T_peak = the greatest T at x = 0"]
        note = "Here T is for each unit of the reinforcement's width, and u is the slip. The soil stays still."
        if not case.reads("peak_slip"):
            note += " The interface is rigid until it slides at τ_p."
        yield Equation("An anchored length", lines, "Equilibrium and compatibility", note)
    else:
        full = f"{faces} τ_p {length}"
        line = f"T_peak = min({full}, T_lim)" if case.reads("limiting_load") else f"T_peak = {full}"
        yield Equation("The peak pull, with no softening", [line], "Equilibrium")


def _is_solid_bar(case: Used) -> bool:
    """Return whether it is a bar with no width of its own, which has the stiffness of its whole section."""
    return case.reads("diameter") and "width" not in case.inputs


def _faces(case: Used) -> str:
    """Return the perimeter that grips, for each unit of the width b."""
    return "(π d / b)" if case.reads("diameter") and "width" in case.inputs else "2"
