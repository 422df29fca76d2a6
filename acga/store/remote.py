"""The files at a URL, in any store that pyarrow's file systems reach."""

import os
import re
import string
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from urllib.parse import quote

import pyarrow as pa
from pyarrow import fs

from acga.errors import AcgaError
from acga.paths import expanded, is_url
from acga.store.atomic import PARTIAL_FOLDER
from acga.store.credentials import without_credentials, without_secrets_of
from acga.store.dropped import DROPPED_FILE
from acga.store.store import Store

Stamp = list[int]  # a file's size and time, which change when it is written

_ATOMIC_STORES = ("s3", "gcs")  # these publish a file only when all of it has arrived
# MLflow's files hold absolute paths, and a database cannot be copied while it is in use.
_NOT_COPIED = re.compile(r"(^|/)(\.|mlflow\.db|mlflow-artifacts(/|$))|^report(/|$)")
_READ_ATTEMPTS = 5


def is_copied(name: str) -> bool:
    """Hidden files are not mirrored, nor is what `acga sync` and `acga report` make again."""
    return not _NOT_COPIED.search(name)


def is_rows(name: str) -> bool:
    return PurePosixPath(name).parent.name == "replications"


class Remote:
    """Files are named by their path below the URL. A store that fails raises OSError."""

    def __init__(self, url: str) -> None:
        self._url = url if is_url(url) else expanded(url).absolute().as_uri()
        self.shown = without_credentials(url)

    def reason(self, error: Exception) -> str:
        """The error's text, without the URL's credentials."""
        return without_secrets_of(self._url, str(error).strip().rstrip("."))

    @property
    def local_folder(self) -> Path | None:
        return Path(self._path("")).resolve() if self._system.type_name == "local" else None

    def stamps(self) -> dict[str, Stamp]:
        """Every file, except unfinished ones."""
        root = self._path("")
        everything = fs.FileSelector(root, allow_not_found=True, recursive=True)
        found = self._system.get_file_info(everything)
        names = {info.path.removeprefix(root).lstrip("/"): info for info in found if info.is_file}
        return {name: _stamp(info) for name, info in names.items() if PARTIAL_FOLDER not in name}

    def read(self, name: str) -> bytes:
        with self._system.open_input_file(self._path(name)) as file:
            return bytes(file.read())

    def write(self, name: str, content: bytes) -> Stamp:
        """The file appears whole or not at all."""
        system, path = self._system, self._path(name)
        is_atomic = system.type_name in _ATOMIC_STORES
        written = path if is_atomic else self._path(f"{PARTIAL_FOLDER}/{uuid.uuid4().hex}")
        if not is_atomic:
            for file in (written, path):
                system.create_dir(file.rpartition("/")[0])
        with system.open_output_stream(written, compression=None) as stream:
            stream.write(content)
        if not is_atomic:
            try:
                system.move(written, path)
            except NotImplementedError:  # Azure without a hierarchical namespace
                system.copy_file(written, path)
                system.delete_file(written)
        return _stamp(system.get_file_info(path))

    def remove(self, name: str) -> None:
        with suppress(FileNotFoundError):
            self._system.delete_file(self._path(name))

    def remove_unfinished(self) -> None:
        if self._system.type_name not in _ATOMIC_STORES:
            self._system.delete_dir_contents(self._path(PARTIAL_FOLDER), missing_dir_ok=True)

    def _path(self, name: str) -> str:
        return f"{self._opened[1].rstrip('/')}/{name}".removesuffix("/") or "/"

    @property
    def _system(self) -> fs.FileSystem:
        return self._opened[0]

    @cached_property
    def _opened(self) -> tuple[fs.FileSystem, str]:
        try:
            system, root = fs.FileSystem.from_uri(quote(self._url, safe=string.punctuation))
        except (ValueError, ImportError, NotImplementedError) as error:
            raise AcgaError(
                f"{self.shown} cannot be used: {self.reason(error)}. Give a URL such as "
                "s3://bucket/study or file:///mnt/study, with special characters percent-encoded."
            ) from None
        return system, root


def _stamp(info: fs.FileInfo) -> Stamp:
    """In whole seconds, because S3 gives a file's time more precisely only in a listing."""
    return [info.size, (info.mtime_ns or 0) // 10**9]


@contextmanager
def readable(place: str | os.PathLike[str], under: str = "") -> Iterator[Store]:
    """An output folder, or for a URL a temporary copy of its files whose names start so."""
    if not (isinstance(place, str) and is_url(place)):
        yield Store(place)
        return
    remote = Remote(place)
    title = re.sub(r"[^\w .-]", "_", PurePosixPath(remote.shown.partition("?")[0]).name)
    with TemporaryDirectory(prefix="acga-") as temporary:
        folder = Path(temporary, title.strip(".") or "mirror")
        _download(remote, folder, under)
        try:
            yield Store(folder)
        except AcgaError as error:
            raise AcgaError(str(error).replace(str(folder), remote.shown)) from None


def _download(remote: Remote, folder: Path, under: str) -> None:
    """A sweep may replace or remove a file meanwhile. The download then goes on from there."""
    done: set[str] = set()
    failures = 0
    while True:
        try:
            copied = filter(is_copied, remote.stamps())
            names = {name for name in copied if name.startswith((under, DROPPED_FILE))}
            # Traces are uploaded before their rows, so reading them later finds every row's trace.
            for name in sorted(names - done, key=lambda name: (not is_rows(name), name)):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_bytes(remote.read(name))
                done.add(name)
                failures = 0
            return
        except (OSError, pa.ArrowException) as error:
            failures += 1
            if failures == _READ_ATTEMPTS:
                raise AcgaError(f"Cannot read {remote.shown}: {remote.reason(error)}.") from None
