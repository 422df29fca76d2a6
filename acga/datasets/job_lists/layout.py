"""Where a job list stands in a file, and which column plays which role."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path

from acga.datasets.job_lists.headers import REQUIRED, ROLES, is_job_header, recognise
from acga.datasets.options import SKIP, Options
from acga.errors import AcgaError
from acga.problems import MAX_JOBS
from acga.tables import read_tables
from acga.tables.cells import Column, Row, RowLimit, Table, listed, plain, quoted
from acga.tables.numbers import looks_numeric
from acga.tables.units import unit_of

HEADER_ROWS = 100  # how far to look for the header
TOO_MANY_JOBS = f"the table is too long: the limit is {MAX_JOBS:,} jobs."
_ROW_LIMIT = RowLimit(MAX_JOBS + 5_000, TOO_MANY_JOBS)  # leaves room for titles and subtotals
_FLOW_SHOP_ADVICE = " If the columns are a flow shop's machines, add --columns machines=all"


@dataclass(frozen=True)
class Layout:
    table: Table
    header: Row  # has no cells in a file without one
    rows: list[Row]
    positions: dict[str, int]  # by role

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
    start = _by_position if options.positions else _by_header
    layouts = [start(table, options) for table in sheets_to_search(tables, options.sheet)]
    best = max(map(_required_found, layouts))
    layout, *others = (layout for layout in layouts if _required_found(layout) == best)
    if best < len(REQUIRED):
        raise _missing(layout, options)
    check_choice([each.table for each in (layout, *others)], tables, notes)
    return layout if options.positions else _resolved(layout, options)


def sheets_to_search(tables: list[Table], name: str | None) -> list[Table]:
    if not name:
        return tables
    chosen = [table for table in tables if table.sheet and _same(table.sheet, name)]
    if not chosen:
        sheets = listed(quoted(table.sheet) for table in tables if table.sheet) or "none"
        raise AcgaError(f"there is no sheet {quoted(name)}. Sheets with content: {sheets}.")
    return chosen


def check_choice(with_jobs: list[Table], tables: list[Table], notes: list[str]) -> None:
    """Refuse several tables with jobs. Otherwise note which one is read, and in what direction."""
    sheets = listed(quoted(table.sheet or "") for table in with_jobs)
    if len(with_jobs) > 1:
        raise AcgaError(f"sheets {sheets} each hold jobs. Choose with --columns sheet=NAME.")
    if len(tables) > 1:
        notes.append(f"Read sheet {sheets}, and no other.")
    if with_jobs[0].is_transposed:
        notes.append("The jobs run across the columns.")


def _by_position(table: Table, options: Options) -> Layout:
    if missing := [role for role in REQUIRED if role not in options.positions]:
        raise AcgaError(f"--columns must also name {' and '.join(missing)}.")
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
        elif any(looks_numeric(row.cell(positions[role])) for role in REQUIRED):
            break
        else:
            header, rows = row, table.rows[index + 1 :]
    return Layout(table, header, rows, positions if rows else {})


def _by_header(table: Table, options: Options) -> Layout:
    layout = _likeliest_header(table, options)
    if _required_found(layout) < len(REQUIRED) and table.rows[-1].number <= HEADER_ROWS:
        across = _likeliest_header(table.transposed(), options)
        return max(layout, across, key=_required_found)
    return layout


def _likeliest_header(table: Table, options: Options) -> Layout:
    def score(index: int) -> tuple[int, int]:
        found = _candidates(table.rows[index], options)
        return sum(role in found for role in REQUIRED), len(found)

    index = max(range(min(len(table.rows), HEADER_ROWS)), key=score)
    header, *rows = table.rows[index:]
    positions = {role: found[0] for role, found in _candidates(header, options).items()}
    return Layout(table, header, rows, positions)


def _candidates(header: Row, options: Options) -> dict[str, list[int]]:
    """Each role's possible columns. Those named by --columns or a clear header come first."""
    ranked: dict[str, dict[int, list[int]]] = {}
    for position, cell in enumerate(header.cells[:1_000]):
        named = [role for role, name in options.headers.items() if _names(name, cell)]
        usual, is_clear = recognise(cell)
        for role in named or ([usual] if usual and usual not in options.headers else []):
            ranked.setdefault(role, {}).setdefault(bool(named) or is_clear, []).append(position)
    return {role: ranked[role][max(ranked[role])] for role in ROLES if role in ranked}


def _resolved(layout: Layout, options: Options) -> Layout:
    """Choose one column for each role, and merge a row of units into the header."""
    if _absent_roles(layout, options):
        raise _missing(layout, options)
    positions = {}
    for role, found in _candidates(layout.header, options).items():
        columns = [layout.column_at(position) for position in found]
        first, *rivals = [column for column in columns if any(column.cells)] or columns[:1]
        positions[role] = first.position
        if role == "due_date" and len(rivals) == 1 and _are_date_and_clock(first, rivals[0]):
            positions["due_time"] = rivals[0].position
        elif role != "job" and any(rival.cells != first.cells for rival in rivals):
            raise AcgaError(
                f"{layout.table.name_row(layout.header)}: {listed([first, *rivals])} could each "
                f"be {role}. Rename one, or choose with --columns {role}=HEADER."
            )
    layout = replace(layout, positions=positions)
    below = [layout.rows[0].cell(positions[role]) for role in REQUIRED] if layout.rows else []
    if any(unit_of(f"in {cell}") for cell in below) and not any(map(looks_numeric, below)):
        pairs = zip_longest(layout.header.cells, layout.rows[0].cells, fillvalue="")
        header = Row(layout.header.number, [" ".join(pair).strip() for pair in pairs])
        return replace(layout, header=header, rows=layout.rows[1:])
    return layout


def _are_date_and_clock(first: Column, second: Column) -> bool:
    date, clock = first.cells[0], second.cells[0]
    return bool(re.fullmatch(r"\w+([-./ ]\w+){2}", date) and re.match(r"\d\d?:\d\d", clock))


def _missing(layout: Layout, options: Options) -> AcgaError:
    cells = [cell for cell in layout.header.cells if cell]
    if not options.headers and not layout.positions and any(map(looks_numeric, cells)):
        return AcgaError(
            "no header names the columns. Add one, or name them in order with --columns, "
            "as in --columns job,processing_time,due_date."
        )
    if options.positions:
        return AcgaError("no row has numbers where --columns puts processing_time and due_date.")
    missing = _absent_roles(layout, options)
    names = (quoted(options.headers[role]) if role in options.headers else role for role in missing)
    return AcgaError(
        f"there is no {' or '.join(names)} column. Found in "
        f"{layout.table.name_row(layout.header)}: {listed(map(quoted, cells), 30)}. "
        f"Rename one, or choose it with --columns {missing[0]}=HEADER."
        + (_FLOW_SHOP_ADVICE if "processing_time" in missing else "")
    )


def _absent_roles(layout: Layout, options: Options) -> list[str]:
    wanted = [*REQUIRED, *(role for role, name in options.headers.items() if name not in SKIP)]
    return [role for role in dict.fromkeys(wanted) if role not in layout.positions]


def _required_found(layout: Layout) -> int:
    return sum(role in layout.positions for role in REQUIRED)


def _names(name: str, header: str) -> bool:
    return name not in SKIP and _same(name, header)


def _same(first: str, second: str) -> bool:
    return plain(first).split() == plain(second).split()
