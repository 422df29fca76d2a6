"""The permutation flow shop, and how it meets the problem interface."""

from collections.abc import Callable, Iterable
from functools import cached_property, partial
from itertools import permutations
from math import factorial
from typing import TYPE_CHECKING, Any, NamedTuple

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
from acga.problems.flow_shop.cost import finishes, lower_bound, make_shop, makespan
from acga.problems.flow_shop.insertion import neh_seeding
from acga.problems.flow_shop.local_search import iterated_greedy
from acga.problems.local_search import LocalSearch

if TYPE_CHECKING:
    from acga.problems.gantt import Chart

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


class FlowShop(Instance):
    """Jobs that pass through all machines in one order, and never overtake each other.

    The cost is the makespan: when the last job leaves the last machine.

    Args:
        processing_times: A row for each job and a column for each machine, as nested lists, an
            array or a data frame of integers, floats, decimals or fractions.
        name: What results and charts call the instance. Default "instance".
        job_names: A name for each job. By default the jobs are numbered from 1.
        machine_names: A different name for each machine. Default M1, M2 and so on.

    Raises:
        AcgaError: If the rows differ in length, a time is negative or not a number, or there are
            more than 1,000 machines or 1,000,000 operations.

    Example:
        >>> shop = acga.FlowShop([[5, 2, 3], [1, 6, 2]], machine_names=["Cut", "Weld", "Paint"])
        >>> shop.n_machines, shop.objective([1, 0])
        (3, 12.0)
    """

    objective_name = "Makespan"
    has_weights = False

    def __init__(
        self,
        processing_times: Iterable[Iterable[Any]],
        *,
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

        times = [time for row in self._exact for time in row]
        wanted = common_denominator(times)
        # Insertion breaks ties by a sum of one path length for each machine.
        largest = sum(map(float, times)) * self.n_machines
        self.cost_scale, _ = fitting_scales(wanted, 1, largest)
        self.is_rounded = self.cost_scale != wanted
        self._grid = np.array([on_grid(row, self.cost_scale) for row in self._exact], np.int64)

    @property
    def processing_times(self) -> NDArray[np.float64]:
        return np.array(self._exact, float)

    @property
    def data(self) -> FlowShopData:
        return FlowShopData(self.processing_times)

    def objective(self, sequence: ArrayLike) -> float:
        times = self.processing_times if self.is_rounded else self._grid
        total = finishes(times[self.genes(sequence)])[-1, -1].item()
        return float(total if self.is_rounded else total / self.cost_scale)

    @cached_property
    def digest(self) -> str:
        return digest_of(f"flow shop {self.cost_scale}", self._grid)

    def schedule(self, sequence: ArrayLike) -> list[Operation]:
        order = self.genes(sequence).tolist()
        # In exact numbers, so that no operation starts a rounding error before another ends.
        ends = finishes(np.array(self._exact, object)[order]).tolist()
        return [
            Operation(job, machine, finish - self._exact[job][machine], finish)
            for job, row in zip(order, ends, strict=True)
            for machine, finish in enumerate(row)
        ]

    def compiled_cost(self) -> CompiledCost:
        return CompiledCost(make_shop(self._grid), makespan)

    def seeding(self) -> Seeding:
        return partial(neh_seeding, make_shop(self._grid))

    def local_search(self) -> LocalSearch:
        return iterated_greedy(make_shop(self._grid), self._lower_bound)

    def meets_lower_bound(self, sequence: Genes) -> bool:
        is_at_bound = finishes(self._grid[sequence])[-1, -1] == self._lower_bound
        return bool(is_at_bound) and not self.is_rounded

    def exact_method(self) -> Callable[[], Genes] | None:
        n_jobs = self.n_jobs
        if n_jobs > _MAX_EXACT_JOBS or factorial(n_jobs) * self._grid.size > _MAX_EXACT_OPERATIONS:
            return None
        return self._best_of_all_orders

    def table(self, sequence: Genes) -> Table:
        times: Table = {}
        for _, machine, start, finish in self.schedule(sequence):
            times.setdefault(f"start {self.machine_names[machine]}", []).append(start)
            times.setdefault(f"finish {self.machine_names[machine]}", []).append(finish)
        return super().table(sequence) | self.origin.dated(times)

    def chart(self, table: Table) -> "Chart":
        from acga.problems.flow_shop.chart import draw  # matplotlib is slow to import
        from acga.problems.gantt import Chart

        names, unit = self.machine_names, self.origin.time_unit
        return Chart(partial(draw, schedule=table, machines=names, time_unit=unit), len(names))

    @cached_property
    def _lower_bound(self) -> int:
        return lower_bound(self._grid)

    def _best_of_all_orders(self) -> Genes:
        orders = np.array(list(permutations(range(self.n_jobs))), GENE)
        best: Genes = orders[finishes(self._grid[orders])[:, -1, -1].argmin()]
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
