"""The time that a replication takes, by the clock and on the processor."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from numba.core import event

from acga.child import running_children
from acga.errors import AcgaError
from acga.kernels.clock import HAS_THREAD_CLOCKS, cpu_time_in_python, thread_clock
from acga.kernels.monitor import Monitor

_HELPER_POLL_SECONDS = 0.01  # at least, between two readings of other threads' and processes' time
_HELPER_POLL_SHARE = 0.03  # of a core, at most: finding child processes is slow


class Stopwatch:
    """Times a search, and sets the start from which its monitor counts the time limit."""

    def __init__(self, monitor: Monitor, cpu_time: Callable[[], float]) -> None:
        self._state, self._cpu_time = monitor.state, cpu_time
        self.restart()

    def restart(self) -> None:
        """Leave out all the time so far."""
        self._cpu_started = self._cpu_time()
        self._state["started"] = self._started = time.perf_counter()
        self._state["seconds"] = 0

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def cpu_seconds(self) -> float:
        # A child process that was left without a parent takes its time with it.
        return max(self._cpu_time() - self._cpu_started, 0.0)

    def leave_out(self, seconds: float, cpu_seconds: float) -> None:
        self._state["started"] += seconds
        self._started += seconds
        self._cpu_started += cpu_seconds

    @contextmanager
    def timing_users_code(self) -> Iterator[None]:
        """A user's helper compiles on its first call, which only one replication would pay for."""
        with event.install_listener("numba:compiler_lock", _CompileTimer(self)):
            yield


class CpuStopwatch(Stopwatch):
    """Makes the monitor count CPU time. Create it in the thread that searches.

    Kernels read only that thread's clock. What the user's other threads and processes use is
    charged by moving that clock's start back.
    """

    def __init__(self, monitor: Monitor, cpu_time: Callable[[], float]) -> None:
        self._monitor, self._clock, self._lock = monitor, thread_clock(), threading.Lock()
        self._polling_seconds = 0.0  # the CPU time of `_follow_helpers`, which is not the search's
        monitor.state["cpu_clock"] = self._clock
        super().__init__(monitor, cpu_time)

    def restart(self) -> None:
        with self._lock:
            super().restart()
            self._helper_seconds = 0.0
            self._thread_started = self._state["cpu_started"] = cpu_time_in_python(self._clock)
            self._state["next_cpu_reading"] = 0

    @property
    def cpu_seconds(self) -> float:
        self._charge_helpers()
        return self._monitor.elapsed

    def leave_out(self, seconds: float, cpu_seconds: float) -> None:
        with self._lock:
            super().leave_out(seconds, cpu_seconds)
            self._thread_started += cpu_seconds
            self._state["cpu_started"] += cpu_seconds

    @contextmanager
    def timing_users_code(self) -> Iterator[None]:
        if not HAS_THREAD_CLOCKS:
            raise AcgaError("On this system, clock=cpu cannot time your own code. Use clock=wall.")
        has_ended = threading.Event()
        follower = threading.Thread(target=self._follow_helpers, args=[has_ended], daemon=True)
        follower.start()
        try:
            with super().timing_users_code():
                yield
        finally:
            has_ended.set()
            follower.join()

    def _follow_helpers(self, has_ended: threading.Event) -> None:
        cost = 0.0
        while not has_ended.wait(max(_HELPER_POLL_SECONDS, cost / _HELPER_POLL_SHARE)):
            self._charge_helpers()
            cost = time.thread_time() - self._polling_seconds
            with self._lock:
                self._polling_seconds += cost
                self._cpu_started += cost

    def _charge_helpers(self) -> None:
        with self._lock:
            # In this order, a delay between the two readings charges too little, and only for now.
            total = super().cpu_seconds
            own = cpu_time_in_python(self._clock) - self._thread_started
            self._helper_seconds = max(self._helper_seconds, total - own)
            self._state["cpu_started"] = self._thread_started - self._helper_seconds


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


def cpu_time_with_helpers(searcher: threading.Thread | None = None) -> float:
    """The processor time of this process, with its threads and its child processes.

    `searcher` is the thread that searches, if that is not the caller.
    """
    times = os.times()
    children = times.children_user + times.children_system + _live_children_time()
    return _process_time(searcher) + children


def _process_time(searcher: threading.Thread | None = None) -> float:
    """Without the main thread if the search runs in another: it then saves or sends results."""
    main = threading.main_thread()
    if main is (searcher or threading.current_thread()) or not HAS_THREAD_CLOCKS:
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
            if child.pid not in running_children:  # acga's own, such as the one that tracks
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
