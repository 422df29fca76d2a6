"""Atomic, durable writes: a file appears whole or not at all, even after a power cut."""

import errno
import os
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from acga.errors import AcgaError
from acga.store.lock import check_still_locked

# Unfinished files stay outside the datasets, as Parquet readers differ in the names they skip.
PARTIAL_FOLDER = ".acga-partial"

_PATIENCE_SECONDS, _PAUSE_SECONDS = 3.0, 0.05


class FileInUseError(AcgaError):
    """A file could not be replaced or removed. Windows refuses both while anyone has it open."""


@contextmanager
def atomic_file(output: Path, path: Path) -> Iterator[BinaryIO]:
    """Write `path`, which lies somewhere in the folder `output`."""
    partial = output / PARTIAL_FOLDER / f".{uuid.uuid4().hex}.tmp"
    with explained_write_errors(output):
        partial.parent.mkdir(parents=True, exist_ok=True)
        if not path.parent.is_dir():
            path.parent.mkdir()
            _sync_folder(output)
        try:
            with partial.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            check_still_locked(output)
            move(partial, path)
        finally:
            with suppress(OSError):  # the next repair removes it
                partial.unlink()
        _sync_folder(path.parent)


def move(source: Path, target: Path) -> None:
    """Replaces `target`, waiting briefly for a reader of either file."""
    _once_closed(lambda: source.replace(target), target if target.exists() else source)


def remove(path: Path) -> None:
    """Removes the file if it exists, waiting briefly for a reader."""
    _once_closed(lambda: path.unlink(missing_ok=True), path)


def _once_closed(change: Callable[[], object], blamed: Path) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while True:
        try:
            change()
            return
        except PermissionError as error:
            if time.monotonic() >= deadline:
                raise FileInUseError(
                    f"Cannot change {blamed}: it is open in another program, or protected "
                    f"({error.strerror}). Close it or allow the change, and run the command again."
                ) from error
        time.sleep(_PAUSE_SECONDS)


@contextmanager
def explained_write_errors(output: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise AcgaError(
                f"There is no room left in {output} ({error.strerror}). Free some space; "
                "the same command then goes on from what is stored."
            ) from error
        in_the_way = isinstance(error, FileExistsError | NotADirectoryError)
        cause = f"{error.filename} is a file, or lies under one" if in_the_way else error.strerror
        raise AcgaError(f"Cannot write to the output folder {output}: {cause or error}.") from error


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows and some network file systems cannot sync a folder
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
