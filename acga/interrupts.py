"""Handles Ctrl-C and SIGTERM: raises KeyboardInterrupt for both, or delays them during a save.

Compiled code cannot be interrupted, so it runs in a thread while the main thread waits for signals.
"""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from threading import Thread
from typing import Any, TypeVar

Result = TypeVar("Result")


def in_background(work: Callable[[], Result]) -> Future[Result]:
    """Runs `work` in a daemon thread, which unlike an executor's does not delay the exit."""
    future: Future[Result] = Future()

    def settle() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    Thread(target=settle, daemon=True).start()
    return future


def awaited(future: Future[Result]) -> Result:
    # A wait without a timeout misses Ctrl-C on Windows, or if another thread gets the signal.
    while not wait([future], timeout=0.1).done:
        pass
    return future.result()


_STOP_SIGNALS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]


@contextmanager
def stop_signals_interrupt() -> Iterator[None]:
    """In this block, SIGTERM and SIGHUP (a closed terminal) raise KeyboardInterrupt too."""
    received: list[int] = []
    usual_hook = sys.unraisablehook

    def interrupt(number: int, _: Any) -> None:
        received.append(number)
        raise KeyboardInterrupt

    def repeat_if_dropped(unraisable: Any) -> None:
        """Python ignores exceptions in finalisers and callbacks, so send the signal again."""
        if received and unraisable.exc_type is KeyboardInterrupt:
            threading.Timer(0.01, signal.raise_signal, received[-1:]).start()
        else:
            usual_hook(unraisable)

    sys.unraisablehook = repeat_if_dropped
    try:
        with _handled_by(interrupt):
            yield
    except Exception:
        if received:  # a library wrapped the interrupt, as NumPy does in an ImportError
            raise KeyboardInterrupt from None
        raise
    finally:
        sys.unraisablehook = usual_hook


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Delays the stop signals until the block ends. For short steps that must complete."""
    received: list[int] = []
    with _handled_by(lambda number, _: received.append(number)):
        yield
    if received:
        signal.raise_signal(received[0])


@contextmanager
def _handled_by(handler: Callable[[int, Any], Any]) -> Iterator[None]:
    in_main_thread = threading.current_thread() is threading.main_thread()
    previous = {
        number: signal.signal(number, handler)
        for number in _STOP_SIGNALS
        # A signal is ignored under nohup. None is a handler from C, which could not be put back.
        if in_main_thread and signal.getsignal(number) not in (signal.SIG_IGN, None)
    }
    try:
        yield
    finally:
        for number, earlier in previous.items():
            signal.signal(number, earlier)
