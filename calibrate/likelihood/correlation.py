"""Correlated errors, at a cost linear in the rows.

Along a curve, a share of the variance decays as exp(-distance / length), and the rest is independent. Taking from
each residual what the one before predicts leaves a tridiagonal covariance, which LAPACK factors for all draws at once.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from reinforced_soil import Array


@dataclass(frozen=True)
class AlongCurve:
    """Arrays are (draws, readings). `diagonal` and `below` are the Cholesky factor's two bands."""

    carry: Array
    diagonal: Array
    below: Array

    @classmethod
    def of(cls, series: Array, position: Array, length: Array, share: Array, count: int) -> "AlongCurve":
        gap = np.where(np.diff(series, prepend=-1) == 0, np.diff(position, prepend=0), np.inf)
        carry = np.broadcast_to(np.exp(-gap / length), (count, len(series)))
        independent = np.maximum(1 - share, 1e-12)
        variance = share * (1 - carry**2) + independent * (1 + carry**2)
        # A curve's first reading has no carry, so the draws can be laid end to end as one system.
        pivots, ratios, _ = lapack.dpttrf(np.append(variance, 1), np.append(-independent * carry, 0)[1:])
        root = np.sqrt(pivots[:-1])
        return cls(carry, root.reshape(carry.shape), np.roll(ratios * root, 1).reshape(carry.shape))

    def whiten(self, residuals: Array) -> Array:
        """Independent standard residuals from correlated ones, for a stack of (columns, draws, readings)."""
        return _solve(self.diagonal, self.below, residuals - self.carry * np.roll(residuals, 1, axis=-1))

    def colour(self, white: Array) -> Array:
        """The inverse of `whiten`."""
        innovations = self.diagonal * white + self.below * np.roll(white, 1, axis=-1)
        return _solve(np.ones(self.carry.shape), -self.carry, innovations)


def remove_shared(stack: Array, starts: Array) -> tuple[Array, Array]:
    """Whiten against an error that each run of readings shares, whose shape is the stack's last column.

    Returns the other columns, and half the log-determinant that each run adds. Runs begin at `starts`.
    """
    shape = stack[-1]
    products = np.add.reduceat(stack * shape, starts, axis=-1)
    root = np.sqrt(1 + products[-1])
    shrink = np.repeat(products[:-1] / (root * (root + 1)), np.diff(starts, append=shape.shape[-1]), axis=-1)
    return stack[:-1] - shrink * shape, np.log(root)


def _solve(diagonal: Array, below: Array, stack: Array) -> Array:
    bands = np.array([diagonal.ravel(), np.roll(below.ravel(), -1)])
    solution, _ = lapack.dtbtrs(bands, stack.reshape(-1, diagonal.size).T, uplo="L")
    return solution.T.reshape(stack.shape)
