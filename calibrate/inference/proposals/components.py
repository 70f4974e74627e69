"""A mixture of many small pieces, fitted to weighted points, so that it can lie along a bend."""

import numpy as np

from reinforced_soil import Array

from .mixture import Mixture

_EM_STEPS = 4
_MEMORY = 3.0  # points that a piece's old shape counts as
_NEW_SHARE = 0.1


def with_pieces_at(pieces: Mixture, points: Array) -> Mixture:
    """Each new piece takes the shape of the one that now covers its point best."""
    nearest = pieces.shares(points).argmax(axis=0)
    new = Mixture(np.full(len(points), 1 / len(points)), points, pieces.scales[nearest])
    return Mixture.blend((1 - _NEW_SHARE, pieces), (_NEW_SHARE, new))


def fitted(pieces: Mixture, points: Array, weights: Array) -> Mixture:
    """By expectation-maximisation. Small pieces get more than their share, since they hold the posterior's ends."""
    weights = weights / weights.mean()
    overall = np.atleast_2d(np.cov(points.T, aweights=weights, ddof=0))
    overall = (len(points) * overall + _MEMORY * pieces.scales.mean(axis=0)) / (len(points) + _MEMORY)
    for _ in range(_EM_STEPS):
        shares = pieces.shares(points) * weights
        shapes = [
            _shape(points, own, mean, scale, overall)
            for own, mean, scale in zip(shares, pieces.means, pieces.scales, strict=True)
        ]
        means, scales = map(np.array, zip(*shapes, strict=True))
        masses = shares.sum(axis=1) + 1
        pieces = Mixture(masses / masses.sum(), means, scales)
    evened = np.sqrt(pieces.weights)
    return Mixture(evened / evened.sum(), pieces.means, pieces.scales)


def _shape(points: Array, weights: Array, mean: Array, scale: Array, overall: Array) -> tuple[Array, Array]:
    """One piece's new mean and scale."""
    total = weights.sum() + _MEMORY
    mean = (weights @ points + _MEMORY * mean) / total
    offsets = points - mean
    scale = ((offsets.T * weights) @ offsets + _MEMORY * scale) / total
    return mean, _denoised(scale, overall, total**2 / (weights @ weights + _MEMORY))


def _denoised(scale: Array, overall: Array, count: float) -> Array:
    """`scale`, from `count` points, made equal to `overall` along each axis where chance explains the difference.

    A ridge bends in few directions, and a piece has too few points to learn all the others. The range of chance is
    that of Marchenko and Pastur 1967, "Distribution of eigenvalues for some sets of random matrices".
    """
    root = np.linalg.cholesky(overall)
    whitener = np.linalg.inv(root)
    variances, axes = np.linalg.eigh(whitener @ scale @ whitener.T)
    spreads = np.sqrt(np.maximum(variances, 1e-10))
    by_chance = np.abs(spreads - 1) < min(1.1 * np.sqrt(len(scale) / count), 0.7)
    factor = root @ axes * np.where(by_chance, 1, spreads)
    return factor @ factor.T
