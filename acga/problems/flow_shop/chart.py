"""A Gantt chart with a row for each machine, in which a job keeps its colour.

With due dates, the colours tell early jobs from late ones.
"""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np
from matplotlib.axes import Axes

from acga.plotting import COLOURS
from acga.problems import gantt
from acga.problems.base import Table

_MAX_OUTLINED_JOBS = 100


def draw(axes: Axes, schedule: Table, machines: Sequence[str], time_unit: timedelta | None) -> None:
    columns = [schedule[f"{event} {name}"] for event in ("start", "finish") for name in machines]
    columns += [schedule["release"]] if "release" in schedule else []
    points = gantt.time_axis(axes, columns, time_unit)
    starts, ends, releases = np.split(points, [len(machines), 2 * len(machines)])
    rows, positions = np.indices(starts.shape).reshape(2, -1)
    is_outlined = starts.shape[1] <= _MAX_OUTLINED_JOBS

    colours = gantt.tints(COLOURS[:6])[positions % 6]
    if "due" in schedule:
        for name, colour, chosen in gantt.punctuality(schedule):
            shades = np.vstack([gantt.tints([colour], strength) for strength in (0.6, 0.35)])
            own = chosen[positions]
            colours[own] = shades[positions[own] % 2]  # two shades, to follow a job down the rows
            axes.fill([], [], color=shades[0], label=name)
    operations = gantt.bars(starts.ravel(), ends.ravel(), rows + 1, gantt.BAR_HEIGHT)
    operations.set(facecolor=colours, zorder=2)
    operations.set(edgecolor="0.25", linewidth=0.4 * is_outlined, rasterized=not is_outlined)
    axes.add_collection(operations)
    if len(releases):
        gantt.mark_releases(axes, releases[0], starts[0], np.ones(starts.shape[1]))

    gantt.machine_axes(axes, machines, starts.min(), ends.max())
    gantt.name_bars(axes, schedule["job"] * len(machines), starts.ravel(), ends.ravel(), rows + 1)
    gantt.add_legend(axes)
