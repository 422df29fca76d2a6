"""Pricing a job's insertions and swaps quickly, from cached sums over the sequence.

A move shifts a block of jobs in time. That changes their cost by the shift times the sum of their
slopes, unless a job crosses its due date. Crossing only adds cost, so the product is a lower bound.
Only the few critical jobs, which end near their due date, can cross.

Positions are cast to unsigned, since numba's checks for negative indices prevent vectorising.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import GENE, Genes, inlined, kernel
from acga.problems.single_machine.cost import Jobs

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
    slope_change: Numbers  # at its due date

    # By job, as last seen.
    successor: Genes
    is_stale: NDArray[np.bool_]  # its surroundings have changed since its moves were tried
    is_held: NDArray[np.bool_]  # a kick moved it, so it stays put until the others have moved

    bounds: Numbers  # working space


def make_move_cache(jobs: Jobs) -> MoveCache:
    n_jobs = len(jobs.due)
    duration, due, early, late, cost, lateness, slope_change, bounds = np.zeros(
        (8, n_jobs), np.int64
    )
    start, slope, late_slope, n_critical = np.zeros((4, n_jobs + 1), np.int64)
    return MoveCache(
        *(jobs, int(jobs.duration.max()), duration, due, early, late, cost),
        *(start, slope, late_slope, n_critical, lateness, slope_change),
        successor=np.zeros(n_jobs, GENE),
        is_stale=np.ones(n_jobs, bool),
        is_held=np.zeros(n_jobs, bool),
        bounds=bounds,
    )


@inlined
def cost_at(cache: MoveCache, position: int, completion: int) -> int:
    """What the job at this position would cost if it ended at that time."""
    at = np.uint64(position)
    lateness, early, late = completion - cache.due[at], cache.early[at], cache.late[at]
    return abs(lateness) * (late if lateness > 0 else early)


@inlined
def crossing_cost(cache: MoveCache, first: int, stop: int, shift: int, enough: int) -> int:
    """The cost of crossing due dates when a block shifts. It stops adding at `enough`."""
    total = 0
    for index in range(np.uint64(cache.n_critical[first]), np.uint64(cache.n_critical[stop])):
        lateness = cache.lateness[index]
        total += cache.slope_change[index] * max(
            -lateness - shift if lateness > 0 else lateness + shift, 0
        )
        if total >= enough:
            break
    return total


@kernel
def refresh(cache: MoveCache, sequence: Genes, first: int, stop: int) -> None:
    """Update the cache after a block changed, and mark the jobs that may now have a better move."""
    jobs, n_jobs = cache.jobs, len(sequence)
    time = cache.start[first]
    for position in range(np.uint64(first), np.uint64(stop)):
        job = sequence[position]
        time += jobs.duration[job]
        cache.duration[position], cache.due[position] = jobs.duration[job], jobs.due[job]
        cache.early[position], cache.late[position] = jobs.early[job], jobs.late[job]
        cache.start[position + np.uint64(1)] = time
        cache.cost[position] = cost_at(cache, position, time)
        before, now = jobs.completion[job] - jobs.due[job], time - jobs.due[job]
        is_near_due = abs(before - now) > min(abs(before), abs(now))
        cache.is_stale[job] |= is_near_due
        jobs.completion[job] = time

    for position in range(max(first, 1), min(stop + 1, n_jobs)):
        job, successor = sequence[position - 1], sequence[position]
        if cache.successor[job] != successor:
            cache.successor[job] = successor
            cache.is_stale[job] = cache.is_stale[successor] = True

    slope, late_slope = cache.slope[first], cache.late_slope[first]
    critical = np.uint64(cache.n_critical[first])
    for position in range(np.uint64(first), np.uint64(n_jobs)):
        following = position + np.uint64(1)
        lateness = cache.start[following] - cache.due[position]
        early, late = cache.early[position], cache.late[position]
        slope += late if lateness > 0 else -early
        late_slope += late if lateness > 0 else 0
        cache.late_slope[following] = late_slope
        cache.lateness[critical], cache.slope_change[critical] = lateness, early + late
        critical += np.uint64(abs(lateness) < cache.longest)
        cache.slope[following], cache.n_critical[following] = slope, critical


_signed: Any = np.int64
_unsigned: Any = np.uint64


@inlined
def best_insertion(cache: MoveCache, source: int, first: int, stop: int) -> tuple[int, int]:
    """The change in cost and the target of the best insertion from `first` to before `stop`."""
    duration, due, one = cache.duration[source], cache.due[source], _unsigned(1)
    best, target = 0, source

    # Each loop ends when all that the remaining jobs could gain no longer makes up for the loss.
    others = -cache.cost[source]
    for other in range(_unsigned(source + 1), _unsigned(stop)):
        end = cache.start[other + one]
        others += cost_at(cache, other, end - duration) - cache.cost[other]
        change = others + cost_at(cache, source, end)
        if change < best:
            best, target = change, _signed(other)
        to_gain = duration * (cache.late_slope[stop] - cache.late_slope[other + one])
        if (change if end > due else others) - to_gain >= best:
            break

    others = -cache.cost[source]
    for step in range(source - first):
        other = _unsigned(source - 1 - step)
        end = cache.start[other] + duration
        others += cost_at(cache, other, cache.start[other + one] + duration) - cache.cost[other]
        change = others + cost_at(cache, source, end)
        if change < best:
            best, target = change, _signed(other)
        to_gain = duration * (_early_slope(cache, other) - _early_slope(cache, first))
        if (change if end < due else others) - to_gain >= best:
            break
    return best, target


@inlined
def _early_slope(cache: MoveCache, position: int) -> int:
    return cache.late_slope[position] - cache.slope[position]


@inlined
def better_swap(
    cache: MoveCache, sequence: Genes, position: int, first: int, stop: int, best: int
) -> int:
    """The partner of the best swap that beats this change in cost, or else `position`."""
    bounds, partner = cache.bounds, position
    for earlier in range(_unsigned(first), _unsigned(position)):
        bounds[earlier] = _swap_bound(cache, earlier, position)
    bounds[position] = 0
    for later in range(_unsigned(position + 1), _unsigned(stop)):
        bounds[later] = _swap_bound(cache, position, later)

    for other in range(first, stop):
        bound = bounds[_unsigned(other)]
        if bound < best and not cache.is_held[sequence[other]]:
            left, right = min(position, other), max(position, other)
            shift = cache.duration[right] - cache.duration[left]
            change = bound + crossing_cost(cache, left + 1, right, shift, best - bound)
            if change < best:
                best, partner = change, other
    return partner


@inlined
def _swap_bound(cache: MoveCache, earlier: int, later: int) -> int:
    first, last, one = _unsigned(earlier), _unsigned(later), _unsigned(1)
    shift = cache.duration[last] - cache.duration[first]
    return (
        cost_at(cache, first, cache.start[last + one])
        + cost_at(cache, last, cache.start[first] + cache.duration[last])
        + shift * (cache.slope[last] - cache.slope[first + one])
        - cache.cost[first]
        - cache.cost[last]
    )
