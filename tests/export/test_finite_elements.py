"""The exported constants give back the calibrated material, by closed forms and through the forward models."""

import numpy as np
import pytest

import calibrate
from calibrate.export.finite_elements import parameter_table
from calibrate.inference.sampling.chains import Budget
from calibrate.inference.sampling.result import sample_posterior
from calibrate.likelihood.posterior import Posterior
from calibrate.results.run import load_result
from calibrate.steps import start_result
from reinforced_soil import DrainedPlaneStrain, DrainedTriaxial
from support import uniform

JOINT = [f"set_{number}" for number in range(1, 6)]
SETS = ["median", "characteristic_mean", "characteristic_local", *JOINT]


def constants(result):
    return parameter_table(result).set_index(["material", "parameter"]).sort_index()


def of_materials(**materials):
    """The constants of materials that no test informs."""
    asked = {"model": "tension", "E_f": "1 GPa", "output": "modulus"}
    study = calibrate.load_study({"format": 1, "predictions": {"any": asked}, **materials})
    sample, _ = sample_posterior(Posterior.of(study), 0, Budget())
    return constants(start_result(study, sample))


def tangent(degrees):
    return np.tan(np.radians(np.asarray(degrees, dtype=float)))


def test_the_elastic_constants_reproduce_the_shear_modulus(reference_run):
    run = calibrate.open_run(reference_run)
    table = constants(load_result(run))
    E, nu = (table.loc[("dense", name), SETS].astype(float) for name in ("E", "nu"))
    G, summary = E / (2 * (1 + nu)), run.summary["parameters"]["dense.G_m"]
    assert list(G[:3]) == pytest.approx([summary[key] for key in ("q50", *SETS[1:3])], rel=1e-8)

    for column in JOINT:  # each set is one draw of the posterior, for every material at once
        draw = run.draws.iloc[(run.draws["dense.G_m"] - G[column]).abs().argmin()]
        found = [G[column], nu[column], *table.loc[[("steel", "EA"), ("dense.nylon", "delta")], column]]
        expected = [draw["dense.G_m"], draw["dense.nu_m"], draw["steel.E_f"] * 0.254e-3, draw["dense.nylon.delta"]]
        assert found == pytest.approx(expected, rel=1e-8)


def test_only_what_the_study_defines_is_exported(reference_run):
    table = constants(load_result(reference_run))
    assert set(table.loc["dense"].index) == {"E", "G", "nu"}
    assert set(table.loc["dense.steel"].index) == {"delta"}


@pytest.mark.parametrize("cohesion", [0, 12])
def test_a_hardening_soil_has_the_secant_and_the_dilation_of_its_own_curve(cohesion):
    soil = {"behaviour": "hardening", "G_0": 20e3, "nu_0": 0.2, "failure_ratio": 0.8, "stress_exponent": 0.5}
    soil |= {"reference_stress": 50, "phi_triaxial": 38, "phi": 42, "phi_cv": 31, "cohesion": cohesion}
    found = of_materials(soils={"sand": soil}).loc["sand", "median"]

    test = soil | {"sigma_3": found["p_ref"]}
    half_peak = DrainedTriaxial(**test).peak_deviator_stress / 2
    assert DrainedTriaxial(**test, axial_strain=half_peak / found["E50"]).deviator_stress == pytest.approx(half_peak)
    for model, name in ((DrainedTriaxial, "psi_triaxial"), (DrainedPlaneStrain, "psi")):
        rate = np.diff(model(**test, axial_strain=[0.2, 0.3]).volumetric_strain)[0] / 0.1
        sine = np.sin(np.radians(found[name]))
        assert rate == pytest.approx(-2 * sine / (1 - sine))  # Mohr-Coulomb flow at the peak


def test_an_angle_from_another_test_carries_the_uncertainty_of_its_link():
    table = of_materials(
        soils={"sand": {"phi_direct_shear": 35}},
        reinforcements={"grid": {"stiffness": 900, "nu_f": 0.5}},
        interfaces={"sand": {"grid": {"delta": uniform(20, 30)}}},
    )
    phi, factor, delta = (table.loc[key] for key in (("sand", "phi"), ("sand.grid", "R_inter"), ("sand.grid", "delta")))
    gains = tangent(phi[["characteristic_mean", "median", "q95"]]) / tangent(35)
    assert gains == pytest.approx([1.01, 1.1, 1.19], abs=0.005)  # uniform from 1 to 1.2
    assert "shear_box_gain: default prior only" in phi["basis"]
    assert factor[SETS].to_numpy(float) * tangent(phi[SETS]) == pytest.approx(tangent(delta[SETS]))
    assert list(table.loc["grid", "median"]) == pytest.approx([900, 1200])


def test_draws_with_an_impossible_angle_are_counted_and_never_chosen():
    soil = {"phi_triaxial": uniform(50, 70), "plane_strain_gain": 2, "phi_critical": 30}  # 90 degrees at 60
    phi = of_materials(soils={"rock": soil}).loc["rock", "phi"]
    assert "has no value in" in phi["basis"]
    assert (phi[JOINT] < 90).all()
