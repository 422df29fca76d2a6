"""The process that talks to MLflow. It carries out the requests of a `Tracker`."""

import gc
import os
import sys
import time
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from acga.child import Parent
from acga.interrupts import in_background
from acga.store import RunRecord, Store
from acga.tracking.recovery import recovered_records
from acga.tracking.tracker import not_tracked, root_cause

if TYPE_CHECKING:
    from acga.tracking.runs import Runs

MAX_NESTED_RUNS = 500


def main(parent: Parent) -> None:
    """Sends None as a sign of progress, and the outcome at the end."""
    in_background(lambda: _exit_when_gone(parent))
    pending = _PendingWork(parent)
    pending.attempt()  # loads MLflow and connects, while the sweep starts
    while "finish" not in pending.requests:
        pending.add(*parent.receive())
        pending.attempt()
    parent.send(pending.outcome())
    os._exit(0)  # unloading MLflow takes most of a second


def _exit_when_gone(parent: Parent) -> None:
    parent.wait_until_gone()
    os._exit(1)  # the sweep died, and the next one may already want the database


class _PendingWork:
    """The requests still to carry out. A failure keeps them, in case the server comes back."""

    def __init__(self, parent: Parent) -> None:
        folder, self._settings, self._logs_jobs, self._defaults = parent.receive()
        self._store = Store(folder)
        self._on_progress = partial(parent.send, None)
        self.requests: set[str] = set()
        self._record_ids: list[str] = []
        self._runs: Runs | None = None
        self._notices: list[str] = []
        self._asked: dict[str, str] = {}  # record id -> "instance" or "replication"
        self._not_nested: str | None = None
        self._failure: str | None = None
        self._retry_at = 0.0

    def add(self, request: str, *record_ids: str) -> None:
        self.requests.add(request)
        self._record_ids += record_ids

    def attempt(self) -> None:
        if time.monotonic() < self._retry_at:
            return
        started = None
        try:
            _import_mlflow()
            from acga.tracking.connection import retrying_refused_requests

            started = time.monotonic()
            with retrying_refused_requests():
                if self._logs_jobs:
                    self._log_runs()
                if "report" in self.requests:
                    self._attach_report()
            self._failure = None
        except Exception as error:
            self._runs, self._failure = None, root_cause(error)
            # A server that hangs must not cost one timeout for each request.
            if started and (spent := time.monotonic() - started) > 3:
                self._retry_at = time.monotonic() + 3 * min(spent, 10)

    def outcome(self) -> tuple[list[str], bool]:
        """The warnings, and whether everything that was asked for is logged."""
        warnings = self._notices + ([self._not_nested] if self._not_nested else [])
        if self._failure:
            warnings.append(not_tracked(self._store.folder, self._settings, self._failure))
        refused = self._not_nested and self._settings.nested
        return warnings, not (self._failure or refused)

    def _log_runs(self) -> None:
        from acga.tracking.connection import connect
        from acga.tracking.runs import Runs

        if self._runs is None:
            client, experiment = connect(self._store.folder, self._settings, self._notices.append)
            self._runs = Runs(client, experiment, self._store, self._on_progress, self._defaults)
        if not (self._record_ids or self.requests & {"everything", "imported"}):
            return
        records = self._store.records()
        if thorough := "everything" in self.requests:
            records += recovered_records(self._store, records, self._defaults)
            self._record_ids = [record.id for record in records]
        elif "imported" in self.requests:
            recovered = recovered_records(self._store, records, self._defaults)
            imported = [one for one in recovered if one.is_imported]
            records += imported
            self._record_ids += [record.id for record in imported]
        self._runs.log(records, self._record_ids, self._nesting(records), thorough=thorough)
        self._record_ids = []
        self.requests -= {"everything", "imported"}

    def _nesting(self, records: list[RunRecord]) -> dict[str, str]:
        """Without `--nested`, `acga sync` repeats what each record's sweep asked for."""
        if self._settings.nested:
            self._asked |= dict.fromkeys(self._record_ids, self._settings.nested)
        elif "everything" not in self.requests:
            return {}
        nesting, self._not_nested = planned_nesting(records, self._asked)
        return nesting

    def _attach_report(self) -> None:
        from acga.tracking.connection import connect_to_existing
        from acga.tracking.report import attach

        if (self._store.folder / "report" / "index.html").is_file():
            found = connect_to_existing(self._store.folder, self._settings, self._notices.append)
            self._notices += attach(*found, self._store, self._on_progress)
        self.requests.remove("report")


def _import_mlflow() -> None:
    """Pauses the garbage collector, which would scan MLflow's many objects and free none."""
    if "mlflow" not in sys.modules:
        gc.disable()
        import acga.tracking.connection  # noqa: F401

        gc.freeze()
        gc.set_threshold(100_000)  # each run leaves thousands of short-lived objects
        gc.enable()


def planned_nesting(
    records: Sequence[RunRecord], asked: Mapping[str, str]
) -> tuple[dict[str, str], str | None]:
    """What to nest each record by, or a warning if that would make too many child runs."""
    plan = {}
    count = instances = 0
    for record in records:
        by = asked.get(record.id) or (record.tracking and record.tracking.nested)
        if by in ("instance", "replication"):
            plan[record.id] = by
            instances += len(record.instances)
            count += len(record.instances) * (record.replications if by == "replication" else 1)
    if count <= MAX_NESTED_RUNS:
        return plan, None
    advice = "Use fewer Hydra jobs or instances, in an output folder of their own."
    if instances <= MAX_NESTED_RUNS:
        advice = f"Nesting by instance would make {instances:,}."
    return {}, (
        f"Nested MLflow runs were skipped: this folder would have {count:,}, and the limit is "
        f"{MAX_NESTED_RUNS}. Each Hydra job still has its own run. {advice}"
    )
