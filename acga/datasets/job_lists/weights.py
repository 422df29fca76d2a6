"""What each job pays for a unit of time early or late."""

from acga.datasets.job_lists.durations import ratio
from acga.datasets.job_lists.headers import unit_of
from acga.datasets.job_lists.layout import Layout
from acga.datasets.job_lists.numbers import refuse_negative
from acga.datasets.job_lists.table import Column
from acga.datasets.job_lists.timeline import Timeline
from acga.errors import AcgaError
from acga.problems.fixed_point import Exact


def read_weights(layout: Layout, timeline: Timeline, objective: str) -> list[list[Exact]]:
    sides: list[list[Exact]] = []
    for side in ("earliness", "tardiness"):
        if side == "earliness" and objective == "tardiness":
            sides.append([0] * len(layout.rows))
            timeline.notes.append("Finishing early costs nothing.")
        elif f"{side}_weight" in layout.positions:
            sides.append(_rates(layout.column(f"{side}_weight"), timeline))
        elif "weight" in layout.positions:
            sides.append(_rates(layout.column("weight"), timeline))
            timeline.notes.append(f"The {side} weights come from {layout.column('weight')}.")
        else:
            sides.append([1] * len(layout.rows))
            timeline.notes.append(f"The {side} weights default to 1.")
    return sides


def _rates(column: Column, timeline: Timeline) -> list[Exact]:
    """Costs for each unit of the timeline."""
    rates = [timeline.numbers.read(column, *entry) for entry in enumerate(column.cells)]
    refuse_negative(column, rates)
    per = unit_of(column.header)
    if per is None or per == timeline.unit:
        return rates
    if timeline.unit is None:
        timeline.unit = per
        timeline.notes.append(f"Took the times to be in {per.name}s, like {column}.")
        return rates
    factor = ratio(timeline.unit, per)
    change = f"{column} from cost per {per.name} to cost per {timeline.unit.name}"
    if factor is None:
        raise AcgaError(f"cannot convert {change}. Give both in the same unit.")
    timeline.notes.append(f"Converted {change}.")
    return [rate * factor for rate in rates]
