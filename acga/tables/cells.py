"""Tables of text cells, which know their place in the file so that errors can name it."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, zip_longest
from typing import NamedTuple

from acga.errors import AcgaError

MAX_CELLS = 5_000_000
TOO_MANY_CELLS = f"the table is larger than the limit of {MAX_CELLS:,} cells."
_NO_VALUE = ("", "-", "0", "none", "n/a", "na")


Headings = Mapping[str, Collection[str]]  # each column's spellings, in lower case without spaces


class StoredNumber(str):
    """The text of a workbook's numeric cell, in which a point is always the decimal mark."""


class Row(NamedTuple):
    number: int  # from 1, as an editor or a spreadsheet shows it
    cells: list[str]

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""


class RowLimit(NamedTuple):
    rows: int  # blank rows do not count
    message: str  # the error for a longer table

    def filled_rows(self, lines: Iterable[tuple[int, list[str]]]) -> list[Row]:
        rows = list(islice((Row(*line) for line in lines if any(line[1])), self.rows + 1))
        if len(rows) > self.rows:
            raise AcgaError(self.message)
        return rows


@dataclass(frozen=True)
class Table:
    rows: list[Row]  # without the blank ones
    limit: RowLimit  # kept because it also applies to the transposed table
    sheet: str | None = None
    separator: str | None = None
    is_transposed: bool = False

    def transposed(self) -> "Table":
        lines = {row.number: row.cells for row in self.rows}
        grid = (lines.get(number, []) for number in range(1, max(lines) + 1))
        columns = map(list, zip_longest(*grid, fillvalue=""))
        rows = self.limit.filled_rows(enumerate(columns, 1))
        return replace(self, rows=rows, is_transposed=not self.is_transposed)

    def name_row(self, row: Row) -> str:
        return self._column(row.number) if self.is_transposed else self._line(row.number)

    def name_column(self, position: int) -> str:
        return self._line(position + 1) if self.is_transposed else self._column(position + 1)

    def _line(self, number: int) -> str:
        return f"{'line' if self.sheet is None else 'row'} {number}"

    def _column(self, number: int) -> str:
        return f"column {number if self.sheet is None else letters_of(number)}"


@dataclass(frozen=True)
class Column:
    """The cells at one position in the given rows."""

    table: Table
    position: int
    header: str
    rows: list[Row]

    @property
    def cells(self) -> list[str]:
        return [row.cell(self.position) for row in self.rows]

    def with_values(self) -> "Column":
        """The column without the rows that are empty, or that say so."""
        rows = [row for row in self.rows if row.cell(self.position).lower() not in _NO_VALUE]
        return replace(self, rows=rows)

    def refusal(self, index: int, problem: str) -> AcgaError:
        row = self.rows[index]
        cell = row.cell(self.position)
        if not cell:
            problem = "is empty."
        elif cell.startswith("="):
            problem = "is a formula with no saved value. Open the file in a spreadsheet and save."
        subject = quoted(cell) if cell else "the cell"
        return AcgaError(f"{self.table.name_row(row)}, {self}: {subject} {problem}")

    def __str__(self) -> str:
        place = self.table.name_column(self.position)
        return f"{place} ({quoted(self.header)})" if self.header else place


def quoted(text: str) -> str:
    """A user's text for a message: short, and with control characters escaped."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(items: Iterable[object], most: int = 12) -> str:
    words = list(map(str, items))
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def first_rows(table: Table, rows: Sequence[Row], most: int = 4) -> str:
    """Indented lines that show how the first of these rows were split into cells."""
    return "\n".join(
        f"  {table.name_row(row)}: {listed(map(quoted, row.cells))}" for row in rows[:most]
    )


def letters_of(number: int) -> str:
    """A to Z for 1 to 26, then AA, AB and so on."""
    rest, last = divmod(number - 1, 26)
    return (letters_of(rest) if rest else "") + chr(ord("A") + last)


def plain(text: str) -> str:
    """Text without case, accents or width variants. Turkish dotless i is i, as its capital is I."""
    letters = unicodedata.normalize("NFKD", text).casefold().replace("\u0131", "i")
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", plain(text))


def heading_of(header: str, headings: Headings) -> str | None:
    word = "".join(words_of(header))
    return next((name for name, spellings in headings.items() if word in spellings), None)


def named_columns(
    tables: list[Table], headings: Headings, required: Collection[str]
) -> dict[str, Column]:
    """The first table's columns that have one of these headings, below any title."""
    for index, header in enumerate(rows := tables[0].rows if tables else []):
        if set(required) <= set(names := [heading_of(cell, headings) for cell in header.cells]):
            body = [row for row in rows[index + 1 :] if row.cells != header.cells]
            break
    else:
        raise AcgaError(f"it needs a header row with the columns {listed(required)}.")
    if repeated := [name for name in headings if names.count(name) > 1]:
        raise AcgaError(f"more than one column could be the {repeated[0]}.")
    if wide := [row for row in body if any(row.cells[len(names) :])]:
        raise AcgaError(f"{tables[0].name_row(wide[0])} has more cells than the header.")
    return {
        name: Column(tables[0], at, header.cells[at], body) for at, name in enumerate(names) if name
    }
