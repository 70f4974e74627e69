"""Fits a mixture to weighted points. With many small components, it can follow a curved ridge."""

import numpy as np

from reinforced_soil import Array

from .mixture import Mixture

_EM_STEPS = 4
_PRIOR_POINTS = 3.0  # the weight, in points, of a component's previous mean and scale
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
    """Return the mixture with a new component at each point.

    Each copies the scale matrix of the component that is most responsible for its point.
    """
    nearest = mixture.shares(points).argmax(axis=0)
    new = Mixture(np.full(len(points), 1 / len(points)), points, mixture.scales[nearest])
    return Mixture.blend((1 - _NEW_SHARE, mixture), (_NEW_SHARE, new))


def fitted(mixture: Mixture, points: Array, weights: Array) -> Mixture:
    """Return the mixture fitted to weighted points by expectation-maximisation.

    Small components are given extra weight, since they cover the posterior's tails.
    """
    weights = weights / weights.mean()
    overall = np.atleast_2d(np.cov(points.T, aweights=weights, ddof=0))
    overall = (len(points) * overall + _PRIOR_POINTS * mixture.scales.mean(axis=0)) / (len(points) + _PRIOR_POINTS)
    for _ in range(_EM_STEPS):
        shares = mixture.shares(points) * weights
        updated = [
            _update_component(points, own, mean, scale, overall)
            for own, mean, scale in zip(shares, mixture.means, mixture.scales, strict=True)
        ]
        means, scales = map(np.array, zip(*updated, strict=True))
        masses = shares.sum(axis=1) + 1
        mixture = Mixture(masses / masses.sum(), means, scales)
    evened = np.sqrt(mixture.weights)
    return Mixture(evened / evened.sum(), mixture.means, mixture.scales)


def _update_component(points: Array, weights: Array, mean: Array, scale: Array, overall: Array) -> tuple[Array, Array]:
    """Return one component's new mean and scale matrix."""
    total = weights.sum() + _PRIOR_POINTS
    mean = (weights @ points + _PRIOR_POINTS * mean) / total
    offsets = points - mean
    scale = ((offsets.T * weights) @ offsets + _PRIOR_POINTS * scale) / total
    return mean, _denoised(scale, overall, total**2 / (weights @ weights + _PRIOR_POINTS))


def _denoised(scale: Array, overall: Array, count: float) -> Array:
    """Return `scale`, set equal to `overall` along each axis where they differ only by sampling error.

    `scale` was estimated from `count` points. A ridge bends in few directions, and a component has too few points to
    learn all the others. The range of sampling error is that of Marchenko and Pastur 1967, "Distribution of eigenvalues
    for some sets of random matrices".
    """
    root = np.linalg.cholesky(overall)
    whitener = np.linalg.inv(root)
    variances, axes = np.linalg.eigh(whitener @ scale @ whitener.T)
    spreads = np.sqrt(np.maximum(variances, 1e-10))
    is_noise = np.abs(spreads - 1) < min(1.1 * np.sqrt(len(scale) / count), 0.7)
    factor = root @ axes * np.where(is_noise, 1, spreads)
    return factor @ factor.T
