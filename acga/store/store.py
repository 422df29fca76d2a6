"""An output folder: one writer at a time, and any number of readers."""

import json
import os
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from acga.paths import local_path
from acga.store.atomic import FileInUseError, atomic_file, explained_write_errors, remove
from acga.store.dropped import IMPORT, ask_again, read_drops, without_dropped
from acga.store.gaps import gap_percent
from acga.store.lock import locked
from acga.store.migration import migrate, upgraded_rows
from acga.store.parts import (
    format_version,
    list_parts,
    new_part_name,
    read_part,
    scan_part,
    traces_path,
    write_part,
)
from acga.store.records import RunRecord, all_versions
from acga.store.repair import drop_unfinished_append, repair
from acga.store.schema import (
    COMPACT_CONVERGENCE,
    CONVERGENCE,
    GROUP,
    MATRICES,
    REPLICATIONS,
    row_numbers,
    row_tuples,
)

STUDY_FILE = ".acga-study"  # a random id, which a mirrored folder shares with its mirror

# (instance, instance_id) -> (reference, whether it is proven optimal)
References = Mapping[tuple[str, str], tuple[float, bool]]
_REFERENCE_COLUMNS = ("instance", "instance_id", "reference", "reference_proven")
_EXACT_FLOATS = 2.0**53  # below this, every whole number has a float of its own
_PART_BYTES = 24 * 2**20  # uncompressed; each append rewrites the part, so this bounds its cost


class Store:
    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = local_path(folder)
        self._locked_at = 0

    @contextmanager
    def locked(self) -> Iterator["Store"]:
        """Hold this while writing."""
        with ExitStack() as held:
            with explained_write_errors(self.folder):
                self.folder.mkdir(parents=True, exist_ok=True)
                if not os.access(self.folder, os.W_OK | os.X_OK):
                    raise PermissionError("it is read-only")
                held.enter_context(locked(self.folder / ".acga-lock"))
            self._locked_at = time.time_ns()
            yield self

    def repair(self) -> list[str]:
        """Clean up after a crash, set damaged files aside and migrate. Returns notices."""
        return repair(self.folder)

    def appender(self) -> "Appender":
        """For many appends in a row. Nothing else may rewrite the files between them."""
        migrate(self.folder)
        return Appender(self.folder)

    def replications(
        self, columns: Sequence[str] | None = None, filter: pc.Expression | None = None
    ) -> pa.Table:
        """The stored rows in the current format, whatever the format of their files."""
        names = list(REPLICATIONS.names if columns is None else columns)
        needs_parameters = "parameters" in names or "parameters" in str(filter)
        batches, drops = [], read_drops(self.folder)
        for part in list_parts(self.folder / "replications"):
            wanted = without_dropped(filter, part, drops)
            if needs_parameters and format_version(part) == 1:
                rows = upgraded_rows(read_part(part))
                rows = rows if wanted is None else rows.filter(wanted)
                batches += rows.select(names).to_batches()
            else:
                batches += scan_part(part, REPLICATIONS, names, wanted)
        return pa.Table.from_batches(batches, pa.schema(map(REPLICATIONS.field, names)))

    def convergence_batches(
        self, columns: Sequence[str] | None = None, filter: pc.Expression | None = None
    ) -> Iterator[pa.RecordBatch]:
        """The traces of the stored rows, in the order written. A trace may span batches."""
        drops = read_drops(self.folder)
        for part in list_parts(self.folder / "replications"):
            if (traces := traces_path(part)).exists():
                wanted = without_dropped(filter, part, drops)
                yield from scan_part(traces, CONVERGENCE, columns, wanted)

    def add_matrices(self, entries: pa.Table) -> None:
        migrate(self.folder)
        write_part(self.folder / "matrices" / new_part_name(), entries.cast(MATRICES))

    def matrices(self, columns: Sequence[str] = tuple(MATRICES.names)) -> pa.Table:
        """The distinct rows of these columns. Merged folders may hold a matrix twice."""
        tables = [read_part(part, columns) for part in list_parts(self.folder / "matrices")]
        return distinct_rows(pa.concat_tables([MATRICES.empty_table().select(columns), *tables]))

    def rows_of(self, record: RunRecord, columns: Sequence[str] | None = None) -> pa.Table:
        return next(self.rows_of_each([record], columns))

    def rows_of_each(
        self, records: Sequence[RunRecord], columns: Sequence[str] | None = None
    ) -> Iterator[pa.Table]:
        """The rows of one record after another. The files are read once for all of them."""
        names = list(REPLICATIONS.names if columns is None else columns)
        config_ids = pa.array({record.config_id for record in records}, pa.string())
        rows = self.replications(
            list(dict.fromkeys([*names, *GROUP, "replication"])),
            pc.field("config_id").isin(config_ids),
        ).combine_chunks()
        groups = row_numbers(rows, GROUP)
        replication, rows = rows["replication"].to_numpy(), rows.select(names)
        for record in records:
            keys = record.groups
            if record.is_imported:  # it stands for all the rows of its algorithm
                keys = [key for key in groups if key[0] == record.config_id]
            parts = [groups[key] for key in keys if key in groups]
            numbers = np.sort(np.concatenate([np.empty(0, np.int64), *parts]))
            if not record.is_imported:
                numbers = numbers[replication[numbers] < record.replications]
            yield rows.take(numbers)

    def add_imported(self, rows: pa.Table, *, replace: bool) -> None:
        """Add rows without traces. `replace` drops those of the same configuration and instance."""
        migrate(self.folder)
        config_ids = rows["config_id"].unique().to_pylist()
        for config_id in config_ids:
            ask_again(self.folder, config_id, IMPORT)
        drops = [one for key, one in read_drops(self.folder).items() if key in config_ids]
        cell = ("config_id", "instance_id")
        outdated = set(row_tuples(rows, cell)) if replace else set()
        for part in list_parts(self.folder / "replications") if replace else []:
            keep = [key not in outdated for key in row_tuples(read_part(part, cell), cell)]
            if all(keep):
                continue
            kept = read_part(part).filter(keep)
            if not any(one.covers(part) for one in drops):  # or the new rows would count as dropped
                # One write swaps the old rows for the new, so that a kill leaves one or the other.
                kept, rows = _extended(kept, rows), rows[:0]
            if kept.num_rows or (self.folder / STUDY_FILE).exists():  # a mirror would restore it
                write_part(part, kept)
            else:
                remove(part)
        if rows.num_rows:
            write_part(self.folder / "replications" / new_part_name(), rows)

    def proven_optima(self) -> References:
        """What rows have proven, for the instances that have no other reference."""
        objective, reference = pc.field("objective"), pc.field("reference")
        # Beyond this size a float also stands for costs near the optimum, which would seem optimal.
        is_proof = (pc.field("lower_bound") == objective) & (objective < _EXACT_FLOATS)
        columns = ("instance", "instance_id", "objective")
        rows = self.replications(
            columns, is_proof & (reference.is_null() | (reference == objective))
        )
        return {(name, digest): (cost, True) for name, digest, cost in row_tuples(rows, columns)}

    def update_references(self, references: References) -> None:
        """Rewrite the files that hold another reference, or none, for one of these instances."""
        if not references:
            return
        migrate(self.folder)
        for part in list_parts(self.folder / "replications"):
            stored = row_tuples(
                distinct_rows(read_part(part, _REFERENCE_COLUMNS)), _REFERENCE_COLUMNS
            )
            if any(references.get(row[:2], row[2:]) != row[2:] for row in stored):
                write_part(part, _with_references(read_part(part), references))

    def save_record(self, record: RunRecord, *, is_fetched: bool = False) -> None:
        """A Hydra job that is already recorded keeps the larger number of replications.

        It also keeps the earlier versions of its packages, since its rows may come from those.
        A dropped configuration may have rows again, unless its record was only fetched.
        """
        if not is_fetched:
            ask_again(self.folder, record.config_id, record.id)
        path = self.folder / "jobs" / f"{record.id}.json"
        record = record.without_credentials()
        known = _read_record(path)
        # Which version of the user's code is current follows from when each was last asked for.
        swept_at = record.swept_at or (self._locked_at if record.has_own_code else 0)
        if known:
            swept_at = max(swept_at, known.swept_at)
            packages, data_ids = all_versions([known, record]), record.data_ids or known.data_ids
            larger = known if known.replications > record.replications else record
            features = record.features or known.features
            record = replace(larger, packages=packages, data_ids=data_ids, features=features)
            if known == record and known.swept_at == swept_at:
                return
        record = replace(record, swept_at=swept_at)
        with atomic_file(self.folder, path) as file:
            file.write(json.dumps(asdict(record), indent=2).encode())

    def records(self) -> list[RunRecord]:
        """The Hydra jobs' records. Dropped ones are left out, as are unreadable ones."""
        records = map(_read_record, sorted((self.folder / "jobs").glob("*.json")))
        drops = read_drops(self.folder)
        return [
            record
            for record in {record.id: record for record in records if record}.values()
            if record.config_id not in drops or record.id in drops[record.config_id].asked_again
        ]


def _read_record(path: Path) -> RunRecord | None:
    try:
        return RunRecord.from_dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return None


def distinct_rows(table: pa.Table) -> pa.Table:
    return table.group_by(table.column_names, use_threads=False).aggregate([])


def _with_references(rows: pa.Table, references: References) -> pa.Table:
    updated = (references.get(row[:2], row[2:]) for row in row_tuples(rows, _REFERENCE_COLUMNS))
    values, proven = zip(*updated, strict=True)
    gaps = gap_percent(rows["objective"].to_numpy(), np.array(values, float))
    for name, column in (
        ("reference", pa.array(values, pa.float64())),
        ("reference_proven", pa.array(proven, pa.bool_())),
        ("gap_percent", pa.array(gaps, mask=np.isnan(gaps))),
    ):
        rows = rows.set_column(rows.column_names.index(name), name, column)
    return rows


class Appender:
    """Adds rows in few files, however often it is called, by rewriting its newest part.

    Merging small parts afterwards would let a reader see some rows twice.
    """

    _rows: pa.Table
    _traces: pa.Table

    def __init__(self, output: Path) -> None:
        self._output = output
        self._start_part()

    def append(self, replications: pa.Table, convergence: pa.Table) -> None:
        """Traces are written first, so that a stored row always has its trace."""
        if not replications.num_rows:
            return
        try:
            self._extend_part(replications, convergence)
        except FileInUseError:  # a reader holds the part, so the rows go into a new one
            part = self._output / "replications" / self._name
            self._start_part()
            self._extend_part(replications, convergence)
            drop_unfinished_append(part)

    def _extend_part(self, replications: pa.Table, convergence: pa.Table) -> None:
        rows, traces = _extended(self._rows, replications), _extended(self._traces, convergence)
        write_part(self._output / "convergence" / self._name, traces)
        write_part(self._output / "replications" / self._name, rows)
        self._rows, self._traces = rows, traces
        if rows.nbytes + traces.nbytes >= _PART_BYTES:
            self._start_part()

    def _start_part(self) -> None:
        self._name = new_part_name()
        self._rows, self._traces = REPLICATIONS.empty_table(), COMPACT_CONVERGENCE.empty_table()


def _extended(table: pa.Table, more: pa.Table) -> pa.Table:
    more = more.select(table.column_names).cast(table.schema)
    return pa.concat_tables([table, more]).combine_chunks() if table.num_rows else more
