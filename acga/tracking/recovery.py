"""Records for the rows that have none: imported rows, and Hydra jobs whose record was lost."""

import json
from collections.abc import Collection, Iterable
from typing import Any

from acga.store import RunRecord, Store
from acga.store.schema import (
    IMPORTED,
    PARAMETER_KEYS,
    configuration_values,
    instance_values,
    is_imported,
)
from acga.text import camel_case

_HEADER = "# The Hydra job's record was lost. These settings come from its stored rows.\n"
_IMPORTED_HEADER = "# These results come from acga import. acga did not compute them.\n"


def recovered_jobs(
    store: Store, recorded: Iterable[RunRecord], built_in: Collection[str] = ()
) -> list[RunRecord]:
    """A record for each configuration, seed and variant of a suite that has rows but no record.

    `built_in` names acga's own parameters, whose keys are in camelCase. It affects no id.
    """
    known = {(record.config_id, record.sweep_seed) for record in recorded}
    keys = ["config_id", "sweep_seed", "weights", "parameters", "instance", "instance_id"]
    rows = store.replications([*keys, "replication"])
    cells = rows.group_by(keys, use_threads=False).aggregate([("replication", "max")])
    groups: dict[tuple, list[dict[str, Any]]] = {}
    for cell in cells.to_pylist():
        values = cell["parameters"] = json.loads(cell["parameters"])
        if is_imported(values):
            groups.setdefault((cell["config_id"],), []).append(cell)
        elif (cell["config_id"], cell["sweep_seed"]) not in known:
            variant = json.dumps(instance_values(values))
            groups.setdefault((*(cell[key] for key in keys[:3]), variant), []).append(cell)
    return [_record(group, built_in) for group in groups.values()]


def is_recovered(record: RunRecord) -> bool:
    return record.resolved_config.startswith(_HEADER)


def _record(cells: list[dict[str, Any]], built_in: Collection[str]) -> RunRecord:
    first = cells[0]
    values = configuration_values(first["parameters"])
    header, later = _IMPORTED_HEADER, {}
    if not is_imported(values):
        header, later = _HEADER, instance_values(first["parameters"])
        if first["weights"] is not None:
            values["weights"] = first["weights"]
    # Only the parameters of format version 1 enter the id, so a later one changes no id.
    # `config_id` still tells apart the records that differ in a later parameter.
    requested = {camel_case(n): values.pop(n) for n in (*PARAMETER_KEYS, "weights") if n in values}
    if header == _IMPORTED_HEADER:
        requested[IMPORTED] = values.pop(IMPORTED)
    later |= {camel_case(n) if n in built_in else n: value for n, value in values.items()}
    lines = [f"{key}: {json.dumps(value)}\n" for key, value in (requested | later).items()]
    return RunRecord(
        config_id=first["config_id"],
        requested=requested,
        instances={cell["instance"]: cell["instance_id"] for cell in cells},
        sweep_seed=first["sweep_seed"] or 0,
        replications=max(cell["replication_max"] for cell in cells) + 1,
        resolved_config=header + "".join(lines),
        defaults=later,
    )
