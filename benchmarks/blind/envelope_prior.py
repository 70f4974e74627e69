"""Fits the prior of the interface's trend to measured peaks, so that it can be judged on files that it has not seen.

In logarithms the prediction of one peak from others is a linear regression, whose interval has a closed form. The
three constants minimise the interval score of that form over all series.
"""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy.optimize import minimize

from reinforced_soil import ErrorPrior, InterfaceShear
from reinforced_soil.materials.coordinates import adhesion_shape, stress_level

from .measured import interface_series, shear_box_series

_Z_90 = 1.645
_SIZE = 0.025  # of the smooth error, the noise and the scatter: a little above the medians of their priors
_DESIGNS = (((1, 2), 0), ((0, 1), 2), ((0,), 2))
"""The specimens that are known, and the one that is asked: each end from the other two, and the top from the bottom."""
_WEIGHTS = (1, 1, 0.25)  # a test at a single stress is the rarer case


@cache
def fitted_prior(without_file: int | None = None) -> ErrorPrior:
    """The interface's prior, with its trend fitted to the interfaces and to the shear boxes of all files but one."""
    files, boxes = shear_box_series()
    series = np.vstack([boxes[files != without_file], interface_series()])
    prior = InterfaceShear.error_prior
    _, adhesion, curvature = prior.basis
    found = minimize(_score, [0.3, 0.3, -0.1], (series,), method="Nelder-Mead").x
    adhesion = replace(adhesion, mean=found[0], sd=abs(found[1]))
    return replace(prior, basis=(prior.basis[0], adhesion, replace(curvature, mean=found[2])))


def _score(constants: np.ndarray, series: np.ndarray) -> float:
    adhesion_mean, adhesion_sd, slope_mean = constants
    prior = InterfaceShear.error_prior
    stresses, ratios = series[:, 0], np.log(series[:, 1] / series[:, 0])
    level, adhesion = stress_level(stresses), adhesion_shape(stresses)
    mean = adhesion_mean * adhesion + slope_mean * level
    covariance = (
        100  # tan(delta), of which nothing is known
        + (adhesion_sd**2 + prior.basis[0].sd ** 2) * adhesion[:, :, None] * adhesion[:, None]
        + (prior.basis[2].sd ** 2 + prior.trends["normal_level"].slope ** 2) * level[:, :, None] * level[:, None]
        + _SIZE**2 * (np.exp(-0.5 * (level[:, :, None] - level[:, None]) ** 2) + 2 * np.eye(3))
    )
    scores = []
    for known, asked in _DESIGNS:
        across = covariance[:, known, asked]
        gain = np.linalg.solve(covariance[:, known][:, :, known], across[..., None])[..., 0]
        error = (ratios - mean)[:, asked] - np.sum(gain * (ratios - mean)[:, known], axis=1)
        half_width = _Z_90 * np.sqrt(covariance[:, asked, asked] - np.sum(gain * across, axis=1))
        scores.append(np.mean(2 * half_width + 20 * np.maximum(np.abs(error) - half_width, 0)))
    return float(np.average(scores, weights=_WEIGHTS))
