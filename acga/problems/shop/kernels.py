"""A shop's numbers on their integer grid, with the kernels that serve every shop."""

import math
from functools import cached_property, partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import CompiledCost, Genes
from acga.problems.base import Operation, Seeding, Solution, digest_of
from acga.problems.chromosome import encoded
from acga.problems.fixed_point import Exact, on_grid
from acga.problems.grid_instance import Kernels
from acga.problems.local_search import LocalSearch
from acga.problems.objectives import MAKESPAN, CostColumns
from acga.problems.proof import ExactMethod, Proof
from acga.problems.shop.dispatching import dispatch, seeding
from acga.problems.shop.enumeration import MAX_ENUMERATED_JOBS, compiled_enumeration
from acga.problems.shop.local_search import make_local_search
from acga.problems.shop.proof import proof_for
from acga.problems.shop.relaxation import make_relaxation
from acga.problems.shop.setups import Setups
from acga.problems.shop.timing import (
    Job,
    Shop,
    compiled_total_cost,
    processing_time,
    runs_by_machine,
    total_cost,
)

_JOB = np.dtype([(name, np.int64) for name in Job._fields], align=True)


class ShopData(NamedTuple):
    processing_times: NDArray[np.float64]
    due_dates: NDArray[np.float64]
    earliness_weights: NDArray[np.float64]
    tardiness_weights: NDArray[np.float64]
    release_dates: NDArray[np.float64]
    setup_times: NDArray[np.float64]  # see `Setups`
    setup_rows: NDArray[np.int64]
    setup_columns: NDArray[np.int64]
    n_machines: int
    idle: bool


class ShopKernels(Kernels):
    def __init__(
        self,
        durations: list[Exact],
        columns: CostColumns,
        setups: Setups,
        n_machines: int,
        idle: bool,
    ) -> None:
        self.durations, self.columns, self.setups = durations, columns, setups
        self.n_jobs, self.n_machines, self.idle = len(durations), n_machines, idle
        self.may_wait = idle and any(columns.charged.early)  # waiting pays only against earliness
        self.is_makespan = columns.objective == MAKESPAN
        setup_times = set(chain.from_iterable(setups.times))
        work = sum(map(float, durations)) + self.n_jobs * float(max(setup_times))
        self.grid = columns.charged.grid(chain(durations, setup_times), work)

    def data(self) -> Any:
        releases, *charged = self.columns.charged
        columns = self.durations, *charged, releases, self.setups.times
        return ShopData._make(
            [
                *(np.array(column, float) for column in columns),
                np.array(self.setups.rows, np.int64),
                np.array(self.setups.columns, np.int64),
                self.n_machines,
                self.idle,
            ]
        )

    def digest(self) -> str:
        kind = f"parallel machines {self.grid.cost_scale} {self.may_wait} {self.is_makespan}"
        if not self._has_usual_scales():
            kind += f" {self.grid.time_scale}"
        return digest_of(kind, self.grid_shop.jobs.view(np.int64), self.grid_shop.setups)

    def _has_usual_scales(self) -> bool:
        """Whether this shop keeps the released id of its grid, which leaves out the time scale.

        Doubled times with halved weights give the same grid and the same costs, but other starts.
        Of all the shops with one grid, exactly one has the usual scales. It is the one with whole
        times if one of its two weight columns is whole too, and else the one with whole weights.
        """
        jobs, setups = self.grid_shop.jobs, self.grid_shop.setups
        times = [jobs["duration"], jobs["release"], jobs["due"], setups.ravel()]
        weights = [jobs["early"], jobs["late"]]
        # Scales are as small as can be. So a prime that divides all times or all weights on the
        # grid cannot move from one scale to the other.
        movable = self.grid.cost_scale
        for numbers in (times, weights):
            divisor = int(np.gcd.reduce(np.concatenate(numbers)))
            while (shared := math.gcd(movable, divisor)) > 1:
                movable //= shared
        has_whole_column = any(one.any() and not (one % movable).any() for one in weights)
        return math.gcd(movable, self.grid.weight_scale) == (movable if has_whole_column else 1)

    def dispatch(self, order: NDArray[np.integer]) -> Genes:
        """The chromosome in which each job in turn goes to the machine that can start it first."""
        machines, free_at, rows = [0] * self.n_jobs, [0] * self.n_machines, [0] * self.n_machines
        dispatch(self.exact_shop(), order.tolist(), free_at, rows, machines)
        return encoded(order, machines, self.n_machines)

    def exact_cost(self, genes: Genes) -> Exact:
        cost: Exact = total_cost(self.exact_shop(), genes.tolist())
        return cost

    def objective(self, genes: Genes) -> float:
        return float(self.exact_cost(genes))

    def schedule(self, genes: Genes) -> list[Operation]:
        shop = self.exact_shop()
        operations = [
            Operation(job, machine, finish - processing_time(shop, machine, shop.jobs[job]), finish)
            for machine, runs in enumerate(runs_by_machine(shop, genes))
            for job, finish in runs
        ]
        return sorted(operations, key=lambda operation: operation.start)

    def solution(self, genes: Genes) -> Solution:
        return Solution.of(self.schedule(genes), self.n_machines)

    def compiled_cost(self) -> CompiledCost:
        return CompiledCost(self.compiled_shop(), compiled_total_cost)

    def seeding(self) -> Seeding:
        return partial(seeding, self.compiled_shop())

    def local_search(self) -> LocalSearch:
        return make_local_search(self.compiled_shop(), self.lower_bound())

    @cached_property
    def has_beam(self) -> bool:
        return make_relaxation(self.grid_shop) is not None

    def lower_bound(self) -> int:
        """On the grid. No job ends before its release plus its duration."""
        jobs = self.grid_shop.jobs[: self.n_jobs]
        ends = jobs["release"] + jobs["duration"]
        if self.is_makespan:
            # The jobs from each release date on must be shared out after it.
            latest_first = np.sort(jobs, order="release")[::-1]
            shares = -(-latest_first["duration"].cumsum() // self.n_machines)
            return int(max(ends.max(), (latest_first["release"] + shares).max()))
        return int(jobs["late"] @ np.maximum(ends - jobs["due"], 0))

    def exact_method(self) -> ExactMethod | None:
        if self.n_jobs > MAX_ENUMERATED_JOBS:
            return None
        plain, baselines = self.plain_shop(), map(self.dispatch, self.columns.baselines().values())
        upper = min(total_cost(plain, genes.tolist()) for genes in baselines)
        return compiled_enumeration(self.compiled_shop(), upper)

    def make_proof(self) -> Proof | None:
        if self.grid.is_rounded:
            return None
        return proof_for(self.grid_shop, lambda genes: runs_by_machine(self.plain_shop(), genes))

    @cached_property
    def grid_shop(self) -> Shop:
        """On the grid, in arrays, without working space."""
        time_scale, weight_scale, _ = self.grid
        scales = *[time_scale] * 3, *[weight_scale] * 2
        columns = map(on_grid, (self.durations, *self.columns.charged), scales)
        jobs = np.zeros(self.n_jobs + self.n_machines, _JOB)
        jobs[: self.n_jobs] = list(
            zip(*columns, self.setups.rows, self.setups.columns, strict=True)
        )
        setups = np.array([on_grid(row, time_scale) for row in self.setups.times], np.int64)
        return Shop(jobs, setups, self.n_jobs, self.may_wait, self.is_makespan, *[None] * 4)

    def compiled_shop(self) -> Shop:
        """On the grid, for kernels, with working space of its own."""
        return Shop(*self.grid_shop[:-4], *np.zeros((4, self.n_jobs), np.int64))

    def plain_shop(self) -> Shop:
        """On the grid, for Python."""
        jobs = list(map(Job._make, self.grid_shop.jobs.tolist()))
        return self._shop_of_lists(jobs, self.grid_shop.setups.tolist())

    def exact_shop(self) -> Shop:
        """In the numbers as they were given, for Python."""
        columns = self.durations, *self.columns.charged, self.setups.rows, self.setups.columns
        return self._shop_of_lists(list(map(Job, *columns)), self.setups.times)

    def _shop_of_lists(self, jobs: list[Job], setups: list[list[Exact]]) -> Shop:
        space = ([0] * self.n_jobs for _ in range(4))
        return Shop(jobs, setups, self.n_jobs, self.may_wait, self.is_makespan, *space)
