"""Every mix of a shop's features, against a brute force that shares no code with acga."""

import math
import random
import tracemalloc
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from itertools import accumulate, combinations_with_replacement, pairwise, permutations, product

import pytest

import acga
from acga.algorithms import configure, run
from acga.kernels.jit import call_cached
from acga.problems.objectives import OBJECTIVES

SETUPS = ("none", "job", "pair", "family")


@dataclass(eq=False)
class Case:
    """A shop in whole numbers. acga gets its times and its weights multiplied by the two units."""

    durations: list[int]
    releases: list[int]
    dues: list[int]
    early: list[int]
    late: list[int]
    setups: dict[tuple[int | None, int], int]  # by the job before, or None, and the job
    machines: int
    idle: bool
    objective: str
    time_unit: Fraction
    weight_unit: Fraction

    def __post_init__(self):
        self.is_makespan = self.objective == "makespan"
        self.cost_unit = self.time_unit * (1 if self.is_makespan else self.weight_unit)
        self.combine = max if self.is_makespan else sum
        self.horizon = max(self.releases + self.dues) + sum(self.durations)
        self.horizon += len(self.durations) * max(self.setups.values())
        self.costs_by_finish = cache(self.costs_by_finish)

    def job_cost(self, job, finish):
        if self.is_makespan:
            return finish
        if self.objective == "completion-time":
            return self.late[job] * finish
        if finish > self.dues[job]:
            return self.late[job] * (finish - self.dues[job])
        return 0 if self.objective == "tardiness" else self.early[job] * (self.dues[job] - finish)

    def costs_by_finish(self, jobs):
        """For each time at which one machine's last job may end, the least cost of its jobs."""
        if not jobs:
            return {0: 0}
        before, job = (None, *jobs)[-2:]
        cheapest = {}  # by the job's earliest start
        for free, cost in self.costs_by_finish(jobs[:-1]).items():
            start = max(free + self.setups[before, job], self.releases[job])
            cheapest[start] = min(cost, cheapest.get(start, math.inf))
        if self.idle:
            starts = range(min(cheapest), self.horizon + 1)
            costs = accumulate((cheapest.get(start, math.inf) for start in starts), min)
            cheapest = dict(zip(starts, costs, strict=True))
        ends = {start + self.durations[job]: cost for start, cost in cheapest.items()}
        return {end: self.combine([cost, self.job_cost(job, end)]) for end, cost in ends.items()}

    def cost(self, plan):
        """A plan holds a tuple of jobs for each machine."""
        costs = (min(self.costs_by_finish(jobs).values()) for jobs in plan)
        return self.combine(costs) * self.cost_unit

    def plans(self):
        n_jobs = len(self.durations)
        cuts = combinations_with_replacement(range(n_jobs + 1), self.machines - 1)
        for order, cut in product(permutations(range(n_jobs)), cuts):
            yield [order[first:end] for first, end in pairwise([0, *cut, n_jobs])]

    def checked_cost(self, sequence, starts, machines):
        """The cost of a schedule, which must obey the rules. The last two arguments are by job."""
        assert sorted(sequence) == list(range(len(self.durations)))
        assert all(starts[one] <= starts[other] for one, other in pairwise(sequence))
        last, costs = dict.fromkeys(range(self.machines), (None, 0)), []
        for job in sequence:
            (before, free), start = last[machines[job]], Fraction(starts[job]) / self.time_unit
            earliest = max(free + self.setups[before, job], self.releases[job])
            assert start >= earliest if self.idle else start == earliest
            last[machines[job]] = job, start + self.durations[job]
            costs.append(self.job_cost(job, start + self.durations[job]))
        return self.combine(costs) * self.cost_unit


def made_up(seed, n_jobs, has_releases, setups, idle, machines, objective, units=(1, 1), kind=None):
    """A case and its instance. The ranges are narrow, so that zeros and ties are common."""
    draw, jobs = random.Random(seed), range(n_jobs)
    time_unit, weight_unit = map(Fraction, units)

    def column(low, high):
        return [draw.randint(low, high) for _ in jobs]

    def times(numbers):
        return [number * time_unit for number in numbers]

    pairs = list(product([None, *jobs], jobs))
    table, options = dict.fromkeys(pairs, 0), {}
    if setups == "job":
        own = column(0, 3)
        table, options = {pair: own[pair[1]] for pair in pairs}, {"setup_times": times(own)}
    elif setups == "pair":
        table = {pair: draw.randint(0, 4) for pair in pairs}
        first, *rows = (times(table[before, job] for job in jobs) for before in [None, *jobs])
        options = {"setup_times": rows, "first_setup_times": first}
    elif setups == "family":
        family = {job: draw.choice("abc") for job in jobs}
        given = {
            (before, after): draw.randint(0, 4)
            for before, after in product([None, *"abc"], "abc")
            if before not in (None, after) or draw.random() < 0.5  # the others are optional
        }
        table = {(one, job): given.get((family.get(one), family[job]), 0) for one, job in pairs}
        scaled = {pair: time * time_unit for pair, time in given.items()}
        options = {"setup_times": scaled, "families": family.values()}

    releases = column(0, 2 * n_jobs * has_releases)
    columns = column(0, 4), releases, column(-2, 5 * n_jobs), column(0, 3), column(0, 4)
    case = Case(*columns, table, machines, idle, objective, time_unit, weight_unit)
    kind = kind or partial(acga.ParallelMachines, machines=machines)
    instance = kind(
        times(case.durations),
        times(case.dues),
        *([weight * weight_unit for weight in weights] for weights in (case.early, case.late)),
        release_dates=times(releases) if has_releases else None,
        idle=idle,
        objective=objective,
        name=f"case {seed}",
        **options,
    )
    return case, instance


def every_mix(setups, objective):
    draw = random.Random(f"{setups} {objective}")
    for has_releases, idle, machines, _ in product([0, 1], [False, True], [1, 2, 3], range(3)):
        n_jobs = draw.choice([1, 2, 3, 4, 4, 5, 5] if machines < 3 else [1, 2, 3, 4, 4])
        units = draw.choice([(1, 1), ("1/3", 1), ("0.25", "0.1")])
        mix = has_releases, setups, idle, machines, objective, units
        yield made_up(draw.randrange(10**9), n_jobs, *mix)


def assert_plan_is_timed_best(case, instance, plan):
    sequence, cost = [job for jobs in plan for job in jobs], case.cost(plan)
    machines = [next(at for at, jobs in enumerate(plan) if job in jobs) for job in sorted(sequence)]
    assert instance.objective(sequence, machines) == float(cost)

    compiled = instance.compiled_cost()
    scaled = call_cached(compiled.function, compiled.data, instance.genes(sequence, machines))
    assert scaled == cost * instance.cost_scale

    schedule = instance.schedule(sequence, machines)
    for machine, jobs in enumerate(plan):
        assert tuple(job for job, at, _, _ in schedule if at == machine) == jobs
    for job, _, start, finish in schedule:
        assert finish - start == case.durations[job] * case.time_unit
    starts = {job: start for job, _, start, _ in schedule}
    assert case.checked_cost(list(starts), starts, machines) == cost


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("setups", SETUPS)
def test_costs_schedules_and_optima_equal_brute_force(setups, objective):
    draw = random.Random(0)
    for case, instance in every_mix(setups, objective):
        plans = list(case.plans())
        for plan in draw.sample(plans, min(len(plans), 8)):
            assert_plan_is_timed_best(case, instance, plan)
        optimum = min(map(case.cost, plans))
        assert instance.bounds.lower <= optimum
        for algo in ("memetic", "ils"):
            outcome = run(instance, configure(algo, evaluations=3000), seed=0)
            assert outcome.objective == outcome.trace["best"][-1] == float(optimum), (algo, case)


@pytest.mark.parametrize("setups", SETUPS)
def test_long_sequences_get_their_best_timing(setups):
    """Five jobs hardly fill the heap that timing with idle time uses."""
    for seed in range(40):
        mix = seed % 2, setups, True, 1, "earliness-tardiness"
        case, instance = made_up(seed, 16, *mix)
        draw = random.Random(seed)
        order = sorted(range(16), key=lambda job: case.dues[job] + draw.randint(0, 2 * seed))
        assert_plan_is_timed_best(case, instance, [tuple(order)])


def test_a_single_machine_takes_the_papers_short_cuts_only_where_they_hold():
    for seed, (*mix, objective) in enumerate(product([0, 1], SETUPS, [False, True], OBJECTIVES)):
        case, instance = made_up(seed, 5, *mix, 1, objective, kind=acga.SingleMachine)
        for order in permutations(range(5)):
            assert instance.objective(order) == case.cost([order])


def test_the_schedules_that_a_sweep_stores_obey_the_rules(tmp_path):
    mixes = product(SETUPS, [False, True], [1, 3], OBJECTIVES)
    shops = [made_up(seed, 9, 1, *mix, ("0.25", 1)) for seed, mix in enumerate(mixes)]
    cases = {instance.name: case for case, instance in shops}
    options = {"evaluations": 200, "replications": 1, "cluster": "inline", "tracking": False}
    acga.sweep(algo="memetic", instances=[shop for _, shop in shops], output=tmp_path, **options)
    rows = acga.load(tmp_path)
    assert sorted(rows["instance"]) == sorted(cases)
    for row in rows.itertuples():
        case = cases[row.instance]
        machines = row.machines if case.machines > 1 else [0] * 9
        assert case.checked_cost(row.sequence, row.starts, machines) == row.objective


def test_set_ups_by_family_take_no_memory_for_each_pair_of_jobs():
    def search(n_jobs):
        shop = acga.ParallelMachines(
            [1 + job % 7 for job in range(n_jobs)],
            range(n_jobs),
            machines=2,
            idle=True,
            families=[job % 20 for job in range(n_jobs)],
            setup_times={pair: 1 + pair[0] for pair in permutations(range(20), 2)},
        )
        run(shop, configure("memetic", evaluations=10), seed=0)
        return shop

    search(40)  # compiling takes memory too
    tracemalloc.start()
    try:
        shop = search(2000)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert shop.data.setup_times.shape == (21, 21)
    assert peak < 2000**2  # a byte for each pair
