"""Starts the tracking process and sends it requests, so that MLflow never delays a sweep."""

import os
import subprocess
from collections.abc import Iterable
from pathlib import Path

from acga.child import Child
from acga.errors import AcgaError
from acga.paths import expanded
from acga.store import RunRecord, Store
from acga.store.credentials import without_credentials, without_secrets_of
from acga.store.labels import built_in_defaults
from acga.store.records import TrackingSettings
from acga.text import acga_command

# Ends a hang that MLflow's own timeouts miss. A healthy worker replies after each MLflow run.
_SILENCE_SECONDS = 120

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


def mlflow_environment() -> dict[str, str]:
    """Apply this before importing MLflow, which reads some of the variables on import."""
    return _DEFAULT_VARIABLES | dict(os.environ) | _FIXED_VARIABLES


class Tracker:
    """Logs stored Hydra jobs as MLflow runs. Failures become warnings, never exceptions."""

    def __init__(
        self,
        folder: str | Path,
        settings: TrackingSettings,
        *,
        logs_jobs: bool = True,
        preload: bool = True,
    ) -> None:
        """With `logs_jobs=False` it only attaches reports, and creates no experiment.

        Loading MLflow takes a few CPU seconds. With `preload=False` that waits for the first
        request, so that it takes nothing from runs with a time limit.
        """
        self._folder = expanded(folder).absolute()
        self._settings, self._logs_jobs, self._preload = settings, logs_jobs, preload
        self._is_due_to_start = settings.enabled
        self._worker: Child | None = None
        self._warnings: list[str] = []
        self.complete = True  # after `finish`: whether every Hydra job has its run

    def __enter__(self) -> "Tracker":
        if self._preload:
            self._start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def _start(self) -> None:
        if not self._is_due_to_start:
            return
        self._is_due_to_start = False
        environment = mlflow_environment() | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        try:
            self._worker = Child("acga.tracking.worker", environment, subprocess.DEVNULL)
        except OSError as error:
            self._give_up(f"its process did not start ({error.strerror})")
            return
        defaults = built_in_defaults() if self._logs_jobs else {}
        self._worker.send((self._folder, self._settings, self._logs_jobs, defaults))

    def log(self, records: Iterable[RunRecord]) -> None:
        """Returns at once. The records must already be in the store."""
        self._send("records", *(record.id for record in records))

    def log_everything(self) -> None:
        """Log every stored record, and the rows that have none."""
        self._send("everything")

    def log_imported(self) -> None:
        """Log the rows of `acga import`."""
        self._send("imported")

    def attach_report(self) -> None:
        """Attach the folder's report, if it has one, to the folder's runs."""
        self._send("report")

    def finish(self) -> list[str]:
        """Wait until the requests are carried out, and return the warnings."""
        if not self._worker:
            return self._warnings
        self._send("finish")
        try:
            while (outcome := self._worker.receive(_SILENCE_SECONDS)) is None:
                pass  # the worker is still making progress
            self._warnings, self.complete = outcome
        except EOFError:
            self._give_up("its process ended early")
        except TimeoutError:
            self._give_up(f"it did not answer for {_SILENCE_SECONDS} seconds")
        self._stop()
        return self._warnings

    def _give_up(self, reason: str) -> None:
        self._warnings = [not_tracked(self._folder, self._settings, reason)]
        self.complete = False

    def _send(self, *request: str) -> None:
        self._start()
        if self._worker:
            self._worker.send(request)

    def _stop(self) -> None:
        worker, self._worker = self._worker, None
        if worker:
            worker.kill()


def attach_report(folder: str | Path) -> list[str]:
    """Attach FOLDER/report/ to the runs in the folder's own database. Returns warnings.

    The folder may be someone else's, so no address that it names is contacted.
    """
    store = Store(folder)
    local = TrackingSettings(enabled=(store.folder / "mlflow.db").is_file())
    with Tracker(folder, local, logs_jobs=False) as tracker:
        tracker.attach_report()
        warnings = tracker.finish()
    elsewhere = (
        f"These runs were logged to {tracking.uri}. To attach the report there, "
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
    text = "".join(char if char.isprintable() else " " for char in str(error))
    return " ".join(text.split()) or type(error).__name__
