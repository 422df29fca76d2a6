"""What a column's header and values suggest, where the header names no role."""

import re

from acga.datasets.job_lists.headers import fit_of, is_length
from acga.tables.cells import Column, plain
from acga.tables.dates import holds_dates
from acga.tables.units import CLOCK, unit_of
from acga.tables.vocabulary import meanings_of, spellings

NOT_TIMES = {"cost", "penalty", "weight", "quantity", "size", "mass", "id", "priority"}
_NUMBER = re.compile(r"[-+]?\d[\d.,' ]*")
_MACHINE_WORDS = "|".join([*spellings("machine"), *spellings("resource"), "step|operation"])
_MACHINE_NAME = re.compile(
    rf"(.*[ _])?(({_MACHINE_WORDS})[ _#.-]+[a-z]|({_MACHINE_WORDS}|m|mc|m/c|mach|op)[ _#.-]*\d+)"
    r"([ _]?\W.*)?"
)


def is_machine_name(text: str) -> bool:
    """True for M1, Line 2 or Station B."""
    return len(text) < 60 and bool(_MACHINE_NAME.fullmatch(plain(text)))


def are_numbered_alike(cells: list[str]) -> bool:
    """True for Oven 1, Oven 2, Oven 1: a few things of one kind, in any trade or language."""
    names = [re.fullmatch(r"(\D{2,30}?)[ _#.-]*(\d\d?|\b\w)", plain(cell)) for cell in cells]
    kinds = {name and name[1] for name in names}
    return len(kinds) == 1 and None not in kinds and len(set(cells)) < len(cells)


def sample(column: Column) -> list[str]:
    return [cell for row in column.rows[:200] if (cell := row.cell(column.position))]


def are_numbers(cells: list[str]) -> bool:
    return _mostly([bool(_NUMBER.fullmatch(cell)) for cell in cells])


def are_dates(cells: list[str]) -> bool:
    return bool(cells) and holds_dates(cells)


def are_lengths_of_time(cells: list[str]) -> bool:
    """True for 2:30 and 90 min. '3 m' is more likely a size."""
    return _mostly(
        [
            bool(CLOCK.fullmatch(cell))
            or bool(re.fullmatch(r"[\d.,]+ ?(h|[^\W\d]{2,10})", cell) and unit_of(f"in {cell}"))
            for cell in cells
        ]
    )


def speaks_of_time(header: str) -> bool:
    meanings = meanings_of(header)
    if fit_of(header)[0] == "processing_time" and not is_length(header):
        return True
    has_unit = unit_of(header) and len(meanings) > 1
    return bool(has_unit or meanings & {"time", "duration"}) and not meanings & NOT_TIMES


def likelihood(column: Column, role: str) -> int:
    """0 if the column cannot be the processing time or due date, 1 if it can, 2 if it seems so."""
    cells, meanings = sample(column), meanings_of(column.header)
    if are_dates(cells):
        return 0 if role != "due_date" else 1 if meanings & {"other", "job"} else 2
    if not are_numbers(cells) and not are_lengths_of_time(cells):
        return 0
    if meanings & {"due", "delivery", "ship", "date"}:
        return 2 if role == "due_date" and not meanings & NOT_TIMES else 0
    if speaks_of_time(column.header):
        return 2 if role == "processing_time" and "other" not in meanings else 1
    return 0 if meanings & {*NOT_TIMES, "other"} else 1


def _mostly(truths: list[bool]) -> bool:
    return bool(truths) and 2 * sum(truths) >= len(truths)
