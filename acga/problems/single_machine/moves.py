"""A sequence with what it takes to price any move at once.

Shifting a stretch of jobs changes their cost by the shift times the sum of their slopes, unless a
job crosses its due date. Crossing only adds cost, so that product is a lower bound. And only the
few critical jobs, which end near their due date, can cross.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import GENE, Genes, inlined, kernel
from acga.problems.single_machine.model import Jobs

Numbers = NDArray[np.int64]


class MoveCache(NamedTuple):
    jobs: Jobs
    longest: int  # no move shifts a job by more than this

    # By position.
    duration: Numbers
    due: Numbers
    early: Numbers
    late: Numbers
    cost: Numbers

    # Sums over the positions before this one, up to and including n.
    start: Numbers
    slope: Numbers
    late_slope: Numbers  # of the late jobs alone
    n_critical: Numbers

    # By critical job, in order.
    lateness: Numbers
    bend: Numbers  # how much its slope changes at its due date

    # By job, as last seen.
    successor: Genes
    is_stale: NDArray[np.bool_]  # its surroundings have changed since its moves were tried
    is_held: NDArray[np.bool_]  # a kick moved it, and the others have yet to adapt

    bounds: Numbers  # working space


def make_move_cache(jobs: Jobs) -> MoveCache:
    n_jobs = len(jobs.due)
    duration, due, early, late, cost, lateness, bend, bounds = np.zeros((8, n_jobs), np.int64)
    start, slope, late_slope, n_critical = np.zeros((4, n_jobs + 1), np.int64)
    return MoveCache(
        *(jobs, int(jobs.duration.max()), duration, due, early, late, cost),
        *(start, slope, late_slope, n_critical, lateness, bend),
        successor=np.zeros(n_jobs, GENE),
        is_stale=np.ones(n_jobs, bool),
        is_held=np.zeros(n_jobs, bool),
        bounds=bounds,
    )


@inlined
def cost_at(table: MoveCache, position: int, completion: int) -> int:
    """What the job at this position would cost if it ended at that time."""
    at = np.uint64(position)
    lateness, early, late = completion - table.due[at], table.early[at], table.late[at]
    return abs(lateness) * (late if lateness > 0 else early)


@inlined
def crossing_cost(table: MoveCache, first: int, stop: int, shift: int, enough: int) -> int:
    """What shifting a stretch costs beyond its slopes. It stops counting at `enough`."""
    total = 0
    for index in range(np.uint64(table.n_critical[first]), np.uint64(table.n_critical[stop])):
        lateness = table.lateness[index]
        total += table.bend[index] * max(-lateness - shift if lateness > 0 else lateness + shift, 0)
        if total >= enough:
            break
    return total


@kernel
def refresh(table: MoveCache, sequence: Genes, first: int, stop: int) -> None:
    """Take in a change to a stretch, and mark the jobs whose moves it may have made worthwhile."""
    jobs, n_jobs = table.jobs, len(sequence)
    time = table.start[first]
    for position in range(np.uint64(first), np.uint64(stop)):
        job = sequence[position]
        time += jobs.duration[job]
        table.duration[position], table.due[position] = jobs.duration[job], jobs.due[job]
        table.early[position], table.late[position] = jobs.early[job], jobs.late[job]
        table.start[position + np.uint64(1)] = time
        table.cost[position] = cost_at(table, position, time)
        before, now = jobs.completion[job] - jobs.due[job], time - jobs.due[job]
        is_near_due = abs(before - now) > min(abs(before), abs(now))
        table.is_stale[job] |= is_near_due
        jobs.completion[job] = time

    for position in range(max(first, 1), min(stop + 1, n_jobs)):
        job, successor = sequence[position - 1], sequence[position]
        if table.successor[job] != successor:
            table.successor[job] = successor
            table.is_stale[job] = table.is_stale[successor] = True

    slope, late_slope = table.slope[first], table.late_slope[first]
    critical = np.uint64(table.n_critical[first])
    for position in range(np.uint64(first), np.uint64(n_jobs)):
        following = position + np.uint64(1)
        lateness = table.start[following] - table.due[position]
        early, late = table.early[position], table.late[position]
        slope += late if lateness > 0 else -early
        late_slope += late if lateness > 0 else 0
        table.late_slope[following] = late_slope
        table.lateness[critical], table.bend[critical] = lateness, early + late
        critical += np.uint64(abs(lateness) < table.longest)
        table.slope[following], table.n_critical[following] = slope, critical


_signed: Any = np.int64
_unsigned: Any = np.uint64


@inlined
def best_insertion(table: MoveCache, source: int, first: int, stop: int) -> tuple[int, int]:
    """The change in cost, and the position."""
    duration, due, one = table.duration[source], table.due[source], _unsigned(1)
    best, target = 0, source

    # Each loop ends when all that the remaining jobs could gain no longer makes up for the loss.
    others = -table.cost[source]
    for other in range(_unsigned(source + 1), _unsigned(stop)):
        end = table.start[other + one]
        others += cost_at(table, other, end - duration) - table.cost[other]
        change = others + cost_at(table, source, end)
        if change < best:
            best, target = change, _signed(other)
        to_gain = duration * (table.late_slope[stop] - table.late_slope[other + one])
        if (change if end > due else others) - to_gain >= best:
            break

    others = -table.cost[source]
    for step in range(source - first):
        other = _unsigned(source - 1 - step)
        end = table.start[other] + duration
        others += cost_at(table, other, table.start[other + one] + duration) - table.cost[other]
        change = others + cost_at(table, source, end)
        if change < best:
            best, target = change, _signed(other)
        to_gain = duration * (_early_slope(table, other) - _early_slope(table, first))
        if (change if end < due else others) - to_gain >= best:
            break
    return best, target


@inlined
def _early_slope(table: MoveCache, position: int) -> int:
    return table.late_slope[position] - table.slope[position]


@inlined
def better_swap(
    table: MoveCache, sequence: Genes, position: int, first: int, stop: int, best: int
) -> int:
    """The partner of the best swap that beats this change in cost, or else `position`."""
    bounds, partner = table.bounds, position
    for earlier in range(_unsigned(first), _unsigned(position)):
        bounds[earlier] = _swap_bound(table, earlier, position)
    bounds[position] = 0
    for later in range(_unsigned(position + 1), _unsigned(stop)):
        bounds[later] = _swap_bound(table, position, later)

    for other in range(first, stop):
        bound = bounds[_unsigned(other)]
        if bound < best and not table.is_held[sequence[other]]:
            left, right = min(position, other), max(position, other)
            shift = table.duration[right] - table.duration[left]
            change = bound + crossing_cost(table, left + 1, right, shift, best - bound)
            if change < best:
                best, partner = change, other
    return partner


@inlined
def _swap_bound(table: MoveCache, earlier: int, later: int) -> int:
    first, last, one = _unsigned(earlier), _unsigned(later), _unsigned(1)
    shift = table.duration[last] - table.duration[first]
    return (
        cost_at(table, first, table.start[last + one])
        + cost_at(table, last, table.start[first] + table.duration[last])
        + shift * (table.slope[last] - table.slope[first + one])
        - table.cost[first]
        - table.cost[last]
    )
