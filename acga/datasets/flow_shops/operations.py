"""Files that list each job's operations. They are a flow shop if all jobs have the same route."""

import re
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

from acga.datasets.flow_shops.layout import EVERY_MACHINE, ShopLayout
from acga.datasets.flow_shops.unmodelled import one_route
from acga.datasets.job_lists.headers import role_of
from acga.datasets.job_lists.layout import HEADER_ROWS, candidates
from acga.datasets.job_lists.rows import TOTAL
from acga.datasets.options import Options
from acga.errors import AcgaError, WarningNote
from acga.tables.cells import Column, Row, Table, listed, plain, quoted, words_of
from acga.tables.json_tables import JsonTable, Nested, cell_of
from acga.tables.named import NamedTable
from acga.tables.numbers import looks_numeric
from acga.tables.units import unit_of

_STEP = re.compile(
    r"(op|operation|operacion|operacao|step|stage|task|seq|sequence|(arbeits|vor)gang)"
    r"(id|no|nr|num|number|index|order|seq)?"
)
_STEPS = re.compile(r"(op|operation|step|stage|task)s|rout(e|ing)")
_TIMES = re.compile(r"(proc|process|processing|machine|stage)?(times|durations)")
_ALTERNATIVES = (
    "Took each job to visit all its machines in turn. A choice of one among machines with "
    "different times is not modelled."
)


class _Job(NamedTuple):
    row: Row
    route: list[str]
    times: list[str]


def find_operations(table: Table, options: Options) -> ShopLayout | None:
    if options.machines and options.machines not in EVERY_MACHINE:
        return None
    if isinstance(table, JsonTable) and (shop := _in_lists(table, options)):
        return shop
    for index, header in enumerate(table.rows[:HEADER_ROWS]):
        found = candidates(header, options)
        if all(role in found for role in ("job", "machine", "processing_time")):
            if len(found["machine"]) > 1 or len(found["processing_time"]) > 1:
                return None
            positions = {role: found[role][0] for role in ("job", "machine", "processing_time")}
            return _in_rows(table, header, table.rows[index + 1 :], *positions.values())
    return None


def _in_rows(
    table: Table, header: Row, rows: list[Row], job: int, machine: int, time: int
) -> ShopLayout | None:
    """A row for each operation."""
    groups: dict[str, list[Row]] = {}
    name = ""
    for row in rows:
        if row.cell(machine) and row.cells != header.cells:
            name = row.cell(job) or name  # a merged cell names the job once
            groups.setdefault(name, []).append(row)
        elif looks_numeric(row.cell(time)) and not TOTAL.search(plain(" ".join(row.cells))):
            return None
    routes = [{row.cell(machine) for row in group} for group in groups.values()]
    if "" in groups or 2 * sum(len(route) > 1 for route in routes) <= len(routes):
        return None  # a job list, perhaps with a machine for each job
    words = [_key(cell) if at not in (job, machine) else "" for at, cell in enumerate(header.cells)]
    step = next((at for at, word in enumerate(words) if _STEP.fullmatch(word)), None)
    jobs = []
    for name, group in groups.items():
        steps = group if step is None else _in_order(name, group, step, table)
        times = Column(table, time, header.cell(time), steps)
        if odd := [at for at, cell in enumerate(times.cells) if not looks_numeric(cell)]:
            raise times.refusal(odd[0], "is not a number.")
        # Values that differ between a job's rows are joined, so that they are refused if needed.
        values = (
            [*dict.fromkeys(filter(None, (row.cell(at) for row in group)))]
            for at in range(len(words))
        )
        cells = [one[0] if len(one) == 1 else " / ".join(one) for one in values]
        jobs.append(
            _Job(Row(group[0].number, cells), [row.cell(machine) for row in steps], times.cells)
        )
    remarks = [WarningNote(_ALTERNATIVES)] if step is None else []
    return _side_by_side(table, header, jobs, job, [time, machine, step], remarks)


def _in_order(job: str, rows: list[Row], step: int, table: Table) -> list[Row]:
    steps = [row.cell(step) for row in rows]
    if all(steps) and len(set(steps)) < len(steps):
        raise AcgaError(
            f"{table.name_row(rows[0])}: job {quoted(job)} has several rows for one operation. "
            "A choice of machines makes a flexible job shop or a hybrid flow shop, "
            "which are not modelled."
        )
    numbers = [re.fullmatch(r"\D*(\d{1,9})", one) for one in steps]
    if not all(numbers):
        return rows
    return [
        row for _, row in sorted(zip((int(one[1]) for one in numbers if one), rows, strict=True))
    ]


def _in_lists(table: Table, options: Options) -> ShopLayout | None:
    """JSON objects that each have a list of times or of operations."""
    header, *rows = table.rows
    found = candidates(header, options)
    for position, key in enumerate(header.cells):
        is_times = _TIMES.fullmatch(_key(key)) or position in found.get("processing_time", ())
        cells = [row.cell(position) for row in rows]
        if (is_times or _STEPS.fullmatch(_key(key))) and any(isinstance(c, Nested) for c in cells):
            break
    else:
        return None
    column = Column(table, position, key, rows)
    routes = next((at for at, key in enumerate(header.cells) if _is_route(key, at, rows)), None)
    remarks: list[str] = [WarningNote(_ALTERNATIVES)] if is_times else []
    jobs, unread = [], set[str]()
    for index, (row, cell) in enumerate(zip(rows, cells, strict=True)):
        if not isinstance(cell, Nested):
            raise column.refusal(index, "is not a list, though other jobs have one.")
        items = cell.value.items() if isinstance(cell.value, dict) else enumerate(cell.value, 1)
        steps = [_operation(str(name), value, unread) for name, value in items]
        if not all(looks_numeric(time) and not isinstance(time, Nested) for _, time in steps):
            raise column.refusal(
                index,
                "lacks one machine and one time for each operation. A choice of machines makes a "
                "flexible job shop, which is not modelled.",
            )
        route = [machine for machine, _ in steps]
        if routes is not None and isinstance(own := row.cell(routes), Nested):
            route = list(map(cell_of, own.value))
        if len(route) != len(steps):
            raise column.refusal(index, "does not have one time for each of the job's machines.")
        jobs.append(_Job(row, route, [time for _, time in steps]))
    if unread:
        keys = listed(map(quoted, sorted(unread)))
        remarks.append(WarningNote(f"Ignored {keys} in the operations."))
    job = next(iter(found.get("job", ())), None)
    return _side_by_side(table, header, jobs, job, [position, routes], remarks)


def _is_route(key: str, position: int, rows: list[Row]) -> bool:
    is_named = re.fullmatch("machines?(order|sequence|ids)?|rout(e|ing)", _key(key))
    cell = rows[0].cell(position)
    is_flat = isinstance(cell, Nested) and all(isinstance(one, str) for one in cell.value)
    return bool(is_named) and is_flat


def _operation(name: str, value: Any, unread: set[str]) -> tuple[str, str]:
    """The machine and the time in 5, [machine, 5] or {"machine": ..., "duration": 5}."""
    if isinstance(value, list) and len(value) == 2:
        return cell_of(value[0]), cell_of(value[1])
    if not isinstance(value, dict):
        return name, cell_of(value)
    keys = {role_of(key): key for key in reversed(value)}
    machine, time = keys.get("machine"), keys.get("processing_time")
    unread.update(key for key in value if key not in (machine, time) and role_of(key) != "job")
    where = cell_of(value.get(machine, name))
    if isinstance(where, Nested) or time is None:
        return name, ""
    unit = unit_of(time)
    return where, f"{cell_of(value[time])} {unit.name}" if unit else cell_of(value[time])


def _side_by_side(
    table: Table,
    header: Row,
    jobs: list[_Job],
    job: int | None,
    used: list[int | None],
    remarks: list[str] | list[WarningNote],
) -> ShopLayout:
    """Each job's row, less the `used` cells (the time's first), and then its times."""
    names = (
        quoted(one.row.cell(job)) if job is not None else table.name_row(one.row) for one in jobs
    )
    route = one_route(zip(names, (one.route for one in jobs), strict=True))
    unit = unit_of(header.cell(used[0] or 0))
    machines = [f"M{name}" if name.isdecimal() else name for name in route]
    machines = [f"{name} ({unit.name})" if unit else name for name in machines]
    width = len(header.cells)

    def widened(row: Row, more: list[str]) -> Row:
        return Row(row.number, ["" if at in used else row.cell(at) for at in range(width)] + more)

    header, *rows = widened(header, machines), *(widened(one.row, one.times) for one in jobs)
    positions = range(width, width + len(route))
    joined = NamedTable(
        [header, *rows],
        table.limit,
        sheet=table.sheet,
        row_names={row.number: table.name_row(row) for row in chain([header], rows)},
        column_names={at: table.name_column(at) for at in range(width)}
        | dict.fromkeys(positions, "machine"),
    )
    layout = ShopLayout(joined, header, rows, {}, machines=[*positions], required=())
    roles = {} if job is None else {"job": job}
    return replace(layout, positions=roles, remarks=remarks, has_route=True)


def _key(header: str) -> str:
    return "".join(words_of(re.sub(r"[(\[].*", "", header[:100])))
