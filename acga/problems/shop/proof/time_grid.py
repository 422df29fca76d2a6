"""One machine on a grid of whole time units, in whole numbers that cannot overflow."""

import math
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import inlined
from acga.problems.shop.proof.capacity import RelaxedShop
from acga.problems.shop.timing import Shop, has_changeovers

INFINITY = 2**61
_MAX_SUM = 2**58  # of the costs on a path, and likewise of its multipliers
_FINEST_SCALE = 1_024  # multipliers are whole numbers, in this fraction of a unit of cost
_MAX_GRID_JOBS, _MAX_CELLS, _MAX_TIMES = 500, 2**23, 2**20  # a cell is a job and a time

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

    def mirrored(self) -> "TimeGrid":
        """With time running backwards. It has no release dates, so it serves only a built graph."""
        jobs, ends = self.jobs.copy(), self.horizon + self.jobs["duration"]
        for one, other in permutations(("early", "late")):
            slope = jobs[f"{one}_slope"] = self.jobs[f"{other}_slope"]
            jobs[f"{one}_base"] = slope * ends - self.jobs[f"{other}_base"]
        jobs["release"] = 0
        return self._replace(jobs=jobs)


class GridProblem(NamedTuple):
    grid: TimeGrid
    numbers: NDArray[np.intp]  # of the grid's jobs in the shop
    cost_unit: int
    scale: int  # a cost on the grid is `scale / cost_unit` times the shop's

    @property
    def cells(self) -> int:
        return self.grid.n_jobs * self.grid.horizon

    @property
    def max_multiplier(self) -> int:
        return _MAX_SUM // (self.grid.horizon + self.grid.n_jobs)

    def on_grid(self, cost: int) -> int:
        return -(-cost // self.cost_unit) * self.scale

    def in_shop(self, bound: int) -> int:
        """Rounded up, since every cost on the grid is a multiple of the scale."""
        return -(-bound // self.scale) * self.cost_unit


@inlined
def cost_at(job: Any, end: int) -> int:
    return max(job.late_slope * end - job.late_base, job.early_base - job.early_slope * end, 0)


def on_grid(shop: Shop, relaxed: RelaxedShop) -> GridProblem | None:
    """None unless the grid is small enough, and holds the shop's own problem."""
    jobs, n_jobs = relaxed.jobs, shop.n_jobs
    durations, releases = jobs["duration"], jobs["release"]
    if relaxed.n_machines > 1 or has_changeovers(shop) or not durations.all():
        return None
    unit = int(np.gcd.reduce(np.concatenate([durations, releases, jobs["due"] * shop.may_wait])))
    horizon = relaxed.horizon // unit
    if n_jobs > _MAX_GRID_JOBS or horizon > min(_MAX_CELLS // n_jobs, _MAX_TIMES):
        return None

    numbers = np.lexsort((durations, jobs["due"]))
    lines = [
        [late * unit, late * due, early * unit, early * due]
        for due, early, late in jobs[["due", "early", "late"]][numbers].tolist()
    ]
    cost_unit = math.gcd(*(part for line in lines for part in line)) or 1
    max_cost = max(max(a * horizon + abs(b), c * horizon + abs(d)) for a, b, c, d in lines)
    scale = min(_FINEST_SCALE, _MAX_SUM // ((max_cost // cost_unit + 1) * horizon))
    if not scale:
        return None

    rows = np.zeros(n_jobs + 2, JOB)
    for row, (number, line) in enumerate(zip(numbers, lines, strict=True)):
        times = durations[number] // unit, releases[number] // unit
        rows[row] = *times, 0, *(part // cost_unit * scale for part in line)
    rows["duration"][-2] = 1

    has_idle_time = bool(shop.may_wait or releases.any())
    # Where finishing early costs nothing, voluntary idle time never lowers the cost.
    is_forced = not shop.may_wait and bool(jobs["early"].any())
    grid = TimeGrid(rows, n_jobs, horizon, has_idle_time, has_idle_time and is_forced)
    return GridProblem(grid, numbers, cost_unit, scale)
