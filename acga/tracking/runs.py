"""Keeps one finished MLflow run for each job."""

import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import pyarrow as pa
from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run, RunTag

import acga
from acga.store import RunRecord, Store
from acga.store.curves import mean_curve, trace_batches
from acga.store.labels import job_labels
from acga.tracking import contents
from acga.tracking.nested import Children
from acga.tracking.recovery import is_recovered
from acga.tracking.search import JOB, LABEL, job_runs
from acga.tracking.view import COLOUR, least_used_colour

_ROWS = "acga.rows_hash"
_SOURCE = "acga.configuration_and_seed"
_RECOVERED = "acga.recovered"


class Runs:
    def __init__(self, client: MlflowClient, experiment_id: str, store: Store) -> None:
        self._client, self._experiment_id, self._store = client, experiment_id, store
        self._records: dict[str, RunRecord] = {}
        self._labels: dict[str, str] = {}
        self._runs = {run.info.run_id: run for run in job_runs(client, [experiment_id])}

    def know(self, records: Sequence[RunRecord]) -> None:
        """Take note of the folder's jobs, and rename the runs whose labels they change."""
        self._records = {record.id: record for record in records}
        self._labels = job_labels(records)
        for run in list(self._runs.values()):
            label = self._labels.get(run.data.tags[JOB])
            if label and label != run.data.tags.get(LABEL):
                name = RunTag("mlflow.runName", _name(label, [run]))
                self._client.log_batch(run.info.run_id, tags=[name, RunTag(LABEL, label)])
                self._refresh(run.info.run_id)
                self._children(run.data.tags[JOB]).rename(label)

    def log(
        self, job: str, nested: str | None = None, on_progress: Callable[[], None] = lambda: None
    ) -> None:
        """MLflow cannot take a metric back, so a run whose rows changed is replaced."""
        record = self._records[job]
        rows = self._store.rows_of(record, contents.COLUMNS)
        if not rows.num_rows or self._has_original(record):
            return
        earlier = [run for run in self._runs.values() if _stands_for(run, record)]
        rows_hash = contents.rows_hash(record, rows)
        current = next((run for run in earlier[::-1] if self._is_current(run, rows_hash)), None)
        if current is None:
            current = self._create(record, rows, rows_hash, earlier)
        if nested:
            # MLflow lists the newest 100 runs, and children must not push any job's run out.
            start = min(run.info.start_time for run in self._runs.values()) - 1
            self._children(job).log(current, record, self._store, nested, start, on_progress)
        for owner in {job, *(run.data.tags[JOB] for run in earlier)}:
            self._children(owner).keep_only_under(current)
        for run in earlier:
            if run is not current:
                self._client.delete_run(run.info.run_id)
                del self._runs[run.info.run_id]

    def _children(self, job: str) -> Children:
        return Children(self._client, self._experiment_id, job)

    def _has_original(self, record: RunRecord) -> bool:
        """A stand-in for a lost record must not double the run that was logged from it."""
        return is_recovered(record) and any(
            run.data.tags.get(_SOURCE) == _source(record) and _RECOVERED not in run.data.tags
            for run in self._runs.values()
        )

    def _is_current(self, run: Run, rows_hash: str) -> bool:
        return (
            run.info.status == "FINISHED"
            and run.data.tags.get(_ROWS) == rows_hash
            and bool(self._client.list_artifacts(run.info.run_id))
        )

    def _create(
        self, record: RunRecord, rows: pa.Table, rows_hash: str, earlier: Sequence[Run]
    ) -> Run:
        label = self._labels[record.id]
        tags = _users_tags(earlier) | {
            JOB: record.id,
            LABEL: label,
            _ROWS: rows_hash,
            _SOURCE: _source(record),
            "acga.version": acga.__version__,
            "mlflow.source.name": "acga",
            "mlflow.source.type": "LOCAL",
        }
        tags.setdefault(COLOUR, least_used_colour(self._runs.values()))
        if is_recovered(record):
            tags[_RECOVERED] = "true"
        curve = mean_curve(rows, trace_batches(self._store, rows))
        now = int(time.time() * 1000)
        metrics = [Metric(key, y, now, step) for key, y, step in contents.metrics(rows, curve)]
        params = [Param(key, value) for key, value in contents.parameters(record).items()]

        run = self._client.create_run(
            self._experiment_id, tags=tags, run_name=_name(label, earlier)
        )
        self._client.log_batch(run.info.run_id, metrics, params)
        with tempfile.TemporaryDirectory(prefix="acga-artifacts-") as folder:
            contents.write_artifacts(Path(folder), record, curve)
            self._client.log_artifacts(run.info.run_id, folder)
        self._client.set_terminated(run.info.run_id)  # last, so that FINISHED means whole
        self._refresh(run.info.run_id)
        return self._runs[run.info.run_id]

    def _refresh(self, run_id: str) -> None:
        self._runs[run_id] = self._client.get_run(run_id)


def _source(record: RunRecord) -> str:
    return f"{record.config_id}/{record.sweep_seed}"


def _stands_for(run: Run, record: RunRecord) -> bool:
    tags = run.data.tags
    is_stand_in = _RECOVERED in tags and tags.get(_SOURCE) == _source(record)
    return tags[JOB] == record.id or (is_stand_in and not is_recovered(record))


def _name(label: str, earlier: Sequence[Run]) -> str:
    chosen = [run.info.run_name for run in earlier if run.info.run_name != run.data.tags.get(LABEL)]
    return chosen[-1] if chosen else label


def _users_tags(runs: Sequence[Run]) -> dict[str, str]:
    return {
        key: value
        for run in runs
        for key, value in run.data.tags.items()
        if not key.startswith("acga.") and key != "mlflow.runName"
    }
