"""Child runs under a job's run, one for each instance or each replication."""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache

import pyarrow as pa
import pyarrow.compute as pc
from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run, RunTag

from acga.store import RunRecord, Store
from acga.store.curves import Curve, mean_curve, trace_batches
from acga.tracking import contents
from acga.tracking.search import JOB, LABEL, matching_runs
from acga.tracking.view import COLOUR

_PARENT = "mlflow.parentRunId"
_PART_OF = "acga.part_of"  # the job, which outlasts its runs
_PART = "acga.part"  # the child's name without its parent's
_CONTENT = "acga.content"  # equal for children that hold the same


class Children:
    """The child runs of one job."""

    def __init__(self, client: MlflowClient, experiment_id: str, job: str) -> None:
        self._client, self._experiment_id = client, experiment_id
        self._runs = list(matching_runs(client, [experiment_id], f"tags.`{_PART_OF}` = '{job}'"))

    def keep_only_under(self, parent: Run) -> None:
        """MLflow leaves the children of a deleted run behind."""
        self._delete(run for run in self._runs if run.data.tags.get(_PARENT) != parent.info.run_id)

    def rename(self, label: str) -> None:
        for run in self._runs:
            self._retag(run, _name_tags(run.data.tags[_PART], label, run))

    def log(
        self,
        parent: Run,
        record: RunRecord,
        store: Store,
        by: str,
        start_time: int,
        on_progress: Callable[[], None],
    ) -> None:
        """A child whose rows are unchanged stays, and moves to its job's new run."""
        rows = store.rows_of(record, (*contents.COLUMNS, "replication"))
        whole = {
            run.data.tags[_CONTENT]: run for run in self._runs if run.info.status == "FINISHED"
        }
        parts = {_content(record, part, by): part for part in _split(rows, by)}
        kept = {whole[content].info.run_id for content in parts.keys() & whole.keys()}
        self._delete(run for run in self._runs if run.info.run_id not in kept)
        traces = cache(lambda: list(trace_batches(store, rows)))  # read once for all children
        for content, part in parts.items():
            title, own = _described(part, by)
            earlier = whole.get(content)
            tags = {_PARENT: parent.info.run_id, _PART_OF: parent.data.tags[JOB]}
            tags |= _name_tags(title, parent.data.tags[LABEL], earlier)
            if earlier:
                self._retag(earlier, tags)
                continue
            tags |= {_PART: title, _CONTENT: content, COLOUR: parent.data.tags.get(COLOUR, "")}
            self._create(
                tags, _inherited(record) | own, part, mean_curve(part, traces()), start_time
            )
            on_progress()

    def _create(
        self,
        tags: dict[str, str],
        params: dict[str, str],
        rows: pa.Table,
        curve: Curve | None,
        start: int,
    ) -> None:
        now = int(time.time() * 1000)
        metrics = [
            Metric(key, value, now, step)
            for key, value, step in contents.metrics(rows, curve)
            if not key.startswith("gap_by_instance/")
        ]
        run = self._client.create_run(self._experiment_id, start, tags).info.run_id
        self._client.log_batch(run, metrics, [Param(*item) for item in params.items()])
        self._client.set_terminated(run, end_time=start)

    def _retag(self, run: Run, tags: dict[str, str]) -> None:
        if changed := [RunTag(*tag) for tag in tags.items() - run.data.tags.items()]:
            self._client.log_batch(run.info.run_id, tags=changed)

    def _delete(self, runs: Iterable[Run]) -> None:
        for run in runs:
            self._client.delete_run(run.info.run_id)


def _split(rows: pa.Table, by: str) -> Iterator[pa.Table]:
    ordered = rows.sort_by([("instance", "ascending"), ("replication", "ascending")])
    if by == "replication":
        return (ordered.slice(row, 1) for row in range(ordered.num_rows))
    return (ordered.filter(pc.field("instance") == name) for name in ordered["instance"].unique())


def _content(record: RunRecord, part: pa.Table, by: str) -> str:
    """Leaves out how many replications the job has."""
    rows_hash = contents.rows_hash(replace(record, replications=0), part)
    return f"{by} {part['instance_id'][0]} {rows_hash}"


def _described(part: pa.Table, by: str) -> tuple[str, dict[str, str]]:
    """The part's title, and the parameters that tell it from its siblings."""
    row = part.slice(0, 1).to_pylist()[0]
    title, own = row["instance"][:80], {"instance": row["instance"][:6000]}
    if by == "replication":
        title += f" #{row['replication']}"
        own |= {"replication": str(row["replication"]), "replicationSeed": str(row["seed"])}
    return title, own


def _inherited(record: RunRecord) -> dict[str, str]:
    parameters = contents.parameters(record)
    del parameters["replications"], parameters["instanceCount"]
    return parameters


def _name_tags(title: str, label: str, run: Run | None) -> dict[str, str]:
    """A name that the user gave stays."""
    name = f"{title}: {label}"[:250]
    renamed = run and run.info.run_name != run.data.tags.get(LABEL)
    return {LABEL: name} | ({} if renamed else {"mlflow.runName": name})
