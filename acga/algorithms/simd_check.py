"""The program with which `kernels.processor` checks an instruction set on this processor.

It compares each vectorised step with the result that the portable code must give, here worked out
with NumPy to save compiling. Its last line names the first step that differs, or is empty.
"""

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

from acga.algorithms.genetic.population import make_population
from acga.algorithms.genetic.two_point import make_scratch, two_point_crossover
from acga.kernels import processor
from acga.kernels.jit import GENE
from acga.kernels.rng import make_rng, two_positions
from acga.kernels.sequences import copy, same
from acga.kernels.simd import rows
from acga.problems.single_machine.cost_simd import earliness_tardiness_simd, simd_jobs

_SHORT = range(2, rows.LENGTH + 1)
_LONG = (129, 159, 160, 161, 500, 1023, 1024, 1025, 2100, 50_000)  # around blocks and pages
_TRIALS = 8  # of each size

_random = np.random.default_rng(0)


def _crossovers(gene_type: Any, n_jobs: int) -> Iterator[bool]:
    """Also notices a write outside the child's row, and scratch space that is left dirty."""
    genes: Any = make_population(2, n_jobs, np.int64, gene_type).genes
    scratch = make_scratch(n_jobs)
    for _ in range(_TRIALS):
        genes[:] = [_random.permutation(n_jobs) for _ in genes]
        first, second, child, _ = _random.permutation(len(genes))
        wanted, seed = genes.copy(), int(_random.integers(2**63))
        start, last = two_positions(make_rng(seed), n_jobs)
        wanted[child] = genes[first]
        cut = wanted[child, start : last + 1]
        cut[:] = genes[second, np.isin(genes[second], cut)]
        two_point_crossover(genes[first], genes[second], genes[child], scratch, make_rng(seed))
        yield np.array_equal(genes, wanted) and not scratch.any()


def _copies(gene_type: Any, n_jobs: int) -> Iterator[bool]:
    source: Any = _random.permutation(n_jobs).astype(np.uint8)
    target = np.ones(2 * n_jobs, gene_type)
    copy(source, target[:n_jobs])
    yield target.tolist() == source.tolist() + [1] * n_jobs


def _comparisons(gene_type: Any, n_jobs: int) -> Iterator[bool]:
    """The last two positions lie outside the sequences, and must not count."""
    first = np.arange(n_jobs + 2, dtype=gene_type)
    for position in range(len(first)):
        second = first.copy()
        second[position] ^= 1
        yield same(first[:n_jobs], second[:n_jobs]) == (position >= n_jobs)


def _costs(gene_type: Any, n_jobs: int) -> Iterator[bool]:
    """With numbers up to the largest that `simd_jobs` accepts."""
    for trial in range(_TRIALS):
        overdue = trial % 4 // 2 * 2**14
        grid = np.ones((4, n_jobs), np.int64)
        grid[0] = _random.multinomial(2**15 - 1 - overdue, np.full(n_jobs, 1 / n_jobs))
        grid[1] = _random.integers(-overdue, 2**15, n_jobs)
        if trial % 2:
            grid[2:] = _random.integers(2**16 // n_jobs, size=(2, n_jobs))
        jobs, sequence = simd_jobs(grid), _random.permutation(n_jobs).astype(gene_type)
        duration, due, early, late = grid[:, sequence]
        lateness = duration.cumsum() - due
        wanted = np.maximum(late * lateness, -early * lateness).sum()
        yield jobs is not None and earliness_tardiness_simd(jobs, sequence) == wanted


# For each instruction set: its steps, and the types and numbers of genes that they serve.
_BYTE_CROSSOVER = "crossover", _crossovers, np.uint8, _SHORT
_STEPS: dict[str, list[tuple[Any, ...]]] = {
    processor.SSSE3: [_BYTE_CROSSOVER],
    processor.AVX512: [
        *(("copy", _copies, gene_type, _SHORT) for gene_type in (np.uint8, GENE)),
        ("comparison", _comparisons, np.uint8, _SHORT),
        _BYTE_CROSSOVER,
        ("crossover", _crossovers, GENE, [*_SHORT, *_LONG]),
        *(("cost", _costs, gene_type, _SHORT) for gene_type in (np.uint8, GENE)),
    ],
}


def first_fault(instruction_set: str) -> str:
    for step, agreements, gene_type, sizes in _STEPS[instruction_set]:
        for n_jobs in sizes:
            if not all(agreements(gene_type, n_jobs)):
                return f"its {step} of {n_jobs:,} jobs differs from the portable result"
    return ""


if __name__ == "__main__":
    processor.under_check = sys.argv[1]
    print(f"\n{first_fault(sys.argv[1])}", end="")
