"""Three SIMULATED triaxial tests as a logger records them, made from the curves of the known answers."""

from pathlib import Path

import numpy as np
import pandas as pd

import calibrate

from .known_answers import FOLDER

_DIAMETER, _HEIGHT = 50, 100  # mm
_BACK_PRESSURE = 300  # kPa


def drafted_study(folder: Path) -> Path:
    """Write the three files and the study that `init` drafts from them, and return the study's path."""
    files = []
    for specimen, curve in pd.read_csv(FOLDER / "triaxial_simulated.csv").groupby("Specimen"):
        files.append(folder / f"{specimen}.csv")
        files[-1].write_text("# SIMULATED\n" + _raw_channels(curve).to_csv(index=False, float_format="%.6g"))
    size = {"diameter": f"{_DIAMETER} mm", "height": f"{_HEIGHT} mm"}
    return calibrate.init("drained_triaxial", files, folder / "raw-triaxial.toml", values=size).path


def _raw_channels(curve: pd.DataFrame) -> pd.DataFrame:
    axial, volumetric = curve["Axial strain (%)"] / 100, curve["Volumetric strain (%)"] / 100
    first_area = np.pi * _DIAMETER**2 / 4
    area = first_area * (1 - volumetric) / (1 - axial)
    return pd.DataFrame(
        {
            "Load (N)": curve["Deviator stress (kPa)"] * area / 1000,
            "Displacement (mm)": axial * _HEIGHT,
            "Volume change (cm3)": volumetric * first_area * _HEIGHT / 1000,
            "Cell pressure (kPa)": curve["Cell pressure (kPa)"] + _BACK_PRESSURE,
            "Pore pressure (kPa)": _BACK_PRESSURE,
        }
    )
