"""Chromosomes: the jobs, with a separator between those of one machine and those of the next.

Separators are the genes from `n_jobs` up. They are interchangeable: the jobs after the k-th
separator in a chromosome run on machine k, whichever gene that separator is.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from acga.errors import AcgaError
from acga.kernels.jit import GENE, Genes


def checked_permutation(sequence: ArrayLike, n_jobs: int, n_separators: int = 0) -> Genes:
    genes = np.asarray(sequence)
    is_whole = genes.dtype.kind in "iu" and genes.ndim == 1
    if not (is_whole and np.array_equal(np.sort(genes), np.arange(n_jobs + n_separators))):
        raise AcgaError(f"A sequence must hold each of 0 to {n_jobs - 1} exactly once.")
    return genes.astype(GENE)


def checked_machines(machines: ArrayLike, n_jobs: int, n_machines: int) -> NDArray[np.integer]:
    given = np.asarray(machines)
    is_whole = given.shape == (n_jobs,) and given.dtype.kind in "iu"
    if not (is_whole and 0 <= given.min() <= given.max() < n_machines):
        raise AcgaError(
            f"machines must give each of the {n_jobs} jobs a machine from 0 to {n_machines - 1}."
        )
    return given


def encoded(order: NDArray[np.integer], machines: Any, n_machines: int) -> Genes:
    """The chromosome for jobs in this order, each on the machine given for its position."""
    genes = np.concatenate([order, len(order) + np.arange(n_machines - 1)]).astype(GENE)
    return genes[np.argsort(np.concatenate([machines, np.arange(n_machines - 1)]), kind="stable")]


def decoded(genes: Genes, n_jobs: int) -> list[list[int]]:
    """The jobs of each machine, in order."""
    orders: list[list[int]] = [[]]
    for gene in genes.tolist():
        if gene < n_jobs:
            orders[-1].append(gene)
        else:
            orders.append([])
    return orders
