"""Every algorithm, on every problem. A new algorithm is picked up from the registry."""

import os
import subprocess
import sys
from collections import defaultdict
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from acga import FlowShop, SingleMachine
from acga.algorithms import configure, run
from acga.algorithms.configuration import ALGORITHMS
from acga.datasets import load_suite
from acga.paths import cache_dir
from scripts.benchmarks.flow_shop import plain_makespan
from scripts.benchmarks.plain_shop import PlainShop
from tests.support import ROOT, plain_cost, random_instance, random_shop

EXAMPLES = ROOT / "docs/examples"
BUDGET = 3000


def single_machine(instance):
    durations = [[time] for time in instance.processing_times.tolist()]
    return instance, durations, lambda sequence: plain_cost(instance, sequence)


def flow_shop(n_jobs, n_machines):
    times = np.random.default_rng(1).integers(0, 10**4, (n_jobs, n_machines)).tolist()
    return FlowShop(times), times, lambda sequence: plain_makespan(times, sequence)


def dated_flow_shop():
    times = np.random.default_rng(1).integers(0, 50, (12, 3)).tolist()
    releases, dues = range(240, 0, -20), range(0, 360, 30)

    def tardiness(sequence):
        ends, total = [0, 0, 0], 0
        for job in sequence:
            end = releases[job]
            for machine, time in enumerate(times[job]):
                end = ends[machine] = max(end, ends[machine]) + time
            total += max(end - dues[job], 0)
        return total

    shop = FlowShop(times, release_dates=releases, due_dates=dues, objective="tardiness")
    return shop, times, tardiness


def travelling_salesman():
    def length(tour):
        cities = [complex(*divmod(city, 4)) for city in [*tour, tour[0]]]
        return pytest.approx(sum(abs(one - other) for one, other in pairwise(cities)))

    [case] = load_suite("custom", path=EXAMPLES / "tsp.py", only="grid16").cases
    return case.instance, [[1]] * 16, length


# Each gives an instance, its durations by job and machine, and its cost in plain Python.
PROBLEMS = {
    "one job": lambda: single_machine(random_instance(1)),
    "two jobs": lambda: single_machine(random_instance(2)),
    "300 jobs": lambda: single_machine(random_instance(300)),
    "equal costs": lambda: single_machine(SingleMachine([3] * 12, [7] * 12)),
    "no cost": lambda: single_machine(SingleMachine([0] * 5, [0] * 5)),
    "beyond 32 bits": lambda: single_machine(random_instance(20, scale=10**9)),
    "fractions": lambda: single_machine(SingleMachine([0.5, 1.25, 2, 0.75], [1, 2.5, 0.25, 4])),
    "flow shop of one job": lambda: flow_shop(1, 3),
    "flow shop of two jobs": lambda: flow_shop(2, 2),
    "flow shop": lambda: flow_shop(17, 8),
    "flow shop with dates": dated_flow_shop,
    "user's problem": cache(travelling_salesman),
}
SHOPS = {  # jobs, machines and idle time
    "one job": (1, 1, True),
    "one machine": (30, 1, True),
    "several machines": (30, 4, False),
    "more machines than jobs": (3, 5, True),
}


@pytest.fixture(params=[*ALGORITHMS, "late_acceptance.py"])
def configuration(request):
    algo = request.param if request.param in ALGORITHMS else str(EXAMPLES / request.param)
    return configure(algo, evaluations=BUDGET, starting_gen=2, interval=3)


def assert_valid(schedule, durations):
    wanted = {(job, at): time for job, row in enumerate(durations) for at, time in enumerate(row)}
    assert len(schedule) == len(wanted)
    assert {(job, at): finish - start for job, at, start, finish in schedule} == wanted
    spans = defaultdict(list)
    for job, machine, start, finish in schedule:
        spans["job", job].append((start, finish))
        spans["machine", machine].append((start, finish))
    for own in spans.values():
        assert all(end <= start for (_, end), (start, _) in pairwise([(0, 0), *own]))


def checked_run(instance, configuration):
    """An outcome that has kept its budget, agrees with its trace, and can be repeated."""
    outcome, again = (run(instance, configuration, seed=1) for _ in range(2))
    trace = outcome.trace
    assert outcome.objective == trace["best"][-1]
    assert (np.diff(trace["best"]) <= 0).all()
    assert (trace["mean"] >= trace["best"]).all()
    assert 0 < outcome.evaluations_to_best <= outcome.evaluations <= BUDGET
    assert 0 < outcome.seconds_to_best <= outcome.seconds
    assert outcome.cpu_seconds > 0
    assert again.genes.tolist() == outcome.genes.tolist()
    assert again.trace["mean"].tolist() == trace["mean"].tolist()
    return outcome


@pytest.mark.parametrize("problem", PROBLEMS)
def test_conformance(configuration, problem):
    instance, durations, plain = PROBLEMS[problem]()
    outcome = checked_run(instance, configuration)
    sequence = outcome.sequence.tolist()
    assert_valid(instance.schedule(sequence), durations)
    assert outcome.objective == plain(sequence)


@pytest.mark.parametrize("shop", SHOPS)
def test_conformance_in_shops(configuration, shop):
    instance = random_shop(*SHOPS[shop])
    outcome, plain = checked_run(instance, configuration), PlainShop.of(instance)
    machines = [0] * instance.n_jobs if instance.n_machines == 1 else outcome.machines
    finishes = outcome.starts + plain.durations
    operations = [
        (job, machines[job], outcome.starts[job], finishes[job]) for job in outcome.sequence
    ]
    plain.check(operations, outcome.objective)
    assert instance.schedule(outcome.sequence, outcome.machines) == operations


def test_a_problem_with_only_the_required_members_stays_within_its_arrays():
    # numba reads these once. Checked kernels need a cache of their own, and no optimising.
    checked = {
        "NUMBA_BOUNDSCHECK": "1",
        "NUMBA_OPT": "0",
        "ACGA_CACHE_DIR": str(cache_dir() / "boundscheck"),
    }
    command = [sys.executable, "-m", "tests.algorithms.minimal_problem"]
    done = subprocess.run(
        command, cwd=ROOT, env=os.environ | checked, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout.split() == [*ALGORITHMS, "solve"]


def test_the_result_is_never_worse_than_the_start(configuration):
    instance = random_instance(60)
    good = run(instance, configure("memetic"), seed=0)
    assert run(instance, configuration, seed=1, start=good.sequence).objective <= good.objective


@pytest.mark.parametrize("problem", ["fractions", "flow shop", "user's problem"])
def test_stop_at_ends_a_run_at_that_cost_and_does_not_steer_it(configuration, problem):
    instance, _, _ = PROBLEMS[problem]()
    whole = run(instance, configuration, seed=1)
    budget = replace(configuration.budget, stop_at="reference")
    stopping = replace(configuration, budget=budget)
    stopped = run(instance, stopping, seed=1, reference=whole.objective)
    assert stopped.objective == pytest.approx(whole.objective, rel=1e-12)
    assert stopped.evaluations == stopped.evaluations_to_best <= whole.evaluations_to_best
    assert (
        run(instance, stopping, 1, reference=whole.objective - 0.01).evaluations
        == whole.evaluations
    )
