"""The objectives, and the columns of the jobs that they charge for."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from acga.errors import AcgaError
from acga.problems.fixed_point import Exact, exact_numbers
from acga.validation import checked_choice

EARLINESS_TARDINESS, TARDINESS = "earliness-tardiness", "tardiness"
COMPLETION_TIME, MAKESPAN = "completion-time", "makespan"
OBJECTIVES = {  # with what a result calls its cost
    EARLINESS_TARDINESS: "Total cost",
    TARDINESS: "Total cost",
    COMPLETION_TIME: "Weighted completion time",
    MAKESPAN: "Makespan",
}


class Charged(NamedTuple):
    """Every objective but the makespan is a case of earliness and tardiness with these columns."""

    releases: list[Exact]
    dues: list[Exact]
    early: list[Exact]
    late: list[Exact]


class CostColumns(NamedTuple):
    charged: Charged
    dues: list[Exact]  # as given, even if they cost nothing; empty if there are none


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
            f"The objective {objective} needs due dates. {COMPLETION_TIME} and {MAKESPAN} need none."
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
    return CostColumns(charged, [] if due_dates is None else dues)
