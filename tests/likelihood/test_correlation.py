"""Whitening along curves, against the Cholesky factor of the covariance written out in full."""

import numpy as np
import pytest

from calibrate.likelihood.correlation import AlongCurve


@pytest.mark.parametrize("lengths", [(12, 12, 12), (12, 5, 19)], ids=["equal curves", "unequal curves"])
@pytest.mark.parametrize("columns", [1, 60])
def test_whitening(lengths, columns):
    rng, count = np.random.default_rng(0), 10
    series = np.repeat(np.arange(len(lengths)), lengths)
    position = np.concatenate([np.sort(rng.random(each)) for each in lengths])
    length, share = rng.uniform(0.05, 1, (2, count, 1))
    residuals = rng.standard_normal((columns, count, len(series)))

    white = AlongCurve.of(series, position, length, share, count).whiten(residuals)

    gap, same_curve = np.abs(np.subtract.outer(position, position)), np.equal.outer(series, series)
    for draw in range(count):
        covariance = share[draw] * same_curve * np.exp(-gap / length[draw]) + (1 - share[draw]) * np.eye(len(series))
        expected = np.linalg.solve(np.linalg.cholesky(covariance), residuals[:, draw].T).T
        assert white[:, draw] == pytest.approx(expected)
