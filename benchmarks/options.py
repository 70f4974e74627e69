"""Chooses among 20 grades for the 16 layers of a wall, from a stored run of the simulated geogrid's tests."""

import tempfile
from pathlib import Path

import tomlkit

import calibrate

from .commands import beside_the_imports
from .common import Rows

_WALL = {
    "model": "wall",
    "soil": "fill",
    "reinforcement": "grid",
    "reinforcement_type": "geogrid",
    "spacing": "0.5 m",
    "unit_weight": "19 kN/m3",
    "depth": [f"{0.25 + 0.5 * layer} m" for layer in range(16)],
    "options": {"strength": [f"{20 * 1.12**grade:.0f} kN/m" for grade in range(20)]},
}
_QUESTIONS = {
    "the code check": {"height": "8 m", "length": "6.4 m", "retained_phi": "30 deg", "output": "least_cdr", "limit": 1}
    | {"values": "characteristic"},
    "a target index": {"output": "force_per_width", "limit": {"output": "rupture_resistance"}, "target_index": 3.8},
}


def measure() -> Rows:
    with tempfile.TemporaryDirectory() as name:
        run, file = Path(name, "run"), Path(name, "question.toml")
        calibrate.run("geogrid-simulated", run)
        fill = {"phi_triaxial": {"prior": "normal", "mean": "38 deg", "sd": "1.5 deg"}, "G_m": "13 MPa", "nu_m": 0.3}
        for label, keys in _QUESTIONS.items():
            file.write_text(tomlkit.dumps({"soils": {"fill": fill}, "predictions": {"wall": _WALL | keys}}))
            seconds, _, ratio = beside_the_imports(["predict", run, file, "--out", Path(name, "answers")])
            yield {"judged by": label, "seconds": seconds, "over the imports": ratio}
