"""Taillard's layout: the numbers of jobs and machines, then a row of times for each machine.

A file may hold several instances, one below the other.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from pathlib import Path
from reprlib import repr as brief

from acga.errors import AcgaError
from acga.problems import MAX_JOBS, FlowShop
from acga.problems.flow_shop.model import check_size
from acga.problems.objectives import MAKESPAN
from acga.tables.delimited import MAX_TITLE_LINES, Line, is_number, lines_of
from acga.tables.encoding import naming

_CAPTION = re.compile(r"number\W+of\W+jobs\W+number\W+of\W+machines", re.IGNORECASE)
_SIZE_WIDTHS = (2, 5)  # the second adds a seed and two bounds, which are not used


def is_taillard(text: str) -> bool:
    lines = list(islice(lines_of(text), MAX_TITLE_LINES))
    start = next((at for at, line in enumerate(lines) if is_number(line.fields[0])), len(lines))
    if any(_CAPTION.match(" ".join(line.fields)) for line in lines[:start]):
        return True
    if len(lines) < start + 2:
        return False
    sizes, row = lines[start].fields, lines[start + 1].fields
    # Without the caption, lines of one width could be a job list.
    if len(sizes) not in _SIZE_WIDTHS or len(sizes) == len(row) or not _are_counts(sizes):
        return False
    return len(row) == int(sizes[0]) and all(map(is_number, row))


def count_instances(text: str, path: Path) -> int:
    with naming(path):
        return sum(1 for _ in _blocks(text))


def parse_taillard(
    text: str, path: Path, numbers: list[int], objective: str = MAKESPAN
) -> list[FlowShop]:
    """The instances with these numbers, counted from 1."""
    with naming(path):
        blocks = list(_blocks(text))
        return [
            FlowShop(
                zip(*map(_times, blocks[number - 1]), strict=True),
                name=path.stem,
                objective=objective,
            )
            for number in numbers
        ]


def _blocks(text: str) -> Iterator[list[Line]]:
    """The rows of each instance."""
    lines = (line for line in lines_of(text) if not _is_text(line))
    previous = None
    for sizes in lines:
        if len(sizes.fields) not in _SIZE_WIDTHS or not _are_counts(sizes.fields):
            after = f", as the machines of line {previous.number} are complete" if previous else ""
            raise AcgaError(
                f"line {sizes.number}: expected the numbers of jobs and machines{after}."
            )
        n_jobs, n_machines = map(int, sizes.fields[:2])
        if not 1 <= n_jobs <= MAX_JOBS:
            raise AcgaError(f"line {sizes.number}: expected 1 to {MAX_JOBS:,} jobs, not {n_jobs}.")
        check_size(n_jobs, n_machines)
        rows = list(islice(lines, n_machines))
        for row in rows:
            if len(row.fields) != n_jobs:
                raise AcgaError(
                    f"line {row.number}: expected a machine's times for {n_jobs} jobs, "
                    f"not {len(row.fields)}."
                )
        if len(rows) < n_machines:
            raise AcgaError(
                f"line {sizes.number} announces {n_machines} machines, but {len(rows)} follow."
            )
        previous = sizes
        yield rows
    if previous is None:
        raise AcgaError("the numbers of jobs and machines are missing.")


def _is_text(line: Line) -> bool:
    """True for a caption, title or footnote, but not for a row of times with a typo."""
    fields = line.fields
    return not is_number(fields[0]) and 2 * sum(map(is_number, fields)) <= len(fields)


def _are_counts(fields: list[str]) -> bool:
    return all(re.fullmatch("[0-9]{1,12}", field) for field in fields)


def _times(row: Line) -> list[int | Decimal]:
    for field in row.fields:
        if not is_number(field) or field.startswith("-"):
            raise AcgaError(
                f"line {row.number}: the time {brief(field)} is not a number like 0, 1200 or 2.5."
            )
    return [int(field) if field.isdecimal() else Decimal(field) for field in row.fields]
