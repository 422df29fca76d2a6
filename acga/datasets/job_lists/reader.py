"""From a planner's table to an instance."""

from dataclasses import replace
from datetime import datetime, timedelta

from acga.datasets.job_lists.durations import read_durations
from acga.datasets.job_lists.headers import NOT_MODELLED, REQUIRED, WEIGHTS, unit_of
from acga.datasets.job_lists.layout import Layout
from acga.datasets.job_lists.numbers import NumberReader, refuse_negative
from acga.datasets.job_lists.options import Options
from acga.datasets.job_lists.rows import keep_jobs
from acga.datasets.job_lists.table import Column, Row, listed, quoted
from acga.datasets.job_lists.timeline import Timeline
from acga.datasets.job_lists.units import Unit
from acga.datasets.job_lists.unmodelled import refuse_unmodelled
from acga.datasets.job_lists.weights import read_weights
from acga.problems.base import Origin
from acga.problems.single_machine.model import SingleMachine


def read_jobs(
    layout: Layout,
    name: str,
    options: Options,
    start: datetime | None,
    objective: str,
    notes: list[str],
) -> tuple[SingleMachine, Origin]:
    """Refuses whatever would need a guess."""
    layout = _used_columns(_job_rows(layout, options, notes), objective, notes)
    timeline = Timeline(start, options, _number_reader(layout, options, notes), notes)
    lengths = timeline.lengths(layout.column("processing_time"))
    refuse_negative(layout.column("processing_time"), lengths)
    dues = timeline.moments(_due_column(layout))
    refuse_unmodelled(layout, timeline)
    early, late = read_weights(layout, timeline, objective)
    names = job_names(layout, notes)
    instance = SingleMachine(lengths, dues, early, late, name=name, job_names=names)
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
    """Drop the roles that play no part, and say what became of every column."""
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
    """Names that tell all jobs apart, each on one line."""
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
