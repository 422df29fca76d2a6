"""The interface between a problem and everything else: algorithms, the solver and sweeps."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from acga.errors import AcgaError
from acga.kernels.jit import GENE, CompiledCost, Genes, kind_of
from acga.kernels.monitor import Monitor
from acga.plugins.plugin import Plugin
from acga.problems.calendar import Calendar
from acga.problems.fixed_point import Exact
from acga.problems.local_search import LocalSearch, generic_local_search
from acga.problems.proof import Proof

if TYPE_CHECKING:
    from acga.problems.gantt import Chart

MAX_JOBS = 50_000  # a job's number must fit a 16-bit gene

Table = dict[str, list[Any]]  # by column, each of one type: str, int, float or datetime
# Improves rows of random sequences in place, until the time is up. Returns how many it reached.
Seeding = Callable[[Genes, Monitor], int]


class Operation(NamedTuple):
    """One job's time on one machine. Jobs and machines count from 0, and times are exact."""

    job: int
    machine: int
    start: Exact
    finish: Exact


class Solution(NamedTuple):
    """A chromosome as results give it. The arrays by job are None where the sequence is enough."""

    sequence: Genes  # the jobs alone, in order of start
    starts: NDArray[np.float64] | None = None
    machines: NDArray[np.int32] | None = None


@dataclass(frozen=True)
class Origin:
    """Where an instance came from, and how its times map to the calendar."""

    file: Path | None = None
    notes: tuple[str, ...] = ()  # how the file was understood
    warnings: tuple[str, ...] = ()  # what in that could make the plan wrong
    calendar: Calendar | None = None
    time_unit: timedelta | None = None  # of working time
    unit_name: str | None = None  # such as "minute"; a "shift" has a name but no length
    # The due and release dates by job. One that lies in time off has no working time of its own.
    given_dates: Mapping[str, Sequence[datetime | None]] = field(default_factory=dict)

    def date_at(self, time: Exact | float, is_start: bool = False) -> datetime:
        """The calendar time of one of the instance's times. It needs a calendar and a unit."""
        assert self.calendar
        assert self.time_unit
        seconds = round(float(time) * self.time_unit.total_seconds(), 3)
        return self.calendar.after(timedelta(seconds=seconds), is_start)

    def dated(self, times: Table, jobs: Sequence[int], spans: Collection[str] = ()) -> Table:
        """These jobs' columns of times as dates, or as floats where there is no calendar.

        The columns named in `spans` are not points in time, and always become floats.
        """
        numbers = {name: list(map(float, column)) for name, column in times.items()}
        if not (self.calendar and self.time_unit):
            return numbers
        try:
            dates = {
                name: [self.date_at(time, name.startswith(("start", "release"))) for time in column]
                for name, column in numbers.items()
                if name not in spans
            }
        except OverflowError:  # past the year 9999, or the calendar's reach
            return numbers
        for name in dates.keys() & self.given_dates.keys():
            given = self.given_dates[name]
            dates[name] = [given[job] or date for job, date in zip(jobs, dates[name], strict=True)]
        for name in [name for name in dates if name.startswith("start")]:
            # An operation of no length at a break would otherwise finish before it starts.
            starts, finishes = dates[name], dates[name.replace("start", "finish", 1)]
            for row, release in enumerate(dates.get("release", finishes)):
                if numbers[name][row] == numbers[name.replace("start", "finish", 1)][row]:
                    is_held = release > finishes[row]
                    starts[row] = finishes[row] = starts[row] if is_held else finishes[row]
        return numbers | dates


class Instance(ABC):
    """Jobs to put in order, and what each order costs.

    Make one with `read`, `SingleMachine`, `ParallelMachines` or `FlowShop`. A sequence lists the
    jobs in the order to run them, as 0-based rows of the instance.

    Attributes:
        name: What results and charts call the instance.
        n_jobs: The number of jobs.
        n_genes: The length of the permutations that algorithms search. It is `n_jobs`, plus a
            separator between each two identical machines.
        job_names: The name of each job, by row.
        data: Its numbers, which your own algorithm gets as `run.data`.

    Those attributes, `objective` and `schedule` are public. The other members serve acga's own
    algorithms and solver, and may change between releases.

    Example:
        >>> instance = acga.SingleMachine(processing_times=[4, 2], due_dates=[6, 1])
        >>> instance.objective([1, 0])
        1.0
        >>> instance.schedule([1, 0])[1]
        Operation(job=0, machine=0, start=2, finish=6)
    """

    data: Any = None
    origin = Origin()
    objective_name = "Total cost"
    has_weights = True
    plugins: Sequence[Plugin] = ()  # the user's functions that the problem calls
    gene_type: type[np.generic] = GENE  # the narrowest that its cost and seeding accept
    cost_type: type[np.generic] = np.int64  # what the compiled cost returns
    cost_scale = 1  # the compiled cost is this many times the objective
    is_rounded = False  # whether the compiled cost is inexact, so that it can prove nothing

    def __init__(self, name: str, n_jobs: int, job_names: Iterable[object] | None) -> None:
        if not 1 <= n_jobs <= MAX_JOBS:
            raise AcgaError(f"An instance needs 1 to {MAX_JOBS:,} jobs, not {n_jobs:,}.")
        self.name = name
        self.n_jobs = n_jobs
        self.n_genes = n_jobs
        self.job_names = tuple(map(str, range(1, n_jobs + 1) if job_names is None else job_names))
        if len(self.job_names) != n_jobs:
            raise AcgaError(f"There are {n_jobs} jobs but {len(self.job_names)} job names.")

    @property
    @abstractmethod
    def digest(self) -> str:
        """A short hash of everything that decides costs. Names play no part in it."""

    @abstractmethod
    def objective(self, sequence: ArrayLike) -> float:
        """The cost of running the jobs in this order.

        Raises:
            AcgaError: If the sequence does not hold each of 0 to `n_jobs - 1` exactly once.
        """

    def schedule(self, sequence: ArrayLike) -> list[Operation]:
        """The job, machine, start and finish of each operation, in the order of the sequence.

        In a problem without times, such as one of your own, each job takes one unit.

        Raises:
            AcgaError: If the sequence does not hold each of 0 to `n_jobs - 1` exactly once.
        """
        order = self.genes(sequence).tolist()
        return [Operation(job, 0, start, start + 1) for start, job in enumerate(order)]

    @abstractmethod
    def compiled_cost(self) -> CompiledCost:
        """The cost function for kernels, with working space for one search."""

    def kernel_kind(self) -> object:
        """Equal for two instances only if a search compiles the same kernels for both."""
        return type(self), self.gene_type, kind_of(self.compiled_cost())

    @property
    def compiled_data(self) -> Any:
        """`data`, or None if numba cannot read it."""
        return self.data

    def seeding(self) -> Seeding | None:
        """How to build good starting sequences, if the problem knows a way."""
        return None

    def local_search(self) -> LocalSearch:
        """The descent and the kick of `ils` and `memetic`."""
        return generic_local_search(self.compiled_cost(), self.n_jobs)

    def baselines(self) -> dict[str, Genes]:
        """The orders that one would use without a solver, by name."""
        return {"given_order": np.arange(self.n_jobs, dtype=GENE)}

    @property
    def compiled_bound(self) -> int | None:
        """A compiled cost that no schedule can beat, if one is known without a search."""
        return None

    def lower_bound(self) -> float | None:
        """The same in the objective's units."""
        bound = self.compiled_bound
        return None if bound is None or self.is_rounded else bound / self.cost_scale

    def cost_with_idle_time(self, sequence: Genes) -> float | None:
        """What the sequence would cost if machines could wait. None if that cannot pay."""
        return None

    def meets_lower_bound(self, sequence: Genes) -> bool:
        """Whether the sequence costs no more than a lower bound, which proves it optimal."""
        return False

    def exact_method(self) -> Callable[[], Genes] | None:
        """A function, already compiled, that finds an optimum. None if the instance is too big."""
        return None

    def proof(self) -> Proof | None:
        """A way to raise the lower bound step by step, which needs an exact compiled cost."""
        return None

    def table(self, sequence: Genes) -> Table:
        """The schedule as users read it, with a row for each job."""
        names = [self.job_names[job] for job in sequence]
        return {"position": list(range(1, len(names) + 1)), "job": names}

    def chart(self, table: Table) -> "Chart":
        """The Gantt chart of a `table`."""
        raise AcgaError(f"There is no chart for a {type(self).__name__}.")

    def with_unit_weights(self) -> "Instance":
        """The same jobs with every weight 1, as in the paper's tables."""
        return self

    def solution(self, genes: Genes) -> Solution:
        return Solution(genes)

    def genes(self, sequence: ArrayLike, machines: ArrayLike | None = None) -> Genes:
        """The chromosome for a solution. Anything but a permutation is refused."""
        if machines is not None:
            raise AcgaError(f"A {type(self).__name__} has no choice of machine for its jobs.")
        rows = np.asarray(sequence)
        self.check_permutation(rows, self.n_genes)
        return rows.astype(GENE)

    def check_permutation(self, rows: np.ndarray, length: int) -> None:
        if rows.dtype.kind not in "iu" or not np.array_equal(np.sort(rows), np.arange(length)):
            raise AcgaError(f"A sequence must hold each of 0 to {self.n_jobs - 1} exactly once.")

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.name!r}, {self.n_jobs} jobs)"


def digest_of(description: str, *arrays: np.ndarray) -> str:
    digest = hashlib.sha256(description.encode())
    for array in arrays:
        digest.update(f"{array.shape}{array.dtype.str}".encode() + array.tobytes())
    return digest.hexdigest()[:16]
