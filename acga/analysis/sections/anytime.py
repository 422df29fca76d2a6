"""Anytime behaviour: the share of targets reached against the share of the budget, and its area."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from acga.analysis.document import Block, Column, Plot, ReportTable, Section
from acga.analysis.figures import Styles, new_figure, row_height, wrapped
from acga.analysis.groups import MAX_DRAWN, MAX_LISTED, ComparisonGroup
from acga.analysis.traces import targets_reached
from acga.analysis.wording import amount, two_decimals
from acga.store.curves import BestCosts
from acga.text import listed

_TITLE = "Anytime behaviour"
_TARGETS = np.array([0, *np.logspace(-4, 0, 41)])  # as shares of the easiest
_LISTED_PERCENTS = (1, 10, 50, 100)


def anytime_section(group: ComparisonGroup, costs: BestCosts, styles: Styles) -> Section:
    """`costs` are by the share of each run's own budget."""
    targets = _TARGETS * _easiest_target(group, costs)
    curves = targets_reached(group, targets, costs)
    if curves.empty:
        return Section(_TITLE, [])
    curves.index = np.rint(100 * curves.index).astype(int)
    # The shares are evenly spaced, so the area under a curve is its mean height.
    areas = (curves.mean() / 100).round(10).sort_values(ascending=False, kind="stable")
    name = f"anytime{group.suffix}"
    caption = (
        f"Higher is better. Each run has {len(targets)} targets: the {group.baseline}, and gaps "
        f"from {group.gap_text(targets[1])} to {group.gap_text(targets[-1])} in equal ratios. "
        "A run that has ended keeps its result."
    )
    if group.computed["budget"].nunique() > 1:
        caption += " The budgets are unequal, and each run is measured against its own."
    if len(areas) > MAX_DRAWN:
        caption += f" These are the {MAX_DRAWN} curves with the largest areas."
    draw = partial(anytime_figure, curves, areas[:MAX_DRAWN], styles)
    blocks: list[Block] = [
        Plot(name, "Targets reached against the budget used", caption, draw),
        _areas_table(name, curves, areas),
    ]
    if missing := [label for label in group.ranking if label not in curves]:
        blocks.append(f"Not shown, for lack of a budget or of traces: {listed(missing)}.")
    return Section(_TITLE, blocks)


def _easiest_target(group: ComparisonGroup, costs: BestCosts) -> float:
    """A gap of 100%. Differences in cost have no such scale, so theirs is the largest found."""
    if group.gap_rule.in_percent:
        return 100
    best = costs.best[group.runs.index]
    return float(best[np.isfinite(best)].max(initial=0)) or 1


def _areas_table(name: str, curves: pd.DataFrame, areas: pd.Series) -> ReportTable:
    keys = {percent: f"reached_at_{percent}_percent" for percent in curves.index}
    rows = pd.concat([areas.rename("area"), curves.rename(index=keys).T], axis=1)
    rows = rows.rename_axis("configuration").reset_index()
    columns = {
        keys[percent]: Column(f"Reached at {percent}% of the budget (%)", two_decimals)
        for percent in _LISTED_PERCENTS
    }
    columns = {"area": Column("Area", amount)} | columns
    caption = (
        "An area of 1 means that every run reaches every target at once. Every instance weighs "
        "the same. The CSV file has the whole curves."
    )
    excerpt = rows[["configuration", *columns]][:MAX_LISTED]
    return ReportTable(name, "Area under the curve", caption, rows, columns, excerpt=excerpt)


def anytime_figure(curves: pd.DataFrame, areas: pd.Series, styles: Styles) -> Figure:
    """A curve for each configuration of `areas`."""
    names = [f"{wrapped(label)}\narea {amount(area)}" for label, area in areas.items()]
    figure = new_figure(0.8 + max(3, (row_height(areas.index) + 0.1) * len(areas)))
    axes = figure.subplots()
    for number, label in enumerate(areas.index):
        # Markers are staggered, so that curves which coincide can all be seen.
        axes.plot(curves[label], markevery=(2 * number, 2 * MAX_DRAWN), **styles[label])
    axes.set(xlabel="Share of the budget (%)", xlim=(0, 100))
    axes.set(ylabel="Targets reached (%)", ylim=(-2, 102))
    axes.legend(axes.lines, names, loc=2, bbox_to_anchor=(1.01, 1))
    return figure
