"""ACGA on a small population of local optima. It knows nothing of the problem."""

from acga.algorithms.genetic.loop import Breeding, Injection, is_injection_due
from acga.algorithms.genetic.mining import mine
from acga.algorithms.genetic.population import Population, bring_best_forward, fittest, mean_cost
from acga.algorithms.genetic.sampling import artificial_chromosome
from acga.algorithms.ils import IlsState, improve
from acga.kernels.jit import Genes, inlined, kernel
from acga.kernels.monitor import Monitor, add_point, is_over
from acga.kernels.rng import Rng, shuffle, uniform
from acga.kernels.sequences import copy

_FIRST_PATIENCE = 0.25  # kicks for each job
_STALLED_GENERATIONS = 2


@kernel
def memetic_search(
    walk: IlsState,
    population: Population,
    breeding: Breeding,
    injection: Injection,
    monitor: Monitor,
    rng: Rng,
) -> None:
    """Evolve one population after another, each with a longer local search than the last."""
    genes, costs, state = population.genes, population.costs, monitor.state
    patience = int(genes.shape[1] * _FIRST_PATIENCE) + 1
    while not is_over(monitor):
        for row in population.members:
            costs[row] = improve(walk, genes[row], genes[row, :0], patience, monitor, rng)
            if is_over(monitor):
                break
        stalled = 0
        while stalled < _STALLED_GENERATIONS and not is_over(monitor):
            state.mean = mean_cost(population)
            state.generation += 1
            best = costs[fittest(population)]
            _renew(walk, population, breeding, injection, patience, monitor, rng)
            stalled = 0 if costs[fittest(population)] < best else stalled + 1
        for row in population.members:
            shuffle(rng, genes[row])
        patience += patience // 2 + 1
    add_point(monitor, state.generation, state.mean if state.generation else monitor.best_cost[0])


@inlined
def _renew(
    walk: IlsState,
    population: Population,
    breeding: Breeding,
    injection: Injection,
    patience: int,
    monitor: Monitor,
    rng: Rng,
) -> None:
    """Make and improve as many offspring as there are members, and keep the better half."""
    genes, costs, matrix = population.genes, population.costs, injection.matrix
    injects = is_injection_due(injection, monitor.state.generation)
    n_voters = mine(population, matrix) if injects else 0
    size = len(population.members)
    kept = size
    for _ in range(size):
        row = population.rows[kept]
        if injects:
            parent = matrix.voters[0]
            artificial_chromosome(matrix, n_voters, injection.sampler, genes[row], rng)
        else:
            parent = _make_child(population, breeding, genes[row], rng)
        costs[row] = improve(walk, genes[row], genes[parent], patience, monitor, rng)
        if is_over(monitor):
            return
        # An equal cost mostly means the same schedule, and clones would soon be all there is.
        is_new = True
        for other in population.rows[:kept]:
            is_new &= costs[other] != costs[row]
        kept += is_new
    bring_best_forward(population.rows[:kept], costs, size)


@inlined
def _make_child(population: Population, breeding: Breeding, child: Genes, rng: Rng) -> int:
    """Returns its first parent."""
    genes, operators = population.genes, breeding.operators
    parent = operators.selection(population.members, population.costs, rng)
    if uniform(rng) < breeding.crossover_rate:
        mate = operators.selection(population.members, population.costs, rng)
        operators.crossover(genes[parent], genes[mate], child, breeding.scratch, rng)
    else:
        copy(genes[parent], child)
    if uniform(rng) < breeding.mutation_rate:
        operators.mutation(child, rng)
    return parent
