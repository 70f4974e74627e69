"""A prediction's draws are stored, row for row with those of the parameters."""

import warnings

import numpy as np
import pytest

import calibrate
from calibrate import steps
from calibrate.results.run import load_result
from support import FIXTURES, analysed, line_study, line_test

LINE = {"model": "line", "soil": "s", "output": "y"}


@pytest.fixture(scope="module")
def run():
    predictions = {"a/b": LINE | {"t": [0, 2], "limit": [1, 2]}, "long": LINE | {"t": list(range(100))}}
    return analysed(
        line_study({"t": line_test([1, 2, 3], [1.2, 1.9, 3.1], 0.3)}, predictions=predictions, model_error="none")
    )


def test_each_draw_is_the_model_at_the_parameters_with_its_index(run):
    for name, t in (("a/b", [0, 2]), ("long", range(100))):
        values = steps.without_report(load_result(run)).prediction_draws(name)
        parameters = run.draws.loc[values.index]
        assert np.allclose(values, parameters[["s.a"]].to_numpy() + np.outer(parameters["s.b"], t))
        assert len(values) >= 2000 and values.size <= 500_000
    assert (run.prediction_draws("a/b", limit=True) == [1, 2]).all(axis=None)


def test_arviz_opens_them(run, tmp_path):
    with warnings.catch_warnings(action="ignore"):
        import arviz
    run.save(tmp_path / "run")
    stored = arviz.from_netcdf(tmp_path / "run" / "posterior.nc")
    values = stored.predictions["long.value"]
    assert np.allclose(values[:, 0], stored.posterior["s.a"].to_numpy().ravel()[values["long.sample"]])


def test_draws_that_the_run_lacks_are_a_clear_error(run):
    with pytest.raises(calibrate.InputError, match="long has no limit"):
        run.prediction_draws("long", limit=True)
    with pytest.raises(calibrate.InputError, match="unknown prediction"):
        run.prediction_draws("lung")
    with pytest.raises(calibrate.InputError, match="stored without the draws of sliding"):
        calibrate.open_run(FIXTURES / "format-1" / "one-test").prediction_draws("sliding")
