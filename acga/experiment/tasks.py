"""The work that a worker gets, and what it sends back."""

import hashlib
import os
import socket
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from acga.algorithms import Configuration, Interrupt, Outcome, run
from acga.kernels.jit import Genes
from acga.problems import Instance

# A worker reports back after this long, so that a crash loses little finished work.
SLICE_SECONDS = 2.0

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
    ]
)


def replication_seed(sweep_seed: int, instance_name: str, replication: int) -> int:
    """The same for every algorithm, so that they are compared on the same random starts."""
    digest = hashlib.sha256(f"{sweep_seed}/{replication}/{instance_name}".encode()).digest()
    return int.from_bytes(digest[:8]) >> 1


@dataclass(frozen=True)
class Task:
    """Replications of one configuration on one instance."""

    configuration: Configuration
    instance: Instance
    sweep_seed: int
    replications: Sequence[int]
    failed_tries: int = 0
    runs_alone: bool = False  # it was in a batch whose worker died

    def __len__(self) -> int:
        return len(self.replications)

    def __getitem__(self, part: slice) -> "Task":
        return replace(self, replications=self.replications[part])

    @property
    def seconds_each(self) -> float:
        """A rough guess. It only sizes batches and weighs progress."""
        budget = self.configuration.budget
        evaluations, limit = budget.evaluations, budget.time_limit
        guess = 3e-4 + (evaluations or np.inf) * max(self.instance.n_jobs / 3, 25) * 1e-9
        return min(guess, limit or np.inf)


@dataclass(frozen=True)
class TaskOutput:
    """A task's finished replications, as a few arrays that are cheap to send and to store."""

    measures: NDArray[np.void]  # of MEASURES
    sequences: Genes
    traces: NDArray[np.void]  # one after another
    trace_lengths: NDArray[np.int64]
    node: str = field(default_factory=socket.gethostname)
    worker: int = field(default_factory=os.getpid)


@dataclass(frozen=True)
class Reply:
    """How far a worker got with a task. `error` is what the next replication raised."""

    results: TaskOutput | None
    error: str | None = None


def run_batch(batch: Sequence[Task], interrupt: Interrupt | None = None) -> list[Reply]:
    """Work on the tasks in order, until they are done or the time slice is over."""
    deadline = time.monotonic() + SLICE_SECONDS
    replies = []
    for task in batch:
        replies.append(_run_task(task, deadline, interrupt))
        if time.monotonic() > deadline:
            break
    return replies


def _run_task(task: Task, deadline: float, interrupt: Interrupt | None) -> Reply:
    finished: list[tuple[int, int, Outcome]] = []
    error = None
    for replication in task.replications:
        seed = replication_seed(task.sweep_seed, task.instance.name, replication)
        try:
            outcome = run(task.instance, task.configuration, seed, interrupt=interrupt)
        except Exception as cause:  # the driver reports it, and the other replications go on
            error = f"{type(cause).__name__}: {cause}"
            break
        finished.append((replication, seed, outcome))
        if time.monotonic() > deadline:
            break
    return Reply(_packed(finished) if finished else None, error)


def _packed(finished: list[tuple[int, int, Outcome]]) -> TaskOutput:
    measured = (MEASURES.names or ())[2:]
    rows = [
        (replication, seed, *(getattr(outcome, name) for name in measured))
        for replication, seed, outcome in finished
    ]
    outcomes = [outcome for _, _, outcome in finished]
    return TaskOutput(
        measures=np.array(rows, MEASURES),
        sequences=np.stack([outcome.sequence for outcome in outcomes]),
        traces=np.concatenate([outcome.trace for outcome in outcomes]),
        trace_lengths=np.array([len(outcome.trace) for outcome in outcomes]),
    )
