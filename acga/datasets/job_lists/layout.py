"""Where a job list stands in a file, and which column plays which role."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from pathlib import Path

from acga.datasets.job_lists import questions
from acga.datasets.job_lists.candidates import candidates, same
from acga.datasets.job_lists.headers import is_job_header
from acga.datasets.job_lists.questions import WITHOUT_DUE_DATES
from acga.datasets.job_lists.unmodelled import refuse_unmodelled
from acga.datasets.options import SKIP, Options, pair
from acga.errors import AcgaError, WarningNote
from acga.problems import MAX_JOBS
from acga.tables import read_tables
from acga.tables.cells import Column, Row, RowLimit, Table, first_rows, listed, quoted
from acga.tables.numbers import looks_numeric
from acga.tables.units import unit_of

HEADER_ROWS = 100  # how far to look for the header
TOO_MANY_JOBS = f"the table is too long: the limit is {MAX_JOBS:,} jobs."
_ROW_LIMIT = RowLimit(MAX_JOBS + 5_000, TOO_MANY_JOBS)  # leaves room for titles and subtotals


@dataclass(frozen=True)
class Layout:
    table: Table
    header: Row  # has no cells in a file without one
    rows: list[Row]
    positions: dict[str, int]  # by role
    required: tuple[str, ...] = field(kw_only=True)  # the roles that the objective needs

    @property
    def columns(self) -> dict[str, Column]:
        return {role: self.column(role) for role in self.positions}

    @property
    def has_header(self) -> bool:
        """Otherwise the likeliest header is only a title or the first job."""
        return _is_wordy(self.header) or _required_found(self) > 0

    def absent_roles(self, options: Options) -> list[str]:
        named = (role for role, name in options.headers.items() if name not in SKIP)
        roles = dict.fromkeys([*self.required, *named])
        return [role for role in roles if role not in self.positions]

    def column(self, role: str) -> Column:
        return self.column_at(self.positions[role])

    def column_at(self, position: int) -> Column:
        return Column(self.table, position, self.header.cell(position), self.rows)

    def columns_besides(self, positions: Iterable[int]) -> list[Column]:
        """The other columns that have a header or a value in their first rows."""
        rows = [self.header, *self.rows[:100]]
        filled = {position for row in rows for position, cell in enumerate(row.cells) if cell}
        return list(map(self.column_at, sorted(filled.difference(positions))))


def read_job_tables(path: Path, notes: list[str], encoding: str | None = None) -> list[Table]:
    return read_tables(path, _ROW_LIMIT, is_job_header, notes, encoding)


def find_layout(tables: list[Table], options: Options, notes: list[str]) -> Layout:
    if not tables:
        raise AcgaError("the file is empty.")
    start = _by_position if options.positions else by_header
    layouts = [start(table, options) for table in sheets_to_search(tables, options.sheet)]
    best = max(map(_required_found, layouts))
    layout, *others = (layout for layout in layouts if _required_found(layout) == best)
    if best < len(options.required):
        if "processing_time" in layout.positions:  # a job shop seldom has due dates
            refuse_unmodelled(layout.columns, options)
        raise questions.missing_columns(layout, options)
    check_choice([each.table for each in (layout, *others)], tables, notes, options)
    if not options.positions:
        return _resolved(layout, options)
    questions.check_left_over(layout, options)
    _warn_of_rows_above(layout, notes)
    return layout


def sheets_to_search(tables: list[Table], name: str | None) -> list[Table]:
    if not name:
        return tables
    chosen = [table for table in tables if table.sheet and same(table.sheet, name)]
    if not chosen:
        sheets = listed(quoted(table.sheet) for table in tables if table.sheet) or "none"
        raise AcgaError(f"there is no sheet {quoted(name)}. Sheets with content: {sheets}.")
    return chosen


def check_choice(
    with_jobs: list[Table], tables: list[Table], notes: list[str], options: Options
) -> None:
    """Refuse several tables with jobs. Otherwise note which one is read, and in what direction."""
    sheets = listed(quoted(table.sheet or "") for table in with_jobs)
    if len(with_jobs) > 1:
        lines = [f"sheets {sheets} each hold jobs. Choose with --columns sheet=NAME."]
        for table in with_jobs[:6]:
            option = options.adding(pair("sheet", table.sheet or ""))
            lines += [f"For these rows: {option}", first_rows(table, table.rows, 3)]
        raise AcgaError("\n".join(lines))
    if len(tables) > 1:
        notes.append(f"Read the jobs from sheet {sheets}, and from no other.")
    if with_jobs[0].is_transposed:
        notes.append("The jobs run across the columns.")


def _by_position(table: Table, options: Options) -> Layout:
    if missing := [role for role in options.required if role not in options.positions]:
        advice = f" {WITHOUT_DUE_DATES}" if missing == ["due_date"] else ""
        raise AcgaError(f"--columns must also name {' and '.join(missing)}.{advice}")
    if options.jobs_in == "columns":
        if table.rows[-1].number > HEADER_ROWS:
            raise AcgaError(f"--columns jobs_in=columns is for at most {HEADER_ROWS} rows.")
        table = table.transposed()
    width = max(len(row.cells) for row in table.rows)
    if table.sheet is None and max(options.positions.values()) >= width:
        raise AcgaError(f"--columns names more columns than the {width} in the file.")
    # A sheet's table often starts further right than column A.
    indent = min(next(at for at, cell in enumerate(row.cells) if cell) for row in table.rows)
    positions = {role: indent + position for role, position in options.positions.items()}
    header, rows = Row(0, []), table.rows
    for index, row in enumerate(table.rows[:HEADER_ROWS]):
        is_count = [*filter(None, row.cells)] == [str(len(table.rows) - index - 1)]
        if is_count:
            rows = table.rows[index + 1 :]
        elif any(looks_numeric(row.cell(positions[role])) for role in options.required):
            break
        else:
            header, rows = row, table.rows[index + 1 :]
    return Layout(table, header, rows, positions if rows else {}, required=options.required)


def _warn_of_rows_above(layout: Layout, notes: list[str]) -> None:
    """With roles in order, a first job whose times are not numbers passes for a header."""
    above = [row for row in layout.table.rows[:HEADER_ROWS] if row.number < layout.rows[0].number]
    full = [row for row in above if all(map(row.cell, layout.positions.values()))]
    is_sole_header = len(full) == 1 and _is_wordy(full[0]) and full[0] == layout.header
    if len(layout.positions) > 1 and full and not is_sole_header:
        rows = listed(map(layout.table.name_row, full))
        notes.append(WarningNote(f"Took {rows} for headers, not for jobs."))


def by_header(table: Table, options: Options) -> Layout:
    layout = _likeliest_header(table, options)
    # Without due dates, a row of processing times passes for a header.
    values = [*filter(None, layout.header.cells)][1:]
    is_data = bool(values) and all(map(looks_numeric, values))
    is_complete = _required_found(layout) == len(options.required)
    if (is_data or not is_complete) and table.rows[-1].number <= HEADER_ROWS:
        across = _likeliest_header(table.transposed(), options)
        if _is_lettered(across.header):
            return layout
        return max((across, layout) if is_complete else (layout, across), key=_required_found)
    return layout


def _likeliest_header(table: Table, options: Options) -> Layout:
    def found_in(index: int) -> dict[str, list[int]]:
        return candidates(table.rows[index], options, table.rows[index + 1 : index + 51])

    def score(index: int) -> tuple[int, ...]:
        row, found = table.rows[index], found_in(index)
        required = sum(role in found for role in options.required)
        words = sum(bool(cell) and not looks_numeric(cell) for cell in row.cells[:1_000])
        if required == len(options.required):
            return True, len(found)
        return False, _is_wordy(row), required, len(found), words

    index = max(range(min(len(table.rows), HEADER_ROWS)), key=score)
    header, *rows = table.rows[index:]
    positions = {role: found[0] for role, found in found_in(index).items()}
    return Layout(table, header, rows, positions, required=options.required)


def _is_lettered(row: Row) -> bool:
    """After A, B and C, the letters D and P are names and not a textbook's symbols."""
    return {"A", "B", "C"} <= set(map(str.upper, row.cells))


def _is_wordy(row: Row) -> bool:
    """Whether a row reads like a header, even with a number in a note beside it."""
    cells = [*filter(None, row.cells[:1_000])]
    return len(cells) > 1 and 3 * sum(map(looks_numeric, cells)) < len(cells)


def _resolved(layout: Layout, options: Options) -> Layout:
    """Choose one column for each role, and merge a row of units into the header."""
    if layout.absent_roles(options):
        raise questions.missing_columns(layout, options)
    found = candidates(layout.header, options, layout.rows)
    if "quantity" not in options.headers:
        found.pop("quantity", None)  # only a time per piece needs one, and looks for it then
    positions = one_column_each(layout, found, options)
    layout = replace(layout, positions=positions)
    below = [row.cell(positions[role]) for row in layout.rows[:1] for role in layout.required]
    if any(unit_of(f"in {cell}") for cell in below) and not any(map(looks_numeric, below)):
        pairs = zip_longest(layout.header.cells, layout.rows[0].cells, fillvalue="")
        cells = [f"{name} ({unit})" if "/" in unit else f"{name} {unit}" for name, unit in pairs]
        header = Row(layout.header.number, [cell.strip() for cell in cells])
        return replace(layout, header=header, rows=layout.rows[1:])
    return layout


def one_column_each(
    layout: Layout, roles: dict[str, list[int]], options: Options
) -> dict[str, int]:
    """The position of each role. Candidates that disagree are refused."""
    positions = {}
    for role, found in roles.items():
        columns = [layout.column_at(position) for position in found]
        first, *rivals = [column for column in columns if any(column.cells)] or columns[:1]
        positions[role] = first.position
        if role.endswith("_date") and len(rivals) == 1 and _are_date_and_clock(first, rivals[0]):
            positions[role.replace("_date", "_time")] = rivals[0].position
        elif role not in ("job", "family") and any(one.cells != first.cells for one in rivals):
            raise questions.rival_columns(layout, options, role, [first, *rivals])
    return positions


def _are_date_and_clock(first: Column, second: Column) -> bool:
    date, clock = (next(filter(None, column.cells)) for column in (first, second))
    return bool(re.fullmatch(r"\w+([-./ ]\w+){2}", date) and re.match(r"\d\d?:\d\d", clock))


def _required_found(layout: Layout) -> int:
    return sum(role in layout.positions for role in layout.required)
