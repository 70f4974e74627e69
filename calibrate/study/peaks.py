"""Each specimen's peak in a strength test, with what else an engineer would read from its curve."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reinforced_soil import Array
from reinforced_soil.core.envelope import Envelope

from .readings.curves import CURVE_POINTS
from .types import Observed, Parameter, Test

_MIN_ON_CURVE = 3
_LAST_PART, _STILL_RISING = 0.2, 0.05
"""A curve has not reached its peak if it gains this share of its height over that share of its length."""
_DILATING_PART = 0.4


@dataclass(frozen=True)
class Specimen:
    """One specimen's peak. Stresses are in kPa, and angles in degrees."""

    test: str
    name: str
    stress: float
    """The normal stress, or the minor principal stress."""
    peak: float
    """The greatest shear stress, or the greatest deviator stress."""
    angle: float
    """The secant friction angle, with no cohesion."""
    sustained: float
    """The median of a curve's three greatest readings, which noise raises less than it does the peak."""
    still_rising: bool = False
    E50: float | None = None
    dilation_angle: float | None = None
    predicted: tuple[float, float] | None = None
    """The 90 % interval that the posterior gives for the peak of a new specimen at this stress."""


def secant_angle(stress: Array | float, peak: Array | float, form: str) -> Array:
    """Return the friction angle, in degrees, of a line from the origin to a point or tangent to a circle."""
    if form == "points":
        return np.degrees(np.arctan2(peak, stress))
    return np.degrees(np.arcsin(np.clip(peak / (peak + 2 * stress), -1, 1)))


def strength_readings(test: Test, envelope: Envelope) -> Observed | None:
    """Return the readings that give the test's peaks, or None if it has none or its stress is uncertain."""
    if isinstance(test.inputs.get(envelope.stress), Parameter | None):
        return None
    if envelope.along in test.varying:
        names = [envelope.curve, envelope.ratio, envelope.peak]
    else:
        is_on_a_curve = envelope.along in test.inputs and envelope.curve == envelope.peak
        names = [] if is_on_a_curve else [envelope.peak]
    return next((each for name in names for each in test.observed if each.output.name == name), None)


def specimens_of(test: Test, envelope: Envelope) -> Iterator[Specimen]:
    """Yield the peak of each specimen in a test. A reading that is only a range or a bound is left out."""
    observed = strength_readings(test, envelope)
    if observed is None:
        return
    observed = observed.take(observed.exact)
    stress = np.broadcast_to(np.asarray(test.inputs[envelope.stress]), test.size)[observed.rows]
    strength = (observed.low - 1) * stress if observed.output.name == envelope.ratio else observed.low
    is_curve = envelope.along in test.varying and observed.output.name in (envelope.curve, envelope.ratio)
    for readings in _readings_by_specimen(test, observed, stress, is_curve):
        top, rows = readings[strength[readings].argmax()], observed.rows[readings]
        if strength[top] <= 0:
            continue
        angle = float(secant_angle(stress[top], strength[top], envelope.form))
        sustained = float(np.median(np.sort(strength[readings])[-3:]))
        name = test.specimens[test.specimen[rows[0]]]
        specimen = Specimen(test.name, name, float(stress[top]), float(strength[top]), angle, sustained)
        yield _with_curve(specimen, test, envelope, rows, strength[readings]) if is_curve else specimen


def _readings_by_specimen(test: Test, observed: Observed, stress: Array, is_curve: bool) -> Iterator[Array]:
    """Yield the indexes of each curve's readings, or of each single result. A logged plateau is one result."""
    keys = pd.DataFrame({"specimen": test.specimen[observed.rows], "own": observed.series if is_curve else stress})
    for readings in keys.groupby(["specimen", "own"]).indices.values():
        if len(readings) >= (_MIN_ON_CURVE if is_curve else CURVE_POINTS):
            yield np.asarray(readings)
        elif not is_curve:
            yield from np.asarray(readings)[:, None]


def _with_curve(specimen: Specimen, test: Test, envelope: Envelope, rows: Array, strength: Array) -> Specimen:
    along, top = test.varying[envelope.along][rows], int(strength.argmax())
    before_the_end = np.interp((1 - _LAST_PART) * along[-1], along, strength)
    is_rising = along[top] > (1 - _LAST_PART) * along[-1] and before_the_end < (1 - _STILL_RISING) * specimen.peak
    specimen = replace(specimen, still_rising=bool(is_rising))
    if envelope.form == "points":
        return specimen
    modulus = _secant_at_half(along[: top + 1], strength[: top + 1])
    return replace(specimen, E50=modulus, dilation_angle=_dilation_angle(test, envelope, rows, along[top]))


def _secant_at_half(strain: Array, deviator: Array) -> float | None:
    """Return half the peak deviator stress over the strain at which the curve first reaches it."""
    half = deviator[-1] / 2
    strain_at_half = np.interp(half, np.maximum.accumulate([0, *deviator]), [0, *strain])
    return float(half / strain_at_half) if strain_at_half > 0 else None


def _dilation_angle(test: Test, envelope: Envelope, rows: Array, peak_strain: float) -> float | None:
    """Return asin(d / (2 + d)), where d is the rate of dilation with axial strain just before the peak."""
    volume = next((each for each in test.observed if each.output.name == envelope.volume), None)
    if volume is None:
        return None
    strain, stress = test.varying[envelope.along], np.broadcast_to(np.asarray(test.inputs[envelope.stress]), test.size)
    # The volume's rows are thinned on their own, so they are matched by specimen and stress.
    own = (test.specimen[volume.rows] == test.specimen[rows[0]]) & volume.exact
    own &= (stress[volume.rows] >= stress[rows].min()) & (stress[volume.rows] <= stress[rows].max())
    own &= (strain[volume.rows] >= (1 - _DILATING_PART) * peak_strain) & (strain[volume.rows] <= peak_strain)
    if len(np.unique(strain[volume.rows[own]])) < 2:
        return None
    rate = -np.polyfit(strain[volume.rows[own]], volume.low[own], 1)[0]
    return float(np.degrees(np.arcsin(rate / (2 + rate)))) if rate > -1 else None
