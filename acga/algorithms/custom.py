"""Runs a user's own algorithm, which reaches the budget and the result through `evaluate`."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from acga.algorithms.base import CompiledAlgorithm, Search
from acga.algorithms.parameters import Parameters
from acga.errors import AcgaError
from acga.kernels.jit import GENE, Genes, call_cached, inlined, kernel
from acga.kernels.monitor import (
    Monitor,
    add_point,
    is_over,
    is_point_due,
    offer,
    spend,
)
from acga.kernels.rng import Rng
from acga.plugins.plugin import Plugin
from acga.problems import Instance

_MAX_IDLE_CALLS = 10**7
_NO_PERMUTATION = "gave evaluate a sequence that is no permutation."


class Run(NamedTuple):
    """What a user's algorithm gets as `run`. Only `data` is public."""

    data: Any
    cost_function: Callable[[Any, Genes], Any]
    monitor: Monitor
    genes: Genes
    is_seen: NDArray[np.bool_]  # by job
    idle_calls: NDArray[np.int64]  # one number: the calls since the last evaluation


def make_run(instance: Instance, monitor: Monitor) -> Run:
    n_jobs = instance.n_jobs
    genes, idle_calls = np.empty(n_jobs, GENE), np.zeros(1, np.int64)
    return Run(*instance.compiled_cost(), monitor, genes, np.empty(n_jobs, np.bool_), idle_calls)


@inlined
def running(run: Run) -> bool:
    """Whether the run has any budget left. `run` is your algorithm's first argument.

    >>> def algorithm(run, sequence, rng):
    ...     while running(run):
    ...         shuffle(rng, sequence)
    ...         evaluate(run, sequence)
    """
    run.idle_calls[0] += 1
    if run.idle_calls[0] > _MAX_IDLE_CALLS:
        raise AcgaError("keeps asking running(run), but evaluates nothing.")
    return not is_over(run.monitor)


@kernel
def evaluate(run: Run, sequence: NDArray[np.integer]) -> float:
    """Return the cost of a sequence, and charge the budget one examined solution.

    The run's result is the best sequence that was evaluated. Once the budget is used up, the cost
    is infinity and nothing is recorded. Anything but a permutation ends the run with an error.

    >>> def algorithm(run, sequence, rng):
    ...     cost = evaluate(run, sequence)
    """
    monitor, genes = run.monitor, run.genes
    if not spend(monitor, len(genes)):
        run.idle_calls[0] += 1
        if run.idle_calls[0] > _MAX_IDLE_CALLS:
            raise AcgaError("ignores its budget. End its loop with `while running(run):`.")
        return math.inf
    run.idle_calls[0] = 0
    _take_permutation(sequence, genes, run.is_seen)
    cost = run.cost_function(run.data, genes)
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


@kernel
def custom_search(algorithm: Callable[..., Any], run: Run, sequence: Genes, rng: Rng) -> None:
    if len(sequence) > 1:
        algorithm(run, sequence, rng)
    else:
        evaluate(run, sequence)
    if run.monitor.state.work == 0:
        raise AcgaError("the algorithm never called evaluate(run, sequence).")
    add_point(run.monitor, 0, run.monitor.state.mean)


class CustomAlgorithm(CompiledAlgorithm[Parameters]):
    """Its name is the `Plugin` that it runs, whose hash tells its edits apart."""

    name: Plugin

    @classmethod
    def of(cls, plugin: Plugin) -> Self:
        return cls(plugin, version=2, parameters=Parameters)

    def search(self, search: Search, parameters: Parameters) -> None:
        run = make_run(search.problem, search.monitor)
        call_cached(custom_search, self.name.function(), run, search.first_sequence(), search.rng)
