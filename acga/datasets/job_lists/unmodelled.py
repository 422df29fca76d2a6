"""Columns that describe a problem which acga does not model."""

from collections.abc import Mapping

from acga.datasets.job_lists.headers import NOT_MODELLED
from acga.datasets.options import Options
from acga.tables.cells import Column, listed, plain, quoted
from acga.tables.vocabulary import spellings

_NO = set(spellings("no"))


def is_no(cell: str) -> bool:
    return plain(cell) in _NO


def refuse_unmodelled(columns: Mapping[str, Column], options: Options) -> None:
    """Refuse jobs that have given machines or predecessors, or that may be interrupted."""
    for role in filter(columns.__contains__, NOT_MODELLED):
        column = columns[role].with_values()
        cells = [cell.casefold() for cell in column.cells]
        option = options.adding(f"{role}=-")
        advice = f"For a plan that does not respect the column: {option}"
        if role == "machine":
            machines = dict(zip(cells, column.cells, strict=True)).values()
            problem = (
                f"is a second machine: the jobs are assigned to {len(machines):,} machines "
                f"({listed(map(quoted, machines), 4)}). Job shops, and jobs that are assigned to "
                "given machines, are not modelled"
            )
            advice = (
                "Give each machine's jobs a file of their own. If any machine can run any job, "
                f"drop the assignment: --machines {len(machines)} {option}"
            )
            breaches = [cell != cells[0] for cell in cells]
        elif role == "preemption":
            problem = "lets a job be interrupted, and pre-emption is not modelled"
            breaches = [not is_no(cell) for cell in cells]
        else:
            problem = "is a predecessor, and precedence is not modelled"
            breaches = [True for _ in cells]
        if any(breaches):
            raise column.refusal(breaches.index(True), f"{problem}. {advice}")
