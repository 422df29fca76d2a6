"""Gaps to the reference, and the means that summarise a set of replications."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray

SUMMARY_COLUMNS = ("instance", "objective", "reference", "gap_percent", "seconds")


@dataclass(frozen=True)
class Summary:
    runs: int
    mean_gap: float | None  # in percent, over the rows that have a gap
    rows_without_gap: int
    share_optimal: float | None  # of the rows with a reference, those that reach it: 0 to 1
    mean_objective: float  # NaN without rows, like `mean_seconds`
    mean_seconds: float
    gap_by_instance: dict[str, float]  # only the instances that have a gap


def summarise(rows: pa.Table) -> Summary:
    """`rows` needs the `SUMMARY_COLUMNS`."""
    gaps = rows.select(["instance", "gap_percent"]).drop_null()
    means = gaps.group_by("instance", use_threads=False).aggregate([("gap_percent", "mean")])
    reached = pc.coalesce(
        pc.less_equal(rows["gap_percent"], 0), pc.less_equal(rows["objective"], rows["reference"])
    )
    return Summary(
        runs=rows.num_rows,
        mean_gap=pc.mean(rows["gap_percent"]).as_py(),
        rows_without_gap=rows["gap_percent"].null_count,
        share_optimal=pc.mean(reached).as_py(),
        mean_objective=pc.mean(rows["objective"]).as_py() if rows.num_rows else float("nan"),
        mean_seconds=pc.mean(rows["seconds"]).as_py() if rows.num_rows else float("nan"),
        gap_by_instance={
            row["instance"]: row["gap_percent_mean"]
            for row in means.sort_by("instance").to_pylist()
        },
    )


def gap_percent(objective: ArrayLike, reference: ArrayLike) -> NDArray[np.float64]:
    """How far a cost lies above its reference. NaN without one, or if the reference alone is 0."""
    objective, reference = np.asarray(objective, float), np.asarray(reference, float)
    divisor = np.where(reference == 0, np.nan, np.abs(reference))
    # Rounding in a sum of floats is no gap. Whole numbers are exact, so any difference counts.
    is_rounding = np.isclose(objective, reference, rtol=1e-12, atol=0) & (
        (objective != objective.round()) | (reference != reference.round())
    )
    return np.where(
        (objective == reference) | is_rounding, 0.0, 100 * (objective - reference) / divisor
    )
