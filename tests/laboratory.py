"""Small SIMULATED laboratory files, from closed forms, and studies that read them."""

import numpy as np
import pandas as pd

import calibrate

PHI = 36.0
SOIL = """
[soils.fill]
behaviour = "hardening"
G_0 = { prior = "lognormal", median = "20 MPa", gsd = 3 }
nu_0 = 0.25
failure_ratio = 0.9
phi_cv = "30 deg"
phi_triaxial = { prior = "uniform", low = "20 deg", high = "55 deg" }
[reinforcements.grid]
stiffness = { prior = "loguniform", low = "10 kN/m", high = "20000 kN/m" }
"""
SIZE = 'dimensions = { diameter = "50 mm", height = "100 mm" }\n'
CHANNELS = """
columns.axial_load = "Load"
columns.axial_displacement = "Displacement"
columns.volume_change = "Volume change"
columns.cell_pressure = "Cell pressure"
columns.pore_pressure = "Pore pressure"
"""


def peak_deviator(sigma_3, phi=PHI):
    return sigma_3 * (np.tan(np.radians(45 + phi / 2)) ** 2 - 1)


def hyperbola(strain, sigma_3=100):
    """Duncan and Chang's curve, with Rf = 0.9, cut off at the peak."""
    modulus, peak = 37_500 * np.sqrt(sigma_3 / 100), peak_deviator(sigma_3)
    return np.minimum(modulus * strain / (1 + 0.9 * modulus * strain / peak), peak)


def with_toe(logged, toe):
    """The specimen's own strain, where bedding takes up `toe` of the first 2 `toe` that is logged."""
    return np.where(logged < 2 * toe, logged**2 / (4 * toe), logged - toe) if toe else logged


def raw_triaxial(sigma_3, toe=0.003, consolidation=0, noise=0.0, seed=0):
    """A logger's record of a drained test on a 50 by 100 mm specimen, with a back pressure and offset zeros."""
    logged = np.linspace(0, 0.15, 151)
    strain = with_toe(logged, toe)
    volumetric = 0.008 * (1 - np.exp(-strain / 0.008)) - 0.4 * strain**2 / (strain + 0.02)
    # Consolidation takes 0.6 % off each length.
    settled = np.linspace(0, 0.006, consolidation, endpoint=False)
    shrunk = 0.994 if consolidation else 1.0
    first_volume = np.pi * 25**2 * 100
    height, volume = 100 * shrunk, first_volume * shrunk**3
    area = volume * (1 - volumetric) / (height * (1 - strain))
    frame = pd.DataFrame(
        {
            "Stage": np.r_[np.full(consolidation, 1), np.full(151, 2)],
            "Load (N)": np.r_[0 * settled, hyperbola(strain, sigma_3) * area / 1000],
            "Displacement (mm)": 12.5 + np.r_[100 * settled, 100 - height + logged * height],
            "Volume change (cm3)": 40
            + (first_volume - np.r_[first_volume * (1 - settled) ** 3, volume * (1 - volumetric)]) / 1000,
            "Cell pressure (kPa)": 300.0 + sigma_3,
            "Pore pressure (kPa)": 300 + np.r_[0.9 * sigma_3 * (1 - settled / 0.006), np.zeros(151)],
        }
    )
    rng = np.random.default_rng(seed)
    frame["Load (N)"] += rng.normal(0, noise * frame["Load (N)"].max(), len(frame))
    frame["Pore pressure (kPa)"] += rng.normal(0, noise * 100, len(frame))
    return frame


def write(path, table):
    path.write_text("# SIMULATED\n" + pd.DataFrame(table).to_csv(index=False, float_format="%.6g"))
    return path


def load(folder, model, table, lines="", soil=SOIL):
    """The study of one test of this table, or of the text of an AGS4 file."""
    if isinstance(table, str):
        (folder / "data.csv").write_text(table)
    else:
        write(folder / "data.csv", table)
    material = 'reinforcement = "grid"' if model == "tension" else 'soil = "fill"'
    test = f'[tests.lab]\nmodel = "{model}"\n{material}\ndata = "data.csv"\n{lines}'
    (folder / "study.toml").write_text(f'format = 1\norigin = "simulated"\n{soil}\n{test}')
    return calibrate.load_study(folder / "study.toml")


def warned(study, code):
    return " ".join(each.message for each in study.warnings if each.code == code)


def column(study, name):
    """An input or the readings of an output, in the order of the first output's readings."""
    (test,) = study.tests
    found = [each.middle for each in test.observed if each.output.name == name]
    return found[0] if found else np.broadcast_to(test.inputs[name], test.size)[test.observed[0].rows]


def angles(study):
    deviator, sigma_3 = column(study, "peak_deviator_stress"), column(study, "sigma_3")
    return np.degrees(np.arcsin(deviator / (deviator + 2 * sigma_3)))


def ags_group(name, headings, rows):
    """`headings` gives each one's unit and type."""
    lines = [
        ["GROUP", name],
        ["HEADING", *headings],
        ["UNIT", *(unit for unit, _ in headings.values())],
        ["TYPE", *(kind for _, kind in headings.values())],
        *(["DATA", *row] for row in rows),
    ]
    return "".join(",".join(f'"{cell}"' for cell in line) + "\n" for line in lines) + "\n"
