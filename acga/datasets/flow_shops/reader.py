"""From a table of jobs by machines to a flow shop."""

import re
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

from acga.datasets.flow_shops.layout import MACHINE, ShopLayout
from acga.datasets.job_lists.durations import ratio, read_durations
from acga.datasets.job_lists.headers import plain, role_of, unit_of
from acga.datasets.job_lists.numbers import NumberReader, looks_numeric, refuse_negative
from acga.datasets.job_lists.options import Options
from acga.datasets.job_lists.reader import job_names, origin_with
from acga.datasets.job_lists.rows import (
    STATISTIC,
    TOTAL,
    check_widths,
    is_remark,
    is_sum,
    note_skipped,
)
from acga.datasets.job_lists.table import Column, Row, listed
from acga.datasets.job_lists.units import Unit
from acga.errors import AcgaError
from acga.problems.base import Origin
from acga.problems.fixed_point import Exact
from acga.problems.flow_shop.model import FlowShop, check_size

_Times = list[list[Exact]]


def read_shop(
    layout: ShopLayout, name: str, options: Options, start: datetime | None, notes: list[str]
) -> tuple[FlowShop, Origin]:
    check_size(len(layout.rows), len(layout.machines))
    jobs = replace(layout, rows=[row for row in layout.rows if not _is_aside(layout, row)])
    if not jobs.rows:
        raise AcgaError("there are no jobs below the header.")
    check_widths(replace(jobs, positions={"machine": max(jobs.machines)}))
    machines = list(map(jobs.column_at, jobs.machines))
    if not options.machines:
        _check_order(machines)
    notes.append(f"Read a flow shop, whose jobs visit {listed(machines, 30)} in that order.")
    _account_for_other_columns(jobs, options, notes)

    times, unit = _times(machines, options, notes)
    if _ends_in_total(jobs, times):
        jobs, times = replace(jobs, rows=jobs.rows[:-1]), times[:-1]
    note_skipped(layout, jobs.rows, notes)
    headers = [" ".join(machine.header.split()) for machine in machines]
    instance = FlowShop(times, name=name, job_names=job_names(jobs, notes), machine_names=headers)
    if unit:
        notes.append(f"Times are in {unit.name}s.")
    return instance, origin_with(start, unit, notes)


def _check_order(machines: list[Column]) -> None:
    """M2 left of M1 could be a route, or columns that were moved or sorted as text."""
    names = (MACHINE.match(plain(machine.header)) for machine in machines)
    parts = [re.findall(r"\d+|\D+", name[0]) for name in names if name]
    for index, ((*kind, mark), (*next_kind, next_mark)) in enumerate(pairwise(parts)):
        if kind == next_kind and mark.zfill(4) > next_mark.zfill(4):
            raise AcgaError(
                f"{machines[index]} stands before {machines[index + 1]}, so the route is unclear. "
                "Give it, as in --columns machines=M1+M2 or, for left to right, machines=all."
            )


def _is_aside(layout: ShopLayout, row: Row) -> bool:
    """Doubtful rows stay, to be refused by cell."""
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


def _account_for_other_columns(layout: ShopLayout, options: Options, notes: list[str]) -> None:
    others = layout.columns_besides([*layout.machines, *layout.positions.values()])
    for column in others:
        is_known = role_of(column.header) == "job" or TOTAL.search(plain(column.header))
        if not options.machines and not is_known and any(map(looks_numeric, column.cells)):
            raise AcgaError(
                f"{column} holds numbers, and a flow shop has only times on machines. "
                "Name the machines, as in --columns machines=M1+M2 or machines=all."
            )
    if others:
        notes.append(f"Ignored {listed(others, 30)}.")


def _times(
    machines: list[Column], options: Options, notes: list[str]
) -> tuple[_Times, Unit | None]:
    """By job and then machine, in the unit of the first machine that has one."""
    numbers = NumberReader(machines, options.decimal, notes)
    read = [read_durations(one, _unit_in(one.header) or options.unit, numbers) for one in machines]
    unit = next((own for _, own in read if own), None)
    columns = []
    for machine, (values, own) in zip(machines, read, strict=True):
        refuse_negative(machine, values)
        factor = ratio(own, unit) if own and unit else 1
        if unit and (factor is None or (own is None and any(values))):
            raise AcgaError(
                f"the times in {machine} cannot be converted to {unit.name}s. "
                "Give every machine a unit, or add --columns unit=UNIT."
            )
        columns.append([value * (factor or 1) for value in values])
    return list(map(list, zip(*columns, strict=True))), unit


def _unit_in(header: str) -> Unit | None:
    """The last letter of 'Machine D' or 'Lathe H' is not a unit."""
    text = plain(header)
    rest = text[name.end() :] if (name := MACHINE.match(text)) else re.sub(r"[ _]\w$", "", text)
    return unit_of(f"in {rest}")
