"""Shapley shares of a variance, which add up even when the inputs are correlated.

The variance that a set of inputs explains is estimated by regression on them (Owen and Prieur 2017, "On Shapley
value for measuring importance of dependent inputs", for the shares).
"""

from functools import cache
from itertools import combinations
from math import comb

import numpy as np
from scipy.special import ndtri
from scipy.stats import rankdata

from reinforced_soil import Array

_MOST_EXACT = 9
_ORDERS = 150


def variance_shares(inputs: Array, outputs: Array) -> Array:
    """Shares as (inputs, outputs), from draws of each. What they leave short of 1 the regression could not explain."""
    count, size = inputs.shape
    scores = ndtri(rankdata(inputs, axis=0) / (count + 1)).T
    pairs = list(combinations(range(size), 2))
    owners = [{i} for i in range(size)] * 3 + [set(pair) for pair in pairs]
    features = np.array([*scores, *scores**2, *scores**3, *(scores[i] * scores[j] for i, j in pairs)])
    features -= features.mean(axis=1, keepdims=True)
    gram, moments = (
        features @ features.T / count,
        features @ ((outputs - outputs.mean(axis=0)) / outputs.std(axis=0)) / count,
    )

    @cache
    def explained(players: frozenset[int]) -> Array:
        own = [index for index, needs in enumerate(owners) if needs <= players]
        return np.sum(
            moments[own] * np.linalg.solve(gram[np.ix_(own, own)] + 1e-10 * np.eye(len(own)), moments[own]), axis=0
        )

    shares = np.zeros((size, outputs.shape[1]))
    if size <= _MOST_EXACT:
        for before in (frozenset(each) for n in range(size) for each in combinations(range(size), n)):
            for player in set(range(size)) - before:
                shares[player] += (explained(before | {player}) - explained(before)) / (
                    size * comb(size - 1, len(before))
                )
        return shares
    rng = np.random.default_rng(0)
    for order in (rng.permutation(size).tolist() for _ in range(_ORDERS)):
        for place, player in enumerate(order):
            shares[player] += (explained(frozenset(order[: place + 1])) - explained(frozenset(order[:place]))) / _ORDERS
    return shares
