"""The nodes of the beam search, and their children's bounds and scores in vector lanes.

A node has placed some jobs at each end of the sequence. At the last end time runs backwards, so
each end numbers the machines as stages, in the order in which it meets them. For each stage, an
end has a front, which is when its jobs leave that machine, and the idle time before that front.
A machine's bound is its load plus its idle time at both ends. The node's bound is the largest of
these, and is the makespan once all jobs are placed.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import GENE, Genes, inlined, kernel
from acga.kernels.sequences import copy, swap
from acga.problems.flow_shop.cost import later

FIRST, LAST = 0, 1  # the ends
_UNPLACED = np.iinfo(GENE).max
_BLOCK = 8  # lanes are scanned in whole blocks, so that vector loops have no slow tail
_GROUP = 4  # the stages that one scan takes; empty stages fill up the last group


class Nodes(NamedTuple):
    """One layer of the search."""

    places: Genes  # [node, lane]: the job's position in the sequence, or _UNPLACED
    counts: Genes  # [node, end]: the jobs placed there
    fronts: NDArray[Any]  # [node, end, stage]
    idle: NDArray[Any]  # [node, end, stage]


class Lanes(NamedTuple):
    """A lane for each job. The live lanes come first: those that some node has yet to place."""

    jobs: Genes
    times: NDArray[Any]  # [end, stage, lane]
    loads: NDArray[Any]  # [end, stage], without the empty stages
    weights: NDArray[np.float32]  # [end, stage]: what a unit of idle time adds to a score
    # Working space:
    stages: NDArray[Any]  # a node's fronts, and the least time that follows each
    finishes: NDArray[Any]
    bounds: NDArray[Any]
    scores: NDArray[np.float32]  # [end, lane]


def make_lanes(times: NDArray[Any]) -> Lanes:
    """In the shop's integers. 16 bits would gain no lanes, because the scores take 32."""
    (n_jobs, n_machines), number_type = times.shape, times.dtype
    n_lanes, n_stages = n_jobs + _BLOCK, -(-n_machines // _GROUP) * _GROUP
    by_stage = np.zeros((2, n_stages, n_lanes), number_type)
    by_stage[:, :n_machines, :n_jobs] = times.T, times.T[::-1]
    return Lanes(
        np.arange(n_jobs, dtype=GENE),
        by_stage,
        by_stage[:, :n_machines].sum(2, number_type),
        np.zeros((2, n_stages), np.float32),
        np.zeros((2, n_stages), number_type),
        np.zeros(n_lanes, number_type),
        np.zeros(n_lanes, number_type),
        np.zeros((2, n_lanes), np.float32),
    )


def make_nodes(lanes: Lanes, width: int) -> Nodes:
    fronts, idle = np.empty((2, width, *lanes.loads.shape), lanes.times.dtype)
    return Nodes(
        np.empty((width, len(lanes.bounds)), GENE), np.empty((width, 2), GENE), fronts, idle
    )


@inlined
def make_root(nodes: Nodes, n_jobs: int) -> None:
    for lane in range(nodes.places.shape[1]):
        nodes.places[0, lane] = _UNPLACED if lane < n_jobs else 0
    for end in range(2):
        nodes.counts[0, end] = 0
        for stage in range(nodes.idle.shape[2]):
            nodes.fronts[0, end, stage] = nodes.idle[0, end, stage] = 0


@inlined
def machine_bound(loads: NDArray[Any], idle: NDArray[Any], end: int, stage: int) -> Any:
    opposite = np.uint64(idle.shape[1] - 1 - stage)  # unsigned skips the test for a negative index
    return np.int64(loads[end, stage] + idle[end, stage] + idle[1 - end, opposite])


@kernel
def score_children(
    lanes: Lanes, nodes: Nodes, node: int, end: int, n_live: int, upper: int, bound_weight: float
) -> int:
    """Fill `scores[end]`, and count the open children: those whose bound is below `upper`.

    A score is a weighted sum of the bound and the idle times. Other lanes get infinity.
    """
    _, times, loads, weights, stages, finishes, bounds, _ = lanes
    fronts, rests = stages[0], stages[1]
    scores, places, idle = lanes.scores[end], nodes.places[node], nodes.idle[node]
    narrow, single = finishes.dtype.type, np.float32
    inherited = single(0)
    for stage in range(loads.shape[1]):
        fronts[stage] = nodes.fronts[node, end, stage]
        rests[stage] = machine_bound(loads, idle, end, stage) - fronts[stage]
        first, last = single(idle[FIRST, stage]), single(idle[LAST, stage])
        inherited += weights[FIRST, stage] * first + weights[LAST, stage] * last

    n_lanes = -(-n_live // _BLOCK) * _BLOCK
    for lane in range(n_lanes):
        finishes[lane], bounds[lane], scores[lane] = 0, 0, inherited
    for group in range(0, len(fronts), _GROUP):
        front, rest = _group(fronts, group), _group(rests, group)
        weight, own_times = _group(weights[end], group), _group(times[end], group)
        for lane in range(n_lanes):
            finish, bound, score = finishes[lane], bounds[lane], scores[lane]
            for stage in range(_GROUP):
                start = max(finish, front[stage])
                finish = narrow(start + own_times[stage][lane])
                bound = max(bound, narrow(start + rest[stage]))
                score += weight[stage] * single(narrow(start - front[stage]))
            finishes[lane], bounds[lane], scores[lane] = finish, bound, score

    n_open = 0
    for lane in range(n_lanes):
        is_open = (places[lane] == _UNPLACED) & (bounds[lane] < narrow(upper))
        score = scores[lane] + single(bound_weight) * single(bounds[lane])
        scores[lane] = score if is_open else single(np.inf)
        n_open += is_open
    return n_open


@inlined
def _group(by_stage: NDArray[Any], first: int) -> tuple[Any, ...]:
    """As a tuple, which stays in registers during a scan."""
    return by_stage[first], by_stage[first + 1], by_stage[first + 2], by_stage[first + 3]


@inlined
def make_child(
    lanes: Lanes, parents: Nodes, parent: int, end: int, lane: int, children: Nodes, child: int
) -> None:
    """Place the lane's job at this end."""
    copy(parents.places[parent], children.places[child])
    count, other = np.int64(parents.counts[parent, end]), 1 - end
    children.places[child, lane] = count if end == FIRST else len(lanes.jobs) - 1 - count
    children.counts[child, end] = count + 1
    children.counts[child, other] = parents.counts[parent, other]
    finish = 0
    for stage in range(lanes.loads.shape[1]):
        front = parents.fronts[parent, end, stage]
        wait = later(finish, front) - front
        finish = front + wait + lanes.times[end, stage, lane]
        children.fronts[child, end, stage] = finish
        children.idle[child, end, stage] = parents.idle[parent, end, stage] + wait
        children.fronts[child, other, stage] = parents.fronts[parent, other, stage]
        children.idle[child, other, stage] = parents.idle[parent, other, stage]


@inlined
def retire_lanes(lanes: Lanes, places: Genes, n_live: int) -> int:
    """Move the jobs that all these nodes have placed behind the live lanes, and count those.

    The nodes share most of their ancestors, so few lanes stay live beyond a node's own.
    """
    for lane in range(n_live - 1, -1, -1):
        node = 0
        while node < len(places) and places[node, lane] != _UNPLACED:
            node += 1
        if node == len(places):
            n_live -= 1
            swap(lanes.jobs, lane, n_live)
            for node in range(len(places)):
                swap(places[node], lane, n_live)
            for end in range(2):
                for stage in range(lanes.loads.shape[1]):
                    swap(lanes.times[end, stage], lane, n_live)
    return n_live
