"""`calibrate verify` on 200 simulated data sets, where a 90 % interval should cover 90 ± 2.1 %; on 40 if wrong."""

import tomllib

import numpy as np

import calibrate

from .common import CELL, REFERENCE, Rows, steel_study


def measure() -> Rows:
    noisier = tomllib.loads(REFERENCE.read_text())
    noisier["tests"]["steel_pullout"]["data"] = REFERENCE.with_name("steel_pullout.csv")
    for noise in (each for test in noisier["tests"].values() for each in test["noise"].values() if "cov" in each):
        noise["cov"] *= 2
    ratios = np.linspace(2.5, 6, 15)
    curve = CELL | {
        "half_length": "0.36 m",
        "stress_ratio": ratios,
        "observed": {"force": [f"{0.5 * (r - 1.8)} kN" for r in ratios]},
    }
    cases = {
        "reference.toml": (REFERENCE, None),
        "apsr": ("apsr", None),
        "one curve, every error left to its default": (steel_study({"curve": curve}), None),
        "reference.toml, data twice as noisy as it says": (REFERENCE, noisier),
    }
    for name, (study, world) in cases.items():
        result = calibrate.verify(study, simulations=40 if world else 200, simulate_from=world)
        loaded, covered = calibrate.load_study(study), 100 * result.table["coverage_90"]
        parameters = covered[[each.name for each in loaded.parameters]]
        yield {
            "study": name,
            "parameters, %": f"{parameters.min():.1f} to {parameters.max():.1f}",
            "field load, %": f"{covered[loaded.predictions[0].name]:.1f}",
            "not converged": result.unconverged,
            "verdict": "passed" if result.passed else "failed",
        }
