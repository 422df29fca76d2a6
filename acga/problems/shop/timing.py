"""When the jobs of a sequence run, and what that costs.

Kernels call these functions on the integer grid. Python calls the same ones on exact numbers, for
the objective, the table and the chart.

A chromosome holds the jobs, and a separator between the jobs of one machine and those of the next.
Separators are the genes from `n_jobs` up.
"""

from collections.abc import Iterator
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


Run = tuple[int, Any]  # a job's number, and its finish


class Shop(NamedTuple):
    """Its containers are arrays in kernels, and lists in Python."""

    jobs: Any  # a `Job` for each job, then one of zeros for each machine
    setups: Any  # row 0 is for a machine's first job, and column 0 holds zeros
    n_jobs: int
    may_wait: bool
    is_makespan: bool
    # Working space for `least_cost`:
    finishes: Any  # by position
    anchors: Any  # by position: how many jobs so far keep their times, whatever follows
    kinks: Any  # a heap of waits, and their weights
    weights: Any


def has_changeovers(shop: Shop) -> bool:
    """Whether any set-up time depends on the job before."""
    return bool((shop.setups != shop.setups[0]).any())


@also_in_python
def job_cost(job: Any, finish: Any) -> Any:
    lateness = finish - job.due
    return max(job.late * lateness, -job.early * lateness)


@also_in_python
def least_cost(shop: Shop, sequence: Genes, time: Any, row: Any) -> Any:
    """What one machine's jobs cost under their best timing, if it is free from `time`.

    `row` is that of the job before them. `shop.finishes` gets the time at which each job would end
    if it were the last.

    With idle time, a job ends after the work up to it, plus a wait that never shrinks along the
    sequence. The least cost of the jobs so far is convex in the latest wait. A heap holds the kinks
    of its falling part, and the highest kink is the best wait. That takes O(n log n).
    """
    kinks, weights = shop.kinks, shop.weights
    cost = work = size = anchor = 0
    for position in range(len(sequence)):
        job = shop.jobs[sequence[position]]
        setup, row = shop.setups[row][job.column], job.row
        finish = time = max(time + setup, job.release) + job.duration
        work += setup + job.duration
        if not shop.may_wait or (size == 0 and job.due <= time):
            cost, anchor = cost + job_cost(job, time), position + 1
        else:
            least_wait, wait = time - work, max(job.due, time) - work
            _push(kinks, weights, size, wait, job.early + job.late)
            cost, size = cost + job.late * max(time - job.due, 0), size + 1
            rise = job.late  # of the slope, which cancels that much weight of the highest kinks
            while size and rise >= weights[0] and kinks[0] > least_wait:
                cost += weights[0] * (kinks[0] - wait)
                rise, size = rise - weights[0], size - 1
                _sift_down(kinks, weights, size, kinks[size], weights[size])
            if size and kinks[0] > least_wait:
                cost += rise * (kinks[0] - wait)
                weights[0] -= rise
                finish = work + kinks[0]
            else:
                size, anchor = 0, position + 1
        shop.finishes[position], shop.anchors[position] = finish, anchor
    return time if shop.is_makespan else cost


@also_in_python
def time_machine(shop: Shop, sequence: Genes) -> Any:
    """Fill `shop.finishes` with the earliest of the best timings, and return its cost."""
    cost, finishes = least_cost(shop, sequence, 0, 0), shop.finishes
    for position in range(len(sequence) - 1 if shop.may_wait else 0, 0, -1):
        job = shop.jobs[sequence[position]]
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
        cost = least_cost(shop, genes[first:end], 0, 0)
        total, first = max(total, cost) if shop.is_makespan else total + cost, end + 1
    return total


def runs_by_machine(shop: Shop, genes: Genes) -> Iterator[list[Run]]:
    """For a shop of lists."""
    order: Any = genes.tolist()
    end = -1
    while end < len(order):
        first, end = end + 1, machine_end(shop, order, end + 1)
        time_machine(shop, order[first:end])
        yield list(zip(order[first:end], shop.finishes, strict=False))


@inlined
def compiled_total_cost(shop: Shop, genes: Genes) -> int:
    return total_cost(shop, genes)
