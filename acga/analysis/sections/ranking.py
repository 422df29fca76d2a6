"""The configurations by mean gap."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from acga.analysis.contests import Contest
from acga.analysis.document import Column, Plot, Section, Table
from acga.analysis.figures.ranking import mean_gap_figure
from acga.analysis.figures.style import Styles
from acga.analysis.statistics.effects import Interval, mean_interval
from acga.analysis.statistics.untestable import Untestable
from acga.analysis.wording import amount, two_decimals, whole
from acga.text import counted

INTERVAL_COLUMNS = {"ci_low": Column("95% from", amount), "ci_high": Column("to", amount)}


def ranking_section(contest: Contest, styles: Styles) -> Section:
    rows = pd.DataFrame([_row(contest, label) for label in contest.ranking])
    over = "instances' means" if len(contest.gaps) > 1 else "runs"
    columns = INTERVAL_COLUMNS | {
        "mean_gap": Column(f"Mean gap ({contest.unit})", amount),
        "median_gap": Column(f"Median gap ({contest.unit})", amount),
        "percent_at_reference": Column(f"Runs at the {contest.baseline} (%)", two_decimals),
        "mean_evaluations": Column("Examined solutions", whole),
        "mean_seconds": Column("Time a run (s)", lambda seconds: f"{seconds:,.4f}"),
        "runs": Column("Runs", whole),
    }
    plot = Plot(
        f"mean_gap{contest.suffix}",
        "Mean gap",
        f"Lower is better. Lines are 95% t intervals over the {over}. They can overlap where the "
        "paired tests find a difference.",
        partial(mean_gap_figure, rows, contest.gap_label, styles),
    )
    caption = f"Every instance weighs the same. The median and the interval are of the {over}."
    table = Table(f"mean_gap{contest.suffix}", "Ranking", caption, rows, columns)
    return Section("Ranking", [plot, table])


def bounds(interval: Interval | Untestable) -> dict[str, float]:
    if isinstance(interval, Untestable):
        return {"ci_low": np.nan, "ci_high": np.nan}
    return {"ci_low": interval.low, "ci_high": interval.high}


def _row(contest: Contest, label: str) -> dict[str, object]:
    runs = contest.runs[contest.runs["configuration"] == label]
    sample = contest.gaps[label] if len(contest.gaps) > 1 else runs["gap"]
    return {
        "configuration": label,
        "mean_gap": sample.mean(),
        **bounds(mean_interval(sample)),
        "median_gap": sample.median(),
        "percent_at_reference": 100 * (runs["gap"] <= 0).groupby(runs["instance_id"]).mean().mean(),
        "mean_evaluations": runs["evaluations"].mean(),
        "mean_seconds": runs["seconds"].mean(),
        "runs": len(runs),
    }


def budgets_section(contests: Sequence[Contest]) -> Section:
    means = pd.DataFrame({contest.title: contest.gaps.mean() for contest in contests})
    means = means.loc[means.rank().mean(axis=1).sort_values(kind="stable").index]
    columns = {
        contest.title: Column(
            f"{contest.title}, {counted(len(contest.gaps), 'instance')} ({contest.unit})", amount
        )
        for contest in contests
    }
    caption = "Configurations are compared within a column. Each column has its own sections below."
    rows = means.rename_axis("configuration").reset_index()
    return Section("Overview", [Table("overview", "Mean gap by budget", caption, rows, columns)])
