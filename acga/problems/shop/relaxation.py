"""A Lagrangian relaxation, which says what each job and each instant of machine time is worth.

The rule that each job runs once is dropped, and a job earns a reward each time that it runs. A
machine's best plan is then a shortest path over time. Subgradient steps move the rewards until the
paths hold each job about once (Tanaka, Fujikuma and Araki, 2009). The result only guides a search,
so times may be rounded to a coarser unit.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import Genes, inlined, kernel
from acga.kernels.monitor import Monitor, spend
from acga.problems.shop.timing import (
    Shop,
    has_changeovers,
    job_cost,
    machine_end,
    time_machine,
)

MAX_RELAXED_JOBS = 1_000
_MAX_CELLS = 2**21  # in a table of times and jobs
_CELLS_PER_STEP = 8  # they take about as long as a step of the local search
_MIN_UNITS, _MAX_UNITS = 2, 64  # in a job of mean duration
_ITERATIONS = 100  # in one call of `tighten`
_LEAST_STEP = 0.005  # below it, the rewards hardly change
_TIMES = "duration", "release", "due"

_STATE = np.dtype(
    [
        ("horizon", "i8"),  # no job ends later
        ("upper", "f8"),  # the cost of the best schedule known
        ("lower", "f8"),  # the relaxed cost under `best_rewards`
        ("step", "f8"),
    ]
)


class Relaxation(NamedTuple):
    shop: Shop  # in the coarser unit, with each set-up as part of its job
    state: Any  # one _STATE record
    values: NDArray[np.float64]  # by time: the least cost less rewards of a machine from then on
    # By job:
    rewards: NDArray[np.float64]
    best_rewards: NDArray[np.float64]
    shortfalls: NDArray[np.float64]  # one, less the number of times that the paths hold it
    direction: NDArray[np.float64]


def make_relaxation(shop: Shop) -> Relaxation | None:
    """None where it cannot serve: changeovers, the makespan, or too many jobs or time units."""
    if shop.is_makespan or shop.n_jobs > MAX_RELAXED_JOBS or has_changeovers(shop):
        return None
    jobs = shop.jobs.copy()
    setups = shop.setups[0, jobs["column"]]
    jobs["duration"] += setups
    jobs["release"] = np.maximum(jobs["release"] - setups, 0)
    duration = jobs["duration"].sum() / shop.n_jobs
    cells = _horizon(shop, jobs) * shop.n_jobs
    exact_unit = max(int(np.gcd.reduce([jobs[name] for name in _TIMES], axis=None)), 1)
    unit = exact_unit * math.ceil(max(duration / _MAX_UNITS, cells / _MAX_CELLS, 1) / exact_unit)
    if unit > max(duration / _MIN_UNITS, exact_unit):
        return None
    for name in _TIMES:
        jobs[name] = (jobs[name] + unit // 2) // unit
    jobs["duration"][: shop.n_jobs] = np.maximum(jobs["duration"][: shop.n_jobs], 1)
    jobs["row"] = jobs["column"] = 0
    values = np.zeros(_horizon(shop, jobs) + 1)
    state = np.array([(len(values) - 1, math.inf, -math.inf, 1)], _STATE)[0]
    return Relaxation(shop._replace(jobs=jobs), state, values, *np.zeros((4, shop.n_jobs)))


def _horizon(shop: Shop, jobs: NDArray[np.void]) -> int:
    last_start = max(jobs["release"].max(), jobs["due"].max() * shop.may_wait)
    durations, n_machines = jobs["duration"], len(jobs) - shop.n_jobs
    return int(last_start + durations.sum() // n_machines + 2 * durations.max())


@kernel
def begin(relaxation: Relaxation, genes: Genes) -> None:
    """Take the horizon from a good schedule, and reward each job with what it costs there."""
    shop, state = relaxation.shop, relaxation.state
    first = last_finish = longest = 0
    while first < len(genes):
        end = machine_end(shop, genes, first)
        time_machine(shop, genes[first:end])
        price = 0.0  # of delaying the jobs after this one
        for position in range(end - 1, first - 1, -1):
            job, finish = shop.jobs[genes[position]], shop.finishes[position - first]
            reward = job_cost(job, finish) + job.duration * price
            relaxation.rewards[genes[position]] = reward
            price += (job_cost(job, finish + 1) - job_cost(job, finish - 1)) / 2
            if position > first and shop.finishes[position - first - 1] < finish - job.duration:
                price = 0.0
            last_finish, longest = max(last_finish, finish), max(longest, job.duration)
        first = end + 1
    state.horizon = min(last_finish + 2 * longest, state.horizon)


@inlined
def steps_to_tighten(relaxation: Relaxation) -> int:
    state = relaxation.state
    steps = _ITERATIONS * (state.horizon * relaxation.shop.n_jobs // _CELLS_PER_STEP + 1)
    return steps if state.step > _LEAST_STEP else 0


@kernel
def tighten(relaxation: Relaxation, monitor: Monitor) -> bool:
    """Improve the rewards, and leave `values` for the best. False if the budget ran out."""
    shop, state, values, rewards, best_rewards, _, _ = relaxation
    n_machines, steps = len(shop.jobs) - shop.n_jobs, steps_to_tighten(relaxation)
    for _ in range(_ITERATIONS if steps else 0):
        if not spend(monitor, steps // _ITERATIONS):
            return False
        _fill_values(relaxation, rewards)
        lower = n_machines * values[0] + rewards.sum()
        state.step = min(state.step * 1.1, 1.0) if lower > state.lower else state.step * 0.95
        if lower > state.lower:
            state.lower = lower
            for job in range(shop.n_jobs):
                best_rewards[job] = rewards[job]
        _count_shortfalls(relaxation, n_machines)
        _step(relaxation, state.step * max(state.upper - lower, 0.0))
    _fill_values(relaxation, best_rewards)
    return True


@inlined
def value_with(relaxation: Relaxation, rewards: Any, number: int, time: int) -> tuple[float, int]:
    """The value of a machine that is free at `time` and runs this job next, and the job's end."""
    job, horizon = relaxation.shop.jobs[np.uint64(number)], relaxation.state.horizon
    finish = max(time, job.release) + job.duration
    if finish > horizon:
        return math.inf, horizon
    value = job_cost(job, finish) - rewards[np.uint64(number)]
    return value + relaxation.values[np.uint64(finish)], finish


@kernel
def _fill_values(relaxation: Relaxation, rewards: Any) -> None:
    shop, least = relaxation.shop, 0.0
    for time in range(relaxation.state.horizon, -1, -1):
        least = least if shop.may_wait else 0.0
        for job in range(shop.n_jobs):
            least = min(least, value_with(relaxation, rewards, job, time)[0])
        relaxation.values[time] = least


@inlined
def _count_shortfalls(relaxation: Relaxation, n_machines: int) -> None:
    """Follow the shortest path, which every machine takes."""
    values, time = relaxation.values, 0
    relaxation.shortfalls[:] = 1
    while values[time] < 0:
        if relaxation.shop.may_wait and values[time] == values[time + 1]:
            time += 1
            continue
        for job in range(relaxation.shop.n_jobs):
            value, finish = value_with(relaxation, relaxation.rewards, job, time)
            if value == values[time]:
                relaxation.shortfalls[job] -= n_machines
                time = finish
                break


@inlined
def _step(relaxation: Relaxation, gap: float) -> None:
    """Step halfway between the subgradient and the last direction, which damps zigzags."""
    shop, _, _, rewards, _, shortfalls, direction = relaxation
    old, new = _square(shop, direction), _square(shop, shortfalls)
    kept = math.sqrt(new / old) if old else 0.0
    for job in range(shop.n_jobs):
        direction[job] = shortfalls[job] + kept * direction[job]
    square = _square(shop, direction)
    for job in range(shop.n_jobs if square > 1e-9 else 0):
        rewards[job] += gap * shop.jobs[job].duration * direction[job] / square


@inlined
def _square(shop: Shop, vector: Any) -> float:
    """Weighted by duration, since a job's reward grows with it."""
    total = 0.0
    for job in range(shop.n_jobs):
        total += shop.jobs[job].duration * vector[job] ** 2
    return total
