"""A beam search that builds good starting schedules, guided by the relaxation.

It finds the sets of jobs that just fill the time before a release date or a due date, which moves
of one or two jobs seldom do. A node gives the next job to the machine that is free first. Its score
is the reduced cost of its jobs, plus the least that each unplaced job can still add.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import Genes, inlined, kernel
from acga.kernels.monitor import Monitor, spend
from acga.kernels.rng import Rng, below
from acga.problems.shop.relaxation import (
    MAX_RELAXED_JOBS,
    Relaxation,
    initialise,
    make_relaxation,
    steps_to_tighten,
    tighten,
    value_with,
)
from acga.problems.shop.timing import Shop, total_cost

_FIRST_WIDTH, _MAX_WIDTH = 2**6, 2**14
_MAX_NODES = 2**21  # in all layers together
_NO_LIMIT = 2**30  # above every score, so that scores fit in 32-bit vector lanes
_MAX_REDUCED = _NO_LIMIT // (MAX_RELAXED_JOBS + 1)
_GAP = _MAX_REDUCED // 8  # the score of a schedule as good as the best known
_SLOTS_PER_NODE = 8  # in the hash table
_STARTS_PER_JOB = 6  # a waiting job tries so many starts within a mean duration

_NODE = np.dtype(
    [
        ("key", "u8"),  # a hash of its jobs and of its machines' times
        ("score", "i4"),
        ("reduced", "i4"),  # the part of the score that its own jobs make
        ("parent", "i4"),
        ("finish", "i4"),
        ("job", "i2"),
        ("machine", "i2"),
    ]
)
_STEP = np.dtype([(name, _NODE[name]) for name in ("parent", "job", "machine")])
_STATE = np.dtype([(name, "i8") for name in ("work", "width", "size", "limit", "phase")])


class Beam(NamedTuple):
    relaxation: Relaxation
    state: Any  # one _STATE record; `size` and `limit` are the children's number and worst score
    # [time, job, way], for a machine that is free at that time. Way 0 may wait, and way 1 does not.
    reduced: NDArray[np.int32]  # the reduced cost of running the job next
    finishes: NDArray[np.int32]
    least_reduced: NDArray[np.int32]  # [time, job]: the least from that time on
    idle: NDArray[np.int64]  # by time: the reduced cost of waiting until then
    stride: int  # the time between the starts that a waiting job tries
    parents: NDArray[np.void]
    children: NDArray[np.void]
    by_key: NDArray[np.int32]  # a hash table of children
    unplaced: NDArray[np.int8]  # [layer % 2, node, job]: a bit mask, -1 if unplaced and else 0
    free_at: NDArray[np.int32]  # [layer % 2, node, machine]
    steps: NDArray[np.void]  # [layer, node]


class Parent(NamedTuple):
    node: int
    unplaced: NDArray[np.int8]
    machine: int  # the one that is free first
    time: int  # when it is free
    next_time: int  # when the next machine becomes free


def make_beam(shop: Shop) -> Beam | None:
    if not (relaxation := make_relaxation(shop)):
        return None
    n_jobs, n_genes, n_times = shop.n_jobs, len(shop.jobs), len(relaxation.values)
    width = min(1 << (_MAX_NODES // n_genes).bit_length() - 1, _MAX_WIDTH)
    return Beam(
        relaxation,
        np.zeros(1, _STATE)[0],
        np.empty((n_times, n_jobs, 2), np.int32),
        np.empty((n_times, n_jobs, 2), np.int32),
        np.empty((n_times, n_jobs), np.int32),
        np.empty(n_times, np.int64),
        max(int(relaxation.shop.jobs["duration"].sum()) // n_jobs // _STARTS_PER_JOB, 1),
        np.empty(width, _NODE),
        np.empty(2 * width, _NODE),
        np.empty(_SLOTS_PER_NODE * width, np.int32),
        np.empty((2, width, n_jobs), np.int8),
        np.empty((2, width, n_genes - n_jobs), np.int32),
        np.empty((n_jobs, width), _STEP),
    )


@inlined
def is_due(beam: Beam, monitor: Monitor) -> bool:
    """Whether another beam would keep the beams within four fifths of the search's work."""
    steps = steps_to_tighten(beam.relaxation) + _next_width(beam) * len(beam.steps) ** 2 // 2
    others = monitor.state.work - beam.state.work
    return beam.state.work + steps <= 4 * others


@inlined
def _next_width(beam: Beam) -> int:
    return min(max(2 * beam.state.width, _FIRST_WIDTH), len(beam.parents))


@kernel
def build(beam: Beam, genes: Genes, monitor: Monitor, rng: Rng) -> None:
    """Tighten the relaxation and search with a wider beam. `genes` stays if the budget runs out."""
    relaxation, state, started = beam.relaxation, beam.state, monitor.state.work
    if state.width == 0:
        initialise(relaxation, monitor.best)
    relaxation.state.upper = total_cost(relaxation.shop, monitor.best)
    state.width, state.phase = _next_width(beam), below(rng, beam.stride)
    if tighten(relaxation, monitor):
        _fill_tables(beam)
        if _search(beam, monitor):
            _write_best(beam, genes)
    state.work += monitor.state.work - started


@kernel
def _fill_tables(beam: Beam) -> None:
    """With idle time, a job may also wait for the start with the least relaxed cost."""
    relaxation = beam.relaxation
    shop, state, values, _, multipliers, _, _ = relaxation
    scale = _GAP / max(state.upper - state.lower, 1e-4 * state.upper, 1.0)
    for time in range(state.horizon, -1, -1):
        beam.idle[time] = scale * (values[time] - values[0])
        for job in range(shop.n_jobs):
            at_once = best = value_with(relaxation, multipliers, job, time)
            least = _MAX_REDUCED if time == state.horizon else beam.least_reduced[time + 1, job]
            if shop.may_wait and time < state.horizon:
                start = max(beam.finishes[time + 1, job, 0] - shop.jobs[job].duration, time)
                waiting = value_with(relaxation, multipliers, job, start)
                best = waiting if waiting[0] < at_once[0] else at_once
            for way, (value, finish) in enumerate((best, at_once)):
                beam.reduced[time, job, way] = min(scale * (value - values[time]), _MAX_REDUCED)
                beam.finishes[time, job, way] = finish
            beam.least_reduced[time, job] = min(least, beam.reduced[time, job, 0])


@kernel
def _search(beam: Beam, monitor: Monitor) -> bool:
    state, n_jobs, root = beam.state, len(beam.steps), beam.parents[0]
    root.key, root.reduced, state.size = 0, 0, 1
    beam.unplaced[0, 0], beam.free_at[0, 0] = -1, 0
    for layer in range(n_jobs):
        n_parents, state.size, state.limit = state.size, 0, _NO_LIMIT
        beam.by_key[: _SLOTS_PER_NODE * state.width] = -1
        for parent in range(n_parents):
            if not spend(monitor, n_jobs // 2):
                return False
            _expand(beam, parent, beam.unplaced[layer % 2, parent], beam.free_at[layer % 2, parent])
        _keep_best(beam)
        _advance(beam, layer)
    return True


@inlined
def _expand(beam: Beam, node: int, unplaced: Any, free_at: Any) -> None:
    machine, next_time = 0, beam.relaxation.state.horizon
    for other in range(1, len(free_at)):
        next_time = min(next_time, max(free_at[other], free_at[machine]))
        machine = other if free_at[other] < free_at[machine] else machine
    parent = Parent(node, unplaced, machine, free_at[machine], next_time)
    reduced, least = beam.reduced[parent.time], beam.least_reduced[parent.time]
    score = beam.parents[node].reduced + _masked_sum(least, unplaced)
    for job in range(len(unplaced)):
        others = score - least[job]  # a lower bound, since `least_reduced` never falls with time
        if (unplaced[job] == 0) | (others + reduced[job, 0] >= beam.state.limit):
            continue
        finishes = beam.finishes[parent.time, job]
        for way in range(1 + (finishes[0] != finishes[1])):
            _try_child(beam, parent, job, finishes[way], reduced[job, way])
        if beam.relaxation.shop.may_wait:
            _try_other_starts(beam, parent, job, others)


@inlined
def _try_other_starts(beam: Beam, parent: Parent, number: int, others: int) -> None:
    """The relaxation's best start is often not the true one, so an early job tries more."""
    job, state = beam.relaxation.shop.jobs[number], beam.state
    first = max(parent.time, job.release) + 1
    last = min(job.due, beam.relaxation.state.horizon) - job.duration
    for start in range(first + (state.phase - first) % beam.stride, last + 1, beam.stride):
        waiting = beam.idle[start] - beam.idle[parent.time]
        if others + waiting + beam.reduced[start, number, 0] >= state.limit:
            return
        reduced = waiting + beam.reduced[start, number, 1]
        if reduced < min(state.limit - others, _MAX_REDUCED):
            _try_child(beam, parent, number, start + job.duration, reduced)


@inlined
def _try_child(beam: Beam, parent: Parent, job: int, finish: int, reduced: int) -> None:
    state, node, child = beam.state, beam.parents[parent.node], beam.children[beam.state.size]
    later = beam.least_reduced[min(finish, parent.next_time)]
    child.reduced = node.reduced + reduced
    child.score = child.reduced + _masked_sum(later, parent.unplaced) - later[job]
    if child.score < state.limit:
        child.key = node.key + _hash(~job) + _hash(finish) - _hash(parent.time)
        child.parent, child.machine = parent.node, parent.machine
        child.job, child.finish = job, finish
        _add_child(beam, state.size)
        if state.size == 2 * state.width:
            _keep_best(beam)


@inlined
def _masked_sum(row: Any, mask: Any) -> Any:
    total = np.int32(0)
    for job in range(len(row)):
        total = np.int32(total + (row[job] & mask[job]))
    return total


@inlined
def _hash(number: Any) -> Any:
    mixed = np.uint64(number) * np.uint64(0x9E3779B97F4A7C15)
    return (mixed ^ mixed >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)


@kernel
def _add_child(beam: Beam, index: int) -> None:
    """Of two children with the same jobs and times, the better stays."""
    state, child, mask = beam.state, beam.children[index], _SLOTS_PER_NODE * beam.state.width - 1
    slot = np.int64(child.key >> np.uint64(40)) & mask
    while beam.by_key[slot] >= 0:
        twin = beam.children[beam.by_key[slot]]
        if twin.key == child.key:
            if child.score < twin.score:
                beam.children[beam.by_key[slot]] = child
            return
        slot = (slot + 1) & mask
    beam.children[state.size], beam.by_key[slot] = child, state.size
    state.size += 1


@kernel
def _keep_best(beam: Beam) -> None:
    """Drop the children beyond the width. Bisection finds the score at which they begin."""
    state, children = beam.state, beam.children[: beam.state.size]
    if state.size <= state.width:
        return
    scores = beam.by_key[: state.size]  # borrows the hash table, which is rebuilt below
    for index in range(len(scores)):
        scores[index] = children[index].score
    low, high, n_better = 0, _NO_LIMIT, 0
    while high - low > 1:
        middle, count = np.int32((low + high) // 2), np.int32(0)
        for index in range(len(scores)):
            count = np.int32(count + (scores[index] < middle))
        if count <= state.width:
            low, n_better = int(middle), int(count)
        else:
            high = int(middle)
    beam.by_key[: _SLOTS_PER_NODE * state.width] = -1
    state.size, state.limit, n_ties = 0, low, state.width - n_better
    for index in range(len(children)):
        score = children[index].score
        n_ties -= score == low
        if score < low or (score == low and n_ties >= 0):
            _add_child(beam, index)


@inlined
def _advance(beam: Beam, layer: int) -> None:
    """Make the children the parents."""
    old, new = layer % 2, 1 - layer % 2
    for index in range(beam.state.size):
        child, step = beam.children[index], beam.steps[layer, index]
        beam.parents[index] = child
        step.parent, step.job, step.machine = child.parent, child.job, child.machine
        unplaced, free_at = beam.unplaced[new, index], beam.free_at[new, index]
        _copy(beam.unplaced[old, child.parent], unplaced)
        _copy(beam.free_at[old, child.parent], free_at)
        unplaced[child.job] = 0
        free_at[child.machine] = child.finish


@inlined
def _copy(source: Any, target: Any) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@kernel
def _write_best(beam: Beam, genes: Genes) -> None:
    shop, best, least = beam.relaxation.shop, 0, np.inf
    for node in range(beam.state.size):
        _write(beam, node, genes)
        cost = total_cost(shop, genes)
        if cost < least:
            best, least = node, cost
    _write(beam, best, genes)


@kernel
def _write(beam: Beam, node: int, genes: Genes) -> None:
    """Follow a node's steps back, once for each machine."""
    n_jobs, position = len(beam.steps), len(genes)
    for machine in range(len(genes) - n_jobs, -1, -1):
        index = node
        for layer in range(n_jobs - 1, -1, -1):
            step = beam.steps[layer, index]
            index = step.parent
            if step.machine == machine:
                position -= 1
                genes[position] = step.job
        if machine:
            position -= 1
            genes[position] = n_jobs + machine - 1
