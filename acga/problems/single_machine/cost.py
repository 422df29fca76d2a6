"""The compiled cost: in general, and faster where all weights are 1 and times fit 32 bits."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import CompiledCost, Genes, inlined
from acga.problems.single_machine.cost_simd import earliness_tardiness_simd, simd_jobs


class Jobs(NamedTuple):
    """The instance on its integer grid, by job."""

    duration: NDArray[np.int64]
    due: NDArray[np.int64]
    early: NDArray[np.int64]
    late: NDArray[np.int64]
    completion: NDArray[np.int64]  # working space


class UnitJobs(NamedTuple):
    duration: NDArray[np.int32]
    due: NDArray[np.int32]
    completion: NDArray[np.int32]  # working space


def make_jobs(grid: NDArray[np.int64]) -> Jobs:
    duration, due, early, late = grid
    return Jobs(duration, due, early, late, completion=np.empty_like(duration))


def fastest_cost(grid: NDArray[np.int64]) -> CompiledCost:
    """The fastest function that is exact for these jobs on this processor."""
    if small := simd_jobs(grid):
        return CompiledCost(small, earliness_tardiness_simd)
    durations, dues, weights = grid[0], grid[1], grid[2:]
    if (weights != 1).any() or durations.sum() + np.abs(dues).max() >= 2**31:
        return CompiledCost(make_jobs(grid), earliness_tardiness)
    duration, due = grid[:2].astype(np.int32)
    return CompiledCost(UnitJobs(duration, due, np.empty_like(due)), total_deviation)


@inlined
def job_cost(jobs: Jobs, job: int, completion: int) -> int:
    lateness, early, late = completion - jobs.due[job], jobs.early[job], jobs.late[job]
    return abs(lateness) * (late if lateness > 0 else early)


@inlined
def earliness_tardiness(jobs: Jobs, sequence: Genes) -> int:
    set_completions(jobs, sequence)
    total = 0
    for job in range(len(sequence)):
        total += job_cost(jobs, job, jobs.completion[job])
    return total


@inlined
def set_completions(jobs: Any, sequence: Genes) -> None:
    """Store completion times by job, so that the sum of the costs can be vectorised."""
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
