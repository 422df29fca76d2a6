"""The time that a replication takes, by the clock and on the processor."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from numba.core import event

from acga.kernels.monitor import Monitor


class Stopwatch:
    """Times a search, and sets the start from which its monitor counts the time limit."""

    def __init__(self, monitor: Monitor, cpu_time: Callable[[], float]) -> None:
        self._state, self._cpu_time = monitor.state, cpu_time
        self.restart()

    def restart(self) -> None:
        """Leave out all the time so far."""
        self._cpu_started = self._cpu_time()
        self._state["started"] = time.perf_counter()

    @property
    def seconds(self) -> float:
        return float(time.perf_counter() - self._state["started"])

    @property
    def cpu_seconds(self) -> float:
        # A child process that was left without a parent takes its time with it.
        return max(self._cpu_time() - self._cpu_started, 0.0)

    def leave_out(self, seconds: float, cpu_seconds: float) -> None:
        self._state["started"] += seconds
        self._cpu_started += cpu_seconds

    @contextmanager
    def paused_while_compiling(self) -> Iterator[None]:
        """A user's helper compiles on its first call, which only one replication would pay for."""
        with event.install_listener("numba:compiler_lock", _CompileTimer(self)):
            yield


class _CompileTimer(event.Listener):
    """numba takes its lock recursively, and several threads may wait for it."""

    def __init__(self, stopwatch: Stopwatch) -> None:
        self._stopwatch, self._lock = stopwatch, threading.Lock()
        self._depth, self._started, self._cpu_started = 0, 0.0, 0.0

    def on_start(self, _: object) -> None:
        with self._lock:
            self._depth += 1
            if self._depth == 1:
                self._started, self._cpu_started = time.perf_counter(), _process_time()

    def on_end(self, _: object) -> None:
        with self._lock:
            if self._depth == 1:
                seconds = time.perf_counter() - self._started
                self._stopwatch.leave_out(seconds, _process_time() - self._cpu_started)
            self._depth = max(self._depth - 1, 0)  # another thread may have held the lock before


def cpu_time_with_helpers() -> float:
    """The processor time of this process, with its threads and its child processes."""
    times = os.times()
    return _process_time() + times.children_user + times.children_system + _live_children_time()


def _process_time() -> float:
    """Without the main thread if the search runs in another: it then saves or sends results."""
    main = threading.main_thread()
    if main is threading.current_thread() or not hasattr(time, "pthread_getcpuclockid"):
        return time.process_time()
    return time.process_time() - time.clock_gettime(time.pthread_getcpuclockid(main.ident or 0))


def _live_children_time() -> float:
    """`os.times` counts a child only once it has ended, and a pool's workers outlive a search."""
    if not _may_have_children():
        return 0.0
    import psutil

    total = 0.0
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            times = child.cpu_times()
            total += times.user + times.system + times.children_user + times.children_system
    return total


def _may_have_children() -> bool:
    """One system call, whereas listing the children reads every process of the machine."""
    try:
        if hasattr(os, "waitid"):
            os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    return True
