"""Flow shops with release dates and due dates, against plain Python."""

import random
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

import acga
from acga.algorithms import configure, run
from acga.errors import AcgaError
from acga.kernels.jit import GENE
from acga.kernels.monitor import Interrupt, make_monitor
from acga.problems.objectives import OBJECTIVES


def made_up(seed, n_jobs, objective):
    draw = random.Random(seed)
    unit, n_machines = Fraction(1, draw.choice([1, 4])), draw.randint(1, 4)

    def column(low, high, length=n_jobs):
        return [draw.randint(low, high) * unit for _ in range(length)]

    return {
        "processing_times": [column(0, 9, n_machines) for _ in range(n_jobs)],
        "release_dates": column(1, 4 * n_jobs),
        "due_dates": column(-3, 9 * n_jobs),
        "earliness_weights": column(0, 3),
        "tardiness_weights": column(0, 5),
        "objective": objective,
    }


def plain_ends(shop, order):
    ends, previous = {}, None
    for job in order:
        for machine, time in enumerate(shop["processing_times"][job]):
            ready = ends.get((job, machine - 1), shop["release_dates"][job])
            ends[job, machine] = max(ready, ends.get((previous, machine), 0)) + time
        previous = job
    return ends


def plain_cost(shop, order):
    finishes = {job: end for (job, _), end in plain_ends(shop, order).items()}
    dues, early, late = shop["due_dates"], shop["earliness_weights"], shop["tardiness_weights"]
    tardiness = sum(late[job] * max(end - dues[job], 0) for job, end in finishes.items())
    earliness = sum(early[job] * max(dues[job] - end, 0) for job, end in finishes.items())
    return {
        "makespan": max(finishes.values()),
        "completion-time": sum(late[job] * end for job, end in finishes.items()),
        "tardiness": tardiness,
        "earliness-tardiness": earliness + tardiness,
    }[shop["objective"]]


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_costs_schedules_and_optima_equal_brute_force(objective):
    for seed in range(15):
        shop = made_up(seed, 1 + seed % 5, objective)
        instance = acga.FlowShop(**shop)
        costs = {order: plain_cost(shop, order) for order in permutations(range(instance.n_jobs))}
        best = min(costs.values())
        for order, cost in costs.items():
            assert instance.objective(order) == cost
            assert cost == best or instance.bounds.lower < instance.bounds.exact_cost(
                instance.genes(order)
            )
        result = acga.solve(instance)
        assert (result.objective, result.status) == (best, "optimal")
        ends = {(job, machine): end for job, machine, _, end in instance.schedule(result.sequence)}
        assert ends == plain_ends(shop, result.sequence)
        if objective != "makespan":
            assert result.to_frame()["cost"].sum() == best
        assert run(instance, configure("ils", evaluations=3000), seed).objective == best


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_no_insertion_improves_what_the_search_finds(objective):
    for seed in range(4):
        shop = made_up(seed, 14, objective)
        instance = acga.FlowShop(**shop)
        outcome = run(instance, configure("ils", evaluations=5000), seed)
        order = outcome.sequence.tolist()
        assert outcome.trace["best"][-1] == outcome.objective == plain_cost(shop, order)
        for source, target in permutations(range(14), 2):
            moved = order.copy()
            moved.insert(target, moved.pop(source))
            assert instance.objective(moved) >= outcome.objective


def test_seeding_gives_permutations_with_the_cheapest_rule_first():
    instance = acga.FlowShop(**made_up(0, 40, "tardiness"))
    rows = np.random.default_rng(0).permuted(np.tile(np.arange(40, dtype=GENE), (9, 1)), axis=1)
    best_random = min(map(instance.objective, rows))
    assert instance.seeding()(rows, make_monitor(40, np.int64, None, None, Interrupt())) == 9
    costs = list(map(instance.objective, rows))
    assert costs[0] == min(costs[:4]) < best_random
    assert len(set(costs[4:])) == 5


def test_the_digest_follows_only_what_decides_costs():
    times, dates = [[5, 2], [1, 6]], [3, 9]
    plain = acga.FlowShop(times)
    assert acga.FlowShop(times, release_dates=[0, 0], due_dates=dates).digest == plain.digest
    others = [acga.FlowShop(times, due_dates=dates, objective=name) for name in OBJECTIVES]
    others.append(acga.FlowShop(times, release_dates=dates))
    assert len({instance.digest for instance in others}) == 5
    weighted = acga.FlowShop(times, tardiness_weights=[2, 0.5], objective="completion-time")
    assert weighted.digest != weighted.with_unit_weights().digest == others[2].digest


def test_times_too_fine_for_the_grid_keep_their_true_cost():
    shop = made_up(1, 5, "tardiness")
    shop["release_dates"] = np.random.default_rng(0).random(5) * 1e4
    instance = acga.FlowShop(**shop)
    assert instance.is_rounded
    assert instance.objective(range(5)) == pytest.approx(plain_cost(shop, range(5)), rel=1e-14)


def test_columns_that_do_not_fit_are_refused():
    with pytest.raises(AcgaError, match="needs due dates"):
        acga.FlowShop([[1, 2]], objective="tardiness")
    with pytest.raises(AcgaError, match="1 jobs but 2 release_dates"):
        acga.FlowShop([[1, 2]], release_dates=[1, 2])
