"""The permutation flow shop: when the last job leaves the last machine."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from acga.errors import AcgaError
from acga.kernels.jit import Genes, inlined
from acga.problems.base import Instance, Model, digest_of
from acga.problems.fixed_point import (
    Exact,
    common_denominator,
    exact_numbers,
    fitting_scales,
    on_grid,
)

MAX_MACHINES = 1_000
MAX_OPERATIONS = 1_000_000


class Shop(NamedTuple):
    """The instance on its integer grid."""

    times: NDArray[Any]  # by job, then machine
    free_at: NDArray[Any]  # working space, by machine


@inlined
def later(first: int, second: int) -> int:
    """`max`, which LLVM would turn into a branch that the processor cannot predict."""
    lead = first - second
    return first - (lead & (lead >> 63))


@inlined
def makespan(shop: Shop, sequence: Genes) -> int:
    times, free_at = shop
    free_at[:] = 0
    end = 0
    for job in sequence:
        end = 0
        for machine in range(len(free_at)):
            end = later(end, free_at[machine]) + times[job, machine]
            free_at[machine] = end
    return end


def check_size(n_jobs: int, n_machines: int) -> None:
    if not 1 <= n_machines <= MAX_MACHINES:
        raise AcgaError(f"A flow shop needs 1 to {MAX_MACHINES:,} machines, not {n_machines:,}.")
    if n_jobs * n_machines > MAX_OPERATIONS:
        raise AcgaError(
            f"{n_jobs:,} jobs on {n_machines:,} machines are too many: "
            f"their product may be at most {MAX_OPERATIONS:,}."
        )


class FlowShop(Instance):
    """Jobs that pass through all machines in one order, and never overtake each other.

    `processing_times` has a row for each job and a column for each machine.
    Numbers may be integers, floats, decimals or fractions. The cost is the makespan.
    """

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
        self._cost_scale, _ = fitting_scales(wanted, 1, largest)
        self._is_rounded = self._cost_scale != wanted
        self._grid = np.array([on_grid(row, self._cost_scale) for row in self._exact], np.int64)
        self._is_narrow = int(self._grid.sum()) * self.n_machines < 2**31

    @property
    def processing_times(self) -> NDArray[np.float64]:
        return np.array(self._exact, float)

    def objective(self, sequence: ArrayLike) -> float:
        times = self.processing_times if self._is_rounded else self._grid
        total = finishes(times[self._genes(sequence)])[-1, -1].item()
        return float(total if self._is_rounded else total / self._cost_scale)

    @cached_property
    def digest(self) -> str:
        return digest_of(f"flow shop {self._cost_scale}", self._grid)

    @cached_property
    def _lower_bound(self) -> int:
        """On the grid: the longest job, or a machine's load with the least before and after it."""
        times = self._grid
        before = times.cumsum(1) - times
        after = times.sum(1, keepdims=True) - times - before
        return int(max(times.sum(1).max(), (before.min(0) + times.sum(0) + after.min(0)).max()))

    @property
    def _shop(self) -> Shop:
        times = self._grid.astype(np.int32 if self._is_narrow else np.int64)
        return Shop(times, free_at=np.empty_like(times[0]))

    @property
    def _model(self) -> Model:
        return Model(self._shop, makespan)


def finishes(times: NDArray[Any]) -> NDArray[Any]:
    """When each operation ends, for times by position and then machine on the last two axes."""
    ends = times.cumsum(-2)
    for machine in range(1, times.shape[-1]):
        idle = ends[..., machine - 1] - ends[..., machine] + times[..., machine]
        ends[..., machine] += np.maximum.accumulate(idle, -1)
    return ends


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
