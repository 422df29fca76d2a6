"""A beam of partial schedules through the graph, from the last job back, with each job once.

Of two with the same jobs, one goes if the other is cheaper and starts no earlier. The least bound
that was dropped for lack of width is a lower bound, so a beam that drops nothing is a proof.
"""

from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import call_cached, inlined, kernel
from acga.problems.proof import Step
from acga.problems.shop.proof.graph import Graph, own_value
from acga.problems.shop.proof.time_grid import INFINITY, TimeGrid

Sets = NDArray[np.uint64]  # a row of 64-bit words for each set of jobs

_ARCS_PER_STEP = 2**22
_PARTIAL = np.dtype(
    [
        ("value", "i8"),  # of its own jobs
        ("bound", "i8"),  # on the value of any whole path that ends with them
        ("work", "i4"),  # the durations of the unplaced jobs
        ("start", "i4"),
        ("node", "i4"),
        ("parent", "i4"),
    ]
)
_STATE = np.dtype(
    [(name, "i8") for name in ("parent", "size", "hashed", "limit", "cutoff", "dropped", "arcs")]
)


class Layer(NamedTuple):
    partials: NDArray[np.void]
    unplaced: Sets


class Children(NamedTuple):
    layer: Layer
    slots: NDArray[np.int32]  # a hash table of the layer's partial schedules
    state: Any  # one _STATE record; a bound from `cutoff` up is dropped


class BeamResult(NamedTuple):
    order: list[int] | None  # the cheapest whole schedule that the beam reached
    dropped: int  # the least bound that was dropped for lack of width


def widest_beam(grid: TimeGrid, graph: Graph, n_bytes: int) -> int:
    """The largest width at which the beam and the graph fit in `n_bytes`."""
    set_bytes = 8 * -(-grid.n_jobs // 64)
    left = n_bytes - graph.n_bytes - set_bytes * len(graph.nodes)
    # Parents, twice as many children, a copy to sort them, the hash table, and the history.
    return left // (4 * (_PARTIAL.itemsize + set_bytes) + 48 + 6 * grid.n_jobs)


def close(
    grid: TimeGrid, graph: Graph, limit: int, width: int
) -> Generator[Step, None, BeamResult]:
    """The graph's heads must be up to date."""
    n_words = -(-grid.n_jobs // 64)
    reach = np.zeros((len(graph.heads), n_words), np.uint64)
    call_cached(_fill_reach, grid, graph, reach)
    yield Step(len(graph.sources) * n_words)

    all_jobs = np.packbits(np.arange(64 * n_words) < grid.n_jobs, bitorder="little").view("<u8")
    root = 0, 0, grid.jobs["duration"][: grid.n_jobs].sum(), grid.horizon, len(reach) - 1, 0
    parents = Layer(np.array([root], _PARTIAL), all_jobs.astype(np.uint64)[np.newaxis])
    layer = Layer(np.empty(2 * width, _PARTIAL), np.empty((2 * width, n_words), np.uint64))
    slots, state = np.empty(1 << (4 * width).bit_length(), np.int32), np.zeros(1, _STATE)[0]
    state["limit"], state["dropped"] = limit, INFINITY
    history = []
    for _ in range(grid.n_jobs):
        state["parent"] = state["size"] = state["hashed"] = 0
        state["cutoff"] = INFINITY
        while state["parent"] < len(parents.partials):
            call_cached(_expand, grid, graph, reach, parents, Children(layer, slots, state))
            yield Step(int(state["arcs"]))
            if state["size"] == 2 * width:
                _keep_best(layer, state, width)
        _keep_best(layer, state, width)
        parents = Layer._make(array[: state["size"]].copy() for array in layer)
        if not state["size"]:
            return BeamResult(None, int(state["dropped"]))
        jobs = graph.nodes["job"][parents.partials["node"]].astype(np.int16)
        history.append((jobs, parents.partials["parent"].copy()))

    order, index = [], parents.partials["value"].argmin()
    for jobs, earlier in reversed(history):
        order.append(int(jobs[index]))
        index = earlier[index]
    return BeamResult(order, int(state["dropped"]))


def _keep_best(layer: Layer, state: Any, width: int) -> None:
    if state["size"] > width:
        bounds = layer.partials["bound"][: state["size"]]
        ranked = bounds.argpartition(width)
        state["cutoff"] = bounds[ranked[width]]
        state["dropped"] = min(state["dropped"], state["cutoff"])
        for array in layer:
            array[:width] = array.take(ranked[:width], axis=0)
        state["size"], state["hashed"] = width, 0


@inlined
def _bit(job: int) -> Any:
    return np.uint64(1) << np.uint64(job & 63)


@inlined
def _holds(jobs: Sets, job: int) -> bool:
    return jobs[job >> 6] & _bit(job) != 0


@kernel
def _fill_reach(grid: TimeGrid, graph: Graph, reach: Sets) -> None:
    """For each node, the jobs that lie on some path to it."""
    nodes = graph.nodes
    for number in range(1, len(reach)):
        own, job = reach[number], nodes[number].job
        for source in graph.sources[nodes[number].first_arc : nodes[number + 1].first_arc]:
            for word in range(len(own)):
                own[word] |= reach[source, word]
        if job < grid.n_jobs:
            own[job >> 6] |= _bit(job)


@kernel
def _expand(grid: TimeGrid, graph: Graph, reach: Sets, parents: Layer, children: Children) -> None:
    """Go on from `state.parent`, until the children are full or a step's work is done."""
    nodes, sources, heads, _ = graph
    state, partials, sets = children.state, children.layer.partials, children.layer.unplaced
    if state.hashed == 0:
        for slot in range(len(children.slots)):
            children.slots[slot] = -1
        for index in range(state.size):
            slot = _first_slot(children, index)
            while children.slots[slot] >= 0:
                slot = (slot + 1) & (len(children.slots) - 1)
            children.slots[slot] = index
    state.arcs, state.hashed = 0, 1
    while state.parent < len(parents.partials) and state.arcs < _ARCS_PER_STEP:
        parent, unplaced = parents.partials[state.parent], parents.unplaced[state.parent]
        number = parent.node
        while number >= 0:  # back through any idle time
            arcs, number = sources[nodes[number].first_arc : nodes[number + 1].first_arc], -1
            state.arcs += len(arcs) + 1
            for source in arcs:
                node, head = nodes[source], heads[source]
                if parent.value + head.best > state.limit or node.end < parent.work:
                    continue
                if node.job == grid.n_jobs:
                    number = source
                if node.job >= grid.n_jobs or not _holds(unplaced, node.job):
                    continue
                is_via_free = head.via >= grid.n_jobs or _holds(unplaced, head.via)
                bound = parent.value + (head.best if is_via_free else head.second)
                if bound > state.limit or not _may_come_next(grid, node, parent.work):
                    continue
                unreached = np.uint64(0)
                for word in range(len(unplaced)):
                    unreached |= unplaced[word] & ~reach[source, word]
                    sets[state.size, word] = unplaced[word]
                if unreached:
                    continue
                if bound >= state.cutoff:
                    state.dropped = min(state.dropped, bound)
                    continue
                sets[state.size, node.job >> 6] ^= _bit(node.job)
                child = partials[state.size]
                child.value, child.bound = parent.value + own_value(grid, node), bound
                child.work = parent.work - grid.jobs[node.job].duration
                child.start = node.end - grid.jobs[node.job].duration
                child.node, child.parent = source, state.parent
                _add_child(children, not grid.waits_only_for_releases)
                if state.size == len(partials):
                    return  # this parent is expanded again, which adds nothing twice
        state.parent += 1


@inlined
def _may_come_next(grid: TimeGrid, node: Any, unplaced_work: int) -> bool:
    """Unless the machine may wait, its first job starts on release."""
    job = grid.jobs[node.job]
    is_first = job.duration == unplaced_work
    return not (is_first and grid.waits_only_for_releases) or node.end - job.duration == job.release


@inlined
def _add_child(children: Children, compares_nodes: bool) -> None:
    """Add the child at `state.size` unless it is dominated. A tie counts only at the same node.

    The graph has already chosen among orders of equal cost. And a forced wait suits only the job
    that it waits for, so there a child cannot stand in for one at another node.
    """
    (partials, sets), slots, state = children
    child, slot = partials[state.size], _first_slot(children, state.size)
    while slots[slot] >= 0:
        rival, differences = partials[slots[slot]], np.uint64(0)
        for word in range(sets.shape[1]):
            differences |= sets[slots[slot], word] ^ sets[state.size, word]
        if not differences:
            gain = rival.value - child.value
            is_twin, is_rival = rival.node == child.node, compares_nodes and gain != 0
            if is_twin or (is_rival and np.sign(gain) * (child.start - rival.start) >= 0):
                if gain > 0:
                    partials[slots[slot]] = child
                return
        slot = (slot + 1) & (len(slots) - 1)
    slots[slot] = state.size
    state.size += 1


@inlined
def _first_slot(children: Children, index: int) -> Any:
    key = np.uint64(0)
    for word in children.layer.unplaced[index]:
        key = ((key ^ key >> np.uint64(32)) * np.uint64(0x9E3779B97F4A7C15)) ^ word
    key = (key ^ key >> np.uint64(32)) * np.uint64(0xBF58476D1CE4E5B9)
    return np.int64(key >> np.uint64(32)) & (len(children.slots) - 1)
