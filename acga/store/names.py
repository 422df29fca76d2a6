"""The names that `acga results --rename` gives to configurations."""

import json
from collections.abc import Mapping
from pathlib import Path

from acga.errors import AcgaError
from acga.store.atomic import atomic_file

NAMES_FILE = "names.json"


def read_names(*folders: Path) -> dict[str, str]:
    """By `config_id`. Where several folders name a configuration, the first decides."""
    names: dict[str, str] = {}
    for path in filter(Path.exists, (folder / NAMES_FILE for folder in folders)):
        try:
            own = json.loads(path.read_bytes())
        except ValueError:
            own = None
        if not (isinstance(own, dict) and all(isinstance(name, str) for name in own.values())):
            raise AcgaError(f"{path} is damaged. Delete it, and give the names again.")
        names = own | names
    return names


def write_names(folder: Path, names: Mapping[str, str]) -> None:
    with atomic_file(folder, folder / NAMES_FILE) as file:
        file.write(json.dumps(dict(names), indent=2).encode())
