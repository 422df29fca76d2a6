"""A shop on a grid of whole time units, in whole numbers that cannot overflow.

For one machine without changeovers, in its own time unit, the grid holds the problem itself.
Otherwise it holds a relaxation: each schedule has an image on the grid that costs no more.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import inlined
from acga.problems.parallel_machines.timing import Shop, has_changeovers

INFINITY = 2**61
_MOST_SUM = 2**58  # of the costs on a path, and likewise of its multipliers
_FINEST_SCALE = 1_024  # multipliers are whole numbers, in this fraction of a unit of cost
_MOST_CELLS, _MOST_TIMES = 2**26, 2**20  # a cell is a job and a time
_COARSE_CELLS = 2**22
_FEWEST_UNITS = 8  # in a mean job; coarser bounds say little

JOB = np.dtype(
    [
        (name, np.int64)
        for name in (
            *("duration", "release", "multiplier"),
            *("late_slope", "late_base", "early_slope", "early_base"),
        )
    ]
)


class TimeGrid(NamedTuple):
    """What the kernels see. After the jobs come a unit of idle time, and the two ends of a path."""

    jobs: NDArray[np.void]  # of JOB, by due date
    n_jobs: int
    horizon: int
    has_idle_time: bool
    waits_only_for_releases: bool


class Relaxed(NamedTuple):
    grid: TimeGrid
    numbers: NDArray[np.intp]  # of the grid's jobs in the shop
    n_machines: int
    time_unit: int
    cost_unit: int
    scale: int  # a cost on the grid is `scale / cost_unit` times the shop's
    is_exact: bool

    @property
    def cells(self) -> int:
        return self.grid.n_jobs * self.grid.horizon

    @property
    def most_multiplier(self) -> int:
        return _MOST_SUM // (self.grid.horizon + self.grid.n_jobs)

    def on_grid(self, cost: int) -> int:
        return -(-cost // self.cost_unit) * self.scale

    def in_shop(self, bound: int) -> int:
        """Rounded up, since every cost on the grid is a multiple of the scale."""
        return -(-bound // self.scale) * self.cost_unit


@inlined
def cost_at(job: Any, end: int) -> int:
    return max(job.late_slope * end - job.late_base, job.early_base - job.early_slope * end, 0)


def costs_at(job: Any, ends: NDArray[np.int64]) -> NDArray[np.int64]:
    late, early = job["late_slope"] * ends, job["early_slope"] * ends
    return np.maximum(late - job["late_base"], job["early_base"] - early).clip(0)


def relaxed(shop: Shop) -> Relaxed | None:
    """None for the makespan, and where no grid is both small and fine enough."""
    jobs, n_machines = shop.jobs[: shop.n_jobs], len(shop.jobs) - shop.n_jobs
    # A job's least set-up becomes a part of it, which may be done before its release.
    least = shop.setups.min(0)[jobs["column"]]
    durations, first_ends = jobs["duration"] + least, jobs["release"] + jobs["duration"]
    releases = np.maximum(first_ends - durations, 0)
    last_start = max(releases.max(), (jobs["due"] - durations).max() if shop.may_wait else 0)
    horizon = int(last_start + (jobs["duration"] + shop.setups.max(0)[jobs["column"]]).sum())
    if shop.is_makespan or not durations.any():
        return None

    times = [durations, releases, jobs["due"] * shop.may_wait, shop.setups.ravel()]
    unit = int(np.gcd.reduce(np.concatenate(times)))
    is_coarse = horizon // unit > min(_MOST_CELLS // shop.n_jobs, _MOST_TIMES)
    if is_coarse:
        cells = min(max(_COARSE_CELLS, 64 * shop.n_jobs**2), _MOST_CELLS)
        unit = -(-horizon // min(cells // shop.n_jobs, _MOST_TIMES))
        if durations.mean() < _FEWEST_UNITS * unit:
            return None
    # Jobs that take no time on the grid are left out. They cost at least nothing.
    numbers = np.lexsort((durations, jobs["due"]))
    numbers = numbers[durations[numbers] >= unit]

    # A finish within a coarse unit costs at least what the unit's cheapest instant costs.
    slack = (unit - 1) * is_coarse
    lines = [
        [late * unit, late * due, early * unit, early * (due - slack)]
        for due, early, late in jobs[["due", "early", "late"]][numbers].tolist()
    ]
    cost_unit, horizon = math.gcd(*(part for line in lines for part in line)) or 1, horizon // unit
    dearest = max(max(a * horizon + abs(b), c * horizon + abs(d)) for a, b, c, d in lines)
    scale = min(_FINEST_SCALE, _MOST_SUM // ((dearest // cost_unit + 1) * horizon))
    if not scale:
        return None

    rows = np.zeros(len(numbers) + 2, JOB)
    for row, (number, line) in enumerate(zip(numbers, lines, strict=True)):
        duration = durations[number] // unit
        release = (releases[number] + durations[number]) // unit - duration
        rows[row] = duration, release, 0, *(part // cost_unit * scale for part in line)
    rows["duration"][-2] = 1

    is_loose = is_coarse or n_machines > 1 or has_changeovers(shop)
    has_idle_time = bool(is_loose or shop.may_wait or releases.any())
    # Where finishing early costs nothing, waiting of one's own accord never pays.
    is_forced = not shop.may_wait and bool(jobs["early"].any())
    grid = TimeGrid(rows, len(numbers), horizon, has_idle_time, has_idle_time and is_forced)
    is_exact = not is_loose and len(numbers) == shop.n_jobs
    return Relaxed(grid, numbers, n_machines, unit, cost_unit, scale, is_exact)
