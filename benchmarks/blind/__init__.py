"""Blind predictions: how often 90 % intervals hold a truth that the fit never saw, and at what width.

The interval score is the width plus 20 times any miss, in logarithms, so that width alone cannot win.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any
from unittest.mock import patch

import numpy as np

import calibrate
from calibrate.analysis.forecast import Forecast, forecast_draws
from calibrate.inference.sampling.chains import Budget
from calibrate.inference.sampling.result import sample_posterior
from calibrate.likelihood.posterior import Posterior
from calibrate.parallel import Workers
from reinforced_soil import get_model

from ..common import Rows
from .envelope_prior import fitted_prior
from .measured import Case, elastic_sand, hardening_sand, interfaces, other_sand, shear_boxes
from .rising_nu import rising_nu
from .short_sheets import short_sheets
from .unseen_worlds import WORLDS, accelerating_creep, curved_geogrid, softening_pullout, stiffening_soil

_LEVELS = [0.05, 0.25, 0.5, 0.75, 0.95]


def cases() -> dict[str, Iterable[Case]]:
    return {
        "interfaces, 100 and 150 kPa to 50": interfaces((100, 150), 50),
        "interfaces, 50 and 100 kPa to 150": interfaces((50, 100), 150),
        "interfaces, 50 kPa alone to 150": interfaces((50,), 150),
        "interfaces, 50 and 150 kPa to 100": interfaces((50, 150), 100),
        "interfaces with 3 % noise, 100 and 150 kPa to 50": interfaces((100, 150), 50, noise=0.03),
        "interfaces with 3 % noise, 50 and 100 kPa to 150": interfaces((50, 100), 150, noise=0.03),
        "interfaces with a friction_exponent, 100 and 150 kPa to 50": interfaces((100, 150), 50, curved=True),
        "interfaces with a friction_exponent, 50 and 100 kPa to 150": interfaces((50, 100), 150, curved=True),
        "shear boxes, the lowest stress from the other two": shear_boxes(0),
        "shear boxes, the highest stress from the other two": shear_boxes(2),
        "sand taken as elastic": elastic_sand(),
        "sand taken as elastic, with no phi": elastic_sand(with_phi=False),
        **{f"hardening sand, {each}": hardening_sand(each) for each in ("loose", "medium", "dense")},
        **{f"hardening sand, {each}": other_sand(each) for each in ("Toyoura", "Dobrany")},
        "short sheets to a long one": short_sheets(),
        "rising nu_m, 4 to 6": _simulated(rising_nu, 4, "inferred"),
        "rising nu_m, tested to 6": _simulated(rising_nu, 6, "inferred"),
        "softening pullout, 0.5 m to 2 m": _simulated(softening_pullout),
        "curved geogrid, 20 to 40 kN/m": _simulated(curved_geogrid),
        "accelerating creep, 1,000 hours to 10 years": _simulated(accelerating_creep),
        "stiffening soil, 31 to 80 kPa": _simulated(stiffening_soil),
    }


def measure() -> Rows:
    for name, each in cases().items():
        yield {"case": name, **scored(each)}


def scored(some: Iterable[Case]) -> dict[str, Any]:
    calls = {str(seed): (*case, seed) for seed, case in enumerate(some)}
    results = list(Workers().gather(_predicted, calls, None, lambda _: None).values())
    low, lower, median, upper, high, truth = np.log(np.concatenate([each["rows"] for each in results])).T
    miss = np.maximum(low - truth, 0) + np.maximum(truth - high, 0)
    return {
        "held": f"{np.sum(miss == 0)} of {len(truth)}",
        "held at 50 %": int(np.sum((lower <= truth) & (truth <= upper))),
        "median error, %": float(100 * np.median(np.abs(np.expm1(median - truth)))),
        "top over bottom": float(np.exp(np.median(high - low))),
        "interval score": float(np.mean(high - low + 20 * miss)),
        "not converged": sum(not each["converged"] for each in results),
    }


def _simulated(world: Callable[..., tuple[dict[str, Any], float]], *settings: object) -> Iterator[Case]:
    for seed in range(WORLDS):
        study, truth = world(np.random.default_rng(seed), *settings)
        yield study, [truth]


def _predicted(written: dict[str, Any], truths: list[float], seed: int) -> dict[str, Any]:
    file = written.pop("left_out", None)
    model = get_model(next(iter(written["tests"].values()))["model"])
    prior = replace(model.error_prior, basis=fitted_prior(file).basis) if file else model.error_prior
    with patch.object(model, "error_prior", prior):
        study = calibrate.check({"format": 1} | written)
    sample, _ = sample_posterior(Posterior.of(study), seed, Budget(ess=500))
    draws, rng = forecast_draws(study, sample, seed), np.random.default_rng(seed)
    values = np.hstack([Forecast.of(prediction, draws, rng).values for prediction in study.predictions])
    rows = np.vstack([np.nanquantile(values, _LEVELS, axis=0), truths]).T.tolist()
    return {"rows": rows, "converged": sample.converged}
