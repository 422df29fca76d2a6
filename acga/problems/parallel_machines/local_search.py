"""The local search: a descent by block moves, swaps and exchanges of tails, and a kick."""

import os
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import GENE, Genes, inlined, kernel
from acga.kernels.monitor import Monitor, is_over, offer, spend
from acga.kernels.rng import Rng, below, uniform
from acga.kernels.sequences import copy
from acga.problems.local_search import LocalSearch
from acga.problems.parallel_machines.dispatching import best_dispatch
from acga.problems.parallel_machines.moves import (
    Move,
    Schedule,
    estimate,
    exact_change,
    exchange,
    make_schedule,
    refresh,
)
from acga.problems.parallel_machines.timing import Shop, machine_end, total_cost

T = eval(os.environ.get("T", "{}"))


class Workspace(NamedTuple):
    schedule: Schedule
    dispatched: Genes
    neighbours: Genes  # [gene, side]: those that it had when it was last tried
    is_active: NDArray[np.bool_]  # by gene
    is_held: NDArray[np.bool_]  # by gene
    longest_block: int
    added_setup: int  # the most that moving a block may add
    near: int  # a span of time
    margin: float
    first_arc: int
    kick_block: int
    kicks: int
    hold: bool
    first_gain: bool
    swap_setup: int


def make_local_search(shop: Shop, lower_bound: float) -> LocalSearch:
    jobs, n_genes = shop.jobs[: shop.n_jobs], len(shop.jobs)
    mean_setup = float(shop.setups[1:, 1:].mean())
    has_changeovers = bool(np.ptp(shop.setups[1:], axis=0).any())
    mean_duration = float(jobs["duration"].mean())
    workspace = Workspace(
        make_schedule(shop),
        best_dispatch(shop),
        np.zeros((n_genes, 2), GENE),
        np.zeros(n_genes, bool),
        np.zeros(n_genes, bool),
        T.get("block", 12 if has_changeovers else 2),
        int(T.get("added", 1.0) * mean_setup),
        int(T.get("near", 1.5) * (mean_duration + mean_setup)),
        float(T.get("margin", 1.0) * shop.may_wait),
        int(T.get("arc", 0.5) * mean_setup),
        T.get("kb", 12 if has_changeovers else 2),
        T.get("kicks", 2),
        T.get("hold", False),
        T.get("fg", False),
        int(T.get("ss", 100) * mean_setup),
    )
    weight = float(np.maximum(jobs["early"], jobs["late"]).mean())
    temperature = T.get("temp", 0.0) * weight * mean_duration
    return LocalSearch(workspace, descend, kick, temperature, lower_bound)


@kernel
def descend(space: Workspace, sequence: Genes, settled: Genes, monitor: Monitor, rng: Rng) -> int:
    """Try the jobs whose neighbours differ from those in `settled`, until none is left."""
    schedule, n_genes = space.schedule, len(sequence)
    shop, order = schedule.shop, schedule.order
    if monitor.state.points == 0:  # the search has only just begun
        if total_cost(shop, space.dispatched) < total_cost(shop, sequence):
            copy(space.dispatched, sequence)
        offer(monitor, sequence, total_cost(shop, sequence))
    _activate_changed(space, settled, 0, len(settled))
    space.is_active[:] = len(settled) == 0
    copy(sequence, order[:n_genes])
    _activate_changed(space, sequence, 0, n_genes)
    refresh(schedule, 0, n_genes)

    for _ in range(2):
        position, skipped = below(rng, n_genes), 0
        while skipped < n_genes and not is_over(monitor):
            skipped += 1
            gene = order[position]
            if space.is_active[gene] and not space.is_held[gene] and gene < shop.n_jobs:
                space.is_active[gene] = False
                move = _best_move(space, position, monitor)
                if move.d:
                    first, skipped = schedule.slots[move.a].first, 0
                    exchange(order, move)
                    refresh(schedule, first, move.d)
                    _activate_changed(
                        space, order[:n_genes], max(move.a - 1, 0), min(move.d + 1, n_genes)
                    )
            position = position + 1 if position + 1 < n_genes else 0
        space.is_held[:] = False
    copy(order[:n_genes], sequence)
    total = position = 0
    while position <= n_genes:
        end = schedule.slots[position].end
        cost, position = schedule.slots[end].cost_before, end + 1
        total = max(total, cost) if shop.is_makespan else total + cost
    return total


@inlined
def _activate_changed(space: Workspace, genes: Genes, start: int, stop: int) -> None:
    separator = space.schedule.shop.n_jobs  # they are all alike
    for position in range(start, stop):
        left = min(genes[position - 1], separator) if position else separator
        right = min(genes[position + 1], separator) if position + 1 < len(genes) else separator
        known = space.neighbours[genes[position]]
        space.is_active[genes[position]] |= (known[0] != left) | (known[1] != right)
        known[0], known[1] = left, right


@kernel
def _best_move(space: Workspace, source: int, monitor: Monitor) -> Move:
    """The best move of the job at `source` or of a block that it begins. Zeros if none gains."""
    schedule = space.schedule
    slots, setups = schedule.slots, schedule.shop.setups
    job, second, best, gain = slots[source], slots[source + 1], Move(0, 0, 0, 0), 0
    if not spend(monitor, 3 * len(slots)):
        return best
    margin = int(space.margin * (job.early + job.late) * job.duration)
    last_stop = min(source + space.longest_block, job.end)
    for target in range(len(slots)):
        there = slots[target]
        arc = setups[np.uint64(there.row_before), np.uint64(job.column)] - job.setup
        # Three kinds of move: the block to the target, a swap, and an exchange of tails.
        for kind in range(-2, last_stop - source if arc <= space.first_arc else 1):
            if kind >= 0:
                stop, target_stop = source + 1 + kind, target
                after = slots[np.uint64(stop)]
                added = (
                    arc + setups[np.uint64(after.row_before), np.uint64(there.column)] - there.setup
                )
                added += setups[np.uint64(job.row_before), np.uint64(after.column)] - after.setup
                if added > (space.added_setup if kind else space.swap_setup):
                    continue
            elif kind == -1:
                stop, target_stop = source + 1, target + 1
                if target == there.end or arc > space.swap_setup:
                    continue
            else:
                stop, target_stop = job.end, there.end
                if there.end == job.end or abs(there.ready - job.ready) > space.near:
                    continue
            if target > stop:
                move = Move(source, stop, target, target_stop)
            elif target_stop < source:
                move = Move(target, target_stop, source, stop)
            else:
                continue
            if estimate(schedule, move) - margin < gain:
                if not spend(monitor, job.end - job.first):
                    return best
                change = exact_change(schedule, move)
                if change < gain:
                    best, gain = move, change
                    if space.first_gain:
                        return best
    return best


@kernel
def kick(space: Workspace, sequence: Genes, monitor: Monitor, rng: Rng) -> None:
    """Exchange one or two pairs of blocks that run at about the same time."""
    shop, n_genes = space.schedule.shop, len(sequence)
    centre = uniform(rng)
    for _ in range(1 + below(rng, space.kicks)):
        a, b = _block(space, sequence, centre, rng)
        c, d = _block(space, sequence, centre, rng)
        if (c, d) < (a, b):
            a, b, c, d = c, d, a, b
        if space.hold and a < n_genes and c < n_genes:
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
    return start, min(start + below(rng, space.kick_block + 1), end)
