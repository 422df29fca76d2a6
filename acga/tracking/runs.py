"""Keeps one finished MLflow run for each Hydra job, and the child runs nested under it."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
from mlflow import MlflowClient
from mlflow.entities import Param, Run, RunTag

import acga
from acga.store import RunRecord, Store
from acga.store.curves import mean_curve, trace_batches
from acga.store.labels import job_labels
from acga.tracking import contents
from acga.tracking.connection import JOB, job_runs, matching_runs
from acga.tracking.contents import COLOUR, least_used_colour
from acga.tracking.recovery import is_recovered

_LABEL = "acga.label"  # the name that acga gave; if the run's name differs, its user renamed it
_ROWS = "acga.rows_hash"
_SOURCE = "acga.configuration_and_seed"
_RECOVERED = "acga.recovered"

# The tags of child runs.
_PARENT = "mlflow.parentRunId"
_PART_OF = "acga.part_of"  # the record id, which stays the same when the parent is replaced
_PART = "acga.part"  # the child's name without its parent's
_CONTENT = "acga.content"  # a hash of the child's rows


class Runs:
    def __init__(self, client: MlflowClient, experiment_id: str, store: Store) -> None:
        self._client, self._experiment_id, self._store = client, experiment_id, store
        self._records: dict[str, RunRecord] = {}
        self._labels: dict[str, str] = {}
        self._runs = {run.info.run_id: run for run in job_runs(client, [experiment_id])}

    def set_records(self, records: Sequence[RunRecord]) -> None:
        """Take the folder's current records, and rename the runs whose labels have changed."""
        self._records = {record.id: record for record in records}
        self._labels = job_labels(records)
        for run_id, run in list(self._runs.items()):
            label = self._labels.get(run.data.tags[JOB])
            if label and label != run.data.tags.get(_LABEL):
                self._retag(run, _name_tags(label, [run]))
                self._runs[run_id] = self._client.get_run(run_id)
                for child in self._children(run.data.tags[JOB]):
                    name = _child_name(child.data.tags[_PART], label)
                    self._retag(child, _name_tags(name, [child]))

    def log(self, record_id: str, nested: str | None, on_progress: Callable[[], None]) -> None:
        """MLflow cannot delete a metric, so a run whose rows changed is replaced by a new one."""
        record = self._records[record_id]
        rows = self._store.rows_of(record, contents.COLUMNS)
        if not rows.num_rows or self._has_original(record):
            return
        earlier = [run for run in self._runs.values() if _belongs_to(run, record)]
        rows_hash = contents.rows_hash(record, rows)
        current = next((run for run in earlier[::-1] if self._is_current(run, rows_hash)), None)
        if current is None:
            current = self._create(record, rows, rows_hash, earlier)
        if nested:
            self._log_children(current, record, rows, nested, on_progress)
        # MLflow keeps the children of a deleted run, so they are deleted first.
        for owner in {record_id, *(run.data.tags[JOB] for run in earlier)}:
            children = self._children(owner)
            self._delete(c for c in children if c.data.tags.get(_PARENT) != current.info.run_id)
        self._delete(run for run in earlier if run is not current)

    def _has_original(self, record: RunRecord) -> bool:
        """Whether this is a recovered record whose lost original still has its run."""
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

    def _create(self, record: RunRecord, rows: pa.Table, rows_hash: str, earlier: list[Run]) -> Run:
        # Tags that the user gave to an earlier run carry over.
        tags = {
            k: v for run in earlier for k, v in run.data.tags.items() if not k.startswith("acga.")
        }
        tags |= _name_tags(self._labels[record.id], earlier) | {
            JOB: record.id,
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
        params = [Param(*item) for item in contents.parameters(record).items()]

        run_id = self._client.create_run(self._experiment_id, tags=tags).info.run_id
        self._client.log_batch(run_id, contents.metrics(rows, curve, by_instance=True), params)
        with tempfile.TemporaryDirectory(prefix="acga-artifacts-") as folder:
            contents.write_artifacts(Path(folder), record, curve)
            self._client.log_artifacts(run_id, folder)
        self._client.set_terminated(run_id)  # last, so that FINISHED means complete
        self._runs[run_id] = self._client.get_run(run_id)
        return self._runs[run_id]

    def _log_children(
        self,
        parent: Run,
        record: RunRecord,
        rows: pa.Table,
        by: str,
        on_progress: Callable[[], None],
    ) -> None:
        """A child whose rows are unchanged is kept, and moved under the current parent."""
        children = self._children(record.id)
        finished = {c.data.tags[_CONTENT]: c for c in children if c.info.status == "FINISHED"}
        parts = {_content(record, part, by): part for part in _split(rows, by)}
        kept = {finished[content].info.run_id for content in parts.keys() & finished.keys()}
        self._delete(child for child in children if child.info.run_id not in kept)

        # MLflow lists the newest 100 runs first, so children are dated before all parents.
        start = min(run.info.start_time for run in self._runs.values()) - 1
        traces = cache(lambda: list(trace_batches(self._store, rows)))  # read once for all
        for content, part in parts.items():
            title, params = _child_title_and_params(record, part, by)
            name = _child_name(title, parent.data.tags[_LABEL])
            tags = {_PARENT: parent.info.run_id, _PART_OF: record.id}
            if earlier := finished.get(content):
                self._retag(earlier, tags | _name_tags(name, [earlier]))
                continue
            tags |= _name_tags(name, [])
            tags |= {_PART: title, _CONTENT: content, COLOUR: parent.data.tags.get(COLOUR, "")}
            metrics = contents.metrics(part, mean_curve(part, traces()), by_instance=False)
            run_id = self._client.create_run(self._experiment_id, start, tags).info.run_id
            self._client.log_batch(run_id, metrics, params)
            self._client.set_terminated(run_id, end_time=start)
            on_progress()

    def _children(self, record_id: str) -> list[Run]:
        condition = f"tags.`{_PART_OF}` = '{record_id}'"
        return list(matching_runs(self._client, [self._experiment_id], condition))

    def _retag(self, run: Run, tags: dict[str, str]) -> None:
        if changed := [RunTag(*tag) for tag in tags.items() - run.data.tags.items()]:
            self._client.log_batch(run.info.run_id, tags=changed)

    def _delete(self, runs: Iterable[Run]) -> None:
        for run in runs:
            self._client.delete_run(run.info.run_id)
            self._runs.pop(run.info.run_id, None)


def _source(record: RunRecord) -> str:
    return f"{record.config_id}/{record.sweep_seed}"


def _belongs_to(run: Run, record: RunRecord) -> bool:
    """A real record also takes over the runs that were recovered from its rows."""
    tags = run.data.tags
    was_recovered = _RECOVERED in tags and tags.get(_SOURCE) == _source(record)
    return tags[JOB] == record.id or (was_recovered and not is_recovered(record))


def _name_tags(label: str, earlier: Sequence[Run]) -> dict[str, str]:
    """The tags that name a run by its label, unless the user renamed one of the earlier runs."""
    names = [run.info.run_name for run in earlier if run.info.run_name != run.data.tags.get(_LABEL)]
    return {_LABEL: label, "mlflow.runName": names[-1] if names else label}


def _child_name(title: str, label: str) -> str:
    return f"{title}: {label}"[:250]


def _split(rows: pa.Table, by: str) -> Iterator[pa.Table]:
    ordered = rows.sort_by([("instance", "ascending"), ("replication", "ascending")])
    if by == "replication":
        return (ordered.slice(row, 1) for row in range(ordered.num_rows))
    return (ordered.filter(pc.field("instance") == name) for name in ordered["instance"].unique())


def _content(record: RunRecord, part: pa.Table, by: str) -> str:
    """Ignores the record's number of replications, so that raising it keeps the children."""
    rows_hash = contents.rows_hash(replace(record, replications=0), part)
    return f"{by} {part['instance_id'][0]} {rows_hash}"


def _child_title_and_params(record: RunRecord, part: pa.Table, by: str) -> tuple[str, list[Param]]:
    row = part.slice(0, 1).to_pylist()[0]
    title = row["instance"][:80]
    params = contents.parameters(record) | {"instance": row["instance"][:6000]}
    del params["replications"], params["instanceCount"]
    if by == "replication":
        title += f" #{row['replication']}"
        params |= {"replication": str(row["replication"]), "replicationSeed": str(row["seed"])}
    return title, [Param(*item) for item in params.items()]
