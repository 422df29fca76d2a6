"""Finding a flow shop among a file's tables, by its header or at the user's word."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from acga.datasets.flow_shops.layout import (
    ALL,
    COLUMNS,
    EVERY_MACHINE,
    ROWS,
    ShopLayout,
    is_numbered_machine,
)
from acga.datasets.flow_shops.machines import machine_positions
from acga.datasets.flow_shops.matrix import find_matrix, is_corner, is_data, is_units
from acga.datasets.flow_shops.operations import find_operations
from acga.datasets.job_lists.headers import REQUIRED, TERMS, is_job_header, recognise, role_of
from acga.datasets.job_lists.layout import HEADER_ROWS, check_choice, sheets_to_search
from acga.datasets.options import Options
from acga.errors import AcgaError, WarningNote
from acga.tables.cells import Row, Table, plain, quoted
from acga.tables.delimited import COMMENT
from acga.tables.numbers import looks_numeric

_Finder = Callable[[Table, Options], ShopLayout | None]


def find_shop(tables: list[Table], options: Options, notes: list[str]) -> ShopLayout | None:
    """None for a job list, and for any table whose headers do not clearly name machines."""
    finders: list[_Finder] = [find_operations, _by_header, _by_shape]
    if options.positions or "processing_time" in options.headers:
        if options.machines:
            raise AcgaError("--columns names both machines and the columns of a job list.")
        finders = [] if options.positions else [find_operations]
    sheets = sheets_to_search(tables, options.sheet)
    for finder in finders:
        if found := [shop for table in sheets if (shop := finder(table, options))]:
            break
    else:
        if options.machines:
            names = "+".join(options.machines)
            raise AcgaError(f"no table of times matches --columns machines={names}")
        return None
    shop_sheets = {shop.table.sheet: shop.table for shop in found}
    with_jobs = [
        shop_sheets.get(table.sheet, table)
        for table in sheets
        if table.sheet in shop_sheets
        or any(is_job_header(row.cells) for row in table.rows[:HEADER_ROWS])
    ]
    check_choice(with_jobs, tables, notes, options)
    return found[0]


def _by_header(table: Table, options: Options) -> ShopLayout | None:
    if options.machines == ROWS:
        return None
    bare = _without_comments(table)
    ways = [bare]
    if table.rows[-1].number <= HEADER_ROWS and options.machines != COLUMNS:
        ways.append(bare.transposed())
    found = next(filter(None, (_in_columns(way, options) for way in ways)), None)
    if not found or (not options.machines and _is_job_list(found, options)):
        return None
    return _the_right_way_round(found, table, options)


def _by_shape(table: Table, options: Options) -> ShopLayout | None:
    found = find_matrix(table, options) if options.machines else None
    return found and _the_right_way_round(found, table, options)


def _the_right_way_round(shop: ShopLayout, table: Table, options: Options) -> ShopLayout | None:
    """machines=all means the columns, unless the rows say that they are the machines."""
    if options.machines != ALL or "job" not in shop.positions or shop.table.is_transposed:
        return shop
    if any(is_numbered_machine(column.header) for column in shop.machine_columns):
        return shop
    names = shop.column("job")
    labels = names.cells[:HEADER_ROWS]
    roles = {
        role for role, is_clear in map(recognise, [x for x in labels if len(x) > 3]) if is_clear
    }
    are_machines = 2 * sum(map(is_numbered_machine, labels)) > len(labels)
    if role_of(names.header) == "job":
        if not are_machines and roles.isdisjoint(TERMS):
            return shop
        doubt = (
            f"Took each row as a job, though the names in {names} do not look like it. "
            "If each row is a machine, add --columns machines=rows"
        )
        return replace(shop, remarks=[*shop.remarks, WarningNote(doubt)])
    is_labelled = role_of(names.header) == "machine" and not re.search(r"[/\\]", names.header)
    if are_machines or is_labelled or roles & set(TERMS) or is_job_header(labels):
        return find_matrix(table, replace(options, machines=ROWS))
    return shop


def _without_comments(table: Table) -> Table:
    """A header may begin with # too, but it is as wide as the rows."""
    widths = Counter(len(row.cells) for row in table.rows[:HEADER_ROWS] if is_data(row))
    width = max(widths, key=widths.__getitem__, default=0)

    def is_comment(row: Row) -> bool:
        if not COMMENT.match(row.cells[0]) or (row.cells[0] == "#" and table.separator != " "):
            return False
        return len(row.cells) != width or not any(row.cells[1:])

    return replace(table, rows=[row for row in table.rows if not is_comment(row)] or table.rows)


def _is_job_list(shop: ShopLayout, options: Options) -> bool:
    """Whether this is really a job list in which M1 and M2 are only names in cells."""
    rows_above = shop.table.rows[: shop.table.rows.index(shop.header)]
    above = _labels([row for row in rows_above if any(map(row.cell, shop.machines))], shop)
    below = _labels(shop.rows[:HEADER_ROWS], shop)
    roles = set(map(role_of, above + below))
    if "due_date" in options.headers:
        return "processing_time" in roles.union(map(role_of, shop.header.cells))
    are_headers = None not in roles or "job" in roles or any(map(role_of, above))
    others = [cell for cell in shop.header.cells if not is_numbered_machine(cell)]
    return (
        is_job_header(others)
        or any(role_of(label) in REQUIRED for label in below if len(label) > 3)
        or (roles.issuperset(REQUIRED) and are_headers)
    )


def _labels(rows: list[Row], shop: ShopLayout) -> list[str]:
    """Each row's last cell before the machines."""
    before = ([*filter(None, row.cells[: min(shop.machines)])] for row in rows)
    return [cells[-1] for cells in before if cells]


def _in_columns(table: Table, options: Options) -> ShopLayout | None:
    for index, header in enumerate(table.rows[:HEADER_ROWS]):
        job = _job_position(header, options)
        below = table.rows[index + 1 : index + 1 + HEADER_ROWS]
        if options.machines in EVERY_MACHINE and not _stands_above_names(header, job, below):
            if is_data(header) and not table.is_transposed and len(header.cells) > 2:
                return None  # the times have begun
            continue
        machines = machine_positions(header, below, job, options)
        if machines and any(looks_numeric(row.cell(at)) for row in below[:5] for at in machines):
            rows = table.rows[index + 1 :]
            if job is None and "job" in options.headers:
                raise AcgaError(f"there is no column {quoted(options.headers['job'])}.")
            if job is None and min(machines) > 0:
                job = _names_before(min(machines), header, rows)
            positions = {} if job is None else {"job": job}
            return ShopLayout(table, header, rows, positions, machines=machines, required=())
    return None


def _stands_above_names(header: Row, job: int | None, below: list[Row]) -> bool:
    """Whether the row has a header for the jobs, or leaves a gap for one. 'Job 1' is a name."""
    if job is not None:
        return not (is_data(header) and re.search(r"\d", header.cell(job)))
    indent = next(at for at, cell in enumerate(header.cells) if cell)
    has_names = any(any(row.cells[:indent]) for row in below[:2] if is_data(row, 1))
    return has_names and not is_units(header)


def _job_position(header: Row, options: Options) -> int | None:
    named = options.headers.get("job")
    for position, cell in enumerate(header.cells):
        if plain(cell) == plain(named) if named else role_of(cell) == "job":
            return position
    return None


def _names_before(end: int, header: Row, rows: list[Row]) -> int | None:
    """The first column, where its header is a corner such as Job/Machine or it holds words."""
    for position in range(end):
        if cells := [cell for row in rows if (cell := row.cell(position))]:
            is_names = is_corner(header.cell(position)) or not looks_numeric(cells[0])
            return position if is_names else None
    return None
