"""The shear-lag equation for a sheet parallel to sigma_3 (Abramento 1993, eqs. 2.10 and 2.11):

stress'' - K1 stress + K2 = 0

f is the thickness, m the soil_height, and mu is tan(delta).
A hardening soil's initial constants take the place of G_m and nu_m.
"""

from typing import Any

import numpy as np

from ..core.cached import cached_property
from ..core.errors import Limit
from ..core.fields import NON_NEGATIVE, POSITIVE, ROUNDING, Array, Coordinate, Input, caution
from ..core.model_error import OutputError
from ..materials.hardening.long_sheet import LongSheet
from ..materials.hardening.soil import HardeningSoil, SoilState, secants
from ..materials.interface import Interface
from ..materials.ranges import SPECIMEN_SIZE
from ..materials.reinforcement import Reinforcement
from ..materials.soil import LoadedSoil, Soil

SOFT_SHEET = Limit("sheet_softer_than_soil", "E_f is too small relative to G_m for shear lag; check the units of both")
OFF_THE_SHEET = Limit("x_beyond_sheet", "x is greater than the length of the sheet")
IN_COMPRESSION = "the sheet is in compression, and a thin one may buckle"
_REINFORCED_TEST = "a test of this soil with a sheet of similar stiffness, as in the APSR cell"
TRANSFER_ERROR = OutputError(along=("transfer", "relative_stiffness"), bound=lambda sheet: np.ones(()))
"""The error of a ratio of two loads under the same stresses, in which the errors of all but the geometry cancel."""
FLOOR_SHARE = 0.5
"""A load is the difference of two stresses' effects, so its error is at least that of this fraction of one effect."""


class Embedded(Soil, Reinforcement):
    """The inputs and ratios that every shear-lag model takes from its soil and reinforcement."""

    soil_height = Input("m", "soil height or layer spacing", "m", valid=POSITIVE, usual=(0.02, 10))

    @caution(
        "the model takes the reinforcement as linear and the interface as plain friction, and ignores their other "
        "properties"
    )
    def laws_left_out(self) -> bool:
        return not self.is_linear or (isinstance(self, Interface) and not self.is_plain_friction)

    @cached_property
    def a(self) -> Array:
        """a = f / m, the reinforcement's share of the volume."""
        return self.nominal_thickness / self.soil_height

    @cached_property
    def r(self) -> Array:
        """r = shear_modulus / E_f."""
        return self.shear_modulus / self.nominal_modulus

    @cached_property
    def D(self) -> Array:
        """D = 1 + nu_m / 4 - 1.5 r (1 + nu_f) nu_f, the denominator of eq. 2.11."""
        D = 1 + self.poisson_ratio / 4 - 1.5 * self.r * (1 + self.nu_f) * self.nu_f
        self.refuse(SOFT_SHEET, D <= 0)
        return D

    @cached_property
    def spreading(self) -> Array:
        """nu_m - 2 r (1 + nu_f) nu_f: how much more the soil spreads than the sheet, under a normal stress."""
        return self.poisson_ratio - 2 * self.r * (1 + self.nu_f) * self.nu_f

    @cached_property
    def axial_compliance(self) -> Array:
        """(1 - nu_m) a + 2 r (1 - nu_f^2), the bracket of eq. 2.11a: soil and sheet as springs in series."""
        return (1 - self.poisson_ratio) * self.a + 2 * self.r * (1 - self.nu_f**2)

    @property
    def _softness(self) -> Array:
        """From 0 for a rigid sheet, whose load does not depend on the soil's modulus, to 1 for a very soft one."""
        return 2 * self.r / (self.a + 2 * self.r)

    @property
    def _soft_sheet_shape(self) -> Array:
        """A basis function of the model error: a soft sheet lets the soil strain beyond where it is elastic."""
        return self._softness

    @property
    def _soft_sheet_growth_shape(self) -> Array:
        """A basis function of the model error: the load in a soft sheet shares the error of the soil's modulus."""
        return self._softness * self._omitted_growth_shape

    def long_sheet_stress(self, sigma_1: Array, sigma_3: Array) -> Array:
        """Return the stress far from the tips, eq. 2.13b.

        Args:
            sigma_1: The soil's stress across the sheet, in kPa.
            sigma_3: The stress applied along the sheet, in kPa.

        Returns:
            K = K2 / K1 = [spreading sigma_1 - (1 - nu_m) (1 + a) sigma_3] / axial_compliance, in kPa.
        """
        return (self.spreading * sigma_1 - (1 - self.poisson_ratio) * (1 + self.a) * sigma_3) / self.axial_compliance


class InAnySoil(Embedded, HardeningSoil):
    """A long sheet in soil that is elastic or hardening."""

    G_secant, nu_secant = secants(
        "G_secant = (sigma_1 - h) / [2 (e_1 + e)], from the soil's minor stress h, axial strain e_1 and extension e.",
        "nu_secant = 1/2 - G_secant (e_1 - e) / (sigma_1 + h). With these two, the elastic formula gives the load.",
    )

    @cached_property
    def long_sheet(self) -> LongSheet:
        """The sheet, as the hardening law takes it."""
        squeeze = self.nu_f * (1 + self.nu_f) / self.nominal_modulus
        return LongSheet(self.soil_height, self.membrane_stiffness, self.a, squeeze)

    @property
    def _soft_sheet_shape(self) -> Array:
        """The hardening law follows the soil to its peak, so it does not have this error."""
        return np.zeros(()) if self.hardens else self._softness

    @property
    def _stiff_sheet_shape(self) -> Array:
        """A basis function of the model error: a stiff sheet's load depends on the hardening law's lateral strain."""
        return 1 - self._softness if self.hardens else np.zeros(())

    def _elastic_state(self, sigma_1: Array, sigma_3: Array) -> SoilState:
        minor_stress = self.a * self.long_sheet_stress(sigma_1, sigma_3) + sigma_3 * (1 + self.a)
        return SoilState(sigma_1 / minor_stress, minor_stress, self.shear_modulus, self.nu_m)


class Sheet(Embedded):
    """A sheet of finite length, and a position x along it."""

    length = Input("m", "length of the sheet", "L", valid=POSITIVE, usual=SPECIMEN_SIZE)
    half_length = Input(
        "m", "half length of the sheet", "L/2", valid=POSITIVE, usual=SPECIMEN_SIZE,
        stands_for=("length", lambda sheet: 2 * sheet.half_length),
    )  # fmt: skip
    x = Input("m", "distance along the sheet", "x", valid=NON_NEGATIVE, default=lambda sheet: sheet.length / 2)

    @cached_property
    def place(self) -> Array:
        """The position x, checked to lie on the sheet. The check allows for the rounding error of a unit conversion."""
        self.refuse(OFF_THE_SHEET, self.x > self.length * (1 + ROUNDING))
        return np.minimum(self.x, self.length)


class AlignedSheet(Sheet, LoadedSoil, Interface):
    """A frictional sheet parallel to sigma_3."""

    @cached_property
    def k(self) -> Array:
        """k = sqrt(K1) = sqrt(6 axial_compliance / (m f D)), eq. 2.11a."""
        return np.sqrt(6 * self.axial_compliance / (self.soil_height * self.nominal_thickness * self.D))

    @cached_property
    def K(self) -> Array:
        """K = K2 / K1, the `long_sheet_stress` under sigma_1 and sigma_3."""
        return self.long_sheet_stress(self.sigma_1, self.sigma_3)

    @cached_property
    def s(self) -> Array:
        """s = 2 mu sigma_1 / f, the stress that friction under sigma_1 adds in a unit of length."""
        return 2 * self.mu * self.sigma_1 / self.nominal_thickness

    @cached_property
    def q(self) -> Array:
        """q = k mu m / 4, how strongly load transfer changes the normal traction (eq. 5.27)."""
        return self.k * self.mu * self.soil_height / 4

    @property
    def _error_floor(self) -> Array:
        """A share of the stress that sigma_3 alone would put in a bonded sheet, at x."""
        of_long_sheet = -self.long_sheet_stress(np.zeros(()), self.sigma_3)
        to_other_tip = np.where(np.isinf(self.length), np.inf, self.length - self._from_tip)
        return FLOOR_SHARE * of_long_sheet * bonded_share(self.k, self.length, self._from_tip, to_other_tip)

    @property
    def _from_tip(self) -> Array:
        """The distance from x to the nearer tip. With no x, it is half the length, which may be infinite."""
        return np.minimum(self.place, self.length - self.place) if self.given("x") else self.length / 2

    def soil_lateral_stress(self, stress: Array) -> Array:
        """Return the mean stress in the soil along the sheet, eq. 2.2.

        Args:
            stress: The stress in the sheet at the same place, in kPa.

        Returns:
            a stress + (1 + a) sigma_3, in kPa.
        """
        return self.a * stress + self.sigma_3 * (1 + self.a)


def bonded_share(k: Array, length: Array, from_tip: Array, to_other_tip: Array) -> Array:
    """Return the stress in a bonded sheet over that in a long one, at these distances from its two tips.

    This is 1 - cosh k(L/2 - x) / cosh(k L/2), of eqs. 2.13 and 4.15, in a form that neither overflows nor cancels.
    """
    return np.expm1(-k * from_tip) * np.expm1(-k * to_other_tip) / (1 + np.exp(-k * length))


def bonded_transfer(k: Array, length: Array) -> Array:
    """Return the `bonded_share` at the centre of the sheet, 1 - 1 / cosh(k L/2)."""
    return bonded_share(k, length, length / 2, length / 2)


def stiffness_coordinate() -> Coordinate:
    """Return the coordinate J / (J + 2 G m): 0 for a sheet that hardly restrains the soil, 1 for a rigid one."""

    def share(sheet: Embedded) -> Array:
        return sheet.a / (sheet.a + 2 * sheet.r)

    return Coordinate("stiffness of the reinforcement relative to the soil", share, _REINFORCED_TEST)


def transfer_coordinate() -> Coordinate:
    """Return a coordinate that is half the log of the bonded transfer ratio. It tends to 0 for a long sheet.

    Against finite elements, the log error of shear lag is up to 0.6 per unit of this coordinate.
    """

    def half_logarithm(sheet: Any) -> Array:
        return np.log(bonded_transfer(sheet.k, sheet.length)) / 2

    return Coordinate("length of the sheet", half_logarithm)


def centre_coordinate() -> Coordinate:
    """Return a coordinate that runs from 0 at the middle of a sheet to 1.5 at either tip."""

    def from_the_middle(sheet: Sheet) -> Array:
        return np.where(np.isinf(sheet.x), 0, np.abs(3 * sheet.x / sheet.length - 1.5))

    return Coordinate("place along the sheet", from_the_middle)
