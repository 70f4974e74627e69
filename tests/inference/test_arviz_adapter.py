"""The same answers from either line of ArviZ."""

import numpy as np
import pytest
from scipy import stats

import calibrate
from calibrate.inference import arviz_adapter
from calibrate.inference.convergence import Convergence
from support import line_study, line_test

pytestmark = pytest.mark.arviz

DRAWS = np.random.default_rng(0).normal(size=(4, 2000))
# With a standard normal posterior, a reading of 0 with sd 3 leaves a normal of variance 9/8 when it is left out.
SOUND, EXACT = stats.norm.logpdf(DRAWS, scale=3), stats.norm.logpdf(0, scale=np.sqrt(9 + 9 / 8))
UNSOUND = {
    "constant": np.full_like(DRAWS, -2),
    "constant but for rounding": -2 + 1e-15 * DRAWS,
    "two values": np.sign(DRAWS),
    "a flat tail": np.maximum(SOUND, np.median(SOUND)),
    "impossible draws": np.where(DRAWS > 3, -np.inf, SOUND),
    "all impossible": np.full_like(DRAWS, -np.inf),
    "infinite": np.where(DRAWS > 3, np.inf, SOUND),
    "not a number": np.where(DRAWS > 3, np.nan, SOUND),
    "weights that underflow": 1e7 * SOUND,
}


@pytest.mark.parametrize("name", UNSOUND)
def test_a_unit_that_cannot_be_smoothed_asks_for_a_refit_and_spares_the_rest(name):
    densities, k = arviz_adapter.leave_one_out(np.stack([SOUND, UNSOUND[name]], axis=-1), 1.0)
    assert densities[0] == pytest.approx(EXACT, abs=0.005) and k[0] < 0.7 and k[1] == np.inf


def test_too_few_draws_ask_for_a_refit():
    assert arviz_adapter.leave_one_out(SOUND[:, :4, None], 1.0)[1].tolist() == [np.inf]


def test_diagnostics_of_independent_and_of_constant_draws():
    assert arviz_adapter.rhat(DRAWS) == pytest.approx(1, abs=0.005)
    assert [arviz_adapter.ess(DRAWS, each) for each in ("bulk", "tail", "mean")] == pytest.approx([8000] * 3, rel=0.1)
    assert np.isnan(arviz_adapter.rhat(UNSOUND["constant"]))


def test_compare_scores_a_test_that_no_parameter_touches():
    fixed = {"model": "line", "a": 1, "observed": {"y": 1.5}, "noise": {"y": {"sd": 0.5}}}
    tests = {"one": line_test([1, 2], [1, 2], 1), "two": line_test([1, 2], [1.2, 2.1], 1), "fixed": fixed}
    runs = {name: calibrate.run(line_study(tests, b=b), ess=200) for name, b in (("flat", 0), ("sloped", 1))}
    units = calibrate.compare(runs, jobs=1).units
    assert units[units["left_out"] == "fixed"]["elpd"].tolist() == pytest.approx([stats.norm.logpdf(1.5, 1, 0.5)] * 2)


def test_ranking_the_draws_once_gives_arvizs_own_diagnostics():
    rng = np.random.default_rng(1)
    positions = rng.standard_t(3, (4, 20, 16, 2)).repeat(2, axis=1)  # a walker often stays, so ranks tie
    positions[0, ..., 0] *= 2  # which only the folded draws show
    positions[:, 20:, :, 1] += 0.5
    found = Convergence.of(positions, 100)
    by_walker = positions.transpose(3, 0, 2, 1)
    chains, halves = by_walker.reshape(2, 4, -1), np.stack(np.split(by_walker, 2, axis=-1), axis=1).reshape(2, 2, -1)
    assert found.rhat[0] > 1.01 and found.drift[1] > 1.01
    assert found.rhat == pytest.approx(arviz_adapter.rhat(chains), rel=1e-10)
    assert found.drift == pytest.approx(arviz_adapter.rhat(halves), rel=1e-10)
    assert found.ess_bulk == pytest.approx(arviz_adapter.ess(chains, "bulk"), rel=1e-10)
