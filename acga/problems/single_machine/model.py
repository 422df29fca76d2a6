"""Weighted earliness and tardiness on one machine, without idle time."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from acga.errors import AcgaError
from acga.kernels.jit import GENE, Genes, inlined
from acga.kernels.simd import rows
from acga.problems.base import Instance, Model, digest_of
from acga.problems.fixed_point import common_denominator, exact_numbers, fitting_scales, on_grid
from acga.problems.single_machine.cost import set_completions, total_deviation, unit_jobs
from acga.problems.single_machine.cost_simd import (
    SmallJobs,
    earliness_tardiness_in_lanes,
    small_jobs,
)

DURATION, DUE, EARLY, LATE = range(4)


class Jobs(NamedTuple):
    """The instance on its integer grid, by job."""

    duration: NDArray[np.int64]
    due: NDArray[np.int64]
    early: NDArray[np.int64]
    late: NDArray[np.int64]
    completion: NDArray[np.int64]  # working space


@inlined
def job_cost(jobs: Jobs, job: int, completion: int) -> int:
    lateness, early, late = completion - jobs.due[job], jobs.early[job], jobs.late[job]
    return abs(lateness) * (late if lateness > 0 else early)


@inlined
def earliness_tardiness(jobs: Jobs, sequence: Genes) -> int:
    set_completions(jobs, sequence)
    total = 0
    for job in range(len(sequence)):
        total += job_cost(jobs, job, jobs.completion[job])
    return total


class SingleMachine(Instance):
    """Jobs that run back to back from time 0, and pay for each unit of time early or late.

    Weights default to 1. Numbers may be integers, floats, decimals or fractions.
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
        self._is_rounded = (time_scale, weight_scale) != wanted
        self._cost_scale = time_scale * weight_scale
        scales = (time_scale, time_scale, weight_scale, weight_scale)
        self._grid = np.array(list(map(on_grid, self._exact, scales)), np.int64)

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

    def with_unit_weights(self) -> "SingleMachine":
        """The same jobs with every weight 1, as in the paper's tables."""
        durations, dues, _, _ = self._exact
        return SingleMachine(durations, dues, name=self.name, job_names=self.job_names)

    def objective(self, sequence: ArrayLike) -> float:
        order = self._genes(sequence)
        columns = np.array(self._exact, float) if self._is_rounded else self._grid
        duration, due, early, late = columns[:, order]
        lateness = duration.cumsum() - due
        total = np.maximum(late * lateness, -early * lateness).sum().item()
        return float(total if self._is_rounded else total / self._cost_scale)

    @cached_property
    def digest(self) -> str:
        return digest_of(f"single machine {self._cost_scale}", self._grid)

    @property
    def _jobs(self) -> Jobs:
        duration, due, early, late = self._grid
        return Jobs(duration, due, early, late, completion=np.empty_like(duration))

    @cached_property
    def _small_jobs(self) -> SmallJobs | None:
        return small_jobs(self._grid)

    @property
    def _gene_type(self) -> type[np.generic]:
        return np.uint8 if self.n_jobs <= rows.LENGTH else GENE

    @property
    def _model(self) -> Model:
        if self._small_jobs:
            return Model(self._small_jobs, earliness_tardiness_in_lanes)
        if unit := unit_jobs(self._grid):
            return Model(unit, total_deviation)
        return Model(self._jobs, earliness_tardiness)
