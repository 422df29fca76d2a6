"""What a JSON file says beside its jobs. Each such value is used, or gets a warning."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from acga.datasets.job_lists.layout import Layout
from acga.datasets.options import Options
from acga.datasets.shops import Machines
from acga.errors import AcgaError, WarningNote
from acga.tables.cells import Table, quoted, words_of
from acga.tables.json_tables import JsonTable, Nested, UnreadKey
from acga.tables.units import UNITS

_MACHINES = re.compile(r"m|(n|nb|no|num|number)?(of)?machines|machines?(count|num|number)")
_SHEET = re.compile(r"\bsheet(?=s? ')|(?<=the )sheet\b")
_UNIT = re.compile(r"(time)?units?")


def use_unit(options: Options, notes: list[str]) -> None:
    note = _unread(_UNIT, notes)
    if note and (unit := UNITS.get(note.value.casefold())) and options.unit in (None, unit):
        options.unit = unit
        notes[notes.index(note)] = f"The unit of time comes from the key {quoted(note.key)}."


def use_machines(machines: Machines, notes: list[str]) -> Machines:
    """The file's number of machines applies unless the user gives another."""
    if not (note := _unread(_MACHINES, notes)):
        return machines
    count = _count_in(note)
    if count is None or machines.count not in (None, count):
        return machines
    used = (
        f"Took the key {quoted(note.key)} to mean {count} identical machines that share the jobs."
    )
    notes[notes.index(note)] = used
    return replace(machines, count=count)


def confirm_machines(count: int, notes: list[str]) -> None:
    """A flow shop's number of machines needs no warning if it is the number that was read."""
    if (note := _unread(_MACHINES, notes)) and _count_in(note) == count:
        notes.remove(note)


def warn_of_unread(layout: Layout, others: list[Table], notes: list[str]) -> None:
    """Warn of the other tables, and of lists and objects in the jobs' unused keys."""
    for table in others:
        if isinstance(table, JsonTable) and table.sheet != layout.table.sheet:
            what = f"the key {quoted(table.sheet)}" if table.sheet else "the lists at the top level"
            is_machines = "machine" in (table.sheet or "").lower()
            advice = " For identical machines, give their number in --machines." * is_machines
            notes.append(WarningNote(f"Ignored {what}, of which nothing is in the plan.{advice}"))
    used = layout.positions.values()
    for column in map(layout.column_at, range(len(layout.header.cells))):
        if column.position not in used and any(isinstance(cell, Nested) for cell in column.cells):
            notes.append(WarningNote(f"Ignored {column}, which holds lists or objects."))


@contextmanager
def in_json_terms(notes: list[str]) -> Iterator[None]:
    """Reword notes and errors, since the readers take a key that holds a table for a sheet."""
    try:
        yield
    except AcgaError as error:
        raise AcgaError(_SHEET.sub("key", str(error))) from None
    notes[:] = [type(note)(_SHEET.sub("key", note)) for note in notes]


def _unread(name: re.Pattern[str], notes: list[str]) -> UnreadKey | None:
    keys = (note for note in notes if isinstance(note, UnreadKey))
    return next(
        (one for one in keys if name.fullmatch("".join(words_of(one.key.split(".")[-1])))), None
    )


def _count_in(note: UnreadKey) -> int | None:
    """From 3, or from a list of three names."""
    if isinstance(note.value, Nested):
        is_names = isinstance(note.value.value, list) and all(
            type(one) is str for one in note.value.value
        )
        return len(note.value.value) if is_names else None
    return int(note.value) if re.fullmatch("[1-9][0-9]{0,5}", note.value) else None
