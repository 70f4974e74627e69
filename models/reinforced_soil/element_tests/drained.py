"""Soil alone in drained compression at a constant sigma_3: the triaxial and the plane-strain test.

    G        the shear modulus at sigma_3: from G_0 for a hardening soil, and from G_m for an elastic one
    nu       Poisson's ratio: nu_0 for a hardening soil, and nu_m for an elastic one
    E, b     2 G (1 + nu) and 2 nu in the triaxial test; 2 G / (1 - nu) and nu / (1 - nu) in plane strain
    q_f      peak_deviator_stress
    e, q     axial_strain and deviator_stress
    x, p     failure_ratio q / q_f, and e - q / E
    Kc       (1 + sin phi_cv) / (1 - sin phi_cv)

Compression is positive. An elastic soil is linear up to its peak, if it has a friction angle, and then flows at
constant volume. With an initial_deviator, both strains are measured from the point of the curve that has that stress.
"""

from dataclasses import replace

import numpy as np

from ..core.cached import cached_property
from ..core.envelope import Envelope
from ..core.errors import Limit
from ..core.fields import NON_NEGATIVE, POSITIVE, Array, Input, coordinate, output
from ..core.model_error import OutputError
from ..core.typical import CurveStart, Header, TypicalTest, Words
from ..materials import typical
from ..materials.coordinates import confinement_coordinate, failure_coordinate, stress_level
from ..materials.hardening.law import Curve
from ..materials.hardening.soil import HardeningSoil, SoilState, secants
from ..materials.ranges import STRAIN
from ..materials.strength import STRENGTH_LAW
from . import equations, error_priors, sketches

STARTS_PAST_PEAK = Limit("starts_past_peak", "initial_deviator is above the soil's peak deviator stress")
_MIN_STRAIN = 1e-9  # small enough that the secant modulus equals the initial one

_STIFFNESS_AND_STRENGTH = ("G_0", "G_m", "stress_exponent", "failure_ratio", *STRENGTH_LAW)
_STRESS_ERROR = OutputError(zero_at_end_of="nearness_to_failure", defines=_STIFFNESS_AND_STRENGTH)
# The law's dilatancy is only approximate, and would otherwise bias the modulus low by a third.
_VOLUME_ERROR = OutputError(
    separate_size=True,
    slope=0.5,
    crosses_zero=True,
    defines=("nu_0", "nu_m", "phi_cv"),
    does_not_inform=_STIFFNESS_AND_STRENGTH,
    floor=lambda soil: 0.2 * soil.axial_strain,
)

_DEVIATOR = replace(typical.DEVIATOR_STRESS, name="deviator_stress", meaning="", offset="")
_VOLUME = Words("volumetric|vol|volume strain|(eps|e) ?(v|vol)|volumendehnung", "strain|eps|change")
_CONTRACTION = "contraction must be positive; if dilation is, add flip_sign = true"
_TYPICAL = TypicalTest(
    "deviator_stress",
    {"behaviour": "hardening", "stress_exponent": (0.3, 0.9), "sigma_3": 100, "axial_strain": [0.002, 0.01, 0.04]},
    columns=(
        *(each for each in typical.CELL_STRESSES if each.name == "sigma_3"),
        *typical.AXIAL_STRAINS,
        _DEVIATOR,
        replace(typical.AXIAL_LOAD, name="deviator_stress", offset=""),
        *(each for each in typical.CELL_STRESSES if each.name == "stress_ratio"),
        Header("volumetric_strain", _VOLUME, sign=0, doubt=_CONTRACTION),
    ),
    axes=(typical.AXIAL_STRAIN, _DEVIATOR),
    lookalikes=("stress_ratio",),
    sums=(typical.CELL_PRESSURE,),
    windows=(typical.STAGE,),
    remarks=typical.PORE_PRESSURE,
)
_TRIAXIAL = replace(
    _TYPICAL,
    columns=(
        *typical.CONFINING_STRESSES,
        *(each for each in typical.AXIAL_STRAINS if not each.per),
        typical.RAM_TRAVEL,
        _DEVIATOR,
        replace(typical.RAM_LOAD, name="deviator_stress"),
        *(each for each in _TYPICAL.columns if each.name in ("stress_ratio", "volumetric_strain")),
        typical.VOLUME_CHANGE,
        typical.FAILURE_DEVIATOR,
    ),
    extras=(typical.MEAN_STRESS, *typical.PORE_PRESSURES),
    remarks={},
)
_NOT_DRAINED = "This is not a drained test at constant pressure, so this model's angle and stiffness would be wrong."
_ENVELOPE = Envelope(
    form="circles", stress="sigma_3", peak="peak_deviator_stress", angle="phi", intercept="cohesion",
    along="axial_strain", curve="deviator_stress", ratio="stress_ratio", volume="volumetric_strain",
    shape="failure_ratio",
)  # fmt: skip


class Drained(HardeningSoil):
    """The inputs and outputs that the drained triaxial and plane-strain tests share."""

    typical_test = _TYPICAL
    curve_start = CurveStart("axial_strain", "deviator_stress", "initial_deviator", zeroed=("volumetric_strain",))
    loading_curve = replace(
        typical.CELL_CURVE, channels={}, if_not_held=_NOT_DRAINED, area_advice="Correct the area in the file."
    )

    sigma_3 = replace(HardeningSoil.inputs["sigma_3"], valid=POSITIVE)
    axial_strain = Input("-", "axial strain", "ε_1", valid=NON_NEGATIVE, percent=True, usual=STRAIN)
    initial_deviator = Input("kPa", "deviator stress at zero axial strain", "q_0", default=0.0)

    confining_level = confinement_coordinate()
    nearness_to_failure = failure_coordinate(lambda soil: soil.stress_ratio, lambda soil: soil._peak_ratio)

    @coordinate("stiffness of the reinforcement relative to the soil")
    def relative_stiffness(self) -> Array:
        """Zero: unreinforced soil is the limit of a very soft sheet, and is furthest from the case of a stiff one."""
        return np.zeros(())

    @output("kPa", "deviator stress", "q", ends_at_peak=True, error=_STRESS_ERROR)
    def deviator_stress(self) -> Array:
        """q = min(E e / (1 + failure_ratio E e / q_f), q_f)."""
        return self.curve.deviator(self._strain)

    @output("-", "principal stress ratio", "σ_1/σ_3", ends_at_peak=True, error=_STRESS_ERROR)
    def stress_ratio(self) -> Array:
        """stress_ratio = 1 + q / sigma_3."""
        return 1 + self.deviator_stress / self.sigma_3

    @output(
        "-",
        "volumetric strain, positive in compression",
        "ε_v",
        percent=True,
        usual=STRAIN,
        error=_VOLUME_ERROR,
    )
    def volumetric_strain(self) -> Array:
        """volumetric_strain = e - b q / E - [(1 + q / sigma_3) p - q^2 w / (E sigma_3)] / Kc

        where w = [-ln(1 - x) - x - x^2 / 2] / x^2.
        """
        return self._volume_change(self._strain) - self._volume_change(self._initial_strain)

    @output("kPa", "peak deviator stress", "q_f", resistance=True, multiple_of="deviator_stress")
    def peak_deviator_stress(self) -> Array:
        """q_f = 2 (sigma_3 sin a + cohesion cos a) / (1 - sin a), where a is phi_triaxial, or phi in plane strain."""
        return self.deviator_at_failure(self.peak_angle, self.sigma_3)

    @cached_property
    def curve(self) -> Curve:
        """The whole curve at this sigma_3."""
        modulus, spreading = self._elastic_response
        if self.hardens:
            return Curve(self.sigma_3, modulus, spreading, self.peak_deviator_stress, self.law.failure_ratio)
        peak = self.peak_deviator_stress if self.has("phi") else np.asarray(np.inf)
        return Curve(self.sigma_3, modulus, spreading, peak, np.zeros(()))

    @cached_property
    def soil_state(self) -> SoilState:
        """The state of the soil, with strains measured from sigma_1 = sigma_3."""
        axial = np.maximum(self._strain, _MIN_STRAIN)
        deviator = self.curve.deviator(axial)
        extension = self._lateral_extension(axial - self._volume_change(axial))
        modulus = deviator / (2 * (axial + extension))
        return SoilState(1 + deviator / self.sigma_3, self.sigma_3, modulus, self._secant_poisson(axial, extension))

    @property
    def _peak_ratio(self) -> Array:
        return 1 + self.deviator_at_failure(self.peak_angle, self.sigma_3) / self.sigma_3

    @property
    def _stiffness_shape(self) -> Array:
        """A basis function of the model error: a change of modulus, which matters less towards the peak."""
        return 1 - self.deviator_stress / self.curve.peak

    @property
    def _early_shape(self) -> Array:
        """A basis function of the model error: a hyperbola misses the stiffness at small strain, and any bedding."""
        return self._stiffness_shape**6

    @property
    def _bend_shape(self) -> Array:
        """A basis function of the model error: a real curve bends earlier or later than a hyperbola."""
        return self._stiffness_shape**2

    @property
    def _confinement_shape(self) -> Array:
        """A basis function of the model error: a real sand's peak stress ratio falls as the confinement rises."""
        return np.zeros(()) if self.has_curved_envelope else stress_level(self.sigma_3) - stress_level(100)

    @property
    def _elastic_response(self) -> tuple[Array, Array]:
        """The initial slope E and the lateral strain ratio b, as the module defines them."""
        raise NotImplementedError

    def _lateral_extension(self, sum_of_extensions: Array) -> Array:
        raise NotImplementedError

    def _secant_poisson(self, axial: Array, extension: Array) -> Array:
        raise NotImplementedError

    @cached_property
    def _initial_strain(self) -> Array:
        if not self.given("initial_deviator"):
            return np.zeros(())
        self.refuse(STARTS_PAST_PEAK, self.initial_deviator > self.curve.peak)
        return self.curve.axial_strain(self.initial_deviator)

    @property
    def _strain(self) -> Array:
        return self._initial_strain + self.axial_strain

    def _volume_change(self, strain: Array) -> Array:
        if self.hardens:
            return self.curve.volumetric_strain(strain, self.rowe_ratio)
        return (1 - self.curve.spreading) * self.curve.deviator(strain) / self.curve.modulus


class DrainedTriaxial(Drained):
    """Soil alone in a drained triaxial test, at constant sigma_3."""

    name = "drained_triaxial"
    typical_test = _TRIAXIAL
    loading_curve = replace(
        typical.CELL_CURVE,
        if_not_held=f'{_NOT_DRAINED} For an undrained test, use model = "triaxial_strength", which takes each specimen '
        "at its greatest effective stress ratio.",
    )
    envelope = replace(_ENVELOPE, angle="phi_triaxial")
    error_prior = error_priors.DRAINED
    sketch = staticmethod(sketches.drained_triaxial)
    equations = staticmethod(equations.drained_triaxial)

    G_secant, nu_secant = secants(
        "G_secant = q / [2 (e + r)], where r = (e - volumetric_strain) / 2 is the radial extension.",
        "nu_secant = r / e. It is above 0.5 once the soil has dilated.",
    )

    @property
    def peak_angle(self) -> Array:
        """The peak friction angle in this test: phi_triaxial, at this sigma_3."""
        return self.angle_at(self.phi_triaxial, self.sigma_3)

    @property
    def _elastic_response(self) -> tuple[Array, Array]:
        return self.youngs_modulus, 2 * self.poisson_ratio

    def _lateral_extension(self, sum_of_extensions: Array) -> Array:
        return sum_of_extensions / 2

    def _secant_poisson(self, axial: Array, extension: Array) -> Array:
        return extension / axial


class DrainedPlaneStrain(Drained):
    """Soil alone in a drained plane-strain test, at constant sigma_3."""

    name = "drained_plane_strain"
    is_soil_alone = True
    envelope = _ENVELOPE
    error_prior = error_priors.DRAINED
    sketch = staticmethod(sketches.drained_plane_strain)
    equations = staticmethod(equations.drained_plane_strain)

    G_secant, nu_secant = secants(
        "G_secant = q / [2 (e + r)], where r = e - volumetric_strain is the lateral extension.",
        "nu_secant = r / (e + r). It is above 0.5 once the soil has dilated.",
    )

    @property
    def _elastic_response(self) -> tuple[Array, Array]:
        return self.plane_strain_modulus, -self.plane_strain_ratio

    def _lateral_extension(self, sum_of_extensions: Array) -> Array:
        return sum_of_extensions

    def _secant_poisson(self, axial: Array, extension: Array) -> Array:
        return extension / (axial + extension)
