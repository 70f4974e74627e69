"""Prior sensitivity by power scaling (Kallioinen, Paananen, Bürkner and Vehtari 2024).

Raising the priors to a power changes a posterior expectation at a rate equal to its covariance with the log prior,
so no refit is needed. The priors are scaled in normal coordinates, where a uniform prior's width counts too.
"""

from dataclasses import dataclass

import numpy as np

from reinforced_soil import Array

from ..likelihood.priors import Priors
from ..study.types import Draws

# A result is sensitive if doubling the priors' weight moves its mean by over this many posterior standard deviations.
_SHIFT_LIMIT = 0.25
# It is also sensitive if the logarithm of its standard deviation changes by more than this, which is about 20 %.
_WIDTH_LIMIT = 0.2


@dataclass(frozen=True)
class Sensitivity:
    """The first-order effect of doubling the priors' weight."""

    shift: float
    """The change in the mean, in posterior standard deviations."""
    width: float
    """The change in the logarithm of the standard deviation."""
    sensitive: bool


def log_prior(priors: Priors, draws: Draws) -> Array:
    """Return the log prior density of each draw in normal coordinates, up to a constant."""
    return -0.5 * np.sum(priors.normal(draws) ** 2, axis=1)


def power_scaling(values: Array, log_prior: Array) -> Sensitivity | None:
    """Return the sensitivity of `values` to the priors' weight, or None if they are too few or do not vary."""
    answered = ~np.isnan(values)
    if answered.sum() < 100 or np.ptp(values[answered]) == 0:
        return None
    values, log_prior = values[answered], log_prior[answered] - log_prior[answered].mean()
    standard = (values - values.mean()) / values.std()
    shift, width = (float(np.log(2) * np.mean(each * log_prior)) for each in (standard, standard**2 / 2))
    return Sensitivity(shift, width, abs(shift) > _SHIFT_LIMIT or abs(width) > _WIDTH_LIMIT)
