"""The permutation flow shop, and how it meets the problem interface."""

from collections.abc import Callable, Iterable
from copy import copy
from functools import cached_property, partial
from itertools import chain, permutations
from math import factorial
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from acga.errors import AcgaError
from acga.kernels.jit import GENE, CompiledCost, Genes
from acga.problems.base import Instance, Operation, Seeding, Table, digest_of
from acga.problems.fixed_point import (
    Exact,
    common_denominator,
    exact_numbers,
    fitting_scales,
    on_grid,
)
from acga.problems.flow_shop.chart import chart
from acga.problems.flow_shop.cost import finishes, lower_bound, make_shop, makespan
from acga.problems.flow_shop.dated_search import (
    by_cost,
    insertion_search,
    rule_orders,
    rule_seeding,
)
from acga.problems.flow_shop.insertion import neh_seeding
from acga.problems.flow_shop.local_search import iterated_greedy
from acga.problems.flow_shop.timing import DatedShop, compiled_total_cost, run_job, total_cost
from acga.problems.gantt import Chart
from acga.problems.local_search import LocalSearch
from acga.problems.objectives import AMOUNTS, MAKESPAN, OBJECTIVES, Grid, cost_columns

MAX_MACHINES = 1_000
MAX_OPERATIONS = 1_000_000
_MAX_EXACT_JOBS = 8
_MAX_EXACT_OPERATIONS = 7_000_000  # over all orders: 8 jobs on 20 machines


def check_size(n_jobs: int, n_machines: int) -> None:
    if not 1 <= n_machines <= MAX_MACHINES:
        raise AcgaError(f"A flow shop needs 1 to {MAX_MACHINES:,} machines, not {n_machines:,}.")
    if n_jobs * n_machines > MAX_OPERATIONS:
        raise AcgaError(
            f"{n_jobs:,} jobs on {n_machines:,} machines are too many: "
            f"their product may be at most {MAX_OPERATIONS:,}."
        )


class FlowShopData(NamedTuple):
    processing_times: NDArray[np.float64]  # by job, then machine


class DatedFlowShopData(NamedTuple):
    processing_times: NDArray[np.float64]
    release_dates: NDArray[np.float64]
    due_dates: NDArray[np.float64]
    earliness_weights: NDArray[np.float64]
    tardiness_weights: NDArray[np.float64]


class FlowShop(Instance):
    """Jobs that pass through all machines in one order, and never overtake each other.

    Each operation starts as early as it may. By default the cost is the makespan: when the last
    job leaves the last machine.

    Args:
        processing_times: A row for each job and a column for each machine, as nested lists, an
            array or a data frame of integers, floats, decimals or fractions.
        release_dates: When each job may start on the first machine. Default 0.
        due_dates: When each job should leave the last machine. They cost something only under the
            objectives "earliness-tardiness" and "tardiness".
        earliness_weights: The cost of a unit of time early. Default 1.
        tardiness_weights: The cost of a unit of time late, or for "completion-time" of a unit of
            time until the job ends. Default 1.
        objective: "makespan", which is the default, "earliness-tardiness", "tardiness" or
            "completion-time".
        name: What results and charts call the instance. Default "instance".
        job_names: A name for each job. By default the jobs are numbered from 1.
        machine_names: A different name for each machine. Default M1, M2 and so on.

    Raises:
        AcgaError: If the rows differ in length, a time is negative or not a number, the objective
            lacks its due dates, or there are more than 1,000 machines or 1,000,000 operations.

    Example:
        >>> shop = acga.FlowShop([[5, 2, 3], [1, 6, 2]], machine_names=["Cut", "Weld", "Paint"])
        >>> shop.n_machines, shop.objective([1, 0])
        (3, 12.0)
    """

    def __init__(
        self,
        processing_times: Iterable[Iterable[Any]],
        *,
        release_dates: Iterable[Any] | None = None,
        due_dates: Iterable[Any] | None = None,
        earliness_weights: Iterable[Any] | None = None,
        tardiness_weights: Iterable[Any] | None = None,
        objective: str = "makespan",
        name: str = "instance",
        job_names: Iterable[object] | None = None,
        machine_names: Iterable[object] | None = None,
    ) -> None:
        self._exact = _exact_rows(processing_times)
        super().__init__(name, len(self._exact), job_names)
        self.n_machines = len(self._exact[0])
        if machine_names is None:
            machine_names = (f"M{number}" for number in range(1, self.n_machines + 1))
        self.machine_names = tuple(map(str, machine_names))
        if not all(map(str.isprintable, self.machine_names)):
            raise AcgaError("A machine's name cannot hold control or invisible characters.")
        if not len(set(self.machine_names)) == len(self.machine_names) == self.n_machines:
            raise AcgaError(f"The {self.n_machines} machines need a name each, all different.")
        self._columns = cost_columns(
            self.n_jobs, objective, release_dates, due_dates, earliness_weights, tardiness_weights
        )
        self.objective_name, self.has_weights = OBJECTIVES[objective], objective != MAKESPAN
        self._is_plain = objective == MAKESPAN and not any(self._columns.charged.releases)
        self._choose_grid()

    def _choose_grid(self) -> None:
        times = list(chain.from_iterable(self._exact))
        work = sum(map(float, times))
        if self._is_plain:
            wanted = common_denominator(times)
            # Insertion breaks ties by a sum of one path length for each machine.
            scale, _ = fitting_scales(wanted, 1, work * self.n_machines)
            grid = Grid(scale, 1, is_rounded=scale != wanted)
        else:
            grid = self._columns.charged.grid(times, work)
        time_scale, weight_scale, self.is_rounded = grid
        self.cost_scale = time_scale * weight_scale
        self._grid = np.array([on_grid(row, time_scale) for row in self._exact], np.int64)
        scales = time_scale, time_scale, weight_scale, weight_scale
        self._grid_columns = np.array(list(map(on_grid, self._columns.charged, scales)), np.int64)

    @property
    def processing_times(self) -> NDArray[np.float64]:
        return np.array(self._exact, float)

    @property
    def data(self) -> FlowShopData | DatedFlowShopData:
        if self._is_plain:
            return FlowShopData(self.processing_times)
        return DatedFlowShopData(self.processing_times, *np.array(self._columns.charged, float))

    def objective(self, sequence: ArrayLike) -> float:
        total = self._total(self.genes(sequence))
        return float(total if self.is_rounded else total / self.cost_scale)

    def _total(self, sequence: Genes) -> Any:
        """On the grid, unless that is rounded. Fractions would take too long."""
        times = self.processing_times if self.is_rounded else self._grid
        if self._is_plain:
            return finishes(times[sequence])[-1, -1].item()
        columns = np.array(self._columns.charged, float) if self.is_rounded else self._grid_columns
        shop = self._shop(times.tolist(), columns.tolist(), [0] * self.n_machines)
        return total_cost(shop, sequence.tolist())

    @cached_property
    def digest(self) -> str:
        if self._is_plain:
            return digest_of(f"flow shop {self.cost_scale}", self._grid)
        kind = f"flow shop {self.cost_scale} {self._columns.objective == MAKESPAN}"
        return digest_of(kind, self._grid, self._grid_columns)

    def schedule(self, sequence: ArrayLike) -> list[Operation]:
        # In exact numbers, so that no operation starts a rounding error before another ends.
        shop = self._shop(self._exact, self._columns.charged, [0] * self.n_machines)
        operations: list[Operation] = []
        for job in self.genes(sequence).tolist():
            run_job(shop, job, shop.free_at, shop.free_at)
            operations += (
                Operation(job, machine, finish - self._exact[job][machine], finish)
                for machine, finish in enumerate(shop.free_at)
            )
        return operations

    def compiled_cost(self) -> CompiledCost:
        if self._is_plain:
            return CompiledCost(make_shop(self._grid), makespan)
        return CompiledCost(self._compiled_shop(), compiled_total_cost)

    def seeding(self) -> Seeding:
        if self._is_plain:
            return partial(neh_seeding, make_shop(self._grid))
        return partial(rule_seeding, self._compiled_shop())

    def local_search(self) -> LocalSearch:
        if self._is_plain:
            return iterated_greedy(make_shop(self._grid), self.compiled_bound)
        return insertion_search(self._compiled_shop(), self.compiled_bound)

    def baselines(self) -> dict[str, Genes]:
        return {name: self.genes(order) for name, order in self._columns.baselines().items()}

    def meets_lower_bound(self, sequence: Genes) -> bool:
        return not self.is_rounded and self._total(sequence) == self.compiled_bound

    def exact_method(self) -> Callable[[], Genes] | None:
        n_jobs = self.n_jobs
        if n_jobs > _MAX_EXACT_JOBS or factorial(n_jobs) * self._grid.size > _MAX_EXACT_OPERATIONS:
            return None
        if not self._is_plain:
            rule_orders(self._compiled_shop())  # compiles `by_cost`
        return self._best_of_all_orders

    def with_unit_weights(self) -> Self:
        other: Self = copy(self)
        for cached in ("digest", "compiled_bound"):
            vars(other).pop(cached, None)
        other._columns = self._columns.with_unit_weights()
        other._choose_grid()
        return other

    def table(self, sequence: Genes) -> Table:
        times: Table = {}
        jobs, releases = sequence.tolist(), self._columns.charged.releases
        if any(releases):
            times["release"] = [releases[job] for job in jobs]
        for _, machine, start, finish in self.schedule(sequence):
            times.setdefault(f"start {self.machine_names[machine]}", []).append(start)
            times.setdefault(f"finish {self.machine_names[machine]}", []).append(finish)
        times |= self._columns.table(jobs, times[f"finish {self.machine_names[-1]}"])
        return super().table(sequence) | self.origin.dated(times, jobs, spans=AMOUNTS)

    def chart(self, table: Table) -> Chart:
        return chart(table, self.machine_names, self.origin)

    @cached_property
    def compiled_bound(self) -> int:
        """No job ends before its release plus its processing times."""
        releases, dues, _, late = self._grid_columns
        if self._columns.objective == MAKESPAN:
            return lower_bound(self._grid, releases)
        return int(late @ np.maximum(releases + self._grid.sum(1) - dues, 0))

    def _shop(self, times: Any, columns: Any, free_at: Any) -> DatedShop:
        releases, dues, early, late = columns
        is_makespan = self._columns.objective == MAKESPAN
        return DatedShop(times, releases, dues, early, late, is_makespan, free_at)

    def _compiled_shop(self) -> DatedShop:
        """With working space of its own."""
        return self._shop(self._grid, self._grid_columns, np.zeros(self.n_machines, np.int64))

    def _best_of_all_orders(self) -> Genes:
        orders = np.array(list(permutations(range(self.n_jobs))), GENE)
        best: Genes
        if self._is_plain:
            best = orders[finishes(self._grid[orders])[:, -1, -1].argmin()]
        else:
            best = by_cost(self._compiled_shop(), orders)[0]
        return best


def _exact_rows(table: Any) -> list[list[Exact]]:
    if hasattr(table, "to_numpy"):  # a data frame would yield its headers
        table = table.to_numpy()
    if isinstance(table, str) or not isinstance(table, Iterable):
        raise AcgaError(f"processing_times must have a row for each job, not be {table!r}.")
    given = list(table)
    rows: list[list[Exact]] = []
    for job, row in enumerate(given):
        rows.append(exact_numbers(row, f"processing_times[{job}]"))
        if len(rows[job]) != len(rows[0]):
            raise AcgaError(
                f"processing_times[{job}] has {len(rows[job])} times, "
                f"but the first job has {len(rows[0])}."
            )
        check_size(len(given), len(rows[0]))
    return rows
