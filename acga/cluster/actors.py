"""A pool of long-lived Ray actors, one for each CPU. It follows nodes that join or die.

Actors that wait for a CPU are what asks an autoscaler for more nodes. Ray's `request_resources`
would not do: it is one value for the whole cluster, so two users would overwrite each other's, and
the request of a killed sweep would stand for ever. Ray itself removes a dead driver's actors.
"""

import os
import pickle
import time
from collections.abc import Callable
from typing import Any

import ray
from ray.exceptions import RayError, RayTaskError

from acga.cluster import Nodes, Queue
from acga.cluster.demand import Demand
from acga.cluster.worker import Place, StillRunning, Stuck, Work, Worker, is_silent_for_too_long
from acga.errors import AcgaError
from acga.surroundings import working_folder

_START_SECONDS = 10.0  # actors take a few seconds to start even where CPUs are free
_MAX_FAILED_STARTS = 5  # for each actor, because one dying node fails many starts at once
_MAX_WAITING = 256  # or as many as are running; each waiting actor costs the head and each step
_IDLE_SECONDS = 30.0  # a tuning sweep soon has more work, so an idle actor is kept this long
_NODE_DEATH_SECONDS = 90.0  # a dead node is silent too, until Ray declares it dead

_Actor = ray.remote(num_cpus=1)(Worker)


class ActorPool:
    def __init__(
        self,
        work: Work,
        nodes: Nodes,
        workers: int | None,
        warn: Callable[[str], None],
        *,
        is_local: bool,
    ) -> None:
        self._pickled_work = ray.cloudpickle.dumps(work)
        # A private Ray has a private home, and the nodes of a cluster have their own.
        self._place = Place(working_folder(), os.environ.get("HOME") if is_local else None)
        self._nodes, self._workers = nodes, workers
        self._warn, self._is_local = warn, is_local
        self._starting: dict[ray.ObjectRef, Any] = {}
        self._busy: dict[ray.ObjectRef, tuple[Any, Any]] = {}  # an actor and its batch
        self._due_at: dict[ray.ObjectRef, float] = {}  # when each busy actor should report
        self._statuses: dict[int, str | None] = {}  # by the id of a batch, oldest first
        self._idle: list[Any] = []
        # Actors that failed to load the work stay alive, so that Ray places no other on their CPUs.
        self._unfit: list[Any] = []
        self._failed_starts = 0
        self._largest_size = 0
        self._demand = Demand()
        self._worked_at = self._all_busy_at = self._stepped_at = time.monotonic()

    @property
    def waiting_for(self) -> str | None:
        if self._running:
            return None
        if self._nodes.cpus() and time.monotonic() - self._worked_at < _START_SECONDS:
            return None
        if self._is_local:
            return "Starting the workers"
        return "Waiting for a node with a free CPU to join the cluster"

    @property
    def slowest(self) -> str | None:
        return next(filter(None, self._statuses.values()), None)

    def step(self, queue: Queue) -> list[Any]:
        busy, estimated = len(self._busy), queue.seconds
        self._hand_out(queue)
        self._resize(queue)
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
        self._end_silent_actors(queue)
        self._hand_out(queue)  # so that the workers are busy while the caller stores results

        before, self._stepped_at = self._stepped_at, time.monotonic()
        self._demand.observe(busy * (self._stepped_at - before), estimated - queue.seconds)
        return finished

    def _resize(self, queue: Queue) -> None:
        """Uses the free CPUs, and asks for as many more as the remaining work is worth."""
        cpus, running = self._nodes.cpus(), self._running
        # Unfit actors count, or a cluster whose new nodes lack a package would grow without end.
        worth = self._demand.cpus(queue.seconds, running) - len(self._unfit)
        asked = min(worth, running + max(running, _MAX_WAITING))
        at_hand = running + self._nodes.take_free_cpus()
        limit = min(len(queue), self._workers or len(queue), cpus if self._is_local else len(queue))
        wanted = max(min(max(asked, at_hand), limit), 1)

        for _ in range(wanted - self._size):
            actor = _Actor.remote()
            self._starting[actor.start.remote(self._pickled_work, self._place)] = actor
        # Only actors beyond the cluster's CPUs are sure to be waiting rather than starting.
        while self._starting and self._size > max(wanted, cpus):
            ray.kill(self._starting.popitem()[1])
        if not self._is_local and time.monotonic() - self._all_busy_at > _IDLE_SECONDS:
            while self._idle and self._size > len(queue):
                ray.kill(self._idle.pop())
        self._largest_size = max(self._largest_size, min(self._size, cpus), 1)

    @property
    def _running(self) -> int:
        return len(self._busy) + len(self._idle)

    @property
    def _size(self) -> int:
        return len(self._starting) + self._running

    @property
    def _report_seconds(self) -> float:
        """How often an actor reports on a long batch. Each report costs the driver a call."""
        return 3 + self._running / 25

    def _hand_out(self, queue: Queue) -> None:
        while self._idle and (batch := queue.take(min(self._size, self._largest_size))):
            actor = self._idle.pop(0)
            call = actor.run_pickled.remote(pickle.dumps(batch), self._report_seconds)
            self._await(call, actor, batch)
        if self._running:
            self._worked_at = time.monotonic()
        if not self._idle:
            self._all_busy_at = time.monotonic()

    def _await(self, call: ray.ObjectRef, actor: Any, batch: Any) -> None:
        self._busy[call] = actor, batch
        self._due_at[call] = time.monotonic() + self._report_seconds

    def _end_silent_actors(self, queue: Queue) -> None:
        now = time.monotonic() - (0 if self._is_local else _NODE_DEATH_SECONDS)
        for call in [call for call, due_at in self._due_at.items() if due_at < now]:
            actor, batch = self._busy[call]
            if is_silent_for_too_long(now - self._due_at[call], queue.patience(batch)):
                ray.kill(actor)
                del self._busy[call], self._due_at[call]
                self._statuses.pop(id(batch), None)
                queue.abandon(batch)

    def _finish_start(self, call: ray.ObjectRef) -> None:
        actor = self._starting.pop(call)
        try:
            ray.get(call)
        except RayTaskError as error:
            if not self._unfit:
                self._warn(f"A node cannot run acga, and is left out: {_cause(error)}")
            self._unfit.append(actor)
            if len(self._unfit) >= self._nodes.cpus():
                raise AcgaError(f"No node of the cluster can run acga: {_cause(error)}") from None
        except RayError as error:
            self._failed_starts += 1
            is_hopeless = self._failed_starts >= _MAX_FAILED_STARTS * self._largest_size
            if is_hopeless and not self._running:
                raise AcgaError(f"No worker could be started: {_cause(error)}") from None
        else:
            self._failed_starts = 0
            self._idle.append(actor)

    def _collect(self, call: ray.ObjectRef, queue: Queue) -> list[Any]:
        actor, batch = self._busy.pop(call)
        del self._due_at[call]
        try:
            reply = ray.get(call)
        except RayError as error:
            ray.kill(actor)
            self._statuses.pop(id(batch), None)
            queue.lose(batch, _cause(error))
            return []
        if isinstance(reply, StillRunning):
            self._statuses[id(batch)] = reply.status
            self._await(actor.wait.remote(self._report_seconds), actor, batch)
            return []
        self._statuses.pop(id(batch), None)
        if isinstance(reply, Stuck):
            ray.kill(actor)
            return queue.settle(batch, reply.reply)
        self._idle.append(actor)
        return queue.settle(batch, reply)


def _cause(error: Exception) -> str:
    """One line without ids, so that equal failures can be grouped."""
    if isinstance(error, RayTaskError):
        return f"{type(error.cause).__name__}: {error.cause}"
    if isinstance(error, ray.exceptions.OutOfMemoryError):
        return "the node ran out of memory"
    if isinstance(error, ray.exceptions.RayActorError):
        return "the worker's process or node died"
    return str(error).strip().splitlines()[-1]
