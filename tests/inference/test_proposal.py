"""The mixture that proposals are drawn from."""

import numpy as np
import pytest

from calibrate.inference.proposals.mixture import Mixture


def test_each_component_is_drawn_with_its_own_weight_and_covariance():
    scales = np.array([[[1, 0.8], [0.8, 1]], [[4, -1], [-1, 0.5]]])
    mixture = Mixture(np.array([0.3, 0.7]), np.array([[-100.0, 0], [100, 5]]), scales)
    points = mixture.draw(200_000, np.random.RandomState(0))
    right = points[:, 0] > 0
    assert right.mean() == pytest.approx(0.7, abs=0.005)
    # Student's t with 8 degrees of freedom has 8 / 6 times its scale as covariance.
    assert np.cov(points[~right].T) == pytest.approx(scales[0] * 8 / 6, rel=0.04)
    assert np.cov(points[right].T) == pytest.approx(scales[1] * 8 / 6, rel=0.04)
