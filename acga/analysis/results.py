"""The stored runs that a report covers: selecting them, and loading each of them once."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

import numpy as np
import pandas as pd

from acga.algorithms import key_of, runs_once
from acga.analysis.evidence import with_origins
from acga.analysis.frame import stored_rows
from acga.analysis.labels import (
    budget_label,
    instance_labels,
    instance_parameters,
    label_column,
    settings_table,
)
from acga.analysis.shortfall import shortfall
from acga.errors import AcgaError
from acga.store import RunRecord, Store
from acga.store.features import known_features
from acga.store.labels import (
    BUDGET,
    SETTINGS_COLUMNS,
    as_typed,
    built_in_defaults,
    configuration_settings,
    without_float_noise,
)
from acga.store.names import read_names
from acga.store.parts import list_parts
from acga.store.records import all_versions
from acga.store.schema import (
    IMPORTED_SUFFIX,
    KEY,
    REPLICATIONS,
    USED_TARGET,
    instance_values,
    is_imported,
)
from acga.store.versions import superseded_configurations
from acga.text import counted, listed, visible

_UNUSED = ("sequence", "node", "worker", "gap_percent", "starts", "machines")


@dataclass(frozen=True)
class Selection:
    """`only` and `exclude` hold selectors: words that must all hold, as in "acga interval=50"."""

    only: Sequence[str] = ()
    exclude: Sequence[str] = ()
    instances: Sequence[str] = ()  # names or globs
    by: Sequence[str] = ()  # the features that group the instances, if not their size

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
    if (is_named := configurations["name"] == selector).any():
        return is_named
    words, table = selector.replace(",", " ").split(), settings_table(configurations)
    if "superseded" not in table:  # a parameter of the user's keeps its name
        table["superseded"] = configurations["superseded"].astype(object)
    found = pd.Series(bool(words), table.index)
    for word in words:
        found &= _holds(word, table)
    # The name of an imported algorithm may hold spaces, and needs its suffix only to be distinct.
    for name in (selector, selector + IMPORTED_SUFFIX):
        if not found.any():
            found = table["algo"] == name
    if not found.any():
        labels = label_column(configurations)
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
    if not (names := [name for name in settings if key in (name, key_of(name))]):
        keys = ", ".join(map(key_of, settings))
        raise AcgaError(f"{key!r} is not a parameter. Select by one of {keys}.")
    return settings[names].map(lambda value: _matches(value, wanted)).any(axis=1)


def _matches(value: Any, wanted: str) -> bool:
    if pd.isna(value):
        return wanted == "null"
    if not isinstance(value, str | bool):
        with suppress(ValueError):
            return without_float_noise(float(wanted)) == without_float_noise(value)
    text = as_typed(value).lower()
    return text == wanted.lower() or fnmatchcase(text, wanted.lower())


@dataclass(frozen=True)
class Results:
    stores: list[Store]
    # `reference` is the best cost found where none is stored, and NaN if that is infinite.
    # `target` is the cost at which the run was to stop. `folder` is its index in `stores`.
    runs: pd.DataFrame
    # By config_id: `settings` (a dict), `algo`, `imported`, `superseded`, `budget` in words, and
    # `is_replicated`, which says whether it has a run for each of a sweep's seeds. `name` is
    # missing unless the user gave one.
    configurations: pd.DataFrame
    # By instance_id, smallest first. `settings` holds their parameters, and `features` what else
    # is known of them. See also `with_origins`.
    instances: pd.DataFrame
    packages: dict[str, str]  # the versions of those that the user's code imports
    notes: list[str]
    shortfall: str | None  # how many of the runs that sweeps asked for are not stored


def load_results(store: Store, selection: Selection, others: Sequence[Store] = ()) -> Results:
    """The results of `store` and the `others` together."""
    stores = list({one.folder.resolve(): one for one in (store, *others)}.values())
    columns = [name for name in REPLICATIONS.names if name not in _UNUSED]
    tables = [stored_rows(store, columns).to_pandas() for store in stores]
    stored = pd.concat(tables, keys=range(len(tables)), names=["folder"]).reset_index("folder")
    stored = stored.reset_index(drop=True)
    runs = stored.drop_duplicates(list(KEY))
    records = [record for store in stores for record in store.records()]
    by_age = _oldest_first(runs, stores)
    all_configurations = _configurations(by_age, records)
    names = read_names(*(one.folder for one in stores))
    all_configurations["name"] = pd.Series(names, dtype=object)
    all_instances = with_origins(instances_of(stored), by_age["instance_id"].unique(), records)
    all_instances["label"] = instance_labels(all_instances)
    sizes = zip(all_instances["instance"], all_instances["n_jobs"].tolist(), strict=True)
    features = known_features(dict(zip(all_instances.index, sizes, strict=True)), records)
    all_instances["features"] = [features[at] for at in all_instances.index]
    configurations = selection.of_configurations(all_configurations)
    instances = selection.of_instances(all_instances)
    # What has no row yet cannot be matched, so it counts unless the selection names what it keeps.
    config_ids = {record.config_id for record in records if not selection.only}
    config_ids = config_ids.difference(all_configurations.index).union(configurations.index)
    instance_ids = {at for record in records for at in record.instances.values()}
    instance_ids = set() if selection.instances else instance_ids
    missing = shortfall(stored, records, config_ids, instance_ids.union(instances.index))

    notes = [
        *_copies(stored),
        *_repeats(stored, len(runs)),
        *_differing_references(stored, instances),
    ]
    chosen = runs["config_id"].isin(configurations.index)
    runs = runs[chosen & runs["instance_id"].isin(instances.index)]
    if runs.empty:
        raise AcgaError("The selected configurations have no runs on the selected instances.")
    configurations = configurations[configurations.index.isin(runs["config_id"].unique())]
    instances = instances[instances.index.isin(runs["instance_id"].unique())]
    _check_features(selection.by, instances)
    if len(configurations) < len(all_configurations) or len(instances) < len(all_instances):
        whose, its = ("folder's", "its") if len(stores) == 1 else ("folders'", "their")
        notes.append(
            f"The selection covers {len(configurations):,} of the {whose} "
            f"{counted(len(all_configurations), 'configuration')} and {len(instances):,} of {its} "
            f"{counted(len(all_instances), 'instance')}."
        )

    runs = runs.sort_values(list(KEY), ignore_index=True)
    targets = {text: _target(json.loads(text)) for text in runs["parameters"].unique()}
    runs = runs.assign(
        reference=runs["instance_id"].map(instances["reference"]),
        target=runs["parameters"].map(targets).astype(float),
    )
    used = (
        record
        for record in records
        if record.config_id in configurations.index
        and instances.index.isin(list(record.instances.values())).any()
    )
    return Results(stores, runs, configurations, instances, all_versions(used), notes, missing)


def feature_table(instances: pd.DataFrame) -> pd.DataFrame:
    """A column for all that instances can be grouped by, missing where it is unknown."""
    rows = [
        {"instance": one["label"], "weights": one["weights"]} | one["settings"] | one["features"]
        for one in instances.to_dict("records")
    ]
    return pd.DataFrame(rows, instances.index, dtype=object)


def _check_features(names: Sequence[str], instances: pd.DataFrame) -> None:
    known = sorted(feature_table(instances).dropna(axis=1, how="all"))
    if unknown := [name for name in names if name not in known]:
        raise AcgaError(
            f"The instances have no feature {unknown[0]!r}. "
            f"Group them by one of {', '.join(map(visible, known))}."
        )


def _oldest_first(runs: pd.DataFrame, stores: Sequence[Store]) -> pd.DataFrame:
    """A folder's rows are in that order already, and its first file's name gives its age."""
    begun = pd.Series([list_parts(store.folder / "replications")[0].name for store in stores])
    ages = begun.rank().to_numpy()[runs["folder"]]
    return runs[[*SETTINGS_COLUMNS, "instance_id"]].iloc[np.argsort(ages, kind="stable")]


def _target(values: dict[str, Any]) -> float | None:
    return values.get(USED_TARGET if values.get("stop_at") == "reference" else "stop_at")


def _configurations(runs: pd.DataFrame, records: Sequence[RunRecord]) -> pd.DataFrame:
    distinct = runs[list(SETTINGS_COLUMNS)].drop_duplicates().itertuples(index=False)
    settings = configuration_settings(distinct, built_in_defaults())
    table = pd.DataFrame({"settings": pd.Series(settings)}).rename_axis("config_id").sort_index()
    values = settings_table(table)
    ranks = values[list(dict.fromkeys([*BUDGET, *values]))].map(sort_key)
    imported = table["settings"].map(is_imported)
    table = table.assign(
        algo=values["algo"],
        budget=table["settings"].map(budget_label),
        imported=imported,
        superseded=table.index.isin(superseded_configurations(settings, records)),
        is_replicated=~(imported | values["algo"].map(runs_once)),
    )
    return table.loc[sorted(table.index, key=lambda config_id: list(ranks.loc[config_id]))]


def sort_key(value: Any) -> tuple[bool, bool, Any]:
    """Numbers, then text, then missing values. One parameter may hold all three."""
    return pd.isna(value), isinstance(value, str), 0 if pd.isna(value) else value


def instances_of(runs: pd.DataFrame) -> pd.DataFrame:
    """The instances of stored rows, each with the lowest reference that the rows give it."""
    best_found = runs.groupby("instance_id")["objective"].min().replace(np.inf, np.nan)
    by_reference = runs.sort_values(["reference", "reference_proven"], ascending=[True, False])
    table = by_reference.drop_duplicates("instance_id").set_index("instance_id")
    table = table[["instance", "n_jobs", "weights", "reference", "reference_proven"]].assign(
        has_reference=table["reference"].notna(),
        reference=table["reference"].fillna(best_found),
        settings=[instance_values(json.loads(text)) for text in table["parameters"]],
    )
    table = table.assign(label=instance_labels(table)).sort_values("label")
    ranks = instance_parameters(table).map(sort_key)
    return table.loc[sorted(table.index, key=lambda at: [table.at[at, "n_jobs"], *ranks.loc[at]])]


def _repeats(stored: pd.DataFrame, distinct: int) -> Iterator[str]:
    if len(stored) > distinct:
        yield f"Left out as repeats of stored runs: {counted(len(stored) - distinct, 'row')}."
        if differing := len(stored.drop_duplicates([*KEY, "objective"])) - distinct:
            yield (
                f"The cost differs in {differing:,} of those repeats, as it can with a time limit "
                "or after a corrected import. The report uses the first folder's oldest row."
            )


def _differing_references(stored: pd.DataFrame, instances: pd.DataFrame) -> Iterator[str]:
    known = stored[stored["instance_id"].isin(instances.index)].dropna(subset="reference")
    differing = [
        f"{instances.at[at, 'label']} ({' or '.join(map(as_typed, sorted(values)))})"
        for at, values in known.groupby("instance_id")["reference"].unique().items()
        if len(values) > 1
    ]
    if differing:
        yield (
            f"The stored references differ for {listed(differing)}. Every gap on such an instance "
            "is measured from its lowest reference."
        )


def _copies(runs: pd.DataFrame) -> list[str]:
    names = runs.groupby("instance_id")["instance"].unique()
    copies = [" = ".join(map(visible, sorted(same))) for same in names if len(same) > 1]
    return [f"Instances with equal content count as one: {listed(copies)}."] if copies else []
