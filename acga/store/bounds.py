"""The lowest cost that is possible on an instance, against which every result is checked."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray

from acga.store.gaps import gap_percent
from acga.store.schema import row_tuples
from acga.store.store import distinct_rows

PROOF_COLUMNS = ("instance_id", "lower_bound", "objective")
HAS_PROOF = pc.field("lower_bound").is_valid()

_ROUNDING_AT_ZERO = 1e-9  # a relative tolerance allows nothing around 0


class Bound(NamedTuple):
    """No sequence costs less than `value`. Of two bounds, the greater is the stronger."""

    value: float = -np.inf
    is_optimum: bool = False

    def describe(self, instance: str) -> str:
        kind = "the proven optimum" if self.is_optimum else "a lower bound"
        return f"{kind} of {instance}, which is {cost_text(self.value)}"


def strongest(bounds: Iterable[Bound | None]) -> Bound:
    return max((bound for bound in bounds if bound), default=Bound())


def is_impossible(costs: ArrayLike, bounds: ArrayLike) -> NDArray[np.bool_]:
    """Whether each cost is NaN, minus infinity, or below its bound by more than rounding."""
    costs, bounds = np.asarray(costs, float), np.asarray(bounds, float)
    with np.errstate(invalid="ignore"):  # a bound may be minus infinity
        is_rounding = gap_percent(costs, bounds) == 0
    is_rounding |= (bounds == 0) & (costs > -_ROUNDING_AT_ZERO)
    return ~(costs > -np.inf) | ((costs < bounds) & ~is_rounding)


def proven_bounds(rows: pa.Table) -> dict[str, Bound]:
    """The strongest bound that these runs have proven, by `instance_id`."""
    proofs = distinct_rows(rows.select(PROOF_COLUMNS).filter(HAS_PROOF))
    bounds: dict[str, Bound] = {}
    for instance_id, lower, cost in row_tuples(proofs, PROOF_COLUMNS):
        bounds[instance_id] = strongest([bounds.get(instance_id), Bound(lower, lower == cost)])
    return bounds


def cost_text(cost: float) -> str:
    """With enough digits to tell a cost from a bound that it breaks."""
    return f"{cost:.0f}" if float(cost).is_integer() and abs(cost) < 1e20 else f"{cost:.15g}"
