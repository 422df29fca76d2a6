"""A pool of long-lived Ray actors, one for each CPU. It follows nodes that join or die."""

import pickle
import time
from collections.abc import Callable
from typing import Any

import ray
from ray.exceptions import RayError, RayTaskError

from acga.cluster import Queue, Work
from acga.errors import AcgaError

_START_SECONDS = 10.0  # actors take a few seconds to start even where CPUs are free
_MAX_FAILED_STARTS = 5  # for each actor, because one dying node fails many starts at once


class Worker:
    def start(self, pickled_work: bytes) -> None:
        """Unpickling imports the function, so a node that lacks a package fails here, by name."""
        self._work = pickle.loads(pickled_work)

    def run(self, batch: Any) -> Any:
        return self._work(batch)


_Actor = ray.remote(num_cpus=1)(Worker)


class ActorPool:
    def __init__(
        self,
        work: Work,
        count_cpus: Callable[[], int],
        workers: int | None,
        warn: Callable[[str], None],
        *,
        is_local: bool,
    ) -> None:
        self._pickled_work = ray.cloudpickle.dumps(work)
        self._count_cpus, self._workers = count_cpus, workers
        self._warn, self._is_local = warn, is_local
        self._starting: dict[ray.ObjectRef, Any] = {}
        self._busy: dict[ray.ObjectRef, tuple[Any, Any]] = {}  # an actor and its batch
        self._idle: list[Any] = []
        # Actors that failed to load the work stay alive, so that Ray places no other on their CPUs.
        self._unfit: list[Any] = []
        self._failed_starts = 0
        self._largest_size = 0
        self._worked_at = time.monotonic()

    @property
    def waiting_for(self) -> str | None:
        if self._busy or self._idle:
            return None
        if self._count_cpus() and time.monotonic() - self._worked_at < _START_SECONDS:
            return None
        if self._is_local:
            return "Starting the workers"
        return "Waiting for a node with a free CPU to join the cluster"

    def step(self, queue: Queue) -> list[Any]:
        self._add_actors(len(queue))
        self._hand_out(queue)
        calls = [*self._starting, *self._busy]
        if ray.wait(calls, timeout=0.5)[0]:
            calls = ray.wait(calls, num_returns=len(calls), timeout=0)[0]
        else:
            calls = []

        finished = []
        for call in calls:
            if call in self._starting:
                self._finish_start(call)
            else:
                finished += self._collect(call, queue)
        self._hand_out(queue)  # so that the workers are busy while the caller stores results
        return finished

    def _add_actors(self, items: int) -> None:
        usable = self._count_cpus() - len(self._unfit)
        wanted = self._workers or usable
        # At least one actor is requested, even without a CPU for it, so that an autoscaler acts.
        for _ in range(max(min(wanted, items), 1) - self._size):
            actor = _Actor.remote()
            self._starting[actor.start.remote(self._pickled_work)] = actor
        self._largest_size = max(self._largest_size, self._size)

    @property
    def _size(self) -> int:
        return len(self._starting) + len(self._busy) + len(self._idle)

    def _hand_out(self, queue: Queue) -> None:
        while self._idle and (batch := queue.take(self._size)):
            actor = self._idle.pop(0)
            self._busy[actor.run.remote(batch)] = actor, batch
        if self._busy or self._idle:
            self._worked_at = time.monotonic()

    def _finish_start(self, call: ray.ObjectRef) -> None:
        actor = self._starting.pop(call)
        try:
            ray.get(call)
        except RayTaskError as error:
            if not self._unfit:
                self._warn(f"A node cannot run acga, and is left out: {_cause(error)}")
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

    def _collect(self, call: ray.ObjectRef, queue: Queue) -> list[Any]:
        actor, batch = self._busy.pop(call)
        try:
            replies = ray.get(call)
        except RayError as error:
            ray.kill(actor)
            queue.lose(batch, _cause(error))
            return []
        self._idle.append(actor)
        return queue.settle(batch, replies)


def _cause(error: Exception) -> str:
    """One line without ids, so that equal failures can be grouped."""
    if isinstance(error, RayTaskError):
        return f"{type(error.cause).__name__}: {error.cause}"
    if isinstance(error, ray.exceptions.OutOfMemoryError):
        return "the node ran out of memory"
    if isinstance(error, ray.exceptions.RayActorError):
        return "the worker's process or node died"
    return str(error).strip().splitlines()[-1]
