"""A Gantt chart with a row for each machine, in which a job keeps its colour."""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array

from acga.plotting import COLOURS
from acga.problems.base import Table
from acga.problems.gantt import MAX_NAMED_ROWS, bars, label, time_axis

_TINTS = 0.45 + 0.55 * to_rgba_array(COLOURS[:6])  # light enough for black text
_LETTERS_ACROSS = 135  # of the bars' labels, over the whole chart
_MAX_OUTLINED_JOBS = 100


def draw(axes: Axes, schedule: Table, machines: Sequence[str], time_unit: timedelta | None) -> None:
    columns = [schedule[f"{event} {name}"] for event in ("start", "finish") for name in machines]
    starts, ends = np.split(time_axis(axes, columns, time_unit), 2)
    rows, positions = np.indices(starts.shape)
    is_outlined = starts.shape[1] <= _MAX_OUTLINED_JOBS
    operations = bars(starts.ravel(), ends.ravel(), rows.ravel() + 1, height=0.8)
    operations.set(facecolor=_TINTS[positions.ravel() % len(_TINTS)], zorder=2)
    operations.set(edgecolor="0.25", linewidth=0.4 * is_outlined, rasterized=not is_outlined)
    axes.add_collection(operations)

    begin, end = starts.min(), ends.max()
    span = end - begin or 1
    axes.set_xlim(begin - span / 100, end + span / 100)
    axes.set_ylim(len(machines) + 0.6, 0.4)
    axes.grid(False, axis="y")
    if len(machines) > MAX_NAMED_ROWS:
        axes.set_ylabel("Machine")
        return
    axes.set_yticks(
        range(1, len(machines) + 1), list(map(label, machines)), parse_math=False, usetex=False
    )
    names = list(map(label, schedule["job"]))
    fits = (ends - starts) / span * _LETTERS_ACROSS > np.array(list(map(len, names))) + 0.5
    style = {"ha": "center", "va": "center_baseline", "fontsize": 6.5, "in_layout": False}
    middles = (starts + ends) / 2
    for row, position in np.argwhere(fits).tolist():
        middle = middles[row, position]
        axes.text(middle, row + 1, names[position], style, parse_math=False, usetex=False)
