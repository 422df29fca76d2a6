"""The stored rows and traces as pandas tables."""

import json
import os
from collections.abc import Collection
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from acga.algorithms import default_parameters
from acga.errors import AcgaError
from acga.store import Store
from acga.store.remote import readable
from acga.store.schema import (
    CONVERGENCE,
    IMPORTED,
    INSTANCE_PREFIX,
    KEY,
    PARAMETER_KEYS,
    PARAMETERS,
    REPLICATIONS,
    is_imported,
)

_OWN_COLUMNS = dict(zip(PARAMETER_KEYS, PARAMETERS.names, strict=True))
_TAKEN = frozenset([*REPLICATIONS.names, IMPORTED])
_ORDER = ["algo", "config_id", "n_jobs", "instance", "instance_id", "sweep_seed", "replication"]
_MAX_WHOLE_FLOAT = 2**53  # above it, floats skip whole numbers


def load(folder: str | os.PathLike[str] = "results") -> pd.DataFrame:
    """Read the results in an output folder, without changing any file.

    The table has a row for each replication. It has every stored column, such as `algo`,
    `instance`, `objective`, `gap_percent` and `seconds`, and a column for each parameter, which is
    empty where the parameter does not apply. `imported` marks the rows from `acga import`.

    If a parameter's name is already taken, as `seconds` is, its column is `parameters.seconds`,
    or `instances.seconds` for a parameter of `instances()`. The budget is `max_evaluations`.
    Whole numbers with empty cells are floats, or pandas' `Int64` where floats would lose digits.

    Args:
        folder: The output folder of a sweep, or the URL of its mirror.

    Raises:
        AcgaError: If the folder holds no results, or one of its files is damaged.

    >>> import acga
    >>> rows = acga.load("results")  # doctest: +SKIP
    >>> rows.groupby(["algo", "mutation_rate"])["gap_percent"].mean()  # doctest: +SKIP
    >>> acga.load("elsewhere")
    Traceback (most recent call last):
    acga.errors.AcgaError: elsewhere holds no results. Name the output folder of a sweep.
    """
    with readable(folder, under="replications/") as store:
        rows = as_frame(stored_rows(store))
    return rows.drop_duplicates(list(KEY)).sort_values(_ORDER, ignore_index=True)


def load_traces(folder: str | os.PathLike[str] = "results") -> pd.DataFrame:
    """Read how the cost fell during each run in an output folder, without changing any file.

    The table has a row for each point of a run's trace, in order. `generation`, `evaluations` and
    `seconds` say how far the run was, `best` is its lowest cost so far, and `mean` is the mean
    cost of its population. `algo`, `instance`, `replication` and `reference` describe the run.
    Imported results have no traces.

    To add a run's parameters, merge with `acga.load` on `config_id`, `instance_id` and `seed`.

    Args:
        folder: The output folder of a sweep, or the URL of its mirror.

    Raises:
        AcgaError: If the folder holds no results, or one of its files is damaged.

    >>> import acga
    >>> points = acga.load_traces("results")  # doctest: +SKIP
    >>> points.groupby(["algo", "evaluations"])["best"].mean()  # doctest: +SKIP
    >>> acga.load_traces("elsewhere")
    Traceback (most recent call last):
    acga.errors.AcgaError: elsewhere holds no results. Name the output folder of a sweep.
    """
    key = list(KEY)
    with readable(folder) as store:
        runs = stored_rows(store, list(dict.fromkeys([*key, *_ORDER, "reference"]))).to_pandas()
        parts = [pa.Table.from_batches([batch]) for batch in store.convergence_batches()]
    points = pa.concat_tables([CONVERGENCE.empty_table(), *parts]).to_pandas()
    runs = runs.drop_duplicates(key).sort_values(_ORDER)[[*key, "algo", "reference"]]
    return runs.merge(_first_traces(points), on=key)[["algo", *CONVERGENCE.names, "reference"]]


def _first_traces(points: pd.DataFrame) -> pd.DataFrame:
    """Merged folders may hold a run twice. Its second trace begins where the effort falls back."""
    runs = points.groupby(list(KEY)).ngroup()
    effort = points[["evaluations", "seconds"]].groupby(runs).diff()
    return points[~(effort < 0).any(axis=1).groupby(runs).cummax()]


def stored_rows(store: Store, columns: list[str] | None = None) -> pa.Table:
    rows = store.replications(columns)
    if not rows.num_rows:
        raise AcgaError(f"{store.folder} holds no results. Name the output folder of a sweep.")
    return rows


def as_frame(rows: pa.Table) -> pd.DataFrame:
    """Stored rows with all their columns, shaped as `load` describes. Their order is kept."""
    frame = rows.to_pandas()
    for name, stored in zip(rows.column_names, rows.columns, strict=True):
        has_gaps = stored.type == pa.int64() and stored.null_count
        if has_gaps and any(map(_is_too_long_for_float, pc.min_max(stored).as_py().values())):
            frame[name] = _column(stored.to_pylist())
    codes, texts = pd.factorize(frame["parameters"])
    # A row from before a parameter existed ran with its default.
    distinct = [default_parameters(own["algo"]) | own for own in map(json.loads, texts)]
    imported = [is_imported(values) and values.pop(IMPORTED) for values in distinct]
    added = {IMPORTED: pd.Series(imported, dtype=bool).take(codes).set_axis(frame.index)}
    names = sorted({name for values in distinct for name in values})
    for name in names:
        column = _column([values.get(name) for values in distinct])
        column = column.take(codes).set_axis(frame.index)
        if name not in _OWN_COLUMNS:
            added[_column_name(name, names)] = column
        elif (own := frame[_OWN_COLUMNS[name]]).count() < column.count():
            # A user's function declares this parameter, so the stored column lacks its value.
            pairs = zip(rows[own.name].to_pylist(), codes, strict=True)
            frame[own.name] = _column(
                [distinct[code].get(name) if value is None else value for value, code in pairs]
            )
    return pd.concat([frame, pd.DataFrame(added)], axis=1)


def _column(values: list[Any]) -> pd.Series:
    """Of the type that pandas infers, unless that is a float which would change a whole number."""
    column = pd.Series(values)
    if column.dtype.kind != "f" or not any(map(_is_too_long_for_float, values)):
        return column
    fits = all(one is None or (isinstance(one, int) and abs(one) < 2**63) for one in values)
    return pd.Series(values, dtype="Int64" if fits else object)


def _is_too_long_for_float(value: object) -> bool:
    return isinstance(value, int) and abs(value) > _MAX_WHOLE_FLOAT


def _column_name(name: str, names: Collection[str]) -> str:
    short = name.removeprefix(INSTANCE_PREFIX)
    if short != name:
        return name if short in _TAKEN or short in names else short
    return f"parameters.{name}" if name in _TAKEN else name
