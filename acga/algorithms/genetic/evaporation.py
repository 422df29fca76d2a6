"""Sampling with evaporation: each pick weakens its cell, so later chromosomes differ more.

The weights change between draws, so this follows the paper's roulette step by step, without the
shortcut of `sampling`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.algorithms.genetic.mining import DominanceMatrix
from acga.kernels.jit import GENE, Genes, Indices, inlined, kernel
from acga.kernels.monitor import Monitor, must_stop_after
from acga.kernels.rng import Rng, below, shuffle, uniform

_MIN_WEIGHT = 1e-300  # keeps a weight from underflowing to 0, which would rule its job out


class EvaporatingSampler(NamedTuple):
    retained: float  # the share of its weight that a cell keeps when it is picked
    in_random_order: bool
    jobs: Genes  # [position, cell]: the distinct jobs that were seen there
    weights: NDArray[np.float64]  # [position, cell]
    n_cells: Indices  # by position
    order: Genes  # the positions, in their turn
    unassigned: Genes  # every job; those that are still free come first
    indices: Genes  # by job, where it stands in `unassigned`


def make_evaporating_sampler(
    size: int, n_genes: int, in_random_order: bool, evaporation: float
) -> EvaporatingSampler:
    shape = n_genes, min(size, n_genes)
    cells = np.empty(shape, GENE), np.empty(shape), np.empty(n_genes, np.uint32)
    order, unassigned, indices = np.tile(np.arange(n_genes, dtype=GENE), (3, 1))
    return EvaporatingSampler(1 - evaporation, in_random_order, *cells, order, unassigned, indices)


@kernel
def reset_weights(
    matrix: DominanceMatrix, n_mined: int, sampler: EvaporatingSampler, monitor: Monitor
) -> None:
    """Start an injection from the mined counts."""
    for position in range(len(sampler.order)):
        jobs, weights, n_cells = sampler.jobs[position], sampler.weights[position], 0
        for job in matrix.jobs_at[position, :n_mined]:
            cell = 0
            while cell < n_cells and jobs[cell] != job:
                cell += 1
            if cell == n_cells:
                jobs[cell], weights[cell], n_cells = job, 0, n_cells + 1
            weights[cell] += 1
        sampler.n_cells[position] = n_cells
        if must_stop_after(monitor, position):
            return


@kernel
def evaporating_chromosome(
    matrix: DominanceMatrix, n_mined: int, sampler: EvaporatingSampler, child: Genes, rng: Rng
) -> None:
    unassigned, indices, n_free = sampler.unassigned, sampler.indices, len(child)
    if sampler.in_random_order:
        shuffle(rng, sampler.order)
    for position in sampler.order:
        cell = _roulette(sampler, position, n_free, rng)
        if cell < 0:
            job = unassigned[below(rng, n_free)]
        else:
            job, weight = sampler.jobs[position, cell], sampler.weights[position, cell]
            sampler.weights[position, cell] = max(weight, _MIN_WEIGHT) * sampler.retained
        child[position] = job
        n_free -= 1
        last = unassigned[n_free]
        unassigned[indices[job]], unassigned[n_free] = last, job
        indices[last], indices[job] = indices[job], n_free


@inlined
def _roulette(sampler: EvaporatingSampler, position: int, n_free: int, rng: Rng) -> int:
    """The cell of a free job, drawn by weight, or -1 if no free job has any weight."""
    jobs, weights = sampler.jobs[position, : sampler.n_cells[position]], sampler.weights[position]
    total = 0.0
    for cell in range(len(jobs)):
        total += weights[cell] * (sampler.indices[jobs[cell]] < n_free)
    spin, chosen = uniform(rng) * total, -1
    for cell in range(len(jobs)):
        if spin >= 0 and weights[cell] > 0 and sampler.indices[jobs[cell]] < n_free:
            spin, chosen = spin - weights[cell], cell
    return chosen
