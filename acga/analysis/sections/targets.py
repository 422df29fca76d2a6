"""Time to target: how often and how soon the runs with a `stopAt` reach it."""

import numpy as np
import pandas as pd

from acga.analysis.document import Block, Column, ReportTable, Section
from acga.analysis.groups import MAX_LISTED, ComparisonGroup
from acga.analysis.sections.significance import pairs_table
from acga.analysis.statistics.pairwise import Pairwise
from acga.analysis.traces import clock_name, on_own_clock
from acga.analysis.wording import two_decimals, whole

_COLUMNS = {
    "percent_reached": Column("Runs that reach it (%)", two_decimals),
    "mean_evaluations": Column("Mean examined solutions", whole),
    "mean_seconds": Column("Mean time (s)", "{:,.4f}".format),
    "expected_evaluations": Column("Expected examined solutions", whole),
    "expected_seconds": Column("Expected time (s)", "{:,.4f}".format),
    "runs": Column("Runs", whole),
}


def target_section(group: ComparisonGroup) -> Section:
    if not (timed := group.to_target):
        return Section("Time to target", [])
    caption = (
        "The means cover only the runs that reach the target. The expected values count the "
        "misses too: they are what all runs spend, divided by the number that reach it. Every "
        "instance weighs the same. "
        f"Times are in {clock_name(timed.runs)}."
    )
    rows = time_to_target(timed)
    table = ReportTable(f"time_to_target{group.suffix}", "Ranking", caption, rows, _COLUMNS)
    blocks: list[Block] = [
        "These runs end as soon as they reach their target, so the gaps in the later sections "
        "show little more than how far the others missed it.",
        table.first_rows(MAX_LISTED),
    ]
    if isinstance(timed.tests, Pairwise):
        name = f"time_to_target_pairwise{group.suffix}"
        blocks += [
            "The tests compare the examined solutions that a run needs, and a miss ranks last.",
            pairs_table(name, "Difference in examined solutions", timed, timed.tests),
        ]
    return Section("Time to target", blocks)


def time_to_target(timed: ComparisonGroup) -> pd.DataFrame:
    """A row for each configuration of a group's `to_target`, best first."""
    runs = on_own_clock(timed.runs)
    reached = np.isfinite(runs["gap"])
    share = timed.means_of(reached).mean()
    table = pd.DataFrame({"percent_reached": 100 * share})
    for axis in ("evaluations", "seconds"):
        needed = runs[f"{axis}_to_best"].fillna(runs[axis]).where(reached)
        table[f"mean_{axis}"] = timed.means_of(needed).mean()
        table[f"expected_{axis}"] = timed.means_of(needed.fillna(runs[axis])).mean() / share
    table["runs"] = runs.groupby("configuration").size()
    return table.loc[timed.ranking, list(_COLUMNS)].rename_axis("configuration").reset_index()
