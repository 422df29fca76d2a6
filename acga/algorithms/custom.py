"""Runs a user's own algorithm, which reaches the budget and the result through `evaluate`."""

import math
import time
from typing import Any, NamedTuple, Self

import numpy as np
from numba.extending import overload
from numpy.typing import ArrayLike, NDArray

from acga.algorithms.base import CompiledAlgorithm, Search
from acga.algorithms.parameters import Parameters
from acga.errors import AcgaError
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
from acga.plugins.plugin import Plugin
from acga.plugins.trial import apply
from acga.problems import Instance
from acga.problems.custom import compiled_data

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
        self.instance, self.data = instance, instance.data
        self._monitor = monitor
        # numba takes 3 µs to receive a record from Python, and almost none for the array around it.
        self._run = make_run(instance, monitor._replace(state=monitor.state.base), None)
        self._evaluate = entry_point(_call, _evaluate, self._run, (np.arange(2),))
        self._running = entry_point(_call, _is_time_left, self._run, ())

    @property
    def evaluations_left(self) -> int | None:
        state = self._monitor.state
        left = int(state["work_limit"] - state["work"]) // self.instance.n_genes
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
            return self._evaluate(_evaluate, self._run, (jobs,)) / self._run.cost_scale
        except KernelCallError:
            cause = KernelCallError.cause()
        raise cause

    def running(self) -> bool:
        return self._running(_is_time_left, self._run, ())


def running(run: Any) -> bool:
    """Whether the run has any budget left. `run` is your algorithm's first argument.

    >>> def algorithm(run, sequence, rng):
    ...     while running(run):
    ...         shuffle(rng, sequence)
    ...         evaluate(run, sequence)
    """
    return run.running()


def evaluate(run: Any, sequence: ArrayLike) -> float:
    """Return the cost of a sequence, and charge the budget one examined solution.

    The run's result is the best sequence that was evaluated. Once the budget is used up, the cost
    is infinity and nothing is recorded. Anything but a permutation ends the run with an error.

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


@kernel
def _is_time_left(run: Run) -> bool:
    """`running` for Python, which may spend any amount of time between two evaluations."""
    if run.monitor.state.work > 0 and is_out_of_time(run.monitor):
        end_search(run.monitor, 0)
    return _running(run)


@inlined
def _running(run: Run) -> bool:
    run.idle_calls[0] += 1
    if run.idle_calls[0] > _MAX_IDLE_CALLS:
        raise AcgaError("keeps asking running(run), but evaluates nothing.")
    return not is_over(run.monitor)


@kernel
def _evaluate(run: Run, sequence: NDArray[np.integer]) -> float:
    monitor, genes = run.monitor, run.genes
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
        sequence = search.first_sequence()
        if problem.n_genes == 1:
            PythonRun(problem, monitor).evaluate(sequence)
        elif plugin.is_compiled:
            run = make_run(problem, monitor, compiled_data(problem))
            call_cached(apply, plugin.function(), (run, sequence, search.rng, *plugin.arguments))
        else:
            python_run = PythonRun(problem, monitor)
            # An interrupt this early is the warm-up, which must not start a solver or a program.
            if python_run.is_interrupted:
                python_run.evaluate(sequence)
            else:
                with plugin.code.blamed():
                    plugin.python()(python_run, sequence.astype(_INT64), search.rng)
        if monitor.state["work"] == 0:
            raise plugin.fault("never called evaluate(run, sequence), so it has no result.")
        call_cached(add_point, monitor, 0, float(monitor.state["mean"]))
