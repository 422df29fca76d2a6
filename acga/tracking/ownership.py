"""Tells a folder's own runs from those of other folders that log to the same experiment.

A run is tagged with the id of its folder. A folder that lacks a run for a Hydra job takes one over
only if it holds the very rows behind that run, and the run's own folder is no longer there. That
covers a move to another disk, results fetched from a cluster, and older runs, which name no folder.
"""

import math
import os
import secrets
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
from mlflow import MlflowClient

from acga.store import RunRecord, Store
from acga.tracking import contents
from acga.tracking.database import is_own_database
from acga.tracking.logged import (
    JOB,
    PARENT,
    PART_OF,
    RECOVERED,
    ROWS,
    SOURCE,
    LoggedRun,
    file_uri_to_path,
    logged_runs,
    source,
)

FOLDER_ID = "acga.folder_id"
FOLDER = "acga.folder"  # where the folder was, as a file URI
_ID_FILE = ".acga-folder-id"
_LOCAL = "local"  # the id in the folder's own database, which is moved and copied along with it


class FolderRuns:
    """An experiment's runs, indexed by record."""

    def __init__(
        self, client: MlflowClient, experiment: str, store: Store, on_progress: Callable[[], None]
    ) -> None:
        self._store, self._on_progress = store, on_progress
        self.owner_tags = _owner_tags(store.folder, client.tracking_uri)
        # By record id: another folder's run that already shows exactly the record's rows.
        self.borrowed: dict[str, LoggedRun] = {}
        self._runs: dict[str, LoggedRun] = {}
        self._index: dict[tuple[str, str], list[LoggedRun]] = defaultdict(list)
        for run in logged_runs(client, experiment, on_progress):
            self.add(run)

    def add(self, run: LoggedRun) -> None:
        self._runs[run.id] = run
        if JOB not in run.tags:
            self._index["children", run.tags[PART_OF]].append(run)
            return
        self._index["job", run.tags[JOB]].append(run)
        kind = "recovered" if RECOVERED in run.tags else "recorded"
        self._index[kind, run.tags.get(SOURCE, "")].append(run)

    def delete(self, runs: Iterable[LoggedRun]) -> None:
        for run in runs:
            run.discard()
            del self._runs[run.id]

    def all(self) -> list[LoggedRun]:
        """Those of other folders too."""
        return list(self._runs.values())

    def is_own(self, run: LoggedRun) -> bool:
        return run.tags.get(FOLDER_ID) == self.owner_tags[FOLDER_ID]

    def own(self) -> list[LoggedRun]:
        """The runs of the folder's Hydra jobs, oldest first."""
        return [run for run in self.all() if JOB in run.tags and self.is_own(run)]

    def of(self, record: RunRecord) -> list[LoggedRun]:
        """The folder's runs for the record. Recovered and real records count for each other."""
        return list(filter(self.is_own, self._candidates(record)))

    def children(self, record_id: str) -> list[LoggedRun]:
        return list(filter(self.is_own, self._find("children", record_id)))

    def take_over(self, records: Sequence[RunRecord]) -> None:
        """Tag the runs that have become the folder's, and note its new place after a move."""
        self.borrowed = {}
        lacking = [one for one in records if self._candidates(one) and not self.of(one)]
        tables = self._store.rows_of_each(lacking, contents.COLUMNS) if lacking else []
        for record, rows in zip(lacking, tables, strict=True):
            self._take_over(record, rows)
            self._on_progress()
        for run in self.own():
            run.retag(self.owner_tags)
            self._on_progress()

    def _take_over(self, record: RunRecord, rows: pa.Table) -> None:
        rows_hash = contents.rows_hash(record, rows)
        held = [
            run
            for run in self._candidates(record)
            if (run.tags.get(ROWS) == rows_hash or _holds_earlier_rows(rows, run))
            # Anyone can import the same table, so its rows prove nothing.
            and (not record.is_imported or _token(run.tags) == _token(self.owner_tags))
        ]
        if not held:
            return
        # Copies may each have logged a run. Only the one that got furthest can be this folder.
        latest = max(held, key=lambda run: (run.metrics.get("rows", 0), run.start_time))
        if _folder_is_still_there(latest):
            is_complete = latest.tags.get(ROWS) == rows_hash or record.is_recovered
            if latest.is_finished and is_complete:
                self.borrowed[record.id] = latest
            return
        owner = latest.tags.get(FOLDER_ID)
        for run in [run for run in held if run.tags.get(FOLDER_ID) == owner]:
            for child in self._find("children", run.tags[JOB]):
                if child.tags.get(PARENT) == run.id:
                    child.retag({FOLDER_ID: self.owner_tags[FOLDER_ID]})
            run.retag(self.owner_tags)  # last, so that an interruption leaves no child behind

    def _candidates(self, record: RunRecord) -> list[LoggedRun]:
        other_kind = "recorded" if record.is_recovered else "recovered"
        return list(
            dict.fromkeys(self._find(other_kind, source(record)) + self._find("job", record.id))
        )

    def _find(self, kind: str, key: str) -> list[LoggedRun]:
        return [run for run in self._index.get((kind, key), []) if run.id in self._runs]


def _holds_earlier_rows(rows: pa.Table, run: LoggedRun) -> bool:
    """Whether the run was computed from the oldest of these rows.

    The sum of the run times is a fingerprint of the rows. Their hash would not do,
    because it changes when a sweep supplies other references.
    """
    count, seconds = run.metrics.get("rows"), run.metrics.get("total_seconds")
    if not (count and seconds and run.replications.isdecimal()):
        return False
    asked = rows["seconds"].filter(pc.less(rows["replication"], int(run.replications)))
    total = pc.sum(asked[: int(count)], min_count=int(count)).as_py()
    return total is not None and math.isclose(total, seconds, rel_tol=1e-14)


def _owner_tags(folder: Path, tracking_uri: str) -> dict[str, str]:
    if is_own_database(folder, tracking_uri):
        return {FOLDER_ID: _LOCAL}
    path = folder / _ID_FILE
    if not (path.exists() and path.stat().st_size):
        path.write_text(secrets.token_hex(8))
    return {FOLDER_ID: _folder_id(folder), FOLDER: folder.resolve().as_uri()}


def _folder_id(folder: Path) -> str:
    """A random token, and its file's inode number, which a renamed folder keeps and a copy not."""
    with (folder / _ID_FILE).open(encoding="ascii", errors="replace") as file:
        return f"{file.read(16)}-{os.fstat(file.fileno()).st_ino}"


def _token(tags: dict[str, str]) -> str:
    return tags.get(FOLDER_ID, "").split("-")[0]


def _folder_is_still_there(run: LoggedRun) -> bool:
    if FOLDER not in run.tags:
        return run.tags.get(FOLDER_ID) == _LOCAL
    try:
        return _folder_id(file_uri_to_path(run.tags[FOLDER])) == run.tags.get(FOLDER_ID)
    except (FileNotFoundError, NotADirectoryError):
        return False
    except (OSError, ValueError):  # such as another user's home folder
        return True
