"""The real subprocess, the commands, and a real `mlflow server` on loopback."""

import argparse
import itertools
import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import replace
from functools import partial
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import requests
from mlflow import MlflowClient
from mlflow.entities import ViewType

from acga.cli import sync, ui
from acga.errors import AcgaError
from acga.store import Store
from acga.store.records import TrackingSettings
from acga.tracking import Tracker, attach_report
from acga.tracking.connection import open_database
from acga.tracking.tracker import mlflow_environment
from tests.store.sample import job, results
from tests.tracking.syncing import write_report

FIRST, SECOND = job(), job("c2", algo="sga")


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path / "é ?#%41")
    for record in (FIRST, SECOND):
        store.save_record(replace(record, resolved_config="uri: http://me:hunter2@host\n"))
        rows = results(record.config_id, parameters=json.dumps(record.requested))
        store.appender().append(*rows)
    return store


def run_command(command, *words):
    parser = argparse.ArgumentParser()
    command.add_arguments(parser)
    return command.run(parser.parse_args(map(str, words)))


def wait_for(condition):
    for _ in range(1200):
        with suppress(requests.ConnectionError):
            if result := condition():
                return result
        time.sleep(0.1)
    pytest.fail("waited two minutes")


def finished_runs(client):
    experiment = client.get_experiment_by_name("acga")
    return experiment and client.search_runs([experiment.experiment_id], "status = 'FINISHED'")


class Server:
    def __init__(self, folder):
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.uri = f"http://127.0.0.1:{self.port}"
        command = [sys.executable, "-m", "mlflow", "server", "--workers=1", f"--port={self.port}"]
        self.process = subprocess.Popen(
            [*command, "--backend-store-uri", open_database(folder, pytest.fail)],
            cwd=folder,
            env=mlflow_environment(),
            start_new_session=True,
        )

    def stop(self):
        if self.process.returncode is None:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()


@pytest.fixture
def server(tmp_path):
    server = Server(tmp_path / "server")
    try:
        wait_for(
            lambda: requests.get(f"{server.uri}/api/2.0/mlflow/experiments/get?experiment_id=0")
        )
        yield server
    finally:
        server.stop()


@pytest.fixture
def busy_proxy(server):
    """It answers 429 twice, and passes every third request on to the server."""
    numbers = itertools.count(1)

    class Handler(BaseHTTPRequestHandler):
        def answer(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            status, content = 429, b'{"message": "Slow down"}'
            if next(numbers) % 3 == 0:
                kind = {"Content-Type": self.headers["Content-Type"]}
                url = server.uri + self.path
                reply = requests.request(self.command, url, data=body, headers=kind)
                status, content = reply.status_code, reply.content
            self.send_response(status)
            self.end_headers()
            self.wfile.write(content)

        do_GET = do_POST = do_PUT = do_DELETE = answer  # noqa: N815

    with HTTPServer(("127.0.0.1", 0), Handler) as proxy:
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{proxy.server_port}"
        proxy.shutdown()


def test_a_busy_server_gets_runs_and_the_report_and_costs_a_warning_when_it_stops(
    store, server, busy_proxy, tmp_path, capfd
):
    client = MlflowClient(server.uri)
    settings = TrackingSettings(uri=busy_proxy.replace("://", "://me:hunter2@"))
    with Tracker(store.folder, settings) as tracker:
        tracker.log([FIRST])
        (run,) = wait_for(lambda: finished_runs(client))
        names = {artifact.path for artifact in client.list_artifacts(run.info.run_id)}
        assert names == {"config.yaml", "convergence.csv", "convergence.png"}
        (uploaded,) = tmp_path.glob("server/**/convergence.csv")
        assert uploaded.read_text().split()[-1] == "400,10.0"

        store.save_record(tracked_by(FIRST, uri=settings.uri))
        client.log_text(run.info.run_id, "", "report/outdated.csv")
        write_report(store, "page")
        tracker.attach_report()
        attached = partial(client.list_artifacts, run.info.run_id, "report")
        wait_for(lambda: [artifact.path for artifact in attached()] == ["report/index.html"])
        assert len(client.search_runs([run.info.experiment_id], run_view_type=ViewType.ALL)) == 1

        server.stop()
        tracker.log([SECOND])
        (warning,) = tracker.finish()
    assert not tracker.complete
    assert "acga sync" in warning
    assert "hunter2" not in warning + "".join(capfd.readouterr())
    assert not any(b"hunter2" in f.read_bytes() for f in tmp_path.rglob("*") if f.is_file())
    assert not (store.folder / "mlflow.db").exists()


def tracked_by(record, **tracking):
    return replace(record, tracking=TrackingSettings(**tracking))


def test_sync_nests_as_the_sweep_asked_and_refuses_too_many(store, capsys):
    store.save_record(tracked_by(FIRST, nested="replication"))
    assert run_command(sync, store.folder) == 0
    store.save_record(replace(SECOND, replications=499))
    assert run_command(sync, store.folder, "--nested", "replication") == 1
    assert "would have 501, and the limit is 500" in capsys.readouterr().err
    runs = MlflowClient(open_database(store.folder, pytest.fail)).search_runs(["1"])
    finished = dict.fromkeys(["a #0: acga", "a #1: acga", "acga"], "FINISHED")
    assert {run.info.run_name: run.info.status for run in runs} == finished | {"sga": "KILLED"}


def test_a_report_starts_nothing_where_tracking_was_off(store, monkeypatch):
    store.save_record(tracked_by(FIRST, enabled=False, uri="sqlite:///unused.db"))
    write_report(store, "page")
    monkeypatch.delattr(subprocess, "Popen")
    assert attach_report(store.folder) == []


def test_a_report_goes_to_no_address_that_the_folder_names(store, tmp_path, monkeypatch):
    store.save_record(tracked_by(FIRST, uri=f"sqlite:///{tmp_path}/gone.db"))
    write_report(store, "page")
    monkeypatch.delattr(subprocess, "Popen")
    (warning,) = attach_report(store.folder)
    assert "acga sync" in warning


def test_sync_fails_on_a_server_that_never_answers(store, monkeypatch, capsys):
    monkeypatch.setenv("MLFLOW_HTTP_REQUEST_TIMEOUT", "1")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        uri = f"http://127.0.0.1:{silent.getsockname()[1]}"
        assert run_command(sync, store.folder, "--uri", uri) == 1
    assert "timed out" in capsys.readouterr().err


def test_sync_then_ui_after_a_move(store, tmp_path):
    assert run_command(sync, store.folder) == 0
    moved = store.folder.rename(tmp_path / "moved é ?#%41")
    start = (
        "import argparse, sys; from acga.cli import ui; "
        "sys.exit(ui.run(argparse.Namespace(folder=sys.argv[1], port=0)))"
    )
    with subprocess.Popen(
        [sys.executable, "-c", start, moved],
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            address, view = process.stdout.readline().split("/#")
            assert address.startswith("http://127.0.0.1:")
            assert view.startswith("/experiments/1/runs")
            assert "viewStateShareKey=acga-results" in view
            runs = finished_runs(MlflowClient(address))
            assert {run.info.run_name for run in runs} == {"acga", "sga"}
            query = {"path": "convergence.png", "run_uuid": runs[0].info.run_id}
            assert requests.get(f"{address}/get-artifact", query).content.startswith(b"\x89PNG")
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 0
        finally:
            process.kill()


def test_a_dead_worker_costs_a_warning(store):
    with Tracker(store.folder, TrackingSettings()) as tracker:
        tracker._worker.process.kill()
        tracker._worker.process.wait()
        tracker.log([FIRST])
        (warning,) = tracker.finish()
    assert "ended early" in warning


def test_the_worker_ends_with_the_sweep(store):
    with suppress(KeyboardInterrupt), Tracker(store.folder, TrackingSettings()) as tracker:
        worker = tracker._worker.process
        raise KeyboardInterrupt
    assert worker.returncode == -signal.SIGKILL
    with Tracker(store.folder, TrackingSettings()) as tracker:
        tracker._worker.process.stdin.close()  # as when the sweep is killed
        assert tracker._worker.process.wait(60) == 1


def test_disabled_tracking_does_nothing(store):
    with Tracker(store.folder, TrackingSettings(enabled=False)) as tracker:
        tracker.log([FIRST])
        assert tracker.finish() == []
    assert not (store.folder / "mlflow.db").exists()


def test_the_sweep_never_imports_mlflow_or_pandas_for_tracking():
    check = "import sys, acga.tracking; assert not {'mlflow', 'pandas'} & {*sys.modules}"
    subprocess.run([sys.executable, "-c", check], check=True)


def test_the_tracking_process_never_imports_numba():
    modules = "acga.tracking.worker, acga.tracking.runs, acga.tracking.report"
    check = f"import sys, {modules}; assert 'numba' not in sys.modules"
    subprocess.run([sys.executable, "-c", check], check=True, env=mlflow_environment())


@pytest.mark.parametrize("command", [sync, ui])
def test_a_folder_without_results(tmp_path, command):
    with pytest.raises(AcgaError, match="holds no results"):
        run_command(command, tmp_path / "typo")
    assert not (tmp_path / "typo").exists()


def test_ui_explains_a_missing_database_and_a_busy_port(store):
    with pytest.raises(AcgaError, match="acga sync"):
        run_command(ui, store.folder)
    (store.folder / "mlflow.db").touch()
    with socket.create_server(("127.0.0.1", 0)) as busy, pytest.raises(AcgaError, match="in use"):
        run_command(ui, store.folder, "--port", busy.getsockname()[1])
