"""Locks that let one command at a time write to an output folder."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from acga.errors import AcgaError
from acga.locks import Claim, LockTakenError, hold

_held: set[Claim] = set()


@contextmanager
def locked(file: Path, patience: float = 0) -> Iterator[None]:
    """Waits `patience` seconds for a live holder. A dead one's lock is taken over."""
    with ExitStack() as stack:
        try:
            claim = stack.enter_context(hold(file, patience))
        except LockTakenError as error:
            raise AcgaError(
                f"Another acga command{error.holder} is writing to {file.parent}. "
                "Wait for it to end, or use another output folder."
            ) from None
        _held.add(claim)
        stack.callback(_held.remove, claim)
        yield


def check_still_locked(folder: Path) -> None:
    """Stops a command that was taken for dead from writing beside its successor."""
    for claim in tuple(_held):
        if claim.path.parent == folder.absolute() and claim.renewed_at() is None:
            raise AcgaError(
                f"This command has lost its lock on {folder}. Another took it over while this one "
                "was suspended, or the folder was moved. The same command goes on from what is "
                "stored."
            )
