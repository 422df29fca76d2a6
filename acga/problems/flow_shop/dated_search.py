"""Seeding and local search for a flow shop with release dates, or with a cost for each job."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import GENE, Genes, call_cached, inlined, kernel
from acga.kernels.monitor import Monitor, is_out_of_time, spend
from acga.kernels.rng import Rng, below
from acga.kernels.sequences import copy, move, swap
from acga.problems.flow_shop.timing import DatedShop, job_cost, run_job, total_cost
from acga.problems.local_search import LocalSearch

_NOISE = 0.2  # a seeded job strays up to this share of the sequence from its place under a rule
_REACH = 60  # places that a job may move at once, where each place is timed to the end
_KICK_SWAPS = 2
_KICK_REACH = 10
_TEMPERATURE = 0.04  # times the mean processing time, and the sum of the tardiness weights if any


class Workspace(NamedTuple):
    """The tables describe the sequence without the job that is being moved, by place."""

    shop: DatedShop
    heads: NDArray[np.int64]  # when the jobs before a place leave each machine
    tails: NDArray[np.int64]  # from when the jobs after it reach each machine to the end
    costs: NDArray[np.int64]  # of the jobs before a place
    tardiness: NDArray[np.int64]  # the part of `costs` that is for being late
    best_rule: Genes
    turns: Genes


def rule_orders(shop: DatedShop) -> Genes:
    """A row for each dispatch rule, with the cheapest first."""
    work = shop.times.sum(1)
    rules = [
        [np.maximum(shop.dues, shop.releases + work)],
        [np.maximum(shop.dues - work, shop.releases)],
        [-shop.late / np.maximum(work, 1)],
        [shop.times[:, 0] - shop.times[:, -1], shop.releases],
    ]  # the last key counts most
    return by_cost(shop, np.array(list(map(np.lexsort, rules)), GENE))


def by_cost(shop: DatedShop, sequences: Genes) -> Genes:
    costs = np.empty(len(sequences), np.int64)
    call_cached(_evaluate, shop, sequences, costs)
    return sequences[costs.argsort(kind="stable")]


@kernel
def _evaluate(shop: DatedShop, sequences: Genes, costs: NDArray[np.int64]) -> None:
    for index in range(len(sequences)):
        costs[index] = total_cost(shop, sequences[index])


def rule_seeding(shop: DatedShop, sequences: Genes, monitor: Monitor) -> int:
    """Replace random sequences by the rules' own, and then by noisy copies of the best rule's."""
    orders = rule_orders(shop)
    places = orders[0].argsort()
    for index, sequence in enumerate(sequences):
        if index < len(orders):
            sequence[:] = orders[index]
        elif call_cached(is_out_of_time, monitor):
            return index
        else:
            sequence[:] = (places + _NOISE * sequence).argsort(kind="stable")
    return len(sequences)


def insertion_search(shop: DatedShop, lower_bound: int) -> LocalSearch:
    n_jobs, n_machines = shop.times.shape
    heads, tails = np.zeros((2, n_jobs, n_machines), np.int64)
    costs, tardiness = np.zeros((2, n_jobs), np.int64)
    best_rule = rule_orders(shop)[0]
    space = Workspace(shop, heads, tails, costs, tardiness, best_rule, best_rule.copy())
    temperature = _TEMPERATURE * float(shop.times.mean()) * max(float(shop.late.sum()), 1)
    return LocalSearch(space, descend, kick, temperature, lower_bound)


@kernel
def descend(space: Workspace, sequence: Genes, settled: Genes, monitor: Monitor, rng: Rng) -> int:
    """Put one job after another in its best place, until a whole round gains nothing."""
    cost, n_jobs = total_cost(space.shop, sequence), len(sequence)
    if monitor.state.points == 0:  # the search has only just begun
        by_rule = total_cost(space.shop, space.best_rule)
        if by_rule < cost:
            copy(space.best_rule, sequence)
            cost = by_rule
    copy(sequence, space.turns)
    turn, failures = below(rng, n_jobs), 0
    while failures < n_jobs and spend(monitor, n_jobs):
        source = 0
        while sequence[source] != space.turns[turn]:
            source += 1
        found = _reinsert(space, sequence, source, cost, monitor)
        failures = 1 if found < cost else failures + 1
        cost, turn = found, (turn + 1) % n_jobs
    return cost


@inlined
def _reinsert(space: Workspace, sequence: Genes, source: int, cost: int, monitor: Monitor) -> int:
    """Move a job to the place that lowers the cost most, if any. Returns the cost."""
    last, best, job = len(sequence) - 1, source, sequence[source]
    move(sequence, source, last)
    others = sequence[:last]
    _tabulate(space, others)
    reach = last if space.shop.is_makespan else _REACH
    for place in range(max(source - reach, 0), min(source + reach, last) + 1):
        if place == source:
            continue
        if space.shop.is_makespan:
            found, steps = _makespan_with(space, job, place), 2  # one of them for its tail
        else:
            found, steps = _cost_with(space, others, job, place, cost)
        if not spend(monitor, steps):
            break
        if found < cost:
            cost, best = found, place
    move(sequence, last, best)
    return cost


@inlined
def _tabulate(space: Workspace, others: Genes) -> None:
    shop, heads, tails = space.shop, space.heads, space.tails
    for place in range(len(others)):
        job = others[place]
        finish = run_job(shop, job, heads[place], heads[place + 1])
        cost = job_cost(shop, job, finish)
        space.costs[place + 1] = space.costs[place] + cost
        space.tardiness[place + 1] = space.tardiness[place] + cost * (finish > shop.dues[job])
    if shop.is_makespan:
        for place in range(len(others) - 1, -1, -1):
            rest = 0
            for machine in range(tails.shape[1] - 1, -1, -1):
                rest = max(rest, tails[place + 1, machine]) + shop.times[others[place], machine]
                tails[place, machine] = rest


@inlined
def _makespan_with(space: Workspace, job: int, place: int) -> int:
    """Taillard's method. A path from a later job's release is as long as without this job."""
    free_at, longest = space.shop.free_at, space.heads[-1, -1]
    run_job(space.shop, job, space.heads[place], free_at)
    for machine in range(len(free_at)):
        longest = max(longest, free_at[machine] + space.tails[place, machine])
    return int(longest)


@inlined
def _cost_with(space: Workspace, others: Genes, job: int, place: int, best: int) -> tuple[int, int]:
    """The cost with the job at this place, or else one of at least `best`; and the jobs timed.

    The job can only delay those after it, so their tardiness without it is a lower bound.
    """
    shop, free_at = space.shop, space.shop.free_at
    cost = space.costs[place] + job_cost(shop, job, run_job(shop, job, space.heads[place], free_at))
    for position in range(place, len(others)):
        if cost + space.tardiness[-1] - space.tardiness[position] >= best:
            return best, position - place + 1
        cost += job_cost(shop, others[position], run_job(shop, others[position], free_at, free_at))
    return cost, len(others) - place + 1


@kernel
def kick(space: Workspace, sequence: Genes, monitor: Monitor, rng: Rng) -> None:
    """Swap pairs of jobs that are near each other, which one insertion seldom undoes."""
    for _ in range(_KICK_SWAPS):
        first = below(rng, len(sequence))
        low, high = max(first - _KICK_REACH, 0), min(first + _KICK_REACH + 1, len(sequence))
        swap(sequence, first, low + below(rng, high - low))
