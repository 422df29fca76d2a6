"""The process that talks to MLflow. It reads requests and writes replies as lines of JSON."""

import gc
import json
import os
import sys
import threading
import time
from collections.abc import Callable
from queue import SimpleQueue
from typing import TYPE_CHECKING, Any

from acga.store import RunRecord, Store
from acga.tracking.messages import not_tracked, root_cause
from acga.tracking.nesting import planned_nesting
from acga.tracking.recovery import recovered_jobs
from acga.tracking.settings import TrackingSettings

if TYPE_CHECKING:
    from acga.tracking.runs import Runs


def main() -> None:
    replies = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)  # MLflow prints
    requests: SimpleQueue[dict[str, Any]] = SimpleQueue()
    threading.Thread(target=_listen, args=[requests], daemon=True).start()

    start = requests.get()
    settings = TrackingSettings(**start["settings"])
    backlog = _Backlog(Store(start["folder"]), settings, start["logs_jobs"])
    request: dict[str, Any] = {}
    while True:
        backlog.add(request)
        backlog.attempt(on_progress=lambda: print("{}", file=replies))
        if request.get("finish"):
            break
        request = requests.get()
    print(json.dumps(backlog.outcome()), file=replies)
    os._exit(0)  # unloading MLflow takes most of a second


def _listen(requests: SimpleQueue[dict[str, Any]]) -> None:
    for line in sys.stdin.buffer:
        requests.put(json.loads(line))
    os._exit(1)  # the sweep died, and the next one may already want the database


class _Backlog:
    """The jobs still to log. They stay here through a failure, in case the server comes back."""

    def __init__(self, store: Store, settings: TrackingSettings, logs_jobs: bool) -> None:
        self._store, self._settings, self._logs_jobs = store, settings, logs_jobs
        self._jobs: list[str] = []
        self._everything = self._report = False
        self._runs: Runs | None = None
        self._notices: list[str] = []
        self._asked: dict[str, str] = {}  # what to nest each job by
        self._not_nested: str | None = None
        self._failure: str | None = None
        self._retry_at = 0.0

    def add(self, request: dict[str, Any]) -> None:
        self._jobs += request.get("jobs", [])
        self._everything |= request.get("everything", False)
        self._report |= request.get("report", False)

    def attempt(self, on_progress: Callable[[], None]) -> None:
        if time.monotonic() < self._retry_at:
            return
        started = None
        try:
            _import_mlflow()
            started = time.monotonic()
            if self._logs_jobs:
                self._log_backlog(on_progress)
            if self._report:
                self._attach_report(on_progress)
            self._failure = None
        except Exception as error:
            self._runs, self._failure = None, root_cause(error)
            # A server that hangs must not cost one timeout for each job.
            if started and (spent := time.monotonic() - started) > 3:
                self._retry_at = time.monotonic() + 3 * min(spent, 10)

    def outcome(self) -> dict[str, Any]:
        warnings = list(self._notices)
        if self._not_nested:
            warnings.append(self._not_nested)
        if self._failure:
            warnings.append(not_tracked(self._store.folder, self._settings, self._failure))
        refused = self._not_nested and self._settings.nested
        return {"warnings": warnings, "complete": not (self._failure or refused)}

    def _log_backlog(self, on_progress: Callable[[], None]) -> None:
        from acga.tracking.connection import connect
        from acga.tracking.runs import Runs

        if self._runs is None:
            client, experiment = connect(self._store.folder, self._settings, self._notices.append)
            self._runs = Runs(client, experiment, self._store)
        if not (self._jobs or self._everything):
            return
        records = self._store.jobs()
        if self._everything:
            records += recovered_jobs(self._store, records)
            self._jobs = [record.id for record in records]
        self._runs.know(records)
        nesting = self._nesting(records)
        while self._jobs:
            self._runs.log(self._jobs[0], nesting.get(self._jobs[0]), on_progress)
            del self._jobs[0]
            on_progress()
        self._everything = False

    def _nesting(self, records: list[RunRecord]) -> dict[str, str]:
        """A rebuild that asks for no nesting repeats what each job's sweep asked for."""
        if self._settings.nested:
            self._asked |= dict.fromkeys(self._jobs, self._settings.nested)
        elif not self._everything:
            return {}
        nesting, self._not_nested = planned_nesting(records, self._asked)
        return nesting

    def _attach_report(self, on_progress: Callable[[], None]) -> None:
        from acga.tracking.connection import connect_to_existing
        from acga.tracking.report import attach

        if (self._store.folder / "report" / "index.html").is_file():
            found = connect_to_existing(self._store.folder, self._settings, self._notices.append)
            attach(*found, self._store, on_progress)
        self._report = False


def _import_mlflow() -> None:
    """The collector would walk MLflow's modules again and again, and find nothing to free."""
    if "mlflow" not in sys.modules:
        gc.disable()
        import acga.tracking.connection  # noqa: F401

        gc.freeze()
        gc.enable()
