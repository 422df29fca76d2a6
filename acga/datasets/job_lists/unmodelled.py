"""Columns that describe a problem which acga does not model."""

from collections.abc import Mapping

from acga.datasets.job_lists.headers import NOT_MODELLED
from acga.tables.cells import Column


def refuse_unmodelled(columns: Mapping[str, Column]) -> None:
    """Refuse jobs that have given machines or predecessors, or that may be interrupted."""
    for role in filter(columns.__contains__, NOT_MODELLED):
        column = columns[role].with_values()
        cells = [cell.casefold() for cell in column.cells]
        advice = f"To ignore the column, add --columns {role}=-"
        if role == "machine":
            problem = (
                "is a second machine. Job shops, and jobs that are assigned to given machines, "
                "are not modelled"
            )
            advice = f"If any machine can run any job, give their number in --machines. {advice}"
            breaches = [cell != cells[0] for cell in cells]
        elif role == "preemption":
            problem = "lets a job be interrupted, and pre-emption is not modelled"
            breaches = [cell not in ("no", "n", "false", "nein", "non") for cell in cells]
        else:
            problem = "is a predecessor, and precedence is not modelled"
            breaches = [True for _ in cells]
        if any(breaches):
            raise column.refusal(breaches.index(True), f"{problem}. {advice}")
