"""Correlated errors, at a cost linear in the rows.

Along a curve, a share of the variance decays as exp(-distance / length), and the rest is independent. Subtracting from
each residual what the previous one predicts leaves a tridiagonal covariance. LAPACK factors it for all draws at once.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from reinforced_soil import Array

_WORTH_A_STEP = 1000  # values, above which a step of a Python loop is faster than LAPACK's one value at a time


@dataclass(frozen=True)
class AlongCurve:
    """The factored covariance of noise that is correlated along curves.

    Arrays are (draws, readings). The tridiagonal covariance is L D L', and L has ones on its diagonal.
    """

    carry: Array
    """The autoregressive coefficient: the share of the previous residual that each is expected to repeat."""
    sd: Array
    """The square root of D."""
    below: Array
    """The band of L under its diagonal, with the draws laid end to end."""
    curve_length: int | None
    """The number of readings on each curve, if all have the same, as they do once long curves are thinned."""

    @classmethod
    def of(cls, series: Array, position: Array, length: Array, share: Array, count: int) -> "AlongCurve":
        """Factor the covariance for `count` draws of the correlation `length` and the correlated `share`."""
        gap = np.where(np.diff(series, prepend=-1) == 0, np.diff(position, prepend=0), np.inf)
        carry = np.broadcast_to(np.exp(-gap / length), (count, len(series)))
        independent = np.maximum(1 - share, 1e-12)
        variance = share * (1 - carry**2) + independent * (1 + carry**2)
        # A curve's first reading has no carry, so the draws can be laid end to end as one system.
        pivots, below, _ = lapack.dpttrf(np.append(variance, 1), np.append(-independent * carry, 0)[1:])
        lengths = set(np.diff(np.flatnonzero(np.isinf(gap)), append=len(gap)).tolist())
        return cls(carry, np.sqrt(pivots[:-1]).reshape(carry.shape), below, min(lengths) if len(lengths) == 1 else None)

    def whiten(self, residuals: Array) -> Array:
        """Return independent standard residuals from correlated ones, for a stack of (columns, draws, readings)."""
        carry = self.carry.ravel()
        innovations = _plus_previous(residuals, -carry[1:])
        if self.curve_length and residuals.size >= _WORTH_A_STEP * self.curve_length:
            innovations = _solve_in_step(self.below, innovations, self.curve_length)
        else:
            innovations = _solve(self.below, innovations)
        innovations /= self.sd
        return innovations

    def colour(self, white: Array) -> Array:
        """Return correlated residuals from independent ones. This is the inverse of `whiten`."""
        carry = self.carry.ravel()
        return _solve(np.append(-carry[1:], 0), _plus_previous(self.sd * white, self.below[:-1]))

    def times_precision(self, residuals: Array) -> Array:
        """Return the inverse of the correlation matrix times a stack of (columns, draws, readings)."""
        solved = _solve(self.below, self.whiten(residuals) / self.sd, transposed=True)
        solved[..., :-1] -= self.carry[:, 1:] * solved[..., 1:]
        return solved

    @property
    def precision_diagonal(self) -> Array:
        """The diagonal of the inverse of the correlation matrix."""
        # The diagonal of the tridiagonal matrix's inverse follows from Takahashi's backward recurrence.
        inverse = _solve(-(self.below**2), self.sd**-2, transposed=True)
        diagonal = self.sd**-2
        diagonal[:, :-1] += (self.below.reshape(self.sd.shape)[:, :-1] + self.carry[:, 1:]) ** 2 * inverse[:, 1:]
        return diagonal


def remove_shared(stack: Array, starts: Array) -> tuple[Array, Array]:
    """Whiten against an error that each run of readings shares, whose basis function is the stack's last column.

    Returns the other columns, and half the log-determinant that each run adds. Runs begin at `starts`.
    """
    shape = stack[-1]
    products = np.add.reduceat(stack * shape, starts, axis=-1)
    root = np.sqrt(1 + products[-1])
    shrink = np.repeat(products[:-1] / (root * (root + 1)), np.diff(starts, append=shape.shape[-1]), axis=-1)
    shrink *= shape
    return np.subtract(stack[:-1], shrink, out=shrink), np.log(root)


def _plus_previous(stack: Array, factors: Array) -> Array:
    """Return each reading plus a factor times the one before, with the draws laid end to end."""
    flat = stack.reshape(-1, len(factors) + 1)
    result = np.zeros(flat.shape)
    np.multiply(flat[:, :-1], factors, out=result[:, 1:])
    result += flat
    return result.reshape(stack.shape)


def _solve(below: Array, stack: Array, transposed: bool = False) -> Array:
    """Solve a unit lower bidiagonal system with the subdiagonal `below`, or its transpose. It overwrites the stack."""
    # Stored as its upper transpose, with which the forward solve runs a third faster.
    bands = np.ones((2, len(below)), order="F")
    bands[0, 1:] = below[:-1]
    columns = stack.reshape(-1, len(below)).T
    solution, _ = lapack.dtbtrs(bands, columns, uplo="U", trans="N" if transposed else "T", diag="U", overwrite_b=True)
    return solution.T.reshape(stack.shape)


def _solve_in_step(below: Array, stack: Array, length: int) -> Array:
    """Return what `_solve` does, by stepping along all the curves at once. Each has `length` readings."""
    factors = below.reshape(-1, length)
    curves = stack.reshape(-1, *factors.shape)
    for reading in range(1, length):
        curves[..., reading] -= factors[:, reading - 1] * curves[..., reading - 1]
    return curves.reshape(stack.shape)
