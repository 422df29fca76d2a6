"""The table that papers print: the mean gap of each configuration on each group of instances."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from acga.analysis.document import Column, ReportTable, Section
from acga.analysis.groups import MAX_LISTED, ComparisonGroup
from acga.analysis.results import feature_table, sort_key
from acga.analysis.wording import amount, whole
from acga.store.labels import as_typed
from acga.text import listed, visible


def by_group_section(group: ComparisonGroup, by: Sequence[str] = ()) -> Section:
    """Instances are grouped by the features in `by`, or else by their size."""
    features = feature_table(group.instances)
    names = list(dict.fromkeys(by)) or _size(features)
    features = features.reindex(columns=names)
    ranks = features.map(sort_key)
    features = features.loc[sorted(features.index, key=lambda at: list(ranks.loc[at]))]
    values = features.map(lambda value: "unknown" if pd.isna(value) else visible(as_typed(value)))
    members = values.groupby([values[name] for name in names], sort=False).indices.values()

    places = sorted(members, key=min)
    keys = [list(values.iloc[own[0]]) for own in places] + [["Overall", *[""] * len(names[1:])]]
    gaps = group.gaps.loc[values.index]
    parts = [*(gaps.iloc[own] for own in places), gaps]
    means = pd.DataFrame([part.mean() for part in parts])

    headings = [*(visible(name).replace("_", " ") for name in names), "instances"]
    headings = [*(text[0].upper() + text[1:] for text in headings), *means]
    labels = _distinct([*names, "instances", *means])
    counts = pd.Series(map(len, parts))
    rows = pd.concat([pd.DataFrame(keys), counts, means], axis=1).set_axis(labels, axis=1)
    first = len(names) + 1  # the column of the best configuration
    columns = {
        label: Column(heading, whole if at < first else _gap)
        for at, (label, heading) in enumerate(zip(labels, headings, strict=True))
    }
    table = ReportTable(
        f"by_group{group.suffix}",
        f"{group.gap_label}, by {listed(map(visible, names))}",
        _caption(group),
        rows,
        columns,
        keys=len(names),
        excerpt=rows.iloc[:, : first + MAX_LISTED],
        bold=frozenset((row, first + column) for row, column in _lowest(means)),
        has_total=True,
        for_print=True,
    )
    return Section("Results by group", [table])


def _size(features: pd.DataFrame) -> list[str]:
    machines_vary = "machines" in features and features["machines"].nunique() > 1
    return ["jobs", "machines"] if machines_vary else ["jobs"]


def _distinct(names: Sequence[str]) -> list[str]:
    """Users name both features and configurations, so two columns may ask for one name."""
    distinct: list[str] = []
    for name in names:
        distinct.append(name)
        while distinct[-1] in distinct[:-1]:
            distinct[-1] += "_"
    return distinct


def _gap(mean: float) -> str:
    return "infeasible" if mean == np.inf else amount(mean)


def _lowest(means: pd.DataFrame) -> list[tuple[int, int]]:
    """The places of each row's lowest mean, and of those that print the same."""
    if means.shape[1] == 1:
        return []
    return [
        (row, column)
        for row, gaps in enumerate(means.to_numpy())
        for column, gap in enumerate(gaps)
        if np.isfinite(gap) and amount(gap) == amount(gaps.min())
    ]


def _caption(group: ComparisonGroup) -> str:
    sentences = ["Every instance weighs the same, also in the overall row."]
    if len(group.configurations) > 1:
        sentences.append("The lowest gap of a row is bold, whether or not its lead is significant.")
    if group.has_infinite:
        sentences.append("One run that found nothing feasible makes its cell infeasible.")
    return " ".join(sentences)
