import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from acga.kernels.jit import GENE
from acga.kernels.monitor import Interrupt, make_monitor
from acga.problems import SingleMachine
from acga.problems.single_machine.cost import make_jobs
from acga.problems.single_machine.seeding import dispatch_orders
from tests.support import plain_cost, random_instance


def test_dispatch_orders():
    orders = dispatch_orders(make_jobs(SingleMachine([1, 9, 2], [5, 8, 4])._kernels.grid_columns))
    assert orders.tolist() == [[2, 0, 1], [1, 0, 2], [0, 2, 1], [1, 2, 0], [1, 2, 0], [0, 2, 1]]


@given(st.integers(1, 15), st.integers(2, 9), st.integers(0, 999))
def test_no_swap_of_neighbours_improves_a_seed(n_jobs, size, seed):
    instance = random_instance(n_jobs, seed)
    sequences = np.tile(np.arange(n_jobs, dtype=GENE), (size, 1))
    instance.seeding()(sequences, make_monitor(n_jobs, np.int64, None, None, Interrupt()))
    for order in sequences.tolist():
        assert sorted(order) == list(range(n_jobs))
        for at in range(n_jobs - 1):
            swapped = [*order[:at], order[at + 1], order[at], *order[at + 2 :]]
            assert plain_cost(instance, swapped) >= plain_cost(instance, order)
