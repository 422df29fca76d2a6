"""Significance tests: Friedman's, the pairwise ones, and the paper's pooled Tables 9 and 10."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from acga.analysis.document import Block, Column, Plot, ReportTable, Section
from acga.analysis.figures import Styles, new_figure, row_height, use_log_scale, wrapped
from acga.analysis.groups import MAX_LISTED, ComparisonGroup
from acga.analysis.sections.ranking import INTERVAL_COLUMNS, bounds
from acga.analysis.statistics import ALPHA, Untestable
from acga.analysis.statistics.duncan import duncan
from acga.analysis.statistics.pairwise import Pairwise
from acga.analysis.statistics.ranks import friedman, kruskal_wallis
from acga.analysis.wording import amount, cost, p_equals, p_value, two_decimals, whole
from acga.plotting import COLOURS
from acga.text import counted

_PAIRS_UNFOLDED = 15
_POOLED_COLUMNS = {
    "mean": Column("Mean cost", amount),
    "runs": Column("Runs", whole),
    "sum_of_scores": Column("Sum of ranks", cost),
    "expected": Column("Expected if alike", cost),
    "sd": Column("SD if alike", cost),
    "mean_score": Column("Mean rank", two_decimals),
}


def significance_section(group: ComparisonGroup, styles: Styles) -> Section:
    tests = group.tests
    if isinstance(tests, Untestable):
        return Section("Significance", [str(tests)])
    pairs = pairs_table(f"pairwise{group.suffix}", f"Gap difference ({group.unit})", group, tests)
    if group.is_large:
        return Section("Significance", [*_friedman(group), *_all_ranked(group, tests), pairs])
    diagram = Plot(
        f"critical_difference{group.suffix}",
        "Critical-difference diagram",
        f"Mean ranks over {counted(tests.units, tests.unit)}. A thick bar joins configurations "
        "of which no two differ at the 5% level, by Wilcoxon tests with Holm's correction.",
        partial(critical_difference_figure, pd.Series(tests.mean_ranks), tests.cliques, styles),
    )
    return Section("Significance", [*_friedman(group), diagram, pairs])


def _all_ranked(group: ComparisonGroup, tests: Pairwise) -> Iterator[Plot]:
    best, gaps = group.ranking[0], group.gaps.mean()
    beaten = gaps.index.isin([pair.second for pair in tests.pairs if pair.is_won_by(best)])
    if np.isfinite(gaps).any():
        caption = "A dot is a configuration. This takes the place of a critical-difference diagram."
        if infinite := np.isinf(gaps).sum():
            caption += f" Not drawn, for infeasible runs: {counted(infinite, 'configuration')}."
        draw = partial(all_ranked_figure, gaps, beaten, group.gap_label)
        yield Plot(f"against_best{group.suffix}", "All configurations, best first", caption, draw)


def all_ranked_figure(gaps: pd.Series, beaten: np.ndarray, y_label: str) -> Figure:
    figure = new_figure(3.4)
    axes = figure.subplots()
    places = np.arange(1, len(gaps) + 1)
    for own, marker, colour, text in (
        (places == 1, "*", COLOURS[1], "The best"),
        (~beaten & (places > 1), "o", COLOURS[0], "Not significantly worse ({:,})"),
        (beaten, "x", "0.55", "Significantly worse ({:,})"),
    ):
        size, layer = (12, 3) if marker == "*" else (4, 2)
        (dots,) = axes.plot(places[own], gaps[own], marker, label=text.format(own.sum()))
        dots.set(color=colour, markersize=size, zorder=layer)
    y_label += use_log_scale(axes, "y", gaps)
    axes.set(xlabel="Place in the ranking", ylabel=wrapped(y_label, 32))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.legend(loc="upper left")
    return figure


def _friedman(group: ComparisonGroup) -> list[Block]:
    test = friedman(group.scores[group.ranking])
    if isinstance(test, Untestable):
        return [f"Friedman's test does not apply, because {test.reason}."]
    finding = "finds a" if test.p_value <= ALPHA else "finds no significant"
    result = f"chi-squared = {test.statistic:,.2f}, df = {test.df}, {p_equals(test.p_value)}"
    rows = pd.DataFrame(test.mean_ranks.items(), columns=["configuration", "mean_rank"])
    return [
        f"Friedman's test ranks the mean gaps within each of {test.instances:,} instances. "
        f"It {finding} difference among the configurations ({result}).",
        ReportTable(
            f"friedman{group.suffix}",
            "Friedman's mean ranks",
            f"Rank 1 is best; {result}.",
            rows,
            {"mean_rank": Column("Mean rank", two_decimals)},
            folded=True,
        ).first_rows(MAX_LISTED),
    ]


def pairs_table(name: str, difference: str, group: ComparisonGroup, tests: Pairwise) -> ReportTable:
    rows = pd.DataFrame(vars(pair) | bounds(pair.interval) for pair in tests.pairs)
    leading = ["first", "second", "wins", "ties", "losses", "mean_difference", *INTERVAL_COLUMNS]
    is_mixed = rows["unit"].nunique() > 1
    if is_mixed:
        leading.insert(2, "unit")
    rows = rows[[*leading, "rank_biserial", "a12", "p_value", "p_holm", "significant"]]
    rows = rows.rename(columns={"p_value": "p"})
    columns = INTERVAL_COLUMNS | {
        "mean_difference": Column(difference, amount),
        "rank_biserial": Column("Rank-biserial r", two_decimals),
        "a12": Column("A12", two_decimals),
        "p": Column("p", p_value),
        "p_holm": Column("Holm's p", p_value),
    }
    caption = (
        f"Wilcoxon signed-rank tests over {counted(tests.units, tests.unit)}. The difference is "
        "first minus second, in the mean over instances. Its interval is not corrected for the "
        "number of pairs. r runs "
        "from -1 to 1 and is positive where the first is better. A12 is the chance that a run of "
        "the first beats one of the second on the same instance, a tie counting half."
    )
    if is_mixed:
        caption += " Two configurations with a run for each seed are tested over those runs."
    if not group.is_large:
        title, folded = "Pairwise tests and effect sizes", len(rows) > _PAIRS_UNFOLDED
        return ReportTable(name, title, caption, rows, columns, folded, keys=2)
    best, *others = group.ranking
    caption = (
        f"The first of every pair is the best, {best}. {caption} Holm's correction counts all "
        f"{math.comb(len(group.ranking), 2):,} pairs, because any configuration could have come "
        "out best."
    )
    rows = rows.set_index("second", drop=False).loc[others].reset_index(drop=True)
    excerpt = rows.drop(columns="first")[: MAX_LISTED - 1]
    title = "The best against each of the others"
    return ReportTable(name, title, caption, rows, columns, excerpt=excerpt)


def critical_difference_figure(
    ranks: pd.Series, cliques: Sequence[Sequence[str]], styles: Styles
) -> Figure:
    """`ranks` is in rising order. A bar joins each clique, with a dot on each of its members."""
    labels, half = list(ranks.index), -(-len(ranks) // 2)
    step, top = row_height(labels), 0.3 + 0.13 * len(cliques)
    depth = top + step * (half - 0.4)
    figure = new_figure(0.75 + depth)
    axes = figure.subplots()
    left, right = 1 - 0.03 * len(ranks), 1.03 * len(ranks)
    for place, (label, rank) in enumerate(ranks.items()):
        on_left = place < half
        y = top + step * (place if on_left else len(ranks) - 1 - place)
        edge = left if on_left else right
        axes.plot([rank, rank, edge], [0, y, y], markevery=[0], clip_on=False, **styles[label])
        axes.annotate(
            wrapped(f"{label} ({rank:.2f})"),
            (edge, y),
            (-4 if on_left else 4, 0),
            textcoords="offset points",
            ha="right" if on_left else "left",
            va="center",
            fontsize=9,
            annotation_clip=False,
        )
    for number, clique in enumerate(cliques):
        members = sorted(ranks[list(clique)])
        axes.plot(members, [0.18 + 0.13 * number] * len(members), "o-", color="0.2", linewidth=2.5)
    axes.set(xlim=(left, right), ylim=(depth, 0), yticks=[], xlabel="Mean rank (1 is best)")
    axes.xaxis.set(major_locator=MaxNLocator(8, integer=True), ticks_position="top")
    axes.xaxis.set_label_position("top")
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set_visible(True)
    axes.grid(False)
    return figure


def pooled_section(group: ComparisonGroup) -> Section:
    if group.is_large:
        reason = (
            f"Duncan's grouping and the Kruskal-Wallis test are made for up to {MAX_LISTED} "
            "configurations. To get them, and the tests of every pair, select some with --only."
        )
        return Section("Pooled tests", [reason])
    caution = (
        "These tests pool costs over instances, as Chang, Chen and Fan (2008) do. The costliest "
        "instances then dominate the means, and pooled ranks hide most differences, so the answer "
        "rests on the paired tests."
    )
    return Section("Pooled tests", [caution, _duncan(group), _rank_sums(group)])


def _duncan(group: ComparisonGroup) -> Block:
    groups = duncan(group.runs, "objective", "configuration", block="instance_id")
    if isinstance(groups, Untestable):
        return f"There is no Duncan grouping, because {groups.reason}."
    rows = pd.DataFrame(
        [(row.name, row.mean, row.runs, " ".join(row.letters)) for row in groups],
        columns=["configuration", "mean", "runs", "grouping"],
    )
    caption = "Worst first. Means that share a letter do not differ at the 5% level."
    return ReportTable(f"duncan{group.suffix}", "Duncan grouping", caption, rows, _POOLED_COLUMNS)


def _rank_sums(group: ComparisonGroup) -> Block:
    test = kruskal_wallis(group.runs, "objective", "configuration")
    if isinstance(test, Untestable):
        return f"There is no Kruskal-Wallis test, because {test.reason}."
    rows = pd.DataFrame(map(asdict, test.rows)).rename(columns={"name": "configuration"})
    caption = f"Chi-squared = {test.statistic:,.2f}, df = {test.df}, {p_equals(test.p_value)}."
    title = "Kruskal-Wallis test and rank sums"
    return ReportTable(f"kruskal_wallis{group.suffix}", title, caption, rows, _POOLED_COLUMNS)
