"""Real sweeps that are stopped, killed or starved, and then end as an unbroken one does."""

import os
import shutil
import signal
import sqlite3
import subprocess
import tempfile
import time
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import pytest

from acga.experiment.tasks import replication_seed
from tests.support import ROOT, SWEEP, reproducible_rows, run_sweep, stored

pytestmark = pytest.mark.skipif(not Path("/proc/self").exists(), reason="needs Linux's /proc")

SMALL = ["instances.only=[et20_55]", "replications=40", "evaluations=2000"]
INLINE, UNTRACKED = "cluster=inline", "tracking.enabled=false"
GO_ON = "Interrupted. The same command goes on from what is stored.\n"

# Python runs this in the driver and in each worker. It stages a fault at one replication.
FAULTS = """
import os, sys, time

if "FAULTS" in os.environ and ("default_worker" in sys.orig_argv[1] or "sweep" in sys.orig_argv[1]):
    from dataclasses import replace
    from acga.experiment import tasks

    faults, usual_run, run_batch = eval(os.environ["FAULTS"]), tasks.run, tasks.BatchRunner.run

    def run(instance, configuration, seed, **options):
        if faults.get(seed) == "raise":
            raise MemoryError("no room")
        if faults.get(seed) == "die":
            os._exit(1)
        if faults.get(seed) == "stall":
            open(f"stalled-{os.getpid()}", "w").close()
            budget = replace(configuration.budget, evaluations=10**13)
            endless = replace(configuration, budget=budget)
            return usual_run(instance, endless, seed, **options)
        return usual_run(instance, configuration, seed, **options)

    tasks.run = run
    tasks.BatchRunner.run = lambda self, batch: run_batch(self, replace(batch, seconds=0))
"""


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited two minutes"
        time.sleep(0.05)
    return result


class Running:
    """A sweep in a process group of its own, as a shell starts it."""

    def __init__(self, folder, words, environment, prefix):
        self.folder, self.temporary = folder, Path(environment["TMPDIR"])
        with (folder / "log").open("w") as log:
            self.process = subprocess.Popen(
                [*prefix, *SWEEP, *SMALL, *words],
                cwd=folder,
                env=os.environ | environment,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def processes(self):
        """Command lines by id. Whatever the sweep starts inherits its working directory."""
        found = {}
        for process in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                if (process / "cwd").readlink() == self.folder:
                    found[int(process.name)] = (process / "cmdline").read_text()
        return found

    def wait_for(self, condition):
        wait_for(lambda: self.process.poll() is not None or condition())
        assert self.process.returncode is None, self.log

    def is_connecting(self):
        """The second driver's log is the sweep's. The first is of the process that starts Ray."""
        return list(self.temporary.glob("acga-*/ray/session_latest/logs/*core-driver*"))[1:]

    def stalled(self):
        return {int(path.name.split("-")[1]) for path in self.folder.glob("stalled-*")}

    def has_stalled_and_saved(self):
        return self.stalled() and any(self.folder.glob("results/replications/*"))

    def stop(self, number):
        os.killpg(self.process.pid, number)
        assert self.process.wait(60) == 130, self.log
        assert self.log.endswith(GO_ON)
        assert "Traceback" not in self.log
        assert not self.processes()


@pytest.fixture
def start(tmp_path):
    """Starts sweeps, and checks that they leave no process and no temporary file."""

    @contextmanager
    def start(*words, faults=None, prefix=(), **variables):
        environment = {"TMPDIR": temporary, **variables}
        if faults:
            (tmp_path / "sitecustomize.py").write_text(FAULTS)
            by_seed = {replication_seed(0, "et20_55", key): faults[key] for key in faults}
            environment |= {"PYTHONPATH": f"{tmp_path}:{ROOT}", "FAULTS": repr(by_seed)}
        sweep = Running(tmp_path, words, environment, prefix)
        try:
            yield sweep
            wait_for(lambda: not sweep.processes())
            assert not list(Path(temporary).glob("acga-*"))
        finally:
            for process in sweep.processes():
                with suppress(ProcessLookupError):
                    os.kill(process, signal.SIGKILL)
            sweep.process.wait()

    with tempfile.TemporaryDirectory(dir="/tmp") as temporary:  # short enough for Ray's sockets
        yield start


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    run_sweep(*SMALL, INLINE, UNTRACKED, cwd=folder)
    return contents(folder / "results")


def contents(output):
    return [reproducible_rows(output, name) for name in ("replications", "convergence")]


def tracked_rows(output):
    """The `rows` metric of each live run."""
    query = (
        "SELECT status, value FROM runs LEFT JOIN (SELECT * FROM latest_metrics WHERE key = 'rows')"
        " USING (run_uuid) WHERE lifecycle_stage = 'active'"
    )
    with closing(sqlite3.connect(output / "mlflow.db")) as database:
        return database.execute(query).fetchall()


def test_a_killed_actor_and_then_a_killed_driver_lose_nothing_stored(start, tmp_path, unbroken):
    with start("cluster.workers=1", faults={20: "stall"}) as sweep:
        sweep.wait_for(sweep.stalled)
        os.kill(*sweep.stalled(), signal.SIGKILL)
        sweep.wait_for(lambda: len(sweep.stalled()) == 2 and sweep.has_stalled_and_saved())
        second = run_sweep(*SMALL, cwd=tmp_path, check=False)
        sweep.wait_for(lambda: "Best so far of acga on et20_55: " in sweep.log)
        assert second.returncode == 1
        assert "is writing to results" in second.stderr
        sweep.process.kill()
    assert 0 < len(stored(tmp_path / "results")) < 40
    run_sweep(*SMALL, INLINE, UNTRACKED, cwd=tmp_path)
    assert contents(tmp_path / "results") == unbroken


@pytest.mark.parametrize("process", ["node_process", "gcs_server", "Agent"])
def test_ctrl_c_while_ray_starts(start, process):
    with start() as sweep:
        sweep.wait_for(lambda: any(process in line for line in sweep.processes().values()))
        sweep.stop(signal.SIGINT)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.slow
def test_a_stop_while_the_driver_connects_to_ray(start, number):
    with start(UNTRACKED, faults={0: "stall"}) as sweep:
        sweep.wait_for(sweep.is_connecting)
        sweep.stop(number)


def kill(sweep, program):
    """Waits for the sweep's process of that name, and kills it."""

    def found():
        programs = {pid: line.partition("\0")[0] for pid, line in sweep.processes().items()}
        return [pid for pid, path in programs.items() if path.endswith(f"/{program}")]

    sweep.wait_for(found)
    os.kill(*found(), signal.SIGKILL)


@pytest.mark.parametrize("program", ["raylet", pytest.param("gcs_server", marks=pytest.mark.slow)])
def test_a_local_ray_that_dies_is_named_and_finished_runs_are_kept(start, tmp_path, program):
    with start(
        "cluster.workers=1", UNTRACKED, faults={20: "stall"}, prefix=["nice", "-n2"]
    ) as sweep:
        sweep.wait_for(sweep.stalled)
        assert os.getpriority(os.PRIO_PROCESS, *sweep.stalled()) == min(os.nice(0) + 2, 19)
        kill(sweep, program)
        assert sweep.process.wait(50) == 1  # Ray itself would end it after 60 s, without a word
    cause = f"Error: Ray has stopped on this machine: its {program} was killed by signal 9."
    assert sweep.log.splitlines()[-1].startswith(cause)
    assert len(stored(tmp_path / "results")) == 20


@pytest.mark.parametrize("program", ["gcs_server", "raylet"])
@pytest.mark.slow
def test_a_local_ray_that_dies_while_it_starts_is_started_again(start, tmp_path, unbroken, program):
    with start(UNTRACKED) as sweep:
        kill(sweep, program)
        assert sweep.process.wait(120) == 0
    assert f"is tried again: its {program} was killed by signal 9" in sweep.log
    assert contents(tmp_path / "results") == unbroken


@pytest.mark.parametrize("program", ["gcs_server", "raylet"])
@pytest.mark.slow
def test_a_local_ray_that_dies_while_the_driver_connects(start, program):
    with start(UNTRACKED, faults={0: "stall"}) as sweep:
        sweep.wait_for(sweep.is_connecting)
        kill(sweep, program)
        assert sweep.process.wait(120) == 1
    assert f"its {program} was killed by signal 9" in sweep.log


def test_a_ray_that_cannot_start_is_one_message(start, tmp_path):
    fault = "import sys\nif '-P' in sys.orig_argv: sys.modules['ray'] = None"
    (tmp_path / "sitecustomize.py").write_text(fault)
    with start(UNTRACKED, PYTHONPATH=str(tmp_path)) as sweep:
        assert sweep.process.wait(120) == 1
    assert "Error: Ray did not start: ModuleNotFoundError" in sweep.log
    assert sweep.log.endswith("cluster=inline runs without it.\n")


@pytest.mark.parametrize(
    ("cluster", "number"), [("cluster.workers=1", signal.SIGTERM), (INLINE, signal.SIGINT)]
)
def test_a_stop_inside_an_endless_replication(start, tmp_path, unbroken, cluster, number):
    with start(cluster, UNTRACKED, faults={20: "stall"}) as sweep:
        sweep.wait_for(sweep.stalled)
        sweep.stop(number)
    assert len(stored(tmp_path / "results")) == 20
    run_sweep(*SMALL, INLINE, UNTRACKED, cwd=tmp_path)
    assert contents(tmp_path / "results") == unbroken


@pytest.mark.slow
def test_doomed_replications_are_reported_while_the_rest_finish(start, tmp_path, unbroken):
    with start("cluster.workers=1", UNTRACKED, faults={3: "raise", 30: "die"}) as sweep:
        assert sweep.process.wait(240) == 1
    assert "3 of acga on et20_55 failed 3 times: MemoryError: no room" in sweep.log
    assert "30 of acga on et20_55 failed 3 times: the worker's process or node died" in sweep.log
    assert "raylet" not in sweep.log  # the prefix of Ray's own page about a dead worker
    others = [row for row in unbroken[0] if row["replication"] not in (3, 30)]
    assert reproducible_rows(tmp_path / "results") == others


@pytest.fixture
def small_disk(tmp_path):
    """A 4 MB file system: its path for this process, and a prefix for commands that use it."""
    (mount := tmp_path / "disk").mkdir()
    script = 'mount -t tmpfs -o size=4m tmpfs "$0" && echo mounted && read _'
    if not (shutil.which("unshare") and shutil.which("nsenter")):
        pytest.skip("needs unshare and nsenter")
    command = ["unshare", "-Urm", "sh", "-c", script, mount]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        if not holder.stdout.readline():
            pytest.skip("this user cannot create a mount namespace")
        inside = ["nsenter", f"-t{holder.pid}", "-U", "-m", "--preserve-credentials"]
        yield Path(f"/proc/{holder.pid}/root{mount}"), [*inside, *SWEEP, f"output={mount}"]


@pytest.mark.slow
def test_a_full_disk_loses_nothing_stored(small_disk, tmp_path, unbroken):
    disk, command = small_disk

    def sweep(*words):
        return subprocess.run(
            [*command, *SMALL, INLINE, *words], capture_output=True, text=True, timeout=300
        )

    def fill(room):
        (disk / "ballast").unlink(missing_ok=True)
        (disk / "ballast").write_bytes(bytes(shutil.disk_usage(disk).free - room))

    assert sweep("replications=10").returncode == 0
    before = contents(disk)
    fill(room=4096)  # enough for the job's record
    full = sweep()
    assert full.returncode == 1
    assert "There is no room left" in full.stderr
    assert "Traceback" not in full.stderr
    assert contents(disk) == before

    fill(room=48 * 1024)  # enough for the rows, but not for MLflow
    nearly_full = sweep()
    assert nearly_full.returncode == 0, nearly_full.stderr
    assert "No result is lost" in nearly_full.stderr

    (disk / "ballast").unlink()
    assert "Warning" not in sweep().stderr
    assert contents(disk) == unbroken
    assert tracked_rows(shutil.copytree(disk, tmp_path / "copy")) == [("FINISHED", 40)]
