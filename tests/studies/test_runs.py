"""A replication's data, time limit and processor time hold, whatever the user's code does."""

import sys
from pathlib import Path

import numpy as np
import pytest

from acga import AcgaError, FlowShop
from acga.algorithms import configure, run
from acga.datasets import load_suite
from tests.support import random_instance

FILES = Path(__file__).parent / "files"
SHOP = random_instance(20)
LIMIT = {"evaluations": None, "time_limit": 0.1}


@pytest.fixture
def write(tmp_path):
    def write(text, name="my.py"):
        header = "import time, numba, numpy as np\nfrom acga.toolkit import *\n"
        (tmp_path / name).write_text(f"{header}{text}\n")
        return str(tmp_path / name)

    return write


def problem(file):
    return load_suite("custom", path=str(file)).cases[0].instance


def results(instance, algo, seeds=(0, 0), **values):
    configuration = configure(algo, **values)
    outcomes = (run(instance, configuration, seed) for seed in seeds)
    return [(one.objective, one.sequence.tolist(), one.trace["best"].tolist()) for one in outcomes]


def test_scales_data():
    tours = problem(FILES / "five_tours.py")
    before, scaled, after = (
        results(tours, f"{FILES}/habits.py:{name}", evaluations=200)
        for name in ("sampling", "scales_data", "sampling")
    )
    assert before == scaled == after


WEIGHTS = """class Plant:
    def __init__(self): self.weights = [3, 1, 2]
def instances(): yield CustomInstance("a", 3, {"plant": Plant()})
@uncompiled
def cost(data, s): return data["plant"].weights[s[0]]
"""


@pytest.mark.parametrize(
    "change",
    [
        "run.data['plant'].weights[:] = 0, 0, 0",
        "run.instance.data.pop('plant')",
        "run.instance.objective = lambda s: 0",
        "tabu.append(0)",
    ],
)
def test_an_algorithm_changes_only_its_own_copies(write, change):
    text = f"""@uncompiled
def algorithm(run, s, rng, tabu=[]):
    assert run.instance.objective([0, 1, 2]) == run.data["plant"].weights[0] == 3 and not tabu
    {change}
    evaluate(run, [0, 1, 2])"""
    assert results(problem(write(WEIGHTS)), write(text, "algo.py")) == [(3, [0, 1, 2], [3])] * 2


def test_a_compiled_algorithm_changes_only_its_own_data(write):
    file = write("""def instances(): yield CustomInstance("a", 3, [3, 1, 2])
def cost(data, s): return data[s[0]]
def algorithm(run, s, rng):
    order = np.argsort(run.data)
    run.data[:] = -order
    evaluate(run, order)""")
    assert results(problem(file), file) == [(1, [1, 2, 0], [1])] * 2


def test_an_algorithm_cannot_change_a_built_in_instance(write):
    file = write("""@uncompiled
def algorithm(run, s, rng):
    assert run.instance.name == "line" and run.data.processing_times.all()
    run.instance.name, run.data.processing_times[:] = "", 0
    run.instance.processing_times.setflags(write=True)
    run.instance.processing_times[:] = 0
    evaluate(run, [0, 1])""")
    shop = FlowShop([[5, 1], [2, 1]], name="line")
    assert results(shop, file) == [(8, [0, 1], [8])] * 2
    assert shop.processing_times.all()


def test_a_seeding_changes_only_its_own_data(write):
    text = f"{WEIGHTS}@uncompiled\ndef seeding(data, s): data['plant'].weights = [0, 0, 0]"
    first, second = results(problem(write(text)), "gadp", evaluations=100)
    assert first == second
    assert first[0] == 1


def test_a_cost_may_keep_notes_in_its_data_but_must_not_drift(write):
    text = """def instances(): yield CustomInstance("a", 9, dict(calls=0))
@uncompiled
def cost(data, s):
    data["calls"] += 1
    return 100 + s[0] - 10 * (data["calls"] > 30)"""
    instance, sampling = problem(write(text)), f"{FILES}/habits.py:sampling"
    first, second = results(instance, sampling, evaluations=25)
    assert first == second
    with pytest.raises(AcgaError, match=r"two values .* 9\d in the search, and 10\d afterwards"):
        results(instance, sampling, evaluations=50)


def test_threads_may_evaluate_at_once(write):
    file = write("""from concurrent.futures import ThreadPoolExecutor
@uncompiled
def algorithm(run, s, rng):
    orders = [np.random.permutation(s) for _ in range(300)]
    with ThreadPoolExecutor(4) as pool:
        costs = list(pool.map(lambda order: evaluate(run, order), orders))
    assert costs == [run.instance.objective(order) for order in orders]""")
    assert run(random_instance(2000), configure(file), 0).evaluations == 300


def test_slow_steps():
    outcome = run(SHOP, configure(f"{FILES}/paces.py:slow_steps", **LIMIT), 0)
    assert outcome.seconds_to_best <= 0.1 <= outcome.seconds
    assert outcome.evaluations < 16  # it used to read the clock only that often


def test_evaluates_rarely():
    outcome = run(SHOP, configure(f"{FILES}/paces.py:evaluates_rarely", **LIMIT), 0)
    assert outcome.seconds_to_best <= 0.1 <= outcome.seconds
    assert outcome.objective == SHOP.objective(outcome.sequence)


@pytest.mark.parametrize(
    "wait", ["time.sleep(0.15)", f"run_program(run, [{sys.executable!r}, '-c', SLEEP])"]
)
def test_a_run_that_is_late_with_its_first_sequence_keeps_its_start(write, wait):
    file = write(f"""SLEEP = "import time; time.sleep(0.15)"
@uncompiled
def algorithm(run, s, rng):
    {wait}
    evaluate(run, np.argsort(run.data.due_dates))""")
    late = run(SHOP, configure(file, **LIMIT), 0)
    start = run(SHOP, configure(f"{FILES}/habits.py:once"), 0)
    assert (late.sequence.tolist(), late.seconds_to_best) == (start.sequence.tolist(), 0)
    assert "evaluated nothing within timeLimit=0.1" in late.warning
    assert start.warning is None


@pytest.mark.parametrize("algo", ["gadp", f"{FILES}/habits.py:sampling"])
def test_a_cost_that_ends_after_the_limit_does_not_count(write, algo):
    file = write("""def instances(): yield CustomInstance("a", 3, {})
@uncompiled
def cost(data, s):
    time.sleep(0.15 * (s[0] == 2))
    return -s[0]
@uncompiled
def seeding(data, s): pass""")
    outcome = run(problem(file), configure(algo, **LIMIT), 0, start=[0, 1, 2])
    assert outcome.objective >= -1 or outcome.evaluations_to_best == 1 == outcome.evaluations


def test_compiling_a_helper_takes_none_of_the_limit(write):
    file = write("""from numba.extending import overload
def slow_to_compile(): pass
@overload(slow_to_compile)
def _(): return time.sleep(0.6) or (lambda: None)
helper = numba.njit(lambda: slow_to_compile())
@uncompiled
def algorithm(run, s, rng):
    helper()
    evaluate(run, s), evaluate(run, s)""")
    assert run(SHOP, configure(file, time_limit=0.5), 0).evaluations == 2


BURN = "import time\nwhile time.thread_time() < 0.2: pass"


@pytest.mark.parametrize(
    "work",
    [
        "thread = threading.Thread(target=exec, args=[BURN, {}]); thread.start(); thread.join()",
        "subprocess.run([sys.executable, '-c', BURN])",
        # Like a pool's worker, this child is still alive when the run ends.
        "run.child = subprocess.Popen([sys.executable, '-uc', BURN + '\\nprint(); time.sleep(1)'],"
        " stdout=-1); run.child.stdout.readline(); run.child.stdout.close();"
        " threading.Thread(target=run.child.wait).start()",
    ],
)
def test_cpu_seconds_include_threads_and_child_processes(write, work):
    file = write(f"""import subprocess, sys, threading
BURN = {BURN!r}
@uncompiled
def algorithm(run, s, rng):
    {work}
    evaluate(run, s)""")
    assert run(SHOP, configure(file), 0).cpu_seconds > 0.15


def test_a_result_shares_nothing_with_the_next():
    configuration, start = configure(f"{FILES}/habits.py:once"), np.arange(20, dtype=np.uint16)
    run(SHOP, configuration, 0, start=start).sequence[:] = 0
    assert run(SHOP, configuration, 0, start=start).sequence.tolist() == list(range(20))
