"""`read()`: recognises a file's layout from its content, and calls the reader for it."""

import os
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from acga.datasets import json_keys, parts
from acga.datasets.flow_shops.block_layout import layout_of
from acga.datasets.flow_shops.blocks import Block, find_blocks
from acga.datasets.flow_shops.layout import ALL, EVERY_MACHINE
from acga.datasets.flow_shops.reader import build_shop, read_shop
from acga.datasets.flow_shops.table import find_shop
from acga.datasets.holidays import holiday_file
from acga.datasets.job_lists.changeovers import (
    IGNORE_SHEET,
    check_unread_sheets,
    split_off_changeovers,
)
from acga.datasets.job_lists.layout import find_layout, read_job_tables
from acga.datasets.job_lists.reader import read_jobs
from acga.datasets.job_lists.sheets import settle_sheet
from acga.datasets.job_lists.timeline import Timeline
from acga.datasets.option_names import OptionStyle, for_python, respelled
from acga.datasets.options import Options, parse_options
from acga.datasets.shops import Machines, has_earliness_costs
from acga.datasets.sks_format import has_sks_width, is_sks, parse_sks
from acga.datasets.working_hours import WorkingHours
from acga.declarations import File
from acga.errors import AcgaError, WarningNote
from acga.paths import expanded
from acga.problems import Instance
from acga.problems.objectives import COMPLETION_TIME, EARLINESS_TARDINESS, MAKESPAN
from acga.problems.plan import Origin
from acga.shop_options import OPTIONS, ShopOptions, with_shop_options
from acga.tables.cells import Table
from acga.tables.encoding import naming, read_text
from acga.tables.json_tables import JsonTable, is_json

_DIRECTIONS = ((), *EVERY_MACHINE)


@with_shop_options(idle=False)
def read(path: str | os.PathLike[str], **options: Any) -> Instance:
    """Read an instance from a job list, a flow shop table or a benchmark file.

    `start` may also be a datetime, `holidays` a list of dates, and `columns` a list of its items.

    Args:
        path: A CSV, TSV, xlsx, xls, ods or JSON table, or a text file in a benchmark's layout,
            such as sks, wet, Taillard's or OR-Library's.
            The content decides the format, whatever the extension.
        **options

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
    return read_for(for_python, path, ShopOptions(**options))


def read_for(style: OptionStyle, path: str | os.PathLike[str], shop: ShopOptions) -> Instance:
    """`read`, with errors and notes that name the options in the caller's style."""
    file, setups = expanded(path), None if shop.setups is None else expanded(shop.setups)
    machines, when = Machines.of(shop), WorkingHours(shop.start, shop.hours, shop.holidays)
    notes: list[str] = []
    try:
        options = parse_options(shop.columns)
        if shop.objective in (COMPLETION_TIME, MAKESPAN):
            options.required = ("processing_time",)
        options.calendar = when.calendar(options.dates, notes)
        instance, origin = _parse(file, options, shop.objective, machines, setups, notes)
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


def option_files(shop: ShopOptions) -> list[Path]:
    """The files that the options name, which are read beside the jobs."""
    files = [value for name, value in shop.given.items() if isinstance(OPTIONS[name].domain, File)]
    return [expanded(file) for file in (*files, holiday_file(shop.holidays)) if file]


def _parse(
    file: Path,
    options: Options,
    objective: str | None,
    machines: Machines,
    setups: Path | None,
    notes: list[str],
) -> tuple[Instance, Origin]:
    text = _text_if_any(file)
    with naming(file):
        if blocks := _blocks_in(text, options):
            _refuse_for_flow_shop(options, machines, setups)
            return _from_blocks(blocks, file.stem, options, objective, notes)
    if is_sks(text) and not _asks_for_matrix(text, options):
        with naming(file):
            origin = _sks_origin(options, setups, notes)
        jobs = parse_sks(text, file, notes)
        with naming(file):
            objective = objective or EARLINESS_TARDINESS
            return machines.with_jobs(**jobs, objective=objective, name=file.stem), origin
    with naming(file):
        tables = read_job_tables(file, notes, options.encoding)
        is_from_json = any(isinstance(table, JsonTable) for table in tables)
        with json_keys.in_json_terms(notes) if is_from_json else nullcontext():
            return _from_tables(tables, file.stem, options, objective, machines, setups, notes)


def _blocks_in(text: str, options: Options) -> list[Block]:
    """A first line that could be sizes is a job if the user names the columns."""
    blocks = find_blocks(text)
    names_columns = options.positions or options.headers or options.machines not in _DIRECTIONS
    is_table = blocks and (blocks[0].could_be_a_table or not blocks[0].sizes.lines)
    return [] if is_table and names_columns else blocks


def _from_blocks(
    blocks: list[Block], name: str, options: Options, objective: str | None, notes: list[str]
) -> tuple[Instance, Origin]:
    rest = replace(options, unit=None, instance=None, decimal=None, machines=())
    if rest != Options() or options.machines not in _DIRECTIONS:
        raise AcgaError(
            f"line {blocks[0].sizes.line} gives the sizes of a flow shop, for which --columns "
            "takes only unit, decimal, instance and machines=rows or machines=columns. "
            "To name the columns, replace the sizes with a header."
        )
    _check_unit(options)
    endings = parts.endings_of(blocks)
    index = parts.chosen(endings, options.instance, "flow shop")
    layout = layout_of(blocks[index], options.machines)
    notes += layout.remarks
    return build_shop(layout, name + endings[index], options, objective, notes)


def _from_tables(
    tables: list[Table],
    name: str,
    options: Options,
    objective: str | None,
    machines: Machines,
    setups: Path | None,
    notes: list[str],
) -> tuple[Instance, Origin]:
    if several := parts.split_at_captions(tables):
        endings = parts.numbered(len(several))
        index = parts.chosen(endings, options.instance, "instance")
        tables, name = [several[index]], name + endings[index]
    elif options.instance:
        raise AcgaError(f"--columns instance={options.instance} needs a file of several instances.")
    json_keys.use_unit(options, notes)
    own_notes: list[str] = []  # a --setups file's keys must not pass for those of the jobs
    tables, changeovers = split_off_changeovers(tables, setups, options, own_notes)
    settle_sheet(tables, options, own_notes)
    if shop := find_shop(tables, options, notes):
        _refuse_for_flow_shop(options, machines, setups)
        if meant := [table.place for table in changeovers if table.is_meant]:
            raise AcgaError(
                f"{meant[0]} holds changeovers, which are not modelled in a flow shop. "
                f"{IGNORE_SHEET}"
            )
        notes += [f"Ignored {table.place}." for table in changeovers]
        json_keys.confirm_machines(len(shop.machines), notes)
        json_keys.warn_of_unread(shop, tables, notes)
        return read_shop(shop, name, options, objective, notes)
    machines = json_keys.use_machines(machines, notes)
    notes += own_notes
    layout = find_layout(tables, options, notes)
    if not setups and options.setup_sheet is None:
        check_unread_sheets(tables, layout.table, notes)
    json_keys.warn_of_unread(layout, tables, notes)
    jobs, origin = read_jobs(layout, changeovers, options, objective or EARLINESS_TARDINESS, notes)
    return machines.with_jobs(**jobs, name=name), origin


def _asks_for_matrix(text: str, options: Options) -> bool:
    """For a count above rows of numbers. machines=all is too weak to overrule sks and wet."""
    return options.machines in EVERY_MACHINE and not (
        options.machines == ALL and has_sks_width(text)
    )


def _sks_origin(options: Options, setups: Path | None, notes: list[str]) -> Origin:
    """Such a file leaves only its unit open."""
    if replace(options, unit=None) != Options() or setups:
        advice = " For a flow shop with a row for each job, add --columns machines=columns"
        raise AcgaError(
            "this is a job list in the fixed sks or wet layout, so --setups does not apply, "
            f"and --columns only for a unit.{advice if options.machines else ''}"
        )
    _check_unit(options)
    return Timeline(options, options.reader([], notes), notes, options.unit).origin()


def _check_unit(options: Options) -> None:
    if options.calendar and not options.unit:
        raise AcgaError("the file has no unit of time, which --start needs. Add --columns unit=h")


def _refuse_for_flow_shop(options: Options, machines: Machines, setups: Path | None) -> None:
    given = {
        "--machines": machines.count,
        "--idle": machines.idle,
        "--setups": setups,
        f"--columns {options.for_changeovers}": options.for_changeovers,
    }
    if option := next((option for option, value in given.items() if value), None):
        raise AcgaError(f"{option} is for job lists, and this is a flow shop.")


def parts_of(file: Path) -> dict[str, int]:
    """For a file of several instances, the number of each by the suffix of its name."""
    text = _text_if_any(file)
    try:
        if blocks := find_blocks(text):
            endings = parts.endings_of(blocks)
        elif parts.CAPTION.search(text):
            endings = parts.numbered(len(parts.split_at_captions(read_job_tables(file, []))))
        else:
            return {}
    except AcgaError:
        return {}  # the error is raised later, if this file is selected
    return {ending: number for number, ending in enumerate(endings, 1) if ending}


def _text_if_any(file: Path) -> str:
    """Empty for JSON, a workbook, or an error that the table reader will raise again."""
    try:
        text = read_text(file)
    except AcgaError:
        return ""
    return "" if is_json(text) else text
