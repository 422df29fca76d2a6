"""A process that clears up after a private Ray, even if the sweep was killed.

Ray's agents outlive a killed driver, and nothing else removes its folder. This file is also the
process's script, so it imports only the standard library.
"""

import os
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_PATIENCE_SECONDS = 3.0


@contextmanager
def cleared_up_afterwards(home: Path) -> Iterator[None]:
    """Ends the processes that were started with `home` as their HOME, and removes it."""
    command = [sys.executable, "-I", "-S", __file__, str(home)]
    # Leaving closes the pipe, as dying would, and waits for the janitor.
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL, start_new_session=True
    ):
        yield


def _clear_up(home: str) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while (residents := list(_residents(home))) and time.monotonic() < deadline:
        for process in residents:
            with suppress(OSError):
                os.kill(process, signal.SIGKILL)
        time.sleep(0.02)
    shutil.rmtree(home, ignore_errors=True)


def _residents(home: str) -> Iterator[int]:
    """Finds none on a system without /proc."""
    mark = os.fsencode(f"HOME={home}")
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if mark in (process / "environ").read_bytes().split(b"\0"):
                yield int(process.name)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # a scheduler sends it to every process
    sys.stdin.read()
    _clear_up(sys.argv[1])
