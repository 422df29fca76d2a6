"""Release dates, due dates and weights, which job lists and flow shops both have."""

from dataclasses import replace
from typing import Any

from acga.datasets.job_lists.headers import WEIGHTS
from acga.datasets.job_lists.layout import Layout
from acga.datasets.job_lists.timeline import Timeline
from acga.errors import AcgaError
from acga.problems.objectives import COMPLETION_TIME, EARLINESS_TARDINESS, MAKESPAN, TARDINESS
from acga.tables.cells import Column, Row
from acga.tables.numbers import Exact, refuse_negative
from acga.tables.units import unit_of


def needed_positions(layout: Layout, objective: str) -> dict[str, int]:
    """Without the optional columns that are empty, and the weights that the objective ignores."""
    positions = {
        role: position
        for role, position in layout.positions.items()
        if role in layout.required or any(layout.column(role).cells)
    }
    charged = _weight_roles(positions, objective).values()
    return {role: at for role, at in positions.items() if role not in WEIGHTS or role in charged}


def _weight_roles(positions: dict[str, int], objective: str) -> dict[str, str | None]:
    """The column for each side that the objective charges for, or None if it has none."""
    early, late = ("earliness_weight", "weight"), ("tardiness_weight", "weight")
    choices = {
        EARLINESS_TARDINESS: {"earliness": early, "tardiness": late},
        TARDINESS: {"tardiness": late},
        COMPLETION_TIME: {"tardiness": late[::-1]},
        MAKESPAN: {},
    }[objective]
    return {
        side: next(filter(positions.__contains__, roles), None) for side, roles in choices.items()
    }


def read_terms(layout: Layout, timeline: Timeline, objective: str) -> dict[str, Any]:
    """The keywords that every model takes for these columns."""
    terms: dict[str, Any] = {"objective": objective}
    if "due_date" in layout.positions:
        terms["due_dates"] = _due_dates(layout, timeline)
    if "release_date" in layout.positions:
        column = _with_clock(layout, "release")
        given = column.with_values()
        terms["release_dates"] = or_zero(column, given, timeline.releases(given))
    if objective == TARDINESS:
        timeline.notes.append("Finishing early costs nothing.")
    for side, role in _weight_roles(layout.positions, objective).items():
        weights = "weights" if objective == COMPLETION_TIME else f"{side} weights"
        if role is None:
            timeline.notes.append(f"The {weights} default to 1.")
            continue
        terms[f"{side}_weights"] = _rates(layout.column(role), timeline)
        if role == "weight" or objective == COMPLETION_TIME:
            timeline.notes.append(f"The {weights} come from {layout.column(role)}.")
    return terms


def _due_dates(layout: Layout, timeline: Timeline) -> list[Exact] | None:
    column = _with_clock(layout, "due")
    if "due_date" in layout.required:
        return timeline.offsets(column)
    timeline.notes.append("The due dates play no part in the objective.")
    try:
        return timeline.offsets(column)
    except AcgaError as error:  # they are only for show, so they must not stop the plan
        timeline.notes.append(f"The schedule leaves them out, because of {error}")
        return None


def or_zero(column: Column, given: Column, values: list[Exact]) -> list[Exact]:
    """The values of the rows in `given`, and 0 for the column's other rows."""
    by_row = {row.number: value for row, value in zip(given.rows, values, strict=True)}
    return [by_row.get(row.number, 0) for row in column.rows]


def _with_clock(layout: Layout, kind: str) -> Column:
    """A column of dates, joined with its column of times of day if there is one."""
    column = layout.column(f"{kind}_date")
    if f"{kind}_time" not in layout.positions:
        return column
    padding = [""] * column.position
    parts = zip(layout.rows, column.cells, layout.column(f"{kind}_time").cells, strict=True)
    rows = [Row(row.number, [*padding, f"{day} {clock}".strip()]) for row, day, clock in parts]
    return replace(column, rows=rows)


def _rates(column: Column, timeline: Timeline) -> list[Exact]:
    """A column of weights, converted to cost per time unit of the instance."""
    rates = [timeline.numbers.read(column, *entry) for entry in enumerate(column.cells)]
    refuse_negative(column, rates)
    per = unit_of(column.header)
    if per is None or per == timeline.unit:
        return rates
    if timeline.unit is None:
        timeline.unit = per
        timeline.notes.append(f"Took the times to be in {per.name}s, like {column}.")
        return rates
    factor = timeline.numbers.ratio(timeline.unit, per)
    change = f"{column} from cost per {per.name} to cost per {timeline.unit.name}"
    if factor is None:
        raise AcgaError(f"cannot convert {change}. Give both in the same unit.")
    timeline.notes.append(f"Converted {change}.")
    return [rate * factor for rate in rates]
