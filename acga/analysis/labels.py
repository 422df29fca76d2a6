"""The settings of configurations and instances as tables, and the labels made from them."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from acga.store.labels import (
    BUDGET,
    SUPERSEDED,
    as_typed,
    built_in_defaults,
    configuration_labels,
    setting_names,
)
from acga.store.schema import counts_cpu_time
from acga.text import visible


def settings_table(configurations: pd.DataFrame) -> pd.DataFrame:
    """A column for each setting, missing where it does not apply. Values keep their own types."""
    table = pd.DataFrame(list(configurations["settings"]), configurations.index, dtype=object)
    return table.reindex(columns=setting_names(configurations["settings"]))


def settings_text(configurations: pd.DataFrame) -> pd.DataFrame:
    """The settings as text, which compares across types and keeps `true` apart from 1."""
    return settings_table(configurations).map(as_typed, na_action="ignore").astype(object)


def label_column(configurations: pd.DataFrame, ignore: Sequence[str] = ()) -> pd.Series:
    settings = configurations["settings"].to_dict()
    names = configurations["name"].dropna().to_dict() if "name" in configurations else {}
    labels = configuration_labels(settings, built_in_defaults(), ignore, names)
    return _marked(pd.Series(labels, configurations.index), configurations)


def _marked(labels: pd.Series, table: pd.DataFrame) -> pd.Series:
    return (
        labels.mask(table["superseded"], labels + SUPERSEDED) if "superseded" in table else labels
    )


def instance_labels(instances: pd.DataFrame) -> pd.Series:
    """For a table indexed by `instance_id`. One name may stand for several contents."""
    names = instances["instance"].map(visible)
    weightings = instances["weights"].groupby(names).transform("nunique")
    with_weights = names + " (" + instances["weights"].fillna("no") + " weights)"
    labels = names.where(weightings <= 1, with_weights)
    for name, values in swept_instance_parameters(instances).items():
        labels += values.map(lambda value, name=name: "" if pd.isna(value) else f" {name}={value}")
    return unique_labels(_marked(labels, instances))


def instance_parameters(instances: pd.DataFrame) -> pd.DataFrame:
    """A column for each parameter of the user's own problems, missing where it does not apply."""
    return pd.DataFrame(list(instances["settings"]), instances.index, dtype=object)


def swept_instance_parameters(instances: pd.DataFrame) -> pd.DataFrame:
    """Those that have several values, as text."""
    table = instance_parameters(instances).map(as_typed, na_action="ignore").astype(object)
    return table.loc[:, table.nunique() > 1]


def unique_labels(labels: pd.Series, within: pd.Series | None = None) -> pd.Series:
    """Adds the start of its id, which is the index, to a label that is used twice."""
    repeated = pd.DataFrame({"label": labels, "within": within}).duplicated(keep=False)
    return labels.where(~repeated, labels + " #" + labels.index.str[:6])


def budget_label(settings: Mapping[str, Any]) -> str:
    evaluations, time_limit, target, _ = map(settings.get, BUDGET)
    if evaluations and not isinstance(evaluations, str):
        evaluations = f"{evaluations:,.0f}"
    limits = [
        evaluations and f"{evaluations} examined solutions",
        time_limit and f"{as_typed(time_limit)} s",
    ]
    label = " or ".join(filter(None, limits)) or "no stated budget"
    if counts_cpu_time(settings):
        label += " of CPU time" if time_limit else ", timed by the CPU"
    if target is None:
        return label
    cost = "the reference" if target == "reference" else f"a cost of {as_typed(target)}"
    return f"{label}, stopping at {cost}"
