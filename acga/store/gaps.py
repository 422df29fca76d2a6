"""The gap of a cost to its reference, and means in which every instance weighs the same."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray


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


@dataclass(frozen=True)
class GapRule:
    """How gaps are measured on a set of instances, of which some may have a reference of 0.

    Only the references decide, so every configuration on the set is measured alike.
    """

    # What stands in for a reference of 0 as the divisor of a gap: the median of the others, which
    # no outlier can shift far. None if no reference is 0. If all are, it is 0 too, and gaps are
    # differences in cost.
    divisor: float | None = None

    @classmethod
    def for_references(cls, references: ArrayLike) -> Self:
        """`references` has one entry for each instance, which is NaN if it is unknown."""
        sizes = np.abs(np.asarray(references, float))
        if not (sizes == 0).any():
            return cls()
        return cls(float(np.median(sizes[sizes > 0])) if (sizes > 0).any() else 0)

    @property
    def in_percent(self) -> bool:
        return self.divisor != 0

    def gaps(self, costs: ArrayLike, references: ArrayLike) -> NDArray[np.float64]:
        if not self.in_percent:
            return np.asarray(costs, float) - np.asarray(references, float)
        divisors = np.where(np.equal(references, 0), self.divisor or 0, references)
        return gap_percent(costs, references, divisors)

    @property
    def explanation(self) -> str | None:
        """How configurations are ranked, if a reference of 0 rules out the usual gaps."""
        if self.divisor is None:
            return None
        if not self.in_percent:
            return "Where every reference is 0, there is no gap, and the ranking is by mean cost."
        return (
            "Where a reference is 0, the gap is the cost in percent of the median of the\n"
            f"other references, {self.divisor:,.10g}."
        )


def gap_rule(rows: pa.Table) -> GapRule:
    """The rule for the instances of these rows, which need `instance_id` and `reference`."""
    known = with_reference(rows)
    return GapRule.for_references(instance_means(known["reference"], instance_numbers(known)))


def with_reference(rows: pa.Table) -> pa.Table:
    return rows.filter(rows["reference"].is_valid())


def instance_numbers(rows: pa.Table) -> np.ndarray:
    """A number for each row's instance, counted from 0."""
    return pc.index_in(rows["instance_id"], rows["instance_id"].unique()).to_numpy()


def instance_means(values: ArrayLike, instances: np.ndarray) -> NDArray[np.float64]:
    """The mean on each instance. `values` has an entry or a row for each run.

    A mean over runs is always a mean of these, so an instance with more runs weighs no more.
    """
    order = np.argsort(instances, kind="stable")
    _, starts, counts = np.unique(instances[order], return_index=True, return_counts=True)
    sums = np.add.reduceat(np.asarray(values)[order], starts, dtype=float)
    return (sums.T / counts).T
