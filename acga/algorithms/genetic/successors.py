"""Mining which job follows which, for problems whose cost lies in neighbours, such as set-ups."""

from typing import NamedTuple

import numpy as np

from acga.algorithms.genetic.mining import DominanceMatrix
from acga.kernels.jit import GENE, Genes, Indices, inlined, kernel
from acga.kernels.monitor import Monitor, must_stop_after
from acga.kernels.rng import Rng, below, uniform


class SuccessorSampler(NamedTuple):
    weighs_positions: bool
    genes: Genes  # the population's
    successors: Genes  # [job, mined chromosome]; a last job is its own successor
    weights: Indices  # by job; 0 once it is placed
    unplaced: Genes  # every job; those that are still free come first
    indices: Genes  # by job, where it stands in `unplaced`


def make_successor_sampler(genes: Genes, weighs_positions: bool) -> SuccessorSampler:
    rows, n_genes = genes.shape
    unplaced, indices = np.tile(np.arange(n_genes, dtype=GENE), (2, 1))
    space = np.empty((n_genes, rows // 2), GENE), np.empty(n_genes, np.uint32), unplaced, indices
    return SuccessorSampler(weighs_positions, genes, *space)


@kernel
def list_successors(
    matrix: DominanceMatrix, n_mined: int, sampler: SuccessorSampler, monitor: Monitor
) -> None:
    for index in range(n_mined):
        sequence = sampler.genes[matrix.mined_rows[index]]
        for position in range(len(sequence)):
            following = sequence[min(position + 1, len(sequence) - 1)]
            sampler.successors[sequence[position], index] = following
        if must_stop_after(monitor, index):
            return


@kernel
def successor_chromosome(
    matrix: DominanceMatrix, n_mined: int, sampler: SuccessorSampler, child: Genes, rng: Rng
) -> None:
    """From left to right, pick a free job by how often it follows the one before.

    With `weighs_positions`, that count is multiplied by how often the job stands at this position
    or an earlier one. If no free job has any such weight, the second factor alone decides, or
    else chance. The first job is that of a random mined chromosome.
    """
    weights, unplaced, indices = sampler.weights, sampler.unplaced, sampler.indices
    weights[:] = not sampler.weighs_positions
    for position in range(len(child)):
        n_free, seen_here = len(child) - position, matrix.jobs_at[position, :n_mined]
        if sampler.weighs_positions:
            for seen in seen_here:
                weights[seen] += indices[seen] < n_free
        if position == 0:
            job = int(np.int64(seen_here[below(rng, n_mined)]))
        else:
            job = _roulette(sampler.successors[child[position - 1], :n_mined], weights, rng)
        if job < 0 and sampler.weighs_positions:
            job = _seen_so_far(matrix.jobs_at, position, n_mined, sampler, rng)
        elif job < 0:
            job = int(np.int64(unplaced[below(rng, n_free)]))
        child[position], weights[job], last = job, 0, unplaced[n_free - 1]
        unplaced[indices[job]], unplaced[n_free - 1] = last, job
        indices[last], indices[job] = indices[job], n_free - 1


@inlined
def _seen_so_far(
    jobs_at: Genes, position: int, n_mined: int, sampler: SuccessorSampler, rng: Rng
) -> int:
    """A free job, drawn by its count up to this position.

    There is one, since each mined chromosome has more jobs up to here than have been placed.
    """
    n_free = len(jobs_at) - position
    for _ in range(n_free // 4):  # rejection sampling: scans alone take O(n²) for a chromosome
        job = jobs_at[below(rng, position + 1), below(rng, n_mined)]
        if sampler.weights[job]:
            return int(np.int64(job))
    return _roulette(sampler.unplaced[:n_free], sampler.weights, rng)


@inlined
def _roulette(jobs: Genes, weights: Indices, rng: Rng) -> int:
    """One of the jobs, which may repeat, drawn by weight. -1 if none has any."""
    total = 0
    for job in jobs:
        total += weights[job]
    spin = int(uniform(rng) * total)
    for job in jobs:
        spin -= weights[job]
        if spin < 0:
            return int(np.int64(job))
    return -1
