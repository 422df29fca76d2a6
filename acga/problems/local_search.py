"""What a problem's local search must offer, and a generic one that needs only the cost."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import GENE, CompiledCost, Genes, inlined, kernel
from acga.kernels.monitor import Monitor, add_point, is_over, is_point_due, offer, spend
from acga.kernels.rng import Rng, below, two_positions
from acga.kernels.sequences import copy, move, reverse, swap

_INSERTION, _REVERSAL, _SWAP = range(3)


class LocalSearch(NamedTuple):
    """Two kernels, and the data that they work on.

    `descend(data, sequence, settled, monitor, rng)` improves a sequence in place and returns its
    cost. `settled` is the local optimum that the sequence was made from, or empty.
    `kick(data, sequence, monitor, rng)` perturbs a local optimum in place.
    """

    data: Any
    descend: Callable[[Any, Genes, Genes, Monitor, Rng], Any]
    kick: Callable[[Any, Genes, Monitor, Rng], None]
    temperature: float = 0.0  # a result this much worse is accepted with probability 1/e
    # The search ends on reaching it. Give an int for whole costs, as a float would round them.
    lower_bound: float = -math.inf
    # What suits memetic on this problem:
    patience: float = 0.25  # the failed kicks that end its first improvements, for each job
    stalls: int = 2  # the generations without a gain before it restarts
    injects: bool = True  # what mining=auto does
    # It replaces `descend`, and may set the monitor's `lower_bound`.
    memetic_descend: Callable[[Any, Genes, Genes, Monitor, Rng], Any] | None = None


class Workspace(NamedTuple):
    cost: CompiledCost
    trial: Genes
    places: Genes  # by gene
    is_active: NDArray[np.bool_]  # by gene: whether its neighbours changed since it was last tried


def generic_local_search(cost: CompiledCost, n_genes: int) -> LocalSearch:
    """It evaluates each neighbour in full, which counts as one examined solution."""
    trial, places = np.empty((2, n_genes), GENE)
    return LocalSearch(Workspace(cost, trial, places, np.empty(n_genes, bool)), descend, kick)


@kernel
def descend(space: Workspace, sequence: Genes, settled: Genes, monitor: Monitor, rng: Rng) -> Any:
    """Make improving moves until no active job has one."""
    cost = space.cost.function(space.cost.data, sequence)
    offer(monitor, sequence, cost)
    space.is_active[:] = len(settled) == 0
    if len(settled):
        _activate_changed(space, settled, sequence)
    position, skipped = below(rng, len(sequence)), 0
    while skipped < len(sequence) and not is_over(monitor):
        skipped += 1
        if space.is_active[sequence[position]]:
            space.is_active[sequence[position]] = False
            cost, skipped = _improve_at(space, sequence, position, cost, monitor), 0
        position = (position + 1) % len(sequence)
    return cost


@inlined
def _improve_at(space: Workspace, sequence: Genes, source: int, cost: Any, monitor: Monitor) -> Any:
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
            found = space.cost.function(space.cost.data, trial)
            offer(monitor, trial, found)
            if is_point_due(monitor):
                add_point(monitor, state.generation, state.mean if state.generation else cost)
            if found < cost:
                _activate_changed(space, sequence, trial)
                copy(trial, sequence)
                return found
    return cost


@inlined
def _activate_changed(space: Workspace, before: Genes, after: Genes) -> None:
    for position in range(len(before)):
        space.places[before[position]] = position
    for position in range(1, len(after)):
        left, right = after[position - 1], after[position]
        if abs(np.int64(space.places[left]) - np.int64(space.places[right])) != 1:
            space.is_active[left] = space.is_active[right] = True
    for end in (0, len(after) - 1):
        space.is_active[after[end]] |= after[end] != before[end]


@kernel
def kick(space: Workspace, sequence: Genes, monitor: Monitor, rng: Rng) -> None:
    """Exchange two adjacent blocks, which a single move seldom undoes."""
    first, last = two_positions(rng, len(sequence))
    middle = first + below(rng, last - first)
    reverse(sequence, first, middle)
    reverse(sequence, middle + 1, last)
    reverse(sequence, first, last)
