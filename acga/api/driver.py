"""Runs a sweep in this process, or in a child process that reports back to it.

A process has only one connection to Ray, and joining Ray changes its environment and its output
streams. So a sweep on Ray runs in a child, and the caller's own use of Ray is not affected.
"""

import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass

import cloudpickle

from acga.child import Child, Parent
from acga.errors import AcgaError
from acga.experiment import Listener, Progress
from acga.experiment.settings import RunSpec, SweepSettings
from acga.experiment.sweep import Sweep
from acga.interrupts import in_background, stop_signals_interrupt
from acga.plugins.script import reading_files_once
from acga.store import RunRecord


@dataclass(frozen=True)
class SweepResult:
    records: list[RunRecord]
    computed: int
    reused: int
    failures: list[str]


def run_here(settings: SweepSettings, specs: Sequence[RunSpec], listener: Listener) -> SweepResult:
    with Sweep(settings, listener, in_process=True) as sweep:
        records = sweep.run(specs)
    return SweepResult(records, sweep.computed, sweep.reused, sweep.failure_summary)


def run_in_child(
    settings: SweepSettings, specs: Sequence[RunSpec], listener: Listener
) -> SweepResult:
    try:
        request = cloudpickle.dumps((settings, specs))
    except Exception as error:
        raise AcgaError(f"The sweep cannot be sent to a worker: {error}.") from None
    child = Child(__name__, {**os.environ, **settings.cluster.ray_variables})
    try:
        with closing(child):  # after Ctrl-C, this lets the child store what has finished
            child.send(request)
            result = _relay(child, listener)
    finally:
        child.kill()  # after a second Ctrl-C
    if result is None:
        raise AcgaError(
            f"The sweep's process ended early, with exit status {child.process.returncode}. "
            "The same call goes on from what is stored."
        )
    return result


def _relay(child: Child, listener: Listener) -> SweepResult | None:
    """Passes on what `_Sender` sends. Returns the result, or None if the child ends without one."""
    progress = Progress()
    with ExitStack() as showing_progress:
        while True:
            try:
                message = child.receive()
            except EOFError:
                return None
            match message:
                case ["notice" | "warn" as method, text]:
                    getattr(listener, method)(text)
                case ["progress", runs, work]:
                    progress = showing_progress.enter_context(listener.progress(runs, work))
                case ["advance" | "extend" | "status" as method, *arguments]:
                    getattr(progress, method)(*arguments)
                case ["progress ended"]:
                    showing_progress.close()
                case Exception():
                    raise message
                case SweepResult():
                    return message


def main(parent: Parent) -> None:
    """Runs in the child process."""
    signal.signal(signal.SIGINT, signal.default_int_handler)  # the caller may ignore it
    outcome: SweepResult | Exception
    try:
        with stop_signals_interrupt(), reading_files_once():
            in_background(lambda: _interrupt_when_gone(parent))
            settings, specs = pickle.loads(parent.receive())
            outcome = run_here(settings, specs, _Sender(parent))
    except KeyboardInterrupt:
        sys.exit(130)
    except (AcgaError, OSError) as error:
        outcome = AcgaError(str(error))
    except Exception:
        outcome = RuntimeError(f"The sweep's process failed.\n{traceback.format_exc()}")
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent.send(outcome)


def _interrupt_when_gone(parent: Parent) -> None:
    parent.wait_until_gone()
    if hasattr(signal, "pthread_kill"):  # which also wakes the main thread from a wait
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    else:
        signal.raise_signal(signal.SIGINT)


class _Sender(Listener, Progress):
    def __init__(self, parent: Parent) -> None:
        self._parent = parent

    def notice(self, text: str) -> None:
        self._parent.send(["notice", text])

    def warn(self, text: str) -> None:
        self._parent.send(["warn", text])

    @contextmanager
    def progress(self, runs: int, work: float) -> Iterator[Progress]:
        self._parent.send(["progress", runs, work])
        yield self
        self._parent.send(["progress ended"])

    def advance(self, runs: int, work: float, slowest: str | None = None) -> None:
        self._parent.send(["advance", runs, work, slowest])

    def extend(self, runs: int, work: float) -> None:
        self._parent.send(["extend", runs, work])

    def status(self, text: str | None) -> None:
        self._parent.send(["status", text])
