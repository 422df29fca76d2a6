"""Tasks, the batches of their replications that a worker gets, and what it sends back."""

import hashlib
import math
import os
import pickle
import socket
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any, NamedTuple

import cloudpickle
import numpy as np
from numba.core.event import install_listener
from numpy.typing import NDArray

from acga.algorithms import Configuration, Interrupt, Outcome, run
from acga.algorithms.base import Budget
from acga.errors import AcgaError
from acga.experiment.machine import this_machine
from acga.experiment.overrun import MAX_SLOWDOWN, Deadline, allowed_seconds
from acga.kernels.jit import Genes
from acga.kernels.processor import fallback_warnings
from acga.plugins.plugin import Plugin
from acga.plugins.state import state_restored
from acga.problems import Instance
from acga.surroundings import contained

_LONG_SECONDS = 2.0  # a replication that has run this long is worth showing
_WARM_UP_SECONDS = 300.0  # besides compiling

MEASURES = np.dtype(
    [
        ("replication", "i4"),
        ("seed", "i8"),
        ("objective", "f8"),
        ("evaluations", "i8"),
        ("seconds", "f8"),
        ("cpu_seconds", "f8"),
        ("evaluations_to_best", "i8"),
        ("seconds_to_best", "f8"),
        ("lower_bound", "f8"),  # NaN without one
    ]
)


def replication_seed(sweep_seed: int, instance_name: str, replication: int) -> int:
    """The same for every algorithm, so that they are compared on the same random starts."""
    digest = hashlib.sha256(f"{sweep_seed}/{replication}/{instance_name}".encode()).digest()
    return int.from_bytes(digest[:8]) >> 1


@dataclass(frozen=True, eq=False)
class Task:
    """Replications of one configuration on one instance."""

    configuration: Configuration
    instance: Instance
    sweep_seed: int
    replications: Sequence[int]
    reference: float | None = None  # where `stopAt=reference` ends the runs

    @cached_property
    def plugins(self) -> list[Plugin]:
        return [*self.configuration.plugins, *self.instance.plugins]

    @cached_property
    def budget(self) -> Budget:
        return self.configuration.budget.on(self.instance)

    @property
    def allowed_seconds(self) -> float:
        """After this long, a run is ended by force. Built-in code keeps its limit by itself."""
        limit = self.budget.time_limit
        return allowed_seconds(limit) if limit and self.plugins else math.inf

    @property
    def allowed_wall_seconds(self) -> float:
        return self.allowed_seconds * (MAX_SLOWDOWN if self.budget.counts_cpu_time else 1)

    @cached_property
    def seconds_each(self) -> float:
        """A rough guess. It only sizes batches and weighs progress."""
        evaluations, limit = self.budget.evaluations, self.budget.time_limit
        if all(one.is_compiled for one in self.plugins):
            guess = 3e-4 + (evaluations or np.inf) * max(self.instance.n_jobs / 3, 25) * 1e-9
        else:  # plain Python may be very slow, so the last batches hold one replication each
            guess = 0.05 + (evaluations or np.inf) * 1e-5
        return min(guess, limit or np.inf)


class Replication(NamedTuple):
    task: Task
    number: int
    failed_tries: int = 0
    runs_alone: bool = False  # it was in a batch whose worker died


class Pickles(dict[int, bytes]):
    """Pickles each object once, however many batches hold it. The tasks keep the objects alive."""

    def of(self, value: object) -> bytes:
        if id(value) not in self:
            self[id(value)] = cloudpickle.dumps(value)
        return self[id(value)]


@dataclass(frozen=True)
class Batch:
    replications: list[Replication]
    seconds: float  # after this long, the worker starts no further replication
    pickles: Pickles = field(default_factory=Pickles)

    def __len__(self) -> int:
        return len(self.replications)

    def __reduce__(self) -> tuple[Callable[..., "Batch"], tuple[Any, ...]]:
        """A batch may hold hundreds of configurations, and the driver has no time for each."""
        pickled = self.pickles.of
        rows = [
            (pickled(t.configuration), pickled(t.instance), t.sweep_seed, t.reference, number)
            for t, number, _, _ in self.replications
        ]
        return _unpickled_batch, (rows, self.seconds)


def _unpickled_batch(rows: list[tuple[Any, ...]], seconds: float) -> Batch:
    load = cache(pickle.loads)
    replications = [
        Replication(Task(load(configuration), load(instance), seed, (number,), reference), number)
        for configuration, instance, seed, reference, number in rows
    ]
    return Batch(replications, seconds)


@dataclass(frozen=True)
class Output:
    """A batch's finished replications, as a few arrays that are cheap to send and to store."""

    measures: NDArray[np.void]  # of MEASURES
    sequences: Genes  # one after another
    traces: dict[str, NDArray[Any]]  # likewise, by column
    trace_lengths: NDArray[np.int64]
    starts: list[NDArray[np.float64] | None]
    machines: list[NDArray[np.int32] | None]
    node: str = field(default_factory=socket.gethostname)
    worker: int = field(default_factory=os.getpid)
    machine: dict[str, Any] = field(default_factory=this_machine)
    warnings: list[str] = field(default_factory=fallback_warnings)


class Reply(NamedTuple):
    """A worker's answer for the first replications of a batch."""

    errors: list[str | None]  # one for each that it tried; None if that one finished
    output: Output | None
    has_overrun: bool = False  # whether the next one was ended for ignoring its time limit


class Finished(NamedTuple):
    tasks: list[Task]  # one for each row of the output
    output: Output


class BatchRunner:
    """A worker's part in a sweep. The other methods are for another thread than `run`."""

    def __init__(self) -> None:
        self._is_stopped = False
        self._current: tuple[Task, Interrupt, float] | None = None  # with its starting time
        self._results: list[tuple[int, int, Outcome] | str] = []  # of the batch; text is an error
        self._deadline, self._guards = Deadline(), ExitStack()  # of the current replication
        self._cpu_deadline = Deadline(time.process_time)

    def run(self, batch: Batch) -> Reply:
        """Works on the replications in order, until they are done or the batch's time is up."""
        deadline = time.monotonic() + batch.seconds
        self._results = []
        for task, number, _, _ in batch.replications:
            result: tuple[int, int, Outcome] | str
            try:
                result = self._run(task, number)
            except (Exception, SystemExit) as cause:  # the driver reports it, and the others go on
                kind = "" if isinstance(cause, AcgaError) else f"{type(cause).__name__}: "
                result = f"{kind}{cause}"
            self._deadline.set(math.inf)
            self._cpu_deadline.set(math.inf)
            self._results.append(result)
            if self._is_stopped or time.monotonic() > deadline:
                break
        return _reply(self._results)

    def give_up_if_stuck(self) -> Reply | None:
        results = self._results.copy()
        is_stuck = self._deadline.has_passed or self._cpu_deadline.has_passed
        if not is_stuck or len(results) != len(self._results):
            return None
        self.stop()
        self._guards.close()  # this process may be the caller's, which goes on
        return _reply(results)._replace(has_overrun=True)

    def status(self) -> str | None:
        """The best cost so far, if a replication has been running for long."""
        if self._current is None:
            return None
        task, interrupt, started = self._current
        if time.monotonic() - started < _LONG_SECONDS or (cost := interrupt.best_cost) is None:
            return None
        return f"Best so far of {task.configuration.algo} on {task.instance.name}: {cost:,.10g}"

    def stop(self) -> None:
        self._is_stopped = True
        if self._current:
            self._current[1].set()

    def _run(self, task: Task, number: int) -> tuple[int, int, Outcome]:
        seed, interrupt = replication_seed(task.sweep_seed, task.instance.name, number), Interrupt()
        self._current = task, interrupt, time.monotonic()
        if self._is_stopped:  # stop() may have been called since run() last checked
            interrupt.set()
        with self._guards:
            warnings = self._guard(task) if task.plugins else []
            outcome = run(
                task.instance,
                task.configuration,
                seed,
                interrupt=interrupt,
                reference=task.reference,
            )
        if warnings:
            outcome = replace(outcome, warning=outcome.warning or warnings[0])
        return number, seed, outcome

    def _guard(self, task: Task) -> list[str]:
        """Keeps the user's code from affecting later replications, and sets its deadline.

        The list that it returns holds any warnings once the guards have closed.
        """
        with contained(may_set_variables=True):
            for plugin in task.plugins:
                _ = plugin.original  # loads its file, whose variables must outlast this run
        self._guards.enter_context(contained())
        warnings = self._guards.enter_context(state_restored(task.plugins))
        if task.allowed_seconds < math.inf:
            for deadline in self._deadline, self._cpu_deadline:
                self._guards.enter_context(install_listener("numba:compiler_lock", deadline))
            self._deadline.set(_WARM_UP_SECONDS)
            task.configuration.algorithm.warm_up(task.instance, task.configuration.parameters)
            self._deadline.set(task.allowed_wall_seconds)
            if task.budget.counts_cpu_time:
                self._cpu_deadline.set(task.allowed_seconds)
        return warnings


def _reply(results: Sequence[tuple[int, int, Outcome] | str]) -> Reply:
    errors = [result if isinstance(result, str) else None for result in results]
    finished = [result for result in results if not isinstance(result, str)]
    return Reply(errors, _packed(finished) if finished else None)


def _packed(finished: list[tuple[int, int, Outcome]]) -> Output:
    measured = (MEASURES.names or ())[2:]
    rows = [
        (replication, seed, *(getattr(outcome, name) for name in measured))
        for replication, seed, outcome in finished
    ]
    outcomes = [outcome for _, _, outcome in finished]
    traces = np.concatenate([outcome.trace for outcome in outcomes])
    return Output(
        measures=np.array(rows, MEASURES),
        sequences=np.concatenate([outcome.sequence for outcome in outcomes]),
        traces={name: traces[name].copy() for name in traces.dtype.names or ()},
        trace_lengths=np.array([len(outcome.trace) for outcome in outcomes]),
        starts=[outcome.starts for outcome in outcomes],
        machines=[outcome.machines for outcome in outcomes],
        warnings=[*fallback_warnings(), *{one.warning for one in outcomes if one.warning}],
    )
