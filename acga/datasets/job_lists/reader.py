"""Building an instance from the columns of a job list."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from acga.datasets.job_lists.changeovers import Changeovers, choose_changeovers, read_changeovers
from acga.datasets.job_lists.durations import read_durations, with_quantity
from acga.datasets.job_lists.headers import NOT_MODELLED, NUMERIC, Fit, fit_of
from acga.datasets.job_lists.ignored import ignored_warnings
from acga.datasets.job_lists.layout import Layout
from acga.datasets.job_lists.rows import keep_jobs
from acga.datasets.job_lists.terms import needed_positions, or_zero, read_terms
from acga.datasets.job_lists.timeline import Timeline
from acga.datasets.job_lists.unmodelled import refuse_unmodelled
from acga.datasets.options import Options
from acga.errors import AcgaError, WarningNote
from acga.problems.objectives import MAKESPAN
from acga.problems.plan import Origin
from acga.tables.cells import listed, quoted
from acga.tables.numbers import refuse_negative
from acga.tables.units import TimeReader, Unit, unit_of


def read_jobs(
    layout: Layout,
    changeovers: list[Changeovers],
    options: Options,
    objective: str,
    notes: list[str],
) -> tuple[dict[str, Any], Origin]:
    """The model's keywords, with notes on how they were read. Ambiguous values are refused."""
    layout = _job_rows(layout, options, notes)
    refuse_unmodelled(layout.columns, options)
    first_note = len(notes)
    layout = with_quantity(layout, options, notes)
    used = replace(layout, positions=needed_positions(layout, objective))
    timeline = Timeline(options, _number_reader(used, options, notes), notes)
    durations = read_durations(used, timeline)
    keywords = {"processing_times": durations, **read_terms(used, timeline, objective)}

    roles = {role: at for role, at in used.positions.items() if role not in NOT_MODELLED}
    roles.pop("family", None)
    if "setup_time" in roles:
        keywords |= _own_setups(used, timeline)
    if table := choose_changeovers(changeovers, layout, notes):
        if "setup_times" in keywords:
            raise AcgaError(
                f"both {used.column('setup_time')} and {table.place} give set-up times. "
                f"To ignore the column: {options.adding('setup_time=-')}"
            )
        setups, families = read_changeovers(table, layout, timeline)
        keywords |= setups
        if families.position not in (-1, *roles.values()):
            roles["family"] = families.position
    elif unused := options.for_changeovers:
        raise AcgaError(f"--columns {unused} needs changeovers, on another sheet or in --setups.")
    notes[first_note:first_note] = column_notes(layout, roles, options)
    notes += _guesses(used, options)

    keywords["job_names"] = job_names(used, notes)
    note_unit(timeline.unit, objective, notes)
    return keywords, timeline.origin(used.rows)


def _own_setups(layout: Layout, timeline: Timeline) -> dict[str, Any]:
    column = layout.column("setup_time")
    given = column.with_values()
    values, unit = timeline.numbers.durations(given, unit_of(column.header))
    refuse_negative(given, values)
    if not any(values):
        return {}
    timeline.notes.append("Each job needs its own set-up, even as a machine's first.")
    return {"setup_times": or_zero(column, given, timeline.converted(given, values, unit))}


def column_notes(
    layout: Layout, roles: dict[str, int], options: Options, taken: Iterable[int] = ()
) -> list[str]:
    """Which columns are used, and which are ignored. Those at `taken` are neither."""
    used = listed(f"{layout.column_at(at)} as {role}" for role, at in roles.items())
    ignored = layout.columns_besides([*roles.values(), *taken])
    texts = (("Used", used), ("Ignored", listed(ignored, 30)))
    notes = [f"{verb} {text}." for verb, text in texts if text]
    return notes + ignored_warnings(layout, ignored, options)


def _guesses(layout: Layout, options: Options) -> list[str]:
    return [
        WarningNote(f"Guessed from its header that {column} is the {role}.")
        for role, column in layout.columns.items()
        if role not in options.headers | options.positions
        and fit_of(column.header) == (role, Fit.GUESS)
    ]


def note_unit(unit: Unit | None, objective: str, notes: list[str]) -> None:
    if unit:
        weights = "" if objective == MAKESPAN else f", and weights are per {unit.name}"
        notes.append(f"Times are in {unit.name}s{weights}.")


def _job_rows(layout: Layout, options: Options, notes: list[str]) -> Layout:
    numbers = _number_reader(layout, options, notes)
    unit = unit_of(layout.column("processing_time").header) or options.unit
    return keep_jobs(layout, lambda column: numbers.durations(column, unit)[0], notes)


def _number_reader(layout: Layout, options: Options, notes: list[str]) -> TimeReader:
    numeric = (layout.column(role) for role in NUMERIC if role in layout.positions)
    return options.reader(numeric, notes)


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
