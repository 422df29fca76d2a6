"""Friedman's test, the pairwise tests with their effect sizes, and the diagram of both."""

from functools import partial

import pandas as pd

from acga.analysis.contests import Contest
from acga.analysis.document import Block, Column, Plot, Section, Table
from acga.analysis.figures.ranking import critical_difference_figure
from acga.analysis.figures.style import Styles
from acga.analysis.sections.ranking import INTERVAL_COLUMNS, bounds
from acga.analysis.statistics.level import ALPHA
from acga.analysis.statistics.pairwise import Pairwise
from acga.analysis.statistics.ranks import friedman
from acga.analysis.statistics.untestable import Untestable
from acga.analysis.wording import amount, p_equals, p_value, two_decimals
from acga.text import counted

_PAIRS_UNFOLDED = 15


def significance_section(contest: Contest, styles: Styles) -> Section:
    tests = contest.tests
    if isinstance(tests, Untestable):
        return Section("Significance", [str(tests)])
    diagram = Plot(
        f"critical_difference{contest.suffix}",
        "Critical-difference diagram",
        f"Mean ranks over {counted(tests.units, tests.unit)}. A thick bar joins configurations "
        "of which no two differ at the 5% level, by Wilcoxon tests with Holm's correction.",
        partial(critical_difference_figure, pd.Series(tests.mean_ranks), tests.cliques, styles),
    )
    return Section("Significance", [*_friedman(contest), diagram, _pairs(contest, tests)])


def _friedman(contest: Contest) -> list[Block]:
    test = friedman(contest.gaps)
    if isinstance(test, Untestable):
        return [f"Friedman's test does not apply, because {test.reason}."]
    finding = "finds a" if test.p_value <= ALPHA else "finds no significant"
    result = f"chi-squared = {test.statistic:,.2f}, df = {test.df}, {p_equals(test.p_value)}"
    rows = pd.DataFrame(test.mean_ranks.items(), columns=["configuration", "mean_rank"])
    return [
        f"Friedman's test ranks the mean gaps within each of {test.instances:,} instances. "
        f"It {finding} difference among the configurations ({result}).",
        Table(
            f"friedman{contest.suffix}",
            "Friedman's mean ranks",
            f"Rank 1 is best; {result}.",
            rows,
            {"mean_rank": Column("Mean rank", two_decimals)},
            folded=True,
        ),
    ]


def _pairs(contest: Contest, tests: Pairwise) -> Table:
    rows = pd.DataFrame(
        {
            "first": pair.first,
            "second": pair.second,
            "wins": pair.wins,
            "ties": pair.ties,
            "losses": pair.losses,
            "mean_difference": pair.mean_difference,
            **bounds(pair.interval),
            "rank_biserial": pair.rank_biserial,
            "a12": pair.a12,
            "p": pair.p_value,
            "p_holm": pair.p_holm,
            "significant": pair.significant,
        }
        for pair in tests.pairs
    )
    columns = INTERVAL_COLUMNS | {
        "mean_difference": Column(f"Gap difference ({contest.unit})", amount),
        "rank_biserial": Column("Rank-biserial r", two_decimals),
        "a12": Column("A12", two_decimals),
        "p": Column("p", p_value),
        "p_holm": Column("Holm's p", p_value),
    }
    caption = (
        f"Wilcoxon signed-rank tests over {counted(tests.units, tests.unit)}. The difference is "
        "first minus second, and its interval is not corrected for the number of pairs. r runs "
        "from -1 to 1 and is positive where the first is better. A12 is the chance that a run of "
        "the first beats one of the second on the same instance, a tie counting half."
    )
    title, folded = "Pairwise tests and effect sizes", len(rows) > _PAIRS_UNFOLDED
    return Table(f"pairwise{contest.suffix}", title, caption, rows, columns, folded)
