"""Files that hold several instances, one below the other."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from acga.datasets.flow_shops.blocks import Block
from acga.datasets.flow_shops.matrix import is_data
from acga.errors import AcgaError
from acga.tables.cells import Row, Table, listed
from acga.text import counted

CAPTION = re.compile(
    r"^[^\w\n]*(?:instance|instanz|instancia|problem|example)(?![a-z])[^\w\n]*(\w[\w.-]{0,40})[^\w\n]*$",
    re.IGNORECASE | re.MULTILINE,
)


def split_at_captions(tables: list[Table]) -> list[Table]:
    """The parts of a text file's table that has captions such as 'Instance 2', or else none."""
    if len(tables) != 1 or tables[0].separator is None:
        return []
    [table] = tables
    rows = table.rows
    starts = [at for at, row in enumerate(rows) if _is_caption(row, table)]
    if len(starts) < 2 or any(map(is_data, shared := rows[: starts[0]])):
        return []
    parts = [rows[start + 1 : end] for start, end in pairwise([*starts, len(rows)])]
    if not all(any(is_data(row, 1) for row in part) for part in parts):
        return []
    return [replace(table, rows=shared + part) for part in parts]


def _is_caption(row: Row, table: Table) -> bool:
    """A row such as 'Example,5' is a job, but spaces split a caption into cells too."""
    cells = [*filter(None, row.cells)]
    is_whole = len(cells) == 1 or table.separator == " " or cells[0].lower() == "instance"
    return is_whole and len(cells) <= 3 and bool(CAPTION.match(" ".join(cells)))


def numbered(count: int) -> list[str]:
    """What each instance adds to the name of its file."""
    return (
        [f"_{number:0{len(str(count))}}" for number in range(1, count + 1)] if count > 1 else [""]
    )


def endings_of(blocks: list[Block]) -> list[str]:
    """OR-Library's instances are known by their captions, and all others by their numbers."""
    captions = [
        next((match[1] for text in block.texts if (match := CAPTION.match(text.text))), "")
        for block in blocks
    ]
    are_names = len(set(captions)) == len(blocks) > 1 and all(one[:1].isalpha() for one in captions)
    if are_names and all(block.route for block in blocks):
        return [f"_{caption}" for caption in captions]
    return numbered(len(blocks))


def chosen(endings: Sequence[str], number: int | None, kind: str) -> int:
    """The index of the instance that --columns instance= names."""
    if (number is None and len(endings) > 1) or (number or 1) > len(endings):
        names = [f"{at} is {one[1:]}" for at, one in enumerate(endings, 1) if one[1:2].isalpha()]
        which = f" ({listed(names, 40)})" if names else ""
        raise AcgaError(
            f"the file holds {counted(len(endings), kind)}{which}. "
            "Choose one, as in --columns instance=1"
        )
    return (number or 1) - 1
