"""A process that kills what is left of a private Ray and removes its folder.

It acts even if the sweep is killed: Ray's agents would outlive that, and the folder would stay.
"""

import os
import shutil
import signal
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from acga.child import Child, Parent

CAUSE_FILE = "cause"  # says why Ray died; a sweep that ends in order removes it
_TIMEOUT_SECONDS = 3.0


@contextmanager
def cleaned_up_afterwards(home: Path) -> Iterator[None]:
    """Ends the processes that were started with `home` as their RAY_TMPDIR, and removes it."""
    with closing(Child(__name__)) as child:
        child.send(str(home))
        yield


def main(parent: Parent) -> None:
    """Runs in the child process."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # a scheduler sends it to every process
    home = parent.receive()
    parent.wait_until_gone()
    _print_cause(home)
    end_processes(home)
    shutil.rmtree(home, ignore_errors=True)


def _print_cause(home: str) -> None:
    """If Ray dies while the sweep connects, Ray's C++ code ends the sweep without naming that."""
    with suppress(OSError):
        if cause := Path(home, CAUSE_FILE).read_text("utf-8"):
            os.write(2, f"\nError: Ray has stopped on this machine: {cause}.\n".encode())


def end_processes(home: str) -> None:
    """Kills the processes that were started with `home` as their RAY_TMPDIR."""
    deadline = time.monotonic() + _TIMEOUT_SECONDS
    while (processes := list(_processes_with_home(home))) and time.monotonic() < deadline:
        for process in processes:
            with suppress(OSError):
                os.kill(process, signal.SIGKILL)
        time.sleep(0.02)


def _processes_with_home(home: str) -> Iterator[int]:
    """Workers and their programs have the user's HOME. Finds none on a system without /proc."""
    mark = os.fsencode(f"RAY_TMPDIR={home}")
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if mark in (process / "environ").read_bytes().split(b"\0"):
                yield int(process.name)
