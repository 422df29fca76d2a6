"""Users' code meets the same surroundings everywhere, and cannot end or stall a sweep."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

import acga
from acga.experiment import overrun
from acga.paths import cache_dir
from acga.toolkit import evaluate, uncompiled

ONE = "instances.only=et20_22"
TIMED = f"{ONE} evaluations=null timeLimit=0.1"
CLUSTERS = ["inline", "local cluster.workers=1"]
HERE = {"instances_only": "et20_22", "cluster": "inline", "tracking": False}

MORE_HABITS = """
import ctypes, os, subprocess
from acga.toolkit import evaluate, uncompiled

os.environ["SET_ON_IMPORT"] = "yes"

@uncompiled
def looks_around(run, sequence, rng):
    with open("seen.txt", "a") as seen:
        variables = os.environ.get("LEFT_OVER"), os.environ.get("SET_ON_IMPORT")
        print(*variables, hash("acga"), file=seen)
    os.environ["LEFT_OVER"] = "yes"
    os.chdir("presets")
    evaluate(run, sequence)

@uncompiled
def exits_in_c(run, sequence, rng):
    ctypes.CDLL(None)._exit(0)

@uncompiled
def holds_the_interpreter(run, sequence, rng):
    ctypes.PyDLL(None).sleep(10_000)
"""


@pytest.fixture(autouse=True)
def more_habits(tmp_path):
    (tmp_path / "more.py").write_text(MORE_HABITS)


def evaluations(name):
    rows = acga.load("results")
    return rows[rows["algo"].str.contains(name)]["evaluations"].tolist()


@pytest.mark.parametrize(
    "cluster", [CLUSTERS[0], pytest.param(CLUSTERS[1], marks=pytest.mark.slow)]
)
def test_each_replication_has_the_users_home_folder_and_variables(
    study, tmp_path, monkeypatch, cluster
):
    monkeypatch.setenv("ACGA_CACHE_DIR", str(cache_dir()))
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("PYTHONHASHSEED", raising=False)
    (tmp_path / ".solverrc").write_text("7")
    algos = "habits.py:changes_folder,habits.py:reads_home,more.py:looks_around"
    done = study(f"-m {ONE} algo={algos} cluster={cluster}")
    assert done.returncode == 0, done.stderr
    assert evaluations("changes_folder") == [1, 1]
    assert evaluations("reads_home") == [7, 7]
    first, second = Path("seen.txt").read_text().splitlines()
    assert first == second == f"None yes {hash_with_seed_0('acga')}"


def hash_with_seed_0(text):
    command = [sys.executable, "-c", f"print(hash({text!r}))"]
    return int(subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": "0"}))


@pytest.mark.slow
@pytest.mark.parametrize("cluster", CLUSTERS)
def test_runs_that_hang_or_exit_fail_and_the_others_go_on(study, cluster):
    algos = "habits.py:hangs,more.py:holds_the_interpreter,more.py:exits_in_c,habits.py:once"
    done = study(f"-m {TIMED} algo={algos} cluster={cluster} replications=1")
    assert done.returncode == 1
    assert done.stderr.count("ignored its time limit of 0.1 s") == 2, done.stderr
    assert "failed 3 times: the worker's process" in done.stderr
    assert evaluations("") == evaluations("once") == [1]


def test_in_the_callers_process_a_run_moves_nothing_and_cannot_exit(study, tmp_path):
    @uncompiled
    def unruly(run, sequence, rng):
        os.environ["LEFT_OVER"] = str(os.getpid())
        os.chdir("presets")
        os._exit(0)

    with pytest.warns(RuntimeWarning, match="SystemExit"):
        rows = acga.sweep(algo=[unruly, "sga"], evaluations=200, replications=1, **HERE)
    assert rows["algo"].tolist() == ["sga"]
    assert Path.cwd() == tmp_path
    assert "LEFT_OVER" not in os.environ


def test_in_the_callers_process_runs_that_hang_are_given_up(study, monkeypatch):
    monkeypatch.setattr(overrun, "_GRACE_SECONDS", 0.1)

    @uncompiled
    def loops(run, sequence, rng):
        evaluate(run, sequence)
        while True:
            time.sleep(0.01)

    with pytest.warns(RuntimeWarning, match="(?s)2 more. ignored its time limit.*was given up"):
        rows = acga.sweep(algo=[loops, "sga"], time_limit=0.01, replications=5, **HERE)
    assert rows["algo"].tolist() == ["sga"] * 5
