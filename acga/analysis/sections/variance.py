"""Analysis of variance over the swept parameters (the paper's Table 5 and Fig. 4)."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import stats

from acga.algorithms import key_of
from acga.analysis.document import Block, Column, Plot, ReportTable, Section
from acga.analysis.figures import PANELS_IN_A_ROW, label_values, new_panels, styles_of, wrapped
from acga.analysis.groups import ComparisonGroup
from acga.analysis.labels import settings_text
from acga.analysis.statistics import ALPHA, Untestable
from acga.analysis.statistics.anova import Anova, anova
from acga.analysis.statistics.effects import merge_ties, with_penalty
from acga.analysis.statistics.levels import is_complete
from acga.analysis.wording import cost, p_equals, p_value, two_decimals, whole
from acga.store.labels import BUDGET, VERSION
from acga.text import listed

ANOVA_COLUMNS = {
    "df": Column("df", whole),
    "sum_of_squares": Column("Sum of squares", cost),
    "mean_square": Column("Mean square", cost),
    "f": Column("F", two_decimals),
    "p": Column("p", p_value),
}

_FACTORS_DRAWN = 4  # in a large group's interaction plots
_TERMS_LISTED = 65  # all the rows for five factors

# Column names that no parameter can have, since they share a table with the factors.
_BLOCK, _RESPONSE = "(instance)", "(response)"
RANKS_EXPLAINED = (
    "Infeasible runs make means infinite, so this analyses the ranks of all runs' gaps, in which "
    "they come last. A test of an interaction on ranks is only rough."
)


def variance_section(group: ComparisonGroup) -> Section:
    if len(group.computed) < 2:
        return Section("Analysis of variance", [])
    blocks: list[Block] = [RANKS_EXPLAINED] if group.has_infinite else []
    if group.imported:
        blocks.append("Imported results have no parameters, so they are not analysed here.")
    if not (designs := list(_designs(group))):
        reason = "With so many configurations, an ANOVA needs every combination of the parameters."
        return Section("Analysis of variance", [reason])
    for suffix, levels in designs:
        own, factors = group.configurations.loc[levels.index], list(levels)
        blocks += _analysis(group, levels, suffix, listed(own["algo"].unique()))
        if len(factors) > 1:
            gaps = own["label"].map(group.gaps.mean())
            caption = "Lines that are not parallel suggest an interaction, which the ANOVA tests."
            if group.is_large and len(factors) > _FACTORS_DRAWN:
                spreads = levels.apply(lambda level, gaps=gaps: gaps.groupby(level).mean().std())
                levels = levels[spreads.fillna(np.inf).nlargest(_FACTORS_DRAWN).index]
                caption += f" These are the {_FACTORS_DRAWN} parameters with the largest effects."
            draw = partial(interaction_figure, levels, gaps, group.gap_label)
            blocks.append(Plot(f"interactions{suffix}", "Interaction plots", caption, draw))
    return Section("Analysis of variance", blocks)


def responses(group: ComparisonGroup) -> list[tuple[str, str, pd.Series]]:
    """What an ANOVA analyses: the ending of its table's name, a noun, and each run's value."""
    if group.has_infinite:
        ranks = stats.rankdata(merge_ties(with_penalty(group.runs["gap"])))
        return [("_rank", "rank of the gap", pd.Series(ranks, group.runs.index))]
    return [("", "cost", group.runs["objective"]), ("_gap", "gap", group.runs["gap"])]


def crossed_factors(settings: pd.DataFrame) -> pd.DataFrame:
    """The columns of the swept parameters, or none unless every combination of them was run."""
    factors: list[str] = []
    for name in settings:
        # A parameter that earlier factors determine, as `algo` does its operators, is no factor.
        combinations = len(settings[[*factors, name]].drop_duplicates())
        if combinations > (len(settings[factors].drop_duplicates()) if factors else 1):
            factors.append(name)
    levels = settings[factors]
    return levels if is_complete(levels) else levels[[]]


def _designs(group: ComparisonGroup) -> Iterator[tuple[str, pd.DataFrame]]:
    """For each ANOVA, the suffix of its files and the factors' levels by configuration."""
    settings = settings_text(group.computed).drop(columns=VERSION)
    settings = settings.apply(lambda level: level if level.name in BUDGET else level.fillna("null"))
    if not (levels := crossed_factors(settings)).empty:
        yield group.suffix, levels
        return
    if not group.is_large:  # it would only say that some configurations differ, and is slow
        yield group.suffix, group.computed["label"].to_frame("configuration")
    by_algo = (crossed_factors(own) for _, own in settings.groupby("algo"))
    for number, levels in enumerate((own for own in by_algo if not own.empty), 1):
        yield f"{group.suffix}_algo{number}", levels


def _analysis(
    group: ComparisonGroup, levels: pd.DataFrame, suffix: str, subject: str
) -> Iterator[Block]:
    factors = list(levels)
    for ending, noun, values in responses(group):
        runs = pd.DataFrame({_BLOCK: group.runs["instance_id"], _RESPONSE: values})
        runs = runs.set_axis(group.runs["config_id"]).join(levels, how="inner")
        result = anova(runs, _RESPONSE, factors, block=_BLOCK)
        if isinstance(result, Untestable):
            yield f"There is no ANOVA of the {noun}, because {result.reason}."
            return
        found = [
            f"{term_name(term.factors)} ({p_equals(term.p_value)})"
            for term in result.terms
            if term.p_value <= ALPHA and _BLOCK not in term.factors
        ]
        yield (
            f"Over {subject}, the {noun} depends significantly on {listed(found)}."
            if found
            else f"Over {subject}, no effect of {listed(map(key_of, factors))} on the {noun} "
            "is significant across instances."
        )
        caption = (
            "The instance is the block, and p is not corrected for the number of terms. The test "
            "assumes equal variances, which instances of different scale rarely have."
        )
        if result.error.pooled:
            caption += " With one replication, the block's interactions are the error."
        if not result.balanced:
            caption += " Replications are unequal, so the type III sums need not add up."
        title = f"ANOVA of the {noun}"
        rows = anova_rows(result)
        table = ReportTable(
            f"anova{ending}{suffix}", title, caption, rows, ANOVA_COLUMNS, noun == "gap"
        )
        yield table.first_rows(_TERMS_LISTED) if group.is_large else table


def anova_rows(result: Anova) -> pd.DataFrame:
    error = result.error
    rows = [
        *(
            (term_name(t.factors), t.df, t.sum_of_squares, t.mean_square, t.f, t.p_value)
            for t in result.terms
        ),
        ("Error", error.df, error.sum_of_squares, error.mean_square, None, None),
        ("Total", result.total_df, result.total_sum_of_squares, None, None, None),
    ]
    return pd.DataFrame(rows, columns=["source", *ANOVA_COLUMNS])


def term_name(factors: Sequence[str]) -> str:
    """A factor that is no parameter has its name in brackets, which are not shown."""
    names = (key_of(name.strip("()")) for name in factors)
    return " \N{MULTIPLICATION SIGN} ".join(names)


def interaction_figure(levels: pd.DataFrame, gaps: pd.Series, y_label: str) -> Figure:
    """`levels` and `gaps` hold the factors and the mean gap of each configuration."""
    pairs = list(combinations(levels, 2))
    figure, panels = new_panels(len(pairs), 3.6)
    for axes, pair in zip(panels, pairs, strict=True):
        across, by = sorted(pair, key=lambda factor: -levels[factor].nunique())
        means = gaps.groupby([levels[across], levels[by]]).mean().unstack().replace(np.inf, np.nan)
        means = means.loc[levels[across].unique(), levels[by].unique()]  # by value, not as text
        # In greys, because a colour stands for one configuration throughout the report.
        for number, (level, style) in enumerate(styles_of(means).items()):
            axes.plot(means[level].to_numpy(), **{**style, "color": ("0.1", "0.5")[number % 2]})
        label_values(axes, list(means.index))
        axes.set(xlabel=key_of(across))
        axes.legend(
            axes.lines,
            list(means),
            title=key_of(by),
            ncols=2,
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            columnspacing=1,
        )
    for axes in panels[::PANELS_IN_A_ROW]:
        axes.set_ylabel(wrapped(y_label, 32))
    return figure
