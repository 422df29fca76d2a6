from itertools import permutations

import pytest

from acga.datasets import load_suite
from acga.problems import SingleMachine
from tests.support import plain_cost, random_instance


@pytest.mark.parametrize("scale", [1, 10**13])
@pytest.mark.parametrize("n_jobs", range(1, 8))
def test_equals_enumeration(n_jobs, scale):
    instance = random_instance(n_jobs, seed=n_jobs, scale=scale)
    best = min(plain_cost(instance, order) for order in permutations(range(n_jobs)))
    assert plain_cost(instance, instance.bounds.exact_method()()) == best


@pytest.mark.parametrize("weights", ["unit", "file"])
def test_reaches_the_proven_optima_of_twenty_jobs(weights):
    for case in load_suite("builtin", only="et20*", weights=weights).cases:
        assert case.instance.objective(case.instance.bounds.exact_method()()) == case.reference


def test_equal_jobs_keep_their_order():
    assert SingleMachine([2] * 4, [3] * 4).bounds.exact_method()().tolist() == [0, 1, 2, 3]
