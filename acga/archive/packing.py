"""Writes an output folder to a zip file, and unpacks one."""

import os
import secrets
import shutil
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from acga.archive.instructions import instructions
from acga.errors import AcgaError
from acga.store import Store
from acga.store.parts import list_parts
from acga.store.provenance import FOLDER
from acga.store.schema import DATASETS

# Anything else in the folder stays out, since logs and submissions may hold passwords.
_PACKED = (*DATASETS, "jobs", FOLDER, "names.json", "dropped.json")
_MAX_FILES = 200_000
# Parquet is compressed already, so a true archive grows little as it is unpacked.
_MAX_GROWTH, _ALWAYS_ALLOWED_BYTES = 100, 10**9


def check_has_rows(folder: Path, shown: Path) -> None:
    if not list_parts(folder / "replications"):
        raise AcgaError(f"{shown} holds no results of a sweep.")


def pack(store: Store, target: Path) -> None:
    """The target appears whole or not at all."""
    folder = store.folder
    check_has_rows(folder, folder)
    if target.suffix.lower() != ".zip" or target.is_dir():
        raise AcgaError(f"--output must name a .zip file, not {target}.")
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".acga-{secrets.token_hex(8)}.tmp")
    with ExitStack() as stack:
        if os.access(folder, os.W_OK):
            stack.enter_context(store.locked())
        files = _files(folder, *_PACKED)
        page = folder / "report" / "index.html"
        if page.is_file() and page.stat().st_mtime >= _last_change(files):
            files |= _files(folder, "report")
        else:
            scratch = Path(stack.enter_context(TemporaryDirectory(prefix="acga-report-")))
            _write_report(store, scratch / "report")
            files |= _files(scratch, "report")
        stack.callback(draft.unlink, missing_ok=True)
        with ZipFile(draft, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
            archive.writestr("README.txt", instructions(store).encode(errors="replace"))
            for name, path in files.items():
                archive.write(path, name)
        draft.replace(target)


@contextmanager
def unpacked(file: Path) -> Iterator[Path]:
    """The archive's content, in a temporary folder."""
    with TemporaryDirectory(prefix="acga-archive-") as scratch:
        folder = Path(scratch)
        try:
            with ZipFile(file) as archive:
                _check_members(archive, file, folder)
                archive.extractall(folder)  # it makes no links, and keeps to the stated sizes
        except (BadZipFile, zlib.error, EOFError, RuntimeError) as error:
            raise AcgaError(f"{file} is no archive, or is damaged: {error}.") from None
        # Packing an unpacked archive again usually puts one folder around it.
        inner = [one.parent for one in folder.glob("*/replications")]
        yield inner[0] if len(inner) == 1 and not (folder / "replications").exists() else folder


def _check_members(archive: ZipFile, file: Path, folder: Path) -> None:
    members = archive.infolist()
    for member in members:
        path = PureWindowsPath(member.filename)  # which knows both kinds of slash, and drives
        if path.anchor or ".." in path.parts:
            raise AcgaError(f"{file} holds {member.filename!r}, which leads out of the archive.")
    size = sum(member.file_size for member in members)
    extent = f"{file} would unpack to {size / 1e9:,.1f} GB in {len(members):,} files"
    allowed = max(_ALWAYS_ALLOWED_BYTES, _MAX_GROWTH * file.stat().st_size)
    if size > allowed or len(members) > _MAX_FILES:
        raise AcgaError(f"{extent}. If you trust it, unpack it yourself and verify the folder.")
    if size > shutil.disk_usage(folder).free:
        raise AcgaError(f"{extent}, and {folder.parent} has no room for that.")


def _files(folder: Path, *names: str) -> dict[str, Path]:
    """The visible files with these names or below them, by their name in the archive."""
    paths = (path for name in names for path in (folder / name, *(folder / name).rglob("*")))
    return {
        path.relative_to(folder).as_posix(): path
        for path in sorted(paths)
        if path.is_file() and not path.name.startswith(".")
    }


def _last_change(files: dict[str, Path]) -> float:
    """Of the files that a report rests on."""
    return max(path.stat().st_mtime for name, path in files.items() if not name.startswith(FOLDER))


def _write_report(store: Store, output: Path) -> None:
    from acga.analysis.report import write_report  # slow to import
    from acga.analysis.results import Selection

    write_report(store, Selection(), output=output)
