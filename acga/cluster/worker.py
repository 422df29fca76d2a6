"""A worker runs one batch at a time in a thread, so that it can report on a long one."""

import pickle
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, NamedTuple, Protocol

from acga.interrupts import in_background


class Runner(Protocol):
    def run(self, batch: Any) -> Any:
        """The reply to a batch."""

    def status(self) -> str | None:
        """What there is to say about the running batch."""

    def stop(self) -> None:
        """Asks `run` to return soon."""


Work = Callable[[], Runner]  # called once on each worker


class StillRunning(NamedTuple):
    status: str | None


class Worker:
    _reply: Future[Any]

    def start(self, pickled_work: bytes) -> None:
        """Unpickling imports the code, so a node that lacks a package fails here, by name."""
        self.runner: Runner = pickle.loads(pickled_work)()

    def run(self, batch: Any, seconds: float) -> Any:
        self._reply = in_background(lambda: self.runner.run(batch))
        return self.wait(seconds)

    def wait(self, seconds: float) -> Any:
        """The batch's reply, or `StillRunning` after so many seconds."""
        if wait([self._reply], timeout=seconds).done:
            return self._reply.result()
        return StillRunning(self.runner.status())
