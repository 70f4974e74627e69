"""Sharing a run among cores, and its lines of progress."""

import threading

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import calibrate
from calibrate.common import progress
from calibrate.parallel import Work, mapping, parallel_map
from calibrate.study.types import Case
from reinforced_soil import Input, Model, output, register
from support import REFERENCE, ROOT, normal

CALLERS = set()


@register
class Watched(Model):
    name = "watched"
    a = Input("-", "a number", material="soil")

    @output("-", "the same number")
    def y(self):
        CALLERS.add(threading.get_ident())
        return self.a


def test_work_goes_to_other_threads_and_comes_back_in_order(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    together = threading.Barrier(2, timeout=30)

    def square(number):
        together.wait()
        return number**2

    assert parallel_map(square, [1, 2, 3, 4], Work.ARRAYS) == [1, 4, 9, 16]


def test_a_run_is_the_same_on_any_number_of_cores(monkeypatch):
    runs = []
    for cores in ("1", "3"):
        monkeypatch.setenv("OMP_NUM_THREADS", cores)
        runs.append(calibrate.run(REFERENCE, ess=400))
    for name in ("parameters.csv", "predictions.csv", "readings.csv", "report.html"):
        assert runs[0].files[name] == runs[1].files[name], name


@pytest.mark.parametrize("guarded", [True, False])
def test_a_users_model_is_called_from_one_thread(monkeypatch, guarded):
    """With the guard off it is not, which shows that the study is large enough to be shared."""
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    case = {"model": "watched", "soil": "s"}
    test = case | {"observed": {"y": np.linspace(0.9, 1.1, 30)}, "noise": {"y": {"sd": 0.1}}}
    study = {"format": 1, "soils": {"s": {"a": normal(1, 1)}}, "tests": {"t": test, "u": test}}
    CALLERS.clear()
    monkeypatch.setattr(mapping, "can_fork", lambda: False)
    if not guarded:
        monkeypatch.setattr(Case, "thread_safe", True)
    calibrate.run(study | {"predictions": {"p": case | {"output": "y"}}}, ess=200)
    assert ({threading.get_ident()} == CALLERS) == guarded


@pytest.mark.parametrize(("seconds", "words"), [(1, "5 s"), (42, "40 s"), (600, "10 min"), (9000, "2.5 h")])
def test_the_time_left_is_rounded(seconds, words):
    assert progress.time_left(seconds) == f"about {words} left"


def test_a_countdown_speaks_every_few_seconds_at_the_pace_so_far(monkeypatch):
    clock, lines = iter([0, 1, 10, 11, 40]), []
    monkeypatch.setattr(progress, "monotonic", lambda: next(clock))
    countdown = progress.Countdown(100, "steps", lines.append)
    for done in (2, 25, 30, 100):
        countdown.reached(done)
    assert lines == ["25 of 100 steps, about 30 s left in this stage"]


def test_a_study_is_read_to_the_same_last_digit_with_any_number_of_blas_threads():
    def basis(threads):
        with threadpool_limits(threads, user_api="blas"):
            (test,) = calibrate.load_study(ROOT / "benchmarks/known_answers/triaxial.toml").tests
        return [matrix.tobytes() for each in test.observed for matrix in each.shapes.smooth.values()]

    assert basis(1) == basis(2)
