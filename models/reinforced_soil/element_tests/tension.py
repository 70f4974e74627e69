"""Reinforcement alone in uniaxial tension. The symbols are the names of inputs and outputs."""

import numpy as np

from ..core.fields import Array, coordinate, output
from ..core.model import TypicalTest
from ..core.typical import Header, Window, Words
from ..materials import typical
from ..materials.ranges import STRAIN
from ..materials.reinforcement import Pulled

_SMALL_STRAIN = 0.002

_PULL = Header("pull_force", typical.TENSILE_FORCE)
_STRAIN = Header("strain", typical.TENSILE_STRAIN)
_EXTENSION = Words("extension|extensometer|elongation|ext|delta l|verlangerung", r"tensile|axial|video|\d+")
_STROKE = Words(f"stroke|crosshead|{typical.MOVEMENT}", "tensile|axial|cross head|actuator|standard")
_POSITION = Words("position", "crosshead|cross head|actuator")
_TIME = Words("time|duration", "elapsed|s|sec|min|h|hrs?|hours|d|days")
_GRIPS = "the machine's travel includes any slip in the grips"


class Tension(Pulled):
    """Reinforcement alone, pulled in air."""

    name = "tension"
    typical_test = TypicalTest(
        "modulus",
        columns=(
            _PULL,
            Header("pull_force_per_width", typical.TENSILE_FORCE),
            Header("pull_stress", Words("stress|sigma|spannung", "tensile|axial|engineering|eng|nominal")),
            _STRAIN,
            Header("strain", Words("strain", f"{_STROKE.says}|{_STROKE.may_say}"), doubt=_GRIPS),
            Header("strain", _EXTENSION, "extension", per=typical.GAUGE_LENGTH),
            Header("strain", _STROKE, "stroke", per=typical.GAUGE_LENGTH, doubt=_GRIPS),
            Header("strain", _POSITION, "position", per=typical.GAUGE_LENGTH, zero_first=True, doubt=_GRIPS),
            *typical.SHEET_SIZES,
        ),
        axes=(_STRAIN, _PULL),
        loads=("pull_force", "pull_force_per_width", "pull_stress"),
        windows=(Window(_TIME, "this is creep, and the model has no time; keep one duration"),),
        kinds=typical.REINFORCEMENTS,
    )

    @coordinate("strain of the reinforcement")
    def strain_level(self) -> Array:
        return np.log1p(self.strain / _SMALL_STRAIN)

    @output("kPa", "Young's modulus", "E_f")
    def modulus(self) -> Array:
        """modulus = E_f, which is stiffness / thickness if a stiffness is given."""
        return self.E_f

    @output("-", "strain", "ε_f", percent=True, usual=STRAIN, abscissa=True)
    def strain(self) -> Array:
        """strain = pull_stress / E_f. The sheet is free to narrow, so Poisson's ratio plays no part."""
        return self.strain_in_air(self.pull_stress)
