"""A shop's schedule as people read it: a table with a row for each job, and a Gantt chart."""

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import Genes
from acga.problems.base import Instance
from acga.problems.gantt import Bars, Chart, Marks, by_punctuality, starts_on_release
from acga.problems.objectives import AMOUNTS, OBJECTIVES
from acga.problems.plan import Plan, ScheduleTable
from acga.problems.shop.kernels import ShopKernels
from acga.problems.shop.timing import (
    initial_state,
    processing_time,
    runs_by_machine,
    setup_time,
    total_cost,
)
from acga.problems.time_axis import TimeAxis

_FULL_COLOUR, _TINT = slice(0, 1), slice(1, 2)
_GAPS = (("setup", "set-up", "#808080", 1), ("wait", "waiting", "#e6c34a", 1 / 3))


class ShopPlan(Plan):
    def __init__(self, instance: Instance, kernels: ShopKernels) -> None:
        super().__init__(instance)
        self._kernels, self._columns = kernels, kernels.columns
        self.objective_name = OBJECTIVES[kernels.columns.objective]

    def baselines(self) -> dict[str, NDArray[np.intp]]:
        return self._columns.baselines()

    def cost_with_idle_time(self, genes: Genes) -> float | None:
        if self._kernels.idle or not any(self._columns.charged.early):
            return None
        return float(total_cost(self._kernels.exact_shop()._replace(may_wait=True), genes.tolist()))

    def table(self, genes: Genes) -> ScheduleTable:
        """In order of start. A machine waits, then is set up, and then runs the job."""
        shop, rows = self._kernels.exact_shop(), []
        for machine, runs in enumerate(runs_by_machine(shop, genes)):
            free_at, row = initial_state(shop, machine)
            for position, (number, finish) in enumerate(runs, 1):
                job = shop.jobs[number]
                start = finish - processing_time(shop, machine, job)
                setup = setup_time(shop, machine, row, job)
                wait = start - setup - free_at
                rows.append((start, finish, wait, setup, machine + 1, position, number))
                free_at, row = finish, job.row
        rows.sort(key=lambda row: row[0])
        starts, finishes, waits, setups, machines, positions, jobs = map(
            list, zip(*rows, strict=True)
        )

        names, families = self.instance.job_names, self._kernels.setups.families
        releases = self._columns.charged.releases
        labels: ScheduleTable = {"machine": machines} if len(genes) > shop.n_jobs else {}
        labels |= {"position": positions, "job": [names[job] for job in jobs]}
        if families and tuple(families) != tuple(names):
            labels["family"] = [families[job] for job in jobs]
        times: ScheduleTable = {"release": [releases[job] for job in jobs]} if any(releases) else {}
        if any(releases) or self._kernels.idle:
            times["wait"] = waits
        if any(map(any, shop.setups)):
            times["setup"] = setups
        times |= {"start": starts, "finish": finishes} | self._columns.table(jobs, finishes)
        return labels | self.instance.origin.dated(times, jobs, spans=("wait", "setup", *AMOUNTS))

    def chart(self, table: ScheduleTable) -> Chart:
        """It has a row for each job on one machine, and a row for each of several machines."""
        n_machines = self._kernels.n_machines
        names, axis = table["job"], TimeAxis(self.instance.origin, table["start"][0])
        rows = np.array(table["machine" if n_machines > 1 else "position"])
        start, finish = axis.points(table["start"]), axis.points(table["finish"])
        work = Bars("", np.arange(len(names)), rows, start, finish, colours=())
        gaps = _gaps(axis, table, work)
        if n_machines == 1:
            return _job_rows(axis, table, work, gaps)
        machines = [f"Machine {number}" for number in range(1, n_machines + 1)]
        marks = starts_on_release(axis, table, "start", rows)
        return Chart(axis, names, machines, by_punctuality(work, table, _TINT), gaps, marks=marks)


def _job_rows(axis: TimeAxis, schedule: ScheduleTable, work: Bars, gaps: list[Bars]) -> Chart:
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


def _gaps(axis: TimeAxis, schedule: ScheduleTable, work: Bars) -> list[Bars]:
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
