"""The means that summarise a set of replications."""

import json
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike

from acga.store.gaps import (
    GapRule,
    gap_percent,
    gap_rule,
    instance_means,
    instance_numbers,
    with_reference,
)
from acga.store.schema import counts_cpu_time, row_tuples
from acga.text import counted, listed, visible

SUMMARY_COLUMNS = ("instance", "instance_id", "objective", "reference", "seconds", "cpu_seconds")
RECORD_COLUMNS = ("instance", "objective", "reference", "reference_proven")
STARVATION_COLUMNS = ("time_limit", "seconds", "cpu_seconds", "parameters")

_STARVED_BELOW = 0.75  # of a core
_STARVED_RUNS_IGNORED = 0.05  # even an idle machine holds up a short run now and then


@dataclass(frozen=True)
class Summary:
    """In the means of gaps, shares and costs, every instance weighs the same."""

    runs: int
    mean_gap: float | None  # in percent, over the rows that have a gap; inf if any is infeasible
    rows_without_gap: int
    share_optimal: float | None  # of the rows with a reference, those that reach it: 0 to 1
    mean_objective: float  # NaN without rows
    mean_seconds: float  # NaN without times, which imported rows may lack
    mean_cpu_seconds: float  # by the clock for rows without CPU time: imported or of format 1
    gap_by_instance: dict[str, float]  # only the instances that have a gap
    infeasible: int = 0  # the rows that found no sequence of finite cost
    gap_rule: GapRule = field(default_factory=GapRule)


def summarise(rows: pa.Table) -> Summary:
    """`rows` needs the `SUMMARY_COLUMNS`."""
    rule, known = gap_rule(rows), with_reference(rows)
    gaps = rule.gaps(known["objective"].to_numpy(), known["reference"].to_numpy())
    infeasible = pc.sum(pc.is_inf(rows["objective"]), min_count=0).as_py()
    mean_gap, gap_by_instance = None, {}
    if known.num_rows and rule.in_percent:
        # An infeasible row counts even if its own instance has no reference.
        mean_gap = np.inf if infeasible else _mean_over_instances(gaps, known)
        named = pa.table({"instance": known["instance"], "gap": gaps})
        means = named.group_by("instance", use_threads=False).aggregate([("gap", "mean")])
        gap_by_instance = dict(sorted(row_tuples(means, ("instance", "gap_mean"))))
    return Summary(
        runs=rows.num_rows,
        mean_gap=mean_gap,
        rows_without_gap=rows.num_rows - (0 if mean_gap is None else known.num_rows),
        share_optimal=_mean_over_instances(gaps <= 0, known) if known.num_rows else None,
        mean_objective=_mean_over_instances(rows["objective"], rows),
        mean_seconds=_mean(rows["seconds"]),
        mean_cpu_seconds=_mean(pc.coalesce(rows["cpu_seconds"], rows["seconds"])),
        gap_by_instance=gap_by_instance,
        infeasible=infeasible,
        gap_rule=rule,
    )


def _mean_over_instances(values: ArrayLike, rows: pa.Table) -> float:
    return float(instance_means(values, instance_numbers(rows)).mean()) if len(rows) else np.nan


def starvation_warning(rows: pa.Table) -> str | None:
    """Says so if runs met their time limit with too little CPU time for a fair comparison.

    `rows` needs the `STARVATION_COLUMNS`.
    """
    limit, seconds, cpu_seconds = (rows[name].to_numpy() for name in STARVATION_COLUMNS[:3])
    texts = rows["parameters"].cast(pa.string())
    immune = [text for text in texts.unique().to_pylist() if counts_cpu_time(json.loads(text))]
    is_immune = pc.is_in(texts, pa.array(immune, pa.string())).to_numpy()
    is_limited = (seconds >= limit) & ~np.isnan(cpu_seconds) & ~is_immune
    shares = cpu_seconds[is_limited] / seconds[is_limited]
    starved = shares[shares < _STARVED_BELOW]
    if len(starved) <= _STARVED_RUNS_IGNORED * len(shares):
        return None
    return (
        f"{len(starved):,} of {counted(len(shares), 'time-limited run')} were starved: they got "
        f"{starved.mean():.0%} of a core on average. Unless the algorithm waits by design, the "
        "machine was busy, and their costs are too high. Repeat the sweep in a new output folder "
        "with clock=cpu or fewer cluster.workers, or limit evaluations instead of the time."
    )


def new_records(rows: pa.Table) -> str | None:
    """Names the costs below best-known values, if there are any. Needs the `RECORD_COLUMNS`."""
    if not (found := _below_references(rows, proven=False)):
        return None
    return (
        f"New record: the best-known value was beaten on {listed(found)}. Check such a sequence "
        "independently before you publish it."
    )


def impossible_costs(rows: pa.Table) -> str | None:
    """Says so if a cost lies below a proven optimum. `rows` needs the `RECORD_COLUMNS`."""
    if not (found := _below_references(rows, proven=True)):
        return None
    return (
        f"Some costs lie below a proven optimum: {listed(found)}. Those costs or references are "
        "wrong, and so is any conclusion from them."
    )


def _below_references(rows: pa.Table, *, proven: bool) -> list[str]:
    """Each instance whose reference is beaten, with its lowest cost and that reference."""
    costs, references = (rows[name].to_numpy() for name in ("objective", "reference"))
    is_wanted = rows["reference_proven"].fill_null(False).to_numpy() == proven
    below = rows.filter((gap_percent(costs, references, 1) < 0) & is_wanted)
    best = below.group_by(["instance", "reference"]).aggregate([("objective", "min")])
    return [
        f"{visible(name)} ({cost:,.15g} against {reference:,.15g})"
        for name, cost, reference in sorted(
            row_tuples(best, ("instance", "objective_min", "reference"))
        )
    ]


def _mean(column: pa.ChunkedArray) -> float:
    mean = pc.mean(column).as_py()
    return np.nan if mean is None else mean
