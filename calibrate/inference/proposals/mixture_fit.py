"""Fits a mixture to weighted points. With many small components, it can follow a curved ridge."""

import numpy as np

from reinforced_soil import Array

from .mixture import Mixture

_EM_STEPS = 4
_MEMORY = 3.0  # points that a component's old shape counts as
_NEW_SHARE = 0.1
_SMALL_COMPONENTS = 3
_MAX_POINTS = 6000


def refitted(mixture: Mixture, points: Array, random: np.random.RandomState) -> Mixture:
    """Return a fit to `points`: one component for each of the `mixture`'s, and a few smaller ones to follow a curve."""
    points = points[:: len(points) // _MAX_POINTS + 1]
    weights = np.ones(len(points))
    broad = fitted(mixture, points, weights)
    starts = points[random.choice(len(points), _SMALL_COMPONENTS)]
    small = Mixture(np.full(len(starts), 1 / len(starts)), starts, broad.scales[[0] * len(starts)])
    return Mixture.blend((0.4, broad), (0.6, fitted(small, points, weights)))


def with_components_at(mixture: Mixture, points: Array) -> Mixture:
    """Each new component takes the shape of the one that now covers its point best."""
    nearest = mixture.shares(points).argmax(axis=0)
    new = Mixture(np.full(len(points), 1 / len(points)), points, mixture.scales[nearest])
    return Mixture.blend((1 - _NEW_SHARE, mixture), (_NEW_SHARE, new))


def fitted(mixture: Mixture, points: Array, weights: Array) -> Mixture:
    """By expectation-maximisation. Small components get more than their share, since they hold the posterior's ends."""
    weights = weights / weights.mean()
    overall = np.atleast_2d(np.cov(points.T, aweights=weights, ddof=0))
    overall = (len(points) * overall + _MEMORY * mixture.scales.mean(axis=0)) / (len(points) + _MEMORY)
    for _ in range(_EM_STEPS):
        shares = mixture.shares(points) * weights
        shapes = [
            _shape(points, own, mean, scale, overall)
            for own, mean, scale in zip(shares, mixture.means, mixture.scales, strict=True)
        ]
        means, scales = map(np.array, zip(*shapes, strict=True))
        masses = shares.sum(axis=1) + 1
        mixture = Mixture(masses / masses.sum(), means, scales)
    evened = np.sqrt(mixture.weights)
    return Mixture(evened / evened.sum(), mixture.means, mixture.scales)


def _shape(points: Array, weights: Array, mean: Array, scale: Array, overall: Array) -> tuple[Array, Array]:
    """One component's new mean and scale."""
    total = weights.sum() + _MEMORY
    mean = (weights @ points + _MEMORY * mean) / total
    offsets = points - mean
    scale = ((offsets.T * weights) @ offsets + _MEMORY * scale) / total
    return mean, _denoised(scale, overall, total**2 / (weights @ weights + _MEMORY))


def _denoised(scale: Array, overall: Array, count: float) -> Array:
    """`scale`, from `count` points, made equal to `overall` along each axis where chance explains the difference.

    A ridge bends in few directions, and a component has too few points to learn all the others. The range of chance is
    that of Marchenko and Pastur 1967, "Distribution of eigenvalues for some sets of random matrices".
    """
    root = np.linalg.cholesky(overall)
    whitener = np.linalg.inv(root)
    variances, axes = np.linalg.eigh(whitener @ scale @ whitener.T)
    spreads = np.sqrt(np.maximum(variances, 1e-10))
    by_chance = np.abs(spreads - 1) < min(1.1 * np.sqrt(len(scale) / count), 0.7)
    factor = root @ axes * np.where(by_chance, 1, spreads)
    return factor @ factor.T
