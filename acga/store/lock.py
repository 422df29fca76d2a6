"""Locks that let one command at a time write to an output folder."""

import re
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import filelock

from acga.errors import AcgaError


@contextmanager
def locked(file: Path, patience: float = 0) -> Iterator[None]:
    """Waits `patience` seconds for another holder.

    The system releases the lock when the process dies, unless the file system lacks flock.
    """
    lock = filelock.FileLock(file, timeout=patience)
    with ExitStack() as held:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "flock not supported")
            try:
                held.enter_context(lock)
            except filelock.Timeout:
                raise _refusal(file.parent, lock) from None
        yield


def _refusal(folder: Path, lock: filelock.BaseFileLock) -> AcgaError:
    # Only a lock that has fallen back to a marker file has a `pid`. The file of a real lock must
    # never be removed, because two commands could then write at once.
    if not hasattr(lock, "pid"):
        return AcgaError(
            f"Another acga command is writing to {folder}. "
            "Wait for it to end, or use another output folder."
        )
    marker = Path(lock.lock_file).absolute()
    return AcgaError(
        f"Another acga command{_holder(marker)} is writing to {folder}, or was killed while it "
        "did. This file system has no flock, so a lock can outlive its command. "
        f"If that command is no longer running, remove the file {marker}"
    )


def _holder(marker: Path) -> str:
    with suppress(OSError):
        if record := re.match(rb"(\d+)\n([\w.-]+)\n", marker.read_bytes()):
            return f" (process {record[1].decode()} on {record[2].decode()})"
    return ""
