"""A cylinder between rough rigid discs, solved by the Ritz method, and the Chebyshev fit that `bonded` uses.

`python -m reinforced_soil.element_tests.triaxial.ritz > bonded_fit.txt` regenerates the fit's coefficients.
"""

import sys

import numpy as np
from numpy.polynomial import Legendre, chebyshev, legendre

from ...core.fields import Array
from . import balla
from .bonded import H_RANGE

_FIT_SIZE = 14
_NU_CAP = 0.49999


def ritz_chi(nu: float, h: float, size: int = 16) -> float:
    """Return the restraint function from `size` by `size` Legendre terms for each displacement, with R = E = 1."""
    nu = min(nu, _NU_CAP)
    nodes, weights = legendre.leggauss(2 * size + 4)
    p, s = np.sqrt((nodes + 1) / 2), nodes
    radial = [Legendre.basis(i) for i in range(size)]
    P, dP = np.array([f(nodes) for f in radial]), np.array([4 * p * f.deriv()(nodes) for f in radial])
    even = [Legendre.basis(2 * j + 2) - Legendre.basis(2 * j) for j in range(size)]
    odd = [Legendre.basis(2 * j + 3) - Legendre.basis(2 * j + 1) for j in range(size)]
    E, dE = np.array([f(s) for f in even]), np.array([f.deriv()(s) / h for f in even])
    O, dO = np.array([f(s) for f in odd]), np.array([f.deriv()(s) / h for f in odd])

    # Each strain at every quadrature point, for each unknown: the terms of u, those of w, then the mean strain.
    none = np.zeros((size**2, nodes.size**2))
    uniform = np.ones((1, nodes.size**2))
    no_mean = np.zeros_like(uniform)
    rr = np.vstack([np.kron(P + p * dP, E), none, no_mean])
    hoop = np.vstack([np.kron(P, E), none, no_mean])
    zz = np.vstack([none, np.kron(P, dO), uniform])
    rz = np.vstack([np.kron(p * P, dE), np.kron(dP, O), no_mean])

    G, lame = 1 / (2 * (1 + nu)), nu / ((1 + nu) * (1 - 2 * nu))
    volume = np.kron(weights, weights) / 4
    terms = [(lame, rr + hoop + zz), (2 * G, rr), (2 * G, hoop), (2 * G, zz), (G, rz)]
    stiffness = sum(modulus * (strain * volume) @ strain.T for modulus, strain in terms)
    load = np.zeros(len(zz))
    load[-1] = 1  # a unit axial stress works only on the mean strain
    mean_strain = np.linalg.solve(stiffness, load)[-1]
    return float((1 - mean_strain) / nu)


def fit_coefficients() -> Array:
    """Return the Chebyshev coefficients of the ratio of the Ritz solution to Balla's.

    Balla's solution accounts for nearly all of the variation.
    """
    nodes = chebyshev.chebpts1(_FIT_SIZE)
    nus, hs = (nodes + 1) / 4, np.exp(np.interp(nodes, (-1, 1), np.log(H_RANGE)))
    ratio = np.array([[ritz_chi(nu, h) / balla.chi(nu, h) for h in hs] for nu in nus])
    inverse = np.linalg.inv(chebyshev.chebvander(nodes, _FIT_SIZE - 1))
    return inverse @ ratio @ inverse.T


if __name__ == "__main__":
    np.savetxt(sys.stdout, fit_coefficients(), fmt="%.9e", header=f"Made by python -m {__spec__.name}")
