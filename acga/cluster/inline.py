"""Runs batches in this process, without Ray."""

from concurrent.futures import Future, wait
from typing import Self

from acga.algorithms import Interrupt
from acga.experiment.backlog import Backlog, Batch, Finished
from acga.experiment.tasks import Reply, run_batch
from acga.interrupts import in_background


class InlinePool:
    waiting_for = None

    def __init__(self) -> None:
        self._interrupt = Interrupt()
        self._running: tuple[Batch, Future[list[Reply]]] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._interrupt.set()
        if self._running:
            wait([self._running[1]], timeout=1)

    def step(self, backlog: Backlog) -> list[Finished]:
        if self._running is None:
            taken = backlog.take(workers=1)
            self._running = taken, in_background(lambda: run_batch(taken, self._interrupt))
        batch, replies = self._running
        if not wait([replies], timeout=0.5).done:
            return []
        self._running = None
        return backlog.settle(batch, replies.result())
