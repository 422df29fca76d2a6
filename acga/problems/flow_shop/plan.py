"""A flow shop's schedule as people read it: a table with a row for each job, and a Gantt chart."""

from collections.abc import Sequence
from colorsys import hls_to_rgb

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import Genes
from acga.problems.base import Instance
from acga.problems.gantt import Bars, Chart, by_punctuality, starts_on_release
from acga.problems.objectives import AMOUNTS, OBJECTIVES, CostColumns
from acga.problems.plan import Plan, ScheduleTable
from acga.problems.time_axis import TimeAxis

_MAX_COLOURS = 120
_GOLDEN_ANGLE = 0.381966  # of a turn; steps of it keep the hues of nearby jobs far apart
_LIGHTNESS = 0.66, 0.76, 0.86  # all light enough for black text
_TWO_TINTS = slice(1, 3)  # to follow a job down the rows


class FlowShopPlan(Plan):
    def __init__(self, instance: Instance, columns: CostColumns, machines: Sequence[str]) -> None:
        super().__init__(instance)
        self._columns, self._machines = columns, machines
        self.objective_name = OBJECTIVES[columns.objective]

    def baselines(self) -> dict[str, NDArray[np.intp]]:
        return self._columns.baselines()

    def table(self, genes: Genes) -> ScheduleTable:
        times: ScheduleTable = {}
        jobs, releases = genes.tolist(), self._columns.charged.releases
        if any(releases):
            times["release"] = [releases[job] for job in jobs]
        for _, machine, start, finish in self.instance.schedule(genes):
            times.setdefault(f"start {self._machines[machine]}", []).append(start)
            times.setdefault(f"finish {self._machines[machine]}", []).append(finish)
        times |= self._columns.table(jobs, times[f"finish {self._machines[-1]}"])
        return super().table(genes) | self.instance.origin.dated(times, jobs, spans=AMOUNTS)

    def chart(self, table: ScheduleTable) -> Chart:
        """A row for each machine. A job keeps its colour, which with due dates shows lateness."""
        machines = self._machines
        names, first_starts = table["job"], f"start {machines[0]}"
        axis = TimeAxis(self.instance.origin, table[first_starts][0])
        starts, finishes = (
            np.concatenate([axis.points(table[f"{event} {name}"]) for name in machines])
            for event in ("start", "finish")
        )
        rows, jobs = np.indices((len(machines), len(names))).reshape(2, -1)
        colours = list(map(_colour, range(min(len(names), _MAX_COLOURS))))
        work = Bars("", jobs, rows + 1, starts, finishes, colours)
        return Chart(
            axis,
            names,
            machines,
            work=by_punctuality(work, table, _TWO_TINTS) if "due" in table else [work],
            marks=starts_on_release(axis, table, first_starts, np.ones(len(names), np.intp)),
            row_of_column={
                f"{event} {name}": row
                for row, name in enumerate(machines, 1)
                for event in ("start", "finish")
            },
        )


def _colour(job: int) -> str:
    parts = hls_to_rgb((0.57 + job * _GOLDEN_ANGLE) % 1, _LIGHTNESS[job % 3], 0.65)
    return "#" + bytes(round(255 * part) for part in parts).hex()
