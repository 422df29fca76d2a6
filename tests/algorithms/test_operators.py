from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binom, chisquare

from acga.algorithms.genetic.operators import (
    CROSSOVERS,
    MUTATIONS,
    SELECTIONS,
    shift_mutation,
    swap_mutation,
    two_point_crossover,
)
from acga.algorithms.genetic.population import bring_best_forward, make_population
from acga.algorithms.genetic.two_point import make_scratch
from acga.kernels.jit import GENE
from acga.kernels.rng import fill, make_rng, random_bits, shuffle, successes, two_positions

seeds = st.integers(0, 2**63 - 1)
couples = st.integers(2, 140).flatmap(lambda n: st.tuples(*[st.permutations(range(n))] * 2))


def genes(jobs):
    return np.array(jobs, GENE)


def seed_that_picks(positions, n_jobs):
    return next(s for s in range(10_000) if two_positions(make_rng(s), n_jobs) == positions)


@given(seeds)
def test_the_generator_is_wyrand(seed):
    rng = make_rng(seed)
    for _ in range(3):
        seed = (seed + 0xA0761D6478BD642F) % 2**64
        high, low = divmod(seed * (seed ^ 0xE7037ED1A0B428DB), 2**64)
        assert random_bits(rng) == high ^ low


def test_successes_are_binomial():
    rng = make_rng(0)
    drawn = np.bincount([successes(rng, 5, 0.3) for _ in range(20_000)])
    assert chisquare(drawn, 20_000 * binom.pmf(range(6), 5, 0.3)).pvalue > 0.001
    assert [successes(rng, 81, 0.0), successes(rng, 81, 1.0), successes(rng, 0, 1.0)] == [0, 81, 0]


def test_filled_numbers_are_uniform_and_independent_of_their_neighbours():
    fill(make_rng(0), numbers := np.empty(40_000, np.uint32))
    eighths = numbers >> 29
    assert chisquare(np.bincount(8 * eighths[:-1] + eighths[1:])).pvalue > 0.001


def test_every_pair_of_positions_is_equally_likely():
    rng = make_rng(0)
    draws = Counter(two_positions(rng, 4) for _ in range(12_000))
    assert draws == pytest.approx(dict.fromkeys(combinations(range(4), 2), 2000), rel=0.07)


def test_every_shuffle_is_equally_likely():
    rng, draws = make_rng(0), Counter()
    for _ in range(12_000):
        shuffle(rng, sequence := genes([0, 1, 2]))
        draws[tuple(sequence)] += 1
    assert list(draws.values()) == pytest.approx([2000] * 6, rel=0.07)


def test_the_papers_swap():
    sequence = genes([2, 9, 5, 3, 4, 8, 10, 6, 7, 1])
    swap_mutation(sequence, make_rng(seed_that_picks((1, 6), 10)))
    assert sequence.tolist() == [2, 10, 5, 3, 4, 8, 9, 6, 7, 1]


def test_shift_moves_the_later_job_to_the_earlier_position():
    sequence = genes(range(6))
    shift_mutation(sequence, make_rng(seed_that_picks((1, 4), 6)))
    assert sequence.tolist() == [0, 4, 1, 2, 3, 5]


@given(couples.filter(lambda parents: len(parents[0]) <= 128), st.permutations(range(4)), seeds)
def test_a_crossover_of_bytes_writes_only_the_childs_row(parents, rows, seed):
    n_jobs, (first, second, child, _) = len(parents[0]), rows
    table, scratch = make_population(2, n_jobs, np.int64, np.uint8).genes, make_scratch(n_jobs)
    table.base[:] = np.random.default_rng(seed).integers(256, size=table.base.size)
    table[[first, second]] = parents
    wanted, wide = table.base.copy(), np.empty(n_jobs, GENE)
    two_point_crossover(*map(genes, parents), wide, scratch, make_rng(seed))
    wanted[child * n_jobs :][:n_jobs] = wide
    two_point_crossover(table[first], table[second], table[child], scratch, make_rng(seed))
    assert table.base.tolist() == wanted.tolist()


@given(couples, seeds)
def test_two_point_crossover_follows_its_definition(parents, seed):
    first, second = parents
    start, last = two_positions(make_rng(seed), len(first))
    middle = [job for job in second if job in first[start : last + 1]]
    child, scratch = np.zeros(len(first), GENE), make_scratch(len(first))
    two_point_crossover(genes(first), genes(second), child, scratch, make_rng(seed))
    assert not scratch.any()
    assert child.tolist() == first[:start] + middle + first[last + 1 :]


@pytest.mark.parametrize("name", CROSSOVERS)
@given(couples, seeds)
def test_a_crossover_gives_a_permutation_and_leaves_its_parents_alone(name, parents, seed):
    first, second = map(genes, parents)
    child, scratch = np.zeros(len(first), GENE), make_scratch(len(first))
    rng = make_rng(seed)
    for one, other in (first, second), (second, first), (first, first):
        CROSSOVERS[name](one, other, child, scratch, rng)
        assert sorted(child) == sorted(first)
    assert (first.tolist(), second.tolist()) == parents


@pytest.mark.parametrize("name", MUTATIONS)
@given(couples, seeds)
def test_a_mutation_gives_another_permutation(name, parents, seed):
    sequence = genes(parents[0])
    MUTATIONS[name](sequence, make_rng(seed))
    assert sorted(sequence) == sorted(parents[0])
    assert sequence.tolist() != parents[0]


@pytest.mark.parametrize(("name", "share"), [("tournament", 0.75), ("random", 0.5)])
def test_how_often_the_cheaper_of_two_is_selected(name, share):
    rows, costs, rng = np.array([2, 0], np.uint32), np.array([5, 0, 9]), make_rng(0)
    draws = Counter(SELECTIONS[name](rows, costs, rng) for _ in range(10_000))
    assert draws == pytest.approx({0: share * 10_000, 2: (1 - share) * 10_000}, abs=200)


@given(st.lists(st.integers(0, 9), min_size=1, max_size=40), st.data())
def test_the_best_come_forward(costs, data):
    count = data.draw(st.integers(0, len(costs)))
    rows = np.arange(len(costs), dtype=np.uint32)
    bring_best_forward(rows, np.array(costs), count)
    assert sorted(rows) == list(range(len(costs)))
    assert sorted(costs[row] for row in rows[:count]) == sorted(costs)[:count]


@given(couples, seeds)
def test_pmx_follows_its_definition(parents, seed):
    first, second = parents
    start, last = two_positions(make_rng(seed), len(first))
    mapping = dict(zip(second[start : last + 1], first[start : last + 1], strict=True))

    def mapped(job):
        return mapped(mapping[job]) if job in mapping else job

    child = np.zeros(len(first), GENE)
    CROSSOVERS["pmx"](genes(first), genes(second), child, make_scratch(len(first)), make_rng(seed))
    before, after = map(mapped, first[:start]), map(mapped, first[last + 1 :])
    assert child.tolist() == [*before, *second[start : last + 1], *after]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("insertion", "1023 1203 1230 0213 0231 2013 0132 3012 0312"),
        ("inversion", "1023 2103 3210 0213 0321 0132"),
    ],
)
def test_a_mutation_reaches_exactly_its_neighbours(name, expected):
    rng, reached = make_rng(0), set()
    for _ in range(200):
        MUTATIONS[name](sequence := genes(range(4)), rng)
        reached.add("".join(map(str, sequence)))
    assert reached == set(expected.split())
