"""Compiled code is deaf to Ctrl-C, so it runs in a thread while the main one listens."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from threading import Thread
from typing import TypeVar

Result = TypeVar("Result")


def in_background(work: Callable[[], Result]) -> Future[Result]:
    """Unlike an executor's thread, this one does not hold up the program's exit."""
    future: Future[Result] = Future()

    def settle() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    Thread(target=settle, daemon=True).start()
    return future


def awaited(future: Future[Result]) -> Result:
    # An endless wait misses Ctrl-C on Windows, and wherever the signal wakes another thread.
    while not wait([future], timeout=0.1).done:
        pass
    return future.result()
