"""What each configuration has reached at each budget, in examined solutions and in time."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from acga.analysis.document import Block, Column, Plot, ReportTable, Section
from acga.analysis.figures import Styles, new_figure, row_height, tidy_log_ticks, wrapped
from acga.analysis.groups import ComparisonGroup
from acga.analysis.traces import AXES, clock_name, mean_gaps, shares_within
from acga.analysis.wording import amount, two_decimals
from acga.store.curves import STARTED_SHARE, BestCosts

_TARGET_PERCENT = 1
CURVES_IN_A_PANEL = 8


def convergence_section(
    group: ComparisonGroup, costs: Mapping[str, BestCosts], styles: Styles
) -> Section:
    blocks: list[Block] = []
    for axis in AXES:
        blocks += _mean_gaps(group, costs[axis], axis, styles)
    if len(group.instances) > 1:
        blocks += _largest_instance(group, costs["evaluations"], styles)
    for axis in AXES:
        blocks += _targets(group, costs[axis], axis, styles)
    if blocks and group.is_large:
        shown = f"The figures and tables show the best {len(group.drawn)} configurations."
        blocks.insert(0, f"{shown} The CSV files have a column for every one.")
    elif blocks and len(group.configurations) > CURVES_IN_A_PANEL:
        blocks.insert(0, "Each row of panels shows some configurations, with the others in grey.")
    if blocks and group.imported:
        blocks.insert(0, "Imported results have no traces, so they are not shown here.")
    return Section("Convergence", blocks or ["The folder holds no traces of these runs."])


def _mean_gaps(
    group: ComparisonGroup, costs: BestCosts, axis: str, styles: Styles
) -> Iterator[Block]:
    curves = mean_gaps(group, group.runs, costs).dropna(how="all")
    if curves.empty:
        return
    name, title = f"convergence_{axis}{group.suffix}", f"Mean gap against {_noun(group, axis)}"
    caption = "The best found so far. A run that has ended keeps its result."
    if group.has_infinite:
        caption += " A configuration has no curve while one of its runs is infeasible."
    if axis == "seconds":
        caption += (
            f"{_time_caution(group)} A curve starts once {STARTED_SHARE:.0%} of its runs have a "
            "first point; the others count with theirs."
        )
    drawn = _drawn(group, curves)
    draw = partial(
        curves_figure, {"": drawn}, _label(group, axis), group.gap_label, styles, log=True
    )
    if not drawn.empty:
        yield Plot(name, title, caption, draw)
    columns = {label: Column(label, amount) for label in curves} | {
        axis: _budget_column(group, axis)
    }
    rows, excerpt = (own.rename_axis(axis).reset_index() for own in (curves, drawn))
    caption = f"{group.gap_label}."
    yield ReportTable(
        name,
        f"{title}, in numbers",
        caption,
        rows,
        columns,
        folded=True,
        excerpt=excerpt,
        has_latex=False,
    )


def _drawn(group: ComparisonGroup, curves: pd.DataFrame) -> pd.DataFrame:
    return curves[[label for label in group.drawn if label in curves]].dropna(how="all")


def _largest_instance(group: ComparisonGroup, costs: BestCosts, styles: Styles) -> Iterator[Block]:
    runs = group.runs[group.runs["instance_id"] == group.instances.index[-1]]
    curves = _drawn(group, mean_gaps(group, runs, costs))
    if not curves.empty:
        panels = {group.instances["label"].iloc[-1]: curves}
        x_label = _label(group, "evaluations")
        yield Plot(
            f"convergence_instance{group.suffix}",
            "Convergence on one instance",
            "The last by size and name. To see another, select it with --instance.",
            partial(curves_figure, panels, x_label, group.gap_label, styles, log=True),
        )


def _targets(
    group: ComparisonGroup, costs: BestCosts, axis: str, styles: Styles
) -> Iterator[Block]:
    targets = {f"At the {group.baseline}": 0}
    if group.gap_rule.in_percent:
        targets[f"Within {_TARGET_PERCENT}% of it"] = _TARGET_PERCENT
    shares = {
        target: shares_within(group, target, costs).dropna(how="all") for target in targets.values()
    }
    if shares[0].empty:
        return
    name = f"targets_{axis}{group.suffix}"
    title = f"Runs that reach a target, against {_noun(group, axis)}"
    caption = "Higher is better." + (_time_caution(group) if axis == "seconds" else "")
    if group.gap_rule.divisor:
        caption += " A target is relative to the instance's own reference: at 0, only 0 meets it."
    drawn = {target: _drawn(group, curves) for target, curves in shares.items()}
    panels = {heading: drawn[target] for heading, target in targets.items()}
    draw = partial(
        curves_figure, panels, _label(group, axis), "Share of runs (%)", styles, log=False
    )
    if not drawn[0].empty:
        yield Plot(name, title, caption, draw)
    rows, excerpt = (
        pd.concat(own, names=["target_gap", axis]).reset_index() for own in (shares, drawn)
    )
    columns = {label: Column(label, two_decimals) for label in shares[0]} | {
        "target_gap": Column(f"Target gap ({'%' if group.gap_rule.in_percent else group.unit})"),
        axis: _budget_column(group, axis),
    }
    title, caption = f"{title}, in numbers", "Share of runs (%)."
    yield ReportTable(
        name, title, caption, rows, columns, folded=True, keys=2, excerpt=excerpt, has_latex=False
    )


def _noun(group: ComparisonGroup, axis: str) -> str:
    return clock_name(group.runs) if axis == "seconds" else "examined solutions"


def _label(group: ComparisonGroup, axis: str) -> str:
    noun = _noun(group, axis)
    return noun[0].upper() + noun[1:] + (" (s)" if axis == "seconds" else "")


def _time_caution(group: ComparisonGroup) -> str:
    if clock_name(group.runs) == "CPU time":
        return " Times include seeding and sampling, and depend on the machine."
    caution = " Times include seeding and sampling, and depend on the machine and its load."
    cpu, clock = group.runs[["cpu_seconds", "seconds"]].dropna().sum()
    return f"{caution} The runs got {cpu / clock:.0%} of a core." if clock else caution


def _budget_column(group: ComparisonGroup, axis: str) -> Column:
    return Column(_label(group, axis), partial(np.format_float_positional, trim="-"))


def curves_figure(
    panels: Mapping[str, pd.DataFrame], x_label: str, y_label: str, styles: Styles, *, log: bool
) -> Figure:
    """Panels by title, side by side. Many configurations are split over rows, best first."""
    labels = list(next(iter(panels.values())))
    groups = np.array_split(np.array(labels, object), -(-len(labels) // CURVES_IN_A_PANEL))
    legend_height = (row_height(labels) - 0.08) * len(groups[0])
    figure = new_figure((0.8 + max(3, legend_height)) * len(groups))
    grid = figure.subplots(len(groups), len(panels), sharey=True, squeeze=False)
    for row, group in zip(grid, groups, strict=True):
        for axes, (title, curves) in zip(row, panels.items(), strict=True):
            _draw(axes, curves.dropna(how="all"), list(group), styles, log)
            axes.set(title=wrapped(title, 60), xlabel=x_label)
        row[0].set_ylabel(wrapped(y_label, 38))
        lines = row[-1].lines[-len(group) :]
        names = [label if curves[label].count() else f"{label} (no curve)" for label in group]
        row[-1].legend(lines, map(wrapped, names), loc=2, bbox_to_anchor=(1.01, 1))
    return figure


def _draw(axes: Axes, curves: pd.DataFrame, own: Sequence[str], styles: Styles, log: bool) -> None:
    for label in curves.columns.difference(own):
        axes.plot(curves[label], color="0.85", linewidth=0.8)
    for number, label in enumerate(own):
        curve = curves[label].dropna()
        # Markers are staggered, so that curves which coincide can all be seen.
        marked = [*range(number % 6, len(curve) - 1, 6), len(curve) - 1] if len(curve) else []
        axes.plot(curve, markevery=marked, **styles[label])
    if (last := curves.index.max()) >= 5 * (first := curves.index.min()):
        axes.set_xscale("log")
        tidy_log_ticks(axes.xaxis, first, last)
        if not log and last >= 10 * first:  # these panels are too narrow for more ticks
            axes.xaxis.set_major_locator(LogLocator(numticks=4))
    values = curves.stack().dropna()
    positive = values[values > 0]
    if log and len(positive) and positive.max() > 20 * positive.min():
        if len(positive) == len(values):
            axes.set_yscale("log")
            tidy_log_ticks(axes.yaxis, positive.min(), positive.max())
        else:  # linear near 0, which a logarithm cannot show
            axes.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(positive.min())))
            axes.autoscale(axis="y")  # the linear scale's margin would reach far below 0
            axes.yaxis.set_major_formatter("{x:,.10g}")
