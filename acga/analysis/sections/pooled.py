"""The paper's tests of costs pooled over instances (its Tables 9 and 10)."""

from dataclasses import asdict

import pandas as pd

from acga.analysis.contests import Contest
from acga.analysis.document import Block, Column, Section, Table
from acga.analysis.statistics.duncan import duncan
from acga.analysis.statistics.ranks import kruskal_wallis
from acga.analysis.statistics.untestable import Untestable
from acga.analysis.wording import amount, cost, p_equals, two_decimals, whole

_COLUMNS = {
    "mean": Column("Mean cost", amount),
    "runs": Column("Runs", whole),
    "sum_of_scores": Column("Sum of ranks", cost),
    "expected": Column("Expected if alike", cost),
    "sd": Column("SD if alike", cost),
    "mean_score": Column("Mean rank", two_decimals),
}


def pooled_section(contest: Contest) -> Section:
    caution = (
        "These tests pool costs over instances, as Chang, Chen and Fan (2008) do. The costliest "
        "instances then dominate the means, and pooled ranks hide most differences, so the answer "
        "rests on the paired tests."
    )
    return Section("Pooled tests", [caution, _duncan(contest), _rank_sums(contest)])


def _duncan(contest: Contest) -> Block:
    groups = duncan(contest.runs, "objective", "configuration", block="instance_id")
    if isinstance(groups, Untestable):
        return f"There is no Duncan grouping, because {groups.reason}."
    rows = pd.DataFrame(
        [(row.name, row.mean, row.runs, " ".join(row.letters)) for row in groups],
        columns=["configuration", "mean", "runs", "grouping"],
    )
    caption = "Worst first. Means that share a letter do not differ at the 5% level."
    return Table(f"duncan{contest.suffix}", "Duncan grouping", caption, rows, _COLUMNS)


def _rank_sums(contest: Contest) -> Block:
    test = kruskal_wallis(contest.runs, "objective", "configuration")
    if isinstance(test, Untestable):
        return f"There is no Kruskal-Wallis test, because {test.reason}."
    rows = pd.DataFrame(map(asdict, test.rows)).rename(columns={"name": "configuration"})
    caption = f"Chi-squared = {test.statistic:,.2f}, df = {test.df}, {p_equals(test.p_value)}."
    title = "Kruskal-Wallis test and rank sums"
    return Table(f"kruskal_wallis{contest.suffix}", title, caption, rows, _COLUMNS)
