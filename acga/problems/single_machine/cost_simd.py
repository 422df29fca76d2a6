"""The cost with AVX-512, for up to 128 jobs whose numbers fit 16 bits."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import Genes, inlined
from acga.kernels.processor import AVX512, instruction_set
from acga.kernels.simd import numbers, rows


class SimdJobs(NamedTuple):
    duration: numbers.ByteTable
    due: numbers.ByteTable
    early: numbers.ByteTable
    late: numbers.ByteTable
    is_weighted: bool


def simd_jobs(grid: NDArray[np.int64]) -> SimdJobs | None:
    """The jobs as lookup tables, or None if they do not fit or AVX-512 is not in use."""
    durations, dues, weights = grid[0], grid[1], grid[2:]
    if len(dues) > rows.LENGTH or instruction_set() != AVX512:
        return None
    horizon = int(durations.sum()) + int(max(-dues.min(), 0))
    largest = max(horizon, int(dues.max()), int(weights.max()))
    worst_cost = largest * int(weights.max(0).sum())
    if largest >= 2**15 or worst_cost >= 2**31:
        return None
    # The padding jobs take no time and are due at the end, so they cost nothing.
    padded = np.tile([[0], [durations.sum()], [0], [0]], rows.LENGTH)
    padded[:, : len(dues)] = grid
    duration, due, early, late = map(numbers.make_table, padded)
    return SimdJobs(duration, due, early, late, is_weighted=bool((weights != 1).any()))


@inlined
def earliness_tardiness_simd(jobs: SimdJobs, sequence: Genes) -> int:
    row = rows.load(sequence)
    completion = numbers.running_sum(numbers.look_up(jobs.duration, row))
    due = numbers.look_up(jobs.due, row)
    weight = numbers.ones()
    if jobs.is_weighted:
        early, late = numbers.look_up(jobs.early, row), numbers.look_up(jobs.late, row)
        weight = numbers.where(numbers.at_least(completion, due), late, early)
    return numbers.dot(numbers.distance(completion, due), weight)
