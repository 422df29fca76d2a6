"""Ids tell shops apart, and comparisons hold, where a grid or a float would hide a difference."""

import random
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

import acga
from acga.algorithms import configure, run

HUGE = 2**54  # floats of this size are 4 apart


def test_shops_that_share_a_grid_have_ids_of_their_own():
    rng = random.Random(0)
    for _ in range(200):
        times, dues, early, late = ([rng.choice([1, 2, 3, 6, 12]) for _ in "ab"] for _ in range(4))
        scale, shops = rng.choice([2, 4, 6, 12]), []
        for time_scale in (one for one in range(1, scale + 1) if scale % one == 0):
            scales = time_scale, time_scale, scale // time_scale, scale // time_scale
            pairs = zip((times, dues, early, late), scales, strict=True)
            columns = [[Fraction(value, by) for value in column] for column, by in pairs]
            shops.append(acga.SingleMachine(*columns, idle=True))
        assert len({shop.digest for shop in shops}) == len(shops)


@pytest.mark.parametrize(
    ("shop", "released"),
    [
        (
            acga.SingleMachine([1.5, 2, 1], [3, 6, 9], [1] * 3, [3] * 3, idle=True),
            "4ff5cb7f3a25b455",
        ),
        (acga.SingleMachine([3, 4], [6, 9], [0.5] * 2, [3] * 2, idle=True), "5ced81d0fa36a467"),
        # No other shop has the grids of these two.
        (acga.SingleMachine([2, 4], [6, 8], [0.5] * 2, [1.5] * 2, idle=True), "9462e0cfb25a7e75"),
        (acga.SingleMachine([1.5, 4], [6, 8], [2] * 2, [4] * 2, idle=True), "f72fc312a8996922"),
        # The rows of these two hold no starts.
        (acga.SingleMachine([3, 4], [6, 9], [0.5] * 2, [1.5] * 2), "6837da0b1c6e2732"),
        (
            acga.FlowShop([[3], [4]], tardiness_weights=[0.5, 1], objective="completion-time"),
            "b476adb7e3124887",
        ),
    ],
)
def test_other_ids_are_those_of_the_release(shop, released):
    assert shop.digest == released


def huge_shops():
    rng = random.Random(0)
    for _ in range(25):
        times = [HUGE + rng.randrange(4) for _ in range(4)]
        dues = [HUGE * rng.randrange(1, 3) + rng.randrange(4) for _ in times]
        yield acga.SingleMachine(times, objective="completion-time")
        yield acga.SingleMachine(times, dues)
        yield acga.SingleMachine(times, dues, idle=True)
        yield acga.ParallelMachines(times, machines=2, objective="makespan")
        yield acga.FlowShop([[time, HUGE + rng.randrange(4)] for time in times])


def optimum(shop):
    return min(shop.bounds.exact_cost(np.array(one)) for one in permutations(range(shop.n_genes)))


def test_what_is_called_optimal_is_optimal():
    for shop in [acga.SingleMachine([HUGE + 1, HUGE], objective="completion-time"), *huge_shops()]:
        result = acga.solve(shop)
        cost = shop.bounds.exact_cost(shop.genes(result.sequence, result.machines))
        assert (result.status, cost) == ("optimal", optimum(shop))
        assert shop.bounds.lower <= cost


def test_a_search_does_not_end_just_above_its_lower_bound():
    shop = acga.FlowShop([[1, 1]] * 2 + [[HUGE, 1]])
    assert shop.local_search().lower_bound == HUGE + 3
    outcome = run(shop, configure("ils", evaluations=200), seed=0)
    assert shop.bounds.exact_cost(outcome.genes) == optimum(shop)


def test_due_dates_are_sorted_exactly():
    shop = acga.SingleMachine([1, 1], [HUGE + 1, HUGE])
    assert shop.plan().baselines()["earliest_due_date"].tolist() == [1, 0]


def test_a_bound_equals_the_cost_only_if_that_is_proven():
    shop = acga.FlowShop([[HUGE + 2, 1], [1, 2]])
    result = acga.Result(shop, (0, 1), shop.objective([0, 1]), "feasible", {}, 0.0)
    assert result.lower_bound < result.objective
