"""The child runs that `tracking.nested` asks for: one for each instance or replication."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from acga.store import RunRecord
from acga.store.curves import Curve
from acga.tracking import contents
from acga.tracking.logged import (
    CONTENT,
    JOB,
    LABEL,
    PARENT,
    PART,
    PART_OF,
    LoggedRun,
    name_tags,
)
from acga.tracking.ownership import FOLDER_ID, FolderRuns
from acga.tracking.view import COLOUR

MAX_NESTED_RUNS = 500


def log_children(
    runs: FolderRuns,
    parent: LoggedRun,
    record: RunRecord,
    rows: pa.Table,
    by: str,
    curves_of: Callable[[list[pa.Table]], list[Curve | None]],
    on_progress: Callable[[], None],
) -> None:
    """A child whose rows are unchanged is kept."""
    children = runs.children(record.id)
    parts = {_content(record, part, by): part for part in _split(rows, by)}
    kept = {c.tags[CONTENT]: c for c in children if c.is_finished and c.tags[CONTENT] in parts}
    runs.delete(child for child in children if child not in kept.values())
    missing = {content: part for content, part in parts.items() if content not in kept}

    # MLflow lists the newest 100 runs first, so children are dated before all parents.
    start = min(run.start_time for run in runs.all() if JOB in run.tags) - 1
    curves = curves_of(list(missing.values()))
    for (content, part), curve in zip(missing.items(), curves, strict=True):
        title, params = _title_and_params(record, part, by)
        tags = {PARENT: parent.id, PART_OF: record.id, PART: title, CONTENT: content}
        tags |= {FOLDER_ID: parent.tags[FOLDER_ID], COLOUR: parent.tags.get(COLOUR, "")}
        tags |= name_tags(_name(title, parent), [])
        child = LoggedRun.create(parent.client, parent.experiment, tags, start)
        figures = contents.figures(part, by_instance=False)
        child.log(contents.metrics(figures) + contents.curve_metrics(curve), params)
        child.set_status("FINISHED", start)
        runs.add(child)
        on_progress()


def adopt(parent: LoggedRun, children: Sequence[LoggedRun]) -> None:
    """Put the children under this parent, and name them after it."""
    for child in children:
        child.retag({PARENT: parent.id} | name_tags(_name(child.tags[PART], parent), [child]))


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


def _name(title: str, parent: LoggedRun) -> str:
    return f"{title}: {parent.tags[LABEL]}"


def _split(rows: pa.Table, by: str) -> Iterator[pa.Table]:
    ordered = rows.sort_by([("instance", "ascending"), ("replication", "ascending")])
    if by == "replication":
        return (ordered.slice(row, 1) for row in range(ordered.num_rows))
    return (ordered.filter(pc.field("instance") == name) for name in ordered["instance"].unique())


def _content(record: RunRecord, part: pa.Table, by: str) -> str:
    """Ignores the record's number of replications, so that raising it keeps the children."""
    rows_hash = contents.rows_hash(replace(record, replications=0), part)
    return f"{by} {part['instance_id'][0]} {rows_hash}"


def _title_and_params(record: RunRecord, part: pa.Table, by: str) -> tuple[str, dict[str, str]]:
    row = part.slice(0, 1).to_pylist()[0]
    title = row["instance"][:80]
    params = contents.parameters(record) | contents.final_parameters(record)
    params["instance"] = row["instance"][:6000]
    del params["replications"], params["instanceCount"]
    if by == "replication":
        title += f" #{row['replication']}"
        params |= {"replication": str(row["replication"]), "replicationSeed": str(row["seed"])}
    return title, params
