"""Batches: the same results however they are run, and none lost."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest
from dask import config
from distributed import Client, LocalCluster

import calibrate
from calibrate.parallel import Workers, cluster
from support import uniform

posix_only = pytest.mark.skipif(os.name != "posix", reason="signals a process group")


def study(shear):
    test = {"model": "interface_shear", "delta": uniform("10 deg", "40 deg"), "normal_stress": "100 kPa"}
    return {
        "format": 1,
        "tests": {"t": test | {"observed": {"shear_stress": shear}, "noise": {"shear_stress": {"cov": 0.1}}}},
    }


@pytest.fixture(scope="module")
def serial():
    return calibrate.verify(study("40 kPa"), simulations=24, jobs=1).ranks


def test_local_processes_give_the_serial_result(serial):
    assert calibrate.verify(study("40 kPa"), simulations=24, jobs=2).ranks.equals(serial)


def test_a_dask_cluster_does_too_though_a_worker_is_killed(serial, tmp_path):
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None, processes=True) as dask:
        address, workers = dask.scheduler_address, []
        for name in ("one", "two"):
            (tmp_path / name).mkdir()
            words = [address, "--nthreads", "1", "--no-nanny", "--no-dashboard", "--host", "127.0.0.1"]
            workers.append(
                subprocess.Popen([sys.executable, "-m", "distributed.cli.dask_worker", *words], cwd=tmp_path / name)
            )
        try:
            with Client(address) as client:
                client.wait_for_workers(2, timeout=90)

            def kill_one_midway(message):
                if message.startswith("6 of"):
                    workers[0].kill()

            result = calibrate.verify(study("40 kPa"), simulations=24, scheduler=address, progress=kill_one_midway)
            assert workers[0].poll() is not None and result.ranks.equals(serial)
            table = calibrate.run_many([study("40 kPa")], tmp_path / "out", ess=200, scheduler=address)
            assert calibrate.open_run(table["folder"].item()).draws.equals(
                calibrate.run(study("40 kPa"), ess=200).draws
            )
        finally:
            for each in workers:
                each.kill()
                each.wait()


def test_one_bad_study_does_not_stop_the_rest_and_finished_ones_are_kept(tmp_path):
    first = calibrate.run_many([study("40 kPa"), study("40 mm"), study("30 kPa")], tmp_path, ess=200, jobs=1)
    assert first["status"].tolist() == ["done", "bad input", "done"] and "wrong kind" in first["message"].iloc[1]
    second = calibrate.run_many([study("40 kPa"), study("40 mm"), study("35 kPa")], tmp_path, ess=200, jobs=1)
    assert second["message"].iloc[[0, 2]].tolist() == ["already there", ""]


def test_an_interrupted_verification_goes_on_unless_its_inputs_changed(serial, tmp_path):
    def interrupt(message):
        if message.startswith("20 of"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        calibrate.verify(study("40 kPa"), tmp_path / "v", simulations=24, jobs=1, progress=interrupt)
    changed = []
    with pytest.raises(KeyboardInterrupt):
        stop_at_once = lambda message: changed.append(message) or interrupt("20 of")  # noqa: E731
        calibrate.verify(study("41 kPa"), tmp_path / "v", simulations=24, jobs=1, progress=stop_at_once)
    resumed = []
    result = calibrate.verify(study("40 kPa"), tmp_path / "v", simulations=24, jobs=1, progress=resumed.append)
    assert [each.partition(", about ")[0] for each in (*changed, resumed[0])] == ["1 of 24 done", "21 of 24 done"]
    assert resumed[0].endswith(" left") and resumed[-1] == "24 of 24 done"
    assert result.ranks.equals(serial)
    assert len(os.listdir(tmp_path / ".v.jobs")) == 1  # the changed study's, which may yet be resumed


def test_a_failing_job_is_reported_beside_the_others():
    results = dict(Workers(2).run(time.sleep, {"bad": (-1,), "good": (0,)}))
    assert isinstance(results["bad"], ValueError) and results["good"] is None


def test_a_dead_worker_fails_only_its_own_job():
    def job(number):
        return os._exit(137) if number == 0 else number

    results = dict(Workers(2).run(job, {str(number): (number,) for number in range(6)}))
    assert isinstance(results.pop("0"), ChildProcessError) and results == {str(n): n for n in range(1, 6)}


@pytest.fixture
def busy_batch():
    """A process whose two workers are in the middle of their jobs."""
    script = """
import os, signal, sys, time
from calibrate.parallel import Workers
def job():
    os.write(1, b"busy\\n")
    time.sleep(600)
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    list(Workers(2).run(job, {"a": (), "b": ()}))
except KeyboardInterrupt:
    sys.exit("interrupted")
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], start_new_session=True, **pipes) as parent:
        assert [parent.stdout.readline(), parent.stdout.readline()] == ["busy\n"] * 2
        children = psutil.Process(parent.pid).children()
        yield parent
        parent.kill()
        for child in children:
            with suppress(psutil.NoSuchProcess):
                child.kill()


def test_workers_end_with_a_parent_that_is_killed(busy_batch):
    busy_batch.kill()
    # The pipes close only when the last child that holds them has ended.
    assert busy_batch.communicate(timeout=120)[0] == ""


@posix_only
def test_ctrl_c_reaches_only_the_parent(busy_batch):
    os.killpg(busy_batch.pid, signal.SIGINT)
    assert busy_batch.communicate(timeout=120) == ("", "interrupted\n")


@pytest.mark.parametrize("others", [{"a": (-1,), "b": (-2,)}, {"c": (-3,)}], ids=["identical", "different"])
def test_two_batches_share_a_journal(tmp_path, others):
    journal, seen = tmp_path / "jobs", []

    def run_the_other(message):
        if message.startswith("1 of"):
            seen.append(Workers(1).gather(abs, others, journal, lambda _: None))
            assert "a" in others or os.listdir(journal) == ["a.json"]

    assert Workers(1).gather(abs, {"a": (-1,), "b": (-2,)}, journal, run_the_other) == {"a": 1, "b": 2}
    assert seen == [{key: -value for key, (value,) in others.items()}] and not journal.exists()


def test_a_journal_that_is_damaged_or_cannot_be_written_stops_nothing(tmp_path):
    (tmp_path / "a.json").write_text("{")
    for journal in (tmp_path / "a.json" / "jobs", tmp_path):
        assert Workers(1).gather(abs, {"a": (-1,)}, journal, lambda _: None) == {"a": 1}


@pytest.fixture
def empty_cluster():
    with (
        config.set({"distributed.comm.timeouts.connect": "2s"}),  # how long closing waits for a scheduler that is gone
        LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None, processes=False, protocol="tcp") as dask,
    ):
        yield dask


def test_a_cluster_with_no_workers_is_reported_and_given_up(empty_cluster, monkeypatch):
    monkeypatch.setattr(cluster, "WAIT_FOR_WORKERS", 0)
    said = []
    with pytest.raises(TimeoutError, match="no workers"):
        Workers(scheduler=empty_cluster.scheduler_address).gather(abs, {"a": (-1,)}, None, said.append)
    assert len(said) == 1 and "no workers" in said[0]


def test_a_worker_that_comes_late_is_used(empty_cluster):
    workers = Workers(scheduler=empty_cluster.scheduler_address)
    assert dict(workers.run(abs, {"a": (-1,)}, progress=lambda _: empty_cluster.scale(1))) == {"a": 1}


def test_a_lost_scheduler_is_one_error(empty_cluster):
    def stop_scheduler(_):
        empty_cluster.sync(empty_cluster.scheduler.close)

    with pytest.raises(ConnectionError, match="was lost"):
        list(Workers(scheduler=empty_cluster.scheduler_address).run(abs, {"a": (-1,)}, stop_scheduler))
