"""A memetic algorithm: ACGA on a small population of local optima."""

from dataclasses import dataclass, fields, replace
from typing import Annotated

from acga.algorithms.base import CompiledAlgorithm, Search
from acga.algorithms.genetic.injection import (
    MININGS,
    Injection,
    InjectionParameters,
    Interval,
    StartingGen,
    begin_injection,
    is_injection_due,
    make_injection,
    sample_chromosome,
)
from acga.algorithms.genetic.operators import (
    Breeding,
    BreedingParameters,
    cross,
    make_breeding,
    mutate,
    select,
)
from acga.algorithms.genetic.population import (
    Population,
    bring_best_forward,
    fittest,
    mean_cost,
    random_population,
    randomise,
)
from acga.algorithms.ils import IlsState, improve, make_ils_state
from acga.algorithms.parameters import Choice, PopulationSize
from acga.kernels.jit import Genes, inlined, kernel
from acga.kernels.monitor import Monitor, add_point, end_search, is_over
from acga.kernels.rng import Rng, uniform
from acga.kernels.sequences import copy


@dataclass(frozen=True)
class MemeticParameters(InjectionParameters, BreedingParameters):
    population_size: PopulationSize = 6
    starting_gen: StartingGen = 2
    interval: Interval = 2
    mining: Annotated[str, Choice(MININGS.help, ("auto", *MININGS.options))] = "auto"

    def injection(self, is_advised: bool) -> InjectionParameters | None:
        """mining=auto mines positions if the problem advises it, or a key of injection is set."""
        if self.mining != "auto":
            return self
        keys = [field.name for field in fields(InjectionParameters)]
        is_set = any(getattr(self, key) != getattr(MemeticParameters, key) for key in keys)
        return replace(self, mining="position") if is_advised or is_set else None


class Memetic(CompiledAlgorithm[MemeticParameters]):
    def search(self, search: Search, parameters: MemeticParameters) -> None:
        population = random_population(search, parameters.population_size)
        steps = search.problem.local_search()
        steps = steps._replace(descend=steps.memetic_descend or steps.descend)
        ils = make_ils_state(steps, search.problem.n_genes)
        breeding = make_breeding(parameters, search.problem.n_genes)
        injecting = parameters.injection(ils.search.injects)
        injection = make_injection(injecting, population) if injecting else None
        search.call(memetic_search, ils, population, breeding, injection)


ALGORITHMS = [Memetic("memetic", version=3, parameters=MemeticParameters)]


@kernel
def memetic_search(
    ils: IlsState,
    population: Population,
    breeding: Breeding,
    injection: Injection | None,
    monitor: Monitor,
    rng: Rng,
) -> None:
    """Evolve a population until it stalls. Then restart, and allow 1.5 times the failed kicks."""
    genes, costs, state = population.genes, population.costs, monitor.state
    patience = int(genes.shape[1] * ils.search.patience) + 1
    while not is_over(monitor):
        for row in population.members:
            costs[row] = improve(ils, genes[row], genes[row, :0], patience, monitor, rng)
            if is_over(monitor):
                break
        stalled = 0
        while stalled < ils.search.stalls and not is_over(monitor):
            state.mean = mean_cost(population)
            state.generation += 1
            best = costs[fittest(population)]
            _next_generation(ils, population, breeding, injection, patience, monitor, rng)
            stalled = 0 if costs[fittest(population)] < best else stalled + 1
        randomise(population, monitor, rng)
        patience += patience // 2 + 1
    add_point(monitor, state.generation, state.mean if state.generation else monitor.best_cost[0])


@inlined
def _next_generation(
    ils: IlsState,
    population: Population,
    breeding: Breeding,
    injection: Injection | None,
    patience: int,
    monitor: Monitor,
    rng: Rng,
) -> None:
    """Make and improve as many offspring as there are members, and keep the better half."""
    genes, costs = population.genes, population.costs
    injects, n_mined = False, 0
    if injection is not None and is_injection_due(injection, monitor.state.generation):
        injects, n_mined = True, begin_injection(injection, population, monitor)
    if monitor.state.is_late:
        end_search(monitor, 0)
        return
    size = len(population.members)
    kept = size
    for _ in range(size):
        row = population.rows[kept]
        if injection is not None and injects:  # numba compiles no branch that None rules out
            parent = injection.matrix.mined_rows[0]
            sample_chromosome(injection, n_mined, genes[row], rng)
        else:
            parent = _make_child(population, breeding, genes[row], rng)
        costs[row] = improve(ils, genes[row], genes[parent], patience, monitor, rng)
        if is_over(monitor):
            return
        # An equal cost usually means a duplicate, and duplicates would take over the population.
        is_new = True
        for other in population.rows[:kept]:
            is_new &= costs[other] != costs[row]
        kept += is_new
    bring_best_forward(population.rows[:kept], costs, size)


@inlined
def _make_child(population: Population, breeding: Breeding, child: Genes, rng: Rng) -> int:
    """Breed one child, and return the row of its first parent."""
    genes, operators = population.genes, breeding.operators
    parent = select(operators, population.members, population.costs, rng)
    if uniform(rng) < breeding.crossover_rate:
        mate = select(operators, population.members, population.costs, rng)
        cross(breeding, genes[parent], genes[mate], child, rng)
    else:
        copy(genes[parent], child)
    if uniform(rng) < breeding.mutation_rate:
        mutate(operators, child, rng)
    return parent
