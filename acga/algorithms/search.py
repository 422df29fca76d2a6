"""Sets up the compiled search that a configuration names."""

import numpy as np

from acga.algorithms.configuration import LOCAL_SEARCHES, Configuration
from acga.algorithms.custom import custom_search, make_run
from acga.algorithms.genetic.loop import Breeding, Injection, evolve
from acga.algorithms.genetic.mining import make_matrix
from acga.algorithms.genetic.operators import operators_named
from acga.algorithms.genetic.population import Population, make_population, randomise
from acga.algorithms.genetic.sampling import make_sampler
from acga.algorithms.genetic.two_point import make_scratch
from acga.algorithms.ils import IlsState, iterated_local_search
from acga.algorithms.memetic import memetic_search
from acga.algorithms.specialists import specialist
from acga.errors import AcgaError
from acga.kernels.jit import GENE, Genes, call_cached
from acga.kernels.monitor import Monitor
from acga.kernels.rng import Rng
from acga.plugins.plugin import Plugin
from acga.problems import Instance

_NEVER = 2**62
_MAX_GENES = 10**8  # 600 MB with the offspring and the dominance matrix


def check_fit(instance: Instance, configuration: Configuration) -> None:
    """Refuse a configuration that cannot run on this instance."""
    size = configuration.population_size or 1
    if size * instance.n_jobs > _MAX_GENES:
        raise AcgaError(
            f"populationSize={size} is too large for the {instance.n_jobs:,} jobs of "
            f"{instance.name}: their product may be at most {_MAX_GENES:,}."
        )
    if configuration.is_seeded and not specialist(instance).seeding:
        raise AcgaError(
            f"algo={configuration.algo} needs seeding, which {instance.name} lacks. Define "
            "seeding(data, sequence) in the problem's file, or use sga or acga."
        )


def search(
    instance: Instance,
    configuration: Configuration,
    monitor: Monitor,
    rng: Rng,
    start: Genes | None,
) -> None:
    """The monitor gets the result. `start` takes the place of the first random sequence."""
    algo = configuration.algo
    if not (algo in LOCAL_SEARCHES or isinstance(algo, Plugin)):
        genetic_algorithm(instance, configuration, monitor, rng, start)
        return

    population = _first_population(instance, configuration, GENE, rng)
    first = population.genes[0]
    if start is not None:
        first[:] = start
    if isinstance(algo, Plugin):
        call_cached(custom_search, algo.function(), make_run(instance, monitor), first, rng)
        return
    local_search = specialist(instance).local_search(instance)
    walk = IlsState(local_search, np.empty_like(first), np.empty_like(first))
    if algo == "ils":
        call_cached(iterated_local_search, walk, first, monitor, rng)
    else:
        variation = _breeding(instance, configuration), _injection(instance, configuration)
        call_cached(memetic_search, walk, population, *variation, monitor, rng)


def genetic_algorithm(
    instance: Instance,
    configuration: Configuration,
    monitor: Monitor,
    rng: Rng,
    start: Genes | None = None,
) -> Population:
    gene_type = GENE if configuration.plugins else instance._gene_type
    population = _first_population(instance, configuration, gene_type, rng)
    members = population.genes[: len(population.members)]
    if configuration.is_seeded and (seeding := specialist(instance).seeding):
        seeding(instance, members, monitor)
    if start is not None:
        members[-1] = start
    variation = _breeding(instance, configuration), _injection(instance, configuration)
    call_cached(evolve, instance._model, population, *variation, monitor, rng)
    return population


def _first_population(
    instance: Instance, configuration: Configuration, gene_type: type[np.generic], rng: Rng
) -> Population:
    size = configuration.population_size or 1
    population = make_population(size, instance.n_jobs, instance._cost_type, gene_type)
    call_cached(randomise, population, rng)
    return population


def _breeding(instance: Instance, configuration: Configuration) -> Breeding:
    parameters, can_vary = configuration.values, instance.n_jobs > 1
    size = parameters["population_size"]
    return Breeding(
        operators_named(parameters["selection"], parameters["crossover"], parameters["mutation"]),
        elites=round(size * parameters.get("elite_fraction", 0)),
        crossover_rate=parameters["crossover_rate"] * can_vary,
        mutation_rate=parameters["mutation_rate"] * can_vary,
        scratch=make_scratch(instance.n_jobs),
        parents=np.empty(2 * size, np.uint32),
        changed=np.empty(size, np.uint32),
    )


def _injection(instance: Instance, configuration: Configuration) -> Injection:
    parameters = configuration.values
    return Injection(
        starting_gen=parameters.get("starting_gen", _NEVER),
        interval=parameters.get("interval", 1),
        matrix=make_matrix(parameters["population_size"], instance.n_jobs),
        sampler=make_sampler(
            parameters["population_size"],
            instance.n_jobs,
            in_random_order=configuration.assign_seq == "random",
        ),
    )
