from collections import Counter
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from scipy.stats import chisquare

from acga.algorithms.genetic.evaporation import (
    evaporating_chromosome,
    make_evaporating_sampler,
    reset_weights,
)
from acga.algorithms.genetic.mining import better_than_mean, dominance_matrix, make_matrix
from acga.algorithms.genetic.population import make_population
from acga.algorithms.genetic.sampling import artificial_chromosome, make_sampler, roulette
from acga.kernels.jit import GENE
from acga.kernels.monitor import Interrupt, make_monitor
from acga.kernels.rng import make_rng

# A row for each job, a column for each position.
TABLE_1 = np.array(
    [[2, 3, 1, 2, 2], [2, 1, 3, 2, 2], [2, 2, 1, 3, 2], [1, 3, 1, 2, 3], [3, 1, 4, 1, 1]]
)


def chromosomes_of(counts):
    """Sequences whose jobs stand at each position as often as the table says."""
    left, sequences = counts.copy(), []
    while left.any():
        positions, jobs = linear_sum_assignment(left.T > 0, maximize=True)
        left[jobs, positions] -= 1
        sequences.append(jobs)
    return sequences


def monitor():
    return make_monitor(1, np.int64, None, None, Interrupt())


def mined(sequences):
    genes = np.array(sequences, GENE)
    matrix = make_matrix(*genes.shape)
    dominance_matrix(genes, np.arange(len(genes), dtype=np.uint32), matrix, monitor())
    return matrix


def dense(matrix):
    return np.array([np.bincount(jobs, minlength=len(matrix.jobs_at)) for jobs in matrix.jobs_at]).T


def samples(sequences, in_random_order, count):
    n_mined, n_jobs = np.shape(sequences)
    matrix, sampler = mined(sequences), make_sampler(n_mined, n_jobs, in_random_order)
    child, rng = np.empty(n_jobs, GENE), make_rng(0)
    for _ in range(count):
        artificial_chromosome(matrix, n_mined, sampler, child, rng)
        yield tuple(child.tolist())


def probability(sequence, counts, order):
    """The chance of a chromosome, straight from the definition."""
    free, chance = set(sequence), 1.0
    for position in order:
        total = sum(counts[job, position] for job in free)
        chance *= counts[sequence[position], position] / total if total else 1 / len(free)
        free.remove(sequence[position])
    return chance


def test_the_papers_table_1():
    assert dense(mined(chromosomes_of(TABLE_1))).tolist() == TABLE_1.tolist()


@pytest.mark.parametrize(
    ("assigned", "counts"),
    [([], {1: 1, 2: 3, 3: 1, 4: 1, 5: 4}), ([2, 5], {1: 1, 3: 1, 4: 1}), ([1, 2, 3, 4, 5], {0: 1})],
)
def test_the_papers_roulette_at_position_3(assigned, counts):
    matrix, sampler, rng = mined(chromosomes_of(TABLE_1)), make_sampler(10, 5, False), make_rng(0)
    claim = 0xFFFF ^ 2
    sampler.claims[:5] = np.isin(range(1, 6), assigned) * (claim + 1)
    drawn = Counter(roulette(matrix, 10, sampler, claim, rng) + 1 for _ in range(10_000))
    expected = {job: 10_000 * count / sum(counts.values()) for job, count in counts.items()}
    assert drawn == pytest.approx(expected, rel=0.08)


@pytest.mark.parametrize("in_random_order", [False, True])
@pytest.mark.parametrize(
    "sequences",
    [
        chromosomes_of(TABLE_1),
        [[0, 1, 2, 3, 4], [0, 1, 2, 3, 4], [1, 2, 3, 4, 0], [2, 0, 4, 3, 1]],
        [[0, 1, 2, 3, 4], [1, 2, 0, 3, 4], [2, 1, 0, 3, 4]],
        chromosomes_of(TABLE_1) * 3,
    ],
    ids=["dense", "sparse", "partly unanimous", "many mined_rows"],
)
def test_samples_follow_the_exact_distribution(sequences, in_random_order):
    counts, everything = dense(mined(sequences)), list(permutations(range(5)))
    orders = everything if in_random_order else [range(5)]
    chances = {s: np.mean([probability(s, counts, order) for order in orders]) for s in everything}
    possible = [sequence for sequence in everything if chances[sequence]]
    drawn = Counter(samples(sequences, in_random_order, 40_000))
    assert set(drawn) <= set(possible)
    expected = [chances[sequence] * 40_000 for sequence in possible]
    assert chisquare([drawn[sequence] for sequence in possible], expected).pvalue > 0.001


@given(
    st.integers(1, 40).flatmap(lambda n: st.lists(st.permutations(range(n)), min_size=1)),
    st.booleans(),
)
def test_samples_are_permutations(sequences, in_random_order):
    for child in samples(sequences, in_random_order, 5):
        assert sorted(child) == sorted(sequences[0])


@pytest.mark.parametrize(
    ("costs", "rows"),
    [
        ([9, 1, 5, 2], [1, 3]),
        ([1, 2, 3], [0]),
        ([7, 7, 7], [0, 1, 2]),
        ([2**59 + 1] * 3, [0, 1, 2]),
    ],
)
def test_chromosomes_better_than_the_mean_are_mined(costs, rows):
    population = make_population(len(costs), 3, np.int64)
    population.costs[: len(costs)] = costs
    mined_rows = np.empty(len(costs), np.uint32)
    assert mined_rows[: better_than_mean(population, mined_rows)].tolist() == rows


def evaporating_pairs(sequences, in_random_order, evaporation, count):
    """The first two chromosomes of each of `count` injections."""
    size, n_jobs = np.shape(sequences)
    matrix, rng, unlimited = mined(sequences), make_rng(0), monitor()
    sampler = make_evaporating_sampler(size, n_jobs, in_random_order, evaporation)
    children = np.empty((2, n_jobs), GENE)
    for _ in range(count):
        reset_weights(matrix, size, sampler, unlimited)
        for child in children:
            evaporating_chromosome(matrix, size, sampler, child, rng)
        yield tuple(map(tuple, children.tolist()))


def test_an_interrupt_ends_the_weighing_of_positions():
    sampler, late = make_evaporating_sampler(10, 5, False, 0.5), monitor()
    sampler.n_cells[:], late.interrupted[0], late.state["poll_mask"] = 0, True, 1
    reset_weights(mined(chromosomes_of(TABLE_1)), 10, sampler, late)
    assert sampler.n_cells.tolist() == [5, 5, 0, 0, 0]


@pytest.mark.parametrize("in_random_order", [False, True])
@pytest.mark.parametrize("evaporation", [0.6, 1])
def test_evaporation_follows_the_exact_distribution(in_random_order, evaporation):
    sequences = [[0, 1, 2], [0, 1, 2], [0, 2, 1], [1, 2, 0]]
    counts, everything = dense(mined(sequences)), list(permutations(range(3)))
    orders = everything if in_random_order else [range(3)]
    chances = {}
    for first in everything:
        weakened = counts.astype(float)
        weakened[first, range(3)] *= 1 - evaporation
        for second in everything:
            steps = (first, counts), (second, weakened)
            chance = np.prod([np.mean([probability(*step, o) for o in orders]) for step in steps])
            chances |= {(first, second): chance} if chance else {}
    drawn = Counter(evaporating_pairs(sequences, in_random_order, evaporation, 20_000))
    assert set(drawn) <= set(chances)
    expected = [chance * 20_000 for chance in chances.values()]
    assert chisquare([drawn[pair] for pair in chances], expected).pvalue > 0.001
