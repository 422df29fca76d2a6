"""Pools of workers, in this process or on Ray, and the submission of jobs to Ray and to Slurm.

A pool runs given work on batches from a queue, and knows nothing about their content.
"""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Annotated, Any, Protocol

from acga.cluster.worker import Work
from acga.declarations import Choice, Number, Text

QUIET_RAY = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",  # otherwise `uv run` restarts each worker through uv
    "RAY_ACCEL_ENV_VAR_OVERRIDE_ON_ZERO": "0",  # silences a notice about GPUs
    "RAY_SCHEDULER_EVENTS": "0",
    "RAY_DISABLE_FAILURE_SIGNAL_HANDLER": "1",  # that handler prints a stack trace on SIGTERM
}
QUIET_NODE = QUIET_RAY | {
    "RAY_USAGE_STATS_REPORT_URL": "file:///dev/null",
    "RAY_task_events_report_interval_ms": "0",  # otherwise stopping waits to send unread events
}
PRIVATE_RAY = QUIET_NODE | {
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # otherwise Ray listens on the LAN address
    "RAY_AUTH_MODE": "token",
}


@dataclass(frozen=True)
class ClusterSettings:
    kind: Annotated[str, Choice("Where the work runs", ("local", "remote", "inline"))] = "local"
    address: Annotated[str | None, Text("For cluster=remote: the head's HOST:PORT, or auto")] = None
    workers: Annotated[int | None, Number("Workers, or null for every core", 1, 10_000)] = None

    @property
    def ray_variables(self) -> Mapping[str, str]:
        """Ray reads these on import, so they must be set while any code of the user's loads."""
        return {"local": PRIVATE_RAY, "remote": QUIET_RAY}.get(self.kind, {})


class Queue(Protocol):
    @property
    def seconds(self) -> float:
        """A rough estimate of how long one worker would take for the unfinished items."""

    def __len__(self) -> int:
        """The number of unfinished items, which is the most workers that could be busy."""

    def take(self, workers: int) -> Any:
        """The next batch, which is empty if nothing is waiting."""

    def settle(self, batch: Any, reply: Any) -> list[Any]:
        """Accepts a worker's reply, and returns the finished work."""

    def lose(self, batch: Any, cause: str) -> None:
        """Takes back a batch whose worker died."""

    def has_users_code(self, batch: Any) -> bool:
        """Whether the batch could crash or stall the process that runs it."""

    def patience(self, batch: Any) -> float:
        """The seconds for which one item of the batch may keep its worker from reporting."""

    def abandon(self, batch: Any) -> None:
        """Takes back a batch whose worker was ended, because it was silent for longer."""


class Nodes(Protocol):
    """The machines of a Ray that this process has joined."""

    def cpus(self) -> int:
        """The CPUs of the live nodes. Raises, with the cause, once this Ray is lost."""

    def take_free_cpus(self) -> int:
        """The CPUs that were just seen unused. A count goes stale, so it is given only once."""


class Pool(Protocol):
    @property
    def waiting_for(self) -> str | None:
        """Why no worker is running, or None if one is."""

    @property
    def slowest(self) -> str | None:
        """The status of the longest-running batch that has reported one."""

    def step(self, queue: Queue) -> list[Any]:
        """Keeps the workers busy, and returns within a second with what they have finished."""


@contextmanager
def open_pool(
    settings: ClusterSettings, work: Work, warn: Callable[[str], None], *, in_process: bool = False
) -> Iterator[Pool]:
    """With `in_process`, cluster=inline runs even users' code in this process."""
    if settings.kind == "inline":
        from acga.cluster.inline import InlinePool

        with closing(InlinePool(work, in_process=in_process)) as pool:
            yield pool
        return

    from acga.cluster.connection import remote_ray
    from acga.cluster.local import private_ray

    is_local = settings.kind == "local"
    joined = private_ray(settings.workers, warn) if is_local else remote_ray(settings.address)
    with joined as nodes:
        from acga.cluster.actors import ActorPool  # imports Ray, whose variables are now set

        yield ActorPool(work, nodes, settings.workers, warn, is_local=is_local)


@contextmanager
def environment(variables: Mapping[str, str]) -> Iterator[None]:
    """Sets environment variables until the block ends."""
    previous = {name: os.environ.get(name) for name in variables}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name, value in previous.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value
