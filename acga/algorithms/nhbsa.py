"""NHBSA, Tsutsui's node histogram based sampling algorithm, with templates.

Like ACGA it counts how often each job stands at each position. But it has no crossover or mutation:
every child is a member with some of its positions sampled again from those counts.
"""

from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.algorithms.base import CompiledAlgorithm, Search
from acga.algorithms.genetic.loop import first_generation
from acga.algorithms.genetic.population import Population, mean_cost, random_population
from acga.algorithms.parameters import Number, Parameters, PopulationSize
from acga.errors import AcgaError
from acga.kernels.jit import GENE, CompiledCost, Genes, inlined, kernel
from acga.kernels.monitor import (
    Monitor,
    add_point,
    end_search,
    is_point_due,
    must_stop_after,
    offer,
    spend,
)
from acga.kernels.rng import Rng, below, uniform
from acga.kernels.sequences import copy, swap
from acga.problems import Instance

_MAX_HISTOGRAM_GENES = 10_000  # the histogram then takes 200 MB


@dataclass(frozen=True)
class NhbsaParameters(Parameters):
    population_size: PopulationSize = 50
    bias_ratio: Annotated[
        float, Number("What is added to each count, relative to the mean", 0, 1)
    ] = 0.0002
    resampled_share: Annotated[float, Number("The share of positions sampled again", 0, 1)] = 0.2


class Histogram(NamedTuple):
    counts: NDArray[np.uint16]  # [position, job], over the whole population
    bias: float  # added to every count, so that no job is ruled out
    positions: Genes  # a permutation, whose first entries are the positions to sample
    free_jobs: Genes  # one for each position to sample


class Nhbsa(CompiledAlgorithm[NhbsaParameters]):
    def check(self, problem: Instance, parameters: NhbsaParameters) -> None:
        if problem.n_genes > _MAX_HISTOGRAM_GENES:
            raise AcgaError(
                f"nhbsa takes up to {_MAX_HISTOGRAM_GENES:,} jobs, but {problem.name} has more."
            )

    def search(self, search: Search, parameters: NhbsaParameters) -> None:
        problem, size = search.problem, parameters.population_size
        n_genes = problem.n_genes
        population = random_population(search, size)
        n_resampled = min(max(round(parameters.resampled_share * n_genes), 2), n_genes)
        histogram = Histogram(
            counts=np.zeros((n_genes, n_genes), np.uint16),
            bias=parameters.bias_ratio * size / n_genes,
            positions=np.arange(n_genes, dtype=GENE),
            free_jobs=np.empty(n_resampled, GENE),
        )
        search.call(evolve, problem.compiled_cost(), population, histogram)


ALGORITHMS = [Nhbsa("nhbsa", version=1, parameters=NhbsaParameters)]


@kernel
def evolve(
    cost: CompiledCost, population: Population, histogram: Histogram, monitor: Monitor, rng: Rng
) -> None:
    genes, costs, child = population.genes, population.costs, population.genes[-1]
    members, generation = population.members, 0
    if not first_generation(cost, population, members[:0], monitor):
        return
    for index, row in enumerate(members):
        count(histogram, genes[row], 1)
        if must_stop_after(monitor, index):
            return

    while spend(monitor, len(members) * len(child)):
        for index, row in enumerate(members):
            copy(genes[row], child)
            resample(histogram, child, rng)
            found = cost.function(cost.data, child)
            if found < costs[row]:
                offer(monitor, child, found)
                count(histogram, genes[row], -1)
                count(histogram, child, 1)
                copy(child, genes[row])
                costs[row] = found
            if must_stop_after(monitor, index):
                end_search(monitor, (len(members) - 1 - index) * len(child))
                break
        else:
            generation += 1
        if is_point_due(monitor):
            add_point(monitor, generation, mean_cost(population))
    add_point(monitor, generation, mean_cost(population))


@inlined
def count(histogram: Histogram, sequence: Genes, change: int) -> None:
    for position in range(len(sequence)):
        histogram.counts[position, sequence[position]] += change


@kernel
def resample(histogram: Histogram, child: Genes, rng: Rng) -> None:
    """Free the jobs at random positions, and give each position one of them by roulette."""
    counts, bias, positions, free_jobs = histogram
    for index in range(len(free_jobs)):
        swap(positions, index, index + below(rng, len(child) - index))
        free_jobs[index] = child[positions[index]]
    for index in range(len(free_jobs)):
        row, candidates = counts[positions[index]], free_jobs[index:]
        total = 0
        for job in candidates:
            total += row[job]
        spin, chosen = uniform(rng) * (total + bias * len(candidates)), 0
        while chosen + 1 < len(candidates) and spin >= row[candidates[chosen]] + bias:
            spin -= row[candidates[chosen]] + bias
            chosen += 1
        swap(candidates, 0, chosen)
        child[positions[index]] = candidates[0]
