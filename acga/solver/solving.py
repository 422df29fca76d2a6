"""From an instance to a result, by the best method that fits it."""

import logging
import math
import time
from collections.abc import Iterable
from concurrent.futures import Future
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.algorithms import Interrupt, Outcome, configure, run
from acga.cores import usable_cores
from acga.errors import AcgaError
from acga.interrupts import awaited, in_background
from acga.kernels.jit import Genes, on_compiling
from acga.problems import Instance
from acga.problems.chromosome import checked_permutation
from acga.problems.proof import ExactMethod
from acga.solver.result import Result, Status
from acga.text import counted

Jobs = Iterable[int] | Iterable[str]

log = logging.getLogger("acga")


class _Found(NamedTuple):
    genes: Genes
    status: Status
    seconds: float = 0.0
    lower_bound: float | None = None


def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    initial: Jobs | Iterable[Jobs] | Result | None = None,
) -> Result:
    """Find the cheapest order of the jobs. Ctrl-C returns the best so far.

    Small instances are solved exactly. On others a memetic search takes turns with a proof, which
    ends the search once it succeeds, and otherwise leaves a lower bound. A second core, if there is
    one, only searches. The result is never worse than `initial`, the given order or the problem's
    usual rules of thumb.

    Args:
        instance: From `read`, `SingleMachine`, `ParallelMachines` or `FlowShop`.
        time_limit: Seconds to search and prove. Default: one for every 100 jobs, from 1 to 10.
        seed: Seeds the search. Default 0.
        initial: An order to improve on, as 0-based rows or as job names; or such an order for
            each of several machines; or an earlier result. Default None.

    Returns:
        The best order found, with its cost and its schedule.

    Raises:
        AcgaError: If an argument is out of range, or `initial` does not hold each job once.

    Example:
        >>> instance = acga.SingleMachine([4, 2.5, 6], [9, 6, 8], tardiness_weights=[4, 3, 1])
        >>> result = acga.solve(instance, time_limit=2)
        >>> result.sequence, result.objective
        ((1, 0, 2), 10.5)
    """
    if not isinstance(instance, Instance):
        raise AcgaError(
            f"solve needs an instance, not a {type(instance).__name__}. "
            "Make one with acga.read(path), acga.SingleMachine(...) or acga.FlowShop(...)."
        )
    time_limit, seed = checked_time_limit(time_limit, instance.n_jobs), checked_seed(seed)
    orders = {} if initial is None else {"initial": _initial_genes(initial, instance)}
    orders |= {name: instance.genes(order) for name, order in instance.plan().baselines().items()}
    start = _cheapest(instance, *orders.values())
    try:
        found = _improve(instance, start, time_limit, seed)
    except KeyboardInterrupt:  # before the search began
        found = _Found(start, "interrupted")

    # Compare true costs, as compiled ones may be rounded. A tie keeps the user's order.
    best = _cheapest(instance, start, found.genes)
    sequence, _, machines = instance.solution(best)
    return Result(
        instance,
        sequence=tuple(sequence.tolist()),
        objective=instance.objective(best),
        status="optimal" if _meets_lower_bound(instance, best) else found.status,
        baselines={name: instance.objective(order) for name, order in orders.items()},
        seconds=found.seconds,
        machines=None if machines is None else tuple(machines.tolist()),
        _bound=found.lower_bound,
    )


def _cheapest(instance: Instance, *candidates: Genes) -> Genes:
    """The first of the cheapest. Exact costs are slow, so they decide only what floats cannot."""
    costs = list(map(instance.objective, candidates))
    tolerance = 1e-9 if instance.is_rounded else 0  # its objective is a sum of floats
    close = {
        genes.tobytes(): genes
        for genes, cost in zip(candidates, costs, strict=True)
        if math.isclose(cost, min(costs), rel_tol=tolerance)
    }
    if len(close) > 1 and instance.bounds:
        return min(close.values(), key=instance.bounds.exact_cost)
    return candidates[costs.index(min(costs))]


def _meets_lower_bound(instance: Instance, genes: Genes) -> bool:
    bounds = instance.bounds
    if bounds is None or instance.objective(genes) > float(bounds.lower):
        return False
    return bounds.exact_cost(genes) == bounds.lower  # slower, but floats may hide a difference


def _improve(instance: Instance, start: Genes, time_limit: float, seed: int) -> _Found:
    if _meets_lower_bound(instance, start):
        return _Found(start, "optimal")
    if not (exact_method := _prepare(instance)):
        return _search(instance, start, time_limit, seed)
    started = time.perf_counter()
    sequence = exact_method()
    status: Status = "feasible" if instance.is_rounded else "optimal"
    return _Found(sequence, status, time.perf_counter() - started)


def _search(instance: Instance, start: Genes, time_limit: float, seed: int) -> _Found:
    """A proof takes time from the search. So a second core searches alone, for the whole time."""
    interrupt = Interrupt()

    def started(algo: str, seed: int) -> Future[Outcome]:
        configuration = configure(algo, evaluations=None, time_limit=time_limit)
        return in_background(
            lambda: run(instance, configuration, seed, interrupt=interrupt, start=start)
        )

    bounds = instance.bounds
    is_doubled = usable_cores() > 1 and bounds is not None and bounds.proof is not None
    searches = [started("exact", seed ^ is_doubled)]  # with one seed, the two would be alike
    status: Status = "feasible"
    try:
        if is_doubled:
            searches.append(started("memetic", seed))
        log.info("Searching for up to %g s. Ctrl-C gives the best so far.", time_limit)
        proving = awaited(searches[0])
        if proving.lower_bound != proving.objective:
            awaited(searches[-1])
    except KeyboardInterrupt:
        status = "interrupted"
    finally:
        interrupt.set()
    proving, *_ = outcomes = list(map(awaited, searches))
    if proving.lower_bound == proving.objective:
        return _Found(proving.genes, "optimal", proving.seconds, proving.lower_bound)
    best = _cheapest(instance, *(outcome.genes for outcome in outcomes))
    return _Found(best, status, proving.seconds, proving.lower_bound)


def _prepare(instance: Instance) -> ExactMethod | None:
    """Compile and return the exact method. If the instance has none, compile the search."""

    def compile_either() -> ExactMethod | None:
        exact_method = instance.bounds.exact_method() if instance.bounds else None
        if not exact_method:
            exact = configure("exact")
            exact.algorithm.warm_up(instance, exact.parameters)
        return exact_method

    with on_compiling(
        lambda: log.warning("Compiling the solver. This happens once on this machine.")
    ):
        return awaited(in_background(compile_either))


_JOBS_PER_SECOND = 100
_SHORTEST, _LONGEST = 0.001, 10**7


def checked_time_limit(seconds: Any, n_jobs: int) -> float:
    if seconds is None:
        return min(max(n_jobs / _JOBS_PER_SECOND, 1), 10)
    if not _is_a(Real, seconds) or not _SHORTEST <= seconds <= _LONGEST:
        raise AcgaError(
            f"The time limit is {seconds!r}; give seconds, from {_SHORTEST} to {_LONGEST:,}."
        )
    return float(seconds)


def checked_seed(seed: Any) -> int:
    if not _is_a(Integral, seed) or not 0 <= seed < 2**63:
        raise AcgaError(f"The seed is {seed!r}; give a whole number from 0 to 2**63 - 1.")
    return int(seed)


def _initial_genes(initial: Any, instance: Instance) -> Genes:
    if isinstance(initial, Result):
        return instance.genes(initial.sequence, initial.machines)
    items = list(initial) if _is_ordered(initial) else []
    if not items or not all(map(_is_ordered, items)):
        return instance.genes(_rows(items, instance))
    orders = list(map(list, items))
    sequence = _rows([job for order in orders for job in order], instance)
    machines = np.repeat(np.arange(len(orders)), list(map(len, orders)))
    try:
        return instance.genes(sequence, machines[sequence.argsort()])
    except AcgaError:
        raise AcgaError(
            f"The initial sequence has jobs for {counted(machines[-1] + 1, 'machine')}, "
            f"but {instance.name} has no such choice of machines."
        ) from None


def _is_ordered(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | set | frozenset)


def _rows(items: list[Any], instance: Instance) -> NDArray[np.integer]:
    """From 0-based rows or from job names."""
    if items and all(_is_a(Integral, item) for item in items):
        return checked_permutation(items, instance.n_jobs)
    if not items or not all(isinstance(item, str) for item in items):
        raise AcgaError("The initial sequence must be a list of 0-based rows, or of job names.")

    rows = {name: row for row, name in enumerate(instance.job_names)}
    if len(rows) < instance.n_jobs:
        raise AcgaError("Some jobs share a name, so give the initial sequence as 0-based rows.")
    sequence = []
    for name in items:
        if name not in rows:
            fault = "repeats" if name in instance.job_names else "holds the unknown job"
            raise AcgaError(f"The initial sequence {fault} {name!r}.")
        sequence.append(rows.pop(name))
    if rows:
        raise AcgaError(f"The initial sequence lacks the job {next(iter(rows))!r}.")
    return np.array(sequence)


def _is_a(kind: type, value: object) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)
