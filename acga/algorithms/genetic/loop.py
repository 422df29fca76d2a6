"""The generation loop of SGA, GADP, ACGA and ACGADP. It knows nothing of the problem."""

from typing import NamedTuple

import numpy as np

from acga.algorithms.genetic.mining import DominanceMatrix, mine
from acga.algorithms.genetic.operators import Operators
from acga.algorithms.genetic.population import (
    Population,
    bring_best_forward,
    mean_cost,
    replace_all_but_best,
)
from acga.algorithms.genetic.sampling import Sampler, artificial_chromosome
from acga.kernels.jit import Genes, Indices, inlined, kernel
from acga.kernels.monitor import Monitor, add_point, is_point_due, offer, spend
from acga.kernels.rng import Rng, successes
from acga.kernels.sequences import copy, same
from acga.problems import Model


class Breeding(NamedTuple):
    operators: Operators
    elites: int
    crossover_rate: float
    mutation_rate: float
    scratch: Genes
    parents: Indices  # by the row of a child
    changed: Indices  # the children whose cost is not known


class Injection(NamedTuple):
    starting_gen: int
    interval: int
    matrix: DominanceMatrix
    sampler: Sampler


@kernel
def evolve(
    model: Model,
    population: Population,
    breeding: Breeding,
    injection: Injection,
    monitor: Monitor,
    rng: Rng,
) -> None:
    generation_work = len(population.members) * len(monitor.best)
    generation = 0
    spend(monitor, generation_work)
    evaluate(model, population, population.members, monitor)
    add_point(monitor, generation, mean_cost(population))

    while spend(monitor, generation_work):
        generation += 1
        if is_injection_due(injection, generation):
            inject(population, injection, rng)
            evaluate(model, population, population.spares, monitor)
            bring_best_forward(population.rows, population.costs, len(population.members))
        else:
            changed = breed(population, breeding, rng)
            evaluate(model, population, breeding.changed[:changed], monitor)
            replace_all_but_best(population, breeding.elites)
        if is_point_due(monitor):
            add_point(monitor, generation, mean_cost(population))
    add_point(monitor, generation, mean_cost(population))


@inlined
def is_injection_due(injection: Injection, generation: int) -> bool:
    return generation >= injection.starting_gen and generation % injection.interval == 0


@kernel
def breed(population: Population, breeding: Breeding, rng: Rng) -> np.uint64:
    """Make a child for each member that is no elite. Returns how many need evaluating.

    Children are alike before they are made, so it is enough to draw how many each step gets. They
    line up as: only crossed, crossed and mutated, only mutated, neither. No branch hangs on chance.
    """
    genes, costs, members = population.genes, population.costs, population.members
    operators, parents, changed = breeding.operators, breeding.parents, breeding.changed
    children = population.spares[breeding.elites :]
    crossed = successes(rng, len(children), breeding.crossover_rate)
    only_crossed = crossed - successes(rng, crossed, breeding.mutation_rate)
    varied = crossed + successes(rng, len(children) - crossed, breeding.mutation_rate)

    for child in children:
        parents[child] = operators.selection(members, costs, rng)
        costs[child] = costs[parents[child]]
    for child in children[:crossed]:
        mate = operators.selection(members, costs, rng)
        operators.crossover(genes[parents[child]], genes[mate], genes[child], breeding.scratch, rng)
    for child in children[crossed:]:
        copy(genes[parents[child]], genes[child])
    for index, child in enumerate(children[only_crossed:varied]):
        operators.mutation(genes[child], rng)
        changed[index] = child

    count = np.uint64(varied - only_crossed)
    for child in children[:only_crossed]:  # parents that agree between the cuts have a clone
        changed[count] = child
        count += np.uint64(not same(genes[child], genes[parents[child]]))
    return count


@kernel
def inject(population: Population, injection: Injection, rng: Rng) -> None:
    """Sample as many artificial chromosomes as there are members."""
    matrix, sampler = injection.matrix, injection.sampler
    n_voters = mine(population, matrix)
    for row in population.spares:
        artificial_chromosome(matrix, n_voters, sampler, population.genes[row], rng)


@kernel
def evaluate(model: Model, population: Population, rows: Indices, monitor: Monitor) -> None:
    genes, costs = population.genes, population.costs
    for row in rows:
        costs[row] = model.cost(model.data, genes[row])
    for row in rows:
        offer(monitor, genes[row], costs[row])
