"""A triaxial specimen with discs of reinforcement (Madhav, after Balla). Equation numbers are Madhav's.

R, H     diameter / 2 and spacing / 2
r, z     radius, and height above the middle between two discs
nu, psi  nu_m and restraint
sigma    sigma_1; with loading = "deviator", sigma_1 - sigma_3
k        sigma_3 / sigma_1; with loading = "deviator", 0
e        nu - (1 - nu) k, the radial strain of plain soil over sigma / E_s
chi      the restraint function of nu and H / R, from `bonded` or `balla`.
         The published variant is Balla's times (1 + nu) / (1 - nu).
c        1; with stiffening = "confinement", (1 + extra_confinement / sigma_3)^stress_exponent (eq. 12)
E_s      2 G (1 + nu) c, where G is the soil's shear modulus at sigma_3
"""

import numpy as np

from ...core.cached import cached_property
from ...core.errors import Limit
from ...core.fields import FRACTION, NON_NEGATIVE, POSITIVE, ROUNDING, Array, Choice, Input, caution, coordinate, output
from ...core.model_error import OutputError
from ...core.typical import Header, TypicalTest, Words
from ...materials import typical
from ...materials.coordinates import confinement_coordinate, failure_coordinate
from ...materials.ranges import STRAIN
from ...materials.soil import PAST_PEAK, LoadedSoil
from .. import equations, error_priors, sketches
from . import balla, bonded

OUTSIDE_FIT = Limit(
    "spacing_outside_fit",
    f'the bonded variant covers spacing/diameter from {bonded.H_LOW} to {bonded.H_HIGH}; use variant = "balla"',
)
NO_FIELDS = Limit("no_displacement_field", 'displacements are known only for variant = "balla"')
OUTSIDE_CELL = Limit("outside_specimen", "radius and height must be within diameter/2 and spacing/2")
NO_CONFINEMENT = Limit("no_confinement", "stiffening needs sigma_3, and sigma_3 plus the extra confinement, above 0")
_FIT_TOLERANCE = 1e-12


class Triaxial(LoadedSoil):
    """A triaxial specimen whose spreading is restrained by discs."""

    name = "triaxial"
    error_prior = error_priors.TRIAXIAL
    sketch = staticmethod(sketches.triaxial)
    equations = staticmethod(equations.triaxial)
    typical_test = TypicalTest(
        "axial_strain",
        {"diameter": 0.1, "spacing": [0.2, 0.1, 0.05], "sigma_1": 150, "sigma_3": 50, "loading": "deviator"},
        suggest=False,
        columns=(
            *typical.CELL_STRESSES,
            typical.AXIAL_LOAD,
            *typical.AXIAL_STRAINS,
            Header("diameter", Words("diameter", "initial")),
        ),
        axes=(typical.AXIAL_STRAIN, typical.DEVIATOR_STRESS),
        lookalikes=("stress_ratio", "height", "radius", "axial_displacement", "radial_displacement"),
        sums=(typical.CELL_PRESSURE,),
        loads=("sigma_1", "stress_ratio"),
        linear_up_to=0.6,
        windows=(typical.STAGE,),
        remarks=typical.PORE_PRESSURE,
    )

    diameter = Input("m", "diameter of the specimen", "d", valid=POSITIVE, usual=(0.02, 2))
    spacing = Input("m", "spacing of the discs", "S", valid=POSITIVE, usual=(0.002, 4))
    plain_height = Input("m", "height of a rough-ended plain specimen that modulus_ratio is taken over", valid=POSITIVE)
    restraint = Input(
        "-", "restraint by the discs: 0 smooth, 1 rim held", "ψ", valid=FRACTION, default=1.0,
        learn_from="stiffness at several disc spacings, with a radial strain",
    )  # fmt: skip
    radius = Input("m", "distance from the axis", "r", valid=NON_NEGATIVE, default=lambda cell: cell.diameter / 2)
    height = Input("m", "height above the middle between two discs", "z", default=0.0)
    variant = Choice("the condition at the discs", ("bonded", "balla", "published"), "bonded")
    loading = Choice("whether strains count from no stress, or from sigma_1 = sigma_3", ("total", "deviator"), "total")
    stiffening = Choice("whether the extra confinement stiffens the soil (eq. 12)", ("none", "confinement"), "none")

    confining_level = confinement_coordinate()
    nearness_to_failure = failure_coordinate(lambda soil: soil.sigma_1 / soil.sigma_3)

    @coordinate("closeness of the discs")
    def closeness(self) -> Array:
        return np.log1p(self.diameter / self.spacing)

    @output("-", "axial strain over that of unconfined plain soil", "I_w")
    def influence_factor(self) -> Array:
        """I_w = 1 - 2 nu k - psi chi e, the factor of eq. 4 at a disc."""
        return self._influence(self._chi(self.spacing), self.restraint)

    @output(
        "-",
        "axial strain",
        "ε_1",
        percent=True,
        usual=STRAIN,
        abscissa=True,
        error=OutputError(defines=("G_m", "stress_exponent")),
    )
    def axial_strain(self) -> Array:
        """axial_strain = I_w sigma / E_s, from eq. 4."""
        return self.influence_factor * self._axial_stress / self._modulus

    @output("-", "modulus over that of plain soil", "E_R/E_s")
    def modulus_ratio(self) -> Array:
        """E_R / E_s = c (1 - 2 nu k) / I_w, eq. 11, over the modulus of the soil before any stiffening.

        With a plain_height it is (c / I_w) / (c_0 / I_w0), where c_0 and I_w0 are for that spacing and psi = 1.
        """
        stiffness = self._stiffening(self._chi(self.spacing), self.restraint) / self.influence_factor
        if not self.has("plain_height"):
            return stiffness * (1 - 2 * self.nu_m * self._k)
        chi = self._chi(self.plain_height)
        return stiffness * self._influence(chi, 1) / self._stiffening(chi, 1)

    @output("kPa", "confinement that would give the same strain as the discs", "Δσ_3")
    def extra_confinement(self) -> Array:
        """extra_confinement = sigma [(1 - I_w) / (2 nu) - k] = sigma psi chi e / (2 nu), eq. 9, repaired."""
        return self._extra_confinement(self._chi(self.spacing), self.restraint)

    @output("m", "outward displacement", "u")
    def radial_displacement(self) -> Array:
        """u = (e sigma / E_s) [r + R psi phi_u / (1 - nu)], eqs. 2, A.3 and A.4, repaired.

        phi_u is Balla's series for the radial displacement (Madhav, Appendix I).
        """
        held = self.restraint * self._shapes.radial / (1 - self.nu_m)
        return self._spread * self._axial_stress / self._modulus * (self.radius + self.diameter / 2 * held)

    @output("m", "displacement towards the middle between two discs", "w")
    def axial_displacement(self) -> Array:
        """w = (sigma / E_s) [(1 - 2 nu k) z - H psi e phi_w / (1 - nu)], eqs. 1, A.1 and A.2, repaired.

        phi_w is Balla's series for the axial displacement (Madhav, Appendix I).
        """
        held = self.restraint * self._spread * self._shapes.axial / (1 - self.nu_m)
        free = (1 - 2 * self.nu_m * self._k) * self.height
        return self._axial_stress / self._modulus * (free - self.spacing / 2 * held)

    @caution(
        "the published variant is only for reproducing the paper: it overstates the stiffness, which can exceed the "
        "oedometer modulus"
    )
    def breaks_oedometer_bound(self) -> bool:
        return self.variant == "published"

    @caution(PAST_PEAK)
    def soil_past_peak(self) -> Array:
        return self.sigma_1 > self.strength_ratio * (self.sigma_3 + self.extra_confinement)

    @cached_property
    def _k(self) -> Array:
        return self.sigma_3 / self.sigma_1 if self.loading == "total" else np.zeros(())

    @cached_property
    def _axial_stress(self) -> Array:
        return self.sigma_1 if self.loading == "total" else self.sigma_1 - self.sigma_3

    @cached_property
    def _spread(self) -> Array:
        """Radial strain of plain soil, over sigma_1/E_s."""
        return self.nu_m - (1 - self.nu_m) * self._k

    @cached_property
    def _modulus(self) -> Array:
        return self.youngs_modulus * self._stiffening(self._chi(self.spacing), self.restraint)

    @cached_property
    def _shapes(self) -> balla.Shapes:
        p, s = 2 * self.radius / self.diameter, 2 * self.height / self.spacing
        self.refuse(NO_FIELDS, np.asarray(self.variant != "balla"))
        self.refuse(OUTSIDE_CELL, np.maximum(p, np.abs(s)) > 1 + ROUNDING)
        return balla.displacement_shapes(self.nu_m, self.spacing / self.diameter, p, s)

    def _chi(self, spacing: Array) -> Array:
        nu, h = self.nu_m, spacing / self.diameter
        if self.variant == "bonded":
            self.refuse(OUTSIDE_FIT, (h < bonded.H_LOW - _FIT_TOLERANCE) | (h > bonded.H_HIGH + _FIT_TOLERANCE))
            return bonded.chi(nu, h)
        if self.variant == "published":
            return balla.chi(nu, h) * ((1 + nu) / (1 - nu))
        return balla.chi(nu, h)

    def _influence(self, chi: Array, restraint: Array | float) -> Array:
        return 1 - 2 * self.nu_m * self._k - restraint * chi * self._spread

    def _extra_confinement(self, chi: Array, restraint: Array | float) -> Array:
        """Return the extra confinement, eq. 9."""
        return self._axial_stress * restraint * chi * self._spread / (2 * self.nu_m)

    def _stiffening(self, chi: Array, restraint: Array | float) -> Array | float:
        """Return the factor c by which the extra confinement raises the modulus, eq. 12."""
        if self.stiffening == "none":
            return 1.0
        growth = 1 + self._extra_confinement(chi, restraint) / self.sigma_3
        self.refuse(NO_CONFINEMENT, (self.sigma_3 == 0) | (growth <= 0))
        return self.modulus_growth(growth)
