"""The note in an output folder that says which folder on a head belongs to it."""

import json
import re
import secrets
from dataclasses import asdict, dataclass
from pathlib import Path

from acga.errors import AcgaError
from acga.store.atomic import atomic_file
from acga.tracking.settings import TrackingSettings

_FILE = ".acga-submission.json"


@dataclass(frozen=True)
class Ticket:
    name: str  # of the folder on the head; random, so that two users never share one
    experiment: str | None  # where fetched results are tracked, if they are

    def job_prefix(self, purpose: str) -> str:
        return f"acga-{purpose}-{self.name}-"

    def new_job_id(self, purpose: str) -> str:
        return self.job_prefix(purpose) + secrets.token_hex(3)

    def save(self, output: Path) -> None:
        with atomic_file(output, output / _FILE) as file:
            file.write(json.dumps(asdict(self)).encode())


def issue_ticket(output: Path, tracking: TrackingSettings) -> Ticket:
    """Keeps the name of an earlier submission, so that the new one resumes it."""
    if (output / _FILE).exists():
        name = read_ticket(output).name
    else:
        words = re.findall(r"[A-Za-z0-9]+", output.resolve().name[:30])
        name = "-".join([*words, secrets.token_hex(6)])
    return Ticket(name, tracking.experiment if tracking.enabled and not tracking.uri else None)


def read_ticket(output: Path) -> Ticket:
    file = output / _FILE
    if not file.is_file():
        raise AcgaError(
            f"No sweep was submitted with output={output}. Name the output folder of one."
        )
    try:
        ticket = Ticket(**json.loads(file.read_bytes()))
        if re.fullmatch(r"[A-Za-z0-9-]+", ticket.name):
            return ticket
    except (ValueError, TypeError):
        pass
    raise AcgaError(f"{file} is damaged. Delete it and submit again.")
