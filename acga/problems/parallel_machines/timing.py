"""When the jobs of a sequence run, and what that costs.

Kernels call these functions on the integer grid. Python calls the same ones on exact numbers, for
the objective, the table and the chart.

A chromosome holds the jobs, and a separator between the jobs of one machine and those of the next.
Separators are the genes from `n_jobs` up.
"""

from typing import Any, NamedTuple

from acga.kernels.jit import Genes, also_in_python, inlined


class Job(NamedTuple):
    duration: Any
    release: Any
    due: Any
    early: Any  # the cost of a unit of time before the due date
    late: Any
    row: int  # in `Shop.setups`, for the job that follows this one
    column: int  # in `Shop.setups`, for this job


class Shop(NamedTuple):
    """Its containers are arrays in kernels, and lists in Python."""

    jobs: Any  # a `Job` for each job, then one of zeros for each machine
    setups: Any  # row 0 is for a machine's first job, and column 0 holds zeros
    n_jobs: int
    may_wait: bool
    is_makespan: bool
    finishes: Any  # working space, by position
    kinks: Any  # working space for `_best_timing`: a heap of times, and their weights
    weights: Any


@also_in_python
def job_cost(job: Any, finish: Any) -> Any:
    lateness = finish - job.due
    return max(job.late * lateness, -job.early * lateness)


@also_in_python
def time_machine(shop: Shop, sequence: Genes) -> Any:
    """Fill `shop.finishes` for one machine's jobs, and return their cost."""
    if shop.may_wait:
        return _best_timing(shop, sequence)
    return earliest_timing(shop, sequence, 0, 0)


@also_in_python
def earliest_timing(shop: Shop, sequence: Genes, time: Any, row: Any) -> Any:
    """Each job starts as soon as it may, on a machine that is free from `time`."""
    cost = 0
    for position in range(len(sequence)):
        job = shop.jobs[sequence[position]]
        time = max(time + shop.setups[row][job.column], job.release) + job.duration
        shop.finishes[position], row = time, job.row
        cost += job_cost(job, time)
    return time if shop.is_makespan else cost


@also_in_python
def _best_timing(shop: Shop, sequence: Genes) -> Any:
    """The earliest of the cheapest timings, in O(n log n).

    A job ends after the work up to it, plus a wait that never shrinks along the sequence. The least
    cost of the jobs so far is convex in the latest wait, and a heap holds the kinks of its falling
    part. The highest kink is the best wait.
    """
    kinks, weights, finishes = shop.kinks, shop.weights, shop.finishes
    work = least_wait = size = row = 0
    for position in range(len(sequence)):
        job = shop.jobs[sequence[position]]
        work += shop.setups[row][job.column] + job.duration
        least_wait, row = max(least_wait, job.release + job.duration - work), job.row
        if job.due - work > least_wait:
            _push(kinks, weights, size, job.due - work, job.early + job.late)
            size += 1
        rise = job.late  # of the slope, which cancels that much weight of the highest kinks
        while size and rise >= weights[0]:
            rise, size = rise - weights[0], size - 1
            _sift_down(kinks, weights, size, kinks[size], weights[size])
        weights[0] -= rise
        finishes[position] = work + (max(kinks[0], least_wait) if size else least_wait)

    cost = 0
    for position in range(len(sequence) - 1, -1, -1):
        job = shop.jobs[sequence[position]]
        cost += job_cost(job, finishes[position])
        if position:
            setup = shop.setups[shop.jobs[sequence[position - 1]].row][job.column]
            latest = finishes[position] - job.duration - setup
            finishes[position - 1] = min(finishes[position - 1], latest)
    return cost


@also_in_python
def _push(kinks: Any, weights: Any, index: int, kink: Any, weight: Any) -> None:
    while index and kinks[(index - 1) >> 1] < kink:
        parent = (index - 1) >> 1
        kinks[index], weights[index] = kinks[parent], weights[parent]
        index = parent
    kinks[index], weights[index] = kink, weight


@also_in_python
def _sift_down(kinks: Any, weights: Any, size: int, kink: Any, weight: Any) -> None:
    """Replace the top of the heap."""
    index = 0
    while 2 * index + 1 < size:
        left, right = 2 * index + 1, min(2 * index + 2, size - 1)
        child = left + (kinks[right] > kinks[left])
        if kinks[child] <= kink:
            break
        kinks[index], weights[index] = kinks[child], weights[child]
        index = child
    kinks[index], weights[index] = kink, weight


@also_in_python
def machine_end(shop: Shop, genes: Genes, position: int) -> int:
    """The position of the next separator, or else the length."""
    while position < len(genes) and genes[position] < shop.n_jobs:
        position += 1
    return position


@also_in_python
def total_cost(shop: Shop, genes: Genes) -> Any:
    total = first = 0
    while first < len(genes):
        end = machine_end(shop, genes, first)
        cost = time_machine(shop, genes[first:end])
        total, first = max(total, cost) if shop.is_makespan else total + cost, end + 1
    return total


@inlined
def compiled_total_cost(shop: Shop, genes: Genes) -> int:
    return total_cost(shop, genes)
