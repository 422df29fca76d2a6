"""Flow shops as tables of jobs by machines: finding the machines' columns, and reading them."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

from acga.datasets.job_lists.headers import (
    NOT_MODELLED,
    REQUIRED,
    TERMS,
    is_job_header,
    recognise,
    role_of,
)
from acga.datasets.job_lists.layout import (
    HEADER_ROWS,
    WITHOUT_DUE_DATES,
    Layout,
    candidates,
    check_choice,
    one_column_each,
    sheets_to_search,
)
from acga.datasets.job_lists.reader import column_notes, job_names, note_unit
from acga.datasets.job_lists.rows import (
    STATISTIC,
    TOTAL,
    check_widths,
    is_remark,
    is_sum,
    note_skipped,
)
from acga.datasets.job_lists.terms import needed_positions, read_terms
from acga.datasets.job_lists.timeline import Timeline
from acga.datasets.job_lists.unmodelled import refuse_unmodelled
from acga.datasets.options import SKIP, Options
from acga.errors import AcgaError
from acga.problems.base import Origin
from acga.problems.flow_shop.model import FlowShop, check_size
from acga.problems.objectives import EARLINESS_TARDINESS, MAKESPAN, TARDINESS
from acga.tables.cells import Column, Row, Table, listed, plain, quoted
from acga.tables.numbers import Exact, looks_numeric, refuse_negative
from acga.tables.units import TimeReader, Unit, unit_of

_Times = list[list[Exact]]

_EVERY_MACHINE = ("all",)
_WITH_DUE_DATES = (EARLINESS_TARDINESS, TARDINESS)
_BESIDE_MACHINES = (*TERMS, "predecessors", "preemption")

_MACHINE = re.compile(
    r"(?:(?:processing[ _])?time[ _](?:on[ _])?)?"
    r"(?:(?:machine|maschine|maquina|macchina|stage|station|step|operation|机器|機器)"
    r"(?:[ _#.-]*\d{1,4}|[ _#.-]+[a-z])|(?:m|mc|m/c|mach|op)[ _#.-]*\d{1,4})(?![^\W_])"
)


@dataclass(frozen=True)
class ShopLayout(Layout):
    machines: list[int]  # their positions, in the order that jobs visit them


def find_shop(tables: list[Table], options: Options, notes: list[str]) -> ShopLayout | None:
    """None for a job list, and for any table whose headers do not clearly name machines."""
    if options.positions or "processing_time" in options.headers:
        if options.machines:
            raise AcgaError("--columns names both machines and the columns of a job list.")
        return None
    sheets = sheets_to_search(tables, options.sheet)
    found = [shop for table in sheets if (shop := _in_rows_or_columns(table, options))]
    if not found:
        if options.machines:
            names = "+".join(options.machines)
            raise AcgaError(f"no header row above times matches --columns machines={names}")
        return None
    shop_sheets = {shop.table.sheet: shop.table for shop in found}
    with_jobs = [
        shop_sheets.get(table.sheet, table)
        for table in sheets
        if table.sheet in shop_sheets
        or any(is_job_header(row.cells) for row in table.rows[:HEADER_ROWS])
    ]
    check_choice(with_jobs, tables, notes)
    return found[0]


def _in_rows_or_columns(table: Table, options: Options) -> ShopLayout | None:
    ways = [table, table.transposed()] if table.rows[-1].number <= HEADER_ROWS else [table]
    found = next(filter(None, (_in_columns(way, options) for way in ways)), None)
    return found if found and (options.machines or not _is_job_list(found, options)) else None


def _is_job_list(shop: ShopLayout, options: Options) -> bool:
    """Whether this is really a job list in which M1 and M2 are only names in cells."""
    rows_above = shop.table.rows[: shop.table.rows.index(shop.header)]
    above = _labels([row for row in rows_above if any(map(row.cell, shop.machines))], shop)
    below = _labels(shop.rows[:HEADER_ROWS], shop)
    roles = set(map(role_of, above + below))
    if "due_date" in options.headers:
        return "processing_time" in roles.union(map(role_of, shop.header.cells))
    are_headers = None not in roles or "job" in roles or any(map(role_of, above))
    return (
        is_job_header(shop.header.cells)
        or any(role_of(label) in REQUIRED for label in below if len(label) > 3)
        or (roles.issuperset(REQUIRED) and are_headers)
    )


def _in_columns(table: Table, options: Options) -> ShopLayout | None:
    for index, header in enumerate(table.rows[:HEADER_ROWS]):
        job = _job_position(header, options)
        machines = _machine_positions(header, job, options)
        rows = table.rows[index + 1 :]
        if machines and any(looks_numeric(row.cell(at)) for row in rows[:5] for at in machines):
            if job is None and "job" in options.headers:
                raise AcgaError(f"there is no column {quoted(options.headers['job'])}.")
            if job is None and min(machines) > 0:
                job = _names_before(min(machines), header, rows)
            positions = {} if job is None else {"job": job}
            return ShopLayout(table, header, rows, positions, machines, required=())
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


def _machine_positions(header: Row, job: int | None, options: Options) -> list[int]:
    named = options.machines
    cells = {at: plain(cell) for at, cell in enumerate(header.cells) if cell and at != job}
    if named == _EVERY_MACHINE:
        machines = [at for at, cell in cells.items() if not TOTAL.search(cell)]
        has_corner = job is None and not header.cell(0)
        return _without_terms(machines, header, options) if job is not None or has_corner else []
    if named:
        positions = {cell: at for at, cell in cells.items()}
        wanted = list(map(plain, named))
        return [positions[name] for name in wanted] if set(wanted) <= set(positions) else []
    machines = [at for at, cell in cells.items() if _MACHINE.match(cell)]
    return machines if len(machines) > 1 else []


def _without_terms(positions: list[int], header: Row, options: Options) -> list[int]:
    """Leaves out due dates, weights and the like. Among machines A, B and C, D is a machine too."""
    named = {plain(name) for name in options.headers.values()}
    cells = {at: plain(header.cell(at)) for at in positions if plain(header.cell(at)) not in named}
    terms = {
        at
        for at, cell in cells.items()
        if recognise(cell) in [(role, True) for role in _BESIDE_MACHINES]
    }
    if any(len(cell) == 1 for at, cell in cells.items() if at not in terms):
        terms = {at for at in terms if len(cells[at]) > 1}
    return [at for at in cells if at not in terms]


def _labels(rows: list[Row], shop: ShopLayout) -> list[str]:
    """Each row's last cell before the machines."""
    before = ([*filter(None, row.cells[: min(shop.machines)])] for row in rows)
    return [cells[-1] for cells in before if cells]


def read_shop(
    layout: ShopLayout,
    name: str,
    options: Options,
    objective: str | None,
    notes: list[str],
) -> tuple[FlowShop, Origin]:
    check_size(len(layout.rows), len(layout.machines))
    jobs = replace(layout, rows=[row for row in layout.rows if not _is_not_a_job(layout, row)])
    if not jobs.rows:
        raise AcgaError("there are no jobs below the header.")
    jobs = replace(jobs, positions=jobs.positions | _other_roles(jobs, options))
    check_widths(replace(jobs, positions=jobs.positions | {"machine": max(jobs.machines)}))
    machines = list(map(jobs.column_at, jobs.machines))
    if not options.machines:
        _check_order(machines)
    if options.machines in ((), _EVERY_MACHINE):
        _check_other_columns(jobs, options)
    refuse_unmodelled(jobs.columns)
    objective = shop_objective(objective, "due_date" in jobs.positions, notes)
    jobs = replace(jobs, required=("due_date",) if objective in _WITH_DUE_DATES else ())
    jobs = replace(jobs, positions=needed_positions(jobs, objective))
    notes.append(f"Read a flow shop, whose jobs visit {listed(machines, 30)} in that order.")
    roles = {role: at for role, at in jobs.positions.items() if role not in NOT_MODELLED}
    job = [roles.pop("job")] if "job" in roles else []
    notes += column_notes(jobs, roles, [*job, *jobs.machines])

    numbers = options.reader([*machines, *map(jobs.column, roles)], notes)
    times, unit = _times(machines, options, numbers)
    if _ends_in_total(jobs, times):
        jobs, times = replace(jobs, rows=jobs.rows[:-1]), times[:-1]
    note_skipped(layout, jobs.rows, notes)
    timeline = Timeline(options, numbers, notes, unit)
    instance = FlowShop(
        times,
        **read_terms(jobs, timeline, objective),
        name=name,
        job_names=job_names(jobs, notes),
        machine_names=[" ".join(machine.header.split()) for machine in machines],
    )
    note_unit(timeline.unit, objective, notes)
    return instance, timeline.origin(jobs.rows)


def shop_objective(objective: str | None, has_due_dates: bool, notes: list[str]) -> str:
    if objective not in _WITH_DUE_DATES or has_due_dates:
        return objective or MAKESPAN
    if objective == TARDINESS:
        raise AcgaError(f"the flow shop has no due_date column. {WITHOUT_DUE_DATES}")
    # The first release had this as the default of `read`, and minimised the makespan under it.
    notes.append("The flow shop has no due dates, so its objective is the makespan.")
    return MAKESPAN


def _other_roles(layout: ShopLayout, options: Options) -> dict[str, int]:
    cells = ["" if at in layout.machines else cell for at, cell in enumerate(layout.header.cells)]
    found = candidates(Row(layout.header.number, cells), options)
    for role, header in options.headers.items():
        if role != "job" and header not in SKIP:
            if role not in _BESIDE_MACHINES:
                raise AcgaError(f"--columns names {role}, which a flow shop does not have.")
            if role not in found:
                raise AcgaError(f"there is no column {quoted(header)} beside the machines.")
    return one_column_each(
        layout, {role: found[role] for role in _BESIDE_MACHINES if role in found}
    )


def _check_order(machines: list[Column]) -> None:
    """M2 left of M1 could be a route, or columns that were moved or sorted as text."""
    names = (_MACHINE.match(plain(machine.header)) for machine in machines)
    parts = [re.findall(r"\d+|\D+", name[0]) for name in names if name]
    for index, ((*kind, mark), (*next_kind, next_mark)) in enumerate(pairwise(parts)):
        if kind == next_kind and mark.zfill(4) > next_mark.zfill(4):
            raise AcgaError(
                f"{machines[index]} stands before {machines[index + 1]}, so the route is unclear. "
                "Give it, as in --columns machines=M1+M2 or, for left to right, machines=all."
            )


def _is_not_a_job(layout: ShopLayout, row: Row) -> bool:
    """True for a total, remark or repeated header. A doubtful row stays, and is refused later."""
    label, *others = map(plain, filter(None, row.cells))
    if row.cells == layout.header.cells or STATISTIC.fullmatch(label):
        return True
    if TOTAL.fullmatch(label.strip(" :")):
        return True
    if TOTAL.search(label) and not all(row.cell(at) for at in layout.machines):
        return True
    return not others and is_remark(label)


def _ends_in_total(layout: ShopLayout, times: _Times) -> bool:
    name = layout.column("job").cells[-1] if "job" in layout.positions else ""
    if len(times) < (2 if name else 4) or (name and not TOTAL.search(plain(name))):
        return False
    columns = zip(*times, strict=True)
    return all(is_sum(column[-1], sum(column[:-1])) for column in columns)


def _check_other_columns(layout: ShopLayout, options: Options) -> None:
    """Where the machines were not named one by one, no column may be in doubt."""
    advice = "Name the machines, as in --columns machines=M1+M2"
    for column in layout.columns_besides(layout.positions.values()):
        role = role_of(column.header)
        if role == "setup_time" and any(re.search("[1-9]", cell) for cell in column.cells):
            if column.position in layout.machines or role not in options.headers:
                raise AcgaError(
                    f"{column} holds set-up times, which are not modelled in a flow shop. "
                    f"Add them to the times on the machines. {advice}"
                )
        elif column.position in layout.machines:
            if role in TERMS and len(column.header) > 1 and role not in options.headers:
                raise AcgaError(
                    f"{column} could be a machine or the {role}. {advice}, "
                    f"or choose the column with --columns {role}=HEADER."
                )
        elif not options.machines and role != "job" and role not in options.headers:
            is_total = TOTAL.search(plain(column.header))
            if not is_total and any(map(looks_numeric, column.cells)):
                raise AcgaError(
                    f"{column} holds numbers, but is no numbered machine, due date, weight or "
                    f"release date. {advice} or machines=all."
                )


def _times(
    machines: list[Column], options: Options, numbers: TimeReader
) -> tuple[_Times, Unit | None]:
    """The times by job and then machine, in the unit of the first machine that has one."""
    read = [numbers.durations(one, _unit_in(one.header) or options.unit) for one in machines]
    unit = next((own for _, own in read if own), None)
    columns = []
    for machine, (values, own) in zip(machines, read, strict=True):
        refuse_negative(machine, values)
        factor = numbers.ratio(own, unit) if own and unit else 1
        if unit and (factor is None or (own is None and any(values))):
            raise AcgaError(
                f"the times in {machine} cannot be converted to {unit.name}s. "
                "Give every machine a unit, or add --columns unit=UNIT."
            )
        columns.append([value * (factor or 1) for value in values])
    return list(map(list, zip(*columns, strict=True))), unit


def _unit_in(header: str) -> Unit | None:
    """The last letter of 'D', 'Machine D' or 'Lathe H' is not a unit."""
    text = plain(header)
    rest = (
        text[name.end() :] if (name := _MACHINE.match(text)) else re.sub(r"(^|[ _])\w$", "", text)
    )
    return unit_of(f"in {rest}")
