"""Selection, crossover and mutation.

They have the signatures of users' operators. A crossover fills `child` and leaves its parents
alone. A mutation changes its sequence in place. Both may count on two jobs or more.

The loop also passes `scratch` to a crossover: one number for each job, initially zeros. Only the
two-point crossover uses it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, NamedTuple

import numpy as np

from acga.algorithms.genetic.two_point import make_scratch, two_point_crossover
from acga.algorithms.parameters import Choice, Number, Parameters, PopulationSize
from acga.kernels.jit import Costs, Genes, Indices, allocating, inlined, wrapping
from acga.kernels.rng import Rng, below, two_below, two_positions
from acga.kernels.sequences import copy, move, reverse, swap
from acga.plugins.plugin import Plugin


class Operators(NamedTuple):
    selection: Callable[[Indices, Costs, Rng], int]
    crossover: Callable[[Genes, Genes, Genes, Genes, Rng], None]
    mutation: Callable[[Genes, Rng], None]


class Breeding(NamedTuple):
    operators: Operators
    elites: int
    crossover_rate: float
    mutation_rate: float
    scratch: Genes  # for the crossover
    parents: Indices  # by the row of a child
    changed: Indices  # the children whose cost is not known


@inlined
def binary_tournament(rows: Indices, costs: Costs, rng: Rng) -> int:
    first, second = two_below(rng, len(rows), len(rows))
    one, other = rows[first], rows[second]
    return one if costs[one] <= costs[other] else other


@inlined
def random_selection(rows: Indices, costs: Costs, rng: Rng) -> int:
    return rows[below(rng, len(rows))]


@inlined
def swap_mutation(sequence: Genes, rng: Rng) -> None:
    earlier, later = two_positions(rng, len(sequence))
    swap(sequence, earlier, later)


@inlined
def shift_mutation(sequence: Genes, rng: Rng) -> None:
    """Move a job to an earlier position, as the SGA in the authors' OpenGA library does."""
    earlier, later = two_positions(rng, len(sequence))
    move(sequence, later, earlier)


@inlined
def insertion_mutation(sequence: Genes, rng: Rng) -> None:
    """Move a job to any other position."""
    source, target = two_below(rng, len(sequence), len(sequence) - 1)
    move(sequence, source, target + (target >= source))


@inlined
def inversion_mutation(sequence: Genes, rng: Rng) -> None:
    first, last = two_positions(rng, len(sequence))
    reverse(sequence, first, last)


@allocating
def partially_mapped_crossover(first: Genes, second: Genes, child: Genes, rng: Rng) -> None:
    """PMX: swap the second parent's jobs between two cuts into their places in the first."""
    start, last = two_positions(rng, len(first))
    copy(first, child)
    places = np.empty_like(first)
    for position in range(len(first)):
        places[first[position]] = position
    for position in range(start, last + 1):
        origin = places[second[position]]
        places[child[position]] = origin
        swap(child, position, origin)


@cache
def _ignoring_scratch(crossover: Callable[[Genes, Genes, Genes, Rng], None]) -> Any:
    def cross(first: Genes, second: Genes, child: Genes, scratch: Genes, rng: Rng) -> None:
        crossover(first, second, child, rng)

    return wrapping(cross, crossover)


SELECTIONS = {"tournament": binary_tournament, "random": random_selection}
CROSSOVERS = {
    "two_point": two_point_crossover,
    "pmx": _ignoring_scratch(partially_mapped_crossover),
}
MUTATIONS = {
    "swap": swap_mutation,
    "shift": shift_mutation,
    "insertion": insertion_mutation,
    "inversion": inversion_mutation,
}


Selection = Annotated[str, Choice("How parents are chosen", tuple(SELECTIONS), role="selection")]
Crossover = Annotated[str, Choice("How parents are crossed", tuple(CROSSOVERS), role="crossover")]
Mutation = Annotated[str, Choice("How a child is mutated", tuple(MUTATIONS), role="mutation")]


@dataclass(frozen=True)
class BreedingParameters(Parameters):
    population_size: PopulationSize = 100
    crossover_rate: Annotated[float, Number("The chance that a child is crossed", 0, 1)] = 0.8
    mutation_rate: Annotated[float, Number("The chance that a child is mutated", 0, 1)] = 0.5
    selection: Selection = "tournament"
    crossover: Crossover = "two_point"
    mutation: Mutation = "swap"


def make_breeding(parameters: BreedingParameters, n_jobs: int, elites: int = 0) -> Breeding:
    size, can_vary = parameters.population_size, n_jobs > 1
    return Breeding(
        operators_named(parameters.selection, parameters.crossover, parameters.mutation),
        elites,
        crossover_rate=parameters.crossover_rate * can_vary,
        mutation_rate=parameters.mutation_rate * can_vary,
        scratch=make_scratch(n_jobs),
        parents=np.empty(2 * size, np.uint32),
        changed=np.empty(size, np.uint32),
    )


def operators_named(selection: str, crossover: str, mutation: str) -> Operators:
    return Operators(
        selection.function() if isinstance(selection, Plugin) else SELECTIONS[selection],
        _ignoring_scratch(crossover.function())
        if isinstance(crossover, Plugin)
        else CROSSOVERS[crossover],
        mutation.function() if isinstance(mutation, Plugin) else MUTATIONS[mutation],
    )
