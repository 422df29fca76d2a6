"""The effect of the swept parameters of the user's own problem, such as those of `instances()`."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from acga.analysis.document import Block, Column, Plot, ReportTable, Section
from acga.analysis.figures import Styles, new_figure, row_height, wrapped
from acga.analysis.groups import ComparisonGroup
from acga.analysis.labels import instance_parameters, swept_instance_parameters
from acga.analysis.results import sort_key
from acga.analysis.sections.variance import (
    ANOVA_COLUMNS,
    RANKS_EXPLAINED,
    anova_rows,
    crossed_factors,
    responses,
    term_name,
)
from acga.analysis.statistics import ALPHA, Untestable
from acga.analysis.statistics.anova import nested_anova
from acga.analysis.wording import amount, cost, p_equals, two_decimals
from acga.text import listed

_TITLE = "Instance parameters"
_TREATMENT = "(configuration)"  # a name that no parameter can have
_METHOD = (
    "Each value has instances of its own, so this is a split-plot ANOVA of each configuration's "
    "mean on each instance. More replications add no evidence. The parameters are tested against "
    "the variation between instances, and the terms with the configuration against the variation "
    "within them. Instances count as independent, even if they share a name."
)


def instance_parameters_section(group: ComparisonGroup, styles: Styles) -> Section:
    swept = swept_instance_parameters(group.instances).dropna(how="all").fillna("null")
    if swept.empty:
        return Section(_TITLE, [])
    ranks = instance_parameters(group.instances)[list(swept)].map(sort_key)
    swept = swept.loc[sorted(swept.index, key=lambda at: list(ranks.loc[at]))]
    values = swept.apply(lambda row: " ".join(f"{k}={v}" for k, v in row.items()), axis=1)

    def by_value(means: pd.DataFrame) -> pd.DataFrame:
        return means.loc[values.index, group.ranking].groupby(values, sort=False).mean()

    costs, gaps = by_value(group.means_of(group.runs["objective"])), by_value(group.gaps)
    rows = pd.DataFrame({"mean_cost": costs.stack(), "mean_gap": gaps.stack()})
    panels = {"Mean cost": costs, group.gap_label: gaps}
    if group.has_infinite:  # infinite means cannot be drawn
        shares = 100 * by_value(group.means_of(np.isinf(group.runs["gap"])))
        feasible = by_value(group.means_of(group.runs["objective"].replace(np.inf, np.nan)))
        panels = {"Infeasible runs (%)": shares, "Mean cost of the feasible runs": feasible}
        rows["percent_infeasible"] = shares.stack()
    rows = rows.rename_axis(["parameters", "configuration"]).reset_index()
    rows.insert(2, "instances", rows["parameters"].map(values.value_counts()))
    columns = {
        "mean_cost": Column("Mean cost", cost),
        "mean_gap": Column(f"Mean gap ({group.unit})", amount),
        "percent_infeasible": Column("Infeasible runs (%)", two_decimals),
    }
    name, title = f"instance_parameters{group.suffix}", f"Results by {listed(swept)}"
    caption = "Each value's instances weigh the same."
    if group.is_large:
        caption += f" These are the best {len(group.drawn)} configurations."
    panels = {quantity: means[group.drawn] for quantity, means in panels.items()}
    excerpt = rows[rows["configuration"].isin(group.drawn)]
    blocks: list[Block] = [
        Plot(name, title, caption, partial(effect_figure, panels, styles)),
        ReportTable(
            name, f"{title}, in numbers", caption, rows, columns, True, keys=2, excerpt=excerpt
        ),
        *([RANKS_EXPLAINED] if group.has_infinite else []),
    ]
    levels = crossed_factors(swept.drop_duplicates())
    # Parameters that always change together cannot be told apart, so they are one factor.
    levels = swept if levels.shape[1] == swept.shape[1] else values.to_frame(listed(swept))
    return Section(_TITLE, [*blocks, *_analysis(group, levels)])


def _analysis(group: ComparisonGroup, levels: pd.DataFrame) -> Iterator[Block]:
    across = f"Across {len(levels):,} instances"
    for ending, noun, values in responses(group):
        strata = nested_anova(group.means_of(values).loc[levels.index], levels, _TREATMENT)
        if isinstance(strata, Untestable):
            yield f"There is no ANOVA of the {noun}, because {strata.reason}."
            continue
        found = [
            f"{term_name(term.factors)} ({p_equals(term.p_value)})"
            for stratum in strata
            for term in stratum.terms
            if term.p_value <= ALPHA and term.factors != (_TREATMENT,)
        ]
        yield (
            f"{across}, the {noun} depends significantly on {listed(found)}."
            if found
            else f"{across}, no effect of {listed(levels)} on the {noun} is significant."
        )
        rows = pd.concat(
            anova_rows(stratum)[:-1].replace({"source": {"Error": f"Error {where} instances"}})
            for stratum, where in zip(strata, ("between", "within"), strict=False)
        )
        name = f"anova_instances{ending}{group.suffix}"
        yield ReportTable(name, f"ANOVA of the {noun}", _METHOD, rows, ANOVA_COLUMNS, noun == "gap")


def effect_figure(panels: Mapping[str, pd.DataFrame], styles: Styles) -> Figure:
    """Each panel has a row for each value of the parameters, and a column for each line."""
    labels = list(next(iter(panels.values())))
    figure = new_figure(max(3.6, 0.8 + (row_height(labels) - 0.08) * len(labels)))
    for axes, (quantity, means) in zip(
        figure.subplots(1, len(panels)), panels.items(), strict=True
    ):
        for label in labels:
            axes.plot(means[label].to_numpy(), **styles[label])
        ticks = [wrapped(value, 16) for value in means.index]
        axes.set_xticks(range(len(means)), ticks, rotation=45 * (len(means) > 2))
        axes.set(ylabel=wrapped(quantity, 38), xlim=(-0.3, len(means) - 0.7))
    axes.legend(axes.lines, map(wrapped, labels), loc=2, bbox_to_anchor=(1.01, 1))
    return figure
