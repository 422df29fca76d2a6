"""Starts the tracking process and sends it requests, so that MLflow never delays a sweep."""

import os
import subprocess
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from queue import SimpleQueue

from acga.child import Child
from acga.errors import AcgaError
from acga.interrupts import in_background
from acga.paths import expanded
from acga.store import RunRecord, Store
from acga.store.credentials import without_credentials, without_secrets_of
from acga.store.labels import built_in_defaults
from acga.store.records import TrackingSettings
from acga.text import acga_command

# Ends a hang that MLflow's own timeouts miss. A healthy worker replies after each MLflow run.
_SILENCE_SECONDS = 120
# How long a stopped sweep waits for its runs to end. The tracking process then goes on alone.
_STOPPED_SECONDS = 15

_FIXED_VARIABLES = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",  # otherwise the UI fetches a list of language models
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",  # saves a request for each run
    "MLFLOW_ENABLE_ASYNC_LOGGING": "false",  # a finished run must hold everything
}

# MLflow's own defaults wait four minutes for a server that is down. See also connection.py.
_DEFAULT_VARIABLES = {
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "10",
}

# What MLflow imports for some databases and artifact stores, and does not install.
_OPTIONAL_PACKAGES = {
    "psycopg": "psycopg[binary]",
    "psycopg2": "psycopg2-binary",
    "pymysql": "pymysql",
    "MySQLdb": "mysqlclient",
    "pyodbc": "pyodbc",
    "boto3": "boto3",
    "botocore": "boto3",
    "google": "google-cloud-storage",
    "azure": "azure-storage-blob",
}


def mlflow_environment() -> dict[str, str]:
    """Apply this before importing MLflow, which reads some of the variables on import."""
    return _DEFAULT_VARIABLES | dict(os.environ) | _FIXED_VARIABLES


@dataclass
class SweepState:
    """What the stored rows do not tell about the sweep whose Hydra jobs are followed."""

    status: str  # of the runs that lack rows: RUNNING, KILLED or FAILED
    replications: dict[str, int] = field(default_factory=dict)  # asked for, by record id
    tags: dict[str, dict[str, str]] = field(default_factory=dict)  # by record id

    @property
    def is_running(self) -> bool:
        return self.status == "RUNNING"


class Tracker:
    """Logs stored Hydra jobs as MLflow runs. Failures become warnings, never exceptions."""

    def __init__(
        self,
        folder: str | Path,
        settings: TrackingSettings,
        *,
        logs_jobs: bool = True,
        is_timed: bool = False,
    ) -> None:
        """With `logs_jobs=False` it only changes the runs that exist, and creates no experiment.

        With `is_timed` it works in shorter bursts, which runs with a time limit do not feel.
        """
        self._folder = expanded(folder).absolute()
        self._settings, self._logs_jobs, self._is_timed = settings, logs_jobs, is_timed
        self._worker: Child | None = None
        self._outbox: SimpleQueue[tuple | None] = SimpleQueue()
        self._is_following = False
        self._warnings: list[str] = []
        self.complete = True  # after `finish`: whether every Hydra job has its run

    def __enter__(self) -> "Tracker":
        if self._settings.enabled:
            self._start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._is_following and self._worker:
            self._send("finish", "KILLED")  # it ends the runs, and then itself
        else:
            self._stop()
        self._outbox.put(None)

    def _start(self) -> None:
        environment = mlflow_environment() | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        try:
            self._worker = Child("acga.tracking.worker", environment, subprocess.DEVNULL)
        except OSError as error:
            self._give_up(f"its process did not start ({error.strerror})")
            return
        in_background(partial(_forward, self._outbox, self._worker))
        defaults = built_in_defaults() if self._logs_jobs else {}
        self._send(self._folder, self._settings, self._logs_jobs, defaults, self._is_timed)

    def log(self, records: Iterable[RunRecord]) -> None:
        """Returns at once. The records must already be in the store."""
        self._send("records", [record.id for record in records])

    def follow(self, records: Iterable[RunRecord]) -> None:
        """Show these stored records as RUNNING, until they have their rows or `finish` is called.

        A record may come again with more replications.
        """
        self._is_following = True
        self._send("follow", {record.id: record.replications for record in records})

    def mark_changed(self, record_ids: Iterable[str]) -> None:
        """These followed records have new rows, which the next update logs."""
        self._send("changed", list(record_ids))

    def tag(self, record: RunRecord, tags: Mapping[str, str]) -> None:
        """Set tags on a followed record's run, with the next update."""
        self._send("tag", record.id, dict(tags))

    def log_everything(self) -> None:
        """Log every stored record, and the rows that have none."""
        self._send("everything")

    def log_imported(self) -> None:
        """Log the rows of `acga import`."""
        self._send("imported")

    def attach_report(self) -> None:
        """Attach the folder's report, if it has one, to the folder's runs."""
        self._send("report")

    def refresh(self) -> None:
        """Make the runs that exist follow the folder's names and dropped configurations."""
        self._send("refresh", built_in_defaults())

    def finish(self, error: BaseException | None = None) -> list[str]:
        """Wait until the requests are carried out, and return the warnings.

        A followed run that lacks rows ends as FAILED, or as KILLED if `error` is an interrupt.
        """
        if not self._worker:
            return self._warnings
        is_stopped = isinstance(error, KeyboardInterrupt | SystemExit)
        self._send("finish", "KILLED" if is_stopped else "FAILED")
        leave_at = time.monotonic() + _STOPPED_SECONDS
        try:
            outcome = None
            while outcome is None:  # the worker is still making progress
                patience = leave_at - time.monotonic() if is_stopped else _SILENCE_SECONDS
                if patience <= 0:
                    raise TimeoutError
                outcome = self._worker.receive(patience)
            self._warnings, self.complete = outcome
        except EOFError:
            self._give_up("its process ended early")
        except TimeoutError:
            if is_stopped:
                self.complete = False
                return []
            self._give_up(f"it did not answer for {_SILENCE_SECONDS} seconds")
        self._stop()
        return self._warnings

    def _give_up(self, reason: str) -> None:
        self._warnings = [not_tracked(self._folder, self._settings, reason)]
        self.complete = False

    def _send(self, *request: object) -> None:
        if self._worker:
            self._outbox.put(request)

    def _stop(self) -> None:
        worker, self._worker = self._worker, None
        if worker:
            worker.kill()


def _forward(outbox: "SimpleQueue[tuple | None]", worker: Child) -> None:
    """Runs in a thread, because a write waits once a frozen worker's pipe is full."""
    while request := outbox.get():
        worker.send(request)


def attach_report(folder: str | Path) -> list[str]:
    """Attach FOLDER/report/ to the runs in the folder's own database. Returns warnings.

    The folder may be someone else's, so no address that it names is contacted.
    """
    return _in_own_database(folder, Tracker.attach_report, "attach the report")


def refresh_runs(folder: str | Path) -> list[str]:
    """Rename, delete and restore runs as `acga results` asked, likewise. Returns warnings."""
    return _in_own_database(folder, Tracker.refresh, "make this change")


def _in_own_database(
    folder: str | Path, request: Callable[[Tracker], None], purpose: str
) -> list[str]:
    store = Store(folder)
    local = TrackingSettings(enabled=(store.folder / "mlflow.db").is_file())
    with Tracker(folder, local, logs_jobs=False) as tracker:
        request(tracker)
        warnings = tracker.finish()
    elsewhere = (
        f"These runs were logged to {tracking.uri}. To {purpose} there, "
        f"run acga sync with that --uri and --experiment {tracking.experiment}."
        for record in store.records()
        if (tracking := record.tracking) and tracking.enabled and tracking.uri
    )
    return [*warnings, *dict.fromkeys(elsewhere)]


def not_tracked(folder: Path, settings: TrackingSettings, reason: str) -> str:
    """The warning for a failure to track, with the command that catches up."""
    command: list[str | Path] = ["sync", folder]
    where = folder / "mlflow.db" if not settings.uri else without_credentials(settings.uri)
    if settings.uri:
        command += ["--uri", without_credentials(settings.uri)]
        reason = without_secrets_of(settings.uri, reason)
    if settings.experiment != TrackingSettings.experiment:
        command += ["--experiment", settings.experiment]
    if settings.nested:
        command += ["--nested", settings.nested]
    return (
        f"MLflow at {where} is not up to date: {reason[:300].rstrip('.')}. "
        f"No result is lost. To catch up, run: {acga_command(*command)}"
    )


def root_cause(error: BaseException) -> str:
    """The innermost error on one line: MLflow, requests and urllib3 each wrap it in another."""
    while not isinstance(error, AcgaError) and (inner := error.__cause__ or error.__context__):
        error = inner
    module = isinstance(error, ModuleNotFoundError) and (error.name or "").split(".")[0]
    if module and (package := _OPTIONAL_PACKAGES.get(module)):
        return f"it needs the package {module}. Install it with: pip install '{package}'"
    text = "".join(char if char.isprintable() else " " for char in str(error))
    return " ".join(text.split()) or type(error).__name__
