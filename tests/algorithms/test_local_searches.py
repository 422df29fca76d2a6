import numpy as np
import pytest

from acga.algorithms import configure, run
from acga.datasets import load_suite
from acga.problems import ParallelMachines, SingleMachine
from tests.support import plain_cost, random_instance, random_shop

each = pytest.mark.parametrize("algo", ["memetic", "ils"])


@each
@pytest.mark.parametrize("weights", ["unit", "file"])
def test_the_builtin_optima_are_reached(algo, weights):
    for case in load_suite("builtin", weights=weights).cases:
        outcome = run(case.instance, configure(algo, evaluations=1_000_000), seed=0)
        assert outcome.objective == plain_cost(case.instance, outcome.sequence) == case.reference


@each
@pytest.mark.parametrize("budget", [6, 7, 1001, 50_000])
@pytest.mark.parametrize(
    "instance",
    [random_instance(40), random_shop(40), random_shop(40, machines=3)],
    ids=["the paper's problem", "one machine", "three machines"],
)
def test_the_budget_is_used_up_but_never_passed(algo, budget, instance):
    outcome = run(instance, configure(algo, evaluations=budget), seed=1)
    assert budget - 4 <= outcome.evaluations <= budget
    assert 1 <= outcome.evaluations_to_best <= outcome.evaluations
    assert outcome.trace["best"][-1] == outcome.objective
    assert (np.diff(outcome.trace["best"]) <= 0).all()
    assert (outcome.trace["mean"] >= outcome.trace["best"]).all()


@each
@pytest.mark.parametrize(
    "instance",
    [
        SingleMachine([3] * 30, range(90, 0, -3), [0] * 30),
        ParallelMachines([3] * 30, range(63, 3, -2), machines=2, setup_times=[1] * 30, idle=True),
    ],
    ids=["the paper's problem", "shop"],
)
def test_a_search_ends_at_cost_zero(algo, instance):
    assert run(instance, configure(algo, evaluations=10**12), seed=0).objective == 0


@each
@pytest.mark.parametrize("machines", [1, 3])
def test_a_good_start_in_a_shop_is_not_lost(algo, machines):
    shop = random_shop(40, machines)
    good = run(shop, configure(algo, evaluations=30_000), seed=0)
    brief = configure(algo, evaluations=10)
    assert run(shop, brief, 1, start=good.genes).objective <= good.objective
    assert run(shop, brief, 1).objective > good.objective


def test_memetic_injects():
    instance = random_instance(150)
    means = [
        run(instance, configure("memetic", starting_gen=first, evaluations=10**6), 0).trace["mean"]
        for first in (2, 10**9)
    ]
    assert means[0][:20].tolist() == means[1][:20].tolist()
    assert means[0].tolist() != means[1].tolist()


def test_memetic_injects_on_a_shop_only_when_asked():
    def trace(**keys):
        configuration = configure("memetic", evaluations=400_000, **keys)
        return run(random_shop(30), configuration, 0).trace[["generation", "mean"]].tolist()

    assert trace() == trace(mining="position", starting_gen=10**9) != trace(mining="position")
    assert trace(interval=1) == trace(interval=1, mining="position") != trace()
