"""`include` brings another study's or a stored run's materials, parameters and tests into a study."""

import shutil

import numpy as np
import pytest
import tomlkit

import calibrate
from calibrate.likelihood.posterior import Posterior
from calibrate.report.terminal import study_text
from calibrate.study.provenance import fingerprint
from calibrate.study.record import study_record
from support import (
    BOX,
    FIXTURES,
    analysed,
    box_study,
    box_test,
    codes,
    exact_line,
    line_test,
    lognormal,
    normal,
    refusal,
)

LAB_READINGS = "t,y\n0,1.2\n1,1.9\n2,3.1\n3,4.2\n"
LAB_TEST = {"model": "line", "soil": "s", "data": "lab.csv", "noise": {"y": {"sd": 0.5}}}
LAB = {
    "format": 1,
    "origin": "measured",
    "parameters": {"slope": normal(0, 2)},
    "soils": {"s": {"a": normal(0, 3), "b": {"parameter": "slope"}}},
    "tests": {"lab": LAB_TEST},
    "predictions": {"near": {"model": "line", "soil": "s", "t": 1, "output": "y"}},
}
GAUGES = line_test([4, 6], [5.5, 6.4], 0.3)
FAR = {"model": "line", "soil": "s", "t": 8, "output": "y"}
SITE = {"format": 1, "origin": "measured", "tests": {"gauges": GAUGES}, "predictions": {"far": FAR}}


def write(path, study):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(tomlkit.dumps(study))
    (path.parent / "lab.csv").write_text(LAB_READINGS)
    return path


def site(folder, *include, **more):
    path = folder / "site" / "site.toml"
    path.parent.mkdir(exist_ok=True)
    path.write_text(tomlkit.dumps({"include": list(include)} | SITE | more))
    return path


@pytest.fixture(scope="module")
def lab_run(tmp_path_factory):
    return analysed(write(tmp_path_factory.mktemp("lab") / "lab.toml", LAB))


@pytest.fixture
def folder(tmp_path, lab_run):
    """With the laboratory's study in lab/, and its run in run/."""
    write(tmp_path / "lab" / "study.toml", LAB)
    lab_run.save(tmp_path / "run")
    return tmp_path


@pytest.mark.parametrize("included", ["../lab/study.toml", "../run"])
def test_a_run_agrees_with_the_same_tests_in_one_file_and_with_the_closed_form(folder, included):
    one_file = LAB | SITE | {"tests": LAB["tests"] | SITE["tests"]}
    joined, whole = analysed(site(folder, included)), analysed(write(folder / "whole.toml", one_file))
    assert joined.draws.equals(whole.draws) and joined.predictions.equals(whole.predictions)
    variances = np.diag([0.25] * 4 + [0.09] * 2)
    mean, covariance = exact_line([0, 1, 2, 3, 4, 6], [1.2, 1.9, 3.1, 4.2, 5.5, 6.4], variances)
    sds = np.sqrt(np.diag(covariance))
    assert (joined.draws.mean().to_numpy() - mean) / sds == pytest.approx([0, 0], abs=0.1)
    assert joined.draws.std().to_numpy() == pytest.approx(sds, rel=0.07)


@pytest.mark.parametrize("setting", ["inferred", {"cov": lognormal(0.1, 2)}])
def test_model_error_and_scatter_are_shared_as_in_one_file(setting):
    common = {"model_error": setting, "format": 1}
    first, second = (box_test([50, 100, 150], each, 0.03, scatter="inferred") for each in ([28, 57, 88], [30, 60, 85]))
    question = {"predictions": {"deep": BOX | {"normal_stress": "300 kPa", "output": "shear_stress"}}}
    lab = calibrate.load_study(box_study({"first": first}, **common))
    joined = calibrate.load_study({"include": [lab], "tests": {"second": second}} | question | common)
    whole = calibrate.load_study(box_study({"first": first, "second": second}, **question, **common))
    for key in ("parameters", "sampled", "tests", "predictions", "error_functions", "aliases"):
        assert study_record(joined)[key] == study_record(whole)[key], key


def test_an_included_test_keeps_its_own_studys_model_error(folder):
    write(folder / "lab" / "study.toml", LAB | {"model_error": {"cov": lognormal(0.02, 1.5)}})
    study = calibrate.check(site(folder, "../lab", model_error="inferred"))
    sizes = {test.name: (test.model_error.cov.name, test.model_error.cov.prior.centre) for test in study.tests}
    assert sizes == {"lab": ("model_error.lab.cov", 0.02), "gauges": ("model_error.cov", 0.1)}
    exact, gauges = calibrate.check(site(folder, "../run", model_error="inferred")).tests
    assert exact.model_error is None and gauges.model_error


@pytest.mark.parametrize("included", ["../lab", "..\\run"])
def test_the_run_stands_alone(folder, included, command):
    write(folder / "middle" / "study.toml", {"format": 1, "include": [included]})
    assert command("run", site(folder, "../middle"), "--check")[0] == 0
    run = analysed(site(folder, "../middle"))
    run.save(folder / "out")
    for name in ("lab", "run", "middle", "site"):
        shutil.rmtree(folder / name)
    again = calibrate.load_study(folder / "out" / "inputs" / "study.toml")
    assert again.files == run.study.files
    points = np.random.default_rng(0).standard_normal((5, 2))
    assert Posterior.of(again).log_density(points).tolist() == Posterior.of(run.study).log_density(points).tolist()
    answers = calibrate.predict(folder / "out", folder / "out" / "inputs" / "study.toml")
    assert answers.predictions.equals(run.predictions)
    with pytest.raises(calibrate.InputError, match="the run did not include this"):
        calibrate.predict(folder / "out", {"include": ["sand"], "predictions": {"far": FAR}})


def test_the_fingerprint_follows_an_included_file(folder):
    before = calibrate.load_study(site(folder, "../lab"))
    (folder / "lab" / "lab.csv").write_text(LAB_READINGS.replace("4.2", "4.3"))
    after = calibrate.load_study(site(folder, "../lab"))
    assert before.sha256 != after.sha256 and fingerprint(before) != fingerprint(after)


def test_a_format_1_run_brings_its_readings_as_they_were_misread():
    study = calibrate.check({"format": 1, "include": [FIXTURES / "format-1" / "summary-rows-fitted"]})
    assert study.tests[0].observed[0].low == pytest.approx([29, 58, 115, 67.3, 43.8])
    assert "read_differently" in codes(study) and not study.predictions


def test_a_format_1_runs_model_error_reaches_a_new_prediction():
    question = BOX | {"normal_stress": "75 kPa", "output": "shear_stress"}
    include = [FIXTURES / "format-1" / "model-error"]
    study = calibrate.check({"format": 1, "include": include, "predictions": {"new": question}})
    assert study.tests[0].observed[0].shapes.smooth.keys() <= study.predictions[0].shapes.smooth.keys()


def test_a_bundled_study_is_included_by_name_and_makes_the_result_simulated(folder):
    study = calibrate.load_study(site(folder, "../lab", "foundation-simulated"))
    assert study.origin == "simulated" and study.truth == calibrate.load_study("foundation-simulated").truth
    assert [each.name for each in study.predictions] == ["far"]
    assert "The data are simulated." in study_text(study)


def test_a_users_own_folder_comes_before_a_bundled_study(folder):
    write(folder / "site" / "sand" / "study.toml", LAB)
    assert [each.name for each in calibrate.load_study(site(folder, "sand")).tests] == ["lab", "gauges"]


@pytest.mark.parametrize(("theirs", "joined"), [({}, None), ({"origin": "published"}, "measured")])
def test_the_origin_claims_no_more_than_every_part_does(folder, theirs, joined):
    write(folder / "lab" / "study.toml", {key: value for key, value in LAB.items() if key != "origin"} | theirs)
    assert calibrate.load_study(site(folder, "../lab")).origin == joined


@pytest.mark.parametrize("included", ["../lab", "../run"])
def test_the_included_tests_are_simulated_from_the_same_truth(folder, included):
    calibrate.simulate(site(folder, included), {"s.a": 100, "slope": -10}, folder / "simulated")
    study = calibrate.load_study(folder / "simulated")
    assert study.truth == {"s.a": 100, "slope": -10}
    for test in study.tests:
        assert test.observed[0].low == pytest.approx(100 - 10 * test.inputs["t"], abs=2)
        assert test.source.startswith("Simulated")
    (inner,) = (folder / "simulated" / "included").glob("*/*study.*")
    assert calibrate.load_study({"format": 1, "include": [inner]}).origin == "simulated"


def test_a_dictionary_may_include_a_run_and_use_its_parameters(lab_run):
    question = {"model": "line", "a": {"parameter": "slope"}, "output": "y"}
    study = calibrate.check({"format": 1, "include": [lab_run], "predictions": {"slope_alone": question}})
    assert study.predictions[0].inputs["a"] in study.parameters and study.origin == "measured"


def test_a_property_may_be_added_and_draws_a_warning_only_if_an_included_test_would_feel_it():
    lab = calibrate.load_study(box_study({"box": box_test([50, 100], [28, 57], 0.05)}))
    strong = calibrate.load_study({"format": 1, "include": [lab], "reinforcements": {"sheet": {"strength": 20}}})
    assert strong.materials.reinforcements["sheet"]["strength"] == 20 and not strong.warnings
    sticky = calibrate.load_study({"format": 1, "include": [lab], "interfaces": {"sand": {"sheet": {"adhesion": 5}}}})
    assert codes(sticky) == {"property_added"} and "adhesion" not in sticky.tests[0].inputs


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"soils": {"s": {"a": normal(0, 3)}}}, "soils.s.a is in both the included '../lab' and this study"),
        ({"parameters": {"slope": 1}}, "parameters.slope is in both the included '../lab' and this study"),
        ({"tests": {"lab": GAUGES}}, "tests.lab is in both the included '../lab' and this study"),
        (
            {"tests": {"copy": line_test([1, 2, 3], [1.9, 3.1, 4.2], 0.1)}},
            "tests.copy of this study has the readings of tests.lab of the included '../lab'",
        ),
        (
            {"include": ["../lab", "../run"]},
            "tests.lab is in both the included '../lab' and the included '../run'; its readings would count twice",
        ),
        ({"include": ["../lab", "../lab"]}, "it is listed twice"),
        ({"include": ["site.toml"]}, "a study cannot include itself"),
        ({"include": ["jewel"]}, "did you mean 'jewell'?"),
        ({"include": [".."]}, "neither a study.toml nor a run"),
        ({"include": "../lab"}, "include: should be a valid list"),
    ],
)
def test_a_fault_names_its_places(folder, keys, message):
    assert message in refusal(site(folder, "../lab", **keys))


def test_two_spellings_of_one_property_clash():
    lab = calibrate.load_study({"format": 1, "reinforcements": {"grid": {"stiffness": 600}}})
    assert "(as stiffness)" in refusal({"format": 1, "include": [lab], "reinforcements": {"grid": {"E_f": 1e6}}})


def test_a_cycle_is_named_in_full(folder):
    write(folder / "lab" / "study.toml", LAB | {"include": ["../site/site.toml"]})
    path = site(folder, "../lab")
    assert f"{path} includes ../lab includes {path}" in refusal(path)


def test_a_replicate_that_shares_a_reading_or_a_check_that_shares_all_is_no_fault(folder):
    replicate = line_test([0, 1, 2, 3], [1.2, 1.9, 3.0, 4.4], 0.5)
    check = line_test([0, 1, 2, 3], [1.2, 1.9, 3.1, 4.2], 0.5, role="check")
    assert len(calibrate.load_study(site(folder, "../lab", tests={"again": replicate, "check": check})).tests) == 3
