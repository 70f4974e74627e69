"""The least-squares Mohr-Coulomb envelope, as an engineer would draw it by hand."""

from dataclasses import dataclass

import numpy as np

from reinforced_soil import Array

from ..study.peaks import Specimen

_MIN_STRESS_RANGE = 0.2


@dataclass(frozen=True)
class Line:
    """A straight Mohr-Coulomb envelope."""

    cohesion: float
    angle: float

    def peak(self, stress: Array, form: str) -> Array:
        """Return the shear stress at a normal stress or, for "circles", the deviator stress at a minor stress."""
        angle = np.radians(self.angle)
        if form == "points":
            return self.cohesion + stress * np.tan(angle)
        return 2 * (stress * np.sin(angle) + self.cohesion * np.cos(angle)) / (1 - np.sin(angle))


def least_squares(specimens: list[Specimen], form: str, through_origin: bool = False) -> Line | None:
    """Return the ordinary least-squares envelope, or None if the specimens do not fix one.

    Points are fitted as shear against normal stress, and circles as radius against centre.
    """
    stress, peak = np.array([(each.stress, each.peak) for each in specimens]).T
    x, y = (stress, peak) if form == "points" else (stress + peak / 2, peak / 2)
    if through_origin and x.any():
        slope, intercept = x @ y / (x @ x), 0.0
    elif np.ptp(stress) > _MIN_STRESS_RANGE * stress.max():
        slope, intercept = np.polyfit(x, y, 1)
    else:
        return None
    if form == "points":
        return Line(float(intercept), float(np.degrees(np.arctan(slope))))
    if abs(slope) >= 1:
        return None
    return Line(float(intercept / np.sqrt(1 - slope**2)), float(np.degrees(np.arcsin(slope))))
