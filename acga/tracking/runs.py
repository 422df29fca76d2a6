"""Keeps one MLflow run for each Hydra job, from the sweep's start to its last row.

MLflow can neither change a parameter nor take back a point of a metric. So a run is *open* at
first, and holds only what a later update can overrule. When a sweep ends with all of a Hydra job's
rows, the run is *sealed*: it gets the convergence metric and the parameters that could have
changed until then. An open run goes on in any later sweep. A sealed one is replaced if its rows
change.
"""

import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
from mlflow import MlflowClient

import acga
from acga.store import RunRecord, Store
from acga.store.curves import Curve, mean_curves, trace_batches
from acga.store.dropped import read_drops
from acga.store.labels import Defaults, record_labels
from acga.tracking import children, contents
from acga.tracking.dropped import delete_dropped
from acga.tracking.logged import (
    JOB,
    LABEL,
    PARENT,
    RECOVERED,
    REPLICATIONS,
    ROWS,
    SOURCE,
    STEP,
    LoggedRun,
    name_tags,
    source,
)
from acga.tracking.ownership import FolderRuns
from acga.tracking.tracker import SweepState
from acga.tracking.view import COLOUR, COLOURS, save_view


@dataclass
class _Update:
    """What a Hydra job's run should show."""

    record: RunRecord
    rows: pa.Table
    rows_hash: str
    progress: float  # in percent
    status: str
    seals: bool
    tags: Mapping[str, str] = field(default_factory=dict)
    run: LoggedRun | None = None  # None if it needs a new one

    @property
    def rows_tag(self) -> str:
        """Only a sealed run has the bare hash, which so shows that nothing is missing from it."""
        return self.rows_hash if self.seals else f"{self.rows_hash} so far"


class Runs:
    def __init__(
        self,
        client: MlflowClient,
        experiment: str,
        store: Store,
        on_progress: Callable[[], None],
        defaults: Defaults,
    ) -> None:
        """`on_progress` is called between small pieces of work. It may wait, or raise to stop."""
        self._client, self._experiment, self._store = client, experiment, store
        self._on_progress, self._defaults = on_progress, defaults
        self._runs = FolderRuns(client, experiment, store, on_progress)
        self._colour_uses = Counter(run.tags.get(COLOUR) for run in self._runs.own())
        self._labels: dict[str, str] = {}

    @property
    def has_open_runs(self) -> bool:
        return not all(run.is_sealed for run in self._runs.own())

    def log(
        self,
        records: Sequence[RunRecord],
        record_ids: Iterable[str],
        nesting: Mapping[str, str],
        *,
        thorough: bool,
        sweep: SweepState | None = None,
    ) -> None:
        """Bring the runs of `record_ids` up to date. `records` are all of the folder's.

        `thorough` also asks a server for each run's artifacts, which costs a request a run.
        """
        sweep = sweep or SweepState("KILLED")
        self._runs.take_over(records)
        self._labels = record_labels(self._store, records, self._defaults)
        self._rename()
        by_id = {record.id: record for record in records}
        delete_dropped(self._runs, read_drops(self._store.folder), by_id)
        # A run stays RUNNING if its sweep died together with the tracking process.
        running = {run.tags[JOB] for run in self._runs.own() if run.status == "RUNNING"}
        abandoned = (running & by_id.keys()) - sweep.replications.keys()
        wanted = [by_id[record_id] for record_id in dict.fromkeys([*record_ids, *abandoned])]
        updates = list(self._plan(wanted, nesting, sweep))

        drawn = {one.record.id: one.rows for one in updates if _needs_artifacts(one, thorough)}
        curves = dict(zip(drawn, self._curves(list(drawn.values())), strict=True))
        parents, shared = [], contents.shared_defaults(records)
        for update in updates:
            record, is_new = update.record, update.run is None
            run = update.run or self._create(record)
            if record.id in curves:
                _log_artifacts(run, record, curves[record.id], is_new)
            _log_values(run, update, curves.get(record.id), shared)
            self._discard_replaced(run, record, keeps_children=record.id in nesting)
            parents.append(run)
            self._on_progress()
        for run, one in zip(parents, updates, strict=True):
            if (by := nesting.get(one.record.id)) and not sweep.is_running:
                children.log_children(
                    self._runs, run, one.record, one.rows, by, self._curves, self._on_progress
                )
        save_view(self._client, self._experiment, self._runs.all())

    def _plan(
        self, records: Sequence[RunRecord], nesting: Mapping[str, str], sweep: SweepState
    ) -> Iterator[_Update]:
        tables = self._store.rows_of_each(records, contents.COLUMNS)
        for record, rows in zip(records, tables, strict=True):
            self._on_progress()
            is_followed = record.id in sweep.replications
            progress = _progress(record, rows, sweep.replications.get(record.id))
            is_complete = progress == 100
            is_borrowed = record.id in self._runs.borrowed and record.id not in nesting
            if (is_borrowed and (is_complete or not is_followed)) or self._has_original(record):
                continue
            update = _Update(
                record,
                rows,
                contents.rows_hash(record, rows),
                progress,
                status="FINISHED" if is_complete else sweep.status if is_followed else "KILLED",
                # Until the sweep ends, its driver may ask for more replications.
                seals=is_complete and not (is_followed and sweep.is_running),
                tags=sweep.tags.get(record.id, {}),
            )
            run = update.run = self._current(update, may_be_sealed=is_complete or not is_followed)
            if run and not is_followed and not is_complete and run.status == "FAILED":
                update.status = run.status
            if run or rows.num_rows or is_followed:
                yield update

    def _rename(self) -> None:
        """A label changes when the folder gets Hydra jobs that differ in another setting."""
        for run in self._runs.own():
            label = self._labels.get(run.tags[JOB])
            if label and name_tags(label, [])[LABEL] != run.tags[LABEL]:
                run.reload()  # its user may have renamed it while the sweep ran
                run.retag(name_tags(label, [run]))
                children.adopt(run, self._runs.children(run.tags[JOB]))
                self._on_progress()

    def _has_original(self, record: RunRecord) -> bool:
        """Whether this is a recovered record whose lost original still has its run."""
        return record.is_recovered and any(RECOVERED not in r.tags for r in self._runs.of(record))

    def _current(self, update: _Update, *, may_be_sealed: bool) -> LoggedRun | None:
        """The run that can show the update, if there is one."""
        params = contents.parameters(update.record)
        for run in reversed(self._runs.of(update.record)):
            if run.is_sealed:
                if may_be_sealed and run.is_finished and run.tags.get(ROWS) == update.rows_hash:
                    return run
            elif run.tags[JOB] == update.record.id and params | run.params == run.params | params:
                return run
        return None

    def _curves(self, tables: list[pa.Table]) -> list[Curve | None]:
        def batches() -> Iterator[pa.RecordBatch]:
            for batch in trace_batches(self._store, pa.concat_tables(filled)):
                self._on_progress()
                yield batch

        filled = [rows for rows in tables if rows.num_rows]
        curves = iter(mean_curves(filled, batches()) if filled else [])
        return [next(curves) if rows.num_rows else None for rows in tables]

    def _create(self, record: RunRecord) -> LoggedRun:
        earlier = self._runs.of(record)
        # Tags that the user gave to an earlier run carry over.
        tags = {k: v for run in earlier for k, v in run.tags.items() if not k.startswith("acga.")}
        tags |= name_tags(self._labels[record.id], earlier) | self._runs.owner_tags
        tags |= {
            JOB: record.id,
            SOURCE: source(record),
            "acga.version": acga.__version__,
            "mlflow.source.name": "acga",
            "mlflow.source.type": "LOCAL",
        }
        if COLOUR not in tags:
            tags[COLOUR] = min(COLOURS, key=self._colour_uses.__getitem__)
            self._colour_uses[tags[COLOUR]] += 1
        if record.is_recovered:
            tags[RECOVERED] = "true"
        run = LoggedRun.create(self._client, self._experiment, tags)
        self._runs.add(run)
        return run

    def _discard_replaced(
        self, current: LoggedRun, record: RunRecord, *, keeps_children: bool
    ) -> None:
        if keeps_children:
            children.adopt(current, self._runs.children(record.id))
        replaced = [run for run in self._runs.of(record) if run is not current]
        # MLflow keeps the children of a deleted run, so they are deleted first.
        for owner in {record.id, *(run.tags[JOB] for run in replaced)}:
            nested = self._runs.children(owner)
            self._runs.delete(child for child in nested if child.tags.get(PARENT) != current.id)
        self._runs.delete(replaced)


def _progress(record: RunRecord, rows: pa.Table, replications: int | None) -> float:
    """A sweep may ask for fewer `replications` than the record keeps from an earlier one."""
    if record.is_imported or record.is_recovered:  # nobody knows of further rows
        return 100
    asked = replications or record.replications
    stored = rows.filter(pc.field("replication") < asked).num_rows
    return min(100, 100 * stored / (asked * len(record.instances)))


def _needs_artifacts(update: _Update, thorough: bool) -> bool:
    run = update.run
    if update.status == "RUNNING" and not update.rows.num_rows:  # so that all runs appear soon
        return False
    if run is None:
        return True
    if not run.is_sealed and (update.seals or run.tags.get(ROWS) != update.rows_tag):
        return True
    if not (thorough or not update.rows.num_rows or run.artifact_uri.startswith("file:")):
        return False
    return all(artifact.is_dir for artifact in run.artifacts())


def _log_artifacts(run: LoggedRun, record: RunRecord, curve: Curve | None, is_new: bool) -> None:
    # One infeasible row ends a mean curve, and the picture of the rows before it must not stay.
    is_outdated = not (curve or is_new) and contents.has_picture(run.artifacts())
    with tempfile.TemporaryDirectory(prefix="acga-artifacts-") as folder:
        contents.write_artifacts(Path(folder), record, curve, blank=is_outdated)
        run.client.log_artifacts(run.id, folder)


def _log_values(
    run: LoggedRun, update: _Update, curve: Curve | None, shared: dict[str, str]
) -> None:
    """Logs what has changed. The status comes last, so that an ended run holds all its values."""
    if run.is_sealed:
        run.retag(update.tags)
        return
    record, rows = update.record, update.rows
    figures = contents.figures(rows, by_instance=True) | {"progress_percent": update.progress}
    # MLflow shows the value with the highest step. It draws bars for runs that have only step 0.
    is_at_once = update.seals and not run.metrics.get("rows")
    step = max(0 if is_at_once else rows.num_rows, int(run.tags.get(STEP, 0)))
    metrics, params = contents.metrics(figures, run.metrics, step), contents.parameters(record)
    if not (run.params or record.is_imported or record.is_recovered):
        params = shared | params
    if update.seals:
        metrics += contents.curve_metrics(curve)
        params |= contents.final_parameters(record)
    tags = {ROWS: update.rows_tag, STEP: str(step), REPLICATIONS: str(record.replications)}
    run.log(metrics, params, tags | dict(update.tags))
    run.set_status(update.status)
