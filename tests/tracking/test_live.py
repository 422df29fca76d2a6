"""Runs that follow a sweep: their contents in this process, and their end with real signals."""

import math
import os
import signal
import subprocess
import sys
from dataclasses import replace

import psutil
import pytest
from mlflow import MlflowClient
from mlflow.entities import ViewType
from mlflow.exceptions import MlflowException

from acga.store import Store
from acga.store.labels import built_in_defaults
from acga.store.records import TrackingSettings
from acga.tracking import Tracker, pacing
from acga.tracking.connection import connect
from acga.tracking.runs import Runs
from acga.tracking.tracker import SweepState, root_cause
from tests.store.sample import job, results
from tests.tracking.syncing import artifacts, sync
from tests.tracking.test_tracker import wait_for

CURVE = "convergence_gap_percent"


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path)


def log(store, status, *followed, tags=None):
    """Logs as a sweep that has this status. Returns the runs that are not deleted, by name."""
    for record in followed:
        store.save_record(record)
    client, experiment = connect(store.folder, TrackingSettings(), pytest.fail)
    sweep = SweepState(status, {one.id: one.replications for one in followed}, tags or {})
    runs = Runs(client, experiment, store, lambda: None, built_in_defaults())
    runs.log(store.records(), sweep.replications, {}, thorough=False, sweep=sweep)
    return client.search_runs([experiment], order_by=["run_name"])


def shown(run):
    metrics = run.data.metrics
    return run.info.status, metrics["progress_percent"], metrics.get("mean_gap_percent")


def test_a_stopped_sweep_goes_on_in_the_same_run_and_logs_its_curve_once(store):
    record = job(replications=4)
    (first,) = log(store, "RUNNING", record)
    assert shown(first) == ("RUNNING", 0, None)
    assert first.data.params["algo"] == "acga"

    store.appender().append(*results(replications=[0]))
    assert shown(*log(store, "RUNNING", record)) == ("RUNNING", 25, 10)
    picture = (artifacts(first) / "convergence.png").read_bytes()
    store.appender().append(*results(replications=[1], trace=((100, 300.0), (400, 130.0))))
    assert shown(*log(store, "KILLED", record)) == ("KILLED", 50, 20)
    assert (artifacts(first) / "convergence.png").read_bytes() != picture

    record = replace(record, replications=5)
    assert shown(*log(store, "RUNNING", record)) == ("RUNNING", 40, 20)
    store.appender().append(*results(replications=[2, 3, 4]))
    (last,) = log(store, "FAILED", record)
    assert shown(last) == ("FINISHED", 100, 14)
    assert (last.info.run_id, last.data.params["replications"]) == (first.info.run_id, "5")
    history = sync(store)[0].get_metric_history(last.info.run_id, CURVE)
    assert [point.step for point in history] == [100, 120, 150, 200, 240, 300, 400]
    assert history[-1].value == 14


def test_rounds_keep_one_run_which_a_driver_can_tag(store):
    ids = set()
    for number in range(3):
        record = job(replications=number + 1)
        assert log(store, "RUNNING", record)[0].info.status == "RUNNING"
        store.appender().append(*results(replications=[number]))
        (run,) = log(store, "RUNNING", record, tags={record.id: {"round": str(number)}})
        assert (run.info.status, run.data.tags["round"]) == ("FINISHED", str(number))
        ids.add(run.info.run_id)
    assert len(ids) == 1


def test_a_sweep_that_resumes_with_fewer_replications_finishes_the_run(store):
    store.appender().append(*results())
    log(store, "KILLED", job(replications=30))
    (run,) = log(store, "FAILED", job(replications=2))
    assert shown(run) == ("FINISHED", 100, 10)
    assert shown(*sync(store)[1]) == shown(run)


def test_an_infeasible_row_takes_back_the_mean_and_the_curve(store):
    record = job(replications=3)
    store.appender().append(*results(replications=[0]))
    (run,) = log(store, "RUNNING", record)
    picture = (artifacts(run) / "convergence.png").read_bytes()
    store.appender().append(*results(replications=[1], trace=((400, math.inf),)))
    (run,) = log(store, "RUNNING", record)
    assert math.isnan(run.data.metrics["mean_gap_percent"])
    assert math.isnan(run.data.metrics["gap_by_instance/a"])
    assert (artifacts(run) / "convergence.png").read_bytes() != picture
    assert not (artifacts(run) / "convergence.csv").read_text()


def test_a_run_left_running_is_ended_by_the_next_sweep_and_a_failed_one_stays_failed(store):
    log(store, "RUNNING", job())
    runs = log(store, "FAILED", job("c2", algo="sga"))
    assert [run.info.status for run in runs] == ["KILLED", "FAILED"]
    assert [run.info.status for run in sync(store)[1]] == ["KILLED", "FAILED"]


def test_a_run_that_may_not_be_deleted_is_marked_once(store, monkeypatch):
    def refuse(*_):
        raise MlflowException("Permission denied")

    store.appender().append(*results())
    log(store, "FAILED", job())
    monkeypatch.setattr(MlflowClient, "delete_run", refuse)
    for status in "RUNNING", "KILLED":
        runs = log(store, status, job(replications=3))
        named = {run.info.run_name: run.info.status for run in runs}
        assert named == {"(superseded) acga": "FINISHED", "acga": status}


def test_runs_have_short_distinct_names_their_user_and_the_same_parameters(store, monkeypatch):
    monkeypatch.setenv("LOGNAME", "ada")
    first = job("c1", algo="x" * 300 + "1", defaults={"evaporation": 0})
    runs = log(store, "RUNNING", first, job("c2", algo="x" * 300 + "2"))
    assert [len(name) for name in {run.info.run_name for run in runs}] == [250, 250]
    assert {(run.info.user_id, run.data.params["evaporation"]) for run in runs} == {("ada", "0")}


def test_a_missing_driver_gets_an_install_hint():
    assert "pip install 'psycopg[binary]'" in root_cause(ModuleNotFoundError(name="psycopg"))


def test_the_pacer_keeps_its_share_and_saves_up_only_a_burst(monkeypatch):
    now = {"monotonic": 0.0, "process_time": 0.0}
    for name in now:
        monkeypatch.setattr(pacing.time, name, lambda name=name: now[name])
    pacer = pacing.Pacer(share=0.04, burst=0.5)
    now["monotonic"] = 1000.0
    assert pacer.pause() == 0
    for _ in range(45):
        now["process_time"] += 0.1
        now["monotonic"] += 0.1
        now["monotonic"] += pacer.pause()
    assert now["monotonic"] - 1000 == pytest.approx((4.5 - 0.5) / 0.04)


def test_a_frozen_tracking_process_holds_up_no_request(store):
    with Tracker(store.folder, TrackingSettings()) as tracker:
        tracker._worker.process.send_signal(signal.SIGSTOP)
        for _ in range(100):  # far more than a pipe holds
            tracker.mark_changed(map(str, range(5000)))
        assert tracker._outbox.qsize() > 50


# It stores 1 of its 2 replications, and then waits. A second Hydra job is not to be logged.
DRIVER = """
import sys, time
from acga.experiment.subscribers import HydraJob, Tracking
from acga.interrupts import stop_signals_interrupt
from acga.store import Store
from acga.store.records import TrackingSettings
from tests.store.sample import job, results

class Untimed(HydraJob):
    is_timed = False

store, records = Store(sys.argv[1]), [job(), job("c2", algo="sga")]
tracking = Tracking(store, TrackingSettings(), sys.exit)
tracking.selects = lambda one: one.record.config_id != "c2"
for record in records:
    store.save_record(record)
try:
    with stop_signals_interrupt():
        tracking.added([Untimed(None, None, record) for record in records])
        tracking.tag(records[0], {"dropped": "true"})
        input()
        rows, traces = results(replications=[0])
        store.appender().append(rows, traces)
        tracking.saved(rows)
        print(flush=True)
        time.sleep(300)
except BaseException as error:
    tracking.ended(error)
"""


@pytest.mark.parametrize(
    "ending", ["killed outright", pytest.param("all terminated", marks=pytest.mark.slow)]
)
def test_a_run_ends_as_killed_with_what_was_stored(store, ending):
    client, experiment = connect(store.folder, TrackingSettings(), pytest.fail)

    def runs(condition):
        return client.search_runs([experiment], condition, ViewType.ALL)

    command = [sys.executable, "-c", DRIVER, store.folder]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as driver:
        try:
            wait_for(lambda: runs("status = 'RUNNING' and metrics.rows = 0"))
            (worker,) = psutil.Process(driver.pid).children()
            os.write(driver.stdin.fileno(), b"\n")
            driver.stdout.readline()
            if ending == "all terminated":  # as by a scheduler
                wait_for(lambda: runs("status = 'RUNNING' and metrics.mean_gap_percent = 10"))
                worker.terminate()
                driver.terminate()
                driver.wait(60)
        finally:
            driver.kill()
    wait_for(lambda: runs("status = 'KILLED'"))
    (run,) = runs("")
    assert (*shown(run), run.data.tags["dropped"]) == ("KILLED", 50, 10, "true")
    assert (artifacts(run) / "convergence.png").exists()
    wait_for(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)
