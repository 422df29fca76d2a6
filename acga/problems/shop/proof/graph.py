"""A graph of jobs at finish times, in which every path is a schedule that may repeat jobs.

It keeps only what a schedule cheaper than the best known could use. Of two adjacent jobs it keeps
the cheaper order, and on a tie the one with the lower number first. So the optimal schedule that
comes first by numbers always survives. A unit of idle time counts as the job with the last number.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import call_cached, inlined, kernel
from acga.problems.shop.proof.paths import value_without
from acga.problems.shop.proof.time_grid import INFINITY, TimeGrid, cost_at

MAX_NODES, MAX_ARCS = 2**21, 60_000_000

_NODE = np.dtype([("job", "i4"), ("end", "i4"), ("first_arc", "i8")])
# The two best paths through different neighbours, and the job of the better neighbour.
_LABEL = np.dtype([("best", "i8"), ("second", "i8"), ("via", "i8")])


class Graph(NamedTuple):
    """Nodes are in order of time, from the source to the sink. A sentinel follows the sink."""

    nodes: NDArray[np.void]
    sources: NDArray[np.int32]  # of each node's incoming arcs
    heads: NDArray[np.void]  # by node: the paths from the source, with the node's own value
    tails: NDArray[np.void]  # by node: the paths on to the sink, without it

    @property
    def n_bytes(self) -> int:
        return sum(array.nbytes for array in self)

    def cut_to(self, n_nodes: int) -> "Graph":
        """Arcs are copied once most are gone, so that their memory is freed."""
        sources = self.sources[: self.nodes["first_arc"][n_nodes]]
        is_sparse = sources.base is not None and 4 * sources.size < sources.base.size
        labels = self.heads[:n_nodes], self.tails[:n_nodes]
        return Graph(self.nodes[: n_nodes + 1], sources.copy() if is_sparse else sources, *labels)


def empty_graph(grid: TimeGrid) -> Graph:
    """A graph of only the source. Its spare room takes no memory until it is written."""
    n_nodes = min((grid.n_jobs + 1) * grid.horizon + 3, MAX_NODES)
    sources = np.empty(min((n_nodes + 1) * (grid.n_jobs + 1), MAX_ARCS), np.int32)
    nodes, heads, tails = (np.empty(n_nodes + 1, kind) for kind in (_NODE, _LABEL, _LABEL))
    nodes[:2], heads[0] = (grid.n_jobs + 1, 0, 0), (0, 0, grid.n_jobs + 1)
    return Graph(nodes, sources, heads, tails)


@inlined
def own_value(grid: TimeGrid, node: Any) -> int:
    job = grid.jobs[np.uint64(node.job)]
    return cost_at(job, node.end) - job.multiplier


@inlined
def _real(grid: TimeGrid, job: int) -> int:
    """-1 for idle time and the ends, which may come twice."""
    return job if job < grid.n_jobs else -1


@inlined
def _value(labels: NDArray[np.void], node: int, next_job: int) -> int:
    """Of the best path that does not go from a job to this node and straight back to that job."""
    label = labels[np.uint64(node)]
    return label.best if label.via != next_job else label.second


@inlined
def _plus(value: int, more: int) -> int:
    return INFINITY if value == INFINITY else value + more


@kernel
def extend(
    grid: TimeGrid,
    graph: Graph,
    backwards: NDArray[np.void],
    firsts: NDArray[np.int64],
    times: tuple[int, int],
    limit: int,
) -> bool:
    """Add the nodes that end in this range of times. False if there is no room for them.

    `firsts` has the first node at each time, and `backwards` the shortest paths to the horizon.
    """
    nodes, sources, heads, _ = graph
    n_nodes, least_heads = firsts[times[0]], graph.tails  # by time, while the graph is built
    n_arcs = nodes[n_nodes].first_arc
    for time in range(*times):
        for number in range(grid.n_jobs + grid.has_idle_time):
            job = grid.jobs[number]
            start, real = time - job.duration, _real(grid, number)
            if start < job.release:
                continue
            value = cost_at(job, time) - job.multiplier
            tail = value_without(backwards, grid.horizon - time, number)
            room = limit - value - tail
            if tail == INFINITY or least_heads[start].best > room:
                continue
            if n_nodes + 3 > len(nodes) or n_arcs + 2 * grid.n_jobs + 2 > len(sources):
                return False
            best, second, via = INFINITY, INFINITY, -1
            for source in range(firsts[start], firsts[start + 1]):
                head, before = _value(heads, source, real), nodes[source].job
                if head <= room and _may_follow(grid, before, number, time):
                    sources[n_arcs] = source
                    n_arcs += 1
                    second = min(second, max(head, best))
                    if head < best:
                        best, via = head, before
            if via >= 0:
                node, label = nodes[n_nodes], heads[n_nodes]
                node.job, node.end = number, time
                label.best, label.second, label.via = best + value, _plus(second, value), via
                n_nodes += 1
                nodes[n_nodes].first_arc = n_arcs
        firsts[time + 1], least_heads[time].best = n_nodes, INFINITY
        for source in range(firsts[time], n_nodes):
            least_heads[time].best = min(least_heads[time].best, heads[source].best)
    return True


@inlined
def _may_follow(grid: TimeGrid, before: int, after: int, end: int) -> bool:
    idle = grid.n_jobs
    if before == after or before > idle:
        return before >= idle
    first, second = grid.jobs[np.uint64(before)], grid.jobs[np.uint64(after)]
    middle = end - second.duration
    start = middle - first.duration
    if grid.waits_only_for_releases:
        if before == idle:
            return middle == second.release
        # After a forced wait, the other order could start earlier, and cannot be compared.
        if after == idle or 0 < start == first.release:
            return True
    if start < second.release:
        return True
    kept = cost_at(first, middle) + cost_at(second, end)
    swapped = cost_at(second, start + second.duration) + cost_at(first, end)
    return kept < swapped + (before < after)


def with_sink(grid: TimeGrid, graph: Graph, firsts: NDArray[np.int64]) -> Graph:
    last = np.arange(*firsts[grid.horizon : grid.horizon + 2])
    sink = firsts[grid.horizon + 1]
    n_arcs = graph.nodes["first_arc"][sink]
    graph.sources[n_arcs : n_arcs + len(last)] = last
    graph.nodes[sink] = grid.n_jobs + 1, grid.horizon, n_arcs
    graph.nodes["first_arc"][sink + 1] = n_arcs + len(last)
    return graph.cut_to(sink + 1)


def mirrored(grid: TimeGrid, graph: Graph) -> Graph:
    """The same paths from the sink to the source, for the mirrored grid. It needs new heads."""
    heads = graph.heads.copy()
    result = Graph(np.zeros_like(graph.nodes), np.empty_like(graph.sources), heads, graph.tails)
    call_cached(_reverse, grid, graph, result)
    return result


@kernel
def _reverse(grid: TimeGrid, graph: Graph, result: Graph) -> None:
    """A counting sort of the arcs by their source."""
    nodes, last = graph.nodes, len(graph.heads) - 1
    for source in graph.sources:
        result.nodes[last - source].first_arc += 1
    for number in range(last + 1):
        new, old = result.nodes[number], nodes[last - number]
        new.job, new.end = old.job, grid.horizon - old.end + grid.jobs[old.job].duration
        result.nodes[number + 1].first_arc += new.first_arc  # so far, where its arcs end
    for number in range(last + 1):
        for source in graph.sources[nodes[number].first_arc : nodes[number + 1].first_arc]:
            new = result.nodes[last - source]
            new.first_arc -= 1
            result.sources[new.first_arc] = last - number


@kernel
def fill_heads(grid: TimeGrid, graph: Graph, counts: NDArray[np.int64]) -> int:
    """The value of the best path. `counts` gets how often it holds each job."""
    nodes, sources, heads, _ = graph
    for number in range(1, len(heads)):
        node, label = nodes[number], heads[number]
        best, second, via, real = INFINITY, INFINITY, 0, _real(grid, node.job)
        for source in sources[node.first_arc : nodes[number + 1].first_arc]:
            head = _value(heads, source, real)
            second = min(second, max(head, best))
            via = source if head < best else via
            best = min(best, head)
        value = own_value(grid, node)
        label.best, label.second = _plus(best, value), _plus(second, value)
        label.via = nodes[via].job

    number, later = len(heads) - 1, -1
    while number and heads[-1].best < INFINITY:
        best, via, real = INFINITY, 0, _real(grid, nodes[number].job)
        for source in sources[nodes[number].first_arc : nodes[number + 1].first_arc]:
            if nodes[source].job != later and _value(heads, source, real) < best:
                best, via = _value(heads, source, real), source
        if real >= 0:
            counts[real] += 1
        number, later = int(via), real
    return heads[-1].best


@kernel
def prune(grid: TimeGrid, graph: Graph, limit: int) -> int:
    """Delete what lies on no path within the limit, by the present heads. Returns the nodes left.

    The source and the sink always stay.
    """
    nodes, sources, heads, tails = graph
    sink = len(heads) - 1
    for number in range(sink + 1):
        label = tails[number]
        label.best = label.second = INFINITY if number < sink else 0
        label.via = grid.n_jobs + 1
    for number in range(sink, 0, -1):
        node = nodes[number]
        if tails[number].best == INFINITY:
            continue
        value, real = own_value(grid, node), _real(grid, node.job)
        for arc in range(node.first_arc, nodes[number + 1].first_arc):
            source = sources[arc]
            head = _value(heads, source, real)
            tail = _plus(_value(tails, number, _real(grid, nodes[source].job)), value)
            label = tails[source]
            if head + tail > limit:
                sources[arc] = -1
            else:
                label.second = min(label.second, max(tail, label.best))
                if tail < label.best:
                    label.best, label.via = tail, node.job

    n_nodes, n_arcs, tails[0].via = 1, 0, 0  # `via` now takes the new numbers
    for number in range(1, sink + 1):
        node, first_arc = nodes[number], n_arcs
        if tails[number].best < INFINITY:
            for source in sources[node.first_arc : nodes[number + 1].first_arc]:
                if source >= 0 and tails[source].via >= 0:
                    sources[n_arcs] = tails[source].via
                    n_arcs += 1
        tails[number].via = -1
        if n_arcs > first_arc or number == sink:
            moved, tails[number].via = nodes[n_nodes], n_nodes
            moved.job, moved.end, moved.first_arc = node.job, node.end, first_arc
            n_nodes += 1
    nodes[n_nodes].first_arc = n_arcs
    return n_nodes
