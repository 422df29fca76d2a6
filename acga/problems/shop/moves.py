"""One kind of move, and its effect on the cost: two segments of the chromosome change places.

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
from acga.problems.shop.timing import (
    Shop,
    initial_state,
    job_cost,
    least_cost,
    machine_end,
    processing_time,
    setup_time,
    time_machine,
)

# What is known at a position. A separator counts as the last job of the machine before it.
_FIELDS = (
    *("duration", "release", "due", "early", "late", "column"),  # of its job
    "machine",
    "first",  # the position of the machine's first job
    "end",  # the position of the machine's separator
    "anchor",  # a change at this position moves no job before that one
    "ready",  # when the job before ends
    "row_before",  # that job's `row`
    "setup",
    "start",
    "cost_before",  # of the jobs before it on the machine
    "slope_before",  # what delaying those by a unit of time would cost
)
# These two hold a value for a delay of the job, and one for an earlier start.
_PAIRS = (
    "stop",  # the first position that would not shift with it, for a gap or a release date
    "shift_cost",  # the cost of a unit of that shift
)
_SLOT = np.dtype(
    [(name, np.int64) for name in _FIELDS] + [(name, np.int64, 2) for name in _PAIRS], align=True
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
    machine = slots[first].machine  # a move changes nothing before `first`
    while first <= last:
        end = machine_end(shop, order, first)
        total = time_machine(shop, order[first:end], machine)
        ready, row = initial_state(shop, machine)
        anchor = cost = slope = 0
        for position in range(first, end + 1):
            slot, job = slots[position], shop.jobs[order[position]]
            slot.machine, slot.duration = machine, processing_time(shop, machine, job)
            slot.release, slot.due = job.release, job.due
            slot.early, slot.late, slot.column = job.early, job.late, job.column
            slot.first, slot.end, slot.ready, slot.row_before = first, end, ready, row
            slot.setup = setup_time(shop, machine, row, job)
            slot.cost_before, slot.slope_before = cost, slope
            slot.anchor = first + anchor
            if position < end:
                finish, anchor = shop.finishes[position - first], shop.anchors[position - first]
            else:
                finish, slot.cost_before = _FAR_FUTURE if shop.may_wait else ready, total
            slot.start = finish - slot.duration
            slope += job.late * (finish > job.due) - job.early * (finish < job.due)
            ready, row, cost = finish, job.row, cost + job_cost(job, finish)
        _set_shift_costs(schedule, first, end)
        first, machine = end + 1, machine + 1


@inlined
def _set_shift_costs(schedule: Schedule, first: int, end: int) -> None:
    slots, last = schedule.slots, schedule.slots[end]
    last.stop[0] = last.stop[1] = end + 1
    last.shift_cost[0] = last.shift_cost[1] = schedule.shop.is_makespan
    on_time = -1
    for position in range(end - 1, first - 1, -1):
        slot, after = slots[position], slots[position + 1]
        slope, has_gap = after.slope_before - slot.slope_before, _has_gap(after)
        for way, is_cut in enumerate((has_gap, has_gap | (after.start == after.release))):
            slot.stop[way] = position + 1 if is_cut else after.stop[way]
            slot.shift_cost[way] = slope if is_cut else slope + after.shift_cost[way]
        if slot.start + slot.duration == slot.due:
            on_time = position
        if schedule.shop.may_wait and _has_gap(slot) and slot.start > slot.release:
            # Jobs that wait by choice are in balance. One that is on time takes up the rest.
            rest = slot.shift_cost[0]
            for earlier in range(position, on_time + 1 if on_time < slot.stop[0] else 0):
                slots[earlier].shift_cost[0] -= rest
                slots[earlier].shift_cost[1] -= rest


@inlined
def _has_gap(slot: Any) -> bool:
    return slot.start > slot.ready + slot.setup


@inlined
def estimate(schedule: Schedule, move: Move) -> Any:
    """About how much the move changes the cost. It errs on the low side."""
    slots, (a, b, c, d) = schedule.slots, move
    end, other_end = slots[np.uint64(b)].end, slots[np.uint64(c)].end
    one, delay = _replace(schedule, a, b, c, d, 0)
    shifting, delay = _shifted(slots, b, c if end == other_end else end + 1, delay)
    other, delay = _replace(schedule, c, d, a, b, delay if end == other_end else 0)
    one, other = one + shifting, other + _shifted(slots, d, other_end + 1, delay)[0]
    return one + other if end == other_end else _joint_change(schedule, move, one, other)


@inlined
def _shifted(slots: Any, start: int, stop: int, delay: int) -> tuple[int, int]:
    """What a delay at `start` costs the jobs before `stop`, and how much of it reaches the last."""
    way, cost = np.uint64(delay < 0), 0
    while True:
        slot = slots[np.uint64(start)]
        cost, start = cost + slot.shift_cost[way] * delay, slot.stop[way]
        if start > stop:
            return cost - slots[np.uint64(stop)].shift_cost[way] * delay, delay
        if start == stop:
            return cost, delay
        slot = slots[np.uint64(start)]
        delay -= slot.start - slot.ready - slot.setup
        if delay <= 0:
            return cost, 0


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
    if may_wait and _has_gap(after):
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
def exact_change(schedule: Schedule, move: Move, limit: int) -> int:
    """The change in cost, or else a bound on it that is no less than `limit`."""
    shop, _, slots, _ = schedule
    a, b, c, d = move
    end = slots[d].end
    if slots[b].end != end:
        one, _ = _retimed(schedule, a, ((c, d), (b, slots[b].end)), slots[b].end)
        other, _ = _retimed(schedule, c, ((a, b), (d, end)), end)
        return _joint_change(schedule, move, one, other)
    if d + 1 < end and slots[d + 1].anchor == d + 1 and not shop.is_makespan:
        # Most moves fail before the jobs after them are timed.
        change, size = _retimed(schedule, a, ((c, d), (b, c), (a, b), (d, d + 1)), d + 1)
        after = slots[d + 1]
        delay = max(shop.finishes[size - 1] + after.setup, after.release) - after.start
        change += _shifted(slots, d + 1, end + 1, delay)[0]
        if shop.anchors[size - 1] == size and change >= limit:
            return limit
    return _retimed(schedule, a, ((c, d), (b, c), (a, b), (d, end)), end)[0]


@inlined
def _retimed(schedule: Schedule, start: int, segments: Any, stop: int) -> tuple[int, int]:
    """Put the segments in place of the jobs from `start` to `stop`, and time them.

    Returns the change in cost up to there, and the number of jobs that were timed.
    """
    shop, order, slots, trial = schedule
    anchor = slots[slots[start].anchor]
    size = _append(trial, 0, order[slots[start].anchor : start])
    for first, last in segments:
        size = _append(trial, size, order[first:last])
    cost = least_cost(shop, trial[:size], anchor.ready, anchor.row_before, anchor.machine)
    kept = 0 if shop.is_makespan else anchor.cost_before
    return kept + cost - slots[stop].cost_before, size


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
