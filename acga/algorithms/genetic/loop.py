"""The generation loop of SGA, GADP, ACGA and ACGADP. It works on any problem's compiled cost."""

import numpy as np

from acga.algorithms.genetic.injection import (
    Injection,
    begin_injection,
    is_injection_due,
    sample_chromosome,
)
from acga.algorithms.genetic.operators import Breeding, cross, mutate, select
from acga.algorithms.genetic.population import (
    Population,
    bring_best_forward,
    mean_cost,
    replace_all_but_best,
)
from acga.kernels.jit import CompiledCost, Indices, kernel
from acga.kernels.monitor import Monitor, add_point, is_point_due, offer, spend
from acga.kernels.rng import Rng, successes
from acga.kernels.sequences import copy, same


@kernel
def evolve(
    cost: CompiledCost,
    population: Population,
    breeding: Breeding,
    injection: Injection,
    monitor: Monitor,
    rng: Rng,
) -> None:
    generation_work = len(population.members) * len(monitor.best)
    generation = 0
    spend(monitor, generation_work)
    evaluate(cost, population, population.members, monitor)
    add_point(monitor, generation, mean_cost(population))

    while spend(monitor, generation_work):
        generation += 1
        if is_injection_due(injection, generation):
            inject(population, injection, rng)
            evaluate(cost, population, population.spares, monitor)
            bring_best_forward(population.rows, population.costs, len(population.members))
        else:
            changed = breed(population, breeding, rng)
            evaluate(cost, population, breeding.changed[:changed], monitor)
            replace_all_but_best(population, breeding.elites)
        if is_point_due(monitor):
            add_point(monitor, generation, mean_cost(population))
    add_point(monitor, generation, mean_cost(population))


@kernel
def breed(population: Population, breeding: Breeding, rng: Rng) -> np.uint64:
    """Make a child for each member that is no elite. Returns how many need evaluating.

    A random draw for each child would cause mispredicted branches. Children are interchangeable,
    so it is enough to draw how many are crossed and mutated, and to make them in four groups:
    only crossed, crossed and mutated, only mutated, and neither.
    """
    genes, costs, members = population.genes, population.costs, population.members
    operators, parents, changed = breeding.operators, breeding.parents, breeding.changed
    children = population.spares[breeding.elites :]
    crossed = successes(rng, len(children), breeding.crossover_rate)
    only_crossed = crossed - successes(rng, crossed, breeding.mutation_rate)
    varied = crossed + successes(rng, len(children) - crossed, breeding.mutation_rate)

    for child in children:
        parents[child] = select(operators, members, costs, rng)
        costs[child] = costs[parents[child]]
    for child in children[:crossed]:
        mate = select(operators, members, costs, rng)
        cross(breeding, genes[parents[child]], genes[mate], genes[child], rng)
    for child in children[crossed:]:
        copy(genes[parents[child]], genes[child])
    for index, child in enumerate(children[only_crossed:varied]):
        mutate(operators, genes[child], rng)
        changed[index] = child

    count = np.uint64(varied - only_crossed)
    for child in children[:only_crossed]:  # a child that equals its parent keeps its cost
        changed[count] = child
        count += np.uint64(not same(genes[child], genes[parents[child]]))
    return count


@kernel
def inject(population: Population, injection: Injection, rng: Rng) -> None:
    """Sample as many artificial chromosomes as there are members."""
    n_mined = begin_injection(injection, population)
    for row in population.spares:
        sample_chromosome(injection, n_mined, population.genes[row], rng)


@kernel
def evaluate(cost: CompiledCost, population: Population, rows: Indices, monitor: Monitor) -> None:
    genes, costs = population.genes, population.costs
    for row in rows:
        costs[row] = cost.function(cost.data, genes[row])
    for row in rows:
        offer(monitor, genes[row], costs[row])
