"""Comparison groups: configurations with one budget, on the instances that all of them have run."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from acga.analysis.labels import BUDGET, configuration_labels, made_unique
from acga.analysis.results import Results
from acga.analysis.statistics import Untestable
from acga.analysis.statistics.pairwise import Pairwise, pairwise
from acga.analysis.wording import amount, listed
from acga.store import gap_percent
from acga.text import counted


@dataclass(frozen=True)
class ComparisonGroup:
    title: str
    suffix: str  # added to the names of its tables and figures
    configurations: pd.DataFrame
    instances: pd.DataFrame
    runs: pd.DataFrame  # with the added columns `configuration` (its label) and `gap`
    in_percent: bool  # otherwise gaps are differences in cost
    notes: list[str]

    @cached_property
    def gaps(self) -> pd.DataFrame:
        """Mean gaps: a row for each instance, and a column for each configuration, best first."""
        table = self.runs.pivot_table("gap", "instance_id", "configuration").round(10)
        return table[table.mean().round(10).sort_values(kind="stable").index]

    @cached_property
    def tests(self) -> Pairwise | Untestable:
        return pairwise(self.runs, "gap", "configuration", block="instance_id")

    @property
    def ranking(self) -> list[str]:
        return list(self.gaps.columns)

    @property
    def unit(self) -> str:
        return "%" if self.in_percent else "cost units"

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
        return f"{amount(gap)}%" if self.in_percent else f"{amount(gap)} cost units"


def labelled(configurations: pd.DataFrame) -> pd.DataFrame:
    """Add the columns `group` (the budget to compare within) and `label` (unique in a group)."""
    if configurations["budget"].duplicated().any():
        groups = configurations["budget"]
        labels = configuration_labels(configurations, ignore=BUDGET)
    else:  # no two share a budget, so the budget is what was swept
        groups = pd.Series(listed(configurations["budget"]), configurations.index)
        labels = configuration_labels(configurations)
    return configurations.assign(group=groups, label=made_unique(labels, within=groups))


def comparison_groups(results: Results, configurations: pd.DataFrame) -> list[ComparisonGroup]:
    parts = list(_partition(results.runs, configurations))
    return [
        _group(results, configurations, title, f"_{number}" if len(parts) > 1 else "")
        for number, (title, configurations) in enumerate(parts, 1)
    ]


def _partition(
    runs: pd.DataFrame, configurations: pd.DataFrame
) -> Iterator[tuple[str, pd.DataFrame]]:
    """Titled sets of configurations by budget, split further if they share no instance."""
    covered = {config: set(ids) for config, ids in runs.groupby("config_id")["instance_id"]}
    for title, rivals in configurations.groupby("group", sort=False):
        parts: list[tuple[set[str], list[str]]] = []
        for config in sorted(rivals.index, key=lambda config: -len(covered[config])):
            for shared, members in parts:
                if shared & covered[config]:
                    shared &= covered[config]
                    members.append(config)
                    break
            else:
                parts.append((set(covered[config]), [config]))
        for number, (_, members) in enumerate(parts, 1):
            part = f", instance set {number}" if len(parts) > 1 else ""
            yield f"{title}{part}", rivals[rivals.index.isin(members)]


def _group(
    results: Results, configurations: pd.DataFrame, title: str, suffix: str
) -> ComparisonGroup:
    runs = results.runs[results.runs["config_id"].isin(configurations.index)]
    runs = runs.assign(
        configuration=runs["config_id"].map(configurations["label"]),
        gap=gap_percent(runs["objective"], runs["reference"]),
    )
    names, notes = results.instances["label"], []

    counts = runs.groupby(["instance_id", "configuration"]).size().unstack()
    if len(unshared := counts.index[counts.isna().any(axis=1)]):
        notes.append(
            f"Left out, as not every configuration has run there: "
            f"{counted(len(unshared), 'instance')} ({listed(sorted(names[unshared]))}). Runs are "
            f"missing for {listed(counts.columns[counts.isna().any()])}. Finish the sweep, or "
            "drop a configuration with --exclude."
        )
        runs = runs[~runs["instance_id"].isin(unshared)]

    # Dropping only the runs without a gap would drop just those that missed the reference.
    undefined = runs["gap"].isna().groupby(runs["instance_id"]).transform("any")
    in_percent = not undefined.all()
    if not in_percent:
        notes.append("Gaps are differences in cost, since a percentage of 0 is undefined.")
        runs = runs.assign(gap=runs["objective"] - runs["reference"])
    elif undefined.any():
        zeros = sorted(names[runs.loc[undefined, "instance_id"].unique()])
        notes.append(
            f"Left out, as a gap to a cost of 0 is undefined: {counted(undefined.sum(), 'run')} on "
            f"{counted(len(zeros), 'instance')} ({listed(zeros)}). The costs by instance have them."
        )
        runs = runs[~undefined]

    instances = results.instances[results.instances.index.isin(runs["instance_id"])]
    notes += _caveats(runs, configurations, instances)
    return ComparisonGroup(title, suffix, configurations, instances, runs, in_percent, notes)


def _caveats(
    runs: pd.DataFrame, configurations: pd.DataFrame, instances: pd.DataFrame
) -> Iterator[str]:
    if configurations["budget"].nunique() > 1:
        yield "The budgets are unequal, so a lead may come from the larger budget alone."
    if len(lacking := instances.loc[~instances["has_reference"], "label"]):
        yield (
            f"No reference value is stored for {counted(len(lacking), 'instance')} "
            f"({listed(lacking)}). There the gap is to the best cost found in this folder, which "
            "may lie above the optimum."
        )
    counts = runs.groupby(["config_id", "instance_id"]).size()
    if counts.min() < counts.max():
        yield (
            f"Replications range from {counts.min():,} to {counts.max():,} an instance, as in an "
            "unfinished sweep. Every instance weighs the same in a mean gap."
        )
    if below := (runs["objective"] < runs["reference"]).sum():
        yield f"The reference value was beaten in {counted(below, 'run')}, whose gap is negative."
