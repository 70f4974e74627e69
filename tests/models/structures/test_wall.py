"""Classical limits of a wall's loads."""

import numpy as np
import pytest

from models.cases import (
    WALL,
)
from reinforced_soil import Wall

VERTICAL, KA = 18 * WALL["depth"] + 10, np.tan(np.radians(25)) ** 2


def test_wall_loads_run_from_at_rest_to_active():
    assert Wall(**WALL, E_f=1e16).force_per_width == pytest.approx(0.3 / 0.7 * VERTICAL * 0.5)
    assert Wall(**WALL, E_f=1e16, facing_ratio=0.1).force_per_width == pytest.approx((3 / 7 - 0.1) * VERTICAL / 2, 1e-4)
    assert Wall(**WALL, E_f=1e5).force_per_width == pytest.approx(KA * VERTICAL * 0.5)
    strips = Wall(**WALL, reinforcement_type="steel_strip").aashto_force_per_width
    assert strips == pytest.approx(np.array([1.7, 1.45, 1.2, 1.2]) * KA * VERTICAL * 0.5)
