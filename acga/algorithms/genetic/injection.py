"""When and how artificial chromosomes are injected."""

from dataclasses import dataclass
from typing import Annotated, NamedTuple

from acga.algorithms.genetic.mining import DominanceMatrix, make_matrix, mine
from acga.algorithms.genetic.population import Population
from acga.algorithms.genetic.sampling import Sampler, artificial_chromosome, make_sampler
from acga.algorithms.parameters import Choice, Number, Parameters
from acga.kernels.jit import Genes, inlined
from acga.kernels.rng import Rng

StartingGen = Annotated[int, Number("The first generation that may inject", 0, 10**15)]
Interval = Annotated[int, Number("Inject at each multiple of this generation", 1, 10**15)]
_ORDERS = Choice("The order in which injection fills positions", ("random", "sequential"))

_NEVER = 2**62


@dataclass(frozen=True)
class InjectionParameters(Parameters):
    starting_gen: StartingGen = 500
    interval: Interval = 50
    assign_seq: Annotated[str, _ORDERS] = "random"


class Injection(NamedTuple):
    starting_gen: int
    interval: int
    matrix: DominanceMatrix
    sampler: Sampler


def make_injection(parameters: InjectionParameters | None, size: int, n_jobs: int) -> Injection:
    """Without parameters, an injection that is never due."""
    matrix = make_matrix(size, n_jobs)
    if parameters is None:
        return Injection(_NEVER, 1, matrix, make_sampler(size, n_jobs, in_random_order=False))
    sampler = make_sampler(size, n_jobs, in_random_order=parameters.assign_seq == "random")
    return Injection(parameters.starting_gen, parameters.interval, matrix, sampler)


@inlined
def is_injection_due(injection: Injection, generation: int) -> bool:
    return generation >= injection.starting_gen and generation % injection.interval == 0


@inlined
def begin_injection(injection: Injection, population: Population) -> int:
    """Mine the population. Returns the number of chromosomes that were mined."""
    return mine(population, injection.matrix)


@inlined
def sample_chromosome(injection: Injection, n_mined: int, child: Genes, rng: Rng) -> None:
    artificial_chromosome(injection.matrix, n_mined, injection.sampler, child, rng)
