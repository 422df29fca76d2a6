"""Selection, crossover and mutation.

They have the signatures of users' operators. A crossover fills `child` and leaves its parents
alone. A mutation changes its sequence in place. Both may count on two jobs or more.

The loop also passes `scratch` to a crossover: one number for each job, initially zeros. Only the
two-point crossover uses it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, NamedTuple

import numpy as np

from acga.algorithms.genetic.two_point import make_scratch, two_point_crossover
from acga.algorithms.parameters import Choice, Number, Parameters, PopulationSize
from acga.kernels.jit import Costs, Genes, Indices, allocating, inlined, wrapping
from acga.kernels.rng import Rng, below, two_below, two_positions
from acga.kernels.sequences import copy, move, reverse, swap
from acga.plugins.callbacks import python_operator
from acga.plugins.plugin import Plugin


class Operators(NamedTuple):
    selection: Callable[..., int]  # (rows, costs, rng)
    crossover: Callable[..., None]  # (first, second, child, scratch, rng)
    mutation: Callable[..., None]  # (sequence, rng)
    # What each takes after those. The built-in operators take nothing.
    selection_arguments: tuple[Any, ...] = ()
    crossover_arguments: tuple[Any, ...] = ()
    mutation_arguments: tuple[Any, ...] = ()


class Breeding(NamedTuple):
    operators: Operators
    elites: int
    crossover_rate: float
    mutation_rate: float
    scratch: Genes  # for the crossover
    parents: Indices  # by the row of a child
    changed: Indices  # the children whose cost is not known


@inlined
def select(operators: Operators, members: Indices, costs: Costs, rng: Rng) -> int:
    return operators.selection(members, costs, rng, *operators.selection_arguments)


@inlined
def cross(breeding: Breeding, first: Genes, second: Genes, child: Genes, rng: Rng) -> None:
    operators = breeding.operators
    operators.crossover(first, second, child, breeding.scratch, rng, *operators.crossover_arguments)


@inlined
def mutate(operators: Operators, sequence: Genes, rng: Rng) -> None:
    operators.mutation(sequence, rng, *operators.mutation_arguments)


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
def _ignoring_scratch(crossover: Callable[..., None]) -> Any:
    def adapted(
        first: Genes, second: Genes, child: Genes, scratch: Genes, rng: Rng, *more: Any
    ) -> None:
        crossover(first, second, child, rng, *more)

    return wrapping(adapted, crossover)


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


def make_breeding(parameters: BreedingParameters, n_genes: int, elites: int = 0) -> Breeding:
    size, can_vary = parameters.population_size, n_genes > 1
    return Breeding(
        _operators(parameters, n_genes),
        elites,
        crossover_rate=parameters.crossover_rate * can_vary,
        mutation_rate=parameters.mutation_rate * can_vary,
        scratch=make_scratch(n_genes),
        parents=np.empty(2 * size, np.uint32),
        changed=np.empty(size, np.uint32),
    )


def _operators(parameters: BreedingParameters, n_genes: int) -> Operators:
    def chosen(name: str, built_in: Mapping[str, Any]) -> tuple[Any, tuple[Any, ...]]:
        if not isinstance(name, Plugin):
            return built_in[name], ()
        if name.is_compiled:
            function, arguments = name.function(), name.arguments
        else:
            function, shared = python_operator(name, parameters.population_size, n_genes)
            arguments = (shared,)
        return _ignoring_scratch(function) if name.role == "crossover" else function, arguments

    names = parameters.selection, parameters.crossover, parameters.mutation
    functions, arguments = zip(
        *map(chosen, names, (SELECTIONS, CROSSOVERS, MUTATIONS)), strict=True
    )
    return Operators(*functions, *arguments)
