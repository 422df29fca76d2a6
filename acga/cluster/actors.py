"""Long-lived Ray actors, one for each CPU, that come and go with the cluster's nodes."""

import time
from collections.abc import Callable
from typing import Any

import ray
from ray.exceptions import RayError, RayTaskError

from acga.cli import terminal
from acga.cluster.worker import Worker
from acga.errors import AcgaError
from acga.experiment.backlog import Backlog, Batch, Finished

_PATIENCE_SECONDS = 10.0  # actors take a few seconds to start even where CPUs are free
_MAX_FAILED_STARTS = 5  # for each actor, as one dying node fails many starts at once

_Actor = ray.remote(num_cpus=1)(Worker)

# Ray prints a page to stdout for each death, whatever log_to_driver says. The pool reports them.
ray._private.worker.print_to_stdstream = lambda *_, **__: None


class ActorPool:
    def __init__(
        self, count_cpus: Callable[[], int], workers: int | None, *, is_local: bool
    ) -> None:
        self._is_local = is_local
        self._count_cpus = count_cpus
        self._workers = workers
        self._starting: dict[ray.ObjectRef, Any] = {}
        self._busy: dict[ray.ObjectRef, tuple[Any, Batch]] = {}
        self._idle: list[Any] = []
        # Actors that cannot work are kept, so that no other is placed on their CPUs.
        self._unfit: list[Any] = []
        self._failed_starts = 0
        self._largest_size = 0
        self._worked_at = time.monotonic()

    @property
    def waiting_for(self) -> str | None:
        if self._busy or self._idle:
            return None
        if self._count_cpus() and time.monotonic() - self._worked_at < _PATIENCE_SECONDS:
            return None
        if self._is_local:
            return "Starting the workers"
        return "Waiting for a node with a free CPU to join the cluster"

    def step(self, backlog: Backlog) -> list[Finished]:
        self._recruit(len(backlog))
        self._hand_out(backlog)
        calls = [*self._starting, *self._busy]
        if ray.wait(calls, timeout=0.5)[0]:
            calls = ray.wait(calls, num_returns=len(calls), timeout=0)[0]
        else:
            calls = []

        finished = []
        for call in calls:
            if call in self._starting:
                self._welcome(call)
            else:
                finished += self._collect(call, backlog)
        self._hand_out(backlog)  # before the driver turns to storing
        return finished

    def _recruit(self, replications: int) -> None:
        usable = self._count_cpus() - len(self._unfit)
        # Asking for one actor even without a CPU for it wakes an autoscaler.
        wanted = self._workers or usable
        for _ in range(max(min(wanted, replications), 1) - self._size):
            actor = _Actor.remote()
            self._starting[actor.start.remote()] = actor
        self._largest_size = max(self._largest_size, self._size)

    @property
    def _size(self) -> int:
        return len(self._starting) + len(self._busy) + len(self._idle)

    def _hand_out(self, backlog: Backlog) -> None:
        while self._idle and (batch := backlog.take(self._size)):
            actor = self._idle.pop(0)
            self._busy[actor.run.remote(batch)] = actor, batch
        if self._busy or self._idle:
            self._worked_at = time.monotonic()

    def _welcome(self, call: ray.ObjectRef) -> None:
        actor = self._starting.pop(call)
        try:
            ray.get(call)
        except RayTaskError as error:
            if not self._unfit:
                terminal.warn(f"A node cannot run acga, and is left out: {_cause(error)}")
            self._unfit.append(actor)
            if len(self._unfit) >= self._count_cpus():
                raise AcgaError(f"No node of the cluster can run acga: {_cause(error)}") from None
        except RayError as error:
            self._failed_starts += 1
            is_hopeless = self._failed_starts >= _MAX_FAILED_STARTS * self._largest_size
            if is_hopeless and not (self._busy or self._idle):
                raise AcgaError(f"No worker could be started: {_cause(error)}") from None
        else:
            self._failed_starts = 0
            self._idle.append(actor)

    def _collect(self, call: ray.ObjectRef, backlog: Backlog) -> list[Finished]:
        actor, batch = self._busy.pop(call)
        try:
            replies = ray.get(call)
        except RayError as error:
            ray.kill(actor)
            backlog.lose(batch, _cause(error))
            return []
        self._idle.append(actor)
        return backlog.settle(batch, replies)


def _cause(error: Exception) -> str:
    """Ray's errors run to many lines, with ids that differ each time."""
    if isinstance(error, RayTaskError):
        return f"{type(error.cause).__name__}: {error.cause}"
    if isinstance(error, ray.exceptions.OutOfMemoryError):
        return "the node ran out of memory"
    if isinstance(error, ray.exceptions.RayActorError):
        return "the worker's process or node died"
    return str(error).strip().splitlines()[-1]
