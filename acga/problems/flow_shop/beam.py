"""A beam search from both ends of the sequence, after Libralesso, Focke, Secardin and Jost.

Each layer places one more job, and keeps the best children whose bound is below the best makespan.
If a search keeps all of them, it is a complete branch and bound, and so proves the optimum.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.heap import heapify, sift_down
from acga.kernels.jit import Genes, inlined, kernel
from acga.kernels.monitor import Monitor, end_search, is_over, offer, spend
from acga.problems.flow_shop.beam_nodes import (
    FIRST,
    Lanes,
    Nodes,
    machine_bound,
    make_child,
    make_lanes,
    make_nodes,
    make_root,
    retire_lanes,
    score_children,
)
from acga.problems.flow_shop.cost import Shop

_MAX_BYTES = 2**27  # of the nodes
_MAX_OPERATIONS = 2**32  # jobs x jobs x machines; beyond it, even width 1 is too dear
_GROWTH = 2  # of the width
_SHARE = 4  # the beam's steps for each step of the local search
_STEPS_PER_NODE = 16  # besides those for its lanes
_LANES_PER_STEP = 4
_NO_RANK = 0x7F800000  # the bits of infinity

_STATE = np.dtype([("width", "i8"), ("due_at", "i8")])


class Beam(NamedTuple):
    lanes: Lanes
    layers: tuple[Nodes, Nodes]
    ends: NDArray[np.int8]  # by parent: where its children place their job
    kept: NDArray[np.int64]  # a heap of children: a rank, and then 32 bits for parent and lane
    state: Any  # one _STATE record: the last width, and the monitor's work when the next is due


def make_beam(shop: Shop) -> Beam:
    lanes = make_lanes(shop.times)
    node_bytes = 2 * sum(array.nbytes for array in make_nodes(lanes, 1)) + 1 + 8
    is_affordable = len(shop.times) * shop.times.size <= _MAX_OPERATIONS
    width = _MAX_BYTES // node_bytes if is_affordable else 0
    layers = make_nodes(lanes, width), make_nodes(lanes, width)
    ends, kept = np.empty(width, np.int8), np.empty(width, np.int64)
    return Beam(lanes, layers, ends, kept, np.zeros(1, _STATE)[0])


@inlined
def is_due(beam: Beam, monitor: Monitor) -> bool:
    """Whether it can still grow, and has had at most its share of the work."""
    can_grow = beam.state.width < len(beam.kept)
    return can_grow and beam.state.due_at <= monitor.state.work and not is_over(monitor)


@inlined
def widen(beam: Beam, sequence: Genes, monitor: Monitor) -> None:
    """Try to beat the monitor's best, and then to prove it. `sequence` is working space."""
    state, started = beam.state, monitor.state.work
    if state.width == 0:  # its share begins with NEH's work, whatever the monitor counted before
        state.due_at = started - len(sequence) ** 2
    state.width = min(max(_GROWTH * state.width, 1), len(beam.kept))
    for is_proving in (False, True):
        if _search(beam, is_proving, sequence, monitor):
            monitor.state.lower_bound = monitor.best_cost[0]
            end_search(monitor, 0)
            return
    steps = monitor.state.work - started
    state.due_at += steps + steps // _SHARE


@kernel
def _search(beam: Beam, is_proving: bool, sequence: Genes, monitor: Monitor) -> bool:
    """Offer the best order that beats the monitor's. Returns whether no better one can exist.

    Scores compare well only if all nodes take the same end, so the layers take turns. A proof
    needs no scores: each node takes its end with fewer open children, and one too many ends it.
    """
    lanes, (parents, children), ends, heap, state = beam
    n_jobs, width, upper = len(sequence), state.width, monitor.best_cost[0]
    make_root(parents, n_jobs)
    size, n_live, is_complete = 1, n_jobs, True
    for layer in range(n_jobs):
        bound_weight = _weigh(lanes, parents.idle[size - 1], layer / n_jobs, upper)
        n_kept = n_open = 0
        for parent in range(size - 1, -1, -1):  # the heap put the worst first
            fewest = n_jobs + 1
            for turn in range(2 if is_proving else 1):
                if not spend(monitor, _STEPS_PER_NODE + n_live // _LANES_PER_STEP):
                    return False
                end = (layer + turn) % 2
                count = score_children(lanes, parents, parent, end, n_live, upper, bound_weight)
                if count < fewest:
                    ends[parent], fewest = end, count
            n_open += fewest
            if is_proving and n_open > width:
                return False
            n_kept = _keep_best(heap[:width], n_kept, lanes.scores[ends[parent], :n_live], parent)
        size, is_complete = n_kept, is_complete and n_kept == n_open
        if size == 0:
            return is_complete
        for child in range(size):
            if not spend(monitor, 1):
                return False
            parent, lane = divmod(heap[child] & 0xFFFFFFFF, n_live)
            make_child(lanes, parents, parent, int(ends[parent]), lane, children, child)
        n_live = retire_lanes(lanes, children.places[:size], n_live)
        parents, children = children, parents
    _offer_best(lanes, parents, size, sequence, monitor)
    return is_complete


@inlined
def _weigh(lanes: Lanes, idle: NDArray[Any], placed: float, upper: int) -> float:
    """Set a layer's weights of idle time, given one node's. Returns the weight of the bound.

    Idle time at an end's first stages is lost, but at its later ones it spares the next jobs a
    wait. That difference fades as the share of jobs `placed` grows. Idle time also weighs more on
    a machine with little slack, and so does the bound in a shop with a bottleneck.
    """
    n_stages, work, max_load = idle.shape[1], 1.0, 0.0
    for load in lanes.loads[FIRST]:
        work, max_load = work + load, max(max_load, float(load))
    mean_time = work / (n_stages * len(lanes.jobs))
    for end in range(2):
        weights, total = lanes.weights[end], 0.0
        for stage in range(n_stages):
            depth = stage / n_stages
            slack = max(upper - machine_bound(lanes.loads, idle, end, stage), 0) + 3 * mean_time
            weights[stage] = (1 - 0.75 * depth) / ((depth + placed + 0.01) ** 2 * slack)
            total += weights[stage]
        for stage in range(n_stages):
            weights[stage] /= total
    return (5.5 * mean_time / (upper - max_load + mean_time)) ** 2 + 0.25 * placed**2


@inlined
def _keep_best(heap: NDArray[Any], size: int, scores: NDArray[np.float32], parent: int) -> int:
    """Add a parent's children, in place of worse ones once the heap is full. Returns its size."""
    limit = heap[0] >> 32 if size == len(heap) else _NO_RANK
    for lane in range(len(scores)):
        rank = np.float32(scores[lane]).view(np.int32)  # the bits sort as the scores do
        if rank < limit:
            child = np.int64(rank) << 32 | parent * len(scores) + lane
            if size == len(heap):
                heap[0] = child
                sift_down(heap, None, 0)
            else:
                heap[size] = child
                size += 1
                if size < len(heap):
                    continue
                heapify(heap, None)
            limit = heap[0] >> 32
    return size


@inlined
def _offer_best(lanes: Lanes, leaves: Nodes, size: int, sequence: Genes, monitor: Monitor) -> None:
    best = least = 0
    for leaf in range(size):
        makespan = 0
        for stage in range(lanes.loads.shape[1]):
            makespan = max(makespan, machine_bound(lanes.loads, leaves.idle[leaf], FIRST, stage))
        if leaf == 0 or makespan < least:
            best, least = leaf, makespan
    for lane in range(len(sequence)):
        sequence[leaves.places[best, lane]] = lanes.jobs[lane]
    offer(monitor, sequence, least)
