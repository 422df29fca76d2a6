"""The chromosomes of one generation, with room for the next."""

import math
from typing import NamedTuple

import numpy as np

from acga.algorithms.base import Search
from acga.kernels.heap import heapify, sift_down
from acga.kernels.jit import GENE, Costs, Genes, Indices, inlined, kernel
from acga.kernels.monitor import Monitor, must_stop_after
from acga.kernels.rng import Rng, shuffle
from acga.kernels.simd import shuffles


class Population(NamedTuple):
    """Chromosomes never move: selection reorders the numbers of their rows."""

    genes: Genes  # a row for each chromosome
    costs: Costs  # by row
    rows: Indices
    members: Indices  # the first half of `rows`
    spares: Indices  # the second half, where offspring are written


def make_population(
    size: int, n_genes: int, cost_type: type[np.generic], gene_type: type[np.generic] = GENE
) -> Population:
    # Padding: SIMD loads overrun the last row.
    padded = np.empty(2 * size * n_genes + shuffles.WIDTH, gene_type)
    genes = padded[: -shuffles.WIDTH].reshape(2 * size, n_genes)
    genes[:size] = np.arange(n_genes, dtype=gene_type)
    rows = np.arange(2 * size, dtype=np.uint32)
    return Population(genes, np.zeros(2 * size, cost_type), rows, rows[:size], rows[size:])


def random_population(search: Search, size: int, gene_type: type[np.generic] = GENE) -> Population:
    """Equal seeds give every algorithm the same members. Any `start` replaces the first."""
    population = make_population(size, search.problem.n_genes, search.problem.cost_type, gene_type)
    search.call(randomise, population)
    if search.start is not None:
        population.genes[0] = search.start
    return population


@kernel
def randomise(population: Population, monitor: Monitor, rng: Rng) -> None:
    """If the time runs out, the other members keep the given order."""
    for index, row in enumerate(population.members):
        shuffle(rng, population.genes[row])
        if must_stop_after(monitor, index):
            return


@inlined
def fittest(population: Population) -> int:
    best = population.rows[0]
    lowest = population.costs[best]
    for row in population.members:
        if population.costs[row] < lowest:
            best, lowest = row, population.costs[row]
    return best


@kernel
def mean_cost(population: Population) -> float:
    """The mean of the finite costs, or infinity if there is none."""
    base, excess, count = population.costs[population.rows[0]], 0.0, 0
    for row in population.members:
        if population.costs[row] < math.inf:
            # Summing differences keeps the mean of equal costs exact, however large they are.
            base = base if count else population.costs[row]
            excess, count = excess + (population.costs[row] - base), count + 1
    return base + excess / max(count, 1)


@inlined
def replace_all_but_best(population: Population, elites: int) -> None:
    """Keep the best `elites` members, and replace the others with the offspring."""
    bring_best_forward(population.members, population.costs, elites)
    old, new = population.members[elites:], population.spares[elites:]
    for index in range(len(old)):
        old[index], new[index] = new[index], old[index]


@kernel
def bring_best_forward(rows: Indices, costs: Costs, count: int) -> None:
    """Reorder `rows` so that the `count` cheapest come first. Earlier rows win ties."""
    if count == 0:
        return
    heap, others = rows[:count], rows[count:]
    heapify(heap, costs)
    for index in range(len(others)):
        if costs[others[index]] < costs[heap[0]]:
            heap[0], others[index] = others[index], heap[0]
            sift_down(heap, costs, 0)
