"""The days of --holidays, from a list of dates or from a file."""

import os
import re
from collections.abc import Iterable
from datetime import date, datetime
from pathlib import Path

from acga.errors import AcgaError
from acga.paths import expanded
from acga.problems.calendar import DAY
from acga.tables import read_tables
from acga.tables.cells import Column, Row, RowLimit, Table, quoted
from acga.tables.dates import holds_dates, is_date, read_dates
from acga.tables.encoding import naming

Holidays = str | os.PathLike[str] | Iterable[date | str]

_LIMIT = RowLimit(10_000, "there are more holidays than the limit of 10,000.")


def read_holidays(given: Holidays, order: str | None, notes: list[str]) -> list[date]:
    if file := holiday_file(given):
        with naming(file):
            return _days(_spans_in(file, order, notes))
    if isinstance(given, str) or not isinstance(given, Iterable):
        given = re.split(r"[;\n]|,(?! ?\d{4}(?![-./\d]))", str(given))  # not in May 1, 2027
    items = [text for item in given if (text := str(item).strip())]
    ends = [re.split(r" ?\.\. ?| to | - ", item, maxsplit=1) for item in items]
    rows = [Row(0, [text]) for pair in ends for text in (pair[0], pair[-1])]
    dates = read_dates(_GivenDates(Table(rows, _LIMIT), 0, "", rows), order, notes) if rows else []
    try:
        return _days(zip(dates[::2], dates[1::2], strict=True))
    except AcgaError as error:
        raise AcgaError(f"--holidays: {error}") from None


class _GivenDates(Column):
    """The dates of an option, as a column that is in no file."""

    def refusal(self, index: int, problem: str) -> AcgaError:
        problem = problem.replace(" like the others", "").replace(" 15:00", "")
        return AcgaError(f"--holidays: {quoted(self.cells[index])} {problem}")

    def __str__(self) -> str:
        return "--holidays"


def holiday_file(given: Holidays | None) -> Path | None:
    """The file that the option names, if it is not a list of dates."""
    if isinstance(given, str):
        is_file = re.search(r"\.[A-Za-z]{3,4}$", given) or os.path.isfile(given)  # noqa: PTH113
        return expanded(given) if is_file else None
    return expanded(given) if isinstance(given, os.PathLike) else None


def _spans_in(file: Path, order: str | None, notes: list[str]) -> list[tuple[datetime, datetime]]:
    """A column of dates gives single days, and two columns the first and the last of each span."""
    tables = read_tables(file, _LIMIT, lambda cells: any(map(is_date, cells)), notes, None)
    dated = {table.sheet: rows for table in tables if (rows := _from_first_date(table.rows))}
    if len(dated) != 1:
        raise AcgaError(f"--holidays needs one table with dates, and this file has {len(dated)}.")
    ((sheet, (header, *rows)),) = dated.items()
    table = next(table for table in tables if table.sheet == sheet)
    positions = sorted(
        {at for row in rows for at, cell in enumerate(row.cells) if _looks_like_a_date(cell)}
    )
    if len(positions) > 2:
        raise AcgaError("--holidays needs one column of dates, or two for the first and last day.")
    first, last = positions[0], positions[-1]
    # The last day may be left empty. Both columns are read as one, to share their order of day.
    cells = [Row(row.number, [""] * first + [row.cell(last) or row.cell(first)]) for row in rows]
    dates = read_dates(Column(table, first, header.cell(first), rows + cells), order, notes)
    spans = list(zip(dates[: len(rows)], dates[len(rows) :], strict=True))
    is_last_day_first = all(left >= right for left, right in spans)
    return [(right, left) for left, right in spans] if is_last_day_first else spans


def _from_first_date(rows: list[Row]) -> list[Row]:
    """The header, which may be empty, and the rows from the first date on that hold a digit."""
    for index, row in enumerate(rows):
        if any(map(_looks_like_a_date, row.cells)):
            header = rows[index - 1] if index else Row(0, [])
            return [header, *(row for row in rows[index:] if re.search(r"\d", "".join(row.cells)))]
    return []


def _looks_like_a_date(cell: str) -> bool:
    return holds_dates([cell])


def _days(spans: Iterable[tuple[datetime, datetime]]) -> list[date]:
    days: list[date] = []
    for first, last in spans:
        if timed := [one for one in (first, last) if one.hour or one.minute]:
            raise AcgaError(f"{timed[0]} has a time of day, but holidays are whole days.")
        length = (last.date() - first.date()).days + 1
        if length < 1:
            raise AcgaError(f"the holidays from {first.date()} to {last.date()} end first.")
        if len(days) + length > _LIMIT.rows:
            raise AcgaError(_LIMIT.message)
        days += (first.date() + step * DAY for step in range(length))
    return days
