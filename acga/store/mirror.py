"""Keeps a copy of an output folder at a URL, and restores the folder from it.

The mirror has the folder's own layout. Each file arrives whole, and in an order that leaves a
readable folder at every moment. A file that the folder lacks is restored, never removed from the
mirror, so code that wants rows gone for good must empty their part instead of removing it.
"""

import hashlib
import json
import os
import re
import secrets
import shutil
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from acga.child import Parent
from acga.errors import AcgaError
from acga.interrupts import in_background
from acga.store.atomic import PARTIAL_FOLDER, atomic_file, move
from acga.store.parts import DamagedPartError, is_part, list_parts, traces_path, verify_part
from acga.store.remote import Remote, Stamp, is_copied, is_rows
from acga.store.store import STUDY_FILE

# What S3 says when trying again cannot help.
_LASTING_ERROR = re.compile(
    "ACCESS_DENIED|INVALID_ACCESS_KEY|SIGNATURE_DOES_NOT_MATCH|NO_SUCH_BUCKET|Bucket .* not found"
)


@dataclass
class _Copied:
    """A file as it was when the folder and the mirror last agreed on it."""

    local: Stamp | None = None
    remote: Stamp | None = None
    # Of that content, and of any sent since: an upload may arrive although it seemed to fail.
    digests: list[str] = field(default_factory=list)


def local_stamps(folder: Path) -> dict[str, Stamp]:
    """The files of the folder that belong in a mirror."""
    stamps = {}
    for parent, folders, files in os.walk(folder, followlinks=True):
        inner = Path(parent).relative_to(folder)
        folders[:] = [name for name in folders if is_copied((inner / name).as_posix())]
        for name in filter(is_copied, ((inner / name).as_posix() for name in files)):
            with suppress(FileNotFoundError):
                if (folder / name).is_file():
                    stamps[name] = _stamp(folder / name)
    return stamps


class Mirror:
    """Use it while the folder is locked. `on_progress` is called for each file."""

    def __init__(self, folder: Path, url: str, on_progress: Callable[[], None]) -> None:
        self._folder, self._on_progress = folder, on_progress
        self.remote = Remote(url)
        self._ledger = folder / f".acga-mirror-{_digest(self.remote.shown.encode())[:12]}.json"
        self._uploaded: dict[str, Stamp] | None = None
        try:
            saved = json.loads(self._ledger.read_bytes())
            self._files = {name: _Copied(**one) for name, one in saved["files"].items()}
            self._may_join = bool(saved["may_join"])
        except (OSError, ValueError, LookupError, TypeError):
            self._files, self._may_join = {}, False
        # A folder that began empty joins the mirror's study, even if the store answers only later.
        self._may_join |= not list_parts(folder / "replications")
        self._save_ledger()

    def restore(self) -> int:
        """Fetches what the folder lacks, and returns the number of files.

        Repair the folder next: where both sides have changed a part, it now holds both versions.
        """
        remote, local = self._claim(), local_stamps(self._folder)
        self.remote.remove_unfinished()
        # The folder changes only once all has arrived, as repair deletes traces without rows.
        arrived: dict[str, Path] = {}
        copied: dict[str, _Copied] = {}
        for name in sorted(remote, key=lambda name: (not is_rows(name), name)):
            path, known = self._folder / name, self._files.get(name, _Copied())
            is_intact = name in local and not _is_damaged(path, name)
            self._on_progress()
            if is_intact and known.remote == remote[name]:
                continue
            content = self.remote.read(name)
            copied[name] = _Copied(None, remote[name], [_digest(content)])
            if is_intact and content == path.read_bytes():
                copied[name].local = local[name]
            elif not (is_intact and _digest(content) in known.digests):
                staged = self._staged(content)
                if not is_intact or self._gives_way(name, staged, arrived):
                    arrived[name] = staged
        for name, staged in arrived.items():
            (path := self._folder / name).parent.mkdir(parents=True, exist_ok=True)
            move(staged, path)
            copied[name].local = _stamp(path)
        self._files |= copied
        self._uploaded = None
        self._save_ledger()
        return len(arrived)

    def upload(self, obsolete: Sequence[str] = ()) -> None:
        """Sends what has changed, and then removes the `obsolete` files from the mirror."""
        local = local_stamps(self._folder)
        if local == self._uploaded and not obsolete:
            return
        remote = self._claim()
        disputed = []
        try:
            for group in file_groups(local):
                known = [self._files.get(name, _Copied()) for name in group]
                stamps = [(local.get(name), remote.get(name)) for name in group]
                if stamps == [(one.local, one.remote) for one in known]:
                    continue
                if all(self._is_ours(name, remote.get(name)) for name in group):
                    self._send(group, remote)
                else:
                    disputed.append(group[0])
        finally:
            self._save_ledger()
        if disputed:
            raise OSError(f"another sweep has changed {disputed[0]} there")
        for name in sorted(obsolete, key=is_rows, reverse=True):
            self.remote.remove(name)
        self._uploaded = local

    def _send(self, group: Sequence[str], remote: dict[str, Stamp]) -> None:
        """Reads rows before their traces and sends them after, so that each row has its trace."""
        read = []
        for name in group:
            path, known = self._folder / name, self._files.setdefault(name, _Copied())
            with suppress(FileNotFoundError):
                stamp = _stamp(path)  # first, so that a write in between is sent next time
                if stamp != known.local or name not in remote:
                    read.append((name, stamp, path.read_bytes()))
        for name, stamp, content in reversed(read):
            digest, known = _digest(content), self._files[name]
            if digest not in known.digests:
                known.digests.append(digest)
            if is_part(Path(name)):  # not for the thousands of records, whose local version wins
                self._save_ledger()
            self._files[name] = _Copied(stamp, self.remote.write(name, content), [digest])
            self._on_progress()

    def _is_ours(self, name: str, stamp: Stamp | None) -> bool:
        """Whether the mirror's file may be replaced, because this folder has seen its content."""
        known = self._files.get(name, _Copied())
        if stamp in (None, known.remote):
            return True
        if is_ours := _digest(self.remote.read(name)) in known.digests:
            known.remote = stamp
        return is_ours

    def _gives_way(self, name: str, staged: Path, arrived: dict[str, Path]) -> bool:
        """Whether a local file is replaced by the mirror's, which has changed elsewhere."""
        path = self._folder / name
        is_unchanged = self._files.get(name, _Copied()).local == _stamp(path)
        if not is_part(path):
            return is_unchanged
        if _is_damaged(staged, name):
            return False
        if not is_rows(name):  # traces go with their rows
            return any(traces_path(Path(rows)) == Path(name) for rows in filter(is_rows, arrived))
        # Computed rows are always kept. Imported ones may have been replaced on purpose.
        if not is_unchanged or traces_path(path).exists():
            self._duplicate(path)
        return True

    def _duplicate(self, part: Path) -> None:
        """The new name sorts later, so repair leaves it only the rows that the mirror lacks."""
        name = f"{part.stem}-{_digest(part.read_bytes())[:8]}{part.suffix}"
        for path in filter(Path.exists, (traces_path(part), part)):
            with atomic_file(self._folder, path.with_name(name)) as copy, path.open("rb") as file:
                shutil.copyfileobj(file, copy)

    def _staged(self, content: bytes) -> Path:
        path = self._folder / PARTIAL_FOLDER / secrets.token_hex(16)
        with atomic_file(self._folder, path) as file:
            file.write(content)
        return path

    def _claim(self) -> dict[str, Stamp]:
        """Checks that the mirror is this study's, or makes it so. Returns its files."""
        there, here = self.remote.local_folder, self._folder.resolve()
        if there and (there.is_relative_to(here) or here.is_relative_to(there)):
            raise self._refusal("overlaps the output folder")
        if there and there.is_file():
            raise self._refusal("is a file")
        stamps, marker = self.remote.stamps(), self._folder / STUDY_FILE
        own = marker.read_bytes() if marker.exists() else None
        if STUDY_FILE in stamps:
            study = self.remote.read(STUDY_FILE)
            # Parts have random names, so a shared one shows a copy that lost its hidden files.
            parts = (f"replications/{part.name}" for part in list_parts(here / "replications"))
            if not (study == own or self._may_join or any(part in stamps for part in parts)):
                raise self._refusal(f"belongs to another study than {self._folder}")
        elif stamps:
            raise self._refusal(f"holds other files, such as {min(stamps)!r}")
        else:
            study = own or secrets.token_hex(16).encode()
        if study != own:
            with atomic_file(self._folder, marker) as file:
                file.write(study)
        if STUDY_FILE not in stamps:
            self.remote.write(STUDY_FILE, study)
        self._may_join = False
        self._on_progress()
        return {name: stamp for name, stamp in stamps.items() if is_copied(name)}

    def _refusal(self, fault: str) -> AcgaError:
        return AcgaError(
            f"The mirror {self.remote.shown} {fault}. Give a new or empty place for a new mirror, "
            "or a new output folder to go on with a mirrored study."
        )

    def _save_ledger(self) -> None:
        files = {name: asdict(one) for name, one in self._files.items()}
        with atomic_file(self._folder, self._ledger) as file:
            file.write(json.dumps({"may_join": self._may_join, "files": files}).encode())


def file_groups(local: Collection[str]) -> Iterator[list[str]]:
    """Each part of rows with its traces, after all the files that may describe them.

    Repair keeps the oldest of repeated rows. Older parts go first, so that such a row has arrived
    before its repeat is dropped.
    """
    rows = sorted(filter(is_rows, local), key=lambda name: Path(name).stem)
    traces = {name: traces_path(Path(name)).as_posix() for name in rows}
    yield from ([name] for name in sorted(set(local) - {*rows, *traces.values()}))
    yield from ([name, traces[name]] for name in rows)


def _is_damaged(path: Path, name: str) -> bool:
    try:
        if is_part(Path(name)):
            verify_part(path)
    except DamagedPartError:
        return True
    return False


def _stamp(path: Path) -> Stamp:
    status = path.stat()
    return [status.st_size, status.st_mtime_ns]


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def main(parent: Parent) -> None:
    """Runs in a child process, which unlike a thread can be ended while a store hangs."""
    in_background(parent.wait_until_gone).add_done_callback(lambda _: os._exit(0))
    folder, url = parent.receive()
    mirror = None
    while True:
        method, *arguments = parent.receive()
        try:
            mirror = mirror or Mirror(folder, url, lambda: parent.send(["progress", None]))
            parent.send(["done", getattr(mirror, method)(*arguments)])
        except Exception as error:
            reason = Remote(url).reason(error)
            is_lasting = isinstance(error, AcgaError) or _LASTING_ERROR.search(str(error))
            parent.send(["refused" if is_lasting else "failed", reason])
