"""Budgets that grow with the instance, and the CPU clock."""

import json
import os
import sys
import threading
import time

import numpy as np
import psutil
import pytest

import acga
from acga.algorithms import configure, run
from acga.algorithms.programs import run_program
from acga.algorithms.stopwatch import cpu_time_with_helpers
from acga.child import Child
from acga.cli import main
from acga.cli.sweep.composition import jobs_from
from acga.errors import AcgaError
from acga.store import Store
from acga.toolkit import CustomInstance, evaluate, running, uncompiled
from tests.support import random_instance

QUIET = {"cluster": "inline", "tracking_enabled": False, "replications": 1}


def shop(n_jobs, n_machines):
    return acga.FlowShop(np.ones((n_jobs, n_machines), int), name=f"{n_jobs}x{n_machines}")


@pytest.mark.parametrize("text", ["0.03*n*m", "m*n*3e-2", " n * .030 * m"])
def test_every_spelling_of_a_product_is_one_configuration(text):
    configuration = configure(time_limit=text)
    assert configuration.id == configure(time_limit="0.03*n*m").id
    assert configuration.budget.on(shop(20, 5)).time_limit == 3.0


def test_examined_solutions_are_rounded_up_without_float_noise():
    limits = configure(evaluations="1.1*n").budget
    assert [limits.on(shop(n, 1)).evaluations for n in (100, 101)] == [110, 112]


@pytest.mark.parametrize(
    "text", ["n**2", "n+m", "n/2", "0*n", "-1*n", "2*3", "nan*n", "1e999*n", "", "exit()", "2*N"]
)
def test_anything_but_a_product_is_refused(text):
    with pytest.raises(AcgaError, match=r"times any of n \(jobs\) and m"):
        configure(time_limit=text)


@pytest.mark.parametrize(
    ("limit", "cause"),
    [
        ({"evaluations": "2*n"}, "is 40 on 20x5, which does not cover the first generation"),
        ({"time_limit": "1e-9*n"}, "does not suit 20x5: timeLimit=2e-08 must be"),
    ],
)
def test_a_product_is_checked_on_each_instance(limit, cause):
    with pytest.raises(AcgaError, match=cause):
        configure(**limit).check(shop(20, 5))


@uncompiled
def first_job(data, sequence, clock=7):
    return clock + int(sequence[0])


def test_a_problem_without_machines_has_no_m(tmp_path):
    own = {"instances": [CustomInstance("own", 3, None)], "cost": first_job}
    with pytest.raises(AcgaError, match="needs a number of machines, and own has none"):
        acga.sweep(**own, evaluations="100*m", output=tmp_path, **QUIET)


@pytest.mark.parametrize(("given", "cost"), [({}, 7), ({"clock": 2}, 2)])
def test_a_users_parameter_called_clock_stays_theirs(given, cost, tmp_path):
    own = {"instances": [CustomInstance("own", 3, None)], "cost": first_job}
    acga.sweep(**own, **given, algo="sga", evaluations="40*n", output=tmp_path, **QUIET)
    assert Store(tmp_path).replications()["objective"].to_pylist() == [cost]


def test_only_the_cpu_clock_enters_the_id():
    plain, wall, cpu = (
        jobs_from(["timeLimit=1", *words])[1][0] for words in ([], ["clock=wall"], ["clock=cpu"])
    )
    assert plain.configuration.id == wall.configuration.id != cpu.configuration.id
    assert plain.requested == wall.requested != cpu.requested
    with pytest.raises(AcgaError, match="clock must be wall or cpu"):
        jobs_from(["clock=gpu"])


def test_a_sweep_stores_each_rows_own_limits_and_python_reuses_them(tmp_path):
    words = ["algo=sga", "evaluations=10*n,n*20*m", "timeLimit=0.5*n*m", "clock=cpu"]
    others = ["replications=1", "cluster=inline", "tracking.enabled=false", f"output={tmp_path}"]
    assert not main(["sweep", "-m", *words, *others])
    limits = {"evaluations": ["10*n", "20*n*m"], "time_limit": "0.5*m*n", "clock": "cpu"}
    stored = Store(tmp_path).replications()
    acga.sweep(algo="sga", **limits, output=tmp_path, **QUIET)
    assert Store(tmp_path).replications().equals(stored)
    rows = stored.to_pylist()
    assert len({row["config_id"] for row in rows}) == 2 < len({row["n_jobs"] for row in rows})
    for row in rows:
        factor = {"10*n": 10, "20*n*m": 20}[json.loads(row["parameters"])["evaluations"]]
        assert row["max_evaluations"] == factor * row["n_jobs"]
        assert row["evaluations"] == row["max_evaluations"] // 100 * 100
        assert row["time_limit"] == row["n_jobs"] / 2


def on_cpu_clock(algo, seconds):
    configuration = configure(algo, evaluations=None, time_limit=seconds, clock="cpu")
    return run(random_instance(400), configuration, seed=0)


@pytest.mark.parametrize("algo", ["sga", "ils"])
def test_a_built_in_search_gets_all_its_cpu_time(algo):
    outcome = on_cpu_clock(algo, 0.02)
    assert outcome.cpu_seconds >= 0.02
    assert outcome.trace["seconds"][-1] == pytest.approx(outcome.cpu_seconds, abs=0.01)


@uncompiled
def sleeping(run, sequence, rng):
    for _ in range(3):
        evaluate(run, sequence)
        time.sleep(0.1)


def test_waiting_costs_no_cpu_time():
    outcome = on_cpu_clock(sleeping, 0.1)
    assert outcome.evaluations == 3
    assert outcome.cpu_seconds < 0.1 < 0.3 <= outcome.seconds


def spin():
    while time.thread_time() < 0.1:
        pass


@uncompiled
def delegating(run, sequence, rng, to="thread"):
    for _ in range(10):
        evaluate(run, sequence)
        if not running(run):
            return
        if to == "thread":
            thread = threading.Thread(target=spin)
            thread.start()
            thread.join()
        else:
            code = "import time\nwhile time.process_time() < 0.1: pass"
            run_program(run, [sys.executable, "-S", "-c", code])


@pytest.mark.parametrize("to", ["thread", "program"])
def test_the_cpu_time_of_threads_and_programs_counts(to):
    limits = {"evaluations": None, "time_limit": 0.15, "clock": "cpu"}
    outcome = run(random_instance(5), configure(delegating, {"to": to}, **limits), seed=0)
    assert 2 <= outcome.evaluations < 10
    assert outcome.cpu_seconds >= 0.15


@uncompiled
def slowing_down(run, sequence, rng):
    for _ in range(1000):
        evaluate(run, sequence)
    for _ in range(5):  # too few to reach the next number of examined solutions that has a point
        time.sleep(0.03)
        evaluate(run, sequence)


def test_a_trace_follows_time_where_solutions_are_examined_unevenly():
    configuration = configure(slowing_down, evaluations=None, time_limit=1.4)
    trace = run(random_instance(5), configuration, seed=0).trace
    assert trace["evaluations"][-5:].tolist() == [1001, 1002, 1003, 1004, 1005]


def test_acgas_own_processes_are_not_charged_to_a_run(tmp_path):
    """An inline run shares its process with the driver, whose children track and mirror."""
    (tmp_path / "spin.py").write_text("def main(parent):\n    while True: pass")
    child = Child("spin", os.environ | {"PYTHONPATH": str(tmp_path)})
    try:
        process = psutil.Process(child.process.pid)
        before = cpu_time_with_helpers() - time.process_time()
        while process.cpu_times().user < 0.3:
            time.sleep(0.05)
        assert cpu_time_with_helpers() - time.process_time() - before < 0.1
    finally:
        child.kill()
