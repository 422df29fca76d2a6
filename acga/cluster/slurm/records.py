"""What an output folder notes about its Slurm jobs, which Slurm itself soon forgets."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

from acga.errors import AcgaError
from acga.store.atomic import atomic_file

_FOLDER = ".acga-slurm"


class _Record:
    @classmethod
    def read(cls, output: Path, name: str) -> Self | None:
        file = output / _FOLDER / f"{name}.json"
        if not file.is_file():
            return None
        try:
            return cls(**json.loads(file.read_bytes()))
        except (ValueError, TypeError):
            raise AcgaError(f"{file} is damaged. Delete it and submit again.") from None

    def save(self, output: Path, name: str) -> None:
        with atomic_file(output, output / _FOLDER / f"{name}.json") as file:
            file.write(json.dumps(asdict(self)).encode())  # type: ignore[call-overload]


@dataclass(frozen=True)
class Submitted(_Record):
    """Written by `acga submit`."""

    job_id: str
    cluster: str | None
    script: str  # tells the job from a later one with the same id


@dataclass(frozen=True)
class History(_Record):
    """Written by the job under its id, at each start and at its end."""

    log: str | None = None
    rows: int = 0  # in the folder at the latest start
    fruitless_starts: int = 0  # in a row, before the latest
    exit_status: int | None = None
