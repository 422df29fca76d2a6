"""Keeps one finished MLflow run for each Hydra job, and the child runs nested under it."""

import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
from mlflow import MlflowClient
from mlflow.entities import Metric, Param

import acga
from acga.store import RunRecord, Store
from acga.store.curves import Curve, mean_curves, trace_batches
from acga.store.labels import Defaults, record_labels
from acga.tracking import contents
from acga.tracking.logged import (
    CONTENT,
    JOB,
    LABEL,
    NAME,
    PARENT,
    PART,
    PART_OF,
    RECOVERED,
    ROWS,
    SOURCE,
    LoggedRun,
    source,
)
from acga.tracking.ownership import FOLDER_ID, FolderRuns
from acga.tracking.view import COLOUR, COLOURS, save_view


class Runs:
    def __init__(
        self,
        client: MlflowClient,
        experiment: str,
        store: Store,
        on_progress: Callable[[], None],
        defaults: Defaults,
    ) -> None:
        self._client, self._experiment, self._store = client, experiment, store
        self._on_progress, self._defaults = on_progress, defaults
        self._runs = FolderRuns(client, experiment, store, on_progress)
        self._colour_uses = Counter(run.tags.get(COLOUR) for run in self._runs.own())
        self._labels: dict[str, str] = {}
        if not self._runs.own():  # plots will be needed, so load matplotlib while the sweep runs
            import_module("acga.tracking.plot")

    def log(
        self,
        records: Sequence[RunRecord],
        record_ids: Iterable[str],
        nesting: Mapping[str, str],
        *,
        thorough: bool,
    ) -> None:
        """Bring the runs of `record_ids` up to date. `records` are all of the folder's.

        MLflow cannot delete a metric, so a run whose rows changed is replaced by a new one.
        `thorough` also asks a server for each run's artifacts, which costs a request a run.
        """
        self._runs.take_over(records)
        self._labels = record_labels(self._store, records, self._defaults)
        self._rename()
        by_id = {record.id: record for record in records}
        wanted = [by_id[record_id] for record_id in dict.fromkeys(record_ids)]
        lacking = []  # a run, or its artifacts
        tables = self._store.rows_of_each(wanted, contents.COLUMNS)
        for record, rows in zip(wanted, tables, strict=True):
            is_borrowed = record.id in self._runs.borrowed and record.id not in nesting
            if not rows.num_rows or is_borrowed or self._has_original(record):
                continue
            run = self._current(record, rows)
            if run and _has_artifacts(run, thorough):
                self._complete(run, record, rows, nesting.get(record.id))
            else:
                lacking.append((record, rows, run))
        curves = self._curves([rows for _, rows, _ in lacking])
        for (record, rows, existing), curve in zip(lacking, curves, strict=True):
            run = existing or self._create(record, rows, curve)
            with tempfile.TemporaryDirectory(prefix="acga-artifacts-") as folder:
                contents.write_artifacts(Path(folder), record, curve)
                self._client.log_artifacts(run.id, folder)
            if not existing:
                self._finish(run)
            self._complete(run, record, rows, nesting.get(record.id))
        save_view(self._client, self._experiment, self._runs.all())

    def _rename(self) -> None:
        """A label changes when the folder gets Hydra jobs that differ in another setting."""
        for run in self._runs.own():
            label = self._labels.get(run.tags[JOB])
            if label and label != run.tags[LABEL]:
                for child in self._runs.children(run.tags[JOB]):
                    child.retag(_name_tags(_child_name(child.tags[PART], label), [child]))
                run.retag(_name_tags(label, [run]))
                self._on_progress()

    def _has_original(self, record: RunRecord) -> bool:
        """Whether this is a recovered record whose lost original still has its run."""
        return record.is_recovered and any(RECOVERED not in r.tags for r in self._runs.of(record))

    def _current(self, record: RunRecord, rows: pa.Table) -> LoggedRun | None:
        for run in reversed(self._runs.of(record)):
            if run.is_finished and run.tags.get(ROWS) == contents.rows_hash(record, rows):
                return run
        return None

    def _curves(self, tables: list[pa.Table]) -> list[Curve | None]:
        def batches() -> Iterator[pa.RecordBatch]:
            for batch in trace_batches(self._store, pa.concat_tables(tables)):
                self._on_progress()
                yield batch

        return mean_curves(tables, batches()) if tables else []

    def _create(self, record: RunRecord, rows: pa.Table, curve: Curve | None) -> LoggedRun:
        earlier = self._runs.of(record)
        # Tags that the user gave to an earlier run carry over.
        tags = {k: v for run in earlier for k, v in run.tags.items() if not k.startswith("acga.")}
        tags |= _name_tags(self._labels[record.id], earlier) | self._runs.owner_tags
        tags |= {
            JOB: record.id,
            ROWS: contents.rows_hash(record, rows),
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
        metrics = contents.metrics(rows, curve, by_instance=True)
        return self._start(tags, contents.parameters(record), metrics)

    def _complete(
        self, current: LoggedRun, record: RunRecord, rows: pa.Table, nested: str | None
    ) -> None:
        """Log the current run's children, and delete the runs that it replaces."""
        if nested:
            self._log_children(current, record, rows, nested)
        replaced = [run for run in self._runs.of(record) if run is not current]
        # MLflow keeps the children of a deleted run, so they are deleted first.
        for owner in {record.id, *(run.tags[JOB] for run in replaced)}:
            children = self._runs.children(owner)
            self._runs.delete(c for c in children if c.tags.get(PARENT) != current.id)
        self._runs.delete(replaced)
        self._on_progress()

    def _log_children(self, parent: LoggedRun, record: RunRecord, rows: pa.Table, by: str) -> None:
        """A child whose rows are unchanged is kept, and moved under the current parent."""
        children = self._runs.children(record.id)
        parts = {_content(record, part, by): part for part in _split(rows, by)}
        kept = {c.tags[CONTENT]: c for c in children if c.is_finished and c.tags[CONTENT] in parts}
        self._runs.delete(child for child in children if child not in kept.values())
        missing = [content for content in parts if content not in kept]
        curves = dict(zip(missing, self._curves([parts[one] for one in missing]), strict=True))

        # MLflow lists the newest 100 runs first, so children are dated before all parents.
        start = min(run.start_time for run in self._runs.all() if JOB in run.tags) - 1
        for content, part in parts.items():
            title, params = _child_title_and_params(record, part, by)
            name = _child_name(title, parent.tags[LABEL])
            tags = {PARENT: parent.id, PART_OF: record.id, FOLDER_ID: parent.tags[FOLDER_ID]}
            if earlier := kept.get(content):
                earlier.retag(tags | _name_tags(name, [earlier]))
                continue
            tags |= _name_tags(name, [])
            tags |= {PART: title, CONTENT: content, COLOUR: parent.tags.get(COLOUR, "")}
            metrics = contents.metrics(part, curves[content], by_instance=False)
            self._finish(self._start(tags, params, metrics, start), start)
            self._on_progress()

    def _start(
        self,
        tags: dict[str, str],
        params: dict[str, str],
        metrics: list[Metric],
        start_time: int | None = None,
    ) -> LoggedRun:
        created = self._client.create_run(self._experiment, start_time, tags)
        run = LoggedRun.of(self._client, created)
        self._client.log_batch(run.id, metrics, [Param(*item) for item in params.items()])
        run.params, run.metrics = params, {metric.key: metric.value for metric in metrics}
        return run

    def _finish(self, run: LoggedRun, end_time: int | None = None) -> None:
        """This comes last, so that FINISHED means complete."""
        self._client.set_terminated(run.id, end_time=end_time)
        run.is_finished = True
        self._runs.add(run)


def _has_artifacts(run: LoggedRun, thorough: bool) -> bool:
    if not (thorough or run.artifact_uri.startswith("file:")):
        return True
    return any(not artifact.is_dir for artifact in run.artifacts())


def _name_tags(label: str, earlier: Sequence[LoggedRun]) -> dict[str, str]:
    """The tags that name a run by its label, unless the user renamed one of the earlier runs."""
    names = [run.tags[NAME] for run in earlier if run.tags[NAME] != run.tags[LABEL]]
    return {LABEL: label, NAME: names[-1] if names else label}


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


def _child_title_and_params(
    record: RunRecord, part: pa.Table, by: str
) -> tuple[str, dict[str, str]]:
    row = part.slice(0, 1).to_pylist()[0]
    title = row["instance"][:80]
    params = contents.parameters(record) | {"instance": row["instance"][:6000]}
    del params["replications"], params["instanceCount"]
    if by == "replication":
        title += f" #{row['replication']}"
        params |= {"replication": str(row["replication"]), "replicationSeed": str(row["seed"])}
    return title, params
