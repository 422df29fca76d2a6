"""Dispatch rules: the starting sequences of seeding and of the local search."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import Genes, also_in_python, call_cached, kernel
from acga.kernels.monitor import Monitor, is_out_of_time
from acga.problems.chromosome import encoded
from acga.problems.shop.timing import Shop, initial_state, processing_time, setup_time, total_cost

_NOISE = 0.2  # a seeded job strays up to this share of the sequence from its place under a rule


@also_in_python
def dispatch(shop: Shop, order: Any, free_at: Any, rows: Any, machines: Any) -> None:
    """Give each job in turn to the machine that can start it first.

    `machines` gets the choices, by position. `free_at` and `rows` are working space, by machine.
    """
    for machine in range(len(free_at)):
        free_at[machine], rows[machine] = initial_state(shop, machine)
    for position in range(len(order)):
        job, best = shop.jobs[order[position]], 0
        earliest = free_at[0] + setup_time(shop, best, rows[0], job)
        for machine in range(1, len(free_at)):
            ready = free_at[machine] + setup_time(shop, machine, rows[machine], job)
            if ready < earliest:
                best, earliest = machine, ready
        free_at[best] = max(earliest, job.release) + processing_time(shop, best, job)
        rows[best], machines[position] = job.row, best


def seeding(shop: Shop, sequences: Genes, monitor: Monitor) -> int:
    """Replace random chromosomes by the rules' own, and then by noisy copies of the best rule's."""
    ranks = _rule_ranks(shop)
    for index, genes in enumerate(sequences):
        if index < len(ranks):
            genes[:] = _dispatched(shop, ranks[index])
        elif call_cached(is_out_of_time, monitor):
            return index
        else:
            genes[:] = _dispatched(shop, ranks[0] + _NOISE * genes[genes < shop.n_jobs])
    return len(sequences)


def best_dispatch(shop: Shop) -> Genes:
    return _dispatched(shop, _rule_ranks(shop)[0])


def _rule_ranks(shop: Shop) -> list[NDArray[np.intp]]:
    """Each job's place under each rule, with the cheapest rule first."""
    duration, release, due, _, late, _, family = (
        shop.jobs[name][: shop.n_jobs] for name in shop.jobs.dtype.names
    )
    rules = [
        [np.maximum(due, release + duration)],
        [np.maximum(due - duration, release)],
        [-late / np.maximum(duration, 1)],
        [-duration, release],
        [due, family],
    ]  # the last key counts most
    ranks = [np.lexsort(keys).argsort() for keys in rules]
    return sorted(ranks, key=lambda rank: call_cached(_cost, shop, _dispatched(shop, rank)))


def _dispatched(shop: Shop, keys: NDArray[Any]) -> Genes:
    order, n_machines = keys.argsort(kind="stable"), len(shop.jobs) - shop.n_jobs
    (free_at, rows), machines = np.zeros((2, n_machines), np.int64), np.empty_like(order)
    call_cached(_dispatch, shop, order, free_at, rows, machines)
    return encoded(order, machines, n_machines)


@kernel
def _dispatch(shop: Shop, order: Any, free_at: Any, rows: Any, machines: Any) -> None:
    dispatch(shop, order, free_at, rows, machines)


@kernel
def _cost(shop: Shop, genes: Genes) -> int:
    return total_cost(shop, genes)
