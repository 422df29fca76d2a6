"""Numbers with a decimal point or comma, digit groups and currency signs."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from acga.tables.cells import Column, StoredNumber

Exact = int | Fraction

_MISSING = {"", "-", "na", "n/a", "#n/a", "nan"}
_PLAIN = re.compile(r"\d{1,15}\.(\d\d?|\d{4,20})")  # the common case, which needs no rewriting
_CURRENCY = re.compile(r"[$€£¥₹]|\b(EUR|USD|GBP|CHF)\b")
_SPACED = re.compile(r"(?<=\d)[ '\u2019](?=\d{3}(?!\d))")
_FRACTION = re.compile(r"(?:(\d{1,9}) )?(\d{1,3})/([1-9]\d{0,2})")
_STYLES = {"point": (".", ","), "comma": (",", ".")}  # the decimal mark and the group mark
_PATTERNS = {
    style: re.compile(
        rf"[-+]?(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}([{group}]\d\d)*([{group}]\d{{3}})+)"
        rf"([{mark}]\d*)?([eE][-+]?\d{{1,2}})?"
    )
    for style, (mark, group) in _STYLES.items()
}


def looks_numeric(cell: str) -> bool:
    """Whether a cell is meant as a number, a duration or a date, however badly written."""
    return bool(re.match(r"[^\w]{0,3}\d|.*\d\d:\d\d|.*\d,? \d{4}", cell[:60]))


class NumberReader:
    """Reads numbers. For an ambiguous 1,234, the other cells must reveal the decimal mark."""

    limit = 10**15
    advice = "Add --columns decimal=point or decimal=comma."

    def __init__(self, columns: Iterable[Column], style: str | None, notes: list[str]) -> None:
        self._columns = list(columns)
        self._style = style
        self._notes = notes
        self._styles: dict[int, str | None] = {}  # by column

    def read(self, column: Column, index: int, text: str) -> Exact:
        if len(text) < 16 and text.isdecimal():
            return int(text)
        readings = _readings(text)
        if not readings:
            raise column.refusal(index, "is not a number.")
        if len(readings) == 1 or readings["point"] == readings["comma"]:
            number = next(iter(readings.values()))
        elif style := self._style or self._style_of(column):
            number = readings[style]
        else:
            point, comma = (f"{float(reading):.12g}" for reading in readings.values())
            raise column.refusal(index, f"could be {point} or {comma}. {self.advice}")
        if abs(number.numerator) >= self.limit * number.denominator:
            raise column.refusal(index, f"is too large: the limit is {self.limit:.0e}.")
        return number

    def _style_of(self, column: Column) -> str | None:
        if column.position not in self._styles:
            everywhere = (cell for other in self._columns for cell in other.cells)
            styles = (
                _evident_styles(column.cells)
                or _evident_styles(everywhere)
                or _usual_styles(column)
            )
            style = self._styles[column.position] = styles.pop() if len(styles) == 1 else None
            self._notes.append(f"Numbers in {column} have a decimal {style}.")
        return self._styles[column.position]


def read_numbers(column: Column) -> list[float | None]:
    """A column of a table that has no options, with None where a cell is empty or says n/a."""
    cells = column.cells
    styles = _evident_styles(cells)
    if not styles and column.table.separator not in (";", "\t") and "," not in "".join(cells):
        styles = {"point"}
    reader = NumberReader([column], styles.pop() if len(styles) == 1 else None, [])
    reader.limit, reader.advice = (
        10**19,
        "Drop the thousands separator, or add a 0 after the decimals.",
    )
    return [
        None if cell.casefold() in _MISSING else float(reader.read(column, index, cell))
        for index, cell in enumerate(cells)
    ]


def _readings(text: str) -> dict[str, Exact]:
    """The value under each decimal style that fits the text."""
    if isinstance(text, StoredNumber) or _PLAIN.fullmatch(text):
        return {"point": _exact(text)} if text[-1].isdigit() else {}
    if len(text) > 60:
        return {}
    if not text.isascii():
        text = re.sub("(?<=[0-9])(?=[¼-¾⅐-⅞])", " ", text)
        text = unicodedata.normalize("NFKC", text).replace("\u2212", "-").replace("\u2044", "/")
    text = _SPACED.sub("", _CURRENCY.sub("", text).strip())
    if "/" in text and (match := _FRACTION.fullmatch(text)):
        return dict.fromkeys(_STYLES, int(match[1] or 0) + Fraction(int(match[2]), int(match[3])))
    return {
        style: _exact(text.replace(group, "").replace(mark, "."))
        for style, (mark, group) in _STYLES.items()
        if _PATTERNS[style].fullmatch(text)
    }


def _exact(text: str) -> Exact:
    numerator, denominator = Decimal(text).as_integer_ratio()
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def _evident_styles(cells: Iterable[str]) -> set[str]:
    """The decimal styles of those cells that fit only one style."""
    typed = {cell for cell in cells if not isinstance(cell, StoredNumber)}
    readings = (_readings(re.sub(r"\s*[^\W\d]+\.?$", "", cell[:61])) for cell in typed)
    return {style for styles in readings if len(styles) == 1 for style in styles}


def _usual_styles(column: Column) -> set[str]:
    cells = column.cells
    if column.table.separator == "," and not any("," in cell for cell in cells):
        return {"point"}
    # No number format writes both 950 and 1,200 unless the comma marks thousands.
    if any(re.fullmatch(r"\d{3}", cell) for cell in cells):
        return {
            style
            for style, (_, group) in _STYLES.items()
            if any(re.search(rf"[{group}]\d\d0$", cell) for cell in cells)
        }
    return set()


def refuse_negative(column: Column, values: list[Exact]) -> None:
    for index, value in enumerate(values):
        if value.numerator < 0:
            raise column.refusal(index, "cannot be negative.")
