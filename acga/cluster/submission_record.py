"""The file in an output folder that names the matching results folder on a cluster's head."""

import json
import re
import secrets
from dataclasses import asdict, dataclass
from pathlib import Path

from acga.errors import AcgaError
from acga.store.atomic import atomic_file
from acga.store.records import TrackingSettings

_FILE = ".acga-submission.json"


@dataclass(frozen=True)
class SubmissionRecord:
    name: str  # of the folder on the head; random, so that two users never share one
    experiment: str | None  # the MLflow experiment for fetched results, or None not to log them

    def job_prefix(self, purpose: str) -> str:
        return f"acga-{purpose}-{self.name}-"

    def new_job_id(self, purpose: str) -> str:
        return self.job_prefix(purpose) + secrets.token_hex(3)

    def save(self, output: Path) -> None:
        with atomic_file(output, output / _FILE) as file:
            file.write(json.dumps(asdict(self)).encode())


def record_for(output: Path, tracking: TrackingSettings) -> SubmissionRecord:
    """The record for a new submission. It keeps an earlier one's name, so as to resume it."""
    if (output / _FILE).exists():
        name = read_record(output).name
    else:
        words = re.findall(r"[A-Za-z0-9]+", output.resolve().name[:30])
        name = "-".join([*words, secrets.token_hex(6)])
    return SubmissionRecord(
        name, tracking.experiment if tracking.enabled and not tracking.uri else None
    )


def read_record(output: Path) -> SubmissionRecord:
    file = output / _FILE
    if not file.is_file():
        raise AcgaError(
            f"No sweep was submitted with output={output}. Name the output folder of one."
        )
    try:
        record = SubmissionRecord(**json.loads(file.read_bytes()))
        if re.fullmatch(r"[A-Za-z0-9-]+", record.name):
            return record
    except (ValueError, TypeError):
        pass
    raise AcgaError(f"{file} is damaged. Delete it and submit again.")
