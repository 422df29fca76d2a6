"""The plan that people read: a schedule's table and chart, and the calendar of its times."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from acga.errors import AcgaError
from acga.kernels.jit import Genes
from acga.problems.calendar import Calendar
from acga.problems.chromosome import decoded
from acga.problems.fixed_point import Exact

if TYPE_CHECKING:
    from acga.problems.base import Instance
    from acga.problems.gantt import Chart

ScheduleTable = dict[str, list[Any]]  # by column, each of str, int, float or datetime


@dataclass(frozen=True)
class Origin:
    """Where an instance came from, and how its times map to the calendar."""

    file: Path | None = None
    notes: tuple[str, ...] = ()  # how the file was understood
    warnings: tuple[str, ...] = ()  # what in that could make the plan wrong
    calendar: Calendar | None = None
    time_unit: timedelta | None = None  # of working time
    unit_name: str | None = None  # such as "minute"; a "shift" has a name but no length
    # The due and release dates by job. One that lies in time off has no working time of its own.
    given_dates: Mapping[str, Sequence[datetime | None]] = field(default_factory=dict)

    def date_at(self, time: Exact | float, is_start: bool = False) -> datetime:
        """The calendar time of one of the instance's times. It needs a calendar and a unit."""
        assert self.calendar
        assert self.time_unit
        seconds = round(float(time) * self.time_unit.total_seconds(), 3)
        return self.calendar.after(timedelta(seconds=seconds), is_start)

    def dated(
        self, times: ScheduleTable, jobs: Sequence[int], spans: Collection[str] = ()
    ) -> ScheduleTable:
        """These jobs' columns of times as dates, or as floats where there is no calendar.

        The columns named in `spans` are not points in time, and always become floats.
        """
        numbers = {name: list(map(float, column)) for name, column in times.items()}
        if not (self.calendar and self.time_unit):
            return numbers
        try:
            dates = {
                name: [self.date_at(time, name.startswith(("start", "release"))) for time in column]
                for name, column in numbers.items()
                if name not in spans
            }
        except OverflowError:  # past the year 9999, or the calendar's reach
            return numbers
        for name in dates.keys() & self.given_dates.keys():
            given = self.given_dates[name]
            dates[name] = [given[job] or date for job, date in zip(jobs, dates[name], strict=True)]
        for name in [name for name in dates if name.startswith("start")]:
            # An operation of no length at a break would otherwise finish before it starts.
            starts, finishes = dates[name], dates[name.replace("start", "finish", 1)]
            for row, release in enumerate(dates.get("release", finishes)):
                if numbers[name][row] == numbers[name.replace("start", "finish", 1)][row]:
                    is_held = release > finishes[row]
                    starts[row] = finishes[row] = starts[row] if is_held else finishes[row]
        return numbers | dates


class Plan:
    """How `solve` presents an instance's schedules. This one only lists the jobs."""

    objective_name = "Total cost"

    def __init__(self, instance: "Instance") -> None:
        self.instance = instance

    def baselines(self) -> dict[str, NDArray[np.intp]]:
        """The orders of the jobs that one would use without a solver, by name."""
        return {"given_order": np.arange(self.instance.n_jobs)}

    def table(self, genes: Genes) -> ScheduleTable:
        """The schedule, with a row for each job."""
        orders = decoded(genes, self.instance.n_jobs)
        machines = [machine for machine, order in enumerate(orders, 1) for _ in order]
        table: ScheduleTable = {"machine": machines} if len(orders) > 1 else {}
        table["position"] = [index + 1 for order in orders for index in range(len(order))]
        table["job"] = [self.instance.job_names[job] for order in orders for job in order]
        return table

    def chart(self, table: ScheduleTable) -> "Chart":
        """The Gantt chart of a `table`."""
        raise AcgaError(f"There is no chart for a {type(self.instance).__name__}.")

    def cost_with_idle_time(self, genes: Genes) -> float | None:
        """What the schedule would cost if machines could wait. None if that cannot pay."""
        return None
