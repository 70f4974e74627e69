"""A triaxial specimen with discs of reinforcement (Madhav, after Balla)."""

from functools import cached_property

import numpy as np

from ..core.errors import Limit
from ..core.fields import FRACTION, NON_NEGATIVE, POSITIVE, Array, Choice, Input, caution, output
from ..core.model import TypicalTest
from ..materials import STRESS_HEADERS, LoadedSoil
from . import balla, bonded

OUTSIDE_FIT = Limit(
    "spacing_outside_fit",
    'the bonded variant covers spacing/diameter from {} to {}; use variant = "balla"'.format(*bonded.H_RANGE),
)
NO_FIELDS = Limit("no_displacement_field", 'displacements are known only for variant = "balla"')
OUTSIDE_CELL = Limit("outside_specimen", "radius and height must be within diameter/2 and spacing/2")
NO_CONFINEMENT = Limit("no_confinement", "stiffening needs sigma_3, and sigma_3 plus the extra confinement, above 0")


class Triaxial(LoadedSoil):
    """A triaxial specimen whose spreading is restrained by discs."""

    name = "triaxial"
    typical_test = TypicalTest(
        "axial_strain",
        {"diameter": 0.1, "spacing": [0.2, 0.1, 0.05], "sigma_1": 150, "sigma_3": 50, "loading": "deviator"},
        {**STRESS_HEADERS, "axial_strain": "strain"},
        suggest=False,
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

    @output("-", "axial strain over that of unconfined plain soil", "I_w")
    def influence_factor(self) -> Array:
        return self._influence(self._chi(self.spacing), self.restraint)

    @output("-", "axial strain", "ε_1", percent=True, usual=(0, 0.3), abscissa=True)
    def axial_strain(self) -> Array:
        return self.influence_factor * self._axial_stress / self._modulus

    @output("-", "modulus over that of plain soil", "E_R/E_s")
    def modulus_ratio(self) -> Array:
        """Eq. 11."""
        stiffness = self._stiffening(self._chi(self.spacing), self.restraint) / self.influence_factor
        if not self.has("plain_height"):
            return stiffness * (1 - 2 * self.nu_m * self._k)
        chi = self._chi(self.plain_height)
        return stiffness * self._influence(chi, 1) / self._stiffening(chi, 1)

    @output("kPa", "confinement that would give the same strain as the discs", "Δσ_3")
    def extra_confinement(self) -> Array:
        return self._extra(self._chi(self.spacing), self.restraint)

    @output("m", "outward displacement", "u")
    def radial_displacement(self) -> Array:
        held = self.restraint * self._shapes[0] / (1 - self.nu_m)
        return self._spread * self._axial_stress / self._modulus * (self.radius + self.diameter / 2 * held)

    @output("m", "displacement towards the middle between two discs", "w")
    def axial_displacement(self) -> Array:
        held = self.restraint * self._spread * self._shapes[1] / (1 - self.nu_m)
        free = (1 - 2 * self.nu_m * self._k) * self.height
        return self._axial_stress / self._modulus * (free - self.spacing / 2 * held)

    @caution("the published variant only reproduces the paper: it breaks the oedometer bound and overstates stiffness")
    def breaks_oedometer_bound(self) -> bool:
        return self.variant == "published"

    @caution("the soil is past its peak stress ratio, where it is not elastic")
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
        return 2 * self.shear_modulus * (1 + self.nu_m) * self._stiffening(self._chi(self.spacing), self.restraint)

    @cached_property
    def _shapes(self) -> tuple[Array, Array]:
        p, s = 2 * self.radius / self.diameter, 2 * self.height / self.spacing
        self.refuse(NO_FIELDS, np.asarray(self.variant != "balla"))
        self.refuse(OUTSIDE_CELL, np.maximum(p, np.abs(s)) > 1 + 1e-9)
        return balla.displacement_shapes(self.nu_m, self.spacing / self.diameter, p, s)

    def _chi(self, spacing: Array) -> Array:
        nu, h = self.nu_m, spacing / self.diameter
        if self.variant == "bonded":
            self.refuse(OUTSIDE_FIT, (h < bonded.H_RANGE[0] - 1e-12) | (h > bonded.H_RANGE[1] + 1e-12))
            return bonded.chi(nu, h)
        return balla.chi(nu, h) * ((1 + nu) / (1 - nu) if self.variant == "published" else 1)

    def _influence(self, chi: Array, restraint: Array | float) -> Array:
        return 1 - 2 * self.nu_m * self._k - restraint * chi * self._spread

    def _extra(self, chi: Array, restraint: Array | float) -> Array:
        """Eq. 9."""
        return self._axial_stress * restraint * chi * self._spread / (2 * self.nu_m)

    def _stiffening(self, chi: Array, restraint: Array | float) -> Array | float:
        """Eq. 12."""
        if self.stiffening == "none":
            return 1.0
        growth = 1 + self._extra(chi, restraint) / self.sigma_3
        self.refuse(NO_CONFINEMENT, (self.sigma_3 == 0) | (growth <= 0))
        return growth**self.stress_exponent
