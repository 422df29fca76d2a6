"""Runs a sweep in this process, or in a child process that reports back in lines of JSON.

A process has only one connection to Ray, and joining Ray changes its environment and its output
streams. So a sweep on Ray runs in a child, and the caller's own use of Ray is not affected.
"""

import json
import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO, Any

import cloudpickle

import acga
from acga.errors import AcgaError
from acga.experiment import Listener, Progress
from acga.experiment.settings import RunSpec, SweepSettings
from acga.experiment.sweep import Sweep
from acga.interrupts import awaited, in_background, stop_signals_interrupt
from acga.plugins.script import reading_files_once
from acga.store import RunRecord

_START = "from acga.api.driver import serve; serve()"


@dataclass(frozen=True)
class SweepResult:
    records: list[RunRecord]
    computed: int
    reused: int
    failures: list[str]


def run_here(settings: SweepSettings, specs: Sequence[RunSpec], listener: Listener) -> SweepResult:
    with Sweep(settings, listener) as sweep:
        records = sweep.run(specs)
    return SweepResult(records, sweep.computed, sweep.reused, sweep.failure_summary)


def run_in_child(
    settings: SweepSettings, specs: Sequence[RunSpec], listener: Listener
) -> SweepResult:
    try:
        request = cloudpickle.dumps((settings, specs))
    except Exception as error:
        raise AcgaError(f"The sweep cannot be sent to a worker: {error}.") from None
    child = subprocess.Popen(
        [sys.executable, "-P", "-c", _START],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**_environment(), **settings.cluster.ray_variables},
        start_new_session=True,  # Ctrl-C reaches it through this process
    )
    assert child.stdin and child.stdout  # noqa: PT018
    try:
        with suppress(OSError):  # a child that died is reported below
            child.stdin.write(request)
            child.stdin.flush()
        result = _relay(child.stdout, listener)
    except BaseException:
        _interrupt(child)
        raise
    finally:
        with suppress(OSError), child:  # closes the pipes, and waits for the child
            pass
    if result is None:
        raise AcgaError(
            f"The sweep's process ended early, with exit status {child.returncode}. "
            "The same call goes on from what is stored."
        )
    return result


def _environment() -> dict[str, str]:
    """Lets the child and its workers import a copy of acga that is not installed."""
    folder = Path(acga.__file__).parents[1]
    if folder.name in ("site-packages", "dist-packages"):
        return dict(os.environ)
    path = filter(None, [str(folder), os.environ.get("PYTHONPATH")])
    return {**os.environ, "PYTHONPATH": os.pathsep.join(path)}


def _relay(events: IO[bytes], listener: Listener) -> SweepResult | None:
    """Passes on what `_Sender` sends, until the child closes its output."""
    result, progress = None, Progress()
    with ExitStack() as showing_progress:
        while line := awaited(in_background(events.readline)):
            try:
                event = json.loads(line)
            except ValueError:  # Python's start-up hooks may print other lines
                continue
            match event:
                case ["notice" | "warn" as method, text]:
                    getattr(listener, method)(text)
                case ["progress", runs, work]:
                    progress = showing_progress.enter_context(listener.progress(runs, work))
                case ["advance" | "status" as method, *arguments]:
                    getattr(progress, method)(*arguments)
                case ["progress ended"]:
                    showing_progress.close()
                case ["refused", text]:
                    raise AcgaError(text)
                case ["crashed", text]:
                    raise RuntimeError(f"The sweep's process failed.\n{text}")
                case ["result", fields]:
                    records = [RunRecord(**record) for record in fields.pop("records")]
                    result = SweepResult(records, **fields)
    return result


def _interrupt(child: "subprocess.Popen[bytes]") -> None:
    """Lets the child store what has finished. A second Ctrl-C kills it."""
    try:
        # Closing the pipe alone would not do, since a fork of this process may hold it open.
        awaited(in_background(lambda: child.communicate(b"\n")))
    finally:
        child.kill()


def serve() -> None:
    """The child's main function."""
    sender = _Sender(os.fdopen(os.dup(1), "wb"))
    os.dup2(2, 1)  # keeps all other output out of the events
    signal.signal(signal.SIGINT, signal.default_int_handler)  # the caller may ignore it
    try:
        with stop_signals_interrupt(), reading_files_once():
            settings, specs = pickle.load(sys.stdin.buffer)
            threading.Thread(target=_interrupt_when_told, daemon=True).start()
            result = run_here(settings, specs, sender)
        sender.send("result", asdict(result))
    except KeyboardInterrupt:
        sys.exit(130)
    except (AcgaError, OSError) as error:
        sender.send("refused", str(error))
    except Exception:
        sender.send("crashed", traceback.format_exc())
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)


def _interrupt_when_told() -> None:
    os.read(0, 1)  # also returns if the parent dies
    if hasattr(signal, "pthread_kill"):  # which also wakes the main thread from a wait
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    else:
        signal.raise_signal(signal.SIGINT)


class _Sender(Listener, Progress):
    def __init__(self, events: IO[bytes]) -> None:
        self._events = events

    def send(self, *event: Any) -> None:
        with suppress(OSError):  # the parent died, and the finished runs must still be stored
            self._events.write(json.dumps(event).encode() + b"\n")
            self._events.flush()

    def notice(self, text: str) -> None:
        self.send("notice", text)

    def warn(self, text: str) -> None:
        self.send("warn", text)

    @contextmanager
    def progress(self, runs: int, work: float) -> Iterator[Progress]:
        self.send("progress", runs, work)
        yield self
        self.send("progress ended")

    def advance(self, runs: int, work: float, slowest: str | None = None) -> None:
        self.send("advance", runs, work, slowest)

    def status(self, text: str | None) -> None:
        self.send("status", text)
