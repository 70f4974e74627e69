"""One simulated APSR curve with correlated errors, logged at 1, 10 and 100 times the rate (31, 301 and 3,001 rows).

The widest of the three 90 % intervals of the field load, over the narrowest, for each of 20 curves.
"""

from typing import Any

import numpy as np
import pandas as pd

import calibrate
from calibrate.analysis.forecast import Forecast, forecast_draws
from calibrate.inference.sampling.chains import Budget
from calibrate.inference.sampling.result import sample_posterior
from calibrate.likelihood.posterior import Posterior

from .common import CELL, STEEL, Rows, for_seeds, steel_study

_SETTINGS = {
    "sd stated, correlation left to its default": {"noise": {"force": {"sd": "30 N"}}},
    "sd inferred too": {"noise": {"force": {"sd": {"prior": "lognormal", "median": "30 N", "gsd": 3}}}},
    "every error left to its default": {},
    "rows wrongly taken as independent": {
        "noise": {"force": {"sd": "30 N", "correlation": "none"}},
        "rows": {"points": 5000},
    },
}


def _spread(seed: int, setting: dict[str, Any]) -> float:
    rng, ratio = np.random.default_rng(seed), np.linspace(2, 6, 3001)
    inputs = STEEL | {"G_m": 6000, "nu_m": 0.35, "soil_height": 0.57, "sigma_3": 31, "half_length": 0.36}
    carry, error = np.exp(-1 / 3000 / 0.2), [rng.standard_normal()]
    for step in rng.standard_normal(3000):
        error.append(carry * error[-1] + np.sqrt(1 - carry**2) * step)
    force = calibrate.evaluate("compression", "force", pd.DataFrame({"stress_ratio": ratio}), **inputs)
    force["force [kN]"] += 0.03 * np.array(error)
    widths = []
    for every in (100, 10, 1):
        study = calibrate.load_study(
            steel_study({"t": CELL | {"half_length": "0.36 m", "data": force[::every]} | setting})
        )
        sample, _ = sample_posterior(Posterior.of(study), seed, Budget())
        forecast = Forecast.of(study.predictions[0], forecast_draws(study, sample, seed), rng)
        widths.append(np.ptp(np.quantile(forecast.values, [0.05, 0.95])))
    return float(max(widths) / min(widths))


def measure() -> Rows:
    for name, setting in _SETTINGS.items():
        spreads = np.array(for_seeds(_spread, 4 if "rows" in setting else 20, setting))
        within = f"{(spreads <= 1.15).sum()} of {len(spreads)}"
        yield {
            "errors": name,
            "median": float(np.median(spreads)),
            "worst": float(spreads.max()),
            "within 15 %": within,
        }
