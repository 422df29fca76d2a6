"""Identical machines, and how they meet the problem interface."""

from collections.abc import Callable, Hashable, Iterable
from copy import copy
from functools import cached_property, partial
from itertools import chain
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from acga.errors import AcgaError
from acga.kernels.jit import GENE, CompiledCost, Genes
from acga.problems.base import Instance, Operation, Seeding, Solution, Table, digest_of
from acga.problems.fixed_point import exact_numbers, on_grid
from acga.problems.gantt import Chart
from acga.problems.local_search import LocalSearch
from acga.problems.objectives import MAKESPAN, OBJECTIVES, cost_columns
from acga.problems.proof import Proof
from acga.problems.shop import dispatching
from acga.problems.shop.chart import chart
from acga.problems.shop.enumeration import MAX_ENUMERATED_JOBS, compiled_enumeration
from acga.problems.shop.local_search import make_local_search
from acga.problems.shop.proof import proof_for
from acga.problems.shop.relaxation import make_relaxation
from acga.problems.shop.setups import setups_of
from acga.problems.shop.table import table
from acga.problems.shop.timing import (
    Job,
    Shop,
    compiled_total_cost,
    runs_by_machine,
    total_cost,
)
from acga.validation import checked_number

MAX_MACHINES = 1_000
MAX_JOBS_TIMES_MACHINES = 1_000_000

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


class ParallelMachines(Instance):
    """Jobs that each run on one of several identical machines.

    A job starts no earlier than its release date, and no earlier than the previous finish on its
    machine plus the set-up between the two. A set-up may be done before the release date.

    Each column has one number for each job, and may be a list, an array or a pandas column of
    integers, floats, decimals or fractions. The columns are also attributes, as float arrays.

    Args:
        processing_times: How long each job takes.
        due_dates: When each job should finish. A negative one is overdue from the start.
            The objectives "completion-time" and "makespan" need none.
        earliness_weights: The cost of a unit of time early. Default 1.
        tardiness_weights: The cost of a unit of time late, or for "completion-time" of a unit of
            time until the job ends. Default 1.
        machines: The number of machines.
        release_dates: When each job may start. Default 0.
        setup_times: A time for each job; or a row for each job, with the time from it to each job;
            or a dict `{(from, to): time}` of families. A dict needs every pair of different
            families, and `(None, to)` gives a set-up to a machine's first job. Default None.
        families: A label for each job, for a dict of `setup_times`. Default: the jobs' rows.
        first_setup_times: Beside rows of `setup_times`, what each job needs if it is a machine's
            first. Default 0.
        idle: Whether a machine may wait, so that a job is less early. Default False.
        objective: "earliness-tardiness", which is the default, "tardiness", "completion-time" or
            "makespan".
        name: What results and charts call the instance. Default "instance".
        job_names: A name for each job. By default the jobs are numbered from 1.

    Raises:
        AcgaError: If the columns differ in length, a value is not a number, a time other than a due
            date or a weight is negative, a pair has no set-up time, costs could exceed 2**60, or
            there are more than 1,000 machines, 1,000 families or 1,000,000 jobs times machines.

    Example:
        >>> shop = acga.ParallelMachines([4, 3, 2], [4, 3, 4], machines=2, objective="tardiness")
        >>> shop.objective([1, 0, 2])
        1.0
        >>> shop.schedule([1, 0, 2])[2]
        Operation(job=2, machine=0, start=3, finish=5)
        >>> shop.objective([1, 0, 2], machines=[1, 0, 1])
        2.0
    """

    def __init__(
        self,
        processing_times: Iterable[Any],
        due_dates: Iterable[Any] | None = None,
        earliness_weights: Iterable[Any] | None = None,
        tardiness_weights: Iterable[Any] | None = None,
        *,
        machines: int,
        release_dates: Iterable[Any] | None = None,
        setup_times: Any = None,
        families: Iterable[Hashable] | None = None,
        first_setup_times: Iterable[Any] | None = None,
        idle: bool = False,
        objective: str = "earliness-tardiness",
        name: str = "instance",
        job_names: Iterable[object] | None = None,
    ) -> None:
        self._durations = exact_numbers(processing_times, "processing_times")
        super().__init__(name, len(self._durations), job_names)
        self.n_machines: int = checked_number("machines", machines, int, 1, MAX_MACHINES)
        if self.n_jobs * self.n_machines > MAX_JOBS_TIMES_MACHINES:
            raise AcgaError(
                f"{self.n_jobs:,} jobs on {self.n_machines:,} machines are too many: "
                f"their product may be at most {MAX_JOBS_TIMES_MACHINES:,}."
            )
        if not isinstance(idle, bool | np.bool_):
            raise AcgaError(f"idle must be True or False, not {idle!r}.")
        self.n_genes = self.n_jobs + self.n_machines - 1
        self.idle = bool(idle)
        self._columns = cost_columns(
            self.n_jobs, objective, release_dates, due_dates, earliness_weights, tardiness_weights
        )
        self.objective_name, self.has_weights = OBJECTIVES[objective], objective != MAKESPAN
        self._setups = setups_of(self.n_jobs, setup_times, families, first_setup_times)
        self._choose_grid()

    def _choose_grid(self) -> None:
        setups = set(chain.from_iterable(self._setups.times))
        work = sum(map(float, self._durations)) + self.n_jobs * float(max(setups))
        grid = self._columns.charged.grid(chain(self._durations, setups), work)
        self._time_scale, self._weight_scale, self.is_rounded = grid
        self.cost_scale = self._time_scale * self._weight_scale

    @property
    def processing_times(self) -> NDArray[np.float64]:
        return np.array(self._durations, float)

    @property
    def release_dates(self) -> NDArray[np.float64]:
        return np.array(self._columns.charged.releases, float)

    @property
    def due_dates(self) -> NDArray[np.float64]:
        return np.array(self._columns.charged.dues, float)

    @property
    def earliness_weights(self) -> NDArray[np.float64]:
        return np.array(self._columns.charged.early, float)

    @property
    def tardiness_weights(self) -> NDArray[np.float64]:
        return np.array(self._columns.charged.late, float)

    @property
    def data(self) -> Any:
        return ShopData(
            self.processing_times,
            self.due_dates,
            self.earliness_weights,
            self.tardiness_weights,
            self.release_dates,
            np.array(self._setups.times, float),
            np.array(self._setups.rows, np.int64),
            np.array(self._setups.columns, np.int64),
            self.n_machines,
            self.idle,
        )

    def genes(self, sequence: ArrayLike, machines: ArrayLike | None = None) -> Genes:
        order = np.asarray(sequence)
        if machines is None and order.shape == (self.n_genes,):
            return super().genes(order)
        self.check_permutation(order, self.n_jobs)
        if machines is None:
            chosen, zeros = [0] * self.n_jobs, [0] * self.n_machines
            dispatching.dispatch(self._exact_shop(), order.tolist(), zeros, list(zeros), chosen)
            return dispatching.encoded(order, chosen, self.n_machines)
        given = np.asarray(machines)
        is_whole = given.shape == order.shape and given.dtype.kind in "iu"
        if not (is_whole and 0 <= given.min() <= given.max() < self.n_machines):
            raise AcgaError(
                f"machines must give each of the {self.n_jobs} jobs a machine "
                f"from 0 to {self.n_machines - 1}."
            )
        return dispatching.encoded(order, given[order], self.n_machines)

    def solution(self, genes: Genes) -> Solution:
        operations = self.schedule(genes)
        _, machines, starts, _ = zip(*sorted(operations), strict=True)
        return Solution(
            np.array([operation.job for operation in operations], GENE),
            np.array(starts, float),
            np.array(machines, np.int32) if self.n_machines > 1 else None,
        )

    def objective(self, sequence: ArrayLike, machines: ArrayLike | None = None) -> float:
        """The cost of running the jobs in this order.

        Args:
            sequence: The jobs, as 0-based rows.
            machines: The machine of each job, by row and from 0, as results give it. By default
                each job in turn goes to the machine that can start it first.

        Raises:
            AcgaError: If the sequence does not hold each job once, or a machine does not exist.
        """
        return float(total_cost(self._exact_shop(), self.genes(sequence, machines).tolist()))

    def schedule(self, sequence: ArrayLike, machines: ArrayLike | None = None) -> list[Operation]:
        """The job, machine, start and finish of each job, in order of start.

        The arguments and the errors are those of `objective`.
        """
        shop, genes = self._exact_shop(), self.genes(sequence, machines)
        operations = [
            Operation(job, machine, finish - shop.jobs[job].duration, finish)
            for machine, runs in enumerate(runs_by_machine(shop, genes))
            for job, finish in runs
        ]
        return sorted(operations, key=lambda operation: operation.start)

    @cached_property
    def digest(self) -> str:
        shop = self._grid_shop
        kind = f"parallel machines {self.cost_scale} {shop.may_wait} {shop.is_makespan}"
        return digest_of(kind, shop.jobs.view(np.int64), shop.setups)

    def compiled_cost(self) -> CompiledCost:
        return CompiledCost(self._compiled_shop(), compiled_total_cost)

    def kernel_kind(self) -> object:
        return super().kernel_kind(), self._has_beam

    @cached_property
    def _has_beam(self) -> bool:
        return make_relaxation(self._grid_shop) is not None

    def seeding(self) -> Seeding:
        return partial(dispatching.seeding, self._compiled_shop())

    def local_search(self) -> LocalSearch:
        return make_local_search(self._compiled_shop(), float(self.compiled_bound))

    def baselines(self) -> dict[str, Genes]:
        return {name: self.genes(order) for name, order in self._columns.baselines().items()}

    def meets_lower_bound(self, sequence: Genes) -> bool:
        if self.objective(sequence) > (self.lower_bound() or 0):
            return False
        cost = total_cost(self._exact_shop(), sequence.tolist())  # a float may hide a difference
        return bool(cost * self.cost_scale == (0 if self.is_rounded else self.compiled_bound))

    def exact_method(self) -> Callable[[], Genes] | None:
        if self.n_jobs > MAX_ENUMERATED_JOBS:
            return None
        plain, given = self._plain_shop(), self.baselines().values()
        upper = min(total_cost(plain, genes.tolist()) for genes in given)
        return compiled_enumeration(self._compiled_shop(), upper)

    def proof(self) -> Proof | None:
        if self.is_rounded:
            return None
        return proof_for(self._grid_shop, lambda genes: runs_by_machine(self._plain_shop(), genes))

    def cost_with_idle_time(self, sequence: Genes) -> float | None:
        if self.idle or not any(self._columns.charged.early):
            return None
        return float(total_cost(self._exact_shop()._replace(may_wait=True), sequence.tolist()))

    @cached_property
    def compiled_bound(self) -> int:
        """No job ends before its release plus its duration."""
        jobs = self._grid_shop.jobs[: self.n_jobs]
        ends = jobs["release"] + jobs["duration"]
        if self._columns.objective == MAKESPAN:
            # The jobs from each release date on must be shared out after it.
            latest_first = np.sort(jobs, order="release")[::-1]
            shares = -(-latest_first["duration"].cumsum() // self.n_machines)
            return int(max(ends.max(), (latest_first["release"] + shares).max()))
        return int(jobs["late"] @ np.maximum(ends - jobs["due"], 0))

    def with_unit_weights(self) -> Self:
        other: Self = copy(self)
        for cached in ("digest", "_grid_shop", "compiled_bound", "_has_beam"):
            vars(other).pop(cached, None)
        other._columns = self._columns.with_unit_weights()
        other._choose_grid()
        return other

    def table(self, sequence: Genes) -> Table:
        return table(
            self._exact_shop(),
            sequence,
            self._columns,
            names=self.job_names,
            families=self._setups.families,
            idle=self.idle,
            origin=self.origin,
        )

    def chart(self, table: Table) -> Chart:
        return chart(table, self.n_machines, self.origin)

    def _exact_shop(self) -> Shop:
        columns = self._durations, *self._columns.charged, self._setups.rows, self._setups.columns
        jobs = list(map(Job, *columns))
        space = ([0] * self.n_jobs for _ in range(4))
        return Shop(jobs, self._setups.times, self.n_jobs, *self._rules, *space)

    @property
    def _rules(self) -> tuple[bool, bool]:
        """Waiting cannot pay unless earliness costs something."""
        return self.idle and any(self._columns.charged.early), self._columns.objective == MAKESPAN

    @cached_property
    def _grid_shop(self) -> Shop:
        scales = *[self._time_scale] * 3, *[self._weight_scale] * 2
        columns = map(on_grid, (self._durations, *self._columns.charged), scales)
        jobs = np.zeros(self.n_jobs + self.n_machines, _JOB)
        jobs[: self.n_jobs] = list(
            zip(*columns, self._setups.rows, self._setups.columns, strict=True)
        )
        setups = np.array([on_grid(row, self._time_scale) for row in self._setups.times], np.int64)
        return Shop(jobs, setups, self.n_jobs, *self._rules, *[None] * 4)

    def _plain_shop(self) -> Shop:
        """On the grid, for Python."""
        shop, space = self._grid_shop, ([0] * self.n_jobs for _ in range(4))
        jobs = list(map(Job._make, shop.jobs.tolist()))
        return Shop(jobs, shop.setups.tolist(), self.n_jobs, *self._rules, *space)

    def _compiled_shop(self) -> Shop:
        """With working space of its own."""
        return Shop(*self._grid_shop[:-4], *np.zeros((4, self.n_jobs), np.int64))
