"""Comparison groups: configurations with one budget, on the instances that all of them have run."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike

from acga.analysis.labels import BUDGET, configuration_labels, made_unique
from acga.analysis.results import Results
from acga.analysis.statistics import Untestable
from acga.analysis.statistics.effects import with_penalty
from acga.analysis.statistics.pairwise import Pairwise, largest_cell, pairwise
from acga.analysis.wording import amount, cost, listed
from acga.store import gap_percent
from acga.store.summary import STARVATION_COLUMNS, common_divisor, starvation_warning
from acga.text import counted

LISTED = 20  # configurations; a group with more is large, and its tables show only as many
_DRAWN = 7  # of a large group, one in each colour


@dataclass(frozen=True)
class ComparisonGroup:
    title: str
    suffix: str  # added to the names of its tables and figures
    configurations: pd.DataFrame
    instances: pd.DataFrame
    runs: pd.DataFrame  # with the added columns `configuration` (its label) and `gap`
    divisor: float | None  # of all gaps, as from `common_divisor`
    notes: list[str]

    @cached_property
    def gaps(self) -> pd.DataFrame:
        """Mean gaps: a row for each instance, and a column for each configuration, best first."""
        return self.means_of(self.runs["gap"]).round(10)[self.ranking]

    @cached_property
    def scores(self) -> pd.DataFrame:
        """The mean gaps for rank tests, in which an infinite gap counts as a large penalty."""
        averaged = largest_cell(self.runs, "configuration", "instance_id")
        return self.means_of(with_penalty(self.runs["gap"], averaged)).round(10)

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
        return pairwise(self.runs, "gap", "configuration", "instance_id", self.imported, best)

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
    def starvation(self) -> str | None:
        return starvation_warning(pa.Table.from_pandas(self.runs[list(STARVATION_COLUMNS)]))

    def means_of(self, values: ArrayLike) -> pd.DataFrame:
        """Of a value for each run: a row for each instance, and a column for each configuration."""
        by = [self.runs["instance_id"], self.runs["configuration"]]
        return pd.Series(values, self.runs.index, float).groupby(by).mean().unstack()

    @property
    def is_large(self) -> bool:
        return len(self.configurations) > LISTED

    @cached_property
    def drawn(self) -> list[str]:
        """The configurations that curves and tables by instance show."""
        if not self.is_large:
            return self.ranking
        return self.decisive.ranking[:_DRAWN]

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
    def in_percent(self) -> bool:
        """Otherwise gaps are differences in cost."""
        return self.divisor != 0

    @property
    def unit(self) -> str:
        if self.divisor:
            return "% of the mean reference"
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
        if gap == np.inf:
            return "infinity"
        return f"{amount(gap)}%" if self.in_percent else f"{amount(gap)} cost units"


def labelled(configurations: pd.DataFrame) -> pd.DataFrame:
    """Add the columns `group` (the budget to compare within) and `label` (unique in a group)."""
    budgets = configurations.loc[~configurations["imported"], "budget"]
    if budgets.duplicated().any():
        groups = configurations["budget"]
        labels = configuration_labels(configurations, ignore=BUDGET)
    else:  # no two share a budget, so the budget is what was swept
        groups = pd.Series(listed(budgets), configurations.index)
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
    cells = runs[["config_id", "instance_id"]].drop_duplicates()
    covered = {config: set(ids) for config, ids in cells.groupby("config_id")["instance_id"]}
    imported = list(configurations.index[configurations["imported"]])
    parts = []
    for budget, rivals in configurations.drop(imported).groupby("group", sort=False):
        for title, shared, members in _sharing_instances(str(budget), rivals.index, covered):
            # Imported results join every budget. Those that cover only some of its instances get
            # a comparison of their own, so that they take no instance from the others.
            overlaps = {config: covered[config] & shared for config in imported}
            members += [config for config in imported if overlaps[config] == shared]
            parts.append((title, members))
            partial = [config for config in imported if set() < overlaps[config] < shared]
            for _, _, added in _sharing_instances(title, partial, overlaps):
                names = listed(configurations.loc[added, "label"])
                parts.append((f"{title}, on the instances of {names}", members + added))
    alone = [config for config in imported if all(config not in members for _, members in parts)]
    parts += [
        (title, own) for title, _, own in _sharing_instances("imported results", alone, covered)
    ]
    for title, members in parts:
        yield title, configurations[configurations.index.isin(members)]


def _sharing_instances(
    title: str, configs: Iterable[str], covered: Mapping[str, set[str]]
) -> Iterator[tuple[str, set[str], list[str]]]:
    """Sets of configurations with instances in common: a title, those instances, the members."""
    parts: list[tuple[set[str], list[str]]] = []
    for config in sorted(configs, key=lambda config: -len(covered[config])):
        for shared, members in parts:
            if shared & covered[config]:
                shared &= covered[config]
                members.append(config)
                break
        else:
            parts.append((set(covered[config]), [config]))
    for number, (shared, members) in enumerate(parts, 1):
        yield title + f", instance set {number}" * (len(parts) > 1), shared, members


def _group(
    results: Results, configurations: pd.DataFrame, title: str, suffix: str
) -> ComparisonGroup:
    runs = results.runs[results.runs["config_id"].isin(configurations.index)]
    runs = runs.assign(configuration=runs["config_id"].map(configurations["label"]))
    names, notes = results.instances["label"], []

    counts = runs.groupby(["instance_id", "configuration"]).size().unstack()
    if len(unshared := counts.index[counts.isna().any(axis=1)]):
        lacking = counts.columns[counts.isna().any()]
        can_run = configurations.loc[~configurations["imported"], "label"].isin(lacking).any()
        notes.append(
            f"Left out, as not every configuration has run there: "
            f"{counted(len(unshared), 'instance')} ({listed(sorted(names[unshared]))}). Runs are "
            f"missing for {listed(lacking)}."
            + " Finish the sweep, or drop a configuration with --exclude."
            * bool(can_run)
        )
        runs = runs[~runs["instance_id"].isin(unshared)]

    instances = results.instances[results.instances.index.isin(runs["instance_id"].unique())]
    divisor = common_divisor(instances["reference"])
    costs, references = runs["objective"], runs["reference"]
    gaps = costs - references if divisor == 0 else gap_percent(costs, references, divisor)
    runs = runs.assign(gap=np.where(np.isinf(costs), np.inf, gaps))
    if divisor == 0:
        notes.append("Gaps are differences in cost, since a percentage of 0 is undefined.")
    elif divisor:
        zeros = sorted(instances.loc[instances["reference"] == 0, "label"])
        notes.append(
            f"The reference is 0 for {counted(len(zeros), 'instance')} ({listed(zeros)}). So that "
            f"every instance counts, all gaps are in percent of the mean reference, {cost(divisor)}"
            ". A mean gap is then the summed cost above the references over their sum, and the "
            "tests compare differences in cost."
        )
    where = "these folders" if results.stores[1:] else "this folder"
    notes += _caveats(runs, configurations, instances, where)
    return ComparisonGroup(title, suffix, configurations, instances, runs, divisor, notes)


def _caveats(
    runs: pd.DataFrame, configurations: pd.DataFrame, instances: pd.DataFrame, where: str
) -> Iterator[str]:
    imported = configurations["imported"]
    if len(configurations) > LISTED:
        yield (
            f"With {len(configurations):,} configurations, each is tested only against the best. "
            f"Curves show the best {_DRAWN}, rankings the best {LISTED}, and the CSV files all. "
            "The best was picked from these same runs, so its result is probably too good: "
            "confirm it with another seed or other instances."
        )
    if configurations.loc[~imported, "budget"].nunique() > 1:
        yield "The budgets are unequal, so a lead may come from the larger budget alone."
    if imported.any():
        yield (
            f"acga did not compute the results of {listed(configurations.loc[imported, 'label'])}. "
            "Their budget and machine are unknown, and no test pairs them by seed."
        )
    infeasible = np.isinf(runs["objective"]).groupby(runs["configuration"]).agg(["sum", "size"])
    if len(infeasible := infeasible[infeasible["sum"] > 0]):
        shares = (f"{n:,} of {total:,} for {label}" for label, n, total in infeasible.itertuples())
        yield (
            f"Some runs found nothing feasible: {listed(shares)}. They rank last in every test, "
            "and configurations are ranked first by their share of such runs."
        )
    if len(lacking := instances.loc[~instances["has_reference"], "label"]):
        yield (
            f"No reference value is stored for {counted(len(lacking), 'instance')} "
            f"({listed(lacking)}). There the gap is to the best cost found in {where}, which "
            "may lie above the optimum."
        )
    computed = runs[~runs["config_id"].map(imported)]
    counts = computed.groupby(["config_id", "instance_id"]).size()
    if counts.min() < counts.max():
        yield (
            f"Replications range from {counts.min():,} to {counts.max():,} an instance, as in an "
            "unfinished sweep. Every instance weighs the same in a mean gap."
        )
    if below := (runs["objective"] < runs["reference"]).sum():
        yield f"The reference value was beaten in {counted(below, 'run')}, whose gap is negative."
