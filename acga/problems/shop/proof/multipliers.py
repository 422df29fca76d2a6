"""The multipliers that stand in for the rule that each job runs once."""

import numpy as np
from numpy.typing import NDArray

from acga.problems.shop.proof.subgradient import Subgradient
from acga.problems.shop.proof.time_grid import OnGrid


class Multipliers:
    """They live in the grid's jobs, where the kernels read them."""

    def __init__(self, problem: OnGrid, values: NDArray[np.float64]) -> None:
        """`values` are the first ones, by the shop's numbers and in its costs."""
        self._most, self._jobs = problem.most_multiplier, problem.grid.jobs[: problem.grid.n_jobs]
        durations = self._jobs["duration"].astype(float)
        self.steps = Subgradient(lambda vector: durations * vector)
        self._set(values[problem.numbers] * problem.scale / problem.cost_unit)
        self._best = self._jobs["multiplier"].copy()

    @property
    def total(self) -> int:
        return int(self._jobs["multiplier"].sum())

    def use_best(self) -> None:
        self._jobs["multiplier"] = self._best

    def improve(self, path_value: int, counts: NDArray[np.int64], upper: int) -> None:
        """Take a step, given the best path and how often it holds each job."""
        lower = path_value + self.total
        if lower > self.steps.lower:
            self._best = self._jobs["multiplier"].copy()
        shortfalls = (1 - counts).astype(np.float64)
        self._set(self._jobs["multiplier"] + self.steps.take(shortfalls, lower, upper))

    def _set(self, values: NDArray[np.float64]) -> None:
        """Any whole numbers give a valid bound, so rounding here loses no exactness."""
        self._jobs["multiplier"] = values.clip(-self._most, self._most).round()
