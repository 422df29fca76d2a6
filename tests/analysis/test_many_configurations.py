"""Reports on more configurations than a page can list."""

import io
from itertools import product
from math import inf

import numpy as np
import pandas as pd
import pytest

from acga.analysis.document import ReportTable
from acga.analysis.export import as_csv, as_html, as_latex
from tests.analysis.stores import block, draw_all, imported, report_on, runs, table, words

pytestmark = pytest.mark.filterwarnings("error")
GRID = list(product([20, 60, 100], [0.1, 0.2, 0.3, 0.4], [1, 2]))
BEST = "acga populationSize=20 mutationRate=0.3 startingGen=1"


def grid(points=GRID, instances="ab", extra=(0,), settings=(), **columns):
    """The gap is a tenth of the population, and 1 more unless the mutation rate is 0.3."""
    return [
        runs(
            f"c{size}-{rate}-{start}",
            [100 + size / 10 + (rate != 0.3) + more for more in extra],
            instances,
            settings,
            algo="acga",
            population_size=size,
            mutation_rate=rate,
            starting_gen=start,
            **columns,
        )
        for size, rate, start in points
    ]


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    return report_on(tmp_path_factory.mktemp("grid"), *grid(instances="abcde", extra=(-1, 0, 1)))


def test_each_configuration_is_compared_with_the_best_alone(report):
    pairs = block(report, "pairwise")
    assert pairs.rows["first"].tolist() == [BEST] * 23
    assert pairs.rows["second"].tolist() == table(report, "mean_gap")["configuration"][1:].tolist()
    assert pairs.rows["p_holm"].min() == 276 * pairs.rows["p"].min()
    assert pairs.rows["significant"].tolist() == [False] + [True] * 22
    assert "all 276 pairs" in pairs.caption
    assert "picked from these same runs" in words(report)


def test_the_answer_looks_past_configurations_that_tie(tmp_path, report):
    assert "Those that tie differ in startingGen." in words(report)
    assert "wins on 15 of 15 runs" in words(report)
    same = report_on(tmp_path, *grid([(20, 0.3, start) for start in range(21)], "a"))
    assert same.answers[0].headline.startswith("acga startingGen=0 and 20 others tie")


def test_the_page_shows_the_best_and_the_files_hold_all(report):
    labels = table(report, "mean_gap")["configuration"].tolist()
    figures = draw_all(report)
    legend = figures["convergence_evaluations"].axes[0].get_legend()
    assert [text.get_text().replace("\n", " ") for text in legend.get_texts()] == labels[:7]
    assert len({line.get_color() for line in legend.get_lines()}) == 7
    assert [len(line.get_xdata()) for line in figures["against_best"].axes[0].lines] == [1, 1, 22]

    page = as_html(report, dict.fromkeys(figures, b""))
    assert labels[-1] not in page
    assert "Shown here: 20 of 24 rows" in page
    assert "Duncan&#39;s grouping and the Kruskal-Wallis test are made for up to 20" in page
    blocks = (one for section in report.sections for one in section.blocks)
    naming = [one for one in blocks if isinstance(one, ReportTable) and BEST in as_csv(one)]
    assert {"summary", "targets_seconds", "friedman"} <= {one.name for one in naming}
    for one in naming:
        assert all(label in as_csv(one) for label in labels)
    assert "% Shown here: 35 of 120 rows" in as_latex(block(report, "summary"))


def test_each_parameters_effect_is_shown_largest_first(report):
    effects = pd.read_csv(io.StringIO(as_csv(block(report, "parameter_effects"))), dtype=str)
    assert effects[["parameter", "best_value", "worst_value", "effect"]].values.tolist() == [
        ["populationSize", "20", "100", "8"],
        ["mutationRate", "0.3", "0.1", "1"],
        ["startingGen", "any", "any", "0"],
    ]
    assert (table(report, "parameter_effects")["p_holm"] < 0.05).tolist() == [True, True, False]
    assert table(report, "anova").set_index("source").at["startingGen", "sum_of_squares"] == 0
    sizes = table(report, "parameter_values")[:3]
    assert sizes[["value", "mean", "lowest", "configurations"]].values.tolist() == [
        ["20", 2.75, 2, 8],
        ["60", 6.75, 6, 8],
        ["100", 10.75, 10, 8],
    ]


def test_an_incomplete_grid_does_not_credit_a_value_with_its_company(tmp_path):
    # The best rate is run only with the worse sizes, so its plain mean is the worst.
    points = [point for point in GRID if point[:2] != (20, 0.3)]
    others = runs("sga", [150], "ab"), imported("theirs", [101], "ab")
    report = report_on(tmp_path, *grid(points), *others)
    effects = block(report, "parameter_effects")
    assert effects.rows["best_value"].tolist() == ["20", "0.3", "any"]
    assert effects.rows["effect"].tolist() == pytest.approx([8, 1, 0])
    assert "fitted" in effects.caption
    assert "p_holm" not in effects.rows
    algorithms = table(report, "algorithms")[["algorithm", "place", "configurations"]]
    assert algorithms.values.tolist() == [
        ["theirs (imported)", 1, 1],
        ["acga", 2, 22],
        ["sga", 24, 1],
    ]


def test_a_tuners_scattered_values_are_grouped_in_ranges(tmp_path):
    rates = np.random.default_rng(0).permutation(24) / 100
    points = [(size, rate, 1) for size, rate in zip(range(10, 250, 10), rates, strict=True)]
    values = table(report_on(tmp_path, *grid(points, "a")), "parameter_values")
    assert values["value"][:4].tolist() == ["10 to 60", "70 to 120", "130 to 180", "190 to 240"]
    assert values["mean"][:4].is_monotonic_increasing


def test_parameters_that_change_together_are_said_to_be_confounded(tmp_path):
    points = [(size, rate, size) for size, rate in product([20, 60, 100], np.arange(7) / 10)]
    effects = block(report_on(tmp_path, *grid(points, "a")), "parameter_effects")
    assert "cannot tell the parameters' effects apart" in effects.caption


def test_infeasible_runs_count_against_a_value(tmp_path):
    failed = grid(GRID[:8], "a", extra=[inf])
    report = report_on(tmp_path, *failed, *grid(GRID[8:], "a"))
    size = table(report, "parameter_effects").iloc[0]
    assert (size["best_value"], size["worst_value"], size["worst_mean"]) == ("60", "20", 20.5)
    assert "nan" not in as_html(report, dict.fromkeys(draw_all(report), b"")).lower()


def test_with_a_target_the_effects_and_curves_follow_the_examined_solutions(tmp_path):
    groups = [
        run
        for point in GRID
        for run in grid([point], "a", settings={"stop_at": 200}, evaluations_to_best=400 - point[0])
    ]
    report = report_on(tmp_path, *groups)
    size = table(report, "parameter_effects").iloc[0]
    assert (size["best_value"], size["best_mean"]) == ("100", 300)
    drawn = block(report, "convergence_evaluations").headings[1:]
    assert all("populationSize=100" in label for label in drawn)
    assert len(table(report, "time_to_target_pairwise")) == 23


def test_a_target_that_no_run_reaches_leaves_the_gaps_to_decide(tmp_path):
    report = report_on(tmp_path, *grid(instances="a", settings={"stop_at": 50}))
    assert table(report, "parameter_effects")["effect"].tolist() == [8, 1, 0]
    assert block(report, "convergence_evaluations").headings[1] == BEST
