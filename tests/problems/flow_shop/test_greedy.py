import numpy as np
import pytest

from acga import FlowShop
from acga.algorithms import configure, run
from acga.kernels.jit import GENE, call_cached
from acga.problems.flow_shop.insertion import insert, make_tables
from scripts.benchmarks.flow_shop import plain_makespan


def random_shop(n_jobs, n_machines, scale=1):
    return FlowShop(np.random.default_rng(1).integers(0, 10**4, (n_jobs, n_machines)) * scale)


def insertions(jobs, job):
    return [[*jobs[:place], job, *jobs[place:]] for place in range(len(jobs) + 1)]


@pytest.mark.parametrize(("n_machines", "scale"), [(1, 1), (6, 1), (3, 10**9)])
def test_insertion_finds_the_best_place_whatever_the_tables_held(n_machines, scale):
    shop, rng = random_shop(18, n_machines, scale), np.random.default_rng(0)
    times, tables = shop.processing_times.tolist(), make_tables(shop.compiled_cost().data)
    sequence = np.arange(18, dtype=GENE)
    for length in rng.integers(0, 18, 200).tolist():
        pair = rng.integers(0, 18, 2)
        sequence[pair] = sequence[pair[::-1]]
        orders = insertions(sequence[:length].tolist(), sequence[length])
        found = call_cached(insert, tables, sequence, length)
        chosen = sequence[: length + 1].tolist()
        assert chosen in orders
        assert found == plain_makespan(times, chosen)
        assert found == min(plain_makespan(times, order) for order in orders)


@pytest.mark.parametrize(("algo", "evaluations"), [("gadp", 100), ("ils", 43), ("memetic", 43)])
def test_searches_start_from_neh(algo, evaluations):
    shop = random_shop(40, 10)
    by_chance = run(shop, configure("sga", evaluations=1_000), seed=0).objective
    assert run(shop, configure(algo, evaluations=evaluations), seed=0).objective < by_chance


def test_a_good_start_survives_any_budget():
    shop = random_shop(17, 8)
    good = run(shop, configure("ils"), seed=0)
    for evaluations in (1, 5, 19, 25, 200):
        short = run(shop, configure("ils", evaluations=evaluations), 1, start=good.sequence)
        assert short.objective <= good.objective


def test_the_search_ends_at_the_lower_bound():
    outcome = run(random_shop(30, 1), configure("memetic"), seed=0)
    assert outcome.evaluations < 200
