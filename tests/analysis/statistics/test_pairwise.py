import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests

from acga.analysis.statistics.pairwise import holm, pairwise


def compare(runs):
    return pairwise(runs, "cost", "algo")


def test_pingouins_worked_example(one_instance):
    # From the documentation of pingouin.wilcoxon, whose effect sizes favour the larger values.
    # The exact p-value is from that of Pingouin.jl.
    x = [20, 22, 19, 20, 22, 18, 24, 20, 19, 24, 26, 13]
    y = [38, 37, 33, 29, 14, 12, 20, 22, 17, 25, 26, 16]
    result = compare(one_instance(y=y, x=x))
    pair = result.between("y", "x")
    assert (pair.first, pair.wins, pair.ties, pair.losses) == ("x", 7, 1, 4)
    published = (0.288086, 0.378788, 1 - 0.395833)
    assert (pair.p_value, pair.rank_biserial, pair.a12) == pytest.approx(published, abs=1e-6)
    expected = stats.ttest_rel(x, y).confidence_interval()
    assert (pair.interval.low, pair.interval.high) == pytest.approx(tuple(expected))


def test_instances_of_any_scale_show_a_difference(design):
    runs = design(instance=20, algo=3, seed=4)
    result = compare(runs.assign(cost=runs.cost + 1000 * runs.instance + 20 * (runs.algo == 0)))
    assert (result.unit, result.units, result.mean_ranks["0"]) == ("instance", 20, 3)
    pair = result.between("0", "1")
    assert (pair.second, pair.wins, pair.rank_biserial, pair.a12) == ("0", 20, 1, 1)
    assert (pair.p_value, pair.p_holm, pair.significant) == (2**-19, 3 * 2**-19, True)
    assert [set(clique) for clique in result.cliques] == [{"1", "2"}]


@pytest.mark.parametrize("untested", [0, 7])
def test_holms_correction_is_that_of_statsmodels(untested):
    p_values = [0.04, 0.001, 0.3, 0.011, 0.01, 0.9]
    expected = multipletests(p_values + [1] * untested, method="holm")[1][:6]
    assert holm(p_values, 6 + untested) == pytest.approx(expected)


def test_the_pairs_of_the_best_claim_no_more_than_all_pairs_would(design):
    runs = design(instance=20, algo=6, seed=3)
    runs["cost"] += 0.3 * runs.algo
    every, own = compare(runs), pairwise(runs, "cost", "algo", best="0")
    assert [pair.first for pair in own.pairs] == ["0"] * 5
    assert own.between("0", "5").significant
    for pair in own.pairs:
        same = every.between(pair.first, pair.second)
        assert pair.p_value == same.p_value
        assert pair.a12 == pytest.approx(same.a12 if same.first == "0" else 1 - same.a12)
        assert pair.p_holm >= same.p_holm


def test_the_luckiest_of_equal_configurations_is_not_called_better(design):
    runs = design(instance=30, algo=100, seed=1)
    claims = naive_claims = 0
    for seed in range(10):
        runs["cost"] = np.random.default_rng(seed).normal(size=len(runs))
        best = str(runs.groupby("algo")["cost"].mean().idxmin())
        pairs = pairwise(runs, "cost", "algo", best=best).pairs
        claims += any(pair.significant for pair in pairs)
        naive_claims += min(pair.p_value for pair in pairs) * len(pairs) <= 0.05
    assert claims <= 1
    assert naive_claims >= 4  # counting only the best's own pairs


def test_cliques_overlap(one_instance):
    result = compare(one_instance(a=[0] * 8, b=[0, 1] * 4, c=[1] * 8))
    assert result.cliques == (("a", "b"), ("b", "c"))


def test_few_instances_are_paired_by_seed(design):
    runs = design(instance=2, algo=2, seed=10)
    runs["cost"] = 100 * runs.seed + runs.algo
    result = compare(runs.iloc[1:].sample(frac=1, random_state=0))
    assert (result.unit, result.units) == ("run", 19)
    (pair,) = result.pairs
    assert (max(pair.wins, pair.losses), pair.is_won_by("0")) == (19, True)


def test_instances_too_few_for_so_many_pairs_are_paired_by_seed(design):
    assert compare(design(instance=10, algo=7, seed=2)).unit == "instance"
    assert compare(design(instance=10, algo=8, seed=2)).unit == "run"


def test_only_shared_instances_count(design):
    runs = design(instance=12, algo=2, seed=2)
    runs.loc[(runs.instance == 0) & (runs.algo == 1), "cost"] = np.nan
    assert compare(runs) == compare(runs[runs.instance > 0])


def test_rounding_error_neither_wins_nor_breaks_a_tie_in_size(one_instance):
    (pair,) = compare(one_instance(a=[0.3, 0.1, 0.8], b=[0.1 + 0.2, 0.2, 0.7])).pairs
    assert (pair.wins, pair.ties, pair.losses, pair.rank_biserial) == (1, 1, 1, 0)


@pytest.mark.parametrize(
    ("costs", "reason"),
    [
        ({"a": [5] * 30, "b": [5] * 30}, "tie on every run"),
        ({"a": [1], "b": [2]}, "only 1 instance,"),
        ({"a": [1] * 5, "b": [2] * 5}, "only 5 runs"),
        ({"a": [1] * 6, "b": [2] * 6, "c": [3] * 6}, "6 runs are too few to compare 3"),
    ],
)
def test_a_pair_says_why_it_could_not_differ(one_instance, costs, reason):
    result = compare(one_instance(**costs))
    assert reason in result.pairs[0].untestable.reason
    assert not result.pairs[0].significant
    assert "nan" not in repr(result)


def test_says_why_it_cannot_test(one_instance):
    assert "fewer than two" in compare(one_instance(a=[1, 2])).reason
    assert "no instance" in compare(one_instance(a=[1], b=[np.nan])).reason
    assert "no instance" in compare(one_instance(a=[np.nan], b=[np.nan])).reason
    assert "no instance" in compare(one_instance(a=[1], b=[2]).assign(instance=["x", "y"])).reason
