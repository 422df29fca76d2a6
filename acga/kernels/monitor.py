"""The budget monitor: what a search has spent, its best solution, and its convergence trace."""

import math
import time
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.clock import cpu_time, cpu_time_in_python, now
from acga.kernels.jit import GENE, Costs, Genes, inlined, kernel
from acga.kernels.sequences import copy

TRACE_POINT = np.dtype(
    [("generation", "i8"), ("evaluations", "i8"), ("seconds", "f8"), ("best", "f8"), ("mean", "f8")]
)

# A trace takes a point on passing each of these numbers of examined solutions: 35 to a decade,
# so its size is bounded, and runs with different budgets share their points.
_STEPS = [*range(10, 20), *range(20, 50, 2), *range(50, 100, 5)]
_CHECKPOINTS = np.array([step * 10**decade for decade in range(16) for step in _STEPS])
# Where solutions are examined unevenly, it also takes one when the time has grown by a quarter,
# but keeps the wait within these bounds. An even search without a time limit gets no such point.
_WAIT_SHARES = 0.002, 0.02  # of the time limit
_WAIT_SECONDS = 0.25, math.inf  # without one
_MAX_TIMED_POINTS = 100

# The CPU clock takes a system call to read, so the wall clock stands in for it for this long.
_CPU_READING_SECONDS = 2e-4

UNLIMITED = 2**62
STEPS_BETWEEN_POLLS = 30_000  # between readings of the clock: about 10 microseconds

_STATE = np.dtype(
    [
        ("n_jobs", "i8"),
        ("work", "i8"),  # in steps; examining one solution takes n_jobs steps
        ("work_limit", "i8"),
        ("work_to_best", "i8"),
        ("next_poll", "i8"),
        ("poll_steps", "i8"),
        ("poll_mask", "i8"),  # one less than the passes between polls, which are a power of two
        ("is_late", "?"),  # whether a poll has found the time up, or the search interrupted
        ("started", "f8"),  # by `now()`; it moves on by any time that does not count
        ("seconds", "f8"),  # the latest value of `elapsed`
        ("cpu_clock", "i4"),
        ("cpu_started", "f8"),  # by that clock
        ("next_cpu_reading", "f8"),  # by `now()`; infinite if the wall clock counts
        ("time_limit", "f8"),
        ("seconds_to_best", "f8"),
        ("points", "i8"),
        ("checkpoint", "i8"),
        ("next_point_seconds", "f8"),
        ("shortest_wait", "f8"),
        ("longest_wait", "f8"),
        ("generation", "i8"),  # this and `mean` label trace points taken within a generation
        ("mean", "f8"),
        ("lower_bound", "i8"),  # on the compiled cost, once a search has shown one
        ("deadline", "f8"),  # the seconds after which `offer` keeps only a search's first sequence
    ],
    align=True,
)
_NO_INTEGER_COST, _NO_BOUND = 2**63 - 1, -(2**63)


class Interrupt:
    """Lets another thread follow a search, and end it early with the best that it has found."""

    def __init__(self) -> None:
        self.flag = np.zeros(1, bool)
        self.follow(None)

    def set(self) -> None:
        self.flag[0] = True

    def follow(self, monitor: "Monitor | None", cost_scale: float = 1) -> None:
        """Read `best_cost` from this monitor from now on."""
        self._followed = (monitor.best_cost if monitor else np.array([math.nan])), cost_scale

    @property
    def best_cost(self) -> float | None:
        """Of the latest search, in the problem's units. None before its first cost."""
        costs, cost_scale = self._followed
        cost = costs.item()
        return None if math.isnan(cost) or cost == _NO_INTEGER_COST else cost / cost_scale


class Monitor(NamedTuple):
    state: Any  # one _STATE record
    best: Genes
    best_cost: Costs  # one number, NaN until a float cost is offered
    stop_cost: Costs  # one number: reaching it ends the search
    trace: NDArray[np.void]
    interrupted: NDArray[np.bool_]

    @property
    def counts_cpu_time(self) -> bool:
        return bool(self.state["next_cpu_reading"] < math.inf)

    @property
    def elapsed(self) -> float:
        """What the kernel `elapsed` returns, for Python."""
        state = self.state
        if self.counts_cpu_time:
            return float(cpu_time_in_python(int(state["cpu_clock"])) - state["cpu_started"])
        return float(time.perf_counter() - state["started"])

    @property
    def lower_bound(self) -> int | None:
        bound = int(self.state["lower_bound"])
        return None if bound == _NO_BOUND else bound

    @property
    def is_proven(self) -> bool:
        return self.lower_bound is not None and self.best_cost.item() <= self.lower_bound


def make_monitor(
    n_jobs: int,
    cost_type: Any,
    evaluations: int | None,
    time_limit: float | None,
    interrupt: Interrupt,
    stop_cost: float = -math.inf,
    poll_steps: int = STEPS_BETWEEN_POLLS,
) -> Monitor:
    """Make a monitor, and start its clock."""
    state = np.zeros(1, _STATE)[0]
    state["n_jobs"] = n_jobs
    state["work_limit"] = min((evaluations or UNLIMITED) * n_jobs, UNLIMITED)
    state["lower_bound"] = _NO_BOUND
    state["poll_steps"] = poll_steps
    state["poll_mask"] = 2 ** (max(poll_steps // n_jobs, 1).bit_length() - 1) - 1
    state["time_limit"] = time_limit or math.inf
    state["deadline"] = state["next_cpu_reading"] = math.inf
    waits = [share * time_limit for share in _WAIT_SHARES] if time_limit else _WAIT_SECONDS
    state["shortest_wait"], state["longest_wait"] = waits
    state["started"] = time.perf_counter()
    # A sum of floats depends on its order, so a cost within rounding error counts as reached.
    first, stop = math.nan, stop_cost + min(abs(stop_cost) * 1e-12, 0.25)
    if np.issubdtype(cost_type, np.integer):
        first, stop = _NO_INTEGER_COST, math.floor(min(max(stop, -(2**63)), 2**63 - 1))
    return Monitor(
        state,
        best=np.arange(n_jobs, dtype=GENE),
        best_cost=np.array([first], cost_type),
        stop_cost=np.array([stop], cost_type),
        trace=np.empty(len(_CHECKPOINTS) + _MAX_TIMED_POINTS, TRACE_POINT),
        interrupted=interrupt.flag,
    )


@kernel
def elapsed(state: Any) -> float:
    """The seconds that count towards the time limit: by the wall clock, or of CPU time."""
    instant = now()
    if instant >= state.next_cpu_reading:
        used = cpu_time(state.cpu_clock) - state.cpu_started
        state.started = instant - used
        state.next_cpu_reading = instant + min(_CPU_READING_SECONDS, state.time_limit - used)
    state.seconds = instant - state.started
    return state.seconds


@inlined
def is_out_of_time(monitor: Monitor) -> bool:
    """Poll the clock and the interrupt. The answer is kept in `is_late`."""
    state = monitor.state
    limit = state.time_limit
    state.is_late = monitor.interrupted[0] or (limit < math.inf and elapsed(state) >= limit)
    return state.is_late


@inlined
def must_stop_after(monitor: Monitor, index: int) -> bool:
    """For a loop that passes over one sequence at a time: whether its time is up.

    It polls about as often as `spend`, so a small population never does.
    """
    mask = monitor.state.poll_mask
    return index & mask == mask and is_out_of_time(monitor)


@inlined
def spend(monitor: Monitor, steps: int) -> bool:
    """Charge for work that is about to be done, or refuse it once the budget or the time is up."""
    state = monitor.state
    if state.work + steps > state.work_limit:
        state.work_limit = state.work
        return False
    if state.work >= state.next_poll:
        state.next_poll = state.work + state.poll_steps
        if state.time_limit == math.inf:
            elapsed(state)  # for `is_point_due`
        if state.work > 0 and is_out_of_time(monitor):
            state.work_limit = state.work
            return False
    state.work += steps
    return True


@inlined
def end_search(monitor: Monitor, undone_steps: int) -> None:
    """Refuse all further work, and refund any that was charged but not done."""
    state = monitor.state
    state.work -= undone_steps
    state.work_limit = state.work
    state.work_to_best = min(state.work_to_best, state.work)


@inlined
def is_over(monitor: Monitor) -> bool:
    """Whether a charge was refused, or the budget is used up."""
    return monitor.state.work >= monitor.state.work_limit


@inlined
def offer(monitor: Monitor, sequence: Genes, cost: Any) -> None:
    """Keep a sequence if it is the best so far. The first is kept even if infinite or late."""
    if not cost >= monitor.best_cost[0] and _record_improvement(monitor.state):
        copy(sequence, monitor.best)
        monitor.best_cost[0] = cost
        if cost <= monitor.stop_cost[0]:
            monitor.state.work_limit = monitor.state.work


@kernel
def _record_improvement(state: Any) -> bool:
    """Unless it is too late. Improvements are rare, so this stays out of the searches' loops."""
    seconds = elapsed(state)
    if seconds > state.deadline and state.work_to_best > 0:
        return False
    state.work_to_best, state.seconds_to_best = state.work, seconds
    return True


@inlined
def is_point_due(monitor: Monitor) -> bool:
    state = monitor.state
    if state.points == 0 or state.seconds >= state.next_point_seconds:
        return True
    return state.work // state.n_jobs >= _CHECKPOINTS[state.checkpoint]


@kernel
def add_point(monitor: Monitor, generation: int, mean_cost: float) -> None:
    state = monitor.state
    evaluations, seconds = -(-state.work // state.n_jobs), elapsed(state)
    is_repeat = False
    if state.points > 0:
        last = monitor.trace[state.points - 1]
        seconds = max(seconds, last.seconds)
        is_repeat = last.evaluations == evaluations and seconds < state.next_point_seconds
    if is_repeat or state.points == len(monitor.trace):
        state.points -= 1
    else:
        wait = min(max(seconds / 4, state.shortest_wait), state.longest_wait)
        state.next_point_seconds = seconds + wait
    point = monitor.trace[state.points]
    point.generation = generation
    point.evaluations = evaluations
    point.seconds = seconds
    point.best = monitor.best_cost[0]
    point.mean = mean_cost
    state.points += 1
    while _CHECKPOINTS[state.checkpoint] <= evaluations:
        state.checkpoint += 1
