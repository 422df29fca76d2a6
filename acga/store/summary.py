"""Gaps to the reference, and the means that summarise a set of replications."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray

from acga.text import counted

SUMMARY_COLUMNS = ("instance", "objective", "reference", "gap_percent", "seconds", "cpu_seconds")
STARVATION_COLUMNS = ("time_limit", "seconds", "cpu_seconds")

_STARVED_BELOW = 0.75  # of a core
_STARVED_RUNS_IGNORED = 0.05  # even an idle machine holds up a short run now and then


@dataclass(frozen=True)
class Summary:
    runs: int
    mean_gap: float | None  # in percent, over the rows that have a gap; inf if any is infeasible
    rows_without_gap: int
    share_optimal: float | None  # of the rows with a reference, those that reach it: 0 to 1
    mean_objective: float  # NaN without rows
    mean_seconds: float  # NaN without times, which imported rows may lack
    mean_cpu_seconds: float  # by the clock for rows without CPU time: imported or of format 1
    gap_by_instance: dict[str, float]  # only the instances that have a gap
    infeasible: int = 0  # the rows that found no sequence of finite cost
    gap_divisor: float | None = None  # of these gaps, as from `common_divisor`

    @property
    def rule_for_zeros(self) -> str | None:
        """How the rows are ranked, if a reference of 0 rules out the usual gaps."""
        if self.gap_divisor is None:
            return None
        if self.gap_divisor == 0:
            return "Where every reference is 0, there is no gap, and the ranking is by mean cost."
        return (
            "Where some references are 0, the mean gap is the summed cost above the\n"
            "references, in percent of their sum, so that every instance counts."
        )


def summarise(rows: pa.Table) -> Summary:
    """`rows` needs the `SUMMARY_COLUMNS`."""
    reached = pc.coalesce(
        pc.less_equal(rows["gap_percent"], 0), pc.less_equal(rows["objective"], rows["reference"])
    )
    references = rows["reference"].to_numpy()
    if (divisor := common_divisor(references)) is not None:
        common = gap_percent(rows["objective"].to_numpy(), references, divisor)
        column = pa.array(common, mask=np.isnan(common) | (divisor == 0))
        rows = rows.drop_columns("gap_percent").append_column("gap_percent", column)
    gaps = rows.select(["instance", "gap_percent"]).drop_null()
    means = gaps.group_by("instance", use_threads=False).aggregate([("gap_percent", "mean")])
    infeasible = pc.sum(pc.is_inf(rows["objective"]), min_count=0).as_py()
    mean_gap = pc.mean(rows["gap_percent"]).as_py()
    return Summary(
        runs=rows.num_rows,
        # An infeasible row counts even if its own instance has no reference.
        mean_gap=np.inf if infeasible and mean_gap is not None else mean_gap,
        rows_without_gap=rows["gap_percent"].null_count,
        share_optimal=pc.mean(reached).as_py(),
        mean_objective=_mean(rows["objective"]),
        mean_seconds=_mean(rows["seconds"]),
        mean_cpu_seconds=_mean(pc.coalesce(rows["cpu_seconds"], rows["seconds"])),
        gap_by_instance={
            row["instance"]: row["gap_percent_mean"]
            for row in means.sort_by("instance").to_pylist()
        },
        infeasible=infeasible,
        gap_divisor=divisor,
    )


def starvation_warning(rows: pa.Table) -> str | None:
    """Says so if runs met their time limit with too little CPU time for a fair comparison.

    `rows` needs the `STARVATION_COLUMNS`.
    """
    limit, seconds, cpu_seconds = (rows[name].to_numpy() for name in STARVATION_COLUMNS)
    is_limited = (seconds >= limit) & ~np.isnan(cpu_seconds)
    shares = cpu_seconds[is_limited] / seconds[is_limited]
    starved = shares[shares < _STARVED_BELOW]
    if len(starved) <= _STARVED_RUNS_IGNORED * len(shares):
        return None
    return (
        f"{len(starved):,} of {counted(len(shares), 'time-limited run')} were starved: they got "
        f"{starved.mean():.0%} of a core on average. Unless the algorithm waits by design, the "
        "machine was busy, and their costs are too high. Repeat the sweep in a new output folder "
        "with fewer cluster.workers, or limit evaluations instead of the time."
    )


def _mean(column: pa.ChunkedArray) -> float:
    mean = pc.mean(column).as_py()
    return np.nan if mean is None else mean


def common_divisor(references: ArrayLike) -> float | None:
    """What all gaps of a set are divided by if one of its references is 0, and otherwise None.

    It is the mean reference, so a mean gap is the summed cost above the references over their
    sum. It is 0 if they all are, and then only costs can be compared. The costs found do not
    enter, so every configuration on the set is measured alike.
    """
    sizes = np.abs(np.asarray(references, float))
    return float(np.nanmean(sizes)) if (sizes == 0).any() else None


def gap_percent(
    objective: ArrayLike, reference: ArrayLike, divisor: ArrayLike | None = None
) -> NDArray[np.float64]:
    """How far a cost lies above its reference. NaN without one, or if the reference alone is 0.

    An infinite cost lies infinitely far above any reference, including 0.
    With a `divisor`, the gap is a percentage of that instead of the reference.
    """
    objective, reference = np.asarray(objective, float), np.asarray(reference, float)
    size = np.abs(reference if divisor is None else divisor)
    size = np.where(size == 0, np.where(np.isinf(objective), 1, np.nan), size)
    # Rounding in a sum of floats is no gap. Whole numbers are exact, so any difference counts.
    is_rounding = np.isclose(objective, reference, rtol=1e-12, atol=0) & (
        (objective != objective.round()) | (reference != reference.round())
    )
    return np.where(
        (objective == reference) | is_rounding, 0.0, 100 * (objective - reference) / size
    )
