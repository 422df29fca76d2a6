"""Turning a block of times into a table of jobs by machines, and saying what was in doubt."""

import re
from collections.abc import Iterator
from fractions import Fraction

from acga.datasets.flow_shops.blocks import Block
from acga.datasets.flow_shops.layout import ALL, COLUMNS, ROWS, ShopLayout, is_numbered_machine
from acga.datasets.flow_shops.machines import other_meanings
from acga.datasets.flow_shops.sizes import states_a_size
from acga.datasets.flow_shops.unmodelled import names_setups, shop_named_in
from acga.errors import AcgaError, WarningNote
from acga.tables.cells import Row, RowLimit, StoredNumber, listed, quoted
from acga.tables.named import NamedTable
from acga.text import counted

_TAILLARD_EXTRAS = 3  # a seed and two bounds


def layout_of(block: Block, direction: tuple[str, ...]) -> ShopLayout:
    """`direction` is the value of --columns machines=, if any."""
    remarks = list(_unread(block, is_confirmed=direction in (ROWS, COLUMNS)))
    by_job = _has_job_rows(block, direction, remarks)
    values = [row.values for row in block.rows]
    times = values if by_job else list(map(list, zip(*values, strict=True)))
    labels = [row.label for row in block.rows]
    if not all(labels) or len(set(labels)) < len(labels):
        labels = []
    jobs = labels if by_job else []
    machines = block.route or ([] if by_job else labels) or map(str, range(1, len(times[0]) + 1))
    names = [f"M{name}" if name.isdecimal() else name for name in machines]
    row_kind = "job's pairs of machine and time" if block.route else "job" if by_job else "machine"
    size = f"{counted(len(times), 'job')} on {counted(len(names), 'machine')}"
    remarks.insert(0, f"Read a flow shop of {size}, with a row for each {row_kind}.")
    if by_job and not block.route and direction != COLUMNS:
        remarks += _doubtful_columns(times)
    if block.terms and len(times) != block.sizes.jobs:
        raise AcgaError(
            f"the lists below the times are for {block.sizes.jobs} jobs, not {len(times)}."
        )

    columns = [line.values for line in block.terms.values()]
    rows = [
        Row(at + 1, [*map(_cell, [*own, *(one[at] for one in columns)]), *jobs[at : at + 1]])
        for at, own in enumerate(times)
    ]
    header = Row(0, [*names, *(line.caption.strip(" :") for line in block.terms.values())])
    places = ["machine"] * len(names) + [f"line {line.number}" for line in block.terms.values()]
    table = NamedTable(
        rows,
        RowLimit(len(rows), ""),
        row_names={row.number: f"job {row.number}" for row in rows},
        column_names=dict(enumerate(places)),
    )
    roles = [*block.terms, *(["job"] if jobs else [])]
    positions = {role: at for at, role in enumerate(roles, len(names))}
    return ShopLayout(
        table,
        header,
        rows,
        positions,
        machines=list(range(len(names))),
        remarks=remarks,
        has_route=True,
        required=(),
    )


def _cell(value: str) -> str:
    """A point is always the decimal mark here."""
    is_decimal = "." in value and re.fullmatch(r"[-+]?\d+\.\d*([eE][-+]?\d\d?)?", value)
    return StoredNumber(value.rstrip(".")) if is_decimal else value


def _has_job_rows(block: Block, direction: tuple[str, ...], remarks: list[str]) -> bool:
    sizes, labels = block.sizes, [row.label for row in block.rows]
    if block.route and direction == ROWS:
        raise AcgaError("--columns machines=rows does not apply: each row lists a job's machines.")
    if block.route or direction in (ROWS, COLUMNS):
        return direction != ROWS
    if all(map(is_numbered_machine, labels)):
        return False
    if all(re.match(r"(?i)(j|job)[ _]?\d", label) for label in labels):
        return True
    by_job = len(block.rows[0].values) != sizes.jobs
    if len(sizes.rest) == _TAILLARD_EXTRAS or sizes.jobs == sizes.machines == 1:
        return by_job
    if sizes.jobs == sizes.machines:
        by_job, doubt = direction == ALL, "there are as many jobs as machines"
    elif sizes.jobs < sizes.machines and not sizes.is_named:
        doubt = f"line {sizes.line} could give the number of machines first"
    else:
        return by_job
    taken, other, option = ("job", "machine", "rows") if by_job else ("machine", "job", "columns")
    remarks.append(
        WarningNote(
            f"Took each row as a {taken}, but {doubt}. "
            f"If each row is a {other}, add --columns machines={option}"
        )
    )
    return by_job


def _doubtful_columns(times: list[list[str]]) -> Iterator[str]:
    """A job list for parallel machines also begins with the numbers of jobs and machines."""
    numbers = [[Fraction(value.replace(",", ".")) for value in row] for row in times[:200]]
    if meanings := other_meanings(numbers):
        looks = listed(f"column {at + 1} looks like {meaning}" for at, meaning in meanings.items())
        yield WarningNote(
            f"Took every column as a machine, though {looks}. If it is no machine, "
            "replace the sizes with a header that names the columns."
        )


def _unread(block: Block, is_confirmed: bool) -> Iterator[str]:
    """Warnings for whatever else the file says about the shop."""
    sizes = block.sizes
    if block.could_be_a_table and not sizes.is_named:
        yield WarningNote(
            f"Took line {sizes.line} as the numbers of jobs and machines. "
            "If it is a job, add a header that names the columns."
        )
    if sizes.rest and len(sizes.rest) != _TAILLARD_EXTRAS:
        yield WarningNote(f"Ignored {listed(sizes.rest)} after the sizes in line {sizes.line}.")
    for text in block.texts:
        line = f"line {text.number} ({quoted(text.text)})"
        name = shop_named_in(text.text)
        if not name and text.has_value and names_setups(text.text):
            name = "a flow shop with set-up times"
        if name and not is_confirmed:
            by_job = block.route or len(block.rows[0].values) != sizes.jobs
            raise AcgaError(
                f"{line} speaks of {name}, which is not modelled. To read the times as a plain "
                f"flow shop, add --columns machines={'columns' if by_job else 'rows'}"
            )
        if name or (text.has_value and not states_a_size(text)):
            yield WarningNote(f"Ignored {line}.")
