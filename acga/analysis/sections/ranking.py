"""The configurations by mean gap."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from acga.analysis.document import Column, Plot, Section, Table
from acga.analysis.figures import Styles, new_figure, row_height, tidy_log_ticks, wrapped
from acga.analysis.groups import ComparisonGroup
from acga.analysis.statistics import Untestable
from acga.analysis.statistics.effects import Interval, mean_interval
from acga.analysis.wording import amount, two_decimals, whole
from acga.text import counted

INTERVAL_COLUMNS = {"ci_low": Column("95% from", amount), "ci_high": Column("to", amount)}


def ranking_section(group: ComparisonGroup, styles: Styles) -> Section:
    rows = pd.DataFrame([_row(group, label) for label in group.ranking])
    over = "instances' means" if len(group.gaps) > 1 else "runs"
    columns = INTERVAL_COLUMNS | {
        "mean_gap": Column(f"Mean gap ({group.unit})", amount),
        "median_gap": Column(f"Median gap ({group.unit})", amount),
        "percent_at_reference": Column(f"Runs at the {group.baseline} (%)", two_decimals),
        "mean_evaluations": Column("Examined solutions", whole),
        "mean_seconds": Column("Time a run (s)", lambda seconds: f"{seconds:,.4f}"),
        "runs": Column("Runs", whole),
        "infeasible_runs": Column("Infeasible runs", whole),
        "mean_feasible_gap": Column(f"Mean gap if feasible ({group.unit})", amount),
    }
    plot = Plot(
        f"mean_gap{group.suffix}",
        "Mean gap",
        f"Lower is better. Lines are 95% t intervals over the {over}. They can overlap where the "
        "paired tests find a difference."
        + " An infeasible run makes a mean infinite, which is not drawn."
        * group.has_infinite,
        partial(mean_gap_figure, rows, group.gap_label, styles),
    )
    caption = f"Every instance weighs the same. The median and the interval are of the {over}."
    table = Table(f"mean_gap{group.suffix}", "Ranking", caption, rows, columns)
    return Section("Ranking", [plot, table] if np.isfinite(rows["mean_gap"]).any() else [table])


def bounds(interval: Interval | Untestable) -> dict[str, float]:
    if isinstance(interval, Untestable):
        return {"ci_low": np.nan, "ci_high": np.nan}
    return {"ci_low": interval.low, "ci_high": interval.high}


def _row(group: ComparisonGroup, label: str) -> dict[str, object]:
    runs = group.runs[group.runs["configuration"] == label]
    sample = group.gaps[label] if len(group.gaps) > 1 else runs["gap"]
    infeasible = {
        "infeasible_runs": np.isinf(runs["gap"]).sum(),
        "mean_feasible_gap": group.standings["finite_mean"].replace(np.inf, np.nan)[label],
    }
    return {
        "configuration": label,
        **(infeasible if group.has_infinite else {}),
        "mean_gap": sample.mean(),
        **bounds(mean_interval(sample)),
        "median_gap": sample.median(),
        "percent_at_reference": 100 * (runs["gap"] <= 0).groupby(runs["instance_id"]).mean().mean(),
        "mean_evaluations": runs["evaluations"].mean(),
        "mean_seconds": runs["seconds"].mean(),
        "runs": len(runs),
    }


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
    return Section("Overview", [Table("overview", "Mean gap by budget", caption, rows, columns)])


def mean_gap_figure(rows: pd.DataFrame, x_label: str, styles: Styles) -> Figure:
    labels = list(rows["configuration"])
    figure = new_figure(0.9 + row_height(labels) * len(rows))
    axes = figure.subplots()
    for place, row in enumerate(rows.itertuples()):
        style = styles[row.configuration]
        axes.plot([row.ci_low, row.ci_high], [place, place], color=style["color"])
        axes.plot(row.mean_gap, place, color=style["color"], marker=style["marker"], markersize=7)
        beside = axes.get_yaxis_transform()
        axes.text(1.02, place, amount(row.mean_gap), transform=beside, va="center")
    values = rows[["mean_gap", "ci_low", "ci_high"]].stack().replace(np.inf, np.nan).dropna()
    if 0 < 20 * values.min() < values.max():
        axes.set_xscale("log")
        tidy_log_ticks(axes.xaxis, values.min(), values.max())
        x_label += ", logarithmic"
    axes.set_yticks(range(len(rows)), map(wrapped, labels))
    axes.set(xlabel=x_label, ylim=(len(rows) - 0.5, -0.5))
    return figure
