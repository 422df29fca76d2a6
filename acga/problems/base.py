"""The interface between a problem and everything else: algorithms, the solver and sweeps."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from acga.errors import AcgaError
from acga.kernels.jit import GENE, CompiledCost, Genes, kind_of
from acga.kernels.monitor import Monitor
from acga.plugins.plugin import Plugin
from acga.problems.chromosome import checked_machines, checked_permutation, decoded, encoded
from acga.problems.fixed_point import Exact
from acga.problems.local_search import LocalSearch, generic_local_search
from acga.problems.plan import Origin, Plan
from acga.problems.proof import Bounds

MAX_JOBS = 50_000  # a job's number must fit a 16-bit gene

# Improves rows of random sequences in place, until the time is up. Returns how many it reached.
Seeding = Callable[[Genes, Monitor], int]


class Operation(NamedTuple):
    """One job's time on one machine. Jobs and machines count from 0, and times are exact."""

    job: int
    machine: int
    start: Exact
    finish: Exact


class Solution(NamedTuple):
    """A chromosome as results give it. The arrays by job are None where the sequence is enough."""

    sequence: Genes  # the jobs alone, in order of start
    starts: NDArray[np.float64] | None = None
    machines: NDArray[np.int32] | None = None

    @classmethod
    def of(cls, schedule: Sequence[Operation], n_machines: int) -> Self:
        """From one operation for each job, in order of start."""
        _, machines, starts, _ = zip(*sorted(schedule), strict=True)
        return cls(
            np.array([operation.job for operation in schedule], GENE),
            np.array(starts, float),
            np.array(machines, np.int32) if n_machines > 1 else None,
        )


class Instance(ABC):
    """Jobs to put in order, and what each order costs.

    Make one with `read`, `SingleMachine`, `ParallelMachines` or `FlowShop`. A sequence lists the
    jobs in the order to run them, as 0-based rows of the instance.

    Attributes:
        name: What results and charts call the instance.
        n_jobs: The number of jobs.
        n_genes: The length of the permutations that algorithms search. It is `n_jobs`, plus a
            separator between each two identical machines.
        job_names: The name of each job, by row.
        data: Its numbers, which your own algorithm gets as `run.data`.

    Those attributes, `objective` and `schedule` are public. The other members serve acga's own
    algorithms and solver, and may change between releases.

    Example:
        >>> instance = acga.SingleMachine(processing_times=[4, 2], due_dates=[6, 1])
        >>> instance.objective([1, 0])
        1.0
        >>> instance.schedule([1, 0])[1]
        Operation(job=0, machine=0, start=2, finish=6)
    """

    data: Any = None
    origin = Origin()
    has_weights = False  # whether `with_unit_weights` applies
    plugins: Sequence[Plugin] = ()  # the user's functions that the problem calls
    gene_type: type[np.generic] = GENE  # the narrowest that its cost and seeding accept
    cost_type: type[np.generic] = np.int64  # what the compiled cost returns
    cost_scale = 1  # the compiled cost is this many times the objective
    is_rounded = False  # whether the compiled cost is inexact, so that it can prove nothing

    def __init__(
        self,
        name: str,
        n_jobs: int,
        job_names: Iterable[object] | None = None,
        n_separators: int = 0,
    ) -> None:
        if not 1 <= n_jobs <= MAX_JOBS:
            raise AcgaError(f"An instance needs 1 to {MAX_JOBS:,} jobs, not {n_jobs:,}.")
        self.name = name
        self.n_jobs = n_jobs
        self.n_genes = n_jobs + n_separators
        self.job_names = tuple(map(str, range(1, n_jobs + 1) if job_names is None else job_names))
        if len(self.job_names) != n_jobs:
            raise AcgaError(f"There are {n_jobs} jobs but {len(self.job_names)} job names.")

    # Every problem defines these three.

    @property
    @abstractmethod
    def digest(self) -> str:
        """A short hash of everything that decides costs. Names play no part in it."""

    @abstractmethod
    def objective(self, sequence: ArrayLike) -> float:
        """The cost of running the jobs in this order.

        Raises:
            AcgaError: If the sequence does not hold each of 0 to `n_jobs - 1` exactly once.
        """

    @abstractmethod
    def compiled_cost(self) -> CompiledCost:
        """A chromosome's cost for kernels, with working space for one search."""

    # The rest is optional.

    def seeding(self) -> Seeding | None:
        """How to build good starting chromosomes, if the problem knows a way."""
        return None

    def local_search(self) -> LocalSearch:
        """The descent and the kick of `ils` and `memetic`."""
        return generic_local_search(self.compiled_cost(), self.n_genes)

    def kernel_kind(self) -> object:
        """Equal for two instances only if a search compiles the same kernels for both."""
        return type(self), self.gene_type, kind_of(self.compiled_cost())

    @cached_property
    def bounds(self) -> Bounds | None:
        """Lower bounds and proofs. Without them, no result is called optimal."""
        return None

    def plan(self) -> Plan:
        """How `solve` presents a schedule."""
        return Plan(self)

    def with_unit_weights(self) -> "Instance":
        """The same jobs with every weight 1, as in the paper's tables."""
        return self

    def schedule(self, sequence: ArrayLike) -> list[Operation]:
        """The job, machine, start and finish of each operation, in the order of the sequence.

        In a problem without times, such as one of your own, each job takes one unit.

        Raises:
            AcgaError: If the sequence does not hold each of 0 to `n_jobs - 1` exactly once.
        """
        operations = [
            Operation(job, machine, start, start + 1)
            for machine, order in enumerate(decoded(self.genes(sequence), self.n_jobs))
            for start, job in enumerate(order)
        ]
        return sorted(operations, key=lambda operation: operation.start)

    def solution(self, genes: Genes) -> Solution:
        """What results hold of a chromosome."""
        if self.n_genes == self.n_jobs:
            return Solution(genes)
        return Solution.of(self.schedule(genes), self.n_genes - self.n_jobs + 1)

    def genes(self, sequence: ArrayLike, machines: ArrayLike | None = None) -> Genes:
        """The checked chromosome for a solution, or for a sequence that has its separators.

        Without `machines` or separators, all jobs go to the first machine.
        """
        sequence, n_separators = np.asarray(sequence), self.n_genes - self.n_jobs
        if machines is None and sequence.shape == (self.n_genes,):
            return checked_permutation(sequence, self.n_jobs, n_separators)
        if machines is not None and not n_separators:
            raise AcgaError(f"A {type(self).__name__} has no choice of machine for its jobs.")
        order = checked_permutation(sequence, self.n_jobs)
        given = np.zeros(self.n_jobs, int) if machines is None else machines
        by_job = checked_machines(given, self.n_jobs, n_separators + 1)
        return encoded(order, by_job[order], n_separators + 1)

    def __getstate__(self) -> dict[str, Any]:
        """A copy builds its own `bounds`, whose proof may be large."""
        return {name: value for name, value in vars(self).items() if name != "bounds"}

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.name!r}, {self.n_jobs} jobs)"


def digest_of(description: str, *arrays: np.ndarray) -> str:
    digest = hashlib.sha256(description.encode())
    for array in arrays:
        digest.update(f"{array.shape}{array.dtype.str}".encode() + array.tobytes())
    return digest.hexdigest()[:16]
