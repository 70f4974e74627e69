"""The map that straightens a posterior, against one whose conditionals are known."""

import numpy as np
import pytest
from scipy import stats

from calibrate.inference.proposals.transport_map import TransportMap

NORMAL = np.random.default_rng(0).standard_normal((20_000, 3))
# A banana in the second coordinate, and a funnel in the third.
POINTS = np.column_stack(
    [NORMAL[:, 0], NORMAL[:, 0] ** 2 + 0.2 * NORMAL[:, 1], np.exp(NORMAL[:, 0] / 2) * NORMAL[:, 2]]
)
MAP = TransportMap.fitted(POINTS, np.ones(len(POINTS)), np.arange(3))


def test_it_finds_the_normal_variables_and_the_density():
    straight, log_jacobian = MAP.forward(POINTS)
    assert np.sqrt(np.mean((straight - NORMAL) ** 2, axis=0)).max() < 0.05
    exact = stats.norm.logpdf(NORMAL).sum(axis=1) - np.log(0.2) - NORMAL[:, 0] / 2
    assert np.mean(np.abs(stats.norm.logpdf(straight).sum(axis=1) + log_jacobian - exact)) < 0.05


def test_it_is_undone_exactly_even_far_beyond_the_points():
    far = 5 * POINTS[:100]
    assert MAP.inverse(MAP.forward(far)[0]) == pytest.approx(far)
