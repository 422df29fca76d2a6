"""The objectives, and the columns of the jobs that they charge for."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.errors import AcgaError
from acga.problems.fixed_point import Exact, common_denominator, exact_numbers, fitting_scales
from acga.validation import checked_choice

EARLINESS_TARDINESS, TARDINESS = "earliness-tardiness", "tardiness"
COMPLETION_TIME, MAKESPAN = "completion-time", "makespan"
OBJECTIVES = {  # with what a result calls its cost
    EARLINESS_TARDINESS: "Total cost",
    TARDINESS: "Total cost",
    COMPLETION_TIME: "Weighted completion time",
    MAKESPAN: "Makespan",
}
AMOUNTS = ("early", "late", "cost")  # the columns of `CostColumns.table` that are never dates


class Grid(NamedTuple):
    """Kernels see times and weights as integers, multiplied by these scales."""

    time_scale: int
    weight_scale: int
    is_rounded: bool

    @property
    def cost_scale(self) -> int:
        return self.time_scale * self.weight_scale


class Charged(NamedTuple):
    """Every objective but the makespan is a case of earliness and tardiness with these columns."""

    releases: list[Exact]
    dues: list[Exact]
    early: list[Exact]
    late: list[Exact]

    def grid(self, times: Iterable[Exact], work: float) -> Grid:
        """The grid for these columns and the shop's other times, which add up to at most `work`."""
        releases, dues, early, late = self
        horizon = work + float(max(releases)) + float(max(max(dues), -min(dues)))
        worst_cost = max(horizon, 1) * max(sum(map(float, map(max, early, late))), 1)
        wanted = common_denominator(chain(times, releases, dues)), common_denominator(early + late)
        scales = fitting_scales(*wanted, worst_cost)
        return Grid(*scales, is_rounded=scales != wanted)


class CostColumns(NamedTuple):
    charged: Charged
    dues: list[Exact]  # as given, even if they cost nothing; empty if there are none
    objective: str

    def with_unit_weights(self) -> "CostColumns":
        releases = self.charged.releases
        return cost_columns(len(releases), self.objective, releases, self.dues or None, None, None)

    def baselines(self) -> dict[str, NDArray[np.intp]]:
        orders = {"given_order": np.arange(len(self.charged.releases))}
        if self.dues:
            orders["earliest_due_date"] = np.argsort(np.array(self.dues, object), kind="stable")
        return orders

    def table(self, jobs: Sequence[int], finishes: Sequence[Exact]) -> dict[str, list[Exact]]:
        """Those of the columns due, early, late and cost that apply.

        In exact numbers, so that a job that is on time is not late by a rounding error.
        """
        _, dues, early, late = self.charged
        ends, table = list(zip(jobs, finishes, strict=True)), {}
        if self.dues:
            table["due"] = [self.dues[job] for job in jobs]
            table["early"] = [max(self.dues[job] - end, 0) for job, end in ends]
            table["late"] = [max(end - self.dues[job], 0) for job, end in ends]
        if self.objective != MAKESPAN:
            table["cost"] = [
                max(early[job] * (dues[job] - end), late[job] * (end - dues[job]))
                for job, end in ends
            ]
        return table


def cost_columns(
    n_jobs: int,
    objective: str,
    release_dates: Iterable[Any] | None,
    due_dates: Iterable[Any] | None,
    earliness_weights: Iterable[Any] | None,
    tardiness_weights: Iterable[Any] | None,
) -> CostColumns:
    def column(values: Iterable[Any] | None, what: str, default: int) -> list[Exact]:
        if values is None:
            return [default] * n_jobs
        numbers = exact_numbers(values, what, signed=what == "due_dates")
        if len(numbers) != n_jobs:
            raise AcgaError(f"There are {n_jobs} jobs but {len(numbers)} {what}.")
        return numbers

    checked_choice("objective", objective, OBJECTIVES)
    has_due_dates = objective in (EARLINESS_TARDINESS, TARDINESS)
    if has_due_dates and due_dates is None:
        raise AcgaError(
            f"The objective {objective} needs due dates. "
            f"{COMPLETION_TIME} and {MAKESPAN} need none."
        )
    dues, zeros = column(due_dates, "due_dates", 0), column(None, "", 0)
    early = column(earliness_weights, "earliness_weights", 1)
    late = column(tardiness_weights, "tardiness_weights", 1)
    charged = Charged(
        column(release_dates, "release_dates", 0),
        dues if has_due_dates else zeros,
        early if objective == EARLINESS_TARDINESS else zeros,
        zeros if objective == MAKESPAN else late,
    )
    return CostColumns(charged, [] if due_dates is None else dues, objective)
