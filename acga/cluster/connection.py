"""Connects this process to a running Ray, and watches the nodes of a remote cluster.

Ray is imported inside the functions, because it reads its environment variables on import.
"""

import atexit
import io
import logging
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager, redirect_stdout
from pathlib import Path
from typing import Any

import acga
from acga.cluster import QUIET_RAY, environment
from acga.cluster.preflight import check_head, head_address
from acga.errors import AcgaError
from acga.interrupts import in_background, uninterrupted
from acga.surroundings import fixed_hash_seed

_POLL_SECONDS, _LEAVE_SECONDS = 2, 4
_SILENCE_SECONDS = 30  # after 60 s without a head, Ray ends this process without a message
KEPT = "The finished runs are stored, and the same command goes on from them."


def import_ray() -> None:
    """Ctrl-C waits for this, because a half-imported Ray prints a traceback at exit."""
    with uninterrupted():
        import ray  # noqa: F401


@contextmanager
def remote_ray(address: str | None) -> Iterator["NodeMonitor"]:
    """Joins a cluster, and sends this copy of acga to its nodes."""
    package = Path(acga.__file__).parent
    runtime_env: dict[str, Any] = {"py_modules": [str(package)], "excludes": ["__pycache__"]}
    if "runtime_resources" in package.parts:
        runtime_env = {}  # this copy came with a submitted Ray job, whose actors get it too
    with environment(QUIET_RAY):
        address = head_address(address)
        import_ray()
        check_head(address)
        with connected(address, runtime_env | {"env_vars": fixed_hash_seed()}):
            yield NodeMonitor(address)


@contextmanager
def connected(
    address: str, runtime_env: dict[str, Any], check: Callable[[], None] = lambda: None
) -> Iterator[None]:
    """`check` raises if Ray is known to be dead, which `ray.init` would take a minute to find."""
    import ray

    earlier_threads = set(threading.enumerate())
    options = {"runtime_env": runtime_env, "logging_level": logging.CRITICAL}
    # In the main thread, ray.init would install a SIGTERM handler, and could crash on Ctrl-C.
    joining = in_background(lambda: ray.init(address, log_to_driver=False, **options))
    with ExitStack() as stack:
        try:
            while not wait([joining], timeout=0.1).done:
                check()
            if failure := joining.exception():
                check()
                raise AcgaError(f"Could not join the cluster at {address}: {failure}")
            # One of Ray's threads prints a page for each dead worker, whatever log_to_driver says.
            stdout = _StdoutWithout(set(threading.enumerate()) - earlier_threads)
            stack.enter_context(redirect_stdout(stdout if sys.stdout else None))
            yield
        except BaseException as error:
            with uninterrupted():
                if _succeeds_soon(joining) and _succeeds_soon(in_background(ray.nodes)):
                    _leave()
                elif ray.is_initialized() or not joining.done():
                    # Ray's exit handler would wait a minute for the head. This one runs first.
                    atexit.register(os._exit, 130 if isinstance(error, KeyboardInterrupt) else 1)
            raise
        with uninterrupted():
            _leave()


def _leave() -> None:
    import ray

    with redirect_stdout(io.StringIO()):  # Ray would print the repeated pages that it held back
        ray.shutdown()


def _succeeds_soon(call: Future[Any]) -> bool:
    return bool(wait([call], timeout=_LEAVE_SECONDS).done) and not call.exception()


class _StdoutWithout:
    """Standard output, without what the given threads write to it."""

    def __init__(self, threads: set[threading.Thread]) -> None:
        self._stdout, self._threads = sys.stdout, threads

    def write(self, text: str) -> int:
        is_muted = threading.current_thread() in self._threads
        return len(text) if is_muted else self._stdout.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stdout, name)


class NodeMonitor:
    """Lists a cluster's nodes in a thread, because `ray.nodes` blocks while the head is gone."""

    def __init__(self, address: str) -> None:
        import ray

        self._address = address
        self._this_node = ray.get_runtime_context().get_node_id()
        self._cpus, self._free = _count_cpus()
        self._answer: Future[tuple[dict[str, int], int]] | None = None
        self._polled_at, self._misses = time.monotonic(), 0

    def cpus(self) -> int:
        self._poll()
        # Polls are counted, not seconds, so that a process that was suspended does not give up.
        if self._misses * _POLL_SECONDS >= _SILENCE_SECONDS:
            raise AcgaError(f"The cluster's head at {self._address} has stopped answering. {KEPT}")
        if self._this_node not in self._cpus:
            raise AcgaError(f"This machine has dropped out of the cluster. {KEPT}")
        return sum(self._cpus.values())

    def take_free_cpus(self) -> int:
        free, self._free = self._free, 0
        return free

    def _poll(self) -> None:
        if self._answer and self._answer.done():
            if not self._answer.exception():
                (self._cpus, self._free), self._misses = self._answer.result(), 0
            self._answer = None
        if time.monotonic() - self._polled_at >= _POLL_SECONDS:
            self._polled_at = time.monotonic()
            self._misses += 1
            self._answer = self._answer or in_background(_count_cpus)


def _count_cpus() -> tuple[dict[str, int], int]:
    """The CPUs of each live node, and how many of the cluster's are unused."""
    import ray

    alive = [node for node in ray.nodes() if node["Alive"]]
    cpus = {node["NodeID"]: int(node["Resources"].get("CPU", 0)) for node in alive}
    return cpus, int(ray.available_resources().get("CPU", 0))
