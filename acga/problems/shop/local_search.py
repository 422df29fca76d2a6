"""The local search: a descent by block moves, swaps and exchanges of tails, and a kick."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import Genes, Indices, inlined, kernel
from acga.kernels.monitor import Monitor, is_over, offer, spend
from acga.kernels.rng import Rng, below, uniform
from acga.kernels.sequences import copy
from acga.problems.local_search import LocalSearch
from acga.problems.shop.beam import Beam, build, is_due, make_beam
from acga.problems.shop.dispatching import best_dispatch
from acga.problems.shop.moves import (
    Move,
    Schedule,
    estimate,
    exact_change,
    exchange,
    make_schedule,
    refresh,
)
from acga.problems.shop.timing import Shop, has_changeovers, machine_end, total_cost

_UNKNOWN = 2**32 - 1  # no pair of neighbours
_SINGLE_FACTOR = 3  # one job may add this many times the set-up time that a block may


class Tuning(NamedTuple):
    moved_block: int  # the most jobs that move together, from the one that is tried
    fetched_block: int  # the most jobs that are brought in front of it
    kicked_block: int
    kicks: int  # the most exchanges in one kick
    temperature: float  # in units of the mean weight times the mean duration
    patience: float
    stalls: int


# Changeovers make chains of jobs that only gain by moving together.
_WITH_CHANGEOVERS = Tuning(16, 8, 10, 1, temperature=0.07, patience=0.5, stalls=8)
_WITHOUT_CHANGEOVERS = Tuning(1, 0, 1, 2, temperature=0.015, patience=0.1, stalls=2)


class Workspace(NamedTuple):
    schedule: Schedule
    beam: Beam | None
    tuning: Tuning
    added_setup: float  # the mean of the most set-up time that a move may add
    near: int  # machines exchange their tails only at times that are this close
    dispatched: Genes
    settled: Indices  # by gene, its neighbours in the local optimum that the descent came from
    tried: Indices  # by gene, its neighbours when it was last tried
    is_held: NDArray[np.bool_]  # by gene
    targets: NDArray[np.int64]  # positions where the tried job would need little set-up
    candidates: NDArray[np.int64]  # a row for each move: the ends of its two segments


def make_local_search(shop: Shop, lower_bound: int) -> LocalSearch:
    tuning = _WITH_CHANGEOVERS if has_changeovers(shop) else _WITHOUT_CHANGEOVERS
    jobs, n_genes = shop.jobs[: shop.n_jobs], len(shop.jobs)
    setup, duration = float(shop.setups[1:, 1:].mean()), float(jobs["duration"].mean())
    settled, tried = np.zeros((2, n_genes), np.uint32)
    max_moves = (tuning.moved_block + tuning.fetched_block + 2) * n_genes
    workspace = Workspace(
        make_schedule(shop),
        make_beam(shop),
        tuning,
        added_setup=0.2 * setup + 0.12 * duration,
        near=int(0.75 * (duration + setup)),
        dispatched=best_dispatch(shop),
        settled=settled,
        tried=tried,
        is_held=np.zeros(n_genes, bool),
        targets=np.zeros(n_genes, np.int64),
        candidates=np.zeros((max_moves + 1, 4), np.int64),
    )
    weight = float(np.maximum(jobs["early"], jobs["late"]).mean())
    temperature = tuning.temperature * weight * duration
    effort = tuning.patience, tuning.stalls
    return LocalSearch(workspace, descend, kick, temperature, lower_bound, *effort, injects=False)


@kernel
def descend(space: Workspace, sequence: Genes, settled: Genes, monitor: Monitor, rng: Rng) -> int:
    """Try each job that has other neighbours than in `settled`, until none is left."""
    schedule, n_genes = space.schedule, len(sequence)
    shop, order = schedule.shop, schedule.order[:n_genes]
    if len(settled) == 0:
        _choose_start(space, space.beam, sequence, monitor, rng)
    space.settled[:] = space.tried[:] = _UNKNOWN
    for position in range(len(settled)):
        space.settled[settled[position]] = _neighbours(shop, settled, position)
    copy(sequence, order)
    refresh(schedule, 0, n_genes)
    # The limit varies, so that no move is ruled out for good.
    max_added = int(space.added_setup * (1 - math.log(1 - uniform(rng))) / 2)

    for _ in range(2):  # kicked jobs are held at first, since their best move undoes the kick
        position, skipped = below(rng, n_genes), 0
        while skipped < n_genes and not is_over(monitor):
            gene, around = order[position], _neighbours(shop, order, position)
            is_new = (around != space.settled[gene]) & (around != space.tried[gene])
            if is_new and gene < shop.n_jobs and not space.is_held[gene]:
                space.tried[gene] = around
                move = _best_move(space, position, max_added, monitor)
                if move.d:
                    first, skipped = schedule.slots[move.a].first, 0
                    exchange(order, move)
                    refresh(schedule, first, move.d)
            position, skipped = position + 1 if position + 1 < n_genes else 0, skipped + 1
        space.is_held[:] = False
    copy(order, sequence)
    return total_cost(shop, sequence)


@inlined
def _choose_start(
    space: Workspace, beam: Beam | None, sequence: Genes, monitor: Monitor, rng: Rng
) -> None:
    """A run's first start may be the best dispatch rule, and later ones come from the beam."""
    shop = space.schedule.shop
    if monitor.state.points == 0:
        if total_cost(shop, space.dispatched) < total_cost(shop, sequence):
            copy(space.dispatched, sequence)
    elif beam is not None and is_due(beam, monitor):  # numba skips it only for an argument
        build(beam, sequence, monitor, rng)
    offer(monitor, sequence, total_cost(shop, sequence))


@inlined
def _neighbours(shop: Shop, genes: Genes, position: int) -> int:
    """Both in one number. The separators and the ends of the chromosome are all alike."""
    left = min(genes[position - 1], shop.n_jobs) if position else shop.n_jobs
    right = min(genes[position + 1], shop.n_jobs) if position + 1 < len(genes) else shop.n_jobs
    return left << 16 | right


@kernel
def _best_move(space: Workspace, source: int, max_added: int, monitor: Monitor) -> Move:
    """The best move that gives the job at `source` another predecessor. Zeros if none gains."""
    schedule, job, best, gain = space.schedule, space.schedule.slots[source], Move(0, 0, 0, 0), 0
    if not spend(monitor, 3 * len(schedule.slots)):
        return best
    count = _list_single_moves(space, source, _SINGLE_FACTOR * max_added)
    if space.tuning.moved_block > 1:
        count = _list_block_moves(space, source, max_added, count)
    for row in space.candidates[:count]:
        a, b, c, d = row[0], row[1], row[2], row[3]
        move = Move(a, b, c, d) if a < c else Move(c, d, a, b)
        if estimate(schedule, move) < gain:
            if not spend(monitor, job.end - job.first):
                break
            change = exact_change(schedule, move, gain)
            if change < gain:
                best, gain = move, change
    return best


@inlined
def _list_single_moves(space: Workspace, source: int, max_added: int) -> Any:
    """List the job's moves and swaps that add little set-up time, and its exchanges of tails."""
    slots, setups = space.schedule.slots, space.schedule.shop.setups
    job, second, count = slots[source], slots[source + 1], np.uint64(0)
    closing = _added(setups, job, second)
    for target in range(len(slots)):
        there, after = slots[target], slots[min(target + 1, len(slots) - 1)]
        into = _added(setups, there, job)
        added = into + _added(setups, second, there) + closing
        count = _listed(space, count, Move(source, source + 1, target, target), added <= max_added)
        added = into + _added(setups, second, after)
        added += _added(setups, job, there) + _added(setups, after, second)
        is_good = (added <= max_added) & (target != there.end)
        count = _listed(space, count, Move(source, source + 1, target, target + 1), is_good)
        if there.end != job.end and abs(there.ready - job.ready) <= space.near:
            count = _listed(space, count, Move(source, job.end, target, there.end), True)
    return count


@inlined
def _list_block_moves(space: Workspace, source: int, max_added: int, count: Any) -> Any:
    """Join the job to a good predecessor: move its block there, or fetch the predecessor's."""
    slots, setups, job = (
        space.schedule.slots,
        space.schedule.shop.setups,
        space.schedule.slots[source],
    )
    n_targets = np.uint64(0)
    for target in range(len(slots)):
        space.targets[n_targets] = target
        n_targets += np.uint64(2 * _added(setups, slots[target], job) <= max_added)
    for stop in range(source + 2, min(source + space.tuning.moved_block, job.end) + 1):
        beyond = slots[stop]
        closing = _added(setups, job, beyond)
        for target in space.targets[:n_targets]:
            there = slots[np.uint64(target)]
            added = _added(setups, there, job) + _added(setups, beyond, there) + closing
            count = _listed(space, count, Move(source, stop, target, target), added <= max_added)
    for stop in space.targets[:n_targets]:
        beyond = slots[np.uint64(stop)]
        into = _added(setups, beyond, job)
        for start in range(max(stop - space.tuning.fetched_block, beyond.first), stop):
            head = slots[np.uint64(start)]
            added = into + _added(setups, job, head) + _added(setups, head, beyond)
            count = _listed(space, count, Move(start, stop, source, source), added <= max_added)
    return count


@inlined
def _added(setups: Any, place: Any, job: Any) -> int:
    """How much longer a job's set-up would be, if it followed the job before `place`."""
    return setups[np.uint64(place.row_before), np.uint64(job.column)] - job.setup


@inlined
def _listed(space: Workspace, count: Any, move: Move, is_good: Any) -> Any:
    """Add a move without a branch. Its segments may come in either order, but may not touch."""
    row = space.candidates[count]
    row[0], row[1], row[2], row[3] = move
    return count + np.uint64(is_good & ((move.c > move.b) | (move.d < move.a)))


@kernel
def kick(space: Workspace, sequence: Genes, monitor: Monitor, rng: Rng) -> None:
    """Exchange pairs of blocks that run at about the same time."""
    centre = uniform(rng)
    for _ in range(1 + below(rng, space.tuning.kicks)):
        a, b = _block(space, sequence, centre, rng)
        c, d = _block(space, sequence, centre, rng)
        if (c, d) < (a, b):
            a, b, c, d = c, d, a, b
        if c < len(sequence):
            space.is_held[sequence[a]] = space.is_held[sequence[c]] = True
        exchange(sequence, Move(a, min(b, c), c, d))


@inlined
def _block(space: Workspace, sequence: Genes, centre: float, rng: Rng) -> tuple[int, int]:
    """Some jobs of a random machine, about the share `centre` of the way through its jobs."""
    shop = space.schedule.shop
    first, end = 0, machine_end(shop, sequence, 0)
    for _ in range(below(rng, len(shop.jobs) - shop.n_jobs)):
        first, end = end + 1, machine_end(shop, sequence, end + 1)
    reach = int(2 * (max(end - first, 2) / 2) ** uniform(rng))  # log-uniform
    middle = first + int(centre * (end - first))
    low, high = max(middle - reach, first), min(middle + reach, end)
    start = low + below(rng, high - low + 1)
    return start, min(start + below(rng, space.tuning.kicked_block + 1), end)
