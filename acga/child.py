"""A Python child process that exchanges messages with its parent, and notices the parent's death.

`Child("package.module")` runs that module's `main(parent)`, and both sides `send` and `receive`.
Messages are pickled, and travel through the pipes that the child starts with as its standard input
and output.
"""

import math
import os
import pickle
import subprocess
import sys
import time
from base64 import b64decode, b64encode
from collections.abc import Mapping
from concurrent.futures import wait
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any

from acga.interrupts import in_background

_START = "from acga.child import run_main; run_main()"
# A message is one line with this prefix, because Python's start-up hooks may print other text.
_PREFIX = b"acga:"
_END = b""  # in place of a message: no more will follow
_POLL_SECONDS = 0.1

running_children: set[int] = set()  # the process id of each `Child` that has not ended


class _Connection:
    """One end of the two pipes. A thread empties the incoming one, so senders need not wait."""

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self._outgoing = outgoing
        self._received: SimpleQueue[bytes] = SimpleQueue()
        self._reading = in_background(lambda: self._read(incoming))

    def send(self, message: object) -> None:
        """A message to a process that has ended is dropped."""
        self._write(pickle.dumps(message))

    def receive(self, timeout: float = math.inf) -> Any:
        """The next message. Raises EOFError after the last one, or TimeoutError."""
        deadline = time.monotonic() + timeout
        while True:
            try:  # one long wait would miss Ctrl-C on Windows, or if another thread got the signal
                return pickle.loads(self._received.get(timeout=_POLL_SECONDS))
            except Empty:
                if self._reading.done() and self._received.empty():
                    raise EOFError from None
                if time.monotonic() > deadline:
                    raise TimeoutError from None

    def _write(self, data: bytes) -> None:
        with suppress(OSError):
            self._outgoing.write(_line(data))
            self._outgoing.flush()

    def _read(self, incoming: IO[bytes]) -> None:
        with incoming:
            for line in incoming:
                if _PREFIX in line and line.endswith(b"\n"):
                    if (data := b64decode(line.rpartition(_PREFIX)[2])) == _END:
                        return
                    self._received.put(data)


class Child(_Connection):
    """Starts the process. What it prints goes to `output`, or else to standard error.

    With `shares_streams`, it reads and prints where this process does, except on Windows.
    """

    def __init__(
        self,
        module: str,
        environment: Mapping[str, str] = os.environ,
        output: IO[bytes] | int | None = None,
        *,
        shares_streams: bool = False,
    ) -> None:
        incoming, childs_end = os.pipe()
        streams = [os.dup(0), os.dup(1)] if shares_streams and os.name != "nt" else []
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, module, *map(str, [os.getpid(), *streams])],
                stdin=subprocess.PIPE,
                stdout=childs_end,
                stderr=output,
                env=_with_acga_importable(environment),
                pass_fds=streams,
                start_new_session=True,  # Ctrl-C is for the parent, which then ends the child
            )
        finally:
            for stream in streams:
                os.close(stream)
        running_children.add(self.process.pid)
        assert self.process.stdin
        super().__init__(os.fdopen(incoming, "rb"), self.process.stdin)
        in_background(lambda: self._mark_the_end(childs_end))

    def _mark_the_end(self, childs_end: int) -> None:
        """The pipe would not show that the child has died while a fork of it holds the pipe."""
        self.process.wait()
        running_children.discard(self.process.pid)
        with suppress(OSError):
            os.write(childs_end, _line(_END))
        os.close(childs_end)

    def close(self) -> None:
        """Tell the child to end, and wait until it has."""
        self._write(_END)  # closing the pipe is not enough, as a fork may hold it open
        while self.process.poll() is None:
            time.sleep(0.01)
        self.kill()  # only closes the pipe now

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()
        with suppress(OSError):
            self._outgoing.close()


class Parent(_Connection):
    """The child's connection to the process that started it."""

    def __init__(self, pid: int) -> None:
        self._pid = pid
        super().__init__(os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"))
        os.dup2(2, 1)  # keeps all other output out of the messages

    def send(self, message: object) -> None:
        if not self._has_died():  # otherwise a pipe that a fork holds open would fill and block
            super().send(message)

    def wait_until_gone(self) -> None:
        """Returns when the parent has called `Child.close`, or has died."""
        while not (self._reading.done() or self._has_died()):
            wait([self._reading], timeout=_POLL_SECONDS)

    def _has_died(self) -> bool:
        """A fork of the parent keeps the pipes open, but an orphan gets another parent id.

        Windows has no forks, and there the direct parent may be a launcher.
        """
        return os.name != "nt" and os.getppid() != self._pid


def run_main() -> None:
    """The child's entry point."""
    module, parent_pid, *streams = sys.argv[1:]
    parent = Parent(int(parent_pid))
    for standard, shared in enumerate(map(int, streams)):
        os.dup2(shared, standard)
        os.close(shared)
    import_module(module).main(parent)


def _line(data: bytes) -> bytes:
    return _PREFIX + b64encode(data) + b"\n"


def _with_acga_importable(environment: Mapping[str, str]) -> Mapping[str, str]:
    """Lets the child and its own children import a copy of acga that is not installed."""
    folder = Path(__file__).parents[1]
    if folder.name in ("site-packages", "dist-packages"):
        return environment
    path = filter(None, [str(folder), environment.get("PYTHONPATH")])
    return {**environment, "PYTHONPATH": os.pathsep.join(path)}
