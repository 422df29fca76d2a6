"""Identical machines, and how they meet the problem interface."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from acga.errors import AcgaError
from acga.kernels.jit import Genes
from acga.problems.base import Operation, Solution
from acga.problems.chromosome import checked_machines, checked_permutation, encoded
from acga.problems.fixed_point import exact_numbers
from acga.problems.grid_instance import GridInstance
from acga.problems.objectives import CostColumns, cost_columns
from acga.problems.shop.kernels import ShopKernels
from acga.problems.shop.plan import ShopPlan
from acga.problems.shop.setups import setups_of
from acga.validation import checked_number

MAX_MACHINES = 1_000
MAX_JOBS_TIMES_MACHINES = 1_000_000


class ParallelMachines(GridInstance[ShopKernels]):
    """Jobs that each run on one of several identical machines.

    A job starts no earlier than its release date, and no earlier than the previous finish on its
    machine plus the set-up between the two. A set-up may be done before the release date.

    Each column has one number for each job, and may be a list, an array or a pandas column of
    integers, floats, decimals or fractions. The columns are also attributes, as float arrays.

    Args:
        processing_times: How long each job takes.
        due_dates: When each job should finish. A negative one is overdue from the start.
            The objectives "completion-time" and "makespan" need none.
        earliness_weights: The cost of a unit of time early. Default 1.
        tardiness_weights: The cost of a unit of time late, or for "completion-time" of a unit of
            time until the job ends. Default 1.
        machines: The number of machines.
        release_dates: When each job may start. Default 0.
        setup_times: A time for each job; or a row for each job, with the time from it to each job;
            or a dict `{(from, to): time}` of families. A dict needs every pair of different
            families, and `(None, to)` gives a set-up to a machine's first job. Default None.
        families: A label for each job, for a dict of `setup_times`. Default: the jobs' rows.
        first_setup_times: Beside rows of `setup_times`, what each job needs if it is a machine's
            first. Default 0.
        idle: Whether a machine may wait, so that a job is less early. Default False.
        objective: "earliness-tardiness", which is the default, "tardiness", "completion-time" or
            "makespan".
        name: What results and charts call the instance. Default "instance".
        job_names: A name for each job. By default the jobs are numbered from 1.

    Raises:
        AcgaError: If the columns differ in length, a value is not a number, a time other than a due
            date or a weight is negative, a pair has no set-up time, costs could exceed 2**60, or
            there are more than 1,000 machines, 1,000 families or 1,000,000 jobs times machines.

    Example:
        >>> shop = acga.ParallelMachines([4, 3, 2], [4, 3, 4], machines=2, objective="tardiness")
        >>> shop.objective([1, 0, 2])
        1.0
        >>> shop.schedule([1, 0, 2])[2]
        Operation(job=2, machine=0, start=3, finish=5)
        >>> shop.objective([1, 0, 2], machines=[1, 0, 1])
        2.0
    """

    def __init__(
        self,
        processing_times: Iterable[Any],
        due_dates: Iterable[Any] | None = None,
        earliness_weights: Iterable[Any] | None = None,
        tardiness_weights: Iterable[Any] | None = None,
        *,
        machines: int,
        release_dates: Iterable[Any] | None = None,
        setup_times: Any = None,
        families: Iterable[Hashable] | None = None,
        first_setup_times: Iterable[Any] | None = None,
        idle: bool = False,
        objective: str = "earliness-tardiness",
        name: str = "instance",
        job_names: Iterable[object] | None = None,
    ) -> None:
        self._durations = exact_numbers(processing_times, "processing_times")
        super().__init__(name, len(self._durations), job_names)
        self.n_machines: int = checked_number("machines", machines, int, 1, MAX_MACHINES)
        if self.n_jobs * self.n_machines > MAX_JOBS_TIMES_MACHINES:
            raise AcgaError(
                f"{self.n_jobs:,} jobs on {self.n_machines:,} machines are too many: "
                f"their product may be at most {MAX_JOBS_TIMES_MACHINES:,}."
            )
        if not isinstance(idle, bool | np.bool_):
            raise AcgaError(f"idle must be True or False, not {idle!r}.")
        self.n_genes = self.n_jobs + self.n_machines - 1
        self.idle = bool(idle)
        columns = cost_columns(
            self.n_jobs, objective, release_dates, due_dates, earliness_weights, tardiness_weights
        )
        self._setups = setups_of(self.n_jobs, setup_times, families, first_setup_times)
        self._set_columns(columns)

    def _choose_kernels(self, columns: CostColumns) -> ShopKernels:
        """Even on one machine, where the faster kernels would change released ids and results."""
        return ShopKernels(self._durations, columns, self._setups, self.n_machines, self.idle)

    @property
    def processing_times(self) -> NDArray[np.float64]:
        return np.array(self._durations, float)

    @property
    def release_dates(self) -> NDArray[np.float64]:
        return np.array(self._columns.charged.releases, float)

    @property
    def due_dates(self) -> NDArray[np.float64]:
        return np.array(self._columns.charged.dues, float)

    @property
    def earliness_weights(self) -> NDArray[np.float64]:
        return np.array(self._columns.charged.early, float)

    @property
    def tardiness_weights(self) -> NDArray[np.float64]:
        return np.array(self._columns.charged.late, float)

    def genes(self, sequence: ArrayLike, machines: ArrayLike | None = None) -> Genes:
        if machines is None and np.shape(sequence) == (self.n_genes,):
            return super().genes(sequence)
        order = checked_permutation(sequence, self.n_jobs)
        if machines is None:
            return self._kernels.dispatch(order)
        by_job = checked_machines(machines, self.n_jobs, self.n_machines)
        return encoded(order, by_job[order], self.n_machines)

    def solution(self, genes: Genes) -> Solution:
        return self._kernels.solution(genes)

    def objective(self, sequence: ArrayLike, machines: ArrayLike | None = None) -> float:
        """The cost of running the jobs in this order.

        Args:
            sequence: The jobs, as 0-based rows.
            machines: The machine of each job, by row and from 0, as results give it. By default
                each job in turn goes to the machine that can start it first.

        Raises:
            AcgaError: If the sequence does not hold each job once, or a machine does not exist.
        """
        return self._kernels.objective(self.genes(sequence, machines))

    def schedule(self, sequence: ArrayLike, machines: ArrayLike | None = None) -> list[Operation]:
        """The job, machine, start and finish of each job, in order of start.

        The arguments and the errors are those of `objective`.
        """
        return self._kernels.schedule(self.genes(sequence, machines))

    def kernel_kind(self) -> object:
        return super().kernel_kind(), self._kernels.has_beam

    def plan(self) -> ShopPlan:
        return ShopPlan(self, self._kernels)
