"""Carries an output folder's files as lines of text, since a job's log is the only way back.

A file is a `file` line, `data` lines and a `sha256` line. A `done` line ends the transfer.
"""

import base64
import hashlib
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from acga.cli import terminal
from acga.cluster.submission.head import results_folder
from acga.errors import AcgaError
from acga.store import RunRecord, Store
from acga.store.atomic import atomic_file
from acga.store.parts import DamagedPartError, list_parts, verify_part

_MARK = "acga-transfer"  # Ray writes to the log too
_CHUNK_BYTES = 48 * 2**10
_NAME = re.compile(
    r"jobs/\w+\.json|(convergence|replications|matrices)/part-[\w -]+\.parquet", re.ASCII
)

_Messages = Iterator[tuple[str, bytes]]


@dataclass(frozen=True)
class FetchOrder:
    folder_name: str
    held: Mapping[str, str]  # the `checksums` of the receiving folder

    def carry_out(self) -> int:
        folder = results_folder(self.folder_name)
        if not folder.is_dir():
            raise AcgaError(f"The head has no results in {folder}.")
        for line in packed(folder, self.held):
            print(line)
        return 0


def checksums(folder: Path) -> dict[str, str]:
    return {name: _checksum(folder / name) for group in _groups(folder) for name in group}


def packed(folder: Path, held: Mapping[str, str]) -> Iterator[str]:
    """The files that are new or changed. It takes no lock: a sweep's files appear whole."""
    for group in _groups(folder):
        wanted = [name for name in group if held.get(name) != _checksum(folder / name)]
        try:
            for name in wanted:
                if name.endswith(".parquet"):
                    verify_part(folder / name)
        except DamagedPartError:
            yield _line("damaged", name.encode())
            continue
        with ExitStack() as stack:
            # Opened before the traces, the rows of a growing part are never ahead of them.
            files = {name: stack.enter_context((folder / name).open("rb")) for name in wanted[::-1]}
            for name in wanted:
                yield from _file_lines(name, files[name])
    yield _line("done")


def merge(lines: Iterable[bytes], store: Store) -> None:
    """Needs the store's lock. A broken transfer keeps the files that arrived whole."""
    messages = _messages(lines)
    try:
        for kind, content in messages:
            name = content.decode(errors="replace")
            if kind == "done":
                return
            if kind == "damaged":
                terminal.warn(f"{name} is damaged on the head. Submit again to compute its rows.")
            elif kind != "file" or not _NAME.fullmatch(name):
                raise _broken()
            elif name.startswith("jobs/"):
                _receive_job(messages, store)
            else:
                with atomic_file(store.folder, store.folder / name) as file:
                    file.writelines(_content(messages))
        raise _broken()
    finally:
        store.repair()  # drops the rows that the folder held already


def _groups(folder: Path) -> Iterator[list[str]]:
    """Files that belong together, in the store's order of writing: traces, then their rows."""
    candidates = [[f"jobs/{job.name}"] for job in (folder / "jobs").glob("*.json")] + [
        [f"convergence/{part.name}", f"replications/{part.name}"]
        for part in list_parts(folder / "replications")
    ]
    candidates += [[f"matrices/{part.name}"] for part in list_parts(folder / "matrices")]
    for group in candidates:
        yield [name for name in group if _NAME.fullmatch(name) and (folder / name).is_file()]


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _file_lines(name: str, file: BinaryIO) -> Iterator[str]:
    digest = hashlib.sha256()
    yield _line("file", name.encode())
    while chunk := file.read(_CHUNK_BYTES):
        digest.update(chunk)
        yield _line("data", chunk)
    yield _line("sha256", digest.digest())


def _line(kind: str, content: bytes = b"") -> str:
    return f"{_MARK}:{kind}:{base64.b64encode(content).decode()}"


def _messages(lines: Iterable[bytes]) -> _Messages:
    for line in lines:
        if line.startswith(f"{_MARK}:".encode()):
            try:
                _, kind, content = line.decode().split(":")
                yield kind, base64.b64decode(content)
            except ValueError:
                raise _broken() from None


def _content(messages: _Messages) -> Iterator[bytes]:
    digest = hashlib.sha256()
    for kind, content in messages:
        if (kind, content) == ("sha256", digest.digest()):
            return
        if kind != "data":
            break
        digest.update(content)
        yield content
    raise _broken()


def _receive_job(messages: _Messages, store: Store) -> None:
    content = b"".join(_content(messages))
    try:
        record = RunRecord(**json.loads(content))
    except (ValueError, TypeError):
        return  # as in `Store.jobs`: its sweep writes it again
    store.record_job(record)


def _broken() -> AcgaError:
    return AcgaError("The results arrived damaged or cut short. Fetch them again.")
