"""The stored runs that a report covers: selecting them, and loading each of them once."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

import pandas as pd

from acga.algorithms import default_parameters
from acga.analysis.labels import (
    BUDGET,
    VERSION,
    budget_label,
    configuration_labels,
    instance_labels,
    settings_table,
)
from acga.analysis.wording import as_typed, listed
from acga.errors import AcgaError
from acga.store import Store
from acga.store.schema import KEY, REPLICATIONS
from acga.text import camel_case, counted, visible

_UNUSED = ("sequence", "node", "worker", "gap_percent", "starts", "machines")


@dataclass(frozen=True)
class Selection:
    """`only` and `exclude` hold selectors: words that must all hold, as in "acga interval=50"."""

    only: Sequence[str] = ()
    exclude: Sequence[str] = ()
    instances: Sequence[str] = ()  # names or globs

    def of_configurations(self, configurations: pd.DataFrame) -> pd.DataFrame:
        kept = pd.Series(not self.only, configurations.index)
        for selector in self.only:
            kept |= _matching(selector, configurations)
        for selector in self.exclude:
            kept &= ~_matching(selector, configurations)
        if not kept.any():
            raise AcgaError("--exclude leaves no configuration to report on.")
        return configurations[kept]

    def of_instances(self, instances: pd.DataFrame) -> pd.DataFrame:
        kept = pd.Series(not self.instances, instances.index)
        for pattern in self.instances:
            found = (instances[["instance", "label"]] == pattern).any(axis=1)
            if not found.any():
                found = instances["label"].map(lambda name, glob=pattern: fnmatchcase(name, glob))
            if not found.any():
                raise AcgaError(
                    f"No instance matches {pattern!r}. The folder has {listed(instances['label'])}."
                )
            kept |= found
        return instances[kept]


def _matching(selector: str, configurations: pd.DataFrame) -> pd.Series:
    words, table = selector.replace(",", " ").split(), settings_table(configurations)
    found = pd.Series(bool(words), table.index)
    for word in words:
        found &= _holds(word, table)
    if not found.any():
        labels = configuration_labels(configurations)
        raise AcgaError(f"No configuration matches {selector!r}. The folder has {listed(labels)}.")
    return found


def _holds(word: str, settings: pd.DataFrame) -> pd.Series:
    key, is_setting, wanted = word.partition("=")
    if not is_setting:
        ids = settings.index
        by_id = ids.str.startswith(word[1:]) if word.startswith("#") else ids == word
        return settings["algo"].map(lambda algo: fnmatchcase(algo, word)) | by_id
    if key == "max_evaluations" and key not in settings:  # as configurations.csv calls the budget
        key = "evaluations"
    if not (names := [name for name in settings if key in (name, camel_case(name))]):
        keys = ", ".join(map(camel_case, settings))
        raise AcgaError(f"{key!r} is not a parameter. Select by one of {keys}.")
    return settings[names].map(lambda value: _matches(value, wanted)).any(axis=1)


def _matches(value: Any, wanted: str) -> bool:
    if pd.isna(value):
        return wanted == "null"
    if not isinstance(value, str | bool):
        with suppress(ValueError):
            return float(wanted) == value
    text = as_typed(value).lower()
    return text == wanted.lower() or fnmatchcase(text, wanted.lower())


@dataclass(frozen=True)
class Results:
    runs: pd.DataFrame  # `reference` is the best cost in the folder where none is stored
    configurations: pd.DataFrame  # by config_id: `settings` (a dict), `algo`, `budget` in words
    instances: pd.DataFrame  # by instance_id, smallest first
    notes: list[str]


def load_results(store: Store, selection: Selection) -> Results:
    stored = store.replications([n for n in REPLICATIONS.names if n not in _UNUSED]).to_pandas()
    if stored.empty:
        raise AcgaError(f"{store.folder} holds no results. Name the output folder of a sweep.")
    runs = stored.drop_duplicates(list(KEY))
    all_configurations, all_instances = _configurations(runs), _instances(stored)
    configurations = selection.of_configurations(all_configurations)
    instances = selection.of_instances(all_instances)

    notes = _copies(stored)
    if repeated := len(stored) - len(runs):
        notes.append(f"Left out as repeats of stored runs: {counted(repeated, 'row')}.")
    chosen = runs["config_id"].isin(configurations.index)
    runs = runs[chosen & runs["instance_id"].isin(instances.index)]
    if runs.empty:
        raise AcgaError("The selected configurations have no runs on the selected instances.")
    configurations = configurations[configurations.index.isin(runs["config_id"])]
    instances = instances[instances.index.isin(runs["instance_id"])]
    if len(configurations) < len(all_configurations) or len(instances) < len(all_instances):
        notes.append(
            f"The selection covers {len(configurations):,} of the folder's "
            f"{counted(len(all_configurations), 'configuration')} and {len(instances):,} of its "
            f"{counted(len(all_instances), 'instance')}."
        )

    runs = runs.sort_values(list(KEY), ignore_index=True)
    runs = runs.assign(reference=runs["instance_id"].map(instances["reference"]))
    return Results(runs, configurations, instances, notes)


def _configurations(runs: pd.DataFrame) -> pd.DataFrame:
    settings: dict[str, dict[str, Any]] = {}
    for config_id, text, version in (
        runs[["config_id", "parameters", VERSION]].drop_duplicates().values
    ):
        stored = json.loads(text) | {VERSION: version}
        # Rows that were stored before a parameter existed lack it, and ran with its default.
        settings.setdefault(config_id, dict(default_parameters(stored["algo"]))).update(stored)
    table = pd.DataFrame({"settings": pd.Series(settings)}).rename_axis("config_id").sort_index()
    values = settings_table(table)
    ranks = values[list(dict.fromkeys([*BUDGET, *values]))].map(_sort_key)
    table = table.assign(algo=values["algo"], budget=table["settings"].map(budget_label))
    return table.loc[sorted(table.index, key=lambda config_id: list(ranks.loc[config_id]))]


def _sort_key(value: Any) -> tuple[bool, bool, Any]:
    """Numbers, then text, then missing values. One parameter may hold all three."""
    return pd.isna(value), isinstance(value, str), 0 if pd.isna(value) else value


def _instances(runs: pd.DataFrame) -> pd.DataFrame:
    by_reference = runs.sort_values(["reference", "reference_proven"], ascending=[True, False])
    table = by_reference.drop_duplicates("instance_id").set_index("instance_id")
    table = table[["instance", "n_jobs", "weights", "reference", "reference_proven"]].assign(
        has_reference=table["reference"].notna(),
        reference=table["reference"].fillna(runs.groupby("instance_id")["objective"].min()),
    )
    return table.assign(label=instance_labels(table)).sort_values(["n_jobs", "label"])


def _copies(runs: pd.DataFrame) -> list[str]:
    names = runs.groupby("instance_id")["instance"].unique()
    copies = [" = ".join(map(visible, sorted(same))) for same in names if len(same) > 1]
    return [f"Instances with equal content count as one: {listed(copies)}."] if copies else []
