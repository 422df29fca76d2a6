"""Building a flow shop from its table of jobs by machines."""

from dataclasses import replace
from itertools import zip_longest

from acga.datasets.flow_shops.layout import BESIDE_MACHINES, EVERY_MACHINE, ShopLayout, unit_in
from acga.datasets.flow_shops.machines import (
    check_order,
    check_other_columns,
    warn_of_doubtful_machines,
)
from acga.datasets.flow_shops.matrix import is_units
from acga.datasets.job_lists.headers import NOT_MODELLED
from acga.datasets.job_lists.layout import WITHOUT_DUE_DATES, candidates, one_column_each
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
from acga.problems.flow_shop.model import FlowShop, check_size
from acga.problems.objectives import EARLINESS_TARDINESS, MAKESPAN, TARDINESS
from acga.problems.plan import Origin
from acga.tables.cells import Column, Row, listed, plain, quoted
from acga.tables.numbers import Exact, refuse_negative
from acga.tables.units import TimeReader, Unit

_Times = list[list[Exact]]

_WITH_DUE_DATES = (EARLINESS_TARDINESS, TARDINESS)


def read_shop(
    layout: ShopLayout, name: str, options: Options, objective: str | None, notes: list[str]
) -> tuple[FlowShop, Origin]:
    """From a user's table, which may hold totals, remarks and columns of any kind."""
    check_size(len(layout.rows), len(layout.machines))
    notes += layout.remarks
    jobs = replace(layout, positions=layout.positions | _other_roles(layout, options))
    units = jobs.rows[0] if is_units(jobs.rows[0]) else None
    layout = replace(layout, rows=layout.rows[bool(units) :])
    jobs = replace(jobs, rows=[row for row in layout.rows if not _is_not_a_job(layout, row)])
    if not jobs.rows:
        raise AcgaError("there are no jobs below the header.")
    if not jobs.header.number:  # its names served only to find the columns
        jobs = replace(jobs, header=Row(0, []))
    check_widths(replace(jobs, positions=jobs.positions | {"machine": max(jobs.machines)}))
    if not options.machines and not jobs.has_route:
        check_order(jobs.machine_columns)
    if not options.machines or options.machines in EVERY_MACHINE:
        check_other_columns(jobs, options, notes)
    refuse_unmodelled(jobs.columns, options)
    with_units = _with_units(jobs, units) if units else jobs
    visits = listed(with_units.machine_columns, 30)
    notes.append(f"Read a flow shop, whose jobs visit {visits} in that order.")

    machines = with_units.machine_columns
    times, _ = _times(machines, options, options.reader(_numeric(with_units), []))
    if not jobs.has_route and _ends_in_total(jobs, times):
        with_units, times = replace(with_units, rows=jobs.rows[:-1]), times[:-1]
    note_skipped(layout, with_units.rows, notes)
    if options.machines in EVERY_MACHINE and not jobs.has_route:
        warn_of_doubtful_machines(jobs, times, notes)
    return build_shop(with_units, name, options, objective, notes)


def build_shop(
    jobs: ShopLayout, name: str, options: Options, objective: str | None, notes: list[str]
) -> tuple[FlowShop, Origin]:
    """From a table in which every row is a job, and every column has its role."""
    objective = _objective(objective, "due_date" in jobs.positions, notes)
    jobs = replace(jobs, required=("due_date",) if objective in _WITH_DUE_DATES else ())
    jobs = replace(jobs, positions=needed_positions(jobs, objective))
    roles = {role: at for role, at in jobs.positions.items() if role not in NOT_MODELLED}
    job = [roles.pop("job")] if "job" in roles else []
    notes += column_notes(jobs, roles, options, [*job, *jobs.machines])

    machines = jobs.machine_columns
    numbers = options.reader(_numeric(jobs), notes)
    times, unit = _times(machines, options, numbers)
    timeline = Timeline(options, numbers, notes, unit)
    names = [" ".join(machine.header.split()).rstrip(":") for machine in machines]
    instance = FlowShop(
        times,
        **read_terms(jobs, timeline, objective),
        name=name,
        job_names=job_names(jobs, notes),
        machine_names=names if all(names) else None,
    )
    note_unit(timeline.unit, objective, notes)
    return instance, timeline.origin(jobs.rows)


def _numeric(layout: ShopLayout) -> list[Column]:
    terms = (role for role in layout.positions if role != "job" and role not in NOT_MODELLED)
    return [*layout.machine_columns, *map(layout.column, terms)]


def _objective(objective: str | None, has_due_dates: bool, notes: list[str]) -> str:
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
    settled = ("job", "machine", "processing_time") if layout.has_route else ("job",)
    for role, header in options.headers.items():
        if role not in settled and header not in SKIP:
            if role not in BESIDE_MACHINES:
                raise AcgaError(f"--columns names {role}, which a flow shop does not have.")
            if role not in found:
                raise AcgaError(f"there is no column {quoted(header)} beside the machines.")
    return one_column_each(
        layout, {role: found[role] for role in BESIDE_MACHINES if role in found}, options
    )


def _with_units(layout: ShopLayout, units: Row) -> ShopLayout:
    pairs = zip_longest(layout.header.cells, units.cells, fillvalue="")
    cells = [f"{name} ({unit.strip('()[]')})" if name and unit else name for name, unit in pairs]
    return replace(layout, header=Row(layout.header.number, cells))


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


def _times(
    machines: list[Column], options: Options, numbers: TimeReader
) -> tuple[_Times, Unit | None]:
    """The times by job and then machine, in the unit of the first machine that has one."""
    read = [numbers.durations(one, unit_in(one.header) or options.unit) for one in machines]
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
