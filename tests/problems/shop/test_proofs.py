"""A false proof is the worst fault, so proofs and bounds are held to optima found in other ways."""

import random
from itertools import islice, product

import numpy as np
import pytest

import acga
from acga.algorithms import Interrupt, configure, run
from acga.datasets import load_suite
from acga.kernels.jit import call_cached
from acga.problems.shop import proof
from acga.problems.shop.proof import capacity, prover
from acga.problems.shop.timing import total_cost
from tests.problems.shop.test_brute_force import every_mix, made_up
from tests.support import random_instance

OBJECTIVES = ["earliness-tardiness", "tardiness", "completion-time", "makespan"]


class Best:
    def __init__(self, instance, genes, cost=None):
        self.instance, self.genes = instance, genes
        self.cost = cost or self.cost_of(genes)

    def cost_of(self, genes):
        return total_cost(self.instance._kernels.plain_shop(), genes.tolist())

    def offer(self, genes):
        if (cost := self.cost_of(genes)) < self.cost:
            self.genes, self.cost = genes, cost


def proven_bound(instance, best, optimum):
    lower = 0
    for step in instance.bounds.proof.steps(best):
        assert step.lower <= optimum
        if (lower := max(lower, step.lower)) >= best.cost:
            break
    return lower


def optimum_of(instance):
    return Best(instance, instance.bounds.exact_method()()).cost


def shuffled(instance, draw):
    return instance.genes(draw.sample(range(instance.n_genes), instance.n_genes))


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("setups", [None, "job", "family"])
def test_enumeration_equals_brute_force(setups, objective):
    for case, instance in list(every_mix(setups, objective))[::2]:
        optimum = min(map(case.cost, case.plans()))
        assert instance.objective(instance.bounds.exact_method()()) == float(optimum)


def test_searches_that_share_a_proof_do_not_disturb_each_other():
    instance = random_instance(30)
    good, poor = (instance.genes(order) for order in (instance.due_dates.argsort(), range(30)))

    def first_steps(genes):
        return islice(instance.bounds.proof.steps(Best(instance, genes)), 20)

    alone = list(first_steps(good))
    assert [step for step, _ in zip(first_steps(good), first_steps(poor), strict=True)] == alone


def one_machine(draw, has_releases, idle):
    """Few different values, so that ties, zero weights and negative due dates are common."""
    n_jobs, unit = draw.randint(1, 8), draw.choice([1, 1, 3, 0.25])

    def column(low, high, unit=1):
        return [unit * draw.randint(low, high) for _ in range(n_jobs)]

    return acga.SingleMachine(
        column(1, draw.choice([2, 9]), unit),
        column(-3, draw.choice([2, 6]) * n_jobs, draw.choice([unit, 0.5])),
        column(0, 3),
        column(0, 4, draw.choice([1, 0.5])),
        release_dates=column(0, 4 * n_jobs * has_releases, unit),
        setup_times=column(0, draw.choice([0, 0, 2]), unit),
        idle=idle,
        objective=draw.choice([*OBJECTIVES[:1] * 4, *OBJECTIVES[1:3]]),
    )


def always_mirrored(self, graph, width, _, closed=prover.Prover._close):
    return closed(self, graph, width, not self._grid.waits_only_for_releases)


@pytest.mark.parametrize("beams", ["usual", "narrow", "narrow and mirrored"])
@pytest.mark.parametrize(("has_releases", "idle"), list(product([False, True], repeat=2)))
def test_one_machine_is_proven_from_any_start(has_releases, idle, beams, monkeypatch):
    if "mirrored" in beams:
        monkeypatch.setattr(prover.Prover, "_close", always_mirrored)
    if "narrow" in beams:  # poor multipliers leave the work to the graph and the beam
        monkeypatch.setattr(prover, "_FIRST_WIDTH", 1)
        monkeypatch.setattr(prover, "_PASSES_PER_ROUND", 0)
        monkeypatch.setattr(prover, "_MIN_PASSES", 1)
    draw = random.Random(f"{has_releases} {idle} {beams}")
    for _ in range(300):
        instance = one_machine(draw, has_releases, idle)
        optimum = optimum_of(instance)
        best = Best(instance, shuffled(instance, draw), draw.choice([None, optimum + 1]))
        assert proven_bound(instance, best, optimum) == best.cost == optimum


@pytest.mark.parametrize("n_blocks", [1, 5, 1_024])
def test_no_bound_exceeds_the_optimum_of_any_shop(n_blocks, monkeypatch):
    monkeypatch.setattr(proof, "_MAX_CAPACITY_PASSES", 40)
    monkeypatch.setattr(proof, "on_grid", lambda *_: None)
    monkeypatch.setattr(capacity.RelaxedShop, "n_blocks", n_blocks)
    draw, lowers, optima = random.Random(n_blocks), 0, 0
    mixes = product([0, 1], [None, "job", "pair"], [False, True], [1, 2, 3], OBJECTIVES[:3])
    for seed, mix in enumerate(list(mixes) * 4):
        _, instance = made_up(seed, draw.randint(2, 7), *mix, draw.choice([(1, 1), ("1/3", "0.1")]))
        if instance.bounds.proof:
            optima += (optimum := optimum_of(instance))
            lowers += proven_bound(instance, Best(instance, shuffled(instance, draw)), optimum)
    assert lowers > optima / 4 > 0


@pytest.mark.parametrize("shift", [0, 1, 3])
def test_each_job_gets_its_cheapest_time_under_any_multipliers(shift):
    """A cheaper time that went unseen would make the bound too high."""
    draw = random.Random(shift)
    for _ in range(200):
        shop = capacity.relax(one_machine(draw, True, draw.random() < 0.5)._kernels.grid_shop)
        by_block = np.array([draw.randint(-6, 6) for _ in range(draw.randint(1, 12))] + [0])
        charges = np.append(0, by_block[:-1].cumsum() << shift)
        values, used = np.zeros(len(shop.jobs), np.int64), np.zeros_like(charges)
        blocks = capacity.Blocks(shift, by_block, charges)
        call_cached(capacity._choose_times, shop.jobs, shop.horizon, blocks, values, used)

        by_time = by_block[(np.arange(shop.horizon) >> shift).clip(0, len(by_block) - 1)]
        for (duration, release, due, early, late, *_), value in zip(
            shop.jobs.tolist(), values, strict=True
        ):
            assert value == min(
                max(late * (end - due), early * (due - end)) + by_time[end - duration : end].sum()
                for end in range(release + duration, shop.horizon + 1)
            )


@pytest.mark.parametrize("digits", [0, 6, 12, 15])
def test_bounds_hold_for_huge_numbers_and_jobs_that_take_no_time(digits):
    draw, lowers, optima = random.Random(digits), 0, 0

    def times(low, high):
        return [draw.randint(low, high) * (10**digits + draw.randint(0, 9)) for _ in range(7)]

    for _ in range(40):
        weights = [[draw.randint(0, 3) for _ in range(7)] for _ in range(2)]
        instance = acga.SingleMachine([0, *times(0, 3)[1:]], times(-2, 9), *weights)
        optima += (optimum := optimum_of(instance))
        lowers += proven_bound(instance, Best(instance, shuffled(instance, draw)), optimum)
    assert lowers > 0.8 * optima


@pytest.mark.parametrize("weights", ["unit", "file"])
def test_known_optima_are_found_and_proven_from_a_random_order(weights):
    for case in load_suite("builtin", only="et[234]0*", weights=weights).cases:
        best = Best(case.instance, shuffled(case.instance, random.Random(0)))
        assert proven_bound(case.instance, best, case.reference) == best.cost == case.reference


def test_a_graph_that_does_not_fit_leaves_a_bound(monkeypatch):
    monkeypatch.setattr(proof.graph, "MAX_ARCS", 500)
    (case,) = load_suite("builtin", only="et50_55").cases
    outcome = run(case.instance, configure("exact"), 0)
    assert 0.95 * case.reference < outcome.lower_bound < case.reference


def test_fine_time_units_leave_a_close_bound():
    (case,) = load_suite("builtin", only="et30_55").cases
    durations, dues, *_ = case.instance.data
    fine = acga.SingleMachine(durations * 10**6 + np.arange(30), dues * 10**6)
    outcome = run(fine, configure("exact", evaluations=5_000), 0)
    assert 0.9 * outcome.objective < outcome.lower_bound < outcome.objective


def test_an_interrupt_during_the_proof_keeps_the_bound_so_far(monkeypatch):
    (case,) = load_suite("builtin", only="et50_55").cases
    interrupt, with_sink = Interrupt(), prover.with_sink
    exact = configure("exact", evaluations=None, time_limit=1_000)
    exact.algorithm.warm_up(case.instance, exact.parameters)
    monkeypatch.setattr(prover, "with_sink", lambda *graph: interrupt.set() or with_sink(*graph))
    outcome = run(case.instance, exact, 0, interrupt=interrupt)
    assert 0.9 * case.reference < outcome.lower_bound < case.reference <= outcome.objective


def test_a_proven_row_becomes_the_reference_of_its_folder(tmp_path):
    (case,) = load_suite("builtin", only="et30_55").cases
    options = {"instances": [case.instance], "replications": 3, "cluster": "inline"}
    options |= {"tracking": False, "output": tmp_path}
    assert acga.sweep(algo="sga", evaluations=500, **options)["reference"].isna().all()
    assert acga.sweep(algo="exact", **options)["lower_bound"].tolist() == [case.reference]
    acga.sweep(algo="sga", evaluations=600, **options)
    rows = acga.load(tmp_path)
    assert rows["reference"].tolist() == [case.reference] * 7
    assert rows["reference_proven"].all()
    assert (rows["gap_percent"] > 0).sum() == rows["lower_bound"].isna().sum() == 6
