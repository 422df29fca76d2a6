from itertools import permutations

import numpy as np
import pytest

from acga.algorithms import Interrupt, configure, run
from acga.algorithms.configuration import ALGORITHMS
from acga.datasets import load_suite
from acga.errors import AcgaError
from tests.support import plain_cost, random_instance

GENETIC = ["sga", "gadp", "acga", "acgadp", "sga_openga"]


def short(algo, **changes):
    return configure(algo, **{"evaluations": 3000, "starting_gen": 2, "interval": 3} | changes)


def curve(outcome):
    return outcome.trace[["generation", "evaluations", "best", "mean"]].tolist()


@pytest.mark.parametrize("algo", ALGORITHMS)
def test_the_seed_decides_the_result(algo):
    instance = random_instance(60)
    first, again, other = (run(instance, short(algo), seed) for seed in (5, 5, 5 + 2**32))
    assert (first.sequence.tolist(), curve(first)) == (again.sequence.tolist(), curve(again))
    assert curve(first) != curve(other)


@pytest.mark.parametrize("algo", ALGORITHMS)
def test_a_tiny_instance_is_solved(algo):
    instance = random_instance(6)
    optimum = min(plain_cost(instance, order) for order in permutations(range(6)))
    assert run(instance, short(algo), seed=0).objective == optimum


@pytest.mark.parametrize("algo", GENETIC)
@pytest.mark.parametrize(
    ("size", "budget", "used"), [(100, 100_000, 100_000), (100, 100, 100), (7, 1000, 994)]
)
def test_the_budget_is_spent_in_whole_generations(algo, size, budget, used):
    outcome = run(random_instance(10), short(algo, population_size=size, evaluations=budget), 0)
    assert outcome.evaluations == used
    assert outcome.trace["generation"][-1] == used // size - 1
    assert (outcome.trace["evaluations"] == (outcome.trace["generation"] + 1) * size).all()


@pytest.mark.parametrize(("plain", "injected"), [("sga", "acga"), ("gadp", "acgadp")])
def test_injection_changes_nothing_before_its_first_generation(plain, injected):
    instance = random_instance(50)
    without, with_it = (
        curve(run(instance, short(algo, starting_gen=7, interval=4), 3))
        for algo in (plain, injected)
    )
    assert without[:8] == with_it[:8]
    assert without[8] != with_it[8]


def test_the_assignment_order_matters():
    curves = [
        curve(run(random_instance(50), short("acga", assign_seq=order), 0))
        for order in ("random", "sequential")
    ]
    assert curves[0] != curves[1]


@pytest.mark.parametrize("fraction", [0, 1])
def test_extreme_elitism(fraction):
    instance = random_instance(30)
    outcome = run(instance, short("sga", elite_fraction=fraction), 0)
    assert outcome.objective == plain_cost(instance, outcome.sequence)
    assert (outcome.objective == outcome.trace["best"][0]) == (fraction == 1)


def test_the_trace_stays_small():
    outcome = run(random_instance(3), short("sga", population_size=2, evaluations=10**6), 0)
    assert len(outcome.trace) < 200
    assert (np.diff(outcome.trace["evaluations"]) > 0).all()


@pytest.mark.parametrize("algo", ALGORITHMS)
def test_a_time_limit_or_an_interrupt_ends_an_endless_search(algo):
    instance = random_instance(400)  # too many to prove in that time
    assert run(instance, short(algo, evaluations=None, time_limit=0.02), 0).seconds >= 0.02
    interrupt = Interrupt()
    interrupt.set()
    outcome = run(instance, short(algo, evaluations=10**15), 0, interrupt=interrupt)
    assert outcome.objective == plain_cost(instance, outcome.sequence)


def test_a_population_that_would_not_fit_in_memory_is_refused():
    with pytest.raises(AcgaError, match="populationSize=50000 is too large"):
        run(random_instance(3000), configure(population_size=50_000), 0)


@pytest.mark.parametrize(
    ("algo", "low", "high"),
    [
        ("sga", 0, 0.25),
        ("gadp", 0, 0.25),
        ("acga", 0, 0.2),
        ("acgadp", 0, 0.15),
        ("sga_openga", 6, 11),
    ],
)
def test_gaps_on_the_papers_instances(data_dir, algo, low, high):
    gaps = [
        100 * (run(case.instance, configure(algo), seed).objective / case.reference - 1)
        for case in load_suite("sks54").cases
        for seed in range(6)
    ]
    assert min(gaps) >= 0
    assert low < np.mean(gaps) < high


@pytest.mark.parametrize("algo", ["acga", "acgadp", "memetic"])
def test_evaporation_takes_effect_and_its_default_changes_no_id(algo):
    instance, budget = random_instance(60), {"evaluations": 200_000}
    plain, evaporating = short(algo, **budget), short(algo, evaporation=0.5, **budget)
    assert plain.id == short(algo, evaporation=0, **budget).id != evaporating.id
    outcome = run(instance, evaporating, 0)
    assert outcome.objective == plain_cost(instance, outcome.sequence)
    assert curve(outcome) != curve(run(instance, plain, 0))
