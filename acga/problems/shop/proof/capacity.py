"""A lower bound for any shop, by Lagrangian relaxation of the machines' capacity.

The rule that a machine runs one job at a time is dropped, and each block of time gets a multiplier:
a charge for each unit that a job uses. Each job alone chooses the time with the least cost plus
charge. Their sum, less the charge for all machine time, is the bound. The work grows with the
blocks, and not with the time units.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import call_cached, inlined, kernel
from acga.problems.shop.lagrangian import Subgradient, jobs_with_setups
from acga.problems.shop.timing import Run, Shop, job_cost

_FINEST_SCALE = 1_024  # multipliers are whole numbers, in this fraction of a unit of cost
_MAX_SUM = 2**60  # of a job's cost, and likewise of the charge for all time
_MAX_CELLS, _MIN_BLOCKS, _BLOCKS_PER_JOB = 2**21, 1_024, 4  # a cell is a job and a block


class RelaxedShop(NamedTuple):
    """A shop in which each job's least set-up is a part of it, and may precede its release."""

    jobs: NDArray[np.void]  # of the shop's type
    extra_setup: NDArray[np.int64]  # by job: its longest set-up minus its shortest
    n_machines: int
    horizon: int  # some optimal schedule has ended by then

    @property
    def is_always_busy(self) -> bool:
        """Only then is capacity an equality constraint, whose multipliers may be negative."""
        return self.n_machines == 1 and self.horizon == self.jobs["duration"].sum()

    @property
    def max_multiplier(self) -> int:
        return max(int(np.maximum(self.jobs["early"], self.jobs["late"]).sum()), 1)

    @property
    def scale(self) -> int:
        """0 if no scale keeps every sum within 64 bits."""
        span = self.horizon + int(np.abs(self.jobs["due"]).max())
        return min(_FINEST_SCALE, _MAX_SUM // (self.max_multiplier * max(span, 1)))

    @property
    def n_blocks(self) -> int:
        n_jobs = len(self.jobs)
        return min(max(_MIN_BLOCKS, _BLOCKS_PER_JOB * n_jobs), _MAX_CELLS // n_jobs)


def relax(shop: Shop) -> RelaxedShop:
    jobs = jobs_with_setups(shop)[: shop.n_jobs]
    extra_setup = np.ptp(shop.setups, axis=0)[jobs["column"]]
    work = (jobs["duration"] + extra_setup).sum()
    on_time = jobs["due"] - jobs["duration"]
    last_start = max(jobs["release"].max(), on_time.max() if shop.may_wait else 0)
    return RelaxedShop(jobs, extra_setup, len(shop.jobs) - shop.n_jobs, int(last_start + work))


class Blocks(NamedTuple):
    """Each has 2**shift units of time. The last one has no end, and its time is free."""

    shift: int
    multipliers: NDArray[np.int64]  # the charge for a unit of time
    charges: NDArray[np.int64]  # the charge for all the time before the block


class CapacityBound:
    """Its multipliers start from a good schedule, and subgradient steps improve them."""

    def __init__(self, shop: RelaxedShop, machines: Iterable[list[Run]]) -> None:
        self._shop, self._scale = shop, shop.scale
        self._jobs = shop.jobs.copy()
        for weight in ("early", "late"):
            self._jobs[weight] *= self._scale
        used = [runs for runs in machines if runs]
        longest = int(shop.jobs["duration"].max())
        end = min(max(runs[-1][1] for runs in used) + longest, shop.horizon)
        self._shift = (end // shop.n_blocks).bit_length()
        self._edges = np.minimum(np.arange((end >> self._shift) + 2) << self._shift, shop.horizon)
        middles = (self._edges[:-1] + self._edges[1:]) / 2
        delays = [np.interp(middles, *_costs_of_delay(shop, runs)) for runs in used]
        self._set(self._scale * np.sum(delays, axis=0) / shop.n_machines)
        self.steps = Subgradient(len(middles), _low_pass)
        self.values = np.zeros(len(shop.jobs))  # each job's cost plus charge at the best bound

    @property
    def lower(self) -> int:
        """The best bound so far. It is rounded up, since every cost is a whole number."""
        return -(-self.steps.lower // self._scale)

    def improve(self, upper: int) -> None:
        """Find the bound for the present multipliers, and take a step."""
        shop, multipliers, widths = self._shop, self._multipliers, np.diff(self._edges)
        charges = np.append(0, (multipliers * widths).cumsum())
        blocks = Blocks(self._shift, np.append(multipliers, 0), charges)
        values, used = np.empty(len(shop.jobs), np.int64), np.zeros(len(charges), np.int64)
        call_cached(_choose_times, self._jobs, shop.horizon, blocks, values, used)
        lower = sum(values.tolist()) - shop.n_machines * int(charges[-1])
        if lower > self.steps.lower:
            self.values = values / self._scale
        excess = used[:-1] - float(shop.n_machines) * widths
        if not shop.is_always_busy:
            excess[(multipliers == 0) & (excess < 0)] = 0
        self._set(multipliers + self.steps.step(excess, lower, upper * self._scale))

    def _set(self, multipliers: NDArray[np.float64]) -> None:
        """Any whole numbers give a valid bound, so rounding here loses no exactness."""
        highest = self._shop.max_multiplier * self._scale
        lowest = -highest if self._shop.is_always_busy else 0
        self._multipliers = multipliers.clip(lowest, highest).round().astype(np.int64)


def compile_capacity_bound(shop: RelaxedShop) -> None:
    nothing = np.zeros(0, np.int64)
    call_cached(_choose_times, shop.jobs[:0], 0, Blocks(0, nothing, nothing), nothing, nothing)


def _costs_of_delay(shop: RelaxedShop, runs: list[Run]) -> tuple[list[int], list[float]]:
    """Some times on one machine, and what it would cost to delay all that runs from then on."""
    times: list[int] = []
    costs, cost = [], 0.0
    slack, jobs = 0, shop.jobs[["duration", "due", "early", "late"]]
    for number, finish in reversed(runs):
        duration, due, early, late = jobs[number].item()
        if times and finish < times[-1] - slack:  # idle time absorbs the delay
            times.append(times[-1])
            costs.append(cost := 0.0)
        slope = late if finish > due else -early if finish < due else (late - early) / 2
        times += finish, finish - duration
        costs += cost, cost + slope
        cost, slack = cost + slope, shop.extra_setup[number]
    return times[::-1], costs[::-1]


def _low_pass(vector: NDArray[np.float64]) -> NDArray[np.float64]:
    """Divide each Fourier coefficient by its index plus one: good multipliers change slowly."""
    coefficients = np.fft.rfft(np.concatenate([vector, vector[::-1]]))
    return np.fft.irfft(coefficients / np.arange(1, len(coefficients) + 1))[: len(vector)]


@kernel
def _choose_times(
    jobs: NDArray[np.void],
    horizon: int,
    blocks: Blocks,
    values: NDArray[np.int64],
    used: NDArray[np.int64],
) -> None:
    """Give each job its least value, and add the time that it takes to `used`, by block.

    A job's value is linear in its finish, except at its due date and where one of its ends crosses
    the edge of a block. So the least lies at one of these points, or at a limit.
    """
    width = 1 << blocks.shift
    for number in range(len(jobs)):
        job = jobs[number]
        first = job.release + job.duration
        last = min((len(used) - 1) * width + job.duration, horizon)
        best = _value(job, blocks, first), first
        for finish in (min(max(job.due, first), horizon), horizon):
            best = _better(best, job, blocks, finish)
        for to_edge in (-first % width, -job.release % width):
            for finish in range(first + to_edge, last + 1, width):
                best = _better(best, job, blocks, finish)
        values[number], finish = best
        start = finish - job.duration
        for block in range(start >> blocks.shift, min((finish >> blocks.shift) + 1, len(used))):
            used[block] += min(finish, (block + 1) * width) - max(start, block * width)


@inlined
def _better(best: tuple[int, int], job: Any, blocks: Blocks, finish: int) -> tuple[int, int]:
    value = _value(job, blocks, finish)
    return (value, finish) if value < best[0] else best


@inlined
def _value(job: Any, blocks: Blocks, finish: int) -> int:
    charge = _charge_until(blocks, finish) - _charge_until(blocks, finish - job.duration)
    return job_cost(job, finish) + charge


@inlined
def _charge_until(blocks: Blocks, time: int) -> int:
    block = min(time >> blocks.shift, len(blocks.charges) - 1)
    inside = time - (block << blocks.shift)
    return blocks.charges[np.uint64(block)] + blocks.multipliers[np.uint64(block)] * inside
