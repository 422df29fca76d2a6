"""Atomic, durable writes: a file appears whole or not at all, even after a power cut."""

import errno
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from acga.errors import AcgaError

# Unfinished files stay outside the datasets, as Parquet readers differ in the names they skip.
PARTIAL_FOLDER = ".acga-partial"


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
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
        _sync_folder(path.parent)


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
