"""Studies on measured data, each with the measurements that it is asked to predict and has not seen."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calibrate.study.source import bundled_studies

Case = tuple[dict[str, Any], list[float]]
"""A study, and the truth for each row of its predictions."""

# The cell pressures to fit and the share of the peak to fit them to; then those to predict, and at what share.
SAND_CASES = (
    ((0, 1), 0.7, (2, 3, 4), 0.6),
    ((0, 1, 2), 0.5, (0, 1, 2), 0.8),
    ((0, 1), 0.5, (2, 3, 4), 0.8),
)


def interfaces(fitted: tuple[int, ...], asked: int, noise: float | None = None, curved: bool = False) -> Iterator[Case]:
    """Plain or `curved` friction, fitted to the peaks at some stresses. Every error but the `noise` is left out."""
    for _, peaks in _table("interface_peaks.csv").iterrows():
        study = _friction_study({each: peaks[str(each)] for each in fitted}, asked, curved)
        if noise:
            study["tests"]["box"]["noise"] = {"shear_stress": {"cov": noise}}
        yield study, [peaks[str(asked)]]


def shear_boxes(asked: int) -> Iterator[Case]:
    """Plain friction, fitted to two of a series' three peaks. The question is the one at this place, from 0.

    Each study names its file, so that it is run with a prior that was fitted without that file.
    """
    for file, (stresses, peaks) in zip(*shear_box_series(), strict=True):
        fitted = dict(zip(np.delete(stresses, asked), np.delete(peaks, asked), strict=True))
        yield _friction_study(fitted, stresses[asked], curved=False) | {"left_out": int(file)}, [peaks[asked]]


def interface_series() -> np.ndarray:
    """As (series, normal stress or peak, specimen)."""
    peaks = _table("interface_peaks.csv")[["50", "100", "150"]].to_numpy()
    return np.stack([np.broadcast_to([50, 100, 150], peaks.shape), peaks], axis=1)


def shear_box_series() -> tuple[np.ndarray, np.ndarray]:
    """The number of each series' file, and an array of (series, normal stress or peak, specimen)."""
    table = _table("shear_boxes.csv")
    return table["file"].to_numpy(), table.iloc[:, 1:7].to_numpy(dtype=float).reshape(-1, 2, 3)


def laboratory_angles() -> np.ndarray:
    """The friction angle that the laboratory reported for each shear-box series, or NaN if it gave none."""
    return _table("shear_boxes.csv")["reported_phi"].to_numpy()


def _friction_study(peaks: dict[Any, float], asked: float, curved: bool) -> dict[str, Any]:
    law: dict[str, Any] = {"delta": {"prior": "uniform", "low": "10 deg", "high": "60 deg"}}
    if curved:
        law["friction_exponent"] = {"prior": "uniform", "low": 0, "high": 0.6}
    box = {"model": "interface_shear", "soil": "soil", "reinforcement": "sheet"}
    test = box | {"normal_stress": [f"{each} kPa" for each in peaks]}
    return {
        "soils": {"soil": {}},
        "reinforcements": {"sheet": {}},
        "interfaces": {"soil": {"sheet": law}},
        "tests": {"box": test | {"observed": {"shear_stress": [f"{each} kPa" for each in peaks.values()]}}},
        "predictions": {"blind": box | {"normal_stress": f"{asked} kPa", "output": "shear_stress"}},
    }


def elastic_sand(with_phi: bool = True) -> Iterator[Case]:
    """One modulus for a real sand's axial strain. Its phi, if given, is that of the fitted tests' peaks."""
    cell = {"model": "triaxial", "soil": "sand", "diameter": "0.1 m", "spacing": "0.1 m"}
    cell |= {"restraint": 0, "loading": "deviator"}
    for _, group in _table("karlsruhe_sand.csv").groupby("density"):
        for fitted, fitted_share, asked, asked_share in SAND_CASES:
            tests, questions = group.iloc[list(fitted)], group.iloc[list(asked)]
            soil: dict[str, Any] = {"G_m": {"prior": "lognormal", "median": "10 MPa", "gsd": 3}, "nu_m": 0.3}
            if with_phi:
                sines = tests["peak"] / (tests["peak"] + 2 * tests["sigma_3"])
                soil["phi"] = f"{np.degrees(np.arcsin(sines)).mean()} deg"
            readings = pd.concat(_readings(test, fitted_share) for _, test in tests.iterrows())
            predictions, truths = {}, []
            for _, test in questions.iterrows():
                deviator, curve = asked_share * test["peak"], _curve(test)
                stresses = {"sigma_3": f"{test['sigma_3']} kPa", "sigma_1": f"{test['sigma_3'] + deviator} kPa"}
                predictions[test["test"]] = cell | stresses | {"output": "axial_strain"}
                truths.append(float(np.interp(deviator, curve, curve.index)))
            study = {"soils": {"sand": soil}, "tests": {"cell": cell | {"data": readings}}, "predictions": predictions}
            yield study, truths


def hardening_sand(density: str) -> Iterator[Case]:
    """Both curves at 50 and 100 kPa are fitted. The question is each deviator stress at 200 to 400 kPa."""
    if density == "medium":
        curves = pd.read_csv(bundled_studies()["sand"].with_name("karlsruhe_medium.csv"), comment="#")
    else:
        curves = _table("karlsruhe_curves.csv").query("density == @density").drop(columns="density")
    yield hardening_case(curves, curves["sigma_3 [kPa]"] < 150)


def other_sand(name: str) -> Iterator[Case]:
    """As `hardening_sand`, with the two lowest pressures fitted."""
    curves = _table("other_sands.csv").query("sand == @name").drop(columns="sand")
    yield hardening_case(curves, curves["sigma_3 [kPa]"].rank(method="dense") <= 2)


def hardening_case(curves: pd.DataFrame, is_fitted: pd.Series) -> Case:
    """Some drained triaxial curves are fitted, and the question is each deviator stress of the others."""
    asked = curves[~is_fitted & (curves["axial_strain [%]"] > 0)]
    soil = {
        "behaviour": "hardening",
        "G_0": {"prior": "lognormal", "median": "15 MPa", "gsd": 2.5},
        "nu_0": {"prior": "uniform", "low": 0.1, "high": 0.45},
        "stress_exponent": {"prior": "uniform", "low": 0.3, "high": 0.9},
        "phi_triaxial": {"prior": "uniform", "low": "28 deg", "high": "48 deg"},
        "phi_cv": {"prior": "uniform", "low": "22 deg", "high": "36 deg"},
    }
    cell = {"model": "drained_triaxial", "soil": "sand"}
    predictions = {}
    for name, curve in asked.groupby("specimen", sort=False):
        strains = [f"{each} %" for each in curve["axial_strain [%]"]]
        pressure = f"{curve['sigma_3 [kPa]'].iloc[0]} kPa"
        predictions[name] = cell | {"sigma_3": pressure, "axial_strain": strains, "output": "deviator_stress"}
    study = {"soils": {"sand": soil}, "tests": {"cell": cell | {"data": curves[is_fitted]}}, "predictions": predictions}
    return study, asked["deviator_stress [kPa]"].tolist()


def _table(name: str) -> pd.DataFrame:
    return pd.read_csv(Path(__file__).with_name(name), comment="#")


def _curve(test: pd.Series) -> pd.Series:
    """The deviator stress, by axial strain."""
    curve = test.iloc[4:].dropna().astype(float)
    return curve.set_axis(curve.index.astype(float) / 100)


def _readings(test: pd.Series, share: float) -> pd.DataFrame:
    curve = _curve(test)
    curve = curve[curve <= share * test["peak"]]
    columns = {
        "specimen": test["test"],
        "sigma_3 [kPa]": test["sigma_3"],
        "sigma_1 [kPa]": test["sigma_3"] + curve.array,
    }
    return pd.DataFrame(columns | {"axial_strain": curve.index})
