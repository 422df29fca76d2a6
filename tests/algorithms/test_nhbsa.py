from collections import Counter
from itertools import permutations

import numpy as np
import pytest
from scipy.stats import chisquare

from acga import AcgaError, SingleMachine
from acga.algorithms import configure, run
from acga.algorithms.nhbsa import Histogram, resample
from acga.kernels.jit import GENE, call_cached
from acga.kernels.rng import make_rng
from tests.support import random_instance

COUNTS = np.array([[5, 0, 1, 2], [1, 4, 3, 0], [2, 2, 0, 4], [0, 2, 4, 2]], np.uint16)


def chances(template, n_resampled, bias):
    """Of each child, straight from the definition."""
    found, orders = Counter(), list(permutations(range(4), n_resampled))
    for positions in orders:
        for jobs in permutations(template[position] for position in positions):
            child, chance = list(template), 1 / len(orders)
            for turn, (position, job) in enumerate(zip(positions, jobs, strict=True)):
                weights = COUNTS[position] + bias
                child[position] = job
                chance *= weights[job] / weights[list(jobs[turn:])].sum()
            found[tuple(child)] += chance
    return found


@pytest.mark.parametrize("n_resampled", [2, 3, 4])
def test_children_follow_the_exact_distribution(n_resampled):
    template, rng, drawn = [2, 0, 3, 1], make_rng(0), Counter()
    histogram = Histogram(COUNTS, 0.5, np.arange(4, dtype=GENE), np.empty(n_resampled, GENE))
    for _ in range(20_000):
        child = np.array(template, GENE)
        call_cached(resample, histogram, child, rng)
        drawn[tuple(child.tolist())] += 1
    expected = chances(template, n_resampled, 0.5)
    assert set(drawn) <= set(expected)
    observed = [drawn[child] for child in expected]
    assert chisquare(observed, [20_000 * chance for chance in expected.values()]).pvalue > 0.001


def test_no_member_ever_gets_worse():
    means = run(random_instance(30), configure("nhbsa", evaluations=5000), seed=0).trace["mean"]
    assert (np.diff(means) < 0).all()


@pytest.mark.parametrize("change", [{"bias_ratio": 0.5}, {"resampled_share": 1}])
def test_each_parameter_takes_effect_and_changes_the_id(change):
    usual, changed = (configure("nhbsa", evaluations=3000, **values) for values in ({}, change))
    assert usual.id != changed.id
    assert len({run(random_instance(30), one, seed=0).objective for one in (usual, changed)}) == 2


def test_a_histogram_that_would_not_fit_in_memory_is_refused():
    with pytest.raises(AcgaError, match="up to 10,000 jobs"):
        run(SingleMachine([1] * 10_001, [1] * 10_001), configure("nhbsa"), seed=0)
