"""Mining the better chromosomes for their dominance matrix (the paper's section 3)."""

from typing import NamedTuple

import numpy as np

from acga.algorithms.genetic.population import Population, mean_cost
from acga.kernels.jit import GENE, Genes, Indices, inlined, kernel
from acga.kernels.sequences import same


class DominanceMatrix(NamedTuple):
    """How often each job stands at each position: as often as that position's ballots name it.

    Most ballots soon name the job of the first voter, the favourite. Those that dissent come first.
    """

    favourite: Genes
    places: Genes  # by job, its position in the favourite
    ballots: Genes  # [position, voter]
    dissenters: Indices  # by position
    voters: Indices  # the rows of the chromosomes that were counted, then any others


def make_matrix(size: int, n_jobs: int) -> DominanceMatrix:
    return DominanceMatrix(
        favourite=np.empty(n_jobs, GENE),
        places=np.empty(n_jobs, GENE),
        ballots=np.empty((n_jobs, size), GENE),
        dissenters=np.empty(n_jobs, np.uint32),
        voters=np.empty(size, np.uint32),
    )


@inlined
def mine(population: Population, matrix: DominanceMatrix) -> int:
    """Fill the matrix from the better members. Returns how many voted."""
    n_voters = better_than_mean(population, matrix.voters)
    dominance_matrix(population.genes, matrix.voters[:n_voters], matrix)
    return n_voters


@kernel
def better_than_mean(population: Population, voters: Indices) -> int:
    """List the members that beat the mean cost, or all where none does. Returns how many."""
    mean = mean_cost(population)
    count = 0
    for row in population.members:
        voters[count] = row
        count += population.costs[row] < mean
    if count == 0:
        for index in range(len(voters)):
            voters[index] = population.members[index]
    return count or len(voters)


@kernel
def dominance_matrix(genes: Genes, voters: Indices, matrix: DominanceMatrix) -> None:
    favourite, dissenters = genes[voters[0]], matrix.dissenters
    for position in range(len(favourite)):
        job = favourite[position]
        matrix.favourite[position], matrix.places[job], dissenters[position] = job, position, 0
        matrix.ballots[position][:] = job
    for row in voters:
        if same(genes[row], favourite):
            continue
        for position in range(len(favourite)):
            if genes[row, position] != favourite[position]:
                matrix.ballots[position, dissenters[position]] = genes[row, position]
                dissenters[position] += 1
