"""Reads a table of results: each run's algorithm, instance and objective, and perhaps more."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from acga.errors import AcgaError
from acga.store.schema import IMPORTED_SUFFIX
from acga.tables import read_tables
from acga.tables.cells import Column, RowLimit, Table, heading_of, listed, named_columns, quoted
from acga.tables.numbers import read_numbers
from acga.text import visible

_HEADINGS = {
    "algorithm": {"algorithm", "algorithmname", "algo", "method", "solver"},
    "instance": {"instance", "instancename"},
    "objective": {"objective", "objectivevalue", "cost", "makespan"},
    "seed": {"seed", "randomseed"},
    "seconds": {"seconds", "secondss", "times", "timesec", "timeseconds", "runtimes"},
    "sequence": {"sequence", "permutation"},
    "assignment": {"assignment"},  # a column called "machines" usually holds their number
}
_REQUIRED = ("algorithm", "instance", "objective")
_LIMIT = RowLimit(1_000_000, "the table has more than 1,000,000 rows. Import it in parts.")
_INFEASIBLE = {"inf", "+inf", "infinity", "infeasible", "\N{INFINITY}"}
_NO_SEQUENCE = {"", "-", "na", "n/a", "#n/a", "nan"}
_JOB_SEPARATORS = (r"[\s,;|]+", r"\s*(?:->|[-\u2013\u2192>])\s*")
_MAX_NAME = 200


@dataclass(frozen=True)
class Entry:
    """One line of the table."""

    algorithm: str
    instance: str
    objective: float
    seed: int | None
    seconds: float | None
    sequence: tuple[int, ...] | None  # as written, so from 0 or from 1
    assignment: tuple[int, ...] | None  # each job's machine, likewise
    columns: dict[str, Column]
    index: int

    def refusal(self, column: str, problem: str) -> AcgaError:
        return self.columns[column].refusal(self.index, problem)


def read_entries(path: Path, notes: list[str]) -> list[Entry]:
    tables = read_tables(path, _LIMIT, _is_header, notes, None)
    notes[:] = [note.replace(" or add --columns encoding=NAME", "") for note in notes]
    columns = named_columns(_with_results(tables), _HEADINGS, _REQUIRED)
    first = columns["algorithm"]
    if not first.rows:
        raise AcgaError("the table has no results below its header.")
    header = next(row for row in first.table.rows if _is_header(row.cells))
    if unused := [cell for cell in header.cells if cell and not heading_of(cell, _HEADINGS)]:
        notes.append(f"Ignored columns: {listed(map(quoted, unused))}.")

    readers: list[Callable[[Column], Sequence[object]]]
    readers = [_algorithms, _names, _objectives, _seeds, _seconds, _sequences, _assignments]
    fields = [
        read(columns[name]) if name in columns else [None] * len(first.rows)
        for name, read in zip(_HEADINGS, readers, strict=True)
    ]
    return [
        Entry(**dict(zip(_HEADINGS, values, strict=True)), columns=columns, index=index)
        for index, values in enumerate(zip(*fields, strict=True))
    ]


def _is_header(cells: list[str]) -> bool:
    return set(_REQUIRED) <= {heading_of(cell, _HEADINGS) for cell in cells}


def _with_results(tables: list[Table]) -> list[Table]:
    found = [table for table in tables if any(_is_header(row.cells) for row in table.rows)]
    if len(found) > 1:
        sheets = listed(quoted(table.sheet or "") for table in found)
        raise AcgaError(f"the sheets {sheets} all hold results. Import each as a file of its own.")
    return found


def _names(column: Column) -> list[str]:
    names = [" ".join(unicodedata.normalize("NFC", cell).split()) for cell in column.cells]
    for index, name in enumerate(names):
        if not name or name.startswith("="):
            raise column.refusal(index, "is no name.")
    return names


def _algorithms(column: Column) -> list[str]:
    names = [visible(name.removesuffix(IMPORTED_SUFFIX)) for name in _names(column)]
    for index, name in enumerate(names):
        if len(name) > _MAX_NAME:
            raise column.refusal(index, f"is longer than {_MAX_NAME} characters.")
    return names


def _numbers(column: Column, known: dict[int, float]) -> list[float | None]:
    """The column's numbers, of which the `known` ones, by index, are read already."""
    rest = replace(column, rows=[row for at, row in enumerate(column.rows) if at not in known])
    numbers = iter(read_numbers(rest))
    return [known[at] if at in known else next(numbers) for at in range(len(column.rows))]


def _objectives(column: Column) -> list[float | None]:
    words = enumerate(map(str.casefold, column.cells))
    values = _numbers(column, {at: math.inf for at, word in words if word in _INFEASIBLE})
    if None in values:
        advice = "Delete the line, or write inf if the run found nothing feasible."
        raise column.refusal(values.index(None), f"is not a cost. {advice}")
    return values


def _seeds(column: Column) -> list[int | None]:
    # Plain digits are read as they stand, because a float cannot hold a seed of 63 bits.
    cells = enumerate(column.cells)
    values = _numbers(column, {at: int(c) for at, c in cells if c.isdecimal() and len(c) < 30})
    for index, value in enumerate(values):
        limit = 2**63 if isinstance(value, int) else 2**53
        if value is not None and not (0 <= value < limit and value == int(value)):
            raise column.refusal(index, "must be a whole number from 0 to 2^63 - 1, in digits.")
    return [None if value is None else int(value) for value in values]


def _seconds(column: Column) -> list[float | None]:
    values = read_numbers(column)
    for index, value in enumerate(values):
        if value is not None and value < 0:
            raise column.refusal(index, "cannot be negative.")
    return values


def _sequences(column: Column, what: str = "job") -> list[tuple[int, ...] | None]:
    return [
        None if cell.casefold() in _NO_SEQUENCE else _whole_numbers(column, index, cell, what)
        for index, cell in enumerate(column.cells)
    ]


def _assignments(column: Column) -> list[tuple[int, ...] | None]:
    return _sequences(column, "machine")


def _whole_numbers(column: Column, index: int, cell: str, what: str) -> tuple[int, ...]:
    for separator in _JOB_SEPARATORS:
        words = re.split(separator, cell.strip("[](){}, \n"))
        if all(map(str.isdecimal, words)):
            with suppress(ValueError):  # a number of thousands of digits
                return tuple(map(int, words))
    raise column.refusal(index, f"is not a list of {what} numbers, such as 2 0 1.")
