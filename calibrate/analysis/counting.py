"""How often something happens among the posterior's draws, which are not independent."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from reinforced_soil import Array

_BATCHES = 120


@dataclass(frozen=True)
class Count:
    """A share of the draws, and how many independent draws they are worth."""

    share: float
    effective: float

    @classmethod
    def of(cls, happens: Array, margin: Array) -> "Count":
        """Return the fraction of draws in which the event `happens`.

        If it happens always or never, the effective sample size is taken from the `margin` that decides it.
        """
        share = float(happens.mean())
        return cls(share, _effective_draws(happens if 0 < share < 1 else margin))

    @property
    def error(self) -> float:
        """The Monte Carlo standard error of `share`."""
        return max(math.sqrt(self.share * (1 - self.share) / self.effective), 1 / self.effective)

    @property
    def events(self) -> float:
        """The effective number of draws with the rarer outcome."""
        return min(self.share, 1 - self.share) * self.effective

    def bound(self, margin: Array) -> float:
        """Return the Poisson upper 95 % limit on the rarer outcome's probability.

        For no event in n independent draws it is 3/n.
        """
        return float(gammaincinv(self.events + 1, 0.95)) / min(self.effective, _effective_draws(margin))


def _effective_draws(values: Array) -> float:
    """Return the effective sample size, by batch means.

    The draws are ordered walker by walker, so batches that span a few walkers are nearly independent.
    """
    if values.min() == values.max():
        return len(values)
    size = max(len(values) // _BATCHES, 1)
    means = values[: len(values) // size * size].reshape(-1, size).mean(axis=1)
    with np.errstate(all="ignore"):
        return float(np.fmin(len(means) * values.var() / means.var(ddof=1), len(values)))
