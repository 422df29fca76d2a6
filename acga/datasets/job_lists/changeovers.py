"""Set-up times by pair of jobs or families, from another sheet or from a file of their own."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from acga.datasets.job_lists.families import family_column, is_named_by
from acga.datasets.job_lists.headers import is_job_header, recognise, role_of
from acga.datasets.job_lists.layout import Layout, sheets_to_search
from acga.datasets.job_lists.timeline import Timeline
from acga.datasets.options import SKIP, Options
from acga.errors import AcgaError
from acga.problems.shop.setups import MAX_FAMILIES
from acga.tables import read_tables
from acga.tables.cells import Column, Row, RowLimit, Table, listed, plain, quoted, words_of
from acga.tables.delimited import parse_delimited
from acga.tables.encoding import naming, read_text
from acga.tables.from_to import FromTo, Place, find_from_to, is_list_header, key_of
from acga.tables.numbers import Exact, refuse_negative
from acga.tables.units import Unit, unit_of, units_in_caption

_Pair = tuple[str | None, str]  # None stands before a machine's first job

_LIMIT = f"set-up times by pair may be given for at most {MAX_FAMILIES:,} families or jobs"
_ROW_LIMIT = RowLimit(MAX_FAMILIES**2 + 5_000, f"the table is too long: {_LIMIT}.")
_SETUPS = re.compile(r"change.?over|set.?up|\b(um)?ru(e)?st(z|m|en)|reglage|cambio|attrezz|omstel")
_NOT_TIMES = re.compile(r"\b(costs?|prices?|distances?|km|miles)\b|kosten|[$€£]")
_START = {"", "start", "initial", "first", "firstjob", "none", "idle", "empty", "anfang", "inicio"}
_NO_TIME = ("", "-", "\u2013", "\u2014", "x", "n/a", "na")
_FORMS = (
    "It must be a list with the headers from, to and time, or a matrix that has the same names "
    "in its first row and its first column."
)
IGNORE_SHEET = "To ignore the sheet, add --columns setup_sheet=-"


@dataclass(frozen=True)
class Changeovers:
    pairs: FromTo
    place: str  # for messages
    is_chosen: bool  # whether the user named it

    @property
    def is_meant(self) -> bool:
        """Otherwise it may be about something else, such as shifts or distances."""
        return self.is_chosen or bool(_SETUPS.search(self._description))

    @property
    def holds_times(self) -> bool:
        has_unit = any(map(units_in_caption, self.pairs.captions))
        is_time = has_unit or bool(not self.pairs.is_matrix and _time_columns(self.pairs))
        return self.is_chosen or is_time or not _NOT_TIMES.search(self._description)

    @property
    def _description(self) -> str:
        headers = [] if self.pairs.is_matrix else self.pairs.header.cells
        return plain(" ".join([*self.pairs.captions, *headers]))


def split_off_changeovers(
    tables: list[Table], file: Path | None, options: Options, notes: list[str]
) -> tuple[list[Table], list[Changeovers]]:
    """The tables that may hold the jobs, and those that may hold their changeovers."""
    found = [(table, _pairs_in(table, options) if len(tables) > 1 else None) for table in tables]
    others = [table for table, pairs in found if not pairs] or tables
    if file:
        if options.setup_sheet in SKIP:
            raise AcgaError("--setups gives set-up times, which --columns setup_sheet=- ignores.")
        with naming(place := f"the set-ups in {file}"):
            _refuse_long_list(file)
            own = read_tables(file, _ROW_LIMIT, is_list_header, notes, options.encoding)
            return others, _chosen(sheets_to_search(own, options.setup_sheet), place)
    if options.setup_sheet in SKIP:
        return others, []
    if options.setup_sheet:
        [sheet, *_] = sheets_to_search(tables, options.setup_sheet)
        with naming(place := _sheet(sheet)):
            return [table for table in others if table is not sheet], _chosen([sheet], place)
    return others, [Changeovers(pairs, _sheet(table), False) for table, pairs in found if pairs]


def _refuse_long_list(file: Path) -> None:
    """Parsing a million rows takes seconds, and the first ones can show too many names."""
    try:
        *head, rest = read_text(file).split("\n", 5 * MAX_FAMILIES)
        if len(head) + rest.count("\n") <= MAX_FAMILIES**2:
            return
        pairs = find_from_to(parse_delimited("\n".join(head), _ROW_LIMIT, is_list_header))
    except AcgaError:
        return  # a workbook, or an error that the table reader will raise again
    if pairs and len(pairs.names - _START) > MAX_FAMILIES:
        raise AcgaError(_ROW_LIMIT.message)


def _pairs_in(table: Table, options: Options) -> FromTo | None:
    """None also for a table of jobs that happens to look like one of pairs."""
    pairs, name = find_from_to(table), table.sheet or ""
    if not pairs or (options.sheet and key_of(name) == key_of(options.sheet)):
        return None
    if _SETUPS.search(plain(name)):
        return pairs
    if not pairs.is_matrix:
        cells = pairs.header.cells
        return None if ("job", True) in map(recognise, cells) or is_job_header(cells) else pairs
    # Where every name heads a row too, P and D are names, not the symbols of a job list.
    is_square = len(pairs.names) == len(pairs.rows) <= len(pairs.value_columns) + 1
    end = pairs.header.number + (not is_square)
    headers = (set(map(role_of, row.cells)) for row in table.rows if row.number < end)
    has_jobs = any("processing_time" in roles and roles & {"job", "due_date"} for roles in headers)
    return None if has_jobs or options.machines else pairs


def _chosen(tables: list[Table], place: str) -> list[Changeovers]:
    if found := [Changeovers(pairs, place, True) for pairs in map(find_from_to, tables) if pairs]:
        return found
    raise AcgaError(f"there is no table of changeovers. {_FORMS}")


def _sheet(table: Table) -> str:
    return f"sheet {quoted(table.sheet or '')}"


def check_unread_sheets(tables: list[Table], jobs: Table, notes: list[str]) -> None:
    """A plan must not lack its changeovers merely because their layout is not known."""
    for table in tables:
        name = plain(table.sheet or "")
        if table.sheet != jobs.sheet and _SETUPS.search(name):
            problem = f"{_sheet(table)} is not a table of changeovers. {_FORMS}"
            if not re.fullmatch("set.?up", name):  # a usual name for a workbook's settings
                raise AcgaError(f"{problem} {IGNORE_SHEET}")
            notes.append(f"Not used: {problem}")


def choose_changeovers(
    candidates: list[Changeovers], layout: Layout, notes: list[str]
) -> Changeovers | None:
    fitting = []
    for one in candidates:
        if not one.holds_times:
            notes.append(f"Ignored {one.place}, which seems to hold costs or distances.")
        elif one.is_meant or is_named_by(layout, one.pairs.names):
            fitting.append(one)
        else:
            notes.append(f"Ignored {one.place}, whose names are in no column of the jobs.")
    if len(fitting) > 1:
        sheets = listed(quoted(one.pairs.table.sheet or "") for one in fitting)
        raise AcgaError(
            f"sheets {sheets} could each hold the changeovers. "
            "Choose with --columns setup_sheet=NAME."
        )
    return fitting[0] if fitting else None


def read_changeovers(
    changeovers: Changeovers, layout: Layout, timeline: Timeline
) -> tuple[dict[str, Any], Column]:
    """The model's keywords for set-ups, and the column of the jobs that the table is about."""
    pairs, place = changeovers.pairs, changeovers.place
    column = family_column(layout, pairs.names, place, timeline.options)
    families = list(map(key_of, column.cells))
    if (count := len(set(families))) > MAX_FAMILIES:
        raise AcgaError(f"{column} has {count:,} different values, and {_LIMIT}.")
    form = "matrix" if pairs.is_matrix else "list"
    timeline.notes.append(f"The changeovers go by {column}, and are the {form} of {place}.")
    with naming(place):
        times = _times(changeovers, column, Counter(families), timeline)
    written = dict(zip(families[::-1], column.cells[::-1], strict=True))  # as it first stands
    setups = {(a and written[a], written[b]): time for (a, b), time in times.items()}
    return {"setup_times": setups, "families": [written[family] for family in families]}, column


def _times(
    changeovers: Changeovers, jobs: Column, sizes: Counter[str], timeline: Timeline
) -> dict[_Pair, Exact]:
    """Reads only the pairs that these jobs can need, so one table can serve every week's list."""
    pairs = changeovers.pairs
    columns = pairs.value_columns if pairs.is_matrix else [_time_column(pairs)]
    entries = [entry for entry in pairs.entries(columns) if entry[1] in sizes]
    start = _start({source for source, _, _ in entries}, sizes, changeovers.pairs, timeline)

    unused = listed(map(quoted, sorted(pairs.names - {*sizes, start})), 6)
    remarks = [f"The changeovers also name {unused}, which no job has."] if unused else []
    timeline.notes += remarks

    needed: list[tuple[_Pair, Place]] = []
    for source, target, place in entries:
        if source == target and place.text.casefold() in _NO_TIME:
            continue
        if source in sizes and (source != target or sizes[source] > 1):
            needed.append(((source, target), place))
        if source == start:
            needed.append(((None, target), place))
    written = dict(zip(map(key_of, jobs.cells), jobs.cells, strict=True))

    def described(pair: _Pair) -> str:
        source = "the start" if pair[0] is None else quoted(written[pair[0]])
        return f"from {source} to {quoted(written[pair[1]])}"

    for pair, place in needed:
        if not place.text:
            where = f"{pairs.table.name_row(place.column.rows[place.at])}, {place.column}"
            raise AcgaError(f"{where}: there is no time {described(pair)}. Write 0 for none.")
    values = _values([place for _, place in needed], _unit(pairs, columns, timeline), timeline)
    times: dict[_Pair, Exact] = {}
    for pair, place in needed:
        if times.setdefault(pair, values[place.text]) != values[place.text]:
            raise place.refusal(f"is a second, different time {described(pair)}.")
    for pair in product([*sizes] if start is None else [None, *sizes], sizes):
        if pair not in times and pair[1] != (start if pair[0] is None else pair[0]):
            problem = f"there is no time {described(pair)}. Add it, with 0 for none."
            raise AcgaError(" ".join([problem, *remarks]))  # a typo is the likely cause
    return times


def _start(
    sources: set[str], families: Iterable[str], pairs: FromTo, timeline: Timeline
) -> str | None:
    """The name whose changeovers a machine's first job needs."""
    if (named := timeline.options.first_setup) is not None:
        if key_of(named) not in pairs.names:
            raise AcgaError(f"--columns first_setup is {quoted(named)}, which the table lacks.")
        starts = [key_of(named)]
    else:
        unused = sorted(sources.difference(families))
        starts = [name for name in unused if "".join(words_of(name)) in _START and name != "*"]
    if len(starts) > 1:
        raise AcgaError(
            f"{listed(map(quoted, starts))} could each stand before the first job. "
            "Choose with --columns first_setup=NAME."
        )
    if starts:
        source = quoted(named or starts[0]) if named or starts[0] else "an empty cell"
        timeline.notes.append(f"A machine's first job needs the changeover from {source}.")
        return starts[0]
    timeline.notes.append(
        "A machine's first job needs no set-up. To give it one, add times from 'start', "
        "or say what ran last with --columns first_setup=NAME."
    )
    return None


def _time_columns(pairs: FromTo) -> list[Column]:
    return [
        column
        for column in pairs.value_columns
        if role_of(column.header) in ("setup_time", "processing_time") or unit_of(column.header)
        if not _NOT_TIMES.search(plain(column.header))
    ]


def _time_column(pairs: FromTo) -> Column:
    columns = _time_columns(pairs) or pairs.value_columns
    if len(columns) > 1:
        raise AcgaError(f"{listed(columns)} could each be the time. Keep one, and call it time.")
    return columns[0]


def _unit(pairs: FromTo, columns: list[Column], timeline: Timeline) -> Unit | None:
    in_header = None if pairs.is_matrix else unit_of(columns[0].header)
    units = {in_header} if in_header else set().union(*map(units_in_caption, pairs.captions))
    given = timeline.options.setup_unit
    if given and units and given not in units:
        names = listed(sorted(f"{unit.name}s" for unit in units))
        raise AcgaError(f"the table is in {names}, but --columns setup_unit gives another unit.")
    if not given and len(units) > 1:
        raise AcgaError("the table names several units. Choose, as in --columns setup_unit=min")
    return given or next(iter(units), None)


@dataclass(frozen=True)
class _Cells(Column):
    """Cells from all over a table as one column, so that they share a unit and a decimal mark."""

    places: list[Place]

    def refusal(self, index: int, problem: str) -> AcgaError:
        return self.places[index].refusal(problem)

    def __str__(self) -> str:
        return "the changeovers"


def _values(places: list[Place], unit: Unit | None, timeline: Timeline) -> dict[str, Exact]:
    """The time that each distinct text stands for."""
    firsts: dict[str, Place] = {}
    for place in places:
        firsts.setdefault(place.text, place)
    if not firsts:
        return {}
    rows = [Row(0, [text]) for text in firsts]
    cells = _Cells(places[0].column.table, 0, "", rows, list(firsts.values()))
    values, unit = timeline.options.reader([cells], timeline.notes).durations(cells, unit)
    refuse_negative(cells, values)
    return dict(zip(firsts, timeline.converted(cells, values, unit), strict=True))
