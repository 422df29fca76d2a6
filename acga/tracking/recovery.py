"""Stand-ins for job records that were lost, made from the rows themselves."""

import json
from collections.abc import Iterable
from typing import Any

from acga.store import RunRecord, Store
from acga.store.schema import PARAMETERS
from acga.text import camel_case

_HEADER = "# The job's record was lost. These settings come from its stored rows.\n"


def recovered_jobs(store: Store, recorded: Iterable[RunRecord]) -> list[RunRecord]:
    """One job for each configuration, seed and weighting that no recorded job accounts for."""
    known = {(record.config_id, record.sweep_seed) for record in recorded}
    keys = ["config_id", "sweep_seed", "weights", *PARAMETERS.names, "instance", "instance_id"]
    rows = store.replications([*keys, "replication"])
    cells = rows.group_by(keys, use_threads=False).aggregate([("replication", "max")])
    groups: dict[tuple, list[dict[str, Any]]] = {}
    for cell in cells.to_pylist():
        if (cell["config_id"], cell["sweep_seed"]) not in known:
            groups.setdefault(tuple(cell[key] for key in keys[:3]), []).append(cell)
    return [_job(group) for group in groups.values()]


def is_recovered(record: RunRecord) -> bool:
    return record.resolved_config.startswith(_HEADER)


def _job(cells: list[dict[str, Any]]) -> RunRecord:
    first = cells[0]
    requested = {
        camel_case(name.replace("max_evaluations", "evaluations")): first[name]
        for name in (*PARAMETERS.names, "weights")
        if first[name] is not None
    }
    return RunRecord(
        config_id=first["config_id"],
        requested=requested,
        instances={cell["instance"]: cell["instance_id"] for cell in cells},
        sweep_seed=first["sweep_seed"],
        replications=max(cell["replication_max"] for cell in cells) + 1,
        resolved_config=_HEADER
        + "".join(f"{key}: {json.dumps(value)}\n" for key, value in requested.items()),
    )
