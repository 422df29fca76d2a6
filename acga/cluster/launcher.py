"""Starts something slow on another thread, so that the main one still hears Ctrl-C."""

import ctypes
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from threading import Event, Thread

from acga.interrupts import awaited

_GRACE_SECONDS = 1.0


@contextmanager
def launcher() -> Iterator[Callable[[Callable[[], object]], None]]:
    """Its threads last until the block ends, as Linux ends Ray's processes with their thread."""
    ended = Event()

    def work(start: Callable[[], object], outcome: Future[object]) -> None:
        with suppress(KeyboardInterrupt):  # it may come just too late
            try:
                outcome.set_result(start())
            except BaseException as error:
                outcome.set_exception(error)
            ended.wait()

    def launch(start: Callable[[], object]) -> None:
        outcome: Future[object] = Future()
        thread = Thread(target=work, args=(start, outcome), daemon=True)
        try:
            thread.start()
            awaited(outcome)
        except KeyboardInterrupt:
            _interrupt(thread)
            wait([outcome], timeout=_GRACE_SECONDS)
            raise

    try:
        yield launch
    finally:
        ended.set()


def _interrupt(thread: Thread) -> None:
    """A thread that is waiting in compiled code stops when that returns, and starts no more."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(
        ctypes.c_ulong(thread.ident or 0), ctypes.py_object(KeyboardInterrupt)
    )
