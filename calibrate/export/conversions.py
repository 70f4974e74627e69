"""The constants that finite-element programs ask for, each as a function of a material's properties."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from reinforced_soil import Array, Model
from reinforced_soil.core.registry import built_in_models

Values = Mapping[str, Array]
_ANGLES = {"phi": "plane strain", "phi_triaxial": "triaxial compression"}
_ANY_ANGLE = {*_ANGLES, "phi_direct_shear"}
_REFERENCE_STRESS = 100.0
_LINKS = {
    "phi_triaxial": (
        "phi = phi_triaxial + (plane_strain_gain - 1) max(phi_triaxial - phi_critical, 0)",
        ("plane_strain_gain", "phi_critical"),
    ),
    "phi_direct_shear": ("tan phi = shear_box_gain tan phi_direct_shear", ("shear_box_gain",)),
}


@dataclass(frozen=True)
class Constant:
    """One input of a finite-element program.

    Attributes:
        name: Its usual name.
        unit: In kPa, m, kN and degrees.
        conversion: Its meaning and formula, for the reader.
        needs: The material's properties that it is computed from or, if it is `dependent`, the other constants.
        compute: A function of those, by name.
        resists: Whether it is a strength or a stiffness, so that its characteristic value is a low one.
        dependent: Whether a program combines it with other constants to get a calibrated one back. It is then computed
            from the other constants of each set, so that the set stays consistent.
    """

    name: str
    unit: str
    conversion: str
    needs: tuple[str, ...]
    compute: Callable[[Values], Array]
    resists: bool = False
    dependent: bool = False


def bare_soil() -> type[Model]:
    """Return the built-in model of soil alone, which declares a soil's defaults and the links between its angles."""
    return next(each for each in built_in_models().values() if each.is_soil_alone)


def of_soil(stated: Collection[str], hardens: bool) -> Iterator[Constant]:
    """Yield the constants that follow from a soil's `stated` properties."""
    yield from _elastic(stated, "G_m", "nu_m", "", "elastic")
    if hardens:
        yield from _elastic(stated, "G_0", "nu_0", "_0", "initial")
        if "G_0" in stated and "nu_0" in stated:
            yield Constant(
                "E50", "kPa",
                "E50 = 2 G_0 (1 + nu_0) (1 - R_f / 2): the secant modulus at half the peak deviator stress, in drained "
                "triaxial compression at sigma_3 = p_ref",
                ("G_0", "nu_0", "failure_ratio"),
                lambda soil: 2 * soil["G_0"] * (1 + soil["nu_0"]) * (1 - soil["failure_ratio"] / 2), resists=True,
            )  # fmt: skip
        yield _same("R_f", "-", "failure_ratio", "the peak deviator stress over the hyperbola's asymptote")
    if hardens or "stress_exponent" in stated:
        meaning = "every modulus grows as (sigma_3 / p_ref)^m, with no term for cohesion"
        yield _same("m", "-", "stress_exponent", meaning, default=0)
    if hardens or "stress_exponent" in stated or "phi_reduction" in stated:
        meaning = "the stress at which the moduli and the angles apply"
        yield _same("p_ref", "kPa", "reference_stress", meaning, default=_REFERENCE_STRESS)
    if not _ANY_ANGLE.isdisjoint(stated):
        yield from _strength(stated, hardens)


def of_reinforcement(stated: Collection[str]) -> Iterator[Constant]:
    """Yield the constants that follow from a reinforcement's `stated` properties."""
    factors = ("stiffness",) if "stiffness" in stated else ("E_f", "thickness")
    if not all(each in stated for each in factors):
        return
    scope = "for each metre of the reinforcement's own width; for strips, multiply by width / spacing"
    if "creep_exponent" in stated:
        scope += "; after 1 h under load, and it falls as (t / 1 h)^-creep_exponent"
    if "limiting_load" in stated:
        scope += "; it is the initial tangent of a curve that softens"

    def axial(sheet: Values) -> Array:
        return sheet["stiffness"] if "stiffness" in stated else sheet["E_f"] * sheet["thickness"]

    yield Constant("EA", "kN/m", f"EA = {' × '.join(factors)}, {scope}", factors, axial, resists=True)
    if "nu_f" in stated:
        yield Constant(
            "EA_plane_strain", "kN/m",
            "EA / (1 - nu_f^2): for a sheet that cannot contract sideways, in an element with no Poisson's ratio",
            (*factors, "nu_f"), lambda sheet: axial(sheet) / (1 - sheet["nu_f"] ** 2), resists=True,
        )  # fmt: skip
    if "creep_exponent" in stated:
        yield _same("creep_exponent", "-", "creep_exponent", "the power of time by which EA falls")


def of_interface(stated: Collection[str], of_its_soil: Collection[str]) -> Iterator[Constant]:
    """Yield the constants that follow from an interface's `stated` properties, and from its soil's constants."""
    if "delta" not in stated:
        return
    where = ", as a secant at a normal stress of 100 kPa" if "friction_exponent" in stated else ""
    yield _same("delta", "deg", "delta", f"the peak angle of friction{where}", resists=True)
    if "adhesion" in stated:
        yield _same("adhesion", "kPa", "adhesion", "the intercept, which R_inter does not include", resists=True)
    for angle in _ANGLES:
        if angle in of_its_soil:
            yield _interface_factor(angle)


def _same(
    name: str, unit: str, key: str, meaning: str, resists: bool = False, default: float | None = None
) -> Constant:
    """Return a constant that is a property, unchanged. `default` stands in where the model declares none."""
    conversion = f"{name} = {key}: {meaning}" if name != key else f"{name}: {meaning}"
    return Constant(
        name, unit, conversion, (key,), lambda values: values[key] if key in values else np.asarray(default), resists
    )


def _elastic(stated: Collection[str], modulus: str, ratio: str, suffix: str, kind: str) -> Iterator[Constant]:
    G, nu, E = (name + suffix for name in ("G", "nu", "E"))
    where = ", at sigma_3 = p_ref" if "stress_exponent" in stated else ""
    if modulus in stated:
        yield _same(G, "kPa", modulus, f"the {kind} shear modulus{where}", resists=True)
    if ratio in stated:
        yield _same(nu, "-", ratio, f"the {kind} Poisson's ratio")
    if modulus in stated and ratio in stated:
        conversion = f"{E} = 2 {G} (1 + {nu}): the {kind} Young's modulus{where}"
        yield Constant(E, "kPa", conversion, (G, nu), lambda soil: 2 * soil[G] * (1 + soil[nu]), dependent=True)


def _strength(stated: Collection[str], hardens: bool) -> Iterator[Constant]:
    angles = [_angle(name, stated) for name in _ANGLES]
    yield from angles
    yield _same("c", "kPa", "cohesion", "the effective cohesion c'", resists=True)
    if "phi_reduction" in stated:
        meaning = "each angle is a secant at p_ref, and falls by this much for a tenfold rise in stress"
        yield _same("phi_reduction", "deg", "phi_reduction", meaning)
    if hardens and "phi_cv" in stated:
        yield from map(_dilation, angles)


def _angle(name: str, stated: Collection[str]) -> Constant:
    meaning = f"the peak friction angle in {_ANGLES[name]}"
    if name in stated:
        return _same(name, "deg", name, meaning, resists=True)
    source = next(each for each in (*_ANGLES, "phi_direct_shear") if each in stated)
    # Each link is to the plane-strain angle, so the way from a shear box to a triaxial test takes two.
    links = [_LINKS[each] for each in (source, name) if each in _LINKS]
    conversion = f"{name}: {meaning}, from {source} through {' and '.join(formula for formula, _ in links)}"
    needs = (source, *(key for _, keys in links for key in keys))

    def linked(soil: Values) -> Array:
        angle = bare_soil().inspect(name, soil)
        return np.where(bare_soil().inputs[name].valid.contains(angle), angle, np.nan)

    return Constant(name, "deg", conversion, needs, linked, resists=True)


def _dilation(angle: Constant) -> Constant:
    name = angle.name.replace("phi", "psi")

    def at_peak(soil: Values) -> Array:
        friction = _flow_number(angle.compute(soil))
        stress = soil.get("reference_stress", _REFERENCE_STRESS)
        peak_ratio = friction + 2 * soil["cohesion"] * np.sqrt(friction) / stress
        dilatancy = peak_ratio / _flow_number(soil["phi_cv"])
        return np.degrees(np.arcsin((dilatancy - 1) / (dilatancy + 1)))

    conversion = (
        f"N({name}) = [N({angle.name}) + 2 c sqrt(N({angle.name})) / p_ref] / N(phi_cv), where N(a) = (1 + sin a) / "
        f"(1 - sin a): the dilation angle at the peak in {_ANGLES[angle.name]}, by Rowe's rule"
    )
    needs = (*angle.needs, "phi_cv", "cohesion", "reference_stress")
    return Constant(name, "deg", conversion, needs, at_peak, resists=True)


def _flow_number(angle: Array) -> Array:
    return np.tan(np.radians(45 + angle / 2)) ** 2


def _interface_factor(angle: str) -> Constant:
    name = angle.replace("phi", "R_inter")
    conversion = f"{name} = tan delta / tan {angle}: use it only with the soil's {angle} from the same column"

    def factor(values: Values) -> Array:
        return np.tan(np.radians(values["delta"])) / np.tan(np.radians(values[angle]))

    return Constant(name, "-", conversion, ("delta", angle), factor, dependent=True)
