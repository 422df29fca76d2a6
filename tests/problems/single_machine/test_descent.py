from itertools import permutations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from acga.algorithms import Interrupt
from acga.kernels.jit import GENE, call_cached
from acga.kernels.monitor import make_monitor
from acga.kernels.rng import make_rng
from acga.problems import SingleMachine
from acga.problems.single_machine.cost import make_jobs
from acga.problems.single_machine.local_search import descend
from acga.problems.single_machine.moves import best_insertion, better_swap, make_move_cache, refresh
from tests.support import plain_cost

job = st.tuples(st.integers(0, 20), st.integers(-5, 100), st.integers(0, 5), st.integers(0, 5))
instances = st.lists(job, min_size=2, max_size=12).map(
    lambda j: SingleMachine(*zip(*j, strict=True))
)


def moved(n_jobs, source, target):
    order = list(range(n_jobs))
    order.insert(target, order.pop(source))
    return order


def swapped(n_jobs, one, other):
    return [{one: other, other: one}.get(job, job) for job in range(n_jobs)]


@given(instances)
def test_pruning_never_misses_the_best_move(instance):
    n = instance.n_jobs
    table, sequence = (
        make_move_cache(make_jobs(instance._kernels.grid_columns)),
        np.arange(n, dtype=GENE),
    )
    call_cached(refresh, table, sequence, 0, n)
    base = plain_cost(instance, sequence)
    for position in range(n):
        change, target = call_cached(best_insertion, table, position, 0, n)
        costs = [plain_cost(instance, moved(n, position, other)) for other in range(n)]
        assert base + change == costs[target] == min(costs)
        partner = call_cached(better_swap, table, sequence, position, 0, n, 0)
        costs = [plain_cost(instance, swapped(n, position, other)) for other in range(n)]
        assert costs[partner] == min(costs)


@given(instances)
def test_descents_return_true_costs_and_end_where_no_move_helps(instance):
    n = instance.n_jobs
    table, sequence = (
        make_move_cache(make_jobs(instance._kernels.grid_columns)),
        np.arange(n, dtype=GENE),
    )
    monitor = make_monitor(n, np.int64, None, None, Interrupt())
    costs = [plain_cost(instance, sequence)]
    while len(costs) < 2 or costs[-1] < costs[-2]:
        costs.append(call_cached(descend, table, sequence, sequence[:0], monitor, make_rng(0)))
        assert costs[-1] == plain_cost(instance, sequence) <= costs[-2]
    for pair in permutations(range(n), 2):
        for neighbour in moved(n, *pair), swapped(n, *pair):
            assert plain_cost(instance, sequence[neighbour]) >= costs[-1]
