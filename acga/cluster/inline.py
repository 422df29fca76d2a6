"""A pool of one worker without Ray: a thread of this process, or a child for users' code."""

import os
import pickle
import signal
import sys
import time
from contextlib import suppress
from typing import Any

from acga.child import Child, Parent
from acga.cluster import Queue
from acga.cluster.worker import StillRunning, Stuck, Work, Worker, is_silent_for_too_long
from acga.errors import AcgaError
from acga.interrupts import in_background
from acga.surroundings import fixed_hash_seed

_STEP_SECONDS = 0.5
_EXIT_SECONDS = 3.0  # for the user's exit handlers and open files


class InlinePool:
    """Runs one batch at a time. With `in_process`, users' code runs in this process too."""

    waiting_for = None

    def __init__(self, work: Work, *, in_process: bool) -> None:
        self._pickled_work, self._in_process = pickle.dumps(work), in_process
        self._thread = self._new_thread_worker()
        self._child: _ChildWorker | None = None
        self._batch: Any = None
        self._is_in_child = False
        self.slowest: str | None = None

    def step(self, queue: Queue) -> list[Any]:
        if self._batch is None:
            if not (batch := queue.take(workers=1)):  # the rest of the queue was given up
                return []
            self._batch = batch
            self._is_in_child = not self._in_process and queue.has_users_code(batch)
            if self._is_in_child:
                self._child = self._child or _ChildWorker(self._pickled_work)
                self._child.run(batch)
            else:
                self._thread.run(batch, 0)
        if self._child and self._is_in_child:
            return self._wait_for_child(self._child, queue)
        reply = self._thread.wait(_STEP_SECONDS)
        if isinstance(reply, Stuck):
            self._thread.interrupt()
            self._thread = self._new_thread_worker()
        return self._settle(reply, queue)

    def close(self) -> None:
        self._thread.runner.stop()
        if self._batch and not self._is_in_child:
            with suppress(Exception):  # a result or an error is of no use now
                self._thread.wait(1)
        if self._child:
            try:
                if not (self._batch and self._is_in_child):
                    self._child.close()
            finally:
                self._end_child()

    def _new_thread_worker(self) -> Worker:
        worker = Worker()
        worker.start(self._pickled_work)
        return worker

    def _wait_for_child(self, child: "_ChildWorker", queue: Queue) -> list[Any]:
        try:
            reply = child.wait()
        except TimeoutError:
            if is_silent_for_too_long(child.silence, queue.patience(self._batch)):
                self._end_child()
                queue.abandon(self._take_batch())
            return []
        except EOFError:
            self._end_child()
            if not child.has_started:
                raise AcgaError(f"The worker's process {child.ending} as it started.") from None
            queue.lose(self._take_batch(), f"the worker's process {child.ending}")
            return []
        if isinstance(reply, Stuck):
            self._end_child()
        return self._settle(reply, queue)

    def _settle(self, reply: Any, queue: Queue) -> list[Any]:
        if isinstance(reply, StillRunning):
            self.slowest = reply.status
            return []
        return queue.settle(self._take_batch(), reply.reply if isinstance(reply, Stuck) else reply)

    def _take_batch(self) -> Any:
        batch, self._batch, self.slowest = self._batch, None, None
        return batch

    def _end_child(self) -> None:
        if self._child:
            _kill_group(self._child.process.pid)
            self._child.kill()
            self._child = None


class _ChildWorker(Child):
    """A `Worker` in a child process, which reports on a running batch without being asked."""

    def __init__(self, pickled_work: bytes) -> None:
        super().__init__(__name__, {**os.environ, **fixed_hash_seed()}, shares_streams=True)
        self.has_started, self._heard_at = False, time.monotonic()
        self.send((sys.path, pickled_work))

    def run(self, batch: Any) -> None:
        try:
            pickled = pickle.dumps(batch)
        except Exception as error:
            raise AcgaError(f"The sweep cannot be sent to a worker: {error}.") from None
        self.send(pickled)
        self._heard_at = time.monotonic()

    def wait(self) -> Any:
        reply = self.receive(_STEP_SECONDS)
        self.has_started, self._heard_at = True, time.monotonic()
        return reply

    @property
    def silence(self) -> float:
        return time.monotonic() - self._heard_at if self.has_started else 0

    @property
    def ending(self) -> str:
        status = self.process.returncode
        return f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"


def main(parent: Parent) -> None:
    """Runs in the child process."""
    in_background(lambda: _end_when_gone(parent))
    worker = Worker()
    with suppress(EOFError):
        sys.path[:], pickled_work = parent.receive()
        worker.start(pickled_work)
        parent.send(StillRunning(None))
        while True:
            reply = worker.run_pickled(parent.receive(), _STEP_SECONDS)
            while isinstance(reply, StillRunning):
                _report(parent, reply)
                reply = worker.wait(_STEP_SECONDS)
            _report(parent, reply)


def _report(parent: Parent, reply: Any) -> None:
    with suppress(OSError, ValueError, AttributeError):  # the stream may be closed or missing
        sys.stdout.flush()  # the parent may kill this process next
    parent.send(reply)


def _end_when_gone(parent: Parent) -> None:
    parent.wait_until_gone()
    time.sleep(_EXIT_SECONDS)
    _kill_group(os.getpid())
    os._exit(1)


def _kill_group(child: int) -> None:
    """A child leads a process group, which holds the programs that the user's code has started."""
    if hasattr(os, "killpg"):
        with suppress(OSError):
            os.killpg(child, signal.SIGKILL)
