"""Elastic layers and fabrics under a unit surface pressure, in the Hankel domain (after Barvashov and Fedorovsky).

For each wavenumber a, the motion (a U, a W) and the traction (S_t, S_z) are continuous down the layers, except that a
fabric makes the traction jump. Working up from the half-space with the 2 by 2 impedance between the two keeps every
exponent negative. Tension is positive and z points down. A matrix is a tuple of arrays, row by row: NumPy's batched
solver is several times slower on matrices this small.

In a layer, with s = a (z - z_top), t = a (z - z_bottom), and C = D = 0 in the half-space (eq. 12, repaired):

    2 G a U = [-A + (1 - s) B] exp(-s)        + [C + (1 + t) D] exp(t)
    2 G a W = [-A - (2 - 4 nu + s) B] exp(-s) + [-C + (2 - 4 nu - t) D] exp(t)
    S_t     = [A + (s - 2 nu) B] exp(-s)      + [C + (2 nu + t) D] exp(t)
    S_z     = [A + (1 - 2 nu + s) B] exp(-s)  + [-C + (1 - 2 nu - t) D] exp(t)

At the surface S_t = 0 and S_z = -1. Going down through a fabric, S_t gains J a^2 U and S_z gains T a^2 W.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...core.cached import cached_property
from ...core.fields import Array

Matrix = tuple[Any, Any, Any, Any]
Vector = tuple[Any, Any]


class Stratum(NamedTuple):
    """A layer, and the stiffness J and prestress T of the fabrics under it. The half-space has no thickness."""

    G: Array
    nu: Array
    thickness: Array | None
    J: Array | float = 0.0
    T: Array | float = 0.0


class Transformed(NamedTuple):
    """The Hankel transforms of the displacements, times a, and of the tractions, at one depth."""

    aU: Array
    aW: Array
    S_t: Array
    S_z: Array


@dataclass(frozen=True)
class Ground:
    """The strata from the top down, solved at the wavenumbers `a`."""

    strata: list[Stratum]
    a: Array

    @property
    def compliance(self) -> Array:
        """F(a): a W at the surface."""
        impedance, _ = self._upward
        _, _, _, vertical = _inverse(impedance)
        return -vertical

    def within(self, index: int, depth: Array | float) -> Transformed:
        """Return the state at a depth below the top of one stratum."""
        impedance, reflections = self._upward
        motion = _apply(_inverse(impedance), (0.0, -1.0))
        for number in range(index + 1):
            stratum, reflection = self.strata[number], reflections[number]
            at_top, _ = self._waves(stratum, reflection, 0.0)
            amplitude = _apply(_inverse(at_top), motion)
            if number < index:
                at_bottom, _ = self._waves(stratum, reflection, stratum.thickness)
                motion = _apply(at_bottom, amplitude)
        motions, tractions = self._waves(stratum, reflection, depth)
        return Transformed(*_apply(motions, amplitude), *_apply(tractions, amplitude))

    @cached_property
    def _upward(self) -> tuple[Matrix, list[Matrix | None]]:
        """The impedance at the surface, and for each stratum the upward wave that a downward one sends back."""
        reflections: list[Matrix | None] = []
        impedance: Matrix = (0, 0, 0, 0)
        for stratum in reversed(self.strata):
            reflection = None
            if stratum.thickness is not None:
                impedance = _minus(impedance, (stratum.J * self.a, 0, 0, stratum.T * self.a))
                motions_down, tractions_down = _down(stratum, self.a * stratum.thickness)
                motions_up, tractions_up = _up(stratum, 0.0)
                mismatch_down = _minus(tractions_down, _times(impedance, motions_down))
                mismatch_up = _minus(tractions_up, _times(impedance, motions_up))
                reflection = _times(_inverse(mismatch_up), mismatch_down)
            motions, tractions = self._waves(stratum, reflection, 0.0)
            impedance = _times(tractions, _inverse(motions))
            reflections.insert(0, reflection)
        return impedance, reflections

    def _waves(self, stratum: Stratum, reflection: Matrix | None, depth: Any) -> tuple[Matrix, Matrix]:
        """Return the motion and traction at a depth in the stratum, for both downward waves with their reflections."""
        motions, tractions = _down(stratum, self.a * depth if np.any(depth) else 0.0)
        if reflection is None:
            return motions, tractions
        motions_up, tractions_up = _up(stratum, self.a * (depth - stratum.thickness))
        return _minus(motions, _times(motions_up, reflection)), _minus(tractions, _times(tractions_up, reflection))


def _down(stratum: Stratum, s: Array | float) -> tuple[Matrix, Matrix]:
    """Return the motion and traction for a unit A and a unit B."""
    nu, e = stratum.nu, np.exp(-s)
    g = e / (2 * stratum.G)
    motions = (-g, (1 - s) * g, -g, (4 * nu - 2 - s) * g)
    tractions = (e, (s - 2 * nu) * e, e, (1 - 2 * nu + s) * e)
    return motions, tractions


def _up(stratum: Stratum, t: Array | float) -> tuple[Matrix, Matrix]:
    """Return the motion and traction for a unit C and a unit D."""
    nu, e = stratum.nu, np.exp(t)
    g = e / (2 * stratum.G)
    motions = (g, (1 + t) * g, -g, (2 - 4 * nu - t) * g)
    tractions = (e, (2 * nu + t) * e, -e, (1 - 2 * nu - t) * e)
    return motions, tractions


def _minus(m: Matrix, n: Matrix) -> Matrix:
    return m[0] - n[0], m[1] - n[1], m[2] - n[2], m[3] - n[3]


def _times(m: Matrix, n: Matrix) -> Matrix:
    return m[0] * n[0] + m[1] * n[2], m[0] * n[1] + m[1] * n[3], m[2] * n[0] + m[3] * n[2], m[2] * n[1] + m[3] * n[3]


def _apply(m: Matrix, v: Vector) -> Vector:
    return m[0] * v[0] + m[1] * v[1], m[2] * v[0] + m[3] * v[1]


def _inverse(m: Matrix) -> Matrix:
    scale = 1 / (m[0] * m[3] - m[1] * m[2])
    return m[3] * scale, -m[1] * scale, -m[2] * scale, m[0] * scale
