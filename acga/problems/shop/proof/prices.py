"""A lower bound for any shop, from a price for each block of time.

The rule that a machine runs one job at a time is dropped. Each job alone chooses the time at which
its cost plus the price of that time is least, and the price of all machine time is refunded. No
schedule costs less than what remains. The work grows with the blocks, and not with the time units.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import call_cached, inlined, kernel
from acga.problems.shop.proof.subgradient import Subgradient
from acga.problems.shop.timing import Run, Shop, job_cost

_FINEST_SCALE = 1_024  # prices are whole numbers, in this fraction of a unit of cost
_MAX_SUM = 2**60  # of a job's cost, and likewise of the price of all time
_MAX_CELLS, _MIN_BLOCKS, _BLOCKS_A_JOB = 2**21, 1_024, 4  # a cell is a job and a block


class Loosened(NamedTuple):
    """A shop in which each job's least set-up is a part of it, and may precede its release."""

    jobs: NDArray[np.void]  # of the shop's type
    more_setup: NDArray[np.int64]  # by job: the most that it may need beyond that
    n_machines: int
    horizon: int  # some optimal schedule has ended by then

    @property
    def is_always_busy(self) -> bool:
        """Only then may a price be negative, since all the time is sure to be paid for."""
        return self.n_machines == 1 and self.horizon == self.jobs["duration"].sum()

    @property
    def most_price(self) -> int:
        return max(int(np.maximum(self.jobs["early"], self.jobs["late"]).sum()), 1)

    @property
    def scale(self) -> int:
        """0 if no scale keeps every sum within 64 bits."""
        span = self.horizon + int(np.abs(self.jobs["due"]).max())
        return min(_FINEST_SCALE, _MAX_SUM // (self.most_price * max(span, 1)))

    @property
    def n_blocks(self) -> int:
        n_jobs = len(self.jobs)
        return min(max(_MIN_BLOCKS, _BLOCKS_A_JOB * n_jobs), _MAX_CELLS // n_jobs)


def loosened(shop: Shop) -> Loosened:
    jobs = shop.jobs[: shop.n_jobs].copy()
    least, most = shop.setups.min(0)[jobs["column"]], shop.setups.max(0)[jobs["column"]]
    work = (jobs["duration"] + most).sum()
    jobs["duration"] += least
    jobs["release"] = np.maximum(jobs["release"] - least, 0)
    on_time = jobs["due"] - jobs["duration"]
    last_start = max(jobs["release"].max(), on_time.max() if shop.may_wait else 0)
    return Loosened(jobs, most - least, len(shop.jobs) - shop.n_jobs, int(last_start + work))


class Blocks(NamedTuple):
    """Each has 2**shift units of time. The last one has no end, and its time is free."""

    shift: int
    prices: NDArray[np.int64]  # of a unit of time
    paid: NDArray[np.int64]  # for all the time before the block


class Prices:
    """They start from a good schedule, and subgradient steps improve them."""

    def __init__(self, shop: Loosened, machines: Iterable[list[Run]]) -> None:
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
        self.steps = Subgradient(_smoothed)
        self.values = np.zeros(len(shop.jobs))  # what each job paid under the best prices

    @property
    def lower(self) -> int:
        """The best bound so far. It is rounded up, since every cost is a whole number."""
        return -(-self.steps.lower // self._scale)

    def improve(self, upper: int) -> None:
        """Find the bound for the present prices, and take a step."""
        shop, prices, widths = self._shop, self._prices, np.diff(self._edges)
        paid = np.append(0, (prices * widths).cumsum())
        blocks = Blocks(self._shift, np.append(prices, 0), paid)
        values, used = np.empty(len(shop.jobs), np.int64), np.zeros(len(paid), np.int64)
        call_cached(_choose_times, self._jobs, shop.horizon, blocks, values, used)
        lower = sum(values.tolist()) - shop.n_machines * int(paid[-1])
        if lower > self.steps.lower:
            self.values = values / self._scale
        excess = used[:-1] - float(shop.n_machines) * widths
        if not shop.is_always_busy:
            excess[(prices == 0) & (excess < 0)] = 0
        self._set(prices + self.steps.take(excess, lower, upper * self._scale))

    def _set(self, prices: NDArray[np.float64]) -> None:
        """Any whole numbers give a valid bound, so rounding here loses no exactness."""
        most = self._shop.most_price * self._scale
        self._prices = prices.clip(-most * self._shop.is_always_busy, most).round().astype(np.int64)


def compile_prices(shop: Loosened) -> None:
    nothing = np.zeros(0, np.int64)
    call_cached(_choose_times, shop.jobs[:0], 0, Blocks(0, nothing, nothing), nothing, nothing)


def _costs_of_delay(shop: Loosened, runs: list[Run]) -> tuple[list[int], list[float]]:
    """Some times on one machine, and what it would cost to delay all that runs from then on."""
    times: list[int] = []
    costs, cost = [], 0.0
    slack, jobs = 0, shop.jobs[["duration", "due", "early", "late"]]
    for number, finish in reversed(runs):
        duration, due, early, late = jobs[number].item()
        if times and finish < times[-1] - slack:  # a wait takes up the delay
            times.append(times[-1])
            costs.append(cost := 0.0)
        slope = late if finish > due else -early if finish < due else (late - early) / 2
        times += finish, finish - duration
        costs += cost, cost + slope
        cost, slack = cost + slope, shop.more_setup[number]
    return times[::-1], costs[::-1]


def _smoothed(vector: NDArray[np.float64]) -> NDArray[np.float64]:
    """Good prices change slowly over time, so a wave counts in proportion to its length."""
    waves = np.fft.rfft(np.concatenate([vector, vector[::-1]]))
    return np.fft.irfft(waves / np.arange(1, len(waves) + 1))[: len(vector)]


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
    return job_cost(job, finish) + _paid(blocks, finish) - _paid(blocks, finish - job.duration)


@inlined
def _paid(blocks: Blocks, time: int) -> int:
    block = min(time >> blocks.shift, len(blocks.paid) - 1)
    inside = time - (block << blocks.shift)
    return blocks.paid[np.uint64(block)] + blocks.prices[np.uint64(block)] * inside
