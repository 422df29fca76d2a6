"""Delimited text: CSV with a guessed separator, and the plain fields of benchmark files."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from io import StringIO
from typing import NamedTuple

from acga.errors import AcgaError
from acga.tables.cells import MAX_CELLS, TOO_MANY_CELLS, RowLimit, Table

HeaderTest = Callable[[list[str]], bool]  # whether a row's cells are the expected header

MAX_LINES = 2**20  # a spreadsheet's row count, since an export may include every blank row
MAX_TITLE_LINES = 100

COMMENT = re.compile(r"(#+|//)(\s|$)")  # #12 could be a name

_ALIGNED = "  "  # columns lined up with spaces, whose cells may hold single ones
_SEPARATORS = ("\t", ";", "|", ",", _ALIGNED, " ")  # the first wins a tie
_RULE = re.compile(r"[-=_+|:,;\s]*|```\w*\s*")
_PROTECTED = re.compile(r"""="(.*)"|'([-+=@\d].*)""")  # text escaped against formula parsing
_NUMBER = re.compile(r"[-+]?\d{1,30}(\.\d{0,30})?([eE][-+]?\d{1,2})?")
_LABEL = re.compile(r"\s*([^\W\d][^:=,;\t\"]{0,40}?)\s*(?::(?!\d\d\b\S)|=)(.*)", re.DOTALL)
_NUMBERS = re.compile(r"[\s\[]*\d[\d.]*[\s,;]+\d[\d\s.,;\]]*")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060]")


def parse_delimited(text: str, limit: RowLimit, is_header: HeaderTest) -> Table:
    if text.count("\n") > MAX_LINES:
        raise AcgaError(f"the file is longer than the limit of {MAX_LINES:,} lines.")
    if re.match(r"\s*(%PDF|<[?!a-zA-Z])", text):
        raise AcgaError("this is HTML, XML or PDF. Save the table as CSV or xlsx.")
    lines = [line + "\n" for line in _INVISIBLE.sub("", text).split("\n")]
    if declared := re.match(r'"?sep=(.)', lines[0], re.IGNORECASE):
        separator, lines[0] = declared[1], ""
    elif _are_labelled(lines[:200]):
        separator, lines = "\t", list(map(_label_and_fields, lines))
    else:
        sample = [line[:2_000] for line in lines[:200]]
        separator = max(_SEPARATORS, key=lambda separator: _score(separator, sample, is_header))
    if text.count(separator) > MAX_CELLS:
        raise AcgaError(TOO_MANY_CELLS)
    return Table(limit.filled_rows(_records(lines, separator)), limit, separator=separator)


def _are_labelled(lines: list[str]) -> bool:
    """Whether the rows are written like 'Machine 1: 6 3 7', and no header suggests otherwise."""
    filled = [
        line[:2_000] for line in lines if not COMMENT.match(line) and not _RULE.fullmatch(line)
    ]
    labels = [_LABEL.match(line) for line in filled]
    rows = sum(bool(label and _NUMBERS.fullmatch(label[2])) for label in labels)
    others = [line for line, label in zip(filled, labels, strict=True) if not label]
    return rows >= max(2, len(others)) and not any(
        re.search(r"[\t,;|]|\S  ", one.strip(" ,;\t\n")) for one in others
    )


def _label_and_fields(line: str) -> str:
    """The line with tabs between its cells."""
    if COMMENT.match(line):
        return " ".join(line.replace('"', "").split())
    if label := _LABEL.match(line):
        return "\t".join([label[1], *fields_of(label[2].strip(" \t\n[];"))])
    return "\t".join(line.split())


def _score(separator: str, lines: list[str], is_header: HeaderTest) -> tuple[bool, int]:
    """Whether the separator reveals a header, and how many rows get the same width."""
    rows: list[list[str]] = []
    with suppress(AcgaError):  # a wrong separator or the sample's end can leave a quote open
        for _, cells in _records(lines, separator):
            rows.append(cells)
    has_header = separator != " " and any(is_header(cells[:50]) for cells in rows[:20])
    rows = [cells for cells in rows if len(cells) > 1]
    widths = Counter(map(len, [one for one in rows if not COMMENT.match(one[0])] or rows[:1]))
    alike = max(widths.values(), default=0)
    return has_header, alike if separator.strip(" ") else alike // 2


def _records(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    if separator == _ALIGNED:
        lines, separator = [re.sub(" {2,}", "\t", line.strip()) for line in lines], "\t"
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for cells in reader:
            if reader.line_num > done + 1:  # a stray quote must not swallow the rows below it
                record = lines[done : reader.line_num]
                next(csv.reader(record, delimiter=separator, skipinitialspace=True, strict=True))
            if not _RULE.fullmatch(lines[done]):
                yield done + 1, list(map(_clean, cells))
            done = reader.line_num
    except csv.Error:
        raise AcgaError(f"line {done + 1}: a quote is not closed, or a cell is huge.") from None


def _clean(cell: str) -> str:
    cell = cell.strip()
    if cell.startswith(("=", "'")) and (match := _PROTECTED.fullmatch(cell)):
        return match[1] or match[2] or ""
    return cell


class Line(NamedTuple):
    number: int
    fields: list[str]


def lines_of(text: str) -> Iterator[Line]:
    """The lines that are neither blank nor a comment."""
    numbered = (Line(n, fields_of(line)) for n, line in enumerate(StringIO(text), 1))
    return (line for line in numbered if line.fields)


def is_number(field: str) -> bool:
    return _NUMBER.fullmatch(field) is not None


def fields_of(line: str) -> list[str]:
    # A comma inside one of several fields is left there: it may be a decimal comma.
    fields = re.split(r"[\s;]+", line.partition("#")[0].replace('"', "").strip())
    if len(fields) == 1:
        fields = fields[0].split(",")
    return [bare for field in fields if (bare := field.strip(","))]
