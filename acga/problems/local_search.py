"""A local search for any problem. It prices each neighbour in full, as one examined solution."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.algorithms.ils import LocalSearch
from acga.kernels.jit import GENE, Genes, inlined, kernel
from acga.kernels.monitor import Monitor, add_point, is_over, is_point_due, offer, spend
from acga.kernels.rng import Rng, below, two_positions
from acga.kernels.sequences import copy, move, reverse, swap
from acga.problems import Instance, Model

_INSERTION, _REVERSAL, _SWAP = range(3)


class Space(NamedTuple):
    model: Model
    trial: Genes
    places: Genes  # by job
    is_awake: NDArray[np.bool_]  # by job: whether it is worth trying


def local_search(instance: Instance) -> LocalSearch:
    trial, places = np.empty((2, instance.n_jobs), GENE)
    space = Space(instance._model, trial, places, np.empty(instance.n_jobs, bool))
    return LocalSearch(space, descend, kick)


@kernel
def descend(space: Space, sequence: Genes, settled: Genes, monitor: Monitor, rng: Rng) -> Any:
    """Move jobs until none that has new neighbours has a move that lowers the cost."""
    cost = space.model.cost(space.model.data, sequence)
    offer(monitor, sequence, cost)
    space.is_awake[:] = len(settled) == 0
    if len(settled):
        _wake_disturbed(space, settled, sequence)
    position, asleep = below(rng, len(sequence)), 0
    while asleep < len(sequence) and not is_over(monitor):
        asleep += 1
        if space.is_awake[sequence[position]]:
            space.is_awake[sequence[position]] = False
            cost, asleep = _improve_at(space, sequence, position, cost, monitor), 0
        position = (position + 1) % len(sequence)
    return cost


@inlined
def _improve_at(space: Space, sequence: Genes, source: int, cost: Any, monitor: Monitor) -> Any:
    """Make the first move from this position that lowers the cost, if any. Returns the cost."""
    trial, state = space.trial, monitor.state
    for target in range(len(sequence)):
        # Over a short distance, the three moves coincide.
        for kind in range(min(abs(target - source), 3)):
            if not spend(monitor, len(sequence)):
                return cost
            copy(sequence, trial)
            if kind == _INSERTION:
                move(trial, source, target)
            elif kind == _REVERSAL:
                reverse(trial, min(source, target), max(source, target))
            else:
                swap(trial, source, target)
            found = space.model.cost(space.model.data, trial)
            offer(monitor, trial, found)
            if is_point_due(monitor):
                add_point(monitor, state.generation, state.mean if state.generation else cost)
            if found < cost:
                _wake_disturbed(space, sequence, trial)
                copy(trial, sequence)
                return found
    return cost


@inlined
def _wake_disturbed(space: Space, before: Genes, after: Genes) -> None:
    for position in range(len(before)):
        space.places[before[position]] = position
    for position in range(1, len(after)):
        left, right = after[position - 1], after[position]
        if abs(np.int64(space.places[left]) - np.int64(space.places[right])) != 1:
            space.is_awake[left] = space.is_awake[right] = True
    for end in (0, len(after) - 1):
        space.is_awake[after[end]] |= after[end] != before[end]


@kernel
def kick(space: Space, sequence: Genes, monitor: Monitor, rng: Rng) -> None:
    """Exchange two neighbouring stretches, which a single move seldom undoes."""
    first, last = two_positions(rng, len(sequence))
    middle = first + below(rng, last - first)
    reverse(sequence, first, middle)
    reverse(sequence, middle + 1, last)
    reverse(sequence, first, last)
