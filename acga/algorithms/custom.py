"""Runs a user's own algorithm and seeding. Only `evaluate` reaches the budget and the result."""

import math
import random
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.algorithms.configuration import Configuration
from acga.errors import AcgaError
from acga.kernels.jit import GENE, Genes, allocating, call_cached, inlined, kernel
from acga.kernels.monitor import (
    Monitor,
    add_point,
    is_out_of_time,
    is_over,
    is_point_due,
    offer,
    spend,
)
from acga.kernels.rng import Rng
from acga.problems import Instance
from acga.problems.custom import CustomProblem

_MAX_IDLE_CALLS = 10**7
_EVALUATIONS_BETWEEN_POLLS = 16
_NO_PERMUTATION = "gave evaluate a sequence that is no permutation."


class Run(NamedTuple):
    """Only `data` is the algorithm's to read."""

    data: Any
    cost_function: Callable[[Any, Genes], Any]
    monitor: Monitor
    genes: Genes
    is_seen: NDArray[np.bool_]  # by job
    idle_calls: NDArray[np.int64]  # one number: since the last that was charged


def make_run(instance: Instance, monitor: Monitor) -> Run:
    n_jobs = instance.n_jobs
    genes, idle_calls = np.empty(n_jobs, GENE), np.zeros(1, np.int64)
    return Run(*instance._model, monitor, genes, np.empty(n_jobs, np.bool_), idle_calls)


@inlined
def running(run: Run) -> bool:
    """Whether any budget is left."""
    run.idle_calls[0] += 1
    if run.idle_calls[0] > _MAX_IDLE_CALLS:
        raise AcgaError("keeps asking running(run), but evaluates nothing.")
    return not is_over(run.monitor)


@kernel
def evaluate(run: Run, sequence: NDArray[np.integer]) -> float:
    """The cost, for one examined solution of the budget. Infinity once that is used up."""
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


def custom_seeding(instance: CustomProblem, members: Genes, monitor: Monitor) -> None:
    assert instance.seeding
    call_cached(_seed_each, instance.seeding.function(), instance.data, members, monitor)


@kernel
def _seed_each(seeding: Callable[..., Any], data: Any, members: Genes, monitor: Monitor) -> None:
    for row in range(len(members)):
        seeding(data, members[row])
        if is_out_of_time(monitor):
            break


def prepare_for_plugins(
    instance: Instance, configuration: Configuration, monitor: Monitor, seed: int
) -> None:
    """Users' code may draw from `np.random` or `random`, and may be slow between polls."""
    if configuration.plugins or isinstance(instance, CustomProblem):
        call_cached(_seed_both, seed % 2**32)
        steps = _EVALUATIONS_BETWEEN_POLLS * instance.n_jobs
        monitor.state["poll_steps"] = min(steps, monitor.state["poll_steps"])


@allocating
def _seed_both(seed: int) -> None:
    np.random.seed(seed)
    random.seed(seed ^ 0x9E3779B9)  # they are the same generator, and must not run in step
