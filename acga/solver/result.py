"""A solved instance."""

import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, cast

from acga.kernels.jit import Genes
from acga.problems import Instance
from acga.problems.gantt import Chart
from acga.problems.objectives import MAKESPAN, OBJECTIVES
from acga.problems.plan import Plan, ScheduleTable
from acga.solver.files import CHARTS, PAGE, TABLES, as_csv, as_xlsx, checked_destination, write
from acga.solver.text import as_html, as_text, number
from acga.text import visible

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame

Status = Literal["optimal", "feasible", "interrupted"]

_VERDICTS = {
    "optimal": "optimal",
    "feasible": "the best found",
    "interrupted": "the best found before the interruption",
}
_PREVIEW_ROWS = 30
_CLEAR_SAVING = 0.1  # the share of the cost from which idle time is worth a warning


@dataclass(frozen=True, repr=False)
class Result:
    """The best order that `solve` found. Print it to see the schedule.

    Attributes:
        instance: What was solved.
        sequence: The jobs in order of start, as 0-based rows of the instance.
        objective: The cost of that order.
        status: "optimal" where that is proven, "interrupted" after Ctrl-C, else "feasible".
        baselines: What other orders cost, such as "given_order" and "earliest_due_date".
        seconds: The time spent solving, without compiling.
        machines: The machine of each job, by row and from 0. None unless there is a choice.

    Example:
        >>> result = acga.solve(acga.SingleMachine([4, 2], [6, 1], job_names=["mill", "drill"]))
        >>> result.job_names, result.objective, result.status
        (('drill', 'mill'), 1.0, 'optimal')
        >>> result.to_frame()["finish"].tolist()
        [2.0, 6.0]
        >>> result.to_dict()["baselines"]
        {'given_order': 7.0, 'earliest_due_date': 1.0}
        >>> figure = result.plot()
        >>> result.save("plan.xlsx")
    """

    instance: Instance
    sequence: tuple[int, ...]
    objective: float
    status: Status
    baselines: Mapping[str, float]
    seconds: float
    machines: tuple[int, ...] | None = None
    _bound: float | None = None  # from a proof that did not close

    @property
    def job_names(self) -> tuple[str, ...]:
        """The jobs in the order to run them."""
        return tuple(self.instance.job_names[job] for job in self.sequence)

    @property
    def notes(self) -> tuple[str, ...]:
        """How the instance's file was understood."""
        return self.instance.origin.notes

    @cached_property
    def starts(self) -> tuple[float, ...]:
        """When each job starts, by row, in the instance's unit of time."""
        operations = reversed(self.instance.schedule(self._genes))
        first = {operation.job: float(operation.start) for operation in operations}
        return tuple(first[job] for job in range(self.instance.n_jobs))

    @property
    def lower_bound(self) -> float | None:
        """A cost that no schedule can beat. None if nothing better than 0 is known."""
        if self.status == "optimal":
            return self.objective
        bounds = self.instance.bounds
        bound = self._bound or (float(bounds.lower) if bounds else None)
        if bound and (self.instance.is_rounded or bound * self.instance.cost_scale >= 2**53):
            # Rounding must not close a gap that no proof has closed.
            return min(bound, math.nextafter(self.objective, 0))
        return bound or None

    @property
    def gap_percent(self) -> float | None:
        """The most that could still be saved, in percent of the cost. None without a bound."""
        if (bound := self.lower_bound) is None:
            return None
        return 100 * (self.objective - bound) / self.objective if self.objective else 0.0

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What to know before following the schedule, such as that a column was ignored."""
        warnings, cost = self.instance.origin.warnings, self._plan.cost_with_idle_time(self._genes)
        if cost is None or cost >= self.objective * (1 - _CLEAR_SAVING):
            return warnings
        saving = _saving(self.objective, cost)
        return (
            *warnings,
            f"Letting a machine wait would save {saving} even with this order. "
            "Allow it with --idle, or idle=True in Python.",
        )

    def to_frame(self) -> "DataFrame":
        """The schedule as a pandas data frame, with a row for each job."""
        from pandas import DataFrame

        return DataFrame(self._schedule)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data, which is what `acga solve --json` prints."""
        schedule = self._schedule
        columns = (map(_for_json, values) for values in schedule.values())
        rows = zip(*columns, strict=True)
        return {
            "instance": self.instance.name,
            "objective": self.objective,
            "lower_bound": self.lower_bound,
            "gap_percent": self.gap_percent,
            "status": self.status,
            "seconds": self.seconds,
            "baselines": dict(self.baselines),
            "notes": list(self.notes),
            "warnings": list(self.warnings),
            "sequence": list(self.job_names),
            "schedule": [dict(zip(schedule, row, strict=True)) for row in rows],
        }

    def plot(self, axes: "Axes | None" = None) -> "Figure":
        """Draw the Gantt chart, and return its matplotlib figure.

        Args:
            axes: Where to draw. By default the chart gets a figure of its own, and only
                there do bars that are too small for their names get numbers and a key.
        """
        from acga.solver.charts.picture import draw, framed

        if axes is not None:
            draw(self._chart(), axes)
            return cast("Figure", axes.get_figure(root=True))
        total = f"{self._plan.objective_name.lower()} {self._total()}"
        return framed(self._chart(), self.instance.name, total)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the schedule (.csv, .xlsx) or its chart (.html, .png, .svg, .pdf, .jpg) to `path`.

        The .html chart is one page that needs no network, with zoom, search and details on hover.

        Raises:
            AcgaError: If the path has another ending, is the input file, or cannot be written,
                or if a page would hold more than 250,000 operations.
        """
        file = checked_destination(path, TABLES + CHARTS, self.instance)
        ending = file.suffix.lower()
        if ending in TABLES:
            write(file, (as_csv if ending == ".csv" else as_xlsx)(self._schedule))
        elif ending == PAGE:
            from acga.solver.charts.page import Summary, as_page

            total = f"{self._plan.objective_name}: {self._total()}"
            notes = [*self._savings(), *self.notes]
            summary = Summary(self.instance.name, total, self.warnings, notes)
            write(file, as_page(self._chart(), self._schedule, summary))
        else:
            from acga.solver.charts.picture import as_picture

            write(file, as_picture(self.plot(), ending[1:]))

    def __str__(self) -> str:
        return self._text(max_rows=None)

    def __repr__(self) -> str:
        return self._text(_PREVIEW_ROWS)

    def _repr_html_(self) -> str:
        return as_html(self._schedule, self._summary(), _PREVIEW_ROWS)

    @property
    def _plan(self) -> Plan:
        return self.instance.plan()

    @cached_property
    def _genes(self) -> Genes:
        return self.instance.genes(self.sequence, self.machines)

    @cached_property
    def _schedule(self) -> ScheduleTable:
        return self._plan.table(self._genes)

    def _chart(self) -> Chart:
        return self._plan.chart(self._schedule).with_time_off()

    def _text(self, max_rows: int | None) -> str:
        return "\n".join([as_text(self._schedule, max_rows), "", *self._summary()])

    def _total(self) -> str:
        origin, total = self.instance.origin, number(self.objective)
        if self._plan.objective_name == OBJECTIVES[MAKESPAN] and (unit := origin.unit_name):
            total += f" {unit}" if total == "1" else f" {unit}s"
            if origin.calendar and origin.calendar.has_time_off:
                total += " of working time"
        return f"{total} ({_VERDICTS[self.status]})"

    def _summary(self) -> list[str]:
        lines = [*map(visible, self.notes), ""] if self.notes else []
        lines.append(f"{self._plan.objective_name}: {self._total()}")
        lines += (f"Warning: {visible(warning)}" for warning in self.warnings)
        return [*lines, *self._savings()]

    def _savings(self) -> Iterator[str]:
        if (bound := self.lower_bound) and bound < self.objective:
            saving = _saving(self.objective, bound)
            yield f"No plan is below {number(bound)}, so at most {saving} could still be saved."
        given = "the file's order" if self.instance.origin.file else "the given order"
        names = {"given_order": given, "initial": "the initial sequence"}
        for key, cost in self.baselines.items():
            name, saving = names.get(key, key.replace("_", " ")), _saving(cost, self.objective)
            yield f"Saves {saving} against {name}, which costs {number(cost)}."


def _saving(before: float, after: float) -> str:
    saving = float(f"{before - after:.12g}")
    return number(saving) + (f" ({saving / before:.1%})" if before > 0 else "")


def _for_json(value: Any) -> Any:
    return value.isoformat() if isinstance(value, datetime) else value
