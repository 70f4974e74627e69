"""Balla's series for a cylinder restrained at the rim of each end (Madhav, Appendix I, repaired).

h is the spacing of the discs over the diameter.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import i0e, i1e

from ...core.fields import Array

_TERMS = 50
_FIELD_TERMS = 400


class Shapes(NamedTuple):
    """phi_u and phi_w: what the restraint adds to each displacement."""

    radial: Array
    axial: Array


def chi(nu: Array, h: Array) -> Array:
    """Return the restraint function in I_w = 1 - 2 nu k - psi chi [nu - (1 - nu) k]."""
    return 6 * nu * _Q(nu, h, _TERMS)


def displacement_shapes(nu: Array, h: Array, p: Array, s: Array) -> Shapes:
    """Return phi_u and phi_w at p = r/R, and s = z/H from mid-height."""
    Q = _Q(nu, h, _FIELD_TERMS)
    radial = -1.5 * (3 - 5 * nu) * p + 4 * (1 - nu**2) * h**2 * p * (1 - 3 * s**2)
    radial = radial + 1.5 * (1 + nu) * (1 - 2 * nu) * p**3
    axial = 6 * nu * (1 - nu) * s - 4 * (1 + nu) * h**2 * s * (1 - s**2)

    nu, h, p, s = (np.asarray(each)[..., None] for each in (nu, h, p, s))
    n = np.arange(1, _FIELD_TERMS + 1)
    x = n * np.pi / h
    g, inward = i0e(x) / i1e(x), np.exp(x * (p - 1)) / i1e(x)
    i0, i1 = i0e(x * p) * inward, i1e(x * p) * inward
    a = (3 - nu) / x - (1 - nu) * g
    b = (1 - nu) * (4 / x**2 - 1) + (1 + 3 * nu - 2 * nu**2) * g / x
    c = 24 * (1 + nu) * (-1.0) ** n / (x**2 * (g**2 - 1) - 2 * (1 - nu))
    radial = radial - np.sum(c * (a * p * i0 - b * i1) * np.cos(n * np.pi * s), axis=-1)
    axial = axial - np.sum(c / h * ((b - 4 * (1 - nu) * a / x) * i0 - a * p * i1) * np.sin(n * np.pi * s), axis=-1)
    return Shapes(Q * radial, Q * axial)


def _Q(nu: Array, h: Array, terms: int) -> Array:
    """Return Q of eq. A.11, with the sum K of eq. A.14 truncated at `terms` and its tail estimated."""
    n = np.arange(1, terms + 1)
    x, nu_n = n * np.pi / np.asarray(h)[..., None], np.asarray(nu)[..., None]
    g = i0e(x) / i1e(x)
    k_n = (g**2 - 1 + 4 / x**2 - 2 * (1 - nu_n) * g / x) / (g**2 - 1 - 2 * (1 - nu_n) / x**2)
    k_inf = 2 * nu - 1
    tail = k_inf / (terms + 0.5) + (k_n[..., -1] - k_inf) * terms / (2 * (terms + 0.5) ** 2)
    K = np.sum(k_n / n**2, axis=-1) + tail
    return 1 / (3 * (1 - nu) + 8 * (1 + nu) * (1 - 3 * K / np.pi**2) * h**2)
