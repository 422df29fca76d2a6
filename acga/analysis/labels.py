"""Names for configurations and instances, made of what tells them apart."""

from collections.abc import Sequence

import pandas as pd

from acga.algorithms import default_parameters
from acga.analysis.wording import as_typed
from acga.store.schema import PARAMETERS
from acga.text import camel_case, visible

SETTINGS = [*PARAMETERS.names, "search_version"]  # all that tells configurations apart
BUDGET = ("max_evaluations", "time_limit")


def key_of(parameter: str) -> str:
    """A stored column's name on the command line."""
    return "evaluations" if parameter == "max_evaluations" else camel_case(parameter)


def configuration_labels(configurations: pd.DataFrame, parameters: Sequence[str]) -> pd.Series:
    """Such as "acga startingGen=200". Labels are equal where `parameters` are."""
    distinct = configurations[list(parameters)].drop_duplicates()
    varying = [name for name in parameters if name != "algo" and _varies(distinct, name)]
    labels = []
    for own in configurations.to_dict("records"):
        siblings = distinct[distinct["algo"] == own["algo"]]
        differences = [
            f"{key_of(name)}={as_typed(own[name])}"
            for name in varying
            if pd.notna(own[name]) and not _is_usual_default(siblings, name, own[name])
        ]
        labels.append(" ".join([visible(own["algo"]), *differences]))
    return pd.Series(labels, configurations.index)


def _varies(configurations: pd.DataFrame, name: str) -> bool:
    return configurations[name].nunique(dropna=name not in BUDGET) > 1


def _is_usual_default(siblings: pd.DataFrame, name: str, value: object) -> bool:
    """A default that most share, so that a study of one change at a time names that change."""
    default = default_parameters(siblings["algo"].iloc[0]).get(name)
    return value == default and (siblings[name] == value).mean() > 0.5


def instance_labels(instances: pd.DataFrame) -> pd.Series:
    """For a table indexed by `instance_id`. One name may stand for several contents."""
    names = instances["instance"].map(visible)
    weightings = instances["weights"].groupby(names).transform("nunique")
    with_weights = names + " (" + instances["weights"].fillna("no") + " weights)"
    return made_unique(names.where(weightings <= 1, with_weights))


def made_unique(labels: pd.Series, within: pd.Series | None = None) -> pd.Series:
    """Adds the start of its id, which is the index, to a label that is used twice."""
    repeated = pd.DataFrame({"label": labels, "within": within}).duplicated(keep=False)
    return labels.where(~repeated, labels + " #" + labels.index.str[:6])


def budget_label(max_evaluations: float, time_limit: float) -> str:
    limits = [
        f"{max_evaluations:,.0f} examined solutions" if pd.notna(max_evaluations) else "",
        f"{as_typed(time_limit)} s" if pd.notna(time_limit) else "",
    ]
    return " or ".join(filter(None, limits)) or "no stated budget"
