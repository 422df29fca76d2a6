"""Iterated local search: kick, descend, and keep the result unless it is worse."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from acga.kernels.jit import Genes, inlined, kernel
from acga.kernels.monitor import Monitor, add_point, is_over, is_point_due, offer, spend
from acga.kernels.rng import Rng, uniform
from acga.kernels.sequences import copy

_KICKS_TO_RESTART = 10


class LocalSearch(NamedTuple):
    """What a problem supplies.

    `descend(data, sequence, settled, monitor, rng)` improves a sequence in place and returns its
    cost. `settled` is a local optimum that the sequence was made from, or empty.
    """

    data: Any
    descend: Callable[[Any, Genes, Genes, Monitor, Rng], Any]
    kick: Callable[[Any, Genes, Monitor, Rng], None]
    temperature: float = 0.0  # a result this much worse is kept with chance 1/e
    floor: float = -math.inf  # no sequence costs less


class IlsState(NamedTuple):
    search: LocalSearch
    current: Genes
    trial: Genes


@kernel
def iterated_local_search(walk: IlsState, sequence: Genes, monitor: Monitor, rng: Rng) -> None:
    """Whenever the search stalls, it goes on from a harder kick, however that turns out."""
    search, state = walk.search, monitor.state
    while True:
        state.mean = improve(walk, sequence, sequence[:0], len(sequence), monitor, rng)
        if is_over(monitor):
            break
        state.generation += 1
        for _ in range(_KICKS_TO_RESTART):
            search.kick(search.data, sequence, monitor, rng)
    add_point(monitor, state.generation, state.mean)


@kernel
def improve(
    walk: IlsState, sequence: Genes, settled: Genes, patience: int, monitor: Monitor, rng: Rng
) -> Any:
    """Search on from a sequence until so many kicks in a row bring nothing. Returns its cost."""
    search, current, trial = walk
    spend(monitor, len(sequence))
    best = cost = search.descend(search.data, sequence, settled, monitor, rng)
    _observe(search, sequence, best, monitor)
    copy(sequence, current)
    in_vain = 0
    while in_vain < patience and spend(monitor, len(sequence)):
        copy(current, trial)
        search.kick(search.data, trial, monitor, rng)
        found = search.descend(search.data, trial, current, monitor, rng)
        _observe(search, trial, found, monitor)
        in_vain = 0 if found < best else in_vain + 1
        if found - cost <= search.temperature * -math.log(1 - uniform(rng)):
            copy(trial, current)
            cost = found
        if found <= best:
            copy(trial, sequence)
            best = found
    return best


@inlined
def _observe(search: LocalSearch, sequence: Genes, cost: Any, monitor: Monitor) -> None:
    offer(monitor, sequence, cost)
    if cost <= search.floor or len(sequence) == 1:
        monitor.state.work_limit = monitor.state.work
    if is_point_due(monitor):
        state = monitor.state
        add_point(monitor, state.generation, state.mean if state.generation else cost)
