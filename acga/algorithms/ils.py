"""Iterated local search: kick, descend, and keep the result unless it is worse."""

import math
from typing import Any, NamedTuple

import numpy as np

from acga.algorithms.base import CompiledAlgorithm, Search
from acga.algorithms.parameters import Parameters
from acga.kernels.jit import GENE, Genes, inlined, kernel
from acga.kernels.monitor import Monitor, add_point, end_search, is_over, is_point_due, offer, spend
from acga.kernels.rng import Rng, uniform
from acga.kernels.sequences import copy
from acga.problems.local_search import LocalSearch

_KICKS_TO_RESTART = 10


class IlsState(NamedTuple):
    search: LocalSearch
    current: Genes
    trial: Genes


def make_ils_state(search: LocalSearch, n_genes: int) -> IlsState:
    current, trial = np.empty((2, n_genes), GENE)
    return IlsState(search, current, trial)


class IteratedLocalSearch(CompiledAlgorithm[Parameters]):
    def search(self, search: Search, parameters: Parameters) -> None:
        ils = make_ils_state(search.problem.local_search(), search.problem.n_genes)
        search.call(iterated_local_search, ils, search.first_sequence())


ALGORITHMS = [IteratedLocalSearch("ils", version=2, parameters=Parameters)]


@kernel
def iterated_local_search(ils: IlsState, sequence: Genes, monitor: Monitor, rng: Rng) -> None:
    """Whenever the search stalls, it restarts from a stronger kick, even if that is worse."""
    search, state = ils.search, monitor.state
    while True:
        state.mean = improve(ils, sequence, sequence[:0], len(sequence), monitor, rng)
        if is_over(monitor):
            break
        state.generation += 1
        for _ in range(_KICKS_TO_RESTART):
            search.kick(search.data, sequence, monitor, rng)
    add_point(monitor, state.generation, state.mean)


@kernel
def improve(
    ils: IlsState, sequence: Genes, settled: Genes, patience: int, monitor: Monitor, rng: Rng
) -> Any:
    """Improve a sequence in place until `patience` kicks in a row fail. Returns its cost."""
    search, current, trial = ils
    spend(monitor, len(sequence))
    best = cost = search.descend(search.data, sequence, settled, monitor, rng)
    _observe(search, sequence, best, monitor)
    copy(sequence, current)
    failures = 0
    while failures < patience and spend(monitor, len(sequence)):
        copy(current, trial)
        search.kick(search.data, trial, monitor, rng)
        found = search.descend(search.data, trial, current, monitor, rng)
        _observe(search, trial, found, monitor)
        failures = 0 if found < best else failures + 1
        allowed = search.temperature * -math.log(1 - uniform(rng))
        if found <= cost or found - cost <= allowed:  # the difference of two infinities is NaN
            copy(trial, current)
            cost = found
        if found <= best:
            copy(trial, sequence)
            best = found
    return best


@inlined
def _observe(search: LocalSearch, sequence: Genes, cost: Any, monitor: Monitor) -> None:
    offer(monitor, sequence, cost)
    if cost <= search.lower_bound or len(sequence) == 1:
        end_search(monitor, 0)
    if is_point_due(monitor):
        state = monitor.state
        add_point(monitor, state.generation, state.mean if state.generation else cost)
