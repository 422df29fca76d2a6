"""A problem with more genes than jobs, and only the members that `Instance` requires.

The conformance test runs this file in a process in which numba checks every index.
"""

from itertools import product

import numpy as np
import pytest

import acga
from acga.algorithms import configure, run
from acga.algorithms.configuration import ALGORITHMS
from acga.kernels.jit import GENE, CompiledCost, call_cached, kernel
from acga.problems.base import digest_of

LOADS = np.array([7, 5, 4, 3, 3])
N_OVENS = 4


def squared_loads(loads, genes):
    total = load = 0
    for gene in genes:
        if gene < len(loads):
            load += loads[gene]
        else:
            total, load = total + load**2, 0
    return total + load**2


compiled_squared_loads = kernel(squared_loads)


class Ovens(acga.Instance):
    """Share the jobs evenly among the ovens."""

    digest = digest_of("ovens", LOADS)

    def __init__(self):
        super().__init__("ovens", len(LOADS), n_separators=N_OVENS - 1)

    def objective(self, sequence):
        return float(squared_loads(LOADS, self.genes(sequence)))

    def compiled_cost(self):
        return CompiledCost(LOADS, compiled_squared_loads)


class SeededOvens(Ovens):
    def seeding(self):
        return lambda chromosomes, _: len(chromosomes)


@kernel
def gene_after_last(genes):
    return genes[len(genes)]


def cost_of(machines):
    return (np.bincount(machines, LOADS) ** 2).sum()


def main():
    with pytest.raises(IndexError):
        call_cached(gene_after_last, np.zeros(1, GENE))
    optimum = min(map(cost_of, product(range(N_OVENS), repeat=len(LOADS))))

    for name, algorithm in ALGORITHMS.items():
        configuration = configure(name, evaluations=3000, starting_gen=2, interval=3)
        if algorithm.is_seeded:
            with pytest.raises(acga.AcgaError, match="needs seeding"):
                run(Ovens(), configuration, seed=1)
        outcome = run(SeededOvens() if algorithm.is_seeded else Ovens(), configuration, seed=1)
        assert sorted(outcome.sequence) == list(range(len(LOADS)))
        assert outcome.objective == cost_of(outcome.machines) == optimum
        print(name)

    result = acga.solve(Ovens(), time_limit=0.3, initial=[[0, 1], [2], [3, 4]])
    assert result.objective == cost_of(result.machines) == optimum
    assert (result.status, result.lower_bound) == ("feasible", None)
    assert result.baselines == {"initial": 12**2 + 4**2 + 6**2, "given_order": 22**2}
    rows = result.to_dict()["schedule"]
    assert {int(row["job"]) - 1: row["machine"] - 1 for row in rows} == dict(
        enumerate(result.machines)
    )
    assert f"Total cost: {optimum:.0f} (the best found)" in str(result)
    print("solve")


if __name__ == "__main__":
    main()
