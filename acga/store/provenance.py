"""The files in `provenance/`, which say how a folder's rows were made. Each is written once.

`sweep-*.json` holds a command, and `machine-*.json` a computer that ran it. `job-ID.json` lists the
user's code and instances behind the record `jobs/ID.json`. It refers to copies, whose names begin
with a hash of their content.
"""

import hashlib
import json
import re
from pathlib import Path
from typing import Any

from acga.errors import AcgaError
from acga.store.atomic import atomic_file

FOLDER = "provenance"

_COPY = re.compile(r"([0-9a-f]{16})-[\w.-]*", re.ASCII)


class Provenance:
    """Hold the store's lock while writing."""

    def __init__(self, output: Path) -> None:
        self._output, self._folder = output, output / FOLDER

    def save_copy(self, name: str, content: bytes) -> str:
        """Returns the name of the copy, which ends like the original's."""
        ending = re.sub(r"[^\w.-]", "_", name, flags=re.ASCII)[-80:].rstrip(".")
        return self._save(f"{_hash(content)}-{ending}", content)

    def read_copy(self, name: str) -> bytes:
        """Refuses a copy that is missing or was changed."""
        match = _COPY.fullmatch(name)
        if not match or not (self._folder / name).is_file():
            raise AcgaError(f"{FOLDER}/{name} is missing.")
        content = (self._folder / name).read_bytes()
        if _hash(content) != match[1]:
            raise AcgaError(f"{FOLDER}/{name} was changed after the sweep stored it.")
        return content

    def copies(self) -> list[str]:
        return sorted(path.name for path in self._folder.glob("*") if _COPY.fullmatch(path.name))

    def save_entry(self, kind: str, entry: dict[str, Any], key: str | None = None) -> None:
        """Without a key, the entry is named by its content."""
        content = json.dumps(entry, indent=2).encode()
        self._save(f"{kind}-{key or _hash(content)}.json", content)

    def has_entry(self, kind: str, key: str) -> bool:
        return (self._folder / f"{kind}-{key}.json").exists()

    def entries(self, kind: str) -> dict[str, dict[str, Any]]:
        """All entries of one kind, by key."""
        entries = {}
        for path in sorted(self._folder.glob(f"{kind}-*.json")):
            try:
                entries[path.stem.removeprefix(f"{kind}-")] = dict(json.loads(path.read_bytes()))
            except (ValueError, TypeError):
                raise AcgaError(f"{FOLDER}/{path.name} is damaged.") from None
        return entries

    def _save(self, name: str, content: bytes) -> str:
        if not (self._folder / name).exists():
            with atomic_file(self._output, self._folder / name) as file:
                file.write(content)
        return name


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
