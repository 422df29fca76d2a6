"""Gantt charts: a row for each job on one machine, and a row for each of several machines."""

import numpy as np

from acga.problems.base import Origin, Table
from acga.problems.gantt import Bars, Chart, Marks, by_punctuality, starts_on_release
from acga.problems.time_axis import TimeAxis

_FULL_COLOUR, _TINT = slice(0, 1), slice(1, 2)
_GAPS = (("setup", "set-up", "#808080", 1), ("wait", "waiting", "#e6c34a", 1 / 3))


def chart(schedule: Table, n_machines: int, origin: Origin) -> Chart:
    names, axis = schedule["job"], TimeAxis(origin, schedule["start"][0])
    rows = np.array(schedule["machine" if n_machines > 1 else "position"])
    start, finish = axis.points(schedule["start"]), axis.points(schedule["finish"])
    work = Bars("", np.arange(len(names)), rows, start, finish, colours=())
    gaps = _gaps(axis, schedule, work)
    if n_machines == 1:
        return _job_rows(axis, schedule, work, gaps)
    machines = [f"Machine {number}" for number in range(1, n_machines + 1)]
    marks = starts_on_release(axis, schedule, "start", rows)
    return Chart(axis, names, machines, by_punctuality(work, schedule, _TINT), gaps, marks=marks)


def _job_rows(axis: TimeAxis, schedule: Table, work: Bars, gaps: list[Bars]) -> Chart:
    """Each row also shows its job's dates, and how far it ends from the due date."""
    groups, lines, marks = by_punctuality(work, schedule, _FULL_COLOUR), [], []
    if "release" in schedule:
        release = axis.points(schedule["release"])
        marks.append(Marks("release date", work.jobs, work.rows, release, "triangle-right"))
    if "due" in schedule:
        due = axis.points(schedule["due"])
        marks.append(Marks("due date", work.jobs, work.rows, due, "diamond"))
        for bars in groups:
            left, right = np.sort([bars.right, due[bars.jobs]], axis=0)
            lines.append(bars._replace(name="", left=left, right=right))
    return Chart(axis, schedule["job"], (), groups, gaps, lines, marks)


def _gaps(axis: TimeAxis, schedule: Table, work: Bars) -> list[Bars]:
    """Backwards from each start, in working time: the set-up, and the wait before it."""
    gaps, ends = [], axis.worked(schedule["start"])
    for column, name, colour, thickness in _GAPS:
        lengths = np.array(schedule.get(column, 0))
        if len(jobs := np.flatnonzero(lengths > 0)):
            begins = np.maximum(ends - lengths, 0)  # dates are rounded
            left, right = axis.points_after(begins[jobs]), axis.points_after(ends[jobs])
            gaps.append(Bars(name, jobs, work.rows[jobs], left, right, [colour], thickness))
            ends = begins
    return gaps
