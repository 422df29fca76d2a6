"""Sets the rows of configurations aside, and brings them back.

`dropped.json` says what is dropped, and one atomic write of it decides each change. Readers obey
it at once. `settle` then moves rows between the datasets and `dropped/` until the files agree with
it, always writing a copy before it removes the original. Every repair settles, which finishes what
a kill interrupted, and sets aside again what a mirror or a cluster's head sent back.
"""

import hashlib
import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from acga.errors import AcgaError
from acga.store.atomic import atomic_file, remove
from acga.store.parts import (
    DamagedPartError,
    is_part,
    list_parts,
    origin,
    read_part,
    verify_part,
    write_part,
)
from acga.store.schema import DATASETS, KEY, MATRIX_KEY, row_tuples
from acga.text import acga_command, counted

DROPPED_FILE, DROPPED_FOLDER = "dropped.json", "dropped"
IMPORT = "import"  # in `asked_again`, because imported rows have no record


@dataclass
class Drop:
    """A dropped configuration."""

    label: str
    runs: int
    origins: list[str] = field(default_factory=list)  # of the parts that held its rows
    asked_again: list[str] = field(default_factory=list)  # the ids of later sweeps' records

    def covers(self, part: Path) -> bool:
        """Once the configuration is asked for again, its rows in new parts stay."""
        return not self.asked_again or origin(part) in self.origins


def read_drops(folder: Path) -> dict[str, Drop]:
    """By `config_id`."""
    path = folder / DROPPED_FILE
    if not path.exists():
        return {}
    try:
        return {key: Drop(**fields) for key, fields in json.loads(path.read_bytes()).items()}
    except (ValueError, TypeError, AttributeError):
        raise AcgaError(
            f"{path} is damaged. Delete it, and run {acga_command('sync', folder)} to bring back "
            "all dropped rows."
        ) from None


def write_drops(folder: Path, drops: Mapping[str, Drop]) -> None:
    """The file stays even if it is empty, or a mirror would restore an older one."""
    with atomic_file(folder, folder / DROPPED_FILE) as file:
        file.write(json.dumps({key: asdict(one) for key, one in drops.items()}, indent=2).encode())


def without_dropped(
    filter: pc.Expression | None, part: Path, drops: Mapping[str, Drop]
) -> pc.Expression | None:
    """The filter, narrowed to the rows of this part that are not dropped."""
    if not (config_ids := [key for key, one in drops.items() if one.covers(part)]):
        return filter
    kept = ~pc.field("config_id").isin(config_ids)
    return kept if filter is None else filter & kept


def drop(folder: Path, config_id: str, label: str, runs: int) -> None:
    """Hold the lock, and repair the folder first."""
    drops = read_drops(folder)
    earlier = drops.get(config_id, Drop(label, 0))
    write_drops(folder, drops | {config_id: Drop(label, earlier.runs + runs, earlier.origins)})
    settle(folder)


def restore(folder: Path, config_id: str) -> None:
    """Hold the lock, and repair the folder before and after: runs may have been repeated."""
    for aside in _files_aside(folder):
        if aside.stem.endswith(_mark(config_id)):
            with suppress(DamagedPartError):  # the next repair tells
                _copy_back(aside)
    drops = read_drops(folder)
    del drops[config_id]
    write_drops(folder, drops)


def ask_again(folder: Path, config_id: str, asker: str) -> None:
    """Lets a sweep or an import store new rows of a dropped configuration."""
    drops = read_drops(folder)
    if config_id in drops and asker not in drops[config_id].asked_again:
        settle(folder)  # notes the parts that hold its earlier rows
        drops = read_drops(folder)
        drops[config_id].asked_again.append(asker)
        write_drops(folder, drops)


def settle(folder: Path) -> list[str]:
    """Makes the files agree with `dropped.json`. Returns notices."""
    drops, notices = read_drops(folder), []
    marks, returning = tuple(map(_mark, drops)), []
    for aside in _files_aside(folder):
        if not aside.stem.endswith(marks):
            try:
                _copy_back(aside)
                returning.append(aside)
            except DamagedPartError:
                notices.append(f"{aside} is damaged, so it was not restored. You can delete it.")
    for aside in reversed(returning):
        remove(aside)
    if not drops:
        return notices
    names = {part.name for dataset in DATASETS for part in list_parts(folder / dataset)}
    if moved := sum(_set_aside(folder, name, drops) for name in sorted(names)):
        notices.append(
            f"Set aside {counted(moved, 'run')} of dropped configurations. "
            f"To list those: {acga_command('results', folder)}"
        )
    return notices


def _set_aside(folder: Path, name: str, drops: Mapping[str, Drop]) -> int:
    """Moves the dropped rows out of the parts of this name, and returns the number of runs."""
    kept, moved = {}, 0
    covered = {key for key, one in drops.items() if one.covers(Path(name))}
    for part in filter(Path.exists, (folder / dataset / name for dataset in DATASETS)):
        if not (found := covered and covered & _config_ids(part)):
            continue
        verify_part(part)  # a new checksum would hide any damage
        rows = read_part(part)
        for config_id in sorted(found):
            if origin(part) not in drops[config_id].origins:
                drops[config_id].origins.append(origin(part))
                write_drops(folder, drops)
            aside = f"{part.parent.name}-{origin(part)}-{_mark(config_id)}.parquet"
            _add_rows(
                folder / DROPPED_FOLDER / aside, rows.filter(pc.field("config_id") == config_id)
            )
        kept[part] = rows.filter(~pc.field("config_id").isin(sorted(found)))
        if part.parent.name == "replications":
            moved = len(rows) - len(kept[part])
    # Rows go before their traces. An emptied part stays, or a mirror would restore it.
    for part, rows in kept.items():
        write_part(part, rows)
    return moved


def _files_aside(folder: Path) -> Iterator[Path]:
    """Traces come before rows, so that a restored row always has its trace."""
    for dataset in reversed(DATASETS):
        files = sorted((folder / DROPPED_FOLDER).glob(f"{dataset}-*"))
        yield from (aside for aside in files if is_part(_place_in_dataset(aside)))


def _place_in_dataset(aside: Path) -> Path:
    return aside.parent.parent.joinpath(*aside.name.split("-", 1))


def _config_ids(path: Path) -> set[str]:
    return set(read_part(path, ["config_id"])["config_id"].unique().to_pylist())


def _mark(config_id: str) -> str:
    """Ends the names of its files. In someone else's folder, the id itself could be a path."""
    return hashlib.sha256(config_id.encode()).hexdigest()[:12]


def _copy_back(aside: Path) -> None:
    verify_part(aside)
    _add_rows(_place_in_dataset(aside), read_part(aside))


def _add_rows(path: Path, rows: pa.Table) -> None:
    """Adds the runs that the file lacks, so that doing it twice changes nothing."""
    if path.exists():
        verify_part(path)
        held = read_part(path)
        key = MATRIX_KEY if "probability" in rows.column_names else KEY
        known = set(row_tuples(held, key))
        is_new = np.array([one not in known for one in row_tuples(rows, key)], bool)
        if not is_new.any():
            return
        rows = pa.concat_tables([held, rows.filter(is_new)], promote_options="default")
    write_part(path, rows)
