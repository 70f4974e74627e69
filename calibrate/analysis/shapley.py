"""Shapley shares of a variance, which add up even when the inputs are correlated.

The variance that a set of inputs explains is estimated by regression on them (Owen and Prieur 2017, "On Shapley
value for measuring importance of dependent inputs", for the shares).
"""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from math import comb

import numpy as np

from reinforced_soil import Array

from .expansion import coefficients, expansion

_MAX_EXACT = 9
_ORDERS = 150
Explained = Callable[[frozenset[int]], float]


def variance_shares(inputs: Array, output: Array) -> Array:
    """Return each input's share of the output's variance, from `inputs` shaped (draws, inputs).

    The shares sum to less than 1 by the part that the regression cannot explain.
    """
    count, size = inputs.shape
    output = (output - output.mean()) / output.std()
    terms = expansion(inputs, output)
    moments = terms.values @ output / count

    @cache
    def explained(players: frozenset[int]) -> float:
        own = [index for index, needs in enumerate(terms.inputs) if needs <= players]
        fitted = float(moments[own] @ coefficients(terms.gram[np.ix_(own, own)], moments[own]))
        # Adjusted R squared: each term explains a little by chance.
        return 1 - (1 - fitted) * count / max(count - len(own), 1)

    shares = _over_all_orders(explained, size) if size <= _MAX_EXACT else _over_some_orders(explained, size)
    # An idle input's share is zero, give or take sampling error.
    return np.maximum(shares, 0) / max(np.maximum(shares, 0).sum(), 1)


def _over_all_orders(explained: Explained, size: int) -> Array:
    shares = np.zeros(size)
    for number in range(size):
        weight = 1 / (size * comb(size - 1, number))
        for before in map(frozenset, combinations(range(size), number)):
            for player in set(range(size)) - before:
                shares[player] += weight * (explained(before | {player}) - explained(before))
    return shares


def _over_some_orders(explained: Explained, size: int) -> Array:
    shares, rng = np.zeros(size), np.random.default_rng(0)
    for _ in range(_ORDERS):
        order = rng.permutation(size).tolist()
        for place, player in enumerate(order):
            shares[player] += explained(frozenset(order[: place + 1])) - explained(frozenset(order[:place]))
    return shares / _ORDERS
