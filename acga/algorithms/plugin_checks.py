"""Tries the user's compiled functions on random input, before a sweep starts."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from copy import deepcopy
from functools import cache, partial
from io import StringIO
from typing import Any

import numpy as np

from acga.algorithms.configuration import Configuration
from acga.algorithms.custom import check_evaluated, compiled_run
from acga.kernels.jit import GENE, Genes
from acga.kernels.monitor import Interrupt, make_monitor
from acga.kernels.rng import make_rng
from acga.plugins.plugin import Plugin
from acga.plugins.trial import UNCOMPILED_ADVICE, brief, call_checked, check_in_place
from acga.problems import Instance

_TRIALS = 200
_SEEDING_TRIALS = 3
_COMPARISONS, _COMPARING_SECONDS = 10, 0.2  # for each instance; the first is made in any case
_SLOWEST_COMPARED = 0.1  # CPU seconds of a compiled cost, which Python may take 200 times over
_EVALUATIONS, _SECONDS = 2_000, 1.0  # an algorithm's budget on trial

_passed: set[tuple[str, ...]] = set()


def probe(instance: Instance, configuration: Configuration) -> None:
    """Raise an error that names the file and line of any fault. Each check runs only once."""
    configuration.check(instance)
    for plugin in configuration.plugins:
        if not plugin.is_compiled:
            continue  # every call of it is checked as the sweep runs
        if plugin.role == "selection":
            size = configuration.values["population_size"]
            _check_selection(plugin, size, np.dtype(instance.cost_type))
        elif instance.n_genes == 1:
            continue  # nothing else is called then
        elif plugin.role == "crossover":
            _check_crossover(plugin, instance.n_genes)
        elif plugin.role == "mutation":
            _check_mutation(plugin, instance.n_genes)
        else:
            _once(_check_algorithm, plugin, instance)
    for plugin in instance.plugins:
        if plugin.role == "seeding" and plugin.is_compiled and configuration.algorithm.is_seeded:
            _once(_check_seeding, plugin, instance)


def check_against_python(cost: Plugin, instance: Instance) -> None:
    """Refuse a compiled cost that differs from the function as the user wrote it."""
    instance.objective(_shuffled(instance.n_genes, 0))  # compiles
    deadline = math.inf
    for seed in range(_COMPARISONS):
        sequence, started = _shuffled(instance.n_genes, seed), time.thread_time()
        compiled = instance.objective(sequence)
        if time.thread_time() - started > _SLOWEST_COMPARED or time.thread_time() > deadline:
            return
        written = None
        for value in _python_costs(cost, instance.data, sequence):
            if _is_same_cost(compiled, value, instance.data):
                break
            written = value if written is None else written
        else:
            if written is not None:
                raise cost.fault(
                    f"gives {written} in Python but {compiled:.15g} when compiled, for "
                    f"{brief(sequence)} of {instance.name}. numba differs from Python in such "
                    "things as the overflow of whole numbers, subtracting jobs without "
                    f"np.int64(job), and the order of ties in a sort. {UNCOMPILED_ADVICE}"
                )
        deadline = min(deadline, time.thread_time() + _COMPARING_SECONDS)


def _python_costs(cost: Plugin, data: Any, sequence: Genes) -> Iterator[Any]:
    """For a sequence as plain Python gets it, and then as compiled code does.

    A call that fails says nothing: the cost may use what only numba can run, or add up narrow
    integers, which numba widens.
    """
    for dtype in np.int64, GENE:
        try:
            with np.errstate(all="ignore", over="raise"), redirect_stdout(StringIO()):
                value = cost.python()(deepcopy(data), sequence.astype(dtype))
            float(value)
        except UnboundLocalError as error:  # where numba takes 0
            raise cost.code.explained(error) from error
        except Exception:
            continue
        yield value


def _is_same_cost(compiled: float, written: Any, data: Any) -> bool:
    """Floats may differ in their last digits, as numpy and numba add them up in other orders."""
    if isinstance(written, int | np.integer):
        return compiled == float(written)
    tolerance = 1e-4 if _has_single_precision((written, data)) else 1e-9
    return math.isclose(compiled, written, rel_tol=tolerance, abs_tol=tolerance)


def _has_single_precision(value: Any) -> bool:
    if isinstance(value, tuple):
        return any(map(_has_single_precision, value))
    return getattr(value, "dtype", None) in (np.float32, np.complex64)


def _once(check: Callable[[Plugin, Any], None], plugin: Plugin, instance: Instance) -> None:
    if (key := (plugin.identity, instance.digest)) not in _passed:
        check(plugin, instance)
        _passed.add(key)


def _shuffled(n_genes: int, seed: int) -> Genes:
    return np.random.default_rng(seed).permutation(n_genes).astype(GENE)


@cache
def _check_mutation(plugin: Plugin, n_genes: int) -> None:
    def arguments(seed: int) -> tuple[Any, ...]:
        return _shuffled(n_genes, seed), make_rng(seed)

    for seed in range(_TRIALS):
        result, sequence, _ = call_checked(plugin, partial(arguments, seed))
        check_in_place(plugin, result, "sequence", sequence)


@cache
def _check_crossover(plugin: Plugin, n_genes: int) -> None:
    def arguments(seed: int) -> tuple[Any, ...]:
        mate = seed + (seed % 4 > 0)  # late in a run, parents are often equal
        unwritten = np.full(n_genes, n_genes, GENE)
        return _shuffled(n_genes, seed), _shuffled(n_genes, mate), unwritten, make_rng(seed)

    for seed in range(_TRIALS):
        result, *parents, child, _ = call_checked(plugin, partial(arguments, seed))
        if not np.array_equal(parents, arguments(seed)[:2]):
            raise plugin.fault("changed a parent. It may write only to `child`.")
        check_in_place(plugin, result, "child", child)


@cache
def _check_selection(plugin: Plugin, size: int, cost_type: np.dtype[Any]) -> None:
    def arguments(seed: int) -> tuple[Any, ...]:
        draws = np.random.default_rng(seed)
        rows = draws.permutation(2 * size)[:size].astype(np.uint32)
        spread = 1 if seed % 4 == 0 else 1000  # late in a run, costs are often equal
        return rows, (1 + draws.integers(spread, size=2 * size)).astype(cost_type), make_rng(seed)

    for seed in range(_TRIALS):
        row, rows, costs, _ = call_checked(plugin, partial(arguments, seed))
        if not all(map(np.array_equal, (rows, costs), arguments(seed))):
            raise plugin.fault("changed `rows` or `costs`. It may only read them.")
        if not (isinstance(row, int) and row in rows):
            raise plugin.fault("must return one of the numbers in `rows`.")


def _check_seeding(plugin: Plugin, instance: Instance) -> None:
    def arguments(seed: int) -> tuple[Any, ...]:
        return instance.data, _shuffled(instance.n_genes, seed)

    for seed in range(_SEEDING_TRIALS):
        result, _, sequence = call_checked(plugin, partial(arguments, seed))
        check_in_place(plugin, result, "sequence", sequence)


def _check_algorithm(plugin: Plugin, instance: Instance) -> None:
    n_genes = instance.n_genes

    def arguments() -> tuple[Any, ...]:
        monitor = make_monitor(n_genes, instance.cost_type, _EVALUATIONS, _SECONDS, Interrupt())
        monitor.state["poll_steps"] = n_genes
        return compiled_run(plugin, instance, monitor), _shuffled(n_genes, 0), make_rng(0)

    _, run, _, _ = call_checked(plugin, arguments)
    check_evaluated(plugin, run.monitor)
