"""The `run` that a user's compiled algorithm gets, and the kernels behind the toolkit's calls."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.errors import AcgaError
from acga.kernels.jit import GENE, CompiledCost, Genes, inlined, kernel
from acga.kernels.monitor import (
    STEPS_BETWEEN_POLLS,
    UNLIMITED,
    Monitor,
    add_point,
    elapsed,
    end_search,
    is_out_of_time,
    is_over,
    is_point_due,
    offer,
    spend,
)
from acga.kernels.rng import Rng
from acga.kernels.sequences import copy
from acga.problems import Instance
from acga.problems.local_search import LocalSearch

_MAX_IDLE_CALLS = 10**7
BAD_CHARGE = "gave charge something other than a number of solutions, 0 or more."


class Descent(NamedTuple):
    """The problem's local search, and what lets a descent look only at what a kick changed."""

    search: LocalSearch
    is_built_in: bool  # whether it calls none of the user's code, and so stops promptly
    latest: Genes  # the local optimum that the last descent reached
    settled: Genes  # the local optimum from which kicks made `kicked`
    kicked: Genes


class Run(NamedTuple):
    """What a compiled algorithm gets as `run`. Only `data` and `cost_scale` are public.

    Its methods serve when Python repeats a call that failed, to find the line.
    """

    data: Any
    cost_scale: float
    cost: CompiledCost
    monitor: Monitor
    genes: Genes
    is_seen: NDArray[np.bool_]  # by job
    idle_calls: NDArray[np.int64]  # one number: the calls since the budget was last charged
    owed: NDArray[np.float64]  # one number: what `charge` was given beyond whole steps
    descent: Any = None  # a `Descent`, only for an algorithm that needs one

    def evaluate(self, sequence: Any) -> float:
        return run_evaluate(self, sequence)

    def running(self) -> bool:
        return run_running(self)

    def charge(self, solutions: float) -> None:
        run_charge(self, solutions)

    def progress(self) -> float:
        return run_progress(self)

    def descend(self, sequence: Any, rng: Rng) -> float:
        return run_descend(self, sequence, rng)

    def kick(self, sequence: Any, rng: Rng) -> None:
        run_kick(self, sequence, rng)


def make_run(problem: Instance, monitor: Monitor, data: Any) -> Run:
    space = (
        np.empty(problem.n_genes, GENE),
        np.empty(problem.n_genes, np.bool_),
        np.zeros(1, np.int64),
        np.zeros(1),
    )
    return Run(data, float(problem.cost_scale), problem.compiled_cost(), monitor, *space)


def make_descent(problem: Instance) -> Descent:
    search = problem.local_search()._replace(memetic_descend=None)
    if hasattr(search.data, "beam"):  # a beam search would replace the user's sequence by its own
        search = search._replace(data=search.data._replace(beam=None))
    # Zeros are no permutation, so they equal no sequence.
    return Descent(search, not problem.plugins, *np.zeros((3, problem.n_genes), GENE))


@inlined
def run_running(run: Run) -> bool:
    if not _check_clock(run.monitor):
        run.idle_calls[0] += 1
        if run.idle_calls[0] > _MAX_IDLE_CALLS:
            raise AcgaError("keeps asking running(run) or progress(run), but evaluates nothing.")
    _extend_trace(run.monitor)
    return not is_over(run.monitor)


@kernel
def run_evaluate(run: Run, sequence: NDArray[np.integer]) -> float:
    monitor, genes = run.monitor, run.genes
    if not _spend(run, len(genes)):
        return math.inf
    if not _take_permutation(sequence, genes, run.is_seen):
        raise AcgaError("gave evaluate a sequence that is no permutation.")
    cost = run.cost.function(run.cost.data, genes)
    _record(monitor, genes, cost)
    return float(cost)


@kernel
def run_charge(run: Run, solutions: float) -> None:
    if not solutions >= 0:
        raise AcgaError(BAD_CHARGE)
    state = run.monitor.state
    owed = run.owed[0] + min(float(solutions) * state.n_jobs, UNLIMITED)
    steps = int(owed)
    run.owed[0] = owed - steps
    # Work beyond the budget uses up what is left of it.
    if steps > 0 and _spend(run, max(min(steps, state.work_limit - state.work), 1)):
        _extend_trace(run.monitor)


@kernel
def run_progress(run: Run) -> float:
    state = run.monitor.state
    if not run_running(run):
        return 1.0
    share = state.work / state.work_limit if state.work_limit < UNLIMITED else 0.0
    if state.time_limit < math.inf:
        share = max(share, elapsed(state) / state.time_limit)
    return min(share, 1.0)


@kernel
def run_descend(run: Run, sequence: NDArray[np.integer], rng: Rng) -> float:
    monitor, state, genes, descent = run.monitor, run.monitor.state, run.genes, run.descent
    if not _take_permutation(sequence, genes, run.is_seen):
        raise AcgaError("gave descend a sequence that is no permutation.")
    # While the trace is empty, a problem's descent may start from NEH's or a rule's sequence.
    unimproved = run_evaluate(run, genes) if state.points == 0 else math.inf
    if not _spend(run, len(genes)):
        return unimproved
    deadline, poll_steps = state.deadline, state.poll_steps
    if descent.is_built_in:  # as in `ils`, a descent that the clock cuts short still counts
        state.deadline, state.poll_steps = math.inf, STEPS_BETWEEN_POLLS
    settled = descent.settled[: len(genes) if _is_equal(genes, descent.kicked) else 0]
    cost = descent.search.descend(descent.search.data, genes, settled, monitor, rng)
    _record(monitor, genes, cost)
    state.deadline, state.poll_steps = deadline, poll_steps
    copy(genes, descent.latest)
    _give_back(genes, sequence)
    return float(cost)


@kernel
def run_kick(run: Run, sequence: NDArray[np.integer], rng: Rng) -> None:
    genes, descent = run.genes, run.descent
    if not _take_permutation(sequence, genes, run.is_seen):
        raise AcgaError("gave kick a sequence that is no permutation.")
    _check_clock(run.monitor)
    if is_over(run.monitor):
        _count_refusal(run)
        return
    if _is_equal(genes, descent.latest):
        copy(genes, descent.settled)
    is_from_optimum = _is_equal(genes, descent.settled) or _is_equal(genes, descent.kicked)
    descent.search.kick(descent.search.data, genes, run.monitor, rng)
    if is_from_optimum:
        copy(genes, descent.kicked)
    else:
        descent.kicked[:] = 0
    _give_back(genes, sequence)


@inlined
def _check_clock(monitor: Monitor) -> bool:
    """End the search if its time is up. Returns whether a time limit has yet to end it.

    The user's code may take any time between two calls, so every call reads the clock.
    """
    state = monitor.state
    if state.work > 0:
        limit, is_up = state.time_limit, is_out_of_time(monitor)
    else:  # an interrupt, or the time limit of a trial, waits for the first evaluation
        limit = state.deadline
        is_up = state.is_late = limit < math.inf and elapsed(state) >= limit
    if is_up:
        end_search(monitor, 0)
    return limit < math.inf and not is_over(monitor)


@inlined
def _spend(run: Run, steps: int) -> bool:
    _check_clock(run.monitor)
    if not spend(run.monitor, steps):
        _count_refusal(run)
        return False
    run.idle_calls[0] = 0
    return True


@inlined
def _count_refusal(run: Run) -> None:
    run.idle_calls[0] += 1
    if run.idle_calls[0] > _MAX_IDLE_CALLS:
        raise AcgaError("ignores its budget. End its loop with `while running(run):`.")


@inlined
def _record(monitor: Monitor, genes: Genes, cost: Any) -> None:
    offer(monitor, genes, cost)
    monitor.state.mean = cost
    if is_point_due(monitor):
        add_point(monitor, 0, cost)


@inlined
def _extend_trace(monitor: Monitor) -> None:
    """Take any point that has fallen due since the last evaluation."""
    if monitor.state.points > 0 and is_point_due(monitor):
        add_point(monitor, 0, monitor.state.mean)


@inlined
def _take_permutation(sequence: Any, genes: Genes, is_seen: NDArray[np.bool_]) -> bool:
    """Copy a sequence to `genes`. Returns whether it is a permutation."""
    if len(sequence) != len(genes):
        return False
    is_seen[:] = False
    for position in range(len(genes)):
        job = sequence[position]
        if not 0 <= job < len(genes) or is_seen[job]:
            return False
        is_seen[job] = True
        genes[position] = job
    return True


@inlined
def _give_back(genes: Genes, sequence: Any) -> None:
    for position in range(len(genes)):
        sequence[position] = genes[position]


@inlined
def _is_equal(first: Genes, second: Genes) -> bool:
    position = 0
    while position < len(first) and first[position] == second[position]:
        position += 1
    return position == len(first)
