"""Dominance seeding: starting sequences that no swap of two neighbours improves."""

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import Genes, call_cached, inlined, kernel
from acga.kernels.monitor import Monitor, must_stop_after
from acga.problems.single_machine.cost import Jobs, job_cost


def dominance_seeding(jobs: Jobs, sequences: Genes, monitor: Monitor) -> int:
    """Replace the first of these random sequences by dispatch orders, then improve them all."""
    orders = dispatch_orders(jobs)[: len(sequences)]
    sequences[: len(orders)] = orders
    return max(call_cached(_improve_all, jobs, sequences, monitor), len(orders))


def dispatch_orders(jobs: Jobs) -> NDArray[np.intp]:
    """By due date, processing time and slack, each both ways."""
    keys = jobs.due, jobs.duration, jobs.due - jobs.duration
    return np.argsort([way * key for key in keys for way in (1, -1)], kind="stable")


@kernel
def _improve_all(jobs: Jobs, sequences: Genes, monitor: Monitor) -> int:
    index = passes = 0
    while index < len(sequences):
        is_done = not swap_neighbours(jobs, sequences[index])
        if must_stop_after(monitor, passes):
            return index + 1
        index, passes = index + is_done, passes + 1
    return index


@inlined
def swap_neighbours(jobs: Jobs, sequence: Genes) -> bool:
    """One pass that swaps neighbours wherever that lowers the cost. True if it swapped any."""
    swapped = False
    start = 0
    first = sequence[0]
    for position in range(1, len(sequence)):
        second = sequence[position]
        end = start + jobs.duration[first] + jobs.duration[second]
        if _pair_cost(jobs, second, first, end) < _pair_cost(jobs, first, second, end):
            first, second = second, first
            swapped = True
        sequence[position - 1], sequence[position] = first, second
        start += jobs.duration[first]
        first = second
    return swapped


@inlined
def _pair_cost(jobs: Jobs, first: int, second: int, end: int) -> int:
    return job_cost(jobs, first, end - jobs.duration[second]) + job_cost(jobs, second, end)
