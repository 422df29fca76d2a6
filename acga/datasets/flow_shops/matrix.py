"""Tables that only --columns machines= makes a flow shop, since no header says so."""

import re
from collections.abc import Iterator
from dataclasses import replace

from acga.datasets.flow_shops.layout import ALL, EVERY_MACHINE, ROWS, ShopLayout, counts_up
from acga.datasets.flow_shops.machines import machine_positions
from acga.datasets.job_lists.headers import TERMS, role_of
from acga.datasets.job_lists.layout import HEADER_ROWS
from acga.datasets.options import Options
from acga.errors import AcgaError, WarningNote
from acga.tables.cells import MAX_CELLS, TOO_MANY_CELLS, Row, Table, plain, quoted, words_of
from acga.tables.delimited import COMMENT
from acga.tables.numbers import looks_numeric
from acga.tables.units import UNITS


def is_data(row: Row, least: int = 2) -> bool:
    """Whether a row is mostly numbers, and has at least this many."""
    cells = [cell for cell in row.cells[:200] if cell]
    numbers = sum(map(looks_numeric, cells))
    return numbers >= least and 2 * numbers >= len(cells) and not COMMENT.match(cells[0])


def is_corner(header: str) -> bool:
    """Whether this is what stands above a column of names, such as Job/Machine."""
    return bool(re.search(r"^$|[/\\]|^machines?$", plain(header)))


def is_units(row: Row) -> bool:
    """Whether a row holds nothing but units of time, after any label."""
    first, *rest = (" ".join(words_of(cell)) for cell in row.cells[:200] if cell)
    units = sum(cell in UNITS for cell in (first, *rest))
    are_letters = len({first, *rest}) > 2 and all(len(cell) == 1 for cell in rest)
    return 2 * units > len(rest) and not are_letters and not any(map(looks_numeric, row.cells))


def find_matrix(table: Table, options: Options) -> ShopLayout | None:
    """The table's block of numbers, with whatever names stand above it or to its left."""
    start = _start(table)
    if start is None:
        return None
    remarks = list(_doubts_of_titles(table, start))
    rows = [row for row in table.rows[start:] if not _is_comment(row, table)]
    table = replace(table, rows=_with_corner(rows))
    if options.machines == ROWS:
        if rows[-1].number * max(len(row.cells) for row in rows) > MAX_CELLS:
            raise AcgaError(TOO_MANY_CELLS)
        table = table.transposed()
    header, *rows = table.rows
    if _is_header(header):
        names = header
    else:
        header, rows = Row(0, []), table.rows
        width = max(len(row.cells) for row in rows)
        names = Row(0, [f"c{number}" for number in range(1, width + 1)])
        if len(first := [*filter(looks_numeric, rows[0].cells)]) > 2 and counts_up(first):
            doubt = f"Took {table.name_row(rows[0])} as a job, though it could number the machines."
            remarks.append(WarningNote(f"{doubt} If it does, write M1, M2 and so on."))
    if not rows:
        return None
    job = _job_position(table, names, rows, options, remarks)
    if not (machines := machine_positions(names, rows, job, options)):
        return None
    if options.machines == ALL and not header.cells and len(rows) <= len(machines):
        doubt = "Took each row as a job, though that gives no more jobs than machines."
        remarks.append(
            WarningNote(f"{doubt} If each row is a machine, add --columns machines=rows")
        )
    positions = {} if job is None else {"job": job}
    return ShopLayout(
        table, names, rows, positions, machines=machines, remarks=remarks, required=()
    )


def _start(table: Table) -> int | None:
    """The first row that is not a title: the header, or else the first one of numbers."""
    rows = table.rows[:HEADER_ROWS]
    first = next((at for at, row in enumerate(rows) if is_data(row)), None)
    if first is None:
        return None
    start = first
    if start > 1 and is_units(rows[start - 1]):
        start -= 1
    if not start or _is_comment(rows[start - 1], table):
        return start
    above, times = rows[start - 1], rows[first]
    is_wide_enough = sum(map(bool, above.cells)) >= sum(map(looks_numeric, times.cells))
    is_prose = table.separator == " " and len(above.cells) > len(times.cells)
    return start - (is_wide_enough and not is_prose and not any(map(looks_numeric, above.cells)))


def _is_comment(row: Row, table: Table) -> bool:
    return bool(COMMENT.match(row.cells[0])) and (row.cells[0] != "#" or table.separator == " ")


def _doubts_of_titles(table: Table, start: int) -> Iterator[str]:
    """A row above the times could be a header that does not line up, or a mistyped job."""
    for row in table.rows[:start]:
        text = " ".join(cells := [*filter(None, row.cells)])
        if text == str(len(table.rows) - start):
            continue  # the number of jobs
        has_terms = any(role_of(word) in TERMS for word in words_of(text[:200]))
        is_split = len(cells) > 1 and not _is_comment(row, table)
        is_doubtful = has_terms or is_split or looks_numeric(text)
        note = f"Skipped {table.name_row(row)} ({quoted(text)}) as a title."
        yield WarningNote(note) if is_doubtful else note


def _with_corner(rows: list[Row]) -> list[Row]:
    """R and tables that are aligned with spaces leave out the cell above the names."""
    header, below = rows[0], rows[-1] if len(rows) < 3 else rows[1]
    is_short = len(header.cells) + 1 == len(below.cells) and not looks_numeric(below.cells[0])
    if is_short and not any(map(looks_numeric, header.cells)):
        return [Row(header.number, ["", *header.cells]), *rows[1:]]
    return rows


def _is_header(row: Row) -> bool:
    first = next(filter(None, row.cells))
    is_label = role_of(first) in ("job", "machine") and len(first) > 1
    is_label = (is_label or is_corner(first)) and not re.search(r"\d|\s\w$", first)
    return is_label or not any(map(looks_numeric, row.cells))


def _job_position(
    table: Table, header: Row, rows: list[Row], options: Options, remarks: list[str]
) -> int | None:
    """The column that the user names, or else the first, if it holds names or row numbers."""
    if named := options.headers.get("job"):
        if plain(named) not in (headers := list(map(plain, header.cells))):
            raise AcgaError(f"there is no column {quoted(named)}.")
        return headers.index(plain(named))
    rows = [row for row in rows if is_data(row, 1)] or rows
    position = min(next(at for at, cell in enumerate(row.cells) if cell) for row in rows)
    cells, name = [row.cell(position) for row in rows], header.cell(position)
    is_named = role_of(name) in ("job", "machine") and not re.search(r"\d", name)
    if is_named or is_corner(name) or 2 * sum(map(looks_numeric, cells)) < len(cells):
        return position
    if options.machines in EVERY_MACHINE and len(cells) > 2 and counts_up(cells):
        if re.fullmatch(r"m\D*\d+", plain(name)):
            return None
        remarks.append(
            WarningNote(
                f"Took {table.name_column(position)} as the jobs' numbers, since it counts them. "
                "If it holds a machine's times, head the machines M1, M2 and so on."
            )
        )
        return position
    return None
