"""The public functions that hand a study to other libraries: lmfit's result, and a density for any sampler."""

import warnings
from typing import TYPE_CHECKING

from .api import best_fit, check
from .common.errors import InputError
from .inference.fitting.lmfit_result import minimizer_result
from .inference.log_posterior import LogPosterior
from .likelihood.posterior import Posterior
from .parallel import numerical_work
from .study.source import StudyLike
from .study.types import Study

if TYPE_CHECKING:
    from lmfit.minimizer import MinimizerResult

__all__ = ["LogPosterior", "point_fit", "posterior"]

_WITHOUT_AN_ERROR = {
    "bound": "lies on a bound of the search, so it has no standard error",
    "ridge": "lies on a ridge: the data do not fix it, and its value is only where the search stopped",
    "sampled_only": "is the size of a sampled error, so its fitted value is biased; use the posterior",
}


@numerical_work()
def point_fit(study: StudyLike | Study, *, priors: bool = False, seed: int = 0) -> "MinimizerResult":
    """Fit the parameters as `fit` does, and return lmfit's result, for `lmfit.fit_report`.

    It warns of each parameter that is on a bound or a ridge. Such a parameter has no `stderr`, and NaN in `covar`.

    Args:
        study: A path, a bundled study's name, a dictionary laid out as the file is, or a `Study`.
        priors: Whether to maximise the posterior instead of the likelihood.
        seed: The random seed for the starting points.

    Returns:
        A `MinimizerResult` in kPa, m, kN and degrees, with `params`, `covar`, the whitened `residual` and `chisqr`.
        lmfit refuses dots, so "sand.G_m" is "sand_G_m". Each parameter's `user_data` has its `name`, `unit` and
        `status`. The residuals are reading minus model, followed by any shared errors. `redchi` is None if there are
        no degrees of freedom, and `aic` and `bic` are None if shared errors are sampled.
    """
    study = check(study)
    if not study.fitted:
        raise InputError(f"{study.label}: there is nothing to fit; the study has no fitted test")
    fit = best_fit(study, priors, seed)
    messages = [each.message for each in study.warnings]
    for parameter in study.parameters:
        if reason := _WITHOUT_AN_ERROR.get(fit.estimates[parameter.name].status):
            messages.append(f"{parameter.name} {reason}")
    for message in messages:
        warnings.warn(message, stacklevel=3)
    return minimizer_result(fit, study.parameters)


def posterior(study: StudyLike | Study) -> LogPosterior:
    """Return a study's prior, likelihood and posterior as functions, for emcee or any other sampler.

    Args:
        study: A path, a bundled study's name, a dictionary laid out as the file is, or a `Study`.

    Returns:
        A `LogPosterior`, with `names`, `sample_prior`, and the vectorised `log_prior`, `log_likelihood` and `log_prob`.
    """
    study = check(study)
    density = Posterior.of(study)
    if not density.dimension:
        raise InputError(f"{study.label}: there is nothing to sample; give a material's property a prior")
    for each in study.warnings:
        warnings.warn(each.message, stacklevel=2)
    return LogPosterior(density)
