import numpy as np
import pandas as pd
import pytest
from statsmodels.formula.api import ols
from statsmodels.stats.anova import anova_lm

from acga.analysis.statistics.anova import anova, nested_anova


def assert_matches_statsmodels(result, runs, formula):
    table = anova_lm(ols(f"cost ~ {formula}", runs).fit(), typ=3).drop("Intercept")
    assert len(table) == len(result.terms) + 1
    for term in result.terms:
        row = table.loc[":".join(f"C({factor}, Sum)" for factor in term.factors)]
        ours = [term.sum_of_squares, term.df, term.f, term.p_value]
        assert ours == pytest.approx(row.tolist())
    residual = table.loc["Residual", ["sum_sq", "df"]].tolist()
    assert [result.error.sum_of_squares, result.error.df] == pytest.approx(residual)


def test_the_papers_design_has_the_degrees_of_freedom_of_table_5(design):
    result = anova(design(instance=54, a=2, b=2, c=2, seed=30), "cost", ["a", "b", "c"])
    table_5 = [53, 1, 1, 1, 53, 53, 53, 1, 1, 1, 53, 53, 53, 1, 53]
    assert [term.df for term in result.terms] == table_5
    assert (result.error.df, result.total_df) == (12_528, 12_959)
    explained = sum(term.sum_of_squares for term in result.terms)
    assert explained + result.error.sum_of_squares == pytest.approx(result.total_sum_of_squares)


@pytest.mark.parametrize("balanced", [True, False])
def test_sums_of_squares_are_type_three(design, balanced):
    runs = design(instance=4, a=3, b=2, seed=4)
    if not balanced:
        runs = runs[(runs.seed == 0) | (runs.cost < 0.5)]
    result = anova(runs, "cost", ["a", "b"])
    assert result.balanced == balanced
    assert_matches_statsmodels(result, runs, "C(instance, Sum) * C(a, Sum) * C(b, Sum)")


def test_one_replication_pools_the_blocks_interactions(design):
    runs = design(instance=5, a=3, b=2)
    result = anova(runs, "cost", ["a", "b"])
    assert result.error.pooled
    assert_matches_statsmodels(result, runs, "C(instance, Sum) + C(a, Sum) * C(b, Sum)")


def test_a_lone_instance_and_a_constant_factor_have_no_terms(design):
    runs = design(instance=1, a=3, b=1, seed=4)
    assert_matches_statsmodels(anova(runs, "cost", ["a", "b"]), runs, "C(a, Sum)")


def test_an_instance_with_an_empty_cell_is_left_out(design):
    runs = design(instance=4, a=2, seed=3)
    runs.loc[(runs.instance == 1) & (runs.a == 0), "cost"] = np.nan
    assert anova(runs, "cost", ["a"]) == anova(runs[runs.instance != 1], "cost", ["a"])


def test_an_unset_parameter_is_a_level(design):
    runs = design(instance=3, a=2, seed=3)
    unset = runs.assign(a=runs.a.where(runs.a == 1))
    assert anova(unset, "cost", ["a"]) == anova(runs, "cost", ["a"])


def test_large_instances_do_not_drown_small_effects(design):
    runs = design(instance=5, a=2, seed=6)
    plain = anova(runs, "cost", ["a"])
    shifted = anova(runs.assign(cost=runs.cost + 1e8 * runs.instance), "cost", ["a"])
    assert [t.f for t in shifted.terms[1:]] == pytest.approx([t.f for t in plain.terms[1:]], 1e-4)


@pytest.mark.parametrize(
    ("query", "cost", "reason"),
    [
        ("a == 9", "cost", "no run"),
        ("a == 0 and b == 0", "cost", "fewer than two"),
        ("a == b", "cost", "only 2 of the 4 combinations"),
        ("instance == a", "cost", "no instance"),
        ("instance == 0 and seed == 0", "cost", "no error estimate"),
        ("a >= 0", "0.1 * a + 1e-14 * cost", "do not vary"),
        ("seed == 0", "0.1 * a + 0.7 * instance", "never vary"),
    ],
)
def test_says_why_it_cannot_test(design, query, cost, reason):
    runs = design(instance=3, a=2, b=2, seed=3).query(query).eval(f"cost = {cost}")
    assert reason in str(anova(runs, "cost", ["a", "b"]))


def test_the_split_plot_matches_a_linear_model_with_nested_instances():
    means = pd.DataFrame(np.random.default_rng(1).normal(size=(8, 3)), columns=list("xyz"))
    levels = pd.DataFrame({"size": list("ssssllll")})
    between, within = nested_anova(means, levels, "algo")
    cells = means.stack().rename_axis(["instance", "algo"]).rename("cost").reset_index()
    cells = cells.assign(s=cells["instance"] // 4, number=cells["instance"] % 4)
    model = ols("cost ~ C(s) * C(algo) + C(s):C(number)", cells).fit()
    expected = anova_lm(model)
    assert between.terms[0].f == pytest.approx(
        expected.at["C(s)", "mean_sq"] / expected.at["C(s):C(number)", "mean_sq"]
    )
    assert (between.error.df, within.error.df) == (6, 12)
    assert [term.p_value for term in within.terms] == pytest.approx(
        expected.loc[["C(algo)", "C(s):C(algo)"], "PR(>F)"].tolist()
    )
    assert "only one instance" in nested_anova(means[3:5], levels[3:5], "algo").reason
