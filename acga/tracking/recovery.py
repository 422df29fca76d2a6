"""Rebuilds lost records of Hydra jobs from the stored rows."""

import json
from collections.abc import Iterable
from typing import Any

from acga.store import RunRecord, Store
from acga.store.schema import PARAMETER_KEYS
from acga.text import camel_case

_HEADER = "# The Hydra job's record was lost. These settings come from its stored rows.\n"


def recovered_jobs(store: Store, recorded: Iterable[RunRecord]) -> list[RunRecord]:
    """A record for each configuration, seed and weighting that has rows but no record."""
    known = {(record.config_id, record.sweep_seed) for record in recorded}
    keys = ["config_id", "sweep_seed", "weights", "parameters", "instance", "instance_id"]
    rows = store.replications([*keys, "replication"])
    cells = rows.group_by(keys, use_threads=False).aggregate([("replication", "max")])
    groups: dict[tuple, list[dict[str, Any]]] = {}
    for cell in cells.to_pylist():
        if (cell["config_id"], cell["sweep_seed"]) not in known:
            groups.setdefault(tuple(cell[key] for key in keys[:3]), []).append(cell)
    return [_record(group) for group in groups.values()]


def is_recovered(record: RunRecord) -> bool:
    return record.resolved_config.startswith(_HEADER)


def _record(cells: list[dict[str, Any]]) -> RunRecord:
    first = cells[0]
    values = json.loads(first["parameters"])
    if first["weights"] is not None:
        values["weights"] = first["weights"]
    # Only the parameters of format version 1 enter the id, so a later one changes no id.
    # `config_id` still tells apart the records that differ in a later parameter.
    requested = {camel_case(n): values.pop(n) for n in (*PARAMETER_KEYS, "weights") if n in values}
    later = {camel_case(name): value for name, value in values.items()}
    lines = [f"{key}: {json.dumps(value)}\n" for key, value in (requested | later).items()]
    return RunRecord(
        config_id=first["config_id"],
        requested=requested,
        instances={cell["instance"]: cell["instance_id"] for cell in cells},
        sweep_seed=first["sweep_seed"],
        replications=max(cell["replication_max"] for cell in cells) + 1,
        resolved_config=_HEADER + "".join(lines),
        defaults=later,
    )
