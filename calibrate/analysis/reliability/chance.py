"""A probability of failure: an estimate with its error, or else a bound with its reason."""

from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal

from scipy.special import ndtri

Method = Literal["draws", "importance sampling"]
Bound = Literal["too rare", "no failure found", "uneven weights", "not searched", "near certain"]

RAREST = 1e-9
"""A reliability index of 6. No prior or model error is known well enough for a figure beyond it."""


@dataclass(frozen=True)
class Chance:
    """A probability of failure. With a `bound` it is an upper limit, or a lower one if failure is near certain."""

    probability: float
    error: float | None
    """One standard error. A bound has none."""
    method: Method
    bound: Bound | None = None
    without_answer: float = 0.0
    """The part of the failures, from 0 to 1, that are draws for which the model has no answer."""

    @property
    def index(self) -> float:
        """The reliability index, β."""
        return float(-ndtri(self.probability))

    @property
    def index_error(self) -> float | None:
        """The standard error of the reliability index, or None for a bound."""
        return None if self.error is None else self.error / NormalDist().pdf(self.index)
