"""The multipliers that stand in for the rule that each job runs once, and how they are improved."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from acga.problems.parallel_machines.proof.time_grid import INFINITY, Relaxed, costs_at
from acga.problems.parallel_machines.timing import Run
from acga.problems.proof import Step


class Multipliers:
    """Subgradient steps, each halfway between the subgradient and the last direction."""

    def __init__(self, relaxed: Relaxed) -> None:
        self._relaxed, self._jobs = relaxed, relaxed.grid.jobs[: relaxed.grid.n_jobs]
        self._durations = self._jobs["duration"].astype(float)
        self._best = self._jobs["multiplier"].copy()
        self.lower = -INFINITY  # the best relaxed cost, on the grid
        self.restart()

    def restart(self) -> None:
        self.step_size, self._failures = 1.0, 0
        self._direction: NDArray[np.float64] = np.zeros(len(self._jobs))

    @property
    def total(self) -> int:
        return int(self._jobs["multiplier"].sum())

    def use_best(self) -> None:
        self._jobs["multiplier"] = self._best

    def start_from(self, machines: Iterable[list[Run]]) -> Iterator[Step]:
        """Price each instant by what delaying the later jobs of a good schedule would cost.

        A job's multiplier is then its least cost plus the price of the time that it takes.
        """
        relaxed, grid = self._relaxed, self._relaxed.grid
        rows = {number: row for row, number in enumerate(relaxed.numbers.tolist())}
        prices = np.zeros(grid.horizon + 1)
        for runs in machines:
            price, busy_from = 0.0, 0
            for number, finish in reversed([run for run in runs if run[0] in rows]):
                job, end = self._jobs[rows[number]], min(finish // relaxed.time_unit, grid.horizon)
                if relaxed.is_exact and end < busy_from:
                    price = 0.0
                slope = np.diff(costs_at(job, np.array([end - 1, end + 1]))).item() / 2
                busy_from = max(end - job["duration"], 0)
                shares = (np.arange(end - busy_from, 0, -1) - 0.5) / job["duration"]
                prices[busy_from + 1 : end + 1] += price + slope * shares
                price += slope
        if grid.has_idle_time and not grid.waits_only_for_releases:
            prices = prices.clip(0)
        paid, times = prices.cumsum() / relaxed.n_machines, np.arange(grid.horizon + 1)
        values = np.zeros(grid.n_jobs)
        for row, job in enumerate(self._jobs):
            release, duration = job["release"], job["duration"]
            rent = paid[release + duration :] - paid[release:-duration]
            values[row] = (costs_at(job, times[release + duration :]) + rent).min()
            yield Step(grid.horizon)
        self._set(values)

    def improve(self, path_value: int, counts: NDArray[np.int64], upper: int) -> bool:
        """Take a step, given the best path and how often it holds each job. False if it cannot."""
        n_machines = self._relaxed.n_machines
        lower = n_machines * path_value + self.total
        if lower > self.lower:
            self.lower, self._best = lower, self._jobs["multiplier"].copy()
            self.step_size = min(1.1 * self.step_size, 1.0)
        else:
            self._failures += 1
            self.step_size *= 0.9 if self._failures % 2 == 0 else 1
        shortfalls = (1 - n_machines * counts).astype(np.float64)
        old, new = self._square(self._direction), self._square(shortfalls)
        direction = shortfalls + (np.sqrt(new / old) * self._direction if old else 0)
        self._direction = direction if self._square(direction) > 1e-9 else shortfalls
        if not new:
            return False
        length = self.step_size * (upper - lower) / self._square(self._direction)
        self._set(self._jobs["multiplier"] + length * self._durations * self._direction)
        return True

    def _square(self, vector: NDArray[np.float64]) -> float:
        return float((self._durations * vector**2).sum())

    def _set(self, values: NDArray[np.float64]) -> None:
        """Any whole numbers give a valid bound, so rounding here loses no exactness."""
        most = self._relaxed.most_multiplier
        self._jobs["multiplier"] = values.clip(-most, most).round()
