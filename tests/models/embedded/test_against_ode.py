"""The closed forms against the thesis's differential equations, integrated numerically by shooting."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, minimize_scalar

from reinforced_soil import Compression, Pullout


class Equations:
    """Eqs. 2.6, 2.10, 2.11, 2.17, 5.12 and 5.20, as printed. A state is (stress, slope, integral of stress)."""

    def __init__(self, G_m, nu_m, E_f, nu_f, thickness, soil_height, length, sigma_1, sigma_3, delta):
        f, m, r = thickness, soil_height, G_m / E_f
        scale = 6 / (m * f) / (1 + nu_m / 4 - 1.5 * r * (1 + nu_f) * nu_f)
        self.K1 = scale * ((1 - nu_m) * f / m + 2 * r * (1 - nu_f**2))
        self.K2 = scale * ((nu_m - 2 * r * (1 + nu_f) * nu_f) * sigma_1 - (1 - nu_m) * (1 + f / m) * sigma_3)
        self.f, self.m, self.L, self.sigma_1, self.mu = f, m, length, sigma_1, np.tan(np.radians(delta))

    def bonded(self, y):
        return self.K1 * y[0] - self.K2

    def slipping(self, direction):
        return lambda y: direction * 4 / (self.mu * self.m) * y[1] - 8 * self.sigma_1 / (self.m * self.f)

    def spare_friction(self, y, direction):
        return self.mu * (self.sigma_1 + self.m * self.f / 8 * self.bonded(y)) - direction * self.f / 2 * y[1]

    def march(self, curvature, start, end, y, stop=None):
        event = None
        if stop:
            event = lambda x, y: stop(y)  # noqa: E731
            event.terminal, event.direction = True, -1
        rates = lambda x, y: [y[1], curvature(y), -y[0]]  # noqa: E731
        return solve_ivp(rates, (start, end), y, "DOP853", events=event, dense_output=True, rtol=1e-11, atol=1e-9)

    def back_to_zero(self, start, y, direction, slip):
        """From a bonded point to x = 0, slipping from where friction runs out."""
        legs = [self.march(self.bonded, start, 0, y, lambda y: self.spare_friction(y, direction))]
        if legs[0].t[-1] > 0:
            legs.append(self.march(slip, legs[0].t[-1], 0, legs[0].y[:, -1]))
        return legs

    def compression(self):
        direction = np.sign(self.K2)
        shoot = lambda centre: self.back_to_zero(self.L / 2, [centre, 0, 0], direction, self.slipping(direction))  # noqa: E731
        return shoot(brentq(lambda centre: shoot(centre)[-1].y[0, -1], 0, self.K2 / self.K1 * (1 - 1e-9), xtol=1e-10))

    def pullout(self, progress):
        """Below 1, the free end's shear as a share of its friction; above, 1 plus the share of L slipped there."""
        at_tip = -self.spare_friction([0, 0], -1) * 2 / self.f
        loaded_slip = lambda y: 4 / (self.mu * self.m) * y[1] + 8 * self.sigma_1 / (self.m * self.f)  # noqa: E731
        if progress <= 1:
            return self.back_to_zero(self.L, [0, progress * at_tip, 0], -1, loaded_slip)
        front = self.L * (2 - progress)
        shoot = lambda slope: self.march(self.slipping(-1), self.L, front, [0, slope, 0])  # noqa: E731
        misses = [self.spare_friction(shoot(slope).y[:, -1], -1) for slope in (0, at_tip)]
        free = shoot(at_tip * misses[0] / (misses[0] - misses[1]))
        return [free, *self.back_to_zero(front, free.y[:, -1] * [1, 1 - 1e-9, 1], -1, loaded_slip)]


def stress_at(legs, places):
    return [next(leg for leg in legs if leg.t[-1] <= x).sol(x)[0] for x in places]


STEEL = {"G_m": 6e3, "nu_m": 0.35, "E_f": 207e6, "nu_f": 0.2, "thickness": 0.254e-3, "soil_height": 0.57}
NYLON = STEEL | {"E_f": 1.92e6, "thickness": 0.508e-3}


@pytest.mark.parametrize(
    "case",
    [
        STEEL | {"length": 0.72, "sigma_1": 186, "sigma_3": 31, "delta": 8},
        STEEL | {"length": 3, "sigma_1": 186, "sigma_3": 31, "delta": 15},
        NYLON | {"length": 0.72, "sigma_1": 186, "sigma_3": 31, "delta": 5},
        STEEL | {"length": 1.5, "sigma_1": 31, "sigma_3": 31, "delta": 8},
    ],
    ids=["steel", "long steel", "nylon", "sheet in compression"],
)
def test_compression_with_slip(case):
    legs, places = Equations(**case).compression(), np.linspace(0.02, 0.5, 9) * case["length"]
    assert len(legs) == 2
    assert Compression(**case).slip_length == pytest.approx(legs[0].t[-1], rel=1e-6)
    assert Compression(**case, x=places).stress == pytest.approx(stress_at(legs, places), rel=1e-6)


PULLOUTS = {
    "loaded end first": NYLON | {"length": 0.42, "sigma_1": 24.5, "sigma_3": 10.5, "delta": 22},
    "free end first": STEEL | {"length": 0.36, "sigma_1": 168, "sigma_3": 35, "delta": 22},
    "free end never": STEEL | {"length": 0.6, "sigma_1": 40, "sigma_3": 31, "delta": 22},
    "loaded end never": STEEL | {"length": 0.1, "sigma_1": 168, "sigma_3": 35, "delta": 22},
}


@pytest.mark.parametrize("order", PULLOUTS)
def test_pullout_in_every_order_of_events(order):
    case = PULLOUTS[order]
    equations, sheet = Equations(**case), Pullout(**case)
    pull = lambda progress: equations.pullout(progress)[-1].y[0, -1]  # noqa: E731
    end = Pullout(**case, path_position=2)
    assert (end.free_slip_length == 0) == (order == "free end never")
    assert (end.slip_length == 0) == (order == "loaded end never")
    early = Pullout(**case, pull_stress=1.01 * sheet.yield_stress)
    assert (early.free_slip_length > 0) == (order in ("free end first", "loaded end never"))

    last = 1 + float(end.free_slip_length) / case["length"] * (1 - 1e-7)
    if order == "free end never":
        last = 1 - 1e-9
    top = minimize_scalar(lambda progress: -pull(progress), bounds=(0, last), method="bounded", options={"xatol": 1e-8})
    assert sheet.peak_stress == pytest.approx(-top.fun, rel=1e-6)
    assert sheet.residual_stress == pytest.approx(pull(last), rel=1e-4)

    unpulled = equations.pullout(brentq(pull, -3, top.x))
    places = np.linspace(0, 0.95, 8) * case["length"]
    for share in (0.2, 0.6, 0.9, 0.99):
        legs = equations.pullout(brentq(lambda progress, share=share: pull(progress) + share * top.fun, -3, top.x))
        state = Pullout(**case, pull_stress=-share * top.fun, x=places)
        assert state.stress == pytest.approx(stress_at(legs, places), rel=1e-5, abs=1e-6 * -top.fun)
        gained = legs[-1].y[2, -1] - unpulled[-1].y[2, -1]
        assert state.elongation[0] == pytest.approx(gained * (1 - case["nu_f"] ** 2) / case["E_f"], rel=1e-5)
