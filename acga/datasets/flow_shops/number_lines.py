"""A text file as lines of numbers, each with its label and the text above it."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from acga.tables.delimited import fields_of, is_number

_COMMENT = re.compile(r"#|//|%")
_LABEL = re.compile(
    r"([^\W\d][^:=]{0,60}?|\d{1,5})\s*[:=](?!\d\d\b\S)"  # Saw: 6 3
    r"|((?:machine|job|stage|station)[ _]\d+)(?=[\s,;])"  # Machine 1 6 3
    r"|([^\W\d][^\s,;]*)",  # M1 6 3
    re.IGNORECASE,
)
_NUMBERED = re.compile(r"(m|j|machine|job|stage|station) ?\d+", re.IGNORECASE)
_ABOUT_THE_FILE = re.compile(
    r"seed|bound|best|optim|makespan|cmax|^[ul]b$|week|^date$|year|instance", re.IGNORECASE
)


class Text(NamedTuple):
    number: int
    text: str
    is_comment: bool
    has_value: bool = False  # as in "Buffer: 2", which could matter


class NumberLine(NamedTuple):
    number: int
    label: str
    values: list[str]  # mostly numbers, as a typo must not turn the line into a title
    above: list[Text]  # since the previous line of numbers

    @property
    def caption(self) -> str:
        return self.label or (self.above[-1].text if self.above else "")


def number_lines(lines: Iterable[str]) -> Iterator[NumberLine]:
    """The last one has no values, and carries the text at the end of the file."""
    above: list[Text] = []
    number = 0
    for number, raw in enumerate(lines, 1):
        line = raw.replace('"', "").strip().strip(",;")
        if not any(map(str.isalnum, line)):
            continue  # blank, or a rule
        if comment := _COMMENT.match(line):
            above.append(Text(number, line[comment.end() :].strip("#/% "), is_comment=True))
            continue
        label, values = _split(line)
        is_row = len(values) > 1 or not label or _NUMBERED.fullmatch(label)
        if values and is_row and not _ABOUT_THE_FILE.search(label):
            yield NumberLine(number, label, values, above)
            above = []
        else:
            has_value = bool(values) and not _ABOUT_THE_FILE.search(label)
            above.append(Text(number, line, False, has_value and bool(re.search("[:=]", line))))
    yield NumberLine(number, "", [], above)


def _split(line: str) -> tuple[str, list[str]]:
    """A line's label and values. Prose has no values."""
    if label := _LABEL.match(line):
        values = fields_of(line[label.end() :].strip(" \t[],;"))
        if values and all(map(is_time, values)):
            return label[1] or label[2] or label[3], values
    fields = fields_of(line)
    if "".join(fields).isdecimal():
        return "", fields
    return "", fields if 2 * sum(map(is_time, fields)) > len(fields) else []


def is_time(value: str) -> bool:
    """Whether it is a number, with a decimal point or comma."""
    return is_number(value.replace(",", ".", 1))
