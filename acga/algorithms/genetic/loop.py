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
from acga.kernels.jit import CompiledCost, Indices, inlined, kernel
from acga.kernels.monitor import (
    Monitor,
    add_point,
    end_search,
    is_out_of_time,
    is_point_due,
    must_stop_after,
    offer,
    spend,
)
from acga.kernels.rng import Rng, successes
from acga.kernels.sequences import copy, same


@kernel
def evolve(
    cost: CompiledCost,
    population: Population,
    required: Indices,
    breeding: Breeding,
    injection: Injection,
    monitor: Monitor,
    rng: Rng,
) -> None:
    n_genes, size = len(monitor.best), len(population.members)
    if not first_generation(cost, population, required, monitor):
        return

    generation = 0
    while spend(monitor, size * n_genes):
        injects = is_injection_due(injection, generation + 1)
        if injects:
            offspring = population.spares[: inject(population, injection, monitor, rng)]
        else:
            offspring = breeding.changed[: breed(population, breeding, monitor, rng)]
        n_evaluated = evaluate(cost, population, offspring, monitor)
        if monitor.state.is_late:
            end_search(monitor, (size - n_evaluated) * n_genes)
            break
        if injects:
            bring_best_forward(population.rows, population.costs, size)
        else:
            replace_all_but_best(population, breeding.elites)
        generation += 1
        if is_point_due(monitor):
            add_point(monitor, generation, mean_cost(population))
    add_point(monitor, generation, mean_cost(population))


@inlined
def first_generation(
    cost: CompiledCost, population: Population, required: Indices, monitor: Monitor
) -> bool:
    """Evaluate the members, and return whether any time is left.

    The first member and the `required` rows, which ascend, are evaluated even if none is.
    """
    genes, costs, rows, members, spares = population
    spend(monitor, len(members) * genes.shape[1])
    count = evaluate(cost, population, members, monitor)
    for row in required:
        if row >= count:
            members[count], members[row] = row, members[count]
            count += evaluate(cost, population, members[count : count + 1], monitor)
    if monitor.state.is_late:
        end_search(monitor, (len(members) - count) * genes.shape[1])
    add_point(monitor, 0, mean_cost(Population(genes, costs, rows, members[:count], spares)))
    return not monitor.state.is_late


@kernel
def breed(population: Population, breeding: Breeding, monitor: Monitor, rng: Rng) -> int:
    """Make a child for each member that is no elite. Returns how many to evaluate: 0 if late.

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

    # The clock is polled between batches, as even a test for each child slows small searches.
    batch = monitor.state.poll_mask + 1
    for start in range(0, len(children), batch):
        if start and is_out_of_time(monitor):
            return 0
        for child in children[start : start + batch]:
            parents[child] = select(operators, members, costs, rng)
            costs[child] = costs[parents[child]]
    for start in range(0, crossed, batch):
        if start and is_out_of_time(monitor):
            return 0
        for child in children[start : min(start + batch, crossed)]:
            mate = select(operators, members, costs, rng)
            cross(breeding, genes[parents[child]], genes[mate], genes[child], rng)
    for child in children[crossed:]:
        copy(genes[parents[child]], genes[child])
    mutated = children[only_crossed:varied]
    for start in range(0, len(mutated), batch):
        if start and is_out_of_time(monitor):
            return 0
        for child in mutated[start : start + batch]:
            mutate(operators, genes[child], rng)

    for index, child in enumerate(mutated):
        changed[index] = child
    count = np.uint64(len(mutated))
    for child in children[:only_crossed]:  # a child that equals its parent keeps its cost
        changed[count] = child
        count += np.uint64(not same(genes[child], genes[parents[child]]))
    return int(np.int64(count))


@kernel
def inject(population: Population, injection: Injection, monitor: Monitor, rng: Rng) -> int:
    """Sample as many artificial chromosomes as there are members. Returns how many: 0 if late."""
    spares = population.spares
    n_mined = begin_injection(injection, population, monitor)
    if monitor.state.is_late:
        return 0
    for index, row in enumerate(spares):
        sample_chromosome(injection, n_mined, population.genes[row], rng)
        if must_stop_after(monitor, index):
            return 0
    return len(spares)


@kernel
def evaluate(cost: CompiledCost, population: Population, rows: Indices, monitor: Monitor) -> int:
    """Evaluate the rows in batches, until the time is up. Returns how many were done."""
    genes, costs, done = population.genes, population.costs, 0
    while done < len(rows) and not (done and is_out_of_time(monitor)):
        batch = rows[done : done + monitor.state.poll_mask + 1]
        for row in batch:
            costs[row] = cost.function(cost.data, genes[row])
        for row in batch:
            offer(monitor, genes[row], costs[row])
        done += len(batch)
    return done
