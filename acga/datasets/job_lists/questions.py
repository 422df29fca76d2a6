"""Refusals that show the first rows, and the exact option for each way to read them."""

import re
from collections.abc import Iterable, Mapping
from itertools import islice, product
from math import prod
from typing import TYPE_CHECKING

from acga.datasets.job_lists.candidates import same, size_beside
from acga.datasets.job_lists.clues import are_numbers, likelihood, sample
from acga.datasets.job_lists.headers import is_length, role_of
from acga.datasets.options import SKIP, Options, pair
from acga.errors import AcgaError
from acga.tables.cells import Column, Row, Table, first_rows, listed, quoted
from acga.tables.numbers import looks_numeric

if TYPE_CHECKING:
    from acga.datasets.job_lists.layout import Layout

Reading = tuple[str, str]  # what would have to be true, and the option that says so

WITHOUT_DUE_DATES = (
    "Jobs without due dates need --objective completion-time or --objective makespan."
)
_MAX_READINGS = 6


def question(problem: str, layout: "Layout", readings: Iterable[Reading]) -> AcgaError:
    rows = [layout.header, *layout.rows] if layout.header.cells else layout.rows
    lines = [problem, first_rows(layout.table, rows), *spelled_out(readings)]
    return AcgaError("\n".join(lines))


def spelled_out(readings: Iterable[Reading]) -> list[str]:
    return [f"If {case}: {option}" for case, option in readings]


def choosing(
    layout: "Layout", options: Options, roles: Mapping[str, Column | None], *more: str
) -> str:
    """The whole --columns option that also gives these roles their columns, or none."""
    if not options.positions:
        names = {role: _name(one, layout) if one else "-" for role, one in roles.items()}
        return options.adding(*map(pair, names, names.values()), *more)
    indent = layout.positions["processing_time"] - options.positions["processing_time"]
    replaced = set(map(role_of, roles))
    order = {at: role for role, at in options.positions.items() if role not in replaced}
    if options.is_per_piece and "processing_time" not in replaced:
        order[options.positions["processing_time"]] = "time_per_piece"
    order |= {column.position - indent: role for role, column in roles.items() if column}
    dropped = (pair(role, "-") for role, column in roles.items() if not column)
    return options.adding(*(order.get(at, "-") for at in range(max(order) + 1)), *dropped, *more)


def _name(column: Column, layout: "Layout") -> str:
    """The header as the file has it, or the column's number where that cannot be typed."""
    written = next(row for row in layout.table.rows if row.number >= layout.header.number)
    name = " ".join(written.cell(column.position).split())
    is_unique = sum(same(name, cell) for cell in written.cells) == 1
    is_plain = name.isprintable() and len(name) <= 60 and not re.search(r'["\\]|\$\{', name)
    return name if is_unique and is_plain and name not in SKIP else f"#{column.position + 1}"


def missing_columns(layout: "Layout", options: Options) -> AcgaError:
    if options.positions:
        roles = " and ".join(layout.required)
        problem = f"no row has numbers where --columns puts {roles}."
        return AcgaError(f"{problem}\n{first_rows(layout.table, layout.table.rows)}")
    if not options.headers and not layout.has_header:
        return _no_header(layout, options)
    missing = layout.absent_roles(options)
    readings = readings_for(layout, options)
    cells = [cell for cell in layout.header.cells if cell]
    sentences = [
        f"there is no {lacking(layout, options)} column.",
        f"Found in {layout.table.name_row(layout.header)}: {listed(map(quoted, cells), 30)}.",
    ]
    length, size = next(filter(is_length, cells), None), size_beside(cells)
    if "processing_time" in missing and length and size:
        sentences.append(f"{quoted(length)} beside {quoted(size)} is a size, not a time.")
    if not readings:
        sentences.append(f"Add one, or choose it with --columns {missing[0]}=HEADER.")
    if missing == ["due_date"]:
        sentences.append(WITHOUT_DUE_DATES)
    return question(" ".join(sentences), layout, readings)


def rival_columns(layout: "Layout", options: Options, role: str, rivals: list[Column]) -> AcgaError:
    readings = [(f"it is {one}", choosing(layout, options, {role: one})) for one in rivals[:6]]
    if role == "processing_time":
        readings += as_flow_shop(layout, options, rivals)
    problem = f"{layout.table.name_row(layout.header)}: {listed(rivals)} could each be {role}."
    return question(problem, layout, readings)


def lacking(layout: "Layout", options: Options) -> str:
    named = {role: quoted(name) for role, name in options.headers.items() if name not in SKIP}
    return " or ".join(named.get(role, role) for role in layout.absent_roles(options))


def readings_for(layout: "Layout", options: Options, *more: str) -> list[Reading]:
    """The likeliest ways to fill the required roles that have no column."""
    missing = [role for role in layout.required if role not in layout.positions]
    spare = layout.columns_besides(layout.positions.values())[:30]
    scores = [{at: likelihood(one, role) for at, one in enumerate(spare)} for role in missing]

    def score(choice: tuple[int, ...]) -> int:
        is_valid = len(set(choice)) == len(choice) > 0
        return is_valid * prod(of_role[at] for of_role, at in zip(scores, choice, strict=True))

    choices = filter(score, product(range(len(spare)), repeat=len(missing)))
    readings = []
    for choice in islice(sorted(choices, key=score, reverse=True), _MAX_READINGS):
        roles = {role: spare[at] for role, at in zip(missing, choice, strict=True)}
        ways = [roles]
        if "quantity" in layout.positions and "processing_time" in roles:
            ways.append({_per_piece(role): column for role, column in roles.items()})
        for way in ways:
            case = " and ".join(f"{column} is the {role}" for role, column in way.items())
            readings.append((case, choosing(layout, options, way, *more)))
    if "processing_time" in missing:
        steps = [column for at, column in enumerate(spare) if scores[0][at]]
        readings += as_flow_shop(layout, options, steps, *more)
    return readings


def _per_piece(role: str) -> str:
    return "time_per_piece" if role == "processing_time" else role


def as_flow_shop(
    layout: "Layout", options: Options, steps: list[Column], *more: str
) -> list[Reading]:
    if len(steps) < 2 or "processing_time" in options.headers:
        return []
    others = layout.columns_besides([step.position for step in steps])
    is_all = "job" in layout.positions and all(role_of(one.header) == "job" for one in others)
    names = [_name(step, layout) for step in steps]
    if is_all or any(re.search(r"^#|\+", name) for name in names):
        names = ["all"]
    option = options.adding(pair("machines", "+".join(names)), *more)
    return [(f"each job visits {listed(steps, 6)} in turn, as in a flow shop", option)]


def _no_header(layout: "Layout", options: Options) -> AcgaError:
    table = layout.table
    rows = [row for row in table.rows if any(map(looks_numeric, row.cells))] or table.rows
    ways: list[tuple[str, Table, list[Row], list[str]]] = [("each row is a job", table, rows, [])]
    if len(rows) <= 4 and len(rows) < len(rows[0].cells) - 1 and table.rows[-1].number <= 100:
        across = table.transposed()
        ways.insert(0, ("each column is a job", across, across.rows, ["jobs_in=columns"]))
    readings = []
    for case, way, jobs, more in ways:
        filled = sorted({at for row in jobs[:50] for at, cell in enumerate(row.cells) if cell})
        span = range(filled[0], min(filled[-1] + 1, filled[0] + 12))
        if roles := _usual_order([Column(way, at, "", jobs) for at in span], options):
            readings.append((f"{case}, in this order", options.adding(*roles, *more)))
    if sum(map(looks_numeric, rows[-1].cells)) > 1:
        readings.append(("each row is a job of a flow shop", options.adding("machines=all")))
        readings.append(("each row is a machine of a flow shop", options.adding("machines=rows")))
    problem = "no header names the columns. Add one, or name their roles in order with --columns."
    return AcgaError("\n".join([problem, first_rows(table, table.rows), *spelled_out(readings)]))


def _usual_order(columns: list[Column], options: Options) -> list[str]:
    """Roles for columns without a header. A first column that counts 1, 2, 3 names the jobs."""
    unused = [*options.required, "weight"]
    roles: list[str] = []
    for cells in map(sample, columns):
        is_count = (
            not roles
            and len(cells) > 2
            and all(cell == str(number) for number, cell in enumerate(cells, 1))
        )
        if cells and not is_count and (are_numbers(cells) or looks_numeric(cells[-1])):
            roles.append(unused.pop(0) if unused else "-")
        else:
            roles.append("job" if cells and "job" not in roles else "-")
    return roles if len(unused) < 2 else []


def check_left_over(layout: "Layout", options: Options) -> None:
    """Roles in order that leave many numbers unread may be meant for rows, each with all jobs."""
    last = max(layout.positions.values())
    named_until = last + options.width - 1 - max(options.positions.values())
    rest = [
        one for one in layout.columns_besides(range(named_until + 1)) if not role_of(one.header)
    ]
    left = [column for column in rest if are_numbers(sample(column))]
    are_many, is_wide = len(left) > options.width, len(layout.rows) < options.width + len(left)
    is_odd = (are_many and is_wide) if layout.header.cells else (are_many or is_wide)
    if not left or not is_odd or options.jobs_in:
        return
    jobs = f"the {len(layout.rows):,} rows are the jobs, and those numbers do not matter"
    readings = [(jobs, options.adding("jobs_in=rows"))]
    if options.width <= len(layout.table.rows) <= 100:
        case = "each column is a job, and the roles are those of the rows"
        readings.insert(0, (case, options.adding("jobs_in=columns")))
    problem = f"--columns leaves the numbers in {listed(left, 4)} unread, so jobs could be lost."
    raise question(problem, layout, readings)
