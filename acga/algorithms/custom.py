"""Runs a user's own algorithm, which reaches the budget and the result through `evaluate`."""

import math
import threading
import time
from typing import Any, NamedTuple, Self

import numpy as np
from numba.extending import overload
from numpy.typing import ArrayLike, NDArray

from acga.algorithms.base import CompiledAlgorithm, Search
from acga.algorithms.parameters import Parameters
from acga.errors import AcgaError
from acga.kernels.clock import now
from acga.kernels.jit import (
    GENE,
    INLINED,
    CompiledCost,
    Genes,
    KernelCallError,
    call_cached,
    entry_point,
    inlined,
    kernel,
)
from acga.kernels.monitor import (
    UNLIMITED,
    Monitor,
    add_point,
    end_search,
    is_out_of_time,
    is_over,
    is_point_due,
    offer,
    spend,
)
from acga.plugins.callbacks import with_fresh_defaults
from acga.plugins.plugin import Plugin
from acga.plugins.trial import apply
from acga.problems import Instance
from acga.problems.custom import compiled_data, private_copy

_MAX_IDLE_CALLS = 10**7
_INT64 = np.dtype(np.int64)
_NO_PERMUTATION = "gave evaluate a sequence that is no permutation."


class Run(NamedTuple):
    """What a compiled algorithm gets as `run`. Only `data` and `cost_scale` are public."""

    data: Any
    cost_scale: float
    cost: CompiledCost
    monitor: Monitor
    genes: Genes
    is_seen: NDArray[np.bool_]  # by job
    idle_calls: NDArray[np.int64]  # one number: the calls since the last evaluation

    def evaluate(self, sequence: Any) -> float:
        return _evaluate(self, sequence)

    def running(self) -> bool:
        return _running(self)


def make_run(problem: Instance, monitor: Monitor, data: Any) -> Run:
    space = (
        np.empty(problem.n_genes, GENE),
        np.empty(problem.n_genes, np.bool_),
        np.zeros(1, np.int64),
    )
    return Run(data, float(problem.cost_scale), problem.compiled_cost(), monitor, *space)


class PythonRun:
    """What an uncompiled algorithm gets as `run`. Its costs are in the instance's own units."""

    cost_scale = 1.0

    def __init__(self, instance: Instance, monitor: Monitor) -> None:
        self.instance = private_copy(instance)
        self.data = self.instance.data
        self._monitor = monitor
        self._lock = threading.Lock()  # the algorithm's threads share the kernels' working space
        # numba takes 3 µs to receive a record from Python, and almost none for the array around it.
        self._run = make_run(instance, monitor._replace(state=monitor.state.base), None)
        self._evaluate = entry_point(_call, _evaluate, self._run, (np.arange(2),))
        self._running = entry_point(_call, _running, self._run, ())

    @property
    def evaluations_left(self) -> int | None:
        state = self._monitor.state
        left = int(state["work_limit"] - state["work"]) // int(state["n_jobs"])
        return None if state["work_limit"] == UNLIMITED else left

    @property
    def seconds_left(self) -> float | None:
        state = self._monitor.state
        left = float(state["started"] + state["time_limit"] - time.perf_counter())
        return None if left == math.inf else max(left, 0.0)

    @property
    def is_interrupted(self) -> bool:
        return bool(self._monitor.interrupted[0])

    def evaluate(self, sequence: ArrayLike) -> float:
        jobs = np.ascontiguousarray(sequence)
        if jobs.dtype != _INT64 or jobs.ndim != 1:
            if jobs.dtype.kind not in "iu" or jobs.ndim != 1:
                raise AcgaError("gave evaluate something other than a list of whole numbers.")
            jobs = jobs.astype(_INT64)
        try:
            with self._lock:
                return self._evaluate(_evaluate, self._run, (jobs,)) / self._run.cost_scale
        except KernelCallError:
            cause = KernelCallError.cause()
        raise cause

    def running(self) -> bool:
        with self._lock:
            return self._running(_running, self._run, ())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Refuse the evaluations of any thread that outlives the algorithm."""
        with self._lock:
            self._monitor.state["work_limit"] = self._monitor.state["work"]


def running(run: Any) -> bool:
    """Whether the run has any evaluations and time left. `run` is your algorithm's first argument.

    >>> def algorithm(run, sequence, rng):
    ...     while running(run):
    ...         shuffle(rng, sequence)
    ...         evaluate(run, sequence)
    """
    return run.running()


def evaluate(run: Any, sequence: ArrayLike) -> float:
    """Return the cost of a sequence, and charge the budget one examined solution.

    The run's result is the best sequence that was evaluated. Once the evaluations or the time are
    used up, the cost is infinity and nothing is recorded. Anything but a permutation ends the run
    with an error.

    >>> def algorithm(run, sequence, rng):
    ...     cost = evaluate(run, sequence)
    """
    return run.evaluate(sequence)


@overload(running, jit_options=INLINED, strict=False)
def _compiled_running(run: Any) -> Any:
    return lambda run: _running(run)


@overload(evaluate, jit_options=INLINED, strict=False)
def _compiled_evaluate(run: Any, sequence: Any) -> Any:
    return lambda run, sequence: _evaluate(run, sequence)


@kernel
def _call(function: Any, run: Run, arguments: tuple[Any, ...]) -> Any:
    """Call a kernel for a `PythonRun`, whose monitor holds its state in an array."""
    monitor = Monitor(run.monitor.state[0], *run.monitor[1:])
    return function(Run(run.data, run.cost_scale, run.cost, monitor, *run[4:]), *arguments)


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
        is_up = state.is_late = limit < math.inf and now() - state.started >= limit
    if is_up:
        end_search(monitor, 0)
    return limit < math.inf and not is_over(monitor)


@inlined
def _running(run: Run) -> bool:
    if not _check_clock(run.monitor):
        run.idle_calls[0] += 1
        if run.idle_calls[0] > _MAX_IDLE_CALLS:
            raise AcgaError("keeps asking running(run), but evaluates nothing.")
    return not is_over(run.monitor)


@kernel
def _evaluate(run: Run, sequence: NDArray[np.integer]) -> float:
    monitor, genes = run.monitor, run.genes
    _check_clock(monitor)
    if not spend(monitor, len(genes)):
        run.idle_calls[0] += 1
        if run.idle_calls[0] > _MAX_IDLE_CALLS:
            raise AcgaError("ignores its budget. End its loop with `while running(run):`.")
        return math.inf
    run.idle_calls[0] = 0
    _take_permutation(sequence, genes, run.is_seen)
    cost = run.cost.function(run.cost.data, genes)
    offer(monitor, genes, cost)
    monitor.state.mean = cost
    if is_point_due(monitor):
        add_point(monitor, 0, cost)
    return float(cost)


@inlined
def _take_permutation(sequence: Any, genes: Genes, is_seen: NDArray[np.bool_]) -> None:
    if len(sequence) != len(genes):
        raise AcgaError(_NO_PERMUTATION)
    is_seen[:] = False
    for position in range(len(genes)):
        job = sequence[position]
        if not 0 <= job < len(genes) or is_seen[job]:
            raise AcgaError(_NO_PERMUTATION)
        is_seen[job] = True
        genes[position] = job


class CustomAlgorithm(CompiledAlgorithm[Parameters]):
    """Its name is the `Plugin` that it runs, whose hash tells its edits apart."""

    name: Plugin

    @classmethod
    def of(cls, plugin: Plugin) -> Self:
        return cls(plugin, version=2, parameters=Parameters)

    def search(self, search: Search, parameters: Parameters) -> None:
        plugin, problem, monitor = self.name, search.problem, search.monitor
        state, sequence = monitor.state, search.first_sequence()
        if problem.n_genes == 1:
            _keep_start(search, sequence)
        elif plugin.is_compiled:
            run = make_run(problem, monitor, compiled_data(problem))
            arguments = run, sequence.copy(), search.rng, *plugin.arguments
            search.stopwatch.restart()
            call_cached(apply, plugin.function(), arguments)
        else:
            _search_in_python(plugin, search, sequence)
        if state["work"] == 0:
            if not state["is_late"]:
                raise plugin.fault("never called evaluate(run, sequence), so it has no result.")
            _keep_start(search, sequence)
            state["seconds_to_best"] = 0.0  # the start was known when the clock started
            search.warnings.append(
                f"{plugin} evaluated nothing within timeLimit={state['time_limit']:g} in some "
                "runs. Their result is the sequence that they started from."
            )
        call_cached(add_point, monitor, 0, float(state["mean"]))


def _search_in_python(plugin: Plugin, search: Search, sequence: Genes) -> None:
    run, function = PythonRun(search.problem, search.monitor), with_fresh_defaults(plugin)
    search.stopwatch.restart()
    # An interrupt this early is the warm-up, which must not start a solver or a program.
    if run.is_interrupted:
        run.evaluate(sequence)
        return
    with run, plugin.code.blamed():
        function(run, sequence.astype(_INT64), search.rng)


def _keep_start(search: Search, start: Genes) -> None:
    """Make the starting sequence the result."""
    state = search.monitor.state
    state["work_limit"], state["deadline"] = len(start), math.inf
    call_cached(_evaluate, make_run(search.problem, search.monitor, None), start)
