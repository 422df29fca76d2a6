"""Tables with a value for each ordered pair of names: a from-to matrix, or a from-to list."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from acga.errors import AcgaError
from acga.tables.cells import Column, Row, Table, quoted, words_of
from acga.tables.numbers import looks_numeric

_HEADER_ROWS = 20  # how far to look for the header
_SIDES = {
    "from": "from previous prev before predecessor preceding current origin source i "
    "von vorher vorganger de desde anterior da van",
    "to": "to next after successor following destination target j "
    "nach zu auf nachher nachfolger a vers hasta para siguiente seguinte naar",
}
_SIDE_OF_WORD = {word: side for side, words in _SIDES.items() for word in words.split()}


class Place(NamedTuple):
    """A cell. It is the one in row `at` of the column's rows."""

    column: Column
    at: int

    @property
    def text(self) -> str:
        return self.column.rows[self.at].cell(self.column.position)

    def refusal(self, problem: str) -> AcgaError:
        return self.column.refusal(self.at, problem)


@dataclass(frozen=True)
class FromTo:
    """Names are compared by their `key_of`."""

    table: Table
    header: Row
    rows: list[Row]
    name_positions: list[int]  # a matrix has one column of names, and a list has from and to

    @property
    def is_matrix(self) -> bool:
        return len(self.name_positions) == 1

    @cached_property
    def names(self) -> set[str]:
        cells = {row.cell(at) for row in self.rows for at in self.name_positions}
        cells.update(column.header for column in self.value_columns if self.is_matrix)
        return set(map(key_of, cells)) - {""}

    @property
    def value_columns(self) -> list[Column]:
        """For a list, every column besides the names. The caller knows which of them it wants."""
        return [
            Column(self.table, at, cell, self.rows)
            for at, cell in enumerate(self.header.cells)
            if cell and at not in self.name_positions
        ]

    @cached_property
    def captions(self) -> list[str]:
        """The sheet's name, titles, footnotes and a matrix's corner."""
        body = {row.number for row in (self.header, *self.rows)}
        cells = [cell for row in self.table.rows if row.number not in body for cell in row.cells]
        corner = [self.header.cell(self.name_positions[0])] if self.is_matrix else []
        return [*filter(None, [self.table.sheet, *corner, *cells])]

    def entries(self, columns: list[Column]) -> Iterator[tuple[str, str, Place]]:
        """The keys from and to of each cell in these columns."""
        self._check_widths()
        sides = [[key_of(row.cell(at)) for row in self.rows] for at in self.name_positions]
        is_flipped = self.is_matrix and self._has_targets_in_rows()
        for column in columns:
            headers = [[key_of(column.header)] * len(self.rows)] if self.is_matrix else []
            pairs = zip(*(headers + sides if is_flipped else sides + headers), strict=True)
            for at, (source, target) in enumerate(pairs):
                yield source, target, Place(column, at)

    def _check_widths(self) -> None:
        """An unquoted separator, as in 2,5, shifts a row's cells into the wrong columns."""
        width = max(at for at, cell in enumerate(self.header.cells, 1) if cell)
        for row in self.rows if self.table.separator else ():
            if len(row.cells) > width and any(map(looks_numeric, row.cells[width:])):
                raise AcgaError(
                    f"line {row.number} has more cells than the header. "
                    f"Put quotes around any cell that holds {self.table.separator!r}."
                )

    def _has_targets_in_rows(self) -> bool:
        [position] = self.name_positions
        corner = self.header.cell(position)
        sides = [side for word in words_of(corner) if (side := _side_of(word, in_corner=True))]
        if sides == ["to", "from"] and "\\" in corner:
            return True
        above = [row for row in self.table.rows[:_HEADER_ROWS] if row.number < self.header.number]
        over_columns = [cell for row in above[-1:] for cell in row.cells[position + 1 :] if cell]
        if len(over_columns) == 1 and (side := _side_of(over_columns[0], in_corner=True)):
            return side == "from"
        if sides[:1] == ["to"]:
            raise AcgaError(
                f"{self.table.name_row(self.header)}: {quoted(corner)} leaves the direction open. "
                "Write From \\ To if each row names what comes first, or else To \\ From."
            )
        return False


def key_of(name: str) -> str:
    """A name without case or extra spaces. Accents stay, since Rose and Rosé are two colours."""
    return unicodedata.normalize("NFKC", " ".join(name.casefold().split()))


def is_list_header(cells: list[str]) -> bool:
    return bool(_from_and_to(cells))


def find_from_to(table: Table) -> FromTo | None:
    for index, header in enumerate(table.rows[:_HEADER_ROWS]):
        rows = table.rows[index + 1 :]
        header = _with_corner(header, rows)
        if positions := _names_of_matrix(header, rows) or _from_and_to(header.cells):
            body = [row for row in rows if row.cells != header.cells and _has_pair(row, positions)]
            return FromTo(table, header, body, positions) if body else None
    return None


def _has_pair(row: Row, positions: list[int]) -> bool:
    return bool(row.cell(positions[-1])) and sum(map(bool, row.cells)) > 1


def _with_corner(header: Row, rows: list[Row]) -> Row:
    """R and tables that are aligned with spaces leave the corner out."""
    below = rows[0].cells if rows else []
    is_short = len(below) == len(header.cells) + 1 and below[0] == header.cells[0] != ""
    return Row(header.number, ["", *header.cells]) if is_short else header


def _names_of_matrix(header: Row, rows: list[Row]) -> list[int]:
    """The column that repeats most of the header's names, if there is one."""
    filled = [at for at, cell in enumerate(header.cells) if cell]
    for position in (*range(max(filled[0] - 1, 0), filled[0] + 2), filled[-1]):
        across = {key_of(header.cells[at]) for at in filled if at != position}
        shared = across & {key_of(row.cell(position)) for row in rows[: 2 * len(across) + 5]}
        is_corner = not looks_numeric(header.cell(position))
        if is_corner and len(shared) >= 2 and 2 * len(shared) >= len(across):
            return [position]
    return []


def _from_and_to(cells: list[str]) -> list[int]:
    sides = list(map(_side_of, cells[:50]))
    is_list = all(sides.count(side) == 1 for side in _SIDES) and sum(map(bool, cells)) > 2
    return [sides.index(side) for side in _SIDES] if is_list else []


def _side_of(header: str, in_corner: bool = False) -> str | None:
    """The side that 'From', 'to_colour', 'NextJob' or 'Job i' names."""
    words = words_of(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:100]))
    ends = words[:1] + words[-1:] if len(words) <= 3 else []
    # In a caption, words such as a and de are seldom a direction.
    known = (word for word in ends if not in_corner or word not in ("a", "de", "da", "i", "j"))
    return next(filter(None, map(_SIDE_OF_WORD.get, known)), None)
