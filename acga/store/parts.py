"""Reads, writes and verifies parts: the Parquet files that make up a dataset."""

import json
import platform
import re
import secrets
import time
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from importlib import metadata
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

import acga
from acga.errors import AcgaError
from acga.store.atomic import atomic_file
from acga.store.schema import FORMAT_VERSION, KEY, REPEATED_TEXT, row_tuples

# Any suffix matches, so that repair finds the duplicates in a file manager's "... copy.parquet".
_PART_NAME = re.compile(r"part-[0-9a-f]{16}-[0-9a-f]{8}.*\.parquet")
_ROW_GROUP = 65_536  # rows; a scan holds one row group in memory
_CHECKSUM_MARK, _BLANK_CHECKSUM = b"acga-crc32:", b"00000000"


class DamagedPartError(AcgaError):
    """A file's bytes are not the ones that were written."""


def new_part_name() -> str:
    """The name starts with the time, so that parts sort by age."""
    return f"part-{time.time_ns():016x}-{secrets.token_hex(4)}.parquet"


def is_part(path: Path) -> bool:
    return bool(_PART_NAME.fullmatch(path.name))


def origin(part: Path) -> str:
    """The name that a part was first given, which every copy of it starts with."""
    return part.name[: len("part-") + 16 + len("-") + 8]


def list_parts(dataset: Path) -> list[Path]:
    """Oldest first. Files that the user put there are not parts."""
    if not dataset.is_dir():
        return []
    with _explained_read_errors(dataset):
        parts = [path for path in dataset.iterdir() if is_part(path)]
    return sorted(parts, key=lambda path: path.stem)


def traces_path(rows: Path) -> Path:
    """The traces of a part's rows are in the file of the same name in `convergence/`."""
    return rows.parent.parent / "convergence" / rows.name


def write_part(path: Path, table: pa.Table) -> None:
    """A table that was read from a part keeps that part's `acga.versions`."""
    described = {
        b"acga.format_version": str(FORMAT_VERSION),
        b"acga.versions": (table.schema.metadata or {}).get(b"acga.versions") or _versions(),
        b"acga.columns": ",".join(table.column_names),
    }
    texts = [field.name for field in table.schema if field.type in (pa.string(), REPEATED_TEXT)]
    sink = pa.BufferOutputStream()
    with pq.ParquetWriter(
        sink,
        table.schema,
        compression="zstd",
        compression_level=-5,  # twice as fast as the default, and no larger on traces
        write_page_checksum=True,
        # Dictionaries and statistics on numeric columns would double the time and add size.
        use_dictionary=texts,
        write_statistics=["config_id"],
        write_batch_size=_ROW_GROUP,
        store_schema=False,  # or `REPEATED_TEXT` would not be read as plain text
    ) as out:
        out.write_table(table, row_group_size=_ROW_GROUP)
        out.add_key_value_metadata(described | {b"acga.checksum": _CHECKSUM_MARK + _BLANK_CHECKSUM})
    content = bytearray(sink.getvalue())
    field = _checksum_field(content)
    content[field] = _checksum(content)
    with atomic_file(path.parent.parent, path) as file:
        file.write(content)


def read_part(path: Path, columns: Sequence[str] | None = None) -> pa.Table:
    with _opened(path) as file:
        parquet = pq.ParquetFile(file, page_checksum_verification=True)
        _checked_version(path, parquet.schema_arrow)
        return parquet.read(columns, use_threads=False)


def format_version(path: Path) -> int:
    with _opened(path) as file:
        return _checked_version(path, pq.read_schema(file))


def last_key(path: Path) -> list[tuple]:
    """The key of the file's last row, in a list that is empty if the file is."""
    with _opened(path) as file:
        parquet = pq.ParquetFile(file)
        last = range(parquet.num_row_groups)[-1:]
        return list(row_tuples(parquet.read_row_groups(last, KEY, use_threads=False)[-1:]))


def scan_part(
    path: Path, schema: pa.Schema, columns: Sequence[str] | None, filter: pc.Expression | None
) -> Iterator[pa.RecordBatch]:
    """The matching rows, a row group at a time. Columns that the file lacks come back null."""
    import pyarrow.dataset as ds  # slow to import: it loads pandas

    options = ds.ParquetFragmentScanOptions(page_checksum_verification=True)
    with _opened(path) as file:
        fragment = ds.ParquetFileFormat(default_fragment_scan_options=options).make_fragment(file)
        _checked_version(path, fragment.physical_schema)
        for group in fragment.split_by_row_group(filter, schema):
            names = None if columns is None else list(columns)
            yield from group.to_table(schema, names, filter, use_threads=False).to_batches()


def verify_part(path: Path) -> None:
    """Check every byte. Parquet's own checksums leave out page headers and the footer."""
    with _explained_read_errors(path):
        content = bytearray(path.read_bytes())
        field = _checksum_field(content)
        stored, content[field] = content[field], _BLANK_CHECKSUM
        if stored == _checksum(content):
            _checked_version(path, pq.read_schema(pa.BufferReader(content)))
            return
        if _CHECKSUM_MARK not in content:  # a newer format may have none
            _checked_version(path, pq.read_schema(path))
    raise _damaged(path)


def _checksum_field(content: bytearray) -> slice:
    start = content.rfind(_CHECKSUM_MARK) + len(_CHECKSUM_MARK)
    return slice(start, start + len(_BLANK_CHECKSUM))


def _checksum(content_with_blank_field: bytearray) -> bytes:
    return b"%08x" % zlib.crc32(content_with_blank_field)


def _checked_version(path: Path, schema: pa.Schema) -> int:
    """The format version in the file's footer. Raises if it is too new or the footer damaged."""
    described = schema.metadata or {}
    version = described.get(b"acga.format_version", b"")
    if version.isdigit() and int(version) > FORMAT_VERSION:
        raise AcgaError(
            f"{path} has format version {int(version)}, and this acga reads up to version "
            f"{FORMAT_VERSION}. Upgrade acga, or use another output folder."
        )
    # Scans skip the whole-file checksum, and a garbled column name would read as nulls.
    if not version.isdigit() or described.get(b"acga.columns") != ",".join(schema.names).encode():
        raise _damaged(path)
    return int(version)


@contextmanager
def _opened(path: Path) -> Iterator[pa.NativeFile]:
    with _explained_read_errors(path), pa.OSFile(bytes(path)) as file:
        yield file


@contextmanager
def _explained_read_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, pa.ArrowException, UnicodeDecodeError) as error:
        # An error with an errno, such as a missing permission, does not mean damage.
        if isinstance(error, OSError) and error.errno:
            raise AcgaError(f"Cannot read {path}: {error.strerror}") from error
        raise _damaged(path) from error


def _damaged(path: Path) -> DamagedPartError:
    return DamagedPartError(
        f"{path} is damaged. Run the sweep again: it sets the file aside and computes its rows."
    )


@cache
def _versions() -> str:
    libraries = {name: metadata.version(name) for name in ("numba", "numpy", "pyarrow")}
    return json.dumps({"acga": acga.__version__, "python": platform.python_version(), **libraries})
