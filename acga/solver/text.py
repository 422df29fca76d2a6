"""A schedule for reading, in a terminal or a notebook."""

import html
import math
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from rich.cells import cell_len

from acga.problems.plan import ScheduleTable
from acga.text import visible

_BLANK_IF_ZERO = ("wait", "setup", "early", "late")
_WIDEST_COLUMN = 60  # a longer name pushes only its own row out of line


def number(value: float) -> str:
    return f"{value:.{_decimals([value])}f}"


def as_text(schedule: ScheduleTable, max_rows: int | None) -> str:
    columns = []
    for name, cells in _cells(schedule, max_rows).items():
        lines = [name, *cells]
        width = min(max(map(cell_len, lines)), _WIDEST_COLUMN)
        is_numeric = isinstance(schedule[name][0], int | float)
        gaps = ((line, " " * (width - cell_len(line))) for line in lines)
        columns.append([gap + line if is_numeric else line + gap for line, gap in gaps])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def as_html(schedule: ScheduleTable, lines: Sequence[str], max_rows: int) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in cells)}</tr>"

    columns = _cells(schedule, max_rows)
    body = "".join(row("td", cells) for cells in zip(*columns.values(), strict=True))
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'  # or names between dollars become formulas
        f"<table><thead>{row('th', list(columns))}</thead><tbody>{body}</tbody></table>"
        f"<p>{'<br/>'.join(map(html.escape, lines))}</p></div>"
    )


def dates_as_text(values: Sequence[datetime]) -> list[str]:
    precision = "minutes"
    if any(value.second or value.microsecond for value in values):
        precision = "milliseconds" if any(value.microsecond for value in values) else "seconds"
    return [value.isoformat(" ", precision) for value in values]


def _cells(schedule: ScheduleTable, max_rows: int | None) -> dict[str, list[str]]:
    columns = {name: formatted(name, values) for name, values in schedule.items()}
    if machines := schedule.get("machine"):  # people read one machine's work at a time
        rows = sorted(range(len(machines)), key=machines.__getitem__)
        columns = {name: [cells[row] for row in rows] for name, cells in columns.items()}
    if max_rows is None or len(columns["job"]) <= max_rows:
        return columns
    half = max_rows // 2
    return {name: [*cells[:half], "...", *cells[-half:]] for name, cells in columns.items()}


def formatted(name: str, values: list[Any]) -> list[str]:
    if isinstance(values[0], str):
        return list(map(visible, values))
    if isinstance(values[0], datetime):
        return dates_as_text(values)
    decimals = _decimals(values)
    return [
        f"{value:.{decimals}f}" if value or name not in _BLANK_IF_ZERO else "" for value in values
    ]


def _decimals(values: Sequence[float]) -> int:
    """The fewest decimals that are exact: at most three, or four digits of small numbers."""
    largest = max(map(abs, values)) or 1
    most = max(3, 3 - math.floor(math.log10(largest)))
    exact = (n for n in range(most) if all(round(value, n) == value for value in values))
    return next(exact, most)
