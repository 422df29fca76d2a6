"""Whether a table holds a flow shop, and which of its columns are machines."""

import re
from dataclasses import dataclass

from acga.datasets.job_lists.headers import REQUIRED, plain, role_of
from acga.datasets.job_lists.layout import HEADER_ROWS, Layout, check_choice, sheets_to_search
from acga.datasets.job_lists.numbers import looks_numeric
from acga.datasets.job_lists.options import Options
from acga.datasets.job_lists.rows import TOTAL
from acga.datasets.job_lists.table import Row, Table, quoted
from acga.errors import AcgaError

EVERY_MACHINE = ("all",)

MACHINE = re.compile(
    r"(?:(?:processing[ _])?time[ _](?:on[ _])?)?"
    r"(?:(?:machine|maschine|maquina|macchina|stage|station|step|operation|机器|機器)"
    r"(?:[ _#.-]*\d{1,4}|[ _#.-]+[a-z])|(?:m|mc|m/c|mach|op)[ _#.-]*\d{1,4})(?![^\W_])"
)


@dataclass(frozen=True)
class ShopLayout(Layout):
    machines: list[int]  # their positions, in the order that jobs visit them


def find_shop(tables: list[Table], options: Options, notes: list[str]) -> ShopLayout | None:
    """None for a job list, or for anything else whose machines are not plain to see."""
    if options.positions or any(role in options.headers for role in REQUIRED):
        if options.machines:
            raise AcgaError("--columns names both machines and the columns of a job list.")
        return None
    candidates = sheets_to_search(tables, options.sheet)
    found = [shop for table in candidates if (shop := _either_way(table, options))]
    if not found:
        if options.machines:
            names = "+".join(options.machines)
            raise AcgaError(f"no header row above times matches --columns machines={names}")
        return None
    shop_sheets = {shop.table.sheet: shop.table for shop in found}
    with_jobs = [
        shop_sheets.get(table.sheet, table)
        for table in candidates
        if table.sheet in shop_sheets or any(map(_heads_job_list, table.rows[:HEADER_ROWS]))
    ]
    check_choice(with_jobs, tables, notes)
    return found[0]


def _either_way(table: Table, options: Options) -> ShopLayout | None:
    ways = [table, table.transposed()] if table.rows[-1].number <= HEADER_ROWS else [table]
    found = next(filter(None, (_in_columns(way, options) for way in ways)), None)
    return found if found and (options.machines or not _is_job_list(found)) else None


def _is_job_list(shop: ShopLayout) -> bool:
    """A job list may hold M1 and M2 as jobs or machines, as a flow shop may call jobs P and D."""
    rows_above = shop.table.rows[: shop.table.rows.index(shop.header)]
    above = _labels([row for row in rows_above if any(map(row.cell, shop.machines))], shop)
    below = _labels(shop.rows[:HEADER_ROWS], shop)
    roles = set(map(role_of, above + below))
    are_headers = None not in roles or "job" in roles or any(map(role_of, above))
    return (
        _heads_job_list(shop.header)
        or any(role_of(label) in REQUIRED for label in below if len(label) > 3)
        or (roles.issuperset(REQUIRED) and are_headers)
    )


def _in_columns(table: Table, options: Options) -> ShopLayout | None:
    for index, header in enumerate(table.rows[:HEADER_ROWS]):
        job = _job_position(header, options)
        machines = _machine_positions(header, job, options.machines)
        rows = table.rows[index + 1 :]
        if machines and any(looks_numeric(row.cell(at)) for row in rows[:5] for at in machines):
            if job is None and "job" in options.headers:
                raise AcgaError(f"there is no column {quoted(options.headers['job'])}.")
            if job is None and min(machines) > 0:
                job = _names_before(min(machines), header, rows)
            return ShopLayout(table, header, rows, {} if job is None else {"job": job}, machines)
    return None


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
            is_corner = re.search(r"^$|[/\\]|^machines?$", plain(header.cell(position)))
            return position if is_corner or not looks_numeric(cells[0]) else None
    return None


def _machine_positions(header: Row, job: int | None, named: tuple[str, ...]) -> list[int]:
    cells = {at: plain(cell) for at, cell in enumerate(header.cells) if cell and at != job}
    if named == EVERY_MACHINE:
        machines = [at for at, cell in cells.items() if not TOTAL.search(cell)]
        has_corner = job is None and not header.cell(0)
        return machines if job is not None or has_corner else []
    if named:
        positions = {cell: at for at, cell in cells.items()}
        wanted = list(map(plain, named))
        return [positions[name] for name in wanted] if set(wanted) <= set(positions) else []
    machines = [at for at, cell in cells.items() if MACHINE.match(cell)]
    return machines if len(machines) > 1 else []


def _heads_job_list(row: Row) -> bool:
    return set(REQUIRED) <= set(map(role_of, row.cells[:1_000]))


def _labels(rows: list[Row], shop: ShopLayout) -> list[str]:
    """Each row's last cell before the machines."""
    before = ([*filter(None, row.cells[: min(shop.machines)])] for row in rows)
    return [cells[-1] for cells in before if cells]
