from functools import cache
from itertools import permutations

import numpy as np

from acga import FlowShop
from acga.algorithms import Interrupt, configure, run
from acga.kernels.jit import GENE, call_cached
from acga.kernels.monitor import make_monitor
from acga.problems.flow_shop import beam as beam_module
from acga.problems.flow_shop.beam import make_beam, widen
from acga.problems.flow_shop.cost import finishes, make_shop
from scripts.benchmarks.flow_shop import plain_makespan


@cache
def all_orders(n_jobs):
    return np.array(list(permutations(range(n_jobs))), GENE)


def random_times(n_jobs, n_machines):
    return np.random.default_rng(0).integers(1, 100, (n_jobs, n_machines))


def searched(shop, evaluations=10**7, calls=1):
    """The monitor after memetic's search."""
    memetic = configure("memetic", evaluations=evaluations)
    with memetic.algorithm.searching(
        shop, memetic.parameters, memetic.budget.on(shop), 0
    ) as search:
        for _ in range(calls):
            memetic.algorithm.search(search, memetic.parameters)
    return search.monitor


def test_every_proof_agrees_with_brute_force():
    """From the worst order, and from the second best makespan, where pruning is tightest."""
    rng, unproven_rounds = np.random.default_rng(0), 0
    for _ in range(400):
        size = rng.integers(1, [8, 10]).tolist()
        top = rng.choice([2, 4, 100, 10**4, 10**7, 10**12])  # ties, and 32 and 64 bits
        times = rng.integers(0, top, size) * (rng.random(size) < rng.choice([0.6, 1]))
        orders = all_orders(size[0])
        makespans, firsts = np.unique(finishes(times[orders])[:, -1, -1], return_index=True)
        for rank in {len(firsts) - 1, min(1, len(firsts) - 1)}:
            beam = make_beam(make_shop(times))
            monitor = make_monitor(size[0], np.int64, None, None, Interrupt())
            monitor.best[:], monitor.best_cost[0] = orders[firsts[rank]], makespans[rank]
            while not monitor.is_proven:
                assert beam.state["width"] <= len(orders)
                call_cached(widen, beam, np.empty(size[0], GENE), monitor)
                assert sorted(monitor.best) == list(range(size[0]))
                assert monitor.best_cost[0] == plain_makespan(times.tolist(), monitor.best)
                unproven_rounds += monitor.best_cost[0] > makespans[0]
            assert monitor.best_cost[0] == makespans[0]
    assert unproven_rounds > 100  # so a beam that wrongly claimed a proof would be caught


def test_a_proof_ends_the_search():
    times = random_times(8, 6)
    monitor = searched(FlowShop(times), calls=2)
    assert monitor.is_proven
    assert run(FlowShop(times), configure("memetic"), 0).lower_bound == monitor.best_cost[0]
    assert monitor.state["work"] < 10**5
    assert monitor.best_cost[0] == finishes(times[all_orders(8)])[:, -1, -1].min()


def test_rounded_times_prove_nothing():
    shop = FlowShop(np.sqrt(random_times(8, 6)) * 10.0 ** np.arange(-9, 9, 3))
    assert shop.is_rounded
    assert searched(shop).is_proven  # for the rounded times
    assert run(shop, configure("memetic", evaluations=10**7), 0).lower_bound is None


def test_a_budget_that_cuts_the_proof_short_proves_nothing():
    shop = FlowShop(random_times(10, 8))
    needed = -(-searched(shop).state["work"] // 10)
    assert searched(shop, needed).is_proven
    for evaluations in (6, needed // 2, needed - 1):
        assert not searched(shop, evaluations).is_proven


def test_an_interrupt_ends_a_wide_beam_and_proves_nothing():
    shop = make_shop(random_times(200, 20))
    beam, interrupt = make_beam(shop), Interrupt()
    beam.state["width"] = len(beam.kept)
    monitor = make_monitor(200, np.int64, None, None, interrupt)
    monitor.best_cost[0] = shop.times.sum()
    interrupt.set()
    call_cached(widen, beam, np.empty(200, GENE), monitor)
    assert monitor.lower_bound is None
    assert monitor.state["work"] < 2 * monitor.state["poll_steps"]


def test_it_beats_the_local_search_alone_and_a_limit_does_not_steer_it():
    shop = FlowShop(random_times(200, 40))
    short, long = (run(shop, configure("memetic", evaluations=n), 0) for n in (10_000, 30_000))
    assert long.objective < 0.995 * run(shop, configure("ils", evaluations=30_000), 0).objective
    columns = ["evaluations", "best"]
    assert (
        short.trace[columns][:-1].tolist() == long.trace[columns][: len(short.trace) - 1].tolist()
    )


def test_the_search_goes_on_when_the_memory_is_full(monkeypatch):
    monkeypatch.setattr(beam_module, "_MAX_BYTES", 5_000)
    times = random_times(20, 20)
    _, layers, ends, kept, *_ = make_beam(make_shop(times))
    arrays = [*layers[0], *layers[1], ends, kept]
    assert 4_000 < sum(array.nbytes for array in arrays) <= 5_000
    monitor = searched(FlowShop(times), 20_000)
    assert not monitor.is_proven
    assert monitor.state["work"] > 19_990 * 20


def test_a_huge_shop_has_no_beam():
    beam = make_beam(make_shop(random_times(20_000, 20)))
    assert len(beam.kept) == 0
