"""Locks on file systems whose own locks fail, or are local to each host."""

import errno
import fcntl
import os
import shutil
import signal
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
import requests

from acga import locks
from acga.errors import AcgaError
from acga.store import Store
from acga.store.lock import locked
from tests.store.sample import results

LOCAL_TO_EACH_HOST = 0
FAULTS = [errno.ENOLCK, 524, errno.ENOSYS, errno.EOPNOTSUPP, LOCAL_TO_EACH_HOST]

HOLDER = """
import pathlib, socket, sys
from acga import locks
socket.gethostname = lambda: sys.argv[2]
locks._RENEWAL_SECONDS = 0.02
with locks.hold(pathlib.Path(sys.argv[1])):
    input("held\\n")
"""


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    """Gives the environment of a process whose locks, SQLite's too, end with an error number."""
    if sys.platform != "linux" or not shutil.which("cc"):
        pytest.skip("needs Linux and a C compiler")
    library = tmp_path_factory.mktemp("preload") / "unlockable.so"
    source = Path(__file__).with_name("unlockable.c")
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source, "-ldl"], check=True)
    return lambda fault: os.environ | {"LD_PRELOAD": str(library), "LOCK_ERRNO": str(fault)}


@pytest.fixture
def short_expiry(monkeypatch):
    monkeypatch.setattr(locks, "_MIN_WATCH_SECONDS", 0.1)
    monkeypatch.setattr(locks, "_EXPIRY_SECONDS", 0.5)


def break_flock(monkeypatch, fault):
    def flock(*_):
        if fault:
            raise OSError(fault, os.strerror(fault))

    monkeypatch.setattr(fcntl, "flock", flock)


@contextmanager
def holder(file, host=None):
    command = [sys.executable, "-c", HOLDER, file, host or locks.socket.gethostname()]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"held\n"
            yield process
        finally:
            process.kill()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("fault", FAULTS)
def test_a_second_writer_is_refused_until_the_first_is_killed(tmp_path, monkeypatch, fault):
    break_flock(monkeypatch, fault)
    monkeypatch.setattr(locks, "_EXPIRY_SECONDS", float("inf"))  # no need to wait on one host
    file = tmp_path / "lock"
    with holder(file) as first:
        with pytest.raises(AcgaError, match=f"process {first.pid} on"), locked(file):
            pass
        first.kill()
        os.waitid(os.P_PID, first.pid, os.WEXITED | os.WNOWAIT)  # it stays as a zombie
        with locked(file):
            assert len(list(tmp_path.glob("lock@*"))) == 1
    assert not list(tmp_path.glob("lock@*"))


def test_a_live_holder_is_refused_though_its_claim_looks_old(tmp_path, monkeypatch):
    break_flock(monkeypatch, LOCAL_TO_EACH_HOST)
    now = locks.time.time()
    with holder(tmp_path / "lock", "node-7"):
        monkeypatch.setattr(locks.time, "time", lambda: now + 3600)
        with pytest.raises(AcgaError, match="on node-7"), locked(tmp_path / "lock"):
            pass


@pytest.mark.usefixtures("short_expiry")
@pytest.mark.parametrize("clock_error", [0, 3600])
def test_a_lost_node_is_taken_over_though_its_flock_stays(tmp_path, clock_error):
    with holder(tmp_path / "lock", "node-7") as lost:
        lost.send_signal(signal.SIGSTOP)
        os.waitid(os.P_PID, lost.pid, os.WSTOPPED)
        (claim,) = tmp_path.glob("lock@*")
        os.utime(claim, (0, claim.stat().st_mtime + clock_error))
        for _ in range(2):
            with locked(tmp_path / "lock"):
                assert not claim.exists()


@pytest.mark.usefixtures("short_expiry")
def test_a_suspended_holder_on_this_host_keeps_its_flock(tmp_path):
    with holder(tmp_path / "lock") as suspended:
        suspended.send_signal(signal.SIGSTOP)
        with pytest.raises(AcgaError, match="Another"), locked(tmp_path / "lock", patience=1):
            pass


def test_a_writer_that_was_taken_for_dead_stores_nothing_more(tmp_path):

    with Store(tmp_path).locked() as store:
        next(tmp_path.glob(".acga-lock@*")).unlink()
        with pytest.raises(AcgaError, match="lost its lock"):
            store.appender().append(*results())
    assert store.replications().num_rows == 0


def test_rivals_never_hold_the_lock_together(tmp_path, monkeypatch):
    break_flock(monkeypatch, LOCAL_TO_EACH_HOST)
    counter = tmp_path / "counter"
    counter.write_text("0")

    def count(_):
        with locks.hold(tmp_path / "lock", patience=60):
            counter.write_text(str(int(counter.read_text()) + 1))

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(count, range(60)))
    assert counter.read_text() == "60"


def stored_runs(folder):
    with closing(sqlite3.connect(folder / "mlflow.db")) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        return database.execute("SELECT status FROM runs").fetchall()


WRITER = """
import pathlib, sys
from mlflow import MlflowClient
from acga.tracking.database import open_database
client = MlflowClient(open_database(pathlib.Path(sys.argv[1]), sys.exit))
input("ready\\n")
for _ in range(40):
    client.set_terminated(client.create_run("0").info.run_id)
"""


@pytest.mark.parametrize(
    "fault",
    [errno.ENOLCK, *(pytest.param(f, marks=pytest.mark.slow) for f in (524, LOCAL_TO_EACH_HOST))],
)
def test_two_processes_share_a_database_that_sqlite_cannot_lock(tmp_path, faulty, fault):
    command = [sys.executable, "-c", WRITER, tmp_path]
    options = {"env": faulty(fault), "stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, **options) as one, subprocess.Popen(command, **options) as two:
        assert one.stdout.readline() == two.stdout.readline() == b"ready\n"
        for writer in (one, two):
            writer.stdin.write(b"\n")
            writer.stdin.close()
    assert one.returncode == two.returncode == 0
    assert stored_runs(tmp_path) == [("FINISHED",)] * 80


@pytest.mark.slow
@pytest.mark.parametrize("fault", [errno.ENOLCK, 524, errno.ENOSYS, LOCAL_TO_EACH_HOST])
def test_sweep_sync_and_ui_need_no_locks_of_the_file_system(tmp_path, faulty, fault):
    acga = [sys.executable, "-m", "acga"]
    options = {"env": faulty(fault), "cwd": tmp_path, "text": True}
    sweep = ["sweep", "instances=builtin", "replications=2", "evaluations=200", "cluster=inline"]
    for words in (sweep, ["sync", "results"]):
        done = subprocess.run([*acga, *words], capture_output=True, **options)
        assert done.returncode == 0, done.stderr
        assert stored_runs(tmp_path / "results") == [("FINISHED",)]
    with subprocess.Popen([*acga, "ui", "--port=0"], stdout=subprocess.PIPE, **options) as ui:
        try:
            search = ui.stdout.readline().partition("#")[0] + "api/2.0/mlflow/runs/search"
            answer = requests.post(search, json={"experiment_ids": ["1"], "max_results": 9})
            assert len(answer.json()["runs"]) == 1
            assert not list(tmp_path.glob("results/*@*"))  # an idle server holds no lock
        finally:
            ui.kill()
