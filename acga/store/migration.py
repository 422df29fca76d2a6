"""Upgrades the files of format version 1, on disk for writers and in memory for readers."""

from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from acga.store.parts import format_version, list_parts, read_part, verify_part, write_part
from acga.store.schema import (
    DATASETS,
    FORMAT_VERSION,
    PARAMETER_KEYS,
    PARAMETERS,
    REPLICATIONS,
    parameters_json,
)


def migrate(output: Path) -> int:
    """Rewrite the folder's older files in the current format, and return how many there were.

    Call this before storing anything new, because pandas takes a dataset's columns from its
    first file and silently drops the others. Each file is replaced atomically under its own
    name, so a kill loses and doubles nothing, and the next call does the rest.
    """
    parts = [part for dataset in DATASETS for part in list_parts(output / dataset)]
    outdated = [part for part in parts if format_version(part) < FORMAT_VERSION]
    for part in outdated:
        verify_part(part)  # a new checksum would hide any damage
        table = read_part(part)
        write_part(part, upgraded_rows(table) if part.parent.name == "replications" else table)
    return len(outdated)


def upgraded_rows(rows: pa.Table) -> pa.Table:
    """Version 1 replications with `parameters` derived, and the other new columns null."""
    for field in REPLICATIONS:
        if field.name not in rows.column_names:
            is_derived = field.name == "parameters"
            column = _parameters(rows) if is_derived else pa.nulls(len(rows), field.type)
            rows = rows.append_column(field, column)
    return rows


def _parameters(rows: pa.Table) -> pa.ChunkedArray:
    """The JSON text of each row, encoded once for each distinct set of parameters."""
    columns = rows.select(PARAMETERS.names).rename_columns(PARAMETER_KEYS)
    cells = [column.cast(pa.string()) for column in columns.columns]
    keys = pc.binary_join_element_wise(*cells, "\0", null_handling="replace")
    distinct = pc.unique(keys)
    texts = [
        parameters_json({name: value for name, value in row.items() if value is not None})
        for row in columns.take(pc.index_in(distinct, keys)).to_pylist()
    ]
    return pc.take(pa.array(texts, pa.string()), pc.index_in(keys, distinct))
