"""The configurations by mean gap."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from acga.analysis.document import Column, Plot, ReportTable, Section
from acga.analysis.figures import Styles, new_figure, row_height, use_log_scale, wrapped
from acga.analysis.groups import MAX_LISTED, ComparisonGroup
from acga.analysis.statistics import Untestable
from acga.analysis.statistics.effects import Interval, mean_interval
from acga.analysis.wording import amount, two_decimals, whole
from acga.text import counted, listed

INTERVAL_COLUMNS = {"ci_low": Column("95% from", amount), "ci_high": Column("to", amount)}


def ranking_section(group: ComparisonGroup, styles: Styles) -> Section:
    rows = _rows(group)
    over = "instances' means" if len(group.gaps) > 1 else "runs"
    columns = INTERVAL_COLUMNS | {
        "mean_gap": Column(f"Mean gap ({group.unit})", amount),
        "median_gap": Column(f"Median gap ({group.unit})", amount),
        "percent_at_reference": Column(f"Runs at the {group.baseline} (%)", two_decimals),
        "mean_evaluations": Column("Examined solutions", whole),
        "mean_cpu_seconds": Column("CPU time a run (s)", "{:,.4f}".format),
        "runs": Column("Runs", whole),
        "infeasible_runs": Column("Infeasible runs", whole),
        "mean_feasible_gap": Column(f"Mean gap if feasible ({group.unit})", amount),
    }
    drawn = rows[: len(group.drawn)]
    title = f"Mean gap of the best {len(drawn)}" if group.is_large else "Mean gap"
    caption = (
        f"Lower is better. Lines are 95% t intervals over the {over}. They can overlap where the "
        "paired tests find a difference."
    )
    if group.has_infinite:
        caption += " An infeasible run makes a mean infinite, which is not drawn."
    draw = partial(mean_gap_figure, drawn, group.gap_label, styles)
    plot = Plot(f"mean_gap{group.suffix}", title, caption, draw)
    caption = f"Every instance weighs the same. The median and the interval are of the {over}."
    if len(by_clock := group.cpu_times.query("by_clock").index):
        caption += (
            f" Runs of {listed(by_clock)} have no CPU time, as they were imported or stored by an "
            "older acga. Their wall-clock time stands in for it."
        )
    excerpt = rows.drop(columns="mean_seconds")[:MAX_LISTED]
    table = ReportTable(
        f"mean_gap{group.suffix}", "Ranking", caption, rows, columns, excerpt=excerpt
    )
    return Section("Ranking", [plot, table] if np.isfinite(rows["mean_gap"]).any() else [table])


def bounds(interval: Interval | Untestable) -> dict[str, float]:
    if isinstance(interval, Untestable):
        return {"ci_low": np.nan, "ci_high": np.nan}
    return {"ci_low": interval.low, "ci_high": interval.high}


def _rows(group: ComparisonGroup) -> pd.DataFrame:
    gaps, labels = group.runs["gap"], group.runs["configuration"]
    runs = group.runs.groupby(labels)
    samples = group.gaps.T.stack().groupby(level=0) if len(group.gaps) > 1 else runs["gap"]
    data_ids = group.instances["data_id"][group.gaps.index] if len(group.gaps) > 1 else None
    intervals = pd.DataFrame(
        {label: bounds(mean_interval(own, data_ids)) for label, own in samples}
    ).T
    infeasible = {
        "infeasible_runs": np.isinf(gaps).groupby(labels).sum(),
        "mean_feasible_gap": group.standings["finite_mean"].replace(np.inf, np.nan),
    }
    columns = {
        **(infeasible if group.has_infinite else {}),
        "mean_gap": samples.mean(),
        **intervals,
        "median_gap": samples.median(),
        "percent_at_reference": 100 * group.means_of(gaps <= 0).mean(),
        "mean_evaluations": runs["evaluations"].mean(),
        "mean_seconds": runs["seconds"].mean(),
        "runs": runs.size(),
        "mean_cpu_seconds": group.cpu_times["seconds"],
    }
    return pd.DataFrame(columns, group.ranking).rename_axis("configuration").reset_index()


def budgets_section(groups: Sequence[ComparisonGroup]) -> Section:
    means = pd.DataFrame({group.title: group.gaps.mean() for group in groups})
    means = means.loc[means.rank().mean(axis=1).sort_values(kind="stable").index]
    columns = {
        group.title: Column(
            f"{group.title}, {counted(len(group.gaps), 'instance')} ({group.unit})", amount
        )
        for group in groups
    }
    caption = "Configurations are compared within a column. Each column has its own sections below."
    rows = means.rename_axis("configuration").reset_index()
    table = ReportTable("overview", "Mean gap by budget", caption, rows, columns)
    is_large = any(group.is_large for group in groups)
    return Section("Overview", [table.first_rows(MAX_LISTED) if is_large else table])


def mean_gap_figure(rows: pd.DataFrame, x_label: str, styles: Styles) -> Figure:
    labels = list(rows["configuration"])
    figure = new_figure(0.9 + row_height(labels) * len(rows))
    axes = figure.subplots()
    for place, row in enumerate(rows.itertuples()):
        style = styles[row.configuration]
        axes.plot([row.ci_low, row.ci_high], [place, place], color=style["color"])
        axes.plot(row.mean_gap, place, color=style["color"], marker=style["marker"], markersize=7)
        beside = axes.get_yaxis_transform()
        text = amount(row.mean_gap) if row.mean_gap < np.inf else "infeasible runs"
        axes.text(1.02, place, text, transform=beside, va="center")
    x_label += use_log_scale(axes, "x", rows[["mean_gap", *INTERVAL_COLUMNS]].stack())
    axes.set_yticks(range(len(rows)), map(wrapped, labels))
    axes.set(xlabel=x_label, ylim=(len(rows) - 0.5, -0.5))
    return figure
