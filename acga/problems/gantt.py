"""What a Gantt chart shows. Problems describe it, and the solver draws it as a picture or page."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from acga.problems.plan import ScheduleTable
from acga.problems.time_axis import Points, TimeAxis

Indices = NDArray[np.intp]

TIME_OFF_COLOUR = "#e4e4e4"
_DARK_GREY = "#333333"
# Okabe and Ito's colours for colour-blind readers, and then two tints that can carry black text.
_BLUES = "#0072b2", "#66aad1", "#a6cee4"
_GREENS = "#009e73", "#66c5ab", "#a6ddce"
_REDS = "#d55e00", "#e69e66", "#f0c7a6"
_MAX_PAUSES = 200_000
_ROUNDING = 0.005 / 86_400  # days; dates are rounded to milliseconds


class Bars(NamedTuple):
    """Stretches of time of one kind. The arrays have an entry for each bar."""

    name: str  # in the legend, unless it is empty
    jobs: Indices  # rows of the schedule's table
    rows: Indices  # of the chart, from 1
    left: Points
    right: Points
    colours: Sequence[str]  # which the jobs take in turn
    thickness: float = 1  # as a share of a job's bar

    def only(self, chosen: NDArray[Any]) -> Self:
        jobs, rows, left, right = (values[chosen] for values in self[1:5])
        return self._replace(jobs=jobs, rows=rows, left=left, right=right)


class Marks(NamedTuple):
    name: str
    jobs: Indices
    rows: Indices
    at: Points
    symbol: Literal["diamond", "triangle-right"]


@dataclass(frozen=True)
class Chart:
    axis: TimeAxis
    jobs: Sequence[str]
    machines: Sequence[str]  # the rows; without any, each job has a row of its own
    work: Sequence[Bars]
    gaps: Sequence[Bars] = ()  # what machines do between jobs
    lines: Sequence[Bars] = ()  # dotted
    marks: Sequence[Marks] = ()
    row_of_column: Mapping[str, int] = field(default_factory=dict)  # of the table, if it has one
    time_off: Points = field(default_factory=lambda: np.empty((0, 2)))

    @property
    def n_rows(self) -> int:
        return len(self.machines or self.jobs)

    @cached_property
    def all_work(self) -> Bars:
        """By row, and then from left to right."""
        work = _joined("", self.work, ())
        return work.only(np.lexsort((work.left, work.jobs, work.rows)))

    @cached_property
    def jobs_per_machine(self) -> int:
        """On the busiest one."""
        if not self.machines:
            return len(self.jobs)
        rows, _ = np.unique([self.all_work.rows, self.all_work.jobs], axis=1)
        return int(np.bincount(rows).max())

    @cached_property
    def extent(self) -> tuple[float, float]:
        """Where the first bar begins and the last one ends."""
        bars = _joined("", [*self.work, *self.gaps], ())
        return float(bars.left.min()), float(bars.right.max())

    @cached_property
    def limits(self) -> tuple[float, float]:
        """Of the axis. A far due date, such as 9999 for "whenever", would squeeze all bars."""
        begin, end = self.extent
        points = np.concatenate([self.extent, *(marks.at for marks in self.marks)])
        span = end - begin or 1
        low, high = max(points.min(), begin - span), min(points.max(), end + span)
        low, high = np.clip([low - span / 60, high + span / 60], *self.axis.reach).tolist()
        return low, high

    def with_time_off(self) -> Self:
        """Cut the bars at the breaks, and join the pieces of each job and set-up with a line."""
        breaks = self.axis.time_off(*self.limits)
        if not len(breaks):
            return self
        if len(breaks) * (len(self.machines) or 1) > _MAX_PAUSES:
            return replace(self, time_off=breaks)
        work, gaps = ([_cut(bars, breaks) for bars in kind] for kind in (self.work, self.gaps))
        paused = [_pauses(bars) for bars in (*work, *gaps) if bars.thickness == 1]
        pauses = _joined("paused", paused, [_DARK_GREY])
        lines = [*self.lines, pauses] if len(pauses.jobs) else self.lines
        return replace(self, work=work, gaps=gaps, lines=lines, time_off=breaks)


def by_punctuality(bars: Bars, schedule: ScheduleTable, shades: slice) -> list[Bars]:
    """The early, the punctual and the late jobs, in these shades of their colours."""
    if "due" not in schedule:
        return [bars._replace(name="job", colours=_BLUES[shades])]
    is_early, is_late = np.array(schedule["early"]) > 0, np.array(schedule["late"]) > 0
    return [
        bars.only(chosen[bars.jobs])._replace(name=f"{chosen.sum():,} {name}", colours=hue[shades])
        for name, hue, chosen in (
            ("early", _BLUES, is_early),
            ("on time", _GREENS, ~is_early & ~is_late),
            ("late", _REDS, is_late),
        )
    ]


def starts_on_release(
    axis: TimeAxis, schedule: ScheduleTable, column: str, rows: Indices
) -> list[Marks]:
    """Marks for the jobs that could not start any earlier, where `column` has their starts."""
    if "release" not in schedule:
        return []
    starts = axis.worked(schedule[column])
    held = np.flatnonzero((axis.worked(schedule["release"]) == starts) & (starts > starts.min()))
    at = axis.points(schedule[column])[held]
    return [Marks("starts on release", held, rows[held], at, "triangle-right")] if len(held) else []


def _joined(name: str, series: Sequence[Bars], colours: Sequence[str]) -> Bars:
    jobs, rows, left, right = map(np.concatenate, zip(*(bars[1:5] for bars in series), strict=True))
    return Bars(name, jobs, rows, left, right, colours)


def _cut(bars: Bars, breaks: Points) -> Bars:
    """A piece for each period of work that a bar reaches into. Period 0 ends at the first break."""
    begins, ends = np.append(-np.inf, breaks[:, 1]), np.append(breaks[:, 0], np.inf)
    first = np.searchsorted(ends, bars.left + _ROUNDING)
    last = np.searchsorted(begins, bars.right - _ROUNDING) - 1
    counts = np.maximum(last - first + 1, 1)  # a bar of no length may lie in no period
    pieces = bars.only(np.repeat(np.arange(len(counts)), counts))
    periods = np.arange(counts.sum()) + np.repeat(first - (counts.cumsum() - counts), counts)
    left = begins[periods].clip(pieces.left, pieces.right)
    return pieces._replace(left=left, right=ends[periods].clip(left, pieces.right))


def _pauses(pieces: Bars) -> Bars:
    before = np.flatnonzero((np.diff(pieces.jobs) == 0) & (np.diff(pieces.rows) == 0))
    return pieces.only(before)._replace(left=pieces.right[before], right=pieces.left[before + 1])
