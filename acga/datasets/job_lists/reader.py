"""Building a single-machine instance from the columns of a job list."""

from dataclasses import replace
from datetime import datetime, timedelta

from acga.datasets.job_lists.headers import NOT_MODELLED, REQUIRED, WEIGHTS
from acga.datasets.job_lists.layout import Layout
from acga.datasets.job_lists.rows import keep_jobs
from acga.datasets.job_lists.timeline import Timeline
from acga.datasets.options import Options
from acga.errors import AcgaError
from acga.problems import SingleMachine
from acga.problems.base import Origin
from acga.tables.cells import Column, Row, listed, quoted
from acga.tables.numbers import Exact, NumberReader, refuse_negative
from acga.tables.units import Unit, ratio, read_durations, unit_of

_NO_VALUE = ("", "-", "0", "none", "n/a", "na")


def read_jobs(
    layout: Layout,
    name: str,
    options: Options,
    start: datetime | None,
    objective: str,
    notes: list[str],
) -> tuple[SingleMachine, Origin]:
    """The instance, with notes on how it was read. Ambiguous values are refused."""
    layout = _used_columns(_job_rows(layout, options, notes), objective, notes)
    timeline = Timeline(start, options, _number_reader(layout, options, notes), notes)
    durations = timeline.durations(layout.column("processing_time"))
    refuse_negative(layout.column("processing_time"), durations)
    dues = timeline.offsets(_due_column(layout))
    _refuse_unmodelled(layout, timeline)
    early, late = _weights(layout, timeline, objective)
    names = job_names(layout, notes)
    instance = SingleMachine(durations, dues, early, late, name=name, job_names=names)
    if unit := timeline.unit:
        notes.append(f"Times are in {unit.name}s, and weights are per {unit.name}.")
    return instance, origin_with(start, unit, notes)


def origin_with(start: datetime | None, unit: Unit | None, notes: list[str]) -> Origin:
    time_unit = timedelta(seconds=unit.seconds) if unit and unit.seconds else None
    if start and not time_unit:
        notes.append(
            "--start has no effect, since the times have no unit of fixed length. "
            "Give them one, as in --columns unit=h."
        )
    return Origin(notes=tuple(dict.fromkeys(notes)), start=start, time_unit=time_unit)


def _job_rows(layout: Layout, options: Options, notes: list[str]) -> Layout:
    numbers = _number_reader(layout, options, notes)
    unit = unit_of(layout.column("processing_time").header) or options.unit
    return keep_jobs(layout, lambda column: read_durations(column, unit, numbers)[0], notes)


def _number_reader(layout: Layout, options: Options, notes: list[str]) -> NumberReader:
    numeric = (layout.column(role) for role in (*REQUIRED, *WEIGHTS) if role in layout.positions)
    return NumberReader(numeric, options.decimal, notes)


def _used_columns(layout: Layout, objective: str, notes: list[str]) -> Layout:
    """Drop empty and unneeded roles, and note which columns are used and which ignored."""
    positions = {
        role: position
        for role, position in layout.positions.items()
        if role in REQUIRED or any(layout.column(role).cells)
    }
    if objective == "tardiness":
        positions.pop("earliness_weight", None)
    if "tardiness_weight" in positions and (
        objective == "tardiness" or "earliness_weight" in positions
    ):
        positions.pop("weight", None)
    used = {role: at for role, at in positions.items() if role not in NOT_MODELLED}
    notes.append(f"Used {listed(f'{layout.column(role)} as {role}' for role in used)}.")
    if ignored := layout.columns_besides(used.values()):
        notes.append(f"Ignored {listed(ignored, 30)}.")
    return replace(layout, positions=positions)


def _due_column(layout: Layout) -> Column:
    column = layout.column("due_date")
    if "due_time" not in layout.positions:
        return column
    padding = [""] * column.position
    parts = zip(layout.rows, column.cells, layout.column("due_time").cells, strict=True)
    rows = [Row(row.number, [*padding, f"{day} {clock}".strip()]) for row, day, clock in parts]
    return replace(column, rows=rows)


def job_names(layout: Layout, notes: list[str]) -> list[str] | None:
    """Unique, single-line job names, or None if no column holds names."""
    if "job" not in layout.positions:
        notes.append("The jobs are numbered from 1, in the file's order.")
        return None
    names: dict[str, None] = {}
    renamed = []
    for row, cell in zip(layout.rows, layout.column("job").cells, strict=True):
        name = written = " ".join(cell.splitlines())
        while not name or name in names:
            name = f"{name} ({layout.table.name_row(row)})".lstrip()
        names[name] = None
        if name != written:
            renamed.append(quoted(name))
    if renamed:
        notes.append(f"Jobs with a repeated or empty name are called {listed(renamed)}.")
    return list(names)


def _weights(layout: Layout, timeline: Timeline, objective: str) -> list[list[Exact]]:
    sides: list[list[Exact]] = []
    for side in ("earliness", "tardiness"):
        if side == "earliness" and objective == "tardiness":
            sides.append([0] * len(layout.rows))
            timeline.notes.append("Finishing early costs nothing.")
        elif f"{side}_weight" in layout.positions:
            sides.append(_rates(layout.column(f"{side}_weight"), timeline))
        elif "weight" in layout.positions:
            sides.append(_rates(layout.column("weight"), timeline))
            timeline.notes.append(f"The {side} weights come from {layout.column('weight')}.")
        else:
            sides.append([1] * len(layout.rows))
            timeline.notes.append(f"The {side} weights default to 1.")
    return sides


def _rates(column: Column, timeline: Timeline) -> list[Exact]:
    """A column of weights, converted to cost per time unit of the instance."""
    rates = [timeline.numbers.read(column, *entry) for entry in enumerate(column.cells)]
    refuse_negative(column, rates)
    per = unit_of(column.header)
    if per is None or per == timeline.unit:
        return rates
    if timeline.unit is None:
        timeline.unit = per
        timeline.notes.append(f"Took the times to be in {per.name}s, like {column}.")
        return rates
    factor = ratio(timeline.unit, per)
    change = f"{column} from cost per {per.name} to cost per {timeline.unit.name}"
    if factor is None:
        raise AcgaError(f"cannot convert {change}. Give both in the same unit.")
    timeline.notes.append(f"Converted {change}.")
    return [rate * factor for rate in rates]


def _refuse_unmodelled(layout: Layout, timeline: Timeline) -> None:
    """Refuse release dates, set-up times, precedence and a second machine."""
    for role in filter(layout.positions.__contains__, NOT_MODELLED):
        column = layout.column(role)
        rows = [row for row in column.rows if row.cell(column.position).lower() not in _NO_VALUE]
        if not rows:
            continue
        column = replace(column, rows=rows)
        cells = column.cells
        silent = replace(timeline, options=replace(timeline.options, due_time=None), notes=[])
        if role == "release_date":
            problem = "is after the start, and non-zero release dates are not modelled"
            breaches = [offset > 0 for offset in silent.offsets(column)]
        elif role == "setup_time":
            problem = "is a setup time, which is not modelled; add it to the processing time"
            breaches = [any(digit in cell for digit in "123456789") for cell in cells]
        elif role == "machine":
            problem = "is a second machine, and only one is modelled"
            breaches = [cell.casefold() != cells[0].casefold() for cell in cells]
        else:
            problem, breaches = "is a predecessor, and precedence is not modelled", [True]
        if any(breaches):
            advice = f"To ignore the column, add --columns {role}=-"
            raise column.refusal(breaches.index(True), f"{problem}. {advice}")
