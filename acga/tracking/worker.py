"""The process that talks to MLflow. It carries out the requests of a `Tracker`."""

import gc
import math
import os
import signal
import sys
import time
from contextlib import ExitStack, suppress
from copy import deepcopy
from importlib import import_module
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, Any

from acga.child import Parent
from acga.cores import usable_cores
from acga.interrupts import in_background
from acga.store import RunRecord, Store
from acga.store.lock import locked
from acga.tracking.pacing import Pacer, before_each_import
from acga.tracking.recovery import recovered_records
from acga.tracking.tracker import SweepState, not_tracked, root_cause

if TYPE_CHECKING:
    from acga.tracking.runs import Runs

UPDATE_SECONDS = 10  # between the updates of a running sweep, unless they cost too much
_CORE_SHARE = 0.04
_BATCHES, _MIN_BATCH = 5, 20  # of the runs to update; the files are read once for each batch
_LOCK_SECONDS = 100


def main(parent: Parent) -> None:
    """Sends None as a sign of progress, and the outcome at the end."""
    # A scheduler signals every process of a job. This one must outlast the sweep, to end its runs.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent.send(_Worker(parent).run())
    os._exit(0)  # unloading MLflow takes most of a second


class _SweepEnded(BaseException):
    """Abandons an update that the last one makes needless. It is not a failure."""


class _Worker:
    """Holds the requests still to carry out. A failure keeps them, in case the server returns."""

    def __init__(self, parent: Parent) -> None:
        folder, self._settings, self._logs_jobs, self._defaults, self._is_timed = parent.receive()
        self._parent, self._store = parent, Store(folder)
        self._inbox: SimpleQueue[tuple] = SimpleQueue()
        self._requests: set[str] = set()
        self._sweep = SweepState("RUNNING")
        self._due: dict[str, None] = {}  # the ids of the records to log now
        self._changed: set[str] = set()  # those that can wait for the next update
        self._update_at = time.monotonic() + UPDATE_SECONDS
        self._pacer: Pacer | None = None
        self._is_paced = False  # whether the start, which has a pace of its own, is over
        self._is_updating = False  # whether it is logging a sweep that still runs
        self._runs: Runs | None = None
        self._lock: ExitStack | None = None
        self._notices: list[str] = []
        self._asked: dict[str, str] = {}  # record id -> "instance" or "replication"
        self._not_nested: str | None = None
        self._failure: str | None = None
        self._is_done = False
        in_background(self._listen)

    def run(self) -> tuple[list[str], bool]:
        """Returns the warnings, and whether everything that was asked for is logged."""
        self._attempt()  # loads MLflow and connects, while the sweep starts
        while not self._is_done:
            self._wait_for_work()
            self._attempt()
        if self._lock:
            self._lock.close()
        warnings = self._notices + ([self._not_nested] if self._not_nested else [])
        if self._failure:
            warnings.append(not_tracked(self._store.folder, self._settings, self._failure))
        refused = self._not_nested and self._settings.nested
        return warnings, not (self._failure or refused)

    def _listen(self) -> None:
        """Passes on the requests, and after the last one the news that the parent is gone."""
        gone = in_background(self._parent.wait_until_gone)
        with suppress(EOFError):
            while True:
                try:
                    self._inbox.put(self._parent.receive(timeout=1))
                except TimeoutError:
                    if gone.done():  # a fork of the parent keeps the pipe open
                        break
        self._inbox.put(("gone",))

    def _receive(self, seconds: float = 0) -> None:
        """Notes all the requests that have come. It waits at most this long for the first."""
        with suppress(Empty):
            self._note(*self._inbox.get(timeout=max(0, seconds)))
            while True:
                self._note(*self._inbox.get_nowait())

    def _note(self, *request: Any) -> None:
        sweep = self._sweep
        match request:
            case ["records", record_ids]:
                self._due |= dict.fromkeys(record_ids)
            case ["follow", replications]:
                new = (one for one in replications if one not in sweep.replications)
                self._due = dict.fromkeys(new) | self._due
                for record_id, asked in replications.items():
                    sweep.replications[record_id] = max(asked, sweep.replications.get(record_id, 0))
                self._changed.update(replications)
            case ["changed", record_ids]:
                self._changed.update(record_ids)
            case ["tag", record_id, tags]:
                sweep.tags.setdefault(record_id, {}).update(tags)
                self._changed.add(record_id)
            case ["gone"] if not (sweep.replications and (self._store.folder / "jobs").is_dir()):
                os._exit(1)  # no run is left RUNNING, or the folder was removed
            case ["gone"]:
                self._note("finish", "KILLED")
            case ["finish", status] if "finish" not in self._requests:
                sweep.status = status
                self._requests.add("finish")
            case ["refresh", defaults]:
                self._defaults = defaults
                self._requests.add("refresh")
            case [name]:
                self._requests.add(name)

    def _wait_for_work(self) -> None:
        while "finish" not in self._requests:
            now = time.monotonic()
            if now >= self._update_at:
                self._update_at = now + UPDATE_SECONDS
                self._due |= dict.fromkeys(self._changed & self._sweep.replications.keys())
                self._changed.clear()
                if self._due or self._requests:
                    return
            elif (self._due or self._requests) and not self._failure:
                return
            self._receive(self._update_at - now)

    def _on_progress(self) -> None:
        self._pause()
        if "finish" in self._requests:  # nobody reads it before then
            self._parent.send(None)
        if self._is_updating and not self._sweep.is_running:
            raise _SweepEnded

    def _pause(self) -> None:
        """Waits until the CPU time that has been used is earned, or until the sweep ends."""
        self._receive()
        while self._pacer and self._sweep.is_running and (seconds := self._pacer.pause()):
            # Short pauses are lengthened, because waking up costs CPU time too.
            self._receive(max(seconds, 0.2))

    def _attempt(self) -> None:
        was_connected, started = self._runs is not None, math.inf
        try:
            self._load_mlflow()
            from acga.tracking.connection import retrying_refused_requests

            started = time.monotonic()
            self._receive()
            with retrying_refused_requests():
                if self._logs_jobs:
                    self._runs = self._runs or self._connect()
                self._is_done = "finish" in self._requests
                if self._runs:
                    self._log_runs(self._runs)
                if "refresh" in self._requests:
                    self._refresh()
                if "report" in self._requests:
                    self._attach_report()
            self._failure = None
        except _SweepEnded:
            pass
        except Exception as error:
            self._runs, self._failure = None, root_cause(error)
            self._receive()
            # A quick failure may come from a run that its user deleted, which connecting anew
            # mends. A server that hangs must not cost the end of a sweep a second timeout.
            is_worth_repeating = was_connected and time.monotonic() - started < 3
            self._is_done = "finish" in self._requests and not is_worth_repeating
        self._is_updating = False
        if self._sweep.replications and not self._is_paced:
            self._pacer, self._is_paced = self._new_pacer(), True

    def _new_pacer(self, credit: float = 0) -> Pacer:
        """A time-limited run would feel a long burst of work, however rare."""
        return Pacer(_CORE_SHARE, burst=0.05 if self._is_timed else 0.5, credit=credit)

    def _load_mlflow(self) -> None:
        """Pauses the garbage collector, which would scan MLflow's many objects and free none."""
        if "mlflow" in sys.modules:
            return
        gc.disable()
        with ExitStack() as loading:
            # With more cores, it loads beside an inline sweep or while Ray starts.
            if self._is_timed and usable_cores() == 1:
                self._pacer = Pacer(share=0.15, burst=0.02)
                loading.enter_context(before_each_import(self._pause))
            import_module("acga.tracking.runs")
            if self._is_timed:  # later it would be one long burst
                import_module("acga.tracking.plot")
        gc.freeze()
        gc.set_threshold(100_000)  # each run leaves thousands of short-lived objects
        gc.enable()

    def _connect(self) -> "Runs":
        from acga.tracking.connection import connect
        from acga.tracking.runs import Runs

        if not self._lock:
            # The tracking process of a killed sweep may still be ending that sweep's runs.
            lock = ExitStack()
            lock.enter_context(locked(self._store.folder / ".acga-tracking-lock", _LOCK_SECONDS))
            self._lock = lock
        client, experiment = connect(self._store.folder, self._settings, self._notices.append)
        return Runs(client, experiment, self._store, self._on_progress, self._defaults)

    def _log_runs(self, runs: "Runs") -> None:
        if not self._sweep.is_running:
            self._due |= dict.fromkeys(self._sweep.replications)
        asked = self._requests & {"everything", "imported"}
        if not (self._due or asked):
            return
        self._is_updating = bool(self._sweep.replications) and self._sweep.is_running
        # The first runs are made at full speed, unless that would take from time-limited runs.
        is_first = self._is_updating and not self._is_paced
        if is_first and self._is_timed and not self._pacer:
            self._pacer = self._new_pacer(credit=1)
        due, records = list(self._due), self._store.records()
        if self._is_updating and self._is_paced:
            # Rows that were read for all the runs at once would be old by the last one's turn.
            due = due[: max(_MIN_BATCH, len(self._sweep.replications) // _BATCHES)]
        if asked:
            recovered = recovered_records(self._store, records, self._defaults)
            recovered = [one for one in recovered if one.is_imported or "everything" in asked]
            records += recovered
            due += [one.id for one in (records if "everything" in asked else recovered)]
        nesting, thorough = self._nesting(records, due), "everything" in asked
        done = set(due)
        sweep = deepcopy(self._sweep)  # requests that come meanwhile are for the next update
        runs.log(records, due, nesting, thorough=thorough, sweep=sweep)
        self._due = {record_id: None for record_id in self._due if record_id not in done}
        self._requests -= asked
        if is_first and runs.has_open_runs:
            import_module("acga.tracking.plot")  # now, or the end of a short sweep would wait

    def _nesting(self, records: list[RunRecord], due: list[str]) -> dict[str, str]:
        """Without `--nested`, `acga sync` repeats what each record's sweep asked for."""
        from acga.tracking.children import planned_nesting

        if self._settings.nested:
            self._asked |= dict.fromkeys(due, self._settings.nested)
        elif "everything" not in self._requests:
            return {}
        nesting, self._not_nested = planned_nesting(records, self._asked)
        return nesting

    def _refresh(self) -> None:
        from acga.tracking.connection import connect_to_existing
        from acga.tracking.dropped import restore_dropped
        from acga.tracking.logged import logged_runs
        from acga.tracking.runs import Runs

        store = self._store
        client, found = connect_to_existing(store.folder, self._settings, self._notices.append)
        records = store.records()
        records += recovered_records(store, records, self._defaults)
        for experiment in found:
            restore_dropped(client, experiment, [record.id for record in records])
            if logged_runs(client, experiment):
                runs = Runs(client, experiment, store, self._on_progress, self._defaults)
                runs.log(records, [], {}, thorough=False)
        self._requests.remove("refresh")

    def _attach_report(self) -> None:
        from acga.tracking.connection import connect_to_existing
        from acga.tracking.report import attach

        if (self._store.folder / "report" / "index.html").is_file():
            found = connect_to_existing(self._store.folder, self._settings, self._notices.append)
            self._notices += attach(*found, self._store, self._on_progress)
        self._requests.remove("report")
