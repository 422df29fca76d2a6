"""Mining the better chromosomes for their dominance matrix (the paper's section 3)."""

import math
from typing import NamedTuple

import numpy as np

from acga.algorithms.genetic.population import Population, mean_cost
from acga.kernels.jit import GENE, Genes, Indices, inlined, kernel
from acga.kernels.monitor import Monitor, must_stop_after
from acga.kernels.sequences import same


class DominanceMatrix(NamedTuple):
    """The job-by-position counts, stored as the list of jobs that were seen at each position.

    In a converged population most of those equal the job of the first mined chromosome, the base.
    The jobs that differ from it come first in each list, so that sampling can skip the rest.
    """

    base: Genes
    places: Genes  # by job, its position in the base
    jobs_at: Genes  # [position, mined chromosome]
    n_differing: Indices  # by position
    mined_rows: Indices  # the population's rows that were counted


def make_matrix(size: int, n_genes: int) -> DominanceMatrix:
    return DominanceMatrix(
        base=np.empty(n_genes, GENE),
        places=np.empty(n_genes, GENE),
        jobs_at=np.empty((n_genes, size), GENE),
        n_differing=np.empty(n_genes, np.uint32),
        mined_rows=np.empty(size, np.uint32),
    )


@inlined
def mine(population: Population, matrix: DominanceMatrix, monitor: Monitor) -> int:
    """Fill the matrix from the better members. Returns how many were counted."""
    n_mined = better_than_mean(population, matrix.mined_rows)
    dominance_matrix(population.genes, matrix.mined_rows[:n_mined], matrix, monitor)
    return n_mined


@kernel
def better_than_mean(population: Population, mined_rows: Indices) -> int:
    """List the members that beat the mean cost, and return how many they are.

    If none does, it lists all whose cost is finite, or else all.
    """
    mean = mean_cost(population)
    count = 0
    for row in population.members:
        mined_rows[count] = row
        count += population.costs[row] < mean
    if count == 0:
        for row in population.members:
            mined_rows[count] = row
            count += population.costs[row] < math.inf or mean == math.inf
    return count


@kernel
def dominance_matrix(
    genes: Genes, mined_rows: Indices, matrix: DominanceMatrix, monitor: Monitor
) -> None:
    base, n_differing = genes[mined_rows[0]], matrix.n_differing
    for position in range(len(base)):
        job = base[position]
        matrix.base[position], matrix.places[job], n_differing[position] = job, position, 0
        matrix.jobs_at[position][:] = job
    for index, row in enumerate(mined_rows):
        if must_stop_after(monitor, index):
            return
        if same(genes[row], base):
            continue
        for position in range(len(base)):
            if genes[row, position] != base[position]:
                matrix.jobs_at[position, n_differing[position]] = genes[row, position]
                n_differing[position] += 1
