"""Where a job list stands in a file, and which column plays which role."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from pathlib import Path

from acga.datasets.job_lists.headers import ROLES, is_job_header, recognise
from acga.datasets.job_lists.unmodelled import refuse_unmodelled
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
WITHOUT_DUE_DATES = (
    "Jobs without due dates need --objective completion-time or --objective makespan."
)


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
    if best < len(options.required):
        if "processing_time" in layout.positions:  # a job shop seldom has due dates
            refuse_unmodelled(layout.columns)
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
        notes.append(f"Read the jobs from sheet {sheets}, and from no other.")
    if with_jobs[0].is_transposed:
        notes.append("The jobs run across the columns.")


def _by_position(table: Table, options: Options) -> Layout:
    if missing := [role for role in options.required if role not in options.positions]:
        advice = f" {WITHOUT_DUE_DATES}" if missing == ["due_date"] else ""
        raise AcgaError(f"--columns must also name {' and '.join(missing)}.{advice}")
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


def _by_header(table: Table, options: Options) -> Layout:
    layout = _likeliest_header(table, options)
    # Without due dates, a row of processing times passes for a header.
    values = [*filter(None, layout.header.cells)][1:]
    is_data = bool(values) and all(map(looks_numeric, values))
    is_complete = _required_found(layout) == len(options.required)
    if (is_data or not is_complete) and table.rows[-1].number <= HEADER_ROWS:
        across = _likeliest_header(table.transposed(), options)
        return max((across, layout) if is_complete else (layout, across), key=_required_found)
    return layout


def _likeliest_header(table: Table, options: Options) -> Layout:
    def score(index: int) -> tuple[int, int]:
        found = candidates(table.rows[index], options)
        return sum(role in found for role in options.required), len(found)

    index = max(range(min(len(table.rows), HEADER_ROWS)), key=score)
    header, *rows = table.rows[index:]
    positions = {role: found[0] for role, found in candidates(header, options).items()}
    return Layout(table, header, rows, positions, required=options.required)


def candidates(header: Row, options: Options) -> dict[str, list[int]]:
    """Each role's possible columns. Those named by --columns or a clear header come first."""
    ranked: dict[str, dict[int, list[int]]] = {}
    for position, cell in enumerate(header.cells[:1_000]):
        named = [role for role, name in options.headers.items() if _names(name, cell)]
        usual, is_clear = recognise(cell)
        # A column keeps its usual role if it is also the family, as the job's name may be.
        is_free = named in ([], ["family"]) and usual not in options.headers
        for role in [*named, usual] if usual and is_free else named:
            ranked.setdefault(role, {}).setdefault(role in named or is_clear, []).append(position)
    return {role: ranked[role][max(ranked[role])] for role in ROLES if role in ranked}


def _resolved(layout: Layout, options: Options) -> Layout:
    """Choose one column for each role, and merge a row of units into the header."""
    if _absent_roles(layout, options):
        raise _missing(layout, options)
    positions = one_column_each(layout, candidates(layout.header, options))
    layout = replace(layout, positions=positions)
    below = [row.cell(positions[role]) for row in layout.rows[:1] for role in layout.required]
    if any(unit_of(f"in {cell}") for cell in below) and not any(map(looks_numeric, below)):
        pairs = zip_longest(layout.header.cells, layout.rows[0].cells, fillvalue="")
        header = Row(layout.header.number, [" ".join(pair).strip() for pair in pairs])
        return replace(layout, header=header, rows=layout.rows[1:])
    return layout


def one_column_each(layout: Layout, roles: dict[str, list[int]]) -> dict[str, int]:
    """The position of each role. Candidates that disagree are refused."""
    positions = {}
    for role, found in roles.items():
        columns = [layout.column_at(position) for position in found]
        first, *rivals = [column for column in columns if any(column.cells)] or columns[:1]
        positions[role] = first.position
        if role.endswith("_date") and len(rivals) == 1 and _are_date_and_clock(first, rivals[0]):
            positions[role.replace("_date", "_time")] = rivals[0].position
        elif role not in ("job", "family") and any(one.cells != first.cells for one in rivals):
            raise AcgaError(
                f"{layout.table.name_row(layout.header)}: {listed([first, *rivals])} could each "
                f"be {role}. Rename one, or choose with --columns {role}=HEADER."
            )
    return positions


def _are_date_and_clock(first: Column, second: Column) -> bool:
    date, clock = (next(filter(None, column.cells)) for column in (first, second))
    return bool(re.fullmatch(r"\w+([-./ ]\w+){2}", date) and re.match(r"\d\d?:\d\d", clock))


def _missing(layout: Layout, options: Options) -> AcgaError:
    cells = [cell for cell in layout.header.cells if cell]
    if not options.headers and not layout.positions and any(map(looks_numeric, cells)):
        return AcgaError(
            "no header names the columns. Add one, or name them in order with --columns, "
            "as in --columns job,processing_time,due_date."
        )
    if options.positions:
        roles = " and ".join(layout.required)
        return AcgaError(f"no row has numbers where --columns puts {roles}.")
    missing = _absent_roles(layout, options)
    names = (quoted(options.headers[role]) if role in options.headers else role for role in missing)
    return AcgaError(
        f"there is no {' or '.join(names)} column. Found in "
        f"{layout.table.name_row(layout.header)}: {listed(map(quoted, cells), 30)}. "
        f"Rename one, or choose it with --columns {missing[0]}=HEADER."
        + (f" {WITHOUT_DUE_DATES}" if missing == ["due_date"] else "")
        + (_FLOW_SHOP_ADVICE if "processing_time" in missing else "")
    )


def _absent_roles(layout: Layout, options: Options) -> list[str]:
    named = (role for role, name in options.headers.items() if name not in SKIP)
    return [
        role for role in dict.fromkeys([*layout.required, *named]) if role not in layout.positions
    ]


def _required_found(layout: Layout) -> int:
    return sum(role in layout.positions for role in layout.required)


def _names(name: str, header: str) -> bool:
    return name not in SKIP and _same(name, header)


def _same(first: str, second: str) -> bool:
    return plain(first).split() == plain(second).split()
