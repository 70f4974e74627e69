"""Simulated files that were made without this code, each fitted with every error left to its default."""

from math import radians, tan
from pathlib import Path

import calibrate

from ..common import Rows

FOLDER = Path(__file__).parent
_PEAK, _RESIDUAL = tan(radians(26)), tan(radians(18))
_TRUTHS: dict[str, dict[str, float | dict[int, float]]] = {
    "geogrid": {"fill.grid.delta": 32, "grid.stiffness": 1200, "field": {0: 98.6}},
    "strip": {"field": {0: 15.0, 1: 74.2}},
    "interface": {
        "fill.sheet.delta": 26,
        "fill.sheet.adhesion": 8,
        "peak": {0: 8 + 25 * _PEAK, 1: 8 + 100 * _PEAK},
        "residual": {0: 3 + 25 * _RESIDUAL, 1: 3 + 100 * _RESIDUAL},
    },
    "tension": {"grid.stiffness": 1800, "secant": {0: 1432, 1: 1096}},
    "creep": {"grid.creep_exponent": 0.06, "stiffness": {0: 1400, 1: 925, 2: 627}},
    "triaxial": {"sand.G_0": 19_200, "sand.stress_exponent": 0.5, "sand.nu_0": 0.3, "sand.phi_triaxial": 38},
    "wall": {"rupture": {9: 5.0}},
}
"""For each study, a parameter's true value, or a prediction's by its row."""


def measure() -> Rows:
    for study, truths in _TRUTHS.items():
        summary = calibrate.run(FOLDER / f"{study}.toml").summary
        for name, truth in truths.items():
            if isinstance(truth, dict):
                rows = summary["predictions"][name]["rows"]
                found = {f"{name}, row {row + 1}": (value, rows[row]) for row, value in truth.items()}
            else:
                found = {name: (truth, summary["parameters"][name])}
            for quantity, (value, ours) in found.items():
                yield {
                    "study": study,
                    "quantity": quantity,
                    "truth": float(value),
                    **{level: ours[level] for level in ("q05", "q50", "q95")},
                    "inside": ours["q05"] < value < ours["q95"],
                    "converged": summary["converged"],
                }
