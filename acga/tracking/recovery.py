"""Records for the rows that have none: imported rows, and Hydra jobs whose record was lost."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from acga.store import RunRecord, Store
from acga.store.labels import Defaults, command_keys
from acga.store.schema import (
    IMPORTED,
    PARAMETER_KEYS,
    configuration_values,
    instance_values,
    is_imported,
)
from acga.text import camel_case

_LOST_HEADER = "# The Hydra job's record was lost. These settings come from its stored rows.\n"
_IMPORTED_HEADER = "# These results come from acga import. acga did not compute them.\n"


def recovered_records(
    store: Store, recorded: Iterable[RunRecord], defaults: Defaults | None = None
) -> list[RunRecord]:
    """A record for each configuration, seed and variant of a suite that has rows but no record.

    `defaults` only decides how the later parameters are spelled, and affects no id.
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
    spelling = command_keys(defaults or {})
    return [_record(group, spelling) for group in groups.values()]


def _record(cells: list[dict[str, Any]], spelling: Mapping[str, str]) -> RunRecord:
    first = cells[0]
    values = configuration_values(first["parameters"])
    header, later = _IMPORTED_HEADER, {}
    if not is_imported(values):
        header, later = _LOST_HEADER, instance_values(first["parameters"])
        if first["weights"] is not None:
            values["weights"] = first["weights"]
    # Only the parameters of format version 1 enter the id, so a later one changes no id.
    # `config_id` still tells apart the records that differ in a later parameter.
    requested = {camel_case(n): values.pop(n) for n in (*PARAMETER_KEYS, "weights") if n in values}
    if header == _IMPORTED_HEADER:
        requested[IMPORTED] = values.pop(IMPORTED)
    later |= {spelling.get(name, name): value for name, value in values.items()}
    lines = [f"{key}: {json.dumps(value)}\n" for key, value in (requested | later).items()]
    return RunRecord(
        config_id=first["config_id"],
        requested=requested,
        instances={cell["instance"]: cell["instance_id"] for cell in cells},
        sweep_seed=first["sweep_seed"] or 0,
        replications=max(cell["replication_max"] for cell in cells) + 1,
        resolved_config=header + "".join(lines),
        defaults=later,
        is_recovered=header == _LOST_HEADER,
    )
