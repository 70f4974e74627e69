"""The hardening soil in plane strain, around a long sheet that is bonded to it from zero stress.

The sheet's load T raises the soil's minor stress to h = sigma_3 + T / spacing. At each step of the loading, R is found
at which the soil's lateral extension is the sheet's. The symbols are those of `law`, and s is h / (2 G).

    soil's extension   s (nu_0 R - 1 + nu_0) + the sum of (R / Kc) dp, by the trapezium rule
"""

from typing import NamedTuple

import numpy as np

from ...core.fields import Array
from ...core.roots import falling_root
from ..load_strain import LoadStrain
from .law import Law

_CELL_STEPS = 8
_PROPORTIONAL_STEPS = 4


class LongSheet(NamedTuple):
    """The constants of a long, bonded sheet, as the hardening law needs them."""

    spacing: Array
    stiffness: Array
    """The tensile stiffness in plane strain."""
    volume_share: Array
    """Thickness over spacing."""
    squeeze: Array
    """The sheet's extension per kPa of normal stress, by Poisson's effect."""
    limiting_load: Array = np.asarray(np.inf)
    """Infinite for a straight load-strain line."""

    def load(self, minor_stress: Array, sigma_3: Array) -> Array:
        """Return the load per width that raises the soil's minor stress to `minor_stress`."""
        return self.spacing * (minor_stress - sigma_3 * (1 + self.volume_share))

    def extension(self, load: Array, sigma_1: Array) -> Array:
        """Return the sheet's tensile strain under this load and the normal stress sigma_1."""
        return self.line.strain(load) + self.squeeze * sigma_1

    @property
    def line(self) -> LoadStrain:
        """The sheet's load-strain law."""
        return LoadStrain(self.stiffness, self.limiting_load)


class Loaded(NamedTuple):
    """The soil and the sheet at the end of a path. Strains count from zero stress."""

    load: Array
    ratio: Array
    axial_strain: Array
    extension: Array


class _Plastic(NamedTuple):
    """The plastic strains accumulated in the steps so far."""

    axial: Array
    lateral: Array
    ratio: Array
    """The stress ratio of the last step; NaN before the first."""


def cell_path(sigma_1: Array, sigma_3: Array) -> list[tuple[Array, Array]]:
    """Return the stress path of a cell test: consolidation to sigma_3, and then equal steps of sigma_1.

    Consolidation is one step: more would lock in strain from near zero stress, where the soil has no stiffness.
    """
    return [(sigma_3 + (sigma_1 - sigma_3) * step / _CELL_STEPS, sigma_3) for step in range(_CELL_STEPS + 1)]


def proportional_path(sigma_1: Array, sigma_3: Array) -> list[tuple[Array, Array]]:
    """Return a stress path on which both stresses grow in proportion, as in a wall that is being built."""
    shares = [(step / _PROPORTIONAL_STEPS) ** 2 for step in range(1, _PROPORTIONAL_STEPS + 1)]
    return [(share * sigma_1, share * sigma_3) for share in shares]


def follow(law: Law, rowe_ratio: Array, sheet: LongSheet, path: list[tuple[Array, Array]]) -> Loaded:
    """Load the soil and the sheet along a path of (sigma_1, sigma_3)."""
    plastic = _Plastic(np.zeros(()), np.zeros(()), np.asarray(np.nan))
    for sigma_1, sigma_3 in path:
        ratio = falling_root(
            _extension_residual, 1, law.peak_ratio, sigma_1, sigma_3, rowe_ratio, *plastic, *law, *sheet
        )
        plastic = _after_step(law, rowe_ratio, plastic, sigma_1, ratio)
    minor_stress = sigma_1 / ratio
    load = sheet.load(minor_stress, sigma_3)
    extension = sheet.extension(load, sigma_1)
    # At its peak the soil flows until it has caught up with the sheet. Below the peak this is zero.
    flow = (extension - _soil_extension(law, plastic, sigma_1, ratio)) * rowe_ratio / ratio
    elastic = _unit_strain(law, minor_stress) * ((1 - law.nu_0) * ratio - law.nu_0)
    return Loaded(load, ratio, elastic + plastic.axial + flow, extension)


def _extension_residual(ratio: Array, sigma_1: Array, sigma_3: Array, rowe_ratio: Array, *fields: Array) -> Array:
    """Return the sheet's extension less the soil's, scaled to remove the singularity at the limiting load.

    The root finder passes only plain arrays, so `fields` holds those of the plastic state, the law and the sheet.
    """
    first_of_law = len(_Plastic._fields)
    first_of_sheet = first_of_law + len(Law._fields)
    before = _Plastic(*fields[:first_of_law])
    law = Law(*fields[first_of_law:first_of_sheet])
    sheet = LongSheet(*fields[first_of_sheet:])
    plastic = _after_step(law, rowe_ratio, before, sigma_1, ratio)
    load = sheet.load(sigma_1 / ratio, sigma_3)
    demanded = _soil_extension(law, plastic, sigma_1, ratio) - sheet.squeeze * sigma_1
    return load / sheet.stiffness - demanded * sheet.line.secant_share(load)


def _after_step(law: Law, rowe_ratio: Array, before: _Plastic, sigma_1: Array, ratio: Array) -> _Plastic:
    x = law.failure_ratio * (ratio - 1) / (law.peak_ratio - 1)
    demanded = _unit_strain(law, sigma_1 / ratio) * (1 - law.nu_0) * (ratio - 1) * x / (1 - x)
    growth = np.maximum(demanded - before.axial, 0)
    mean_ratio = np.where(np.isnan(before.ratio), ratio, (ratio + before.ratio) / 2)
    return _Plastic(before.axial + growth, before.lateral + mean_ratio / rowe_ratio * growth, ratio)


def _soil_extension(law: Law, plastic: _Plastic, sigma_1: Array, ratio: Array) -> Array:
    return _unit_strain(law, sigma_1 / ratio) * (law.nu_0 * ratio - 1 + law.nu_0) + plastic.lateral


def _unit_strain(law: Law, minor_stress: Array) -> Array:
    """Return s = h / (2 G)."""
    return minor_stress / (2 * law.shear_modulus(minor_stress))
