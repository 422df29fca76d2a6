"""Keeping a workbook's summary from being solved in place of orders that lack a known header."""

from acga.datasets.job_lists.clues import is_machine_name, sample
from acga.datasets.job_lists.headers import REQUIRED, is_job_header, recognise
from acga.datasets.job_lists.layout import HEADER_ROWS, Layout, by_header
from acga.datasets.job_lists.questions import lacking, readings_for, spelled_out
from acga.datasets.options import SKIP, Options, pair
from acga.errors import AcgaError, WarningNote
from acga.tables.cells import Table, first_rows, quoted
from acga.tables.numbers import looks_numeric
from acga.tables.vocabulary import meanings_of


def settle_sheet(tables: list[Table], options: Options, notes: list[str]) -> None:
    """Set the sheet if only one has the headers that --columns names. Ask if it is in doubt."""
    if len(tables) < 2 or options.sheet or options.positions or options.machines:
        return
    layouts = [by_header(table, options) for table in tables]
    named = {role for role, name in options.headers.items() if name not in SKIP}
    if named and len(fitting := [one for one in layouts if named <= set(one.positions)]) == 1:
        options.sheet = fitting[0].table.sheet
        return
    complete = [layout for layout in layouts if not layout.absent_roles(options)]
    others = [layout for layout in layouts if layout not in complete]
    partial = [one for one in others if _lists_jobs(one) and not _has_machine_columns(one.table)]
    shops = [one for one in others if one not in partial and _may_be_flow_shop(one.table)]
    rivals = [layout for layout in partial if readings_for(layout, options)]
    if complete:
        # The flow shop reader itself gives way only to a header with both required roles.
        is_weak = not any(is_job_header(layout.header.cells) for layout in complete)
        in_doubt = (shops and is_weak) or any(_outweighs(one, complete[0]) for one in rivals)
    else:
        in_doubt = bool(rivals) if shops else len(partial) > 1
    if in_doubt:
        sheets = [one for one in layouts if one in (*complete, *partial, *shops)]
        accounts = [_account(layout, options, layout in shops) for layout in sheets[:6]]
        raise AcgaError("\n".join(["several sheets could hold the jobs.", *accounts]))
    notes += [
        WarningNote(
            f"Ignored sheet {quoted(one.table.sheet or '')}, which seems to list jobs too, "
            f"but has no {lacking(one, options)} column."
        )
        for one in partial
    ]


def _lists_jobs(layout: Layout) -> bool:
    roles = [role for role in (*REQUIRED, "quantity") if role in layout.positions]
    filled = [role for role in roles if sum(map(looks_numeric, sample(layout.column(role)))) > 1]
    if "job" in layout.positions:
        return bool(set(filled) - {"quantity"}) or (bool(filled) and _is_clear(layout, "job"))
    return any(_is_clear(layout, role) for role in filled if role in REQUIRED)


def _is_clear(layout: Layout, role: str) -> bool:
    return role in layout.positions and recognise(layout.column(role).header)[1]


def _outweighs(partial: Layout, complete: Layout) -> bool:
    """Whether a sheet that lacks a column still looks more like the orders."""
    return (
        bool(meanings_of(complete.table.sheet or "") & {"summary", "total"})
        or len(partial.rows) > len(complete.rows)
        or _is_clear(partial, "job") > _is_clear(complete, "job")
    )


def _has_machine_columns(table: Table) -> bool:
    rows = table.rows[:HEADER_ROWS]
    return any(sum(map(is_machine_name, row.cells[:50])) > 1 for row in rows)


def _may_be_flow_shop(table: Table) -> bool:
    machine_rows = [
        row
        for row in table.rows[:HEADER_ROWS]
        if any(map(is_machine_name, row.cells[:5])) and any(map(looks_numeric, row.cells))
    ]
    return len(machine_rows) > 1 or _has_machine_columns(table)


def _account(layout: Layout, options: Options, is_shop: bool) -> str:
    """What a sheet lacks, its first rows, and the options that would read it."""
    table, name = layout.table, layout.table.sheet or ""
    choice = pair("sheet", name)
    if is_shop:
        state, readings = "could be a flow shop", [("it is one", options.adding(choice))]
    elif lacks := lacking(layout, options):
        state, readings = f"has no known {lacks} column", readings_for(layout, options, choice)
    else:
        state, readings = "lacks nothing", [("it holds the jobs", options.adding(choice))]
    rows = table.rows if is_shop else [layout.header, *layout.rows]
    lines = [f"Sheet {quoted(name)} {state}.", first_rows(table, rows), *spelled_out(readings)]
    return "\n".join(lines)
