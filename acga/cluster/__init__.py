"""Where batches run. Ray is imported only by the pool that uses it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from acga.experiment.backlog import Backlog, Finished


@dataclass(frozen=True)
class ClusterSettings:
    kind: str = "local"
    address: str | None = None
    workers: int | None = None


class Pool(Protocol):
    @property
    def waiting_for(self) -> str | None:
        """Why nothing runs, when that is so."""

    def step(self, backlog: "Backlog") -> "list[Finished]":
        """Keep the workers busy, and return within a second with what they have finished."""


@contextmanager
def open_pool(settings: ClusterSettings) -> Iterator[Pool]:
    if settings.kind == "inline":
        from acga.cluster.inline import InlinePool

        with InlinePool() as inline:
            yield inline
        return

    with _open_ray(settings) as count_cpus:
        from acga.cluster.actors import ActorPool  # only now is Ray set up for import

        yield ActorPool(count_cpus, settings.workers, is_local=settings.kind == "local")


@contextmanager
def _open_ray(settings: ClusterSettings) -> Iterator[Callable[[], int]]:
    from acga.cluster.local import private_ray, usable_cores
    from acga.cluster.remote import remote_ray

    if settings.kind == "remote":
        with remote_ray(settings.address) as count_cpus:
            yield count_cpus
    else:
        cpus = settings.workers or usable_cores()
        with private_ray(cpus):
            yield lambda: cpus
