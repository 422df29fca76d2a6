"""Small made-up results, in the stored columns."""

import pyarrow as pa

from acga.store import RunRecord, gap_percent
from acga.store.schema import CONVERGENCE, REPLICATIONS

TRACE = ((100, 200.0), (200, 150.0), (400, 110.0))


def results(config="c1", instance="a", replications=range(2), *, trace=TRACE, **columns):
    """Rows and their traces. `trace` holds (evaluations, best), and `columns` overrides."""
    rows = [
        {
            "config_id": config,
            "algo": "acga",
            "parameters": '{"algo": "acga"}',
            "instance": instance,
            "instance_id": f"id-{instance}",
            "sweep_seed": 0,
            "replication": replication,
            "seed": 1000 * columns.get("sweep_seed", 0) + replication,
            "objective": trace[-1][1],
            "sequence": [1, 0],
            "reference": 100.0,
            "reference_proven": True,
            "evaluations": trace[-1][0],
            "seconds": 0.5,
        }
        | columns
        for replication in replications
    ]
    for row in rows:
        gap = float(gap_percent(row["objective"], row["reference"]))
        row["gap_percent"] = gap if gap == gap else None
    points = [
        row | {"generation": generation, "evaluations": evaluations, "best": best, "mean": best}
        for row in rows
        for generation, (evaluations, best) in enumerate(trace)
    ]
    return pa.Table.from_pylist(rows, REPLICATIONS), pa.Table.from_pylist(points, CONVERGENCE)


def job(config="c1", instances=("a",), replications=2, seed=0, defaults=(), **requested):
    ids = {name: f"id-{name}" for name in instances}
    requested = {"algo": "acga"} | requested
    return RunRecord(config, requested, ids, seed, replications, "algo: acga\n", dict(defaults))
