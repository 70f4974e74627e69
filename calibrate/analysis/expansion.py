"""A sum of products of simple functions, fitted to draws of an output, that can follow waves and interactions.

It starts from functions of one input and from plain pairs, and adds the products that best explain the residual
(as in Friedman 1991, "Multivariate adaptive regression splines").
"""

from collections.abc import Iterable, Iterator
from itertools import chain, combinations
from math import comb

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
Term = tuple[Array, frozenset[int]]
"""Its values, and the inputs that it depends on."""


class Terms:
    """The basis functions of the regression, evaluated at the draws.

    They are added in place, since copying them in each round would dominate the cost.
    """

    def __init__(self, most: int, draws: int) -> None:
        self._room = np.empty((most, draws))
        self.inputs: list[frozenset[int]] = []
        """The inputs that each term depends on."""
        self.gram = np.empty((0, 0))
        """The mean product of each term with each."""

    @property
    def values(self) -> Array:
        """The terms' values, shaped (terms, draws), each with a mean of 0 and a variance of 1."""
        return self._room[: len(self.inputs)]

    def add(self, terms: Iterable[Term]) -> None:
        """Standardise and append these terms, and extend the Gram matrix."""
        old = len(self.inputs)
        for values, inputs in terms:
            centred = values - values.mean()
            self._room[len(self.inputs)] = centred / (np.sqrt(centred @ centred / len(centred)) or 1)
            self.inputs.append(inputs)
        products = self.values[old:] @ self.values.T / self.values.shape[1]
        self.gram = np.vstack([np.hstack([self.gram, products[:, :old].T]), products])


def expansion(inputs: Array, output: Array) -> Terms:
    """Return terms that describe `output`, whose mean is 0 and variance 1, from `inputs` as (draws, inputs)."""
    count, size = inputs.shape
    singles = size * (_POWERS + _WAVES)
    ranks = (pd.DataFrame(inputs).rank().to_numpy() / (count + 1)).T
    scores = ndtri(ranks)
    terms = Terms(singles + comb(size, 2) + _ROUNDS * _NEW_TERMS, count)
    terms.add(chain(_of_one_input(ranks, scores), _of_pairs(scores)))
    squares = terms.values[:singles].T ** 2
    sizes = np.empty((0, singles))  # of each term's product with each function of one input
    for _ in range(_ROUNDS):
        residual = output - coefficients(terms.gram, terms.values @ output / count) @ terms.values
        if residual.var() < _LITTLE_VARIANCE:
            break
        new_values = terms.values[len(sizes) :]
        sizes = np.vstack([sizes, np.sqrt(new_values**2 @ squares)])
        products = _select_products(residual, terms, sizes)
        if not products:
            break
        terms.add(products)
    return terms


def coefficients(gram: Array, moments: Array) -> Array:
    """Return the least-squares coefficients. A slight ridge penalty allows collinear terms."""
    return np.linalg.solve(gram + 1e-8 * np.eye(len(gram)), moments)


def _of_one_input(ranks: Array, scores: Array) -> Iterator[Term]:
    """Powers of the normal score follow long tails, and cosines of the rank follow waves and kinks."""
    for index, (rank, score) in enumerate(zip(ranks, scores, strict=True)):
        powers = polynomial.polyvander(score, _POWERS).T[1:]
        waves = chebyshev.chebvander(np.cos(np.pi * rank), _WAVES).T[1:]  # cos(n pi rank), without the cosines
        for values in (*powers, *waves):
            yield values, frozenset([index])


def _of_pairs(scores: Array) -> Iterator[Term]:
    for first, second in combinations(range(len(scores)), 2):
        yield scores[first] * scores[second], frozenset([first, second])


def _select_products(residual: Array, terms: Terms, sizes: Array) -> list[Term]:
    """Return the products of a term and a function of another input that best explain the residual, if significant."""
    values, inputs, singles = terms.values, terms.inputs, sizes.shape[1]
    sums = values @ (values[:singles] * residual).T
    further = np.array([[not single <= term for single in inputs[:singles]] for term in inputs])
    strengths = np.where(further, np.abs(sums) / (sizes * residual.std() + 1e-300), 0)
    # A product of two functions of one input each is met in both orders, and counts once.
    strengths[:singles] = np.triu(strengths[:singles])
    products = []
    for place in np.argsort(-strengths, axis=None)[:_NEW_TERMS]:
        term, single = divmod(int(place), singles)
        if strengths[term, single] > _SIGNIFICANT:
            products.append((values[term] * values[single], inputs[term] | inputs[single]))
    return products
