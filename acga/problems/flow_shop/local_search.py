"""The steps of Ruiz and Stützle's iterated greedy: descent by insertion, and rebuilding."""

from typing import NamedTuple

from acga.kernels.jit import Genes, inlined, kernel
from acga.kernels.monitor import Monitor, offer, spend
from acga.kernels.rng import Rng, below
from acga.kernels.sequences import copy, move
from acga.problems.flow_shop.beam import Beam, is_due, make_beam, widen
from acga.problems.flow_shop.cost import Shop, makespan
from acga.problems.flow_shop.insertion import Tables, insert, longest_first, make_tables
from acga.problems.local_search import LocalSearch

_DESTROYED = 4  # jobs that a kick takes out
_TEMPERATURE = 0.04  # times the mean processing time
_PASSES = 2  # an insertion passes over the jobs twice: to fill the tables, and to scan them


class GreedyWorkspace(NamedTuple):
    shop: Shop
    tables: Tables
    longest_first: Genes
    spare: Genes
    beam: Beam


def iterated_greedy(shop: Shop, lower_bound: int) -> LocalSearch:
    order = longest_first(shop)
    workspace = GreedyWorkspace(shop, make_tables(shop), order, order.copy(), make_beam(shop))
    temperature = _TEMPERATURE * float(shop.times.mean())
    return LocalSearch(
        workspace,
        descend,
        kick,
        temperature,
        lower_bound,
        memetic_descend=descend_after_beam,
    )


@kernel
def descend(
    workspace: GreedyWorkspace, sequence: Genes, settled: Genes, monitor: Monitor, rng: Rng
) -> int:
    _start_from_neh(workspace, sequence, monitor)
    return _reinsert(workspace, sequence, monitor, rng)


@kernel
def descend_after_beam(
    workspace: GreedyWorkspace, sequence: Genes, settled: Genes, monitor: Monitor, rng: Rng
) -> int:
    """Whenever the beam has had a turn, the descent goes on from the best sequence so far."""
    _start_from_neh(workspace, sequence, monitor)
    while is_due(workspace.beam, monitor):
        offer(monitor, sequence, makespan(workspace.shop, sequence))
        widen(workspace.beam, sequence, monitor)
        copy(monitor.best, sequence)
    return _reinsert(workspace, sequence, monitor, rng)


@inlined
def _reinsert(workspace: GreedyWorkspace, sequence: Genes, monitor: Monitor, rng: Rng) -> int:
    """Put one job after another in its best place, until a whole round gains nothing."""
    cost, n_jobs = makespan(workspace.shop, sequence), len(sequence)
    # Trying the jobs in their present order lets each insertion reuse half of the tables.
    turns = workspace.spare
    copy(sequence, turns)
    turn, failures = below(rng, n_jobs), 0
    while failures < n_jobs and spend(monitor, _PASSES * n_jobs):
        move(sequence, _position(sequence, turns[turn]), n_jobs - 1)
        found = insert(workspace.tables, sequence, n_jobs - 1)
        failures = 1 if found < cost else failures + 1
        cost, turn = found, (turn + 1) % n_jobs
    return cost


@kernel
def kick(workspace: GreedyWorkspace, sequence: Genes, monitor: Monitor, rng: Rng) -> None:
    """Take some jobs out at random, and put each back in its best place."""
    n_jobs = len(sequence)
    kept = max(n_jobs - _DESTROYED, 1)
    for length in range(n_jobs, kept, -1):
        move(sequence, below(rng, length), length - 1)
    _rebuild(workspace.tables, sequence, kept, monitor)


@inlined
def _start_from_neh(workspace: GreedyWorkspace, sequence: Genes, monitor: Monitor) -> None:
    """If the search has only just begun, and NEH's sequence is better."""
    if monitor.state.points > 0:
        return
    shop, tables, order, neh, _ = workspace
    copy(order, neh)
    _rebuild(tables, neh, 1, monitor)
    if makespan(shop, neh) < makespan(shop, sequence):
        copy(neh, sequence)


@kernel
def _rebuild(tables: Tables, sequence: Genes, kept: int, monitor: Monitor) -> None:
    """Insert the jobs after the first `kept`. Those that the budget does not cover stay last."""
    for length in range(kept, len(sequence)):
        if not spend(monitor, _PASSES * (length + 1)):
            return
        insert(tables, sequence, length)


@inlined
def _position(sequence: Genes, job: int) -> int:
    position = 0
    while sequence[position] != job:
        position += 1
    return position
