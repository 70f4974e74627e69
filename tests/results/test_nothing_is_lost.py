"""Ways in which a result could once be replaced, altered or misread without a word. All readings are made up."""

import errno
import sys

import numpy as np
import pytest
import tomlkit

import calibrate
from calibrate.likelihood.likelihood import Likelihood
from calibrate.likelihood.posterior import Posterior
from calibrate.results.folder import swap
from reinforced_soil import Anchorage, Input, Interface, get_model, output, register
from reinforced_soil.core import registry
from support import BOX, analysed, box_study, box_test, codes, line_test, normal, refusal

SLIDING = BOX | {"normal_stress": "50 kPa", "output": "shear_stress"}
LAB = box_study({"box": box_test([50, 100], [29, 58], 0.03)}, predictions={"p": SLIDING})


@pytest.fixture(scope="module")
def lab_run():
    return analysed(LAB, ess=200)


def stored(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("included", ["lab", "lab/inputs/study.toml", "between.toml"])
def test_a_run_may_not_replace_what_its_study_includes(lab_run, tmp_path, included):
    lab_run.save(tmp_path / "lab")
    (tmp_path / "between.toml").write_text('format = 1\ninclude = ["lab"]\n')
    (tmp_path / "site.toml").write_text(f'format = 1\ninclude = ["{included}"]\n')
    before = stored(tmp_path)
    with pytest.raises(calibrate.InputError, match="includes what is here"):
        calibrate.run(tmp_path / "site.toml", tmp_path / "lab")
    assert stored(tmp_path) == before


def test_a_batch_may_not_replace_a_run_that_one_of_its_studies_includes(lab_run, tmp_path):
    lab_run.save(tmp_path / "out" / "lab")
    (tmp_path / "lab.toml").write_text(tomlkit.dumps(LAB | {"title": "changed"}))
    (tmp_path / "site.toml").write_text('format = 1\ninclude = ["out/lab"]\n')
    before = stored(tmp_path / "out" / "lab")
    table = calibrate.run_many([tmp_path / "lab.toml", tmp_path / "site.toml"], tmp_path / "out", ess=200, jobs=1)
    assert table["status"].tolist() == ["bad input", "done"] and stored(tmp_path / "out" / "lab") == before


def test_an_edited_summary_is_refused_and_left_as_it_is(lab_run, tmp_path):
    lab_run.save(tmp_path)
    summary = tmp_path / "summary.json"
    summary.write_bytes(summary.read_bytes().replace(b'"q50": 3', b'"q50": 9').replace(b'"q50": 2', b'"q50": 9'))
    before = stored(tmp_path)
    with pytest.raises(calibrate.InputError, match=r"summary\.json has been changed"):
        calibrate.make_report(tmp_path, tmp_path)
    assert stored(tmp_path) == before


def test_a_property_that_a_question_adds_to_a_fitted_material_is_warned_of(lab_run):
    added = {"interfaces": {"sand": {"sheet": {"adhesion": "21 kPa"}}}, "predictions": {"p": SLIDING}}
    (message,) = [each.message for each in calibrate.predict(lab_run, added).warnings if each.code == "property_added"]
    assert "The run's test box" in message and "without adhesion" in message
    assert "property_added" not in codes(calibrate.predict(lab_run, {"predictions": {"p": SLIDING}}))


class Interrupting:
    """As a connection is, when Ctrl-C strikes while it is being collected."""

    def __del__(self):
        raise KeyboardInterrupt


@pytest.mark.parametrize("moment", ["warming up", "analysing", "writing the report"])
def test_a_ctrl_c_in_a_finaliser_stops_the_run_and_keeps_the_earlier_result(lab_run, tmp_path, moment):
    lab_run.save(tmp_path / "out")
    before, hook = stored(tmp_path / "out"), sys.unraisablehook

    def progress(message):
        if message.startswith(moment):
            Interrupting()

    with pytest.raises(KeyboardInterrupt):
        calibrate.run(LAB, tmp_path / "out", ess=200, seed=1, progress=progress)
    assert stored(tmp_path / "out") == before and sys.unraisablehook is hook


def test_a_full_disk_leaves_no_empty_folder(lab_run, tmp_path, monkeypatch):
    def no_room(files, folder):
        folder.mkdir(parents=True)
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(swap, "write_files", no_room)
    with pytest.raises(OSError, match="No space"):
        lab_run.save(tmp_path / "new" / "run")
    assert list(tmp_path.iterdir()) == []


def own_anchorage():
    class Anchor(Interface):
        name = "anchorage"
        length = Input("m", "anchored length")

        @output("kN/m", "peak pull per width")
        def peak_force_per_width(self):
            return 80 * self.length * self.mu

    return register(Anchor)


def anchorage_study(**inputs):
    case = BOX | {"model": "anchorage", "length": "1 m"} | inputs
    return box_study({}, "45 deg", model_error="none", predictions={"p": case | {"output": "peak_force_per_width"}})


def test_a_users_model_keeps_its_name_when_a_later_built_in_takes_it(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(registry, "_MODELS", dict(registry._MODELS))
        own_anchorage()
        run = analysed(anchorage_study())
        question = {"predictions": anchorage_study(length="2 m")["predictions"]}
        assert calibrate.predict(run, question).predictions.q50.item() == pytest.approx(160)
    assert get_model("anchorage") is Anchorage
    with pytest.raises(calibrate.InputError, match=r"model of your own, 'anchorage'.*came later"):
        calibrate.predict(run, question)


def test_a_run_of_the_built_in_model_is_not_answered_by_a_users_of_that_name(monkeypatch):
    run = analysed(anchorage_study(normal_stress="50 kPa"))
    monkeypatch.setattr(registry, "_MODELS", dict(registry._MODELS))
    own_anchorage()
    with pytest.raises(calibrate.InputError, match="made with the built-in model 'anchorage'"):
        calibrate.make_report(run)


def test_a_step_calls_each_of_a_hundred_linked_tests_once(monkeypatch):
    stresses = np.linspace(20, 200, 40)
    noise = {"shear_stress": {"cov": 0.03, "correlation": 0.1}}
    study = box_study(
        {f"t{n}": box_test(stresses, stresses / 2, 0.03, noise=noise) for n in range(100)}, model_error="inferred"
    )
    posterior, calls, terms = Posterior.of(calibrate.load_study(study)), [], Likelihood.terms_and_shapes
    monkeypatch.setattr(Likelihood, "terms_and_shapes", lambda *arguments: calls.append(1) or terms(*arguments))
    posterior.terms(posterior.priors.draw(124, np.random.default_rng(0)))
    assert len(calls) == 100


def test_a_long_shared_list_in_many_tests_is_refused_before_any_is_read():
    tests = {f"t{n}": line_test({"parameter": "many"}, {"parameter": "many"}, 0.1) for n in range(2000)}
    study = {"format": 1, "parameters": {"many": [1] * 19_000}, "soils": {"s": {"a": normal(0, 1)}}, "tests": tests}
    assert "too many values in the shared lists" in refusal(study)
