"""A sum of products of simple functions, fitted to draws of an output, that can follow waves and interactions.

It starts from functions of one input and from plain pairs, and adds the products that the residual calls for
(as in Friedman 1991, "Multivariate adaptive regression splines").
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.polynomial import chebyshev, polynomial
from scipy.special import ndtri

from reinforced_soil import Array

_POWERS = 3
_WAVES = 8
_ROUNDS = 5
_NEW_TERMS = 15
_LITTLE_VARIANCE = 0.004
_SIGNIFICANT = 5  # standard errors


@dataclass(frozen=True)
class Terms:
    values: Array
    """As (terms, draws), each with a mean of 0 and a variance of 1."""
    inputs: list[frozenset[int]]
    """Those that each term depends on."""
    gram: Array
    """The mean product of each term with each."""

    @classmethod
    def of(cls, values: list[Array], inputs: list[frozenset[int]]) -> "Terms":
        standard = np.array(values)
        standard -= standard.mean(axis=1, keepdims=True)
        covariance = standard @ standard.T / standard.shape[1]
        spreads = np.sqrt(np.diag(covariance))
        spreads[spreads == 0] = 1
        standard /= spreads[:, None]
        return cls(standard, inputs, covariance / np.outer(spreads, spreads))

    def joined(self, other: "Terms") -> "Terms":
        across = self.values @ other.values.T / self.values.shape[1]
        gram = np.block([[self.gram, across], [across.T, other.gram]])
        return Terms(np.vstack([self.values, other.values]), self.inputs + other.inputs, gram)


def expansion(inputs: Array, output: Array) -> Terms:
    """Terms that describe `output`, whose mean is 0 and variance 1, from `inputs` as (draws, inputs)."""
    ranks = (pd.DataFrame(inputs).rank().to_numpy() / (len(inputs) + 1)).T
    singles = _of_one_input(ranks)
    terms = singles.joined(_of_pairs(ndtri(ranks))) if len(ranks) > 1 else singles
    squares = singles.values.T**2
    sizes = np.empty((0, len(singles.inputs)))  # of each term's product with each single one
    for _ in range(_ROUNDS):
        residual = output - coefficients(terms.gram, terms.values @ output / len(output)) @ terms.values
        if residual.var() < _LITTLE_VARIANCE:
            break
        new_values = terms.values[len(sizes) :]
        sizes = np.vstack([sizes, np.sqrt(new_values**2 @ squares)])
        products = _called_for(residual, terms, singles, sizes)
        if products is None:
            break
        terms = terms.joined(products)
    return terms


def coefficients(gram: Array, moments: Array) -> Array:
    """Least squares. The slight ridge lets terms repeat one another."""
    return np.linalg.solve(gram + 1e-8 * np.eye(len(gram)), moments)


def _of_one_input(ranks: Array) -> Terms:
    """Powers of the normal score follow long tails, and cosines of the rank follow waves and kinks."""
    values, inputs = [], []
    for index, rank in enumerate(ranks):
        values += list(polynomial.polyvander(ndtri(rank), _POWERS).T[1:])
        values += list(chebyshev.chebvander(np.cos(np.pi * rank), _WAVES).T[1:])  # cos(n pi rank), without the cosines
        inputs += [frozenset([index])] * (_POWERS + _WAVES)
    return Terms.of(values, inputs)


def _of_pairs(scores: Array) -> Terms:
    pairs = list(combinations(range(len(scores)), 2))
    return Terms.of([scores[first] * scores[second] for first, second in pairs], [frozenset(pair) for pair in pairs])


def _called_for(residual: Array, terms: Terms, singles: Terms, sizes: Array) -> Terms | None:
    """The products of a term with a function of a further input that follow the residual best, beyond chance."""
    sums = terms.values @ (singles.values * residual).T
    further = np.array([[not single <= term for single in singles.inputs] for term in terms.inputs])
    strengths = np.where(further, np.abs(sums) / (sizes * residual.std() + 1e-300), 0)
    # A product of two functions of one input each is met in both orders, and counts once.
    square = len(singles.inputs)
    strengths[:square] = np.triu(strengths[:square])
    values, inputs = [], []
    for place in np.argsort(-strengths, axis=None)[:_NEW_TERMS]:
        term, single = divmod(int(place), square)
        if strengths[term, single] > _SIGNIFICANT:
            values.append(terms.values[term] * singles.values[single])
            inputs.append(terms.inputs[term] | singles.inputs[single])
    return Terms.of(values, inputs) if values else None
