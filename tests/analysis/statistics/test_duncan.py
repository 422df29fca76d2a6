import math

import pytest
from scipy import stats

from acga.analysis.statistics.anova import anova
from acga.analysis.statistics.duncan import critical_ranges, duncan, grouping, quantile


@pytest.mark.parametrize(("means", "df"), [(2, 1), (5, 1), (5, 20), (4, 24_824), (100, 5)])
def test_quantiles_agree_with_scipy(means, df):
    probability = 0.95 ** (means - 1)
    q = quantile(probability, means, df)
    assert stats.studentized_range.cdf(q, means, df) == pytest.approx(probability, rel=1e-6)


def test_lanes_worked_example():
    # davidmlane.com/hyperstat/B102316.html. Its first critical value implies 12 degrees of
    # freedom, and its last (3.33) is 3.312 by SciPy's studentized range.
    assert critical_ranges(4, 1, 12) == pytest.approx([3.08, 3.23, 3.33], abs=0.02)
    ranges = critical_ranges(4, (7 - 3) / 7.357, 12)
    assert grouping([7, 5, 4.875, 3], ranges) == [("A",), ("B",), ("B",), ("C",)]


def test_overlapping_groups_are_lettered_as_in_table_9():
    # The paper omits its error mean square. Any from 95,000 to 140,000 gives its letters.
    for mean_square in (95_000, 140_000):
        ranges = critical_ranges(4, math.sqrt(mean_square / 6420), 24_824)
        letters = grouping([13982.894, 12827.096, 12816.471, 12813.276], ranges)
        assert letters == [("A",), ("B",), ("B", "C"), ("C",)]


def test_means_within_a_span_that_does_not_differ_do_not_differ():
    assert grouping([3.1, 3.05, 0], [3.0, 3.2]) == [("A",)] * 3


def test_a_wider_span_never_needs_a_smaller_range():
    assert len(set(critical_ranges(4, 1, 1))) == 1


def test_letters_continue_past_z():
    assert grouping(range(28, 0, -1), [0.5] * 27)[25:] == [("Z",), ("AA",), ("AB",)]


def test_the_error_is_that_of_the_block_model(design):
    runs = design(instance=6, algo=3, seed=10)
    runs["cost"] += 1000 * runs.instance + 2 * (runs.algo == 1)
    rows = duncan(runs, "cost", "algo")
    assert (rows[0].name, rows[0].runs) == ("1", 60)
    assert [row.letters for row in rows] == [("A",), ("B",), ("B",)]


@pytest.mark.parametrize(("share", "groups"), [(0.999, 1), (1.001, 2)])
def test_two_means_part_at_the_least_significant_difference(design, share, groups):
    runs = design(instance=6, algo=2, seed=10)
    error = anova(runs, "cost", ["algo"]).error
    least = stats.t.ppf(0.975, error.df) * math.sqrt(2 * error.mean_square / 60)
    runs["cost"] += share * least * runs.algo - runs.groupby("algo").cost.transform("mean")
    assert len({row.letters for row in duncan(runs, "cost", "algo")}) == groups


def test_missing_runs_of_a_costly_instance_favour_nobody(design):
    runs = design(instance=2, algo=2, seed=10).query("instance == 0 or algo == 0 or seed < 3")
    rows = duncan(runs.eval("cost = cost + 1000 * instance"), "cost", "algo")
    assert [row.mean for row in rows] == pytest.approx([500, 500], abs=1)


def test_says_why_it_cannot_test(one_instance):
    assert "fewer than two" in duncan(one_instance(a=[1, 2]), "cost", "algo").reason
    assert "do not vary" in duncan(one_instance(a=[1, 1], b=[2, 2]), "cost", "algo").reason
