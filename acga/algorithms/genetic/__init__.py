"""The paper's genetic algorithms. They share one loop, and differ in injection and seeding."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from acga.algorithms.base import Budget, CompiledAlgorithm, Search
from acga.algorithms.genetic.injection import InjectionParameters, make_injection
from acga.algorithms.genetic.loop import evolve
from acga.algorithms.genetic.mining import better_than_mean
from acga.algorithms.genetic.operators import BreedingParameters, Mutation, Selection, make_breeding
from acga.algorithms.genetic.population import Population, random_population
from acga.algorithms.parameters import Number
from acga.kernels.jit import GENE, call_cached
from acga.problems import Instance


@dataclass(frozen=True)
class SgaParameters(BreedingParameters):
    elite_fraction: Annotated[float, Number("The share that passes on unchanged", 0, 1)] = 0.2


@dataclass(frozen=True)
class AcgaParameters(InjectionParameters, SgaParameters):
    pass


@dataclass(frozen=True)
class OpenGaParameters(SgaParameters):
    selection: Selection = "random"
    mutation: Mutation = "shift"


class GeneticAlgorithm(CompiledAlgorithm[SgaParameters]):
    def search(self, search: Search, parameters: SgaParameters) -> Population:
        problem, size = search.problem, parameters.population_size
        n_genes = problem.n_genes
        gene_type = GENE if self.plugins(parameters) else problem.gene_type
        population = random_population(search, size, gene_type)
        is_required = np.zeros(size, bool)
        if self.is_seeded and (seeding := problem.seeding()):
            n_seeded = seeding(population.genes[:size], search.monitor)
            # Seeding that has used up the time must not have been in vain, if late costs count.
            state = search.monitor.state
            is_required[:n_seeded] = state["is_late"] and np.isinf(state["deadline"])
            if search.start is not None:
                population.genes[size - 1], is_required[size - 1] = search.start, True
        required = population.members[is_required]
        breeding = make_breeding(parameters, n_genes, round(size * parameters.elite_fraction))
        injecting = parameters if isinstance(parameters, InjectionParameters) else None
        injection = make_injection(injecting, population)
        search.call(evolve, problem.compiled_cost(), population, required, breeding, injection)
        return population

    def probability_matrix(
        self, problem: Instance, parameters: SgaParameters, seed: int, generation: int
    ) -> dict[str, NDArray[np.number]]:
        """The non-zero entries of the better members' job-by-position matrix after this generation.

        A budget never steers a search, so replaying it with a smaller one stops it there.
        """
        n_genes, budget = problem.n_genes, Budget((generation + 1) * parameters.population_size)
        with self.searching(problem, parameters, budget, seed) as search:
            population = self.search(search, parameters)
        rows = np.empty_like(population.members)
        mined = population.genes[rows[: call_cached(better_than_mean, population, rows)]]
        cells, counts = np.unique(mined * np.intp(n_genes) + np.arange(n_genes), return_counts=True)
        job, position = np.divmod(cells, n_genes)
        return {"job": job, "position": position, "probability": counts / len(mined)}


ALGORITHMS = [
    GeneticAlgorithm("sga", version=2, parameters=SgaParameters),
    GeneticAlgorithm("gadp", version=2, parameters=SgaParameters, is_seeded=True),
    GeneticAlgorithm("acga", version=2, parameters=AcgaParameters),
    GeneticAlgorithm("acgadp", version=2, parameters=AcgaParameters, is_seeded=True),
    GeneticAlgorithm("sga_openga", version=2, parameters=OpenGaParameters),
]
