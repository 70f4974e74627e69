"""The point fit, with standard errors."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from reinforced_soil import Array

from ...likelihood.posterior import Posterior
from ...study.types import Parameter
from .optimiser import Linearised, Objective

FitStatus = Literal["ok", "bound", "ridge", "sampled_only"]
_ON_BOUND = 2e-3
_REFINEMENTS = 5


@dataclass(frozen=True)
class Estimate:
    """One parameter's best value, in physical units. A field is None if the `status` makes it meaningless."""

    status: FitStatus
    value: float | None = None
    standard_error: float | None = None


@dataclass(frozen=True)
class PointFit:
    """The best fit, in scaled coordinates."""

    objective: Objective
    best: Linearised

    @cached_property
    def covariance(self) -> Array:
        """The inverse of the information matrix, regularised by the search range so that it exists on a ridge."""
        return self._covariance_within(10)

    @cached_property
    def on_ridge(self) -> Array:
        """True where the standard error depends on how far the search may go, not on the data."""
        return np.diag(self.covariance) > 1.5**2 * np.diag(self._covariance_within(1))

    def on_bound(self, point: Array) -> Array:
        """Return, for each coordinate, whether `point` lies on a bound of the search."""
        return np.minimum(point - self.objective.low, self.objective.high - point) < _ON_BOUND

    @cached_property
    def physical_covariance(self) -> Array:
        """The covariance in physical units, to first order."""
        steps = self.objective.posterior.priors.physical_step(self.best.point)
        return np.outer(steps, steps) * self.covariance

    @cached_property
    def residuals(self) -> Array:
        """The whitened residuals at `point`: one for each reading, then those of the shared errors.

        For normal errors, their sum of squares is r' C^-1 r, where C is the covariance of all the errors.
        """
        posterior = self.objective.posterior
        draws = posterior.priors.at_scaled(self.point[None])
        effects = [draws.values[each.name] for each in posterior.effects]
        return np.concatenate([posterior.terms(draws).residuals[0], *effects])

    @property
    def chi_squared(self) -> float:
        """The sum of the squared `residuals`."""
        return float(self.residuals @ self.residuals)

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        """Each parameter's estimate, by name."""
        priors, point = self.objective.posterior.priors, self.best.point
        values = priors.scaled_to_physical(self.point).tolist()
        errors = np.sqrt(np.diag(self.physical_covariance)).tolist()
        on_bound, found = self.on_bound(point), {}
        for index, name in enumerate(priors.names):
            if name in self._sizes_of_sampled_errors:
                found[name] = Estimate("sampled_only")
            elif self.on_ridge[index]:
                found[name] = Estimate("ridge")
            elif on_bound[index]:
                found[name] = Estimate("bound", values[index])
            else:
                found[name] = Estimate("ok", values[index], errors[index])
        return found

    @cached_property
    def point(self) -> Array:
        """The point that is reported: the best one, moved to where least squares would put it.

        A relative noise shrinks with the model's value, so the likelihood favours a low one. Residuals as large as the
        noise balance that pull. Smaller ones do not, so it is scaled down to their mean square.
        """
        objective, here = self.objective, self.best
        posterior = objective.posterior
        free = ~(objective.penalised | self.on_ridge | self.on_bound(here.point))
        free &= [each.physical for each in posterior.priors.parameters]
        if not (free.any() and all(each.gaussian for each in posterior.likelihoods)):
            return here.point
        of_data = slice(len(here.residuals) - objective.penalised.sum())
        for _ in range(_REFINEMENTS):
            residuals, jacobian = here.residuals[of_data], here.jacobian[of_data][:, free]
            mean_square = min(residuals @ residuals / posterior.readings, 1)
            slope = jacobian.T @ residuals + mean_square * here.scale_jacobian[:, free].sum(axis=0)
            point = here.point.copy()
            point[free] -= np.linalg.lstsq(jacobian.T @ jacobian, slope, rcond=None)[0]
            moved = objective.linearise(np.clip(point, objective.low, objective.high))
            if not moved.residuals @ moved.residuals < here.residuals @ here.residuals:
                break
            here = moved
        return here.point

    @cached_property
    def _sizes_of_sampled_errors(self) -> set[str]:
        """The names of the error sizes whose effects are fitted one by one. Their point estimates are biased high."""
        posterior = self.objective.posterior
        sizes = [each.test.scatter for each in posterior.likelihoods if each.effects]
        for shared in posterior.shared_errors:
            for likelihood in shared.likelihoods:
                if shared.effects and likelihood.test.model_error:
                    sizes += likelihood.test.model_error.parameters
        return {each.name for each in sizes if isinstance(each, Parameter)}

    def _covariance_within(self, search_widths: float) -> Array:
        low, high = self.objective.posterior.priors.search_range
        return np.linalg.inv(self.best.information + np.diag((search_widths * (high - low)) ** -2.0))


def point_fit(posterior: Posterior, modes: list[Linearised], *, with_priors: bool = False) -> PointFit:
    """Return the maximum of the likelihood, or of the posterior if `with_priors`, searching from each of `modes`."""
    priors = posterior.priors
    keeps_prior = np.array([with_priors or not each.physical for each in priors.parameters], dtype=bool)
    low, high = np.where(keeps_prior, (priors.low, priors.high), priors.search_range)
    starts = [priors.normal_to_scaled(mode.point) for mode in modes]
    # Data far out in a prior's tail must not read as a bound.
    reach = np.abs(starts).max(axis=0) + 3
    low, high = np.maximum(np.minimum(low, -reach), priors.low), np.minimum(np.maximum(high, reach), priors.high)
    objective = Objective(posterior, priors.at_scaled, keeps_prior & ~priors.flat, low, high)
    return PointFit(objective, min(map(objective.minimise, starts), key=lambda each: each.deviance))
