from itertools import product

import numpy as np
import pytest
from scipy import stats

from acga.analysis.statistics.pairwise import signed_rank_p


@pytest.mark.parametrize("count", [1, 2, 9, 50, 100, 101])
def test_agrees_with_scipy_where_no_sizes_tie(count):
    values = np.random.default_rng(count).normal(0.3, size=count)
    expected = stats.wilcoxon(values, method="exact" if count <= 100 else "asymptotic").pvalue
    assert signed_rank_p(values) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(5))
def test_agrees_with_flipping_every_sign_where_sizes_tie(seed):
    values = np.random.default_rng(seed).choice([-2.0, -1, 1, 2, 3], 10)
    ranks = stats.rankdata(np.abs(values))
    flipped = np.array(list(product([-1, 1], repeat=10))) @ ranks
    assert signed_rank_p(values) == np.mean(np.abs(flipped) >= abs(np.sign(values) @ ranks))
