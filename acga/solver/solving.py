"""From an instance to a result, by the best method that fits it."""

import logging
import time
from collections.abc import Callable, Iterable
from concurrent.futures import wait
from typing import NamedTuple

from acga.algorithms import Interrupt, configure, run
from acga.algorithms.compiled import warm_up
from acga.errors import AcgaError
from acga.interrupts import awaited, in_background
from acga.kernels.jit import Genes, has_compiled_before
from acga.problems import Instance
from acga.solver.arguments import checked_seed, checked_time_limit, sequence_of
from acga.solver.planners import planner_for
from acga.solver.planners.planner import Planner
from acga.solver.result import Result, Status

_LONGEST_LOAD = 1.5  # seconds; kernels that take longer were not in the cache

log = logging.getLogger("acga")


class _Found(NamedTuple):
    sequence: Genes
    status: Status
    seconds: float = 0.0


def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    initial: Iterable[int] | Iterable[str] | None = None,
) -> Result:
    """Find the cheapest order of the jobs. Ctrl-C returns the best so far.

    `time_limit` is in seconds. It defaults to one for every 100 jobs, from 1 to 10.
    `initial` is an order to improve on, as 0-based rows or as job names. The result is never
    worse than it, nor than the given order or the problem's usual rules of thumb.
    """
    if not isinstance(instance, Instance):
        raise AcgaError(
            f"solve needs an instance, not a {type(instance).__name__}. "
            "Make one with acga.read(path), acga.SingleMachine(...) or acga.FlowShop(...)."
        )
    time_limit, seed = checked_time_limit(time_limit, instance.n_jobs), checked_seed(seed)
    planner = planner_for(instance)
    orders = {} if initial is None else {"initial": sequence_of(initial, instance)}
    orders |= planner.baselines()
    start = min(orders.values(), key=instance.objective)
    try:
        found = _improve(planner, start, time_limit, seed)
    except KeyboardInterrupt:  # before the search began
        found = _Found(start, "interrupted")

    # Compiled costs may be rounded. And an order that cannot be improved is not reshuffled.
    best = min(start, found.sequence, key=instance.objective)
    return Result(
        instance,
        sequence=tuple(best.tolist()),
        objective=instance.objective(best),
        status="optimal" if planner.is_optimal(best) else found.status,
        baselines={name: instance.objective(order) for name, order in orders.items()},
        seconds=found.seconds,
    )


def _improve(planner: Planner, start: Genes, time_limit: float, seed: int) -> _Found:
    if planner.is_optimal(start):
        return _Found(start, "optimal")
    if not (exact_method := planner.exact_method()):
        return _search(planner, start, time_limit, seed)
    _compile(planner.warm_up_exact_method)
    started = time.perf_counter()
    sequence = exact_method()
    is_proven = planner.is_optimal(sequence, by_exact_method=True)
    return _Found(sequence, "optimal" if is_proven else "feasible", time.perf_counter() - started)


def _search(planner: Planner, start: Genes, time_limit: float, seed: int) -> _Found:
    instance = planner.instance
    configuration = configure(planner.algorithm, evaluations=None, time_limit=time_limit)
    _compile(lambda: warm_up(instance, configuration))
    interrupt = Interrupt()
    search = in_background(
        lambda: run(instance, configuration, seed, interrupt=interrupt, start=start)
    )
    status: Status = "feasible"
    try:
        log.info("Searching for up to %g s. Ctrl-C gives the best so far.", time_limit)
        awaited(search)
    except KeyboardInterrupt:
        status = "interrupted"
    finally:
        interrupt.set()
    outcome = awaited(search)
    return _Found(outcome.sequence, status, outcome.seconds)


def _compile(warm_up: Callable[[], object]) -> None:
    patience = _LONGEST_LOAD if has_compiled_before() else 0
    warming = in_background(warm_up)
    if not wait([warming], patience).done:
        log.warning("Compiling the solver. This happens once on this machine.")
    awaited(warming)
