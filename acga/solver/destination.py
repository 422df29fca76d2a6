"""Where a result may be saved, and saving it without tearing an older file."""

import os
import secrets
import shutil
from collections.abc import Sequence
from pathlib import Path

from acga.datasets.origin import origin_of
from acga.errors import AcgaError
from acga.paths import expanded
from acga.problems import Instance

TABLES = (".csv", ".xlsx")
PICTURES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def checked_destination(
    path: str | os.PathLike[str], endings: Sequence[str], instance: Instance
) -> Path:
    file = expanded(path)
    if problem := _problem_with(file, endings, origin_of(instance).file):
        raise AcgaError(f"Cannot write {str(file)!r}: {problem}.")
    return file


def _problem_with(file: Path, endings: Sequence[str], source: Path | None) -> str | None:
    folder = Path(os.path.realpath(file)).parent
    if source and source.exists() and file.exists() and file.samefile(source):
        return "it is the input file, so choose another name"
    if file.suffix.lower() not in endings:
        return f"its name must end in {', '.join(endings[:-1])} or {endings[-1]}"
    if not folder.is_dir():
        return f"there is no folder {folder}"
    if file.exists() and not file.is_file():
        return "it is a folder" if file.is_dir() else "it is not a regular file"
    if not os.access(folder, os.W_OK) or (file.exists() and not os.access(file, os.W_OK)):
        return "it or its folder is read-only"
    return None


def write(file: Path, content: bytes) -> None:
    target = file.resolve()
    draft = target.with_name(f".acga-{secrets.token_hex(4)}")
    try:
        draft.write_bytes(content)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise AcgaError(f"Cannot write {str(file)!r}: {error.strerror}.") from None
    finally:
        draft.unlink(missing_ok=True)
