"""`read()`: recognises a file's layout from its content, and calls the reader for it."""

import os
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from acga.datasets.flow_shop_table import find_shop, read_shop
from acga.datasets.job_lists.layout import find_layout, read_job_tables
from acga.datasets.job_lists.reader import read_jobs
from acga.datasets.option_names import OptionStyle, for_python, respelled
from acga.datasets.options import Options, parse_options, parse_start
from acga.datasets.sks_format import is_sks, parse_sks
from acga.datasets.taillard_format import count_instances, is_taillard, parse_taillard
from acga.errors import AcgaError
from acga.paths import expanded
from acga.problems import Instance
from acga.problems.base import Origin
from acga.tables.encoding import naming, read_text
from acga.text import counted

_OBJECTIVE = "earliness-tardiness"


def read(
    path: str | os.PathLike[str],
    *,
    columns: str | Sequence[str] | None = None,
    start: str | datetime | None = None,
    objective: str = _OBJECTIVE,
) -> Instance:
    """Read an instance from a job list, a flow shop table or a benchmark file.

    Args:
        path: A CSV, TSV, xlsx or xls table, or a text file in the sks, wet or Taillard layout.
            The content decides the format, whatever the extension.
        columns: What the file leaves open, as for `acga solve --columns`: roles in order
            ("job,-,p,d"), or pairs ("due_date=Ship by,unit=h"). Default None: use the headers.
        start: When the first job starts, as a datetime or as "2027-04-05T06:00". Calendar due
            dates need it. Default None: times count from 0.
        objective: "earliness-tardiness" (the default) or "tardiness", which makes earliness
            free. A flow shop minimises its makespan, and takes no other objective.

    Returns:
        A SingleMachine or a FlowShop. Its `origin.notes` say how the file was understood.

    Raises:
        AcgaError: The file cannot be read, or a value or option is missing, invalid or ambiguous.

    Example:
        >>> import acga, pathlib
        >>> _ = pathlib.Path("jobs.csv").write_text("job,duration,due\\nA,4,9\\nB,2,3\\n")
        >>> acga.read("jobs.csv").job_names
        ('A', 'B')
    """
    return read_for(for_python, path, columns, start, objective)


def read_for(
    style: OptionStyle,
    path: str | os.PathLike[str],
    columns: str | Sequence[str] | None = None,
    start: str | datetime | None = None,
    objective: str | None = None,
) -> Instance:
    """`read`, with errors and notes that name the options in the caller's style."""
    file, objective = expanded(path), objective or _OBJECTIVE
    try:
        instance, origin = _parse(file, columns, start, objective)
    except AcgaError as error:
        raise AcgaError(respelled(str(error), style)) from None
    if objective not in (_OBJECTIVE, "tardiness"):
        raise AcgaError(f"The objective is {objective!r}; choose {_OBJECTIVE} or tardiness.")
    notes = tuple(respelled(note, style) for note in origin.notes)
    instance.origin = replace(origin, file=file.absolute(), notes=notes)
    return instance


def _parse(
    file: Path, columns: str | Sequence[str] | None, start: str | datetime | None, objective: str
) -> tuple[Instance, Origin]:
    text = _text_if_any(file)
    options = parse_options(columns)
    if is_sks(text):
        _refuse_options(file, options, start)
        return parse_sks(text, file, objective), Origin()
    if is_taillard(text):
        _refuse_options(file, replace(options, instance=None), start)
        shop, origin = _one_of_taillard(text, file, options.instance), Origin()
    else:
        moment, notes = parse_start(start), list[str]()
        with naming(file):
            if options.instance:
                raise AcgaError(f"--columns instance={options.instance} needs Taillard's layout.")
            tables = read_job_tables(file, notes, options.encoding)
            if not (shop_layout := find_shop(tables, options, notes)):
                layout = find_layout(tables, options, notes)
                return read_jobs(layout, file.stem, options, moment, objective, notes)
            shop, origin = read_shop(shop_layout, file.stem, options, moment, notes)
    if objective != _OBJECTIVE:
        raise AcgaError("A flow shop's objective is its makespan, and cannot be chosen.")
    return shop, origin


def _refuse_options(file: Path, options: Options, start: str | datetime | None) -> None:
    if options != Options() or start is not None:
        raise AcgaError(f"{file} has a fixed layout, so --columns and --start do not apply.")


def _one_of_taillard(text: str, file: Path, number: int | None) -> Instance:
    count = count_instances(text, file)
    if (number is None and count > 1) or (number or 1) > count:
        raise AcgaError(
            f"{file} holds {counted(count, 'flow shop')}. Choose one, as in --columns instance=1"
        )
    (instance,) = parse_taillard(text, file, [number or 1])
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
