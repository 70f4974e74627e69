"""The point fit, with standard errors."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from reinforced_soil import Array

from ..likelihood.posterior import Posterior
from ..study.types import Parameter
from .optimiser import Linearised, Objective

BOUND, RIDGE, SAMPLED_ONLY = "bound", "ridge", "sampled_only"
_ON_BOUND = 2e-3


@dataclass(frozen=True)
class PointFit:
    """The best fit, in scaled coordinates."""

    objective: Objective
    best: Linearised
    with_priors: bool

    @property
    def method(self) -> str:
        if self.with_priors:
            return "The priors took part in the fit, which is the posterior's peak."
        errors = any(not each.physical for each in self.objective.posterior.priors.parameters)
        return "The priors took no part in the fit, beyond bounding its search" + (
            "; only the sizes of the errors kept theirs, since few readings cannot fix them." if errors else "."
        )

    @cached_property
    def covariance(self) -> Array:
        return self._covariance_within(10)

    @cached_property
    def on_ridge(self) -> Array:
        """True where the standard error depends on how far the search may go, not on the data."""
        return np.diag(self.covariance) > 1.5**2 * np.diag(self._covariance_within(1))

    def on_bound(self, point: Array) -> Array:
        return np.minimum(point - self.objective.low, self.objective.high - point) < _ON_BOUND

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each parameter. On a ridge there is no `fit`; there and on a bound, no `fit_stderr`."""
        priors, point = self.objective.posterior.priors, self.best.point
        status = np.where(self.on_ridge, RIDGE, np.where(self.on_bound(point), BOUND, "ok")).astype(object)
        # Where shared errors are fitted one by one, the best size for them is biased high: only the posterior's counts.
        for test in (each.test for each in self.objective.posterior.likelihoods if each.effects):
            sizes = [test.scatter, *((test.model_error.sd, test.model_error.cov) if test.model_error else ())]
            status[[priors.names.index(each.name) for each in sizes if isinstance(each, Parameter)]] = SAMPLED_ONLY
        columns = {
            "unit": [each.quantity.unit for each in priors.parameters],
            "fit": np.where(np.isin(status, [RIDGE, SAMPLED_ONLY]), np.nan, priors.scaled_to_physical(point)),
            "fit_stderr": np.where(
                status == "ok", np.sqrt(np.diag(self.covariance)) * priors.physical_step(point), np.nan
            ),
            "fit_status": status,
        }
        return pd.DataFrame(columns, index=pd.Index(priors.names, name="parameter"))

    def _covariance_within(self, search_widths: float) -> Array:
        low, high = self.objective.posterior.priors.search_range
        return np.linalg.inv(self.best.information + np.diag((search_widths * (high - low)) ** -2.0))


def point_fit(posterior: Posterior, modes: list[Linearised], *, with_priors: bool = False) -> PointFit:
    """The maximum of the likelihood, or of the posterior, from each of the posterior's `modes`."""
    priors = posterior.priors
    keeps_prior = np.array([with_priors or not each.physical for each in priors.parameters], dtype=bool)
    low, high = np.where(keeps_prior, (priors.low, priors.high), priors.search_range)
    starts = [priors.normal_to_scaled(mode.point) for mode in modes]
    # Data far out in a prior's tail must not read as a bound.
    reach = np.abs(starts).max(axis=0) + 3
    low, high = np.maximum(np.minimum(low, -reach), priors.low), np.minimum(np.maximum(high, reach), priors.high)
    objective = Objective(posterior, priors.at_scaled, keeps_prior & ~priors.flat, low, high)
    return PointFit(objective, min(map(objective.minimise, starts), key=lambda each: each.deviance), with_priors)
