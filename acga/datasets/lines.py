"""The lines of a benchmark file, as fields."""

import re
from collections.abc import Iterator
from io import StringIO
from typing import NamedTuple

MAX_TITLE_LINES = 100

_NUMBER = re.compile(r"[-+]?\d{1,30}(\.\d{0,30})?([eE][-+]?\d{1,2})?")


class Line(NamedTuple):
    number: int
    fields: list[str]


def lines_of(text: str) -> Iterator[Line]:
    """The lines that are neither blank nor a comment."""
    numbered = (Line(n, _fields(line)) for n, line in enumerate(StringIO(text), 1))
    return (line for line in numbered if line.fields)


def is_number(field: str) -> bool:
    return _NUMBER.fullmatch(field) is not None


def _fields(line: str) -> list[str]:
    # A comma inside one of several fields is left there: it may be a decimal comma.
    fields = re.split(r"[\s;]+", line.partition("#")[0].replace('"', "").strip())
    if len(fields) == 1:
        fields = fields[0].split(",")
    return [bare for field in fields if (bare := field.strip(","))]
