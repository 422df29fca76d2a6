"""Sorts a folder's configurations into comparison groups, and notes what each must leave out."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pandas as pd
import pyarrow as pa

from acga.analysis.evidence import distinct_instances
from acga.analysis.groups import MAX_DRAWN, MAX_LISTED, ComparisonGroup, reference_rows
from acga.analysis.labels import label_column, unique_labels
from acga.analysis.results import Results
from acga.analysis.wording import cost
from acga.store.gaps import GapRule
from acga.store.identical import OUTCOME_COLUMNS, identical_runs
from acga.store.labels import BUDGET
from acga.store.summary import new_records
from acga.text import counted, listed


def labelled(configurations: pd.DataFrame) -> pd.DataFrame:
    """Add the columns `group` (the budget to compare within) and `label` (unique in a group)."""
    budgets = configurations.loc[~configurations["imported"], "budget"]
    if budgets.duplicated().any():
        groups = configurations["budget"]
        labels = label_column(configurations, ignore=BUDGET)
    else:  # no two share a budget, so the budget is what was swept
        groups = pd.Series(listed(budgets), configurations.index)
        labels = label_column(configurations)
    return configurations.assign(group=groups, label=unique_labels(labels, within=groups))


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
        yield f"{title}, instance set {number}" if len(parts) > 1 else title, shared, members


def _group(
    results: Results, configurations: pd.DataFrame, title: str, suffix: str
) -> ComparisonGroup:
    runs = results.runs[results.runs["config_id"].isin(configurations.index)]
    runs = runs.assign(configuration=runs["config_id"].map(configurations["label"]))
    names, notes = results.instances["label"], []

    counts = runs.groupby(["instance_id", "configuration"]).size().unstack()
    if len(unshared := counts.index[counts.isna().any(axis=1)]):
        lacking = counts.columns[counts.isna().any()]
        note = (
            f"Left out, as not every configuration has run there: "
            f"{counted(len(unshared), 'instance')} ({listed(sorted(names[unshared]))}). Runs are "
            f"missing for {listed(lacking)}."
        )
        if configurations.loc[~configurations["imported"], "label"].isin(lacking).any():
            note += " Finish the sweep, or drop a configuration with --exclude."
        notes.append(note)
        runs = runs[~runs["instance_id"].isin(unshared)]

    instances = results.instances[results.instances.index.isin(runs["instance_id"].unique())]
    instances, left_out = distinct_instances(instances, runs)
    notes += left_out
    runs = runs[runs["instance_id"].isin(instances.index)]
    runs = runs.assign(data_id=runs["instance_id"].map(instances["data_id"]))
    rule = GapRule.for_references(instances["reference"])
    gaps = rule.gaps(runs["objective"], runs["reference"])
    # An instance on which no run is feasible has no best cost to stand in for its reference.
    runs = runs.assign(gap=np.where(np.isinf(runs["objective"]), np.inf, gaps))
    if not rule.in_percent:
        notes.append("Gaps are differences in cost, since a percentage of 0 is undefined.")
    elif rule.divisor:
        zeros = sorted(instances.loc[instances["reference"] == 0, "label"])
        notes.append(
            f"The reference is 0 for {counted(len(zeros), 'instance')} ({listed(zeros)}). There "
            f"the gap is the cost in percent of the median of the other references, "
            f"{cost(rule.divisor)}."
        )
    where = "these folders" if results.stores[1:] else "this folder"
    notes += _caveats(runs, configurations, instances, where)
    notes += filter(None, [_identical(runs), new_records(reference_rows(runs, instances))])
    return ComparisonGroup(title, suffix, configurations, instances, runs, rule, notes)


def _identical(runs: pd.DataFrame) -> str | None:
    rows = pa.Table.from_pandas(runs[list(OUTCOME_COLUMNS)])
    places = runs.groupby("configuration").indices
    rows = rows.combine_chunks()
    return identical_runs((str(label), rows.take(own)) for label, own in places.items())


def _caveats(
    runs: pd.DataFrame, configurations: pd.DataFrame, instances: pd.DataFrame, where: str
) -> Iterator[str]:
    imported = configurations["imported"]
    if len(configurations) > MAX_LISTED:
        yield (
            f"With {len(configurations):,} configurations, each is tested only against the best. "
            f"Curves show the best {MAX_DRAWN}, rankings the best {MAX_LISTED}, and the CSV "
            "files all. The best was picked from these same runs, so its result is probably too "
            "good: confirm it with another seed or other instances."
        )
    if configurations.loc[~imported, "budget"].nunique() > 1:
        yield "The budgets are unequal, so a lead may come from the larger budget alone."
    if imported.any():
        yield (
            f"acga did not compute the results of {listed(configurations.loc[imported, 'label'])}. "
            "Their budget and machine are unknown, and no test pairs them by seed."
        )
    if len(earlier := configurations.loc[configurations["superseded"], "label"]):
        yield (
            f"A later sweep used another version of the code of {listed(earlier)}. To compare "
            "only the current versions, use --exclude superseded=true."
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
    replicated = runs[runs["config_id"].map(configurations["is_replicated"])]
    counts = replicated.groupby(["config_id", "instance_id"]).size()
    if counts.min() < counts.max():
        yield (
            f"Replications range from {counts.min():,} to {counts.max():,} an instance, as in an "
            "unfinished sweep. Every instance weighs the same in a mean gap. A rank test takes "
            "equally many runs from each side, and means and their intervals take all."
        )
