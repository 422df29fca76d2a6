"""An interrupt, which is polled together with the time limit, acts within a generation."""

import math
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from time import sleep

import numpy as np
import pytest

from acga import FlowShop, SingleMachine
from acga.algorithms import Interrupt, configure, run
from acga.algorithms.configuration import ALGORITHMS
from acga.algorithms.genetic.injection import InjectionParameters, make_injection
from acga.algorithms.genetic.loop import inject
from acga.algorithms.genetic.population import make_population, randomise
from acga.datasets import load_suite
from acga.kernels.jit import call_cached
from acga.kernels.monitor import make_monitor
from acga.kernels.rng import make_rng
from tests.support import ROOT, plain_cost, random_instance

LARGE = random_instance(4000)
SIZE = 200


def already_set():
    interrupt = Interrupt()
    interrupt.set()
    return interrupt


def late_monitor():
    """It polls after every fourth pass."""
    return make_monitor(10, np.int64, None, None, already_set(), poll_steps=40)


@pytest.mark.parametrize("algo", ALGORITHMS)
def test_the_first_generation_is_cut_short_but_keeps_the_start(algo):
    start = run(LARGE, configure("ils", evaluations=2000), 0)
    configuration = configure(algo, population_size=SIZE)
    outcome = run(LARGE, configuration, 1, interrupt=already_set(), start=start.sequence)
    assert 0 < outcome.evaluations_to_best <= outcome.evaluations < 20
    assert outcome.objective == outcome.trace["best"][-1] == plain_cost(LARGE, outcome.sequence)
    assert outcome.objective <= start.objective
    assert outcome.objective <= outcome.trace["mean"][-1] < math.inf


def test_seeding_that_used_up_the_time_is_evaluated():
    instance = random_instance(20_000)  # the clock is polled after each sequence
    outcome = run(instance, configure("gadp"), 0, interrupt=already_set())
    assert outcome.evaluations == 6  # the dispatch orders


def test_neh_seeding_is_cut_short():
    shop = FlowShop(np.random.default_rng(0).integers(1, 100, (10, 3)))
    sequences = make_population(8, 10, np.int64).genes[:8]
    assert shop.seeding()(sequences, late_monitor()) == 1
    assert (sequences[1:] == np.arange(10)).all()


def test_shuffling_is_cut_short():
    population = make_population(8, 10, np.int64)
    call_cached(randomise, population, late_monitor(), make_rng(0))
    assert (population.genes[:8] != np.arange(10)).any(1).tolist() == [True] * 4 + [False] * 4


@pytest.mark.parametrize("mining", ["position", "both"])
@pytest.mark.parametrize(("n_mined", "n_sampled"), [(2, 4), (6, 0)])
def test_mining_and_sampling_are_cut_short(mining, n_mined, n_sampled):
    population = make_population(8, 10, np.int64)
    population.costs[n_mined:], population.genes[8:] = 1, 0
    injection = make_injection(InjectionParameters(mining=mining), population)
    assert inject(population, injection, late_monitor(), make_rng(0)) == 0
    assert population.genes[8:].any(1).sum() == n_sampled


STEPS = """import sys, numpy as np
from acga.toolkit import *
def instances(): yield CustomInstance("a", 12, None)
@uncompiled
def cost(data, s):
    sys.count_call("cost")
    return int(s @ np.arange(12))
@uncompiled
def selection(rows, costs, rng):
    sys.count_call("selection")
    return rows[below(rng, len(rows))]
@uncompiled
def crossover(first, second, child, rng):
    sys.count_call("crossover")
    child[:] = first[::-1]
@uncompiled
def mutation(s, rng):
    sys.count_call("mutation")
    shuffle(rng, s)
"""


@pytest.mark.parametrize(
    ("algo", "step", "last_call"),
    [
        *(("sga", step, 5) for step in ("selection", "crossover", "mutation")),
        *((algo, "cost", call) for algo in ("sga", "nhbsa") for call in (5, 125)),
    ],
)
def test_no_slow_step_follows_an_interrupt(tmp_path, monkeypatch, algo, step, last_call):
    (file := tmp_path / "steps.py").write_text(STEPS)
    monkeypatch.setattr(sys, "count_call", lambda name: None, raising=False)
    instance = load_suite("custom", path=file).cases[0].instance
    operators = dict.fromkeys(["selection", "crossover", "mutation"], str(file))
    configuration = configure(algo, population_size=100, **({} if step == "cost" else operators))
    if step != "cost":
        instance = random_instance(12)
    interrupt, calls, late_calls = Interrupt(), Counter(), []

    def count_call(name):
        (late_calls.append if interrupt.flag[0] else calls.update)([name])
        if calls[step] == last_call:
            interrupt.set()

    sys.count_call = count_call
    outcome = run(instance, configuration, 0, interrupt=interrupt)
    assert late_calls == [["cost"]] * (step == "cost")  # the result's objective
    assert outcome.evaluations == (last_call if step == "cost" else 100)
    assert outcome.evaluations_to_best <= outcome.evaluations
    assert outcome.objective == outcome.trace["best"][-1] <= outcome.trace["mean"][-1]
    assert outcome.trace["generation"][-1] == 0


@pytest.mark.parametrize("algo", ["acga", "ils", str(ROOT / "docs/examples/late_acceptance.py")])
def test_another_thread_reads_the_best_cost_while_a_search_runs(algo):
    instance = SingleMachine([0.5, 1.25, 2, 0.75], [1, 2.5, 0.25, 4])
    interrupt, budget = Interrupt(), 10**9
    assert interrupt.best_cost is None
    with ThreadPoolExecutor() as threads:
        configuration = configure(algo, evaluations=budget)
        search = threads.submit(run, instance, configuration, 0, interrupt=interrupt)
        while (seen := interrupt.best_cost) is None and not search.done():
            sleep(0.001)
        interrupt.set()
    outcome = search.result()
    assert outcome.evaluations < budget  # so the kernel had released the GIL
    assert seen >= interrupt.best_cost == outcome.objective


@pytest.mark.parametrize("cost_type", [np.int64, np.float64])
def test_the_best_cost_is_that_of_the_latest_search(cost_type):
    interrupt = Interrupt()
    run(random_instance(12), configure(evaluations=100), 0, interrupt=interrupt)
    interrupt.follow(make_monitor(12, cost_type, None, None, interrupt))
    assert interrupt.best_cost is None
    worse = run(LARGE, configure(evaluations=100), 0, interrupt=interrupt)
    assert interrupt.best_cost == worse.objective
