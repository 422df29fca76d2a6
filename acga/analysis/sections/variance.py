"""Analysis of variance over the swept parameters (the paper's Table 5 and Fig. 4)."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations

import pandas as pd
from matplotlib.figure import Figure

from acga.analysis.document import Block, Column, Plot, Section, Table
from acga.analysis.figures import PANELS_IN_A_ROW, new_panels, styles_of, wrapped
from acga.analysis.groups import ComparisonGroup
from acga.analysis.labels import key_of
from acga.analysis.statistics import ALPHA, Untestable
from acga.analysis.statistics.anova import Anova, anova
from acga.analysis.wording import as_typed, cost, listed, p_equals, p_value, two_decimals, whole
from acga.store.schema import PARAMETERS

_COLUMNS = {
    "df": Column("df", whole),
    "sum_of_squares": Column("Sum of squares", cost),
    "mean_square": Column("Mean square", cost),
    "f": Column("F", two_decimals),
    "p": Column("p", p_value),
}


def variance_section(group: ComparisonGroup) -> Section:
    blocks: list[Block] = []
    for suffix, configurations, factors in _designs(group):
        runs = group.runs[["config_id", "instance_id", "objective", "gap"]]
        levels = configurations.assign(configuration=configurations["label"])[list(factors)]
        runs = runs.join(levels, on="config_id", how="inner")
        blocks += _analysis(runs, factors, suffix, listed(configurations["algo"].unique()))
        if len(factors) > 1:
            cells = levels.assign(gap=configurations["label"].map(group.gaps.mean()))
            caption = "Lines that are not parallel suggest an interaction, which the ANOVA tests."
            draw = partial(interaction_figure, cells, factors, group.gap_label)
            blocks.append(Plot(f"interactions{suffix}", "Interaction plots", caption, draw))
    return Section("Analysis of variance", blocks)


def crossed_factors(configurations: pd.DataFrame) -> list[str]:
    """The swept parameters, or none unless each combination of their levels was run."""
    factors: list[str] = []
    for name in PARAMETERS.names:
        # A parameter that earlier factors determine, as `algo` does its operators, is no factor.
        combinations = len(configurations[[*factors, name]].drop_duplicates())
        if combinations > len(configurations[factors].drop_duplicates() if factors else [()]):
            factors.append(name)
    if configurations[factors].isna().any(axis=None):
        return []
    is_crossed = math.prod(configurations[factors].nunique()) == len(configurations)
    return factors if is_crossed and not configurations.duplicated(factors or None).any() else []


def _designs(group: ComparisonGroup) -> Iterator[tuple[str, pd.DataFrame, Sequence[str]]]:
    configurations = group.configurations
    factors = crossed_factors(configurations)
    yield group.suffix, configurations, factors or ["configuration"]
    if not factors:
        parts = [(own, crossed_factors(own)) for _, own in configurations.groupby("algo")]
        for number, (own, crossed) in enumerate((p for p in parts if len(p[1]) > 1), 1):
            yield f"{group.suffix}_algo{number}", own, crossed


def _analysis(
    runs: pd.DataFrame, factors: Sequence[str], suffix: str, subject: str
) -> Iterator[Block]:
    for response, name, noun in (("objective", "anova", "cost"), ("gap", "anova_gap", "gap")):
        result = anova(runs, response, factors, block="instance_id")
        if isinstance(result, Untestable):
            yield f"There is no ANOVA of the {noun}, because {result.reason}."
            return
        found = [
            f"{_source(term.factors)} ({p_equals(term.p_value)})"
            for term in result.terms
            if term.p_value <= ALPHA and "instance_id" not in term.factors
        ]
        yield (
            f"Over {subject}, the {noun} depends significantly on {listed(found)}."
            if found
            else f"Over {subject}, no effect of {listed(map(key_of, factors))} on the {noun} is "
            "significant across instances."
        )
        caption = (
            "The instance is the block, and p is not corrected for the number of terms. The test "
            "assumes equal variances, which instances of different scale rarely have."
            + " With one replication, the block's interactions are the error." * result.error.pooled
            + " Replications are unequal, so the type III sums need not add up."
            * (not result.balanced)
        )
        title = f"ANOVA of the {noun}"
        yield Table(name + suffix, title, caption, _rows(result), _COLUMNS, response == "gap")


def _rows(result: Anova) -> pd.DataFrame:
    error = result.error
    rows = [
        *(
            (_source(t.factors), t.df, t.sum_of_squares, t.mean_square, t.f, t.p_value)
            for t in result.terms
        ),
        ("Error", error.df, error.sum_of_squares, error.mean_square, None, None),
        ("Total", result.total_df, result.total_sum_of_squares, None, None, None),
    ]
    return pd.DataFrame(rows, columns=["source", *_COLUMNS])


def _source(factors: Sequence[str]) -> str:
    names = ("instance" if name == "instance_id" else key_of(name) for name in factors)
    return " \N{MULTIPLICATION SIGN} ".join(names)


def interaction_figure(cells: pd.DataFrame, factors: Sequence[str], y_label: str) -> Figure:
    """`cells` has a row for each configuration, with its factors and its `gap`."""
    pairs = list(combinations(factors, 2))
    figure, panels = new_panels(len(pairs), 3.6)
    for axes, pair in zip(panels, pairs, strict=True):
        across, by = sorted(pair, key=lambda factor: -cells[factor].nunique())
        means = cells.pivot_table("gap", across, by)
        levels = [as_typed(level) for level in means]
        # In greys, because a colour stands for one configuration throughout the report.
        for number, (level, style) in enumerate(
            zip(means, styles_of(levels).values(), strict=True)
        ):
            axes.plot(means[level].to_numpy(), **{**style, "color": ("0.1", "0.5")[number % 2]})
        ticks = [wrapped(as_typed(level), 14) for level in means.index]
        axes.set_xticks(range(len(means)), ticks, rotation=45 * (len(means) > 4))
        axes.set(xlabel=key_of(across), xlim=(-0.3, len(means) - 0.7))
        axes.legend(
            axes.lines,
            levels,
            title=key_of(by),
            ncols=2,
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            columnspacing=1,
        )
    for axes in panels[::PANELS_IN_A_ROW]:
        axes.set_ylabel(wrapped(y_label, 32))
    return figure
