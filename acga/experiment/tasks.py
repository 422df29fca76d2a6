"""Tasks, the batches of their replications that a worker gets, and what it sends back."""

import hashlib
import os
import pickle
import socket
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any, NamedTuple

import cloudpickle
import numpy as np
from numpy.typing import NDArray

from acga.algorithms import Configuration, Interrupt, Outcome, run
from acga.errors import AcgaError
from acga.kernels.jit import Genes
from acga.kernels.processor import fallback_warnings
from acga.problems import Instance

_LONG_SECONDS = 2.0  # a replication that has run this long is worth showing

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
    def seconds_each(self) -> float:
        """A rough guess. It only sizes batches and weighs progress."""
        budget = self.configuration.budget
        evaluations, limit = budget.evaluations, budget.time_limit
        if all(one.is_compiled for one in (*self.configuration.plugins, *self.instance.plugins)):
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
    warnings: list[str] = field(default_factory=fallback_warnings)


class Reply(NamedTuple):
    """A worker's answer for the first replications of a batch."""

    errors: list[str | None]  # one for each that it tried; None if that one finished
    output: Output | None


class Finished(NamedTuple):
    tasks: list[Task]  # one for each row of the output
    output: Output


class BatchRunner:
    """A worker's part in a sweep. `status` and `stop` are for another thread than `run`."""

    def __init__(self) -> None:
        self._is_stopped = False
        self._current: tuple[Task, Interrupt, float] | None = None  # with its starting time

    def run(self, batch: Batch) -> Reply:
        """Works on the replications in order, until they are done or the batch's time is up."""
        deadline = time.monotonic() + batch.seconds
        errors: list[str | None] = []
        finished = []
        for task, number, _, _ in batch.replications:
            try:
                finished.append(self._run(task, number))
                errors.append(None)
            except Exception as cause:  # the driver reports it, and the other replications go on
                kind = "" if isinstance(cause, AcgaError) else f"{type(cause).__name__}: "
                errors.append(f"{kind}{cause}")
            if self._is_stopped or time.monotonic() > deadline:
                break
        return Reply(errors, _packed(finished) if finished else None)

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
        outcome = run(
            task.instance, task.configuration, seed, interrupt=interrupt, reference=task.reference
        )
        return number, seed, outcome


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
    )
