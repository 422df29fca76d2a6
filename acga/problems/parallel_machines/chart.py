"""A Gantt chart with a row for each job, which shows how far it ends from its due date."""

from datetime import timedelta

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import StrMethodFormatter
from numpy.typing import NDArray

from acga.plotting import COLOURS
from acga.problems.base import Table
from acga.problems.gantt import MAX_NAMED_ROWS, bars, label, time_axis

_BLUE, _RED, _GREEN = COLOURS[:3]


def draw(axes: Axes, schedule: Table, time_unit: timedelta | None) -> None:
    start, finish, due = _time_axis(axes, schedule, time_unit)
    rows = np.array(schedule["position"])
    is_named = len(rows) <= MAX_NAMED_ROWS
    is_early, is_late = np.array(schedule["early"]) > 0, np.array(schedule["late"]) > 0
    for name, colour, chosen in (
        ("early", _BLUE, is_early),
        ("on time", _GREEN, ~is_early & ~is_late),
        ("late", _RED, is_late),
    ):
        jobs = bars(start[chosen], finish[chosen], rows[chosen], height=0.6)
        # The outline keeps a bar visible where it is smaller than a pixel.
        jobs.set(color=colour, linewidth=1 if is_named else 2, joinstyle="round", zorder=2)
        jobs.set(label=f"{chosen.sum():,} {name}", rasterized=not is_named)
        axes.add_collection(jobs)
        if is_named:
            axes.hlines(rows[chosen], finish[chosen], due[chosen], colour, ":", linewidth=1)

    if is_named:
        axes.plot(due, rows, "D", color="black", mec="white", mew=0.5, ms=5, label="due date")
        axes.set_yticks(rows, list(map(label, schedule["job"])), parse_math=False, usetex=False)
    else:
        size = np.clip(100 / np.sqrt(len(rows)), 1.5, 5)
        axes.plot(due, rows, ".", color="0.3", mew=0, ms=size, zorder=1.9, label="due date")
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axes.set_ylabel("Position in the sequence")
    margin = 0.7 if is_named else len(rows) / 100
    axes.set_ylim(len(rows) + margin, 1 - margin)
    legend = axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, borderaxespad=0.2)
    legend.get_lines()[0].set_markersize(6)


def _time_axis(axes: Axes, schedule: Table, unit: timedelta | None) -> NDArray[np.float64]:
    """Set up the axis, and give the starts, finishes and due dates along it."""
    points = time_axis(axes, [schedule[name] for name in ("start", "finish", "due")], unit)

    # A due date far away, such as 9999 for "whenever", would squeeze all bars into a line.
    begin, end = points[0, 0], points[1, -1]
    span = end - begin or 1
    low, high = max(points.min(), begin - span), min(points.max(), end + span)
    axes.set_xlim(low - span / 50, high + span / 50)
    return points
