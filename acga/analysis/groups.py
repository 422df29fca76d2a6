"""Comparison groups: configurations with one budget, on the instances that all of them have run."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike

from acga.analysis.statistics import Untestable
from acga.analysis.statistics.effects import with_penalty
from acga.analysis.statistics.pairwise import Pairwise, pairwise
from acga.analysis.statistics.samples import Samples, largest_cell
from acga.analysis.wording import amount
from acga.store import gap_percent
from acga.store.gaps import GapRule
from acga.store.summary import STARVATION_COLUMNS, impossible_costs, starvation_warning

MAX_LISTED = 20  # configurations; a group with more is large, and its tables show only as many
MAX_DRAWN = 7  # of a large group, one in each colour


def reference_rows(runs: pd.DataFrame, instances: pd.DataFrame) -> pa.Table:
    """Each instance's lowest cost, in the `RECORD_COLUMNS`."""
    return pa.table(
        {
            "instance": list(instances["label"]),
            "objective": runs.groupby("instance_id")["objective"].min()[instances.index].to_numpy(),
            "reference": instances["reference"].to_numpy(float),
            "reference_proven": instances["reference_proven"].eq(True).to_numpy(),
        }
    )


@dataclass(frozen=True)
class ComparisonGroup:
    title: str
    suffix: str  # added to the names of its tables and figures
    configurations: pd.DataFrame
    instances: pd.DataFrame
    runs: pd.DataFrame  # with the added columns `configuration` (its label), `data_id` and `gap`
    gap_rule: GapRule
    notes: list[str]

    @cached_property
    def gaps(self) -> pd.DataFrame:
        """Mean gaps: a row for each instance, and a column for each configuration, best first."""
        return self.means_of(self.runs["gap"]).round(10)[self.ranking]

    @cached_property
    def scores(self) -> pd.DataFrame:
        """The mean gaps for rank tests: a row for each distinct instance, of equally many runs.

        An infinite gap counts as a large penalty.
        """
        averaged = largest_cell(self.runs, "configuration", "instance_id")
        runs = self.runs.assign(gap=with_penalty(self.runs["gap"], averaged))
        samples = Samples(runs, "gap", "configuration", "instance_id", "data_id", self._unpaired)
        return samples.balanced_table().round(10)

    @property
    def _unpaired(self) -> list[str]:
        return list(self.configurations.loc[~self.configurations["is_replicated"], "label"])

    @cached_property
    def standings(self) -> pd.DataFrame:
        """What configurations are ranked by, best first: the share of infinite gaps, then gaps."""
        gaps = self.runs["gap"]
        table = pd.DataFrame(
            {
                "infinite": self.means_of(np.isinf(gaps)).mean(),
                "finite_mean": self.means_of(gaps.replace(np.inf, np.nan)).round(10).mean(),
            }
        )
        return table.round(10).fillna(np.inf).sort_values(list(table), kind="stable")

    @cached_property
    def tests(self) -> Pairwise | Untestable:
        """Of every pair, or in a large group of the best against each other configuration."""
        best = self.ranking[0] if self.is_large else None
        return pairwise(
            self.runs, "gap", "configuration", "instance_id", self._unpaired, best, "data_id"
        )

    @cached_property
    def to_target(self) -> "ComparisonGroup | None":
        """The runs with a `stopAt`. Their `gap` is the examined solutions needed, or infinity."""
        runs = self.runs[self.runs["target"].notna()]
        if runs.empty:
            return None
        objective, target = runs["objective"], runs["target"]
        reached = (objective <= target) | (gap_percent(objective, target) == 0)
        needed = runs["evaluations_to_best"].fillna(runs["evaluations"]).where(reached, np.inf)
        own = self.configurations[self.configurations.index.isin(runs["config_id"].unique())]
        return replace(self, configurations=own, runs=runs.assign(gap=needed))

    @property
    def all_to_target(self) -> "ComparisonGroup | None":
        """`to_target`, if every computed configuration has a target."""
        timed = self.to_target
        return timed if timed and len(timed.configurations) == len(self.computed) else None

    @property
    def decisive(self) -> "ComparisonGroup":
        """What the answer ranks by: the time to target, unless no run reaches one."""
        timed = self.all_to_target
        return timed if timed and np.isfinite(timed.runs["gap"]).any() else self

    @cached_property
    def cpu_times(self) -> pd.DataFrame:
        """By configuration: the mean `seconds`, and whether some were `by_clock` instead."""
        cpu, clock = self.runs["cpu_seconds"], self.runs["seconds"]
        times = pd.DataFrame({"seconds": cpu.fillna(clock), "by_clock": cpu.isna() & clock.notna()})
        return times.groupby(self.runs["configuration"]).agg({"seconds": "mean", "by_clock": "any"})

    @property
    def warning(self) -> str | None:
        """Why the comparison may be wrong."""
        reasons = (
            impossible_costs(reference_rows(self.runs, self.instances)),
            starvation_warning(pa.Table.from_pandas(self.runs[list(STARVATION_COLUMNS)])),
        )
        return " ".join(filter(None, reasons)) or None

    def means_of(self, values: ArrayLike) -> pd.DataFrame:
        """Of a value for each run: a row for each instance, and a column for each configuration."""
        by = [self.runs["instance_id"], self.runs["configuration"]]
        return pd.Series(values, self.runs.index, float).groupby(by).mean().unstack()

    @property
    def is_large(self) -> bool:
        return len(self.configurations) > MAX_LISTED

    @cached_property
    def drawn(self) -> list[str]:
        """The configurations that curves and tables by instance show."""
        if not self.is_large:
            return self.ranking
        return self.decisive.ranking[:MAX_DRAWN]

    @property
    def ranking(self) -> list[str]:
        return list(self.standings.index)

    @property
    def leaders(self) -> list[str]:
        """The best configuration, and those that tie with it."""
        return list(self.standings.index[(self.standings == self.standings.iloc[0]).all(axis=1)])

    @property
    def imported(self) -> list[str]:
        return list(self.configurations.loc[self.configurations["imported"], "label"])

    @property
    def computed(self) -> pd.DataFrame:
        return self.configurations[~self.configurations["imported"]]

    @cached_property
    def has_infinite(self) -> bool:
        return bool(np.isinf(self.runs["gap"]).any())

    @property
    def unit(self) -> str:
        return "%" if self.gap_rule.in_percent else "cost units"

    @property
    def baseline(self) -> str:
        """What a gap is measured from."""
        known = self.instances["has_reference"]
        if not known.all():
            return "reference or best found" if known.any() else "best cost found"
        return "optimum" if self.instances["reference_proven"].eq(True).all() else "reference"

    @property
    def gap_label(self) -> str:
        return f"Mean gap to the {self.baseline} ({self.unit})"

    def gap_text(self, gap: float) -> str:
        if gap == np.inf:
            return "infinity"
        return f"{amount(gap)}%" if self.gap_rule.in_percent else f"{amount(gap)} cost units"
