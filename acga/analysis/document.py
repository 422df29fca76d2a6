"""The parts of a report (answers, sections, tables and plots), independent of file formats."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import pandas as pd
from matplotlib.figure import Figure

from acga.store.labels import as_typed
from acga.text import counted


@dataclass(frozen=True)
class Column:
    heading: str
    show: Callable[[float], str] = as_typed  # for numbers; a CSV file keeps every digit


@dataclass(frozen=True)
class ReportTable:
    name: str  # the stem of its CSV and LaTeX files
    title: str
    caption: str
    rows: pd.DataFrame
    columns: Mapping[str, Column] = field(default_factory=dict)
    folded: bool = False
    keys: int = 1  # the leading columns that name a row, and are repeated if the table is split
    excerpt: pd.DataFrame | None = None  # for the page and LaTeX; the CSV file has all of `rows`
    bold: frozenset[tuple[int, int]] = frozenset()  # rows and columns of `shown`, by position
    has_total: bool = False  # whether the last row sums up the others
    for_print: bool = False  # whether its LaTeX is wrapped and split to fit a page's width
    has_latex: bool = True  # not for the points of a curve, which no paper prints

    @property
    def shown(self) -> pd.DataFrame:
        return self.rows if self.excerpt is None else self.excerpt

    @property
    def omission(self) -> str:
        """Tells the reader of an excerpt that there are more rows or columns."""
        if (left_out := self.rows.shape[1] - self.shown.shape[1]) and self.for_print:
            return f"Left out here: the last {counted(left_out, 'column')}. The CSV file has all."
        if len(self.shown) == len(self.rows):
            return ""
        return f"Shown here: {len(self.shown):,} of {len(self.rows):,} rows. The CSV file has all."

    @property
    def headings(self) -> list[str]:
        return [self._column(name).heading for name in self.shown]

    @property
    def numeric(self) -> list[bool]:
        return [dtype.kind in "iuf" for dtype in self.shown.dtypes]

    @cached_property
    def cells(self) -> list[list[str]]:
        shows = [self._column(name).show for name in self.shown]
        return [
            [_cell(value, show) for value, show in zip(row, shows, strict=True)]
            for row in self.shown.itertuples(index=False)
        ]

    def first_rows(self, count: int) -> Self:
        return replace(self, excerpt=self.shown[:count])

    def _column(self, name: str) -> Column:
        return self.columns.get(name) or Column(name.replace("_", " ").capitalize())


def _cell(value: str | float, show: Callable[[float], str]) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if pd.isna(value) else show(value)


@dataclass(frozen=True)
class Plot:
    name: str
    title: str
    caption: str
    draw: Callable[[], Figure]  # called on saving, so that only one figure is in memory


Block = str | ReportTable | Plot


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    scope: str = ""  # the budget that it is about, where there are several
    folded: bool = False  # the page shows only its title until it is opened


@dataclass(frozen=True)
class Answer:
    scope: str
    headline: str
    details: Sequence[str]
    notes: Sequence[str]
    warning: str | None  # why the answer may be wrong


@dataclass(frozen=True)
class Document:
    title: str
    extent: str
    answers: Sequence[Answer]
    notes: Sequence[str]
    sections: Sequence[Section]
    warning: str | None = None  # how much an unfinished sweep lacks
