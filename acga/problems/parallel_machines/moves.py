"""One kind of move, and its price: two segments of the chromosome change places.

With one segment empty it moves a block, with two single jobs it is a swap, and with the ends of two
machines it exchanges their tails. A move is first estimated in constant time, by letting the jobs
after each change shift at their present cost of a unit of time. Costs are convex, so without gaps
in the schedule that is a lower bound. Only a move whose estimate gains is timed in full.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import GENE, Genes, inlined, kernel
from acga.kernels.sequences import reverse
from acga.problems.parallel_machines.timing import (
    Job,
    Shop,
    earliest_timing,
    job_cost,
    machine_end,
    time_machine,
)

# What is known at a position. A separator counts as the last job of the machine before it.
_SLOT = np.dtype(
    [
        (name, np.int64)
        for name in (
            *Job._fields,
            "first",  # the position of the machine's first job
            "end",  # the position of the machine's separator
            "ready",  # when the job before ends
            "row_before",  # that job's `row`
            "setup",
            "start",
            "cost_before",  # of the jobs before it on the machine
            "slope_before",  # what delaying those by a unit of time would cost
            "block",  # jobs with no gap between them share this number
            "price",  # what delaying this job, and the rest of its block, by a unit would cost
        )
    ],
    align=True,
)
_FAR_FUTURE = 2**61


class Schedule(NamedTuple):
    shop: Shop
    order: Genes  # the chromosome, and a last separator
    slots: NDArray[np.void]  # by position
    trial: Genes


class Move(NamedTuple):
    """The segments from `a` to before `b` and from `c` to before `d`, where b < c."""

    a: int
    b: int
    c: int
    d: int


def make_schedule(shop: Shop) -> Schedule:
    order, trial = np.tile(np.arange(len(shop.jobs), dtype=GENE), (2, 1))
    return Schedule(shop, order, np.zeros(len(order), _SLOT), trial)


@kernel
def refresh(schedule: Schedule, first: int, last: int) -> None:
    """Time the machines from the one that begins at `first` to the one that holds `last`."""
    shop, order, slots, _ = schedule
    while first <= last:
        end = machine_end(shop, order, first)
        total = time_machine(shop, order[first:end])
        ready = row = cost = slope = block = 0
        for position in range(first, end + 1):
            slot, job = slots[position], shop.jobs[order[position]]
            slot.duration, slot.release, slot.due = job.duration, job.release, job.due
            slot.early, slot.late, slot.column = job.early, job.late, job.column
            slot.first, slot.end, slot.ready, slot.row_before = first, end, ready, row
            slot.setup, slot.cost_before, slot.slope_before = (
                shop.setups[row, job.column],
                cost,
                slope,
            )
            if position < end:
                finish = shop.finishes[position - first]
            else:
                finish, slot.cost_before = _FAR_FUTURE if shop.may_wait else ready, total
            slot.start = finish - job.duration
            slot.block = block = block + (slot.start > ready + slot.setup)
            slope += job.late * (finish > job.due) - job.early * (finish < job.due)
            ready, row, cost = finish, job.row, cost + job_cost(job, finish)
        _set_prices(schedule, first, end)
        first = end + 1


@inlined
def _set_prices(schedule: Schedule, first: int, end: int) -> None:
    slots = schedule.slots
    slots[end].price = price = int(schedule.shop.is_makespan)
    on_time = -1
    for position in range(end - 1, first - 1, -1):
        slot, after = slots[position], slots[position + 1]
        if slot.block != after.block:
            price, on_time = 0, -1
        slot.price = price = price + after.slope_before - slot.slope_before
        if slot.start + slot.duration == slot.due:
            on_time = position
        if schedule.shop.may_wait and slot.start > max(slot.ready + slot.setup, slot.release):
            # A block that waits by choice is in balance. A job that is on time takes up the rest.
            for earlier in range(position, on_time + 1):
                slots[earlier].price -= price


@inlined
def estimate(schedule: Schedule, move: Move) -> Any:
    """About how much the move changes the cost. It errs on the low side."""
    slots, (a, b, c, d) = schedule.slots, move
    one, delay = _replace(schedule, a, b, c, d, 0)
    one += slots[b].price * delay
    is_one_machine = slots[b].end == slots[c].end
    shift = delay if is_one_machine and slots[b].block == slots[c - 1].block else 0
    other, delay = _replace(schedule, c, d, a, b, shift)
    other += slots[d].price * delay
    if slots[c].block == slots[c - 1].block:
        other -= slots[c].price * shift  # which the price at `b` has counted too
    return one + other if is_one_machine else _joint_change(schedule, move, one, other)


@inlined
def _replace(schedule: Schedule, a: int, b: int, c: int, d: int, shift: int) -> tuple[int, int]:
    """Put the jobs from `c` to `d` in place of those from `a` to `b`, after a delay of `shift`.

    Returns the change in the cost of those jobs, and the delay of the job at `b`.
    """
    slots, setups, may_wait = schedule.slots, schedule.shop.setups, schedule.shop.may_wait
    here, after = slots[np.uint64(a)], slots[np.uint64(b)]
    ready, row, change = here.ready + shift, np.uint64(here.row_before), 0
    if c < d:
        job, second, beyond = slots[np.uint64(c)], slots[np.uint64(c + 1)], slots[np.uint64(d)]
        start = max(ready + setups[row, np.uint64(job.column)], job.release)
        row, length = np.uint64(beyond.row_before), beyond.ready - job.start
        if may_wait:
            latest = after.start + shift - setups[row, np.uint64(after.column)] - length
            start = max(start, min(job.due - job.duration, latest))
        others = (beyond.slope_before - second.slope_before) * (start - job.start)
        change = max(others, second.cost_before - beyond.cost_before)
        change += job_cost(job, start + job.duration) - job_cost(job, second.ready)
        ready = start + length
    elif may_wait:
        ready = here.start - here.setup + shift
    delay = max(ready + setups[row, np.uint64(after.column)], after.release) - after.start
    if may_wait and after.start > after.ready + after.setup:
        delay = max(delay, 0)
    return change, delay


@inlined
def _joint_change(schedule: Schedule, move: Move, one: int, other: int) -> Any:
    """The change for two machines. For the makespan, the later end counts before their sum."""
    if not schedule.shop.is_makespan:
        return one + other
    slots = schedule.slots
    first, second = slots[slots[move.a].end].ready, slots[slots[move.c].end].ready
    return max(first + one, second + other) - max(first, second) or one + other


@kernel
def exact_change(schedule: Schedule, move: Move) -> int:
    slots, (a, b, c, d) = schedule.slots, move
    if slots[b].end == slots[c].end:
        return _machine_change(schedule, a, ((c, d), (b, c), (a, b), (d, slots[d].end)))
    one = _machine_change(schedule, a, ((c, d), (b, slots[b].end)))
    other = _machine_change(schedule, c, ((a, b), (d, slots[d].end)))
    return _joint_change(schedule, move, one, other)


@inlined
def _machine_change(schedule: Schedule, position: int, segments: Any) -> int:
    """The change in a machine's cost if these segments were all its jobs from `position` on."""
    shop, order, slots, trial = schedule
    # With idle time, a change can move the jobs before it too.
    slot = slots[slots[position].first if shop.may_wait else position]
    size = _append(trial, 0, order[slot.first : position]) if shop.may_wait else 0
    for start, stop in segments:
        size = _append(trial, size, order[start:stop])
    old = slots[slot.end].cost_before
    if shop.may_wait:
        return time_machine(shop, trial[:size]) - old
    kept = 0 if shop.is_makespan else slot.cost_before
    return kept + earliest_timing(shop, trial[:size], slot.ready, slot.row_before) - old


@inlined
def _append(trial: Genes, size: int, jobs: Genes) -> int:
    for index in range(len(jobs)):
        trial[np.uint64(size + index)] = jobs[index]
    return size + len(jobs)


@kernel
def exchange(order: Genes, move: Move) -> None:
    a, b, c, d = move
    for start, stop in ((a, b), (b, c), (c, d), (a, d)):
        reverse(order, start, stop - 1)
