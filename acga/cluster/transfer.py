"""Sends an output folder's files as text, because the Jobs API returns only a Ray job's log.

A file is a `file` line, `data` lines and a `sha256` line. A `done` line ends the transfer.
"""

import base64
import hashlib
import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO

from acga.errors import AcgaError
from acga.store import RunRecord, Store
from acga.store.atomic import atomic_file
from acga.store.dropped import DROPPED_FILE, settle
from acga.store.mirror import file_groups, local_stamps
from acga.store.names import NAMES_FILE
from acga.store.parts import DamagedPartError, is_part, verify_part
from acga.store.remote import is_copied

_MARK = "acga-transfer"  # starts each line, because Ray writes to the log too
_CHUNK_BYTES = 48 * 2**10
_RECORD = re.compile(r"jobs/\w+\.json", re.ASCII)
_OUTSIDE = re.compile(r"^/|^$|/$|[\\:\x00-\x1f]")  # `is_copied` refuses ".." as hidden
_USERS_CHOICES = (NAMES_FILE, DROPPED_FILE)  # the head can only have older copies, from a mirror

_Messages = Iterator[tuple[str, bytes]]


def checksums(folder: Path) -> dict[str, str]:
    return {name: _checksum(folder / name) for group in _groups(folder) for name in group}


def packed(folder: Path, held: Mapping[str, str]) -> Iterator[str]:
    """The lines for the files that differ from `held`. No lock is needed: writes are atomic."""
    for group in _groups(folder):
        wanted = [name for name in group if held.get(name) != _checksum(folder / name)]
        try:
            for name in wanted:
                if is_part(Path(name)):
                    verify_part(folder / name)
        except DamagedPartError:
            yield _line("damaged", name.encode())
            continue
        with ExitStack() as stack:
            # Rows are opened before traces, so a growing part never sends a row without its trace.
            files = {name: stack.enter_context((folder / name).open("rb")) for name in wanted[::-1]}
            for name in wanted:
                yield from _file_lines(name, files[name])
    yield _line("done")


def merge(lines: Iterable[bytes], store: Store, warn: Callable[[str], None]) -> None:
    """Stores what `packed` sent; hold the store's lock. A broken transfer keeps its whole files."""
    messages = _messages(lines)
    try:
        for kind, content in messages:
            name = content.decode(errors="replace")
            if kind == "done":
                for notice in settle(store.folder):
                    warn(notice)
                return
            if kind == "damaged":
                warn(f"{name} is damaged on the head. Submit again to compute its rows.")
            elif kind != "file" or not _is_sent(name):
                raise _broken()
            elif _RECORD.fullmatch(name):
                _receive_job(messages, store)
            elif name in _USERS_CHOICES and (store.folder / name).exists():
                b"".join(_content(messages))
            else:
                (store.folder / name).parent.mkdir(parents=True, exist_ok=True)
                with atomic_file(store.folder, store.folder / name) as file:
                    file.writelines(_content(messages))
        raise _broken()
    finally:
        store.repair()  # drops the rows that the folder held already


def _groups(folder: Path) -> Iterator[list[str]]:
    """The files that a mirror would get, in the store's order of writing: traces, then rows."""
    names = set(filter(_is_sent, local_stamps(folder)))
    for group in file_groups(names):
        yield [name for name in reversed(group) if name in names]


def _is_sent(name: str) -> bool:
    return is_copied(name) and not _OUTSIDE.search(name)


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
        record = RunRecord.from_dict(json.loads(content))
    except (ValueError, TypeError):
        return  # a damaged record is skipped, and its sweep writes it again
    store.save_record(record, is_fetched=True)


def _broken() -> AcgaError:
    return AcgaError("The results arrived damaged or cut short. Fetch them again.")
