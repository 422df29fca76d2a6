"""A worker runs one batch at a time in a thread, so that it can report on a long one."""

import ctypes
import os
import pickle
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from acga.interrupts import in_background
from acga.surroundings import enter_folder

_REPORT_DELAY_SECONDS = 5.0  # what a busy machine may add to the time between two reports


class Runner(Protocol):
    def run(self, batch: Any) -> Any:
        """The reply to a batch."""

    def status(self) -> str | None:
        """What there is to say about the running batch."""

    def give_up_if_stuck(self) -> Any:
        """None, or the reply so far if `run` should have returned long ago."""

    def stop(self) -> None:
        """Asks `run` to return soon."""


Work = Callable[[], Runner]  # called once on each worker


class StillRunning(NamedTuple):
    status: str | None


class Stuck(NamedTuple):
    """The worker's thread will not return, so the worker must be replaced."""

    reply: Any


class Place(NamedTuple):
    """Where a worker runs. What is None, or missing on its machine, stays as it is."""

    folder: Path | None = None
    home: str | None = None


def is_silent_for_too_long(seconds: float, patience: float) -> bool:
    """A worker cannot report, even that it is stuck, while compiled code holds Python's lock."""
    return seconds > patience + _REPORT_DELAY_SECONDS


class Worker:
    _reply: Future[Any]
    _thread_id: int

    def start(self, pickled_work: bytes, place: Place | None = None) -> None:
        """Unpickling imports the code, so a node that lacks a package fails here, by name."""
        if place:
            enter_folder(place.folder)
            if place.home:
                os.environ["HOME"] = place.home
        self.runner: Runner = pickle.loads(pickled_work)()

    def run(self, batch: Any, seconds: float) -> Any:
        return self._run(lambda: batch, seconds)

    def run_pickled(self, batch: bytes, seconds: float) -> Any:
        """Unpickling may import large packages, and the worker goes on reporting meanwhile."""
        return self._run(lambda: pickle.loads(batch), seconds)

    def wait(self, seconds: float) -> Any:
        """The batch's reply, or `StillRunning` or `Stuck` after so many seconds."""
        if wait([self._reply], timeout=seconds).done:
            return self._reply.result()
        if reply := self.runner.give_up_if_stuck():
            return Stuck(reply)
        return StillRunning(self.runner.status())

    def interrupt(self) -> None:
        """Raises SystemExit in a stuck thread, as soon as that runs Python again."""
        if not self._reply.done():
            thread, error = ctypes.c_ulong(self._thread_id), ctypes.py_object(SystemExit)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, error)

    def _run(self, load_batch: Callable[[], Any], seconds: float) -> Any:
        def run() -> Any:
            self._thread_id = threading.get_ident()
            return self.runner.run(load_batch())

        self._reply = in_background(run)
        return self.wait(seconds)
