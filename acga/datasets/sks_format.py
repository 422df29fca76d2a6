"""The sks and wet layouts: the number of jobs, then a row of numbers for each job."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import dropwhile, islice
from pathlib import Path
from reprlib import repr as brief
from typing import Any

from acga.errors import AcgaError, WarningNote
from acga.problems import MAX_JOBS
from acga.tables.delimited import MAX_TITLE_LINES, Line, is_number, lines_of

_SKS = ("processing time", "release date", "due date", "earliness weight", "tardiness weight")
_WET = tuple(column for column in _SKS if column != "release date")
_KEYWORDS = {column: f"{column.replace(' ', '_')}s" for column in _SKS}
_IF_FLOW_SHOP = "If each row is a job of a flow shop, add --columns machines=columns"
_COLUMNS_BY_WIDTH = {len(columns): columns for columns in (_SKS, _WET)}


def is_sks(text: str) -> bool:
    lines = _body(text)
    first = next(lines, None)
    if first is None or len(first.fields) > 1 or not is_number(first.fields[0]):
        return False
    rows = list(islice(lines, MAX_JOBS + 1))
    if rows and not is_number(rows[0].fields[0]):
        return False
    # Below a title, a lone number may be a job list's subtotal unless it counts the rows.
    return first == next(lines_of(text)) or 0 < len(rows) == Decimal(first.fields[0])


def has_sks_width(text: str) -> bool:
    return any(len(row.fields) in _COLUMNS_BY_WIDTH for row in islice(_body(text), 1, 2))


def parse_sks(text: str, path: Path, notes: list[str]) -> dict[str, Any]:
    """The columns, as keywords of the model."""
    lines = _body(text)
    n_jobs = _job_count(next(lines), path)
    rows = list(islice(lines, n_jobs + 1))
    if len(rows) > n_jobs:
        raise AcgaError(f"{path}, line {rows[-1].number}: expected no more than {n_jobs} jobs.")
    if len(rows) < n_jobs:
        is_across = len(rows) > 1 and all(len(row.fields) == n_jobs for row in rows)
        advice = " If each row is a machine of a flow shop, add --columns machines=rows" * is_across
        raise AcgaError(f"{path} announces {n_jobs} jobs but lists {len(rows)}.{advice}")

    columns = _COLUMNS_BY_WIDTH.get(len(rows[0].fields))
    if columns is None:
        raise AcgaError(
            f"{path}, line {rows[0].number}: expected 5 numbers (p release d alpha beta) "
            f"or 4 (p d alpha beta), not {len(rows[0].fields)}. {_IF_FLOW_SHOP}"
        )
    jobs = [_job(row, columns, path) for row in rows]
    if _could_be_times(jobs):
        names = ", ".join(columns)
        doubt = f"Took the columns as {names}, though all look like processing times."
        notes.append(WarningNote(f"{doubt} {_IF_FLOW_SHOP}"))
    return {_KEYWORDS[column]: [job[column] for job in jobs] for column in columns}


def _could_be_times(jobs: list[dict[str, Decimal]]) -> bool:
    """In a job list, the due dates grow with the number of jobs, and the weights do not."""
    totals = [sum(job[column] for job in jobs) for column in jobs[0]]
    return len(jobs) > 3 and max(totals) < 2 * min(totals)


def _body(text: str) -> Iterator[Line]:
    return dropwhile(_is_title, lines_of(text))


def _is_title(line: Line) -> bool:
    return line.number <= MAX_TITLE_LINES and not is_number(line.fields[0])


def _job_count(line: Line, path: Path) -> int:
    count = Decimal(line.fields[0])
    if not 1 <= count <= MAX_JOBS or count % 1:
        raise AcgaError(
            f"{path}, line {line.number}: the number of jobs must be a whole number "
            f"from 1 to {MAX_JOBS:,}, not {line.fields[0]}."
        )
    return int(count)


def _job(line: Line, columns: tuple[str, ...], path: Path) -> dict[str, Decimal]:
    where = f"{path}, line {line.number}"
    if len(line.fields) != len(columns):
        raise AcgaError(
            f"{where}: expected {len(columns)} numbers, as for the first job, "
            f"not {len(line.fields)}."
        )
    job = {}
    for column, field in zip(columns, line.fields, strict=True):
        if not is_number(field):
            raise AcgaError(
                f"{where}: the {column} is {brief(field)}; expected a number like 1200 or 2.5."
            )
        job[column] = Decimal(field)
        if job[column] < 0 and column != "due date":
            raise AcgaError(f"{where}: the {column} is {field}; it cannot be negative.")
    return job
