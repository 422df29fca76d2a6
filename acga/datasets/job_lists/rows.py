"""Telling jobs from totals, footnotes and repeated headers."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import chain
from math import isclose

from acga.datasets.job_lists.headers import role_of
from acga.datasets.job_lists.layout import TOO_MANY_JOBS, Layout
from acga.errors import AcgaError
from acga.problems import MAX_JOBS
from acga.tables.cells import Column, Row, listed, plain, quoted
from acga.tables.numbers import Exact, looks_numeric
from acga.tables.vocabulary import spellings

TOTAL = re.compile(rf"\b({'|'.join(spellings('total'))}|grandtotal)s?\b")
STATISTIC = re.compile(rf"({'|'.join(spellings('statistic'))})\W*")
_REMARK = re.compile(
    r"[*†(]|# |//|(notes?|source|exported|generated|printed|page|end of|stand)\b"
    r"|\d+ (rows|records|jobs)\b"
)


def keep_jobs(
    layout: Layout, durations_of: Callable[[Column], list[Exact]], notes: list[str]
) -> Layout:
    """Drop the rows that are not jobs. A doubtful row stays, so that its bad cell is reported."""
    rows = layout.rows
    mark = layout.positions[layout.required[-1]]
    end = max((row.number for row in rows[-200:] if looks_numeric(row.cell(mark))), default=0)
    jobs = [row for row in rows if not _is_not_a_job(layout, row, end)]
    check_widths(replace(layout, rows=jobs))
    jobs = _without_sums(replace(layout, rows=jobs), durations_of)
    if not jobs:
        raise AcgaError("there are no jobs below the header.")
    if len(jobs) > MAX_JOBS:
        raise AcgaError(TOO_MANY_JOBS)
    note_skipped(layout, jobs, notes)
    return replace(layout, rows=jobs)


def note_skipped(layout: Layout, jobs: list[Row], notes: list[str]) -> None:
    kept = {row.number for row in jobs}
    if skipped := [row for row in layout.rows if row.number not in kept]:
        labels = (f"{layout.table.name_row(row)} ({quoted(_label(row))})" for row in skipped)
        notes.append(f"Skipped as not jobs: {listed(labels)}.")


def _is_not_a_job(layout: Layout, row: Row, last_job: int) -> bool:
    required = [row.cell(layout.positions[role]) for role in layout.required]
    if looks_numeric(required[-1]):  # the due date if there must be one, since totals lack it
        return row.number >= last_job and bool(STATISTIC.fullmatch(plain(_label(row))))
    label = plain(_label(row))
    if TOTAL.search(label) or STATISTIC.fullmatch(label):
        return True
    if tuple(map(role_of, required)) == layout.required or row.cells == layout.header.cells:
        return all(layout.header.cell(at).startswith(cell) for at, cell in enumerate(row.cells))
    if not any(row.cell(position) for position in layout.positions.values()):
        return True
    is_alone = sum(map(bool, row.cells)) == 1
    if is_alone and _has_other_separator(label):
        return False
    if is_alone and is_remark(label):
        return True
    is_apart = row.number > last_job + 1 and is_alone
    return not looks_numeric(required[0]) and (is_apart or bool(_REMARK.match(label)))


def is_remark(label: str) -> bool:
    """Whether the only cell of a row is a title or a footnote."""
    is_prose = len(label.split()) > 3 or ": " in label or bool(_REMARK.match(label))
    return is_prose and not _has_other_separator(label)


def _has_other_separator(label: str) -> bool:
    return bool(re.search(r"([ ,;\t][\d.]+){2}$", label[-60:]))


def is_sum(value: Exact, total: Exact) -> bool:
    return isclose(value, total, rel_tol=0.005)  # exports round their values


def _without_sums(layout: Layout, durations_of: Callable[[Column], list[Exact]]) -> list[Row]:
    """Drop rows that sum the durations above them. Any other row named Total is a job."""
    names = layout.column("job").cells if "job" in layout.positions else None
    labels = names or [_label(row) for row in layout.rows]
    suspects = {at for at, label in enumerate(labels) if not label or TOTAL.search(plain(label))}
    if not suspects:
        return layout.rows
    jobs: list[Row] = []
    total: Exact = 0
    section: Exact = 0
    for index, length in enumerate(durations_of(layout.column("processing_time"))):
        can_be_sum = index in suspects and index >= (1 if labels[index] else 3)
        if can_be_sum and (is_sum(length, total) or is_sum(length, section)):
            section = 0
        else:
            jobs.append(layout.rows[index])
            total, section = total + length, section + length
    return jobs


def check_widths(layout: Layout) -> None:
    """An unquoted separator, as in 2,5, shifts a row's cells into the wrong columns."""
    if layout.table.separator is None or not layout.rows:
        return
    widths = [len(row.cells) for row in layout.rows]
    width = len(layout.header.cells) or min(widths)
    if layout.table.is_transposed or max(widths) <= width:
        return
    regular = (_filled_width(row) for row in layout.rows if len(row.cells) <= width)
    reach = max(chain(regular, [1 + max(layout.positions.values())]))
    for row in layout.rows:
        if len(row.cells) > width and _filled_width(row) > (
            reach if min(widths) <= width else width
        ):
            raise AcgaError(
                f"line {row.number} has {len(row.cells)} cells where {width} are expected. "
                f"Put quotes around any cell that holds {layout.table.separator!r}."
            )


def _filled_width(row: Row) -> int:
    return max(position for position, cell in enumerate(row.cells, 1) if cell)


def _label(row: Row) -> str:
    return next(filter(None, row.cells))
