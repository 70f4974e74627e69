"""The point fit as lmfit's `MinimizerResult`, in physical units.

lmfit searches in scaled coordinates, with extra residuals that carry the likelihood's normalising terms. The
parameters and statistics of that search mean nothing to a user, so they are replaced by those of the study.
"""

import math
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...study.types import Parameter
from .point_fit import PointFit

if TYPE_CHECKING:
    import lmfit


def minimizer_result(fit: PointFit, parameters: Sequence[Parameter]) -> "lmfit.minimizer.MinimizerResult":
    """Return the fit of these `parameters`. One whose status is not "ok" has no standard error, and NaN in `covar`."""
    import lmfit

    posterior, search = fit.objective.posterior, fit.best.search
    priors, names = posterior.priors, lmfit_names([each.name for each in parameters])
    places = [priors.names.index(each.name) for each in parameters]
    estimates = [fit.estimates[each.name] for each in parameters]
    has_error = np.array([each.status == "ok" for each in estimates])
    covariance = np.where(np.outer(has_error, has_error), fit.physical_covariance[np.ix_(places, places)], np.nan)
    values, starts = (
        priors.scaled_to_physical(each)[places] for each in (fit.point, search.start if search else fit.point)
    )
    with np.errstate(all="ignore"):
        lows, highs = (priors.scaled_to_physical(each)[places] for each in (fit.objective.low, fit.objective.high))

    params = lmfit.Parameters()
    for index, (name, parameter, estimate) in enumerate(zip(names, parameters, estimates, strict=True)):
        params.add(name, float(values[index]), min=float(lows[index]), max=float(highs[index]))
        params[name].init_value, params[name].stderr = float(starts[index]), estimate.standard_error
        params[name].user_data = {"name": parameter.name, "unit": parameter.quantity.unit, "status": estimate.status}
        if has_error[index]:
            row = covariance[index] / np.sqrt(covariance[index, index] * np.diag(covariance))
            params[name].correl = {
                names[other]: float(row[other]) for other in np.flatnonzero(has_error) if other != index
            }

    readings, free = posterior.readings, posterior.readings - len(names)
    # lmfit's own criteria assume one unknown noise level. These use the likelihood, if no effects are left in it.
    deviance = (
        None if posterior.effects else -2 * float(posterior.log_likelihood(priors.at_scaled(fit.best.point[None]))[0])
    )
    return lmfit.minimizer.MinimizerResult(
        method="least_squares",
        params=params,
        var_names=names,
        init_vals=starts.tolist(),
        init_values=dict(zip(names, starts.tolist(), strict=True)),
        covar=covariance,
        errorbars=bool(has_error.all()),
        uvars=params.create_uvars(covariance) if has_error.all() else None,
        residual=fit.residuals,
        chisqr=fit.chi_squared,
        redchi=fit.chi_squared / free if free > 0 else None,
        ndata=readings,
        nvarys=len(names),
        nfree=free,
        aic=None if deviance is None else deviance + 2 * len(names),
        bic=None if deviance is None else deviance + math.log(readings) * len(names),
        nfev=search.evaluations if search else 0,
        success=bool(search and search.success),
        aborted=False,
        message=search.message if search else "The search could not start.",
    )


def lmfit_names(names: Sequence[str]) -> list[str]:
    """Return a distinct name that lmfit accepts for each of `names`: "sand.G_m" becomes "sand_G_m"."""
    from asteval import valid_symbol_name

    found: list[str] = []
    for name in names:
        plain = re.sub(r"\W", "_", name)
        if not (plain.isidentifier() and valid_symbol_name(plain)):
            plain = "p_" + re.sub(r"\W", "_", name, flags=re.ASCII)
        while plain in found:
            plain += "_"
        found.append(plain)
    return found
