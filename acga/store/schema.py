"""What an output folder stores: the columns of its Parquet datasets."""

import json
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

FORMAT_VERSION = 2
DATASETS = ("replications", "convergence", "matrices")

# Together these columns identify one replication.
KEY = ("config_id", "instance_id", "seed")
# Replications that share these columns differ only in their number.
GROUP = ("config_id", "instance", "instance_id", "sweep_seed")

# The parameters that have a column of their own, which is null where the algorithm does not use
# it. This list is closed: later parameters are stored only in the `parameters` column. The budget
# is called `max_evaluations` here, because `evaluations` is what a replication really used. A limit
# such as "0.03*n*m" is text in `parameters`, and here the number that it gives on the instance.
PARAMETERS = pa.schema(
    {
        "algo": pa.string(),
        "population_size": pa.int64(),
        "crossover_rate": pa.float64(),
        "mutation_rate": pa.float64(),
        "elite_fraction": pa.float64(),
        "selection": pa.string(),
        "crossover": pa.string(),
        "mutation": pa.string(),
        "starting_gen": pa.int64(),
        "interval": pa.int64(),
        "assign_seq": pa.string(),
        "max_evaluations": pa.int64(),
        "time_limit": pa.float64(),
    }
)
PARAMETER_KEYS = [name.removeprefix("max_") for name in PARAMETERS.names]  # as in `parameters`

# In `parameters`, a key with this prefix describes the row's instance, and not its configuration.
INSTANCE_PREFIX = "instances."
USED_TARGET = f"{INSTANCE_PREFIX}stop_at"  # the reference at which `stopAt=reference` stopped
IMPORTED = "imported"  # in `parameters`, true for the rows of `acga import`
IMPORTED_SUFFIX = " (imported)"  # ends their `algo`, so that it names no algorithm of acga's

REPLICATIONS = pa.schema(
    [
        ("config_id", pa.string()),
        *PARAMETERS,
        ("search_version", pa.int32()),
        ("instance", pa.string()),
        ("instance_id", pa.string()),  # a hash of the instance's data
        ("n_jobs", pa.int32()),
        ("weights", pa.string()),
        ("sweep_seed", pa.int64()),
        ("replication", pa.int32()),
        ("seed", pa.int64()),
        ("objective", pa.float64()),
        ("sequence", pa.list_(pa.int32())),
        ("reference", pa.float64()),
        ("reference_proven", pa.bool_()),
        ("gap_percent", pa.float64()),
        ("evaluations", pa.int64()),
        ("seconds", pa.float64()),
        ("evaluations_to_best", pa.int64()),
        ("seconds_to_best", pa.float64()),
        ("node", pa.string()),
        ("worker", pa.int32()),  # the process id on that node
        # Added in format version 2:
        ("parameters", pa.string()),  # see `parameters_json`
        ("cpu_seconds", pa.float64()),
        ("lower_bound", pa.float64()),
        ("starts", pa.list_(pa.float64())),  # by job; null where the sequence implies them
        ("machines", pa.list_(pa.int32())),  # likewise
    ]
)

# The columns by which the other datasets refer to a replication.
RUN_COLUMNS = {
    name: REPLICATIONS.field(name).type
    for name in ("config_id", "instance", "instance_id", "replication", "seed")
}

# A row for each point of a replication's trace.
CONVERGENCE = pa.schema(
    {
        **RUN_COLUMNS,
        "generation": pa.int64(),
        "evaluations": pa.int64(),
        "seconds": pa.float32(),
        "best": pa.float64(),
        "mean": pa.float64(),
    }
)
# The same in memory. A trace repeats its key at every point, and plain text is slow to write.
REPEATED_TEXT = pa.dictionary(pa.int32(), pa.string())
COMPACT_CONVERGENCE = pa.schema(
    field.with_type(REPEATED_TEXT) if field.type == pa.string() else field for field in CONVERGENCE
)

# A row for each entry above 0 of a probability matrix.
MATRIX_KEY = (*KEY, "generation")
MATRICES = pa.schema(
    {
        **RUN_COLUMNS,
        "generation": pa.int64(),
        "job": pa.int32(),
        "position": pa.int32(),
        "probability": pa.float64(),
    }
)


def parameters_json(values: Mapping[str, Any]) -> str:
    """The `parameters` column's text for a configuration's `values`."""
    return json.dumps(dict(values), sort_keys=True)


def configuration_values(values: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a row's `parameters` that describe its configuration."""
    return {name: value for name, value in values.items() if not name.startswith(INSTANCE_PREFIX)}


def instance_values(values: Mapping[str, Any]) -> dict[str, Any]:
    """Those that describe its instance, without their prefix."""
    return {
        name.removeprefix(INSTANCE_PREFIX): value
        for name, value in values.items()
        if name.startswith(INSTANCE_PREFIX) and name != USED_TARGET
    }


def is_imported(values: Mapping[str, Any]) -> bool:
    """For a row's `parameters`. A computed row has a budget, whatever its parameters are called."""
    return values.get(IMPORTED) is True and not values.keys() & {"evaluations", "time_limit"}


def counts_cpu_time(values: Mapping[str, Any]) -> bool:
    """For a row's `parameters`: whether its time limit, trace and time to best are in CPU time."""
    return values.get("clock") == "cpu"


def row_tuples(table: pa.Table, columns: Sequence[str] = KEY) -> Iterator[tuple]:
    return zip(*(table[name].to_pylist() for name in columns), strict=True)


def row_numbers(table: pa.Table, columns: Sequence[str]) -> dict[tuple, np.ndarray]:
    """The numbers of the rows that hold each combination of values in these columns."""
    numbered = table.select(columns).append_column("row", pa.array(np.arange(len(table))))
    groups = numbered.group_by(columns, use_threads=False).aggregate([("row", "list")])
    lists = groups["row_list"].combine_chunks()
    numbers, ends = lists.values.to_numpy(), lists.offsets.to_pylist()
    parts = (numbers[start:end] for start, end in pairwise(ends))
    return dict(zip(row_tuples(groups, columns), parts, strict=True))


def trace_starts(points: pa.Table | pa.RecordBatch) -> np.ndarray:
    """A mask of the points that begin a trace. The points of one trace are adjacent."""
    starts = np.arange(len(points)) == 0
    for column in points.select(KEY).columns:
        starts[1:] |= pc.not_equal(column[1:], column[:-1]).to_numpy(zero_copy_only=False)
    return starts
