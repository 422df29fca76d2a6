"""The interface that every algorithm meets, and a base class for those that are compiled."""

import math
import random
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from acga.algorithms.parameters import Parameters
from acga.algorithms.stopwatch import CpuStopwatch, Stopwatch, cpu_time_with_helpers
from acga.kernels.jit import GENE, Genes, allocating, call_cached
from acga.kernels.monitor import STEPS_BETWEEN_POLLS, Interrupt, Monitor, make_monitor
from acga.kernels.rng import Rng, make_rng, shuffle
from acga.plugins.callbacks import without_python_costs
from acga.plugins.compiling import warm_up_toolkit
from acga.plugins.plugin import Plugin
from acga.problems import Instance
from acga.problems.custom import CustomProblem

P = TypeVar("P", bound=Parameters)

_EVALUATIONS_BETWEEN_POLLS = 16  # users' code may be slow, so the clock is read more often

_warmed_up: set[tuple[object, ...]] = set()


@dataclass(frozen=True)
class Budget:
    """A replication ends at whichever limit it meets first. None lifts a limit."""

    evaluations: int | None = 100_000  # examined solutions
    time_limit: float | None = None  # seconds
    stop_at: float | str | None = None  # a cost; `run` puts a number in place of "reference"
    counts_cpu_time: bool = False  # in place of the wall clock, for the limit and the trace
    interrupt: Interrupt = field(default_factory=Interrupt, compare=False, repr=False)


@dataclass(frozen=True)
class Outcome:
    """The best sequence of one replication, and what finding it took."""

    genes: Genes  # the chromosome, which may hold separators
    sequence: Genes  # this and the next two are its `Solution`
    starts: NDArray[np.float64] | None
    machines: NDArray[np.int32] | None
    objective: float
    evaluations: int
    seconds: float
    cpu_seconds: float
    evaluations_to_best: int
    seconds_to_best: float
    trace: NDArray[np.void]  # of TRACE_POINT
    lower_bound: float | None = None  # it equals the objective only if that is proven optimal
    warning: str | None = None  # for whoever reads the result


@dataclass(frozen=True)
class Algorithm(ABC, Generic[P]):
    """A way to search. Raise `version` whenever a seed starts to give another result."""

    name: str
    version: int
    parameters: type[P]
    is_seeded: bool = False  # whether it needs the problem's seeding
    runs_once: bool = False  # on each instance, whatever the number of replications

    @abstractmethod
    def run(
        self, problem: Instance, parameters: P, budget: Budget, seed: int, start: Genes | None
    ) -> Outcome:
        """Search for the best sequence. The result is never worse than `start`.

        Without a time limit or an interrupt, the arguments decide the result.
        """

    def check(self, problem: Instance, parameters: P) -> None:
        """Raise an `AcgaError` if the algorithm cannot run on this problem."""

    def warm_up(self, problem: Instance, parameters: P) -> None:
        """Do any slow preparation, such as compiling, that no clock should count."""

    def plugins(self, parameters: P) -> list[Plugin]:
        """The user's functions that the algorithm calls."""
        return [value for value in (self.name, *vars(parameters).values()) if type(value) is Plugin]


class Search(NamedTuple):
    """One replication of a compiled algorithm, with its clock running."""

    problem: Instance
    monitor: Monitor
    rng: Rng
    start: Genes | None
    stopwatch: Stopwatch
    warnings: list[str]

    def first_sequence(self) -> Genes:
        """A copy of `start`, or else the first member of the seed's random population."""
        sequence = np.arange(self.problem.n_genes, dtype=GENE)
        call_cached(shuffle, self.rng, sequence)
        return sequence if self.start is None else self.start.copy()

    def call(self, kernel: Callable[..., None], *arguments: Any) -> None:
        """Run a kernel whose last two arguments are the monitor and the generator."""
        call_cached(kernel, *arguments, self.monitor, self.rng)


class CompiledAlgorithm(Algorithm[P]):
    """An algorithm whose kernels report to a `Monitor`, which keeps the budget and the trace."""

    @abstractmethod
    def search(self, search: Search, parameters: P) -> object:
        """Run the kernels until the monitor refuses to `spend` more."""

    def run(
        self, problem: Instance, parameters: P, budget: Budget, seed: int, start: Genes | None
    ) -> Outcome:
        budget.interrupt.follow(None)
        self.warm_up(problem, parameters)
        with self.searching(problem, parameters, budget, seed, start) as search:
            self.search(search, parameters)
            seconds, cpu_seconds = search.stopwatch.seconds, search.stopwatch.cpu_seconds

        monitor, state = search.monitor, search.monitor.state
        trace = monitor.trace[: state["points"]].copy()
        trace["best"] /= problem.cost_scale
        trace["mean"] /= problem.cost_scale
        if isinstance(problem, CustomProblem):
            objective = problem.confirmed_cost(monitor.best, monitor.best_cost.item())
        else:
            objective = problem.objective(monitor.best)
        return Outcome(
            monitor.best,
            *problem.solution(monitor.best),
            objective=objective,
            evaluations=int(trace["evaluations"][-1]),
            seconds=seconds,
            cpu_seconds=cpu_seconds,
            evaluations_to_best=-(-int(state["work_to_best"]) // problem.n_genes),
            seconds_to_best=float(state["seconds_to_best"]),
            trace=trace,
            lower_bound=_lower_bound(problem, monitor, objective),
            warning=" ".join(search.warnings) or None,
        )

    def warm_up(self, problem: Instance, parameters: P) -> None:
        """Compile or load the kernels, by starting a search that is interrupted at once."""
        key = self, parameters, problem.kernel_kind()
        if key not in _warmed_up:
            budget = Budget(evaluations=None)
            budget.interrupt.set()
            with without_python_costs(), self.searching(problem, parameters, budget, 0) as search:
                self.search(search, parameters)
            _warmed_up.add(key)

    @contextmanager
    def searching(
        self,
        problem: Instance,
        parameters: P,
        budget: Budget,
        seed: int,
        start: Genes | None = None,
    ) -> Iterator[Search]:
        """Seed every random generator, and start the clock."""
        plugins = [*problem.plugins, *self.plugins(parameters)]
        is_compiled = all(plugin.is_compiled for plugin in plugins)
        stop = -math.inf if budget.stop_at is None else float(budget.stop_at) * problem.cost_scale
        poll_steps = STEPS_BETWEEN_POLLS
        if plugins:
            is_fast = is_compiled and not _has_slow_cost(problem, budget)
            evaluations = _EVALUATIONS_BETWEEN_POLLS if is_fast else 1
            poll_steps = min(problem.n_genes * evaluations, poll_steps)
        if isinstance(problem, CustomProblem):
            problem = problem.with_fresh_data()
        limits = budget.evaluations, budget.time_limit, budget.interrupt, stop
        monitor = make_monitor(problem.n_genes, problem.cost_type, *limits, poll_steps)
        budget.interrupt.follow(monitor, problem.cost_scale)
        rng = make_rng(seed)
        with ExitStack() as stack:
            if not is_compiled:
                stack.enter_context(_python_generators_seeded(seed % 2**32))
            if plugins:
                call_cached(_seed_global_generators, seed % 2**32)
                # acga's own code stops within microseconds. A call of the user's may take any time.
                monitor.state["deadline"] = monitor.state["time_limit"]
            # acga's own searches have one thread each, and `solve` runs two at once.
            with_helpers = partial(cpu_time_with_helpers, threading.current_thread())
            cpu_time = with_helpers if plugins else time.thread_time
            stopwatch = (CpuStopwatch if budget.counts_cpu_time else Stopwatch)(monitor, cpu_time)
            if plugins:
                stack.enter_context(stopwatch.timing_users_code())
            yield Search(problem, monitor, rng, start, stopwatch, warnings=[])


def _has_slow_cost(problem: Instance, budget: Budget) -> bool:
    """Whether the evaluations between two polls, which are lost if the time ends, would matter."""
    if budget.time_limit is None or not isinstance(problem, CustomProblem):
        return False
    return problem.cost_seconds * _EVALUATIONS_BETWEEN_POLLS > budget.time_limit / 100


def _lower_bound(problem: Instance, monitor: Monitor, objective: float) -> float | None:
    """It equals the objective only if that is proven, whatever floats round away."""
    if monitor.lower_bound is None or problem.is_rounded:
        return None
    if monitor.is_proven:
        return objective
    below = math.nextafter(objective, -math.inf)
    return min(monitor.lower_bound / problem.cost_scale, below) or None


@contextmanager
def _python_generators_seeded(seed: int) -> Iterator[None]:
    """numba has generators of its own. Python's belong to the caller, who gets them back."""
    warm_up_toolkit()
    states = np.random.get_state(), random.getstate()
    _seed_global_generators.py_func(seed)  # type: ignore[attr-defined]
    try:
        yield
    finally:
        np.random.set_state(states[0])
        random.setstate(states[1])


@allocating
def _seed_global_generators(seed: int) -> None:
    np.random.seed(seed)
    random.seed(seed ^ 0x9E3779B9)  # both are Mersenne Twisters, and one seed would correlate them
