"""The single machine's cost where all weights are 1 and times fit 32 bits."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import Genes, inlined


class UnitJobs(NamedTuple):
    duration: NDArray[np.int32]
    due: NDArray[np.int32]
    completion: NDArray[np.int32]  # working space


def unit_jobs(grid: NDArray[np.int64]) -> UnitJobs | None:
    durations, dues, weights = grid[0], grid[1], grid[2:]
    if (weights != 1).any() or durations.sum() + np.abs(dues).max() >= 2**31:
        return None
    return UnitJobs(
        durations.astype(np.int32), dues.astype(np.int32), np.empty_like(dues, np.int32)
    )


@inlined
def set_completions(jobs: Any, sequence: Genes) -> None:
    """Note each job's completion time, so that costs can be summed by job, in vector lanes."""
    time = 0
    for position in range(len(sequence)):
        job = sequence[position]
        time += jobs.duration[job]
        jobs.completion[job] = time


@inlined
def total_deviation(jobs: UnitJobs, sequence: Genes) -> int:
    set_completions(jobs, sequence)
    total = 0
    for job in range(len(sequence)):
        total += int(np.uint32(abs(np.int32(jobs.completion[job] - jobs.due[job]))))
    return total
