"""Restores an output folder to intact files of the current format, with no row repeated."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pyarrow as pa

from acga.store.atomic import PARTIAL_FOLDER, explained_write_errors, move, remove
from acga.store.dropped import settle
from acga.store.migration import migrate
from acga.store.parts import (
    DamagedPartError,
    last_key,
    list_parts,
    read_part,
    traces_path,
    verify_part,
    write_part,
)
from acga.store.schema import DATASETS, FORMAT_VERSION, KEY, row_tuples
from acga.text import counted


def repair(output: Path) -> list[str]:
    parts, traces, matrices = (list_parts(output / dataset) for dataset in DATASETS)
    # Every file is read before any is moved, so a folder in a newer format is left as it was.
    with ThreadPoolExecutor(max_workers=min(4, pa.cpu_count())) as threads:
        damaged = [path for path in threads.map(_if_damaged, parts + traces + matrices) if path]
    names = {part.name for part in parts}
    with explained_write_errors(output):
        shutil.rmtree(output / PARTIAL_FOLDER, ignore_errors=True)
        for trace in traces:
            if trace.name not in names:  # the sweep died before it wrote their rows
                remove(trace)
        notices = [_set_aside(output, path) for path in damaged if path.exists()]
        if count := migrate(output):
            notices.append(
                f"Upgraded {counted(count, 'file')} in {output} to format version "
                f"{FORMAT_VERSION}, which earlier versions of acga cannot read."
            )
        notices += settle(output)
        for trace in list_parts(output / "convergence"):
            drop_unfinished_append(output / "replications" / trace.name)
        return notices + _drop_duplicates(output)


def _if_damaged(path: Path) -> Path | None:
    try:
        verify_part(path)
    except DamagedPartError:
        return path
    return None


def _set_aside(output: Path, damaged: Path) -> str:
    aside = output / "damaged"
    aside.mkdir(exist_ok=True)
    # Rows move first: if this is cut short, the next repair deletes the traces without rows.
    for dataset in DATASETS:
        if (part := output / dataset / damaged.name).exists():
            move(part, aside / f"{dataset}-{part.name}")
    return f"{damaged} is damaged. It was moved to {aside}, so the sweep computes its rows again."


def drop_unfinished_append(part: Path) -> None:
    """An append that was cut short may have stored traces, but not their rows."""
    traces = traces_path(part)
    if not part.exists():
        remove(traces)
    elif traces.exists() and last_key(traces) != last_key(part):
        _keep_traces(traces, read_part(part))


def _drop_duplicates(output: Path) -> list[str]:
    """Keep a replication's oldest row. Repeats come from files restored or copied in."""
    parts = list_parts(output / "replications")
    if not parts:
        return []
    tables = [read_part(part, KEY) for part in parts]
    keys = pa.concat_tables(tables)
    numbers = np.arange(len(keys))
    groups = keys.append_column("row", pa.array(numbers)).group_by(KEY, use_threads=False)
    is_first = np.isin(numbers, groups.aggregate([("row", "min")])["row_min"])
    masks = np.split(is_first, np.cumsum([len(table) for table in tables])[:-1])
    notices = []
    for part, keep in zip(parts, masks, strict=True):
        if not keep.all():
            _keep_rows(part, keep)
            notices.append(f"Dropped {(~keep).sum():,} rows of {part} that were already stored.")
    return notices


def _keep_rows(part: Path, keep: np.ndarray) -> None:
    traces = traces_path(part)
    if not keep.any():
        remove(part)
        remove(traces)
        return
    rows = read_part(part).filter(keep)
    if traces.exists():
        _keep_traces(traces, rows)
    write_part(part, rows)


def _keep_traces(path: Path, rows: pa.Table) -> None:
    traces, kept = read_part(path), set(row_tuples(rows))
    keep = np.array([key in kept for key in row_tuples(traces)], bool)
    if not keep.all():
        write_part(path, traces.filter(keep))
