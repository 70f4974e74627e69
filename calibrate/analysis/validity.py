"""How much of the posterior lies outside a model's range of validity, or is cut off by one of its hard limits."""

from dataclasses import dataclass

import numpy as np

from reinforced_soil import Array, Limit, MissingInput

from ..likelihood.forward import Forward, cautions
from ..likelihood.posterior import Posterior
from ..study.types import Case, Draws

_NUDGE = 0.3
_CAUTION_DRAWS = 2000


@dataclass(frozen=True)
class LimitShare:
    """The share of the draws in one of a model's limits, at the worst row. None if it `needs` an input to tell."""

    code: str
    message: str
    share: float | None
    has_answer: bool = True
    needs: str | None = None
    at_governing_row: float | None = None
    """The share at the row that governs a check, if there is one."""


def validity(case: Case, draws: Draws, result: Forward, governing_row: int | None = None) -> list[LimitShare]:
    """Return the fraction of the draws that violate each of the model's limits, at the worst row."""

    def share_of(limit: Limit, where: Array, has_answer: bool) -> LimitShare:
        shares = where.mean(axis=0)
        governing = None if governing_row is None else float(shares[governing_row])
        return LimitShare(limit.code, limit.message, float(shares.max()), has_answer, at_governing_row=governing)

    found = [share_of(limit, where, has_answer=False) for limit, where in result.refused.items()]
    for limit, where in cautions(case, draws.subset(_CAUTION_DRAWS)).items():
        if isinstance(where, MissingInput):
            found.append(LimitShare(limit.code, limit.message, None, needs=" or ".join(where.names)))
        else:
            found.append(share_of(limit, where, has_answer=True))
    return found


def truncation(posterior: Posterior, draws: Draws, rng: np.random.Generator) -> dict[str, list[LimitShare]]:
    """Return, for each test, the fraction of draws that a small perturbation takes past each hard limit.

    The perturbation is 0.3 posterior standard deviations.
    """
    if posterior.dimension:
        normal = posterior.priors.normal(draws)
        draws = posterior.priors.at_normal(normal + _NUDGE * (rng.permutation(normal) - normal.mean(axis=0)))
    found = {}
    for likelihood in posterior.likelihoods:
        found[likelihood.test.name] = [
            LimitShare(limit.code, limit.message, float(where.any(axis=1).mean()), has_answer=False)
            for limit, where in likelihood.forward(draws).refused.items()
        ]
    return found
