"""Tasks: the replications that a worker gets, what it sends back, and the queue that holds them."""

import hashlib
import os
import socket
import time
from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, repeat

import numpy as np
from numpy.typing import NDArray

from acga.algorithms import Configuration, Interrupt, Outcome, run
from acga.errors import AcgaError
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
    reference: float | None = None  # where `stopAt=reference` ends the runs
    failed_tries: int = 0
    runs_alone: bool = False  # it was in a batch whose worker died

    def __len__(self) -> int:
        return len(self.replications)

    def __getitem__(self, part: slice) -> "Task":
        return replace(self, replications=self.replications[part])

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
            outcome = run(
                task.instance,
                task.configuration,
                seed,
                interrupt=interrupt,
                reference=task.reference,
            )
        except Exception as cause:  # the driver reports it, and the other replications go on
            kind = "" if isinstance(cause, AcgaError) else f"{type(cause).__name__}: "
            error = f"{kind}{cause}"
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


Batch = list[Task]
Finished = tuple[Task, TaskOutput]

MAX_TRIES = 3
_BATCH_SECONDS = 0.02, 1.0  # shortest and longest; a call to an actor costs about 2 ms
# Each crash costs a new process. After this many in a row, a configuration is given up.
_MAX_CRASHES = 4 * MAX_TRIES


class TaskQueue:
    def __init__(self, tasks: Iterable[Task]) -> None:
        self._waiting = deque(tasks)
        self._open: Counter[str] = Counter()  # replications waiting or running, by config_id
        for task in self._waiting:
            self._open[task.configuration.id] += len(task)
        self._crashes: Counter[str] = Counter()
        # The estimated time of all open replications.
        self.seconds = sum(task.seconds_each * len(task) for task in self._waiting)
        self.failed: dict[str, list[Task]] = defaultdict(list)  # by cause

    def __len__(self) -> int:
        """The replications that have neither finished nor failed for good."""
        return self._open.total()

    def is_open(self, config_id: str) -> bool:
        return self._open[config_id] > 0

    def take(self, workers: int) -> Batch:
        """The next batch, or []. Batches shrink towards the end, so workers finish together."""
        shortest, longest = _BATCH_SECONDS
        room = min(max(self.seconds / (4 * workers), shortest), longest)
        batch: Batch = []
        while self._waiting and room > 0:
            task = self._waiting[0]
            if task.runs_alone and batch:
                break
            count = 1 if task.runs_alone else 1 + int(room / task.seconds_each)
            self._waiting.popleft()
            self._put_back(task[count:])
            batch.append(task[:count])
            room -= room if task.runs_alone else task.seconds_each * len(batch[-1])
        return batch

    def settle(self, batch: Batch, replies: Sequence[Reply]) -> list[Finished]:
        """Returns the batch's finished work, and queues the rest of it again."""
        finished = []
        for task, reply in zip(batch, chain(replies, repeat(Reply(None))), strict=False):
            done = len(reply.results.measures) if reply.results else 0
            if reply.results:
                finished.append((task, reply.results))
                self._close(task[:done])
                self._crashes[task.configuration.id] = 0
            if reply.error:
                self._retry(task[done : done + 1], reply.error)
                done += 1
            self._put_back(task[done:])
        return finished

    def lose(self, batch: Batch, cause: str) -> None:
        """The batch's worker died. Its replications rerun singly, to find one that crashes."""
        first = batch[0]
        if not first.runs_alone:
            for task in batch:
                self._put_back(replace(task, runs_alone=True))
            return
        self._retry(first, cause)
        self._crashes[first.configuration.id] += 1
        if self._crashes[first.configuration.id] >= _MAX_CRASHES:
            self._give_up(first.configuration.id)

    def _retry(self, task: Task, cause: str) -> None:
        if task.failed_tries + 1 < MAX_TRIES:
            self._put_back(replace(task, failed_tries=task.failed_tries + 1))
        else:
            self._fail(task, f"failed {MAX_TRIES} times: {cause}")

    def _give_up(self, config_id: str) -> None:
        waiting, self._waiting = self._waiting, deque()
        for task in waiting:
            if task.configuration.id == config_id:
                self._fail(task, f"was given up after {_MAX_CRASHES} workers in a row died")
            else:
                self._waiting.append(task)

    def _fail(self, task: Task, cause: str) -> None:
        self.failed[cause].append(task)
        self._close(task)

    def _close(self, task: Task) -> None:
        self._open[task.configuration.id] -= len(task)
        self.seconds -= task.seconds_each * len(task)

    def _put_back(self, task: Task) -> None:
        if task:
            self._waiting.appendleft(task)
