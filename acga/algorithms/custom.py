"""Runs a user's own algorithm, and defines the functions by which it reaches its budget."""

import math
from functools import cache
from typing import Any, Self

import numpy as np
from numba.extending import overload
from numpy.typing import ArrayLike

from acga.algorithms.base import CompiledAlgorithm, Search
from acga.algorithms.custom_run import (
    Run,
    make_descent,
    make_run,
    run_charge,
    run_descend,
    run_evaluate,
    run_kick,
    run_progress,
    run_running,
)
from acga.algorithms.parameters import Parameters
from acga.algorithms.python_run import PythonRun
from acga.kernels.fingerprint import Fingerprint
from acga.kernels.jit import INLINED, Genes, call_cached
from acga.kernels.monitor import Monitor, add_point
from acga.kernels.rng import Rng
from acga.plugins.callbacks import with_fresh_defaults
from acga.plugins.plugin import Plugin
from acga.plugins.trial import apply
from acga.problems import Instance
from acga.problems.custom import compiled_data

# The ids of users' code hold the module of each function that it calls, so these must stay here.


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


def charge(run: Any, solutions: float) -> None:
    """Count solutions that were examined without `evaluate`, as by working out a move's change.

    Fractions add up. A charge of more than is left uses up the budget. It records no result, so
    pass each new best sequence to `evaluate` when you find it.

    >>> def algorithm(run, sequence, rng):
    ...     evaluate(run, sequence)
    ...     charge(run, len(sequence) - 1)  # for a look at each swap of neighbours
    """
    run.charge(solutions)


def progress(run: Any) -> float:
    """The share of the budget that is used, from 0 to 1. Of two limits, the nearer one counts.

    >>> def algorithm(run, sequence, rng):
    ...     temperature = 100 * (1 - progress(run))
    """
    return run.progress()


def descend(run: Any, sequence: ArrayLike, rng: Rng) -> float:
    """Improve a sequence in place by the local search that `ils` uses, and return its cost.

    It charges the budget for its work, stops when that is used up, and records its result as
    `evaluate` does. If nothing was left, the sequence stays as it is and the cost is infinity.

    >>> def algorithm(run, sequence, rng):
    ...     while running(run):
    ...         shuffle(rng, sequence)
    ...         descend(run, sequence, rng)
    """
    return run.descend(sequence, rng)


def kick(run: Any, sequence: ArrayLike, rng: Rng) -> None:
    """Perturb a sequence in place as `ils` does, so that a descent can leave a local optimum.

    It charges the budget for any solutions that it examines, and records no result.

    >>> def algorithm(run, sequence, rng):
    ...     while running(run):
    ...         kick(run, sequence, rng)
    ...         descend(run, sequence, rng)
    """
    run.kick(sequence, rng)


@overload(running, jit_options=INLINED, strict=False)
def _compiled_running(run: Any) -> Any:
    return lambda run: run_running(run)


@overload(evaluate, jit_options=INLINED, strict=False)
def _compiled_evaluate(run: Any, sequence: Any) -> Any:
    return lambda run, sequence: run_evaluate(run, sequence)


@overload(charge, jit_options=INLINED, strict=False)
def _compiled_charge(run: Any, solutions: Any) -> Any:
    return lambda run, solutions: run_charge(run, solutions)


@overload(progress, jit_options=INLINED, strict=False)
def _compiled_progress(run: Any) -> Any:
    return lambda run: run_progress(run)


@overload(descend, jit_options=INLINED, strict=False)
def _compiled_descend(run: Any, sequence: Any, rng: Any) -> Any:
    return lambda run, sequence, rng: run_descend(run, sequence, rng)


@overload(kick, jit_options=INLINED, strict=False)
def _compiled_kick(run: Any, sequence: Any, rng: Any) -> Any:
    return lambda run, sequence, rng: run_kick(run, sequence, rng)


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
            run = compiled_run(plugin, problem, monitor)
            arguments = run, sequence.copy(), search.rng, *plugin.arguments
            search.stopwatch.restart()
            call_cached(apply, plugin.function(), arguments)
            check_evaluated(plugin, monitor)
        else:
            _search_in_python(plugin, search, sequence)
        if state["points"] == 0:
            limit = f"timeLimit={state['time_limit']:g}" if state["is_late"] else "its evaluations"
            _keep_start(search, sequence)
            state["seconds_to_best"] = 0.0  # the start was known when the clock started
            search.warnings.append(
                f"{plugin} evaluated nothing within {limit} in some runs. Their result is the "
                "sequence that they started from."
            )
        call_cached(add_point, monitor, 0, float(state["mean"]))


def compiled_run(plugin: Plugin, problem: Instance, monitor: Monitor) -> Run:
    run = make_run(problem, monitor, compiled_data(problem))
    if _uses_local_search(plugin.function()):
        return run._replace(descent=make_descent(problem))
    return run


def check_evaluated(plugin: Plugin, monitor: Monitor) -> None:
    """Refuse an algorithm that returned with some budget left, but evaluated nothing."""
    state = monitor.state
    if not (state["points"] or state["is_late"] or 0 < state["work_limit"] == state["work"]):
        raise plugin.fault("never called evaluate(run, sequence), so it has no result.")


@cache
def _uses_local_search(algorithm: Any) -> bool:
    """Other algorithms are spared the time to set it up, and to compile its many arguments."""
    return not {descend, kick}.isdisjoint(Fingerprint(algorithm).functions)


def _search_in_python(plugin: Plugin, search: Search, sequence: Genes) -> None:
    run, function = PythonRun(search.problem, search.monitor), with_fresh_defaults(plugin)
    search.stopwatch.restart()
    # An interrupt this early is the warm-up, which must not start a solver or a program.
    if run.is_interrupted:
        run.evaluate(sequence)
        return
    with run:
        with plugin.code.blamed():
            function(run, sequence.astype(np.int64), search.rng)
        check_evaluated(plugin, search.monitor)


def _keep_start(search: Search, start: Genes) -> None:
    """Make the starting sequence the result."""
    state = search.monitor.state
    charged = max(int(state["work"]), len(start))
    state["work"], state["work_limit"], state["deadline"] = 0, len(start), math.inf
    call_cached(run_evaluate, make_run(search.problem, search.monitor, None), start)
    state["work"] = state["work_limit"] = charged
