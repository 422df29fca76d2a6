"""When the jobs of a sequence run, and what that costs.

Kernels call these functions on the integer grid. Python calls the same ones on exact numbers, for
the objective, the table and the chart.

What a machine contributes to the timing comes from `initial_state`, `setup_time` and
`processing_time`. These give the same for every machine, as the machines are identical.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from acga.kernels.jit import Genes, also_in_python, inlined
from acga.problems.chromosome import decoded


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
    breakpoints: Any  # a heap of the waits at which the cost changes its slope
    weights: Any  # how much it changes at each


def has_changeovers(shop: Shop) -> bool:
    """Whether any set-up time depends on the job before."""
    return bool((shop.setups != shop.setups[0]).any())


@also_in_python
def initial_state(shop: Shop, machine: int) -> tuple[Any, int]:
    """When the machine becomes free for its first job, and that job's row of set-up times."""
    return 0, 0


@also_in_python
def setup_time(shop: Shop, machine: int, row: int, job: Any) -> Any:
    """`row` is that of the job before."""
    return shop.setups[row][job.column]


@also_in_python
def processing_time(shop: Shop, machine: int, job: Any) -> Any:
    return job.duration


@also_in_python
def job_cost(job: Any, finish: Any) -> Any:
    lateness = finish - job.due
    return max(job.late * lateness, -job.early * lateness)


@also_in_python
def least_cost(shop: Shop, sequence: Genes, time: Any, row: Any, machine: int) -> Any:
    """What one machine's jobs cost under their best timing, if it is free from `time`.

    `row` is that of the job before them. `shop.finishes` gets the time at which each job would end
    if it were the last.

    With idle time, a job ends after the work up to it, plus a wait that never shrinks along the
    sequence. The least cost of the jobs so far is convex in the latest wait. A heap holds the
    breakpoints of its falling part, and the highest is the best wait. That takes O(n log n).
    """
    heap, weights = shop.breakpoints, shop.weights
    cost = work = size = anchor = 0
    for position in range(len(sequence)):
        job = shop.jobs[sequence[position]]
        setup, row = setup_time(shop, machine, row, job), job.row
        duration = processing_time(shop, machine, job)
        finish = time = max(time + setup, job.release) + duration
        work += setup + duration
        if not shop.may_wait or (size == 0 and job.due <= time):
            cost, anchor = cost + job_cost(job, time), position + 1
        else:
            least_wait, wait = time - work, max(job.due, time) - work
            _push(heap, weights, size, wait, job.early + job.late)
            cost, size = cost + job.late * max(time - job.due, 0), size + 1
            rise = job.late  # of the slope; it cancels that much weight of the top breakpoints
            while size and rise >= weights[0] and heap[0] > least_wait:
                cost += weights[0] * (heap[0] - wait)
                rise, size = rise - weights[0], size - 1
                _sift_down(heap, weights, size, heap[size], weights[size])
            if size and heap[0] > least_wait:
                cost += rise * (heap[0] - wait)
                weights[0] -= rise
                finish = work + heap[0]
            else:
                size, anchor = 0, position + 1
        shop.finishes[position], shop.anchors[position] = finish, anchor
    return time if shop.is_makespan else cost


@also_in_python
def time_machine(shop: Shop, sequence: Genes, machine: int) -> Any:
    """Fill `shop.finishes` with the earliest of the best timings, and return its cost."""
    free_from, row = initial_state(shop, machine)
    cost, finishes = least_cost(shop, sequence, free_from, row, machine), shop.finishes
    for position in range(len(sequence) - 1 if shop.may_wait else 0, 0, -1):
        job = shop.jobs[sequence[position]]
        setup = setup_time(shop, machine, shop.jobs[sequence[position - 1]].row, job)
        latest = finishes[position] - processing_time(shop, machine, job) - setup
        finishes[position - 1] = min(finishes[position - 1], latest)
    return cost


@also_in_python
def _push(heap: Any, weights: Any, index: int, wait: Any, weight: Any) -> None:
    while index and heap[(index - 1) >> 1] < wait:
        parent = (index - 1) >> 1
        heap[index], weights[index] = heap[parent], weights[parent]
        index = parent
    heap[index], weights[index] = wait, weight


@also_in_python
def _sift_down(heap: Any, weights: Any, size: int, wait: Any, weight: Any) -> None:
    """Replace the top of the heap."""
    index = 0
    while 2 * index + 1 < size:
        left, right = 2 * index + 1, min(2 * index + 2, size - 1)
        child = left + (heap[right] > heap[left])
        if heap[child] <= wait:
            break
        heap[index], weights[index] = heap[child], weights[child]
        index = child
    heap[index], weights[index] = wait, weight


@also_in_python
def machine_end(shop: Shop, genes: Genes, position: int) -> int:
    """The position of the next separator, or else the length."""
    while position < len(genes) and genes[position] < shop.n_jobs:
        position += 1
    return position


@also_in_python
def total_cost(shop: Shop, genes: Genes) -> Any:
    total = first = machine = 0
    while first < len(genes):
        end = machine_end(shop, genes, first)
        free_from, row = initial_state(shop, machine)
        cost = least_cost(shop, genes[first:end], free_from, row, machine)
        total = max(total, cost) if shop.is_makespan else total + cost
        first, machine = end + 1, machine + 1
    return total


def runs_by_machine(shop: Shop, genes: Genes) -> Iterator[list[Run]]:
    """For a shop of lists."""
    order: Any
    for machine, order in enumerate(decoded(genes, shop.n_jobs)):
        time_machine(shop, order, machine)
        yield list(zip(order, shop.finishes, strict=False))


@inlined
def compiled_total_cost(shop: Shop, genes: Genes) -> int:
    return total_cost(shop, genes)
