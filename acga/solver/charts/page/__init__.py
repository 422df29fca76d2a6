"""A Gantt chart as one web page that needs no network. Its scripts draw it with plotly.js."""

from collections.abc import Sequence
from importlib.resources import files
from typing import Any, NamedTuple

import jinja2
import numpy as np
from plotly.offline import get_plotlyjs

from acga.problems.gantt import TIME_OFF_COLOUR, Bars, Chart, Marks
from acga.problems.plan import ScheduleTable
from acga.solver.text import formatted
from acga.text import visible

_SCRIPTS = "plan.js", "axes.js", "traces.js", "view.js"


class Summary(NamedTuple):
    name: str
    total: str
    warnings: Sequence[str]
    notes: Sequence[str]


def as_page(chart: Chart, schedule: ScheduleTable, summary: Summary) -> bytes:
    folder = files(__package__)
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["visible"] = visible
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    page = environment.from_string(folder.joinpath("page.html").read_text("utf-8")).render(
        summary=summary,
        chart=chart,
        plan=_plan(chart, schedule),
        library=get_plotlyjs(),
        script="\n".join(folder.joinpath(name).read_text("utf-8") for name in _SCRIPTS),
    )
    return page.encode()


def _plan(chart: Chart, schedule: ScheduleTable) -> dict[str, Any]:
    """What plan.js reads."""
    axis, (begins, ends) = chart.axis, chart.time_off.T
    return {
        "jobs": list(map(visible, chart.jobs)),
        "machines": list(map(visible, chart.machines)),
        "jobsPerMachine": chart.jobs_per_machine,
        "work": list(map(_lists, chart.work)),
        "gaps": list(map(_lists, chart.gaps)),
        "lines": list(map(_lists, chart.lines)),
        "marks": list(map(_lists, chart.marks)),
        "timeOff": {"left": begins.tolist(), "right": ends.tolist(), "colour": TIME_OFF_COLOUR},
        "extent": chart.extent,
        "limits": chart.limits,
        "axisTitle": axis.title,
        "clockOffsets": axis.clock_offsets(*chart.limits) if axis.calendar else None,
        "columns": [
            {
                "name": name,
                "cells": formatted(name, values),
                "unit": axis.unit if isinstance(values[0], float) and name != "cost" else None,
                "row": chart.row_of_column.get(name),
            }
            for name, values in schedule.items()
            if name != "job"
        ],
    }


def _lists(series: Bars | Marks) -> dict[str, Any]:
    fields = series._asdict().items()
    return {name: one.tolist() if isinstance(one, np.ndarray) else one for name, one in fields}
