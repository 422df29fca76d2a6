"""The makespan, compiled and in NumPy, and a lower bound on it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import Genes, inlined


class Shop(NamedTuple):
    """The instance on its integer grid."""

    times: NDArray[Any]  # by job, then machine
    free_at: NDArray[Any]  # working space, by machine


def make_shop(grid: NDArray[np.int64]) -> Shop:
    # Insertion sums a path length for each machine. 32 bits double the SIMD width.
    times = grid.astype(np.int32 if int(grid.sum()) * grid.shape[1] < 2**31 else np.int64)
    return Shop(times, free_at=np.empty_like(times[0]))


@inlined
def later(first: int, second: int) -> int:
    """A branchless `max`. LLVM turns the built-in one into a branch that is often mispredicted."""
    lead = first - second
    return first - (lead & (lead >> 63))


@inlined
def makespan(shop: Shop, sequence: Genes) -> int:
    times, free_at = shop
    free_at[:] = 0
    end = 0
    for job in sequence:
        end = 0
        for machine in range(len(free_at)):
            end = later(end, free_at[machine]) + times[job, machine]
            free_at[machine] = end
    return end


def finishes(times: NDArray[Any]) -> NDArray[Any]:
    """When each operation ends, for times by position and then machine on the last two axes."""
    ends = times.cumsum(-2)
    for machine in range(1, times.shape[-1]):
        idle = ends[..., machine - 1] - ends[..., machine] + times[..., machine]
        ends[..., machine] += np.maximum.accumulate(idle, -1)
    return ends


def lower_bound(times: NDArray[np.int64], releases: NDArray[np.int64] | int = 0) -> int:
    """The longest job, or a machine's load plus the least time before it and after it."""
    ends = np.reshape(releases, (-1, 1)) + times.cumsum(1)
    before, after = ends - times, ends[:, -1:] - ends
    return int(max(ends.max(), (before.min(0) + times.sum(0) + after.min(0)).max()))
