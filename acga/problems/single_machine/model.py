"""The single machine without idle time, and how it meets the problem interface."""

from collections.abc import Callable, Iterable
from functools import cached_property, partial
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from acga.errors import AcgaError
from acga.kernels.jit import GENE, CompiledCost, Genes
from acga.kernels.simd import rows
from acga.problems.base import Instance, Operation, Seeding, Table, digest_of
from acga.problems.fixed_point import common_denominator, exact_numbers, fitting_scales, on_grid
from acga.problems.local_search import LocalSearch
from acga.problems.single_machine.cost import fastest_cost, make_jobs
from acga.problems.single_machine.exact import MAX_EXACT_JOBS, compiled_method
from acga.problems.single_machine.local_search import descend, kick
from acga.problems.single_machine.moves import make_move_cache
from acga.problems.single_machine.seeding import dominance_seeding

if TYPE_CHECKING:
    from acga.problems.gantt import Chart

DURATION, DUE, EARLY, LATE = range(4)


class SingleMachineData(NamedTuple):
    processing_times: NDArray[np.float64]
    due_dates: NDArray[np.float64]
    earliness_weights: NDArray[np.float64]
    tardiness_weights: NDArray[np.float64]


class SingleMachine(Instance):
    """Jobs that run back to back from time 0, and pay for each unit of time early or late.

    Each column has one number for each job, and may be a list, an array or a pandas column of
    integers, floats, decimals or fractions. The columns are also attributes, as float arrays.

    Args:
        processing_times: How long each job takes.
        due_dates: When each job should finish. A negative one is overdue from the start.
        earliness_weights: The cost of a unit of time early. Default 1; use 0 for tardiness alone.
        tardiness_weights: The cost of a unit of time late. Default 1.
        name: What results and charts call the instance. Default "instance".
        job_names: A name for each job. By default the jobs are numbered from 1.

    Raises:
        AcgaError: If the columns differ in length, a value is not a number, a processing time or
            weight is negative, or costs could exceed 2**60.

    Example:
        >>> instance = acga.SingleMachine([4, 2.5, 6], [9, 6, 8], tardiness_weights=[4, 3, 1])
        >>> instance.objective([1, 0, 2])
        10.5
    """

    def __init__(
        self,
        processing_times: Iterable[Any],
        due_dates: Iterable[Any],
        earliness_weights: Iterable[Any] | None = None,
        tardiness_weights: Iterable[Any] | None = None,
        *,
        name: str = "instance",
        job_names: Iterable[object] | None = None,
    ) -> None:
        durations = exact_numbers(processing_times, "processing_times")
        super().__init__(name, len(durations), job_names)

        def column(values: Iterable[Any] | None, what: str, signed: bool = False) -> list[Any]:
            if values is None:
                return [1] * self.n_jobs
            numbers = exact_numbers(values, what, signed=signed)
            if len(numbers) != self.n_jobs:
                raise AcgaError(f"There are {self.n_jobs} jobs but {len(numbers)} {what}.")
            return numbers

        dues = column(due_dates, "due_dates", signed=True)
        early = column(earliness_weights, "earliness_weights")
        late = column(tardiness_weights, "tardiness_weights")
        self._exact = (durations, dues, early, late)

        horizon = sum(map(float, durations)) + float(max(map(abs, dues)))
        worst_cost = max(horizon, 1) * max(sum(map(float, map(max, early, late))), 1)
        wanted = common_denominator(durations + dues), common_denominator(early + late)
        time_scale, weight_scale = fitting_scales(*wanted, worst_cost)
        self.is_rounded = (time_scale, weight_scale) != wanted
        self.cost_scale = time_scale * weight_scale
        scales = (time_scale, time_scale, weight_scale, weight_scale)
        self._grid = np.array(list(map(on_grid, self._exact, scales)), np.int64)
        self.gene_type = np.uint8 if self.n_jobs <= rows.LENGTH else GENE

    @property
    def processing_times(self) -> NDArray[np.float64]:
        return np.array(self._exact[DURATION], float)

    @property
    def due_dates(self) -> NDArray[np.float64]:
        return np.array(self._exact[DUE], float)

    @property
    def earliness_weights(self) -> NDArray[np.float64]:
        return np.array(self._exact[EARLY], float)

    @property
    def tardiness_weights(self) -> NDArray[np.float64]:
        return np.array(self._exact[LATE], float)

    @property
    def data(self) -> SingleMachineData:
        return SingleMachineData(*np.array(self._exact, float))

    def with_unit_weights(self) -> "SingleMachine":
        durations, dues, _, _ = self._exact
        copy = SingleMachine(durations, dues, name=self.name, job_names=self.job_names)
        copy.origin = self.origin
        return copy

    def objective(self, sequence: ArrayLike) -> float:
        order = self.genes(sequence)
        columns = np.array(self._exact, float) if self.is_rounded else self._grid
        duration, due, early, late = columns[:, order]
        lateness = duration.cumsum() - due
        total = np.maximum(late * lateness, -early * lateness).sum().item()
        return float(total if self.is_rounded else total / self.cost_scale)

    @cached_property
    def digest(self) -> str:
        return digest_of(f"single machine {self.cost_scale}", self._grid)

    def schedule(self, sequence: ArrayLike) -> list[Operation]:
        order, durations = self.genes(sequence).tolist(), self._exact[DURATION]
        spans = pairwise(accumulate((durations[job] for job in order), initial=0))
        return [Operation(job, 0, *span) for job, span in zip(order, spans, strict=True)]

    def compiled_cost(self) -> CompiledCost:
        return fastest_cost(self._grid)

    def seeding(self) -> Seeding:
        return partial(dominance_seeding, make_jobs(self._grid))

    def local_search(self) -> LocalSearch:
        return LocalSearch(make_move_cache(make_jobs(self._grid)), descend, kick, lower_bound=0.0)

    def baselines(self) -> dict[str, Genes]:
        by_due_date = np.argsort(self.due_dates, kind="stable").astype(GENE)
        return super().baselines() | {"earliest_due_date": by_due_date}

    def meets_lower_bound(self, sequence: Genes) -> bool:
        # The bound is 0. The objective alone could round a small cost to that.
        return self.objective(sequence) == 0 and not any(self.table(sequence)["cost"])

    def exact_method(self) -> Callable[[], Genes] | None:
        return compiled_method(make_jobs(self._grid)) if self.n_jobs <= MAX_EXACT_JOBS else None

    def table(self, sequence: Genes) -> Table:
        dues, early_weights, late_weights = self._exact[DUE:]
        times: Table = {"start": [], "finish": [], "due": []}
        costs: Table = {"early": [], "late": [], "cost": []}
        # In exact numbers, so that a job that is on time is not late by a rounding error.
        for job, _, start, finish in self.schedule(sequence):
            early, late = max(dues[job] - finish, 0), max(finish - dues[job], 0)
            cost = early * early_weights[job] + late * late_weights[job]
            row = start, finish, dues[job], float(early), float(late), float(cost)
            for column, value in zip([*times.values(), *costs.values()], row, strict=True):
                column.append(value)
        return super().table(sequence) | self.origin.dated(times) | costs

    def chart(self, table: Table) -> "Chart":
        from acga.problems.gantt import Chart  # matplotlib is slow to import
        from acga.problems.single_machine.chart import draw

        return Chart(partial(draw, schedule=table, time_unit=self.origin.time_unit), self.n_jobs)
