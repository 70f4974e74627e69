"""The states that a sheet passes through as it is pulled out (Abramento 1993, section 5.2.2).

Lengths are in units of 1/k and stresses in units of s/k, which leaves three numbers: the length Z, the long-sheet
stress K, and q. A bonded zone of length z lies between a slipped length x1 at the loaded end and d at the free end.
A and B are the stress less K at the zone's two edges:

    slipping at the loaded edge:  A coth z - B csch z = 1 + q A
    slipping at the free edge:    A csch z - B coth z = 1 + q B
    pull = K + A + x1 + q^2 A (1 - exp(-x1/q))
    0    = K + B - d  - q^2 B (1 - exp(-d/q))

Once the loaded end slips, the state is explicit in z, whichever end slipped first. So the path is parametrised by
z, which falls steadily, and not by the pull, which snaps back. The hyperbolic functions of z all follow from
t = tanh(z/2).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.cached import cached_property
from ...core.fields import Array
from ...core.roots import falling_root, lambert_w

# A point up to this fraction of the length past the bonded zone counts as inside it, to allow for rounding.
_EDGE_TOLERANCE = 1e-12
# A shorter bonded zone counts as gone, since its slope is 0/0.
_SHORTEST_BOND = 1e-9
# A sheet that consolidation leaves in compression peaks with a bonded zone up to this much longer.
_REACH_IN_COMPRESSION = 20
# The pull is flat at its peak, so the bonded length there need not be precise.
_PEAK_TOLERANCE = 1e-7


class State(NamedTuple):
    """One point of the path, in the symbols above."""

    A: Array
    B: Array
    x1: Array
    z: Array
    d: Array


class Local(NamedTuple):
    """The stress at one place, its slope, and the normal traction over sigma_1."""

    stress: Array
    slope: Array
    pressure: Array


@dataclass(frozen=True)
class Path:
    """The whole pullout test of one sheet, or of an array of them. Needs 0 < q < 1."""

    Z: Array
    K: Array
    q: Array

    @cached_property
    def loaded_end_slips(self) -> State:
        """The state as the loaded end starts to slip; the last state, if the free end's slip reaches it first."""
        return self._with_bond(self._bond_with_loaded_slip(at_most=self.Z))

    @cached_property
    def first_yield(self) -> State:
        """The state at first slip: eq. 5.10a, or the free end's slip if that comes first.

        The pull is zero if consolidation alone makes an end slip.
        """
        Z, K, q = self.Z, self.K, self.q
        loaded_end = _loaded_edge(np.tanh(Z / 2), -K, q)
        free_end = np.nan_to_num(((1 - q * K) * np.tanh(Z) - K) * np.cosh(Z))
        A = np.maximum(np.minimum(loaded_end, free_end), -K)
        return State(A=A, B=-K, x1=np.zeros_like(Z), z=Z, d=np.zeros_like(Z))

    @cached_property
    def upper_yield(self) -> State:
        """The state as the second end starts to slip (eqs. 5.17, 5.18); the last state, if it never does."""
        t = np.clip(self.q + self.K * (1 - self.q**2), 0, 1)
        return self._with_bond(np.minimum(2 * np.arctanh(t), self.loaded_end_slips.z))

    @cached_property
    def peak(self) -> State:
        """The state at the greatest pull."""
        Z, K, q = self.Z, self.K, self.q
        # Where both slipped zones are long, the peak is at tanh(z/2) = q.
        guess = 2 * np.arctanh(q)
        # The slope tends to -1 as z grows; a tight bracket saves steps on a long sheet.
        for_compression = np.where(K < 0, _REACH_IN_COMPRESSION * np.abs(K) / (1 + np.abs(K)), 0)
        farthest = self._bond_with_loaded_slip(at_most=guess + 2 * q + for_compression)
        return self._with_bond(falling_root(_pull_slope, 0, farthest, Z, K, q, guess=guess, tolerance=_PEAK_TOLERANCE))

    @cached_property
    def residual(self) -> State:
        """The state at which the bonded zone vanishes."""
        return self._with_bond(np.zeros_like(self.Z))

    def after_peak(self, share: Array) -> State:
        """Return the state when `share` of the bond that was left at the peak has gone."""
        return self._with_bond(self.peak.z * (1 - share))

    def at(self, pull: Array) -> State:
        """Return the state on the way up, at a pull of at most the peak."""
        Z, K, q, onset = self.Z, self.K, self.q, self.loaded_end_slips
        slipping = pull > self.pull(onset)
        shortest = np.where(slipping, self.peak.z, onset.z)
        later = self._with_bond(falling_root(_excess_pull, shortest, onset.z, Z, K, q, pull))
        d = falling_root(_excess_free_shear, 0, np.where(slipping, 0, onset.d), Z, K, q, pull - K)
        earlier = State(A=pull - K, B=_free_edge(d, K, q), x1=np.zeros_like(d), z=Z - d, d=d)
        return choose(slipping, later, earlier)

    def pull(self, state: State) -> Array:
        """Return the pull in this state, in units of s/k."""
        return self.K + state.A + _gain(state.A, state.x1, self.q)

    def local(self, state: State, x: Array) -> Local:
        """Return the stress, its slope and the normal traction at x, from eqs. 5.8, 5.13 and 5.21.

        Eq. 5.12 takes the normal traction with the opposite sign to eq. 5.7b, and so does this.
        """
        A, B, x1, z, _ = state
        K, q = self.K, self.q

        within = np.clip(x - x1, 0, z)
        from_A = np.exp(-within) / -np.expm1(-2 * z)
        from_B = np.exp(within - z) / -np.expm1(-2 * z)
        echo_A = np.expm1(-2 * (z - within))
        echo_B = np.expm1(-2 * within)
        excess = -A * from_A * echo_A - B * from_B * echo_B
        bonded_slope = B * from_B * (2 + echo_B) - A * from_A * (2 + echo_A)

        behind = np.maximum(x1 - x, 0)
        ahead = np.maximum(x - x1 - z, 0)
        loaded_side = x < x1
        slipped_pressure = 1 + q * np.where(loaded_side, A * np.exp(-behind / q), B * np.exp(-ahead / q))
        slipped_stress = K + np.where(loaded_side, A + _gain(A, behind, q), B - _gain(B, ahead, q))

        slipped = loaded_side | (ahead > _EDGE_TOLERANCE * self.Z) | (z < _SHORTEST_BOND)
        return Local(
            stress=np.where(slipped, slipped_stress, K + excess),
            slope=np.where(slipped, -slipped_pressure, bonded_slope),
            pressure=np.where(slipped, slipped_pressure, 1 + q * excess),
        )

    def area(self, state: State) -> Array:
        """Return the integral of the stress along the sheet."""
        A, B, x1, z, d = state
        q = self.q
        zones = A * x1 + _gain_area(A, x1, q) + (A + B) * np.tanh(z / 2) + B * d - _gain_area(B, d, q)
        return self.K * self.Z + zones

    def _bond_with_loaded_slip(self, at_most: Array) -> Array:
        """Return the longest bonded zone, up to `at_most`, that leaves the loaded end slipping."""
        Z, K, q = self.Z, self.K, self.q
        return Z - falling_root(_free_slip_residual, np.maximum(Z - at_most, 0), Z, Z, K, q)

    def _with_bond(self, z: Array) -> State:
        Z, K, q = self.Z, self.K, self.q
        state = _sliding(z, Z, K, q)
        state = state._replace(x1=np.maximum(state.x1, 0))
        overrun = state.d >= Z
        if not overrun.any():
            return state
        # The free end's slip has run the whole length before the loaded end could slip.
        edge = _free_edge(Z, K, q)
        return choose(overrun, State(A=edge, B=edge, x1=np.zeros_like(Z), z=np.zeros_like(Z), d=Z), state)


def choose(where: Array, one: State, other: State) -> State:
    """Return `one` where `where` is true, and `other` elsewhere."""
    return State._make(np.where(where, of_one, of_other) for of_one, of_other in zip(one, other, strict=True))


def _gain(edge: Array, slipped: Array, q: Array) -> Array:
    """Return the change in stress over a slipped length that adjoins the bonded zone."""
    return slipped - q**2 * edge * np.expm1(-slipped / q)


def _gain_area(edge: Array, slipped: Array, q: Array) -> Array:
    return slipped**2 / 2 + q**2 * edge * (slipped + q * np.expm1(-slipped / q))


def _loaded_edge(t: Array, B: Array, q: Array) -> Array:
    """Return A, when the loaded edge is slipping."""
    return (2 * t + B * (1 - t**2)) / (1 + t**2 - 2 * q * t)


def _free_edge(d: Array, K: Array, q: Array) -> Array:
    """Return B, when a length d has slipped at the free end."""
    return (d - K) / (1 + q**2 * np.expm1(-d / q))


def _free_slip(t: Array, K: Array, q: Array) -> tuple[Array, Array]:
    """Return B and d, when the loaded edge is slipping. Inverting `_free_edge` takes Lambert's W."""
    B = np.maximum((q - t) / (1 - q**2), -K)
    reach = K + B * (1 - q**2)
    d = np.maximum(reach + q * lambert_w(q * B * np.exp(-reach / q)), 0)
    return B, np.where(B > -K, d, 0)


def _sliding(z: Array, Z: Array, K: Array, q: Array) -> State:
    t = np.tanh(z / 2)
    B, d = _free_slip(t, K, q)
    return State(_loaded_edge(t, B, q), B, Z - z - d, z, d)


def _free_slip_residual(d: Array, Z: Array, K: Array, q: Array) -> Array:
    _, needed = _free_slip(np.tanh((Z - d) / 2), K, q)
    return needed - d


def _excess_pull(z: Array, Z: Array, K: Array, q: Array, pull: Array) -> Array:
    state = _sliding(z, Z, K, q)
    return K + state.A + _gain(state.A, np.maximum(state.x1, 0), q) - pull


def _excess_free_shear(d: Array, Z: Array, K: Array, q: Array, A: Array) -> Array:
    B = _free_edge(d, K, q)
    return A / np.cosh(Z - d) - B - (1 + q * B) * np.tanh(Z - d)


def _pull_slope(z: Array, Z: Array, K: Array, q: Array) -> Array:
    """Return d(pull)/d(-x1), which is continuous where the free end starts to slip."""
    t = np.tanh(z / 2)
    B, d = _free_slip(t, K, q)
    q2, t2 = q**2, t**2
    free_decay, loaded_decay = np.exp(-d / q), np.exp(np.minimum(z + d - Z, 0) / q)
    free_share = (1 - q2 * (1 - free_decay)) / (1 + q * B * free_decay)
    two_way = 1 / (2 * (1 - q2) - (1 - t2) * free_share)
    one_way = (1 - t2 + K * (2 * t - q * (1 + t2))) / (1 + t2 - 2 * q * t) ** 2
    rise_of_A = (1 - t2) * np.where(B > -K, two_way, one_way)
    return rise_of_A * (1 + q2 * (1 - loaded_decay)) - 1 - q * _loaded_edge(t, B, q) * loaded_decay
