"""Dynamic programming over subsets of the jobs, after Held and Karp (1962).

Without idle time, a set of jobs ends at the same moment in any order. So its best order is some
last job, after the best order of the others.
"""

from collections.abc import Callable

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from acga.kernels.jit import GENE, Costs, Genes, entry_point, inlined, kernel
from acga.problems.single_machine.cost import Jobs, job_cost

MAX_EXACT_JOBS = 20  # time and memory double with each job


def compiled_method(jobs: Jobs) -> Callable[[], Genes]:
    """Compile the method, and return a function that runs it on these jobs."""
    ends, costs = np.zeros((2, 2 ** len(jobs.due)), np.int64)
    sequence = np.empty(len(jobs.due), GENE)
    compiled = entry_point(solve_subsets, jobs, ends, costs, sequence)

    def solve() -> Genes:
        compiled(jobs, ends, costs, sequence)
        return sequence

    return solve


@kernel
def solve_subsets(jobs: Jobs, ends: Costs, costs: Costs, sequence: Genes) -> None:
    """`ends` and `costs` are by subset, in which bit j stands for job j."""
    for subset in range(1, len(costs)):
        ends[subset] = ends[subset & (subset - 1)] + jobs.duration[trailing_zeros(subset)]
        costs[subset] = best_ending(jobs, costs, subset, ends[subset])[0]

    subset = len(costs) - 1
    for position in range(len(sequence) - 1, -1, -1):
        job = best_ending(jobs, costs, subset, ends[subset])[1]
        sequence[position] = job
        subset ^= 1 << job


@inlined
def best_ending(jobs: Jobs, costs: Costs, subset: int, end: int) -> tuple[int, int]:
    """The subset's least cost and its last job. Ties go to the later row, to keep the order."""
    best, last, untried = 2**62, 0, subset
    while untried:
        job = trailing_zeros(untried)
        cost = costs[subset ^ (1 << job)] + job_cost(jobs, job, end)
        if cost <= best:
            best, last = cost, job
        untried &= untried - 1
    return best, last
