"""`read()`: recognises a file's layout from its content, and calls the reader for it."""

import os
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from acga.datasets.flow_shop_table import find_shop, read_shop, shop_objective
from acga.datasets.holidays import Holidays
from acga.datasets.job_lists.changeovers import (
    IGNORE_SHEET,
    check_unread_sheets,
    split_off_changeovers,
)
from acga.datasets.job_lists.layout import find_layout, read_job_tables
from acga.datasets.job_lists.reader import read_jobs
from acga.datasets.job_lists.timeline import Timeline
from acga.datasets.option_names import OptionStyle, for_python, respelled
from acga.datasets.options import Options, parse_options
from acga.datasets.shops import Machines, has_earliness_costs
from acga.datasets.sks_format import is_sks, parse_sks
from acga.datasets.taillard_format import count_instances, is_taillard, parse_taillard
from acga.datasets.working_hours import WorkingHours
from acga.errors import AcgaError, WarningNote
from acga.paths import expanded
from acga.problems import Instance
from acga.problems.base import Origin
from acga.problems.objectives import COMPLETION_TIME, EARLINESS_TARDINESS, MAKESPAN, OBJECTIVES
from acga.tables.encoding import naming, read_text
from acga.text import counted


def read(
    path: str | os.PathLike[str],
    *,
    columns: str | Sequence[str] | None = None,
    start: str | datetime | None = None,
    objective: str | None = None,
    machines: int | None = None,
    idle: bool = False,
    setups: str | os.PathLike[str] | None = None,
    hours: str | None = None,
    holidays: Holidays | None = None,
) -> Instance:
    """Read an instance from a job list, a flow shop table or a benchmark file.

    Args:
        path: A CSV, TSV, xlsx or xls table, or a text file in the sks, wet or Taillard layout.
            The content decides the format, whatever the extension.
        columns: What the file leaves open, as for `acga solve --columns`: roles in order
            ("job,-,p,d"), or pairs ("due_date=Ship by,unit=h"). Default None: use the headers.
        start: When the first job starts, as a datetime, as "2027-04-05T06:00" or, for daylight
            saving, as "2027-04-05T06:00[Europe/Berlin]". Calendar dates and working hours need it.
            Default None: times count from 0.
        objective: "earliness-tardiness", "tardiness", "completion-time" or "makespan". The last
            two need no due dates. Default None: the first for a job list, and the last for a
            flow shop.
        machines: The number of identical machines that share a job list. Default None: one.
        idle: Whether a machine may wait, so that a job is less early. Default False.
        setups: A file with a job list's changeovers, as a from-to matrix or list. Default None:
            those on another sheet of the workbook, if there are any.
        hours: When work is done, as in "Mon-Fri 06:00-14:00,14:30-22:00; Sat 06:00-12:00". A job
            pauses over time off, and costs count working time. Default None: at all hours.
        holidays: The days without work: dates, text such as "2027-05-01,2027-12-24..2027-12-31",
            or a file that lists them. Default None.

    Returns:
        A SingleMachine, ParallelMachines or FlowShop. Its `origin.notes` say how the file was
        understood.

    Raises:
        AcgaError: The file cannot be read, or a value or option is missing, invalid or ambiguous.

    Example:
        >>> import acga, pathlib
        >>> _ = pathlib.Path("jobs.csv").write_text("job,duration,due\\nA,4,9\\nB,2,3\\n")
        >>> acga.read("jobs.csv").job_names
        ('A', 'B')
    """
    when, shop = WorkingHours(start, hours, holidays), Machines(machines, idle)
    return read_for(for_python, path, columns, when, objective, shop, setups)


def read_for(
    style: OptionStyle,
    path: str | os.PathLike[str],
    columns: str | Sequence[str] | None,
    when: WorkingHours,
    objective: str | None,
    machines: Machines,
    setups: str | os.PathLike[str] | None,
) -> Instance:
    """`read`, with errors and notes that name the options in the caller's style."""
    if objective and objective not in tuple(OBJECTIVES):
        raise AcgaError(f"The objective is {objective!r}; choose one of {', '.join(OBJECTIVES)}.")
    file, setups_file = expanded(path), None if setups is None else expanded(setups)
    notes: list[str] = []
    try:
        options = parse_options(columns)
        if objective in (COMPLETION_TIME, MAKESPAN):
            options.required = ("processing_time",)
        options.calendar = when.calendar(options.dates, notes)
        instance, origin = _parse(file, options, objective, machines, setups_file, notes)
    except AcgaError as error:
        raise AcgaError(respelled(str(error), style)) from None
    if machines.idle and not has_earliness_costs(instance):
        notes.append("--idle changes nothing, because finishing early costs nothing.")
    is_warning = {respelled(note, style): isinstance(note, WarningNote) for note in notes}
    instance.origin = replace(
        origin,
        file=file.absolute(),
        notes=tuple(note for note in is_warning if not is_warning[note]),
        warnings=tuple(note for note in is_warning if is_warning[note]),
    )
    return instance


def _parse(
    file: Path,
    options: Options,
    objective: str | None,
    machines: Machines,
    setups: Path | None,
    notes: list[str],
) -> tuple[Instance, Origin]:
    text = _text_if_any(file)
    list_objective = objective or EARLINESS_TARDINESS
    if is_sks(text):
        origin = _fixed_layout(file, options, setups, notes)
        jobs = parse_sks(text, file)
        with naming(file):
            return machines.with_jobs(**jobs, objective=list_objective, name=file.stem), origin
    if is_taillard(text):
        origin = _fixed_layout(file, replace(options, instance=None), setups, notes)
        with naming(file):
            _refuse_for_flow_shop(options, machines, setups)
            objective = shop_objective(objective, False, notes)
        return _one_of_taillard(text, file, options.instance, objective), origin
    with naming(file):
        if options.instance:
            raise AcgaError(f"--columns instance={options.instance} needs Taillard's layout.")
        tables = read_job_tables(file, notes, options.encoding)
        tables, changeovers = split_off_changeovers(tables, setups, options, notes)
        if shop := find_shop(tables, options, notes):
            _refuse_for_flow_shop(options, machines, setups)
            if meant := [table.place for table in changeovers if table.is_meant]:
                raise AcgaError(
                    f"{meant[0]} holds changeovers, which are not modelled in a flow shop. "
                    f"{IGNORE_SHEET}"
                )
            notes += [f"Ignored {table.place}." for table in changeovers]
            return read_shop(shop, file.stem, options, objective, notes)
        layout = find_layout(tables, options, notes)
        if not setups and options.setup_sheet is None:
            check_unread_sheets(tables, layout.table, notes)
        jobs, origin = read_jobs(layout, changeovers, options, list_objective, notes)
        return machines.with_jobs(**jobs, name=file.stem), origin


def _fixed_layout(file: Path, options: Options, setups: Path | None, notes: list[str]) -> Origin:
    """Such a file leaves only its unit open."""
    if replace(options, unit=None) != Options() or setups:
        raise AcgaError(
            f"{file} has a fixed layout, so --setups does not apply, and --columns only for a unit."
        )
    if options.calendar and not options.unit:
        raise AcgaError(f"{file} has no unit of time, which --start needs. Add --columns unit=h")
    with naming(file):
        return Timeline(options, options.reader([], notes), notes, options.unit).origin()


def _refuse_for_flow_shop(options: Options, machines: Machines, setups: Path | None) -> None:
    given = {
        "--machines": machines.count,
        "--idle": machines.idle,
        "--setups": setups,
        f"--columns {options.for_changeovers}": options.for_changeovers,
    }
    if option := next((option for option, value in given.items() if value), None):
        raise AcgaError(f"{option} is for job lists, and this is a flow shop.")


def _one_of_taillard(text: str, file: Path, number: int | None, objective: str) -> Instance:
    count = count_instances(text, file)
    if (number is None and count > 1) or (number or 1) > count:
        raise AcgaError(
            f"{file} holds {counted(count, 'flow shop')}. Choose one, as in --columns instance=1"
        )
    (instance,) = parse_taillard(text, file, [number or 1], objective)
    instance.name += _ordinal(number or 1, count)
    return instance


def parts_of(file: Path) -> dict[str, int]:
    """For a file of several instances, the number of each by the suffix of its name."""
    text = _text_if_any(file)
    try:
        count = count_instances(text, file) if is_taillard(text) else 1
    except AcgaError:
        return {}  # the error is raised later, if this file is selected
    return {_ordinal(number, count): number for number in range(1, count + 1) if count > 1}


def _ordinal(number: int, count: int) -> str:
    return f"_{number:0{len(str(count))}}" if count > 1 else ""


def _text_if_any(file: Path) -> str:
    try:
        return read_text(file)
    except AcgaError:
        return ""  # a workbook, or an error that the table reader will raise again
