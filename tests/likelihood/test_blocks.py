"""A calculation in blocks gives what the whole one does, and never holds more than a block."""

import gc
import weakref

import numpy as np
import pandas as pd
import pytest

import calibrate
from calibrate import InputError
from calibrate.analysis.smooth_shapes import smooth_shapes
from calibrate.common import blocks
from calibrate.inference.convergence import Convergence
from calibrate.inference.fitting import optimiser
from calibrate.inference.fitting.modes import find_modes
from calibrate.inference.sampling import chains as sampling
from calibrate.likelihood.likelihood import Likelihood
from calibrate.likelihood.posterior import Posterior
from calibrate.study.evaluation import evaluate_cases
from support import line_study, line_test

T = np.linspace(0, 1, 20).tolist()
CURVE = line_test(T, T, 0.1, scatter=0.05, model_error={"cov": 0.1})
HEAVY = CURVE | {"noise": {"y": {"sd": 0.1, "tails": "heavy"}}}
STUDY = line_study({"curve": CURVE, "heavy": HEAVY})
SMALL = 300


def whole_and_in_blocks(monkeypatch, calculate):
    whole = calculate()
    monkeypatch.setattr(blocks, "VALUES", SMALL)
    return whole, calculate()


def sizes_passed_to(monkeypatch, method):
    """Filled, call by call, with the draws times the readings. The draws are the method's last argument."""
    sizes, original = [], getattr(Likelihood, method)

    def spy(self, *arguments):
        sizes.append(arguments[-1].count * len(self.rows))
        return original(self, *arguments)

    monkeypatch.setattr(Likelihood, method, spy)
    return sizes


@pytest.mark.parametrize(("count", "each"), [(0, 5), (1, 0), (7, 100), (9, 100), (4, 10 * SMALL)])
def test_blocks_cover_each_item_once(monkeypatch, count, each):
    monkeypatch.setattr(blocks, "VALUES", SMALL)
    parts = [range(count)[block] for block in blocks.blocks(count, each)]
    assert [item for part in parts for item in part] == list(range(count))
    assert max(map(len, parts)) * each <= max(SMALL, each)


def test_the_density_is_the_same_in_blocks(monkeypatch):
    posterior = Posterior.of(calibrate.check(STUDY))
    points = np.random.default_rng(0).standard_normal((101, posterior.dimension))
    whole, blocked = whole_and_in_blocks(monkeypatch, lambda: posterior.log_density(points))
    assert np.isfinite(whole).all()
    np.testing.assert_allclose(blocked, whole, rtol=1e-13)
    np.testing.assert_allclose(posterior.priors.scaled_to_normal(posterior.priors.normal_to_scaled(points)), points)


def test_no_more_than_a_block_is_evaluated(monkeypatch):
    monkeypatch.setattr(blocks, "VALUES", SMALL)
    means = sizes_passed_to(monkeypatch, "means")
    posterior = Posterior.of(calibrate.check(STUDY))
    posterior.log_density(np.zeros((101, posterior.dimension)))
    assert 0 < max(means) <= SMALL

    stacks = sizes_passed_to(monkeypatch, "_standardise")
    terms = posterior.terms(posterior.priors.draw(101, np.random.default_rng(0)))
    weights = sum(posterior.shared_errors[0].counts.values())
    assert terms.residuals.shape == (101, 2 * len(T) + weights)
    assert 0 < max(stacks) <= max(SMALL / weights, len(T))


def test_an_impossible_reading_is_refused_alike_in_blocks(monkeypatch):
    def refusal():
        with pytest.raises(InputError, match="the model gives") as caught:
            calibrate.check(line_study({"far": line_test(T, [1e4] * len(T), 0.1)}))
        return str(caught.value)

    whole, blocked = whole_and_in_blocks(monkeypatch, refusal)
    assert blocked == whole


def test_error_shapes_are_the_same_in_blocks(monkeypatch):
    varying = dict(zip("ab", np.random.default_rng(0).random((2, 50)), strict=True))
    np.testing.assert_array_equal(*whole_and_in_blocks(monkeypatch, lambda: smooth_shapes(varying, 50)))


def test_a_table_of_cases_is_the_same_in_blocks(monkeypatch):
    table = pd.DataFrame({"t": T})
    whole, blocked = whole_and_in_blocks(monkeypatch, lambda: evaluate_cases("line", ["y"], {"a": 1, "b": 2}, table)[0])
    pd.testing.assert_frame_equal(blocked, whole)
    assert blocked["y [-]"].tolist() == pytest.approx([1 + 2 * t for t in T])


def test_convergence_is_judged_alike_in_blocks(monkeypatch):
    positions = np.random.default_rng(0).standard_normal((4, 30, 8, 3))
    positions[..., 1] += np.linspace(-1, 1, 30)[:, None]
    whole, blocked = whole_and_in_blocks(monkeypatch, lambda: Convergence.of(positions, 100))
    assert not whole.settled[1]
    np.testing.assert_equal(vars(blocked), vars(whole))


def test_a_long_run_is_thinned_to_the_draws_that_may_be_stored(monkeypatch):
    posterior = Posterior.of(calibrate.check(line_study({"a": line_test([0, 1], [0, 1], 1)})))
    modes = find_modes(posterior, np.random.default_rng(0))
    most = sampling.ENSEMBLES * 128 * posterior.dimension * 50
    monkeypatch.setattr(sampling, "_MAX_STORED_VALUES", most)
    chains = sampling.sample(posterior.log_density, modes, 0, sampling.Budget(ess=10**6, max_steps=400))
    assert chains.kept_steps > 100
    assert most / 2 <= chains.points.size <= most


def test_a_large_fit_frees_the_one_before_it(monkeypatch):
    monkeypatch.setattr(optimiser, "_LARGE_JACOBIAN", 0)
    posterior = Posterior.of(calibrate.check(line_study({"curve": CURVE})))
    start = np.zeros(posterior.dimension)
    objective = optimiser.Objective(
        posterior, posterior.priors.at_normal, np.ones(len(start), bool), start - 1, start + 1
    )
    gc.disable()
    try:
        earlier = weakref.ref(objective.minimise(start))
        objective.minimise(start)
        assert earlier() is None
    finally:
        gc.enable()
