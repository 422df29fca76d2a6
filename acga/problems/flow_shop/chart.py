"""A Gantt chart with a row for each machine, in which a job keeps its colour.

With due dates, the colours tell early jobs from late ones.
"""

from collections.abc import Sequence
from colorsys import hls_to_rgb

import numpy as np

from acga.problems.base import Origin, Table
from acga.problems.gantt import Bars, Chart, by_punctuality, starts_on_release
from acga.problems.time_axis import TimeAxis

_MAX_COLOURS = 120
_GOLDEN_ANGLE = 0.381966  # of a turn; steps of it keep the hues of nearby jobs far apart
_LIGHTNESS = 0.66, 0.76, 0.86  # all light enough for black text
_TWO_TINTS = slice(1, 3)  # to follow a job down the rows


def chart(schedule: Table, machines: Sequence[str], origin: Origin) -> Chart:
    names, first_starts = schedule["job"], f"start {machines[0]}"
    axis = TimeAxis(origin, schedule[first_starts][0])
    starts, finishes = (
        np.concatenate([axis.points(schedule[f"{event} {name}"]) for name in machines])
        for event in ("start", "finish")
    )
    rows, jobs = np.indices((len(machines), len(names))).reshape(2, -1)
    colours = list(map(_colour, range(min(len(names), _MAX_COLOURS))))
    work = Bars("", jobs, rows + 1, starts, finishes, colours)
    return Chart(
        axis,
        names,
        machines,
        work=by_punctuality(work, schedule, _TWO_TINTS) if "due" in schedule else [work],
        marks=starts_on_release(axis, schedule, first_starts, np.ones(len(names), np.intp)),
        row_of_column={
            f"{event} {name}": row
            for row, name in enumerate(machines, 1)
            for event in ("start", "finish")
        },
    )


def _colour(job: int) -> str:
    parts = hls_to_rgb((0.57 + job * _GOLDEN_ANGLE) % 1, _LIGHTNESS[job % 3], 0.65)
    return "#" + bytes(round(255 * part) for part in parts).hex()
