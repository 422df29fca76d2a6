"""A bound from the shortest path over time, on which no job directly follows itself."""

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import inlined, kernel
from acga.problems.shop.proof.time_grid import INFINITY, TimeGrid, cost_at

# By time, the two best paths that differ in their last job, with where that job ends.
PATHS = np.dtype(
    [(name, np.int64) for name in ("best", "job", "at", "second", "second_job", "second_at")]
)


@inlined
def value_without(paths: NDArray[np.void], time: int, job: int) -> int:
    """Of the best path to this time that does not end in this job."""
    label = paths[np.uint64(time)]
    return label.best if label.job != job else label.second


@kernel
def fill_paths(grid: TimeGrid, paths: NDArray[np.void], is_backwards: bool) -> None:
    """Backwards, time counts from the horizon."""
    best, second = 0, INFINITY
    first_job = second_job = -1
    first_at = second_at = 0
    for time in range(grid.horizon + 1):
        if time and not grid.has_idle_time:
            best, second, first_job, second_job = INFINITY, INFINITY, -1, -1
        for number in range(grid.n_jobs):
            job = grid.jobs[number]
            end = grid.horizon - time + job.duration if is_backwards else time
            if (job.duration > time) | (end - job.duration < job.release):
                continue
            before = value_without(paths, time - job.duration, number)
            value = before + cost_at(job, end) - job.multiplier
            if value >= second or before == INFINITY:
                continue
            if value < best:
                if number != first_job:
                    second, second_job, second_at = best, first_job, first_at
                best, first_job, first_at = value, number, time
            elif number != first_job:
                second, second_job, second_at = value, number, time
        label = paths[time]
        label.best, label.job, label.at = best, first_job, first_at
        label.second, label.second_job, label.second_at = second, second_job, second_at


def count_jobs(grid: TimeGrid, paths: NDArray[np.void]) -> NDArray[np.int64]:
    """How often the best path holds each job."""
    counts, durations = np.zeros(grid.n_jobs, np.int64), grid.jobs["duration"].tolist()
    time, later = grid.horizon, None
    while True:
        label = paths[time].item()
        _, job, end = label[3:] if label[1] == later else label[:3]
        if job < 0:
            return counts
        counts[job] += 1
        time, later = end - durations[job], job
