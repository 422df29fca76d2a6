"""An external program costs at most its own replication, and leaves no process behind."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

from acga import AcgaError
from acga.algorithms import configure, run
from tests.support import ROOT, random_instance, run_sweep, stored

EXTERNAL = str(ROOT / "docs/examples/external.py")
INSTANCE = random_instance(5)
WITH_A_CHILD = 'sleep 600 & echo $! $$ >> "$0.pids"\n'


def program(folder, text):
    file = folder / "solver"
    file.write_text(f"#!/bin/sh\n{WITH_A_CHILD}{text}\n")
    file.chmod(0o755)
    return file


def assert_no_process_is_left(file):
    def is_running(pid):
        with suppress(OSError):
            return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"

    pids, deadline = Path(f"{file}.pids").read_text().split(), time.monotonic() + 20
    assert pids
    while any(map(is_running, pids)):
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_the_example_runs_its_program():
    rules = np.argsort([INSTANCE.due_dates, INSTANCE.processing_times], kind="stable")
    outcome = run(INSTANCE, configure(EXTERNAL), 0)
    assert (outcome.objective, outcome.evaluations) == (min(map(INSTANCE.objective, rules)), 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("trap '' TERM; wait", "ran past its time"),
        ("kill -SEGV $$", "killed by signal 11"),
        ("echo no licence >&2; exit 3", "exited with status 3: no licence"),
        ("echo hello", "ValueError: invalid literal"),
        ("echo 0 0 1 2 3", "no permutation"),
        ("true", "never called evaluate"),
        ("head -c 70000000 /dev/zero", "printed over 64 MB"),
    ],
)
def test_a_bad_program_fails_with_its_cause(tmp_path, text, message):
    file, limit = program(tmp_path, text), 0.1 if "time" in message else 60
    with pytest.raises(AcgaError, match=message):
        run(INSTANCE, configure(EXTERNAL, {"program": str(file)}, time_limit=limit), 0)
    assert_no_process_is_left(file)


def test_a_missing_program():
    with pytest.raises(AcgaError, match="Cannot run absent-solver: No such file"):
        run(INSTANCE, configure(EXTERNAL, {"program": "absent-solver"}), 0)


def test_a_killed_worker_takes_its_program_with_it(tmp_path):
    file = program(tmp_path, "wait")
    code = (
        "from acga.algorithms import *; from tests.support import *; "
        f"run(random_instance(5), configure({EXTERNAL!r}, dict(program={str(file)!r})), 0)"
    )
    with subprocess.Popen([sys.executable, "-c", code], cwd=ROOT) as worker:
        while not Path(f"{file}.pids").exists():
            assert worker.poll() is None
            time.sleep(0.05)
        time.sleep(0.5)
        os.kill(worker.pid, signal.SIGKILL)
    assert_no_process_is_left(file)


def test_the_other_replications_of_a_sweep_finish(tmp_path):
    # It hangs on the instance of 30 jobs, whose request is the longer one.
    file = program(tmp_path, '[ "$(wc -w)" -lt 60 ] || wait; seq -s " " 0 19')
    words = [f"algo={EXTERNAL}", f"+program={file}", "instances.only=[et20_22,et30_22]"]
    words += ["timeLimit=0.1", "replications=1", "cluster=inline", "tracking.enabled=false"]
    result = run_sweep(*words, cwd=tmp_path, check=False)
    assert result.returncode == 1
    assert "on et30_22 failed" in result.stderr
    assert stored(tmp_path / "results")["instance"].to_pylist() == ["et20_22"]
    assert_no_process_is_left(file)
