"""Which columns of a table are machines, and which of those could be something else."""

import re
from collections.abc import Sequence
from itertools import pairwise

from acga.datasets.flow_shops.layout import (
    BESIDE_MACHINES,
    EVERY_MACHINE,
    NUMBERED_MACHINE,
    ShopLayout,
    counts_up,
    is_numbered_machine,
    unit_in,
)
from acga.datasets.job_lists.headers import TERMS, recognise, role_of
from acga.datasets.job_lists.rows import TOTAL
from acga.datasets.options import Options
from acga.errors import AcgaError, WarningNote
from acga.tables.cells import Column, Row, first_rows, plain, words_of
from acga.tables.dates import holds_dates
from acga.tables.numbers import Exact, looks_numeric

_SAMPLE = 100  # the rows that show what a column holds
_QUANTITY = re.compile(
    r"((order|lot|batch) ?)?(qty|quantity|quantite|quantita|quantidade|cantidad|menge|anzahl"
    r"|stuck(zahl)?|aantal|adet|miktar|jumlah|数量|pieces|pcs|units|demand|size)( pcs)?"
)
_NO_TIME = re.compile(
    r"prio(rity|ritat|rite|ridad|ridade|rita)?|price|cost|profit|value|unnamed \d+|index|row"
    r"|((job|order|part|item|row|serial|s|sr|lfd) ?)?(id|no|nr|number)|"
)


def machine_positions(header: Row, rows: list[Row], job: int | None, options: Options) -> list[int]:
    cells = {at: plain(cell) for at, cell in enumerate(header.cells) if cell and at != job}
    if options.machines in EVERY_MACHINE:
        with_times = {
            at: cell
            for at, cell in cells.items()
            if is_numbered_machine(cell) or _may_be_machine(cell, at, rows)
        }
        return _without_terms(with_times, options)
    if options.machines:
        positions = {cell.rstrip(":"): at for at, cell in cells.items()}
        wanted = [plain(name).rstrip(":") for name in options.machines]
        return [positions[name] for name in wanted] if set(wanted) <= set(positions) else []
    machines = [at for at, cell in cells.items() if is_numbered_machine(cell)]
    return machines if len(machines) > 1 else []


def _may_be_machine(header: str, position: int, rows: list[Row]) -> bool:
    words = " ".join(words_of(header))
    if TOTAL.search(header) or _QUANTITY.fullmatch(words) or _NO_TIME.fullmatch(words):
        return False
    return any(looks_numeric(row.cell(position)) for row in rows[:_SAMPLE])


def _without_terms(headers: dict[int, str], options: Options) -> list[int]:
    """Leaves out due dates, weights and the like. Among machines A, B and C, D is a machine too."""
    named = {plain(name) for name in options.headers.values()}
    cells = {at: cell for at, cell in headers.items() if cell not in named}
    clear = [(role, True) for role in BESIDE_MACHINES]
    terms = {at for at, cell in cells.items() if recognise(cell) in clear}
    if any(len(cell) == 1 for at, cell in cells.items() if at not in terms):
        terms = {at for at in terms if len(cells[at]) > 1}
    return [at for at in cells if at not in terms]


def check_order(machines: list[Column]) -> None:
    """M2 left of M1 could be a route, or columns that were moved or sorted as text."""
    names = (NUMBERED_MACHINE.match(plain(machine.header)) for machine in machines)
    parts = [re.findall(r"\d+|\D+", name[0]) for name in names if name]
    for index, ((*kind, mark), (*next_kind, next_mark)) in enumerate(pairwise(parts)):
        if kind == next_kind and mark.zfill(4) > next_mark.zfill(4):
            raise AcgaError(
                f"{machines[index]} stands before {machines[index + 1]}, so the route is unclear. "
                "Give it, as in --columns machines=M1+M2 or, for left to right, machines=all."
            )


def check_other_columns(layout: ShopLayout, options: Options, notes: list[str]) -> None:
    """Where the machines were not named one by one, no column may be in doubt."""
    for column in layout.columns_besides(layout.positions.values()):
        role = role_of(column.header)
        is_machine = column.position in layout.machines
        is_settled = role in options.headers
        if role == "setup_time" and any(re.search("[1-9]", cell) for cell in column.cells):
            if is_machine or not is_settled:
                way_out = "--columns setup_time=-" if layout.has_route else _without(column, layout)
                raise AcgaError(
                    f"{column} holds set-up times, which are not modelled in a flow shop. Add them "
                    f"to the times on the machines. To ignore the column, add {way_out}"
                )
        elif is_machine and not layout.has_route:
            if role in TERMS and len(column.header) > 1 and not is_settled:
                raise _machine_or(role, column, layout)
            if holds_dates(column.cells):
                raise _machine_or("due_date", column, layout)
        elif not is_machine and role != "job" and not is_settled:
            _check_left_out(column, layout, options, notes)


def _machine_or(role: str, column: Column, layout: ShopLayout) -> AcgaError:
    return AcgaError(
        f"{column} could be a machine or the {role}. For a machine, add "
        f"{_option(layout.machine_columns)}; for the {role}, add "
        f"{_without(column, layout)},{role}={_name(column)}{_as_read(layout)}"
    )


def _as_read(layout: ShopLayout) -> str:
    rows = [layout.header, *layout.rows[:3]] if layout.header.cells else layout.rows
    return f"\nThe table was read as:\n{first_rows(layout.table, rows)}"


def _check_left_out(column: Column, layout: ShopLayout, options: Options, notes: list[str]) -> None:
    if TOTAL.search(plain(column.header)) or not any(map(looks_numeric, column.cells)):
        return
    both = list(map(layout.column_at, sorted([*layout.machines, column.position])))
    if not options.machines and not layout.has_route:
        raise AcgaError(
            f"{column} holds numbers, but is no numbered machine, due date, weight or release "
            f"date. If it is a machine, add {_option(both)}; if it is the due date, add "
            f"--columns due_date={_name(column)}; to ignore it, add {_without(column, layout)}"
            + _as_read(layout)
        )
    if _QUANTITY.fullmatch(" ".join(words_of(column.header))):
        notes.append(WarningNote(f"Ignored {column}: each time is for a whole job, not a piece."))
    elif not counts_up(column.cells):
        notes.append(WarningNote(f"Ignored {column}, which holds numbers but seems no machine."))


def warn_of_doubtful_machines(
    layout: ShopLayout, times: list[list[Exact]], notes: list[str]
) -> None:
    """For machines that are such only because the user asked for all."""
    machines = layout.machine_columns
    unmarked = [column.position for column in machines if not _is_marked(column.header)]
    looks = other_meanings(times)
    for index, column in enumerate(machines):
        role = role_of(column.header) if len(column.header) > 1 else None
        if is_numbered_machine(column.header):
            continue
        if role not in (None, "processing_time", "machine"):
            doubt = f"its header suggests the {role}"
        elif index in looks:
            doubt = f"its values look like {looks[index]}"
        elif column.position in unmarked and len(unmarked) < len(machines):
            doubt = "its header is unlike that of the others"
        else:
            continue
        notes.append(
            WarningNote(
                f"Took {column} as a machine, though {doubt}. "
                f"To leave it out, add {_without(column, layout)}"
            )
        )


def _is_marked(header: str) -> bool:
    is_time = len(header) > 1 and role_of(header) == "processing_time"
    return is_time or is_numbered_machine(header) or unit_in(header) is not None


def other_meanings(times: Sequence[Sequence[Exact]]) -> dict[int, str]:
    """What each column of a matrix looks like, if that is not a machine's times."""
    columns = list(zip(*times, strict=True))
    if len(times) < 3 or len(columns) < 2:
        return {}
    totals = list(map(sum, columns))
    ranked = sorted(totals)
    meanings = {}
    for index, (values, total) in enumerate(zip(columns, totals, strict=True)):
        if counts_up(list(map(str, values))):
            meanings[index] = "row numbers"
        elif values[0] == 0 < total and list(values) == sorted(values):
            meanings[index] = "release dates"
        elif total > 2 * ranked[(len(ranked) - 1) // 2] and total > 1.5 * ranked[-2]:
            meanings[index] = "due dates or quantities"
        elif index and max(values) <= 10 and 0 < 2 * total < ranked[1]:
            meanings[index] = "weights"
    return meanings


def _without(column: Column, layout: ShopLayout) -> str:
    return _option([one for one in layout.machine_columns if one.position != column.position])


def _option(machines: list[Column]) -> str:
    names = "+".join(map(_name, machines))
    if not names or len(names) > 200:
        return "--columns machines=NAME+NAME"
    is_plain = re.fullmatch(r"[\w+-]+", names)
    return f"--columns machines={names}" if is_plain else f'--columns "machines={names}"'


def _name(column: Column) -> str:
    return column.header or f"c{column.position + 1}"
