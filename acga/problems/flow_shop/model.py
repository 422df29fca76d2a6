"""The permutation flow shop, and how it meets the problem interface."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acga.errors import AcgaError
from acga.problems.fixed_point import Exact, exact_numbers
from acga.problems.flow_shop.kernels import FlowShopKernels, MakespanKernels
from acga.problems.flow_shop.plan import FlowShopPlan
from acga.problems.grid_instance import GridInstance
from acga.problems.objectives import MAKESPAN, CostColumns, cost_columns

MAX_MACHINES = 1_000
MAX_OPERATIONS = 1_000_000


def check_size(n_jobs: int, n_machines: int) -> None:
    if not 1 <= n_machines <= MAX_MACHINES:
        raise AcgaError(f"A flow shop needs 1 to {MAX_MACHINES:,} machines, not {n_machines:,}.")
    if n_jobs * n_machines > MAX_OPERATIONS:
        raise AcgaError(
            f"{n_jobs:,} jobs on {n_machines:,} machines are too many: "
            f"their product may be at most {MAX_OPERATIONS:,}."
        )


class FlowShop(GridInstance[FlowShopKernels]):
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
        columns = cost_columns(
            self.n_jobs, objective, release_dates, due_dates, earliness_weights, tardiness_weights
        )
        self._set_columns(columns)

    def _choose_kernels(self, columns: CostColumns) -> FlowShopKernels:
        if columns.objective == MAKESPAN and not any(columns.charged.releases):
            return MakespanKernels(self._exact, columns)
        return FlowShopKernels(self._exact, columns)

    @property
    def processing_times(self) -> NDArray[np.float64]:
        return np.array(self._exact, float)

    def plan(self) -> FlowShopPlan:
        return FlowShopPlan(self, self._columns, self.machine_names)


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
