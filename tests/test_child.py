"""Real child processes, and what becomes of them when their parent dies."""

import os
import signal
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import pytest

from acga.child import Child
from acga.store import Store

needs_proc = pytest.mark.skipif(not Path("/proc/self").is_dir(), reason="needs /proc")

ECHO = """
import os, time

def main(parent):
    while (message := parent.receive()) != "wait":
        print("not a message")
        if message == "fork" and not os.fork():
            time.sleep(600)
        parent.send(message)
    parent.wait_until_gone()
    raise SystemExit(7)
"""


@pytest.fixture
def echo(tmp_path):
    (tmp_path / "echo.py").write_text(ECHO)
    (tmp_path / "sitecustomize.py").write_text("print('a line\\nhalf a line', end='', flush=True)")
    child = Child("echo", os.environ | {"PYTHONPATH": str(tmp_path)})
    yield child
    child.kill()


def test_messages_arrive_whole_and_in_order_whatever_else_is_printed(echo):
    messages = [None, b"", "é\nacga:\n", Path("a"), bytes(range(256)) * 4000]
    for message in messages:
        echo.send(message)
    assert [echo.receive(60) for _ in messages] == messages
    with pytest.raises(TimeoutError):
        echo.receive(0)


def test_a_dead_child_drops_messages_and_ends_the_wait(echo):
    echo.process.kill()
    echo.process.wait()
    echo.send("lost")
    with pytest.raises(EOFError):
        echo.receive(60)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_dead_child_ends_the_wait_although_its_fork_holds_the_pipe(echo):
    echo.send("fork")
    assert echo.receive(60) == "fork"
    try:
        echo.process.kill()
        with pytest.raises(EOFError):
            echo.receive(10)
    finally:
        os.killpg(echo.process.pid, signal.SIGKILL)


def test_closing_ends_the_child_although_its_pipe_stays_open(echo):
    with os.fdopen(os.dup(echo.process.stdin.fileno()), "wb"), closing(echo):  # as in a fork
        echo.send("wait")
    assert echo.process.returncode == 7


# Once the file `started` exists, the script forks, and is killed. The fork lives on.
FORK_AND_DIE = """
import os, signal, sys, threading, time

def fork_and_die():
    while not os.path.exists("started"):
        time.sleep(0.05)
    if os.fork():
        os.kill(os.getpid(), signal.SIGKILL)
    time.sleep(600)
    os._exit(0)

threading.Thread(target=fork_and_die, daemon=True).start()
"""

SWEEP = """
import acga, acga.api, acga.toolkit

@acga.toolkit.uncompiled
def slow(run, sequence, rng):
    acga.toolkit.evaluate(run, sequence)
    open("started", "w").close()
    time.sleep(0.1)

acga.api.run_here = acga.api.driver.run_in_child  # gives an inline sweep a child too
acga.sweep(algo=slow, replications=2000, cluster=sys.argv[1], tracking=False)
"""

PRIVATE_RAY = """
from acga.cluster.local import private_ray

with private_ray(1):
    open("started", "w").close()
    time.sleep(600)
"""


@contextmanager
def killed_after_a_fork(folder, script, *words):
    command = [sys.executable, "-c", FORK_AND_DIE + script, *words]
    with subprocess.Popen(command, cwd=folder, start_new_session=True) as parent:
        try:
            assert parent.wait(300) == -signal.SIGKILL
            yield
        finally:
            for process in processes_in(folder):
                with suppress(ProcessLookupError):
                    os.kill(process, signal.SIGKILL)


def processes_in(folder):
    """Whatever the script starts inherits its working directory."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if (process / "cwd").readlink() == folder:
                found.append(int(process.name))
    return found


def wait_until_only_the_fork_is_left(folder):
    deadline = time.monotonic() + 60
    while len(processes_in(folder)) != 1:
        assert time.monotonic() < deadline, "waited a minute"
        time.sleep(0.05)


@needs_proc
@pytest.mark.parametrize("cluster", ["inline", pytest.param("local", marks=pytest.mark.slow)])
def test_a_sweep_ends_and_unlocks_its_folder_when_its_caller_dies_after_a_fork(tmp_path, cluster):
    with killed_after_a_fork(tmp_path, SWEEP, cluster):
        wait_until_only_the_fork_is_left(tmp_path)
        with Store(tmp_path / "results").locked():
            assert list(tmp_path.glob("results/jobs/*"))


@needs_proc
@pytest.mark.slow
def test_a_private_ray_ends_when_its_owner_dies_after_a_fork(tmp_path):
    with killed_after_a_fork(tmp_path, PRIVATE_RAY):
        wait_until_only_the_fork_is_left(tmp_path)
