"""Gantt charts: a row for each job on one machine, and a row for each of several machines."""

from datetime import datetime, timedelta
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import StrMethodFormatter
from numpy.typing import NDArray

from acga.problems import gantt
from acga.problems.base import Origin, Table
from acga.problems.gantt import BAR_HEIGHT, MAX_NAMED_ROWS, Chart, bars

_MAX_OUTLINED_JOBS = 100  # on one machine's row
_SETUP_COLOUR, _WAIT_COLOUR = "0.5", "#e6c34a"

Points = dict[str, NDArray[np.float64]]  # along the time axis, by event and then job


def chart(schedule: Table, n_machines: int, origin: Origin) -> Chart:
    if n_machines == 1:
        return Chart(partial(_draw_jobs, schedule=schedule, origin=origin), len(schedule["job"]))
    drawing = partial(_draw_machines, schedule=schedule, n_machines=n_machines, origin=origin)
    return gantt.machine_chart(drawing, n_machines)


def _draw_jobs(axes: Axes, schedule: Table, origin: Origin) -> None:
    """Each row also shows how far its job ends from its due date."""
    at, rows = _time_axis(axes, schedule, origin), np.array(schedule["position"])
    start, finish, due = at["start"], at["finish"], at.get("due")
    is_named = len(rows) <= MAX_NAMED_ROWS
    for name, colour, chosen in gantt.punctuality(schedule):
        jobs = bars(start[chosen], finish[chosen], rows[chosen], height=0.6)
        # The outline keeps a bar visible where it is smaller than a pixel.
        jobs.set(color=colour, linewidth=1 if is_named else 2, joinstyle="round", zorder=2)
        jobs.set(label=name, rasterized=not is_named)
        axes.add_collection(jobs)
        if is_named and due is not None:
            axes.hlines(rows[chosen], finish[chosen], due[chosen], colour, ":", linewidth=1)
    _draw_gaps(axes, schedule, at, rows, height=0.6, outline=1)

    size = 5 if is_named else np.clip(100 / np.sqrt(len(rows)), 1.5, 5)
    if "release" in at:
        (marks,) = axes.plot(at["release"], rows, ms=size, **gantt.RELEASE_MARK)
        marks.set(label="release date", zorder=2 if is_named else 1.8, alpha=1 if is_named else 0.4)
    if due is not None and is_named:
        axes.plot(due, rows, "D", color="black", mec="white", mew=0.5, ms=size, label="due date")
    elif due is not None:
        axes.plot(due, rows, ".", color="0.3", mew=0, ms=size, zorder=1.9, label="due date")
    if is_named:
        names = list(map(gantt.label, schedule["job"]))
        axes.set_yticks(rows, names, parse_math=False, usetex=False)
    else:
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axes.set_ylabel("Position in the sequence")

    # A due date far away, such as 9999 for "whenever", would squeeze all bars into a line.
    begin, end, points = at["wait"][0], finish[-1], np.array(list(at.values()))
    span = end - begin or 1
    low, high = max(points.min(), begin - span), min(points.max(), end + span)
    axes.set_xlim(low - span / 50, high + span / 50)
    margin = 0.7 if is_named else len(rows) / 100
    axes.set_ylim(len(rows) + margin, 1 - margin)
    gantt.add_legend(axes)


def _draw_machines(axes: Axes, schedule: Table, n_machines: int, origin: Origin) -> None:
    at, rows = _time_axis(axes, schedule, origin), np.array(schedule["machine"])
    start, finish = at["start"], at["finish"]
    is_outlined = max(schedule["position"]) <= _MAX_OUTLINED_JOBS
    for name, colour, chosen in gantt.punctuality(schedule):
        jobs = bars(start[chosen], finish[chosen], rows[chosen], BAR_HEIGHT)
        jobs.set(facecolor=gantt.tints([colour]), edgecolor="0.25", linewidth=0.4 * is_outlined)
        jobs.set(label=name, rasterized=not is_outlined, zorder=2)
        axes.add_collection(jobs)
    _draw_gaps(axes, schedule, at, rows, BAR_HEIGHT, outline=0)
    if "release" in at:
        gantt.mark_releases(axes, at["release"], start, rows)

    names = [f"Machine {number}" for number in range(1, n_machines + 1)]
    gantt.machine_axes(axes, names, at["wait"].min(), finish.max())
    gantt.name_bars(axes, schedule["job"], start, finish, rows)
    gantt.add_legend(axes)


def _draw_gaps(
    axes: Axes, schedule: Table, at: Points, rows: NDArray, height: float, outline: float
) -> None:
    """What a machine does before a job: it waits, and is set up."""
    for event, then, name, colour, thickness in (
        ("setup", "start", "set-up", _SETUP_COLOUR, height),
        ("wait", "setup", "waiting", _WAIT_COLOUR, height / 3),
    ):
        chosen = np.array(schedule.get(event, ())) > 0
        if chosen.any():
            gaps = bars(at[event][chosen], at[then][chosen], rows[chosen], thickness)
            gaps.set(color=colour, linewidth=outline, label=name, zorder=1.95)
            gaps.set(rasterized=bool(chosen.sum() > MAX_NAMED_ROWS))
            axes.add_collection(gaps)


def _time_axis(axes: Axes, schedule: Table, origin: Origin) -> Points:
    """Set up the axis. Under "wait" and "setup" are the points at which those begin."""
    events = [name for name in ("start", "finish", "due", "release") if name in schedule]
    unit, begin = origin.time_unit, origin.calendar.start if origin.calendar else None
    points = gantt.time_axis(axes, [schedule[name] for name in events], unit, begin)
    at = dict(zip(events, points, strict=True))
    is_dated = isinstance(schedule["start"][0], datetime)
    scale = unit / timedelta(days=1) if unit and is_dated else 1  # matplotlib counts days
    at["setup"] = at["start"] - scale * np.array(schedule.get("setup", 0))
    at["wait"] = at["setup"] - scale * np.array(schedule.get("wait", 0))
    return at
