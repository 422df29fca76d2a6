"""The probability matrix of a past generation, found by running its replication again."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.algorithms.configuration import Configuration
from acga.algorithms.custom import prepare_for_plugins
from acga.algorithms.genetic.mining import better_than_mean
from acga.algorithms.search import genetic_algorithm
from acga.kernels.jit import call_cached
from acga.kernels.monitor import Interrupt, make_monitor
from acga.kernels.rng import make_rng
from acga.problems import Instance


class ProbabilityMatrix(NamedTuple):
    """The entries above 0."""

    job: NDArray[np.intp]
    position: NDArray[np.intp]
    probability: NDArray[np.float64]


def probability_matrix(
    instance: Instance, configuration: Configuration, seed: int, generation: int
) -> ProbabilityMatrix:
    """What injection would sample from after this generation. A budget never steers a search."""
    size, n_jobs = configuration.values["population_size"], instance.n_jobs
    monitor = make_monitor(n_jobs, instance._cost_type, (generation + 1) * size, None, Interrupt())
    prepare_for_plugins(instance, configuration, monitor, seed)
    population = genetic_algorithm(instance, configuration, monitor, make_rng(seed))
    voters = np.empty_like(population.members)
    mined = population.genes[voters[: call_cached(better_than_mean, population, voters)]]
    cells, counts = np.unique(mined * np.intp(n_jobs) + np.arange(n_jobs), return_counts=True)
    return ProbabilityMatrix(cells // n_jobs, cells % n_jobs, counts / len(mined))
