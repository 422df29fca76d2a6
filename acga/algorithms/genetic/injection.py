"""When and how artificial chromosomes are injected."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

from acga.algorithms.genetic.evaporation import (
    evaporating_chromosome,
    make_evaporating_sampler,
    reset_weights,
)
from acga.algorithms.genetic.mining import DominanceMatrix, make_matrix, mine
from acga.algorithms.genetic.population import Population
from acga.algorithms.genetic.sampling import Sampler, artificial_chromosome, make_sampler
from acga.algorithms.genetic.successors import (
    list_successors,
    make_successor_sampler,
    successor_chromosome,
)
from acga.algorithms.parameters import Choice, Number, Parameters
from acga.errors import AcgaError
from acga.kernels.jit import Genes, inlined
from acga.kernels.monitor import Monitor
from acga.kernels.rng import Rng

StartingGen = Annotated[int, Number("The first generation that may inject", 0, 10**15)]
Interval = Annotated[int, Number("Inject at each multiple of this generation", 1, 10**15)]
_ORDERS = Choice("The order in which injection fills positions", ("random", "sequential"))
MININGS = Choice("What injection counts in the better members", ("position", "successor", "both"))


@dataclass(frozen=True)
class InjectionParameters(Parameters):
    starting_gen: StartingGen = 500
    interval: Interval = 50
    assign_seq: Annotated[str, _ORDERS] = "random"
    evaporation: Annotated[
        float, Number("The share of its weight that a picked cell loses", 0, 1)
    ] = 0.0
    mining: Annotated[str, MININGS] = "position"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.mining not in ("successor", "both"):
            return
        if self.evaporation:
            raise AcgaError(
                f"evaporation={self.evaporation:g} needs mining=position. "
                f"mining={self.mining} has no evaporation."
            )
        if self.assign_seq != "random":
            raise AcgaError(
                f"assignSeq={self.assign_seq} needs mining=position. "
                f"mining={self.mining} always fills positions from left to right."
            )


_NEVER = InjectionParameters(starting_gen=10**15)


class Injection(NamedTuple):
    starting_gen: int
    interval: int
    matrix: DominanceMatrix
    sampler: Any  # the working space of the next two kernels
    prepare: Callable[[DominanceMatrix, int, Any, Monitor], None]
    sample: Callable[[DominanceMatrix, int, Any, Genes, Rng], None]


def make_injection(parameters: InjectionParameters | None, population: Population) -> Injection:
    """Without parameters, an injection that is never due."""
    parameters = parameters or _NEVER
    size, n_genes = len(population.members), population.genes.shape[1]
    common = parameters.starting_gen, parameters.interval, make_matrix(size, n_genes)
    if parameters.mining != "position":
        following = make_successor_sampler(population.genes, parameters.mining == "both")
        return Injection(*common, following, list_successors, successor_chromosome)
    in_random_order = parameters.assign_seq == "random"
    if parameters.evaporation:
        weighted = make_evaporating_sampler(size, n_genes, in_random_order, parameters.evaporation)
        return Injection(*common, weighted, reset_weights, evaporating_chromosome)
    sampler = make_sampler(size, n_genes, in_random_order)
    return Injection(*common, sampler, _prepare_nothing, artificial_chromosome)


@inlined
def _prepare_nothing(
    matrix: DominanceMatrix, n_mined: int, sampler: Sampler, monitor: Monitor
) -> None:
    pass


@inlined
def is_injection_due(injection: Injection, generation: int) -> bool:
    return generation >= injection.starting_gen and generation % injection.interval == 0


@inlined
def begin_injection(injection: Injection, population: Population, monitor: Monitor) -> int:
    """Mine the population, and return how many were mined. If it ends late, sample nothing."""
    n_mined = mine(population, injection.matrix, monitor)
    if not monitor.state.is_late:
        injection.prepare(injection.matrix, n_mined, injection.sampler, monitor)
    return n_mined


@inlined
def sample_chromosome(injection: Injection, n_mined: int, child: Genes, rng: Rng) -> None:
    injection.sample(injection.matrix, n_mined, injection.sampler, child, rng)
