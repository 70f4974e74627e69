"""A sheet in soil under plane-strain compression: the APSR cell and the field element (Abramento 1993, chapter 2).

    f, m, L  thickness, soil_height and length
    a, r     f / m and G / E_f, where G is the soil's shear modulus at this confinement
    D        1 + nu_m / 4 - 1.5 r (1 + nu_f) nu_f
    K1       6 / (m f D) [(1 - nu_m) a + 2 r (1 - nu_f^2)], eq. 2.11a
    K2       6 / (m f D) [(nu_m - 2 r (1 + nu_f) nu_f) sigma_1 - (1 - nu_m) (1 + a) sigma_3], eqs. 2.11b and c
    k, K     sqrt(K1), and K2 / K1, the stress in a long sheet
    mu       tan(delta)
    s, q     2 mu sigma_1 / f and k mu m / 4
    x, d     the distance from a tip, and slip_length

In a hardening soil, K is the stress that its law gives after consolidation to sigma_3 and loading to sigma_1. The rest
is the same, with the initial G and nu_0.

A sheet in compression (K < 0) slips the other way, which changes the signs of s and q. The code writes ratios of cosh
and sinh with negative exponents only, since k L reaches thousands at field scale.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..core.cached import cached_property
from ..core.errors import Limit, MissingInput
from ..core.fields import ROUNDING, Array, Interval, caution, output
from ..core.model_error import OutputError
from ..core.roots import falling_root
from ..core.typical import Header, TypicalTest, Words
from ..materials import typical
from ..materials.coordinates import confinement_coordinate, failure_coordinate
from ..materials.hardening import SoilState
from ..materials.hardening.law import Law
from ..materials.hardening.long_sheet import Loaded, LongSheet, cell_path, follow
from ..materials.ranges import STRAIN
from ..materials.reinforcement import scaled_error
from . import equations, error_priors, sketches
from .shear_lag import (
    FLOOR_SHARE,
    IN_COMPRESSION,
    TRANSFER_ERROR,
    AlignedSheet,
    InAnySoil,
    bonded_transfer,
    centre_coordinate,
    stiffness_coordinate,
    transfer_coordinate,
)

NEVER_IN_TENSION = Limit("never_in_tension", "nu_m is so small that no stress ratio puts the sheet in tension")
NO_CELL_PATH = Limit("no_cell_path", "a hardening soil needs sigma_3 above 0, and sigma_1 no less than sigma_3")
_SHORT_SHEET = 1.25
_NEARLY_LONG = 0.99
_UP_TO_INFINITE = Interval(0, ends="(]")
_DILATION_RATIO = 6
_COSH_AT_PICKUP = 20  # the transfer ratio, 1 - 1 / cosh(k L / 2), is then 95 %
_LOAD = Words("load|force|tension", f"tensile|sheet|inclusion|reinforcement|{typical.PER_WIDTH}")

_STRESS_ERROR = OutputError(
    floor=lambda sheet: np.minimum(sheet._error_floor, FLOOR_SHARE * sheet._friction_bound),
    bound=lambda sheet: sheet._friction_bound,
)
_FORCE_ERROR = scaled_error(_STRESS_ERROR, lambda sheet: sheet.nominal_thickness * sheet.width)
_PER_WIDTH_ERROR = scaled_error(_STRESS_ERROR, lambda sheet: sheet.nominal_thickness)
_STRAIN_ERROR = scaled_error(_STRESS_ERROR, lambda sheet: sheet.compliance)


class _Local(NamedTuple):
    """The stress at one place, and its first and second derivatives away from the nearer tip."""

    stress: Array
    slope: Array
    curvature: Array


class Compression(AlignedSheet, InAnySoil):
    """A sheet in soil under plane-strain compression. It can slip if delta is given, and is otherwise fully bonded."""

    name = "compression"
    error_prior = error_priors.COMPRESSION
    draws_at_once = 4096
    sketch = staticmethod(sketches.compression)
    equations = staticmethod(equations.compression)
    typical_test = TypicalTest(
        "force_per_width",
        {"half_length": 0.36, "soil_height": 0.57, "sigma_3": 31, "stress_ratio": [3, 4, 5]},
        columns=(
            *typical.CELL_STRESSES,
            Header("force", _LOAD, sign=0),
            Header("force_per_width", _LOAD, sign=0),
            *typical.SHEET_SIZES,
        ),
        axes=(typical.CELL_STRESSES[-1], Header("force_per_width", _LOAD, sign=0)),
        lookalikes=("stress", "strain", "stress_ratio"),
        loads=("sigma_1", "stress_ratio"),
        remarks=typical.PORE_PRESSURE,
        kinds=typical.REINFORCEMENTS,
        in_field={"length": 6, "soil_height": 0.6},
    )

    length = replace(AlignedSheet.inputs["length"], valid=_UP_TO_INFINITE)
    half_length = replace(AlignedSheet.inputs["half_length"], valid=_UP_TO_INFINITE)

    confining_level = confinement_coordinate()
    nearness_to_failure = failure_coordinate(lambda sheet: sheet._working_ratio)
    relative_stiffness = stiffness_coordinate()
    transfer = transfer_coordinate()
    off_centre = centre_coordinate()

    @output("kPa", "stress in the sheet", "σ_f", error=_STRESS_ERROR)
    def stress(self) -> Array:
        """The stress at x, which is symmetric about the centre. For x up to L/2:

        no slip:  stress = K [1 - cosh k(L/2 - x) / cosh(k L/2)]                 eq. 2.13
        x >= d:   stress = K - P cosh k(L/2 - x) / cosh k(L/2 - d)               eq. 2.19
        x < d:    stress = s x - q^2 P [exp(k (x - d) / q) - exp(-k d / q)]      eq. 2.18
        where     P = s / (k [tanh k(L/2 - d) + q])
        """
        if self.is_membrane:
            raise MissingInput("thickness", reason="a membrane has a load and a strain, but no stress")
        return self._at_x.stress

    @output("kN", "load in the sheet", "F", multiple_of="stress", error=_FORCE_ERROR)
    def force(self) -> Array:
        """F = stress * thickness * width"""
        return self.force_per_width * self.width

    @output("kN/m", "load in the sheet per width", "T", multiple_of="stress", error=_PER_WIDTH_ERROR)
    def force_per_width(self) -> Array:
        """T = stress * thickness"""
        return self._at_x.stress * self.nominal_thickness

    @output(
        "-", "strain of the reinforcement", "ε_f", percent=True, usual=STRAIN, multiple_of="stress", error=_STRAIN_ERROR
    )
    def strain(self) -> Array:
        """strain = stress * (1 - nu_f^2) / E_f, in plane strain (eq. 5.26)."""
        return self.strain_in_soil(self._at_x.stress)

    @output("kPa", "shear traction on each face", "τ_i")
    def shear_traction(self) -> Array:
        """shear_traction = (f / 2) d(stress)/dx, eq. 2.3c."""
        sign = np.where(self.place > self.length / 2, -1, 1)
        return sign * self.nominal_thickness / 2 * self._at_x.slope

    @output("kPa", "normal traction on each face", "σ_i")
    def normal_traction(self) -> Array:
        """normal_traction = sigma_1 + (m f / 8) d^2(stress)/dx^2, eq. 2.6."""
        return self.sigma_1 + self.soil_height * self.nominal_thickness / 8 * self._at_x.curvature

    @output("m", "slipped length at each tip", "d")
    def slip_length(self) -> Array:
        """The d at which the slipped and bonded stresses meet, eq. 2.21:

        K - P = s d - q^2 P [1 - exp(-k d / q)],  where P = s / (k [tanh k(L/2 - d) + q])

        It is 0 with no delta, or with one above critical_friction.
        """
        if not self.has("delta"):
            return np.zeros_like(self.K)
        demand = np.abs(self.K) * self.k / self.s
        q = self._direction * self.q
        farthest = np.where(q > 0, demand + q, np.minimum(demand, -q * np.log1p(demand / q**2)))
        half = self.k * self.length / 2
        return falling_root(_slip_residual, 0, np.minimum(farthest, half), demand, q, half) / self.k

    @output("deg", "least delta at which nothing slips", "δ_crit")
    def critical_friction(self) -> Array:
        """Shear over normal traction at the tip of a bonded sheet, eq. 2.16b:

        tan(critical_friction) = (f / 2) |K| k tanh(k L/2) / (sigma_1 - m f K2 / 8)
        """
        shear = self.nominal_thickness / 2 * np.abs(self.K) * self.k * np.tanh(self.k * self.length / 2)
        normal = self.sigma_1 - self.soil_height * self.nominal_thickness / 8 * self.K * self.k**2
        return np.degrees(np.arctan2(shear, normal))

    @output("-", "centre load over that of a long sheet", "σ_max/σ_∞", error=TRANSFER_ERROR)
    def transfer_ratio(self) -> Array:
        """transfer_ratio = stress(L/2) / K. With no slip that is 1 - 1 / cosh(k L/2), eqs. 2.13a and b."""
        if not self.has("delta"):
            return self._bonded_transfer
        return np.where(self.slip_length > 0, self._at_centre.stress / self.K, self._bonded_transfer)

    @output("m", "length of a bonded sheet that carries 95 % of the long sheet's load", "L_I")
    def pickup_length(self) -> Array:
        """pickup_length = 2 arccosh(20) / k, the L at which eq. 2.13a gives 0.95 K (section 2.4.3)."""
        return 2 * np.arccosh(_COSH_AT_PICKUP) / self.k

    @output("-", "stress ratio at which tension begins", "R_0")
    def onset_ratio(self) -> Array:
        """sigma_1 / sigma_3 = (1 - nu_m) (1 + a) / (nu_m - 2 r (1 + nu_f) nu_f), at which eq. 2.13b gives K = 0.

        For a hardening soil it is the ratio at which its law gives no load.
        """
        if self.hardens:
            self.refuse(NO_CELL_PATH, self.sigma_3 <= 0)
            constants = (self.sigma_3, self.rowe_ratio, *self.law, *self.long_sheet)
            return falling_root(_compression_at, 1, self.law.peak_ratio * (1 + self.a), *constants)
        self.refuse(NEVER_IN_TENSION, self.spreading <= 0)
        return (1 - self.nu_m) * (1 + self.a) / self.spreading

    @output("-", "stress ratio in the soil beside the sheet", "R_m")
    def soil_stress_ratio(self) -> Array:
        """soil_stress_ratio = sigma_1 / (a stress + (1 + a) sigma_3): eq. 2.15, with the stress at x in place of K."""
        return self.sigma_1 / self.soil_lateral_stress(self._at_x.stress)

    @caution(IN_COMPRESSION)
    def sheet_in_compression(self) -> Array:
        return self.K < 0

    @caution("the soil beside the sheet is past its peak stress ratio, where it is not elastic")
    def soil_past_peak(self) -> Array:
        if self.hardens:
            return np.asarray(False)
        return self.sigma_1 > self.strength_ratio * self.soil_lateral_stress(self._at_x.stress)

    @caution("the unreinforced soil beyond the tips has failed, and the transfer of load is in doubt")
    def tips_past_peak(self) -> Array:
        if not self.hardens:
            return np.asarray(False)
        return (self.sigma_1 >= self.strength_ratio * self.sigma_3) & (self.transfer_ratio < _NEARLY_LONG)

    @caution(
        f"the sheet is shorter than {_SHORT_SHEET} times the soil's height, where a bonded one carries up to three "
        "times the load that shear lag gives"
    )
    def short_sheet(self) -> Array:
        return self.length < _SHORT_SHEET * self.soil_height * (1 - ROUNDING)

    @caution(f"the stress ratio is above {_DILATION_RATIO}, where dense sand dilates and the model's load is too low")
    def soil_dilates(self) -> Array:
        if self.hardens:
            return np.asarray(False)
        return self.sigma_1 > _DILATION_RATIO * self.sigma_3 * (1 + ROUNDING)

    @cached_property
    def K(self) -> Array:
        """The stress in a long sheet."""
        return self._loaded.load / self.nominal_thickness if self.hardens else super().K

    @cached_property
    def soil_state(self) -> SoilState:
        """The state of the soil beside a long sheet."""
        if self.hardens:
            return SoilState.beside_sheet(self.sigma_1, self._loaded)
        return self._elastic_state(self.sigma_1, self.sigma_3)

    @cached_property
    def _loaded(self) -> Loaded:
        self.refuse(NO_CELL_PATH, (self.sigma_3 <= 0) | (self.sigma_1 < self.sigma_3 * (1 - ROUNDING)))
        return follow(self.law, self.rowe_ratio, self.long_sheet, cell_path(self.sigma_1, self.sigma_3))

    @property
    def _working_ratio(self) -> Array:
        """The stress ratio that the error depends on: the applied one if elastic, the soil's own if hardening."""
        return self._loaded.ratio if self.hardens else self.sigma_1 / self.sigma_3

    @cached_property
    def _bonded_transfer(self) -> Array:
        return bonded_transfer(self.k, self.length)

    @property
    def _friction_bound(self) -> Array:
        """The stress that friction under sigma_1 could build up between the nearer tip and x."""
        if not self.has("delta"):
            return np.asarray(np.inf)
        return self.s * self._from_tip

    @property
    def _short_sheet_shape(self) -> Array:
        """A basis function of the model error: the logarithm of the finite elements' load over that of shear lag.

        It is a fit to bonded sheets in soil that ends at their tips, and decreases as the slipped length grows.
        """
        nu, slenderness = self.poisson_ratio, self.length / self.soil_height
        soil_and_sheet = 1 - nu + 2 * self.r / self.a
        odds = soil_and_sheet * (1.436 * slenderness * (1 - nu) / (3 - 4 * nu) + 0.215 * slenderness**3)
        excess = -np.log((1 + 1 / odds) * self._bonded_transfer)
        return np.maximum(excess, 0) * self.transfer_ratio / self._bonded_transfer

    @property
    def _incomplete_transfer_shape(self) -> Array:
        """A basis function of the model error: the effect of an error in the rate of load transfer."""
        return 1 - self.transfer_ratio

    @cached_property
    def _direction(self) -> Array:
        return np.where(self.K < 0, -1.0, 1.0)

    @cached_property
    def _at_centre(self) -> _Local:
        return self._local(from_tip=self.length / 2, from_centre=np.zeros(()))

    @cached_property
    def _at_x(self) -> _Local:
        if not self.given("x"):
            return self._at_centre
        return self._local(self._from_tip, from_centre=np.abs(self.length / 2 - self.place))

    def _local(self, from_tip: Array, from_centre: Array) -> _Local:
        """Return the stress and its derivatives: eqs. 2.13 and 2.19 where bonded, and eq. 2.18 within d of a tip."""
        k, K, d = self.k, self.K, self.slip_length
        bonded_half = k * (self.length / 2 - d)
        P = K
        if self.has("delta"):
            s, q = self._direction * self.s, self._direction * self.q
            P = np.where(d > 0, s / (k * (np.tanh(bonded_half) + q)), K)
        decay = P * np.exp(-k * np.maximum(from_tip - d, 0)) / (1 + np.exp(-2 * bonded_half))
        mirror = np.exp(-2 * k * from_centre)
        bonded = _Local(
            stress=K - decay * (1 + mirror),
            slope=k * decay * (1 - mirror),
            curvature=-(k**2) * decay * (1 + mirror),
        )
        slipping = from_tip < d
        if not slipping.any():
            return bonded
        rise = P * np.exp(k / q * np.minimum(from_tip - d, 0))
        at_tip = P * np.exp(-k / q * d)
        return _Local(
            stress=np.where(slipping, s * from_tip - q**2 * (rise - at_tip), bonded.stress),
            slope=np.where(slipping, s - q * k * rise, bonded.slope),
            curvature=np.where(slipping, -(k**2) * rise, bonded.curvature),
        )


def _slip_residual(d: Array, demand: Array, q: Array, half: Array) -> Array:
    """Return the residual of eq. 2.21 without its pole, which is positive while the slipped length d is too short.

    Lengths are in units of 1/k, and stresses in units of s/k.
    """
    return (demand - d) * (np.tanh(half - d) + q) - 1 - q**2 * np.expm1(-d / q)


def _compression_at(ratio: Array, sigma_3: Array, rowe_ratio: Array, *fields: Array) -> Array:
    """Return minus the load of a long sheet in a hardening soil. `fields` are the law's, then the sheet's."""
    law, sheet = Law(*fields[: len(Law._fields)]), LongSheet(*fields[len(Law._fields) :])
    return -follow(law, rowe_ratio, sheet, cell_path(ratio * sigma_3, sigma_3)).load
