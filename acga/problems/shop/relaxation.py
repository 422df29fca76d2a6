"""The Lagrangian relaxation that guides the beam search.

The rule that each job runs once is dropped, and a job's multiplier is taken off the cost each time
that it runs. A machine's best plan is then a shortest path over time. Subgradient steps move the
multipliers until the paths hold each job about once (Tanaka, Fujikuma and Araki, 2009). The result
only guides a search, so times may be rounded to a coarser unit.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import Genes, inlined, kernel
from acga.kernels.monitor import Monitor, spend
from acga.problems.shop.lagrangian import jobs_with_setups, plan_step
from acga.problems.shop.timing import Shop, has_changeovers, job_cost, machine_end, time_machine

MAX_RELAXED_JOBS = 1_000
_MAX_CELLS = 2**21  # in a table of times and jobs
_CELLS_PER_STEP = 8  # so many cells take about as long as a step of the local search
_MIN_UNITS, _MAX_UNITS = 2, 64  # in a job of mean duration
_ITERATIONS = 100  # in one call of `tighten`
_MIN_STEP_SIZE = 0.005  # below it, the multipliers hardly change
_TIMES = "duration", "release", "due"

_STATE = np.dtype(
    [
        ("horizon", "i8"),  # no job ends later
        ("upper", "f8"),  # the cost of the best schedule known
        ("lower", "f8"),  # the relaxed cost under `best_multipliers`
        ("step_size", "f8"),
        ("square", "f8"),  # the squared length of `direction`
    ]
)


class Relaxation(NamedTuple):
    shop: Shop  # in the coarser unit, with each set-up as part of its job
    state: Any  # one _STATE record
    values: NDArray[np.float64]  # by time: a machine's least relaxed cost from then on
    # By job:
    multipliers: NDArray[np.float64]
    best_multipliers: NDArray[np.float64]
    subgradient: NDArray[np.float64]  # one minus the number of times that the paths hold it
    direction: NDArray[np.float64]


def make_relaxation(shop: Shop) -> Relaxation | None:
    """None where it cannot serve: changeovers, the makespan, or too many jobs or time units."""
    if shop.is_makespan or shop.n_jobs > MAX_RELAXED_JOBS or has_changeovers(shop):
        return None
    jobs = jobs_with_setups(shop)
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
    state = np.array([(len(values) - 1, math.inf, -math.inf, 1, 0)], _STATE)[0]
    return Relaxation(shop._replace(jobs=jobs), state, values, *np.zeros((4, shop.n_jobs)))


def _horizon(shop: Shop, jobs: NDArray[np.void]) -> int:
    last_start = max(jobs["release"].max(), jobs["due"].max() * shop.may_wait)
    durations, n_machines = jobs["duration"], len(jobs) - shop.n_jobs
    return int(last_start + durations.sum() // n_machines + 2 * durations.max())


@kernel
def initialise(relaxation: Relaxation, genes: Genes) -> None:
    """Start from a good schedule: its horizon, and each job's marginal cost as its multiplier."""
    shop, state = relaxation.shop, relaxation.state
    first = machine = last_finish = longest = 0
    while first < len(genes):
        end = machine_end(shop, genes, first)
        time_machine(shop, genes[first:end], machine)
        delay_cost = 0.0  # of the later jobs, for each unit of time
        for position in range(end - 1, first - 1, -1):
            job, finish = shop.jobs[genes[position]], shop.finishes[position - first]
            multiplier = job_cost(job, finish) + job.duration * delay_cost
            relaxation.multipliers[genes[position]] = multiplier
            delay_cost += (job_cost(job, finish + 1) - job_cost(job, finish - 1)) / 2
            if position > first and shop.finishes[position - first - 1] < finish - job.duration:
                delay_cost = 0.0
            last_finish, longest = max(last_finish, finish), max(longest, job.duration)
        first, machine = end + 1, machine + 1
    state.horizon = min(last_finish + 2 * longest, state.horizon)


@inlined
def steps_to_tighten(relaxation: Relaxation) -> int:
    state = relaxation.state
    steps = _ITERATIONS * (state.horizon * relaxation.shop.n_jobs // _CELLS_PER_STEP + 1)
    return steps if state.step_size > _MIN_STEP_SIZE else 0


@kernel
def tighten(relaxation: Relaxation, monitor: Monitor) -> bool:
    """Improve the multipliers, and leave `values` for the best. False if the budget ran out."""
    shop, state, values, multipliers, best_multipliers, _, _ = relaxation
    n_machines, steps = len(shop.jobs) - shop.n_jobs, steps_to_tighten(relaxation)
    for _ in range(_ITERATIONS if steps else 0):
        if not spend(monitor, steps // _ITERATIONS):
            return False
        _fill_values(relaxation, multipliers)
        lower = n_machines * values[0] + multipliers.sum()
        if lower > state.lower:
            for job in range(shop.n_jobs):
                best_multipliers[job] = multipliers[job]
        _fill_subgradient(relaxation, n_machines)
        _step(relaxation, lower)
    _fill_values(relaxation, best_multipliers)
    return True


@inlined
def value_with(
    relaxation: Relaxation, multipliers: Any, number: int, time: int
) -> tuple[float, int]:
    """The value of a machine that is free at `time` and runs this job next, and the job's end."""
    job, horizon = relaxation.shop.jobs[np.uint64(number)], relaxation.state.horizon
    finish = max(time, job.release) + job.duration
    if finish > horizon:
        return math.inf, horizon
    value = job_cost(job, finish) - multipliers[np.uint64(number)]
    return value + relaxation.values[np.uint64(finish)], finish


@kernel
def _fill_values(relaxation: Relaxation, multipliers: Any) -> None:
    shop, least = relaxation.shop, 0.0
    for time in range(relaxation.state.horizon, -1, -1):
        least = least if shop.may_wait else 0.0
        for job in range(shop.n_jobs):
            least = min(least, value_with(relaxation, multipliers, job, time)[0])
        relaxation.values[time] = least


@inlined
def _fill_subgradient(relaxation: Relaxation, n_machines: int) -> None:
    """Follow the shortest path, which every machine takes."""
    values, time = relaxation.values, 0
    relaxation.subgradient[:] = 1
    while values[time] < 0:
        if relaxation.shop.may_wait and values[time] == values[time + 1]:
            time += 1
            continue
        for job in range(relaxation.shop.n_jobs):
            value, finish = value_with(relaxation, relaxation.multipliers, job, time)
            if value == values[time]:
                relaxation.subgradient[job] -= n_machines
                time = finish
                break


@inlined
def _step(relaxation: Relaxation, lower: float) -> None:
    shop, state, _, multipliers, _, subgradient, direction = relaxation
    rise = plan_step(state, direction, subgradient, _square(shop, subgradient), lower, state.upper)
    square = state.square = _square(shop, direction)
    if square > 1e-9:
        for job in range(shop.n_jobs):
            multipliers[job] += rise * shop.jobs[job].duration * direction[job] / square


@inlined
def _square(shop: Shop, vector: Any) -> float:
    """The squared length, weighted by duration, since a longer job has a larger multiplier."""
    total = 0.0
    for job in range(shop.n_jobs):
        total += shop.jobs[job].duration * vector[job] ** 2
    return total
