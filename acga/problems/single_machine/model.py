"""One machine. Where its jobs run back to back, as in the paper, it has kernels of its own."""

from collections.abc import Hashable, Iterable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import GENE, CompiledCost, Genes
from acga.kernels.simd import rows
from acga.problems.base import Seeding, Solution, digest_of
from acga.problems.fixed_point import on_grid
from acga.problems.local_search import LocalSearch
from acga.problems.objectives import MAKESPAN, CostColumns
from acga.problems.proof import ExactMethod
from acga.problems.shop.kernels import ShopKernels
from acga.problems.shop.model import ParallelMachines
from acga.problems.single_machine.cost import fastest_cost, make_jobs
from acga.problems.single_machine.exact import MAX_EXACT_JOBS, compiled_method
from acga.problems.single_machine.local_search import descend, kick
from acga.problems.single_machine.moves import make_move_cache
from acga.problems.single_machine.seeding import dominance_seeding


class SingleMachineData(NamedTuple):
    processing_times: NDArray[np.float64]
    due_dates: NDArray[np.float64]
    earliness_weights: NDArray[np.float64]
    tardiness_weights: NDArray[np.float64]


class SingleMachine(ParallelMachines):
    """Jobs on one machine. By default they run back to back, and pay for being early or late.

    Each column has one number for each job, and may be a list, an array or a pandas column of
    integers, floats, decimals or fractions. The columns are also attributes, as float arrays.

    Args:
        processing_times: How long each job takes.
        due_dates: When each job should finish. A negative one is overdue from the start.
        earliness_weights: The cost of a unit of time early. Default 1; use 0 for tardiness alone.
        tardiness_weights: The cost of a unit of time late. Default 1.
        release_dates: When each job may start. Default 0.
        setup_times, families, first_setup_times: As for `ParallelMachines`. Default None.
        idle: Whether the machine may wait, so that a job is less early. Default False.
        objective: "earliness-tardiness", which is the default, "tardiness", "completion-time" or
            "makespan". The last two need no due dates.
        name: What results and charts call the instance. Default "instance".
        job_names: A name for each job. By default the jobs are numbered from 1.

    Raises:
        AcgaError: If the columns differ in length, a value is not a number, a time other than a due
            date or a weight is negative, a pair has no set-up time, or costs could exceed 2**60.

    Example:
        >>> instance = acga.SingleMachine([4, 2.5, 6], [9, 6, 8], tardiness_weights=[4, 3, 1])
        >>> instance.objective([1, 0, 2])
        10.5
    """

    def __init__(
        self,
        processing_times: Iterable[Any],
        due_dates: Iterable[Any] | None = None,
        earliness_weights: Iterable[Any] | None = None,
        tardiness_weights: Iterable[Any] | None = None,
        *,
        release_dates: Iterable[Any] | None = None,
        setup_times: Any = None,
        families: Iterable[Hashable] | None = None,
        first_setup_times: Iterable[Any] | None = None,
        idle: bool = False,
        objective: str = "earliness-tardiness",
        name: str = "instance",
        job_names: Iterable[object] | None = None,
    ) -> None:
        super().__init__(
            processing_times,
            due_dates,
            earliness_weights,
            tardiness_weights,
            machines=1,
            release_dates=release_dates,
            setup_times=setup_times,
            families=families,
            first_setup_times=first_setup_times,
            idle=idle,
            objective=objective,
            name=name,
            job_names=job_names,
        )

    def _choose_kernels(self, columns: CostColumns) -> ShopKernels:
        releases, _, early, _ = columns.charged
        has_gaps = any(releases) or any(map(any, self._setups.times)) or (self.idle and any(early))
        if has_gaps or columns.objective == MAKESPAN:
            return super()._choose_kernels(columns)
        return BackToBackKernels(self._durations, columns, self._setups, 1, self.idle)


class BackToBackKernels(ShopKernels):
    """For a sum of the jobs' costs on one machine that never stands still."""

    has_beam = False

    def __init__(self, *numbers: Any) -> None:
        super().__init__(*numbers)
        self._exact_columns = self.durations, *self.columns.charged[1:]
        scales = *[self.grid.time_scale] * 2, *[self.grid.weight_scale] * 2
        self.grid_columns = np.array(list(map(on_grid, self._exact_columns, scales)), np.int64)
        self.gene_type = np.uint8 if self.n_jobs <= rows.LENGTH else GENE

    def data(self) -> SingleMachineData:
        return SingleMachineData(*(np.array(column, float) for column in self._exact_columns))

    def digest(self) -> str:
        return digest_of(f"single machine {self.grid.cost_scale}", self.grid_columns)

    def objective(self, genes: Genes) -> float:
        columns = np.array(self.data()) if self.grid.is_rounded else self.grid_columns
        duration, due, early, late = columns[:, genes]
        lateness = duration.cumsum() - due
        total = np.maximum(late * lateness, -early * lateness).sum().item()
        return float(total if self.grid.is_rounded else total / self.grid.cost_scale)

    def solution(self, genes: Genes) -> Solution:
        return Solution(genes)

    def compiled_cost(self) -> CompiledCost:
        return fastest_cost(self.grid_columns)

    def seeding(self) -> Seeding:
        return partial(dominance_seeding, make_jobs(self.grid_columns))

    def local_search(self) -> LocalSearch:
        cache = make_move_cache(make_jobs(self.grid_columns))
        return LocalSearch(cache, descend, kick, lower_bound=0.0)

    def exact_method(self) -> ExactMethod | None:
        if self.n_jobs > MAX_EXACT_JOBS:
            return None
        return compiled_method(make_jobs(self.grid_columns))
