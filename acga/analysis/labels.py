"""Labels for configurations and instances, made of the settings that tell them apart."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from acga.algorithms import default_parameters, key_of
from acga.analysis.wording import as_typed
from acga.store.schema import PARAMETERS
from acga.text import visible

BUDGET = ("evaluations", "time_limit", "stop_at")
VERSION = "search_version"


def settings_table(configurations: pd.DataFrame) -> pd.DataFrame:
    """A column for each setting, missing where it does not apply. Values keep their own types."""
    table = pd.DataFrame(list(configurations["settings"]), configurations.index, dtype=object)
    # The paper's parameters come first and in its order, then all others by name.
    first = [name for name in PARAMETERS.names if name.removeprefix("max_") not in BUDGET]
    others = sorted(set(table) - {*first, *BUDGET, VERSION})
    return table.reindex(columns=[*first, *others, *BUDGET, VERSION])


def settings_text(configurations: pd.DataFrame) -> pd.DataFrame:
    """The settings as text, which compares across types and keeps `true` apart from 1."""
    return settings_table(configurations).map(as_typed, na_action="ignore").astype(object)


def configuration_labels(configurations: pd.DataFrame, ignore: Sequence[str] = ()) -> pd.Series:
    """Such as "acga startingGen=200". Labels are equal where only `ignore` differs."""
    names = configurations["algo"].map(visible)  # all that an imported configuration has
    computed = configurations[~configurations["imported"]]
    if computed.empty:
        return names
    table = settings_text(computed).drop(columns=list(ignore))
    distinct = table.drop_duplicates()
    # A missing value counts as a difference only in the budget, or within one algorithm.
    within_algo = distinct.groupby(distinct["algo"].to_numpy()).nunique(dropna=False).max()
    varying = [
        name
        for name in table
        if within_algo[name] > 1 or distinct[name].nunique(dropna=name not in BUDGET) > 1
    ]
    implied = {algo: _implied(own, varying) for algo, own in distinct.groupby("algo")}
    labels = []
    for own in table.to_dict("records"):
        differences = [
            f"{key_of(name)}={own[name]}"
            for name in varying
            if pd.notna(own[name]) and (name, own[name]) not in implied[own["algo"]]
        ]
        labels.append(" ".join([own["algo"], *differences]))
    return pd.Series(labels, computed.index).reindex(names.index).fillna(names)


def _implied(same_algo: pd.DataFrame, names: Sequence[str]) -> set[tuple[str, str]]:
    """Settings that the algorithm's name implies: its only version, or a default that most use."""
    defaults = default_parameters(same_algo["algo"].iloc[0])
    usual = {(name, as_typed(defaults[name])) for name in names if name in defaults}
    only = {(name, same_algo[name].iloc[0]) for name in ("algo", VERSION)}
    return {(name, value) for name, value in usual if (same_algo[name] == value).mean() > 0.5} | {
        (name, value) for name, value in only if (same_algo[name] == value).all()
    }


def instance_labels(instances: pd.DataFrame) -> pd.Series:
    """For a table indexed by `instance_id`. One name may stand for several contents."""
    names = instances["instance"].map(visible)
    weightings = instances["weights"].groupby(names).transform("nunique")
    with_weights = names + " (" + instances["weights"].fillna("no") + " weights)"
    labels = names.where(weightings <= 1, with_weights)
    for name, values in swept_instance_parameters(instances).items():
        labels += values.map(lambda value, name=name: "" if pd.isna(value) else f" {name}={value}")
    return made_unique(labels)


def instance_parameters(instances: pd.DataFrame) -> pd.DataFrame:
    """A column for each parameter of the user's own problems, missing where it does not apply."""
    return pd.DataFrame(list(instances["settings"]), instances.index, dtype=object)


def swept_instance_parameters(instances: pd.DataFrame) -> pd.DataFrame:
    """Those that have several values, as text."""
    table = instance_parameters(instances).map(as_typed, na_action="ignore").astype(object)
    return table.loc[:, table.nunique() > 1]


def made_unique(labels: pd.Series, within: pd.Series | None = None) -> pd.Series:
    """Adds the start of its id, which is the index, to a label that is used twice."""
    repeated = pd.DataFrame({"label": labels, "within": within}).duplicated(keep=False)
    return labels.where(~repeated, labels + " #" + labels.index.str[:6])


def budget_label(settings: Mapping[str, Any]) -> str:
    evaluations, time_limit, target = map(settings.get, BUDGET)
    limits = [
        evaluations and f"{evaluations:,.0f} examined solutions",
        time_limit and f"{as_typed(time_limit)} s",
    ]
    label = " or ".join(filter(None, limits)) or "no stated budget"
    if target is None:
        return label
    cost = "the reference" if target == "reference" else f"a cost of {as_typed(target)}"
    return f"{label}, stopping at {cost}"
