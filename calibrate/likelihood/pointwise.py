"""The density of each reading given all the others, which is what leave-one-out needs where readings are correlated.

For normal errors e with precision Q, the error i given the rest has precision Q_ii and lies (Q e)_i / Q_ii from its
mean (Bürkner, Gabry and Vehtari 2021). Q is that of the noise along each curve, less low-rank terms for the specimens'
scatter and the model error, so the cost is linear in the readings.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from reinforced_soil import Array

from ..common.blocks import blocks
from ..common.errors import InputError
from ..study.types import Draws, Test
from . import density
from .likelihood import Likelihood, along_curve, weight_slices
from .posterior import Posterior
from .shared_error import SharedError

_ARRAYS_AT_ONCE = 4


@dataclass(frozen=True)
class _Precision:
    """One test's precision Q given the model error, for errors in units of the noise's standard deviation."""

    stack: Array
    """The errors, then the basis function of each unknown weight, as (1 + weights, draws, readings)."""
    product: Array
    """Q times the `stack`."""
    diagonal: Array
    log_scales: Array


def reading_labels(tests: Iterable[Test]) -> list[str]:
    """Return "TEST.OUTPUT[ROW]" for each reading, in the order of `pointwise_log_likelihood`. Rows count from 0."""
    return [f"{test.name}.{each.output.name}[{row}]" for test in tests for each in test.observed for row in each.rows]


def check_pointwise(tests: Iterable[Test]) -> None:
    """Raise an `InputError` if some reading's density given the others has no closed form."""
    for test in tests:
        for each in test.observed:
            if each.noise.correlation is not None and (each.noise.heavy_tails or not each.exact.all()):
                raise InputError(
                    f"single readings cannot be left out of test {test.name}: the noise of {each.output.name} is "
                    "correlated and not normal, so one reading's density given the others has no closed form; "
                    "compare by specimen or by test"
                )


def pointwise_log_likelihood(posterior: Posterior, draws: Draws) -> Array:
    """Return the log density of each reading given the parameters and all other readings, as (draws, readings).

    A range has its log probability. Scatter and model error are integrated out where the sampler integrates them out,
    and otherwise taken at their sampled values. `draws` must hold no weights of a model error.
    """
    check_pointwise(each.test for each in posterior.likelihoods)
    found = {each.test.name: np.empty((draws.count, len(each.rows))) for each in posterior.likelihoods}
    for part in posterior.independent_parts:
        group = part.likelihoods if isinstance(part, SharedError) else [part]
        counts = part.counts if isinstance(part, SharedError) else {}
        values_each = _ARRAYS_AT_ONCE * (2 + sum(counts.values())) * sum(len(each.rows) for each in group)
        for block in blocks(draws.count, values_each + sum(counts.values()) ** 2):
            some = draws.take(block)
            if isinstance(part, SharedError) and part.effects:
                some = Draws({**some.values, **part.weights(some, None)}, some.count)
            with np.errstate(all="ignore"):
                for each, densities in zip(group, _log_densities(group, counts, some), strict=True):
                    found[each.test.name][block] = np.where(np.isnan(densities), -np.inf, densities)
    return np.hstack([np.empty((draws.count, 0)), *found.values()])


def _log_densities(group: list[Likelihood], counts: dict[str, int], draws: Draws) -> list[Array]:
    """Return the log densities of each test in a group that shares the weights in `counts`."""
    places = weight_slices({name: count for name, count in counts.items() if name not in draws.values})
    size = sum(each.stop - each.start for each in places.values())
    tests = [_precision(each, draws) for each in group]
    owned = [np.r_[0:0, *(places[name] for name in each.weight_counts if name in places)] for each in group]

    # The weights' normal distribution given all the readings, for the Woodbury identity.
    precision, pull = np.tile(np.eye(size), (draws.count, 1, 1)), np.zeros((draws.count, size))
    for test, own in zip(tests, owned, strict=True):
        products = np.moveaxis(test.product[1:], 0, 1) @ np.moveaxis(test.stack, 0, 2)
        pull[:, own] += products[..., 0]
        precision[:, own[:, None], own] += products[..., 1:]
    covariance = np.linalg.inv(precision)
    mean = (covariance @ pull[..., None])[..., 0]

    found = []
    for likelihood, test, own in zip(group, tests, owned, strict=True):
        basis = np.moveaxis(test.product[1:], 0, 1)
        slope = test.product[0] - (mean[:, None, own] @ basis)[:, 0]
        diagonal = test.diagonal - np.sum(basis * (covariance[:, own[:, None], own] @ basis), axis=1)
        residuals, constant = density.of_reading(slope / np.sqrt(diagonal), heavy=False)
        densities = -0.5 * residuals**2 + 0.5 * np.log(diagonal) - test.log_scales - constant
        found.append(densities if likelihood.gaussian else _with_other_noise(densities, likelihood, draws))
    return found


def _precision(likelihood: Likelihood, draws: Draws) -> _Precision:
    """Return the precision of a test's noise and of any scatter that is integrated out, as if the noise were normal."""
    stack, log_scales = likelihood.error_stack(likelihood.errors(likelihood.means(draws), draws), draws)
    # One draw's NaN would reach the next through the shared solve, so it moves to that draw's log scales.
    possible = np.isfinite(stack).all(axis=(0, 2))
    stack[:, ~possible], log_scales[~possible] = 0, np.nan
    product, diagonal = stack.copy(), np.ones(log_scales.shape)
    for each, block in likelihood.blocks:
        if curve := along_curve(each, draws):
            product[..., block], diagonal[:, block] = curve.times_precision(stack[..., block]), curve.precision_diagonal
    if not likelihood.integrates_scatter:
        return _Precision(stack, product, diagonal, log_scales)

    # Each specimen's scatter is one more rank, which the Sherman-Morrison formula takes away.
    scatter = product[-1]
    sums = _sums_by_label(stack * scatter, likelihood.specimen_of_reading)
    shrink = scatter / (1 + sums[-1])
    return _Precision(stack[:-1], product[:-1] - shrink * sums[:-1], diagonal - shrink * scatter, log_scales)


def _sums_by_label(values: Array, labels: Array) -> Array:
    """Return, for each place along the last axis, the sum of the values with the same label."""
    order = np.argsort(labels, kind="stable")
    distinct, starts = np.unique(labels[order], return_index=True)
    return np.add.reduceat(values[..., order], starts, axis=-1)[..., np.searchsorted(distinct, labels)]


def _with_other_noise(densities: Array, likelihood: Likelihood, draws: Draws) -> Array:
    """Return `densities` with those of the uncorrelated outputs replaced, since they may be ranges or heavy-tailed.

    Every shared error of such a test is in the draws, so those readings are independent.
    """
    terms = likelihood.terms(likelihood.means(draws), draws)
    for each, block in likelihood.blocks:
        if each.noise.correlation is None:
            densities[:, block] = -0.5 * terms.residuals[:, block] ** 2 - terms.log_scales[:, block]
    return densities
