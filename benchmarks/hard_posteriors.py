"""The exact mass that the sampler's 90 % intervals hold, over 10 seeds, on posteriors that bend or have many peaks.

The studies are made up, and the exact answers come from quadrature. The interval is that of nu_m on the ridges, and
otherwise of the first parameter. "Worst" is the seed furthest from 90 %. "Chance" is that of a field load over
23 kN/m on the APSR ridge, and of a negative first parameter among the peaks.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

import calibrate
from calibrate.inference.sampling.chains import Budget
from calibrate.inference.sampling.result import sample_posterior
from calibrate.likelihood.posterior import Posterior
from reinforced_soil import Array, Compression, Input, Model, output, register

from .common import CELL, SAND, Rows, steel_study, timed

SEEDS = 10
_GRID = np.linspace(-8, 8, 8001)
_POISSON = 0.1 + 0.39 * (np.arange(1200) + 0.5) / 1200
_SHEAR = 1e4 * 2.5 ** np.linspace(-5, 5, 4001)[:, None]


@register
class Bent(Model):
    """Functions whose posteriors bend, and can be integrated in one dimension."""

    name = "bent"
    a = Input("-", "first")
    b, c, d, e, f = (Input("-", "another", default=0.0) for _ in range(5))

    @output("-", "height above a paraboloid")
    def bowl(self) -> Array:
        return self.b - self.a**2 - self.c**2 - self.d**2 - self.e**2 - self.f**2

    @output("-", "the same, with no answer for a under -0.5")
    def cut_bowl(self) -> Array:
        return np.where(self.a > -0.5, self.bowl, np.nan)

    @output("-", "product")
    def funnel(self) -> Array:
        return self.b * np.exp(self.a)

    @output("-", "square")
    def square(self) -> Array:
        return self.a**2


@dataclass(frozen=True)
class Event:
    """Which draws it happens in, and its exact probability."""

    happens: Callable[[Mapping[str, Array]], Array]
    chance: float


@dataclass(frozen=True)
class Case:
    """A study, and the exact marginal posterior of one of its parameters, as masses on a grid."""

    study: dict[str, Any]
    parameter: str
    grid: Array
    masses: Array
    event: Event | None = None

    def below(self, value: Array | float) -> Array:
        return np.interp(value, self.grid, (np.cumsum(self.masses) - self.masses / 2) / self.masses.sum())

    def held(self, draws: Array) -> float:
        """The exact mass inside the 90 % interval of the draws."""
        low, high = self.below(np.quantile(draws, [0.05, 0.95]))
        return float(high - low)


def _normal(mean: float, sd: float) -> dict[str, Any]:
    return {"prior": "normal", "mean": mean, "sd": sd}


def _test(name: str, value: float, sd: float, **inputs: Any) -> dict[str, Any]:
    return {"model": "bent", "observed": {name: value}, "noise": {name: {"sd": sd}}} | inputs


def _study(**tests: Any) -> dict[str, Any]:
    return {"format": 1, "origin": "simulated", "tests": tests}


def _sand_masses(reading: float, model: Array, cov: float) -> Array:
    """Over (G_m, nu_m)."""
    return stats.norm.pdf(np.log(_SHEAR / 1e4) / np.log(2.5)) * stats.norm.pdf(reading, model, cov * np.abs(model))


def _sheet(shear: Array, poisson: Array, half_length: float) -> Compression:
    steel = {"E_f": 207e6, "nu_f": 0.2, "thickness": 0.254e-3, "width": 0.133}
    cell = {"soil_height": 0.57, "sigma_3": 31, "stress_ratio": 6}
    return Compression(G_m=shear, nu_m=poisson, half_length=half_length, **steel, **cell)


def cell_ridge() -> Case:
    """One load in the APSR cell, for two elastic constants."""
    test = CELL | {"half_length": "0.36 m", "stress_ratio": 6}
    test |= {"observed": {"force": "2.2 kN"}, "noise": {"force": {"cov": 0.02}}}
    masses = _sand_masses(2.2, _sheet(_SHEAR, _POISSON, 0.36).force, 0.02)

    def overloaded(values: Mapping[str, Array]) -> Array:
        return _sheet(values["sand.G_m"], values["sand.nu_m"], 3).force_per_width > 23

    chance = masses[overloaded({"sand.G_m": _SHEAR, "sand.nu_m": _POISSON})].sum() / masses.sum()
    return Case(steel_study({"cell": test}), "sand.nu_m", _POISSON, masses.sum(axis=0), Event(overloaded, chance))


def modulus_ridge(cov: float) -> Case:
    """One plane-strain modulus, for two elastic constants."""
    test = {"model": "plane_strain", "soil": "sand", "observed": {"modulus": "19.2 MPa"}}
    study = _study(t=test | {"noise": {"modulus": {"cov": cov}}}) | {"soils": {"sand": SAND}}
    return Case(study, "sand.nu_m", _POISSON, _sand_masses(19_200, 2 * _SHEAR / (1 - _POISSON), cov).sum(axis=0))


def bowl(size: int, sd: float = 0.1, bystanders: int = 0) -> Case:
    """b is near a sum of squares, which in two dimensions is the banana. `bystanders` are measured one by one."""
    others = dict.fromkeys("cdef"[: size - 2], _normal(0, 1))
    tests = {"t": _test("bowl", 0, sd, a=_normal(0, 1), b=_normal(1, 3), **others)}
    for number in range(bystanders):
        tests[f"u{number}"] = _test("funnel", 0.5, 0.1 * (1 + number), a=0, b=_normal(0, 1))
    # b integrates out exactly, and the other squares add up to a chi-squared variable.
    rest = stats.chi2(size - 2).ppf((np.arange(500) + 0.5) / 500) if others else np.zeros(1)
    likelihood = stats.norm.pdf(_GRID[:, None] ** 2 + rest, 1, np.hypot(3, sd)).mean(axis=1)
    return Case(_study(**tests), "t.a", _GRID, stats.norm.pdf(_GRID) * likelihood)


def cut_banana() -> Case:
    test = _test("cut_bowl", 0, 0.1, a=_normal(0, 1), b=_normal(1, 3))
    return Case(_study(t=test), "t.a", _GRID, bowl(2).masses * (_GRID > -0.5))


def funnel() -> Case:
    test = _test("funnel", 1, 0.05, a=_normal(0, 2), b=_normal(0, 1))
    likelihood = stats.norm.pdf(1, 0, np.hypot(np.exp(_GRID), 0.05))
    return Case(_study(t=test), "t.a", _GRID, stats.norm.pdf(_GRID, 0, 2) * likelihood)


def many_modes(size: int) -> Case:
    """Each parameter is near -2 or 2, so there are 2^size peaks."""
    tests = {f"t{number}": _test("square", 4, 0.1, a=_normal(0.5, 1.5)) for number in range(size)}
    masses = stats.norm.pdf(_GRID, 0.5, 1.5) * stats.norm.pdf(4, _GRID**2, 0.1)
    negative = Event(lambda values: values["t0.a"] < 0, masses[_GRID < 0].sum() / masses.sum())
    return Case(_study(**tests), "t0.a", _GRID, masses, negative)


CASES: dict[str, Callable[[], Case]] = {
    "ridge: one APSR load": cell_ridge,
    "ridge: a modulus to 2 %": partial(modulus_ridge, 0.02),
    "ridge: a modulus to 0.3 %": partial(modulus_ridge, 0.003),
    "banana": partial(bowl, 2),
    "funnel": funnel,
    "banana, cut by a hard limit": cut_banana,
    "paraboloid, 3 parameters": partial(bowl, 3),
    "paraboloid, 6 parameters": partial(bowl, 6),
    "banana among 20 parameters": partial(bowl, 2, bystanders=18),
    "16 peaks": partial(many_modes, 4),
}


def measure() -> Rows:
    for name, make in CASES.items():
        yield {"posterior": name} | _over_seeds(make())


def _over_seeds(case: Case) -> dict[str, Any]:
    posterior = Posterior.of(calibrate.load_study(case.study))
    seconds, samples = timed(lambda: [sample_posterior(posterior, seed, Budget())[0] for seed in range(SEEDS)])
    held = 100 * np.array([case.held(each.draws.values[case.parameter]) for each in samples])
    chance = ""
    if case.event:
        found = np.mean([case.event.happens(each.draws.values).mean() for each in samples])
        chance = f"{100 * found:.2f} ({100 * case.event.chance:.2f})"
    return {
        "converged": sum(each.converged for each in samples),
        "mass held, %": float(held.mean()),
        "worst, %": float(held[np.abs(held - 90).argmax()]),
        "chance (exact), %": chance,
        "seconds a run": seconds / SEEDS,
    }
