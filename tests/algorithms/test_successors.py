"""Injection with mining=successor and mining=both."""

from collections import Counter
from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

from acga.algorithms import configure, run
from acga.algorithms.genetic.injection import InjectionParameters, make_injection
from acga.algorithms.genetic.loop import inject
from acga.algorithms.genetic.population import make_population
from acga.kernels.monitor import Interrupt, make_monitor
from acga.kernels.rng import make_rng
from tests.support import random_shop

each = pytest.mark.parametrize("mining", ["successor", "both"])


def injected(mining, better, worse=(), injections=1):
    """The artificial chromosomes that a population of these members gives."""
    size, n_jobs = len(better) + len(worse), len(better[0])
    population = make_population(size, n_jobs, np.int64)
    population.rows[:] = population.rows[::-1].copy()  # selection leaves rows in any order
    population.genes[population.members] = [*better, *worse]
    population.costs[population.members[len(better) :]] = 1
    injection, rng = make_injection(InjectionParameters(mining=mining), population), make_rng(0)
    monitor = make_monitor(n_jobs, np.int64, None, None, Interrupt())
    for _ in range(injections):
        assert inject(population, injection, monitor, rng) == size
        yield from map(tuple, population.genes[population.spares].tolist())


def probability(child, mining, mined):
    """The chance of a chromosome, straight from the manual's definition."""
    follows = Counter(pair for sequence in mined for pair in pairwise(sequence))
    chance = sum(sequence[0] == child[0] for sequence in mined) / len(mined)
    for position in range(1, len(child)):
        before, free = child[position - 1], child[position:]
        seen = Counter(job for sequence in mined for job in sequence[: position + 1])
        factors = [seen[job] if mining == "both" else 1 for job in free]
        weights = [follows[before, job] * factor for job, factor in zip(free, factors, strict=True)]
        weights = weights if any(weights) else factors
        chance *= weights[0] / sum(weights)
    return chance


@each
@pytest.mark.parametrize(
    "mined",
    [
        [[0, 1, 2, 3, 4], [0, 1, 2, 3, 4], [1, 3, 0, 4, 2], [2, 0, 4, 3, 1], [0, 3, 2, 4, 1]],
        [[0, 1, 2, 3, 4, 5, 6], [4, 6, 1, 5, 2, 3, 0], [2, 0, 3, 6, 5, 4, 1]],
        [[0, 1, 2, 3, 4, 5, 6], [1, 6, 0, 3, 5, 2, 4]],  # after 0 1 6, by rejection sampling
    ],
    ids=["dense", "dead ends", "an early dead end"],
)
def test_samples_follow_the_exact_distribution(mining, mined):
    jobs = range(len(mined[0]))
    chances = {child: probability(child, mining, mined) for child in permutations(jobs)}
    possible = [child for child, chance in chances.items() if chance]
    drawn = Counter(injected(mining, mined, [jobs[::-1]] * 200, injections=500))
    assert set(drawn) <= set(possible)
    expected = [chances[child] * drawn.total() for child in possible]
    assert chisquare([drawn[child] for child in possible], expected).pvalue > 0.001


def test_a_job_is_followed_by_its_successor_not_its_predecessor():
    turns = [(0, 1, 2, 3), (1, 2, 3, 0), (2, 3, 0, 1), (3, 0, 1, 2)]
    assert set(injected("successor", turns, injections=20)) == set(turns)


@each
def test_equal_members_reproduce_themselves(mining):
    member = tuple(np.random.default_rng(0).permutation(300).tolist())
    assert set(injected(mining, [member] * 4, injections=3)) == {member}


@each
@given(st.integers(1, 40).flatmap(lambda n: st.lists(st.permutations(range(n)), min_size=1)))
def test_samples_are_permutations(mining, sequences):
    for child in injected(mining, sequences, injections=3):
        assert sorted(child) == sorted(sequences[0])


def test_each_mining_is_a_search_of_its_own():
    def acga(**changes):
        return configure("acga", evaluations=3000, starting_gen=2, interval=3, **changes)

    configurations = [acga(mining=mining) for mining in ("position", "successor", "both")]
    assert configurations[0].id == acga().id
    assert len({configuration.id for configuration in configurations}) == 3
    traces = [run(random_shop(30, machines=2), one, seed=0).trace["mean"] for one in configurations]
    assert len({tuple(trace) for trace in traces}) == 3
    assert len({tuple(trace[:2]) for trace in traces}) == 1  # before the first injection
