"""Batches: the same results however they are run, and none lost."""

import os
import subprocess
import sys
import time

import pytest
from distributed import Client, LocalCluster

import calibrate
from calibrate.jobs import Workers
from support import uniform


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
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None, processes=True) as cluster:
        address, workers = cluster.scheduler_address, []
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
    assert (changed, resumed[0]) == (["1 of 24 done"], "21 of 24 done")
    assert result.ranks.equals(serial) and os.listdir(tmp_path) == ["v"]


def test_a_failing_job_is_reported_beside_the_others():
    results = dict(Workers(2).run(time.sleep, {"bad": (-1,), "good": (0,)}))
    assert isinstance(results["bad"], ValueError) and results["good"] is None
