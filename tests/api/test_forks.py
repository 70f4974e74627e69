"""Work shared with forks. Each case has a process of its own, since the test runner has threads."""

import os
import subprocess
import sys
from textwrap import dedent

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

# A task that calls `meet` goes on only once a second process has called it too.
START = """
import multiprocessing, os, signal, threading, time
from functools import partial
from calibrate.parallel import Work, parallel_map

def in_forks(tasks, allowed):
    return parallel_map(lambda task: task(), tasks, Work.PYTHON, allowed)

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits an ignored one
PARENT, together = os.getpid(), multiprocessing.Barrier(2)
meet = partial(together.wait, 60)
"""
WITHOUT_FORKS = """
import calibrate.parallel.forks, types
calibrate.parallel.forks.sys = types.SimpleNamespace(platform="darwin")
"""


def printed(script, cores=2, status=0):
    environment = os.environ | {"OMP_NUM_THREADS": str(cores)}
    command = [
        sys.executable,
        "-W",
        "error::DeprecationWarning:multiprocessing.popen_fork",
        "-c",
        START + dedent(script),
    ]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300, start_new_session=True)
    assert (done.returncode, done.stderr) == (status, "")
    return done.stdout.strip()


def test_values_come_back_in_order_from_two_processes_and_no_copy_is_left():
    script = """
    def task(number):
        meet()
        return lambda process=os.getpid(): (number**2, process == PARENT)

    print([each() for each in in_forks([partial(task, 2), partial(task, 3)], True)], multiprocessing.active_children())
    """
    assert printed(script) == "[(4, True), (9, False)] []"


def test_the_error_is_that_of_the_first_task_that_fails():
    script = """
    def in_the_copy():
        if os.getpid() != PARENT:
            meet()
        raise ValueError("second")

    try:
        in_forks([meet, in_the_copy, lambda: 1 / 0], True)
    except ValueError as error:
        print(error)
    """
    assert printed(script) == "second"


def test_the_work_of_a_copy_that_dies_is_done_again():
    script = """
    def fatal():
        if os.getpid() != PARENT:
            meet()
            os.kill(os.getpid(), signal.SIGKILL)
        return "done"

    print(in_forks([meet, fatal], True)[1])
    """
    assert printed(script) == "done"


def test_ctrl_c_stops_the_copies_in_silence():
    script = """
    def interrupt():
        meet()
        os.killpg(0, signal.SIGINT)
        time.sleep(600)

    try:
        in_forks([interrupt, lambda: (meet(), time.sleep(600))], True)
    except KeyboardInterrupt:
        print(multiprocessing.active_children())
    """
    assert printed(script) == "[]"


def test_a_copy_ends_when_its_parent_is_killed():
    script = """
    def die():
        meet()
        os.kill(PARENT, signal.SIGKILL)

    in_forks([die, lambda: (print("a copy", flush=True), meet())], True)
    """
    assert printed(script, status=-9) == "a copy"  # its output ends only when the copy does


@pytest.mark.parametrize(
    ("before", "allowed", "cores"),
    [("", False, 2), ("", True, 1), ("threading.Thread(target=time.sleep, args=[60], daemon=True).start()", True, 2)],
    ids=["not allowed", "one core", "another thread"],
)
def test_nothing_is_forked_where_that_is_unsafe_or_unwanted(before, allowed, cores):
    script = f"{before}\nprint(in_forks([multiprocessing.active_children] * 2, {allowed}))"
    assert printed(script, cores) == "[[], []]"


def test_a_run_writes_the_same_with_forks_on_one_core_and_where_it_cannot_fork():
    """The last is the path that macOS and Windows take."""
    script = """
    import hashlib, calibrate
    forks = []
    os.register_at_fork(before=lambda: forks.append(1))
    files = calibrate.run("apsr", ess=600).files
    print(len(forks))
    for name in files.keys():
        print(name, hashlib.sha256(files[name]).hexdigest())
    """
    (none, *alone), (forks, *shared) = (printed(script, cores).splitlines() for cores in (1, 2))
    assert (none, forks) == ("0", "3")  # for the sampling, the analyses and the figures
    unforked, *threaded = printed(WITHOUT_FORKS + dedent(script)).splitlines()
    assert sorted(alone) == sorted(shared) == sorted(threaded) and len(alone) > 20 and unforked == "0"


@pytest.mark.parametrize("guarded", [True, False])
def test_a_users_model_is_never_called_in_a_copy(guarded):
    script = """
    import calibrate, numpy
    from reinforced_soil import Input, Model, output, register

    @register
    class Watched(Model):
        name = "watched"
        a = Input("-", "a number", material="soil")

        @output("-", "the same number")
        def y(self):
            if os.getpid() != PARENT:
                print("in a copy", flush=True)
            return self.a

    case = {"model": "watched", "soil": "s"}
    test = case | {"observed": {"y": numpy.linspace(0.9, 1.1, 30)}, "noise": {"y": {"sd": 0.1}}}
    study = {"format": 1, "soils": {"s": {"a": {"prior": "normal", "mean": 1, "sd": 1}}}, "tests": {"t": test}}
    print(calibrate.run(study | {"predictions": dict.fromkeys("pq", case | {"output": "y"})}).converged)
    """
    no_guard = "import calibrate.study.types\ncalibrate.study.types.Case.thread_safe = True\n"
    assert (printed(("" if guarded else no_guard) + dedent(script)) == "True") == guarded
